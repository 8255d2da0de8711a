//! A newcomer's slips at the command line. A comment on top of each book gives the right result.

use crate::support::{Run, Sandbox, project_file};

fn check(name: &str) -> Run {
    let book = project_file(&format!("crates/clockstep/tests/it/slips/{name}.lisp"));
    Sandbox::with("a.lisp", book).run(&["check", "a.lisp"])
}

#[test]
fn an_error_names_the_slip_and_points_at_it() {
    for (name, place, words) in [
        ("forgot-in-package", "9:10", "(in-package \"M1\") is missing"),
        ("misspelt-instruction", "12:31", "(add) at pc 10 is no M1 instruction"),
        ("jump-off-by-one", "14:10", "at pc 16 lands on pc 5, but the invariant is at pc 4"),
        ("step-given-as-name", "25:3", "write (step1 s)"),
        ("toy-lisp-if", "7:93", "Toy Lisp has no IF, only IFEQ"),
    ] {
        check(name).exits(1).says(words).says(&format!("a.lisp:{place}")).lacks("warning");
    }
}

#[test]
fn success_says_what_was_proved() {
    check("run-steps-last").exits(0).says("proved of RISC: :run repeats :step");
    let vacuous = check("vacuous-requires").exits(0).says("warning: the :requires cannot be met");
    vacuous.says("proved TRIANGLE-CORRECT").says("requires (and (natp n) (< n 0))");
}

#[test]
fn an_included_program_and_a_cached_one_say_no_more_and_no_less() {
    let sandbox = Sandbox::with("sum.lisp", project_file("examples/m1/sum.lisp"));
    sandbox.write("top.lisp", "(include-book \"sum\")");
    sandbox.run(&["check", "top.lisp"]).exits(0).lacks("proved");
    sandbox.run(&["check", "sum.lisp"]).exits(0).says("(cached)").says("proved SUM-");
}

#[test]
fn a_string_that_acl2_reads_otherwise_gets_a_warning_on_its_event() {
    let book =
        "(defun f (x) x) ; é\n(defthm three (equal (length \"a\nb\") 3) :rule-classes nil)\n";
    let sandbox = Sandbox::new();
    let warnings = |text: &str, is_cached: bool| {
        let lines = sandbox.write("a.lisp", text).run(&["check", "--json", "a.lisp"]).json_lines();
        assert_eq!(lines[2]["cached"], is_cached);
        assert!(lines[0]["warnings"].is_null());
        lines[1]["warnings"].to_string()
    };
    assert_eq!(warnings(book, false), "null");
    // The cache cannot tell these two files apart.
    assert!(warnings(&book.replace('\n', "\r\n"), true).contains("a CR LF line ending"));
    assert_eq!(warnings(book, true), "null");
    for is_cached in [false, true] {
        assert!(warnings(&book.replace("a\nb", "aéb"), is_cached).contains("'é' in UTF-8"));
    }
    sandbox.write("a.lisp", "(defthm two-bytes (equal (length \"é\") 2) :rule-classes nil)");
    sandbox.run(&["check", "a.lisp"]).exits(1).says("ACL2 reads two, one for each byte");
}

#[test]
fn a_file_given_to_the_wrong_command_is_sent_to_the_right_one() {
    let sandbox = Sandbox::with("a.cert", include_bytes!("format-1.cert"));
    sandbox.write("a.lisp", project_file("examples/factorial.lisp"));
    sandbox.write("a.m1", project_file("examples/m1/factorial.m1"));
    sandbox.write("a.tm", project_file("examples/turing/doubler.tm"));
    sandbox.write("A.java", "/* A class. */ class A {}").write("a.vmk", "// Code.\nvmk 1;");
    let files = [
        ("a.lisp", "check"),
        ("A.java", "check"),
        ("a.vmk", "check"),
        ("a.m1", "m1 run"),
        ("a.tm", "tm run"),
        ("a.cert", "recheck"),
    ];
    for (command, takes) in [
        ("check FILE", "a.lisp A.java a.vmk"),
        ("deps FILE", "a.lisp A.java a.vmk"),
        ("eval 1 --load FILE", "a.lisp A.java a.vmk"),
        ("repl --load FILE", "a.lisp A.java a.vmk"),
        ("java FILE --function f --out out", "a.lisp A.java a.vmk"),
        ("eval FILE", ""),
        ("compile FILE", "a.lisp"),
        ("recheck FILE", "a.cert"),
        ("m1 run FILE", "a.m1"),
        ("tm run FILE", "a.tm"),
        ("javak compile FILE --out b.vmk", "A.java"),
        ("vmk complete FILE --out b.vmk", "a.vmk"),
        ("vmk run FILE A.f", "A.java a.vmk"),
    ] {
        for (file, right) in files.iter().filter(|(file, _)| !takes.contains(file)) {
            let command = command.replace("FILE", file);
            let run = sandbox.run(&command.split(' ').collect::<Vec<_>>()).exits(1);
            run.says(&format!("error: {file} is ")).says(&format!("clockstep {right} {file}"));
        }
    }
    let both = sandbox.run(&["check", "--json", "a.m1", "a.lisp"]).exits(1).json_lines();
    assert_eq!(both[0]["message"], "a.m1 is an M1 program, not a book");
    assert_eq!(both.last().unwrap()["status"], "ok");
}

#[test]
fn a_file_of_the_right_kind_is_taken_under_any_name() {
    let sandbox = Sandbox::with("code.lisp", "(in-package \"ACL2\") (defconst *p* '((halt)))");
    sandbox.run(&["m1", "run", "code.lisp"]).exits(0);
    sandbox.run(&["check", "code.lisp"]).exits(0);
    sandbox.write("book.m1", "(defun f (x) x)").run(&["check", "book.m1"]).exits(0);
    sandbox.write("script", "(list 1 2 3) '((iconst 1))").run(&["check", "script"]).exits(0);
    sandbox.write("cells.lisp", "(defun 0 1 thm)").run(&["tm", "run", "cells.lisp"]).exits(0);
    sandbox.pipe(&["m1", "run", "-"], "((halt))").exits(0).says("halted");
}

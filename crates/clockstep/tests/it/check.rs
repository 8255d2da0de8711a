//! `check` and `eval`: verdicts, exit statuses, bad input and large input.

use crate::support::*;
use serde_json::json;
use std::fs::File;

const APP_COMMUTES: &str = "(defthm app-commutes (equal (app x y) (app y x)))\n";

fn check(text: &str) -> Run {
    Sandbox::with("book.lisp", text).run(&["check", "book.lisp"])
}

#[test]
fn a_true_book_passes_and_its_false_twin_does_not() {
    let passed = check(&[APP, APP_ASSOCIATES].concat()).exits(0);
    assert_eq!(passed.text(), "ok book.lisp: 2 events, 1 theorem proved\n");
    check(&[APP, APP_COMMUTES].concat())
        .exits(1)
        .says("error: cannot prove APP-COMMUTES: it is false --> book.lisp:2:1")
        .says("2 | (defthm app-commutes");
}

#[test]
fn json_has_a_line_for_each_event_and_one_for_the_file() {
    let text = [APP, "(defthm positive (implies (natp x) (< 0 x)))\n", "(progn! t)\n"].concat();
    let sandbox = Sandbox::with("book.lisp", text + "(skip-proofs (defthm no (not (app x y))))");
    let lines =
        sandbox.run(&["check", "--json", "--keep-going", "./book.lisp"]).exits(1).json_lines();
    let column =
        |key: &str| lines.iter().map(|line| line[key].clone()).collect::<serde_json::Value>();
    assert_eq!(column("type"), json!(["event", "event", "event", "event", "file"]));
    assert_eq!(column("status"), json!(["ok", "failed", "unsupported", "assumed", "failed"]));
    assert_eq!(column("line"), json!([1, 2, 3, 4, null]));
    assert!(lines.iter().all(|line| line["file"] == "./book.lisp"));
    assert_eq!((&lines[1]["kind"], &lines[1]["name"]), (&json!("defthm"), &json!("POSITIVE")));
    assert_eq!(lines[1]["counterexample"], json!({"X": "0"}));
    assert_eq!(lines[4]["assumptions"][1]["name"], "NO");
}

#[test]
fn assumptions_are_listed_whether_or_not_they_are_allowed() {
    let sandbox = Sandbox::with("book.lisp", "(defstub p (x) t)\n(defaxiom p-holds (p x))");
    let listed = "assumed P-HOLDS (defaxiom at book.lisp:2:1)";
    sandbox.run(&["check", "book.lisp"]).exits(1).says(listed);
    sandbox.run(&["check", "--allow-assumptions", "book.lisp"]).exits(0).says(listed);
    sandbox.write("book.lisp", [APP, APP_COMMUTES].concat());
    sandbox.run(&["check", "--allow-assumptions", "--keep-going", "book.lisp"]).exits(1);
}

#[test]
fn a_wrong_call_or_an_unreadable_file_exits_with_2() {
    let sandbox = Sandbox::with("book.lisp", APP);
    sandbox.write("empty/notes.txt", "");
    for (args, complaint) in [
        (&["check"][..], "PATH"),
        (&["prove", "book.lisp"], "unrecognized subcommand"),
        (&["check", "book.lisp", "missing.lisp"], "cannot read missing.lisp"),
        (&["check", "empty"], "nothing to check in empty"),
        (&["check", "--jobs", "0", "book.lisp"], "--jobs"),
        (&["check", "--timeout", "NaN", "book.lisp"], "positive number of seconds"),
        (&["check", "--report", "book.lisp", "book.lisp"], "not to be overwritten"),
        (&["check", "--report", "no/such/folder.html", "book.lisp"], "cannot write"),
        (&["recheck", "missing.cert"], "cannot read missing.cert"),
        (&["eval", "--load", "missing.lisp", "1"], "cannot read missing.lisp"),
    ] {
        sandbox.run(args).exits(2).says(complaint);
    }
}

#[test]
fn a_fault_in_the_source_is_shown_where_it_is() {
    for (text, complaint, place) in [
        ("(defun f (x) x)\n(defun g (x)\n  (f x)", "never closed", "2:1"),
        ("(defun f (x) x))", "unbalanced", "1:16"),
        ("(defconst *c* 'nowhere::x)", "NOWHERE", "1:16"),
        ("(in-package \"NOWHERE\")", "NOWHERE", "1:1"),
        ("\n(include-book \"absent\")", "absent.lisp", "2:1"),
        ("(defun f (x) (list \"é→\" (car x x)))", "CAR takes 1 argument", "1:25"),
        ("(defun f (x) (true-lstp x))", "did you mean TRUE-LISTP?", "1:14"),
    ] {
        check(text).exits(1).says(complaint).says(&format!("--> book.lisp:{place}"));
    }
}

#[test]
fn a_circle_of_includes_is_named() {
    let sandbox = Sandbox::with("a.lisp", "(include-book \"b\")");
    sandbox.write("b.lisp", "(include-book \"a\")");
    sandbox.run(&["check", "a.lisp"]).exits(1).says("a.lisp includes b.lisp includes a.lisp");
    sandbox.run(&["check", "--jobs", "2", "."]).exits(1).says("2 files: 0 ok, 2 failed");
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let depth = 1_000_000;
    let run = check(&format!("(defconst *deep* '{}{})", "(".repeat(depth), ")".repeat(depth)));
    assert!(run.exits(1).says("10000").text().len() < 2000);
}

#[test]
fn a_million_elements_and_a_deep_recursion() {
    let book = "(defun down (n) (if (zp n) nil (cons n (down (- n 1)))))
        (defun total (x) (if (consp x) (+ (car x) (total (cdr x))) 0))
        (defthm in-the-kernel (equal (total (down 100000)) 5000050000) :rule-classes nil)";
    let sandbox = Sandbox::with("book.lisp", book);
    let literal = format!("(len '({}))", "7 ".repeat(1_000_000));
    let args = ["eval", "--load", "book.lisp", "(total (down 1000000))", "-"];
    assert_eq!(sandbox.pipe(&args, literal).exits(0).out, "500000500000\n1000000\n");
}

#[test]
fn five_thousand_symbolic_steps_of_m1() {
    let book = |sum: u32| {
        format!(
            "(include-book \"m1/m1\" :dir :clockstep) (in-package \"M1\")
             (defconst *add* '((iload 0) (iconst 1) (iadd) (istore 0) (goto -4)))
             (thm (implies (natp n)
                           (equal (m1 (make-state 0 (list n) stack *add*) 5000)
                                  (make-state 0 (list (+ {sum} n)) stack *add*))))"
        )
    };
    check(&book(1000)).exits(0);
    check(&book(1001)).exits(1).says("it is false");
}

#[test]
fn running_out_of_time_is_not_called_a_failed_proof() {
    let book = "(defun spin (n) (if (zp n) 0 (spin (- n 1)))) (defconst *c* (spin (expt 10 30)))";
    let sandbox = Sandbox::with("book.lisp", book);
    let run = sandbox.run(&["check", "--json", "--timeout", "2", "book.lisp"]).exits(1);
    assert_eq!(run.says("out of time").json_lines()[1]["reason"], "budget");
}

#[test]
fn a_folder_is_checked_in_order_whatever_the_number_of_jobs() {
    let sandbox = Sandbox::with("books/base.lisp", APP);
    let on_base = |rest: &str| format!("(include-book \"../base\")\n{rest}");
    sandbox.write("books/more/GOOD.LISP", on_base(APP_ASSOCIATES));
    sandbox.write("books/more/bad.lisp", on_base(APP_COMMUTES));
    sandbox.write("books/.hidden/ignored.lisp", "(");
    let [one, four] =
        ["1", "4"].map(|jobs| sandbox.run(&["check", "--force", "--jobs", jobs, "books"]));
    assert_eq!(one.text(), four.text());
    one.exits(1).says("ok books/more/GOOD.LISP").says("3 files: 2 ok, 1 failed");
}

#[test]
fn eval_prints_one_value_a_line() {
    let sandbox = Sandbox::new();
    let run = sandbox.pipe(&["eval", "-5", "(make-list 50 :initial-element 'a)", "-"], "1 (/ 4 6)");
    assert_eq!(run.exits(0).out, format!("-5\n({})\n1\n2/3\n", ["A"; 50].join(" ")));
    sandbox.run(&["eval", "(car 7)"]).exits(1).says("guard");
    assert_eq!(sandbox.run(&["eval", "--no-guards", "(car 7)"]).exits(0).out, "NIL\n");
    sandbox.write("bad.lisp", [APP, APP_COMMUTES].concat());
    assert_eq!(sandbox.run(&["eval", "--load", "bad.lisp", "1"]).exits(1).out, "");
}

#[test]
fn a_reader_that_goes_away_causes_no_panic() {
    let sandbox = Sandbox::new();
    let mut child = spawn(sandbox.command(PROGRAM).args(["eval", "(make-list 1000000)"]));
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(2), &b""[..]));
}

#[test]
fn watching_checks_again_when_an_included_book_changes() {
    let sandbox = Sandbox::with("base.lisp", "(defconst *limit* 1)");
    sandbox.write("top.lisp", "(include-book \"base\") (thm (< 0 *limit*))");
    let log = File::create(sandbox.path("log")).unwrap();
    let mut command = sandbox.command(PROGRAM);
    command.args(["check", "--watch", "top.lisp"]).stdout(log.try_clone().unwrap()).stderr(log);
    let _watcher = Background(command.spawn().unwrap());
    wait_for("ok top.lisp", || sandbox.read("log"));
    sandbox.write("base.lisp", "(defconst *limit* -1)");
    wait_for("failed top.lisp", || sandbox.read("log"));
}

#[test]
fn the_shell_completes_a_subcommand_and_its_options() {
    let script = "source <(clockstep completions bash)
        COMP_WORDS=(clockstep check --keep) COMP_CWORD=2
        _clockstep clockstep --keep check; echo $COMPREPLY";
    let run = Run::of(Sandbox::new().command("bash").args(["-c", script]), b"");
    assert_eq!(run.exits(0).out, "--keep-going\n");
}

#[test]
fn the_folder_of_examples_passes_whole() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples");
    Sandbox::new().run(&["check", examples]).exits(0).says("factorial.lisp");
}

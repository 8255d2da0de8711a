//! Runs that are too large or too long end with a message, and show their output as they go.

use crate::support::{Background, PROGRAM, Run, Sandbox, spawn};
use std::io::{BufRead, BufReader, Write};
use std::process::Command;

const GROW: &str = "(defun grow (n a) (if (zp n) a (grow (- n 1) (cons n a))))";
const DOUBLE: &str = "(defun double (n x) (if (zp n) x (double (- n 1) (cons x x))))";
const SQUARE: &str = "(defun square (n x) (if (zp n) x (square (- n 1) (* x x))))";
const SLOW: &str = "(defun slow (n) (if (zp n) 0 (slow (- n 1))))";
const CHATTER: &str = "(defun s (n) (declare (xargs :mode :program)) (prog2$ (cw \"x~%\") (s n)))";

/// The program, with so many kilobytes of address space.
fn limited(sandbox: &Sandbox, kilobytes: u32) -> Command {
    let mut command = sandbox.command("sh");
    command.args(["-c", &format!("ulimit -v {kilobytes}; exec \"$0\" \"$@\""), PROGRAM]);
    command
}

fn check(text: &str, options: &[&str]) -> Run {
    let sandbox = Sandbox::with("big.lisp", text);
    Run::of(limited(&sandbox, 4_000_000).args(["check", "big.lisp"]).args(options), b"")
}

/// Starts a run that would never end, and reads the first lines that it prints.
fn first_lines(command: &mut Command, input: &str, count: usize) -> (Vec<String>, Background) {
    let mut run = Background(spawn(command));
    run.0.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let lines = BufReader::new(run.0.stdout.take().unwrap()).lines();
    (lines.take(count).map(Result::unwrap).collect(), run)
}

#[test]
fn huge_data_ends_with_a_message() {
    let join = "(defun join (n s) (if (zp n) s (join (- n 1) (string-append s s))))";
    for (text, message) in [
        (format!("{GROW} (len (grow 10000000000 nil))"), "ran out of memory"),
        ("(defconst *list* (make-list 9000000))".into(), "ran out of memory"),
        (format!("{join} (join 40 \"ab\")"), "ran out of memory"),
        ("(defun f (n) (if (zp n) 0 (1+ (f (1- n))))) (f 1000000000)".into(), "too deep"),
        ("(expt 2 (expt 2 40))".into(), "more than 67108864 bits"),
        (format!("{DOUBLE} (double 100 1)"), "too large to print"),
        (format!("{DOUBLE} (er hard? 'top \"~x0\" (double 100 1))"), "(((# # # # ...)"),
        (format!("{DOUBLE} (thm (equal x (double 100 1)))"), "it is false"),
    ] {
        check(&text, &["--jobs", "8"]).exits(1).says(message);
    }
}

#[test]
fn memory_that_runs_out_elsewhere_ends_the_run_with_a_message() {
    // The kernel has a limit on its fuel, and none on its memory.
    let text = "(defun f (n s) (if (zp n) nil (cons (coerce s 'list) (f (1- n) s))))
        (defconst *text* (coerce (make-list 100000 :initial-element #\\a) 'string))
        (thm (consp (f 3000 *text*)))";
    let sandbox = Sandbox::with("big.lisp", text);
    let run = Run::of(limited(&sandbox, 600_000).args(["check", "big.lisp"]), b"");
    run.exits(1).says("ran out of memory, so the run ends here");
}

#[test]
fn many_jobs_fit_a_limited_address_space() {
    let (sandbox, text) =
        (Sandbox::new(), format!("{GROW} (len (grow 100000 nil)) (thm (equal x x))"));
    (0..16).for_each(|number| _ = sandbox.write(&format!("{number}.lisp"), &text));
    let run = Run::of(limited(&sandbox, 4_000_000).args(["check", "--jobs", "8", "."]), b"");
    run.exits(0).says("16 ok");
}

#[test]
fn a_power_too_large_to_compute_still_has_a_sign() {
    check("(defthm big (< 0 (expt 2 (expt 2 40))))", &[]).exits(0);
    check("(defthm big (< 0 (expt -2 (1+ (expt 2 40)))))", &[]).exits(1).says("cannot prove");
}

#[test]
fn the_prover_leaves_huge_coefficients_alone() {
    let claim = |a: &str, b: &str| {
        format!("(thm (implies (and (natp x) (natp y) (< (* x {a}) (* y {b}))) (< x y)))")
    };
    check(&claim("(expt 3 10000)", "(expt 3 9999)"), &[]).exits(0);
    let run = check(&claim("(expt 3 3000000)", "(expt 5 2000000)"), &["--timeout", "100"]);
    run.exits(1).says("cannot prove");
}

#[test]
fn the_timeout_stops_whatever_is_running() {
    for text in [
        format!("{GROW} (thm (equal (len (grow 100000000000000 nil)) 3))"),
        format!("{SQUARE} (defconst *ratio* (square 100 3/7))"),
        "(integerp (/ (expt 3 30000000) (expt 5 20000000)))".into(),
        "(1- (ash 1 66000000))".into(),
        format!("{SLOW} (defmacro m () (slow 100000000000000)) (m)"),
        "(defmacro m (n x) (if (zp n) x `(m ,(1- n) (cons ,x ,x)))) (defun f (x) (m 60 x))".into(),
    ] {
        check(&text, &["--timeout", "0.3"]).exits(1).says("out of time after 0.3 seconds");
    }
}

#[test]
fn a_macro_that_grows_is_stopped() {
    for (definition, message) in [
        ("(defmacro m (x) `(m (cons ,x ,x)))", "nest more than 50000 deep"),
        ("(defmacro m (&rest x) `(m 1 ,@x 1))", "grows too large"),
    ] {
        for call in ["(defun f (x) (m x))", "(m x)"] {
            check(&format!("{definition} {call}"), &[]).exits(1).says(message);
        }
    }
}

#[test]
fn output_is_shown_as_it_is_made() {
    for event in ["???", "(defconst *c* ???)", "(value-triple ???)", "(make-event ???)"] {
        let event = event.replace("???", "(prog2$ (cw \"started~%\") (slow 100000000000000))");
        let sandbox = Sandbox::with("slow.lisp", format!("{SLOW} (+ 1 2) {event}"));
        let (lines, _run) =
            first_lines(sandbox.command(PROGRAM).args(["check", "slow.lisp"]), "", 2);
        assert_eq!(lines, ["3", "started"], "{event}");
    }
    let up = "(defun up (n) (declare (xargs :mode :program)) (if (equal n 0) 0 (up (- n 2))))";
    let (sandbox, input) = (Sandbox::new(), format!("{up}\n(trace$ up)\n(up 5)\n"));
    let (lines, _run) = first_lines(sandbox.command(PROGRAM).arg("repl"), &input, 4);
    assert_eq!(lines[2..], ["1> (UP 5)", "  2> (UP 3)"]);
}

#[test]
fn a_run_ends_when_nothing_reads_its_output() {
    let (sandbox, input) = (Sandbox::new(), format!("{CHATTER} (s 1)"));
    let (lines, mut run) = first_lines(limited(&sandbox, 4_000_000).args(["eval", "-"]), &input, 1);
    assert_eq!(lines, ["x"]);
    assert_eq!(run.0.wait().unwrap().code(), Some(2));
}

#[test]
fn json_keeps_the_start_of_the_output_in_the_value() {
    let text = "(defun say (n) (if (zp n) 'end (prog2$ (cw \"~x0~%\" n) (say (1- n)))))
        (say 2) (say 200000)";
    let lines = check(text, &["--json"]).exits(0).json_lines();
    let values: Vec<&str> = lines.iter().filter_map(|line| line["value"].as_str()).collect();
    assert_eq!(values[0], "2\n1\nEND");
    assert!(values[1].starts_with("200000\n") && values[1].ends_with("left out]\nEND"));
    assert!(values[1].len() < 1_100_000);
}

#[test]
fn files_print_in_order_and_once_whatever_the_jobs() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lisp", format!("{SLOW} (cw \"a1~%\") (slow 30000000) (cw \"a2 \")"));
    sandbox.write("b.lisp", "(cw \"b1~%\") (thm (equal x 1)) (cw \"b2~%\")");
    sandbox.write("c.lisp", "(include-book \"d\") (cw \"c1~%\")");
    sandbox.write("d.lisp", "(in-package \"ACL2\") (value-triple (cw \"d1~%\"))");
    for jobs in ["4", "1"] {
        let run = sandbox.run(&["check", "--jobs", jobs, "a.lisp", "b.lisp", "c.lisp"]).exits(1);
        let words: Vec<&str> = run.out.lines().filter_map(|line| line.split(' ').next()).collect();
        assert_eq!(words.join(" "), "a1 NIL 0 a2 ok b1 NIL failed c1 NIL ok 3", "{}", run.out);
    }
}

//! The verifying compiler, the proof that M1 is Turing complete, and `tm run`.

use crate::support::{Sandbox, lisp_blocks, project_file};

fn with_example(path: &str) -> Sandbox {
    Sandbox::with(path, project_file(&format!("examples/{path}")))
}

#[test]
fn theorems_a_and_b_are_proved_from_the_axioms() {
    let sandbox = with_example("turing/complete.lisp");
    sandbox.run(&["check", "--certificate", "turing.cert", "turing/complete.lisp"]).exits(0);
    let replay = sandbox.run(&["recheck", "turing.cert"]).exits(0);
    replay.says("(FIND-J ST TAPE TM I)").says("2 theorems, no assumptions");
}

#[test]
fn false_twins_of_the_theorems_are_refused() {
    let book = project_file("examples/turing/complete.lisp");
    for (right, wrong) in [("(find-j st tape tm i)", "0"), ("(find-k st tape tm n)", "n")] {
        let sandbox = Sandbox::with("twin.lisp", book.replace(right, wrong));
        sandbox.run(&["check", "twin.lisp"]).exits(1).says("cannot prove IF-");
    }
}

#[test]
fn the_page_shows_what_is_proved() {
    let book = |name| project_file(&format!("crates/library/books/turing/{name}.lisp"));
    let books = ["encoding", "refinement", "theorems"].map(book).concat();
    let blocks = lisp_blocks("docs/turing.md");
    assert_eq!(blocks.len(), 3);
    for form in blocks.iter().flat_map(|block| block.trim().split("\n\n")) {
        // In the book a theorem goes on with its hints.
        assert!(books.contains(form.strip_suffix(')').unwrap()), "{form}");
    }
}

#[test]
fn the_example_systems_are_proved_and_their_false_twins_are_not() {
    for (name, right, wrong, refusal) in [
        ("gcd-prime", "(less n 2)", "(less n 3)", "the :code of PRIME computes its :output"),
        ("collatz", "(mv q 1)", "(mv q 0)", "the :code of HALVE computes its :output"),
    ] {
        let book = project_file(&format!("examples/toy-lisp/{name}.lisp"));
        let sandbox = Sandbox::with("right.lisp", &book);
        sandbox.write("wrong.lisp", book.replace(right, wrong));
        sandbox.run(&["check", "right.lisp"]).exits(0);
        sandbox.run(&["check", "wrong.lisp"]).exits(1).says(refusal);
    }
}

#[test]
fn compile_shows_each_pass() {
    let file = "toy-lisp/gcd-prime.lisp";
    let sandbox = with_example(file);
    let pass = |pass| sandbox.run(&["compile", file, "--pass", pass]).exits(0);
    pass("1").says("(CALL LESS)").says("(RET LESS)").says("(GOTO LESS/LOOP)");
    pass("2").lacks("CALL").says("(ICONST LESS/RETURN-0) (GOTO LESS) LESS/RETURN-0");
    pass("3").lacks("LESS").says("((ICONST 2) ; 0");
    sandbox.run(&["compile", file, "--args", "9,-6"]).exits(0).says("(ICONST -6) ; 1");
    sandbox.run(&["compile", file, "--args", "9"]).exits(2).says("MAIN takes 2 arguments");
    sandbox.run(&["compile", file, "--name", "other"]).exits(2).says("has GCD-PRIME");
}

#[test]
fn compile_points_at_a_misuse() {
    let book =
        "(defsys :modules\n  ((main :formals (x) :input t :output x\n   :code (+ 1 (f x)))))";
    let sandbox = Sandbox::with("bad.lisp", book);
    sandbox.run(&["compile", "bad.lisp"]).exits(1).says("unknown module F").says("bad.lisp:3:15");
    sandbox.write("none.lisp", "(defun f (x) x)");
    sandbox.run(&["compile", "none.lisp"]).exits(1).says("has no defsys form");
}

#[test]
fn the_doubler_gives_eight_ones_by_every_route() {
    let sandbox = with_example("turing/doubler.tm");
    let run = |via| {
        let args = ["tm", "run", "turing/doubler.tm", "--tape", "11111", "--json", "--via", via];
        sandbox.run(&args).exits(0).json_lines().remove(0)
    };
    let [tmi, psi, compiled] = ["tmi", "psi", "compiled"].map(run);
    for result in [&tmi, &psi, &compiled] {
        assert_eq!(result["tape"], "0011111111");
        assert_eq!((&result["halted"], &result["steps"]), (&true.into(), &77.into()));
    }
    assert_eq!(psi["m1_steps"].as_str().unwrap().len(), 57);
    assert_eq!((&psi["executed"], &compiled["executed"]), (&false.into(), &true.into()));
}

#[test]
fn tm_run_says_what_it_did() {
    let sandbox = Sandbox::with("one.tm", "((q0 0 1 q1))");
    sandbox.write("endless.tm", "((q0 0 r q0))");
    let run = |args: &[&str]| sandbox.run(&[&["tm", "run"], args].concat());
    run(&["one.tm", "--via", "psi"]).exits(0).says("Ψ was executed");
    run(&["one.tm", "--via", "psi", "--m1-steps", "9"]).exits(0).says("Ψ was not executed");
    run(&["one.tm", "--tape", "10", "--head", "1", "--trace"]).says("0 Q0 1[0] 1 Q1 1[1]");
    for via in ["tmi", "psi", "compiled"] {
        run(&["endless.tm", "--via", via, "--steps", "40"]).exits(1).says("out of budget");
    }
    run(&["one.tm", "--tape", "12"]).exits(2).says("only 0s and 1s");
    run(&["one.tm", "--state", "q7"]).exits(2).says("no state q7");
}

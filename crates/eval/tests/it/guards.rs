//! Guards, `mbe`, effects and changes to a program.

use crate::support::{World, read, show};
use clockstep_eval::{Error, Evaluator, Output};
use clockstep_kernel::Value;
use clockstep_syntax::Printer;
use std::sync::Arc;

#[test]
fn a_violation_shows_the_call_and_the_guard() {
    let world = World::new("(defun first-of (x) (car x))");
    assert_eq!(
        world.run(true, "(first-of 'a)"),
        "guard violation: the call (CAR 'A) does not satisfy (OR (CONSP X) (EQUAL X NIL)), the guard of (CAR X)"
    );
    assert_eq!(
        world.run(true, "(nth -1 '(a))"),
        "guard violation: the call (NTH -1 '(A)) does not satisfy (AND (NATP N) (TRUE-LISTP X)), the guard of (NTH N X)"
    );
    assert_eq!(world.run(false, "(list (first-of 'a) (nth -1 '(a)))"), "(NIL A)");
    for refused in [
        "(cdr 1)",
        "(+ 1 'a)",
        "(* \"\" 1)",
        "(unary-- '(1))",
        "(unary-/ 0)",
        "(< #c(1 1) 2)",
        "(numerator 'a)",
        "(complex 1 'a)",
        "(realpart 'a)",
        "(char-code 1)",
        "(code-char 256)",
        "(symbol-name '(a))",
        "(intern-in-package-of-symbol \"A\" '(a))",
        "(coerce '(1) 'string)",
        "(coerce 'a 'list)",
        "(pkg-imports 1)",
    ] {
        assert!(world.run(true, refused).starts_with("guard violation"), "{refused}");
    }
}

#[test]
fn exec_runs_only_where_the_guard_is_relied_on() {
    let mut world = World::new(
        "(defun unverified (x) :guard (natp x) :exec 'exec 'logic)
         (defun verified (x) :guard (natp x) :exec 'exec :class verified 'logic)
         (defun program (x) :guard (natp x) :exec (list 'exec (car x)) :class program 'logic)",
    );
    let all = "(list (unverified 1) (verified 1) (program 1))";
    assert_eq!([world.run(true, all), world.run(false, all)], ["(LOGIC EXEC (EXEC NIL))"; 2]);
    assert_eq!(world.run(false, "(verified -1)"), "LOGIC");
    for name in ["unverified", "verified", "program"] {
        assert!(world.run(true, &format!("({name} -1)")).starts_with("guard violation"));
    }
    let before = world.clone();
    world.program.set_verified(world.func("unverified"));
    assert_eq!([&before, &world].map(|it| it.run(true, "(unverified 1)")), ["LOGIC", "EXEC"]);
}

#[test]
fn constrained_functions_run_only_by_attachment() {
    let mut world = World::new("(defun stub (x)) (defun user (x) (cons x (stub x)))");
    assert_eq!(
        world.run(true, "(user 'a)"),
        "cannot evaluate (STUB 'A): STUB is constrained or non-executable"
    );
    assert!(!world.program.attach(world.func("stub"), world.func("cons")));
    assert!(world.program.attach(world.func("stub"), world.func("symbol-name")));
    assert_eq!(world.run(true, "(user 'a)"), "(A . \"A\")");
    assert_eq!(world.run(true, "(user x)"), "the variable X has no value");
    assert_eq!(
        show(world.evaluators()[0].call(world.func("user"), &[])),
        "USER takes 1 argument, not 0"
    );
}

#[test]
fn errors_output_and_traces_are_data() {
    let world = World::new(
        r#"(defun down (n)
             (let ((ignored (fmt-to-comment-window "at ~x0~%" (list (cons #\0 n)))))
               (if (zp n) (illegal 'down "no ~s0" '((#\0 . "more"))) (down (- n 1)))))
           (defun sum (n a) (if (zp n) a (sum (- n 1) (+ n a))))"#,
    );
    let text = |output: Vec<Output>| -> String {
        output.iter().map(|it| it.render(&Printer::acl2())).collect()
    };
    for mut evaluator in world.evaluators() {
        assert_eq!(
            show(evaluator.eval(world.term("(down 2)"), &[])),
            "hard error in DOWN: no more"
        );
        assert_eq!(text(evaluator.take_output()), "at 2\nat 1\nat 0\n");
        let mut heard = Vec::new();
        let mut listener = |output| heard.push(output);
        let mut evaluator = evaluator.trace(&[world.func("sum")]).on_output(&mut listener);
        assert_eq!(show(evaluator.eval(world.term("(sum 1 5)"), &[])), "6");
        assert_eq!(text(heard), "1> (SUM 1 5)\n  2> (SUM 0 6)\n  <2 (SUM 6)\n<1 (SUM 6)\n");
    }
}

#[test]
fn the_conses_of_arguments_keep_their_identity() -> Result<(), Error> {
    let (world, form) =
        (World::new("(defun wrap (x) (list 'not (car (cdr x))))"), read("(m (f a))"));
    let result = Evaluator::new(&world.program, &world.packages).call(world.func("wrap"), &form)?;
    let (Value::Cons(given), Value::Cons(returned)) = (form[0].cdr().car(), result.cdr().car())
    else {
        panic!("both are lists");
    };
    assert!(Arc::ptr_eq(given, returned));
    Ok(())
}

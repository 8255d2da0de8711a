//! The command line of the Java generator. Its own crate tests what the code computes.

use crate::support::{Sandbox, project_file};

fn java(sandbox: &Sandbox, words: &str) -> crate::support::Run {
    sandbox.run(&format!("java {words}").split(' ').collect::<Vec<_>>())
}

#[test]
fn the_options_name_and_place_the_files() {
    let sandbox =
        Sandbox::with("numbers.lisp", project_file("examples/java-generator/numbers.lisp"));
    java(&sandbox, "numbers.lisp --function fib FACT --out flat --main").exits(0);
    let class = sandbox.read("flat/Acl2Code.java");
    assert!(class.contains(" fact(Acl2Value n)") && class.contains("void main("), "{class}");
    assert!(sandbox.path("flat/Acl2Value.java").is_file());

    java(
        &sandbox,
        "numbers.lisp --function fib --out tree --deep --class Fib --package a.b --test (fib\t20)",
    )
    .exits(0);
    assert!(sandbox.read("tree/a/b/Fib.java").contains("addFunctionDef"));
    assert!(sandbox.read("tree/a/b/FibTest.java").contains(r#"samples.check("(FIB 20)", "6765")"#));
}

#[test]
fn nothing_is_written_for_a_bad_call_or_a_bad_book() {
    let sandbox = Sandbox::with("stub.lisp", "(defstub oracle (x) t) (defun asks (x) (oracle x))");
    sandbox.write("false.lisp", "(defun f (x) x) (defthm wrong (equal (f x) 1))");
    sandbox.write("assumed.lisp", "(defun f (x) x) (skip-proofs (defthm wrong (equal (f x) 1)))");
    java(&sandbox, "stub.lisp --function asks --out out").exits(1).says("ASKS -> ORACLE");
    java(&sandbox, "false.lisp --function f --out out").exits(1).says("WRONG");
    java(&sandbox, "assumed.lisp --function f --out out").exits(1).says("--allow-assumptions");
    java(&sandbox, "stub.lisp --function asks --out out --class ../A").exits(2);
    java(&sandbox, "missing.lisp --function f --out out").exits(2);
    assert!(!sandbox.path("out").exists());
    java(&sandbox, "assumed.lisp --function f --out out --allow-assumptions").exits(0);
}

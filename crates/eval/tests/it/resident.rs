//! Remembered calls, the host's values, and a value that stays in the evaluator.

use crate::support::*;
use clockstep_eval::Error;
use clockstep_kernel::Value;
use std::cell::Cell;

const PROGRAM: &str = "
    (defun fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
    (defun label (n tail) (cons (* n 4611686018427387904) tail))
    (defun entry (key) (car key))
    (defun churn (n rest) (if (zp n) rest (churn (- n 1) (cdr (cons (list n n) rest)))))
    (defun grow (all n)
      (if (zp n) all (grow (cons (label (mod n 7) (label (mod n 3) (churn 5 (if (evenp n) 'even (list n))))) all) (- n 1))))
    (defun first (all) (car all))
    (defun size (all) (len all))
    (defun twice (all key) (list (entry key) (entry key)))";

fn memoizing(names: &[&str]) -> World {
    let mut world = World::new(PROGRAM);
    for name in names {
        assert!(world.program.memoize(world.func(name)));
    }
    world
}

#[test]
fn a_remembered_call_is_not_made_again() {
    assert_eq!(memoizing(&["fib"]).run(false, "(fib 100)"), "354224848179261915075");
}

#[test]
fn remembering_changes_no_value_across_collections() {
    let term = "(grow nil 20000)";
    assert_eq!(memoizing(&["label"]).run(false, term), memoizing(&[]).run(false, term));
}

#[test]
fn a_resident_value_survives_collections() {
    let world = memoizing(&["label"]);
    let expected = world.eval(false, world.term("(first (grow nil 1))")).unwrap();
    for mut evaluator in world.evaluators() {
        let ran = evaluator.with_resident(|all| {
            for _ in 0..300 {
                all.update(world.func("grow"), &[Value::Small(200)]).unwrap();
            }
            all.compact();
            assert_eq!(all.query(world.func("size"), &[]), Ok(Value::Small(60_000)));
            assert_eq!(all.query(world.func("first"), &[]).as_ref(), Ok(&expected));
            let full = all.size();
            all.update(world.func("first"), &[]).unwrap();
            all.compact();
            assert!(all.size() < 1000 && full >= 60_000 * 16);
        });
        ran.unwrap();
    }
}

#[test]
fn the_host_is_asked_once_for_each_value_and_may_refuse() {
    let (world, asked) = (memoizing(&["entry"]), Cell::new(0));
    let host = |args: &[Value]| {
        asked.set(asked.get() + 1);
        args[0].is_cons().then(|| args[0].cdr().clone())
    };
    for evaluator in world.evaluators() {
        asked.set(0);
        let ran = evaluator.external(world.func("entry"), &host).with_resident(|all| {
            assert_eq!(show(all.query(world.func("twice"), &read("(a . \"b\")"))), "(\"b\" \"b\")");
            assert_eq!(asked.get(), 1);
            assert!(matches!(
                all.query(world.func("twice"), &read("a")),
                Err(Error::Undefined { .. })
            ));
        });
        ran.unwrap();
    }
}

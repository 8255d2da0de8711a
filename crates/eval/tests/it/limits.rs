//! Big runs work, and endless ones stop cleanly.

use crate::support::World;
use clockstep_eval::{Error, Evaluator};
use clockstep_kernel::Value;
use std::sync::atomic::{AtomicBool, Ordering};

const PROGRAMS: &str = r#"
    (defun upto (n) (if (zp n) nil (cons n (upto (- n 1)))))
    (defun nest (n x) (if (zp n) x (nest (- n 1) (list x))))
    (defun double (n x) (if (zp n) x (double (- n 1) (cons x x))))
    (defun churn (n x) (if (zp n) (len x) (churn (- n 1) (make-list-ac 10000 n nil))))
    (defun spin (x) (spin (list (car x))))
    (defun announce (x) (spin (fmt-to-comment-window "" nil)))
    (defun grind (x y) (* (if (fmt-to-comment-window "" nil) 0 x) (unary-/ y)))
    (defun dive (x) (cons x (dive x)))
    (defun square (x) (square (* x x)))"#;

#[test]
fn long_deep_and_shared_values() {
    let world = World::new(PROGRAMS);
    let long = world.eval(true, world.term("(upto 1000000)")).unwrap();
    assert_eq!(world.evaluators()[0].call(world.func("len"), &[long]), Ok(Value::Small(1_000_000)));
    assert_eq!(world.run(true, "(equal (nest 300000 1) (nest 300000 1))"), "T");
    // Written out as a tree, this has 2^200 leaves.
    let shared = world.eval(true, world.term("(double 200 1)")).unwrap();
    let args = [Value::ONE, shared.clone()];
    assert_eq!(world.evaluators()[0].call(world.func("double"), &args).unwrap().car(), &shared);
}

#[test]
fn a_loop_can_allocate_more_than_the_heap_holds() {
    let world = World::new(PROGRAMS);
    assert_eq!(world.run(true, "(churn 28000 nil)"), "10000");
}

#[test]
fn endless_runs_stop() {
    let world = World::new(PROGRAMS);
    let budgeted = |text| {
        Evaluator::new(&world.program, &world.packages).steps(100_000).eval(world.term(text), &[])
    };
    assert_eq!(budgeted("(spin nil)"), Err(Error::OutOfSteps));
    assert_eq!(budgeted("(equal (double 200 1) (double 200 1))"), Err(Error::OutOfSteps));
    assert_eq!(budgeted("(car (upto 1000))"), Ok(Value::Small(1000)));
    for (text, error) in [
        ("(dive 1)", Error::TooDeep),
        ("(make-list-ac 1000000000000 1 nil)", Error::OutOfMemory),
        ("(expt 3 1000000000000)", Error::NumberTooLarge),
        ("(square (ash 1 40000000))", Error::NumberTooLarge),
    ] {
        assert_eq!(world.eval(true, world.term(text)), Err(error));
    }
}

#[test]
fn another_thread_can_interrupt() {
    let world = World::new(PROGRAMS);
    // The second is one operation, whose gcd goes on for seconds.
    let runs = ["(announce 1)", "(grind (expt 3 2000000) (expt 5 1400000))"]
        .into_iter()
        .flat_map(|text| world.evaluators().into_iter().map(move |evaluator| (text, evaluator)));
    for (text, evaluator) in runs {
        let (flag, (sender, receiver)) = (&AtomicBool::new(false), std::sync::mpsc::channel());
        let mut announce = |_| sender.send(()).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                receiver.recv().unwrap();
                std::thread::sleep(std::time::Duration::from_millis(50));
                flag.store(true, Ordering::Relaxed);
            });
            let mut evaluator = evaluator.on_output(&mut announce).interrupt(flag);
            assert_eq!(evaluator.eval(world.term(text), &[]), Err(Error::Interrupted));
        });
    }
}

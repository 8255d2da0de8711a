//! A stobj updated in place has the value that its definitions give.

use crate::support::{World, read};
use clockstep_eval::{StobjField, StobjLayout};
use clockstep_kernel::{Symbol, Value};

fn world() -> World {
    let mut world = World::new(
        "(defun stp (st) (and (equal (len st) 2) (true-listp (nth 1 st))))
         (defun log (st) :guard (stp st) (nth 0 st))
         (defun put-log (v st) :guard (stp st) (update-nth 0 v st))
         (defun size (st) (len (nth 1 st)))
         (defun at (i st) (nth i (nth 1 st)))
         (defun put-at (i v st) (update-nth 1 (update-nth i v (nth 1 st)) st))
         (defun refill (n l) (and (posp n) (cons (if (consp l) (car l) '(new)) (refill (- n 1) (cdr l)))))
         (defun resize (n st) (update-nth 1 (refill n (nth 1 st)) st))
         (defun stir (n st)
           (if (zp n) st
             (let ((i (mod (* n 31) (size st))) (waste (make-list-ac 50 n nil)))
               (stir (- n 1) (put-at i (list (car waste) (expt 2 (mod n 99)) (car (at (mod n 7) st))) st)))))
         (defun rounds (n st)
           (if (zp n) st
             (let ((st (stir (+ 200 n) (resize (+ 9 (mod n 30)) st))))
               (rounds (- n 1) (put-log (cons (at 3 st) (log st)) st)))))
         (defun fill (n st) (if (zp n) st (fill (- n 1) (put-at (- n 1) n st))))",
    );
    let names = ["stp", "log", "put-log", "at", "put-at", "size", "resize"];
    let [recognizer, log, put_log, get, put, length, resize] = names.map(|name| world.func(name));
    let array = StobjField::Array { get, put, length, resize, initial: read("(new)").remove(0) };
    let fields = vec![StobjField::Scalar { get: log, put: put_log }, array];
    assert!(world.program.attach_stobj(StobjLayout { recognizer, fields }));
    world
}

fn assert_live_value(world: &World, text: &str, expected: &Value) {
    let (st, start) = (Symbol::acl2("ST"), read("(nil ((a) (b)))").remove(0));
    for evaluator in world.evaluators() {
        let mut evaluator = evaluator.stobjs(&[(st, world.func("stp"))]);
        assert_eq!(
            evaluator.eval(world.term(text), &[(st, start.clone())]).as_ref(),
            Ok(expected),
            "{text}"
        );
    }
}

#[test]
fn updates_in_place_agree_with_the_definitions() {
    let world = world();
    for text in [
        "(rounds 40 st)",
        "(list (at 9 st) (put-at 4 'x st))",
        "(put-at -1 'x st)",
        "(resize 'a st)",
    ] {
        let logical = world.term(&format!("(let ((st '(nil ((a) (b))))) {text})"));
        assert_live_value(&world, text, &world.eval(false, logical).unwrap());
    }
}

/// On lists this would copy half a million million conses.
#[test]
fn an_update_does_not_copy_the_array() {
    let text = "(at 777777 (fill 1000000 (resize 1000000 st)))";
    assert_live_value(&world(), text, &Value::Small(777_778));
}

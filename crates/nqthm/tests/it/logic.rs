//! The embedding has Nqthm's theorems, and not ACL2's.

use crate::{Script, on_large_stack, options, path};
use clockstep_books::{Checker, ErrorKind, Status};
use std::fs;

fn lemma(formula: &str) -> String {
    format!("(prove-lemma claim nil {formula})")
}

const SHELLS: &str = "
    (add-shell node leaf treep ((left (one-of treep) leaf) (label (one-of numberp litatom) zero)))
    (add-shell box nil boxp ((contents (none-of boxp truep) false)))";

fn theorems_in(file: &str) -> usize {
    let report = on_large_stack(|| Checker::new(options()).check_file(&path(file)).unwrap());
    assert!(report.ok && report.events.iter().all(|event| event.status == Status::Ok));
    report.events.iter().filter(|event| event.kind == "prove-lemma").count()
}

#[test]
fn the_ground_facts_that_nqthm_proves_hold() {
    assert_eq!(theorems_in("tests/cases/values.events"), 256);
}

#[test]
fn what_holds_only_in_acl2_is_refused() {
    let script = Script::new("");
    for formula in [
        "(equal (car 5) nil)",
        "(equal (cdr nil) nil)",
        "(equal nil f)",
        "(not nil)",
        "(equal 't t)",
        "(equal (and 1 2) 2)",
        "(equal (or 1 2) 1)",
        "(equal (plus -3 5) 2)",
        "(equal (minus 0) 0)",
        "(lessp -1 0)",
        "(numberp -1)",
        "(listp nil)",
        "(equal (plus (difference 1 2) 2) 1)",
        "(equal (member 2 '(1 2)) '(2))",
        "(equal (assoc 1 nil) nil)",
    ] {
        assert_eq!(script.refuses(&lemma(formula)).kind, ErrorKind::Unproved, "{formula}");
        script.clone().accepts(&lemma(&format!("(not {formula})")));
    }
    for formula in [
        "(implies (numberp x) (equal (add1 (sub1 x)) x))",
        "(implies (and (numberp x) (numberp y)) (equal (plus (difference x y) y) x))",
        "(implies (not (listp x)) (equal (car x) nil))",
        "(implies (not (equal x nil)) x)",
    ] {
        assert!(!script.refuses(&lemma(formula)).counterexample.is_empty(), "{formula}");
    }
}

#[test]
fn the_universe_stays_open() {
    let known = "(or (numberp x) (listp x) (litatom x) (negativep x) (truep x) (falsep x))";
    assert_eq!(Script::new("").refuses(&lemma(known)).kind, ErrorKind::Unproved);
    let error = Script::new(SHELLS).refuses(&lemma(&format!("(or (treep x) (boxp x) {known})")));
    assert_eq!(error.kind, ErrorKind::Unproved);
}

#[test]
fn each_axiom_of_a_shell_is_a_theorem() {
    let script = Script::new(SHELLS);
    for formula in [
        "(or (equal (treep x) t) (equal (treep x) f))",
        "(and (treep (node x y)) (treep (leaf)) (not (equal (node x y) (leaf))))",
        "(implies (and (treep x) (not (equal x (leaf)))) (equal (node (left x) (label x)) x))",
        "(equal (left (node x y)) (if (treep x) x (leaf)))",
        "(equal (label (node x y)) (if (or (numberp y) (litatom y)) y 0))",
        "(equal (contents (box x)) (if (or (boxp x) (truep x)) f x))",
        "(implies (or (not (treep x)) (equal x (leaf)))
                  (and (equal (left x) (leaf)) (equal (label x) 0)))",
        "(implies (treep x)
                  (not (or (boxp x) (listp x) (litatom x) (numberp x) (negativep x) (truep x) (falsep x))))",
        "(implies (treep x)
                  (equal (count x) (if (equal x (leaf)) 0 (add1 (plus (count (left x)) (count (label x)))))))",
        "(implies (listp x) (equal (count x) (add1 (plus (count (car x)) (count (cdr x))))))",
        "(implies (litatom x) (and (equal (pack (unpack x)) x) (equal (count x) (add1 (count (unpack x))))))",
        "(implies (negativep x) (equal (minus (negative-guts x)) x))",
        "(and (equal (unpack (pack x)) x) (equal (negative-guts (minus x)) (fix x)))",
        "(and (treep (left x)) (not (boxp (contents x))) (or (numberp (label x)) (litatom (label x))))",
    ] {
        script.clone().accepts(&lemma(formula));
    }
    for formula in
        ["(equal (left (node x y)) x)", "(equal (contents (box x)) x)", "(listp (node x y))"]
    {
        assert_eq!(script.refuses(&lemma(formula)).kind, ErrorKind::Unproved, "{formula}");
    }
}

#[test]
fn a_compiler_with_one_wrong_instruction_is_refused() {
    let file = "../../examples/nqthm/compiler.events";
    assert_eq!(theorems_in(file), 2);
    let text = fs::read_to_string(path(file)).unwrap().replace("(boot-strap nqthm)", "");
    let error = Script::new("").refuses(&text.replace("'((multiply))", "'((add))"));
    assert!(error.message.starts_with("cannot prove COMPILE-IS-CORRECT"), "{error}");
}

//! What the bundled library can do.

use crate::support::{CHECKER, accepts, twins, with_large_stack};

#[test]
fn built_ins_have_acl2s_values_in_both_evaluators() {
    with_large_stack(|| {
        let session = CHECKER.session().unwrap();
        let world = session.world();
        let read = |text| world.read(text).unwrap().remove(0);
        for line in include_str!("../library/values.tsv").lines() {
            let (form, value) = line.split_once('\t').unwrap();
            let (form, value) = (read(form), read(value));
            assert_eq!(world.evaluate(&form, false).ok().as_ref(), Some(&value), "{line}");
            let term = world.translate(&form).unwrap();
            let in_kernel = clockstep_kernel::evaluate(term, world.packages(), &mut 10_000_000);
            assert_eq!(in_kernel, Ok(value), "{line}");
        }
    });
}

#[test]
fn facts_about_floor_mod_and_expt_need_no_hints() {
    accepts(include_str!("../library/arithmetic.lisp"));
}

#[test]
fn arithmetic_rules_keep_their_side_conditions() {
    let claim = |formula: &str| {
        format!(
            "(include-book \"arithmetic-5/top\" :dir :system)
             (thm {formula} :hints ((\"Goal\" :do-not-induct t)))"
        )
    };
    for (formula, good, bad) in [
        ("(implies (and (integerp x) (??? y)) (< (mod x y) y))", "posp", "natp"),
        (
            "(implies (and (natp m) (??? n)) (equal (* (expt x m) (expt x n)) (expt x (+ m n))))",
            "natp",
            "integerp",
        ),
        (
            "(implies (and (natp x) (natp y) (??? z) (equal (* x z) (* y z))) (equal x y))",
            "posp",
            "natp",
        ),
    ] {
        twins(&claim(formula), good, bad, "cannot prove");
    }
}

#[test]
fn measures_may_be_lexicographic_or_in_the_older_notation() {
    for (book, relation, pair) in
        [("lexicographic-ordering", "l<", "llist"), ("e0-ordinal", "e0-ord-<", "cons")]
    {
        let ackermann = format!(
            "(include-book \"ordinals/{book}\" :dir :system)
             (defun ack (m n)
               (declare (xargs :well-founded-relation {relation} :measure ({pair} ???)))
               (cond ((zp m) (+ n 1))
                     ((zp n) (ack (- m 1) 1))
                     (t (ack (- m 1) (ack m (- n 1))))))"
        );
        twins(&ackermann, "(+ 1 (nfix m)) (nfix n)", "(+ 1 (nfix n)) (nfix m)", "cannot prove");
    }
}

#[test]
fn fm_guard_says_that_divisors_are_not_zero() {
    let text = "(include-book \"arithmetic-3/top\" :dir :system) (set-default-arithmetic-theory)
        (thm (implies (fm-guard (x y) (z)) (not (equal ??? 0))))";
    twins(text, "z", "y", "cannot prove");
}

#[test]
fn a_mask_of_low_bits_is_a_remainder() {
    let text = "(include-book \"arithmetic-5/top\" :dir :system)
        (thm (implies (and (natp n) (< n 256)) (equal (logand n ???) n))
          :hints ((\"Goal\" :do-not-induct t)))";
    twins(text, "255", "254", "cannot prove");
}

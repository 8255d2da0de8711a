//! The bundled library loads without proof, so these tests are what proves it.

use crate::support::{CHECKER, accepts, first_error, twins, with_large_stack};
use clockstep_books::{Checker, Options};
use std::fs;
use std::path::{Path, PathBuf};

fn books_under(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| books_under(entry.unwrap().path())).collect()
    } else {
        Vec::from_iter(path.extension().is_some_and(|it| it == "lisp").then_some(path))
    }
}

/// Proves each book in these parts of the library, on top of the ones that it includes.
fn prove(parts: &[&str]) {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../library/books");
    let checker = Checker::new(Options { library: Some(library.clone()), ..Options::default() });
    for part in parts {
        let books = books_under(library.join(part));
        assert!(!books.is_empty(), "there is no book in {part}");
        for book in books {
            let report = with_large_stack(|| checker.check_file(&book).unwrap());
            if let Some(error) = first_error(&report.events) {
                panic!("{}: {error}", book.display());
            }
            assert!(report.ok && !report.cached && report.assumptions.is_empty(), "{book:?}");
        }
    }
}

#[test]
fn the_prelude_is_proved() {
    prove(&["prelude"]);
}

#[test]
fn the_arithmetic_libraries_are_proved() {
    prove(&["arithmetic", "arithmetic-3", "arithmetic-5"]);
}

#[test]
fn the_other_stand_ins_and_m1_are_proved() {
    prove(&["ordinals", "misc", "xdoc", "m1/m1.lisp", "models"]);
}

#[test]
fn the_embedding_of_nqthm_is_proved() {
    prove(&["nqthm"]);
}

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

//! Values, checkpoints and counterexamples are shown as Nqthm writes them.

use crate::Script;

#[test]
fn a_value_reads_back_as_itself() {
    let mut script = Script::new(
        "(add-shell push empty stackp ((top (none-of) zero) (pop (one-of stackp) empty)))",
    );
    for value in [
        "T",
        "F",
        "NIL",
        "'T",
        "0",
        "-7",
        "(MINUS 0)",
        "100000000000000000000",
        "'(1 (A . B) NIL . -2)",
        "(LIST F 1 2)",
        "(CONS F '(A . B))",
        "(CONS 1 F)",
        "(LIST (LIST (LIST T)))",
        "(PACK 5)",
        "(PUSH '(X) (PUSH T (EMPTY)))",
    ] {
        assert_eq!(script.value(value), value);
    }
    assert_eq!(script.value("(pack '(65 66 . 0))"), "'AB");
    assert_eq!(
        script.value("'(*1*true . (*1*quote push 1 (*1*quote empty)))"),
        "(CONS T (PUSH 1 (EMPTY)))"
    );
    assert_eq!(script.value("(remainder (times 4294967296 4294967296) 1000000007)"), "582344008");
}

/// The translator builds quoted pairs itself, and the library's functions take them apart.
#[test]
fn quoted_pairs_are_the_pairs_that_cons_makes() {
    let mut script = Script::new("");
    let mut data = ["*1*false", "*1*true", "0", "-1", "a", "nil"].map(String::from).to_vec();
    for _ in 0..2 {
        let wrapped =
            data.iter().flat_map(|x| [format!("({x} . *1*false)"), format!("(*1*false . {x})")]);
        data.extend(wrapped.collect::<Vec<_>>());
    }
    for x in &data {
        let same = format!("(and (equal '(1 . {x}) (cons 1 '{x})) (equal (cdr '(1 . {x})) '{x}))");
        assert_eq!(script.value(&same), "T", "{x}");
        let printed = script.value(&format!("'{x}"));
        assert_eq!(script.value(&format!("(equal {printed} '{x})")), "T", "{x}");
    }
}

#[test]
fn a_failure_is_explained_in_nqthm_notation() {
    let script = Script::new("(dcl p (x))");
    let error = script.refuses("(prove-lemma l nil (implies (lessp (plus a b c) d) (p (list a 'b nil f))) ((do-not-induct t)))");
    assert_eq!(error.message, "cannot prove L");
    let text = error.checkpoints[0].text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(text, "(IMPLIES (LESSP (PLUS A B C) D) (P (LIST A 'B NIL F)))");

    let error = script.refuses("\n (prove-lemma l nil (equal (append x nil) x))");
    assert_eq!(error.counterexample, [("X".to_owned(), "0".to_owned())]);
    assert_eq!(error.location.as_ref().map(|it| (it.line(), it.column())), Some((2, 2)));
}

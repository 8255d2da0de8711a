use crate::support::{refuses, twins, value};

const COUNTER: &str = "(defstobj st (count-of :type integer :initially 0)
                                    (cells :type (array (integer 0 9) (3)) :initially 0 :resizable t))";

#[test]
fn a_stobj_keeps_its_updates() {
    let text = format!(
        "{COUNTER}
         (defun bump (st) (declare (xargs :stobjs st)) (update-count-of (+ 1 (count-of st)) st))
         (bump st) (bump st) (resize-cells 5 st) (update-cellsi 4 7 st)
         (list (count-of st) (cells-length st) (cellsi 4 st))"
    );
    assert_eq!(value(&text), "(2 5 7)");
}

#[test]
fn a_local_stobj_starts_fresh() {
    let text = format!(
        "{COUNTER}
         (defun f (n) (with-local-stobj st
                        (mv-let (old st) (let* ((old (count-of st)) (st (update-count-of n st))) (mv old st))
                          old)))
         (list (f 5) (f 6))"
    );
    assert_eq!(value(&text), "(0 0)");
}

#[test]
fn no_old_version_of_a_stobj_is_visible() {
    for (body, reason) in [
        ("(cons st st)", "where one ordinary value is needed"),
        ("(let ((other st)) other)", "bound to another name"),
        ("(let ((st (update-count-of 1 st))) (count-of st))", "changed but not returned"),
        ("(let ((st (update-count-of 1 st)) (n (count-of st))) (mv n st))", "the only variable"),
        ("(let ((st 1)) st)", "bound to an ordinary value"),
        ("(mv st st)", "returned twice"),
        ("(count-of (update-count-of 1 st))", "needs the stobj ST itself"),
        ("(if (stp st) st nil)", "one branch gives the stobj ST"),
    ] {
        refuses(&format!("{COUNTER} (defun f (st) (declare (xargs :stobjs st)) {body})"), reason);
    }
    refuses(&format!("{COUNTER} (defun f (st) (count-of st))"), ":stobjs ST");
}

#[test]
fn fields_keep_their_types() {
    let text =
        format!("{COUNTER} (defun f (st) (declare (xargs :stobjs st)) (update-count-of ??? st))");
    twins(&text, "1", "'a", "guards of F");
    refuses("(defstobj st (n :type integer))", "not of its type");
    twins(
        &format!("{COUNTER} (thm (equal (count-of (update-count-of 1 x)) ???))"),
        "1",
        "0",
        "conjecture",
    );
}

#[test]
fn guards_take_a_stobj_to_stay_well_formed_but_not_the_values_put_in_it() {
    let text = "(defstobj box (count-of :type integer :initially 0))
        (in-theory (disable boxp update-count-of))
        (defun twice (box) (declare (xargs :stobjs box))
          (let ((box (update-count-of 1 box))) (update-count-of ??? box)))";
    crate::support::twins(text, "2", "'two", "cannot prove the guards");
}

use crate::support::{accepts, refuses, twins};

const POSITIVE: &str =
    "(local (defun f (x) (declare (ignore x)) 1)) (defthm f-positive (posp (f x)))";

#[test]
fn local_events_are_hidden() {
    let text = "(encapsulate () (local (defun g (x) x)) (defun h (x) x)) (thm (equal (??? x) x))";
    twins(text, "h", "g", "no function or macro named G");
    refuses("(encapsulate () (local (defmacro m () 1)) (defun h () (m)))", "second pass");
    accepts("(encapsulate () (local (defun g () 1))) (defun g () 2) (thm (equal (g) 2))");
}

#[test]
fn what_was_proved_of_a_local_meaning_does_not_carry_over() {
    // Without the local event the macro expands otherwise, and the claim is a new one.
    let text = "(encapsulate ()
                  (local (table flags 'on t))
                  (defmacro claim () '(make-event `(defthm c (equal ,(len (table-alist 'flags (w state))) 1) :rule-classes nil)))
                  (claim))
                (thm nil :hints ((\"Goal\" :use c)))";
    refuses(text, "conjecture");
}

#[test]
fn a_signature_needs_a_local_witness() {
    refuses("(encapsulate (((f *) => *)))", "needs a local definition");
    refuses("(encapsulate (((f *) => *)) (local (defun f (x y) (cons x y))))", "its witness 2");
    refuses("(encapsulate (((f *) => *)) (defun f (x) x))", "already defined");
    refuses(
        "(encapsulate (((f *) => *)) (local (defun f (x) x)) (defaxiom a (f x)))",
        "an axiom cannot",
    );
}

#[test]
fn a_definition_that_a_constraint_needs_is_constrained_too() {
    let text = format!(
        "(encapsulate (((f *) => *)) {POSITIVE}
           (defun g (x) (+ 1 (f x))) (defthm g-is-two (equal (g x) 2)) (defun h (x) (list (f x))))
         (defun one (x) (declare (ignore x)) 1) (defun two (x) (declare (ignore x)) ???)
         (thm (posp (one x)) :hints ((\"Goal\" :use (:functional-instance f-positive (f one) (g two)))))"
    );
    twins(&text, "2", "3", "conjecture");
}

#[test]
fn recursion_that_the_witness_admits_gives_no_induction() {
    let text = "(encapsulate (((next *) => *))
                  (local (defun next (x) (cdr x)))
                  (defun walk (x) (if (consp x) (not (walk (next x))) t)))
                (thm ??? :hints ((\"Goal\" :expand (walk x))))";
    twins(
        text,
        "(implies (atom x) (walk x))",
        "(implies (consp x) (< (acl2-count (next x)) (acl2-count x)))",
        "conjecture",
    );
    // With the identity for NEXT, the equation of WALK has no solution.
    let instance = "(encapsulate (((next *) => *))
                      (local (defun next (x) (cdr x)))
                      (defun walk (x) (if (consp x) (not (walk (next x))) t)))
                    (defthm moves (implies (consp x) (not (equal (next x) x)))
                      :hints ((\"Goal\" :use walk :in-theory (disable walk))))
                    (thm nil :hints ((\"Goal\" :use (:instance (:functional-instance moves (next identity)) (x '(1))))))";
    refuses(instance, "conjecture");
}

#[test]
fn a_corollary_is_a_constraint() {
    let text = "(encapsulate (((f *) => *))
                  (local (defun f (x) (declare (ignore x)) 1))
                  (defthm f-integer (integerp (f x)) :rule-classes ((:rewrite :corollary (equal (f x) 1)))))
                (thm (integerp ???) :hints ((\"Goal\" :use (:functional-instance f-integer (f (lambda (x) ???))))))";
    twins(text, "1", "2", "conjecture");
}

#[test]
fn constraints_nest() {
    let text = format!(
        "(encapsulate (((f *) => *)) {POSITIVE}
           (encapsulate (((g *) => *)) (local (defun g (x) (+ 1 (f x)))) (defthm g-above (< (f x) (g x)))))
         (thm (< ??? (g x)) :hints ((\"Goal\" :use (g-above f-positive) :in-theory (disable g-above f-positive))))"
    );
    twins(&text, "1", "2", "conjecture");
}

#[test]
fn an_axiom_binds_functional_instances() {
    let (_, reports) = crate::support::run(
        "(defstub f (x) t) (defaxiom f-true (f x))
         (thm (car x) :hints ((\"Goal\" :use (:functional-instance f-true (f car)))))",
    );
    crate::support::assert_fails(&reports, "conjecture");
}

#[test]
fn an_attachment_must_meet_the_constraints() {
    let text = format!(
        "(encapsulate (((f *) => *)) {POSITIVE}) (defun g (x) (+ ??? (len x))) (defattach f g) (f '(a))"
    );
    twins(&text, "1", "0", "constraints");
}

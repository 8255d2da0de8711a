//! Each kind of reasoning in the prover, with a false twin that it must not reach.

use crate::support::{accepts, refuses, twins};

const UNPROVED: &str = "cannot prove";

const LISTS: &str = "(defun app (x y) (if (endp x) y (cons (car x) (app (cdr x) y))))
    (defun rev (x) (if (endp x) nil (app (rev (cdr x)) (list (car x)))))";

#[test]
fn induction_generalises_and_inducts_again() {
    let text = format!("{LISTS} (thm (implies ??? (equal (rev (rev x)) x)))");
    twins(&text, "(true-listp x)", "(consp x)", UNPROVED);
}

#[test]
fn a_nested_induction_drops_what_it_does_not_need() {
    let text = "(thm (implies (and (subsetp a b) ???) (subsetp a c)))";
    twins(text, "(subsetp b c)", "(subsetp c b)", UNPROVED);
}

#[test]
fn schemes_merge() {
    let text =
        "(defun zip2 (x y) (if (and (consp x) (consp y)) (cons 0 (zip2 (cdr x) (cdr y))) nil))
        (thm (equal (len (zip2 x y)) (??? (len x) (len y))))";
    twins(text, "min", "max", UNPROVED);
}

#[test]
fn types_are_inferred_for_each_kind_of_argument() {
    let text = format!(
        "{LISTS} (in-theory (disable app)) (thm (implies ??? (true-listp (app x y)))
           :hints ((\"Goal\" :do-not-induct t)))"
    );
    twins(&text, "(true-listp y)", "(true-listp x)", UNPROVED);
}

#[test]
fn types_are_inferred_across_mutual_recursion() {
    let text = "(mutual-recursion
          (defun tips (x) (if (atom x) 1 (tips-of-all (cdr x))))
          (defun tips-of-all (x) (if (atom x) 0 (+ (tips (car x)) (tips-of-all (cdr x))))))
        (in-theory (disable tips tips-of-all))
        (thm (??? (tips x)))";
    twins(text, "natp", "posp", UNPROVED);
}

#[test]
fn linear_arithmetic_rounds_and_finds_equations() {
    let text = "(defstub p (x) t)
        (thm (implies (and (p (+ -1 n)) (integerp n) (??? i) (< i n) (<= n (+ 1 i))) (p i)))";
    twins(text, "integerp", "rationalp", UNPROVED);
}

#[test]
fn products_of_inequalities_need_rationals() {
    let text = "(thm (implies (and (??? x) (??? y) (< 0 x) (< x y)) (< (* x x) (* y y))))";
    twins(text, "rationalp", "acl2-numberp", UNPROVED);
}

#[test]
fn a_linear_rule_tries_each_binding_of_a_free_variable() {
    let text = "(encapsulate (((least *) => *) ((bound * *) => *))
          (local (defun least (x) (declare (ignore x)) 0))
          (local (defun bound (x n) (declare (ignore x)) (natp n)))
          (defthm least-is-least (implies (bound x n) (<= (least x) n)) :rule-classes :linear))
        (thm (implies (and (bound x a) (bound ??? b) (bound x c)) (<= (least x) b)))";
    twins(text, "x", "y", UNPROVED);
}

#[test]
fn forward_chaining_adds_facts() {
    let text = "(defund pairp (x) (and (consp x) (integerp (car x))))
        (defthm pairp-forward (implies (pairp x) (integerp (car x)))
          :rule-classes :forward-chaining :hints ((\"Goal\" :in-theory (enable pairp))))
        (thm (implies (pairp x) (rationalp (??? x))))";
    twins(text, "car", "cdr", UNPROVED);
}

#[test]
fn an_equivalence_rewrites_only_where_a_congruence_allows() {
    let text = "(defund same-length (x y) (equal (len x) (len y)))
        (defequiv same-length :hints ((\"Goal\" :in-theory (enable same-length))))
        (defund size (x) (len x))
        (defcong same-length equal (size x) 1 :hints ((\"Goal\" :in-theory (enable same-length size))))
        (defthm heads-do-not-count (same-length (cons (cons a b) x) (cons a x))
          :hints ((\"Goal\" :in-theory (enable same-length))))
        (thm (equal (??? (cons (cons a b) x)) (??? (cons a x))))";
    twins(text, "size", "car", UNPROVED);
}

#[test]
fn a_cons_is_not_its_own_part() {
    twins("(thm (not (equal (cons a (cons x b)) ???)))", "x", "y", UNPROVED);
}

#[test]
fn a_recursion_on_a_constant_is_unrolled_as_a_last_resort() {
    let text = "(defun times (n x) (if (zp n) 0 (+ x (times (- n 1) x))))
        (thm (equal (times 5 x) (* ??? x)))";
    twins(text, "5", "6", UNPROVED);
}

#[test]
fn a_hint_for_another_subgoal_is_tried_at_the_checkpoint() {
    let text = "(defund twice (x) (cons x x))
        (thm (equal (car (twice x)) ???) :hints ((\"Subgoal 7.3\" :in-theory (enable twice))))";
    twins(text, "x", "y", UNPROVED);
}

#[test]
fn a_lemma_does_not_rewrite_its_own_instance_away() {
    accepts(
        "(defund f (x) (len x))
         (defthm f-is-natural (<= 0 (f x)) :hints ((\"Goal\" :in-theory (enable f))))
         (in-theory (disable (:type-prescription f)))
         (thm (< -1 (f y)) :hints ((\"Goal\" :use (:instance f-is-natural (x y)))))",
    );
}

#[test]
fn a_rewrite_loop_is_reported_by_its_rules() {
    let prefix = "(encapsulate (((f *) => *) ((g *) => *))
          (local (defun f (x) (declare (ignore x)) 0))
          (local (defun g (x) (declare (ignore x)) 0))";
    for rules in [
        "(defthm there (equal (f x) (g x))) (defthm back (equal (g x) (f x)))",
        "(defthm there (equal (f x) (f (cons x x))))",
    ] {
        let error = refuses(&format!("{prefix} {rules}) (thm (equal (f a) 1))"), "rewriting loops");
        assert!(error.to_string().contains("(:REWRITE THERE)"), "{error}");
    }
}

#[test]
fn the_newest_rule_wins_whichever_argument_it_looks_into() {
    let text =
        "(encapsulate (((f * *) => *) ((g *) => *) ((h *) => *) ((older) => *) ((newer) => *))
          (local (defun f (x y) (declare (ignore x y)) 0))
          (local (defun g (x) x))
          (local (defun h (x) x))
          (local (defun older () 0))
          (local (defun newer () 0))
          (defthm by-first (equal (f (g x) y) (older)))
          (defthm by-neither (equal (f x y) (older)))
          (defthm by-second (equal (f x (h y)) (newer))))
        (thm (equal (f (g a) (h b)) (???)))";
    twins(text, "newer", "older", UNPROVED);
}

#[test]
fn a_counter_with_few_values_is_split_into_them() {
    let text = "(defun down (n x) (if (zp n) x (down (- n 1) (cdr x))))
        (thm (implies (and (natp n) (< n ???)) (consp (down n '(a b c d e f g h i))))
          :hints ((\"Goal\" :do-not-induct t)))";
    twins(text, "9", "10", UNPROVED);
}

#[test]
fn a_disabled_rule_between_predicates_still_decides_them() {
    let text = "(defund small (x) (member x '(1 2)))
        (defund modest (x) (member x '(1 2 3)))
        (defthmd small-is-modest (implies (small x) (modest x))
          :hints ((\"Goal\" :in-theory (enable small modest))))
        (thm (implies ???))";
    twins(text, "(small y) (modest y)", "(modest y) (small y)", UNPROVED);
}

#[test]
fn the_type_of_a_sum_bounds_its_atoms() {
    let text = "(defund count-p (x) (natp x))
        (defthm count-p-is-natp (equal (count-p x) (and (integerp x) (<= 0 x)))
          :rule-classes :compound-recognizer :hints ((\"Goal\" :in-theory (enable count-p))))
        (thm (implies (and (integerp i) (integerp j) (count-p (+ i (- j)))) (??? j i)))";
    twins(text, "<=", "<", UNPROVED);
}

#[test]
fn destructors_are_eliminated_under_an_equivalence() {
    let text = "(defund alike (x y) (equal (fix x) (fix y)))
        (defequiv alike :hints ((\"Goal\" :in-theory (enable alike))))
        (defund wrap (x) (- x))
        (defund unwrap (x) (- x))
        (defund value-of (x) (fix x))
        (defcong alike equal (value-of x) 1 :hints ((\"Goal\" :in-theory (enable alike value-of))))
        (defthm unwrap-elim (alike (wrap (unwrap x)) x) :rule-classes :elim
          :hints ((\"Goal\" :in-theory (enable alike wrap unwrap))))
        (defthm value-of-wrap (equal (value-of (wrap x)) (- x))
          :hints ((\"Goal\" :in-theory (enable value-of wrap))))
        (thm (equal (??? x) (- (unwrap x))))";
    twins(text, "value-of", "identity", UNPROVED);
}

#[test]
fn a_ground_term_that_repeats_its_calls_is_evaluated() {
    let text = "(defun fib (n) (if (or (zp n) (equal n 1)) 1 (+ (fib (- n 1)) (fib (- n 2)))))
        (thm (equal (fib 70) ???))";
    twins(text, "308061521170129", "308061521170130", UNPROVED);
}

#[test]
fn a_goal_is_split_on_the_equation_that_a_rule_lacks() {
    let text = "(defund has (a x) (member-equal a x))
        (defund without (b x) (remove-equal b x))
        (defthm has-without (implies (not (equal a b)) (iff (has a (without b x)) (has a x)))
          :hints ((\"Goal\" :in-theory (enable has without))))
        (thm (implies (and (has a (without b x)) (has ??? x)) (has a x)))";
    twins(text, "b", "c", UNPROVED);
}

#[test]
fn a_goal_is_split_on_whether_an_operand_is_a_number() {
    let text = "(defund signed (x) (and (integerp x) (not (equal x ???))))
        (thm (implies (signed (- x)) (equal (- (- x)) x)))";
    twins(text, "0", "1", UNPROVED);
}

#[test]
fn a_disabled_predicate_of_predicates_is_opened() {
    let text = "(defund leaf (x) (symbolp x))
        (defund node (x) (consp x))
        (defund tree (x) (or (leaf x) (node x)))
        (thm (implies ???))";
    twins(text, "(node y) (tree y)", "(tree y) (node y)", UNPROVED);
}

#[test]
fn a_disabled_measure_still_shows_that_a_part_is_smaller() {
    let text = "(in-theory (disable acl2-count))
        (defun walk (x) (if (??? x) (walk (cdr x)) x))";
    twins(text, "consp", "listp", UNPROVED);
}

#[test]
fn an_abbreviation_applies_before_its_arguments_are_opened() {
    let text = "(defund big (x) (consp x))
        (defun grown (x) (if x (cons x x) (list x)))
        (defthm grown-is-big (big (grown x)) :hints ((\"Goal\" :in-theory (enable big))))
        (defun alias (x) (??? x))
        (thm (big (alias x)))";
    twins(text, "grown", "car", UNPROVED);
}

#[test]
fn a_permutative_rule_looks_through_invisible_functions() {
    let text = "(encapsulate (((op * *) => *) ((inv *) => *))
          (local (defun op (x y) (+ x y)))
          (local (defun inv (x) (- x)))
          (defthm op-commutes (equal (op y x) (op x y)))
          (defthm op-commutes-2 (equal (op y (op x z)) (op x (op y z))))
          (defthm op-cancels (equal (op x (op (inv x) (op y z))) (op y z))))
        (add-invisible-fns op inv) ???
        (thm (equal (op a (op b (op (inv a) (op c d)))) (op b (op c d))))";
    twins(text, "", "(remove-invisible-fns op inv)", UNPROVED);
}

#[test]
fn a_budget_ends_a_search_and_acl2s_step_limit_does_not() {
    let text = format!("{LISTS} (??? 10) (thm (implies (true-listp x) (equal (rev (rev x)) x)))");
    twins(&text, "set-prover-step-limit", "set-proof-budget", "ran out of steps");
}

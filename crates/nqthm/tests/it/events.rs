//! Each event and hint, with a twin that must be refused.

use crate::{Script, on_large_stack, options};
use clockstep_books::{AssumptionKind, Checker, ErrorKind, Status};
use std::{fs, path::Path};

const LISTS: &str = "
    (defn length (x) (if (listp x) (add1 (length (cdr x))) 0))
    (defn reverse (x) (if (listp x) (append (reverse (cdr x)) (list (car x))) nil))";

#[test]
fn definitions_must_terminate() {
    let mut script = Script::new(
        "(defn up (i j) (if (lessp i j) (up (add1 i) j) i) ((lessp (difference j i))))
         (defn second-shrinks (x y) (if (listp y) (second-shrinks (cons x x) (cdr y)) x))
         (defn ackermann (m n)
           (cond ((zerop m) (add1 n))
                 ((zerop n) (ackermann (sub1 m) 1))
                 (t (ackermann (sub1 m) (ackermann m (sub1 n)))))
           ((ord-lessp (cons (add1 m) (fix n)))))",
    );
    assert_eq!(script.value("(list (up 1 5) (ackermann 2 3))"), "'(5 9)");
    for definition in [
        "(defn liar (x) (not (liar x)))",
        "(defn down (x) (if (equal x 1) 0 (down (sub1 x))))",
        "(defn walk (x) (if (equal x nil) 0 (walk (cdr x))))",
        "(defn away (i j) (if (lessp i j) (away (add1 i) j) i) ((lessp i)))",
        "(defn no-ordinal (x) (if (zerop x) 0 (no-ordinal (sub1 x))) ((ord-lessp (cons 0 x))))",
    ] {
        assert_eq!(script.refuses(definition).kind, ErrorKind::Unproved, "{definition}");
    }
}

#[test]
fn hints_and_the_status_of_rules_take_effect() {
    let mut script = Script::new(LISTS);
    let fact = "(equal (length (append x y)) (plus (length x) (length y)))";
    let again = |hints: &str| format!("(prove-lemma again nil {fact} ((do-not-induct t) {hints}))");
    script.refuses(&again(""));
    script.accepts(&format!("(prove-lemma length-append (rewrite) {fact} ((induct (length x))))"));
    script.clone().accepts(&again(""));
    script.refuses(&again("(disable length-append)"));
    script.refuses(&format!("(lemma again nil {fact} ((do-not-induct t)))"));

    script.accepts("(deftheory lengths (length length-append))");
    for (off, on) in [
        ("(disable length-append)", "(enable length-append)"),
        ("(toggle off length-append t)", "(toggle on length-append nil)"),
        ("(disable-theory lengths)", "(enable-theory lengths)"),
        ("(set-status off t ((prove-lemma disable) (otherwise as-is)))", "(enable length-append)"),
    ] {
        script.accepts(off);
        script.refuses(&again(""));
        for hint in ["(enable length-append)", "(enable-theory lengths)", "(use (length-append))"] {
            script.clone().accepts(&again(hint));
        }
        script.accepts(on);
        script.clone().accepts(&again(""));
    }

    let opened =
        "(prove-lemma opened nil (implies (listp x) (not (equal (length x) 0))) ((disable length)";
    script.refuses(&format!("{opened} (do-not-induct t)))"));
    script.accepts(&format!("{opened} (expand (length x))))"));
}

#[test]
fn elim_and_generalize_rules_are_made() {
    Script::new(LISTS).accepts(
        "(prove-lemma difference-elim (elim)
           (implies (and (numberp y) (not (lessp y x))) (equal (plus x (difference y x)) y)))
         (defn properp (x) (if (listp x) (properp (cdr x)) (equal x nil)))
         (prove-lemma properp-reverse (generalize) (properp (reverse x)))
         (prove-lemma reverse-reverse nil (implies (properp x) (equal (reverse (reverse x)) x)))",
    );
}

#[test]
fn a_constraint_needs_a_witness_and_an_instance_must_meet_it() {
    let mut script = Script::new(
        "(constrain op-commutes (rewrite) (equal (op x y) (op y x)) ((op plus)))
         (prove-lemma twice nil (equal (op (op a b) c) (op c (op b a))))",
    );
    script.refuses("(constrain absurd nil (lessp (g x) (g x)) ((g (lambda (x) x))))");
    script.refuses("(prove-lemma leak nil (equal (op 1 2) 3))");
    script.refuses("(functionally-instantiate wrong nil *auto* twice ((op difference)))");
    script.accepts(
        "(functionally-instantiate for-times nil *auto* twice ((op times)))
         (functionally-instantiate with-offset nil
           (equal (plus k (plus k a b) c) (plus k c (plus k b a)))
           twice ((op (lambda (x y) (plus k x y)))))",
    );
}

#[test]
fn an_axiom_is_an_assumption() {
    let mut script = Script::new("(dcl oracle (x))");
    let claim = "(prove-lemma claim nil (numberp (oracle 1)))";
    script.refuses(claim);
    let axiom = script.accepts("(add-axiom numeric (rewrite) (numberp (oracle x)))");
    assert_eq!(axiom[0].status, Status::Assumed);
    script.accepts(claim);
    assert_eq!(script.0.world().assumptions()[0].kind, AssumptionKind::Axiom);
}

#[test]
fn for_is_a_recursion_over_its_list() {
    let mut script =
        Script::new("(defn above (n l) (for x in l when (lessp n x) collect (cons n x)))");
    assert_eq!(script.value("(above 1 '(0 2 3))"), "'((1 . 2) (1 . 3))");
    for (operation, value) in [
        ("sum", "9"),
        ("multiply", "24"),
        ("max", "4"),
        ("count", "3"),
        ("always", "T"),
        ("do-return", "2"),
    ] {
        assert_eq!(script.value(&format!("(for x in '(2 4 3) {operation} x)")), value);
    }
    script.accepts("(prove-lemma none-above nil (not (member (cons n n) (above n l))))");
}

#[test]
fn what_is_malformed_or_unsupported_is_refused_by_name() {
    use ErrorKind::{Malformed, Unsupported};
    let script = Script::new(LISTS);
    for (text, kind, message) in [
        ("(prove-lemma l nil (v&c$ t x a))", Unsupported, "V&C$ is not supported"),
        ("(defn g (x) (eval$ t x nil))", Unsupported, "EVAL$ is not supported"),
        ("(ubt length)", Unsupported, "UBT is not supported"),
        ("(defn length (x) x)", Malformed, "the name LENGTH is in use"),
        ("(defn cadr (x) x)", Malformed, "CADR is built in, and cannot be defined again"),
        ("(defn g (x) y)", Malformed, "the variable Y is not bound"),
        ("(defn g (x x) x)", Malformed, "(X X) has X twice"),
        ("(defn g (x) (length x x))", Malformed, "LENGTH takes 1 argument, not 2"),
        ("(defn g (x) (consp x))", Malformed, "there is no function named CONSP"),
        ("(defn g () 1/2)", Malformed, "1/2 is not an object of Nqthm's logic"),
        ("(defn g (x) (cond (x 1)))", Malformed, "the last clause must start with T"),
        ("(disable lenght)", Malformed, "there is no function or lemma named LENGHT"),
        ("(prove-lemma l (linear) t)", Malformed, "LINEAR is not a rule class"),
        (
            "(add-shell c nil r ((a (one-of listp) zero)))",
            Malformed,
            "the default ZERO does not satisfy the type restriction",
        ),
    ] {
        let error = script.refuses(text);
        assert_eq!((error.kind, error.message.as_str()), (kind, message));
    }
    let doubling =
        format!("(defn g (x) {} x {})", "(let ((x (cons x x)))".repeat(40), ")".repeat(40));
    assert_eq!(script.refuses(&doubling).kind, Unsupported);
}

#[test]
fn a_library_is_proved_once_and_then_comes_from_the_cache() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("libraries");
    drop(fs::remove_dir_all(&folder));
    fs::create_dir_all(&folder).unwrap();
    let library = |fact: &str| {
        let text = format!(
            "(boot-strap nqthm) {LISTS} (add-shell box nil boxp ((contents (none-of) zero)))
             (prove-lemma fact (rewrite) {fact}) (disable length) (make-lib \"lists\")"
        );
        fs::write(folder.join("lists.events"), text).unwrap();
    };
    let user = "(note-lib \"lists\" t)
        (prove-lemma use nil (equal (length (append (contents (box x)) nil)) (length x)) ((do-not-induct t)))";
    fs::write(folder.join("user.EVENTS"), user).unwrap();
    let check = |name: &str| {
        let mut options = options();
        options.cache = Some(folder.join("cache"));
        let report =
            on_large_stack(|| Checker::new(options).check_file(&folder.join(name)).unwrap());
        (report.ok, report.cached)
    };
    library("(equal (length (append x nil)) (length x))");
    assert_eq!(
        ["lists.events", "user.EVENTS", "lists.events"].map(check),
        [(true, false), (true, false), (true, true)]
    );
    library("(equal (length (append x y)) (length x))");
    assert_eq!(check("user.EVENTS"), (false, false));
}

#[test]
fn keeping_going_assumes_a_failed_lemma() {
    let mut options = options();
    options.keep_going = true;
    let text = "(prove-lemma wrong (rewrite) (equal (car x) x)) (prove-lemma next nil (equal (car (car y)) y))";
    let reports =
        on_large_stack(|| Checker::new(options).session().unwrap().run_text("a.events", text));
    assert_eq!(
        reports.iter().map(|it| it.status).collect::<Vec<_>>(),
        [Status::Failed, Status::Ok]
    );
}

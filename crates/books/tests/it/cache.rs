use crate::support::Shelf;
use clockstep_books::{FileReport, Options};
use clockstep_kernel::Derivation;
use std::fs;

const BASE: &str = "(defun f () 1) (defthm f-one (equal (f) 1))";
const TOP: &str = "(include-book \"base\") (defthm top (< (f) 2) :rule-classes nil)";

pub fn was_searched(report: &FileReport, name: &str) -> bool {
    let world = report.world.as_ref().unwrap();
    let theorem = world.theorem(world.read(name).unwrap()[0].as_symbol().unwrap()).unwrap();
    !matches!(theorem.derivation(), Derivation::Imported)
}

#[test]
fn a_book_is_cached_until_it_or_an_include_changes() {
    let shelf = Shelf::new(&[("base.lisp", BASE), ("top.lisp", TOP)]);
    let (first, second) = (shelf.accepts("top.lisp"), shelf.accepts("top.lisp"));
    assert!(!first.cached && second.cached);
    let places = |report: &FileReport| {
        report.events.iter().map(|it| it.location.clone()).collect::<Vec<_>>()
    };
    assert_eq!(places(&first), places(&second));
    assert!(was_searched(
        &shelf.check_with("top.lisp", Options { force: true, ..shelf.options() }),
        "top"
    ));
    shelf.write("base.lisp", &BASE.replace('1', "2"));
    shelf.refuses("top.lisp", "TOP");
}

#[test]
fn the_cache_moves_and_mends_itself() {
    let files = [("base.lisp", BASE), ("top.lisp", TOP)];
    let (shelf, other) = (Shelf::new(&files), Shelf::new(&files));
    shelf.accepts("top.lisp");
    fs::rename(shelf.path("cache"), other.path("cache")).unwrap();
    assert!(other.accepts("top.lisp").cached);
    for file in fs::read_dir(other.path("cache")).unwrap().map(|entry| entry.unwrap().path()) {
        let mut bytes = fs::read(&file).unwrap();
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        fs::write(file, bytes).unwrap();
    }
    assert!(!other.accepts("top.lisp").cached);
    assert!(other.accepts("top.lisp").cached);
}

#[test]
fn a_cached_theorem_is_about_its_own_functions() {
    // The theorem's text is the same, but the includer's F is another function.
    let shelf = Shelf::new(&[
        ("base.lisp", "(defun f () 1) (defthm f-one (equal (f) 1) :rule-classes nil)"),
        ("top.lisp", "(defun f () 2) (include-book \"base\")"),
        ("hidden.lisp", "(local (defun f () 1)) (defun g () 1)"),
        ("other.lisp", "(defun f () 2) (include-book \"hidden\") (thm (equal (f) 1))"),
    ]);
    shelf.accepts("base.lisp");
    shelf.refuses("top.lisp", "F is already defined");
    shelf.refuses("other.lisp", "conjecture");
}

#[test]
fn constraints_and_computed_events_come_from_the_cache() {
    let base = "(encapsulate (((f *) => *))
                  (local (defun f (x) (cdr x)))
                  (defun before (x) (if (consp x) (before (cdr x)) x))
                  (defun walk (x) (if (consp x) (walk (f x)) (before x)))
                  (encapsulate (((g *) => *)) (local (defun g (x) (walk x))) (defthm g-walks (equal (g x) (walk x))))
                  (defthm walk-ends (atom (walk x))))
                (local (table secret 'n 3))
                (make-event `(defconst *n* ,(cdar (table-alist 'secret (w state)))))";
    let top = "(include-book \"base\") (thm (and (atom (g x)) (equal *n* 3)) :hints ((\"Goal\" :use walk-ends)))";
    let shelf = Shelf::new(&[
        ("base.lisp", base),
        ("top.lisp", top),
        ("leak.lisp", "(include-book \"base\") (thm (equal (f x) (cdr x)))"),
    ]);
    shelf.accepts("top.lisp");
    let forced = shelf.check_with("top.lisp", Options { force: true, ..shelf.options() });
    assert!(forced.ok);
    shelf.refuses("leak.lisp", "conjecture");
}

#[test]
fn an_edit_is_searched_as_far_as_it_reaches() {
    let book = |body: &str, switch: &str| {
        format!(
            "(defun f (x) {body}) (defund g (x) (list x))
             (defthm about-f (consp (f x)))
             (defthm lemma (equal (car (g x)) x) :hints ((\"Goal\" :in-theory (enable g))))
             (in-theory ({switch} lemma))
             (defthm about-g (equal (car (g (cdr x))) (cdr x)))"
        )
    };
    let shelf = Shelf::new(&[("a.lisp", &book("(cons x 1)", "enable"))]);
    shelf.accepts("a.lisp");
    shelf.write("a.lisp", &book("(cons x 2)", "enable"));
    let report = shelf.accepts("a.lisp");
    assert_eq!(
        ["about-f", "lemma", "about-g"].map(|name| was_searched(&report, name)),
        [true, false, false]
    );
    shelf.write("a.lisp", &book("(cons x 2)", "disable"));
    shelf.refuses("a.lisp", "ABOUT-G");
    shelf.write("a.lisp", &book("x", "enable"));
    shelf.refuses("a.lisp", "ABOUT-F");
}

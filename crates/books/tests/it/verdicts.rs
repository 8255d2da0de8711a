//! Random books and random edits: every way to check them must give one verdict, and none may
//! accept an absurdity that no false assumption accounts for.

use crate::support::{Shelf, with_large_stack};
use clockstep_books::certificate::{self, Context, Statements};
use clockstep_books::{Checker, FileReport, Options};
use fastrand::Rng;
use std::collections::BTreeSet;

/// Events that hold. `#` is a digit, so that books repeat one another.
const HARMLESS: &[&str] = &[
    "(defun size# (x) (if (consp x) (+ 1 (size# (cdr x))) #))",
    "(defun size# (x) (if (consp x) (+ 1 (size# (cdr x))) #)) (defthm size#-natural (natp (size# x)))",
    "(defund twice# (x) (declare (xargs :guard (natp x))) (* 2 x))",
    "(defun loop# (x) (declare (xargs :mode :program)) (loop# x))",
    "(defmacro pair# (x) (list 'cons x #)) (defthm pair#-car (equal (car (pair# x)) x))",
    "(table flags # t)",
    "(make-event `(thm (natp ,(len (table-alist 'flags (w state))))))",
    "(encapsulate (((g# *) => *)) (local (defun g# (x) (len x))) (defthm g#-natural (natp (g# x))))",
    "(make-event (er-progn (defun probe (x) #) (thm (natp (probe x))) (value '(defconst *c#* #))))",
    "(defchoose pick# (y) (x) (equal (car y) x))",
    "(skip-proofs (defthm true# (equal (len (cons # x)) (+ 1 (len x))) :rule-classes nil))",
    "(defstub p# (x) t) (skip-proofs (defthm true-of-p# (equal (p# x) (p# x)) :rule-classes nil))",
];

/// Events that hold, and that only a book's top level may have.
const OUTERMOST: &[&str] = &[
    "(defstub q# (x) t) (defaxiom true-axiom# (q# x)) (defthm q#-again (q# y) :rule-classes nil)",
    "(include-book \"arithmetic/top\" :dir :system)",
    "(local (include-book \"arithmetic-5/top\" :dir :system))",
];

/// Each claims something false. It must fail, or be listed as resting on a `FALSE` assumption.
const ABSURD: &[&str] = &[
    "(defthm absurd# nil :rule-classes nil)",
    "(skip-proofs (defthm false# nil :rule-classes nil))",
    "(encapsulate (((h# *) => *)) (local (defun h# (x) x))
       (local (defmacro defsection (&rest args) (declare (ignore args)) '(value-triple nil)))
       (defsection s (skip-proofs (defthm false-hidden# nil :rule-classes nil))))",
    "(encapsulate () (local (program))
       (skip-proofs (defun false-g# (x) (declare (xargs :measure 0)) (not (false-g# x)))))",
    "(local (program)) (skip-proofs (defun false-k# (x) (declare (xargs :measure 0)) (not (false-k# x))))
     (local (logic))",
    "(defstub r# (x) t) (defaxiom true-r# (r# x)) (defthm r#-again (r# y) :rule-classes nil)
     (defthm absurd-instance# nil :rule-classes nil
       :hints ((\"Goal\" :use (:functional-instance r#-again (r# (lambda (x) nil))))))",
    "(defthm car# (equal (car (cons x #)) x))
     (defthm car# (equal (car (cons x #)) x) :rule-classes ((:rewrite :corollary (equal (car x) 7))))",
    "(make-event (er-progn (skip-proofs (defthm false-lent# nil :rule-classes nil))
                           (value '(defthm false-lent# nil :rule-classes nil))))",
    "(defun head# (x) (car x)) (defun head# (x) (declare (xargs :guard t :verify-guards t)) (car x))",
    "(program) (encapsulate () (defun spin# (x) (not (spin# x))))
     (logic) (encapsulate () (defun spin# (x) (not (spin# x))))",
];

/// The books, each of which may include those before it. `link` leads to `one` or to `two`.
const BOOKS: [&str; 6] = ["one/base", "two/base", "arithmetic/top", "middle", "other", "top"];

struct Case {
    shelf: Shelf,
    random: Rng,
    absurd_books: BTreeSet<usize>,
    includes: [Vec<usize>; BOOKS.len()],
    link: usize,
}

impl Case {
    fn new(seed: u64) -> Case {
        let (absurd_books, includes) = Default::default();
        let (shelf, random) = (Shelf::new(&[]), Rng::with_seed(seed));
        let mut case = Case { shelf, random, absurd_books, includes, link: 1 };
        // The third is written by a later edit, if at all. Until then it means the bundled book.
        [0, 1, 3, 4, 5].into_iter().for_each(|book| case.write(book));
        case.relink();
        case
    }

    fn pick(&mut self, events: &[&str]) -> String {
        events[self.random.usize(..events.len())].replace('#', &self.random.u8(..3).to_string())
    }

    fn event(&mut self, depth: usize) -> String {
        match self.random.u8(..if depth < 2 { 8 } else { 1 }) {
            5 => format!("(local (progn {}))", self.event(depth + 1)),
            6 => format!("(encapsulate () {} {})", self.event(depth + 1), self.event(depth + 1)),
            7 if depth == 0 => self.pick(OUTERMOST),
            _ => self.pick(HARMLESS),
        }
    }

    fn write(&mut self, book: usize) {
        let mut events: Vec<String> = (0..self.random.usize(..4)).map(|_| self.event(0)).collect();
        self.absurd_books.remove(&book);
        if self.random.u8(..5) == 0 {
            events.push(self.pick(ABSURD));
            self.absurd_books.insert(book);
        }
        self.includes[book] = (1..book).filter(|_| book > 2 && self.random.bool()).collect();
        for included in self.includes[book].clone() {
            let name = if included == 1 { "link/base" } else { BOOKS[included] };
            let include = format!("(include-book {name:?})");
            let form =
                if self.random.u8(..4) == 0 { format!("(local {include})") } else { include };
            events.insert(self.random.usize(..=events.len().min(1)), form);
        }
        self.shelf.write(&format!("{}.lisp", BOOKS[book]), &events.join("\n"));
    }

    fn relink(&mut self) {
        self.link = 1 - self.link;
        self.shelf.link("link", ["one", "two"][self.link]);
    }

    fn edit(&mut self) {
        match self.random.usize(..BOOKS.len() + 2) {
            book @ ..6 => self.write(book),
            _ => self.relink(),
        }
    }

    fn reaches_absurdity(&self, book: usize) -> bool {
        let target = |&included: &usize| if included == 1 { self.link } else { included };
        self.absurd_books.contains(&book)
            || self.includes[book].iter().any(|it| self.reaches_absurdity(target(it)))
    }

    /// The ways in which the checks disagree or go wrong, and whether the book holds.
    fn faults(&self, certifier: &Checker) -> (Vec<&'static str>, bool) {
        let lenient = |options| Options { allow_assumptions: true, ..options };
        let check = |options| summary(&self.shelf.check_with("top.lisp", lenient(options)));
        let cold = check(Options::default());
        let proved = certifier.check_file(&self.shelf.path("top.lisp")).unwrap();
        let is_accounted_for = !cold.0 || cold.1.iter().any(|name| name.starts_with("FALSE"));
        let checks = [
            ("an absurdity is accepted", is_accounted_for || !self.reaches_absurdity(5)),
            ("two jobs differ", check(Options { jobs: 2, ..Options::default() }) == cold),
            ("the cache differs", check(Options { jobs: 2, ..self.shelf.options() }) == cold),
            ("the warm cache differs", check(self.shelf.options()) == cold),
            ("proving everything differs", summary(&proved) == cold),
            ("recheck differs", !proved.ok || rechecked(&proved) == cold.1),
        ];
        (checks.iter().filter(|(_, holds)| !holds).map(|(fault, _)| *fault).collect(), cold.0)
    }
}

fn summary(report: &FileReport) -> (bool, BTreeSet<String>) {
    (report.ok, report.assumptions.iter().map(|it| it.name.clone()).collect())
}

pub fn rechecked(report: &FileReport) -> BTreeSet<String> {
    let world = report.world.as_ref().unwrap();
    let claims = certificate::claims(world, "");
    let bytes = certificate::write(&claims, &world.package(), &Context::default()).unwrap();
    let replayed = certificate::replay(&bytes, &Context::default()).unwrap();
    Statements::of(&replayed).unwrap().assumptions.into_iter().map(|(name, _)| name).collect()
}

#[test]
fn every_way_to_check_a_book_gives_the_same_verdict() {
    let seeds = std::env::var("CLOCKSTEP_SEEDS").map_or(30, |count| count.parse().unwrap());
    with_large_stack(|| {
        let whole = Options { prove_library: true, keep_proofs: true, ..Options::default() };
        let certifier = Checker::new(Options { allow_assumptions: true, ..whole });
        let (mut faults, mut counts) = (Vec::new(), [0; 2]);
        for seed in 0..seeds {
            let mut case = Case::new(seed);
            for edits in 0..4 {
                let (found, holds) = case.faults(&certifier);
                faults.extend(found.iter().map(|it| format!("seed {seed}, edit {edits}: {it}")));
                counts[usize::from(holds)] += 1;
                case.edit();
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
        assert!(counts.iter().all(|&count| count > seeds / 2), "failed, held: {counts:?}");
    });
}

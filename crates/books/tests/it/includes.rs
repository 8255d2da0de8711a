use crate::support::{Shelf, with_large_stack};
use clockstep_books::{Checker, Options, Status};

#[test]
fn a_book_exports_what_is_not_local() {
    let shelf = Shelf::new(&[
        ("lib/base.lisp", "(in-package \"ACL2\") (local (defun g () 1)) (defund f (x) (cons x x))
            (defthm f-car (equal (car (f x)) x) :hints ((\"Goal\" :in-theory (enable f)))) (program)"),
        ("left.lisp", "(include-book \"lib/base\") (defthm left (equal (car (f 1)) 1))"),
        ("top.lisp", "(include-book \"left\") (include-book \"lib/../lib/base\") (defun g () 2)
            (thm (equal (car (f y)) (if (equal (g) 2) y nil)))"),
    ]);
    assert!(shelf.accepts("top.lisp").events[1].redundant);
}

#[test]
fn a_book_must_stand_without_its_local_events() {
    let shelf = Shelf::new(&[("a.lisp", "(local (defun g (x) x)) (defun f (x) (g x))")]);
    shelf.refuses("a.lisp", "second pass");
}

#[test]
fn the_portcullis_is_the_books_own_or_the_folders() {
    let shelf = Shelf::new(&[
        ("package.lsp", "(defpkg \"P\" '(defun car))"),
        ("a.acl2", "(ld \"package.lsp\") (certify-book \"a\" ? t)"),
        ("a.lisp", "(in-package \"P\") (defun pop (x) (car x))"),
        ("cert.acl2", "(include-book \"a\")"),
        ("b.lisp", "(in-package \"P\") (defun top (x) (pop x))"),
    ]);
    shelf.accepts("b.lisp");
    let needs = Checker::new(Options::default()).dependencies(&shelf.path("b.lisp")).unwrap();
    let names: Vec<_> = needs.iter().map(|path| path.file_name().unwrap()).collect();
    assert_eq!(names, ["cert.acl2", "a.lisp"]);
    shelf.write("package.lsp", "(defpkg \"P\" '(defun))");
    shelf.refuses("b.lisp", "named CAR");
}

#[test]
fn missing_and_circular_includes_are_named() {
    let shelf = Shelf::new(&[
        ("a.lisp", "(include-book \"b\")"),
        ("b.lisp", "(include-book \"a\")"),
        ("c.lisp", "(include-book \"nothing\")"),
        ("d.lisp", "(ld \"d.lisp\")"),
    ]);
    shelf.refuses("a.lisp", "circular include");
    shelf.refuses("c.lisp", "there is no book");
    shelf.refuses("d.lisp", "loads itself");
    let checker = Checker::new(Options { jobs: 2, ..Options::default() });
    let mut verdicts = Vec::new();
    checker.check_files(&[shelf.path("a.lisp"), shelf.path("b.lisp")], |_, it| {
        verdicts.push(it.unwrap().ok)
    });
    assert_eq!(verdicts, [false, false]);
}

#[test]
fn a_failure_below_is_reported_at_its_source() {
    let shelf = Shelf::new(&[
        ("a.lisp", "(defstub p (x) t)\n(defthm wrong (p x))"),
        ("b.lisp", "(include-book \"a\")"),
        ("c.lisp", "(include-book \"b\") (thm (p 1))"),
    ]);
    let error = shelf.refuses("c.lisp", "a.lisp:2:1");
    assert!(error.is_inherited);
    let report = shelf.check_with("c.lisp", Options { keep_going: true, ..shelf.options() });
    assert_eq!(
        report.events.iter().map(|it| it.status).collect::<Vec<_>>(),
        [Status::Failed, Status::Ok]
    );
    assert!(!report.ok && !shelf.check("c.lisp").ok);
}

#[test]
fn assumptions_reach_every_book_above() {
    let shelf = Shelf::new(&[
        (
            "a.lisp",
            "(defstub p (x) t) (local (skip-proofs (defthm lemma (p x)))) (defthm p-one (p 1))",
        ),
        ("b.lisp", "(local (include-book \"a\"))"),
    ]);
    let allowing = || Options { allow_assumptions: true, ..shelf.options() };
    assert!(shelf.check_with("b.lisp", allowing()).ok);
    let report = shelf.check("b.lisp");
    assert_eq!(
        (report.ok, report.cached, report.assumptions[0].name.as_str()),
        (false, false, "LEMMA")
    );
}

#[test]
fn a_local_package_cannot_be_defined_otherwise() {
    let shelf = Shelf::new(&[
        ("p.lisp", "(defpkg \"P\" nil)"),
        ("a.lisp", "(local (include-book \"p\"))"),
        ("b.lisp", "(include-book \"a\") (defpkg \"P\" '(car))"),
    ]);
    for _from_the_cache_too in 0..2 {
        shelf.refuses("b.lisp", "already defined, with other imports");
    }
}

#[test]
fn proving_everything_leaves_no_import() {
    let shelf = Shelf::new(&[
        (
            "a.lisp",
            "(encapsulate (((f *) => *)) (local (defun f (x) (len x))) (defthm f-natural (natp (f x))))",
        ),
        ("b.lisp", "(include-book \"a\") (defthm top (natp (f (append x y))) :rule-classes nil)"),
    ]);
    shelf.accepts("b.lisp");
    let has_imports = |options| {
        let world = with_large_stack(|| shelf.check_with("b.lisp", options).world.unwrap());
        let name = world.read("top").unwrap()[0].as_symbol().unwrap();
        world.theorem(name).unwrap().basis().has_imports()
    };
    assert!(has_imports(Options { force: true, ..shelf.options() }));
    assert!(!has_imports(Options { prove_library: true, ..shelf.options() }));
}

#[test]
fn a_missing_package_is_found_in_acl2s_certificate() {
    let object =
        |table: &[u8]| [b"\n#Z\xAC\x12\x0B\xC9\x09\0\0\0\0", table, b"\0\xAC\x12\x0B\xC9"].concat();
    let certificate = [
        object(b"\0\x01\x0EKEYWORD\x01\x2ABEGIN-PORTCULLIS-CMDS\0"),
        // The string "P", the symbol DEFPKG, and the three conses of (defpkg "P" nil).
        object(b"\x01\x02P\x01\x08ACL2\x01\x0CDEFPKG\x03\0\0\x04\x04\x06\x05"),
        object(b"\0\x01\x0EKEYWORD\x01\x26END-PORTCULLIS-CMDS\0"),
    ]
    .concat();
    let shelf = Shelf::new(&[("a.lisp", "(in-package \"P\")"), ("a.acl2", "(ld \"gone.lsp\")")]);
    std::fs::write(shelf.path("a.cert"), &certificate[..certificate.len() - 1]).unwrap();
    shelf.refuses("a.lisp", "gone.lsp");
    std::fs::write(shelf.path("a.cert"), certificate).unwrap();
    shelf.accepts("a.lisp");
}

#[test]
fn a_book_may_repeat_what_it_includes_locally() {
    let shared = "(defun count-down (x) (if (consp x) (count-down (f x)) 0)) (defthm ends (equal (count-down x) 0)";
    let start = "(defund f (x) (cdr x))";
    let lemmas = format!("{start} (local (in-theory (enable f))) {shared})");
    let export = format!(
        "(local (include-book \"lemmas\")) {start} {shared} :hints ((\"Goal\" :do-not-induct t)))"
    );
    let shelf = Shelf::new(&[
        ("lemmas.lisp", &lemmas),
        ("export.lisp", &export),
        ("top.lisp", "(include-book \"export\")"),
    ]);
    shelf.accepts("top.lisp");
    for name in ["export.lisp", "top.lisp"] {
        assert!(shelf.check_with(name, Options { force: true, ..shelf.options() }).ok);
    }
}

//! Certificates: what `recheck` says of a good one, and that no altered one proves a falsehood.

use crate::support::*;
use clockstep_books::certificate::{self, Context, Error, Statements};
use clockstep_books::{Checker, Options, Session};
use clockstep_kernel::proof::FactRule;
use clockstep_kernel::{Definition, Func, Package, Packages, Symbol, Term, Theorem, define};
use clockstep_prover::{Effort, counterexample, definition_theorem};
use clockstep_syntax::{acl2, acl2_package};

/// Written by `clockstep check --certificate format-1.cert certified.lisp`. It must replay for as
/// long as the format is 1.
const FIXTURE: &[u8] = include_bytes!("format-1.cert");
const BOOK: &str = include_str!("certified.lisp");

#[test]
fn recheck_prints_the_theorems_and_what_they_rest_on() {
    let sandbox = Sandbox::with("book.lisp", BOOK);
    sandbox.write("m1.lisp", project_file("examples/factorial.lisp"));
    sandbox.write("axiom.lisp", "(defstub p (x) t) (defaxiom p-holds (p x)) (defthm p-of-1 (p 1))");
    let check = ["check", "--allow-assumptions", "--certificate", "all.cert", "book.lisp"];
    sandbox.run(&[&check[..], &["axiom.lisp", "m1.lisp"]].concat()).exits(0);

    let recheck = |options: &[&str]| sandbox.run(&[&["recheck", "all.cert"], options].concat());
    recheck(&[])
        .exits(1)
        .says("theorem FACTORIAL-CORRECT (IMPLIES (NATP N) (EQUAL (M1 (MAKE-STATE 0")
        .says("define FACT (EQUAL (FACT N) (IF (ZP N) 1 (* N (FACT (+ -1 N)))))")
        .says("assumption ACL2::P-HOLDS (ACL2::P ACL2::X)")
        .lacks("theorem ACL2::P-HOLDS")
        .says("1 assumption")
        .lacks("define EXECUTE-IMUL");
    recheck(&["--allow-assumptions", "--definitions"]).exits(0).says("define EXECUTE-IMUL");
}

#[test]
fn the_stored_format_still_replays() {
    Sandbox::with("old.cert", FIXTURE)
        .run(&["recheck", "old.cert"])
        .exits(0)
        .says("define APP (EQUAL (APP X Y)")
        .says("theorem APP-ASSOCIATES (EQUAL (APP (APP X Y) Z) (APP X (APP Y Z)))")
        .says("no assumptions");
}

#[test]
fn what_is_no_certificate_is_refused_for_its_reason() {
    let changed = |at: usize| [&FIXTURE[..at], &[FIXTURE[at] ^ 2], &FIXTURE[at + 1..]].concat();
    for (bytes, reason) in [
        (vec![], "not a certificate"),
        (BOOK.into(), "not a certificate"),
        (changed(22), "has format 3"),
        (changed(500), "damaged"),
        (FIXTURE[..FIXTURE.len() / 2].to_vec(), "damaged"),
    ] {
        Sandbox::with("bad.cert", bytes).run(&["recheck", "bad.cert"]).exits(1).says(reason);
    }
}

/// With a checksum that fits, so that only the kernel stands in the way.
fn resealed(mut body: Vec<u8>) -> Vec<u8> {
    body.extend(blake3::hash(&body).as_bytes());
    body
}

#[test]
fn an_altered_certificate_is_refused_unless_its_theorems_are_still_true() {
    let (body, context) = (&FIXTURE[..FIXTURE.len() - 32], Context::default());
    let (mut random, mut by_the_kernel) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..600 {
        let (mut altered, at) = (body.to_vec(), random.usize(23..body.len()));
        match random.u8(..8) {
            0 => drop(altered.remove(at)),
            1 => altered.insert(at, random.u8(..)),
            2 => altered[at] = random.u8(..),
            3..6 => altered[at] = altered[at].wrapping_sub(1),
            _ => altered[at] ^= 1 << random.u8(..7),
        }
        match certificate::replay(&resealed(altered), &context) {
            Err(error) => {
                by_the_kernel += usize::from(error.to_string().starts_with("the kernel refuses"))
            }
            Ok(replayed) => {
                drop(Statements::of(&replayed));
                for (name, theorem) in &replayed.claims {
                    let Ok(formula) = theorem.formula() else { continue };
                    let refutation =
                        counterexample(formula, &[], &Packages::default(), Effort::Quick);
                    assert_eq!(refutation, None, "{name:?} after a change at {at}");
                }
            }
        }
    }
    assert!(by_the_kernel > 100, "{by_the_kernel}");
}

#[test]
fn a_proof_does_not_carry_over_to_another_constant() {
    let body = &FIXTURE[..FIXTURE.len() - 32];
    // The record of the integer 1000000, which the book has only as the bound of `HALF-IS-SMALL`.
    let place = body.windows(4).position(|record| record == [4, 0x80, 0x89, 0x7A]).unwrap();
    let larger = [&body[..place + 3], &[0x7B], &body[place + 4..]].concat();
    let refusal = certificate::replay(&resealed(larger), &Context::default()).err();
    assert!(matches!(refusal, Some(Error::Refused(_))), "{refusal:?}");
}

#[test]
fn functions_that_share_a_name_are_told_apart() {
    let constant = |name: &str, value: i64| {
        let (func, body) = (Func::declare(acl2(name), 0), Term::integer(value));
        define(vec![func], vec![Definition { formals: vec![], body }], vec![], vec![]).unwrap();
        (acl2("CLAIM"), definition_theorem(func).unwrap())
    };
    let claims = [constant("C", 1), constant("C", 2), constant("EQUAL", 3), constant("AND", 4)];
    let bytes = certificate::write(&claims, &acl2_package(), &Context::default()).unwrap();
    Sandbox::with("twins.cert", bytes)
        .run(&["recheck", "twins.cert"])
        .exits(0)
        .says("(EQUAL (C) 1)")
        .says("(EQUAL (|C#2|) 2)")
        .says("(EQUAL (|EQUAL#2|) 3)")
        .says("(EQUAL (|AND#2|) 4)");
}

#[test]
fn no_other_symbol_is_shown_as_nil() {
    let recheck = |symbol: Symbol, package: Package| {
        let checker = clockstep_kernel::Checker { keeps_proofs: true, ..Default::default() };
        let proof = FactRule::Shape(Term::quote(symbol.into()), None, None).into();
        let claims = [(acl2("SLY"), checker.check(vec![], &[], &proof).unwrap())];
        let bytes = certificate::write(&claims, &package, &Context::default()).unwrap();
        Sandbox::with("sly.cert", bytes).run(&["recheck", "sly.cert"])
    };
    recheck(Symbol::acl2("NIL"), acl2_package()).exits(1).says("that its package imports");
    let other = Symbol::new("P", "NIL");
    for (name, imports) in [("ACL2", vec![other]), ("Q", vec![other]), ("P", vec![])] {
        let package = Package::new(name, imports).unwrap();
        recheck(other, package).exits(0).says("package \"ACL2\"").says("theorem SLY P::NIL");
    }
}

#[test]
fn a_claim_with_a_hypothesis_is_not_shown_as_a_theorem() {
    let checker = clockstep_kernel::Checker { keeps_proofs: true, ..Default::default() };
    let absurd = Term::nil().is(true);
    let theorem = checker.check(vec![absurd], &[], &FactRule::Assumed(absurd).into()).unwrap();
    let bytes = certificate::write(&[(acl2("NO"), theorem)], &acl2_package(), &Context::default());
    let sandbox = Sandbox::with("sly.cert", bytes.unwrap());
    sandbox.run(&["recheck", "sly.cert"]).exits(1).says("not proved outright");
}

#[test]
fn a_proof_can_rest_on_a_world_that_the_reader_builds_for_itself() {
    let session = |text: &str| -> Session {
        let options = Options { keep_proofs: true, ..Options::default() };
        let mut session = Checker::new(options).session().unwrap();
        assert!(session.run_text("world", text).iter().all(|event| event.error.is_none()));
        session
    };
    let claim = "(equal (len (app x y)) (+ (len x) (len y)))";
    let (mut writer, reader) = (session(APP), session(APP));
    let context = Context::of(writer.world());
    writer.run_text("proof", &format!("(defthm claim {claim})"));
    let claims: [(_, Theorem); 1] =
        [(acl2("CLAIM"), writer.world().theorem(acl2("CLAIM")).unwrap().clone())];
    let bytes = certificate::write(&claims, &acl2_package(), &context).unwrap();

    let world = reader.world();
    let replayed = certificate::replay(&bytes, &Context::of(world)).unwrap();
    let expected = world.translate(&world.read(claim).unwrap()[0]).unwrap();
    assert_eq!(replayed.claims[0].1.formula(), Ok(expected));
    let other = session("(defun app (x y) (cons x y))");
    assert!(certificate::replay(&bytes, &Context::of(other.world())).is_err());
    let alone = certificate::write(&claims, &acl2_package(), &Context::default());
    assert!(matches!(alone, Err(Error::NoProof(_))));
}

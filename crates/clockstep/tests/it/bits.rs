//! Facts about words, from the book to the certificate.

use crate::support::*;

fn case(name: &str) -> Sandbox {
    Sandbox::with("book.lisp", project_file(&format!("crates/clockstep/tests/bits/{name}.lisp")))
}

#[test]
fn the_true_twins_need_no_hint_and_their_certificates_recheck() {
    let sandbox = Sandbox::new();
    for name in ["mean", "overflow-test", "population"] {
        let book = project_file(&format!("crates/clockstep/tests/bits/{name}.ok.lisp"));
        sandbox.write(&format!("books/{name}.lisp"), book);
    }
    sandbox.run(&["check", "--certificate", "all.cert", "books"]).exits(0);
    sandbox
        .run(&["recheck", "all.cert"])
        .exits(0)
        .says("theorem MEAN-WITHOUT-CARRY")
        .says("theorem SIGNS-TELL-OVERFLOW")
        .says("theorem ONES-COUNTS")
        .says("no assumptions");
}

#[test]
fn the_false_twins_get_counterexamples_in_hexadecimal() {
    let refuted = |name: &str| {
        case(name).run(&["check", "book.lisp"]).exits(1).says("it is false").lacks("checkpoint")
    };
    refuted("mean.bad").says("in hexadecimal, X = #x");
    refuted("overflow-test.bad").says("Y = -1").says("Y = #xFF - 2^8");
    refuted("population.bad").says("X = 4294967295").says("in hexadecimal, X = #xFFFFFFFF");
}

/// The example holds, and with `good` changed to `bad` it is refuted.
fn example(name: &str, good: &str, bad: &str) {
    let book = project_file(&format!("examples/bits/{name}.lisp"));
    Sandbox::with("book.lisp", &book).run(&["check", "book.lisp"]).exits(0);
    assert!(book.contains(good));
    let twin = Sandbox::with("book.lisp", book.replacen(good, bad, 1));
    twin.run(&["check", "book.lisp"]).exits(1).says("counterexample");
}

#[test]
fn the_bit_tricks_hold() {
    example("tricks", "(+ (logxor x -1) 1)", "(+ (logxor x -2) 1)");
}

#[test]
fn tea_is_undone_by_its_inverse() {
    example("tea", "(- z (mix y sum k2 k3))", "(- z (mix y sum k3 k2))");
}

#[test]
fn the_programs_of_the_word_machine_hold() {
    example("machine", "(shr 1 (r 1) 24)", "(shr 1 (r 1) 25)");
}

#[test]
fn a_book_for_gl_holds() {
    example("population", "#x0F0F0F0F", "#x07070707");
}

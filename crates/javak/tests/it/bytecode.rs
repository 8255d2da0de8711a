//! The format, the verifier, and proofs written by hand.

use crate::support::*;
use clockstep_javak::Executable;
use std::path::Path;

#[test]
fn a_file_of_format_1_is_still_accepted() {
    let vmk = file("tests/fixtures/format-1.vmk").1;
    let contract = "int Counter.next(int x)\n  requires x < 2147483647;\n  ensures x#0 < result;\n  \
        proved for 32-bit int; termination proved";
    assert_eq!(accepted(check(&vmk)).contracts()[0].to_string(), contract);
    assert_says(&refused(check(&edited(&vmk, "vmk 1;", "vmk 2;"))), "this version reads format 1");
    assert_says(&refused(check(&edited(&vmk, "proofs \"\n", "proofs \"\nAAAA"))), "certificate");
    for length in (0..vmk.trim_end().len()).step_by(37) {
        assert!(check(&vmk[..length]).is_err(), "cut at {length}");
    }
}

#[test]
fn the_prover_completes_an_outline() {
    let outline = example("max.outline").1;
    assert_says(&refused(check(&outline)), "does not carry its proofs");
    shipped(&accepted(complete(&outline)));
    let error = refused(complete(&edited(&outline, "binop lt", "binop gt")));
    assert_says(&error, "`binop` at label 3 is not shown to establish the assertion at 4");
}

#[test]
fn the_prover_restores_the_proofs_of_compiled_files() {
    for (name, book) in
        [("Factorial.java", "book \"factorial.lisp\";"), ("Divisors.java", ""), ("Shapes.java", "")]
    {
        let vmk = accepted(prove(&example(name).1)).write().unwrap();
        let outline =
            edited(vmk.split_once("\nproofs").unwrap().0, "vmk 1;", &format!("vmk 1; {book}"));
        shipped(&accepted(complete(&outline)));
    }
}

#[test]
fn an_override_must_meet_the_contract_that_a_call_names() {
    let method = |class, value| {
        format!(
            "method int {class}.f() {{ ensures result == {value};
               1: {{$ == $#0}} pushc {value};
               2: {{$ == $#0 && s(0) == {value}}} pop result;
               3: {{$ == $#0 && result == {value}}} end_method; }}"
        )
    };
    let vmk = |value| {
        format!("vmk 1; class A; class B extends A; {} {}", method("A", 1), method("B", value))
    };
    shipped(&accepted(complete(&vmk(1))));
    assert_says(&refused(complete(&vmk(2))), "`B.f` may ensure less than `A.f`");
}

#[test]
fn the_verifier_refuses_ill_formed_code() {
    for (code, words) in [
        ("1: pop x; 2: end_method;", "the stack is empty"),
        ("1: pushc true; 2: pop x; 3: end_method;", "expected `int` on the stack, found `boolean`"),
        ("1: pushc 1; 2: pushc null; 3: binop iadd; 4: end_method;", "does not apply"),
        ("1: pushvar y; 2: end_method;", "`y` may have no value"),
        ("1: pushvar z; 2: end_method;", "`z` is not declared"),
        ("1: pushc 1; 2: goto 1; 3: end_method;", "depends on the path"),
        ("1: goto 7; 2: end_method;", "no label `7`"),
        ("1: nop;", "one `end_method`"),
        ("1: end_method; 2: end_method;", "one `end_method`"),
        ("1: pushvar this; 2: getfield B@n; 3: end_method;", "expected `B`"),
        ("1: pushvar this; 2: invokevirtual A:g; 3: end_method;", "no method `A:g`"),
        ("1: jsr 1;", "no instruction `jsr`"),
    ] {
        let vmk = format!(
            "vmk 1; class A; class B extends A; field int B@n; method void A.f(int x) {{ local int y; {code} }}"
        );
        assert_says(&Executable::read(Path::new("a.vmk"), &vmk).err().expect(code), words);
    }
}

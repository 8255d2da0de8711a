//! What a verdict assumes, and the warnings that come with it.

use crate::support::*;

fn warnings(java: &str) -> Vec<String> {
    accepted(prove(java)).contracts().into_iter().flat_map(|it| it.warnings).collect()
}

#[track_caller]
fn assert_warns(java: &str, expected: &[&str]) {
    let found = warnings(java);
    let agree = found.len() == expected.len()
        && expected.iter().all(|words| found.iter().any(|it| it.contains(words)));
    assert!(agree, "expected {expected:?}, found {found:#?} in {java}");
}

#[test]
fn the_examples_have_none() {
    for name in ["Divisors", "Factorial", "Pow", "Shapes", "Stack"] {
        assert_warns(&example(&format!("{name}.java")).1, &[]);
    }
}

#[test]
fn a_verdict_states_the_fields_that_it_takes_for_non_null() {
    let certified = accepted(prove(&case("NonNullField")));
    for verdict in [accepted(check(&shipped(&certified))), certified] {
        let contract = verdict.contracts().remove(0);
        let line = "assumes and keeps non-null in every object: NonNullField.next;";
        assert!(contract.to_string().contains(line), "{contract}");
        assert!(contract.warnings[0].contains("can make `NonNullField.next` non-null"));
    }
    let java = "class Part {} class Whole { Part part; void set(Part it) { part = it; } }
        class Maker { Whole make() { Whole it = new Whole(); it.part = new Part(); return it; } }";
    assert_warns(java, &[]);
    assert_warns(&edited(java, "make()", "make(Whole model)"), &["`Whole.part` non-null"]);
}

#[test]
fn a_specification_may_be_undefined() {
    assert_warns(
        &case("UndefinedSpec"),
        &["`cell.value` may access a field of null", "`n / d` may divide by zero"],
    );
    let java = r"class A { int n; /*@ nullable @*/ A next;
        //@ requires next != null && d > 0; requires next.n % d == 0;
        //@ requires a == null || a.n >= 0; requires a instanceof B ==> ((B) a).n > 0;
        //@ requires (\forall int i; 0 < i; 6 / i >= mod(0, i));
        //@ ensures next.n == \old(next.n);
        void f(/*@ nullable @*/ A a, int d) {
            //@ loop_invariant a != null ? a.n == a.n : true;
            while (a != null) a = a.next;
            A own = this;
            //@ assert own.n == own.n;
        } }
    class B extends A {}";
    assert_warns(java, &[]);
    for (from, to, words) in [
        ("d > 0", "d >= 0", &["`next.n % d` may divide by zero"][..]),
        ("a == null || a.n >= 0", "a.n >= 0 || a == null", &["`a.n` may access"]),
        ("a == null || a.n >= 0", "a == null | a.n >= 0", &["`a.n` may access"]),
        ("a instanceof B", "a != null", &["may be a bad cast"]),
        ("0 < i", "0 <= i", &["`6 / i` may divide", "`mod(0, i)` may violate"]),
        ("A own = this;", "A own = this; next = a; if (a == null) for (;;) {}", &[]),
        ("a != null ? a.n == a.n : true", "a.n == a.n", &["`a.n` may access"]),
        ("A own = this;", "A own = a;", &["`own.n` may access"]),
    ] {
        assert_warns(&edited(java, from, to), words);
    }
}

#[test]
fn a_specification_may_be_impossible() {
    let method = |contract: &str, body: &str| {
        format!("class A {{ //@ {contract}\n void f(int x, A a) {{ {body} }} }}")
    };
    for (contract, clause) in [
        ("requires false; ensures false;", "requires false"),
        ("requires x > 0; requires x < 0; requires x == 0;", "requires x < 0"),
        ("requires x > 2147483647;", "requires x > 2147483647"),
        ("requires a == null;", "requires a == null"),
        ("requires x > 0; also requires x != x;", "requires x != x"),
    ] {
        assert_warns(&method(contract, ""), &[&format!("`{clause}` cannot be met")]);
    }
    assert_warns(&method("requires x > 0; also requires x < 0;", ""), &[]);
    let endless = "while (true) {}";
    assert_warns(&method("requires x > 0; ensures x < 0;", endless), &["the method never returns"]);
    assert_warns(&method("requires x > 0; ensures x > 1;", endless), &[]);
}

#[test]
fn a_comment_may_look_like_an_annotation() {
    let java = "class A { // @ ensures false;\n /** @param x any; */ void f(int x) {} }";
    assert_warns(java, &["this comment is not read"]);
}

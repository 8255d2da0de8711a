//! What is not Java-K is refused by name, at its place.

use crate::support::*;
use clockstep_books::ErrorKind;

/// Each `§` marks where the error must point.
#[track_caller]
fn assert_refused(marked: &str, kind: ErrorKind, words: &str) {
    let error = refused(prove(&marked.replace('§', "")));
    assert_says(&error, words);
    assert_eq!(
        (error.kind, error.location.as_ref().map(|it| it.span.start)),
        (kind, marked.find('§')),
        "{error}"
    );
}

#[test]
fn other_java_is_refused_by_name() {
    let in_class = [
        ("§static int f() { return 1; }", "`static`"),
        ("§A() {}", "a constructor"),
        ("int x = §1;", "a field initializer"),
        ("§long x;", "the type `long`"),
        ("§int[] xs;", "an array"),
        ("§String s;", "the type `String`"),
        ("§class B {}", "a nested class"),
        ("void f() {} void §f(int x) {}", "overloading"),
        ("void f() §throws Error {}", "`throws`"),
        ("//@ §invariant true;\n", "JML's `invariant`"),
        ("//@ ensures §this.f() == 1;\n int f() { return 1; }", "a method call in a specification"),
        ("§//+ESC@ requires false;\n void f() {}", "a conditional JML annotation"),
        ("protected void §finalize() {}", "a finalizer"),
        ("//@ requires (§x & 1) == 0;\n void f(int x) {}", "the operator `&` on integers"),
        ("//@ requires (§x ^ 1) == 0;\n void f(int x) {}", "the operator `^` on integers"),
        ("//@ requires x < §1L;\n void f(int x) {}", "the type `long`"),
        ("int f() { return §hashCode(); }", "`Object.hashCode`"),
        ("// §\\u000a int x;\n", "a Unicode escape"),
    ];
    for (member, words) in in_class {
        assert_refused(&format!("class A {{ {member} }}"), ErrorKind::Unsupported, words);
    }
    let in_method = [
        ("while (true) §break;", "a break statement"),
        ("§do {} while (true);", "a `do` loop"),
        ("§switch (x) {}", "`switch`"),
        ("§throw null;", "a throw statement"),
        ("x = §x << 1;", "the operator `<<`"),
        ("x = §x & 1;", "the operator `&`"),
        ("x = §Math.abs(x);", "a static member of `Math`"),
        ("x = §1L;", "`long`"),
        ("§super.f(x);", "`super`"),
        ("§assert x > 0;", "Java's `assert`"),
        ("//@ §assume x > 0;\n", "JML's `assume`"),
    ];
    for (statement, words) in in_method {
        assert_refused(
            &format!("class A {{ void f(int x) {{ {statement} }} }}"),
            ErrorKind::Unsupported,
            words,
        );
    }
    assert_refused("§interface I {}", ErrorKind::Unsupported, "an interface declaration");
    assert_refused(
        "§import java.util.List; class A {}",
        ErrorKind::Unsupported,
        "an import declaration",
    );
}

#[test]
fn mistakes_are_reported_at_their_place() {
    for (java, words) in [
        ("§", "declares no class"),
        ("class A { int x§ }", "expected `;`"),
        ("class A extends B {} class §B extends A {}", "inherits from itself"),
        ("class A { int f() { return §y; } }", "no variable or field `y`"),
        ("class A { int f() { return §true; } }", "expected `int`, found `boolean`"),
        ("class A { int f() { return §2147483648; } }", "does not fit"),
        ("class A { int f() { int y; return §y; } }", "`y` may have no value"),
        ("class A { int §f(boolean b) { if (b) return 1; } }", "may end without a result"),
        ("class A { void f() { return; §f(); } }", "cannot be reached"),
        (
            "class A { //@ requires §\\result > 0;\n int f() { return 1; } }",
            "belongs in the `ensures`",
        ),
        ("class A { //@ ensures §fib(1) > 0;\n void f() {} }", "no specification function `fib`"),
        ("class A { //@ ensures true§\n void f() {} }", "expected `;`"),
        ("class A { void f() { //@ §loop_invariant true;\n f(); } }", "cannot stand here"),
        ("class A { int f() { return 1 + §/*@ assert false; @*/ 1; } }", "cannot stand here"),
        ("class A {} §/* open", "does not end"),
        ("class A { int §goto; }", "reserved word"),
        ("class A { int f() { return §0o7; } }", "not an integer literal"),
        ("class A { int f() { return -(§2147483648) - 1; } }", "does not fit"),
        ("class A { void f(int x) { x = 1 + §x = 2; } }", "needs parentheses"),
        ("class A { void f(boolean b) { if (b) §int x = 1; } }", "in a block"),
        ("class A { A a, §/*@ nullable @*/ b; }", "cannot stand here"),
        ("class A { /*@ nullable §non_null @*/ A a; }", "`nullable` too"),
        ("class A { //@ requires §++x > 0;\n void f(int x) {} }", "`++` assigns"),
        ("class A { //@ requires (§0 < x) < 2;\n void f(int x) {} }", "found `boolean`"),
        ("class A { //@ requires §b ==> b <== b;\n void f(boolean b) {} }", "need parentheses"),
        (
            "class A { //@ assignable §\\nothing; assignable \\everything;\n void f() {} }",
            "also lets",
        ),
        ("//@ §book \"absent.lisp\";\nclass A {}", "cannot read the book"),
    ] {
        assert_refused(java, ErrorKind::Malformed, words);
    }
}

#[test]
fn deep_nesting_is_refused() {
    let deep = format!("{}1{}", "(".repeat(20_000), ")".repeat(20_000));
    for java in [
        format!("class A {{ int f() {{ return {deep}; }} }}"),
        format!("class A {{ //@ requires {deep} > 0;\n void f() {{}} }}"),
    ] {
        assert_says(&refused(prove(&java)), "nested more than");
    }
}

#[test]
fn a_book_with_an_assumption_proves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let book = "(in-package \"ACL2\") (skip-proofs (defthm absurd nil :rule-classes nil))";
    std::fs::write(folder.path().join("lie.lisp"), book).unwrap();
    let source = clockstep_javak::Source::read(
        &PRODUCER,
        &folder.path().join("A.java"),
        "//@ book \"lie\";\nclass A {}",
    );
    assert!(source.is_err_and(|error| error.to_string().contains("ABSURD")));
}

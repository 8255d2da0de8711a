//! What a name means, in code and in specifications.

use crate::support::*;

#[test]
fn the_cases_are_refused() {
    for (name, words) in [
        ("BitAndInSpec", "the operator `&` on integers is not part of Java-K"),
        ("IntegerAsClause.bad", "expected `boolean`, found `\\bigint`"),
        ("PrivateEquals.bad", "`equals` is private to `Key`"),
        ("QuantifierThenKeyword.bad", "`pre` may start this quantifier's body, or the next clause"),
        ("SpecCallsBuiltin.bad", "a method call in a specification"),
    ] {
        assert_says(&refused(prove(&case(name))), words);
    }
}

#[test]
fn a_private_member_is_not_inherited() {
    let java = r"class A { private /*@ spec_public @*/ int n;
        private boolean equals(A other) { return true; }
        boolean same(A a, B b) { return a.equals(b); }
        //@ ensures \result == n;
        /*@ pure @*/ int get() { return n; } }
    class B extends A { //@ ensures \result == n;
        int mine() { return get(); } }";
    twins(
        java,
        &[
            ("a.equals(b)", "b.equals(a)", "so `B` does not inherit it"),
            ("return get()", "return n", "`n` is private to `A`"),
            ("/*@ spec_public @*/", "", "`n` is private to `A`"),
            ("int mine()", "private int get()", "as accessible as `A.get`"),
            ("int mine()", "int hashCode()", "cannot override `Object.hashCode`"),
        ],
    );
}

#[test]
fn a_field_or_a_class_obscures_java_lang_integer() {
    let java = r"class Box { int MAX_VALUE; }
    class A { //@ ensures Integer.MAX_VALUE > 0;
        void f() {} }";
    twins(
        java,
        &[
            ("class A {", "class A { Box Integer;", "is not proved"),
            ("class Box", "class Integer", "no variable or field `Integer`"),
        ],
    );
}

#[test]
fn a_method_comes_before_a_function_of_the_logic() {
    let java = r#"//@ book "factorial.lisp";
    class A { int other(int n) { return n; } }
    class B extends A { //@ ensures fact(3) == 6 && min(1, 2) == 1;
        void f() {} }"#;
    let words = "a method call in a specification";
    let edits =
        [("other", "fact", words), ("other", "min", words), ("fact(3)", "hashCode()", words)];
    twins(java, &edits);
}

#[test]
fn functions_of_the_logic_have_types() {
    let java = r#"//@ book "factorial.lisp";
    class A { //@ requires natp(n) && b; ensures \result == abs(n) && evenp(2) == b;
        int f(int n, boolean b) { return n; } }"#;
    twins(
        java,
        &[
            ("natp(n)", "fact(n)", "expected `boolean`"),
            ("natp(n)", "!max(n, 0)", "expected `boolean`"),
            ("natp(n)", "(b ? abs(n) : true)", "of different types"),
            ("natp(n)", "implies(b, n)", "expected `boolean`"),
            ("natp(n)", "cons(n, n)", "not known to be a `boolean`"),
            ("natp(n)", "(b ? cons(n, n) : true)", "not known to be a `boolean`"),
            ("natp(n)", "\\store", "not known to be a `boolean`"),
            ("natp(n)", "cons(n, n) < 1", "not a number"),
            ("evenp(2) == b", "cons(n, n) == b", "is not proved"),
            ("evenp(2) == b", "abs(n) == b", "of different types"),
            ("abs(n)", "zp(n) + n", "found `boolean`"),
            ("abs(n)", "abs(b)", "`abs` does not apply to (boolean)"),
            ("abs(n)", "max(n, this)", "`max` does not apply to (int, A)"),
        ],
    );
}

#[test]
fn a_variable_may_be_spelt_like_a_keyword() {
    let java = r"class A { int pre; boolean pure;
        //@ requires (\forall int i; 0 <= i && i < 3; pre - 1 > 0);
        //@ requires \forall int i; i == 0; pre > 0;
        //@ requires \forall int i; i == 0; pure;
        //@ requires \exists int i; i == 0; ensures (\result > 0);
        int f() { return 1; } }";
    let words = "may start this quantifier's body";
    let contracts = twins(
        java,
        &[
            ("return 1", "return 0", "ensures"),
            ("pre > 0", "pre + 0 > 0", words),
            ("int i; i == 0; pre > 0", "int post; post == 0; post - 1 < 0", words),
        ],
    );
    assert_eq!(contracts[0].to_string().matches("requires").count(), 4);
}

#[test]
fn a_class_may_be_spelt_like_a_modifier() {
    let java = "class nullable { /*@ nullable @*/ nullable next;
        nullable f(nullable set, /*@ nullable @*/ nullable other) { return set; } }";
    twins(java, &[("return set", "return other", "the result may be null")]);
}

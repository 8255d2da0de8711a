//! Verdicts on annotated programs. Each proof has a false twin.

use crate::support::*;

#[test]
fn the_cases_get_their_verdicts_at_the_line_and_clause() {
    for (name, line, words) in [
        ("aliasing", 6, "`ensures \\result == 1` is not proved on return"),
        (
            "loop",
            7,
            "`loop_invariant 0 <= i && i <= n && sum == 2 * i` is not proved after an iteration",
        ),
        ("overflow", 5, "`x + 1` may overflow"),
        ("override", 3, "`ensures \\result >= 0` is not proved on return"),
    ] {
        shipped(&accepted(prove(&case(&format!("{name}.ok")))));
        let error = refused(prove(&case(&format!("{name}.bad"))));
        assert_says(&error, words);
        assert_eq!(error.location.as_ref().unwrap().line(), line, "{error}");
    }
}

#[test]
fn pow_and_factorial_hold_only_of_unbounded_integers() {
    let bounded = ("/*@ code_bigint_math @*/", "", "may overflow");
    let pow = twins(
        &example("Pow.java").1,
        &[
            bounded,
            ("result * x", "result + x", "ensures"),
            ("decreases n", "decreases x", "may not lower"),
        ],
    );
    let factorial = twins(
        &example("Factorial.java").1,
        &[bounded, ("requires x >= 0", "requires true", "on entry to the loop")],
    );
    for contract in [&pow[0], &factorial[0]] {
        assert!(contract.terminates && contract.is_unbounded);
        assert!(
            contract
                .to_string()
                .ends_with("unbounded integers (code_bigint_math); termination proved")
        );
    }
}

#[test]
fn a_linked_structure() {
    let contracts = twins(
        &example("Stack.java").1,
        &[
            ("requires top != null", "requires true", "`top.value` may access a field of null"),
            (
                "node.next = top;",
                "node.next = top; if (top != null) top.value = 0;",
                "`assignable top` is not proved",
            ),
            ("\\result == a", "\\result == b", "ensures"),
            (
                "        push(a);\n",
                "",
                "in this call of `Stack.pop`, `requires top != null` is not proved",
            ),
            ("pure nullable", "pure", "the result may be null"),
        ],
    );
    assert_eq!(
        contracts.iter().map(|it| it.terminates).collect::<Vec<_>>(),
        [true, true, true, false]
    );
    assert!(contracts.iter().all(|it| !it.is_unbounded));
}

#[test]
fn casts_and_dispatch() {
    twins(
        &example("Shapes.java").1,
        &[
            ("return 3;", "return 5;", "`ensures 0 <= \\result && \\result <= 4` is not proved"),
            ("new Rectangle()", "new Triangle()", "may be a bad cast"),
            ("rectangle.corners()", "shape.corners()", "`ensures \\result == 4` is not proved"),
            ("return 4;", "width = 1; return 4;", "`pure` is not proved"),
            ("(Shape first", "(/*@ nullable @*/ Shape first", "the receiver may be null"),
        ],
    );
}

#[test]
fn quantifiers_and_division() {
    twins(
        &example("Divisors.java").1,
        &[
            ("int i = 2", "int i = 3", "on entry to the loop"),
            ("d < n;", "d <= n;", "ensures"),
            (
                "return low + (high - low) / 2",
                "return (low + high) / 2",
                "`low + high` may overflow",
            ),
            ("decreases n - i", "decreases i", "`decreases i` is not shown to fall"),
        ],
    );
}

#[test]
fn division_truncates_and_has_its_two_faults() {
    let java = r"class A {
        //@ requires b != 0 && (a != Integer.MIN_VALUE || b != -1);
        //@ ensures \result * b + a % b == a;
        int divide(int a, int b) { return a / b; }
        //@ ensures \result == -3;
        int truncate() { return -7 / 2; }
        //@ ensures -2 < \result < 2;
        int parity(int a) { return a % 2; }
        boolean guarded(int a, int b) { return b > 0 && a / b > 1; }
    }";
    twins(
        java,
        &[
            ("b != 0 && ", "", "may divide by zero"),
            ("a != Integer.MIN_VALUE || b != -1", "true", "`a / b` may overflow"),
            ("== -3", "== -4", "ensures"),
            ("-2 < \\result", "-1 < \\result", "ensures"),
            ("b > 0 &&", "b > 0 &", "may divide by zero"),
        ],
    );
}

#[test]
fn fields_are_not_null_by_default() {
    let java = r"class Part { int size; }
    class Whole {
        Part part;
        int size() { return part.size; }
        void replace(Part other) { part = other; }
        Whole make() { Whole it = new Whole(); it.part = part; return it; }
    }";
    let words = "the field `part` is not `nullable`, but may be null";
    twins(
        java,
        &[
            ("part = other", "part = null", words),
            ("it.part = part;", "", words),
            ("Part part", "/*@ nullable @*/ Part part", "field of null"),
        ],
    );
}

#[test]
fn loops_keep_what_they_do_not_assign() {
    let java = r"class Counter {
        int count, other;
        //@ requires count < 1000;
        //@ assignable count;
        //@ ensures count == \old(count) + 1;
        void tick() { count++; }

        //@ requires count == 0 && 0 <= n && n <= 10 && peer != this;
        //@ assignable count;
        //@ ensures count == 3 * n && peer.count == \old(peer.count);
        void run(int n, Counter peer) {
            //@ loop_invariant 0 <= i && i <= n && count == 3 * i;
            //@ decreases n - i;
            for (int i = 0; i < n; i++) {
                //@ loop_invariant 0 <= j && j <= 3 && count == 3 * i + j;
                //@ decreases 3 - j;
                for (int j = 0; j < 3; j += 1) tick();
                //@ assert count > 0;
            }
        }
    }";
    let edits = [
        ("&& peer != this", "", "ensures"),
        ("count > 0", "count > 3", "`assert count > 3`"),
        ("tick();", "{ tick(); other = 1; }", "assignable"),
    ];
    assert!(twins(java, &edits)[1].terminates);
}

#[test]
fn existentials_and_quantifiers_over_objects() {
    let java = r"class Cell {
        int value;
        //@ requires 0 <= n && n < 1000;
        //@ ensures (\exists int k; \result == 2 * k);
        int twice(int n) { return 2 * n; }

        //@ requires (\forall Cell c; c.value >= 0) && n >= 0;
        //@ ensures (\forall Cell c; c.value >= 0) && \result >= 0;
        int swap(Cell other, int n) { int old = other.value; other.value = n; return old; }
    }";
    twins(
        java,
        &[("return 2 * n", "return 2 * n + 1", "ensures"), ("= n;", "= n - 1;", "ensures")],
    );
}

#[test]
fn an_override_may_widen_its_contract_but_not_narrow_it() {
    let java = r"class A {
        //@ requires n > 0;
        //@ ensures \result > 0;
        int f(int n) { return n; }
    }
    class B extends A {
        //@ also requires m == 0; ensures \result == 0;
        int f(int m) { return m; }
        //@ ensures \result == 0;
        int g() { return f(0); }
    }";
    twins(
        java,
        &[
            ("return m;", "return m > 5 ? 0 : m;", "`ensures \\result > 0`"),
            ("return f(0)", "return new A().f(0)", "`requires n > 0`"),
        ],
    );
}

#[test]
fn termination_is_claimed_only_where_it_is_proved() {
    let java = r"class A {
        //@ requires n >= 0; decreases n;
        boolean even(int n) { return n == 0 || odd(n - 1); }
        //@ requires n >= 0; decreases n;
        boolean odd(int n) { return n != 0 && even(n - 1); }
        //@ ensures false;
        int spin() { while (true) {} }
        int caller() { return spin(); }
        int again() { return again(); }
        void base() {}
    }
    class B extends A { void base() { for (;;) {} } }";
    let contracts = twins(java, &[("odd(n - 1)", "odd(n)", "may not lower")]);
    let total: Vec<&str> =
        contracts.iter().filter(|it| it.terminates).map(|it| &*it.name).collect();
    assert_eq!(total, ["A.even", "A.odd"]);
}

#[test]
fn summaries_bound_fields_too() {
    let ifs: String = (0..5).map(|it| format!("if (x > {it}) n++;\n")).collect();
    let java = format!(
        "class A {{ int n, m; //@ requires n == 0; assignable n; ensures n <= 5;\n void f(int x) {{ {ifs} }} }}"
    );
    twins(&java, &[("if (x > 3) n++", "if (x > 3) m = 1", "`assignable n`")]);
}

#[test]
fn a_small_range_is_tried_value_by_value() {
    let java = r#"//@ book "factorial.lisp";
    class A {
        //@ requires 0 <= n && n <= 12; ensures \result == fact(n); decreases n;
        int f(int n) { return n == 0 ? 1 : n * f(n - 1); }
    }"#;
    assert!(!twins(java, &[("n <= 12", "n <= 13", "may overflow")])[0].is_unbounded);
}

#[test]
fn an_allocation_makes_no_object_of_another_class() {
    let java = r"class A { //@ ensures (\exists A it; \fresh(it) && it == \result);
        /*@ nullable @*/ A make() { return new A(); } }
    class B { //@ ensures (\forall A it; !\fresh(it));
        void make() { new B(); } }";
    twins(
        java,
        &[
            ("return new A()", "new B(); return null", "ensures"),
            ("{ new B(); }", "{ new A(); }", "ensures"),
        ],
    );
}

#[test]
fn the_file_grows_linearly_with_successive_ifs() {
    let java = |count: usize, limit: usize| {
        let ifs: String = (0..count).map(|it| format!("if (x > {it}) r = r + 1;\n")).collect();
        format!(
            "class A {{ //@ ensures 0 <= \\result && \\result <= {limit};\n int f(int x) {{ int r = 0; {ifs} return r; }} }}"
        )
    };
    let [small, large] =
        [10, 100].map(|count| shipped(&accepted(prove(&java(count, count)))).len());
    assert!(large < 12 * small, "{small} bytes, then {large}");
    assert_says(&refused(prove(&java(6, 5))), "ensures");
}

#[test]
fn java_is_read_as_javac_reads_it() {
    twins(&case("NegatedIncrement.ok"), &[("return -x++", "return -++x", "ensures")]);
    twins(
        &case("ParenthesizedMinus.ok"),
        &[
            ("return (x) - 2", "return (x) + 2", "ensures"),
            ("2 * x; }", "2147483647 - 200 * x; }", "`(x) - 2147483647 - 200 * x` may overflow"),
        ],
    );
    let java = "class A { int n;
        //@ requires 0 < x && x < 100; ensures \\result == 4 * x + 18 && n == (\\bigint) -1 + 0_10;
        int f(int x) { ((n)) = 0_7; (x) += 1__0 - 0B1_0; return 3 * (x) + (this.n) - 0X0_1 + - -x-- - 20; }
    } /* \0 */ \u{1a}";
    twins(java, &[("0_7;", "0_6;", "ensures"), ("0_7;", "0_8;", "not")]);
}

#[test]
fn a_variable_has_a_value_where_java_says_so() {
    let java = r"class A { int n;
        //@ ensures \result >= 0;
        int f(/*@ nullable @*/ A a) { int v; if (a != null && (v = a.n) > 0) return v; return 0; }
        int g(boolean b) { int w; if (!(b || (w = 1) > 0)) return w; if (true) w = 2; return w; }
    }";
    let edits = [
        ("a != null &&", "a == null ||", "`v` may have no value"),
        ("return 0;", "return v;", "`v` may have no value"),
        ("if (true)", "while (b)", "`w` may have no value"),
        ("w = 2", "w += 2", "`w` may have no value"),
    ];
    twins(java, &edits);
}

#[test]
fn an_override_of_a_pure_method_is_pure() {
    assert_says(&refused(prove(&case("PureNotInherited.bad"))), "`pure` is not proved");
    let java = r"class A { int n; //@ requires x > 0;
        /*@ pure @*/ void f(int x) {} }
    class B extends A {}
    class C extends B { void f(int x) {} }
    class D extends C { //@ also requires x <= 0; assignable n;
        void f(int x) { if (x <= 0) return; } }";
    twins(
        java,
        &[("return;", "n++;", "may overflow"), ("return;", "n = 1;", "`pure` is not proved")],
    );
}

#[test]
fn a_goal_is_not_split_on_preconditions_that_it_does_not_need() {
    let empty = case("EmptyMethod.ok");
    shipped(&accepted(prove(&empty)));
    let ensures = "//@ ensures a4 ==> \\result; pure\n boolean get() { return b4; }";
    twins(&edited(&empty, "void nothing() { }", ensures), &[]);
    let each =
        |text: &str| (0..16).map(|it| text.replace('#', &it.to_string())).collect::<String>();
    let java = format!(
        "class A {{ {} //@ {} ensures \\result > 0;\n int f() {{ return n0 + 10; }} }}",
        each("int n#; boolean p#, q#;"),
        each("requires abs(n#) < 10; requires p# || q#;")
    );
    twins(&java, &[]);
}

#[test]
fn an_unbounded_quantifier_over_int_is_no_claim_about_a_jvm() {
    let java = r"/*@ code_bigint_math @*/ class A {
        //@ requires (\forall int i; i <= 2147483647); ensures true;
        void f() {} }";
    assert!(twins(java, &[])[0].is_unbounded);
}

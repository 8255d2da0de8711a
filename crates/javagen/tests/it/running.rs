//! What the generated code does on a JVM.

use crate::subjects::{CLASSES, EMBEDDINGS, example, read, table_of_values, world_of};
use clockstep_testing::needs;

/// Checks a run of both embeddings of a book.
fn both(name: &str, words: &[&str], check: impl Fn(&str)) {
    for (prefix, _) in EMBEDDINGS {
        let class = format!("{prefix}{name}");
        check(&CLASSES.output(&[&[class.as_str()], words].concat()));
    }
}

fn samples_agree(name: &str, count: usize) {
    both(&format!("{name}Test"), &[], |output| {
        assert_eq!(output, format!("{count} of {count} calls agree"))
    });
}

#[test]
fn every_value_is_printed_as_acl2_prints_it() {
    needs!("javac", "java");
    let table = table_of_values();
    both("Values", &["all-values"], |output| {
        let mut rest = &output[1..];
        for (form, value) in table.iter().flat_map(|line| [line, line]) {
            let next =
                rest.strip_prefix(value.as_str()).and_then(|rest| rest.strip_prefix([' ', ')']));
            rest = next.unwrap_or_else(|| panic!("{form} is {value}, not the start of {rest:.80}"));
        }
        assert_eq!(rest, "");
    });
}

#[test]
fn random_programs_agree_with_the_evaluator() {
    needs!("javac", "java");
    samples_agree("Random", 80 + 40 * 12);
}

#[test]
fn the_examples_agree_with_the_evaluator() {
    needs!("javac", "java");
    samples_agree("Numbers", 3);
    samples_agree("Calculator", 4);
    samples_agree("M1", 2);
    both("Calculator", &["parse", "\"1+2*3\""], |tree| assert_eq!(tree, "(+ 1 (* 2 3))"));
    both("M1", &["factorial", "20"], |value| assert_eq!(value, "2432902008176640000"));
}

#[test]
fn awkward_names_and_large_definitions_stay_what_they_are() {
    needs!("javac", "java");
    samples_agree("Awkward", 29);
}

#[test]
fn unverified_code_follows_the_logic() {
    needs!("javac", "java");
    let expected = "(#\\\u{1} 1/4 1393796574908163946345982392040522594123776 -10)";
    both("Awkward", &["misuse"], |values| assert_eq!(values, expected));
    both("Awkward", &["unverified", "3"], |value| assert_eq!(value, "9/49"));
    both("Awkward", &["unchecked", "1/3"], |value| assert_eq!(value, "1/9"));
}

#[test]
fn deep_recursion_needs_no_flags() {
    needs!("javac", "java");
    let world = world_of(&example("numbers.lisp"));
    let expected =
        world.show(&world.evaluate(&world.read("(fact 50000)").unwrap()[0], true).unwrap());
    both("Numbers", &["fact", "50000"], |value| assert!(value == expected));
    both("Awkward", &["count-to", "1000000", "nil"], |list| {
        assert!(list.starts_with("(1 2 3 ") && list.ends_with(" 999999 1000000)"));
    });
}

#[test]
fn main_tells_a_bad_call_from_a_failed_one() {
    needs!("javac", "java");
    let failure = |words: &[&str]| {
        let (status, _, errors) = CLASSES.java(&[&["ShallowNumbers"], words].concat());
        format!("{status} {}", errors.trim_end())
    };
    assert_eq!(failure(&["fib", "-1"]), "1 error: the call (FIB -1) violates the guard (natp n)");
    assert_eq!(
        failure(&["fub"]),
        "2 error: there is no function fub. The functions: FACT FAST-FIB FIB"
    );
    assert_eq!(
        failure(&["fib", "(1"]),
        "2 error: cannot read a value at offset 2: the text ends too soon"
    );
}

#[test]
fn a_test_class_notices_wrong_code() {
    needs!("javac", "java");
    let (status, output, _) = CLASSES.java(&["com.example.proved.TwinTest"]);
    assert_eq!(status, 1);
    assert!(output.starts_with("FAILED (FACT 2)\n  expected: 3\n  actual:   2\n"), "{output}");
}

#[test]
fn the_manual_shows_what_the_demo_prints() {
    needs!("javac", "java");
    let (manual, output) = (read("../../docs/java-generator.md"), CLASSES.output(&["Demo"]));
    assert!(output.starts_with("354224848179261915075\n") && manual.contains(&output), "{output}");
    assert!(manual.contains(&read("tests/cases/Demo.java")));
}

#[test]
fn the_public_api_serves_an_application() {
    needs!("javac", "java");
    let expected = "\
IllegalStateException: call initialize() first
true
IllegalStateException: initialize() was called already
Acl2EvaluationException: FIB takes 1 argument, not 0
Acl2EvaluationException: the function MISSING is not defined
COMMON-LISP
IllegalArgumentException: there is no package NOWHERE
IllegalArgumentException: character codes end at 255: 256
-3
Acl2Integer
IllegalArgumentException: cannot read a value at offset 9: exactly one value must follow a dot
IllegalArgumentException: the package ACL2 has other imports
(1 1)
Acl2EvaluationException: in BROKEN, the variable Y is unbound
Acl2EvaluationException: CAR takes 1 argument, not 0
24 b NIL T
Acl2EvaluationException: the call (ROTATE-BITS 4294967296 0 T) violates the guard \
(and (unsigned-byte-p 32 x) (unsigned-byte-p 8 count) (booleanp flip))
255
Acl2EvaluationException: a call of NEXT-LETTER on the char 256 violates the guard (characterp c): \
character codes end at 255
Acl2EvaluationException: a call of CODE on the char 257 violates the guard (characterp c): \
character codes end at 255
0
true
true
false";
    assert_eq!(CLASSES.output(&["Client"]), expected);
}

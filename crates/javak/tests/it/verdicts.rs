//! Verdicts on random programs against a JVM: what it does is proved, and the opposite is not.

use crate::generator::pure_expression;
use crate::jvm;
use crate::support::*;
use clockstep_testing::needs;
use fastrand::Rng;

#[test]
fn a_specification_has_the_value_that_a_jvm_gives_its_expression() {
    needs!("javac", "java");
    let expressions: Vec<String> = (0..jvm::count(60)).map(pure_expression).collect();
    let shown: String = expressions.iter().map(|it| jvm::show(it)).collect();
    let values = jvm::run(&format!("int a = 3, b = -5; boolean c = true; {shown}"), "", None);
    let throws = |value: &String| value.ends_with("Exception");
    let class = |operator: &str| {
        let method = |(index, (expression, value)): (usize, (&String, &String))| {
            let other = if throws(value) { expression } else { value };
            format!(
                "//@ requires a == 3 && b == -5 && c; ensures ({expression}) {operator} ({other});
                void m{index}(int a, int b, boolean c) {{}}\n"
            )
        };
        let methods: String = expressions.iter().zip(&values).enumerate().map(method).collect();
        format!("class A {{ {methods} }}")
    };
    assert!(values.iter().any(throws));
    let contracts = accepted(prove(&class("=="))).contracts();
    for ((contract, expression), value) in contracts.iter().zip(&expressions).zip(&values) {
        let is_undefined = contract.warnings.iter().any(|it| it.contains("may divide by zero"));
        assert_eq!(is_undefined, throws(value), "{expression}");
    }
    assert_eq!(prove(&class("!=")).err().map(|errors| errors.len()), Some(expressions.len()));
}

/// Classes `A` to `C`, each extending the one before, and `D`. Their members have any access, hide
/// and override each other, and are named like keywords, built-in functions, `java.lang.Integer`
/// and methods of `Object`. One class has a method `probe`, which returns an expression.
struct Hierarchy {
    /// `CLAIM` stands for the postcondition of `probe`.
    java: String,
    expression: String,
}

impl Hierarchy {
    fn new(seed: u64) -> Hierarchy {
        let mut rng = Rng::with_seed(seed);
        let user = rng.choice(["A", "B", "C", "D"]).unwrap();
        let topic = rng.choice(["n", "pre", "Integer", "equals", "max"]).unwrap();
        let receivers = ["c.", "((A) c).", "((B) c).", "", "", ""];
        let receiver = receivers[rng.usize(..if user == "D" { 3 } else { 6 })];
        let expression = match topic {
            "Integer" if rng.bool() => "Integer.MAX_VALUE".into(),
            "Integer" => format!("{receiver}Integer.MAX_VALUE"),
            "equals" => format!("({receiver}equals(c) ? 1 : 0)"),
            "max" => format!("{receiver}max(1, 2)"),
            field => format!("({receiver}{field}) - 10"),
        };
        let mut java = format!("package p{seed}; class Box {{ int MAX_VALUE; }}\n");
        let mut fills = String::new();
        for (value, head) in ["A", "B extends A", "C extends B", "D"].into_iter().enumerate() {
            let class = &head[..1];
            java += &format!("class {head} {{\n");
            if class != "D" && rng.usize(..5) < 3 {
                let access = rng.choice(["private", "private", "", "protected", "public"]).unwrap();
                java += &Hierarchy::member(topic, access, class, value);
                if !["equals", "max"].contains(&topic) {
                    fills += &format!("c.fill{class}(); ");
                }
            }
            if class == user {
                let requires = if user == "D" { "true" } else { "c == this" };
                java += &format!(
                    "//@ requires {requires}; ensures CLAIM;
                    int probe(C c) {{ FILLS return {expression}; }}\n"
                );
            }
            java += "}\n";
        }
        let object = if user == "D" { "new D()" } else { "c" };
        let entry = format!("public int run() {{ C c = new C(); return {object}.probe(c); }}");
        java += &format!("public class P{seed} {{ {entry} }}");
        Hierarchy { java: java.replace("FILLS", &fills), expression }
    }

    /// A field comes with a method that gives it the value.
    fn member(name: &str, access: &str, class: &str, value: usize) -> String {
        match name {
            "equals" => format!(
                "//@ ensures !\\result;\n{access} boolean equals(A a) {{ return false; }}\n"
            ),
            "max" => format!(
                "//@ ensures \\result == 7;\n{access} int max(int a, int b) {{ return 7; }}\n"
            ),
            "Integer" => format!(
                "{access} /*@ nullable @*/ Box Integer;
                //@ assignable Integer; ensures Integer != null && Integer.MAX_VALUE == {value};
                void fill{class}() {{ Integer = new Box(); Integer.MAX_VALUE = {value}; }}\n"
            ),
            _ => format!(
                "{access} int {name};
                //@ assignable {name}; ensures {name} == {value};
                void fill{class}() {{ {name} = {value}; }}\n"
            ),
        }
    }
}

#[test]
fn a_name_means_what_it_means_to_javac() {
    needs!("javac", "java");
    let folder = tempfile::tempdir().unwrap();
    let programs: Vec<_> = (0..jvm::count(100)).map(|seed| (seed, Hierarchy::new(seed))).collect();
    let file = |seed: u64| format!("P{seed}.java");
    for (seed, program) in &programs {
        std::fs::write(folder.path().join(file(*seed)), &program.java).unwrap();
    }
    let compiled = jvm::compile(folder.path(), programs.iter().map(|it| file(it.0)).collect());
    let (valid, invalid): (Vec<_>, Vec<_>) =
        programs.iter().partition(|it| compiled.contains(&file(it.0)));
    for (_, Hierarchy { java, .. }) in &invalid {
        assert!(source(&java.replace("CLAIM", "true")).is_err(), "javac refuses {java}");
    }
    let calls = valid.iter().map(|(seed, _)| jvm::show(&format!("new p{seed}.P{seed}().run()")));
    let values = jvm::run(&calls.collect::<String>(), "", Some(folder.path()));
    let (mut proved, mut of_object) = (0, 0);
    for ((_, Hierarchy { java, expression }), value) in valid.iter().zip(&values) {
        let verdict = |claim: String| prove(&java.replace("CLAIM", &claim));
        let denial = format!("\\result != {value} || {expression} != {value}");
        let has_call = expression.contains("max(") || expression.contains("equals(");
        let claim = match has_call {
            true => {
                assert!(verdict(format!("{expression} != {value}")).is_err(), "{java}");
                format!("\\result == {value}")
            }
            false => {
                assert!(verdict(denial).is_err(), "{value} is the value of {java}");
                format!("\\result == {value} && {expression} == {value}")
            }
        };
        // Java-K has no `Object`, and does not let a private method's name be used again.
        let is_of_object = expression.contains("equals(") && value == "1";
        match verdict(claim) {
            Ok(_) => proved += 1,
            Err(errors) if errors[0].message.contains("superclass's private method") => {}
            Err(errors) if is_of_object => {
                assert_ne!(errors[0].kind, clockstep_books::ErrorKind::Unproved, "{java}");
                of_object += 1;
            }
            Err(errors) => panic!("{}\n{value} is the value of {java}", errors[0]),
        }
    }
    assert!(invalid.len() > 5 && proved > 20 && of_object > 2, "{proved} {of_object}");
}

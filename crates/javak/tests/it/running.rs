//! The engine against a JVM, and against the machine's definition.

use crate::generator::{METHODS, program};
use crate::jvm;
use crate::support::*;
use clockstep_javak::{Executable, Outcome};
use clockstep_testing::needs;
use fastrand::Rng;
use std::path::Path;

const STEPS: u64 = 10_000_000;

fn compiled(java: &str) -> Executable {
    source(java).and_then(Executable::compile).unwrap_or_else(|error| panic!("{error}\n{java}"))
}

/// A class, a method and arguments.
fn calls(prefix: &str, seed: u64) -> Vec<(String, String, [String; 3])> {
    let mut rng = Rng::with_seed(seed);
    let call = |index: usize| {
        let mut integer =
            || [rng.i32(-9..9), rng.i32(..), i32::MIN, -1][rng.usize(..4)].to_string();
        let args = [integer(), integer(), rng.bool().to_string()];
        (format!("{prefix}{}", index % 3), format!("m{}", index % METHODS), args)
    };
    (0..3 * METHODS).map(call).collect()
}

/// As the JVM's side prints it.
fn summary(outcome: Outcome) -> String {
    let exceptions =
        [("null", "NullPointer"), ("division", "Arithmetic"), ("bad cast", "ClassCast")];
    match outcome {
        Outcome::Returned(value) => value.unwrap(),
        Outcome::Stuck(fault) => {
            format!("{}Exception", exceptions.iter().find(|it| fault.starts_with(it.0)).unwrap().1)
        }
        Outcome::OutOfSteps => panic!("the programs terminate"),
    }
}

#[test]
fn random_programs_run_as_on_a_jvm() {
    needs!("javac", "java");
    let count = jvm::count(20);
    let (mut main, mut classes, mut ours) = (String::new(), String::new(), Vec::new());
    for seed in 0..count {
        let prefix = format!("P{seed}C");
        let java = program(&prefix, seed);
        let executable = compiled(&java);
        classes += &format!("class Run{seed} {{ static void all() {{\n");
        for (class, method, args) in calls(&prefix, seed) {
            let call = format!("new {class}().{method}({})", args.join(", "));
            classes += &jvm::show(&call);
            ours.push((
                summary(executable.run(&format!("{class}.{method}"), &args, STEPS).unwrap()),
                call,
            ));
        }
        classes += &format!("}} }}\n{java}");
        main += &format!("Run{seed}.all();\n");
    }
    let theirs = jvm::run(&main, &classes, None);
    assert_eq!(theirs.len(), ours.len());
    ours.iter().zip(&theirs).for_each(|((ours, call), theirs)| assert_eq!(ours, theirs, "{call}"));
    let thrown = theirs.iter().filter(|it| it.ends_with("Exception")).count();
    assert!(
        0 < thrown && thrown < theirs.len() * 2 / 3,
        "{thrown} of {} calls throw",
        theirs.len()
    );
}

#[test]
fn the_engine_agrees_with_the_definition() {
    for seed in 100..103 {
        let executable = compiled(&program("C", seed));
        for (class, method, args) in calls("C", seed) {
            let path = format!("{class}.{method}");
            let defined = executable.run_by_definition(&CONSUMER, &path, &args, STEPS).unwrap();
            match executable.run(&path, &args, STEPS).unwrap() {
                Outcome::Stuck(_) => {
                    assert!(matches!(defined, Outcome::Stuck(_)), "{seed} {path} {args:?}")
                }
                outcome => assert_eq!(outcome, defined, "{seed} {path} {args:?}"),
            }
        }
    }
}

#[test]
fn a_shipped_file_runs() {
    let vmk = accepted(prove(&example("Pow.java").1)).write().unwrap();
    let pow = Executable::read(Path::new("Pow.vmk"), &vmk).unwrap();
    let run = |args: [&str; 2], steps| pow.run("Recursiv.pow", &args.map(String::from), steps);
    assert_eq!(
        run(["2", "70"], STEPS).unwrap(),
        Outcome::Returned(Some((1u128 << 70).to_string()))
    );
    assert_eq!(run(["1", "-1"], 1000).unwrap(), Outcome::OutOfSteps);
    assert_says(&run(["2", "null"], STEPS).unwrap_err(), "`null` is no `\\bigint`");
}

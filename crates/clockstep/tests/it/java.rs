//! From Java source to a checked and running `.vmk` file.

use crate::support::{Sandbox, project_file};

#[test]
fn the_consumer_needs_only_the_bytecode() {
    let producer = Sandbox::with("Pow.java", project_file("examples/java/Pow.java"));
    producer.write("pow.lisp", project_file("examples/java/pow.lisp"));
    producer.run(&["javak", "compile", "Pow.java", "--out", "Pow.vmk"]).exits(0);
    let consumer = Sandbox::with("Pow.vmk", producer.read("Pow.vmk"));
    let verdict = consumer.run(&["check", "Pow.vmk"]).exits(0);
    verdict
        .says("ensures result == power(x#0, n#0);")
        .says("unbounded integers")
        .says("termination proved");
    assert_eq!(
        consumer.run(&["vmk", "run", "Pow.vmk", "Recursiv.pow", "-3", "5"]).exits(0).out,
        "-243\n"
    );
    consumer
        .run(&["vmk", "run", "Pow.vmk", "Recursiv.pow", "3"])
        .exits(2)
        .says("takes 2 arguments");
    consumer.write("Pow.vmk", consumer.read("Pow.vmk").replacen("pushc 2", "pushc 3", 1));
    consumer.run(&["check", "Pow.vmk"]).exits(1).says("`pushc` at label");
}

#[test]
fn a_failure_names_its_line_and_writes_nothing() {
    let sandbox =
        Sandbox::with("A.JAVA", project_file("crates/javak/tests/cases/overflow.bad.java"));
    let lines = sandbox.run(&["check", "--json", "A.JAVA"]).exits(1).json_lines();
    assert_eq!(
        (&lines[0]["line"], &lines[0]["name"], &lines[0]["status"]),
        (&5.into(), &"Counter.next".into(), &"failed".into())
    );
    sandbox.run(&["javak", "compile", "A.JAVA", "--out", "A.vmk"]).exits(1).says("A.JAVA:5:16");
    assert!(!sandbox.path("A.vmk").exists());
    sandbox
        .run(&["javak", "compile", "A.JAVA", "--out", "A.JAVA"])
        .exits(2)
        .says("not to be overwritten");
    assert_eq!(
        sandbox.run(&["vmk", "run", "A.JAVA", "Counter.next", "2147483647"]).out,
        "-2147483648\n"
    );
}

#[test]
fn an_outline_is_completed() {
    let sandbox = Sandbox::with("max.vmk", project_file("examples/java/max.outline"));
    sandbox.run(&["check", "max.vmk"]).exits(1).says("vmk complete");
    sandbox.run(&["vmk", "complete", "max.vmk", "--out", "max.vmk"]).exits(0);
    sandbox.run(&["check", "max.vmk"]).exits(0).says("int Numbers.max(int a, int b)");
}

#[test]
fn warnings_are_shown_and_fail_nothing() {
    let sandbox =
        Sandbox::with("A.java", project_file("crates/javak/tests/cases/UndefinedSpec.java"));
    let words = "`n / d` may divide by zero";
    sandbox.run(&["check", "A.java"]).exits(0).says(words);
    sandbox.run(&["javak", "compile", "A.java", "--out", "A.vmk"]).exits(0).says(words);
}

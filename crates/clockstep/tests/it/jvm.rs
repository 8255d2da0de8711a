//! `clockstep jvm`, beside the installed `java`.

use crate::support::*;
use clockstep_testing::needs;
use std::io::{Read, Write};

const FACTORIAL: &str = "programs/Factorial.java";

fn tool(sandbox: &Sandbox, program: &str, args: &[&str], input: &str) -> Run {
    Run::of(sandbox.command(program).args(args), input.as_bytes())
}

fn compile(sandbox: &Sandbox, name: &str, source: &str) {
    let file = format!("{name}.java");
    tool(sandbox.write(&file, source), "javac", &["-encoding", "UTF-8", "-d", ".", &file], "")
        .exits(0);
}

fn compiled(name: &str, source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    compile(&sandbox, name, source);
    sandbox
}

fn with_main(body: &str) -> String {
    format!(
        "public class Main {{ public static void main(String[] args) throws Exception {{\n{body}\n}} }}"
    )
}

/// Gives the run, once both its streams and its status are found to be `java`'s.
#[track_caller]
fn agrees(sandbox: &Sandbox, words: &[&str], input: &str) -> Run {
    let flags = ["-Dfile.encoding=UTF-8", "-Duser.language=en", "-Duser.country=US"];
    let theirs = tool(sandbox, "java", &[&flags, words].concat(), input);
    let ours = sandbox.pipe(&[&["jvm", "run"], words].concat(), input);
    assert_eq!(ours.err, theirs.err);
    for (ours, theirs) in ours.out.lines().zip(theirs.out.lines()) {
        assert_eq!(ours, theirs);
    }
    assert_eq!((&ours.out, ours.status), (&theirs.out, theirs.status));
    ours
}

#[test]
fn lambdas_records_enums_and_switches_run_as_under_java() {
    needs!("javac", "java");
    agrees(&compiled("Language", include_str!("jvm/Language.java")), &["Language", "-x", "y"], "")
        .exits(7);
}

#[test]
fn exceptions_and_initialisation_are_as_under_java() {
    needs!("javac", "java");
    agrees(&compiled("Faults", include_str!("jvm/Faults.java")), &["Faults"], "")
        .exits(1)
        .says("java.lang.StackOverflowError")
        .says("Exception in thread \"main\" java.lang.IllegalStateException: uncaught at Faults.main(Faults.java:");
}

#[test]
fn the_class_library_works_as_under_java() {
    needs!("javac", "java");
    let sandbox = compiled("Library", include_str!("jvm/Library.java"));
    agrees(&sandbox, &["Library"], include_str!("jvm/Library.in")).exits(0).says("second λine");
}

#[test]
fn each_arithmetic_instruction_agrees_with_java_on_edge_values() {
    needs!("javac", "java");
    agrees(&compiled("Arithmetic", include_str!("jvm/Arithmetic.java")), &["Arithmetic"], "")
        .exits(0)
        .says("d2f");
}

#[test]
fn live_objects_survive_the_collection_of_garbage() {
    needs!("javac", "java");
    // Each large array leaves some hundreds of bytes behind, and so several collections come.
    let body = "var kept = new java.util.ArrayList<Object>();
        for (int i = 0; i < 300_000; i++) {
            (new byte[1 << 30])[i] = 1;
            if (i % 100_000 == 0) kept.add(new Exception[] {new Exception(\"e\" + i)});
        }
        for (Object it : kept) System.out.println(((Exception[]) it)[0] + \" \" + ((Exception[]) it)[0].getStackTrace()[0]);";
    let run = compiled("Main", &with_main(body)).run(&["jvm", "run", "Main"]).exits(0);
    let line = |n| format!("java.lang.Exception: e{n} Main.main(Main.java:5)\n");
    assert_eq!(run.out, [0, 100_000, 200_000].map(line).concat());
}

#[test]
fn classes_that_have_changed_since_compilation_give_javas_linkage_errors() {
    needs!("javac", "java");
    let sandbox = compiled("Linkage", include_str!("jvm/Linkage.java"));
    compile(&sandbox, "Changed", include_str!("jvm/Changed.java"));
    std::fs::remove_file(sandbox.path("Gone.class")).unwrap();
    agrees(&sandbox, &["Linkage"], "").exits(0).says("AbstractMethodError").lacks("no error");
}

#[test]
fn ill_typed_code_is_stuck() {
    Sandbox::with("stuck.lisp", include_str!("jvm/stuck.lisp"))
        .run(&["check", "stuck.lisp"])
        .exits(0);
}

#[test]
fn what_the_model_lacks_is_refused_by_name() {
    needs!("javac", "java");
    let cases = [
        ("new Thread(() -> {}).start();", "a second thread is not supported"),
        ("Main.class.getDeclaredMethods();", "reflection is not supported"),
        (
            "class Outside { static native void call(int n); } Outside.call(1);",
            "call(int) is not defined",
        ),
        ("new java.io.FileOutputStream(\"written\");", "no files"),
        ("String.format(java.util.Locale.GERMANY, \"%f\", 1.0);", "English"),
    ];
    let cases = cases.iter().enumerate();
    let body: String = cases
        .clone()
        .map(|(at, (code, _))| format!("if (args.length == {at}) {{ {code} }}"))
        .collect();
    let sandbox = compiled("Main", &with_main(&body));
    for (count, (_, cause)) in cases {
        sandbox
            .run(&[&["jvm", "run", "Main"], &vec!["x"; count][..]].concat())
            .exits(1)
            .says("the JVM is stuck")
            .says(cause)
            .says("at Main.main(java.lang.String[]) (Main.java:2)");
    }
    assert!(!sandbox.path("written").exists());
}

#[test]
fn output_comes_before_the_program_waits_for_input() {
    needs!("javac", "java");
    let body = "System.out.print(\"name? \"); System.out.println((char) System.in.read());";
    let sandbox = compiled("Main", &with_main(body));
    let mut child = Background(spawn(sandbox.command(PROGRAM).args(["jvm", "run", "Main"])));
    let (mut output, mut prompt, mut rest) =
        (child.0.stdout.take().unwrap(), [0; 6], String::new());
    output.read_exact(&mut prompt).unwrap();
    assert_eq!(&prompt, b"name? ");
    child.0.stdin.take().unwrap().write_all(b"Z").unwrap();
    output.read_to_string(&mut rest).unwrap();
    assert_eq!(rest, "Z\n");
}

#[test]
fn a_source_file_runs_however_it_was_saved() {
    needs!("javac", "java");
    let source = format!(
        "package p;\r\n{}\r\nclass Second {{ public static void main(String[] a) {{}} }}",
        with_main("System.out.print(\"é\" + args[0]);")
    );
    let utf16: Vec<u8> =
        format!("\u{feff}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let sandbox = Sandbox::with("Main.java", utf16);
    assert_eq!(sandbox.run(&["jvm", "run", "Main.java", "--λ"]).exits(0).out, "é--λ");
    sandbox.write("Main.java", with_main("int n = true;"));
    sandbox.run(&["jvm", "run", "Main.java"]).exits(1).says("Main.java:2: error");
}

#[test]
fn classes_come_from_jars_and_bad_files_are_named() {
    needs!("javac", "jar");
    let sandbox = compiled("Factorial", &project_file(FACTORIAL));
    tool(&sandbox, "jar", &["cf", "all.jar", "Factorial.class"], "").exits(0);
    let run = |path| sandbox.run(&["jvm", "run", "--class-path", path, "Factorial", "5"]);
    assert_eq!(run("nowhere:all.jar").exits(0).out, "120\n");
    run("nowhere").exits(1).says("could not find or load the main class Factorial");
    run("Factorial.java").exits(2).says("not a sound jar");

    let mut bytes = std::fs::read(sandbox.path("Factorial.class")).unwrap();
    sandbox.write("short/Factorial.class", &bytes[..bytes.len() / 2]);
    run("short").exits(2).says("short/Factorial.class: the class file is damaged");
    sandbox
        .write("Other.class", &bytes)
        .run(&["jvm", "run", "Other"])
        .exits(2)
        .says("holds the class Factorial");
    bytes[7] = 65;
    sandbox.write("new/Factorial.class", &bytes);
    run("new").exits(2).says("it is for Java 21");

    let mut command = sandbox.command(PROGRAM);
    command.args(["jvm", "run", "Factorial"]).env_remove("JAVA_HOME");
    Run::of(command.env("PATH", ""), b"").exits(2).says("there is no JDK");
    Run::of(command.env("JAVA_HOME", "short"), b"").exits(2).says("short is not a JDK");
}

#[test]
fn a_trace_shows_the_programs_own_steps() {
    needs!("javac", "java");
    let sandbox = compiled("Factorial", &project_file(FACTORIAL));
    let lines = sandbox.run(&["jvm", "trace", "--json", "Factorial", "2"]).exits(0).json_lines();
    let products: Vec<_> = lines.iter().filter(|line| line["instruction"] == "(imul)").collect();
    assert_eq!(products.len(), 2);
    assert_eq!(products[1]["method"], "Factorial.fact(int)");
    assert_eq!(products[1]["stack"], serde_json::json!(["1", "2"]));
    assert!(lines.iter().any(|line| line["output"] == "2\n"));
    assert_eq!(lines.last().unwrap()["status"], 0);
    let short = sandbox.run(&["jvm", "trace", "--steps", "3", "Factorial", "2"]).exits(0);
    short.says("(iconst 0)").says("budget ran out").lacks("aaload");
}

#[test]
fn javacs_factorial_is_proved_and_a_wrong_one_is_not() {
    needs!("javac", "java");
    let sandbox = compiled("Factorial", &project_file(FACTORIAL));
    let write_book =
        || sandbox.run(&["jvm", "book", "Factorial", "--out", "factorial-class.lisp"]).exits(0);
    write_book();
    assert_eq!(
        sandbox.read("factorial-class.lisp"),
        project_file("examples/jvm/factorial-class.lisp")
    );
    sandbox.write("factorial.lisp", project_file("examples/jvm/factorial.lisp"));
    sandbox.run(&["check", "--certificate", "factorial.cert", "factorial.lisp"]).exits(0);
    sandbox
        .run(&["recheck", "factorial.cert"])
        .exits(0)
        .says("theorem FACTORIAL-CORRECT")
        .says("no assumptions");

    compile(&sandbox, "Factorial", &project_file(FACTORIAL).replace("n * fact", "n + fact"));
    write_book();
    sandbox.run(&["check", "factorial.lisp"]).exits(1).says("FACT-REACHES-ITS-RETURN");
}

#[test]
fn a_book_keeps_any_string_and_the_jdks_classes() {
    needs!("javac", "java");
    let sandbox = compiled("Main", &with_main(r#"System.out.print("\"\\\r\n\0é|");"#));
    sandbox.run(&["jvm", "book", "Main", "java.lang.Integer", "--out", "classes.lisp"]).exits(0);
    let units = "(decode (coerce (caddr (nth 1 (info-code *main.main*))) 'list))";
    sandbox
        .run(&["eval", "--load", "classes.lisp", units])
        .exits(0)
        .says("(34 92 13 10 0 233 124)");
    sandbox
        .run(&["jvm", "book", "Absent", "--out", "absent.lisp"])
        .exits(2)
        .says("Absent is neither");
}

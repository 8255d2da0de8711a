//! Nqthm's files at the command line, and the bundled books about Nqthm and the Small Machine.

use crate::support::{PROGRAM, Run, Sandbox, project_file};
use std::{fs, path::Path};

fn compiler() -> Sandbox {
    Sandbox::with("scripts/compiler.events", project_file("examples/nqthm/compiler.events"))
}

#[test]
fn a_script_is_checked_like_a_book() {
    let sandbox = compiler();
    sandbox
        .run(&["check", "--json", "scripts"])
        .exits(0)
        .says(r#""kind":"prove-lemma","name":"RUN-APPEND","status":"ok""#);
    sandbox.write(
        "wrong.events",
        "(boot-strap nqthm)\n(prove-lemma plus-zero nil (equal (plus x 0) x))",
    );
    sandbox
        .run(&["check", "--json", "wrong.events"])
        .exits(1)
        .says(r#""counterexample":{"X":"NIL"}"#);
}

/// The certificate has every proof down to the kernel's axioms, and so those of the embedding.
#[test]
fn the_embedding_adds_no_axiom() {
    let sandbox = compiler();
    sandbox.run(&["check", "--certificate", "proofs", "scripts/compiler.events"]).exits(0);
    sandbox.run(&["recheck", "proofs"]).exits(0);
}

#[test]
fn eval_speaks_the_language_of_the_loaded_file() {
    let run = compiler().run(&[
        "eval",
        "--load",
        "scripts/compiler.events",
        "(compile (sum 1 'x))",
        "(car 5)",
        "(top (empty))",
        "(listp nil)",
    ]);
    assert_eq!(run.exits(0).out, "'((CONSTANT 1) (LOAD X) (ADD))\n0\n0\nF\n");
}

/// Proves the Small Machine's books from a copy of the library, with a change to the machine's book.
fn prove_small_machine(books: &[&str], from: &str, to: &str) -> Run {
    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let (from, to) = (entry.path(), to.join(entry.file_name()));
            if from.is_dir() {
                copy(&from, &to);
            } else {
                fs::copy(from, to).unwrap();
            }
        }
    }
    let (sandbox, machine) = (Sandbox::new(), "library/small-machine/machine.lisp");
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../library/books"), &sandbox.path("library"));
    sandbox.write(machine, sandbox.read(machine).replace(from, to));
    let books = books.iter().map(|book| format!("library/small-machine/{book}.lisp"));
    Run::of(
        sandbox.command(PROGRAM).env("CLOCKSTEP_LIBRARY", "library").arg("check").args(books),
        b"",
    )
}

#[test]
fn the_small_machine_is_proved_and_a_changed_instruction_is_refused() {
    prove_small_machine(&["machine", "verify", "programs", "styles", "termination"], "", "")
        .exits(0);
    prove_small_machine(&["styles"], "(add 2 1)      ;", "(add 2 0) ;")
        .exits(1)
        .says("THE-MACHINE-RUNS-TIMES-LOOP");
    prove_small_machine(&["programs"], "(add 2 1)      ;", "(add 2 0) ;")
        .exits(1)
        .says("(times . 1)");
    prove_small_machine(&["programs"], "(move 1 2)       ;", "(move 1 3) ;")
        .exits(1)
        .says("(exp . 3)");
}

//! `clockstep m1`.

use crate::support::{Run, Sandbox, project_file};
use serde_json::json;

fn m1(program: &str, tool: &str, options: &[&str]) -> Run {
    Sandbox::with("program.m1", program).run(&[&["m1", tool, "program.m1"], options].concat())
}

fn factorial(tool: &str, options: &[&str]) -> Run {
    m1(&project_file("examples/m1/factorial.m1"), tool, options)
}

#[test]
fn run_prints_the_final_state() {
    assert_eq!(
        factorial("run", &["--locals", "6,0", "--json"]).exits(0).json_lines(),
        [json!({"halted": true, "steps": 71, "pc": 14, "locals": ["0", "720"], "stack": ["720"]})]
    );
    factorial("run", &["--locals", "25"]).exits(0).says("stack (15511210043330985984000000)");
    factorial("run", &["--locals", "(6"]).exits(2);
}

#[test]
fn run_says_why_a_program_has_not_halted() {
    factorial("run", &["--locals", "-1,0", "--steps", "100"]).says("the step budget ran out");
    m1("((goto 7))", "run", &[]).says("stuck at pc 7 after 1 step,");
    m1("((istore 99999999999))", "run", &[]).exits(1).says("past the limit");
    m1("((iadd)\n (halt)", "run", &[]).exits(1).says("program.m1:1:1");
}

#[test]
fn trace_has_a_row_for_every_state() {
    factorial("trace", &["--locals", "0,0"])
        .exits(0)
        .says("3 3 (ifeq 10) (0 1) (0) 4 13 (iload 1)");
    assert_eq!(factorial("trace", &["--locals", "6,0", "--json"]).json_lines().len(), 72 + 1);
}

#[test]
fn symex_gives_each_path_with_its_condition() {
    let trip = "from pc 2 to pc 2 in 11 steps if (not (equal n 0)) locals ((+ n -1) (* a n))";
    factorial("symex", &["--locals", "n,a"]).exits(0).says(trip).says("in 3 steps, halted");
    let paths = factorial("symex", &["--locals", "2,a", "--steps", "13", "--json"]).json_lines();
    assert_eq!((paths.len(), &paths[0]["locals"]), (1, &json!(["1", "2"])));
}

#[test]
fn lint_points_at_each_fault() {
    factorial("lint", &[]).exits(0).says("stack depth at most 2");
    factorial("lint", &["--locals", "6"]).exits(1).says("there is no local 1");
    m1("((iconst 1)\n (iadd) (halt))", "lint", &[]).exits(1).says("takes 2").says("program.m1:2:2");
    m1("((iconst 1) (goto -1))", "lint", &[]).exits(1).says("depth 0 here, but 1");
    m1("((goto 2) (halt))", "lint", &[]).exits(1).says("outside the code");
    m1("((iconst 1))", "lint", &[]).exits(1).says("past the end");
}

#[test]
fn derive_prints_what_it_proved() {
    let derived = factorial("derive", &["--locals", "n,a"]).exits(0);
    derived.says("(defun main-clock (n)").says("(defthm main-correct");
}

//! Runs the tutorials. A block of Lisp that starts with a file's name in a comment is written to
//! that file, or added to it if the comment says `continued`. In a console block each `$` line is
//! run, and must print the lines below it, where `...` stands for any lines.

use crate::support::*;

fn fits(expected: &[&str], found: &[&str]) -> bool {
    match (expected, found) {
        (["...", rest @ ..], _) => (0..=found.len()).any(|skipped| fits(rest, &found[skipped..])),
        ([line, rest @ ..], [same, others @ ..]) => line == same && fits(rest, others),
        _ => expected.is_empty() && found.is_empty(),
    }
}

/// How many commands the page has.
fn follow(page: &str, sandbox: Sandbox) -> usize {
    let mut count = 0;
    for block in project_file(page).split("```").skip(1).step_by(2) {
        if let Some(text) = block.strip_prefix("lisp\n; ") {
            let title = text.lines().next().unwrap();
            match title.strip_suffix(", continued") {
                Some(name) => sandbox.write(name, sandbox.read(name) + &text[title.len()..]),
                None => sandbox.write(title, format!("; {text}")),
            };
        }
        for exchange in block.strip_prefix("console").unwrap_or_default().split("\n$ ").skip(1) {
            let lines: Vec<&str> = exchange.trim_end().lines().collect();
            let script = format!("exec 2>&1; {}", lines[0]);
            let printed = Run::of(sandbox.command("sh").args(["-c", &script]), b"").out;
            let found: Vec<&str> = printed.trim_end().lines().map(str::trim_end).collect();
            assert!(
                fits(&lines[1..], &found),
                "{page} has\n$ {exchange}\nbut it prints\n{printed}"
            );
            count += 1;
        }
    }
    count
}

#[test]
fn the_tutorial_prints_what_it_says() {
    assert!(follow("docs/tutorial.md", Sandbox::new()) > 8);
}

#[test]
fn the_compilers_worked_example_prints_what_it_says() {
    assert!(follow("docs/compiler.md", Sandbox::new()) > 4);
}

#[test]
fn the_page_on_machines_lists_the_whole_example_and_prints_what_it_says() {
    let page = "docs/model-your-own-machine.md";
    let example = project_file("examples/machines/memory-machine.lisp");
    assert_eq!(lisp_blocks(page).join("\n"), example[example.find("(in-package").unwrap()..]);
    assert!(follow(page, Sandbox::with("memory-machine.lisp", example)) > 2);
}

//! The cache survives damage, a kill, a rival and a move.

use crate::support::*;
use std::time::Duration;
use std::{fs, thread};

const CHECK: [&str; 2] = ["check", "top.lisp"];

/// `top.lisp`, which includes a chain of books.
fn books() -> Sandbox {
    let sandbox = Sandbox::with("book0.lisp", APP);
    for number in 1..6 {
        let theorem = format!(
            "(defthm len-{number} (< (len x) (+ {number} (len (app x y)))) :rule-classes nil)"
        );
        let text = format!("(include-book \"book{}\") {theorem}", number - 1);
        sandbox.write(&format!("book{number}.lisp"), text);
    }
    sandbox.write("top.lisp", format!("(include-book \"book5\") {APP_ASSOCIATES}"));
    sandbox
}

#[test]
fn only_an_unchanged_book_comes_from_the_cache() {
    let sandbox = books();
    sandbox.run(&CHECK).exits(0).lacks("cached");
    sandbox.run(&CHECK).exits(0).says("(cached)");
    sandbox.run(&["check", "--force", "top.lisp"]).exits(0).lacks("cached");
    sandbox.write("book0.lisp", "(defun app (x y) (cons y x))");
    sandbox.run(&CHECK).exits(1).says("it is false");
}

#[test]
fn a_damaged_entry_is_rebuilt() {
    let sandbox = books();
    sandbox.run(&CHECK).exits(0);
    let damages: [fn(&mut Vec<u8>); 3] =
        [Vec::clear, |bytes| bytes.truncate(bytes.len() / 2), |bytes| bytes[20] ^= 1];
    for damage in damages {
        for entry in fs::read_dir(sandbox.path(".cache")).unwrap().map(|it| it.unwrap().path()) {
            let Ok(mut bytes) = fs::read(&entry) else { continue };
            if bytes.len() > 20 {
                damage(&mut bytes);
                fs::write(entry, bytes).unwrap();
            }
        }
        sandbox.run(&CHECK).exits(0).lacks("cached");
        sandbox.run(&CHECK).exits(0).says("(cached)");
    }
}

#[test]
fn a_kill_at_any_moment_leaves_it_usable() {
    let sandbox = books();
    // Each run lives longer than the last, until one gets to its end.
    for round in 0.. {
        let mut run = Background(spawn(sandbox.command(PROGRAM).args(CHECK)));
        thread::sleep(Duration::from_secs_f64(0.005 * 1.25f64.powi(round)));
        if let Some(status) = run.0.try_wait().unwrap() {
            assert!(status.success());
            break;
        }
    }
    sandbox.run(&CHECK).exits(0).says("(cached)");
}

#[test]
fn runs_at_once_share_it() {
    let sandbox = books();
    thread::scope(|threads| {
        for _ in 0..3 {
            threads.spawn(|| sandbox.run(&CHECK).exits(0).lacks("warning"));
        }
    });
    sandbox.run(&CHECK).exits(0).says("(cached)");
}

#[test]
fn it_can_be_moved_to_where_the_books_have_another_path() {
    let (here, there) = (books(), books());
    here.run(&CHECK).exits(0);
    fs::rename(here.path(".cache"), there.path(".cache")).unwrap();
    there.run(&CHECK).exits(0).says("(cached)");
}

#[test]
fn a_package_that_only_a_local_event_defined_cannot_be_defined_otherwise() {
    let sandbox = Sandbox::with("package.lisp", "(defpkg \"P\" nil)");
    let fact = "(defthm none (equal (pkg-imports \"P\") nil) :rule-classes nil)";
    sandbox.write("hider.lisp", format!("(local (include-book \"package\")) {fact}"));
    let absurd =
        "(include-book \"hider\") (defpkg \"P\" '(a)) (thm nil :hints ((\"Goal\" :use none)))";
    sandbox.write("top.lisp", absurd);
    for _once_proved_and_once_cached in 0..2 {
        sandbox.run(&CHECK).exits(1).says("top.lisp:1:24");
    }
}

//! The build files of `deps`, run by the real tools.

use crate::support::*;
use clockstep_testing::needs;
use std::fs::File;
use std::time::{Duration, SystemTime};

fn builds_only_what_changed(format: &str, file: &str) {
    let sandbox = Sandbox::with("my books/base.lisp", APP);
    sandbox.write("my books/top.lisp", format!("(include-book \"base\") {APP_ASSOCIATES}"));
    sandbox.write("my books/top.acl2", "(defpkg \"TOP\" nil)");
    sandbox.write("apart.lisp", "(defconst *one* 1)");
    let graph = sandbox.run(&["deps", "--format", format, "my books/top.lisp", "apart.lisp"]);
    sandbox.write(file, graph.exits(0).out);

    let build = || Run::of(&mut sandbox.command(format), b"");
    let edit = |name: &str, text: &str| {
        // However coarse the clock of the file system, the edit is later than the last build.
        let file = File::options().append(true).open(sandbox.write(name, text).path(name)).unwrap();
        file.set_modified(SystemTime::now() + Duration::from_secs(5)).unwrap();
    };
    let first = build().exits(0).says("ok apart.lisp").out;
    assert!(first.find("ok my books/base").unwrap() < first.find("ok my books/top").unwrap());
    build().exits(0).lacks("ok ");

    edit("my books/top.acl2", "(defpkg \"OTHER\" nil)");
    build().exits(0).says("ok my books/top").lacks("ok my books/base").lacks("ok apart");
    edit("my books/base.lisp", "(defun app (x y) (cons y x))");
    assert_ne!(build().says("cannot prove APP-ASSOCIATES").lacks("ok apart").status, Some(0));
}

#[test]
fn ninja() {
    needs!("ninja");
    builds_only_what_changed("ninja", "build.ninja");
}

#[test]
fn make() {
    needs!("make");
    builds_only_what_changed("make", "Makefile");
}

#[test]
fn a_name_that_make_would_run_is_refused() {
    needs!("ninja");
    let sandbox = Sandbox::with("$(shell true).lisp", APP);
    sandbox.run(&["deps", "--format", "make", "."]).exits(1).says("a build file cannot name");
    sandbox.write("build.ninja", sandbox.run(&["deps", "."]).exits(0).out);
    Run::of(&mut sandbox.command("ninja"), b"").exits(0).says("ok $(shell true).lisp");
}

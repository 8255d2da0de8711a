//! What is generated and what is refused. None of this needs a JDK.

use crate::subjects::{EMBEDDINGS, example, options_for, read, world_of};
use clockstep_books::ErrorKind;
use clockstep_javagen::{Options, generate};

#[test]
fn what_cannot_run_is_refused_with_the_calls_that_reach_it() {
    let world = world_of(
        "(defstub oracle (x) t)
         (defun asks (x) (oracle x))
         (defun outer (x) (if (consp x) (asks x) x))
         (defun chatty (x) (prog2$ (cw \"hello~%\") x))
         (defun ignores (x) (let ((y (chatty x))) (declare (ignore y)) x))
         (defun fails (x) (if x x (er hard? 'fails \"no\")))
         (defstobj counter total)
         (defun bump (counter) (declare (xargs :stobjs counter)) (update-total 1 counter))
         (defun-nx ghost (x) x)
         (defun-sk has-member (x) (exists e (member-equal e x)))",
    );
    for (target, culprit, chain) in [
        ("outer", "ORACLE, which is constrained", "OUTER -> ASKS -> ORACLE"),
        ("ignores", "which has a side effect", "IGNORES -> CHATTY -> FMT-TO-COMMENT-WINDOW"),
        ("fails", "which has a side effect", "FAILS -> HARD-ERROR"),
        ("bump", "it uses the stobj COUNTER", "BUMP"),
        ("ghost", "is not executable", "GHOST"),
        ("has-member", "cannot be Java", "HAS-MEMBER"),
    ] {
        for (_, embedding) in EMBEDDINGS {
            let mut options = options_for(&world, target);
            options.embedding = embedding;
            let error = generate(&world, &options).unwrap_err();
            assert_eq!(error.kind, ErrorKind::Unsupported);
            assert!(
                error.message.contains(culprit) && error.to_string().contains(chain),
                "{error}"
            );
        }
    }
}

#[test]
fn a_target_must_be_a_function_and_a_sample_must_call_one() {
    let world = world_of("(defmacro m (x) x) (defun f (x) (declare (xargs :guard (natp x))) x)");
    let complaint = |targets: &str, samples: &str| {
        let mut options = options_for(&world, targets);
        options.samples = world.read(samples).unwrap();
        generate(&world, &options).unwrap_err().message.clone()
    };
    assert_eq!(complaint("g", ""), "there is no function named G");
    assert_eq!(complaint("m", ""), "M names a macro, not a function");
    assert_eq!(
        complaint("f", "(len nil)"),
        "a sample must be a call of one of the target functions"
    );
    assert!(complaint("f", "(f -1)").contains("guard"));
}

#[test]
fn names_that_java_would_reject_are_refused() {
    let validate = |class: &str, package: Option<&str>| {
        let mut options = Options::default();
        (options.class, options.package) = (class.into(), package.map(String::from));
        options.validate()
    };
    assert!(validate("My_Code2", Some("com.example")).is_ok());
    for class in
        ["", "2x", "a.b", "../A", "class", "record", "String", "acl2value", "Functions2", "A{}"]
    {
        assert!(validate(class, None).is_err(), "{class}");
    }
    for package in ["", "a..b", "a.int", "java.util", "a/b", "a; class B"] {
        assert!(validate("A", Some(package)).is_err(), "{package}");
    }
}

#[test]
fn a_constant_with_too_much_sharing_is_refused() {
    let world = world_of(
        "(defun grow (n x) (if (zp n) x (grow (- n 1) (cons x x))))
         (defconst *huge* (grow 100 nil))
         (defun huge () *huge*)",
    );
    let error = generate(&world, &options_for(&world, "huge")).unwrap_err();
    assert!(error.message.starts_with("a constant has more than"), "{error}");
}

#[test]
fn the_manual_shows_the_method_that_is_generated() {
    let world = world_of(&example("numbers.lisp"));
    let text = generate(&world, &options_for(&world, "fast-fib")).unwrap().remove(0).text;
    let start = text.find("        static Acl2Integer fibLoop(long n,").expect("a typed method");
    let method = text[start..].lines().map_while(|line| line.strip_prefix("        "));
    let method = method.collect::<Vec<_>>().join("\n");
    assert!(method.contains("while (true)"), "{method}");
    assert!(read("../../docs/java-generator.md").contains(&method), "{method}");
}

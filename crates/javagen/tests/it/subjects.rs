//! The books that the tests turn into Java. One run of `javac` compiles them all.

use crate::jvm::Classes;
use crate::random::Programs;
use clockstep_books::{Checker, World};
use clockstep_javagen::{Embedding, Options, SourceFile, generate};
use std::sync::LazyLock;
use std::{fs, path::Path, thread};

pub const EMBEDDINGS: [(&str, Embedding); 2] =
    [("Shallow", Embedding::Shallow), ("Deep", Embedding::Deep)];

pub fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

pub fn example(name: &str) -> String {
    read(&format!("../../examples/java-generator/{name}"))
}

pub fn world_of(book: &str) -> World {
    static CHECKER: LazyLock<Checker> = LazyLock::new(|| Checker::new(Default::default()));
    let load = || {
        let mut session = CHECKER.session().unwrap();
        for report in session.run_text("book.lisp", book) {
            assert!(report.error.is_none(), "{}", report.error.unwrap());
        }
        session.world().clone()
    };
    thread::scope(|scope| {
        thread::Builder::new()
            .stack_size(1 << 30)
            .spawn_scoped(scope, load)
            .unwrap()
            .join()
            .unwrap()
    })
}

pub fn options_for(world: &World, functions: &str) -> Options {
    let mut options = Options::default();
    options.functions =
        world.read(functions).unwrap().iter().map(|name| name.as_symbol().unwrap()).collect();
    options
}

/// `ShallowNAME` and `DeepNAME`, with test classes for the samples. Those are also the targets.
fn both(name: &str, book: &str, more_targets: &str, samples: &str) -> Vec<SourceFile> {
    let world = world_of(book);
    let mut options = options_for(&world, more_targets);
    (options.main, options.samples) = (true, world.read(samples).unwrap());
    options.functions.extend(options.samples.iter().filter_map(|call| call.car().as_symbol()));
    let files = |(prefix, embedding)| {
        (options.class, options.embedding) = (format!("{prefix}{name}"), embedding);
        generate(&world, &options).unwrap_or_else(|error| panic!("{name}: {error}"))
    };
    EMBEDDINGS.into_iter().flat_map(files).collect()
}

/// The lines of `values.tsv`: an expression, and how ACL2 prints its value.
pub fn table_of_values() -> Vec<(String, String)> {
    let split = |line: &str| {
        line.split_once('\t').map(|(form, value)| (form.into(), value.into())).unwrap()
    };
    read("tests/cases/values.tsv").lines().map(split).collect()
}

/// A function for each expression, which `(all-values)` calls. Every argument goes through
/// `opaque`, so that the generator cannot work out the value.
fn book_of_values() -> String {
    let world = world_of("");
    let (mut book, mut names) = (String::from("(defun opaque (x) (car (list x)))\n"), Vec::new());
    for (index, group) in table_of_values().chunks(50).enumerate() {
        let forms = group.iter().map(|(text, _)| {
            let form = &world.read(text).unwrap()[0];
            let args: Vec<_> =
                form.cdr().iter().map(|arg| format!("(opaque {})", world.show(arg))).collect();
            format!("{text} ({} {})", world.show(form.car()), args.join(" "))
        });
        book +=
            &format!("(defun values-{index} () (list {}))\n", forms.collect::<Vec<_>>().join("\n"));
        names.push(format!("(values-{index})"));
    }
    book + &format!("(defun all-values () (append {}))", names.join(" "))
}

const AWKWARD_SAMPLES: &str = r#"
    (int 1 2 3 4 5) (|int| 1) (|Int| 1) (to-string) (call 1 2) (main 1) (box 1) (|| 1)
    (|*/ class Evil {} /* \\u000a @param {@code <b>| 1) (shop::total 1)
    (|*/ "\\U000A|::total "CLASS") (|*/ "\\U000A|::total "other") (awkward-data)
    (rotate-bits 4294967294 37 t) (next-letter #\a) (square -9223372036854775808)
    (skips '(a b)) (swap-down 3 'a 'b) (collatz 27 0) (len '(1 2 3)) (calls-quick 3) (count-to 2 nil) (nest 2 nil)
    (many-cases 1) (many-cases 2500) (many-cases 0) (deep-calls 'end) (many-bindings 1) (large-constants)"#;

const CALCULATOR_SAMPLES: &str =
    r#"(parse "1 - 2 - -3 * (40 + 5)") (parse "(1") (parse "") (calculate "2 * (3 + 4) / 21")"#;

pub static CLASSES: LazyLock<Classes> = LazyLock::new(|| {
    let random = Programs::new(1992, 80);
    // Called directly, a typed function uses its types. Called from unverified code, it does not.
    let unguarded = |(index, call)| format!("(defun run-{index} () {call})\n");
    let calls: Vec<_> =
        random.calls.chunks(12).map(|calls| format!("(list {})", calls.join(" "))).collect();
    let random_book =
        random.definitions.clone() + &calls.iter().enumerate().map(unguarded).collect::<String>();
    let random_samples: String = (0..calls.len()).map(|index| format!("(run-{index})")).collect();
    let typed_calls: Vec<_> = random.calls.chunks(12).step_by(2).flatten().cloned().collect();

    let mut files = [
        both("Numbers", &example("numbers.lisp"), "", "(fact 30) (fib 20) (fast-fib 500)"),
        both("Calculator", &example("calculator.lisp"), "", CALCULATOR_SAMPLES),
        both("M1", &example("m1.lisp"), "", "(factorial 25) (sum 20000)"),
        both(
            "Awkward",
            &read("tests/cases/awkward.lisp"),
            "misuse unverified unchecked copy code",
            AWKWARD_SAMPLES,
        ),
        both("Values", &book_of_values(), "all-values", ""),
        both("Random", &random_book, "", &(random_samples + &typed_calls.concat())),
    ]
    .concat();
    let world = world_of(&example("numbers.lisp"));
    files.extend(generate(&world, &options_for(&world, "fact fast-fib")).unwrap());
    files.push(SourceFile { path: "Demo.java".into(), text: read("tests/cases/Demo.java") });
    files.push(SourceFile { path: "Client.java".into(), text: read("tests/cases/Client.java") });

    // In a package: the test class of one function, with the code of another.
    let wrong = world_of("(defun fact (n) (+ n 1))");
    let mut options = options_for(&wrong, "fact");
    (options.class, options.package) = ("Twin".into(), Some("com.example.proved".into()));
    options.samples = wrong.read("(fact 2) (fact 3)").unwrap();
    files.extend(generate(&wrong, &options).unwrap());
    options.samples.clear();
    files.extend(generate(&world, &options).unwrap());
    Classes::compile("java", &files)
});

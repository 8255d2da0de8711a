use clockstep_books::{Checker, Error, Options};
use clockstep_javak::{Certified, Established, Source};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Keeps proofs, so that it can write files.
pub static PRODUCER: LazyLock<Checker> =
    LazyLock::new(|| Checker::new(Options { keep_proofs: true, ..Options::default() }));

/// Shares no function and no theorem with the producer.
pub static CONSUMER: LazyLock<Checker> = LazyLock::new(|| Checker::new(Options::default()));

pub fn example(name: &str) -> (PathBuf, String) {
    file(&format!("../../examples/java/{name}"))
}

pub fn file(name: &str) -> (PathBuf, String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    let text = std::fs::read_to_string(&path).unwrap();
    (path, text)
}

/// Books are found among the examples.
pub fn source(java: &str) -> Result<Source, Error> {
    Source::read(&PRODUCER, &example("Pow.java").0.with_file_name("Test.java"), java)
}

pub fn prove(java: &str) -> Result<Certified, Vec<Error>> {
    source(java).map_err(|error| vec![error])?.prove()
}

#[track_caller]
pub fn accepted(outcome: Result<Certified, Vec<Error>>) -> Certified {
    outcome.unwrap_or_else(|errors| {
        panic!("{}", errors.iter().map(|it| format!("{it}\n")).collect::<String>())
    })
}

/// The first error.
#[track_caller]
pub fn refused(outcome: Result<Certified, Vec<Error>>) -> Error {
    outcome.err().expect("it is refused").remove(0)
}

pub fn check(vmk: &str) -> Result<Certified, Vec<Error>> {
    Certified::check(&CONSUMER, Path::new("nowhere/Test.vmk"), vmk)
}

pub fn complete(vmk: &str) -> Result<Certified, Vec<Error>> {
    Certified::complete(&PRODUCER, &example("Pow.java").0.with_file_name("Test.vmk"), vmk)
}

/// Writes the program, and has the consumer find the same contracts in it.
#[track_caller]
pub fn shipped(certified: &Certified) -> String {
    let vmk = certified.write().unwrap();
    let checked = accepted(check(&vmk));
    let texts = |it: &Certified| it.contracts().iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(texts(&checked), texts(certified));
    assert!(
        checked
            .theorems()
            .iter()
            .all(|it| it.formula().is_ok() && it.basis().assumptions().is_empty())
    );
    vmk
}

/// The text with its first `from` replaced.
#[track_caller]
pub fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from:?} in {text}");
    text.replacen(from, to, 1)
}

#[track_caller]
pub fn assert_says(error: &Error, words: &str) {
    assert!(error.to_string().contains(words), "expected {words:?} in: {error}");
}

/// The program is proved and shipped. With each edit it is refused in those words.
#[track_caller]
pub fn twins(java: &str, edits: &[(&str, &str, &str)]) -> Vec<Established> {
    let certified = accepted(prove(java));
    shipped(&certified);
    for (from, to, words) in edits {
        assert_says(&refused(prove(&edited(java, from, to))), words);
    }
    certified.contracts()
}

pub fn case(name: &str) -> String {
    file(&format!("tests/cases/{name}.java")).1
}

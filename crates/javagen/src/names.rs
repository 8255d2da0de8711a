//! Java identifiers for symbols, and the checks of those that users choose.

use crate::{Result, runtime};
use clockstep_books::Error;
use rustc_hash::{FxHashMap, FxHashSet};

const KEYWORDS: &str = "_ abstract assert boolean break byte case catch char class const continue \
    default do double else enum extends false final finally float for goto if implements import \
    instanceof int interface long native new null package private protected public return short \
    static strictfp super switch synchronized this throw throws transient true try void volatile \
    while";

/// Words with a meaning in some places, and the methods that every class has.
const AVOIDED: &str = "permits record sealed var yield \
    clone equals finalize getClass hashCode notify notifyAll toString wait";

/// Names that the runtime or a generated class uses without an import, and a class would hide.
const HIDDEN: &str = "ArithmeticException Character Comparable Error Exception \
    IllegalArgumentException IllegalStateException Integer Long Math Object Override Runnable \
    RuntimeException StackOverflowError String StringBuilder System Thread java samples";

/// The nested classes of a shallow class, each perhaps with a number.
const NESTED: &str = "Constants Entries Functions";

/// Leaves room for the suffixes of class files within a file system's limit on a name.
const MAX_CLASS_LENGTH: usize = 200;
const MAX_DERIVED_LENGTH: usize = 60;

fn is_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn is_identifier(word: &str) -> bool {
    word.starts_with(|first: char| !first.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && word.len() <= MAX_CLASS_LENGTH
        && !is_in(KEYWORDS, word)
}

pub fn check_class(name: &str) -> Result<()> {
    if !is_identifier(name) || is_in(AVOIDED, name) {
        return Err(Error::new(format!("{name:?} cannot be the name of a Java class"))
            .note("use ASCII letters, digits and underscores, and no keyword"));
    }
    // Some file systems ignore case.
    let mut files =
        runtime::FILES.iter().map(|(file, _)| *file).chain([runtime::STANDARD_PACKAGES]);
    if files.any(|file| file.eq_ignore_ascii_case(name))
        || is_in(HIDDEN, name)
        || is_in(NESTED, name.trim_end_matches(|c: char| c.is_ascii_digit()))
    {
        return Err(Error::new(format!("the generated code needs the name {name} for itself")));
    }
    Ok(())
}

pub fn check_package(name: &str) -> Result<()> {
    if name.split('.').all(is_identifier) && name.split('.').next() != Some("java") {
        return Ok(());
    }
    Err(Error::new(format!("{name:?} cannot be the name of a Java package"))
        .note("use identifiers joined by dots, such as com.example.proved"))
}

/// The words of a symbol's name, in lower case, with the common signs spelled out.
fn words(name: &str) -> Vec<String> {
    let mut text = String::new();
    // The first is what the macro CASE calls its variable.
    let name = match name {
        "CASE-DO-NOT-USE-ELSEWHERE" => "key",
        "-" => "minus",
        _ => name,
    };
    let start: String = name.chars().take(MAX_DERIVED_LENGTH).collect();
    for c in start.replace("->", "-to-").chars() {
        match c {
            '+' => text.push_str(" plus "),
            '*' => text.push_str(" star "),
            '/' => text.push_str(" slash "),
            '<' => text.push_str(" less "),
            '>' => text.push_str(" greater "),
            '=' => text.push_str(" equal "),
            '!' => text.push_str(" bang "),
            '?' => text.push_str(" p "),
            _ if c.is_ascii_alphanumeric() => text.push(c.to_ascii_lowercase()),
            _ => text.push(' '),
        }
    }
    text.split_whitespace().map(str::to_owned).collect()
}

/// `fibTail` for `FIB-TAIL`.
pub fn camel_case(name: &str) -> String {
    let mut words = words(name);
    for word in words.iter_mut().skip(1) {
        word[..1].make_ascii_uppercase();
    }
    let text = words.concat();
    if text.starts_with(|first: char| first.is_ascii_alphabetic()) {
        text
    } else {
        format!("x{text}")
    }
}

/// `FIB_TAIL` for `FIB-TAIL`.
pub fn upper_case(name: &str) -> String {
    let text = words(name).join("_").to_ascii_uppercase();
    if text.starts_with(|first: char| first.is_ascii_alphabetic()) {
        text
    } else {
        format!("X{text}")
    }
}

/// Hands out identifiers that differ from each other and from Java's own.
#[derive(Default)]
pub struct Scope {
    taken: FxHashSet<String>,
    last_suffix: FxHashMap<String, usize>,
}

impl Scope {
    pub fn without<'a>(names: impl IntoIterator<Item = &'a str>) -> Scope {
        Scope { taken: names.into_iter().map(str::to_owned).collect(), ..Scope::default() }
    }

    /// `wish` itself if it is free, else `wish_2`, `wish_3`...
    pub fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while is_in(KEYWORDS, &name) || is_in(AVOIDED, &name) || !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(wish.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wish}_{suffix}");
        }
        name
    }
}

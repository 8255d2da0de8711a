//! The functions and macros of ACL2's own implementation, which books call as if they were built in.
//!
//! Each is read when it is first named, and checked as a small book of its own. Those that must
//! reach the world are ours, in the bundled `implementation.lsp`. The others come from the user's
//! copy of ACL2's source, in the folder above the public books.

use crate::Location;
use clockstep_kernel::Symbol;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::path::Path;

/// The folder of the library under which these books appear to be.
pub(crate) const FOLDER: &str = "implementation";

/// The files whose definitions are in `:logic` mode unless they say otherwise.
const LOGIC_FILES: &str =
    "axioms memoize hons serialize boot-strap-pass-2-a apply-prim boot-strap-pass-2-b";
const PROGRAM_FILES: &str = "basis-a basis-b parallel translate type-set-a linear-a type-set-b
    linear-b non-linear tau rewrite simplify bdd other-processes induct history-management prove
    defuns proof-builder-a defthm other-events ld proof-builder-b";

const DEFINERS: &str = "defun defund defn defun-nx defun@par defun-with-guard-check defmacro
    defmacro-untouchable defabbrev defconst defrec defstub deftheory defproxy";
const FUNCTION_DEFINERS: &str = "defun defund defn defun@par mutual-recursion mutual-recursion@par
    partial-encapsulate defproxy";
const GROUPS: &str = "mutual-recursion mutual-recursion@par encapsulate partial-encapsulate progn
    skip-proofs";
/// These belong to the definition before them.
const SEQUELS: &str = "defthm defthmd in-theory verify-guards add-macro-alias table
    defattach primitive-attachment";

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known.eq_ignore_ascii_case(word))
}

struct Definition {
    file: usize,
    form: Range<usize>,
    sequels: Vec<Range<usize>>,
    /// The events that move it to `:logic` mode.
    verifications: Vec<String>,
}

/// Where each name is defined.
#[derive(Default)]
pub(crate) struct Index {
    /// Each with whether it starts in `:logic` mode.
    files: Vec<(Location, bool)>,
    definitions: Vec<Definition>,
    names: FxHashMap<String, usize>,
}

impl Index {
    pub fn of_our_own(text: Location) -> Index {
        let mut index = Index::default();
        index.add(text, false);
        index
    }

    /// Empty if the folder does not have ACL2's source.
    pub fn of_source(folder: &Path) -> Index {
        let mut index = Index::default();
        for name in LOGIC_FILES.split_whitespace().chain(PROGRAM_FILES.split_whitespace()) {
            let path = folder.join(name).with_extension("lisp");
            let Ok(bytes) = std::fs::read(&path) else { continue };
            // The reader has no feature for ACL2's own logical definitions, but does have this one.
            let text = clockstep_syntax::decode(&bytes).replace("acl2-loop-only", "clockstep     ");
            index.add(Location::new(&path.to_string_lossy(), &text), is_among(LOGIC_FILES, name));
        }
        index.add_verifications();
        index
    }

    fn add(&mut self, text: Location, is_logic: bool) {
        let (file, mut last) = (self.files.len(), None);
        for form in clockstep_syntax::top_level_forms(&text.source) {
            let (operator, name) = words(&text.source[form.clone()]);
            if is_among(SEQUELS, operator) {
                last.into_iter()
                    .for_each(|it: usize| self.definitions[it].sequels.push(form.clone()));
                if operator.starts_with("defthm") {
                    self.names.insert(name.to_uppercase(), self.definitions.len());
                    let (sequels, verifications) = Default::default();
                    self.definitions.push(Definition { file, form, sequels, verifications });
                }
                continue;
            }
            last = (is_among(DEFINERS, operator) || is_among(GROUPS, operator))
                .then_some(self.definitions.len());
            let Some(number) = last else { continue };
            let lines = text.source[form.clone()].lines().map(str::trim_start);
            let lines = lines.take(if is_among(GROUPS, operator) { usize::MAX } else { 1 });
            for (operator, name) in lines.map(words).filter(|it| is_among(DEFINERS, it.0)) {
                let mut names = vec![name.to_uppercase()];
                if operator == "defrec" {
                    names = vec![format!("{} record", names[0]), format!("WEAK-{}-P", names[0])];
                }
                names.into_iter().for_each(|name| _ = self.names.entry(name).or_insert(number));
            }
            let (sequels, verifications) = Default::default();
            self.definitions.push(Definition { file, form, sequels, verifications });
        }
        self.files.push((text, is_logic));
    }

    fn add_verifications(&mut self) {
        let mut events = Vec::new();
        for (text, _) in self.files.iter().filter(|it| it.1) {
            for form in clockstep_syntax::top_level_forms(&text.source) {
                let form = &text.source[form];
                match words(form) {
                    ("verify-termination-boot-strap", name) => {
                        events.push((name.to_uppercase(), form.replacen("-boot-strap", "", 1)));
                    }
                    ("defconst", "*system-verify-guards-alist*") => {
                        events.extend(form.lines().filter_map(verification))
                    }
                    _ => {}
                }
            }
        }
        for (name, event) in events {
            if let Some(&number) = self.names.get(&name) {
                self.definitions[number].verifications.push(event);
            }
        }
    }

    /// The number of the definition that has this name.
    pub fn find(&self, name: Symbol) -> Option<usize> {
        let is_ours = matches!(name.package(), "ACL2" | "COMMON-LISP");
        self.names.get(name.name()).copied().filter(|_| is_ours)
    }

    /// Whether it defines nothing but functions.
    pub fn defines_functions(&self, number: usize) -> bool {
        let Definition { file, form, .. } = &self.definitions[number];
        is_among(FUNCTION_DEFINERS, words(&self.files[*file].0.source[form.clone()]).0)
    }

    /// The definition as a book. It keeps its line, so that an error points into the source.
    pub fn book(&self, number: usize) -> Option<Location> {
        let Definition { file, form, sequels, verifications } = self.definitions.get(number)?;
        let (text, is_logic) = &self.files[*file];
        let mode = if *is_logic { "(logic)" } else { "(program)" };
        let blank = "\n".repeat(text.at(form.clone()).line() - 1);
        let mut book = format!("{mode}{blank}{}\n(logic)", &text.source[form.clone()]);
        // These rest on rules of ACL2's that may be missing here, and the definition is of use without them.
        for form in verifications
            .iter()
            .cloned()
            .chain(sequels.iter().map(|form| text.source[form.clone()].into()))
        {
            book += &format!("\n(make-event '(:or {form}\n(progn)))");
        }
        Some(Location::new(&text.file, &book))
    }
}

/// The event for a line `(name . measure)` of ACL2's table of the functions that books verify.
fn verification(line: &str) -> Option<(String, String)> {
    let entry = line.trim().trim_start_matches("'(").strip_prefix('(')?.strip_suffix(')')?;
    let (name, measure) = entry.split_once(' ').unwrap_or((entry, ""));
    let measure = if measure.is_empty() { String::new() } else { format!(":measure ({measure})") };
    let xargs = format!("(declare (xargs {measure} :verify-guards t))");
    Some((name.to_uppercase(), format!("(verify-termination {name} {xargs})")))
}

/// The first two words of a form.
fn words(form: &str) -> (&str, &str) {
    let inside = form.strip_prefix('(').unwrap_or_default();
    let mut words = inside
        .split(|it: char| it.is_whitespace() || "()".contains(it))
        .filter(|it| !it.is_empty());
    (words.next().unwrap_or_default(), words.next().unwrap_or_default())
}

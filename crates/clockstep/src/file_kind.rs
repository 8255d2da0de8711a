//! What a file holds, so that one given to the wrong command can be sent to the right one.
//!
//! The text decides where it can, because every command takes files of any name. A file that is not
//! plainly of another kind is left to the command's own reader.

use clockstep_books::Error;
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::{ReadContext, Reader, acl2_package, decode, standard_packages};
use std::{fs::File, io::Read, path::Path};

/// How much of a file is looked at, in bytes.
const SAMPLE: u64 = 1 << 16;

/// What neither an M1 program nor a Turing machine has. A program may be a `defconst`.
const EVENTS: &str = "INCLUDE-BOOK DEFUN DEFUND DEFTHM DEFTHMD THM DEFMACRO ENCAPSULATE DEFPKG \
    DEFPROGRAM DEFSEMANTICS DEFMACHINE DEFSYS DEFSTOBJ DEFN PROVE-LEMMA BOOT-STRAP";
const OPCODES: &str = "ICONST ILOAD ISTORE IADD ISUB IMUL GOTO IFEQ HALT";
const JAVA_OPENERS: &str = "package import public class final abstract interface enum";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Book,
    Java,
    Vmk,
    M1Program,
    TuringMachine,
    Certificate,
    ClassFile,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Kind::Book => "a book",
            Kind::Java => "Java source",
            Kind::Vmk => "VM_K bytecode",
            Kind::M1Program => "an M1 program",
            Kind::TuringMachine => "a Turing machine",
            Kind::Certificate => "a certificate",
            Kind::ClassFile => "a Java class file",
        }
    }

    fn advice(self, path: &Path) -> String {
        let (file, is_named) = (path.display(), Kind::by_name(path) == Some(self));
        match self {
            Kind::Book if Kind::checked_as(path) != self => {
                "give it a name that ends in .lisp".into()
            }
            Kind::Java if !is_named => "to check it, give it a name that ends in .java".into(),
            Kind::Vmk if !is_named => "to check it, give it a name that ends in .vmk".into(),
            Kind::Book | Kind::Java => format!("to prove it: clockstep check {file}"),
            Kind::Vmk => format!("to replay its proofs: clockstep check {file}"),
            Kind::M1Program => format!("to run it: clockstep m1 run {file}"),
            Kind::TuringMachine => format!("to run it: clockstep tm run {file}"),
            Kind::Certificate => format!("to replay it: clockstep recheck {file}"),
            Kind::ClassFile => "clockstep check takes the .java file that it was made from".into(),
        }
    }

    /// What `check` takes a file for.
    pub fn checked_as(path: &Path) -> Kind {
        Kind::by_name(path).filter(|it| [Kind::Java, Kind::Vmk].contains(it)).unwrap_or(Kind::Book)
    }

    fn by_name(path: &Path) -> Option<Kind> {
        Some(match &*path.extension()?.to_string_lossy().to_ascii_lowercase() {
            "lisp" | "events" => Kind::Book,
            "java" => Kind::Java,
            "vmk" => Kind::Vmk,
            "m1" => Kind::M1Program,
            "tm" => Kind::TuringMachine,
            _ => return None,
        })
    }

    fn of(path: &Path) -> Option<Kind> {
        // Reading from a pipe would take its text away from the command.
        let (file, mut bytes) = (path.is_file().then(|| File::open(path).ok())??, Vec::new());
        file.take(SAMPLE).read_to_end(&mut bytes).ok()?;
        if bytes.starts_with(b"clockstep certificate\n") {
            return Some(Kind::Certificate);
        }
        if bytes.starts_with(&[0xCA, 0xFE, 0xBA, 0xBE]) {
            return Some(Kind::ClassFile);
        }
        let text = decode(&bytes);
        match first_word(&text) {
            "vmk" => Some(Kind::Vmk),
            word if is_among(word, JAVA_OPENERS) => Some(Kind::Java),
            word if word.starts_with(['(', '\'', ';', '#']) => {
                Kind::of_lisp(&text, Kind::by_name(path))
            }
            _ => None,
        }
    }

    fn of_lisp(text: &str, named: Option<Kind>) -> Option<Kind> {
        let packages = standard_packages();
        let context = ReadContext::new(&packages, acl2_package()).without_spans();
        let mut reader = Reader::new(text);
        let forms = std::iter::from_fn(|| Some(reader.read(&context).ok()??.value));
        let forms: Vec<Value> = forms.filter(|form| operator(form) != "IN-PACKAGE").collect();
        if forms.iter().any(|form| is_among(operator(form), EVENTS) && !is_cell(form)) {
            return Some(Kind::Book);
        }
        let first = forms.first()?;
        let is_quoted = operator(first) == "QUOTE";
        let list = if is_quoted { first.cdr().car() } else { first };
        let item = if list.car().is_cons() { list.car() } else { list };
        let kind = match is_cell(item) {
            true => Kind::TuringMachine,
            false => is_among(operator(item), OPCODES).then_some(Kind::M1Program)?,
        };
        // These could be the first expression of a script, so the name must agree.
        let is_expression = is_quoted || !list.car().is_cons();
        let is_data = matches!(named, Some(Kind::M1Program | Kind::TuringMachine));
        (is_data || !is_expression).then_some(kind)
    }
}

/// Refuses a file that is plainly of none of the kinds that a command takes.
pub fn expect(path: &Path, wanted: &[Kind]) -> Result<(), Error> {
    let Some(kind) = Kind::of(path).filter(|kind| !wanted.contains(kind)) else { return Ok(()) };
    let names: Vec<&str> = wanted.iter().map(|it| it.name()).collect();
    let message = format!("{} is {}, not {}", path.display(), kind.name(), names.join(" or "));
    let error = Error::new(message).note(kind.advice(path));
    Err(match (kind, wanted) {
        (Kind::Book, [Kind::Certificate]) => error.note("check --certificate writes a certificate"),
        _ => error,
    })
}

/// Refuses the name of a file where an expression is wanted.
pub fn expect_expression(text: &str) -> Result<(), Error> {
    let path = Path::new(text);
    let Some(kind) = path.extension().and_then(|_| Kind::of(path)) else { return Ok(()) };
    let message = format!("{text} is {}, not an expression", kind.name());
    let mut error = Error::new(message).note(kind.advice(path));
    let load = || format!("to use its functions: clockstep eval --load {text} EXPR");
    error.notes.extend((kind == Kind::Book).then(load));
    Err(error)
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn operator(form: &Value) -> &'static str {
    form.car().as_symbol().map_or("", Symbol::name)
}

/// Whether it looks like a Turing machine's 4-tuple or 5-tuple.
fn is_cell(form: &Value) -> bool {
    (4..=5).contains(&form.iter().count())
        && form.iter().all(|part| !part.is_cons())
        && matches!(form.cdr().car().as_small(), Some(0 | 1))
}

/// The word after any comments in Java's style.
fn first_word(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let closer = match text.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            _ => return text.split_whitespace().next().unwrap_or_default(),
        };
        text = text.split_once(closer).map_or("", |(_, rest)| rest);
    }
}

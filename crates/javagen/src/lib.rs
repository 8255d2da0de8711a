//! Turns the functions of a [`World`] into Java source.
//!
//! It must not know of proofs, files or the terminal, and it needs no JDK. The generated code is
//! tested against the evaluator; nothing here proves it correct.
//!
//! ```
//! use clockstep_books::Checker;
//! use clockstep_javagen::{Options, generate};
//!
//! let mut session = Checker::new(Default::default()).session()?;
//! session.run_text("twice.lisp", "(defun twice (x) (cons x x))");
//! let mut options = Options::default();
//! options.functions = vec![clockstep_syntax::acl2("TWICE")];
//! let files = generate(session.world(), &options)?;
//! assert!(files[0].text.contains("public static Acl2Value twice(Acl2Value x)"));
//! # Ok::<(), clockstep_books::Error>(())
//! ```

#![forbid(unsafe_code)]

mod deep;
mod java;
mod names;
mod natives;
mod outline;
mod runtime;
mod samples;
mod shallow;
mod source;
mod text;

use clockstep_books::{Error, World};
use clockstep_kernel::{Symbol, Value};
use std::path::PathBuf;

type Result<T> = std::result::Result<T, Error>;

/// How the functions are represented in Java.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Embedding {
    /// Each function is a static method.
    #[default]
    Shallow,
    /// Each function is a term, which the runtime evaluates.
    Deep,
}

/// What to generate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The targets. What they call comes with them.
    pub functions: Vec<Symbol>,
    pub embedding: Embedding,
    /// The name of the class, `Acl2Code` by default.
    pub class: String,
    /// The Java package of the class and of the runtime.
    pub package: Option<String>,
    /// Whether the class has a `main` method that calls a function and prints its value.
    pub main: bool,
    /// Calls of targets, such as `(fib 10)`. If there are any, a test class checks their values.
    pub samples: Vec<Value>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            functions: Vec::new(),
            embedding: Embedding::default(),
            class: "Acl2Code".into(),
            package: None,
            main: false,
            samples: Vec::new(),
        }
    }
}

impl Options {
    /// Checks what does not depend on a world: the names of the class and of the package.
    pub fn validate(&self) -> Result<()> {
        names::check_class(&self.class)?;
        self.package.as_deref().map_or(Ok(()), names::check_package)
    }
}

/// A Java source file, in ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    /// Relative to the root of the source tree.
    pub path: PathBuf,
    pub text: String,
}

/// The class, then its test class if there are samples, then the runtime.
///
/// Refuses a target that reaches a function with no definition, a stobj or a side effect.
pub fn generate(world: &World, options: &Options) -> Result<Vec<SourceFile>> {
    options.validate()?;
    let mut source = source::Source::new(world, &options.functions)?;
    let mut classes = vec![match options.embedding {
        Embedding::Shallow => shallow::class(&mut source, options)?,
        Embedding::Deep => deep::class(&mut source, options)?,
    }];
    if !options.samples.is_empty() {
        classes.push(samples::class(&source, options)?);
    }
    classes.push(outline::standard_packages()?);

    let generated = classes.iter().map(|class| (class.name.as_str(), java::print(class)));
    let runtime = runtime::FILES.iter().map(|&(name, text)| (name, text.to_owned()));
    let package = options.package.as_deref();
    let folder: PathBuf = package.iter().flat_map(|name| name.split('.')).collect();
    let declaration = package.map(|name| format!("package {name};\n\n")).unwrap_or_default();
    let file = |(name, text): (&str, String)| SourceFile {
        path: folder.join(format!("{name}.java")),
        text: format!("// Written by Clockstep. Changes will be overwritten.\n{declaration}{text}"),
    };
    Ok(generated.chain(runtime).map(file).collect())
}

//! Running a program, whether or not it is proved.

use crate::assertion::keyword;
use crate::bytecode::run::Machine;
use crate::certified::location;
use crate::format::Document;
use crate::notation::Printer;
use crate::producer::Source;
use crate::program::{MethodId, Program, Type, type_of_constant};
use crate::theory::{Imports, Theory};
use clockstep_books::{Checker, Error, Location};
use clockstep_kernel::{Symbol, Value};
use dashu_int::IBig;
use std::path::Path;

/// Well-formed VM_K code. As on a JVM, `int` arithmetic wraps around.
pub struct Executable {
    program: Program,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The result as Java writes it; an object is `Class#serial`. `None` for a `void` method.
    Returned(Option<String>),
    /// Where a JVM would throw: what went wrong, and where.
    Stuck(String),
    OutOfSteps,
}

impl Executable {
    /// The code of a `.vmk` file. Its assertions and proofs are not looked at.
    pub fn read(path: &Path, text: &str) -> Result<Executable, Error> {
        let document = Document::parse(text).map_err(|it| it.in_file(&location(path, text)))?;
        Ok(Executable { program: document.program })
    }

    /// The code that a proof of the source would be translated to.
    pub fn compile(source: Source) -> Result<Executable, Error> {
        source.compile().map(|program| Executable { program })
    }

    /// Calls `Class.method` on a new object of that class. An argument is an integer, `true`,
    /// `false`, `null`, or the name of a class, for a new object of it.
    pub fn run(&self, method: &str, args: &[String], steps: u64) -> Result<Outcome, Error> {
        let mut machine = Machine::new(&self.program);
        let (method, args) = self.prepare(&mut machine, method, args)?;
        Ok(match machine.invoke(method, args, steps) {
            Ok(Some(value)) => self.returned(method, &value),
            Ok(None) => Outcome::OutOfSteps,
            Err(fault) => {
                let place = machine.place().map(|(it, index)| {
                    format!(" at label {} of {}", index + 1, self.program.method_name(it))
                });
                Outcome::Stuck(format!("{fault}{}", place.unwrap_or_default()))
            }
        })
    }

    /// The same, by evaluating the function `invoke` of the book `vmk/machine`. This is slow, and
    /// counts no steps within the calls that have returned.
    pub fn run_by_definition(
        &self,
        checker: &Checker,
        method: &str,
        args: &[String],
        steps: u64,
    ) -> Result<Outcome, Error> {
        let file = Location::default();
        let theory =
            Theory::load(checker, &file, &Imports::default()).map_err(|it| it.in_file(&file))?;
        let (method, args) = self.prepare(&mut Machine::new(&self.program), method, args)?;
        let store = Value::list(
            args.iter()
                .rev()
                .filter(|it| it.is_cons())
                .map(|it| it.cdr().clone())
                .collect::<Vec<_>>(),
        );
        let inputs = [
            self.program.value(),
            Value::Small(method as i64),
            Value::list(args),
            store,
            IBig::from(steps).into(),
        ];
        Ok(match theory.base.call(Symbol::new("VMK", "INVOKE"), &inputs)? {
            outcome if outcome.is_cons() => self.returned(method, outcome.car()),
            outcome if outcome == keyword("TIMEOUT") => Outcome::OutOfSteps,
            _ => Outcome::Stuck("the machine is stuck".into()),
        })
    }

    fn returned(&self, method: MethodId, value: &Value) -> Outcome {
        let object = || format!("{}#{:?}", value.cdr().as_text().unwrap_or_default(), value.car());
        let has_value = self.program.methods[method].result != Type::Void;
        Outcome::Returned(has_value.then(|| Printer::plain_constant(value).unwrap_or_else(object)))
    }

    fn prepare(
        &self,
        machine: &mut Machine,
        path: &str,
        args: &[String],
    ) -> Result<(MethodId, Vec<Value>), Error> {
        let program = &self.program;
        let Some(method) = program.find_method(path) else {
            let known: Vec<String> =
                (0..program.methods.len()).map(|it| program.method_name(it)).collect();
            return Err(Error::new(format!("there is no method `{path}`"))
                .note(format!("there are: {}", known.join(", "))));
        };
        let parameters = &program.methods[method].parameters;
        if args.len() + 1 != parameters.len() {
            return Err(Error::new(format!(
                "`{path}` takes {} arguments, not {}",
                parameters.len() - 1,
                args.len()
            )));
        }
        let texts = path.split(['.', ':', '@']).take(1).chain(args.iter().map(String::as_str));
        let argument = |(text, &(name, ty)): (&str, &(Symbol, Type))| {
            let (value, found) =
                match (text, text.parse::<IBig>(), program.class_named(text, &(0..0))) {
                    (_, _, Ok(class)) => (machine.allocate(class), Type::reference(class)),
                    (_, Ok(integer), _) => {
                        (integer.clone().into(), type_of_constant(&integer.into()))
                    }
                    ("true" | "false", ..) => ((text == "true").into(), Type::Boolean),
                    ("null", ..) => (keyword("NULL"), Type::Null),
                    _ => (Value::NIL, Type::Void),
                };
            let fits = program.is_assignable(found, ty) && (found, ty) != (Type::Bigint, Type::Int);
            let complaint = || {
                format!("`{text}` is no `{}`, as `{}` must be", program.type_name(ty), name.name())
            };
            if fits { Ok(value) } else { Err(Error::new(complaint())) }
        };
        Ok((method, texts.zip(parameters).map(argument).collect::<Result<_, _>>()?))
    }
}

//! A test class that compares sample calls with the values that the evaluator gives them.

use crate::java::{Class, Doc, Expr, Member, Stmt, Variable};
use crate::source::Source;
use crate::{Embedding, Options, Result, outline, text};
use clockstep_books::Error;
use clockstep_kernel::{Term, Value, bind};
use clockstep_syntax::acl2;

/// Each takes four of the 65,535 entries in the constant pool of the class.
const MAX_SAMPLES: usize = 10_000;

/// The call with its arguments evaluated, and its value.
fn evaluate(source: &Source, options: &Options, sample: &Value) -> Result<[Value; 2]> {
    let world = source.world;
    let target = sample.car().as_symbol().and_then(|name| source.target(name).ok());
    let Some(func) = target.filter(|func| sample.is_true_list() && source.targets.contains(func))
    else {
        return Err(Error::new("a sample must be a call of one of the target functions"));
    };
    let args: Vec<_> =
        sample.cdr().iter().map(|arg| world.evaluate(arg, true)).collect::<Result<_>>()?;
    let quoted = args.iter().map(|arg| Value::list([acl2("QUOTE").into(), arg.clone()]));
    let call = Value::cons(func.name().into(), Value::list(quoted));
    let value = world.evaluate(&call, false)?;
    if options.embedding == Embedding::Shallow {
        let function = source.function(func)?;
        let actuals: Vec<_> = args.iter().cloned().map(Term::quote).collect();
        let guard = function.guard.substitute(&bind(&function.formals, &actuals));
        if world.evaluate(&world.untranslate(guard), false)?.is_nil() {
            return Err(Error::new(format!(
                "the guard {} is violated",
                source.brief(function.guard)
            )));
        }
    }
    Ok([Value::cons(func.name().into(), Value::list(args)), value])
}

pub fn class(source: &Source, options: &Options) -> Result<Class> {
    if options.samples.len() > MAX_SAMPLES {
        return Err(Error::unsupported(format!("a test class has at most {MAX_SAMPLES} samples")));
    }
    let mut checks = vec![Expr::call(format!("{}.initialize", options.class), [])];
    for sample in &options.samples {
        let [call, value] = evaluate(source, options, sample)
            .map_err(|error| error.note(format!("in the sample {}", source.world.show(sample))))?;
        checks.push(Expr::call("samples.check", [text::of(&call)?, text::of(&value)?]));
    }
    let mut helpers = Vec::new();
    let mut body = outline::run_all(checks, "check", &mut helpers);
    body.push(Stmt::Run(Expr::call("samples.finish", [])));

    let runner = Expr::New("Acl2Samples", vec![Expr::Name(format!("{}::call", options.class))]);
    let field =
        Member::Field("private static final", Variable::new("Acl2Samples", "samples"), runner);
    let doc = Doc::new(format!("Checks {} against values that Clockstep computed.", options.class));
    let name = format!("{}Test", options.class);
    let mut class = outline::utility_class(doc, "public final", &name, vec![field]);
    let doc = Doc::new("Runs the sample calls. Exits with 1 if one has another value.");
    class.members.push(outline::main_method(doc.tag("param words", "ignored"), body));
    class.members.extend(helpers);
    Ok(class)
}

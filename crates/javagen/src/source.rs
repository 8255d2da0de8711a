//! The functions of a world as both embeddings see them, and the reasons to refuse one.

use crate::Result;
use crate::natives::{is_built_in, standard_name};
use clockstep_books::{Error, Function, World};
use clockstep_eval::Definition;
use clockstep_kernel::{Builtin, Func, Kind, Symbol, Term, Value, bind, with_stack};
use clockstep_syntax::Printer;
use rustc_hash::FxHashMap;

/// Each target takes about 15 of the 65,535 entries in the constant pool of the class.
const MAX_TARGETS: usize = 3_000;
/// Of a body written out as a tree.
const MAX_BODY_SIZE: usize = 500_000;

/// Functions whose calls are replaced by their bodies, which are other names for a primitive.
const ALIASES: &[&str] = &[
    "NULL",
    "EQ",
    "EQL",
    "=",
    "/=",
    "ATOM",
    "ENDP",
    "ZEROP",
    "PLUSP",
    "MINUSP",
    "FORCE",
    "CASE-SPLIT",
    "HIDE",
    "DOUBLE-REWRITE",
    "IDENTITY",
];

pub struct Source<'a> {
    pub world: &'a World,
    pub targets: Vec<Func>,
    /// For each function reached, the first that was found to call it.
    callers: FxHashMap<Func, Option<Func>>,
    /// With the size of the result as a tree.
    simplified: FxHashMap<Term, (Term, usize)>,
}

/// The `a` and `b` of `(or a b)`.
pub fn as_or(term: Term) -> Option<[Term; 2]> {
    match term.as_builtin()? {
        (Builtin::If, &[test, then, otherwise]) if test == then => Some([test, otherwise]),
        _ => None,
    }
}

impl<'a> Source<'a> {
    pub fn new(world: &'a World, names: &[Symbol]) -> Result<Source<'a>> {
        if names.is_empty() || names.len() > MAX_TARGETS {
            let message = format!("a class has from 1 to {MAX_TARGETS} target functions");
            return Err(Error::unsupported(message));
        }
        let (callers, simplified) = Default::default();
        let mut source = Source { world, targets: Vec::new(), callers, simplified };
        for &name in names {
            let func = source.target(name)?;
            if source.callers.insert(func, None).is_none() {
                source.targets.push(func);
            }
        }
        Ok(source)
    }

    /// A name with no meaning stands for the only function of that name in another package.
    pub fn target(&self, name: Symbol) -> Result<Func> {
        if let Some(function) = self.world.function(name) {
            return Ok(function.func);
        }
        let spelled = self.spell(name);
        if let Some(description) = self.world.describe(name) {
            let message = format!("{spelled} names a {}, not a function", description.kind);
            let is_alias = description.kind == "function";
            return Err(Error::new(if is_alias {
                format!("{spelled} is a macro")
            } else {
                message
            }));
        }
        let namesakes = self.world.names().filter(|other| other.name() == name.name());
        match namesakes.filter_map(|other| self.world.function(other)).collect::<Vec<_>>()[..] {
            [only] if name.package() == self.world.package().name() => Ok(only.func),
            _ => Err(Error::new(format!("there is no function named {spelled}"))),
        }
    }

    pub fn spell(&self, name: Symbol) -> String {
        Printer::new(self.world.package()).symbol(name)
    }

    /// A term as its author would write it, on one line and cut short.
    pub fn brief(&self, term: Term) -> String {
        let printer = Printer::new(self.world.package()).lowercase().abbreviate(6, 12);
        printer.print(&self.world.untranslate(term)).chars().take(400).collect()
    }

    /// Refuses a function that cannot be Java, naming the calls that lead to it.
    pub fn function(&self, func: Func) -> Result<&'a Function> {
        let Some(function) = self.world.function_of(func) else {
            return Err(self.refusal(func, "has no definition"));
        };
        let mut stobjs = function.stobjs_in.iter().chain(&function.stobjs_out).flatten();
        let complaint = match (standard_name(func), stobjs.next()) {
            ("HARD-ERROR" | "ILLEGAL", _) => "has a side effect: it signals an error".into(),
            ("FMT-TO-COMMENT-WINDOW", _) => "has a side effect: it prints".into(),
            (_, Some(&stobj)) => format!("uses the stobj {}", self.spell(stobj)),
            _ if is_built_in(func) || self.definition(func).is_some() => return Ok(function),
            _ if function.body.is_some() => "is not executable".into(),
            _ => "is constrained: it has no definition to run".to_owned(),
        };
        Err(self.refusal(func, &complaint))
    }

    pub fn definition(&self, func: Func) -> Option<&'a Definition> {
        self.world.program().definition(func)
    }

    pub fn refusal(&self, func: Func, complaint: &str) -> Error {
        let caller = |callee: &Func| self.callers.get(callee).copied().flatten();
        let mut chain: Vec<Func> = std::iter::successors(Some(func), caller).collect();
        chain.reverse();
        let names: Vec<_> = chain.iter().map(|func| self.spell(func.name())).collect();
        let (target, culprit) = (&names[0], self.spell(func.name()));
        let mut error = Error::unsupported(match chain.len() {
            1 => format!("{target} cannot be Java: it {complaint}"),
            _ => format!("{target} cannot be Java: it reaches {culprit}, which {complaint}"),
        });
        error.location = self.world.describe(chain[0].name()).map(|event| event.location);
        if chain.len() > 1 {
            error.note(format!("the calls: {}", names.join(" -> ")))
        } else {
            error
        }
    }

    /// A term of `owner`, simplified, and the functions that it calls and the runtime lacks.
    pub fn code(&mut self, owner: Func, term: Term) -> Result<(Term, Vec<Func>)> {
        let (code, size) = self.simplify_sized(term);
        if size > MAX_BODY_SIZE {
            let complaint = format!("has a body of more than {MAX_BODY_SIZE} nodes");
            return Err(self.refusal(owner, &complaint));
        }
        let mut callees = code.funcs();
        callees.retain(|&callee| !is_built_in(callee));
        for &callee in &callees {
            self.callers.entry(callee).or_insert(Some(owner));
        }
        Ok((code, callees))
    }

    /// An equal term with aliases opened and the arithmetic of small constants done.
    pub fn simplify(&mut self, term: Term) -> Term {
        self.simplify_sized(term).0
    }

    fn simplify_sized(&mut self, term: Term) -> (Term, usize) {
        if let Some(&known) = self.simplified.get(&term) {
            return known;
        }
        let result = with_stack(|| {
            let (args, mut sizes): (Vec<_>, Vec<_>) =
                term.args().iter().map(|&arg| self.simplify_sized(arg)).unzip();
            let result = match term.kind() {
                Kind::Let { formals, body, .. } => {
                    let (body, size) = self.simplify_sized(*body);
                    sizes.push(size);
                    Term::lambda(formals, body, &args).unwrap_or(term)
                }
                Kind::App(func, _) => {
                    self.open(*func, &args).unwrap_or_else(|| term.with_args(&args))
                }
                Kind::Var(_) | Kind::Quote(_) => term,
            };
            let counted = sizes.into_iter().skip(usize::from(as_or(term).is_some()));
            (result, counted.fold(1, usize::saturating_add))
        });
        self.simplified.insert(term, result);
        result
    }

    fn open(&mut self, func: Func, args: &[Term]) -> Option<Term> {
        let constant = |index: usize| args[index].value().and_then(Value::as_small);
        let power = |bits: i64| Builtin::Expt.of([Term::integer(2), Term::integer(bits)]);
        let opened = match standard_name(func) {
            "BINARY-+" | "BINARY-*" | "UNARY--" | "UNARY-/" | "EXPT" => {
                let values: Vec<_> =
                    args.iter().map(|arg| arg.value().cloned()).collect::<Option<_>>()?;
                let is_small = values.iter().all(|value| value.bit_size() <= 256)
                    && (func != Builtin::Expt.func() || (0..=256).contains(&constant(1)?));
                let value =
                    is_small.then(|| func.builtin()?.compute(&values, self.world.packages()));
                return value.flatten().map(Term::quote);
            }
            "IF" => return Some(args[if args[0].value()?.is_nil() { 2 } else { 1 }]),
            "UNSIGNED-BYTE-P" => {
                let bits = constant(0).filter(|bits| (0..=128).contains(bits))?;
                in_range(Term::integer(0), power(bits), args[1])?
            }
            "SIGNED-BYTE-P" => {
                let half = power(constant(0).filter(|bits| (1..=128).contains(bits))? - 1);
                in_range(Builtin::Negate.of([half]), half, args[1])?
            }
            name if ALIASES.contains(&name) => {
                let definition = self.definition(func)?;
                let body = self.simplify(definition.body);
                let is_linear =
                    body.var_count() as usize == args.len() && body.vars().len() == args.len();
                return is_linear.then(|| body.substitute(&bind(&definition.formals, args)));
            }
            _ => return None,
        };
        Some(self.simplify(opened))
    }
}

/// That a variable is an integer from `low` up to, but without, `high`.
fn in_range(low: Term, high: Term, variable: Term) -> Option<Term> {
    variable.as_var()?;
    let and = |a, b| Builtin::If.of([a, b, Term::nil()]);
    let above = Builtin::Not.of([Builtin::Less.of([variable, low])]);
    Some(and(Builtin::Integerp.of([variable]), and(above, Builtin::Less.of([variable, high]))))
}

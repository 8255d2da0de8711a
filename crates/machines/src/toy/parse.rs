//! Reads a `defsys` form. Names are compared without regard to their package.

use super::lacking;
use super::system::{Advice, Call, Expr, Ghost, Module, System};
use crate::advice::{count, nearest};
use crate::m1::Opcode;
use clockstep_books::Error;
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::Printer;

const MAX_MODULES: usize = 1000;
const MAX_VALUES: usize = 64;
const MAX_DEPTH: usize = 200;
/// The proof of a module takes each path through it separately.
const MAX_PATHS: usize = 1024;
const MAX_SIZE: usize = 20_000;

const OPERATORS: [&str; 6] = ["+", "-", "*", "IFEQ", "MV", "QUOTE"];
const MODULE_OPTIONS: &str = "FORMALS INPUT OUTPUT CODE OUTPUT-ARITY GHOST-FORMALS \
    GHOST-BASE-VALUE LEMMAS HINTS INPUT-HINTS MEASURE MEASURE-HINTS CLOSED-CLOCK CLOCK-HINTS";

type Result<T> = std::result::Result<T, Error>;

fn refuse<T>(form: &Value, message: impl Into<String>) -> Result<T> {
    Err(Error::new(message).about(form))
}

fn show(form: &Value) -> String {
    match form.as_symbol() {
        Some(symbol) if !symbol.is_keyword() => symbol.name().to_owned(),
        _ => Printer::acl2().abbreviate(2, 4).print(form),
    }
}

/// The keywords and values after the first element of a form.
struct Options<'a> {
    form: &'a Value,
    given: Vec<(&'static str, &'a Value)>,
}

impl<'a> Options<'a> {
    fn of(form: &'a Value, known: &str) -> Result<Options<'a>> {
        let mut options = Options { form, given: Vec::new() };
        let mut rest = form.cdr();
        while !rest.is_nil() {
            let key = rest.car().as_symbol().filter(|key| key.is_keyword() && rest.cdr().is_cons());
            let Some(key) = key.map(Symbol::name) else {
                let found = show(if rest.is_cons() { rest.car() } else { rest });
                let error = Error::new(format!("expected a keyword and its value, found {found}"));
                let is_system = options.given.is_empty() && known.starts_with("NAME");
                let error = error.about(rest.car()).about(form);
                return Err(match is_system {
                    true => error.note("a system is (defsys :name NAME :modules (MODULE ...))"),
                    false => error,
                });
            };
            if !known.split(' ').any(|name| name == key) {
                let mut error =
                    Error::new(format!("unknown option :{key}")).about(rest).about(form);
                let meant = nearest(key, known.split(' '));
                error.notes.extend(meant.map(|it| format!("did you mean :{}?", it.to_lowercase())));
                let known = known.to_lowercase().replace(' ', " :");
                return Err(error.note(format!("the options are :{known}")));
            }
            if options.given.iter().any(|(name, _)| *name == key) {
                return refuse(form, format!("the option :{key} is given twice"));
            }
            options.given.push((key, rest.cdr().car()));
            rest = rest.cdr().cdr();
        }
        Ok(options)
    }

    fn get(&self, key: &str) -> Option<&'a Value> {
        self.given.iter().find(|(name, _)| *name == key).map(|(_, value)| *value)
    }

    fn required(&self, key: &str) -> Result<&'a Value> {
        let owner = show(self.form.car());
        self.get(key).map_or_else(|| refuse(self.form, format!("{owner} has no :{key}")), Ok)
    }

    fn or_nil(&self, key: &str) -> Value {
        self.get(key).cloned().unwrap_or(Value::NIL)
    }

    fn list(&self, key: &str) -> Result<Value> {
        let list = self.or_nil(key);
        if list.is_true_list() {
            Ok(list)
        } else {
            refuse(self.form, format!(":{key} takes a list"))
        }
    }
}

fn name(form: &Value) -> Option<Symbol> {
    form.as_symbol().filter(|name| !name.is_keyword() && ![Symbol::NIL, Symbol::T].contains(name))
}

pub fn system(form: &Value) -> Result<System> {
    let options = Options::of(form, "NAME MODULES LD-FLG EDIT-COMMANDS")?;
    for (key, instead) in [
        ("LD-FLG", "a failure names its module and its claim without it"),
        ("EDIT-COMMANDS", "give a module :lemmas and :hints"),
    ] {
        if !options.or_nil(key).is_nil() {
            return Err(Error::unsupported(format!("defsys does not support :{key}")).note(instead));
        }
    }
    let Some(system_name) = options.get("NAME").map_or(Some("PSI"), |it| Some(name(it)?.name()))
    else {
        return refuse(form, ":NAME takes a symbol");
    };
    options.required("MODULES")?;
    let sources = options.list("MODULES")?;
    if name(sources.car()).is_some() {
        let advice = match sources.car().as_symbol().map(Symbol::name) {
            Some("QUOTE") => "the list is not quoted",
            _ => "even a single module needs parentheses of its own",
        };
        return Err(Error::new(":MODULES takes a list of modules").about(&sources).note(advice));
    }
    if sources.iter().count() > MAX_MODULES {
        return refuse(form, format!("a system has at most {MAX_MODULES} modules"));
    }
    let mut modules: Vec<Module> = Vec::new();
    for source in sources.iter() {
        let module = module(source, &mut modules, &sources).map_err(|error| error.about(source))?;
        if module.name.name() == system_name {
            return refuse(source, format!("{system_name} is the name of the system"));
        }
        modules.push(module);
    }
    let Some(main) = modules.iter().position(|module| module.name.name() == "MAIN") else {
        return refuse(&sources, "there is no module MAIN, at which the program would start");
    };
    Ok(System { name: system_name.to_owned(), modules, main })
}

fn variables(list: &Value) -> Result<Vec<Symbol>> {
    let mut seen: Vec<Symbol> = Vec::new();
    for item in list.iter() {
        let Some(variable) = name(item) else {
            return refuse(list, format!("{} is not a variable", show(item)));
        };
        if seen.iter().any(|other| other.name() == variable.name()) {
            return refuse(list, format!("the formal {} occurs twice", variable.name()));
        }
        if seen.len() == MAX_VALUES {
            return refuse(list, format!("a module has at most {MAX_VALUES} formals"));
        }
        seen.push(variable);
    }
    Ok(seen)
}

fn module(source: &Value, earlier: &mut [Module], all: &Value) -> Result<Module> {
    let Some(name) = name(source.car()) else {
        return refuse(source, "a module is (NAME :formals ... :input ... :output ... :code ...)");
    };
    let text = name.name();
    if OPERATORS.contains(&text) || earlier.iter().any(|other| other.name.name() == text) {
        return refuse(source, format!("{text} has a meaning already"));
    }
    let options = Options::of(source, MODULE_OPTIONS)?;
    options.required("FORMALS")?;
    let formals = variables(&options.list("FORMALS")?)?;
    let arity = match options.get("OUTPUT-ARITY").map_or(Some(1), Value::as_small) {
        Some(arity) if (1..=MAX_VALUES as i64).contains(&arity) => arity as usize,
        _ => return refuse(source, format!(":OUTPUT-ARITY takes a number from 1 to {MAX_VALUES}")),
    };
    let mut scope =
        Scope { name: text, formals: &formals, arity, marker: None, earlier, all, recurs: false };
    let ghost = scope.ghost(&options)?;
    scope.marker = ghost.as_ref().map(|ghost| ghost.marker.clone());
    let code = options.required("CODE")?;
    let body = scope.result(code, true)?;
    let is_recursive = scope.recurs;
    Ok(Module {
        name,
        source: source.clone(),
        input: options.required("INPUT")?.clone(),
        output: options.required("OUTPUT")?.clone(),
        formals,
        arity,
        body,
        is_recursive,
        call_sites: usize::from(text == "MAIN"),
        ghost,
        advice: Advice {
            lemmas: options.list("LEMMAS")?,
            hints: options.list("HINTS")?,
            input_hints: options.list("INPUT-HINTS")?,
            measure: options.or_nil("MEASURE"),
            measure_hints: options.list("MEASURE-HINTS")?,
            closed_clock: options.or_nil("CLOSED-CLOCK"),
            clock_hints: options.list("CLOCK-HINTS")?,
        },
    })
}

/// How many values some code leaves, how many paths it has, and the size of its logical terms.
#[derive(Clone, Copy)]
struct Shape {
    values: usize,
    paths: usize,
    size: usize,
}

const ATOM: Shape = Shape { values: 1, paths: 1, size: 1 };

impl Shape {
    fn within_limits(self, form: &Value) -> Result<Shape> {
        if self.paths > MAX_PATHS || self.size > MAX_SIZE {
            let limits = format!("{MAX_PATHS} paths or {MAX_SIZE} operations");
            return refuse(form, format!("this code has over {limits}: split it into modules"));
        }
        Ok(self)
    }
}

/// What the code of one module may refer to.
struct Scope<'a> {
    name: &'a str,
    formals: &'a [Symbol],
    arity: usize,
    marker: Option<Value>,
    earlier: &'a mut [Module],
    all: &'a Value,
    recurs: bool,
}

impl Scope<'_> {
    fn ghost(&mut self, options: &Options) -> Result<Option<Ghost>> {
        let ghosts = options.list("GHOST-FORMALS")?;
        let fuel = match variables(&ghosts)?[..] {
            [] if options.get("GHOST-BASE-VALUE").is_none() => return Ok(None),
            [fuel] if self.formals.iter().all(|formal| formal.name() != fuel.name()) => fuel,
            _ => return refuse(&ghosts, ":GHOST-FORMALS takes one variable that is not a formal"),
        };
        let source = options.required("GHOST-BASE-VALUE")?;
        let base = match self.result(source, false)? {
            Expr::Values(values) => values,
            value => vec![value],
        };
        let is_plain = |value: &Expr| matches!(value, Expr::Formal(_) | Expr::Constant(_));
        match base.first() {
            Some(Expr::Constant(marker)) if base.iter().all(is_plain) => {
                Ok(Some(Ghost { fuel, marker: marker.clone(), base }))
            }
            _ => {
                refuse(source, "a ghost base value is a number, or (MV NUMBER FORMAL-OR-NUMBER...)")
            }
        }
    }

    /// Code whose values are the module's.
    fn result(&mut self, form: &Value, is_tail: bool) -> Result<Expr> {
        let (expr, shape) = self.expr(form, is_tail, 0)?;
        if shape.values != self.arity {
            let (values, arity) = (count(shape.values, "value"), self.arity);
            return refuse(form, format!("this gives {values}, but :OUTPUT-ARITY is {arity}"));
        }
        Ok(expr)
    }

    fn expr(&mut self, form: &Value, is_tail: bool, depth: usize) -> Result<(Expr, Shape)> {
        if form.is_integer() {
            return Ok((Expr::Constant(form.clone()), ATOM));
        }
        if let Some(variable) = form.as_symbol() {
            return match self.formals.iter().position(|it| it.name() == variable.name()) {
                Some(index) => Ok((Expr::Formal(index), ATOM)),
                None => refuse(form, format!("{} is not a formal of {}", show(form), self.name)),
            };
        }
        let Some(head) = name(form.car()).filter(|_| form.is_true_list()) else {
            return refuse(form, format!("{} is not Toy Lisp", show(form)));
        };
        let args: Vec<&Value> = form.cdr().iter().collect();
        // A sum of many operands is as deep as a nest of sums of two.
        let depth = depth + args.len().saturating_sub(2).max(1);
        if depth > MAX_DEPTH {
            return refuse(form, format!("Toy Lisp nests at most {MAX_DEPTH} deep"));
        }
        let parsed = match (head.name(), &args[..]) {
            ("QUOTE", &[n]) if n.is_integer() => Ok((Expr::Constant(n.clone()), ATOM)),
            ("QUOTE", &[code]) if code.is_cons() => refuse(form, "code is not quoted"),
            ("QUOTE", _) => refuse(form, "the only constants of Toy Lisp are integers"),
            ("-", &[x]) => self.arithmetic(Opcode::Isub, &[&Value::ZERO, x], depth),
            ("-", [_, _]) => self.arithmetic(Opcode::Isub, &args, depth),
            ("-", _) => refuse(form, "- takes 1 or 2 arguments"),
            ("+", [_, _, ..]) => self.arithmetic(Opcode::Iadd, &args, depth),
            ("*", [_, _, ..]) => self.arithmetic(Opcode::Imul, &args, depth),
            ("MV", [_, _, ..]) => {
                self.arguments(&args, depth).map(|(values, shape)| (Expr::Values(values), shape))
            }
            (head @ ("+" | "*" | "MV"), _) => {
                refuse(form, format!("{head} takes at least 2 arguments"))
            }
            ("IFEQ", &[test, zero, other]) => self.choice([test, zero, other], is_tail, depth),
            ("IFEQ", _) => refuse(form, "IFEQ takes 3 arguments"),
            (callee, _) if !self.is_module(callee) => Err(self.unknown(callee, form)),
            (callee, _) => self.call(callee, &args, is_tail, depth),
        };
        let (expr, shape) = parsed.map_err(|error| error.about(form))?;
        Ok((expr, shape.within_limits(form)?))
    }

    fn operand(&mut self, form: &Value, depth: usize) -> Result<(Expr, Shape)> {
        match self.expr(form, false, depth)? {
            (expr, shape @ Shape { values: 1, .. }) => Ok((expr, shape)),
            (_, Shape { values, .. }) => refuse(form, format!("this gives {values} values, not 1")),
        }
    }

    fn arithmetic(&mut self, op: Opcode, args: &[&Value], depth: usize) -> Result<(Expr, Shape)> {
        let (mut expr, mut shape) = self.operand(args[0], depth)?;
        for arg in &args[1..] {
            let (operand, Shape { paths, size, .. }) = self.operand(arg, depth)?;
            expr = Expr::Arithmetic(op, Box::new([expr, operand]));
            shape.paths = shape.paths.saturating_mul(paths);
            shape.size += size + 1;
        }
        Ok((expr, shape))
    }

    fn choice(&mut self, forms: [&Value; 3], is_tail: bool, depth: usize) -> Result<(Expr, Shape)> {
        let (test, first) = self.operand(forms[0], depth)?;
        let (zero, then) = self.expr(forms[1], is_tail, depth)?;
        let (other, otherwise) = self.expr(forms[2], is_tail, depth)?;
        if then.values != otherwise.values {
            let (one, another) = (count(then.values, "value"), otherwise.values);
            return Err(Error::new(format!("one branch gives {one} and the other {another}")));
        }
        let paths = first.paths * (then.paths + otherwise.paths);
        let size = first.size * then.values + then.size + otherwise.size + 1;
        Ok((Expr::IfEq(Box::new([test, zero, other])), Shape { paths, size, ..then }))
    }

    fn arguments(&mut self, forms: &[&Value], depth: usize) -> Result<(Vec<Expr>, Shape)> {
        let (mut args, mut all) = (Vec::new(), Shape { values: 0, ..ATOM });
        for form in forms {
            let (arg, shape) = self.expr(form, false, depth)?;
            args.push(arg);
            all.values += shape.values;
            all.paths = all.paths.saturating_mul(shape.paths);
            all.size += shape.size;
        }
        Ok((args, all))
    }

    fn module_names(&self) -> impl Iterator<Item = &'static str> {
        self.all.iter().filter_map(|module| module.car().as_symbol()).map(Symbol::name)
    }

    fn is_module(&self, name: &str) -> bool {
        self.module_names().any(|known| known == name)
    }

    fn unknown(&self, name: &str, call: &Value) -> Error {
        lacking::operator(name, call).unwrap_or_else(|| {
            let mut error = Error::new(format!("unknown module {name}"));
            let meant = nearest(name, self.module_names().chain(["IFEQ"]));
            error.notes.extend(meant.map(|it| format!("did you mean {it}?")));
            error.note("code calls only +, -, *, ifeq, mv and modules, not functions of the logic")
        })
    }

    fn call(
        &mut self,
        name: &str,
        forms: &[&Value],
        is_tail: bool,
        depth: usize,
    ) -> Result<(Expr, Shape)> {
        let callee = self.earlier.iter().position(|module| module.name.name() == name);
        let (formals, values) = match callee.map(|index| &self.earlier[index]) {
            Some(module) => {
                self.may_call(module, is_tail)?;
                (module.formals.len(), module.arity)
            }
            None if name == self.name && is_tail => (self.formals.len(), self.arity),
            None if name == self.name => {
                return Err(Error::new(format!(
                    "this recursive call of {name} is not a tail call"
                ))
                .note("carry the partial result in one more formal"));
            }
            None => {
                return Err(Error::new(format!("the module {name} comes after {}", self.name))
                    .note("a module may call itself and those before it"));
            }
        };
        let (args, shape) = self.arguments(forms, depth)?;
        if shape.values != formals {
            let (takes, given) = (count(formals, "argument"), shape.values);
            return Err(Error::new(format!("{name} takes {takes}, but is given {given}")));
        }
        let shape = Shape { values, size: shape.size * values, ..shape };
        let Some(callee) = callee else {
            self.recurs = true;
            return Ok((Expr::Again(args), shape));
        };
        let site = self.earlier[callee].call_sites;
        self.earlier[callee].call_sites += 1;
        Ok((Expr::Call(Call { callee, site, args }), shape))
    }

    /// Where a callee may not return, its caller must be able to say the same of itself.
    fn may_call(&self, callee: &Module, is_tail: bool) -> Result<()> {
        match &callee.ghost {
            Some(ghost) if !is_tail || self.marker.as_ref() != Some(&ghost.marker) => {
                let (name, marker) = (callee.name.name(), show(&ghost.marker));
                Err(Error::new(format!("{name} may run for ever, so it cannot be called here"))
                    .note(format!(
                        "call it last, from a module whose :ghost-base-value begins with {marker}"
                    )))
            }
            _ => Ok(()),
        }
    }
}

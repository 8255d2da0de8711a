//! From Nqthm's terms to ACL2's.
//!
//! `F` is ACL2's `nil` and `T` is its `t`, so `IF` and `EQUAL` are the same in both. The connectives
//! differ in that Nqthm's give only `T` or `F`, which matters only where the value is not a test.

use crate::forms::{
    arguments, brief, call, count_of_arguments, head, is_among, items, list, malformed, quote, word,
};
use crate::names::{self, INTERPRETER, Table, nqthm, path_of};
use crate::{Result, object};
use clockstep_books::{Error, World};
use clockstep_kernel::{Symbol, Value, with_stack};

/// `LET` and `CASE` copy terms, so a short text can stand for a huge one.
const MAX_SIZE: usize = 1_000_000;

/// How a term's value is used.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Value,
    /// Only whether it is `F` counts.
    Test,
}

struct Binding {
    name: Symbol,
    term: Value,
    size: usize,
    recurses: bool,
}

pub struct Translator<'a> {
    world: &'a World,
    /// The functions that the event introduces, with their arities.
    new_functions: Vec<(Symbol, usize)>,
    bindings: Vec<Binding>,
    size: usize,
    new_function_calls: usize,
    /// The variables met so far.
    pub variables: Vec<Symbol>,
    /// Events that must come before any use of the translated terms.
    pub preparations: Vec<Value>,
}

pub fn lessp(x: Value, y: Value) -> Value {
    form!["<", form!["NAT", x], form!["NAT", y]]
}

/// Whether a translated term is `T` or `F` for all to see.
fn is_boolean(term: &Value) -> bool {
    match head(term) {
        "AND" => term.iter().last().is_some_and(is_boolean),
        "OR" => term.cdr().iter().all(is_boolean),
        name => {
            is_among("NOT IMPLIES IFF EQUAL < NUMBERP LISTP LITATOM NEGATIVEP ZEROP MEMBER", name)
        }
    }
}

impl<'a> Translator<'a> {
    pub fn new(world: &'a World) -> Translator<'a> {
        Translator::introducing(world, Vec::new())
    }

    pub fn introducing(world: &'a World, new_functions: Vec<(Symbol, usize)>) -> Translator<'a> {
        let (bindings, variables, preparations) = Default::default();
        Translator {
            world,
            new_functions,
            bindings,
            size: 0,
            new_function_calls: 0,
            variables,
            preparations,
        }
    }

    pub fn term(&mut self, form: &Value) -> Result<Value> {
        self.translate(form, Use::Value)
    }

    pub fn formula(&mut self, form: &Value) -> Result<Value> {
        self.translate(form, Use::Test)
    }

    /// A term whose variables must be among `formals`.
    pub fn closed_term(&mut self, form: &Value, formals: &[Symbol]) -> Result<Value> {
        self.variables.clear();
        let term = self.term(form)?;
        match self.variables.iter().find(|name| !formals.contains(name)) {
            Some(name) => {
                Err(Error::new(format!("the variable {} is not bound", name.name())).about(form))
            }
            None => Ok(term),
        }
    }

    /// A function's name or a `LAMBDA` expression, as formals and a body.
    pub fn function(&mut self, form: &Value) -> Result<(Vec<Symbol>, Value)> {
        if head(form) == "LAMBDA" {
            let [formals, body] = arguments(form)?;
            return Ok((names::variables(formals)?, self.term(body)?));
        }
        let arity = match word(form) {
            "IF" => 3,
            "AND" | "OR" | "IMPLIES" | "IFF" | "EQUAL" | "LESSP" | "GREATERP" | "LEQ" | "GEQ" => 2,
            "NOT" | "TRUEP" | "FALSEP" | "NLISTP" => 1,
            "TRUE" | "FALSE" | "ZERO" => 0,
            _ => self.arity(form)?,
        };
        let formals: Vec<_> = (1..=arity).map(|index| nqthm(&format!("X{index}"))).collect();
        let body = self.term(&call(form, formals.iter().copied()))?;
        Ok((formals, body))
    }

    fn arity(&self, function: &Value) -> Result<usize> {
        if is_among(INTERPRETER, word(function)) {
            let message = format!("{} is not supported", word(function));
            return Err(Error::unsupported(message)
                .note("Nqthm's interpreter for quoted terms is left out"));
        }
        let name = names::name(function)?;
        let new =
            self.new_functions.iter().find(|(known, _)| *known == name).map(|&(_, arity)| arity);
        let arity = new.or_else(|| Some(self.world.function(name)?.formals.len()));
        arity.ok_or_else(|| Error::new(format!("there is no function named {}", name.name())))
    }

    fn grow(&mut self, size: usize) -> Result<()> {
        self.size += size;
        if self.size > MAX_SIZE {
            return Err(Error::unsupported(format!(
                "a term has more than {MAX_SIZE} nodes, written out"
            )));
        }
        Ok(())
    }

    fn translate(&mut self, form: &Value, usage: Use) -> Result<Value> {
        self.grow(1)?;
        match word(form) {
            _ if form.is_cons() => {
                with_stack(|| self.compound(form, usage)).map_err(|it| it.about(form))
            }
            "T" => Ok(Value::T),
            "F" => Ok(object::F),
            "" | "NIL" => Ok(quote(self.constant(form)?)),
            _ => self.variable(names::name(form)?),
        }
    }

    fn variable(&mut self, name: Symbol) -> Result<Value> {
        let Some(binding) = self.bindings.iter().rfind(|binding| binding.name == name) else {
            self.variables.extend(Some(name).filter(|name| !self.variables.contains(name)));
            return Ok(name.into());
        };
        let (term, size) = (binding.term.clone(), binding.size);
        self.new_function_calls += usize::from(binding.recurses);
        self.grow(size).map(|()| term)
    }

    fn all(&mut self, forms: &[&Value], usage: Use) -> Result<Vec<Value>> {
        forms.iter().map(|form| self.translate(form, usage)).collect()
    }

    fn exactly<const N: usize>(&mut self, form: &Value, usage: Use) -> Result<[Value; N]> {
        let mut terms = self.all(&arguments::<N>(form)?, usage)?.into_iter();
        Ok(std::array::from_fn(|_| terms.next().unwrap_or(Value::NIL)))
    }

    fn compound(&mut self, form: &Value, usage: Use) -> Result<Value> {
        let (name, args) = (head(form), items(form)?.split_off(1));
        let cons = |rest: Value, item: Value| form![nqthm("CONS"), item, rest];
        Ok(match name {
            "QUOTE" => quote(self.constant(arguments::<1>(form)?[0])?),
            "IF" => {
                let [test, then, otherwise] = arguments(form)?;
                form![
                    "IF",
                    self.formula(test)?,
                    self.translate(then, usage)?,
                    self.translate(otherwise, usage)?
                ]
            }
            "COND" => self.clauses(None, &args, usage)?,
            "CASE" if args.len() > 1 => self.clauses(Some(args[0]), &args[1..], usage)?,
            "CASE" => return Err(malformed(form, "has no clauses")),
            "LET" => self.substitute(form, usage)?,
            "FOR" => self.quantifier(&args)?,
            "AND" | "OR" | "PLUS" | "TIMES" | "LIST*"
                if args.len() < if name == "LIST*" { 1 } else { 2 } =>
            {
                return Err(malformed(form, "has too few arguments"));
            }
            "AND" | "OR" => self.connective(name, &args, usage)?,
            "NOT" | "FALSEP" => call("NOT", self.exactly::<1>(form, Use::Test)?),
            "IMPLIES" | "IFF" => call(name, self.exactly::<2>(form, Use::Test)?),
            "EQUAL" => call(name, self.exactly::<2>(form, Use::Value)?),
            "TRUE" | "FALSE" => {
                self.exactly::<0>(form, usage).map(|_| Value::from(name == "TRUE"))?
            }
            "ZERO" => self.exactly::<0>(form, usage).map(|_| quote(Value::ZERO))?,
            "TRUEP" => self.exactly(form, Use::Value).map(|[x]| form!["EQUAL", x, "T"])?,
            "NLISTP" => form!["NOT", call(nqthm("LISTP"), self.exactly::<1>(form, Use::Value)?)],
            "LESSP" | "GREATERP" | "LEQ" | "GEQ" => {
                let [x, y] = self.exactly(form, Use::Value)?;
                let less = if is_among("LESSP GEQ", name) { lessp(x, y) } else { lessp(y, x) };
                if is_among("LEQ GEQ", name) { form!["NOT", less] } else { less }
            }
            "LIST" => self.all(&args, Use::Value)?.into_iter().rfold(quote(object::nil()), cons),
            "LIST*" | "PLUS" | "TIMES" => {
                let function = nqthm(if name == "LIST*" { "CONS" } else { name });
                let terms = self.all(&args, Use::Value)?.into_iter().rev();
                terms.reduce(|rest, term| form![function, term, rest]).unwrap_or(Value::NIL)
            }
            _ => match path_of(name) {
                Some(path) => {
                    let [term] = self.exactly(form, Use::Value)?;
                    let step = |term, letter| {
                        form![nqthm(if letter == 'A' { "CAR" } else { "CDR" }), term]
                    };
                    self.grow(path.len())?;
                    path.chars().rev().fold(term, step)
                }
                None => self.application(form.car(), &args)?,
            },
        })
    }

    fn application(&mut self, function: &Value, args: &[&Value]) -> Result<Value> {
        let (arity, name) = (self.arity(function)?, names::name(function)?);
        if arity != args.len() {
            return Err(Error::new(format!(
                "{} takes {}, not {}",
                name.name(),
                count_of_arguments(arity),
                args.len()
            )));
        }
        self.new_function_calls +=
            usize::from(self.new_functions.iter().any(|(known, _)| *known == name));
        Ok(call(name, self.all(args, Use::Value)?))
    }

    fn connective(&mut self, name: &str, args: &[&Value], usage: Use) -> Result<Value> {
        let calls_before = self.new_function_calls;
        let term = call(name, self.all(args, Use::Test)?);
        // Nqthm's AND and OR are functions, whose arguments make no cases in an induction. Inside
        // NOT, ours make none either.
        let hides_recursion = self.new_function_calls > calls_before && usage == Use::Value;
        let needs_truth_value = usage == Use::Value && !is_boolean(&term);
        Ok(if hides_recursion || needs_truth_value {
            form!["NOT", form!["NOT", term]]
        } else {
            term
        })
    }

    /// Those of a `COND`, or of a `CASE` on a key.
    fn clauses(&mut self, key: Option<&Value>, clauses: &[&Value], usage: Use) -> Result<Value> {
        let (last_word, mut branches) = (if key.is_some() { "OTHERWISE" } else { "T" }, Vec::new());
        for (index, &clause) in clauses.iter().enumerate() {
            let [test, value] = items(clause)?[..] else {
                return Err(malformed(clause, "is not a test and a value"));
            };
            let value = self.translate(value, usage)?;
            let test = match key {
                _ if word(test) == last_word && index + 1 == clauses.len() => {
                    return Ok(branches
                        .into_iter()
                        .rfold(value, |rest, (test, value)| form!["IF", test, value, rest]));
                }
                Some(key) => form!["EQUAL", self.term(key)?, quote(self.constant(test)?)],
                None => self.formula(test)?,
            };
            branches.push((test, value));
        }
        Err(Error::new(format!("the last clause must start with {last_word}")))
    }

    /// Nqthm's `LET` is a substitution.
    fn substitute(&mut self, form: &Value, usage: Use) -> Result<Value> {
        let [pairs, body] = arguments(form)?;
        let names = names::variables(&list(items(pairs)?.into_iter().map(Value::car)))?;
        let mut bindings = Vec::new();
        for (name, pair) in names.into_iter().zip(pairs.iter()) {
            let [_, value] = items(pair)?[..] else {
                return Err(malformed(pair, "is not a variable and a term"));
            };
            let (size, calls) = (self.size, self.new_function_calls);
            let term = self.term(value)?;
            bindings.push(Binding {
                name,
                term,
                size: self.size - size,
                recurses: self.new_function_calls > calls,
            });
        }
        let outer = self.bindings.len();
        self.bindings.extend(bindings);
        let body = self.translate(body, usage);
        self.bindings.truncate(outer);
        body
    }

    /// `(FOR v IN list [WHEN test] operation body)`, as a call of a function made for it. Nqthm
    /// interprets the quoted test and body, which gives the same values.
    fn quantifier(&mut self, args: &[&Value]) -> Result<Value> {
        let always = Value::T;
        let (variable, range, test, operation, body) = match *args {
            [v, keyword, range, operation, body] if word(keyword) == "IN" => {
                (v, range, &always, operation, body)
            }
            [v, keyword, range, when, test, operation, body]
                if [keyword, when].map(word) == ["IN", "WHEN"] =>
            {
                (v, range, test, operation, body)
            }
            _ => {
                let error = Error::unsupported(
                    "FOR is supported only as (FOR v IN list [WHEN test] operation body)",
                );
                return Err(error.note("its other form needs EVAL$"));
            }
        };
        let (variable, rest) = (names::name(variable)?, clockstep_syntax::acl2("REMAINING"));
        let mut inner = Translator::new(self.world);
        let term = form![nqthm("CAR"), rest];
        inner.bindings.push(Binding { name: variable, term, size: 2, recurses: false });
        let (condition, item) = (inner.formula(test)?, inner.term(body)?);
        let shown = form!["FOR", variable, "IN", rest, "WHEN", test, operation, body];
        let name = Symbol::acl2(&clockstep_syntax::Printer::acl2().print(&shown));
        let again = call(
            name,
            [form![nqthm("CDR"), rest]]
                .into_iter()
                .chain(inner.variables.iter().map(|&it| it.into())),
        );
        let (initial, combined) = combination(operation, item, &again)?;
        let step =
            if condition == always { combined } else { form!["IF", condition, combined, again] };
        let formals = call(rest, inner.variables.iter().copied());
        let measure = form!["DECLARE", form!["XARGS", ":MEASURE", form![nqthm("COUNT"), rest]]];
        let definition = form![
            "DEFUN",
            name,
            &formals,
            measure,
            form!["IF", form![nqthm("LISTP"), rest], step, initial]
        ];
        self.preparations.append(&mut inner.preparations);
        self.preparations.extend([definition, Table::Loops.put(name, shown)]);

        let outer: Vec<_> =
            inner.variables.iter().map(|&name| self.variable(name)).collect::<Result<_>>()?;
        Ok(Value::cons(name.into(), call(self.term(range)?, outer)))
    }

    /// The object that follows a `QUOTE`.
    fn constant(&self, datum: &Value) -> Result<Value> {
        match word(datum) {
            _ if head(datum) == "*1*QUOTE" => self.escaped_constant(datum),
            _ if datum.is_cons() => {
                let (mut items, mut rest) = (Vec::new(), datum);
                while rest.is_cons() && head(rest) != "*1*QUOTE" {
                    items.push(with_stack(|| self.constant(rest.car()))?);
                    rest = rest.cdr();
                }
                Ok(object::list_onto(items, self.constant(rest)?))
            }
            _ if datum.is_integer() => Ok(object::integer(datum)),
            "*1*TRUE" => Ok(Value::T),
            "*1*FALSE" => Ok(object::F),
            name if names::is_name(name) => Ok(object::literal_atom(name)),
            _ => Err(Error::new(format!("{} is not an object of Nqthm's logic", brief(datum)))),
        }
    }

    /// `(*1*QUOTE constructor constant ...)`.
    fn escaped_constant(&self, datum: &Value) -> Result<Value> {
        let name = names::name(datum.cdr().car())?;
        let builds = |shell: &names::Shell| shell.constructor == name || shell.base == Some(name);
        if !is_among("PACK MINUS", name.name()) && !names::Shell::all(self.world).iter().any(builds)
        {
            return Err(malformed(datum, "does not name the constructor or the base of a shell"));
        }
        let args =
            items(datum.cdr().cdr())?.into_iter().map(|arg| with_stack(|| self.constant(arg)));
        self.world.call(name, &args.collect::<Result<Vec<_>>>()?)
    }
}

/// The value of a `FOR` on an empty list, and its value given that on the rest of the list.
fn combination(operation: &Value, item: Value, rest: &Value) -> Result<(Value, Value)> {
    let (nil, zero) = (quote(object::nil()), Value::ZERO);
    let apply = |function: &str| form![nqthm(function), &item, rest];
    let truth = |connective: &str| form!["NOT", form!["NOT", form![connective, &item, rest]]];
    Ok(match word(operation) {
        name @ ("ADD-TO-SET" | "APPEND" | "UNION") => (nil, apply(name)),
        "COLLECT" => (nil, apply("CONS")),
        "ALWAYS" => (Value::T, truth("AND")),
        "EXISTS" => (object::F, truth("OR")),
        "COUNT" => (zero, form!["IF", &item, form![nqthm("ADD1"), rest], rest]),
        "DO-RETURN" => (nil, item),
        "MAX" => (zero, apply("MAX")),
        "SUM" => (zero, apply("PLUS")),
        "MULTIPLY" => (Value::ONE, apply("TIMES")),
        _ => return Err(malformed(operation, "is not an operation of FOR")),
    })
}

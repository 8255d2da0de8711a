//! From terms back to forms.

use crate::Meaning;
use crate::World;
use crate::forms::{Part, call, head, list, quote, word};
use clockstep_kernel::{Builtin, Kind, Symbol, Term, Value, with_stack};
use rustc_hash::FxHashMap;

/// The term as a value, the way that `syntaxp` tests and computed hints see it.
pub fn quotation(term: Term, done: &mut FxHashMap<Term, Value>) -> Value {
    if let Some(known) = done.get(&term) {
        return known.clone();
    }
    let value = with_stack(|| {
        let operator = match term.kind() {
            Kind::Var(name) => return name.part(),
            Kind::Quote(value) => return quote(value),
            Kind::App(func, _) => func.name().part(),
            Kind::Let { formals, body, .. } => {
                form!["LAMBDA", list(formals.iter().copied()), quotation(*body, done)]
            }
        };
        call(operator, term.args().iter().map(|&arg| quotation(arg, done)))
    });
    done.insert(term, value.clone());
    value
}

pub fn untranslate(world: &World, term: Term) -> Value {
    Untranslator { world, constants: None, done: FxHashMap::default() }.form(term)
}

struct Untranslator<'a> {
    world: &'a World,
    /// The names of constants, found when first needed.
    constants: Option<FxHashMap<Term, Symbol>>,
    done: FxHashMap<Term, Value>,
}

/// `(operator first . rest)` if `last` is `(operator . rest)`, else `(operator first last)`.
fn flatten(operator: &str, first: Value, last: Value) -> Value {
    let rest = if head(&last) == operator { last.cdr().clone() } else { form![last] };
    Value::list_onto([operator.part(), first], rest)
}

fn accessor(letter: char, of: Value) -> Value {
    let path = head(&of).strip_prefix('C').and_then(|rest| rest.strip_suffix('R'));
    match path
        .filter(|path| (1..4).contains(&path.len()) && path.chars().all(|it| "AD".contains(it)))
    {
        Some(path) => form![format!("C{letter}{path}R").as_str(), of.cdr().car()],
        None => form![format!("C{letter}R").as_str(), of],
    }
}

impl Untranslator<'_> {
    fn form(&mut self, term: Term) -> Value {
        if let Some(known) = self.done.get(&term) {
            return known.clone();
        }
        let form = with_stack(|| match term.kind() {
            Kind::Var(name) => name.part(),
            Kind::Quote(value) => self.constant(term, value),
            Kind::App(func, args) => self.call(func.name(), args),
            Kind::Let { formals, body, args } => self.binding(formals, *body, args),
        });
        self.done.insert(term, form.clone());
        form
    }

    fn constant(&mut self, term: Term, value: &Value) -> Value {
        match value {
            Value::Symbol(name) if name.is_keyword() || [Symbol::T, Symbol::NIL].contains(name) => {
                value.clone()
            }
            Value::Cons(_) => self.name_of(term).map_or_else(|| quote(value), Value::from),
            Value::Symbol(_) => quote(value),
            _ => value.clone(),
        }
    }

    fn name_of(&mut self, constant: Term) -> Option<Symbol> {
        let entries = &self.world.entries;
        let constants = self.constants.get_or_insert_with(|| {
            let mut names = FxHashMap::<Term, Symbol>::default();
            for (&name, entry) in entries.iter() {
                if let Meaning::Constant(term) = entry.meaning {
                    names.entry(term).and_modify(|it| *it = name.min(*it)).or_insert(name);
                }
            }
            names
        });
        constants.get(&constant).copied()
    }

    fn call(&mut self, name: Symbol, args: &[Term]) -> Value {
        match (word(name), args) {
            ("IF", &[test, then, otherwise]) => self.conditional(test, then, otherwise),
            ("NOT", &[arg]) if let Some((Builtin::Less, &[left, right])) = arg.as_builtin() => {
                form!["<=", self.form(right), self.form(left)]
            }
            ("CAR", &[arg]) => accessor('A', self.form(arg)),
            ("CDR", &[arg]) => accessor('D', self.form(arg)),
            ("CONS", &[first, rest]) => match (self.form(first), self.form(rest)) {
                (first, rest) if rest.is_nil() => form!["LIST", first],
                (first, rest) => match head(&rest) {
                    operator @ ("LIST" | "LIST*") => flatten(operator, first, rest),
                    "CONS" => Value::list_onto(["LIST*".part(), first], rest.cdr().clone()),
                    _ => form!["CONS", first, rest],
                },
            },
            ("UNARY--", &[arg]) => form!["-", self.form(arg)],
            ("UNARY-/", &[arg]) => form!["/", self.form(arg)],
            ("SYNP", &[_, written, _]) if let Some(written) = written.value() => written.clone(),
            (function, &[left, right])
                if let Some(operator) = function.strip_prefix("BINARY-")
                    && super::alias(operator) == Some(name) =>
            {
                flatten(operator, self.form(left), self.form(right))
            }
            _ => call(name, args.iter().map(|&arg| self.form(arg))),
        }
    }

    fn conditional(&mut self, test: Term, then: Term, otherwise: Term) -> Value {
        let is_or = test == then;
        let [test, then, otherwise] = [test, then, otherwise].map(|part| self.form(part));
        match head(&otherwise) {
            _ if otherwise.is_nil() && !is_or => flatten("AND", test, then),
            _ if is_or => flatten("OR", test, otherwise),
            "COND" => flatten("COND", form![test, then], otherwise),
            "IF" => {
                let inner: Vec<&Value> = otherwise.cdr().iter().collect();
                form![
                    "COND",
                    form![test, then],
                    form![inner[0], inner[1]],
                    form![Value::T, inner[2]]
                ]
            }
            _ => form!["IF", test, then, otherwise],
        }
    }

    fn binding(&mut self, formals: &[Symbol], body: Term, args: &[Term]) -> Value {
        let changed = |formals: &[Symbol], args: &[Term]| -> Vec<(Symbol, Term)> {
            let pairs = formals.iter().copied().zip(args.iter().copied());
            pairs.filter(|&(name, arg)| arg.as_var() != Some(name)).collect()
        };
        let bindings = changed(formals, args);
        if let (&[(all, values)], Kind::Let { formals, body, args }) = (&bindings[..], body.kind())
        {
            let parts = changed(formals, args);
            let is_part = |(index, &(_, part)): (usize, &(Symbol, Term))| {
                part.func().is_some_and(|func| word(func.name()) == "MV-NTH")
                    && part.args() == [Term::integer(index as i64), Term::var(all)]
            };
            if parts.len() > 1
                && parts.iter().enumerate().all(is_part)
                && !body.vars().contains(&all)
            {
                let names = list(parts.iter().map(|&(name, _)| name));
                return form!["MV-LET", names, self.form(values), self.form(*body)];
            }
        }
        if bindings.is_empty() {
            return self.form(body);
        }
        let bindings = list(bindings.into_iter().map(|(name, arg)| form![name, self.form(arg)]));
        form!["LET", bindings, self.form(body)]
    }
}

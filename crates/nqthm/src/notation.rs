//! From values and terms back to what an Nqthm user would write.

use crate::forms::{call, head, list, quote, word};
use crate::names::{PACKAGE, Shell, Table, nqthm, path_of};
use crate::object::{self, View};
use clockstep_books::World;
use clockstep_kernel::{Builtin, Kind, Term, Value, bind, with_stack};
use clockstep_syntax::{Printer, acl2};
use rustc_hash::FxHashMap;

/// A formula with more nodes than this is abbreviated.
const LARGE: u32 = 3_000;

/// The forms that it makes have only symbols of the package `ACL2`, so they print without prefixes.
pub struct Notation<'a> {
    world: &'a World,
    shells: Vec<Shell>,
    done: FxHashMap<Term, Value>,
}

/// A call of an associative operator, with a last argument that is one too spliced in.
fn flattened(operator: &str, first: Value, rest: Value) -> Value {
    let rest = if head(&rest) == operator { rest.cdr().clone() } else { list([rest]) };
    Value::cons(acl2(operator).into(), Value::cons(first, rest))
}

fn negation(form: Value) -> Value {
    if head(&form) == "NOT" { form.cdr().car().clone() } else { form!["NOT", form] }
}

fn pair(first: Value, rest: Value) -> Value {
    match head(&rest) {
        _ if rest.is_nil() => form!["LIST", first],
        "LIST" => flattened("LIST", first, rest),
        _ => form!["CONS", first, rest],
    }
}

impl<'a> Notation<'a> {
    pub fn new(world: &'a World) -> Notation<'a> {
        Notation { world, shells: Shell::all(world), done: FxHashMap::default() }
    }

    /// The object as it would stand after a quote, if it can without escapes.
    fn datum(&self, value: &Value) -> Option<Value> {
        match object::view(value, &self.shells) {
            View::Integer(integer) => Some(integer),
            View::Atom(name) => Some(acl2(&name).into()),
            View::Pair => {
                let (items, end) = object::elements(value);
                let items: Option<Vec<_>> =
                    items.into_iter().map(|item| with_stack(|| self.datum(item))).collect();
                Some(Value::list_onto(items?, self.datum(end)?))
            }
            View::Truth(_) | View::Shell(..) | View::Unknown => None,
        }
    }

    pub fn object(&self, value: &Value) -> Value {
        if let Some(datum) = self.datum(value) {
            return if datum.is_integer() || datum.is_nil() { datum } else { quote(datum) };
        }
        with_stack(|| match object::view(value, &self.shells) {
            View::Truth(truth) => acl2(if truth { "T" } else { "F" }).into(),
            View::Shell(name, fields) => {
                call(name.name(), fields.into_iter().map(|field| self.object(field)))
            }
            View::Pair => {
                let (items, end) = object::elements(value);
                // The longest end of the list that can be quoted.
                let quotable =
                    items.iter().rev().take_while(|item| self.datum(item).is_some()).count();
                let is_list = *end == object::nil();
                let (first, last) = items.split_at(if is_list || self.datum(end).is_none() {
                    items.len()
                } else {
                    items.len() - quotable
                });
                let rest = self.object(&object::list_onto(
                    last.iter().copied().cloned().collect(),
                    end.clone(),
                ));
                first.iter().rfold(rest, |rest, item| pair(self.object(item), rest))
            }
            _ => form!["OTHER-OBJECT"],
        })
    }

    pub fn term(&mut self, term: Term) -> Value {
        if let Some(known) = self.done.get(&term) {
            return known.clone();
        }
        let form = with_stack(|| match term.kind() {
            Kind::Var(name) => acl2(name.name()).into(),
            Kind::Quote(value) => self.object(value),
            Kind::Let { formals, body, args } => self.term(body.substitute(&bind(formals, args))),
            Kind::App(..) => self.application(term),
        });
        self.done.insert(term, form.clone());
        form
    }

    /// An argument of a function that takes any non-number for zero.
    fn operand(&mut self, term: Term) -> Value {
        let is_fixed = term.func().is_some_and(|func| func.name() == acl2("NAT"));
        self.term(if is_fixed { term.args()[0] } else { term })
    }

    fn application(&mut self, term: Term) -> Value {
        let (name, args) = (term.func().map_or(nqthm(""), |func| func.name()), term.args());
        match (term.as_builtin().map(|(builtin, _)| builtin), args) {
            (Some(Builtin::If), &[test, then, otherwise]) => {
                return self.choice(test, then, otherwise);
            }
            (Some(Builtin::Less), &[x, y]) => {
                return form!["LESSP", self.operand(x), self.operand(y)];
            }
            (Some(Builtin::Not), &[inner]) => return negation(self.term(inner)),
            _ => {}
        }
        let mut forms: Vec<_> = args.iter().map(|&arg| self.term(arg)).collect();
        match (name.name(), &mut forms[..]) {
            // These come only from the prover's own record of a generalized term's type.
            ("INTEGERP", _) if name.package() != PACKAGE => call("NUMBERP", forms),
            ("CONSP" | "TRUE-LISTP", _) if name.package() != PACKAGE => call("LISTP", forms),
            ("BINARY-+", [x, y]) => flattened("PLUS", x.clone(), y.clone()),
            ("BINARY-*", [x, y]) => flattened("TIMES", x.clone(), y.clone()),
            ("NAT", _) if name == acl2("NAT") => call("FIX", forms),
            ("CONS", [first, rest]) => pair(first.clone(), rest.clone()),
            (operator @ ("PLUS" | "TIMES"), [first, rest]) => {
                flattened(operator, first.clone(), rest.clone())
            }
            (outer @ ("CAR" | "CDR"), [inner])
                if path_of(head(inner)).is_some_and(|path| path.len() < 4) =>
            {
                form![format!("{}{}", &outer[..2], &head(inner)[1..]).as_str(), inner.cdr().car()]
            }
            (other, _) => match Table::Loops.get(self.world, name).zip(self.world.function(name)) {
                Some((shown, function)) => {
                    let names = function.formals.iter().map(|formal| formal.name());
                    instance(&shown, &names.zip(forms).collect::<Vec<_>>())
                }
                None => call(other, forms),
            },
        }
    }

    fn choice(&mut self, test: Term, then: Term, otherwise: Term) -> Value {
        let [p, x, y] = [test, then, otherwise].map(|part| self.term(part));
        let is_truth_value = |form: &Value| {
            crate::forms::is_among("AND OR NOT IMPLIES EQUAL LESSP NUMBERP LISTP", head(form))
        };
        match () {
            _ if otherwise == Term::nil() && is_truth_value(&x) => flattened("AND", p, x),
            _ if (then == test || then == Term::t())
                && is_truth_value(&p)
                && is_truth_value(&y) =>
            {
                flattened("OR", p, y)
            }
            _ => form!["IF", p, x, y],
        }
    }

    /// The implication that a clause stands for.
    pub fn clause(&mut self, literals: &[Term]) -> String {
        let mut forms: Vec<_> = literals.iter().map(|&literal| self.term(literal)).collect();
        let conclusion = forms.pop().unwrap_or_else(|| acl2("F").into());
        let mut hypotheses: Vec<_> = forms.into_iter().map(negation).collect();
        hypotheses.dedup();
        let formula = match hypotheses.len() {
            0 => conclusion,
            1 => form!["IMPLIES", hypotheses.remove(0), conclusion],
            _ => form!["IMPLIES", call("AND", hypotheses), conclusion],
        };
        let is_large = literals.iter().any(|literal| literal.size() > LARGE);
        if is_large { Printer::acl2().abbreviate(7, 20) } else { Printer::acl2() }.pretty(&formula)
    }
}

/// Source text with forms in place of some variables.
fn instance(form: &Value, bindings: &[(&str, Value)]) -> Value {
    match bindings.iter().find(|(name, _)| *name == word(form)) {
        Some((_, value)) => value.clone(),
        None if form.as_symbol().is_some() => acl2(word(form)).into(),
        None if !form.is_cons() || head(form) == "QUOTE" => form.clone(),
        None => {
            with_stack(|| call(head(form), form.cdr().iter().map(|arg| instance(arg, bindings))))
        }
    }
}

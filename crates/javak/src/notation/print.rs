//! Assertions as text. The reader turns it back into the very same term.

use super::parser::precedence;
use crate::assertion::{as_and, as_equal, as_or, mentions, null, store, variable};
use crate::program::Program;
use crate::reasoning::Quantifier;
use crate::theory::Theory;
use clockstep_kernel::{Builtin, Func, Term, Value, with_stack};
use rustc_hash::FxHashMap;

/// Above every binary operator.
const UNARY: usize = 20;
const PRIMARY: usize = 21;

#[derive(Clone)]
pub(crate) struct Printer<'a> {
    theory: &'a Theory,
    /// The names that a file declares. A quantifier without one is written out in place.
    pub names: FxHashMap<Func, String>,
    fields: FxHashMap<Term, String>,
    classes: FxHashMap<Term, &'a str>,
}

impl<'a> Printer<'a> {
    pub fn new(theory: &'a Theory, program: &'a Program) -> Self {
        let fields = (0..program.fields.len())
            .map(|field| (Term::quote(program.field_value(field)), program.field_name(field)));
        let classes = program.classes.iter().enumerate();
        let classes =
            classes.map(|(id, class)| (Term::quote(program.classes_value(id)), &*class.name));
        Printer {
            theory,
            names: FxHashMap::default(),
            fields: fields.collect(),
            classes: classes.collect(),
        }
    }

    pub fn print(&self, term: Term) -> String {
        let mut out = String::new();
        self.write(term, 0, &mut out);
        out
    }

    pub fn function_name(&self, func: Func) -> String {
        let plain =
            || func.name().name().to_lowercase().replace(|it: char| !it.is_alphanumeric(), "_");
        self.names.get(&func).cloned().unwrap_or_else(plain)
    }

    pub fn quantified(&self, quantifier: &Quantifier, body: Term) -> String {
        let word = if quantifier.is_universal { "\\forall" } else { "\\exists" };
        format!("({word} {}; {})", quantifier.bound.name(), self.print(body))
    }

    fn as_binary(&self, term: Term) -> Option<(&'static str, [Term; 2])> {
        let words = &self.theory.words;
        let logical =
            as_and(term).map(|it| ("&&", it)).or_else(|| as_or(term).map(|it| ("||", it)));
        logical.or_else(|| {
            Some(match (term.func()?.builtin(), term.args()) {
                (Some(Builtin::Not), &[inner]) => match inner.as_builtin() {
                    Some((Builtin::Less, &[left, right])) => ("<=", [right, left]),
                    _ => ("!=", as_equal(inner)?),
                },
                (Some(Builtin::Plus), &[left, right]) => match right.as_builtin() {
                    Some((Builtin::Negate, &[right])) => ("-", [left, right]),
                    _ => ("+", [left, right]),
                },
                (Some(Builtin::Implies), &[left, right]) => ("==>", [left, right]),
                (Some(Builtin::Iff), &[left, right]) => ("<==>", [left, right]),
                (Some(Builtin::Equal), &[left, right]) => ("==", [left, right]),
                (Some(Builtin::Less), &[left, right]) => ("<", [left, right]),
                (Some(Builtin::Times), &[left, right]) => ("*", [left, right]),
                (_, &[left, right]) if term.func() == Some(words.div) => ("/", [left, right]),
                (_, &[left, right]) if term.func() == Some(words.remainder) => ("%", [left, right]),
                _ => return None,
            })
        })
    }

    /// In parentheses, if it binds less tightly than `context`.
    fn write(&self, term: Term, context: usize, out: &mut String) {
        let start = out.len();
        if with_stack(|| self.write_bare(term, out)) < context {
            out.insert(start, '(');
            out.push(')');
        }
    }

    /// Gives the precedence of what it wrote.
    fn write_bare(&self, term: Term, out: &mut String) -> usize {
        if let Some((symbol, [left, right])) = self.as_binary(term) {
            let level = precedence(symbol).unwrap_or(0);
            let is_rightward = symbol == "==>";
            self.write(left, level + usize::from(is_rightward), out);
            out.extend([" ", symbol, " "]);
            self.write(right, level + usize::from(!is_rightward), out);
            return level;
        }
        let Some(func) = term.func() else {
            let text = term.value().map(|value| self.constant(term, value));
            out.push_str(text.as_deref().or(term.as_var().map(|name| name.name())).unwrap_or("?"));
            return PRIMARY;
        };
        let words = &self.theory.words;
        match (func.builtin(), term.args()) {
            (Some(Builtin::If), &[test, then, otherwise]) => {
                for (part, after) in [(test, " ? "), (then, " : "), (otherwise, "")] {
                    self.write(part, 1, out);
                    out.push_str(after);
                }
                0
            }
            (Some(builtin @ (Builtin::Not | Builtin::Negate)), &[operand]) => {
                out.push(if builtin == Builtin::Not { '!' } else { '-' });
                // `-5` would be read as one constant.
                let is_number = operand.value().is_some_and(Value::is_number);
                self.write(operand, PRIMARY + usize::from(is_number), out);
                UNARY
            }
            (_, &[object, classes])
                if func == words.instance && self.classes.contains_key(&classes) =>
            {
                self.write(object, UNARY, out);
                out.extend([" instanceof ", self.classes[&classes]]);
                precedence("instanceof").unwrap_or(0)
            }
            (_, &[object, key, heap])
                if func == words.field
                    && heap.as_var() == Some(store())
                    && self.fields.contains_key(&key) =>
            {
                self.write(object, PRIMARY + usize::from(object.value().is_some()), out);
                out.extend([".", &self.fields[&key]]);
                PRIMARY
            }
            _ => {
                self.write_call(func, term, out);
                PRIMARY
            }
        }
    }

    fn write_call(&self, func: Func, call: Term, out: &mut String) {
        if let Some(mut quantifier) =
            Quantifier::of(func).filter(|_| !self.names.contains_key(&func))
        {
            let mut bound = quantifier.bound;
            while mentions(call, &[bound]) {
                bound = variable(&format!("{}#", bound.name()));
            }
            let body = quantifier.body_at(call, Term::var(bound));
            quantifier.bound = bound;
            return out.push_str(&self.quantified(&quantifier, body));
        }
        out.extend([&self.function_name(func), "("]);
        for (index, &arg) in call.args().iter().enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            self.write(arg, 0, out);
        }
        out.push(')');
    }

    fn constant(&self, term: Term, value: &Value) -> String {
        let named = || self.fields.get(&term).cloned();
        let classes = || self.classes.get(&term).map(|class| format!("subclasses({class})"));
        Self::plain_constant(value).or_else(named).or_else(classes).unwrap_or_else(|| {
            value.as_text().map_or_else(|| format!("{value:?}"), |class| format!("\"{class}\""))
        })
    }

    /// An integer, a truth value or null.
    pub fn plain_constant(value: &Value) -> Option<String> {
        let words = [(Term::t(), "true"), (Term::nil(), "false"), (null(), "null")];
        let word = words
            .into_iter()
            .find(|(known, _)| known.value() == Some(value))
            .map(|(_, word)| word.into());
        word.or_else(|| value.to_integer().map(|integer| integer.to_string()))
    }
}

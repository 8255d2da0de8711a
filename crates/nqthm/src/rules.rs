//! The rules that Nqthm would make of a lemma, as ACL2's rule classes.

use crate::Result;
use crate::forms::{call, head, is_among, items, list, malformed, word};
use crate::names::PACKAGE;
use clockstep_kernel::{Symbol, Value, with_stack};

/// One conclusion of a translated formula, with all the hypotheses that lead to it.
struct Part {
    hypotheses: Vec<Value>,
    conclusion: Value,
}

impl Part {
    fn formula(&self) -> Value {
        match &self.hypotheses[..] {
            [] => self.conclusion.clone(),
            hypotheses => form!["IMPLIES", call("AND", hypotheses), &self.conclusion],
        }
    }

    /// The conclusion without a `NOT`.
    fn atom(&self) -> &Value {
        if head(&self.conclusion) == "NOT" { self.conclusion.cdr().car() } else { &self.conclusion }
    }

    /// Whether it has a call of a function on its left side.
    fn can_rewrite(&self) -> bool {
        let is_equation = is_among("EQUAL IFF", head(&self.conclusion));
        let left = if is_equation { self.conclusion.cdr().car() } else { self.atom() };
        left.is_cons() && !is_among("QUOTE IF AND OR NOT IMPLIES", head(left))
    }

    /// The terms that bring an inequality into linear arithmetic: its largest addends.
    fn linear_triggers(&self) -> Vec<Value> {
        let mut addends = Vec::new();
        if head(self.atom()) == "<" {
            self.atom().cdr().iter().for_each(|side| add_addends(side, &mut addends));
        }
        let (needed, in_hypotheses) =
            (variables(self.atom()), variables(&call("AND", &self.hypotheses)));
        let is_dominated = |addend: &Value| {
            let own = variables(addend);
            let covers = |other: &Value| own.iter().all(|name| variables(other).contains(name));
            addends.iter().any(|&other| size(other) > size(addend) && covers(other))
        };
        let binds = |addend: &Value| {
            let own = variables(addend);
            needed.iter().all(|name| own.contains(name) || in_hypotheses.contains(name))
        };
        let triggers =
            addends.iter().copied().filter(|addend| binds(addend) && !is_dominated(addend));
        // A term that may not be a number is in the inequalities only as an argument of NAT.
        triggers.flat_map(|trigger| [form!["NAT", trigger], trigger.clone()]).collect()
    }

    /// Whether it says that a function always gives a number, or always a pair.
    fn prescribes_type(&self) -> bool {
        let subject = self.conclusion.cdr().car();
        self.hypotheses.is_empty()
            && is_among("NUMBERP LISTP", head(&self.conclusion))
            && is_call(subject)
            && variables(subject).len() == subject.cdr().iter().count()
    }
}

/// Whether it is the call of one of Nqthm's functions, or of one made for a `FOR`.
fn is_call(term: &Value) -> bool {
    term.is_cons()
        && term
            .car()
            .as_symbol()
            .is_some_and(|name| name.package() == PACKAGE || name.name().starts_with('('))
}

fn add_addends<'a>(term: &'a Value, addends: &mut Vec<&'a Value>) {
    if term.car().as_symbol() == Some(Symbol::acl2("NAT"))
        || is_among("PLUS ADD1 SUB1 FIX", head(term))
    {
        with_stack(|| term.cdr().iter().for_each(|arg| add_addends(arg, addends)));
    } else if is_call(term) && !addends.contains(&term) {
        addends.push(term);
    }
}

/// The subterms of a translated term, itself included.
pub fn subterms(term: &Value) -> impl Iterator<Item = &Value> {
    let mut pending = vec![term];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(next.cdr().iter().filter(|_| head(next) != "QUOTE"));
        Some(next)
    })
}

fn size(term: &Value) -> usize {
    subterms(term).count()
}

pub fn variables(term: &Value) -> Vec<Symbol> {
    let mut names: Vec<_> = subterms(term)
        .filter_map(Value::as_symbol)
        .filter(|name| name.package() == PACKAGE)
        .collect();
    names.sort();
    names.dedup();
    names
}

fn add_parts(formula: &Value, hypotheses: &[Value], parts: &mut Vec<Part>) {
    with_stack(|| match (head(formula), formula.cdr().car()) {
        ("AND", _) => {
            formula.cdr().iter().for_each(|conjunct| add_parts(conjunct, hypotheses, parts))
        }
        ("IMPLIES", hypothesis) => add_parts(
            formula.cdr().cdr().car(),
            &[hypotheses, std::slice::from_ref(hypothesis)].concat(),
            parts,
        ),
        ("NOT", inner) if head(inner) == "NOT" => add_parts(inner.cdr().car(), hypotheses, parts),
        _ => parts.push(Part { hypotheses: hypotheses.to_vec(), conclusion: formula.clone() }),
    })
}

/// Nqthm's `REWRITE` class covers what are three classes in ACL2.
fn rewrite_classes(formula: &Value) -> Vec<Value> {
    let mut parts = Vec::new();
    add_parts(formula, &[], &mut parts);
    let about = |class: Value, some: &[&Part]| match some.len() == parts.len() {
        true => class,
        false => list(class.iter().cloned().chain([
            Symbol::keyword("COROLLARY").into(),
            call("AND", some.iter().map(|it| it.formula())),
        ])),
    };
    let rewriting: Vec<_> = parts.iter().filter(|part| part.can_rewrite()).collect();
    let mut classes =
        Vec::from_iter((!rewriting.is_empty()).then(|| about(form![":REWRITE"], &rewriting)));
    for part in &parts {
        let triggers = part.linear_triggers();
        if !triggers.is_empty() {
            classes.push(about(form![":LINEAR", ":TRIGGER-TERMS", list(triggers)], &[part]));
        }
        if part.prescribes_type() {
            classes.push(about(form![":TYPE-PRESCRIPTION"], &[part]));
        }
    }
    classes
}

/// The `:rule-classes` for a translated formula, and a warning if it makes less than was asked for.
pub fn classes(types: &Value, formula: &Value) -> Result<(Value, Option<String>)> {
    let (mut classes, mut warning) = (Vec::new(), None);
    for class in items(types)? {
        match word(class) {
            "REWRITE" => classes.extend(rewrite_classes(formula)),
            "ELIM" => classes.push(form![":ELIM"]),
            "GENERALIZE" => classes.push(form![":GENERALIZE"]),
            _ if head(class) == "META" => {
                warning = Some("META rules are not supported, so the lemma makes none".to_owned());
            }
            _ => return Err(malformed(class, "is not a rule class").about(types)),
        }
    }
    Ok((list(classes), warning))
}

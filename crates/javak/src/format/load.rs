//! The contracts, assertions and proofs of a `.vmk` file.

use super::functions::{definition_text, is_plain};
use super::parse::{Document, Meaning, Notes, SetSpecs};
use super::write::escape;
use crate::assertion::{initial, result, store, variable};
use crate::bytecode::{Clause, Contract, Outline, Reasons, Rules, Sets};
use crate::notation::{Form, Reader, Spec};
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{MethodId, Type};
use crate::reasoning::Quantifier;
use base64::prelude::{BASE64_STANDARD, Engine};
use clockstep_books::certificate;
use clockstep_kernel::{Derivation, Func, Symbol, Term};
use rustc_hash::FxHashMap;

pub(crate) struct Loaded {
    pub contracts: Vec<Contract>,
    pub outlines: Vec<Outline>,
    pub reasons: Reasons,
}

impl Document<'_> {
    pub fn has_proofs(&self) -> bool {
        self.proofs.is_some()
    }

    /// The contracts of `rules` are not consulted.
    pub fn load(&self, rules: &Rules) -> Result<Loaded> {
        let (reasons, mut travelled) = self.replay(rules)?;
        let mut reader = Reader { rules, functions: FxHashMap::default() };
        for (name, meaning, span) in &self.functions {
            if rules.theory.bundled_named(name).is_some() || reader.functions.contains_key(*name) {
                refuse!(span, "the name `{name}` is taken");
            }
            let func = match (meaning, travelled.remove(&Symbol::keyword(name))) {
                (Meaning::Quantifier(formals, spec), known) => {
                    quantifier(&reader, formals, spec, known)?
                }
                (Meaning::Function(text), known) => {
                    let found = known.or_else(|| rules.theory.specification_function(name));
                    found
                        .filter(|&func| is_plain(rules.theory, func))
                        .filter(|&func| escape(&definition_text(rules.theory, func)) == *text)
                }
            };
            let Some(func) = func else {
                return Err(Problem::unproved(
                    span,
                    format!("the proofs are not about this definition of `{name}`"),
                ));
            };
            reader.functions.insert(name.to_string(), func);
        }
        let contracts =
            self.notes.iter().enumerate().map(|(method, notes)| contract(&reader, method, notes));
        let outlines = self.notes.iter().map(|notes| outline(&reader, notes));
        Ok(Loaded {
            contracts: contracts.collect::<Result<_>>()?,
            outlines: outlines.collect::<Result<_>>()?,
            reasons,
        })
    }

    /// The theorems, and the functions that came with them.
    fn replay(&self, rules: &Rules) -> Result<(Reasons, FxHashMap<Symbol, Func>)> {
        let (mut reasons, mut functions) = (Reasons::default(), FxHashMap::default());
        let Some((text, span)) = &self.proofs else { return Ok((reasons, functions)) };
        let digits: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
        let Ok(bytes) = BASE64_STANDARD.decode(digits) else {
            refuse!(span, "the proofs are not in Base64")
        };
        let replayed = certificate::replay(&bytes, &certificate::Context::of(&rules.theory.base));
        for (name, theorem) in
            replayed.map_err(|error| Problem::unproved(span, error.to_string()))?.claims
        {
            if let Derivation::Introduced(func, _) = theorem.derivation() {
                functions.insert(name, *func);
            }
            reasons.add(theorem);
        }
        Ok((reasons, functions))
    }
}

/// The function that came with the proofs, if it means what the text says; else a new one.
fn quantifier(
    reader: &Reader,
    formals: &[Spec],
    spec: &Spec,
    known: Option<Func>,
) -> Result<Option<Func>> {
    let (Form::Quantified { is_universal, ty: None, names, .. }, [body]) =
        (&spec.form, &spec.parts[..])
    else {
        refuse!(spec.span, "expected `(\\forall x; ...)` or `(\\exists x; ...)`");
    };
    let formal = |spec: &Spec| {
        reader
            .term(spec)?
            .as_var()
            .ok_or_else(|| Problem::malformed(&spec.span, "expected a variable"))
    };
    let formals = formals.iter().map(formal).collect::<Result<Vec<_>>>()?;
    let (bound, body) = (variable(names[0]), reader.term(body)?);
    let Some(known) = known else {
        let made = Quantifier::introduce(*is_universal, formals, bound, body);
        return made
            .map(|it| Some(it.func))
            .map_err(|it| Problem::malformed(&spec.span, it.to_string()));
    };
    let is_same = |it: &Quantifier| {
        (it.is_universal, &it.formals, it.bound, it.body) == (*is_universal, &formals, bound, body)
    };
    Ok(Quantifier::of(known).filter(is_same).map(|it| it.func))
}

fn require_within(term: Term, allowed: &[Symbol], span: &Span) -> Result<()> {
    match term.vars().into_iter().find(|name| !allowed.contains(name)) {
        Some(name) => refuse!(span, "this clause cannot mention `{}`", name.name()),
        None => Ok(()),
    }
}

fn contract(reader: &Reader, method: MethodId, notes: &Notes) -> Result<Contract> {
    let (program, inputs) = (reader.rules.program, reader.rules.inputs(method));
    let mut outputs: Vec<Symbol> = inputs.iter().copied().map(initial).chain([store()]).collect();
    outputs.extend((program.methods[method].result != Type::Void).then(result));
    let mut contract = Contract::default();
    for (keyword, spec, span) in &notes.clauses {
        let clause = Clause::new(reader.term(spec)?, span);
        require_within(clause.term, if *keyword == "ensures" { &outputs } else { &inputs }, span)?;
        match *keyword {
            "requires" => contract.requires.push(clause),
            "ensures" => contract.ensures.push(clause),
            _ if contract.variant.is_none() && program.overridden(method).is_none() => {
                contract.variant = Some(clause)
            }
            _ => refuse!(span, "this method has a `decreases` already, or inherits it"),
        }
    }
    Ok(contract)
}

fn outline(reader: &Reader, notes: &Notes) -> Result<Outline> {
    let sets = |specs: &SetSpecs| {
        specs.iter().map(|(ghost, spec)| Ok((*ghost, reader.term(spec)?))).collect::<Result<Sets>>()
    };
    let mut outline =
        Outline { entry: sets(&notes.entry)?, loops: notes.loops.clone(), ..Outline::default() };
    for line in &notes.lines {
        let Some(assertion) = &line.assertion else {
            refuse!(line.span, "this instruction has no assertion")
        };
        outline.assertions.push(reader.term(assertion)?);
        outline.sets.push(line.sets.iter().map(sets).collect::<Result<_>>()?);
    }
    Ok(outline)
}

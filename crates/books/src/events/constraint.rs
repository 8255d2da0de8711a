//! `encapsulate` with signatures.
//!
//! After the first pass, a *survey* runs the non-local events over the witnesses to learn what they
//! say. The kernel then introduces new functions with those properties, and a last pass gives the
//! names their meanings.

use super::grouping::FirstPass;
use crate::forms::{Keywords, brief, count_of, head, items, symbol, variables, word_of};
use crate::session::Scope;
use crate::translate::Translator;
use crate::{Error, Function, Result, Session, World};
use clockstep_kernel::{Func, Principle, Symbol, Term, Theorem, Value, constrain};
use clockstep_syntax::acl2;
use clockstep_world::Effect;
use rustc_hash::FxHashSet;
use std::{mem, sync::Arc};

/// What an event added to the logic.
#[derive(Clone)]
pub(crate) enum Step {
    Theorem(Theorem),
    Functions {
        funcs: Vec<Func>,
        axioms: Vec<Theorem>,
        /// The conjecture that admitted them.
        termination: Option<Term>,
        /// Whether they are constrained themselves.
        has_witnesses: bool,
    },
}

pub(super) struct Signature<'a> {
    form: &'a Value,
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    stobjs_in: Vec<Option<Symbol>>,
    stobjs_out: Vec<Option<Symbol>>,
    guard: Option<&'a Value>,
}

impl<'a> Signature<'a> {
    /// Reads `((f * *) => *)` or `(f (x y) t)`.
    pub fn parse(world: &World, form: &'a Value) -> Result<Signature<'a>> {
        let [first, second, result, ..] = items(form)?[..] else {
            return Err(Error::new(format!("{} is not a signature", brief(form))).about(form));
        };
        let options = Keywords::once(form.cdr().cdr().cdr(), "GUARD FORMALS STOBJS")?;
        let stobj = |item: &Value| item.as_symbol().filter(|&name| world.is_stobj(name));
        let (name, inputs) =
            if first.is_cons() { (first.car(), first.cdr()) } else { (first, second) };
        if first.is_cons() && second.as_symbol().is_none_or(|arrow| arrow.name() != "=>") {
            return Err(Error::new(format!("expected =>, found {}", brief(second))).about(form));
        }
        let numbered = |(index, input): (usize, &Value)| match word_of(input) {
            "*" => acl2(&format!("X{}", index + 1)).into(),
            _ => input.clone(),
        };
        let default = Value::list(inputs.iter().enumerate().map(numbered));
        let formals = variables(items(options.get("FORMALS").unwrap_or(&default))?)?;
        if formals.len() != items(inputs)?.len() {
            refuse!("the :formals do not fit the signature of {}", brief(name));
        }
        let outputs = if head(result) == "MV" { items(result.cdr())? } else { vec![result] };
        let is_declared =
            |input: &&Value| first.is_cons() || options.get("STOBJS").is_some() && !input.is_nil();
        Ok(Signature {
            form,
            name: symbol(name)?,
            formals,
            stobjs_in: inputs
                .iter()
                .map(|it| Some(it).filter(is_declared).and_then(stobj))
                .collect(),
            stobjs_out: outputs.into_iter().map(stobj).collect(),
            guard: options.get("GUARD"),
        })
    }

    fn witness(&self, world: &World) -> Result<Func> {
        let name = world.spell(self.name);
        let complaint = match world.function(self.name) {
            None => format!("the signature of {name} needs a local definition as its witness"),
            Some(witness) if witness.program_mode => {
                format!("the witness for {name} is in :program mode")
            }
            Some(witness) if witness.formals.len() != self.formals.len() => {
                format!(
                    "the signature of {name} has {}, and its witness {}",
                    count_of(self.formals.len(), "argument"),
                    witness.formals.len()
                )
            }
            Some(witness) => return Ok(witness.func),
        };
        Err(Error::new(complaint).about(self.form))
    }
}

/// The witnesses to replace, and the theorems that their replacements must satisfy.
struct Constraint {
    witnesses: Vec<Func>,
    theorems: Vec<Theorem>,
}

impl Constraint {
    /// A theorem that depends on the signatures is a constraint. So is a dependent definition,
    /// unless no constraint needs it and its termination does not depend on them.
    fn from_survey(signatures: &[Func], steps: &[Step]) -> Constraint {
        let said = |step: &Step| -> Vec<Func> {
            match step {
                Step::Theorem(theorem) => theorem.term().funcs(),
                Step::Functions { axioms, termination, .. } => axioms
                    .iter()
                    .map(Theorem::term)
                    .chain(*termination)
                    .flat_map(Term::funcs)
                    .collect(),
            }
        };
        let mentioned: Vec<Vec<Func>> = steps.iter().map(said).collect();
        let mut dependent: FxHashSet<Func> = signatures.iter().copied().collect();
        let (mut needed, mut is_kept) = (FxHashSet::<Func>::default(), vec![false; steps.len()]);
        let mut progress = None;
        while progress.replace((dependent.len(), needed.len()))
            != Some((dependent.len(), needed.len()))
        {
            for (index, step) in steps.iter().enumerate() {
                if !mentioned[index].iter().any(|func| dependent.contains(func)) {
                    continue;
                }
                is_kept[index] = match step {
                    Step::Theorem(_) => true,
                    Step::Functions { funcs, termination, has_witnesses, .. } => {
                        dependent.extend(funcs);
                        let mut measured = termination.iter().flat_map(|it| it.funcs());
                        *has_witnesses
                            || funcs.iter().any(|func| needed.contains(func))
                            || measured.any(|func| dependent.contains(&func))
                    }
                };
                needed.extend(mentioned[index].iter().filter(|_| is_kept[index]));
            }
        }
        let mut constraint = Constraint { witnesses: signatures.to_vec(), theorems: vec![] };
        for (step, _) in steps.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept) {
            match step {
                Step::Theorem(theorem) => constraint.theorems.push(theorem.clone()),
                Step::Functions { funcs, axioms, .. } => {
                    constraint.witnesses.extend(funcs);
                    constraint.theorems.extend(axioms.iter().cloned());
                }
            }
        }
        let mut seen = FxHashSet::default();
        constraint.theorems.retain(|theorem| seen.insert(theorem.term()));
        constraint
    }
}

impl Session {
    pub(super) fn record(&mut self, step: Step) {
        if let Some(trail) = &mut self.trail {
            trail.push(step);
        }
    }

    pub(super) fn constrain(&mut self, signatures: &Value, events: &Value) -> Result<FirstPass> {
        let parse = |form| Signature::parse(&self.world, form);
        let signatures: Vec<Signature> = signatures.iter().map(parse).collect::<Result<_>>()?;
        for (index, signature) in signatures.iter().enumerate() {
            self.world.require_new(signature.name).map_err(|error| error.about(signature.form))?;
            if signatures[..index].iter().any(|other| other.name == signature.name) {
                refuse!("{} has two signatures", brief(signature.name));
            }
        }
        let within = |scope: &mut Scope| scope.is_constraining = true;
        self.scoped(within, |session| match session.constrained_in_first_pass(&signatures) {
            Some(func) => {
                session.adopt(&signatures, func)?;
                session.first_pass(events)
            }
            None => session.scoped(
                |scope| scope.first_pass = None,
                |it| it.prove_constraint(&signatures, events),
            ),
        })
    }

    /// In a second pass the witnesses are out of sight, but the first has used them already. Gives
    /// the function for the first signature.
    fn constrained_in_first_pass(&self, signatures: &[Signature]) -> Option<Func> {
        let (first, name) = (self.scope.first_pass.as_ref()?, signatures[0].name);
        let outer = self.scope.constrained.get(&name).copied();
        let func = outer.or_else(|| Some(first.function(name)?.func))?;
        let introduction = func.introduction()?;
        let is_there = |signature: &Signature| {
            let wanted = (signature.name, signature.formals.len());
            introduction.funcs.iter().any(|func| (func.name(), func.arity()) == wanted)
        };
        let is_constrained = matches!(introduction.principle, Principle::Constrain { .. });
        (is_constrained && signatures.iter().all(is_there)).then_some(func)
    }

    fn prove_constraint(&mut self, signatures: &[Signature], events: &Value) -> Result<FirstPass> {
        let (before, trail) = (self.world.clone(), self.trail.take());
        let pass = self.first_pass(events);
        self.trail = trail;
        let pass = pass?;
        let witnesses =
            signatures.iter().map(|it| it.witness(&self.world)).collect::<Result<Vec<_>>>()?;
        let first = self.world.clone();
        self.rewind(before);
        self.second_pass(&first, |session| {
            let Constraint { witnesses, theorems } =
                session.survey(signatures, &witnesses, &pass.forms)?;
            let fresh = |witness: &Func| Func::declare(witness.name(), witness.arity());
            let funcs: Vec<Func> = witnesses.iter().map(fresh).collect();
            constrain(funcs.clone(), witnesses, theorems)?;
            let func = session.share(funcs[0])?[0];
            session.adopt(signatures, func)?;
            session.run_all(&pass.forms)
        })?;
        Ok(pass)
    }

    fn survey(
        &mut self,
        signatures: &[Signature],
        witnesses: &[Func],
        forms: &[Value],
    ) -> Result<Constraint> {
        let (before, outer) = (self.world.clone(), self.trail.replace(Vec::new()));
        let result = self.declare(signatures, witnesses).and_then(|()| self.run_all(forms));
        self.rewind(before);
        let steps = mem::replace(&mut self.trail, outer).unwrap_or_default();
        result.map(|()| Constraint::from_survey(witnesses, &steps))
    }

    /// Readies the last pass, which takes its theorems from the axioms of this function's constraint.
    fn adopt(&mut self, signatures: &[Signature], func: Func) -> Result<()> {
        let funcs = func.introduction().map(|it| it.funcs.clone()).unwrap_or_default();
        // An outer constraint may have taken this one in.
        if self.scope.constrained.get(&func.name()) != Some(&func) {
            let axioms: Vec<_> =
                (0..).map_while(|index| Theorem::introduced(func, index)).collect();
            axioms.iter().for_each(|axiom| self.world.lasting.keep(axiom.clone()));
            funcs.iter().for_each(|&func| self.scope.constrained.insert_mut(func.name(), func));
            let funcs = funcs.clone();
            self.record(Step::Functions { funcs, axioms, termination: None, has_witnesses: true });
        }
        let named =
            |signature: &Signature| funcs.iter().find(|it| it.name() == signature.name).copied();
        self.declare(signatures, &signatures.iter().filter_map(named).collect::<Vec<_>>())
    }

    fn declare(&mut self, signatures: &[Signature], funcs: &[Func]) -> Result<()> {
        for (signature, &func) in signatures.iter().zip(funcs) {
            let mut function = Function::bare(func, signature.formals.clone());
            function.stobjs_in = signature.stobjs_in.clone();
            function.stobjs_out = signature.stobjs_out.clone();
            if let Some(guard) = signature.guard {
                function.guard =
                    Translator::over(&self.world, &signature.formals).logical(guard)?;
            }
            let origin = self.origin(signature.form);
            self.perform(Effect::Functions(vec![Arc::new(function)], None, origin))?;
        }
        Ok(())
    }
}

//! `encapsulate` with signatures.
//!
//! After the first pass, a *survey* replays the non-local events over the witnesses to learn what
//! they say. The kernel then introduces new functions with those properties, and a last replay
//! gives the names their meanings.

use super::grouping::FirstPass;
use crate::evidence::Key;
use crate::forms::{Keywords, brief, count_of, head, items, symbol, variables, word_of};
use crate::session::Scope;
use crate::translate::Translator;
use crate::world::{Function, Meaning};
use crate::{Error, Result, Session, World};
use clockstep_kernel::{Func, Symbol, Term, Theorem, Value, choose, constrain};
use clockstep_syntax::acl2;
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
        let options = Keywords::of(form.cdr().cdr().cdr(), "GUARD FORMALS STOBJS")?;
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
    /// For each witness after those of the signatures, the formulas of its own event.
    own_axioms: Vec<Vec<Term>>,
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
        let mut constraint =
            Constraint { witnesses: signatures.to_vec(), theorems: vec![], own_axioms: vec![] };
        for (step, _) in steps.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept) {
            match step {
                Step::Theorem(theorem) => constraint.theorems.push(theorem.clone()),
                Step::Functions { funcs, axioms, .. } => {
                    constraint.witnesses.extend(funcs);
                    constraint.theorems.extend(axioms.iter().cloned());
                    let formulas: Vec<Term> = axioms.iter().map(Theorem::term).collect();
                    constraint.own_axioms.extend(vec![formulas; funcs.len()]);
                }
            }
        }
        let mut seen = FxHashSet::default();
        constraint.theorems.retain(|theorem| seen.insert(theorem.term()));
        constraint
    }

    fn key(&self) -> Result<Key> {
        Key::of_constraint(&self.witnesses, self.theorems.iter().map(Theorem::term).collect())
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
            self.require_new(signature.name).map_err(|error| error.about(signature.form))?;
            if signatures[..index].iter().any(|other| other.name == signature.name) {
                refuse!("{} has two signatures", brief(signature.name));
            }
        }
        let within = |scope: &mut Scope| scope.is_constraining = true;
        self.scoped(within, |session| {
            if !session.is_proving()
                && let Some(pass) = session.replay_constraint(&signatures, events)?
            {
                return Ok(pass);
            }
            session
                .scoped(|scope| scope.replay = None, |it| it.prove_constraint(&signatures, events))
        })
    }

    fn prove_constraint(&mut self, signatures: &[Signature], events: &Value) -> Result<FirstPass> {
        let (before, trail) = (self.world.clone(), self.trail.take());
        let pass = self.first_pass(events);
        self.trail = trail;
        let pass = pass?;
        let witnesses =
            signatures.iter().map(|it| it.witness(&self.world)).collect::<Result<Vec<_>>>()?;
        self.rewind(before);
        self.second_pass(|session| {
            let constraint = session.survey(signatures, &witnesses, &pass.forms)?;
            let funcs = session.introduce(&constraint, false)?;
            session.adopt(signatures, &constraint, funcs)?;
            session.run_all(&pass.forms)
        })?;
        Ok(pass)
    }

    /// `None` if the evidence does not have this constraint.
    fn replay_constraint(
        &mut self,
        signatures: &[Signature],
        events: &Value,
    ) -> Result<Option<FirstPass>> {
        let outer = signatures.iter().map(|it| Some(self.scope.constrained.get(&it.name)?.0));
        if let Some(funcs) = outer.collect::<Option<Vec<_>>>() {
            self.declare(signatures, &funcs)?;
            return self.first_pass(events).map(Some);
        }
        let constraint = self.sketch(signatures, events)?;
        let key = constraint.key()?;
        let is_sketched = self.depends_on_outer_sketch(&constraint);
        let funcs = match self.recall_functions(&key, is_sketched) {
            Some(funcs) => funcs,
            None if is_sketched || self.is_vouched_for(&key) => {
                self.introduce(&constraint, is_sketched)?
            }
            None => return Ok(None),
        };
        self.adopt(signatures, &constraint, funcs)?;
        self.first_pass(events).map(Some)
    }

    /// A survey without the witnesses, which are local. Arbitrary functions stand in for them, and
    /// claims about those are taken as made. None of it is kept, except as the witness of a
    /// constraint that the evidence has as a whole.
    fn sketch(&mut self, signatures: &[Signature], events: &Value) -> Result<Constraint> {
        let outside =
            self.sketched.is_empty().then(|| (self.ledger.clone(), self.sketched.clone()));
        let mut stand_ins = Vec::new();
        for signature in signatures {
            let func = Func::declare(signature.name, signature.formals.len());
            choose(func, signature.formals.clone(), vec![Symbol::keyword("ANY")], Term::t())?;
            self.sketched.insert_mut(func, ());
            stand_ins.push(func);
        }
        let constraint =
            self.survey(signatures, &stand_ins, &events.iter().cloned().collect::<Vec<_>>());
        if let Some(outside) = outside {
            (self.ledger, self.sketched) = outside;
        }
        constraint
    }

    fn depends_on_outer_sketch(&self, constraint: &Constraint) -> bool {
        let funcs = constraint.theorems.iter().flat_map(|theorem| theorem.term().funcs());
        !self.sketched.is_empty()
            && funcs
                .filter(|it| !constraint.witnesses.contains(it))
                .any(|it| self.sketched.contains_key(&it))
    }

    fn survey(
        &mut self,
        signatures: &[Signature],
        witnesses: &[Func],
        forms: &[Value],
    ) -> Result<Constraint> {
        let (before, outer) = (self.world.clone(), self.trail.replace(Vec::new()));
        let result = self.declare(signatures, witnesses).and_then(|()| self.run_all(forms));
        self.world = before;
        let steps = mem::replace(&mut self.trail, outer).unwrap_or_default();
        result.map(|()| Constraint::from_survey(witnesses, &steps))
    }

    fn introduce(&mut self, constraint: &Constraint, is_sketched: bool) -> Result<Vec<Func>> {
        let fresh = |witness: &Func| Func::declare(witness.name(), witness.arity());
        let funcs: Vec<Func> = constraint.witnesses.iter().map(fresh).collect();
        constrain(funcs.clone(), constraint.witnesses.clone(), constraint.theorems.clone())?;
        Ok(self.share(constraint.key()?, funcs, is_sketched))
    }

    /// Readies the last replay: the constraint's axioms are its evidence.
    fn adopt(
        &mut self,
        signatures: &[Signature],
        constraint: &Constraint,
        funcs: Vec<Func>,
    ) -> Result<()> {
        let axioms: Vec<Theorem> =
            (0..).map_while(|index| Theorem::introduced(funcs[0], index)).collect();
        axioms.iter().for_each(|axiom| self.ledger.add(axiom.clone()));
        for (&func, own) in funcs[signatures.len()..].iter().zip(&constraint.own_axioms) {
            let place =
                |formula: &Term| constraint.theorems.iter().position(|it| it.term() == *formula);
            let own = own.iter().filter_map(place).map(|index| axioms[index].clone()).collect();
            self.scope.constrained.insert_mut(func.name(), (func, own));
        }
        self.declare(signatures, &funcs)?;
        self.record(Step::Functions { funcs, axioms, termination: None, has_witnesses: true });
        Ok(())
    }

    fn declare(&mut self, signatures: &[Signature], funcs: &[Func]) -> Result<()> {
        for (signature, &func) in signatures.iter().zip(funcs) {
            let mut function = Function::bare(func, signature.formals.clone());
            function.stobjs_in = signature.stobjs_in.clone();
            function.stobjs_out = signature.stobjs_out.clone();
            self.bind(
                signature.name,
                Meaning::Function(Arc::new(function)),
                vec![],
                signature.form,
            );
            if let Some(guard) = signature.guard {
                let guard = Translator::over(&self.world, &signature.formals).logical(guard)?;
                self.world.amend(signature.name, |function| function.guard = guard);
            }
        }
        Ok(())
    }
}

//! Destructor elimination: a variable is replaced by a construction from new ones.

use super::clause::{self, Clause, Step, Subgoals};
use crate::database::rule::Elim;
use crate::evidence::{self, Known, cases, opposite};
use crate::matching::{Substitution, matches_exactly};
use crate::search::Search;
use crate::terms::{self, fresh_var, occurs};
use clockstep_kernel::{Builtin, Literal, Symbol, Term, lookup};

impl<'a> Search<'a> {
    /// Eliminates the destructors of one variable that `may_use` allows, and names it and then the new ones.
    pub fn eliminate_destructors(
        &mut self,
        clause: &Clause,
        may_use: impl Fn(Symbol) -> bool,
    ) -> Option<(Step, Vec<Symbol>)> {
        let mut found = None;
        for literal in clause.iter().rev() {
            literal.term.walk(&mut |part| {
                found = found
                    .take()
                    .or_else(|| self.elimination(part).filter(|&(.., var)| may_use(var)));
                found.is_none() && !terms::is_call_of(part, "HIDE")
            });
        }
        let (elim, bindings, var) = found?;
        let (theorem, mut taken) = (elim.rule.theorem()?, clause::vars(clause));
        let hyps: Vec<Literal> =
            theorem.hyps().iter().map(|hyp| hyp.term.substitute(&bindings).is(hyp.truth)).collect();
        if hyps.iter().any(|&hyp| clause.contains(&opposite(hyp))) {
            return None;
        }
        let equation = Known::cited(
            theorem,
            &bindings,
            hyps.iter().map(|&hyp| Known::assumed(hyp).decision()).collect(),
        );
        let stem =
            Symbol::new(var.package(), var.name().trim_end_matches(|c: char| c.is_ascii_digit()));
        let renamed: Vec<(Symbol, Term)> = elim
            .destructors
            .iter()
            .map(|destructor| {
                (fresh_var(stem, Some(1), &mut taken), destructor.substitute(&bindings))
            })
            .collect();

        let (construction, old) = (equation.term.args()[0], Term::var(var));
        let abstracted = |term: Term| {
            renamed
                .iter()
                .find(|&&(_, destructor)| destructor == term)
                .map(|&(name, _)| Term::var(name))
        };
        let constructed = construction.replace(&mut |part| abstracted(part));
        let mut literals: Vec<Known> =
            hyps.iter().copied().filter(|hyp| !clause.contains(hyp)).map(Known::assumed).collect();
        literals.extend(renamed.iter().flat_map(|&(_, destructor)| self.restrictions(destructor)));
        literals.extend(clause::assumed(clause));
        // Under a user's equivalence the variable stays, and the rewriter replaces it where it may.
        let is_equation = terms::head(equation.term) == Some(Builtin::Equal);
        if !is_equation {
            literals.insert(0, equation.clone());
        }
        let general: Clause = literals
            .iter()
            .map(|known| {
                known
                    .term
                    .replace(&mut |part| {
                        abstracted(part).or((part == old && is_equation).then_some(constructed))
                    })
                    .is(known.truth)
            })
            .collect();
        let bridge = |from: Term, to: Term| {
            (from == construction && to == old).then(|| evidence::equate(&equation))
        };
        let instance = |(literal, known): (&Literal, Known)| {
            let term = literal.term.substitute(&renamed);
            let conv = terms::reconcile(term, known.term, &bridge);
            known.backward(term, conv)
        };
        let instances: Vec<Known> = general.iter().zip(literals).map(instance).collect();

        let mut subgoals = Subgoals::default();
        let mut failures = Vec::new();
        for &hyp in &hyps {
            let literals =
                [&[Known::assumed(opposite(hyp))], &clause::assumed(clause)[..]].concat();
            let mark = self.context.mark();
            failures.push(
                self.assume_all(literals.iter()).err().unwrap_or_else(|| subgoals.add(literals)),
            );
            self.context.undo(mark);
        }
        let proof = subgoals.add_general(general, &renamed, &instances);
        let proof = hyps
            .iter()
            .zip(failures)
            .fold(proof, |proof, (&hyp, failure)| cases(hyp, proof, failure));
        self.note(elim.rule.switch);
        Some((
            subgoals.into_step(proof),
            [var].into_iter().chain(renamed.into_iter().map(|(name, _)| name)).collect(),
        ))
    }

    /// The rule for a destructor term, its instance, and the variable that it takes apart.
    fn elimination(&self, term: Term) -> Option<(&'a Elim, Substitution, Symbol)> {
        let elim =
            self.entry_for(term)?.elim.as_ref().filter(|elim| self.enables(elim.rule.switch))?;
        let mut bindings = Substitution::new();
        elim.destructors
            .iter()
            .find(|destructor| destructor.func() == term.func())
            .filter(|&&destructor| matches_exactly(destructor, term, &mut bindings))?;
        let var = lookup(&bindings, elim.var)?;
        let occurs_once =
            bindings.iter().all(|&(name, value)| name == elim.var || !occurs(var, value));
        Some((elim, bindings, var.as_var().filter(|_| occurs_once)?))
    }
}

//! Why a proof failed. Nothing here is a guess: each finding is the result of an experiment.

use crate::counterexample::is_plainly_satisfiable;
use crate::database::rule::{HypKind, Rewrite};
use crate::matching::{Substitution, is_bound, matches};
use crate::{
    Database, Failure, Goal, Hint, Host, Options, Rune, TheoryChange, evidence, prove, simplify,
};
use clockstep_kernel::{Builtin, Func, Literal, Symbol, Term, lookup};

/// The steps for one more attempt at the proof.
const EXPERIMENT_STEPS: u64 = 300_000;
/// The steps for showing that a rule's hypothesis holds, or that a theorem's cannot.
const QUESTION_STEPS: u64 = 20_000;
const SWITCH_LIMIT: usize = 6;
const QUESTION_LIMIT: usize = 24;
const NEAR_MISS_LIMIT: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    /// The proof goes through with these rules enabled.
    Enable(Vec<Rune>),
    /// The proof goes through with this rule disabled.
    Disable(Rune),
    /// The rule's left side matches a term of a checkpoint, but this hypothesis is not shown there.
    Blocked { rule: Rune, target: Term, hypothesis: Term },
    /// As `Blocked`, where nothing that the checkpoint assumes gives a free variable its value.
    Unbound { rule: Rune, target: Term, hypothesis: Term, variable: Symbol },
}

/// A failed attempt, to be looked into.
pub struct Inquiry<'a> {
    pub database: &'a Database,
    pub formula: Term,
    pub options: &'a Options,
    pub host: &'a dyn Host,
    /// Whether a rule about a function is worth naming. A library's basic ones match everywhere.
    pub is_notable: &'a dyn Fn(Rune, Func) -> bool,
}

impl Inquiry<'_> {
    /// A change of theory that finishes the proof, or else the rules that nearly applied.
    pub fn findings(&self, failure: &Failure) -> Vec<Finding> {
        let goals: Vec<&Goal> =
            failure.checkpoints.iter().chain(&failure.under_induction).collect();
        let cure = self.cure_by_enabling(&goals).or_else(|| self.cure_by_disabling());
        cure.map_or_else(|| self.near_misses(&goals), |cure| vec![cure])
    }

    fn is_enabled(&self, rune: Rune) -> bool {
        let is_first = |(name, _): &&(String, Hint)| name.eq_ignore_ascii_case("Goal");
        match self.options.hints.iter().find(is_first).and_then(|(_, hint)| hint.theory.as_ref()) {
            Some(TheoryChange::Only(runes)) => runes.contains(&rune),
            Some(TheoryChange::Switch(switches))
                if let Some(&(_, is_on)) = switches.iter().rfind(|(it, _)| *it == rune) =>
            {
                is_on
            }
            _ => self.database.is_enabled(rune),
        }
    }

    /// Whether the proof succeeds with the rules switched, in the theory of every hint too.
    fn succeeds_with(&self, runes: &[Rune], is_on: bool) -> bool {
        let switches: Vec<(Rune, bool)> = runes.iter().map(|&rune| (rune, is_on)).collect();
        let (mut database, mut options) = (self.database.clone(), self.options.clone());
        for theory in options.hints.iter_mut().filter_map(|(_, hint)| hint.theory.as_mut()) {
            match theory {
                TheoryChange::Switch(own) => own.extend(&switches),
                TheoryChange::Only(own) if is_on => own.extend(runes),
                TheoryChange::Only(own) => own.retain(|rune| !runes.contains(rune)),
            }
        }
        database.change_theory(&TheoryChange::Switch(switches));
        options.step_limit = Some(options.step_limit.unwrap_or(u64::MAX).min(EXPERIMENT_STEPS));
        options.avoids_bits = true;
        !self.host.should_stop() && prove(&database, self.formula, &options, self.host).is_ok()
    }

    /// The calls of a goal, each with the rules whose left sides it matches, newest first.
    fn matches_in(&self, goal: &Goal) -> Vec<(Term, &Rewrite, Substitution)> {
        let mut found = Vec::new();
        for call in calls_in(&goal.clause) {
            let entry = call.func().and_then(|func| self.database.entry(func));
            let rules = entry.into_iter().flat_map(|entry| entry.rewrites.candidates(call));
            for rewrite in rules.filter(|rewrite| !rewrite.is_definition) {
                let mut bindings = Substitution::new();
                if call.func().is_some_and(|func| (self.is_notable)(rewrite.rule.switch.rune, func))
                    && matches(rewrite.rule.trigger, call, &mut bindings)
                {
                    found.push((call, rewrite, bindings));
                }
            }
        }
        found
    }

    fn cure_by_enabling(&self, goals: &[&Goal]) -> Option<Finding> {
        let calls = goals.iter().flat_map(|goal| calls_in(&goal.clause));
        let defined = calls.filter_map(|call| self.database.defined(call.func()?));
        let definitions = defined.filter(|it| !it.is_synonym).map(|it| it.definition.rune);
        let lemmas = goals.iter().flat_map(|goal| self.matches_in(goal));
        let mut off = Vec::new();
        for rune in definitions.chain(lemmas.map(|(_, rewrite, _)| rewrite.rule.switch.rune)) {
            if off.len() < SWITCH_LIMIT && !off.contains(&rune) && !self.is_enabled(rune) {
                off.push(rune);
            }
        }
        if let Some(&one) = off.iter().find(|&&rune| self.succeeds_with(&[rune], true)) {
            return Some(Finding::Enable(vec![one]));
        }
        if off.len() < 2 || !self.succeeds_with(&off, true) {
            return None;
        }
        for rune in off.clone() {
            let others: Vec<Rune> = off.iter().copied().filter(|&other| other != rune).collect();
            if others.len() > 1 && self.succeeds_with(&others, true) {
                off = others;
            }
        }
        Some(Finding::Enable(off))
    }

    /// A function that is opened at once hides its calls from the lemmas about it.
    fn cure_by_disabling(&self) -> Option<Finding> {
        let hides_lemma = |func: Func| {
            let entries = self.formula.funcs().into_iter().filter_map(|it| self.database.entry(it));
            let mut lemmas =
                entries.flat_map(|entry| entry.rewrites.all()).filter(|it| !it.is_definition);
            lemmas.any(|lemma| lemma.rule.trigger.funcs().contains(&func))
        };
        let opened = self.formula.funcs().into_iter().filter_map(|func| {
            let rune =
                self.database.defined(func).filter(|it| it.recursion.is_none())?.definition.rune;
            ((self.is_notable)(rune, func) && self.is_enabled(rune) && hides_lemma(func))
                .then_some(rune)
        });
        opened
            .take(SWITCH_LIMIT)
            .find(|&rune| self.succeeds_with(&[rune], false))
            .map(Finding::Disable)
    }

    fn near_misses(&self, goals: &[&Goal]) -> Vec<Finding> {
        let candidates = goals.iter().flat_map(|&goal| {
            self.matches_in(goal).into_iter().map(move |candidate| (goal, candidate))
        });
        let candidates = candidates.filter(|(_, (_, rewrite, _))| {
            !rewrite.rule.hyps.is_empty() && self.is_enabled(rewrite.rule.switch.rune)
        });
        let (mut named, mut findings) = (Vec::new(), Vec::new());
        for (goal, (target, rewrite, bindings)) in candidates.take(QUESTION_LIMIT) {
            let rune = rewrite.rule.switch.rune;
            if findings.len() < NEAR_MISS_LIMIT
                && !named.contains(&rune)
                && let Some(finding) = self.obstacle(goal, target, rewrite, bindings)
            {
                named.push(rune);
                findings.push(finding);
            }
        }
        findings
    }

    /// The first hypothesis that keeps the rule from the target, unless it is plainly false there.
    fn obstacle(
        &self,
        goal: &Goal,
        target: Term,
        rewrite: &Rewrite,
        mut bindings: Substitution,
    ) -> Option<Finding> {
        let own = goal.clause.iter().position(|&literal| crate::terms::occurs(target, literal));
        let others = goal.clause.iter().enumerate().filter(|(place, _)| Some(*place) != own);
        let assumed: Vec<Literal> =
            others.map(|(_, it)| evidence::stripped(it.is(false))).collect();
        let context: Vec<Term> = assumed.iter().map(|&it| evidence::formula(it)).collect();
        let mut options = self.options.clone();
        options.step_limit = Some(QUESTION_STEPS);

        let rule = rewrite.rule.switch.rune;
        for hyp in &rewrite.rule.hyps {
            let hypothesis = evidence::formula(hyp.literal).substitute(&bindings);
            if hyp.kind == HypKind::Syntactic {
                bindings.extend(self.host.test_syntax(hyp.literal.term, &bindings)?);
            } else if let Some(&variable) =
                hyp.vars.iter().find(|&&it| lookup(&bindings, it).is_none())
            {
                let extended = |assumption: &Literal| {
                    let mut more = bindings.clone();
                    let fits = assumption.truth == hyp.literal.truth;
                    (fits && matches(hyp.literal.term, assumption.term, &mut more)).then_some(more)
                };
                match (assumed.iter().find_map(extended), hyp.literal.term.as_builtin()) {
                    (Some(more), _) => bindings = more,
                    (_, Some((Builtin::Equal, &[name, value])))
                        if name.as_var() == Some(variable)
                            && is_bound(&value.vars(), &bindings) =>
                    {
                        bindings.push((variable, value.substitute(&bindings)))
                    }
                    _ => return Some(Finding::Unbound { rule, target, hypothesis, variable }),
                }
            } else {
                let truth = Builtin::If.of([hypothesis, Term::t(), Term::nil()]);
                match simplify(self.database, &context, truth, &options, self.host).ok()?.0.value()
                {
                    Some(value) if value.is_nil() => return None,
                    Some(_) => {}
                    None => return Some(Finding::Blocked { rule, target, hypothesis }),
                }
            }
        }
        None
    }
}

/// Each once, those of the conclusion first.
fn calls_in(clause: &[Term]) -> Vec<Term> {
    let (mut calls, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    for literal in clause.iter().rev() {
        literal.walk(&mut |term| {
            let is_new = seen.insert(term);
            calls.extend((is_new && term.func().is_some()).then_some(term));
            is_new
        });
    }
    calls
}

/// Whether the formula is an implication whose hypotheses are proved to contradict each other,
/// so that it says nothing.
pub fn is_vacuous(database: &Database, formula: Term, options: &Options, host: &dyn Host) -> bool {
    let Some((Builtin::Implies, &[hyps, conclusion])) = formula.as_builtin() else { return false };
    if conclusion.is_ground() || is_plainly_satisfiable(hyps, &options.checker.packages) {
        return false;
    }
    let hint = Hint { do_not_induct: Some(true), ..Hint::default() };
    let options = Options {
        hints: vec![("Goal".into(), hint)],
        step_limit: Some(QUESTION_STEPS),
        avoids_bits: true,
        ..options.clone()
    };
    prove(database, Builtin::Not.of([hyps]), &options, host).is_ok()
}

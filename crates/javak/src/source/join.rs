//! The assertion after an `if`.
//!
//! Exactly, it is the disjunction of what the branches know, so the prover's work doubles with each
//! `if`. A summary keeps one conjunction: types, bounds, and those of the user's own assertions that
//! both branches prove. Its size does not depend on what came before.

use super::Statement;
use super::derive::{Deriver, Goal, Path};
use crate::assertion::{
    all, and, as_equal, conjuncts, equal, initial, is_logical, mentions, not, or, store,
};
use crate::problem::Result;
use crate::program::Type;
use crate::reasoning::{Bounds, Context};
use clockstep_kernel::{Builtin, Symbol, Term};

/// How many of the user's assertions a summary tries, latest first.
const HINT_LIMIT: usize = 6;

impl Deriver<'_> {
    /// With a goal, each branch reaches it and nothing is joined.
    pub fn conditional(
        &mut self,
        statement: &Statement,
        path: &mut Path,
        goal: Option<&Goal>,
    ) -> Result<()> {
        let Statement::If { prelude, test, branches, is_expression } = statement else {
            return Ok(());
        };
        let changing = Statement::assigned(std::slice::from_ref(statement));
        let summarizes = self.summarizes && !is_expression;
        let before = conjuncts(path.facts);
        self.block(prelude, path, None)?;
        self.require_assigned(path, test)?;
        self.establish(path, &self.logic.definedness(test))?;
        if goal.is_none() && !summarizes {
            self.share_facts(path, &branches.concat())?;
        }
        let condition = self.logic.value(test);
        let mut ways = [condition, not(condition)].map(|test| path.fork(and(test, path.facts)));
        for (way, branch) in ways.iter_mut().zip(branches) {
            self.block(branch, way, goal)?;
        }
        let live: Vec<&Path> = ways.iter().filter(|way| way.is_reachable).collect();
        path.is_reachable = !live.is_empty();
        if let [first, .., last] | [first @ last] = live[..] {
            path.assigned =
                first.assigned.iter().copied().filter(|it| last.assigned.contains(it)).collect();
        }
        if goal.is_none() {
            let mut contexts = ways.each_ref().map(|way| Context::new(&[way.facts]));
            let joined = match live[..] {
                [] => Term::nil(),
                [only] => only.facts,
                _ if summarizes => self.summary(path, before, &changing, &mut contexts),
                _ => exact_join(ways.each_ref().map(|way| conjuncts(way.facts))),
            };
            for (way, context) in ways.iter_mut().zip(&contexts) {
                self.weaken(way, context, joined)?;
            }
        }
        let [then, otherwise] = ways;
        let branches = [self.finish(then)?, self.finish(otherwise)?];
        path.push(self.logic.conditional(test.clone(), path.facts, branches)?);
        Ok(())
    }

    /// Restates the facts so that neither branch changes them.
    fn share_facts(&mut self, path: &mut Path, branches: &[Statement]) -> Result<()> {
        let mut changing = Statement::assigned(branches);
        changing.retain(|&name| mentions(path.facts, &[name]));
        let names = self.names(path, &changing)?;
        let mut context = Context::new(&[path.facts]);
        let facts = Self::restate(&mut context, path.facts, &names);
        let named = names.iter().map(|&(changing, name)| equal(Term::var(changing), name));
        self.weaken(path, &context, all(facts.into_iter().chain(named)))
    }

    /// The contexts, one for each branch, learn what the summary says.
    fn summary(
        &self,
        path: &Path,
        before: Vec<Term>,
        changing: &[Symbol],
        contexts: &mut [Context; 2],
    ) -> Term {
        let rules = self.logic.rules;
        let method = &rules.program.methods[self.logic.method];
        let (touched, mut facts): (Vec<Term>, Vec<Term>) =
            before.iter().partition(|&&fact| mentions(fact, changing));
        let mut changed = path.assigned.clone();
        changed.retain(|name| {
            changing.contains(name) && (*name == store() || !name.name().starts_with('$'))
        });
        let mut candidates = Vec::new();
        if changing.contains(&store()) {
            let first = Term::var(initial(store()));
            candidates.push(rules.store_grows(first, &method.span).term);
            candidates.extend(self.places.as_ref().map(|places| rules.frame(places, first)));
            // Comparisons are left to the bounds, or outdated ones would pile up.
            let is_comparison = |fact: Term| fact.funcs().contains(&Builtin::Less.func());
            candidates.extend(
                touched.into_iter().filter(|&it| mentions(it, &[store()]) && !is_comparison(it)),
            );
        }
        let has_changed_type = |&name: &Symbol| {
            let is_object = method.type_of(name).is_some_and(Type::is_reference);
            changed.contains(&name)
                || (is_object && changed.contains(&store()) && !name.name().starts_with('$'))
        };
        let typed: Vec<Symbol> = path.assigned.iter().copied().filter(has_changed_type).collect();
        candidates.extend(self.typing(path, &typed, &method.span).iter().map(|it| it.term));
        candidates.extend(self.bounds(path, &changed, &facts, contexts));
        let has_value = |name: Symbol| is_logical(name) || path.assigned.contains(&name);
        let is_apt =
            |hint: &&Term| mentions(**hint, &changed) && hint.vars().into_iter().all(has_value);
        candidates.extend(self.hints.iter().rev().filter(is_apt).take(HINT_LIMIT));
        for candidate in conjuncts(all(candidates)) {
            let shown = contexts.iter().map(|context| rules.theory.try_quickly(context, candidate));
            if let Some(proofs) = shown.collect::<Option<Vec<_>>>() {
                contexts
                    .iter_mut()
                    .zip(proofs)
                    .for_each(|(context, fact)| context.learn(candidate, fact));
                facts.push(candidate);
            }
        }
        all(conjuncts(all(facts)))
    }

    /// Likely bounds on the integer variables and fields that change, also relative to the others.
    fn bounds(
        &self,
        path: &Path,
        changed: &[Symbol],
        kept: &[Term],
        contexts: &[Context; 2],
    ) -> Vec<Term> {
        let rules = self.logic.rules;
        let method = &rules.program.methods[self.logic.method];
        let is_integer = |name: &Symbol| {
            method.type_of(*name).is_some_and(Type::is_integer) && !name.name().starts_with('$')
        };
        let integers = path.assigned.iter().copied().filter(is_integer).map(Term::var);
        let (mut subjects, mut others): (Vec<Term>, Vec<Term>) =
            integers.partition(|&it| mentions(it, changed));
        let parameters = method.parameter_names().filter(is_integer);
        let pairs = parameters.map(|name| [name, initial(name)].map(Term::var));
        others.extend(
            pairs
                .filter(|&[now, first]| !kept.contains(&equal(now, first)))
                .map(|[_, first]| first),
        );
        let mut fields = Vec::new();
        for &(object, field) in self.places.iter().flatten().filter(|_| changed.contains(&store()))
        {
            if let Some(object) = object.filter(|_| rules.program.fields[field].ty.is_integer()) {
                fields.push(rules.read(object, field, Term::var(store())));
                others.push(rules.read(object, field, Term::var(initial(store()))));
            }
        }
        subjects.extend(&fields);
        let bounds = contexts.each_ref().map(|context| {
            let values =
                fields.iter().map(|&read| equal(read, self.last_written(read, context.atoms())));
            let facts: Vec<Term> = context.atoms().iter().copied().chain(values).collect();
            Bounds::of(&facts, &subjects, &rules.theory.words)
        });
        Bounds::common(&bounds, &subjects, &others)
    }

    /// A guess at a field's value, by the equations for the store, as if there were no aliases.
    fn last_written(&self, read: Term, facts: &[Term]) -> Term {
        let (words, mut heap) = (&self.logic.rules.theory.words, read.args()[2]);
        for _ in facts {
            heap = match (heap.func(), heap.args()) {
                (Some(func), args) if func == words.update && args[..2] == read.args()[..2] => {
                    return args[2];
                }
                (Some(_), &[.., older]) => older,
                _ => match facts
                    .iter()
                    .filter_map(|&it| as_equal(it))
                    .find(|[left, _]| *left == heap)
                {
                    Some([_, value]) => value,
                    None => break,
                },
            };
        }
        read.with_args(&[read.args()[0], read.args()[1], heap])
    }
}

fn exact_join([first, second]: [Vec<Term>; 2]) -> Term {
    let (common, only_first): (Vec<Term>, Vec<Term>) =
        first.iter().partition(|fact| second.contains(fact));
    let only_second: Vec<Term> = second.into_iter().filter(|fact| !common.contains(fact)).collect();
    let says_something = !only_first.is_empty() && !only_second.is_empty();
    all(common.into_iter().chain(says_something.then(|| or(all(only_first), all(only_second)))))
}

//! The verification conditions. They mention no machine, and are proved in the user's theory.

use super::Program;
use super::assertions::generalized;
use super::specification::Clause;
use crate::verify::Result;
use crate::verify::diagnosis::{Diagnosis, caused_by};
use crate::verify::forms::{
    ToForm, apply, conjoin, disjoin, implication, own, readable, variables,
};
use crate::verify::graph::Edge;
use crate::verify::machine::about;
use crate::verify::symbolic::End;
use clockstep_books::{Error, ErrorKind, Events};
use clockstep_kernel::{Builtin, Symbol, Term, Value, bind, lookup, with_stack};

/// Something to show of one path.
struct Goal {
    term: Term,
    /// How many of the path's calls have returned by then.
    returned: usize,
    /// Completes "cannot prove that".
    claim: String,
    source: Value,
}

/// One path, with what is true along it.
struct Route<'a> {
    source: usize,
    conditions: &'a [Term],
    edge: &'a Edge,
}

/// A formula for the prover, and how to get the intended instance from it.
struct Statement {
    formula: Value,
    hints: Option<Value>,
    instance: Vec<(Symbol, Term)>,
}

/// For each cut point and each of its edges, the lemma instances that were proved of it.
pub type Lemmas = Vec<Vec<Vec<Value>>>;

impl Program<'_> {
    pub fn prove_obligations(&self, events: &mut Events<'_>) -> Result<Lemmas> {
        let mut lemmas = Vec::new();
        for (source, cut) in self.graph.cuts.iter().enumerate() {
            let mut proved = Vec::new();
            for (number, (conditions, edge)) in cut.edges.leaves().iter().enumerate() {
                let name = format!("PATH-{source}-{number}");
                let outcome = self.prove_route(&Route { source, conditions, edge }, &name, events);
                proved.push(outcome.map_err(|error| self.diagnosed(error, edge, events))?);
            }
            lemmas.push(proved);
        }
        Ok(lemmas)
    }

    /// The failure of a path, or the slip in the code behind it.
    fn diagnosed(&self, mut error: Error, edge: &Edge, events: &Events<'_>) -> Error {
        let is_failed_proof = matches!(error.kind, ErrorKind::Unproved | ErrorKind::Budget);
        let diagnose = || Diagnosis::of(&self.executor, events.location());
        let Some(diagnosis) = is_failed_proof.then(diagnose).flatten() else { return error };
        // Other paths that are stuck may be so on purpose, and never taken.
        if let Some(slip) = diagnosis.first_slip(&self.graph.stuck_pcs()) {
            return caused_by(slip, error);
        }
        if edge.path.end == End::Stuck
            && let Some(mut slip) = diagnosis.stuck_at(&edge.path.location.pc)
        {
            slip.kind = error.kind;
            return slip;
        }
        let annotated: Vec<&Value> = self.specification.loops.iter().map(|it| &it.pc).collect();
        error.notes.extend(diagnosis.overshoot(&annotated));
        error
    }

    /// Tries all goals at once. Failing that it tries each alone, to give induction a chance and to
    /// tell which one is at fault.
    fn prove_route(
        &self,
        route: &Route,
        name: &str,
        events: &mut Events<'_>,
    ) -> Result<Vec<Value>> {
        let mut prove = |name: &str, goals: &[Goal], default_hints: Value| {
            let Statement { formula, hints, instance } = self.statement(route, goals);
            let (name, hints) = (self.private(name), hints.unwrap_or(default_hints));
            events.submit(&lisp!(
                "(local (defthm $0 $1 :rule-classes nil :hints $2))",
                name,
                formula,
                hints
            ))?;
            Ok::<_, Error>(lisp!("(:instance $0 @1)", name, instance))
        };
        let goals = self.goals(route)?;
        if goals.len() > 1 {
            match prove(name, &goals, lisp!("((\"Goal\" :do-not-induct t))")) {
                Ok(lemma) => return Ok(vec![lemma]),
                Err(error) if matches!(error.kind, ErrorKind::Unproved | ErrorKind::Budget) => {}
                Err(error) => return Err(error),
            }
        }
        let alone = |(number, goal): (usize, &Goal)| {
            let outcome =
                prove(&format!("{name}-{number}"), std::slice::from_ref(goal), Value::NIL);
            outcome.map_err(|error| self.blame(route, goal, error))
        };
        goals.iter().enumerate().map(alone).collect()
    }

    fn blame(&self, route: &Route, goal: &Goal, mut error: Error) -> Error {
        let path = &route.edge.path;
        let (from, to) = (self.show(self.pc(route.source)), self.show(&path.location.pc));
        let turns = path.turns.iter().filter(|pc| **pc != path.location.pc);
        let turns: Vec<String> = turns.map(|pc| self.show(pc)).collect();
        let through = if turns.is_empty() {
            String::new()
        } else {
            format!(" (by way of {})", turns.join(", "))
        };
        let message = format!(
            "on the path from pc {from} to pc {to}{through}, cannot prove that {}",
            goal.claim
        );
        let reason = std::mem::replace(&mut error.message, message);
        if error.kind != ErrorKind::Unproved {
            error.notes.push(reason);
        }
        error.location = None;
        error.about(&goal.source)
    }

    fn goals(&self, route: &Route) -> Result<Vec<Goal>> {
        let Route { source, edge, .. } = *route;
        let (world, returned) = (&self.executor.world, edge.path.calls.len());
        let mut goals = Vec::new();
        for (returned, call) in edge.path.calls.iter().enumerate() {
            let contract = &self.executor.contracts[call.contract];
            let claim = format!(
                "the call at pc {} meets the :requires of {}: {}",
                self.show(&call.site),
                self.show(&contract.name.into()),
                self.show(&readable(world, contract.requires)),
            );
            let term = contract.requires.substitute(&call.arguments);
            goals.push(Goal { term, returned, claim, source: Value::NIL });
        }
        let goal = |term, claim: &str, form: &Value| Goal {
            term,
            returned,
            claim: format!("{claim}: {}", self.show(form)),
            source: form.clone(),
        };
        if let Some(target) = edge.target {
            let is_back = self.graph.is_within(source, target);
            let claim =
                if is_back { "the :invariant is kept" } else { "the :invariant holds on arrival" };
            for Clause { form, term } in &self.assertions[target].claims {
                goals.push(goal(self.at_source(*term, source, edge, target), claim, form));
            }
            let measure =
                self.specification.loop_at(self.pc(target)).and_then(|it| it.measure.as_ref());
            if let Some((term, measure)) = self.descent(source, edge)?.zip(measure) {
                goals.push(goal(
                    term,
                    "the :decreases term is a natural number that goes down",
                    &measure.form,
                ));
            }
        } else if edge.path.end == End::Stuck {
            let claim = "it is never taken: the machine is stuck there, and not halted".to_owned();
            goals.push(Goal { term: Term::nil(), returned, claim, source: Value::NIL });
        } else {
            let result = self.executor.layout.machine().result.unwrap_or(Term::nil());
            let result = self.executor.simplify(about(result, edge.path.state))?;
            for Clause { form, term } in &self.specification.ensures {
                goals.push(goal(
                    self.ensured(*term, &edge.values, result),
                    "the :ensures clause holds",
                    form,
                ));
            }
        }
        Ok(goals)
    }

    /// A postcondition, said of these final values.
    pub fn ensured(&self, term: Term, values: &[Term], result: Term) -> Term {
        let mut bindings = bind(&self.executor.layout.variables, values);
        bindings.push((self.specification.result, result));
        term.substitute(&bindings)
    }

    /// The measure of a loop as it was at the head, seen from a cut point within the loop.
    pub fn measure_at_head(&self, head: usize, cut: usize) -> Option<Vec<Term>> {
        let layout = &self.executor.layout;
        let values = if cut == head { layout.identity() } else { variables(&self.ghosts(head)) };
        Some(self.measure(head)?.iter().map(|term| layout.instance(*term, &values)).collect())
    }

    /// What an edge owes to the measure, if it closes a loop that has one.
    pub fn descent(&self, source: usize, edge: &Edge) -> Result<Option<Term>> {
        let Some(head) = edge.target.filter(|head| self.graph.is_within(source, *head)) else {
            return Ok(None);
        };
        let Some((measure, before)) = self.measure(head).zip(self.measure_at_head(head, source))
        else {
            return Ok(None);
        };
        let mut rest = None;
        for (term, old) in measure.iter().zip(before).rev() {
            let new = self.executor.layout.instance(*term, &edge.values);
            let descends = apply(&self.executor.world, own("DESCENDS"), &[new, old])?;
            let or_later = |rest| disjoin(descends, conjoin([Builtin::Equal.of([new, old]), rest]));
            rest = Some(rest.map_or(descends, or_later));
        }
        Ok(rest.or(Some(Term::nil())))
    }

    fn statement(&self, route: &Route, goals: &[Goal]) -> Statement {
        let (assertion, layout) = (&self.assertions[route.source], &self.executor.layout);
        let calls = &route.edge.path.calls;
        let mut conclusion = Term::t();
        for returned in (0..=calls.len()).rev() {
            if let Some(call) = calls.get(returned).filter(|_| conclusion != Term::t()) {
                let ensures = self.executor.contracts[call.contract].ensures;
                conclusion = implication([ensures.substitute(&call.arguments)], conclusion);
            }
            let due = goals.iter().filter(|goal| goal.returned == returned).map(|goal| goal.term);
            conclusion = conjoin(due.chain([conclusion]));
        }

        // Where a variable still has an earlier value, the user knows that value by the variable's name.
        let pairs = || layout.variables.iter().zip(&assertion.frame.known);
        let mut renaming: Vec<(Symbol, Term)> = Vec::new();
        for (variable, known) in pairs() {
            let earlier =
                known.and_then(Term::as_var).filter(|name| lookup(&renaming, *name).is_none());
            renaming.extend(earlier.map(|name| (name, Term::var(*variable))));
        }
        let claims = assertion.claims.iter().map(|clause| clause.term);
        let given = assertion
            .frame
            .facts
            .iter()
            .copied()
            .chain(claims)
            .chain(route.conditions.iter().copied());
        let given: Vec<Term> = given.collect();
        let mentioned = conjoin(given.iter().copied().chain([conclusion])).vars();
        let equations = pairs().filter(|(variable, _)| mentioned.contains(variable));
        let equations =
            equations.filter_map(|(x, known)| Some(Builtin::Equal.of([Term::var(*x), (*known)?])));
        let mut hypotheses: Vec<Term> = Vec::new();
        for hypothesis in equations.chain(given).map(|term| term.substitute(&renaming)) {
            let is_trivial =
                matches!(hypothesis.as_builtin(), Some((Builtin::Equal, [a, b])) if a == b);
            if !is_trivial && !hypotheses.contains(&hypothesis) {
                hypotheses.push(hypothesis);
            }
        }

        let mut instance = self.outputs(route.edge);
        let renamed: Vec<_> =
            instance.iter().map(|(x, it)| (*x, it.substitute(&renaming))).collect();
        let formula =
            generalized(implication(hypotheses, conclusion.substitute(&renaming)), &renamed);
        instance.retain(|(name, _)| formula.vars().contains(name));
        let annotation =
            self.specification.loop_at(self.pc(route.source)).filter(|_| route.source > 0);
        let hints =
            annotation.and_then(|it| it.hints.as_ref()).or(self.specification.hints.as_ref());
        Statement {
            formula: formula.to_form(),
            hints: hints.map(|it| renamed_form(it, &renaming)),
            instance,
        }
    }

    /// An inner loop may change the measure of a loop around it. If it can be shown to leave that
    /// measure no higher than it was at the outer head, that becomes part of its invariant.
    pub fn bound_outer_measures(&mut self, events: &mut Events<'_>) -> Result<()> {
        let mut guesses = self.guess_bounds();
        for (cut, bound) in &guesses {
            let form = readable(&self.executor.world, *bound);
            self.assertions[*cut].claims.push(Clause { form, term: *bound });
        }
        // Each guess may rest on the others, so all are tried again after one has fallen.
        loop {
            let mut kept = Vec::new();
            for &(cut, bound) in &guesses {
                if self.is_kept(cut, bound, events)? {
                    kept.push((cut, bound));
                    continue;
                }
                let claims = &mut self.assertions[cut].claims;
                if let Some(index) = claims.iter().rposition(|clause| clause.term == bound) {
                    claims.remove(index);
                }
            }
            if kept.len() == guesses.len() {
                return Ok(());
            }
            guesses = kept;
        }
    }

    fn guess_bounds(&self) -> Vec<(usize, Term)> {
        let mut guesses = Vec::new();
        for (cut, assertion) in self.assertions.iter().enumerate() {
            let pairs = || self.executor.layout.variables.iter().zip(&assertion.frame.known);
            let is_unknown = |name: &Symbol| pairs().any(|(x, known)| x == name && known.is_none());
            for &head in &self.graph.cuts[cut].enclosing {
                let (Some(&[now]), Some(before)) =
                    (self.measure(head), self.measure_at_head(head, cut))
                else {
                    continue;
                };
                if now.vars().iter().any(is_unknown) {
                    let at_most = Builtin::Not.of([Builtin::Less.of([before[0], now])]);
                    let bounds =
                        [Builtin::Less.of([now, before[0]]), at_most, Builtin::Integerp.of([now])];
                    guesses.extend(bounds.map(|bound| (cut, bound)));
                }
            }
        }
        guesses
    }

    fn is_kept(&self, target: usize, bound: Term, events: &mut Events<'_>) -> Result<bool> {
        for (source, cut) in self.graph.cuts.iter().enumerate() {
            for (conditions, edge) in
                cut.edges.leaves().iter().filter(|it| it.1.target == Some(target))
            {
                let (term, returned) =
                    (self.at_source(bound, source, edge, target), edge.path.calls.len());
                let goal = Goal { term, returned, claim: String::new(), source: Value::NIL };
                let Statement { formula, hints, .. } =
                    self.statement(&Route { source, conditions, edge }, &[goal]);
                let hints = hints.unwrap_or_else(|| lisp!("((\"Goal\" :do-not-induct t))"));
                match events.submit(&lisp!("(local (thm $0 :hints $1))", formula, hints)) {
                    Err(error) if error.kind == ErrorKind::Interrupted => return Err(error),
                    Err(_) => return Ok(false),
                    Ok(()) => {}
                }
            }
        }
        Ok(true)
    }
}

fn renamed_form(form: &Value, renaming: &[(Symbol, Term)]) -> Value {
    match form.as_cons() {
        Some((first, rest)) => {
            with_stack(|| Value::cons(renamed_form(first, renaming), renamed_form(rest, renaming)))
        }
        None => {
            let other = form.as_symbol().and_then(|name| lookup(renaming, name));
            other.map_or_else(|| form.clone(), |term| term.to_form())
        }
    }
}

//! Having the kernel define functions, given a proof that their recursion ends.

use super::Step;
use super::defun::{Draft, all_hints, xarg};
use crate::evidence::{axiom_of, renaming};
use crate::forms::brief;
use crate::{Function, Result, Session};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Theorem, Value};
use clockstep_prover::{Plan, definition_theorem};
use clockstep_world::{Admission, uninterpreted};

pub(super) fn funcs_of(clique: &[Function]) -> Vec<Func> {
    clique.iter().map(|function| function.func).collect()
}

fn equation(function: &Function) -> Term {
    let args: Vec<Term> = function.formals.iter().copied().map(Term::var).collect();
    Builtin::Equal.of([Term::app(function.func, &args), function.body.unwrap_or_else(Term::nil)])
}

fn renamed(clique: &[Function], to: &[Func]) -> Result<Vec<Function>> {
    let (renaming, mut clique) = (renaming(&funcs_of(clique), to)?, clique.to_vec());
    for (function, &func) in clique.iter_mut().zip(to) {
        function.func = func;
        function.body = function.body.map(|body| renaming.of(body));
        function.code = function.code.map(|code| renaming.of(code));
    }
    Ok(clique)
}

/// A termination conjecture may mention the functions that get their meaning only because of it.
/// It is therefore proved of these in their place, of which nothing is ever known.
fn placeholders(funcs: &[Func]) -> Vec<Func> {
    let placeholder = |(index, func): (usize, &Func)| {
        uninterpreted(Symbol::keyword(&format!("FUNCTION-{index}")), func.arity())
    };
    funcs.iter().enumerate().map(placeholder).collect()
}

fn mentions(term: Term, funcs: &[Func]) -> bool {
    term.funcs().iter().any(|func| funcs.contains(func))
}

/// The theorem with some functions in place of others that are not introduced.
fn instantiate(theorem: Theorem, from: &[Func], to: &[Func]) -> Result<Theorem> {
    if !mentions(theorem.term(), from) {
        return Ok(theorem);
    }
    Ok(renaming(from, to)?.apply(theorem, Vec::new())?)
}

fn generic(conjecture: Term, funcs: &[Func]) -> Result<Term> {
    if !mentions(conjecture, funcs) {
        return Ok(conjecture);
    }
    Ok(renaming(funcs, &placeholders(funcs))?.of(conjecture))
}

impl Session {
    pub(super) fn admission(&self, drafts: &[Draft]) -> Result<Admission> {
        let relation = match xarg(drafts, "WELL-FOUNDED-RELATION") {
            Some(name) => Some(self.world.resolve_function(name)?.func),
            None => self.world.defaults.well_founded_relation,
        };
        let all_tests_rule =
            self.world.defaults.all_tests_rule || xarg(drafts, "RULER-EXTENDERS").is_some();
        Ok(Admission { relation, all_tests_rule })
    }

    /// The plan's conjecture, about placeholders if the functions have no meaning yet.
    pub(super) fn prove_termination(
        &mut self,
        drafts: &[Draft],
        plan: &Plan,
        funcs: &[Func],
    ) -> Result<Option<Theorem>> {
        let Some(conjecture) = plan.conjecture() else { return Ok(None) };
        let (name, new) = (drafts[0].name, if funcs[0].is_introduced() { &[] } else { funcs });
        let prove = |session: &mut Session| {
            let subject = format!("the termination of {}", session.world.spell(name));
            let (hints, otf) = (all_hints(drafts, "HINTS"), xarg(drafts, "OTF-FLG"));
            let mut search = session.search(subject, Some(&hints), otf.or(Some(&Value::T)));
            search.refuted = "the measure conjecture is false";
            for (draft, &func) in drafts.iter().zip(funcs) {
                let function = Function::bare(func, draft.formals.clone());
                search.world.declare(function, &session.origin(draft.form));
            }
            let theorem = session.prove(&search, conjecture).map_err(|error| {
                let measure = session.world.show(&session.world.untranslate(plan.measures()[0]));
                let advice = "is a guess: give one with (declare (xargs :measure ...))";
                match xarg(drafts, "MEASURE") {
                    Some(_) => error,
                    None => error.note(format!("the measure {measure} {advice}")),
                }
            })?;
            instantiate(theorem, new, &placeholders(new))
        };
        self.establish(name, generic(conjecture, new)?, prove).map(Some)
    }

    /// In a second pass, the clique with the functions of the first, if they are defined alike.
    fn as_in_first_pass(&self, clique: &[Function]) -> Option<Vec<Function>> {
        let world = self.scope.first_pass.as_ref()?;
        let first = world.function(clique[0].name)?.func;
        let (introduction, _) = (first.introduction()?, first.definition()?);
        let names = introduction.funcs.iter().map(|func| func.name());
        names.eq(clique.iter().map(|function| function.name)).then_some(())?;
        let mut clique = renamed(clique, &introduction.funcs).ok()?;
        // A definition that repeats a local one need not give the measure again.
        for function in clique.iter_mut().filter(|function| function.measure.is_none()) {
            function.measure = world.function(function.name)?.measure;
        }
        clique.iter().map(equation).eq(introduction.axioms.iter().copied()).then_some(clique)
    }

    /// Gives the functions their defining equations, their measures and their termination theorem.
    pub(super) fn admit(
        &mut self,
        drafts: &[Draft],
        mut clique: Vec<Function>,
        admission: Admission,
    ) -> Result<Vec<Function>> {
        if !clique[0].func.is_introduced() {
            clique = self.as_in_first_pass(&clique).unwrap_or(clique);
        }
        let (plan, own) = (self.world.plan(clique.iter(), admission)?, funcs_of(&clique));
        let (name, stand_ins) = (drafts[0].name, placeholders(&own));
        let is_constrained = self.scope.constrained.get(&name) == Some(&own[0]);
        let mut termination = match plan.conjecture() {
            // If termination depended on the witnesses, it gives no induction scheme.
            Some(conjecture) if is_constrained => {
                let general = self.recall(name, generic(conjecture, &own)?);
                general.or_else(|| self.recall(name, conjecture))
            }
            _ => self.prove_termination(drafts, &plan, &own)?,
        };
        if !own[0].is_introduced() {
            let own_theorem = termination.clone().map(|it| instantiate(it, &stand_ins, &own));
            plan.define(own_theorem.transpose()?.as_ref())?;
            let shared = self.share(own[0])?;
            if shared != own {
                clique = renamed(&clique, &shared)?;
            }
        }
        let (funcs, mut axioms) = (funcs_of(&clique), Vec::new());
        termination = termination.map(|it| instantiate(it, &stand_ins, &funcs)).transpose()?;
        for (index, function) in clique.iter_mut().enumerate() {
            let (func, claim) = (function.func, equation(function));
            let axiom =
                if is_constrained { axiom_of(func, claim) } else { definition_theorem(func) };
            let Some(axiom) = axiom.filter(|axiom| axiom.term() == claim) else {
                let name = brief(function.name);
                refuse!("this definition of {name} is not the one that the kernel has");
            };
            function.measure = plan.measures().get(index).copied();
            (function.definition, function.termination) =
                (Some(axiom.clone()), termination.clone());
            axioms.push(axiom);
        }
        if !is_constrained {
            let termination = termination.map(|theorem| theorem.term());
            self.record(Step::Functions { funcs, axioms, termination, has_witnesses: false });
        }
        Ok(clique)
    }
}

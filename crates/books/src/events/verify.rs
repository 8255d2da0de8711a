//! Verifying the guards or the termination of what is defined already.

use super::defun::{DEFUNS, definitions_in};
use crate::forms::{
    Keywords, brief, call, exactly, head, items, key, leading, list, symbol, variables,
};
use crate::translate::{Translator, conjoin};
use crate::{Function, Result, Session, guards};
use clockstep_kernel::{FunctionalInstance, Symbol, Term, Value};
use clockstep_prover::{RuleKind, Rune};
use clockstep_syntax::acl2;
use clockstep_world::{Effect, Meaning};
use std::sync::Arc;

impl Session {
    fn prove_guards(
        &mut self,
        name: Symbol,
        conjecture: Term,
        hints: Option<&Value>,
        otf: Option<&Value>,
    ) -> Result<()> {
        if conjecture == Term::t() {
            return Ok(());
        }
        // No theorem rests on the guards of ACL2's own functions, and some are slow to prove.
        if self.is_lenient && self.is_in_library() {
            self.establish(name, conjecture, |session| session.leave_unproved(name, conjecture))?;
        } else {
            let mut search = self.search(
                format!("the guards of {}", self.world.spell(name)),
                hints,
                otf.or(Some(&Value::T)),
            );
            search.refuted = "the guard conjecture is false";
            // Books count on ACL2 to know this without the rule, wherever they take a pair apart.
            let pair_or_nil = Rune::new(RuleKind::TypePrescription, acl2("CONSP-ASSOC-EQUAL"));
            search.world.switch([pair_or_nil], true);
            self.establish_by(name, conjecture, search)?;
        }
        Ok(())
    }

    /// A second pass proves the conjecture only if the first verified other code, or none.
    pub(super) fn verify_clique(
        &mut self,
        clique: &[Function],
        hints: Option<&Value>,
        otf: Option<&Value>,
    ) -> Result<()> {
        let was_verified = |function: &Function| {
            let first = self.scope.first_pass.as_ref().and_then(|it| it.function(function.name));
            first.is_some_and(|first| first.guards_verified && first.runs_as(function))
        };
        if !clique.iter().all(was_verified) {
            let conjecture = guards::of_functions(&self.world, &Vec::from_iter(clique))?;
            self.prove_guards(clique[0].name, conjecture, hints, otf)?;
        }
        clique.iter().try_for_each(|it| self.perform(Effect::Verified(Arc::new(it.clone()))))
    }

    pub(super) fn verify_guards(&mut self, form: &Value) -> Result<()> {
        let ([name], rest) = leading(form)?;
        let options = Keywords::once(rest, "HINTS OTF-FLG GUARD-DEBUG GUARD-SIMPLIFY")?;
        let (hints, otf) = (options.get("HINTS"), options.get("OTF-FLG"));
        if let Some(entry) = self.world.entry(symbol(name)?)
            && let Meaning::Theorem(theorem, _) = &entry.meaning
        {
            if self.is_proving() {
                let mut translator = Translator::formula(&self.world);
                translator.is_code = true;
                let (written, mut code) = (&entry.origin.form, theorem.term());
                if matches!(head(written), "DEFTHM" | "DEFTHMD" | "DEFAXIOM") {
                    code = translator.single(written.cdr().cdr().car())?;
                }
                self.prove_guards(
                    symbol(name)?,
                    guards::of_formula(&self.world, code)?,
                    hints,
                    otf,
                )?;
            }
            return Ok(());
        }
        let function = self.world.resolve_function(name)?.clone();
        if function.program_mode {
            refuse!(
                "{} is in :program mode, so its guards cannot be verified",
                self.world.spell(function.name)
            );
        }
        if function.guards_verified {
            return self.redundant();
        }
        let funcs =
            if function.clique.is_empty() { &[function.func] } else { &function.clique[..] };
        let clique = funcs.iter().filter_map(|&func| self.world.function_of(func));
        let clique: Vec<Function> = clique.map(|function| Function::clone(function)).collect();
        self.verify_clique(&clique, hints, otf)
    }

    pub(super) fn verify_termination(&mut self, form: &Value) -> Result<()> {
        let ([first], _) = leading(form)?;
        let requests = if first.is_cons() { items(form.cdr())? } else { vec![form.cdr()] };
        let function = self.world.resolve_function(requests[0].car())?;
        if !function.program_mode && matches!(requests[..], [only] if only.cdr().is_nil()) {
            return self.redundant();
        }
        let definitions = self.world.entry(function.name).map(|it| definitions_in(&it.origin.form));
        let definitions = definitions.unwrap_or_default();
        for (index, request) in requests.iter().enumerate() {
            let defines = |it: &Value| DEFUNS.contains(head(it)) && it.cdr().car() == request.car();
            let is_again = requests[..index].iter().any(|other| other.car() == request.car());
            if is_again || !definitions.iter().any(defines) {
                let (name, first) = (brief(request.car()), brief(function.name));
                refuse!(
                    "{name} must be named once, and have a DEFUN in the event that defined {first}"
                );
            }
        }
        let in_logic_mode = |definition: &Value| {
            let ([name, formals], body) = leading(definition)?;
            let request = requests.iter().find(|request| request.car() == name);
            let mode = form!["DECLARE", form!["XARGS", ":MODE", ":LOGIC"]];
            let added =
                list([&mode].into_iter().chain(request.iter().flat_map(|it| it.cdr().iter())));
            let kept = body.iter().map(|part| without_xargs(part, &added));
            Ok(call(
                definition.car(),
                [name, formals].into_iter().chain(added.iter()).cloned().chain(kept),
            ))
        };
        match &definitions.iter().map(in_logic_mode).collect::<Result<Vec<_>>>()?[..] {
            [only] => self.defun(only),
            several => self.defun(&call("MUTUAL-RECURSION", several)),
        }
    }

    pub(super) fn require_library(&self, form: &Value) -> Result<()> {
        if !self.is_in_library() {
            refuse!("{} is for the bundled library only", head(form));
        }
        Ok(())
    }

    pub(super) fn primitive_guard(&mut self, form: &Value) -> Result<()> {
        self.require_library(form)?;
        let [name, formals, guard] = exactly(form)?;
        let (func, formals) =
            (self.world.resolve_function(name)?.func, variables(items(formals)?)?);
        if func.builtin().is_none() || func.arity() != formals.len() {
            refuse!("{func:?} is not a primitive with these formals");
        }
        let guard = Translator::over(&self.world, &formals).logical(guard)?;
        self.perform(Effect::PrimitiveGuard(func, formals, guard))
    }

    /// Has a function of the logic run as one in `:program` mode, which can see the live world.
    pub(super) fn primitive_attachment(&mut self, form: &Value) -> Result<()> {
        self.require_library(form)?;
        let [old, new] =
            exactly(form)?.map(|name| self.world.resolve_function(name).map(|it| it.func));
        self.perform(Effect::Attachment(old?, new?))
    }

    /// `(defattach f g)` makes calls of the constrained `f` run `g`. Proofs do not use it.
    pub(super) fn defattach(&mut self, form: &Value) -> Result<()> {
        let ([first], _) = leading(form)?;
        let (mut pairs, mut rest) = (Vec::new(), form.cdr());
        while rest.car().is_cons() {
            pairs.push(rest.car());
            rest = rest.cdr();
        }
        if !first.is_cons() {
            (pairs, rest) = (vec![rest], rest.cdr().cdr());
        }
        let known = "HINTS INSTRUCTIONS OTF-FLG ATTACH SKIP-CHECKS SYSTEM-OK";
        let (options, mut instance) = (Keywords::once(rest, known)?, FunctionalInstance::default());
        let mut attached = Vec::new();
        for pair in pairs {
            Keywords::once(pair.cdr().cdr(), known)?;
            let old = self.world.resolve_function(pair.car())?;
            let new = self.world.resolve_function(pair.cdr().car())?;
            if old.code.is_some() || old.func.builtin().is_some() || new.program_mode {
                refuse!("DEFATTACH needs a constrained function and one in :logic mode");
            }
            instance.rename(old.func, new.func)?;
            attached.push((old.func, new.func));
        }
        let introductions = attached.iter().filter_map(|(old, _)| old.introduction());
        let axioms: Vec<Term> =
            introductions.flat_map(|it| &it.axioms).map(|&it| instance.of(it)).collect();
        let subject = "the constraints of the attached function".into();
        let search = self.search(subject, options.get("HINTS"), options.get("OTF-FLG"));
        self.establish_by(attached[0].0.name(), conjoin(axioms.into_iter()), search)?;
        attached
            .into_iter()
            .try_for_each(|(old, new)| self.perform(Effect::Attachment(old, new)))?;
        self.refuse_attached_axioms()
    }

    /// An attachment meets a function's constraints, but need not meet an axiom that leads to it.
    pub(super) fn refuse_attached_axioms(&self) -> Result<()> {
        let mut pending: Vec<Term> =
            self.world.lasting.axioms().iter().map(|it| it.term()).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(formula) = pending.pop() {
            for func in formula.funcs().into_iter().filter(|&func| seen.insert(func)) {
                let Some(introduction) = func.introduction() else { continue };
                let has_code = self.world.function_of(func).is_none_or(|it| it.code.is_some());
                if !has_code && self.world.program().definition(func).is_some() {
                    refuse!(
                        "{} cannot have an attachment, since an axiom speaks of it",
                        brief(func.name())
                    );
                }
                pending.extend(&introduction.axioms);
            }
        }
        Ok(())
    }
}

/// A part of a definition, less the `xargs` that some later declarations give anew. Guards add up.
fn without_xargs(part: &Value, declarations: &Value) -> Value {
    let xargs = |declare: &Value| -> Vec<Value> {
        let lists = declare.cdr().iter().filter(|it| head(it) == "XARGS");
        lists.flat_map(|it| it.cdr().iter().step_by(2)).cloned().collect()
    };
    let given: Vec<Value> = declarations.iter().flat_map(xargs).collect();
    let is_kept =
        |pair: &&[&Value]| !given.contains(pair[0]) || matches!(key(pair[0]), "GUARD" | "STOBJS");
    let trimmed = |declaration: &Value| match head(declaration) {
        "XARGS" => {
            let items: Vec<&Value> = declaration.cdr().iter().collect();
            call("XARGS", items.chunks(2).filter(is_kept).flatten().copied())
        }
        _ => declaration.clone(),
    };
    if head(part) == "DECLARE" {
        call("DECLARE", part.cdr().iter().map(trimmed))
    } else {
        part.clone()
    }
}

//! Verifying the guards or the termination of what is defined already.

use super::defun::definitions_in;
use crate::forms::{Keywords, call, exactly, head, items, leading, symbol, variables};
use crate::translate::Translator;
use crate::world::Meaning;
use crate::{Result, Session, guards};
use clockstep_kernel::{Func, Symbol, Term, Value};
use clockstep_prover::{RuleKind, Rune, TheoryChange};
use clockstep_syntax::acl2;

impl Session {
    fn prove_guards(
        &mut self,
        name: Symbol,
        conjecture: Term,
        hints: Option<&Value>,
        otf: Option<&Value>,
    ) -> Result<()> {
        if conjecture != Term::t() {
            let mut search = self.search(
                format!("the guards of {}", self.world.spell(name)),
                hints,
                otf.or(Some(&Value::T)),
            );
            search.refuted = "the guard conjecture is false";
            // Books count on ACL2 to know this without the rule, wherever they take a pair apart.
            let pair_or_nil = Rune::new(RuleKind::TypePrescription, acl2("CONSP-ASSOC-EQUAL"));
            search.world.database.change_theory(&TheoryChange::Switch(vec![(pair_or_nil, true)]));
            self.establish_by(name, conjecture, search)?;
        }
        Ok(())
    }

    /// Verified guards let the evaluator go faster and mean nothing to the logic, so a replay
    /// does not make the conjecture again.
    pub(super) fn verify_clique(
        &mut self,
        names: &[Symbol],
        hints: Option<&Value>,
        otf: Option<&Value>,
    ) -> Result<()> {
        if self.is_proving() {
            let functions: Vec<_> =
                names.iter().filter_map(|&name| Some(&**self.world.function(name)?)).collect();
            let conjecture = guards::of_functions(&self.world, &functions)?;
            self.prove_guards(names[0], conjecture, hints, otf)?;
        }
        for &name in names {
            self.world.amend(name, |function| function.guards_verified = true);
            if let Some(func) = self.world.function(name).map(|function| function.func) {
                self.world.program.set_verified(func);
            }
        }
        Ok(())
    }

    pub(super) fn verify_guards(&mut self, form: &Value) -> Result<()> {
        let ([name], rest) = leading(form)?;
        let options = Keywords::of(rest, "HINTS OTF-FLG GUARD-DEBUG GUARD-SIMPLIFY")?;
        let (hints, otf) = (options.get("HINTS"), options.get("OTF-FLG"));
        if let Some(entry) = self.world.entries.get(&symbol(name)?)
            && let Meaning::Theorem(_) = entry.meaning
        {
            if self.is_proving() {
                let mut translator = Translator::formula(&self.world);
                translator.is_code = true;
                let code = translator.single(entry.form.cdr().cdr().car())?;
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
        let names: Vec<Symbol> = function.clique.iter().copied().map(Func::name).collect();
        self.verify_clique(
            if names.is_empty() { std::slice::from_ref(&function.name) } else { &names },
            hints,
            otf,
        )
    }

    pub(super) fn verify_termination(&mut self, form: &Value) -> Result<()> {
        let ([first], _) = leading(form)?;
        let requests = if first.is_cons() { items(form.cdr())? } else { vec![form.cdr()] };
        let function = self.world.resolve_function(requests[0].car())?;
        if !function.program_mode {
            return self.redundant();
        }
        let in_logic_mode = |definition: &Value| {
            let ([name, formals], body) = leading(definition)?;
            let request = requests.iter().find(|request| request.car() == name);
            let mode = form!["DECLARE", form!["XARGS", ":MODE", ":LOGIC"]];
            let added = request.into_iter().flat_map(|request| request.cdr().iter());
            Ok(call(
                definition.car(),
                [name, formals, &mode].into_iter().chain(added).chain(body.iter()),
            ))
        };
        let definitions = definitions_in(&self.world.entries[&function.name].form);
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
        self.world
            .amend(func.name(), |function| (function.formals, function.guard) = (formals, guard));
        Ok(())
    }

    /// `(defattach f g)` makes calls of the constrained `f` run `g`. Proofs do not use it.
    pub(super) fn defattach(&mut self, form: &Value) -> Result<()> {
        let ([first], _) = leading(form)?;
        let pairs = if first.is_cons() {
            form.cdr().iter().take_while(|it| it.is_cons()).collect()
        } else {
            vec![form.cdr()]
        };
        let (mut instance, mut attached) =
            (clockstep_kernel::FunctionalInstance::default(), Vec::new());
        for pair in pairs {
            let old = self.world.resolve_function(pair.car())?;
            let new = self.world.resolve_function(pair.cdr().car())?;
            if old.code.is_some() || old.func.builtin().is_some() || new.program_mode {
                refuse!("DEFATTACH needs a constrained function and one in :logic mode");
            }
            instance.rename(old.func, new.func)?;
            attached.push((old.func, new.func));
        }
        if self.is_proving() {
            let introductions = attached.iter().filter_map(|(old, _)| old.introduction());
            let axioms: Vec<Term> =
                introductions.flat_map(|it| &it.axioms).map(|&it| instance.of(it)).collect();
            let mut rest = std::iter::successors(Some(form), |rest| rest.as_cons().map(|it| it.1));
            let hints = rest
                .find(|rest| crate::forms::key(rest.car()) == "HINTS")
                .map(|rest| rest.cdr().car());
            let search =
                self.search("the constraints of the attached function".into(), hints, None);
            self.establish_by(
                attached[0].0.name(),
                crate::translate::conjoin(axioms.into_iter()),
                search,
            )?;
        }
        for (old, new) in attached {
            self.world.program.attach(old, new);
        }
        Ok(())
    }
}

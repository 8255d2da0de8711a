//! Definitions of functions.

use super::admission::funcs_of;
use crate::forms::{Keywords, Words, brief, call, head, items, key, leading, one_or_many, symbol};
use crate::forms::{Part, variables, word_of};
use crate::translate::{Body, Shape, Translator};
use crate::{Error, Function, Result, Session, World};
use clockstep_kernel::{Func, Symbol, Term, Value};
use clockstep_prover::{RuleKind, Rune};
use clockstep_world::{Effect, Meaning, are_alike, uninterpreted};
use std::sync::Arc;

/// The events that define one function.
pub(super) static DEFUNS: Words = Words::new(
    "DEFUN DEFUND DEFN DEFND DEFUN-NX DEFUND-NX DEFUN-INLINE DEFUND-INLINE DEFUN-NOTINLINE
    DEFUND-NOTINLINE",
);

/// One function's definition, taken apart.
pub(super) struct Draft<'a> {
    pub form: &'a Value,
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    body: Body<'a>,
    xargs: Keywords<'a>,
    stobjs: Vec<Symbol>,
}

impl<'a> Draft<'a> {
    fn parse(world: &World, form: &'a Value) -> Result<Draft<'a>> {
        let ([name, formals], rest) = leading(form)?;
        let (name, body) = (symbol(name)?, Body::parse(rest)?);
        let (formals, xargs) =
            (variables(items(formals)?).map_err(|it| it.about(formals))?, body.xargs()?);
        xargs.require_one_value(|name| {
            !matches!(name, "GUARD" | "STOBJS" | "HINTS" | "GUARD-HINTS")
        })?;
        let mut stobjs = Vec::new();
        for (_, declared) in xargs.0.iter().filter(|(name, _)| *name == "STOBJS") {
            for stobj in one_or_many(declared).into_iter().filter(|it| word_of(it) != "STATE") {
                match symbol(stobj)? {
                    stobj if !world.is_stobj(stobj) => return Err(world.unknown("stobj", stobj)),
                    stobj if !formals.contains(&stobj) => {
                        refuse!("the stobj {} is not a formal", brief(stobj))
                    }
                    stobj => stobjs.push(stobj),
                }
            }
        }
        Ok(Draft { form, name, formals, body, xargs, stobjs })
    }

    fn is_executable(&self) -> bool {
        !head(self.form).ends_with("-NX") && self.xargs.given("NON-EXECUTABLE").is_none()
    }

    fn declares_guard(&self) -> bool {
        let has = |name| self.xargs.get(name).is_some();
        has("GUARD")
            || has("STOBJS")
            || self.body.types().next().is_some()
            || head(self.form).starts_with("DEFN")
    }

    fn guard(&self, world: &World) -> Result<Value> {
        let recognizer = |&stobj: &Symbol| match world.meaning(stobj) {
            Some(Meaning::Stobj { recognizer, .. }) => Some(form![*recognizer, stobj]),
            _ => None,
        };
        let declared = self.body.guards(self.xargs.given("SPLIT-TYPES").is_none())?;
        let has_state =
            world.knows_states() && self.formals.contains(&clockstep_syntax::acl2("STATE"));
        let state = has_state.then(|| form!["STATE-P1", "STATE"]);
        let conjuncts =
            state.into_iter().chain(self.stobjs.iter().filter_map(recognizer)).chain(declared);
        Ok(call("AND", conjuncts.filter(|conjunct| *conjunct != Value::T)))
    }

    fn translate(&self, world: &World, clique: &[Function], own: &Function) -> Result<Function> {
        let mut translator = Translator::over(world, &self.formals);
        (translator.is_code, translator.allows_programs) = (self.is_executable(), own.program_mode);
        translator.stobjs = self.stobjs.clone();
        let guard_code = translator.single(&self.guard(world)?)?;
        translator.clique = clique;
        let (code, shape) = translator.form(self.body.form)?;
        let measure =
            self.xargs.given("MEASURE").filter(|it| key(it.car()) != "?" && !own.program_mode);
        let mut function = own.clone();
        (function.body, function.code) = (Some(translator.meaning_of(code)), Some(code));
        (function.guard, function.guard_code) = (translator.meaning_of(guard_code), guard_code);
        function.measure =
            measure.map(|it| Translator::over(world, &self.formals).logical(it)).transpose()?;
        function.stobjs_out =
            if self.is_executable() { shape } else { Shape::Single }.stobjs().to_vec();
        Ok(function)
    }
}

/// The first value that any function of the clique gives a keyword.
pub(super) fn xarg<'a>(drafts: &[Draft<'a>], name: &str) -> Option<&'a Value> {
    drafts.iter().find_map(|draft| draft.xargs.get(name))
}

pub(super) fn all_hints(drafts: &[Draft], name: &str) -> Value {
    let lists = drafts.iter().flat_map(|draft| &draft.xargs.0).filter(|pair| pair.0 == name);
    Value::list(lists.flat_map(|pair| pair.1.iter().cloned()))
}

/// The `defun` forms of a definition event.
pub(super) fn definitions_in(event: &Value) -> Vec<Value> {
    match head(event) {
        "MUTUAL-RECURSION" => event.cdr().iter().cloned().collect(),
        "DEFUNS" => {
            event.cdr().iter().map(|rest| Value::cons("DEFUN".part(), rest.clone())).collect()
        }
        _ => vec![event.clone()],
    }
}

fn translate_clique(
    world: &World,
    drafts: &[Draft],
    funcs: &[Func],
    is_program: bool,
) -> Result<Vec<Function>> {
    let outline = |(draft, &func): (&Draft, &Func)| {
        let mut function = Function::bare(func, draft.formals.clone());
        let stobj = |formal: &Symbol| draft.stobjs.contains(formal).then_some(*formal);
        function.stobjs_in = draft.formals.iter().map(stobj).collect();
        (function.stobjs_out, function.guards_verified) = (Vec::new(), false);
        (function.program_mode, function.is_executable) = (is_program, draft.is_executable());
        function
    };
    let mut clique: Vec<Function> = drafts.iter().zip(funcs).map(outline).collect();
    // What a function returns is learnt from its base cases, then checked at its recursive calls.
    loop {
        let translate = |(draft, own): (&Draft, _)| {
            draft.translate(world, &clique, own).map_err(|it| it.about(draft.form))
        };
        let next = drafts.iter().zip(&clique).map(translate).collect::<Result<Vec<_>>>()?;
        let is_settled = next.iter().all(|function| function.stobjs_out == [None])
            || next.iter().zip(&clique).all(|(new, old)| new.stobjs_out == old.stobjs_out);
        clique = next;
        if is_settled {
            break;
        }
    }
    for function in
        clique.iter_mut().filter(|function| function.stobjs_out.is_empty() && !is_program)
    {
        function.stobjs_out.push(None);
    }
    Ok(clique)
}

impl Session {
    pub(super) fn defun(&mut self, event: &Value) -> Result<()> {
        let forms = definitions_in(event);
        let mut drafts = Vec::new();
        for form in &forms {
            if !DEFUNS.contains(head(form)) {
                return Err(Error::new(format!("{} is not a DEFUN", brief(form))).about(form));
            }
            let draft = Draft::parse(&self.world, form).map_err(|error| error.about(form))?;
            if drafts.iter().any(|other: &Draft| other.name == draft.name) {
                refuse!("{} is defined twice", brief(draft.name));
            }
            drafts.push(draft);
        }
        if drafts.is_empty() {
            refuse!("there is no function to define");
        }
        let all = Keywords(drafts.iter().flat_map(|draft| draft.xargs.0.clone()).collect());
        all.require_one_value(|it| {
            matches!(it, "MODE" | "VERIFY-GUARDS" | "WELL-FOUNDED-RELATION")
        })?;
        let is_program = match xarg(&drafts, "MODE").map(key) {
            None => self.world.defaults.program_mode,
            Some(mode @ ("PROGRAM" | "LOGIC")) => mode == "PROGRAM",
            Some(_) => refuse!("the :mode must be :logic or :program"),
        };
        let repeated = self.repeated_definition(&drafts, is_program)?;
        match &repeated {
            Some(_) if is_program => {}
            Some(clique) => self.prove_what_is_new(&drafts, clique)?,
            None => self.define(&drafts, is_program, event)?,
        }
        let mut disabled = Vec::new();
        for draft in &drafts {
            let (operator, rune) = (head(draft.form), |kind| Rune::new(kind, draft.name));
            if !is_program && self.is_proving() {
                self.prove_type_prescription(draft)?;
            }
            if operator.starts_with("DEFUND") || operator == "DEFND" {
                disabled.extend([RuleKind::Definition, RuleKind::Induction].map(rune));
            }
            disabled
                .extend((!draft.is_executable()).then(|| rune(RuleKind::ExecutableCounterpart)));
        }
        if !disabled.is_empty() {
            self.perform(Effect::Disable(disabled))?;
        }
        self.outcome.is_redundant = repeated.is_some();
        Ok(())
    }

    fn is_bundled(&self, name: Symbol) -> bool {
        self.world.entry(name).is_some_and(|entry| entry.origin.is_bundled)
    }

    /// The definitions as written here, if the functions have them already. Refuses if the names
    /// mean something else.
    fn repeated_definition(
        &self,
        drafts: &[Draft],
        is_program: bool,
    ) -> Result<Option<Vec<Function>>> {
        let known: Option<Vec<_>> =
            drafts.iter().map(|draft| self.world.function(draft.name)).collect();
        let fits = |known: &Vec<&Arc<Function>>| {
            let has_one_mode = known.iter().all(|it| it.program_mode == known[0].program_mode);
            has_one_mode && known.iter().zip(drafts).all(|(old, new)| old.formals == new.formals)
        };
        if let Some(known) = known.filter(fits) {
            let funcs: Vec<Func> = known.iter().map(|function| function.func).collect();
            let clique =
                translate_clique(&self.world, drafts, &funcs, is_program || known[0].program_mode)?;
            let is_same = |(old, new): (&&Arc<Function>, &Function)| {
                let alike = |a: Option<Term>, b| a.zip(b).is_some_and(|(a, b)| are_alike(a, b));
                // Bundled guards and code are our own, and so differ from those that users repeat.
                let runs_alike = self.is_bundled(old.name)
                    || ((new.guard == Term::t() || are_alike(old.guard, new.guard))
                        && (new.code == new.body || alike(old.code, new.code)));
                alike(old.body, new.body) && old.stobjs_in == new.stobjs_in && runs_alike
            };
            if known.iter().zip(&clique).all(is_same) {
                return Ok((is_program || !known[0].program_mode).then_some(clique));
            }
        }
        drafts.iter().try_for_each(|draft| self.world.require_new(draft.name)).map(|()| None)
    }

    /// A repeated definition may claim more than the first: another measure, or its guards.
    fn prove_what_is_new(&mut self, drafts: &[Draft], clique: &[Function]) -> Result<()> {
        let world = self.world.clone();
        let pairs = clique.iter().filter_map(|new| Some((&**world.function(new.name)?, new)));
        let has_other_measure = |(old, new): (&Function, &Function)| {
            new.measure.is_some() && !old.clique.is_empty() && old.measure != new.measure
        };
        let has_own_relation = xarg(drafts, "WELL-FOUNDED-RELATION").is_some();
        if has_own_relation || pairs.clone().any(has_other_measure) {
            let plan = world.plan(clique.iter(), self.admission(drafts)?)?;
            let known = pairs.clone().find_map(|(old, _)| old.termination.as_ref());
            if self.is_proving() && plan.conjecture() != known.map(|theorem| theorem.term()) {
                self.prove_termination(drafts, &plan, &funcs_of(clique))?;
            }
        }
        // No later VERIFY-GUARDS would see a guard or an `mbe` that the world does not keep.
        let is_dropped = |(old, new): (&Function, &Function)| {
            (new.code != new.body && new.code != old.code)
                || (new.guard != Term::t() && new.guard != old.guard)
        };
        let is_done = pairs.clone().all(|(old, new)| old.guards_verified && old.runs_as(new));
        if !is_done && (self.verifies_guards(drafts) || pairs.clone().any(is_dropped)) {
            let hints = all_hints(drafts, "GUARD-HINTS");
            self.verify_clique(clique, Some(&hints), xarg(drafts, "OTF-FLG"))?;
        }
        Ok(())
    }

    fn prove_type_prescription(&mut self, draft: &Draft) -> Result<()> {
        let Some(claim) = draft.xargs.given("TYPE-PRESCRIPTION") else { return Ok(()) };
        let subject = format!("the :type-prescription of {}", self.world.spell(draft.name));
        let (claim, search) = (self.world.translate(claim)?, self.search(subject, None, None));
        self.establish_by(draft.name, claim, search).map(drop)
    }

    fn verifies_guards(&self, drafts: &[Draft]) -> bool {
        let by_default = self.world.defaults.verify_guards;
        let is_eager = by_default.unwrap_or_else(|| drafts.iter().any(Draft::declares_guard));
        xarg(drafts, "VERIFY-GUARDS").map_or(is_eager, |flag| !flag.is_nil())
    }

    /// The function that a definition is about. The kernel may have given it a meaning already.
    fn func_for(&self, draft: &Draft, is_program: bool) -> Func {
        let (name, arity) = (draft.name, draft.formals.len());
        let known = self.world.kernel_function(name).or(self.scope.constrained.get(&name).copied());
        match known.filter(|func| func.arity() == arity) {
            _ if is_program => uninterpreted(name, arity),
            known => known.unwrap_or_else(|| Func::declare(name, arity)),
        }
    }

    fn define(&mut self, drafts: &[Draft], is_program: bool, event: &Value) -> Result<()> {
        let funcs: Vec<Func> = drafts.iter().map(|it| self.func_for(it, is_program)).collect();
        let mut clique = translate_clique(&self.world, drafts, &funcs, is_program)?;
        let admission = (!is_program).then(|| self.admission(drafts)).transpose()?;
        if let Some(admission) = admission {
            clique = self.admit(drafts, clique, admission)?;
        }
        let funcs = funcs_of(&clique);
        let mut called = clique.iter().flat_map(|it| it.body).flat_map(Term::funcs);
        if called.any(|func| funcs.contains(&func)) {
            clique.iter_mut().for_each(|function| function.clique = funcs.clone());
        }
        let functions = clique.iter().cloned().map(Arc::new).collect();
        self.perform(Effect::Functions(functions, admission, self.origin(event)))?;
        if !is_program && self.verifies_guards(drafts) {
            let hints = all_hints(drafts, "GUARD-HINTS");
            self.verify_clique(&clique, Some(&hints), xarg(drafts, "OTF-FLG"))?;
        }
        Ok(())
    }
}

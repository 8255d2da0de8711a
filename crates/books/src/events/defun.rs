//! Definitions of functions.

use super::Step;
use crate::evidence::{Key, placeholders, renaming};
use crate::forms::{Keywords, brief, call, head, items, key, leading, one_or_many, symbol};
use crate::forms::{Part, variables, word_of};
use crate::translate::{Body, Shape, Translator, markers};
use crate::world::{Function, Meaning};
use crate::{Error, Result, Session, World};
use clockstep_eval::{Class, Definition};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Theorem, Value};
use clockstep_prover::{Plan, RuleKind, Rune, TheoryChange, definition_theorem};
use std::sync::Arc;

/// One function's definition, taken apart.
struct Draft<'a> {
    form: &'a Value,
    name: Symbol,
    formals: Vec<Symbol>,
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
        let conjuncts = self.stobjs.iter().filter_map(recognizer).chain(declared);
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
        Ok(Function {
            body: Some(translator.meaning_of(code)),
            guard: translator.meaning_of(guard_code),
            code: Some(code),
            guard_code,
            measure: measure
                .map(|it| Translator::over(world, &self.formals).logical(it))
                .transpose()?,
            stobjs_out: if self.is_executable() { shape } else { Shape::Single }.stobjs().to_vec(),
            ..own.clone()
        })
    }
}

/// The first value that any function of the clique gives a keyword.
fn xarg<'a>(drafts: &[Draft<'a>], name: &str) -> Option<&'a Value> {
    drafts.iter().find_map(|draft| draft.xargs.get(name))
}

fn all_hints(drafts: &[Draft], name: &str) -> Value {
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
    let outline = |(draft, &func): (&Draft, &Func)| Function {
        stobjs_in: draft
            .formals
            .iter()
            .map(|it| draft.stobjs.contains(it).then_some(*it))
            .collect(),
        stobjs_out: Vec::new(),
        guards_verified: false,
        program_mode: is_program,
        ..Function::bare(func, draft.formals.clone())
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
    for function in clique.iter_mut().filter(|function| function.stobjs_out.is_empty()) {
        function.stobjs_out.push(None);
    }
    Ok(clique)
}

fn rename_clique(clique: &mut [Function], to: &[Func]) -> Result<()> {
    let from: Vec<Func> = clique.iter().map(|function| function.func).collect();
    let renaming = renaming(&from, to)?;
    for (function, &func) in clique.iter_mut().zip(to).filter(|_| from != to) {
        function.func = func;
        function.body = function.body.map(|body| renaming.of(body));
        function.code = function.code.map(|code| renaming.of(code));
    }
    Ok(())
}

fn bodies(clique: &[Function]) -> impl Iterator<Item = Term> {
    clique.iter().filter_map(|function| function.body)
}

/// The theorem with some functions in place of others that are not introduced.
fn instantiate(theorem: Theorem, from: &[Func], to: &[Func]) -> Result<Theorem> {
    if !theorem.term().funcs().iter().any(|func| from.contains(func)) {
        return Ok(theorem);
    }
    Ok(renaming(from, to)?.apply(theorem, Vec::new())?)
}

impl World {
    /// Gives the evaluator a function's code.
    pub(super) fn compile(&mut self, function: Arc<Function>) {
        self.program.define_lazily(function.func, move || {
            let code = function.code.unwrap_or_else(Term::nil);
            let mut definition =
                Definition::new(function.name, function.formals.clone(), markers::safe(code));
            definition.exec = Some(markers::fast(code)).filter(|&exec| exec != definition.body);
            definition.guard = Some(function.guard).filter(|&guard| guard != Term::t());
            definition.class = match (function.program_mode, function.guards_verified) {
                (true, _) => Class::Program,
                (false, true) => Class::Verified,
                (false, false) => Class::Logic,
            };
            definition
        });
    }
}

impl Session {
    pub(super) fn defun(&mut self, event: &Value) -> Result<()> {
        let forms = definitions_in(event);
        let mut drafts = Vec::new();
        for form in &forms {
            if !head(form).starts_with("DEFUN") && !head(form).starts_with("DEFN") {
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
        let is_program = match xarg(&drafts, "MODE").map(key) {
            None => self.world.defaults.program_mode,
            Some(mode @ ("PROGRAM" | "LOGIC")) => mode == "PROGRAM",
            Some(_) => refuse!("the :mode must be :logic or :program"),
        };
        let is_redundant = self.repeats_definition(&drafts, is_program)?;
        if !is_redundant {
            self.define(&drafts, is_program, event)?;
        }
        let mut switches = Vec::new();
        for draft in &drafts {
            let (operator, off) = (head(draft.form), |kind| (Rune::new(kind, draft.name), false));
            if operator.starts_with("DEFUND") || operator == "DEFND" {
                switches.extend([RuleKind::Definition, RuleKind::Induction].map(off));
            }
            switches.extend((!draft.is_executable()).then(|| off(RuleKind::ExecutableCounterpart)));
        }
        if !switches.is_empty() {
            self.world.database.change_theory(&TheoryChange::Switch(switches));
        }
        self.outcome.is_redundant = is_redundant;
        Ok(())
    }

    /// Whether the functions are defined so already. Refuses if their names mean something else.
    fn repeats_definition(&self, drafts: &[Draft], is_program: bool) -> Result<bool> {
        let known: Option<Vec<_>> =
            drafts.iter().map(|draft| self.world.function(draft.name)).collect();
        let fits = |known: &Vec<&Arc<Function>>| {
            known.iter().zip(drafts).all(|(old, new)| old.formals == new.formals)
        };
        if let Some(known) = known.filter(fits) {
            let funcs: Vec<Func> = known.iter().map(|function| function.func).collect();
            let clique =
                translate_clique(&self.world, drafts, &funcs, is_program || known[0].program_mode)?;
            let is_same = |(old, new): (&&Arc<Function>, &Function)| {
                let is_bundled = self.world.entries[&old.name].is_bundled;
                let has_same_guard = is_bundled || new.guard == old.guard || new.guard == Term::t();
                old.body == new.body && old.stobjs_in == new.stobjs_in && has_same_guard
            };
            if known.iter().zip(&clique).all(is_same) {
                return Ok(is_program || !known[0].program_mode);
            }
        }
        drafts.iter().try_for_each(|draft| self.require_new(draft.name)).map(|()| false)
    }

    /// The function that a name will denote, if the kernel has given it a meaning already.
    fn introduced_as(&self, name: Symbol) -> Option<Func> {
        self.world.kernel_function(name).or_else(|| Some(self.scope.constrained.get(&name)?.0))
    }

    fn define(&mut self, drafts: &[Draft], is_program: bool, event: &Value) -> Result<()> {
        let func = |draft: &Draft| {
            let known =
                self.introduced_as(draft.name).filter(|it| it.arity() == draft.formals.len());
            known.unwrap_or_else(|| Func::declare(draft.name, draft.formals.len()))
        };
        let funcs: Vec<Func> = drafts.iter().map(func).collect();
        let mut clique = translate_clique(&self.world, drafts, &funcs, is_program)?;
        if !is_program {
            self.admit(drafts, &mut clique)?;
        }
        let funcs: Vec<Func> = clique.iter().map(|function| function.func).collect();
        let is_recursive =
            bodies(&clique).any(|body| body.funcs().iter().any(|it| funcs.contains(it)));
        for (mut function, draft) in clique.into_iter().zip(drafts) {
            function.clique = if is_recursive { funcs.clone() } else { Vec::new() };
            let (name, func, function) = (function.name, function.func, Arc::new(function));
            if draft.is_executable() {
                self.world.compile(function.clone());
            }
            if self.world.ground_zero.is_none() {
                self.world.program.attach_native(func, name.name());
            }
            use RuleKind::{Definition, ExecutableCounterpart, Induction, TypePrescription};
            let kinds = [Definition, ExecutableCounterpart, TypePrescription, Induction];
            let count = if is_program { 0 } else { 3 + usize::from(is_recursive) };
            let runes = kinds[..count].iter().map(|&kind| Rune::new(kind, name)).collect();
            self.bind(name, Meaning::Function(function), runes, event);
        }
        let is_eager = self
            .world
            .defaults
            .verify_guards
            .unwrap_or_else(|| drafts.iter().any(Draft::declares_guard));
        if !is_program && xarg(drafts, "VERIFY-GUARDS").map_or(is_eager, |flag| !flag.is_nil()) {
            let names: Vec<Symbol> = drafts.iter().map(|draft| draft.name).collect();
            self.verify_clique(
                &names,
                Some(&all_hints(drafts, "GUARD-HINTS")),
                xarg(drafts, "OTF-FLG"),
            )?;
        }
        Ok(())
    }

    fn plan(&self, drafts: &[Draft], clique: &[Function]) -> Result<Plan> {
        let relation = match xarg(drafts, "WELL-FOUNDED-RELATION") {
            Some(name) => Some(self.world.resolve_function(name)?.func),
            None => self.world.defaults.well_founded_relation,
        };
        let all_tests_rule =
            self.world.defaults.all_tests_rule || xarg(drafts, "RULER-EXTENDERS").is_some();
        let outline = |(function, body): (&Function, Term)| {
            let (func, formals, measure) =
                (function.func, function.formals.clone(), function.measure);
            clockstep_prover::Function { func, formals, body, measure, all_tests_rule }
        };
        let functions = clique.iter().zip(bodies(clique)).map(outline).collect();
        let relation = relation.filter(|relation| relation.builtin() != Some(Builtin::OLess));
        Plan::new(&self.world.database, functions, relation).map_err(Error::new)
    }

    /// The termination theorem. It is kept as a theorem about placeholders, since it may mention
    /// functions that get their meaning only because of it.
    fn termination(
        &mut self,
        drafts: &[Draft],
        plan: &Plan,
        funcs: &[Func],
    ) -> Result<Option<Theorem>> {
        let Some(conjecture) = plan.conjecture() else { return Ok(None) };
        let is_reflexive =
            conjecture.funcs().iter().any(|it| funcs.contains(it) && it.builtin().is_none());
        let (own, generic) =
            if is_reflexive { (funcs, placeholders(funcs)) } else { (&[][..], vec![]) };
        let claim = if is_reflexive { renaming(own, &generic)?.of(conjecture) } else { conjecture };
        let name = drafts[0].name;
        if self.scope.constrained.contains_key(&name) {
            // If termination depended on the witnesses, it gives no induction scheme.
            return self
                .recall(claim)
                .map(|theorem| instantiate(theorem, &generic, own))
                .transpose();
        }
        let theorem = self.establish(name, claim, |session| {
            let subject = format!("the termination of {}", session.world.spell(name));
            let mut search = session.search(subject, Some(&all_hints(drafts, "HINTS")), xarg(drafts, "OTF-FLG").or(Some(&Value::T)));
            search.refuted = "the measure conjecture is false";
            for (draft, &func) in drafts.iter().zip(funcs) {
                let meaning = Meaning::Function(Arc::new(Function::bare(func, draft.formals.clone())));
                search.world.entries.insert_mut(draft.name, session.entry(meaning, vec![], draft.form));
            }
            let theorem = session.prove(&search, conjecture).map_err(|error| {
                let measure = session.world.show(&session.world.untranslate(plan.measures()[0]));
                match xarg(drafts, "MEASURE") {
                    Some(_) => error,
                    None => error.note(format!("the measure {measure} is a guess: give one with (declare (xargs :measure ...))")),
                }
            })?;
            instantiate(theorem, own, &generic)
        })?;
        instantiate(theorem, &generic, own).map(Some)
    }

    /// Has the kernel define the functions, and gives the prover their rules.
    fn admit(&mut self, drafts: &[Draft], clique: &mut [Function]) -> Result<()> {
        let funcs_of = |clique: &[Function]| clique.iter().map(|it| it.func).collect::<Vec<_>>();
        let equation = |(function, body): (&Function, Term)| {
            let args: Vec<Term> = function.formals.iter().copied().map(Term::var).collect();
            Builtin::Equal.of([Term::app(function.func, &args), body])
        };
        let equations = |clique: &[Function]| {
            clique.iter().zip(bodies(clique)).map(equation).collect::<Vec<_>>()
        };
        let constrained =
            self.scope.constrained.get(&clique[0].name).map(|(_, axioms)| axioms.clone());
        let mut key = None;
        let mut terms = bodies(clique).chain(clique.iter().filter_map(|function| function.measure));
        let is_sketched = terms.any(|term| self.is_sketched(term));
        drop(terms);
        if !clique[0].func.is_introduced() {
            let content = key.insert(Key::new("define", &funcs_of(clique), equations(clique))?);
            if let Some(known) = self.recall_functions(content, is_sketched) {
                rename_clique(clique, &known)?;
            }
        }
        let mut plan = self.plan(drafts, clique)?;
        let mut termination = self.termination(drafts, &plan, &funcs_of(clique))?;
        if let Some(key) = key.filter(|_| !clique[0].func.is_introduced()) {
            plan.define(termination.as_ref())?;
            let is_sketched =
                is_sketched || plan.conjecture().is_some_and(|it| self.is_sketched(it));
            let funcs = self.share(key, funcs_of(clique), is_sketched);
            if funcs != funcs_of(clique) {
                rename_clique(clique, &funcs)?;
                plan = self.plan(drafts, clique)?;
                termination =
                    self.second_pass(|session| session.termination(drafts, &plan, &funcs))?;
            }
        }
        let mut axioms = Vec::new();
        for (index, claim) in equations(clique).into_iter().enumerate() {
            let function = &mut clique[index];
            let known = constrained
                .as_ref()
                .map_or_else(|| definition_theorem(function.func), |it| it.get(index).cloned());
            let Some(axiom) = known.filter(|axiom| axiom.term() == claim) else {
                refuse!(
                    "this definition of {} is not the one that the kernel has",
                    brief(function.name)
                );
            };
            function.measure = plan.measures().get(index).copied();
            function.definition = Some(axiom.clone());
            axioms.push(axiom);
        }
        self.world.database.add_functions(
            &plan,
            termination,
            if constrained.is_some() { &axioms } else { &[] },
        );
        if constrained.is_none() {
            let (funcs, termination) = (funcs_of(clique), plan.conjecture());
            self.record(Step::Functions { funcs, axioms, termination, has_witnesses: false });
        }
        Ok(())
    }
}

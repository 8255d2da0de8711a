//! Theorems, the rules made of them, and `defchoose`.

use super::Step;
use crate::evidence::{axiom_of, renaming};
use crate::forms::{Keywords, brief, head, items, key, leading, one_or_many, symbol, template};
use crate::forms::{call, list, variable, variables};
use crate::theory::{UNUSED_KINDS, rule_kind};
use crate::translate::Translator;
use crate::{AssumptionKind, Error, Function, Result, Session, World};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Theorem, Value, choose};
use clockstep_prover::{RuleClass, modus_ponens};
use clockstep_syntax::acl2;
use clockstep_world::{Effect, Rule};
use std::sync::Arc;

const CLASS_OPTIONS: &str = "COROLLARY HINTS INSTRUCTIONS OTF-FLG TRIGGER-TERMS TRIGGER-FNS
    TYPED-TERM BACKCHAIN-LIMIT-LST MATCH-FREE LOOP-STOPPER CLIQUE CONTROLLER-ALIST INSTALL-BODY
    PATTERN CONDITION SCHEME WELL-FORMEDNESS-GUARANTEE";

/// One of a theorem's `:rule-classes`.
struct Class<'a> {
    keyword: &'static str,
    options: Keywords<'a>,
}

fn classes<'a>(options: &Keywords<'a>) -> Result<Vec<Class<'a>>> {
    let Some(given) = options.get("RULE-CLASSES") else {
        return Ok(vec![Class { keyword: "REWRITE", options: Keywords(Vec::new()) }]);
    };
    let class = |form: &'a Value| {
        let keyword = key(if form.is_cons() { form.car() } else { form });
        if keyword.len() < 2 || (rule_kind(keyword).is_none() && !UNUSED_KINDS.contains(&keyword)) {
            return Err(Error::new(format!("{} is not a rule class", brief(form))).about(given));
        }
        Ok(Class {
            keyword,
            options: Keywords::once(form.cdr(), CLASS_OPTIONS).map_err(|it| it.about(form))?,
        })
    };
    one_or_many(given).into_iter().map(class).collect()
}

/// The left side of a rule's conclusion.
fn left_side(mut formula: Term) -> Term {
    while let Some((Builtin::Implies, &[_, conclusion])) = formula.as_builtin() {
        formula = conclusion;
    }
    formula.args().first().copied().unwrap_or(formula)
}

impl Class<'_> {
    fn formula(&self, world: &World, theorem: Term) -> Result<Term> {
        self.options.get("COROLLARY").map_or(Ok(theorem), |form| world.translate(form))
    }

    fn settings(&self, world: &World, formula: Term) -> Result<RuleClass> {
        let (options, mut class) = (&self.options, RuleClass::default());
        class.match_once =
            options.get("MATCH-FREE").map_or(world.defaults.match_once, |it| key(it) == "ONCE");
        if let Some(pairs) = options.get("LOOP-STOPPER") {
            let pair = |pair: &Value| Ok((variable(pair.car())?, variable(pair.cdr().car())?));
            class.loop_stopper = Some(items(pairs)?.into_iter().map(pair).collect::<Result<_>>()?);
        }
        for limit in options.given("BACKCHAIN-LIMIT-LST").map(one_or_many).unwrap_or_default() {
            class.backchain_limits.push(match limit.as_small().map(u32::try_from) {
                Some(Ok(limit)) => Some(limit),
                None if limit.is_nil() => None,
                _ => refuse!("{} is not a backchain limit", brief(limit)),
            });
        }
        let triggers = options.get("TRIGGER-TERMS").map(items).transpose()?.unwrap_or_default();
        let others = ["TYPED-TERM", "PATTERN", "SCHEME"].map(|name| options.get(name));
        for trigger in triggers.into_iter().chain(others.into_iter().flatten()) {
            class.triggers.push(world.translate(trigger)?);
        }
        class.condition = options.get("CONDITION").map(|it| world.translate(it)).transpose()?;
        for name in options.get("CLIQUE").map(one_or_many).unwrap_or_default() {
            class.clique.push(world.resolve_function(name)?.func);
        }
        let defined = left_side(formula).func().map(Func::name);
        let is_own =
            |entry: &&Value| entry.car().as_symbol().map(|it| world.dealias(it)) == defined;
        let controllers =
            options.get("CONTROLLER-ALIST").and_then(|alist| alist.iter().find(is_own));
        class.controllers =
            controllers.map(|entry| entry.cdr().iter().map(|it| !it.is_nil()).collect());
        Ok(class)
    }
}

impl Session {
    pub(super) fn defthm(&mut self, form: &Value) -> Result<()> {
        let ([name, statement], rest) = leading(form)?;
        let options = Keywords::once(rest, "RULE-CLASSES HINTS OTF-FLG INSTRUCTIONS DOC")?;
        let (name, is_axiom) = (symbol(name)?, head(form) == "DEFAXIOM");
        let formula = self.world.translate(statement)?;
        if !self.repeats_theorem(name, formula, &options)? {
            let theorem = match is_axiom {
                true if self.scope.is_local || self.scope.is_constraining => {
                    refuse!("an axiom cannot be local, nor in an ENCAPSULATE with signatures")
                }
                true => self.assume(name, formula, AssumptionKind::Axiom),
                false => self.prove_as_advised(name, formula, &options)?,
            };
            self.add_theorem(name, theorem, &options, form)?;
            if is_axiom {
                self.refuse_attached_axioms()?;
            }
        }
        if head(form) == "DEFTHMD" {
            let runes = self.world.entry(name).map(|entry| entry.runes.clone());
            self.perform(Effect::Disable(runes.unwrap_or_default()))?;
        }
        Ok(())
    }

    fn prove_as_advised(
        &mut self,
        name: Symbol,
        formula: Term,
        options: &Keywords,
    ) -> Result<Theorem> {
        if let Some(theorem) = self.recall(name, formula) {
            return Ok(theorem);
        }
        let subject =
            if name == acl2("THM") { "the conjecture".into() } else { self.world.spell(name) };
        let mut search = self.search(subject, options.get("HINTS"), options.get("OTF-FLG"));
        // The witnesses of a constraint are often chosen to make its hypotheses false.
        search.wants_substance = !self.scope.is_constraining;
        if let Some(instructions) = options.given("INSTRUCTIONS") {
            search.hints = form![form![Value::string("Goal"), ":INSTRUCTIONS", instructions]];
        }
        self.establish_by(name, formula, search)
    }

    pub(super) fn thm(&mut self, form: &Value) -> Result<()> {
        let ([statement], rest) = leading(form)?;
        let options = Keywords::once(rest, "HINTS OTF-FLG INSTRUCTIONS")?;
        if self.is_proving() {
            self.prove_as_advised(acl2("THM"), self.world.translate(statement)?, &options)?;
        }
        Ok(())
    }

    pub(super) fn primitive_axiom(&mut self, form: &Value) -> Result<()> {
        self.require_library(form)?;
        let ([axiom], rest) = leading(form)?;
        let options = Keywords::once(rest, "AS RULE-CLASSES")?;
        let Some(theorem) = Theorem::axiom(Symbol::acl2(symbol(axiom)?.name())) else {
            refuse!("the kernel has no axiom named {}", brief(axiom));
        };
        let name = symbol(options.get("AS").unwrap_or(axiom))?;
        self.world.require_new(name)?;
        self.add_theorem(name, theorem, &options, form)
    }

    /// Whether the name is this theorem's already. Refuses if it cannot become so.
    fn repeats_theorem(&mut self, name: Symbol, formula: Term, options: &Keywords) -> Result<bool> {
        let rule =
            |class: Class| Ok((rule_kind(class.keyword), class.formula(&self.world, formula)?));
        let rules = classes(options)?.into_iter().map(rule).collect::<Result<Vec<_>>>()?;
        self.outcome.is_redundant =
            self.world.has_theorem(name, formula, &rules, self.is_in_library())?;
        Ok(self.outcome.is_redundant)
    }

    fn add_theorem(
        &mut self,
        name: Symbol,
        theorem: Theorem,
        options: &Keywords,
        form: &Value,
    ) -> Result<()> {
        self.record(Step::Theorem(theorem.clone()));
        let mut rules = Vec::new();
        for class in classes(options)? {
            let (kind, theorem) =
                (rule_kind(class.keyword), self.corollary(name, &theorem, &class)?);
            let class = match kind {
                Some(_) => class.settings(&self.world, theorem.term())?,
                None => {
                    let note =
                        format!("the theorem is proved, but :{} rules are not used", class.keyword);
                    self.outcome.warnings.push(note);
                    RuleClass::default()
                }
            };
            rules.push(Rule { kind, theorem, class });
        }
        self.perform(Effect::Theorem(name, theorem, rules, self.origin(form)))
    }

    fn corollary(&mut self, name: Symbol, theorem: &Theorem, class: &Class) -> Result<Theorem> {
        let claim = class.formula(&self.world, theorem.term())?;
        if claim == theorem.term() {
            return Ok(theorem.clone());
        }
        let corollary = self.establish(name, claim, |session| {
            let subject = format!("a corollary of {}", session.world.spell(name));
            let search =
                session.search(subject, class.options.get("HINTS"), class.options.get("OTF-FLG"));
            let implication =
                session.prove(&search, Builtin::Implies.of([theorem.term(), claim]))?;
            Ok(modus_ponens(&implication, theorem)?)
        })?;
        self.record(Step::Theorem(corollary.clone()));
        Ok(corollary)
    }

    pub(super) fn defchoose(&mut self, form: &Value) -> Result<()> {
        let ([name, bound, formals, statement], rest) = leading(form)?;
        if Keywords::once(rest, "STRENGTHEN DOC")?.given("STRENGTHEN").is_some() {
            return Err(Error::unsupported("DEFCHOOSE with :strengthen is not supported"));
        }
        let name = symbol(name)?;
        if self.world.was_defined_by(name, form) {
            return self.redundant();
        }
        self.world.require_new(name)?;
        let all = variables(one_or_many(bound).into_iter().chain(items(formals)?))?;
        let (bound, formals) = all.split_at(one_or_many(bound).len());
        if bound.is_empty() {
            refuse!("DEFCHOOSE needs a bound variable");
        }
        let body = Translator::over(&self.world, &all).logical(statement)?;
        let (func, axiom) = self.choice(name, formals, bound, body)?;
        let mut function = Function::bare(func, formals.to_vec());
        (function.stobjs_out, function.definition) = (vec![None; bound.len()], Some(axiom));
        let origin = self.origin(form);
        if bound.len() > 1 {
            let before = self.world.clone();
            self.world.declare(function.clone(), &origin);
            function.definition = Some(self.restate_with_mv_let(name, formals, bound, statement)?);
            self.rewind(before);
        }
        self.perform(Effect::Functions(vec![Arc::new(function)], None, origin))
    }

    fn choice(
        &mut self,
        name: Symbol,
        formals: &[Symbol],
        bound: &[Symbol],
        body: Term,
    ) -> Result<(Func, Theorem)> {
        let own = Func::declare(name, formals.len());
        choose(own, formals.to_vec(), bound.to_vec(), body)?;
        let constrained = self.scope.constrained.get(&name).copied();
        let func = constrained.map_or_else(|| self.share(own).map(|funcs| funcs[0]), Ok)?;
        let renaming = renaming(&[own], &[func])?;
        let claim = Theorem::introduced(own, 0).map(|axiom| renaming.of(axiom.term()));
        let Some(axiom) = claim.and_then(|claim| axiom_of(func, claim)) else {
            refuse!("the kernel has no such axiom for {}", brief(name));
        };
        if constrained.is_some() {
            return Ok((func, axiom));
        }
        self.record(Step::Functions {
            funcs: vec![func],
            axioms: vec![axiom.clone()],
            termination: None,
            has_witnesses: false,
        });
        Ok((func, axiom))
    }

    /// The kernel takes the chosen values apart with `car` and `cdr`, and ACL2 with `mv-nth`.
    fn restate_with_mv_let(
        &mut self,
        name: Symbol,
        formals: &[Symbol],
        bound: &[Symbol],
        body: &Value,
    ) -> Result<Theorem> {
        let chosen =
            form!["MV-LET", list(bound.iter().copied()), call(name, formals.iter().copied()), body];
        let claim = self.world.translate(&form!["IMPLIES", body, chosen])?;
        let theorem = self.establish(name, claim, |session| {
            let (mut scratch, mut rest, mut lemmas) = (session.clone(), form!["CAR", "X"], Vec::new());
            for index in 0..bound.len() {
                let lemma = Value::from(Symbol::new("ACL2", &format!("MV-NTH {index} BY CAR AND CDR")));
                let text = "(defthm $name (equal (mv-nth $index x) $part)
                    :hints ((\"Goal\" :expand (:free (n x) (mv-nth n x)) :in-theory (theory 'ground-zero))))";
                let event = template(text, &[("NAME", &lemma), ("INDEX", &(index as i64).into()), ("PART", &rest)]);
                scratch.attempt(|scratch| scratch.event(&event))?;
                rest = form!["CAR", form!["CDR", rest.cdr().car()]];
                lemmas.push(lemma);
            }
            let text = "((\"Goal\" :use $name :in-theory '(implies not $$lemmas)))";
            let hints = template(text, &[("NAME", &name.into()), ("LEMMAS", &list(lemmas))]);
            let search = scratch.search(format!("the axiom of {}", brief(name)), Some(&hints), None);
            scratch.prove(&search, claim)
        })?;
        self.record(Step::Theorem(theorem.clone()));
        Ok(theorem)
    }
}

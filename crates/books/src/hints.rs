//! From hints as users write them to the prover's.

use crate::forms::{
    Keywords, brief, exactly, head, items, key, leading, list, one_or_many, symbol,
};
use crate::forms::{unquoted, variable, variables, word_of};
use crate::prove::Search;
use crate::theory::{Theories, rule_kind};
use crate::translate::Translator;
use crate::{Error, Result, World, guards};
use clockstep_kernel::{FunctionalInstance, Symbol, Term, Theorem, Value, with_stack};
use clockstep_prover::{Expand, Hint, Lemma, Process};

/// Hints that tune parts of ACL2 that this prover does not have.
const TUNING: &str = "NO-OP NO-THANKS BACKCHAIN-LIMIT-RW CASE-SPLIT-LIMITATIONS RW-CACHE-STATE
    REORDER COMPUTED-HINT-REPLACEMENT";

/// Hints for other methods of proof. The proof is tried without them.
const OTHER_METHODS: &str = "BDD CLAUSE-PROCESSOR INSTRUCTIONS BACKTRACK ERROR";

const KNOWN: &str = "USE BY CASES INDUCT IN-THEORY EXPAND DO-NOT DO-NOT-INDUCT NONLINEARP
    HANDS-OFF RESTRICT OR BITS";

type Substitution = Vec<(Symbol, Term)>;

/// Translates the hints of one proof.
pub(crate) struct Hints<'a> {
    pub search: &'a Search,
    pub warnings: Vec<String>,
    /// The hints left out because they are not supported.
    pub unsupported: Vec<String>,
    /// Which branch of each `:or` hint to take, and whether there is another.
    pub branch: usize,
    pub has_more_branches: bool,
}

/// A list of things, or one thing that is a symbol or starts with a keyword.
fn one_or_list(form: &Value) -> Vec<&Value> {
    if key(form.car()).is_empty() { one_or_many(form) } else { vec![form] }
}

impl<'a> Hints<'a> {
    pub fn new(search: &'a Search, branch: usize) -> Hints<'a> {
        let (warnings, unsupported) = Default::default();
        Hints { search, warnings, unsupported, branch, has_more_branches: false }
    }

    fn world(&self) -> &'a World {
        &self.search.world
    }

    fn theories(&mut self) -> Theories<'_> {
        Theories { world: self.world(), warnings: &mut self.warnings }
    }

    /// Translates the keywords and values that follow a goal's name.
    pub fn hint(&mut self, settings: &Value) -> Result<Hint> {
        let mut settings = Keywords::any(settings)?;
        if let Some(branches) = settings.given("OR") {
            let branches = items(branches)?;
            self.has_more_branches |= self.branch + 1 < branches.len();
            settings.0.extend(Keywords::any(branches[self.branch.min(branches.len() - 1)])?.0);
        }
        let (world, mut hint) = (self.world(), Hint::default());
        for &(name, value) in &settings.0 {
            let is_among = |words: &str| words.split_whitespace().any(|word| word == name);
            let mut set = || -> Result<()> {
                match name {
                    "USE" => {
                        for form in one_or_list(value) {
                            hint.uses.extend(self.lemma(form)?.map(|(lemma, _)| lemma));
                        }
                    }
                    "BY" => hint.by = self.lemma(value)?.map(|(lemma, _)| lemma),
                    "CASES" => {
                        hint.cases = items(value)?
                            .into_iter()
                            .map(|it| world.translate(it))
                            .collect::<Result<_>>()?;
                    }
                    "INDUCT" if value.is_nil() => {}
                    "INDUCT" => hint.induct = Some(world.translate(value)?),
                    "IN-THEORY" => hint.theory = Some(self.theories().change(value)?),
                    "EXPAND" => hint.expand = self.expansions(value)?,
                    "DO-NOT" if value.as_symbol().is_some_and(|it| world.meaning(it).is_none()) => {
                        hint.do_not = Some(processes(&list(one_or_many(value)))?)
                    }
                    "DO-NOT" => hint.do_not = Some(processes(&world.evaluate_argument(value)?)?),
                    "DO-NOT-INDUCT" => hint.do_not_induct = Some(!value.is_nil()),
                    "NONLINEARP" => hint.nonlinear = Some(!value.is_nil()),
                    "BITS" => hint.bits = Some(!value.is_nil()),
                    "HANDS-OFF" => {
                        let names = one_or_many(value).into_iter().filter(|name| !name.is_cons());
                        let funcs = names.map(|name| Ok(world.resolve_function(name)?.func));
                        hint.hands_off = Some(funcs.collect::<Result<_>>()?);
                    }
                    "RESTRICT" => hint.restrict = self.restrictions(value)?,
                    "OR" => {}
                    _ if is_among(TUNING) => {}
                    _ if is_among(OTHER_METHODS) => self.unsupported.push(format!(":{name}")),
                    _ => {
                        let error = Error::new(format!(":{name} is not a hint"));
                        return Err(error.suggesting(name, KNOWN.split_whitespace()));
                    }
                }
                Ok(())
            };
            set().map_err(|error| error.about(value))?;
        }
        Ok(hint)
    }

    fn expansions(&self, value: &Value) -> Result<Vec<Expand>> {
        let is_single =
            value.is_cons() && (!value.car().is_cons() || head(value.car()) == "LAMBDA");
        let is_single = is_single && key(value.car()) != "LAMBDAS";
        let mut expansions = Vec::new();
        for mut form in if is_single { vec![value] } else { one_or_many(value) } {
            let mut free = Vec::new();
            while let operator @ ("FREE" | "WITH") = key(form.car()) {
                let [detail, inner] = exactly(form)?;
                if operator == "FREE" {
                    free.extend(variables(items(detail)?)?);
                }
                form = inner;
            }
            // Lambda expressions are always opened.
            if key(form) != "LAMBDAS" {
                expansions.push(Expand { call: self.world().translate(form)?, free });
            }
        }
        Ok(expansions)
    }

    fn substitution(&self, pairs: &Value) -> Result<Substitution> {
        let pair = |pair: &Value| match items(pair)?[..] {
            [name, term] => Ok((variable(name)?, self.world().translate(term)?)),
            _ => {
                Err(Error::new(format!("{} is not a variable and a term", brief(pair))).about(pair))
            }
        };
        pairs.iter().filter(|it| key(it) != "EXTRA-BINDINGS-OK").map(pair).collect()
    }

    fn restrictions(&mut self, value: &Value) -> Result<Vec<(Symbol, Vec<Substitution>)>> {
        let mut restrictions = Vec::new();
        for entry in items(value)? {
            let choices = entry.cdr().iter().map(|pairs| self.substitution(pairs));
            let choices = choices.collect::<Result<_>>()?;
            if let Some(rune) = self.theories().designated(entry.car())?.first() {
                restrictions.push((rune.name, choices));
            }
        }
        Ok(restrictions)
    }

    /// A lemma instance with its formula. `None` for one that the bundled library lacks.
    fn lemma(&mut self, form: &Value) -> Result<Option<(Lemma, Term)>> {
        let world = self.world();
        let plain = |theorem: Theorem| Some((Lemma::Theorem(theorem.clone()), theorem.term()));
        match key(form.car()) {
            "INSTANCE" => {
                let ([inner], pairs) = leading(form)?;
                let Some((lemma, formula)) = with_stack(|| self.lemma(inner))? else {
                    return Ok(None);
                };
                let (known, mut bindings) = (formula.vars(), self.substitution(pairs)?);
                for (name, _) in &mut bindings {
                    if !known.contains(name) {
                        match known.iter().find(|other| other.name() == name.name()) {
                            Some(namesake) => *name = *namesake,
                            None if key(pairs.car()) == "EXTRA-BINDINGS-OK" => {}
                            None => {
                                self.stray_variable(*name, inner).map_err(|it| it.about(form))?
                            }
                        }
                    }
                }
                let instance = formula.substitute(&bindings);
                Ok(Some((Lemma::Instance(Box::new(lemma), bindings), instance)))
            }
            "FUNCTIONAL-INSTANCE" => {
                let ([inner], pairs) = leading(form)?;
                let instance = functional_instance(world, pairs)?;
                Ok(with_stack(|| self.lemma(inner))?.map(|(lemma, formula)| {
                    let formula = instance.of(formula);
                    (Lemma::Functional(Box::new(lemma), instance), formula)
                }))
            }
            "THEOREM" => {
                let formula = world.translate(exactly::<1>(form)?[0])?;
                Ok(Some((Lemma::Claim(formula), formula)))
            }
            "GUARD-THEOREM" => {
                let function = world.resolve_function(leading::<1>(form)?.0[0])?;
                let formula = guards::of_functions(world, &[function])?;
                Ok(plain(self.search.side_lemma(formula)?))
            }
            "TERMINATION-THEOREM" | "TERMINATION-THEOREM!" => {
                self.unsupported.push(":TERMINATION-THEOREM".into());
                Ok(None)
            }
            "" => {
                let name = world.dealias(symbol(form)?);
                match world.theorem(name) {
                    Some(theorem) => Ok(plain(theorem.clone())),
                    None if world.tolerates_unknown_rules && world.meaning(name).is_none() => {
                        let name = world.spell(name);
                        self.warnings
                            .push(format!("the bundled library has no theorem named {name}"));
                        Ok(None)
                    }
                    None => Err(world.unknown("theorem", name)),
                }
            }
            keyword if rule_kind(keyword).is_some() => {
                let Some(&rune) = self.theories().designated(form)?.first() else {
                    return Ok(None);
                };
                let is_inferred = world.function(rune.name).is_some() && !keyword.starts_with('D');
                let theorem = world.theorem_of_rule(rune);
                Ok(theorem.filter(|_| !is_inferred).cloned().and_then(plain))
            }
            _ => Err(Error::new(format!("{} is not a lemma instance", brief(form))).about(form)),
        }
    }

    /// A bundled theorem may name its variables otherwise than the one it stands in for.
    fn stray_variable(&mut self, variable: Symbol, lemma: &Value) -> Result<()> {
        let message = format!("{} has no variable {}", brief(lemma), self.world().spell(variable));
        let entry = lemma.as_symbol().and_then(|name| self.world().entry(name));
        if entry.is_some_and(|entry| !entry.origin.is_bundled) {
            return Err(Error::new(message));
        }
        self.warnings.push(message);
        Ok(())
    }
}

fn functional_instance(world: &World, pairs: &Value) -> Result<FunctionalInstance> {
    let mut instance = FunctionalInstance::default();
    for pair in pairs.iter() {
        let [old, new] = items(pair)?[..] else {
            refuse!("{} is not a function and its replacement", brief(pair));
        };
        let old = world.resolve_function(old)?;
        let (formals, body) = if head(new) == "LAMBDA" {
            let [formals, body] = exactly(new)?;
            (variables(items(formals)?)?, body.clone())
        } else {
            let new = world.dealias(symbol(new)?);
            (old.formals.clone(), crate::forms::call(new, old.formals.iter().copied()))
        };
        let body = Translator::formula(world).logical(&body).map_err(|error| error.about(pair))?;
        instance
            .replace(old.func, formals, body)
            .map_err(|refusal| Error::from(refusal).about(pair))?;
    }
    Ok(instance)
}

fn processes(names: &Value) -> Result<Vec<Process>> {
    let process = |name: &Value| match word_of(name).trim_end_matches("-CLAUSE") {
        "PREPROCESS" => Ok(Process::Preprocess),
        "SIMPLIFY" => Ok(Process::Simplify),
        "ELIMINATE-DESTRUCTORS" => Ok(Process::EliminateDestructors),
        "FERTILIZE" => Ok(Process::Fertilize),
        "GENERALIZE" => Ok(Process::Generalize),
        "ELIMINATE-IRRELEVANCE" => Ok(Process::EliminateIrrelevance),
        _ => refuse!("{} is not a step of the prover", brief(name)),
    };
    items(unquoted(names))?.into_iter().map(process).collect()
}

//! Theory expressions, and the names of rules in them.

use crate::Meaning;
use crate::forms::{Part, brief, exactly, head, items, key, leading, list, quote, word, word_of};
use crate::{Error, Result, World};
use clockstep_kernel::{Builtin, Symbol, Value, with_stack};
use clockstep_prover::{Database, RuleKind, Rune, TheoryChange};
use clockstep_syntax::acl2;
use rustc_hash::FxHashSet;

pub const KINDS: [(&str, RuleKind); 15] = [
    ("DEFINITION", RuleKind::Definition),
    ("EXECUTABLE-COUNTERPART", RuleKind::ExecutableCounterpart),
    ("TYPE-PRESCRIPTION", RuleKind::TypePrescription),
    ("INDUCTION", RuleKind::Induction),
    ("REWRITE", RuleKind::Rewrite),
    ("LINEAR", RuleKind::Linear),
    ("FORWARD-CHAINING", RuleKind::ForwardChaining),
    ("ELIM", RuleKind::Elim),
    ("GENERALIZE", RuleKind::Generalize),
    ("COMPOUND-RECOGNIZER", RuleKind::CompoundRecognizer),
    ("EQUIVALENCE", RuleKind::Equivalence),
    ("CONGRUENCE", RuleKind::Congruence),
    ("REFINEMENT", RuleKind::Refinement),
    ("BUILT-IN-CLAUSE", RuleKind::BuiltInClause),
    ("WELL-FOUNDED-RELATION", RuleKind::WellFoundedRelation),
];

/// Classes of rules that are proved, and that the prover does not use.
pub const UNUSED_KINDS: [&str; 5] =
    ["TAU-SYSTEM", "META", "CLAUSE-PROCESSOR", "TYPE-SET-INVERTER", "REWRITE-QUOTED-CONSTANT"];

const MINIMAL_THEORY: &str = "MV-NTH IFF NOT IMPLIES EQ ATOM EQL = /= NULL ENDP ZEROP SYNP PLUSP
    MINUSP LISTP FORCE CASE-SPLIT DOUBLE-REWRITE";

pub(crate) const FUNCTIONS: &str = "ENABLE DISABLE E/D ENABLE* DISABLE* E/D* THEORY CURRENT-THEORY
    UNIVERSAL-THEORY FUNCTION-THEORY EXECUTABLE-COUNTERPART-THEORY UNION-THEORIES
    SET-DIFFERENCE-THEORIES INTERSECTION-THEORIES";

pub fn rule_kind(keyword: &str) -> Option<RuleKind> {
    let is_abbreviation = |name: &str| keyword.len() == 1 && name.starts_with(keyword);
    let abbreviated = KINDS[..5].iter().find(|(name, _)| is_abbreviation(name));
    abbreviated.or_else(|| KINDS.iter().find(|(name, _)| *name == keyword)).map(|&(_, kind)| kind)
}

pub fn kind_name(kind: RuleKind) -> &'static str {
    KINDS.iter().find(|(_, known)| *known == kind).map_or("RULE", |&(name, _)| name)
}

impl World {
    /// The way to write a rule's name, such as `(:rewrite car-cons)`.
    pub fn rune_form(&self, rune: Rune) -> Value {
        let kind = kind_name(rune.kind);
        let index = if rune.index == 0 { Value::NIL } else { i64::from(rune.index).into() };
        Value::list_onto([Symbol::keyword(kind).into(), rune.name.into()], index)
    }

    /// The rules that a name, a rune or `(function)` stands for in a theory.
    pub fn runes_of(&self, designator: &Value) -> Result<Vec<Rune>> {
        Theories { world: self, warnings: &mut Vec::new() }.designated(designator)
    }

    /// ACL2's `disabledp`: of a rune, whether it is disabled; of a name, its disabled rules.
    pub(crate) fn disabled(&self, designator: &Value) -> Result<Value> {
        let entry = designator.as_symbol().and_then(|name| self.entry(self.dealias(name)));
        let mut runes =
            entry.map_or_else(|| self.runes_of(designator), |it| Ok(it.runes.clone()))?;
        runes.retain(|&rune| !self.database.is_enabled(rune));
        Ok(match designator {
            Value::Cons(_) => (!runes.is_empty()).into(),
            _ => list(runes.into_iter().map(|rune| self.rune_form(rune))),
        })
    }
}

/// A condition on the enabled rules that `in-theory` must keep.
#[derive(Clone)]
pub struct Invariant {
    /// A later invariant with the same key takes its place.
    pub key: Option<Value>,
    pub condition: Value,
    pub is_error: bool,
}

/// Evaluates theory expressions.
pub struct Theories<'a> {
    pub world: &'a World,
    pub warnings: &'a mut Vec<String>,
}

fn enabled(database: &Database) -> Vec<Rune> {
    database.runes().filter(|&rune| database.is_enabled(rune)).collect()
}

impl Theories<'_> {
    fn unknown(&mut self, name: Symbol) -> Result<Vec<Rune>> {
        if !matches!(word(name), "TAU-SYSTEM" | "MV-LIST") {
            if !self.world.tolerates_unknown_rules {
                return Err(self.world.unknown("rule or theory", name));
            }
            let name = self.world.spell(name);
            self.warnings.push(format!("the bundled library has no rule or theory named {name}"));
        }
        Ok(Vec::new())
    }

    fn named_theory(&self, name: Symbol) -> Option<Vec<Rune>> {
        match (self.world.meaning(name), word(name)) {
            (Some(Meaning::Theory(runes)), _) => Some(runes.clone()),
            (None, "GROUND-ZERO") => Some(enabled(self.ground_zero())),
            (None, "MINIMAL-THEORY" | "DEFINITION-MINIMAL-THEORY") => {
                let kinds = [RuleKind::Definition, RuleKind::ExecutableCounterpart];
                let runes = |name| kinds.map(|kind| Rune::new(kind, acl2(name)));
                Some(MINIMAL_THEORY.split_whitespace().flat_map(runes).collect())
            }
            _ => None,
        }
    }

    fn ground_zero(&self) -> &Database {
        self.world.ground_zero.as_ref().unwrap_or(&self.world.database)
    }

    /// The rules that a name, a rune or `(function)` stands for.
    pub fn designated(&mut self, designator: &Value) -> Result<Vec<Rune>> {
        let (name, kind) = match (designator, key(designator.car())) {
            (&Value::Symbol(name), _) if let Some(runes) = self.named_theory(name) => {
                return Ok(runes);
            }
            (Value::Symbol(_), _) => (designator, None),
            (Value::Cons(_), "") if designator.cdr().is_nil() => {
                (designator.car(), Some(RuleKind::ExecutableCounterpart))
            }
            (_, keyword) if UNUSED_KINDS.contains(&keyword) => return Ok(Vec::new()),
            (_, keyword) if let Some(kind) = rule_kind(keyword) => {
                (designator.cdr().car(), Some(kind))
            }
            _ => {
                return Err(Error::new(format!("{} does not name a rule", brief(designator)))
                    .about(designator));
            }
        };
        let name = self.world.dealias(crate::forms::symbol(name)?);
        let Some(entry) = self.world.entries.get(&name) else { return self.unknown(name) };
        let index = designator.cdr().cdr().as_small().filter(|_| !entry.origin.is_bundled);
        let is_meant = |rune: &&Rune| match (kind, &entry.meaning) {
            (Some(kind), _) => rune.kind == kind && index.is_none_or(|it| it == rune.index.into()),
            (None, Meaning::Function(_)) => {
                matches!(rune.kind, RuleKind::Definition | RuleKind::Induction)
            }
            (None, _) => true,
        };
        if !entry.origin.is_bundled
            && !matches!(entry.meaning, Meaning::Function(_) | Meaning::Theorem(..))
        {
            refuse!("{} is not the name of a rule or a theory", self.world.spell(name));
        }
        Ok(entry.runes.iter().filter(is_meant).copied().collect())
    }

    fn all_designated(&mut self, designators: &Value) -> Result<Vec<Rune>> {
        let mut runes = Vec::new();
        for designator in items(designators)? {
            runes.extend(self.designated(designator)?);
        }
        Ok(runes)
    }

    /// All rules up to a point of the history, each with whether it was enabled there.
    fn as_of(&mut self, point: &Value) -> Result<Vec<(Rune, bool)>> {
        let point = self.world.evaluate_argument(point)?;
        let all = |rules: &Database| rules.runes().map(|it| (it, rules.is_enabled(it))).collect();
        let name = crate::forms::symbol(&point)?;
        match self.world.meaning(name) {
            None if key(&point) == "HERE" => Ok(all(&self.world.database)),
            None if word(name) == "GROUND-ZERO" => Ok(all(self.ground_zero())),
            Some(Meaning::Label(database)) => Ok(all(database)),
            Some(_) => {
                let mut runes: Vec<(Rune, bool)> = all(&self.world.database);
                let last = runes.iter().rposition(|(rune, _)| rune.name == name);
                runes.truncate(last.map_or(runes.len(), |last| last + 1));
                Ok(runes)
            }
            None => Err(self.world.unknown("event", name)),
        }
    }

    pub fn runes(&mut self, expression: &Value) -> Result<Vec<Rune>> {
        Ok(match self.change(expression)? {
            TheoryChange::Only(runes) => runes,
            change => {
                let mut database = self.world.database.clone();
                database.change_theory(&change);
                enabled(&database)
            }
        })
    }

    pub fn change(&mut self, expression: &Value) -> Result<TheoryChange> {
        with_stack(|| self.evaluate(expression, 0)).map_err(|error| error.about(expression))
    }

    fn evaluate(&mut self, expression: &Value, expansions: usize) -> Result<TheoryChange> {
        let meaning = expression.car().as_symbol().and_then(|name| self.world.meaning(name));
        if matches!(meaning, Some(Meaning::Macro(_))) && expansions < 1000 {
            return self.evaluate(&self.world.macroexpand1(expression)?, expansions + 1);
        }
        let (operator, rest) = (head(expression).trim_end_matches('*'), expression.cdr());
        let switch = |runes: Vec<Rune>, is_on| runes.into_iter().map(move |rune| (rune, is_on));
        Ok(TheoryChange::Only(match operator {
            "ENABLE" | "DISABLE" => {
                let runes = self.all_designated(rest)?;
                return Ok(TheoryChange::Switch(switch(runes, operator == "ENABLE").collect()));
            }
            "E/D" => {
                let mut switches = Vec::new();
                for (index, designators) in rest.iter().enumerate() {
                    switches.extend(switch(self.all_designated(designators)?, index % 2 == 0));
                }
                return Ok(TheoryChange::Switch(switches));
            }
            "THEORY" => {
                let name = self.world.evaluate_argument(exactly::<1>(expression)?[0])?;
                let name = crate::forms::symbol(&name)?;
                self.named_theory(name).map_or_else(|| self.unknown(name), Ok)?
            }
            "CURRENT-THEORY" if key(crate::forms::unquoted(rest.car())) == "HERE" => {
                return Ok(TheoryChange::Switch(vec![]));
            }
            "CURRENT-THEORY"
            | "UNIVERSAL-THEORY"
            | "FUNCTION-THEORY"
            | "EXECUTABLE-COUNTERPART-THEORY" => {
                let is_wanted = |&(rune, is_enabled): &(Rune, bool)| match operator {
                    "CURRENT-THEORY" => is_enabled,
                    "FUNCTION-THEORY" => {
                        matches!(rune.kind, RuleKind::Definition | RuleKind::Induction)
                    }
                    "EXECUTABLE-COUNTERPART-THEORY" => rune.kind == RuleKind::ExecutableCounterpart,
                    _ => true,
                };
                let runes = self.as_of(exactly::<1>(expression)?[0])?;
                // ACL2 lists a definition for each primitive too, and libraries look for those.
                let primitives = Builtin::ALL.iter().map(|it| it.func());
                let primitives = primitives.filter(|it| it.definition().is_none());
                let unused =
                    primitives.map(|it| (Rune::new(RuleKind::Definition, it.name()), false));
                unused.chain(runes).filter(is_wanted).map(|(rune, _)| rune).collect()
            }
            "UNION-THEORIES" => {
                let ([first], others) = leading(expression)?;
                let (mut runes, mut seen) = (self.runes(first)?, FxHashSet::default());
                for other in others.iter() {
                    runes.extend(self.runes(other)?);
                }
                runes.retain(|&rune| seen.insert(rune));
                runes
            }
            "SET-DIFFERENCE-THEORIES" | "INTERSECTION-THEORIES" => {
                let [left, right] = exactly(expression)?;
                let (mut runes, others) = (self.runes(left)?, self.runes(right)?);
                let others: FxHashSet<Rune> = others.into_iter().collect();
                runes.retain(|rune| others.contains(rune) == (operator == "INTERSECTION-THEORIES"));
                runes
            }
            "QUOTE" => self.all_designated(rest.car())?,
            _ => {
                let form = self.with_values(expression, true)?;
                self.all_designated(&self.world.evaluate_argument(&form)?)?
            }
        }))
    }

    /// The form with a constant for each question about rules, so that the evaluator can run it.
    fn with_values(&mut self, form: &Value, is_top: bool) -> Result<Value> {
        let is_active = |this: &mut Self, rune: &Value| -> Result<bool> {
            // An invariant may name a rule that is local, or yet to come.
            let runes = this.designated(rune).unwrap_or_default();
            Ok(runes.iter().any(|&rune| this.world.database.is_enabled(rune)))
        };
        Ok(match head(form) {
            "QUOTE" => form.clone(),
            _ if let Some(Meaning::Macro(_)) =
                form.car().as_symbol().and_then(|it| self.world.meaning(it))
                && let Ok(expansion) = self.world.macroexpand1(form)
                && FUNCTIONS.split_whitespace().any(|known| known == head(&expansion)) =>
            {
                self.with_values(&expansion, false)?
            }
            "INCOMPATIBLE" | "INCOMPATIBLE!" => {
                let ([one, other], _) = leading(form)?;
                (!(is_active(self, one)? && is_active(self, other)?)).into()
            }
            "ACTIVE-RUNEP" | "ACTIVE-OR-NON-RUNEP" => {
                is_active(self, &self.world.evaluate_argument(leading::<1>(form)?.0[0])?)?.into()
            }
            operator if !is_top && FUNCTIONS.split_whitespace().any(|known| known == operator) => {
                quote(list(self.runes(form)?.into_iter().map(|rune| self.world.rune_form(rune))))
            }
            _ if form.is_cons() && form.is_true_list() && word_of(form.car()) != "DECLARE" => {
                let parts = form.iter().map(|part| with_stack(|| self.with_values(part, false)));
                list(parts.collect::<Result<Vec<_>>>()?)
            }
            _ => form.part(),
        })
    }

    pub fn check_invariants(&mut self) -> Result<()> {
        for Invariant { condition, is_error, .. } in &self.world.invariants {
            let mut quiet = Theories { world: self.world, warnings: &mut Vec::new() };
            let form = quiet.with_values(condition, true)?;
            if form != Value::T && self.world.evaluate_argument(&form).is_ok_and(|it| it.is_nil()) {
                let message =
                    format!("the theory breaks the invariant {}", self.world.show(condition));
                if *is_error {
                    return Err(Error::new(message));
                }
                self.warnings.push(message);
            }
        }
        Ok(())
    }
}

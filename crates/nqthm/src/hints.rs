//! Nqthm's hints, and the names that can be enabled and disabled.

use crate::Result;
use crate::forms::{call, head, is_among, items, list, malformed, word};
use crate::names::{self, DEFINED, Shell, Table, nqthm};
use crate::translate::Translator;
use clockstep_books::{Error, World};
use clockstep_kernel::{Symbol, Value};

/// The functions whose definitions in Nqthm are theorems of the library.
const ARITHMETIC: &str = "PLUS DIFFERENCE TIMES QUOTIENT REMAINDER";

fn recursive_definition(function: Symbol) -> Symbol {
    Symbol::acl2(&format!("{}-DEFINITION", function.name()))
}

/// What a citizen's name stands for in a theory of ACL2's. `None` if it has no rule to switch.
fn designator(world: &World, citizen: &Value) -> Result<Option<Value>> {
    let (name, is_counterpart) = match word(citizen).strip_prefix("*1*") {
        Some(name) => (nqthm(name), true),
        None => (names::name(citizen)?, false),
    };
    // Opening a shell's function would expose how objects are represented.
    let is_shell = || Shell::all(world).iter().any(|shell| shell.names().any(|own| own == name));
    let is_fixed =
        (names::is_built_in(name.name()) && !is_among(DEFINED, name.name())) || is_shell();
    match world.describe(name) {
        _ if is_fixed || Table::Theories.get(world, name).is_some() => Ok(None),
        Some(_) if !is_counterpart && is_among(ARITHMETIC, name.name()) => {
            Ok(Some(recursive_definition(name).into()))
        }
        Some(known) if known.runes.is_empty() => Ok(None),
        Some(_) if is_counterpart => {
            Ok(world.function(name).map(|_| form![":EXECUTABLE-COUNTERPART", name]))
        }
        Some(_) => Ok(Some(name.into())),
        // Nqthm names each axiom of a shell after the shell's functions.
        None if name.name().split('-').any(names::is_built_in) || mentions_shell(world, name) => {
            Ok(None)
        }
        None => Err(Error::new(format!("there is no function or lemma named {}", name.name()))),
    }
}

fn mentions_shell(world: &World, name: Symbol) -> bool {
    Shell::all(world).iter().flat_map(Shell::names).any(|own| name.name().contains(own.name()))
}

/// A theory expression that enables or disables each group of citizens, in order.
pub fn switched(world: &World, theory: Vec<(bool, Vec<Value>)>) -> Result<Value> {
    let mut lists = Vec::new();
    for (is_enabled, citizens) in theory {
        let designators =
            citizens.iter().filter_map(|citizen| designator(world, citizen).transpose());
        let designators = list(designators.collect::<Result<Vec<_>>>()?);
        lists.extend(if is_enabled {
            [designators, Value::NIL]
        } else {
            [Value::NIL, designators]
        });
    }
    Ok(call("E/D", lists))
}

/// The citizens of a theory.
pub fn theory(world: &World, name: &Value) -> Result<Vec<Value>> {
    let ground_zero = DEFINED.split_whitespace().map(|name| nqthm(name).into());
    let added = || Table::Citizens.entries(world).into_iter().map(|(name, _)| name.into());
    match word(name) {
        "GROUND-ZERO" => Ok(ground_zero.collect()),
        "T" => Ok(ground_zero.chain(added()).collect()),
        _ => match Table::Theories.get(world, names::name(name)?) {
            Some(citizens) => Ok(citizens.iter().cloned().collect()),
            None => Err(malformed(name, "is not a theory")),
        },
    }
}

/// The settings of a `"Goal"` hint.
#[derive(Clone)]
pub struct Hints {
    pub uses: Vec<Value>,
    /// An `e/d` form.
    pub theory: Value,
    /// Keywords and their values, in turn.
    pub others: Vec<Value>,
}

impl Hints {
    pub fn new(world: &World, translator: &mut Translator, hints: &Value) -> Result<Hints> {
        let (mut result, mut switches) = (Hints::none(), Vec::new());
        for hint in items(hints)? {
            result
                .add(world, translator, hint, &mut switches)
                .map_err(|error| error.about(hint))?;
        }
        // A name outranks a theory, any theory outranks T, and enabling outranks disabling.
        switches.sort_by_key(|&(rank, is_enabled, _)| (rank, is_enabled));
        let switches = switches.into_iter().map(|(_, is_enabled, citizens)| (is_enabled, citizens));
        result.theory = switched(world, switches.collect()).map_err(|error| error.about(hints))?;
        Ok(result)
    }

    pub fn none() -> Hints {
        Hints { uses: Vec::new(), theory: form!["E/D"], others: Vec::new() }
    }

    pub fn set(&mut self, keyword: &str, value: Value) {
        self.others.extend([Symbol::keyword(keyword).into(), value]);
    }

    pub fn has(&self, keyword: &str) -> bool {
        self.others.iter().step_by(2).any(|key| key.as_symbol() == Some(Symbol::keyword(keyword)))
    }

    fn add(
        &mut self,
        world: &World,
        translator: &mut Translator,
        hint: &Value,
        switches: &mut Vec<(u8, bool, Vec<Value>)>,
    ) -> Result<()> {
        let (kind, args) = (head(hint), items(hint.cdr())?);
        match kind {
            "USE" => {
                for instance in args {
                    self.uses.extend(lemma_instance(world, translator, instance)?);
                }
            }
            "ENABLE" | "DISABLE" => {
                switches.push((2, kind == "ENABLE", args.into_iter().cloned().collect()))
            }
            "ENABLE-THEORY" | "DISABLE-THEORY" => {
                for name in args {
                    switches.push((
                        u8::from(word(name) != "T"),
                        kind == "ENABLE-THEORY",
                        theory(world, name)?,
                    ));
                }
            }
            "EXPAND" => {
                let mut calls = args
                    .into_iter()
                    .map(|call| translator.term(call))
                    .collect::<Result<Vec<_>>>()?;
                calls.retain(|call| designator(world, call.car()).is_ok_and(|name| name.is_some()));
                self.set("EXPAND", list(calls));
            }
            "HANDS-OFF" => {
                let mut functions =
                    args.into_iter().map(names::name).collect::<Result<Vec<_>>>()?;
                functions.retain(|function| !is_among(names::SYNTAX, function.name()));
                self.set("HANDS-OFF", list(functions));
            }
            "INDUCT" => {
                self.set("INDUCT", translator.term(crate::forms::arguments::<1>(hint)?[0])?)
            }
            "DO-NOT-INDUCT" => self.set("DO-NOT-INDUCT", Value::T),
            "DO-NOT-GENERALIZE" if !hint.cdr().car().is_nil() => {
                self.set("DO-NOT", crate::forms::quote(form!["GENERALIZE"]))
            }
            // Arithmetic is part of this prover's simplifier, and cannot make a proof wrong.
            "DO-NOT-GENERALIZE" | "NO-BUILT-IN-ARITH" => {}
            _ => return Err(malformed(hint, "is not a hint")),
        }
        Ok(())
    }

    /// The hints in the variations that are worth trying, most promising first.
    pub fn strategies(&self, world: &World) -> Vec<Hints> {
        let vary = |variation: &Value| {
            let mut hints = self.clone();
            hints.theory = list(self.theory.iter().chain(variation.iter().take(2)));
            for setting in variation.iter().skip(2).filter(|it| !self.has(word(it.car()))) {
                hints.set(word(setting.car()), setting.cdr().car().clone());
            }
            hints
        };
        // A lemma that is also a rule can rewrite its own instance away.
        let used = self.uses.iter().map(|instance| instance.cdr().car());
        let is_rule = |name: &&Value| {
            name.as_symbol()
                .and_then(|it| world.describe(it))
                .is_some_and(|it| it.kind == "theorem" && !it.runes.is_empty())
        };
        let rules = list(used.filter(is_rule));
        let without_rules = rules.is_cons().then(|| form![Value::NIL, rules]);
        let general =
            world.constant(Symbol::acl2("*NQTHM-VARIATIONS*")).into_iter().flat_map(Value::iter);
        without_rules.iter().map(vary).chain([self.clone()]).chain(general.map(vary)).collect()
    }

    /// The value of `:hints`.
    pub fn form(&self) -> Value {
        let mut settings = vec![Value::string("Goal")];
        if !self.uses.is_empty() {
            settings.extend([Symbol::keyword("USE").into(), list(&self.uses)]);
        }
        if self.theory.cdr().is_cons() {
            settings.extend([Symbol::keyword("IN-THEORY").into(), self.theory.clone()]);
        }
        form![list(settings.iter().chain(&self.others))]
    }
}

/// `(name (variable term) ...)`. `None` for a fact that is built into the prover.
fn lemma_instance(
    world: &World,
    translator: &mut Translator,
    instance: &Value,
) -> Result<Option<Value>> {
    let name = names::name(instance.car()).map_err(|error| error.about(instance))?;
    let is_open = world.function(name).is_none() || designator(world, instance.car())?.is_some();
    let name = if is_among(ARITHMETIC, name.name()) { recursive_definition(name) } else { name };
    let Some(theorem) = world.theorem(name).filter(|_| is_open) else {
        return designator(world, instance.car()).map(|_| None);
    };
    let (known, mut pairs) = (theorem.term().vars(), Vec::new());
    for pair in items(instance.cdr())? {
        let [variable, term] = items(pair)?[..] else {
            return Err(malformed(pair, "is not a variable and a term"));
        };
        let (variable, term) = (names::name(variable)?, translator.term(term)?);
        pairs.extend(
            known.iter().find(|it| it.name() == variable.name()).map(|&it| form![it, term]),
        );
    }
    // The variables of a bundled fact are in another package than the script's.
    let is_unbound =
        |name: &&Symbol| !pairs.iter().any(|pair| pair.car().as_symbol() == Some(**name));
    let foreign = known.iter().filter(is_unbound).filter(|name| name.package() != names::PACKAGE);
    let renamed: Vec<_> = foreign.map(|&name| form![name, nqthm(name.name())]).collect();
    Ok(Some(Value::cons(
        Symbol::keyword("INSTANCE").into(),
        call(name, pairs.into_iter().chain(renamed)),
    )))
}

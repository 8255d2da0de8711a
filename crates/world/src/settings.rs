//! The events about theories and tables. They claim nothing, and an including world runs them again.

use crate::forms::{Keywords, Part, brief, exactly, head, items, key, leading, list, symbol, word};
use crate::forms::{documented, wrong_count};
use crate::theory::{Invariant, Theories};
use crate::{Applied, Meaning, Origin, Result, World};
use clockstep_kernel::{Func, Symbol, Value};
use clockstep_syntax::acl2;
use std::{any::Any, sync::Arc};

/// Settings that last to the end of the book or `encapsulate` that makes them.
#[derive(Clone, Default)]
pub struct Defaults {
    pub program_mode: bool,
    /// `None` is ACL2's 1: verify the guards of a function that declares one.
    pub verify_guards: Option<bool>,
    pub well_founded_relation: Option<Func>,
    pub nonlinear: bool,
    pub match_once: bool,
    pub all_tests_rule: bool,
    pub step_limit: Option<u64>,
    /// What each `:dir` stands for, in the terms of whoever reads files.
    pub book_dirs: Vec<(Symbol, Arc<dyn Any + Send + Sync>)>,
}

impl World {
    pub(crate) fn set(
        &mut self,
        event: &str,
        origin: &Origin,
        applied: &mut Applied,
    ) -> Result<()> {
        let form = &origin.form;
        let mut theories = Theories { world: self, warnings: &mut applied.warnings };
        match event {
            "IN-THEORY" => {
                let change = theories.change(documented::<1>(form, "")?[0])?;
                self.database.change_theory(&change);
            }
            "DEFTHEORY" | "DEFTHEORY-STATIC" | "DEFLABEL"
                if theories.world.was_defined_by(symbol(form.cdr().car())?, form) =>
            {
                applied.is_redundant = true;
            }
            "DEFTHEORY" | "DEFTHEORY-STATIC" => {
                let [name, expression] = documented(form, "REDUNDANT-OKP")?;
                let runes = theories.runes(expression)?;
                self.define(symbol(name)?, Meaning::Theory(runes), origin)?;
            }
            "DEFLABEL" => {
                let ([name], rules) = (documented(form, "")?, Box::new(self.database.clone()));
                self.define(symbol(name)?, Meaning::Label(rules), origin)?;
            }
            "THEORY-INVARIANT" => self.theory_invariant(form)?,
            "TABLE" => self.update_table(form, applied)?,
            "ADD-MACRO-ALIAS" | "ADD-MACRO-FN" | "ADD-BINOP" => {
                let ([name, function], rest) = leading(form)?;
                if rest.car().is_cons() || !rest.cdr().is_nil() {
                    return Err(wrong_count(form, "a macro and a function"));
                }
                let (name, function) = (symbol(name)?.into(), symbol(function)?.into());
                self.put(acl2("MACRO-ALIASES-TABLE"), name, function);
            }
            "SET-ARITHMETIC-NORMAL-FORM" => {
                self.database.normalize_arithmetic(!exactly::<1>(form)?[0].is_nil());
            }
            "SET-UNKNOWN-RULES-OK" => {
                self.tolerates_unknown_rules = !exactly::<1>(form)?[0].is_nil()
            }
            _ if event.contains("DEFAULT-HINTS") => self.default_hints(form)?,
            _ if event.contains("INVISIBLE-FNS") => self.invisible_functions(form)?,
            _ => refuse!("{} is not a setting", brief(form)),
        }
        Ok(())
    }

    fn put(&mut self, table: Symbol, key: Value, value: Value) {
        let old = self.table(table);
        let entries = if old.iter().any(|pair| *pair.car() == key) {
            let update = |pair: &Value| {
                if *pair.car() == key {
                    Value::cons(key.clone(), value.clone())
                } else {
                    pair.clone()
                }
            };
            Value::list(old.iter().map(update))
        } else {
            Value::cons(Value::cons(key, value), old)
        };
        self.tables.insert_mut(table, entries);
    }

    fn theory_invariant(&mut self, form: &Value) -> Result<()> {
        let ([condition], rest) = leading(form)?;
        let options = Keywords::once(rest, "KEY ERROR")?;
        let key = options.get("KEY").cloned();
        if key.is_some() {
            let others = self.invariants.iter().filter(|it| it.key != key);
            self.invariants = others.cloned().collect();
        }
        let is_error = options.get("ERROR").is_none_or(|it| !it.is_nil());
        self.invariants.push_front_mut(Invariant { key, condition: condition.clone(), is_error });
        Ok(())
    }

    fn update_table(&mut self, form: &Value, applied: &mut Applied) -> Result<()> {
        let ([name], rest) = leading(form)?;
        let (name, args, guards) = (symbol(name)?, items(rest)?, acl2("TABLE GUARDS"));
        let argument =
            |index: usize| self.evaluate_argument(args.get(index).unwrap_or(&&Value::NIL));
        if args.len() > 4 || (args.len() == 4 && key(args[2]) != "GUARD" && !args[3].is_nil()) {
            return Err(wrong_count(form, "a name, a key, a value and an operation"));
        }
        let default = ["ALIST", "GET", "PUT"][args.len().min(2)];
        let entries = match args.get(2).map_or(default, |operation| key(operation)) {
            operation @ ("ALIST" | "GET") => {
                let (mut value, wanted) = (self.table(name), argument(0)?);
                if operation == "GET" {
                    let found = value.iter().find(|pair| *pair.car() == wanted);
                    value = found.map_or(Value::NIL, |pair| pair.cdr().clone());
                }
                applied.value = Some(self.show(&value));
                return Ok(());
            }
            "GUARD" => {
                args.get(3)
                    .into_iter()
                    .for_each(|&guard| self.put(guards, name.into(), guard.clone()));
                return Ok(());
            }
            "PUT" => vec![(argument(0)?, argument(1)?)],
            "CLEAR" => {
                let (_, alist) = (argument(0)?, argument(1)?);
                self.tables.remove_mut(&name);
                items(&alist)?
                    .into_iter()
                    .rev()
                    .map(|it| (it.car().clone(), it.cdr().clone()))
                    .collect()
            }
            _ => refuse!("a table's operations are :put, :get, :alist, :clear and :guard"),
        };
        for (key, value) in entries {
            if let Some(guard) = self.table_entry(guards.name(), &name.into()) {
                let bindings = vec![(acl2("KEY"), key.clone()), (acl2("VAL"), value.clone())];
                if self.evaluate_in_state(guard, bindings)?.is_nil() {
                    refuse!(
                        "the guard of the table {} refuses {} for {}",
                        brief(name),
                        brief(value),
                        brief(key)
                    );
                }
            }
            if word(name) == "ACL2-DEFAULTS-TABLE" {
                self.set_default(crate::forms::key(&key), &value)?;
            }
            self.put(name, key, value);
        }
        Ok(())
    }

    /// Sets an entry of ACL2's `acl2-defaults-table`.
    #[doc(hidden)]
    pub fn set_default(&mut self, name: &str, value: &Value) -> Result<()> {
        let value = if head(value) == "QUOTE" { value.cdr().car() } else { value };
        let relation = (name == "WELL-FOUNDED-RELATION").then(|| self.resolve_function(value));
        let relation = relation.transpose()?.map(|function| function.func);
        let defaults = &mut self.defaults;
        match name {
            "DEFUN-MODE" => defaults.program_mode = key(value) == "PROGRAM",
            "VERIFY-GUARDS-EAGERNESS" => match value.as_small() {
                Some(level @ 0..=3) => defaults.verify_guards = (level != 1).then_some(level > 1),
                _ => refuse!("the eagerness is 0, 1 or 2, not {}", brief(value)),
            },
            "WELL-FOUNDED-RELATION" => defaults.well_founded_relation = relation,
            "NON-LINEARP" | "NON-LINEAR" => defaults.nonlinear = !value.is_nil(),
            "MATCH-FREE-DEFAULT" => defaults.match_once = key(value) == "ONCE",
            "PROOF-BUDGET" => match value.as_small().map(u64::try_from) {
                Some(Ok(steps)) => defaults.step_limit = Some(steps),
                _ => refuse!("a budget is a number of steps, not {}", brief(value)),
            },
            "RULER-EXTENDERS" => defaults.all_tests_rule = key(value) != "BASIC",
            _ => {}
        }
        Ok(())
    }

    /// Each entry of the table is a function, and those that are invisible among its operands.
    fn invisible_functions(&mut self, form: &Value) -> Result<()> {
        let (table, ([first], others)) = (acl2("INVISIBLE-FNS-TABLE"), leading(form)?);
        let old = self.table(table);
        let listed =
            old.iter().find(|entry| entry.car() == first).map_or(&Value::NIL, Value::cdr).clone();
        match &head(form)[..3] {
            "SET" => {
                old.iter().for_each(|entry| self.put(table, entry.car().clone(), Value::NIL));
                for entry in first.iter() {
                    self.put(table, entry.car().clone(), entry.cdr().clone());
                }
            }
            "ADD" => self.put(table, first.clone(), list(others.iter().chain(listed.iter()))),
            _ => {
                let kept = listed.iter().filter(|name| others.iter().all(|it| it != *name));
                self.put(table, first.clone(), list(kept));
            }
        }
        // The table may name functions that are yet to be defined.
        let func = |name| self.resolve_function(name).ok().map(|function| function.func);
        let entries = self.table(table);
        let names = entries.iter().flat_map(|it| it.cdr().iter().map(|inner| (it.car(), inner)));
        let pairs: Vec<_> =
            names.filter_map(|(outer, inner)| func(outer).zip(func(inner))).collect();
        self.database.set_invisible(&pairs);
        Ok(())
    }

    fn default_hints(&mut self, form: &Value) -> Result<()> {
        let ([hints], options) = leading(form)?;
        let is_at_end = Keywords::once(options, "AT-END")?.given("AT-END").is_some();
        let (table, given) = (acl2("DEFAULT-HINTS-TABLE"), self.evaluate_argument(hints)?);
        let old = self.table(table).car().cdr().clone();
        let hints = match &head(form)[..3] {
            "SET" => given,
            "ADD" if is_at_end => list(old.iter().chain(given.iter())),
            "ADD" => list(given.iter().chain(old.iter())),
            _ => list(old.iter().filter(|hint| !given.iter().any(|it| it == *hint))),
        };
        self.put(table, Symbol::T.part(), hints);
        Ok(())
    }
}

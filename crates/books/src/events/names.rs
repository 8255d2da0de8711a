//! Constants, macros, packages, theories and tables.

use crate::digest;
use crate::forms::word;
use crate::forms::{Keywords, brief, exactly, is_constant_name, items, key, leading, symbol, text};
use crate::theory::{Invariant, Theories};
use crate::translate::Macro;
use crate::world::Meaning;
use crate::{Error, Result, Session, World};
use clockstep_kernel::{Package, Symbol, Term, Value};
use clockstep_syntax::acl2;
use std::sync::Arc;

impl World {
    pub(super) fn put(&mut self, table: Symbol, key: Value, value: Value) {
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

    /// Refuses a package that differs from one of its name that a theorem may depend on.
    pub(super) fn note_package(&mut self, name: &str, digest: digest::Digest) -> Result<()> {
        if self.lasting.packages.get(name).is_some_and(|known| *known != digest) {
            let error =
                Error::new(format!("the package {name} is already defined, with other imports"));
            return Err(error.note("a package lasts even if the book that defines it is local"));
        }
        self.lasting.packages.insert_mut(name.into(), digest);
        Ok(())
    }
}

impl Session {
    fn is_repeated(&self, name: Symbol, form: &Value) -> bool {
        self.world.entries.get(&name).is_some_and(|entry| entry.form == *form)
    }

    pub(super) fn theories(&mut self) -> Theories<'_> {
        Theories { world: &self.world, warnings: &mut self.outcome.warnings }
    }

    pub(super) fn defconst(&mut self, form: &Value) -> Result<()> {
        let ([name, expression], _) = leading(form)?;
        let name = symbol(name)?;
        if !is_constant_name(name) {
            refuse!("the name of a constant starts and ends with *, and {} does not", brief(name));
        }
        if self.is_repeated(name, form) {
            return self.redundant();
        }
        let checks_guards = self.world.checks_guards && !self.is_in_library();
        let value = self.world.evaluate_with(expression, &[], checks_guards)?;
        if self.world.constant(name) == Some(&value) {
            return self.redundant();
        }
        self.require_new(name)?;
        self.bind(name, Meaning::Constant(Term::quote(value)), vec![], form);
        Ok(())
    }

    pub(super) fn defmacro(&mut self, form: &Value) -> Result<()> {
        let ([name, parameters], body) = leading(form)?;
        let name = symbol(name)?;
        let definition = Macro::define(&mut self.world, name, parameters, body)?;
        if matches!(self.world.meaning(name), Some(Meaning::Macro(old)) if old.is_same(&definition))
        {
            return self.redundant();
        }
        self.require_new(name)?;
        self.bind(name, Meaning::Macro(Arc::new(definition)), vec![], form);
        Ok(())
    }

    pub(super) fn defpkg(&mut self, form: &Value) -> Result<()> {
        let ([name, imports], _) = leading(form)?;
        let Some(name) = name.as_text() else { refuse!("the name of a package is a string") };
        if name.is_empty() || name.chars().any(|it| it.is_ascii_lowercase()) {
            refuse!("the name of a package is not empty, and has no lower-case letters");
        }
        let imports = self.world.evaluate_with(imports, &[], false)?;
        let imports = items(&imports)?.into_iter().map(symbol).collect::<Result<_>>()?;
        let package = Package::new(&name, imports).map_err(|clash| {
            Error::new(format!(
                "the package {name} cannot import {}: the name is taken",
                brief(clash)
            ))
        })?;
        self.world.note_package(&name, digest::of_package(&package))?;
        self.outcome.is_redundant = self.world.packages.get(&name).is_some();
        if !self.world.packages.add(package) {
            refuse!("the package {name} is already defined, with other imports");
        }
        Ok(())
    }

    pub(super) fn in_package(&mut self, form: &Value) -> Result<()> {
        let [name] = exactly(form)?;
        let packages = &self.world.packages;
        let Some(package) = packages.get(&name.as_text().unwrap_or_default()) else {
            let name = text(name)?;
            let error = Error::new(format!("there is no package named \"{name}\""));
            let error = error.suggesting(
                &name.to_uppercase(),
                packages.iter().map(Package::name).filter(|it| **it != name.to_uppercase()),
            );
            return Err(error.note("DEFPKG defines a package, usually in BOOK.acl2 or cert.acl2"));
        };
        self.world.package = package.clone();
        Ok(())
    }

    pub(super) fn in_theory(&mut self, form: &Value) -> Result<()> {
        let change = self.theories().change(leading::<1>(form)?.0[0])?;
        self.world.database.change_theory(&change);
        if self.is_proving() { self.theories().check_invariants() } else { Ok(()) }
    }

    pub(super) fn theory_invariant(&mut self, form: &Value) -> Result<()> {
        let ([condition], rest) = leading(form)?;
        let options = Keywords::of(rest, "KEY ERROR")?;
        let key = options.get("KEY").cloned();
        if key.is_some() {
            let others = self.world.invariants.iter().filter(|it| it.key != key);
            self.world.invariants = others.cloned().collect();
        }
        let is_error = options.get("ERROR").is_none_or(|it| !it.is_nil());
        self.world.invariants.push_front_mut(Invariant {
            key,
            condition: condition.clone(),
            is_error,
        });
        Ok(())
    }

    pub(super) fn deftheory(&mut self, form: &Value) -> Result<()> {
        let ([name, expression], _) = leading(form)?;
        let name = symbol(name)?;
        if self.is_repeated(name, form) {
            return self.redundant();
        }
        self.require_new(name)?;
        let runes = self.theories().runes(expression)?;
        self.bind(name, Meaning::Theory(runes), vec![], form);
        Ok(())
    }

    pub(super) fn deflabel(&mut self, form: &Value) -> Result<()> {
        let name = symbol(leading::<1>(form)?.0[0])?;
        self.require_new(name)?;
        self.bind(name, Meaning::Label(Box::new(self.world.database.clone())), vec![], form);
        Ok(())
    }

    pub(super) fn table(&mut self, form: &Value) -> Result<()> {
        let ([name], rest) = leading(form)?;
        let (name, args, guards) = (symbol(name)?, items(rest)?, acl2("TABLE GUARDS"));
        let argument =
            |index: usize| self.world.evaluate_argument(args.get(index).unwrap_or(&&Value::NIL));
        let default = ["ALIST", "GET", "PUT"][args.len().min(2)];
        let entries = match args.get(2).map_or(default, |operation| key(operation)) {
            operation @ ("ALIST" | "GET") => {
                let (mut value, wanted) = (self.world.table(name), argument(0)?);
                if operation == "GET" {
                    let found = value.iter().find(|pair| *pair.car() == wanted);
                    value = found.map_or(Value::NIL, |pair| pair.cdr().clone());
                }
                self.outcome.value = Some(self.world.show(&value));
                return Ok(());
            }
            "GUARD" => {
                args.get(3)
                    .into_iter()
                    .for_each(|&guard| self.world.put(guards, name.into(), guard.clone()));
                return Ok(());
            }
            "PUT" => vec![(argument(0)?, argument(1)?)],
            "CLEAR" => {
                let alist = argument(1)?;
                self.world.tables.remove_mut(&name);
                items(&alist)?
                    .into_iter()
                    .rev()
                    .map(|it| (it.car().clone(), it.cdr().clone()))
                    .collect()
            }
            _ => refuse!("a table's operations are :put, :get, :alist, :clear and :guard"),
        };
        for (key, value) in entries {
            if let Some(guard) = self.world.table_entry(guards.name(), &name.into()) {
                let bindings = vec![(acl2("KEY"), key.clone()), (acl2("VAL"), value.clone())];
                if self.world.evaluate_in_state(guard, bindings)?.is_nil() {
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
            self.world.put(name, key, value);
        }
        Ok(())
    }
}

//! Constants, macros, packages and theories.

use crate::digest;
use crate::forms::{brief, documented, exactly, head, is_constant_name, items, leading};
use crate::forms::{symbol, text, wrong_count};
use crate::theory::Theories;
use crate::translate::Macro;
use crate::{Error, Result, Session};
use clockstep_kernel::{Package, Term, Value};
use clockstep_world::Effect;
use std::sync::Arc;

impl Session {
    pub(super) fn defconst(&mut self, form: &Value) -> Result<()> {
        let [name, expression] = documented(form, "")?;
        let name = symbol(name)?;
        if !is_constant_name(name) {
            refuse!("the name of a constant starts and ends with *, and {} does not", brief(name));
        }
        if self.world.was_defined_by(name, form) {
            return self.redundant();
        }
        let checks_guards = self.world.checks_guards && !self.is_in_library();
        let (value, _) = self.listening(|listener| {
            self.world.evaluate_aloud(expression, &[], checks_guards, listener)
        })?;
        self.perform(Effect::Constant(name, Term::quote(value), self.origin(form)))
    }

    pub(super) fn defmacro(&mut self, form: &Value) -> Result<()> {
        let ([name, parameters], body) = leading(form)?;
        let definition = Macro::translate(&self.world, symbol(name)?, parameters, body)?;
        self.perform(Effect::Macro(symbol(name)?, Arc::new(definition), self.origin(form)))
    }

    pub(super) fn defpkg(&mut self, form: &Value) -> Result<()> {
        let ([name, imports], rest) = leading(form)?;
        // ACL2's certificates add documentation, the path of a book, and whether it is hidden.
        if rest.iter().count() > 3 || rest.car().is_cons() {
            return Err(wrong_count(form, "a name and a list of imports"));
        }
        self.refuse_events_among(rest)?;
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
        self.world.lasting.note_package(package.name(), digest::of_package(&package))?;
        self.perform(Effect::Package(package))
    }

    pub(super) fn in_package(&mut self, form: &Value) -> Result<()> {
        let [name] = exactly(form)?;
        let packages = self.world.packages();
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

    /// An event about theories or tables.
    pub(super) fn exported_setting(&mut self, form: &Value) -> Result<()> {
        if head(form) == "DEFLABEL" {
            // A label marks one point of a book, so it is never redundant there.
            self.world.require_new(symbol(leading::<1>(form)?.0[0])?)?;
        }
        self.perform(Effect::Setting(self.origin(form)))?;
        if head(form) == "IN-THEORY" && self.is_proving() {
            Theories { world: &self.world, warnings: &mut self.outcome.warnings }
                .check_invariants()?;
        }
        Ok(())
    }
}

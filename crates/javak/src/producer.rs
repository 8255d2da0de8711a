//! From a Java file to certified bytecode.

use crate::by_hand::{Listing, Logic};
use crate::bytecode::{CallGraph, Reasons, verify};
use crate::certified::{Certified, Failure, Missing, Unit, errors, location};
use crate::java::{JavaFile, Parsed};
use crate::problem::Problem;
use crate::program::Program;
use crate::source::{Proof, SourceLogic, Statement, Translation, derive};
use crate::theory::Theory;
use crate::warnings::{Doubt, settle};
use clockstep_books::{Checker, Error, ErrorKind, Location};
use std::path::Path;

/// A Java-K file with its contracts, not yet proved.
pub struct Source {
    unit: Unit,
    bodies: Vec<Vec<Statement>>,
    /// The proofs that were given by hand.
    given: Vec<Option<Proof>>,
    doubts: Vec<Doubt>,
}

impl Source {
    /// Reads a Java file. The books that it names are found beside `path`.
    pub fn read(checker: &Checker, path: &Path, text: &str) -> Result<Source, Error> {
        let file = location(path, text);
        Source::parse(checker, &file).map_err(|problem| problem.in_file(&file))
    }

    fn parse(checker: &Checker, file: &Location) -> Result<Source, Problem> {
        let parsed = Parsed::new(&file.source)?;
        let java = JavaFile::new(&parsed)?;
        let mut unit = Unit::new(Theory::load(checker, file, &java.imports)?, java.program.clone());
        let ((contracts, doubts), bodies) = {
            let rules = unit.rules();
            rules.theory.start_clock();
            (java.contracts(&rules)?, java.bodies(&rules)?)
        };
        unit.warnings = java.lookalikes(&unit.theory);
        let (locals, bodies): (Vec<_>, Vec<_>) = bodies.into_iter().unzip();
        unit.program
            .methods
            .iter_mut()
            .zip(locals)
            .for_each(|(method, locals)| method.locals = locals);
        unit.calls = CallGraph::new(
            &unit.program,
            bodies.iter().map(|body| Statement::callees(body)).collect(),
        );
        unit.contracts = contracts;
        Ok(Source { unit, given: vec![None; bodies.len()], bodies, doubts })
    }

    fn method(&self, name: &str) -> Result<usize, Error> {
        self.unit
            .program
            .find_method(name)
            .ok_or_else(|| Error::new(format!("there is no method `{name}`")))
    }

    /// The rules, for proofs by hand within `Class.method`: over its variables, in its arithmetic.
    pub fn logic(&self, method: &str) -> Result<Logic<'_>, Error> {
        Ok(Logic::new(self.unit.rules(), self.method(method)?))
    }

    /// Takes the statement of a proof as the method's body, in place of the one in the file.
    pub fn implement(&mut self, method: &str, body: Proof) -> Result<(), Error> {
        let method = self.method(method)?;
        self.given[method] = Some(body);
        Ok(())
    }

    /// The code of a method with that body, `end_method` included.
    pub fn listing(&self, method: &str, body: &Proof, keeps_nops: bool) -> Result<Listing, Error> {
        self.logic(method)?.method_listing(body, keeps_nops)
    }

    /// Proves each method from its annotations, unless it has a proof, and translates the proofs.
    pub fn prove(self) -> Result<Certified, Vec<Error>> {
        self.certify().map_err(errors)
    }

    fn translate(&mut self, is_entered: bool) -> Result<Vec<Translation>, Vec<Failure>> {
        let rules = &self.unit.rules();
        let (mut translations, mut failures) = (Vec::new(), Vec::new());
        for (method, body) in self.bodies.iter().enumerate() {
            let logic = SourceLogic { rules, method };
            rules.theory.start_clock();
            let derived = || derive(logic, body, is_entered, &mut self.doubts);
            let proof = self.given[method].clone().map_or_else(derived, Ok);
            match proof
                .and_then(|it| logic.implementation(&it, false, is_entered).map_err(|it| vec![it]))
            {
                Ok(translation) => translations.push(translation),
                Err(problems) => failures
                    .extend(problems.into_iter().map(|it| self.unit.failure(Some(method), it))),
            }
            if failures.last().is_some_and(|(_, error)| error.kind == ErrorKind::Interrupted) {
                break;
            }
        }
        if failures.is_empty() { Ok(translations) } else { Err(failures) }
    }

    /// Puts the code in the program, which must then be well formed.
    fn install(&mut self, is_entered: bool) -> Result<Vec<Translation>, Vec<Failure>> {
        let translations = self.translate(is_entered)?;
        let program = &mut self.unit.program;
        program
            .methods
            .iter_mut()
            .zip(&translations)
            .for_each(|(method, it)| method.code = it.code.clone());
        self.unit.calls = CallGraph::new(
            program,
            program.methods.iter().map(|it| it.callees().collect()).collect(),
        );
        let verdict = verify(program, |method, _| program.methods[method].span.clone());
        verdict.map(|()| translations).map_err(|problem| vec![self.unit.failure(None, problem)])
    }

    pub(crate) fn certify(mut self) -> Result<Certified, Vec<Failure>> {
        let (mut outlines, mut reasons) = (Vec::new(), Reasons::default());
        for translation in self.install(true)? {
            outlines.push(translation.outline);
            translation.reasons.into_iter().for_each(|reason| reasons.add(reason));
        }
        let spans: Vec<_> =
            self.unit.program.methods.iter().map(|method| method.span.clone()).collect();
        let place = |method: usize, _| spans[method].clone();
        let mut certified = self.unit.certify(outlines, reasons, Missing::Prove, place)?;
        let rules = certified.unit.rules();
        let partial = (0..spans.len()).filter(|&method| !certified.terminates(method));
        self.doubts.extend(partial.flat_map(|method| Doubt::postcondition(&rules, method)));
        let warnings = settle(&rules, &self.doubts);
        certified.unit.warnings.extend(warnings);
        Ok(certified)
    }

    /// The code alone. It is the translation of a proof from the precondition `false`.
    pub(crate) fn compile(mut self) -> Result<Program, Error> {
        self.install(false).map_err(|failures| errors(failures).swap_remove(0))?;
        Ok(self.unit.program)
    }
}

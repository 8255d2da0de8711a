//! A program whose contracts the kernel has accepted, and the consumer's way to one.

use crate::bytecode::{CallGraph, Contract, Obligation, Outline, Reasons, Rules, Site, Soundness};
use crate::format::{Document, definition_text, own_functions, signature};
use crate::notation::Printer;
use crate::problem::{Problem, Span};
use crate::program::{Instruction, MethodId, Program, Type, Unary};
use crate::reasoning::{Context, Quantifier};
use crate::source::SourceLogic;
use crate::theory::Theory;
use crate::warnings::{self, Warning};
use clockstep_books::{Checker, Error, Location};
use clockstep_kernel::{Term, Theorem};
use std::{fmt, path::Path};

const PROBLEM_LIMIT: usize = 10;

/// A program with its contracts.
pub(crate) struct Unit {
    pub theory: Theory,
    pub program: Program,
    pub contracts: Vec<Contract>,
    pub calls: CallGraph,
    /// Those that come from the source.
    pub warnings: Vec<Warning>,
}

/// A problem, and the method that has it.
pub(crate) type Failure = (Option<String>, Error);

/// What to do about an implication that has no proof.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Missing {
    Prove,
    Refuse,
}

impl Unit {
    /// With no contracts yet.
    pub fn new(theory: Theory, program: Program) -> Unit {
        let callees = program.methods.iter().map(|method| method.callees().collect()).collect();
        let (calls, contracts) =
            (CallGraph::new(&program, callees), vec![Contract::default(); program.methods.len()]);
        Unit { theory, program, contracts, calls, warnings: Vec::new() }
    }

    pub fn rules(&self) -> Rules<'_> {
        Rules::new(&self.theory, &self.program, &self.contracts, &self.calls)
    }

    pub fn contract_terms(&self) -> impl Iterator<Item = Term> {
        self.contracts.iter().flat_map(Contract::clauses).map(|(_, clause)| clause.term)
    }

    pub fn failure(&self, method: Option<MethodId>, problem: Problem) -> Failure {
        (method.map(|it| self.program.method_name(it)), problem.in_file(&self.theory.file))
    }

    /// `place` gives the span of a method's instruction.
    pub fn certify(
        self,
        outlines: Vec<Outline>,
        mut reasons: Reasons,
        missing: Missing,
        place: impl Fn(MethodId, usize) -> Span,
    ) -> Result<Certified, Vec<Failure>> {
        let rules = self.rules();
        let obligations: Vec<_> =
            outlines.iter().enumerate().map(|(method, it)| rules.obligations(method, it)).collect();
        let (mut failures, mut theorems) = (Vec::new(), Vec::new());
        for (method, own) in obligations.iter().enumerate() {
            self.theory.start_clock();
            for obligation in own {
                let known = reasons.find(obligation).cloned();
                match known.map_or_else(
                    || supply(SourceLogic { rules: &rules, method }, obligation, missing),
                    Ok,
                ) {
                    Ok(theorem) => {
                        reasons.add(theorem.clone());
                        theorems.push(theorem);
                    }
                    Err(problem) => {
                        let span = self.span_of(method, obligation.site, &place);
                        failures.push(self.failure(
                            Some(method),
                            Problem { span, message: obligation.complaint.clone(), ..problem },
                        ));
                    }
                }
                if failures.len() == PROBLEM_LIMIT {
                    return Err(failures);
                }
            }
        }
        if !failures.is_empty() {
            return Err(failures);
        }
        let gaps = rules.termination_gaps(&outlines);
        let is_total: Vec<bool> = gaps.iter().map(Option::is_none).collect();
        let soundness = rules.soundness(&outlines, &obligations, &reasons, &is_total);
        let soundness = soundness.map_err(|problem| vec![self.failure(None, problem)])?;
        let (session, results) =
            (&self.theory.session, [&soundness.contracts_hold, &soundness.total_methods_terminate]);
        session.accept(&results).map_err(|error| vec![(None, error)])?;
        Ok(Certified { unit: self, outlines, theorems, soundness, gaps })
    }

    fn span_of(
        &self,
        method: MethodId,
        site: Site,
        place: impl Fn(MethodId, usize) -> Span,
    ) -> Span {
        match site {
            Site::Entry => place(method, 0),
            Site::Instruction(index) => place(method, index),
            Site::Dispatch(class) => {
                let mut receivers = self.program.receivers(method);
                let callee = receivers
                    .find(|&(it, _)| Some(it) == class)
                    .map_or(method, |(_, callee)| callee);
                self.program.methods[callee].span.clone()
            }
        }
    }
}

fn supply(
    logic: SourceLogic,
    Obligation { hyps, goal, .. }: &Obligation,
    missing: Missing,
) -> Result<Theorem, Problem> {
    match missing {
        Missing::Refuse => {
            let problem = Problem::unproved(&(0..0), "");
            Err(problem.with_note(format!("the file has no proof of: {}", logic.show(*goal))))
        }
        Missing::Prove => logic.reason(hyps, &Context::new(hyps), *goal),
    }
}

/// A VM_K program of which the kernel has proved that every method meets its contract.
pub struct Certified {
    pub(crate) unit: Unit,
    pub(crate) outlines: Vec<Outline>,
    /// The proofs of the implications.
    pub(crate) theorems: Vec<Theorem>,
    soundness: Soundness,
    /// For each method, why it is not known to terminate.
    gaps: Vec<Option<String>>,
}

/// What is proved of one method. It displays as a contract.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Established {
    /// `Class.method`.
    pub name: String,
    pub location: Location,
    pub terminates: bool,
    /// Whether it, or a method that it calls, computes with unbounded integers, as no JVM does.
    pub is_unbounded: bool,
    /// Signs that the contract says less than it seems to, such as a precondition that nothing meets.
    pub warnings: Vec<String>,
    text: String,
}

impl fmt::Display for Established {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

pub(crate) fn location(path: &Path, text: &str) -> Location {
    Location::new(&path.to_string_lossy(), text)
}

pub(crate) fn errors(failures: Vec<Failure>) -> Vec<Error> {
    failures.into_iter().map(|(_, error)| error).collect()
}

impl Certified {
    /// Checks a `.vmk` file from its proofs, with no search. It opens no other file.
    pub fn check(checker: &Checker, path: &Path, text: &str) -> Result<Certified, Vec<Error>> {
        Certified::read(checker, path, text, Missing::Refuse).map_err(errors)
    }

    /// Checks a `.vmk` file, and has the prover supply the proofs that it lacks.
    pub fn complete(checker: &Checker, path: &Path, text: &str) -> Result<Certified, Vec<Error>> {
        Certified::read(checker, path, text, Missing::Prove).map_err(errors)
    }

    pub(crate) fn read(
        checker: &Checker,
        path: &Path,
        text: &str,
        missing: Missing,
    ) -> Result<Certified, Vec<Failure>> {
        let file = location(path, text);
        let fail = |problem: Problem| vec![(None, problem.in_file(&file))];
        let document = Document::parse(text).map_err(fail)?;
        let book = document.imports.books.first().map(|(_, span)| span.clone());
        if missing == Missing::Refuse && (book.is_some() || !document.has_proofs()) {
            let problem =
                Problem::unproved(&book.unwrap_or(0..0), "this file does not carry its proofs");
            return Err(fail(
                problem.with_note("`clockstep vmk complete` has the prover add them"),
            ));
        }
        let theory = Theory::load(checker, &file, &document.imports).map_err(fail)?;
        let mut unit = Unit::new(theory, document.program.clone());
        let loaded = document.load(&unit.rules()).map_err(fail)?;
        unit.contracts = loaded.contracts;
        unit.certify(loaded.outlines, loaded.reasons, missing, |method, index| {
            document.span(method, index)
        })
    }

    /// The text of a `.vmk` file. The checker must have had `keep_proofs`, and no cache.
    pub fn write(&self) -> Result<String, Error> {
        self.text().map_err(|problem| problem.in_file(&self.unit.theory.file))
    }

    /// This program's instances of `contracts-hold` and `total-methods-terminate`.
    pub fn theorems(&self) -> [&Theorem; 2] {
        [&self.soundness.contracts_hold, &self.soundness.total_methods_terminate]
    }

    pub fn contracts(&self) -> Vec<Established> {
        let printer = Printer::new(&self.unit.theory, &self.unit.program);
        let mut contracts: Vec<_> =
            (0..self.outlines.len()).map(|method| self.established(method, &printer)).collect();
        let of_fields = warnings::of_fields(&self.unit.program);
        for (method, text) in self.unit.warnings.iter().cloned().chain(of_fields) {
            contracts.get_mut(method).into_iter().for_each(|it| it.warnings.push(text.clone()));
        }
        contracts
    }

    pub(crate) fn terminates(&self, method: MethodId) -> bool {
        self.soundness.is_total[method]
    }

    fn established(&self, id: MethodId, printer: &Printer) -> Established {
        let Unit { theory, program, contracts, calls, .. } = &self.unit;
        let is_unbounded =
            calls.reach(program, id).into_iter().any(|it| uses_unbounded_integers(program, it));
        let mut lines = vec![signature(program, id)];
        let non_null: Vec<_> =
            program.non_null_fields().map(|it| program.field_name(it).replace('@', ".")).collect();
        if !non_null.is_empty() {
            lines.push(format!(
                "assumes and keeps non-null in every object: {};",
                non_null.join(", ")
            ));
        }
        let mut printer = printer.clone();
        let functions =
            own_functions(theory, contracts[id].clauses().map(|(_, clause)| clause.term));
        let functions: Vec<_> =
            functions.into_iter().filter(|&func| Quantifier::of(func).is_none()).collect();
        // A function of the file must not pass for a bundled one, or for another of its own.
        for &func in &functions {
            let mut name = printer.function_name(func);
            while theory.bundled_named(&name).is_some()
                || printer.names.values().any(|known| *known == name)
            {
                name.push('\'');
            }
            printer.names.insert(func, name);
        }
        lines.extend(
            contracts[id].clauses().map(|(word, it)| format!("{word} {};", printer.print(it.term))),
        );
        lines.extend(functions.iter().map(|&it| {
            format!("where {}: {}", printer.function_name(it), definition_text(theory, it))
        }));
        let integers =
            if is_unbounded { "unbounded integers (code_bigint_math)" } else { "32-bit int" };
        let ending = self.gaps[id]
            .as_ref()
            .map_or("termination proved".into(), |gap| format!("termination not proved: {gap}"));
        lines.push(format!("proved for {integers}; {ending}"));
        let location = theory.file.at(program.methods[id].span.clone());
        let (name, terminates) = (program.method_name(id), self.terminates(id));
        let (warnings, text) = (Vec::new(), lines.join("\n  "));
        Established { name, location, terminates, is_unbounded, warnings, text }
    }
}

fn uses_unbounded_integers(program: &Program, method: MethodId) -> bool {
    let method = &program.methods[method];
    let mut types =
        method.parameters.iter().chain(&method.locals).map(|&(_, ty)| ty).chain([method.result]);
    types.any(|ty| ty == Type::Bigint)
        || method.code.iter().any(|instruction| match *instruction {
            Instruction::Pushc(ref value) => {
                crate::program::type_of_constant(value) == Type::Bigint
            }
            Instruction::Unop(op) => op == Unary::Negate { wraps: false },
            Instruction::Binop(op) => {
                op.is_arithmetic() && !op.wraps() && op != crate::program::Binary::Rem
            }
            Instruction::Getfield(field) => program.fields[field].ty == Type::Bigint,
            _ => false,
        })
}

//! Events that set something.

use crate::forms::{Keywords, Words, exactly, head, key, leading, symbol, text};
use crate::inputs::Step;
use crate::{Error, Result, Session};
use clockstep_kernel::{Symbol, Value};
use std::sync::Arc;

/// The events that an including world runs again.
pub(super) static EXPORTED: Words = Words::new(
    "IN-THEORY DEFTHEORY DEFTHEORY-STATIC DEFLABEL THEORY-INVARIANT TABLE SET-DEFAULT-HINTS!
    ADD-DEFAULT-HINTS! REMOVE-DEFAULT-HINTS! ADD-MACRO-ALIAS ADD-MACRO-FN ADD-BINOP
    SET-ARITHMETIC-NORMAL-FORM SET-UNKNOWN-RULES-OK SET-INVISIBLE-FNS-TABLE ADD-INVISIBLE-FNS
    REMOVE-INVISIBLE-FNS",
);

/// Those that last only as long as their book.
pub(super) static SETTINGS: Words = Words::new(
    "PROGRAM LOGIC SET-VERIFY-GUARDS-EAGERNESS SET-WELL-FOUNDED-RELATION
    SET-NON-LINEARP SET-NON-LINEAR SET-MATCH-FREE-DEFAULT SET-RULER-EXTENDERS SET-DEFAULT-HINTS
    ADD-DEFAULT-HINTS REMOVE-DEFAULT-HINTS ADD-INCLUDE-BOOK-DIR ADD-INCLUDE-BOOK-DIR!
    SET-GUARD-CHECKING SET-PROOF-BUDGET TRACE$ UNTRACE$",
);

/// Commands about output, compilation, documentation, style, or heuristics that this prover does
/// not have. None can change what is true, so each is accepted.
static NO_EFFECT: Words = Words::new(
    "DEFTTAG CERTIFY-BOOK LP DEFXDOC DEFXDOC+ DEFDOC SET-DEFAULT-PARENTS SET-INHIBIT-WARNINGS
    SET-INHIBIT-WARNINGS! TAU-STATUS SET-PRINT-CASE SET-WATERFALL-PARALLELISM SET-BODY
    ADD-MATCH-FREE-OVERRIDE ADD-NTH-ALIAS MEMOIZE UNMEMOIZE PUSH-UNTOUCHABLE SET-EVISC-TUPLE
    SET-IPRINT BRR CW-GSTACK SET-PRINT-LENGTH SET-PRINT-LEVEL",
);

/// Questions that the REPL answers, and a file does not.
static QUESTIONS: Words =
    Words::new("PE PE! PR PR! PF PL PC PCB PCB! PBT DOC ARGS TRANS TRANS1 PROPS");

pub(super) static WATCHING: Words =
    Words::new("ACCUMULATED-PERSISTENCE SHOW-ACCUMULATED-PERSISTENCE MONITOR UNMONITOR");

/// More of them, each with one argument.
static NO_EFFECT_OF_ONE: Words = Words::new(
    "COMP SET-IGNORE-OK SET-IRRELEVANT-FORMALS-OK SET-STATE-OK SET-BOGUS-MUTUAL-RECURSION-OK
    SET-BOGUS-MEASURE-OK SET-BOGUS-DEFUN-HINTS-OK SET-INHIBIT-OUTPUT-LST SET-INHIBITED-SUMMARY-TYPES
    SET-GAG-MODE SET-COMPILE-FNS SET-TAU-AUTO-MODE SET-CASE-SPLIT-LIMITATIONS SET-BACKCHAIN-LIMIT
    SET-DEFAULT-BACKCHAIN-LIMIT SET-REWRITE-STACK-LIMIT SET-RW-CACHE-STATE SET-RW-CACHE-STATE!
    SET-LET*-ABSTRACTIONP SET-LET*-ABSTRACTION SET-MATCH-FREE-ERROR SET-ENFORCE-REDUNDANCY
    SET-PRINT-CLAUSE-IDS SET-PROVER-STEP-LIMIT SET-INDUCTION-DEPTH-LIMIT IN-ARITHMETIC-THEORY
    SET-SPLITTER-OUTPUT",
);

pub(super) fn has_no_effect(name: &str) -> bool {
    NO_EFFECT.contains(name) || NO_EFFECT_OF_ONE.contains(name) || QUESTIONS.contains(name)
}

impl Session {
    pub(super) fn no_effect(&mut self, form: &Value) -> Result<()> {
        if NO_EFFECT_OF_ONE.contains(head(form)) {
            exactly::<1>(form)?;
        }
        if head(form) == "MEMOIZE" {
            // With these ACL2 proves something of the function.
            let options = Keywords::any(leading::<1>(form)?.1)?;
            if let Some(name) =
                ["COMMUTATIVE", "INVOKE"].into_iter().find(|it| options.given(it).is_some())
            {
                return Err(Error::unsupported(format!("MEMOIZE with :{name} is not supported")));
            }
        }
        if QUESTIONS.contains(head(form)) {
            self.outcome.warnings.push(format!("{} is answered only in the REPL", head(form)));
        }
        self.refuse_events_among(form.cdr())
    }

    /// Whether events of this [kind](crate::EventReport::kind) are accepted and do nothing.
    pub fn ignores(&self, kind: &str) -> bool {
        has_no_effect(&kind.to_uppercase())
    }

    pub(super) fn setting(&mut self, form: &Value) -> Result<()> {
        let only = || exactly::<1>(form).map(|[value]| value);
        match head(form) {
            mode @ ("PROGRAM" | "LOGIC") => {
                exactly::<0>(form)?;
                self.world.set_default("DEFUN-MODE", &Symbol::keyword(mode).into())?
            }
            // These are local without saying so.
            name if name.contains("DEFAULT-HINTS") && !self.is_proving() => {}
            name if name.contains("DEFAULT-HINTS") => {
                self.locals += 1;
                self.exported_setting(form)?;
            }
            "ADD-INCLUDE-BOOK-DIR" | "ADD-INCLUDE-BOOK-DIR!" => {
                let [name, path] = exactly(form)?;
                let folder =
                    self.scope.folder.clone().then(Step::Into(text(path)?.into()), &self.checker);
                self.world.defaults.book_dirs.push((symbol(name)?, Arc::new(folder)));
            }
            "SET-GUARD-CHECKING" => {
                let level = self.world.evaluate_argument(only()?)?;
                self.world.checks_guards = !level.is_nil() && key(&level) != "NONE";
            }
            name @ ("TRACE$" | "UNTRACE$") => {
                let func = |name| Ok(self.world.resolve_function(name)?.func);
                let funcs = form.cdr().iter().map(func).collect::<Result<Vec<_>>>()?;
                self.world
                    .traced
                    .retain(|it| !funcs.contains(it) && (name == "TRACE$" || !funcs.is_empty()));
                self.world.traced.extend(funcs.into_iter().filter(|_| name == "TRACE$"));
            }
            name => self.world.set_default(name.trim_start_matches("SET-"), only()?)?,
        }
        Ok(())
    }
}

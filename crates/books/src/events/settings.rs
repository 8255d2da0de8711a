//! Events that set something.

use crate::forms::{Part, Words, brief, exactly, head, key, leading, list, symbol, text};
use crate::{Result, Session};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::acl2;

pub(super) static SETTINGS: Words = Words::new(
    "PROGRAM LOGIC SET-VERIFY-GUARDS-EAGERNESS SET-WELL-FOUNDED-RELATION
    SET-NON-LINEARP SET-NON-LINEAR SET-MATCH-FREE-DEFAULT SET-RULER-EXTENDERS SET-DEFAULT-HINTS
    SET-DEFAULT-HINTS! ADD-DEFAULT-HINTS ADD-DEFAULT-HINTS! REMOVE-DEFAULT-HINTS
    REMOVE-DEFAULT-HINTS! ADD-MACRO-ALIAS ADD-MACRO-FN ADD-BINOP ADD-INCLUDE-BOOK-DIR
    ADD-INCLUDE-BOOK-DIR! SET-GUARD-CHECKING SET-ARITHMETIC-NORMAL-FORM SET-UNKNOWN-RULES-OK
    SET-PROOF-BUDGET SET-INVISIBLE-FNS-TABLE ADD-INVISIBLE-FNS REMOVE-INVISIBLE-FNS TRACE$ UNTRACE$",
);

/// Commands about output, compilation, documentation, style, or heuristics that this prover does
/// not have. None can change what is true, so each is accepted.
pub(super) static NO_EFFECT: Words = Words::new(
    "CERTIFY-BOOK LP COMP DEFXDOC DEFXDOC+ DEFDOC SET-DEFAULT-PARENTS SET-IGNORE-OK
    SET-IRRELEVANT-FORMALS-OK SET-STATE-OK SET-BOGUS-MUTUAL-RECURSION-OK SET-BOGUS-MEASURE-OK
    SET-BOGUS-DEFUN-HINTS-OK SET-INHIBIT-WARNINGS SET-INHIBIT-WARNINGS! SET-INHIBIT-OUTPUT-LST
    SET-INHIBITED-SUMMARY-TYPES SET-GAG-MODE SET-COMPILE-FNS SET-TAU-AUTO-MODE TAU-STATUS
    SET-CASE-SPLIT-LIMITATIONS SET-BACKCHAIN-LIMIT SET-DEFAULT-BACKCHAIN-LIMIT
    SET-REWRITE-STACK-LIMIT SET-RW-CACHE-STATE SET-RW-CACHE-STATE! SET-LET*-ABSTRACTIONP
    SET-LET*-ABSTRACTION SET-MATCH-FREE-ERROR SET-ENFORCE-REDUNDANCY SET-PRINT-CASE
    SET-PRINT-CLAUSE-IDS SET-WATERFALL-PARALLELISM SET-PROVER-STEP-LIMIT SET-INDUCTION-DEPTH-LIMIT
    SET-BODY ADD-MATCH-FREE-OVERRIDE ADD-NTH-ALIAS IN-ARITHMETIC-THEORY MEMOIZE UNMEMOIZE PUSH-UNTOUCHABLE
    SET-SPLITTER-OUTPUT SET-EVISC-TUPLE SET-IPRINT ACCUMULATED-PERSISTENCE PE PE! PR PR! PF PL PC
    PCB PCB! PBT DOC ARGS TRANS TRANS1 PROPS",
);

impl Session {
    /// Sets an entry of ACL2's `acl2-defaults-table`.
    pub(super) fn set_default(&mut self, name: &str, value: &Value) -> Result<()> {
        let value = if head(value) == "QUOTE" { value.cdr().car() } else { value };
        let relation =
            (name == "WELL-FOUNDED-RELATION").then(|| self.world.resolve_function(value));
        let relation = relation.transpose()?.map(|function| function.func);
        let defaults = &mut self.world.defaults;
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

    pub(super) fn setting(&mut self, form: &Value) -> Result<()> {
        let only = || exactly::<1>(form).map(|[value]| value);
        match head(form) {
            mode @ ("PROGRAM" | "LOGIC") => {
                self.set_default("DEFUN-MODE", &Symbol::keyword(mode).into())?
            }
            name if name.contains("DEFAULT-HINTS") => self.default_hints(form)?,
            name if name.contains("INVISIBLE-FNS") => self.invisible_functions(form)?,
            "ADD-MACRO-ALIAS" | "ADD-MACRO-FN" | "ADD-BINOP" => {
                let ([name, function], _) = leading(form)?;
                self.world.put(
                    acl2("MACRO-ALIASES-TABLE"),
                    symbol(name)?.into(),
                    symbol(function)?.into(),
                );
            }
            "ADD-INCLUDE-BOOK-DIR" | "ADD-INCLUDE-BOOK-DIR!" => {
                let [name, path] = exactly(form)?;
                let folder = self.scope.folder.join(text(path)?);
                self.world.defaults.book_dirs.push((symbol(name)?, folder));
            }
            "SET-GUARD-CHECKING" if self.scope.is_included => {}
            "SET-GUARD-CHECKING" => {
                let level = self.world.evaluate_argument(only()?)?;
                self.world.checks_guards = !level.is_nil() && key(&level) != "NONE";
            }
            "SET-ARITHMETIC-NORMAL-FORM" => {
                self.world.database.normalize_arithmetic(!only()?.is_nil())
            }
            "SET-UNKNOWN-RULES-OK" => self.world.tolerates_unknown_rules = !only()?.is_nil(),
            name @ ("TRACE$" | "UNTRACE$") => {
                let func = |name| Ok(self.world.resolve_function(name)?.func);
                let funcs = form.cdr().iter().map(func).collect::<Result<Vec<_>>>()?;
                self.world
                    .traced
                    .retain(|it| !funcs.contains(it) && (name == "TRACE$" || !funcs.is_empty()));
                self.world.traced.extend(funcs.into_iter().filter(|_| name == "TRACE$"));
            }
            name => self.set_default(name.trim_start_matches("SET-"), only()?)?,
        }
        Ok(())
    }

    /// Each entry of the table is a function, and those that are invisible among its operands.
    fn invisible_functions(&mut self, form: &Value) -> Result<()> {
        let (table, ([first], others)) = (acl2("INVISIBLE-FNS-TABLE"), leading(form)?);
        let old = self.world.table(table);
        let listed =
            old.iter().find(|entry| entry.car() == first).map_or(&Value::NIL, Value::cdr).clone();
        match &head(form)[..3] {
            "SET" => {
                old.iter().for_each(|entry| self.world.put(table, entry.car().clone(), Value::NIL));
                for entry in first.iter() {
                    self.world.put(table, entry.car().clone(), entry.cdr().clone());
                }
            }
            "ADD" => self.world.put(table, first.clone(), list(others.iter().chain(listed.iter()))),
            _ => {
                let kept = listed.iter().filter(|name| others.iter().all(|it| it != *name));
                self.world.put(table, first.clone(), list(kept));
            }
        }
        // The table may name functions that are yet to be defined.
        let func = |name| self.world.resolve_function(name).ok().map(|function| function.func);
        let entries = self.world.table(table);
        let names = entries.iter().flat_map(|it| it.cdr().iter().map(|inner| (it.car(), inner)));
        let pairs: Vec<_> =
            names.filter_map(|(outer, inner)| func(outer).zip(func(inner))).collect();
        self.world.database.set_invisible(&pairs);
        Ok(())
    }

    /// These are local, but for the ones whose names end in `!`.
    fn default_hints(&mut self, form: &Value) -> Result<()> {
        let (([hints], options), name) = (leading(form)?, head(form));
        if !name.ends_with('!') && !self.is_proving() {
            return Ok(());
        }
        let (table, given) = (acl2("DEFAULT-HINTS-TABLE"), self.world.evaluate_argument(hints)?);
        let old = self.world.table(table).car().cdr().clone();
        let hints = match &name[..3] {
            "SET" => given,
            "ADD" if options.cdr().car().is_nil() => list(given.iter().chain(old.iter())),
            "ADD" => list(old.iter().chain(given.iter())),
            _ => list(old.iter().filter(|hint| !given.iter().any(|it| it == *hint))),
        };
        self.world.put(table, Symbol::T.part(), hints);
        self.locals += usize::from(!name.ends_with('!'));
        Ok(())
    }
}

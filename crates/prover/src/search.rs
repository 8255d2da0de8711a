//! The state of one proof search: its settings, its assumptions and its budget.

use crate::bits::schedule::Attempts;
use crate::context::Context;
use crate::database::Entry;
use crate::database::function::Defined;
use crate::evidence::Typed;
use crate::matching::Substitution;
use crate::reuse::Reuse;
use crate::rewrite::Rewriter;
use crate::rune::{Switch, Theory};
use crate::{Database, Expand, Hint, Host, Process, Reason, Restriction, Rune, Trial};
use clockstep_kernel::{Func, Packages, Term, Theorem, Types};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

pub const DEFAULT_STEP_LIMIT: u64 = 50_000_000;

/// What hints have set for a goal and those below it.
#[derive(Clone, Default)]
pub struct Settings {
    pub theory: Theory,
    pub expand: Vec<Expand>,
    pub hands_off: Vec<Func>,
    pub restrict: Vec<Restriction>,
    pub do_not: Vec<Process>,
    pub do_not_induct: bool,
    pub nonlinear: bool,
    pub bits: Option<bool>,
    /// Theorems that are not to be used as rewrite rules.
    pub muted: Vec<Theorem>,
    /// Whether a recursion on a constant number is opened all the way.
    pub unrolls: bool,
    /// The calls that an induction was chosen for. They are opened until the goal first settles.
    pub inducted: Vec<Term>,
    /// Their counterparts in the induction hypotheses, which stay shut for as long.
    pub shut: Vec<Term>,
}

impl Settings {
    pub fn with(&self, hint: &Hint, database: &Database) -> Settings {
        let changed = hint.theory.as_ref().map(|change| database.changed_theory(change));
        let mut theory = changed.unwrap_or_else(|| self.theory.clone());
        hint.enables.iter().for_each(|switch| theory.set(switch.slot, true));
        Settings {
            theory,
            expand: [&hint.expand[..], &self.expand[..]].concat(),
            hands_off: hint.hands_off.as_ref().unwrap_or(&self.hands_off).clone(),
            restrict: [&hint.restrict[..], &self.restrict[..]].concat(),
            do_not: hint.do_not.as_ref().unwrap_or(&self.do_not).clone(),
            do_not_induct: hint.do_not_induct.unwrap_or(self.do_not_induct),
            nonlinear: hint.nonlinear.unwrap_or(self.nonlinear),
            bits: hint.bits.or(self.bits),
            ..self.clone()
        }
    }
}

pub struct Search<'a> {
    pub database: &'a Database,
    pub host: &'a dyn Host,
    pub packages: &'a Packages,
    pub settings: Rc<Settings>,
    pub context: Context,
    pub rewriter: Rewriter,
    pub reuse: Reuse,
    /// By the epoch of the context.
    pub known_types: FxHashMap<(u64, Term), Typed>,
    /// The hypotheses of type rules that are being relieved.
    pub typing_goals: Vec<Term>,
    /// How many tests of `if` enclose the term that is being typed.
    pub test_depth: u32,
    /// An equivalence to use from left to right, whatever the order of its sides.
    pub fertilizer: Option<Term>,
    pub typed_with_effort: Option<Term>,
    /// The host's answers to syntactic tests, by the test and its bindings.
    syntax_tests: FxHashMap<(Term, Substitution), Option<Substitution>>,
    /// The database's answers so far, which are quicker to find here.
    entries: RefCell<FxHashMap<Func, Option<&'a Entry>>>,
    /// While a function's type is being inferred, the guesses for its recursive calls.
    pub guessed_types: Vec<(Func, Types)>,
    /// Whether this is the first attempt, which keeps to ACL2's course and tries nothing twice.
    pub is_hasty: bool,
    /// `None` in a search that only serves another, and while the procedure for words is at work.
    pub bits: Option<Box<Attempts<'a>>>,
    pub steps: u64,
    pub step_limit: u64,
    /// Once this is set, every procedure returns as soon as it can, having done nothing.
    pub halted: Option<Reason>,
    pub used: FxHashSet<Rune>,
    pub watches_rules: bool,
}

impl<'a> Search<'a> {
    pub fn new(database: &'a Database, host: &'a dyn Host, packages: &'a Packages) -> Search<'a> {
        Search {
            database,
            host,
            packages,
            settings: Rc::new(Settings { theory: database.theory.clone(), ..Settings::default() }),
            context: Context::default(),
            rewriter: Rewriter::default(),
            known_types: FxHashMap::default(),
            typing_goals: Vec::new(),
            test_depth: 0,
            syntax_tests: FxHashMap::default(),
            reuse: Reuse::default(),
            entries: RefCell::default(),
            fertilizer: None,
            typed_with_effort: None,
            guessed_types: Vec::new(),
            is_hasty: false,
            bits: None,
            steps: 0,
            step_limit: DEFAULT_STEP_LIMIT,
            halted: None,
            used: FxHashSet::default(),
            watches_rules: host.watches_rules(),
        }
    }

    #[inline]
    pub fn enables(&self, switch: Switch) -> bool {
        self.settings.theory.enables(switch)
    }

    #[inline]
    pub fn entry(&self, func: Func) -> Option<&'a Entry> {
        *self.entries.borrow_mut().entry(func).or_insert_with(|| self.database.entry(func))
    }

    /// The entry of the function that a term calls.
    #[inline]
    pub fn entry_for(&self, term: Term) -> Option<&'a Entry> {
        self.entry(term.func()?)
    }

    pub fn defined(&self, func: Func) -> Option<&'a Arc<Defined>> {
        self.entry(func)?.defined.as_ref()
    }

    pub fn note(&mut self, switch: Switch) {
        self.used.insert(switch.rune);
        self.report(switch, 0, || Trial::Applied);
    }

    #[inline]
    pub fn report(&self, switch: Switch, steps: u64, trial: impl FnOnce() -> Trial) {
        if self.watches_rules {
            self.host.tried(switch.rune, trial(), steps);
        }
    }

    /// Counts steps, and says whether the search may go on.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> bool {
        let before = self.steps;
        self.steps += steps;
        if before >> 11 != self.steps >> 11 && !self.is_stopped() && self.halted.is_none() {
            if self.steps > self.step_limit {
                self.halted = Some(Reason::OutOfSteps);
            } else {
                self.interrupt_for_bits();
            }
        }
        self.halted.is_none()
    }

    /// Whether the host has asked to stop, which halts the search.
    pub fn is_stopped(&mut self) -> bool {
        let is_stopped = self.host.should_stop();
        if is_stopped {
            self.halted.get_or_insert(Reason::Stopped);
        }
        is_stopped
    }

    /// Runs a `syntaxp` or `bind-free` hypothesis, and adds what it binds.
    pub fn test_syntax(&mut self, hypothesis: Term, bindings: &mut Substitution) -> bool {
        let answer = self.syntax_tests.entry((hypothesis, bindings.clone()));
        let more = answer
            .or_insert_with(|| self.host.test_syntax(hypothesis, bindings).map(Substitution::from));
        more.as_ref().map(|more| bindings.extend_from_slice(more)).is_some()
    }

    pub fn without_forcing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let may_force = std::mem::take(&mut self.rewriter.may_force);
        let result = work(self);
        self.rewriter.may_force = may_force;
        result
    }

    /// Starts on another goal, with nothing assumed or remembered.
    pub fn start_goal(&mut self, settings: &Rc<Settings>, terms: impl Iterator<Item = Term>) {
        self.settings = settings.clone();
        self.context.clear();
        forget(&mut self.known_types);
        self.reuse.clear();
        self.rewriter.start_goal(terms);
    }
}

/// Empties a table. Clearing costs its capacity, so a large one is dropped.
pub fn forget<K, V>(table: &mut FxHashMap<K, V>) {
    if table.capacity() > 4096 { *table = FxHashMap::default() } else { table.clear() }
}

//! What is said of a proof besides its verdict: values that refute it, advice, and its goals.

use crate::prove::Search;
use crate::{Error, ErrorKind, GoalReport, ProofReport, World};
use clockstep_kernel::{Builtin, Func, Kind, Term, Value, bind, evaluate_at};
use clockstep_prover::{
    Assignment, Effort, Failure, Finding, Goal, Host, Inquiry, Obstacle, Options, Process, Proved,
    Reason, RuleKind, Rune, counterexample, is_vacuous,
};
use dashu_int::IBig;
use rustc_hash::FxHashSet;

/// A proof that has gone on for so many of the prover's polls is tested on values. Most are over
/// before the first, and so cost nothing.
const TESTS: [(u64, Effort); 2] = [(128, Effort::Quick), (2048, Effort::Thorough)];
/// A proof that took more steps than this did not follow from its hypotheses' clash alone.
const VACUOUS_STEPS: u64 = 10_000;
const GOAL_LIMIT: usize = 300;
const FUEL: u64 = 1_000_000;

/// Watches one proof attempt.
#[derive(Default)]
pub(crate) struct Lookout {
    /// `None` outside the attempt itself.
    formula: Option<Term>,
    polls: u64,
    refutation: Option<Assignment>,
    report: ProofReport,
    rules: FxHashSet<Rune>,
    pub trials: crate::watch::Trials,
}

impl Lookout {
    pub fn on(formula: Term) -> Lookout {
        Lookout { formula: Some(formula), ..Lookout::default() }
    }

    /// False during the experiments that follow a failure.
    pub fn is_on(&self) -> bool {
        self.formula.is_some()
    }

    /// Whether the conjecture is now known to be false.
    pub fn poll(&mut self, world: &World) -> bool {
        self.polls += 1;
        if let (Some(formula), None) = (self.formula, &self.refutation)
            && let Some(&(_, effort)) = TESTS.iter().find(|(due, _)| *due == self.polls)
        {
            self.refutation = counterexample(formula, &[], world.packages(), effort);
        }
        self.refutation.is_some()
    }

    /// `rules` holds all that have been used so far.
    pub fn step(
        &mut self,
        world: &World,
        goal: &Goal,
        process: Process,
        subgoals: usize,
        rules: &[Rune],
    ) {
        if self.formula.is_none() {
            return;
        }
        let new = rules.iter().filter(|&&rune| self.rules.insert(rune));
        let rules: Vec<String> = new.map(|&rune| Wording(world).spell_rune(rune)).collect();
        self.report.rules.extend_from_slice(&rules);
        if self.report.goals.len() == GOAL_LIMIT {
            self.report.goals_left_out += 1;
            return;
        }
        let process = match process {
            Process::Hint => "a hint",
            Process::Preprocess => "preprocessing",
            Process::EliminateDestructors => "destructor elimination",
            Process::Fertilize => "an equality",
            Process::Generalize => "generalisation",
            Process::EliminateIrrelevance => "dropping what is irrelevant",
            Process::Induct => "induction",
            Process::Bits => "the SAT solver",
            _ => "simplification",
        };
        let text =
            world.printer().abbreviate(12, 24).pretty(&world.untranslate_clause(&goal.clause));
        self.report.goals.push(GoalReport {
            name: goal.name.clone(),
            text,
            process,
            subgoals,
            rules,
        });
    }

    pub fn take_report(&mut self, subject: &str, is_proved: bool) -> ProofReport {
        ProofReport { subject: subject.into(), is_proved, ..std::mem::take(&mut self.report) }
    }

    /// Ends the watch, so that later experiments are not taken for the attempt.
    pub fn finish(&mut self) -> Option<Assignment> {
        self.formula = None;
        self.refutation.take()
    }
}

impl Search {
    /// The error for a failed attempt. `refutation` is what the lookout found.
    pub(crate) fn diagnose(
        &self,
        inquiry: (Term, &Options, &dyn Host),
        mut failure: Failure,
        mut refutation: Option<Assignment>,
    ) -> Error {
        let (world, (formula, options, host)) = (&self.world, inquiry);
        let in_hexadecimal =
            failure.counterexample.as_ref().and_then(|it| Wording(world).in_hexadecimal(it));
        refutation = failure.counterexample.take().or(refutation);
        if refutation.is_none() && !matches!(failure.reason, Reason::Stopped | Reason::BadHint(_)) {
            let goals = [&failure.checkpoints[..], &failure.under_induction].concat();
            refutation = counterexample(formula, &goals, world.packages(), Effort::Thorough);
        }
        let Some(values) = refutation else {
            let mut error = self.explain(&failure);
            error.notes.extend(failure.obstacle.iter().map(|it| Wording(world).obstacle(it)));
            if self.advises && failure.reason == Reason::Unproved {
                let is_notable = &|rune, func| Wording(world).is_notable(rune, func);
                let inquiry =
                    Inquiry { database: world.database(), formula, options, host, is_notable };
                error
                    .notes
                    .extend(inquiry.findings(&failure).iter().map(|it| Wording(world).advice(it)));
            }
            return error;
        };

        let is_loop = matches!(failure.reason, Reason::RewriteLoop(_));
        if !is_loop {
            // What an induction made of a false conjecture is of no use to anybody.
            (failure.reason, failure.under_induction) = (Reason::Unproved, Vec::new());
            failure.checkpoints.retain(|goal| !goal.clause.is_empty());
        }
        let mut error = self.explain(&failure);
        if !is_loop {
            error.message = format!("{}: {}", error.message, self.refuted);
        }
        let printer = world.printer().within(1 << 18);
        error.kind = ErrorKind::Unproved;
        error.counterexample =
            values.iter().map(|(name, it)| (printer.symbol(*name), printer.print(it))).collect();
        let what_fails = Wording(world).what_fails(formula, &values);
        error.notes.splice(..0, in_hexadecimal.into_iter().chain(what_fails));
        error
    }

    /// A warning, if what was proved says nothing.
    pub(crate) fn vacuity(
        &self,
        proved: &Proved,
        options: &Options,
        host: &dyn Host,
    ) -> Option<String> {
        let is_suspect = self.advises
            && self.wants_substance
            && proved.steps < VACUOUS_STEPS
            && proved.rules.iter().all(|rune| rune.kind != RuleKind::Induction);
        (is_suspect && is_vacuous(self.world.database(), proved.theorem.term(), options, host))
            .then(|| {
                format!(
                    "the hypotheses of {} contradict each other, so it says nothing",
                    self.subject
                )
            })
    }
}

/// In hexadecimal; if it is negative, in two's complement at the first usual width that holds it.
fn as_word(integer: IBig) -> String {
    if integer >= IBig::ZERO {
        return format!("#x{integer:X}");
    }
    let mut width = 8;
    while &integer >> (width - 1) != IBig::NEG_ONE {
        width *= 2;
    }
    format!("#x{:X} - 2^{width}", integer + (IBig::ONE << width))
}

/// Puts rules, terms and findings into words.
struct Wording<'a>(&'a World);

impl std::ops::Deref for Wording<'_> {
    type Target = World;

    fn deref(&self) -> &World {
        self.0
    }
}

impl Wording<'_> {
    fn spell_rune(&self, rune: Rune) -> String {
        self.printer().print(&self.rune_form(rune))
    }

    fn inline(&self, value: &Value) -> String {
        self.printer().abbreviate(6, 10).print(value)
    }

    fn inline_term(&self, term: Term) -> String {
        self.inline(&self.untranslate(term))
    }

    fn in_hexadecimal(&self, values: &Assignment) -> Option<String> {
        let integers =
            values.iter().filter_map(|(name, it)| Some((self.spell(*name), it.to_integer()?)));
        let shown: Vec<String> =
            integers.map(|(name, it)| format!("{name} = {}", as_word(it))).collect();
        (!shown.is_empty()).then(|| format!("in hexadecimal, {}", shown.join(", ")))
    }

    fn obstacle(&self, obstacle: &Obstacle) -> String {
        let why = match obstacle {
            Obstacle::Unbounded(term) => {
                format!(
                    "{} is not shown to be a bounded integer or a Boolean",
                    self.inline_term(*term)
                )
            }
            Obstacle::Recursion(func) => {
                format!("the recursion of {} is not shown to end soon", self.spell(func.name()))
            }
            Obstacle::TooLarge { gates } => format!(
                "the steps ran out on a circuit of {gates} gates; with the hint :bits t, SET-PROOF-BUDGET gives more"
            ),
            Obstacle::TooWide => "a word may be shifted left by more than 4,096 bits".into(),
            _ => "its evaluation nests too deeply".into(),
        };
        format!("this was not decided bit by bit: {why}")
    }

    /// All but the library's rules about the prelude's functions.
    fn is_notable(&self, rune: Rune, func: Func) -> bool {
        let definition = Rune::new(RuleKind::Definition, func.name());
        let is_basic = func.builtin().is_some()
            || self.ground_zero().is_none_or(|it| it.runes().any(|known| known == definition));
        !is_basic || self.entry(rune.name).is_some_and(|entry| !entry.origin.is_bundled)
    }

    fn advice(&self, finding: &Finding) -> String {
        let hint = |verb: &str, runes: &[Rune]| {
            let names: Vec<String> = runes.iter().map(|rune| self.spell(rune.name)).collect();
            let theory = format!("({verb} {})", names.join(" "));
            format!(
                "the proof goes through with {theory} in the theory, as by :hints ((\"Goal\" :in-theory {theory}))"
            )
        };
        let near = |rule: &Rune, target: &Term| {
            format!("the rule {} matches {}, but", self.spell(rule.name), self.inline_term(*target))
        };
        match finding {
            Finding::Enable(runes) => hint("enable", runes),
            Finding::Disable(rune) => hint("disable", &[*rune]),
            Finding::Blocked { rule, target, hypothesis } => {
                format!(
                    "{} its hypothesis {} is not shown there",
                    near(rule, target),
                    self.inline_term(*hypothesis)
                )
            }
            Finding::Unbound { rule, target, hypothesis, variable } => format!(
                "{} nothing assumed there matches its hypothesis {}, so the free variable {} is never bound",
                near(rule, target),
                self.inline_term(*hypothesis),
                self.spell(*variable),
            ),
        }
    }

    /// The part of a false formula that is to blame, with the values of its arguments.
    fn what_fails(&self, formula: Term, values: &Assignment) -> Option<String> {
        let mut fuel = FUEL;
        let mut value = |term: Term| evaluate_at(term, values, self.packages(), &mut fuel).ok();
        let mut part = formula;
        loop {
            part = match (part.kind(), part.as_builtin()) {
                (Kind::Let { formals, body, args }, _) => body.substitute(&bind(formals, args)),
                (_, Some((Builtin::Implies, &[_, conclusion]))) => conclusion,
                (_, Some((Builtin::If, &[test, then, otherwise]))) if test != then => {
                    let branch = if value(test)?.is_nil() { otherwise } else { then };
                    if branch == Term::nil() && branch == otherwise { test } else { branch }
                }
                _ => break,
            };
        }
        let call = match part.as_builtin() {
            Some((Builtin::Not, &[inner])) => inner,
            _ => part,
        };
        let is_computed = |arg: &&Term| arg.as_var().is_none() && arg.value().is_none();
        let mut show = |&arg: &Term| {
            Some(format!("{} is {}", self.inline_term(arg), self.inline(&value(arg)?)))
        };
        let args = call
            .args()
            .iter()
            .filter(is_computed)
            .filter(|_| call.as_builtin().is_none_or(|it| it.0 != Builtin::If));
        let args: Vec<String> = args.take(3).map(&mut show).collect::<Option<_>>()?;
        match &args[..] {
            [] if part == formula || part.value().is_some() => None,
            [] => Some(format!("at these values {} is false", self.inline_term(part))),
            [only] if part == formula => Some(format!("at these values {only}")),
            _ if part == formula => Some(format!("at these values\n{}", args.join("\n"))),
            _ => Some(format!(
                "at these values {} is false:\n{}",
                self.inline_term(part),
                args.join("\n")
            )),
        }
    }
}

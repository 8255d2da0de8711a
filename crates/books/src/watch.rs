//! Watching the rules during proofs: how much each costs, and why one did not fire.

use crate::checker::lock;
use crate::forms::{count_of, exactly, head, leading, unquoted};
use crate::theory::Theories;
use crate::{Result, Session, World};
use clockstep_kernel::{Term, Value};
use clockstep_prover::{Rune, Trial};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// How many different failures to show for one monitored rule, and how many rules in the table.
const FAILURES_SHOWN: usize = 5;
const RULES_SHOWN: usize = 30;

#[derive(Clone, Copy, Default)]
struct Tally {
    applied: u64,
    failed: u64,
    /// Spent on its hypotheses, those of the rules that they led to included.
    steps: u64,
}

/// What the user has asked to see.
#[derive(Clone, Default)]
pub(crate) struct Watch {
    monitored: Vec<Rune>,
    tallies: Option<Arc<Mutex<FxHashMap<Rune, Tally>>>>,
}

/// The tries of the monitored rules in one proof, each different one with its count.
pub(crate) type Trials = Vec<(Rune, Trial, u64)>;

impl Watch {
    pub fn is_on(&self) -> bool {
        !self.monitored.is_empty() || self.tallies.is_some()
    }

    pub fn note(&self, trials: &mut Trials, rune: Rune, trial: Trial, steps: u64) {
        if let Some(tallies) =
            self.tallies.as_ref().filter(|_| !matches!(trial, Trial::Disabled { .. }))
        {
            let mut tallies = lock(tallies);
            let tally = tallies.entry(rune).or_default();
            tally.applied += u64::from(trial == Trial::Applied);
            tally.failed += u64::from(!matches!(trial, Trial::Applied | Trial::Relieved));
            tally.steps += steps;
        }
        if !self.monitored.contains(&rune) || trial == Trial::Relieved {
            return;
        }
        let has_room = trials.iter().filter(|it| it.0 == rune).count() < FAILURES_SHOWN;
        match trials.iter_mut().find(|it| (it.0, it.1) == (rune, trial)) {
            Some((.., count)) => *count += 1,
            None if has_room || trial == Trial::Applied => trials.push((rune, trial, 1)),
            None => {}
        }
    }

    /// A line for each thing that became of a monitored rule.
    pub fn account(&self, world: &World, trials: &Trials) -> Vec<String> {
        let printer = world.printer().abbreviate(6, 10);
        let show = |term: Term| printer.print(&world.untranslate(term));
        let why = |target, reason: &str| format!("matches {}, but {reason}", show(target));
        let told = |&(_, trial, count): &(Rune, Trial, u64)| match trial {
            Trial::Disabled { target } => why(target, "it is disabled"),
            Trial::ValueMatters { target } => {
                why(target, "it keeps only truth, and the value matters there")
            }
            Trial::Forbidden { target } => {
                why(target, "its loop stopper or a hint forbids it there")
            }
            Trial::Blocked { target, hypothesis } => {
                why(target, &format!("its hypothesis {} is not shown there", show(hypothesis)))
            }
            Trial::Unbound { target, hypothesis } => why(
                target,
                &format!("nothing assumed there matches its hypothesis {}", show(hypothesis)),
            ),
            _ => format!("was applied {}", count_of(count as usize, "time")),
        };
        let mut lines = Vec::new();
        for &rune in &self.monitored {
            let mut own: Vec<String> = trials.iter().filter(|it| it.0 == rune).map(told).collect();
            own.extend(own.is_empty().then(|| "matched no term that the prover came to".into()));
            let name = printer.print(&world.rune_form(rune));
            lines.extend(own.iter().map(|line| format!("{name} {line}")));
        }
        lines
    }

    fn table(&self, world: &World) -> String {
        let Some(tallies) = &self.tallies else {
            return "nothing is counted until (accumulated-persistence t)".into();
        };
        let mut rows: Vec<(Rune, Tally)> =
            lock(tallies).iter().map(|(&rune, &it)| (rune, it)).collect();
        rows.sort_by_key(|&(rune, it)| {
            (std::cmp::Reverse((it.steps, it.applied + it.failed)), rune)
        });
        let mut lines = vec![format!("{:>10}{:>10}{:>10}  rule", "steps", "applied", "failed")];
        for &(rune, Tally { applied, failed, steps }) in rows.iter().take(RULES_SHOWN) {
            let name = world.printer().print(&world.rune_form(rune));
            lines.push(format!("{steps:10}{applied:10}{failed:10}  {name}"));
        }
        let hidden = rows.len().saturating_sub(RULES_SHOWN);
        lines.extend((hidden > 0).then(|| format!("and {}", count_of(hidden, "more rule"))));
        lines.join("\n")
    }
}

impl Session {
    pub(crate) fn watch_command(&mut self, form: &Value) -> Result<()> {
        let mut theories = Theories { world: &self.world, warnings: &mut self.outcome.warnings };
        match head(form) {
            "ACCUMULATED-PERSISTENCE" => {
                let is_on = !unquoted(exactly::<1>(form)?[0]).is_nil();
                self.watch.tallies = is_on.then(Arc::default);
            }
            "SHOW-ACCUMULATED-PERSISTENCE" => {
                self.outcome.value = Some(self.watch.table(&self.world))
            }
            command => {
                let ([rule], condition) = leading(form)?;
                if *unquoted(condition.car()) != Value::T && !condition.is_nil() {
                    refuse!("a rule can be monitored only under the condition T");
                }
                let runes = match crate::forms::key(unquoted(rule)) {
                    "ALL" if command == "UNMONITOR" => self.watch.monitored.clone(),
                    _ => theories.designated(unquoted(rule))?,
                };
                if runes.is_empty() && command == "MONITOR" {
                    refuse!("{} has no rule", self.world.show(unquoted(rule)));
                }
                self.watch.monitored.retain(|rune| !runes.contains(rune));
                let can_fire = |rune: &Rune| rune.kind != clockstep_prover::RuleKind::Induction;
                self.watch
                    .monitored
                    .extend(runes.into_iter().filter(can_fire).filter(|_| command == "MONITOR"));
            }
        }
        self.refuse_events_among(form.cdr())
    }
}

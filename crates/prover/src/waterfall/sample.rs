//! Tests of a goal on small values, so that no effort goes into one that is false.

use super::clause::{self, Clause};
use crate::search::Search;
use clockstep_kernel::{Literal, Symbol, Value, evaluate_at};
use fastrand::Rng;

const ATTEMPTS_FOR_A_VARIABLE: usize = 10;
const FUEL: u64 = 10_000;
/// What a trial may cost on average. Fewer are made of a goal that takes long to run.
const STEPS_FOR_A_TRIAL: u64 = 60;

/// How many assignments to try.
#[derive(Clone, Copy)]
pub enum Trials {
    /// For a goal that is probably true.
    Few = 10,
    /// For one that is a guess.
    Many = 120,
}

/// Values come from a tiny world, where equalities and memberships often hold by chance.
fn small_value(random: &mut Rng, earlier: &[(Symbol, Value)]) -> Value {
    let digit = |random: &mut Rng| Value::Small(random.i64(0..3));
    let digits = |random: &mut Rng| {
        Value::list((0..random.u8(..4)).map(|_| digit(random)).collect::<Vec<_>>())
    };
    let other = earlier
        .get(random.u32(..earlier.len().max(1) as u32) as usize)
        .map_or(Value::NIL, |(_, value)| value.clone());
    match random.u8(..20) {
        0..4 => digit(random),
        4..6 => Value::Small(random.i64(-2..8)),
        6..12 => digits(random),
        12 => other,
        13 => other.car().clone(),
        14 => Value::cons(digit(random), other),
        15 => Value::list((0..random.u8(1..3)).map(|_| digits(random)).collect::<Vec<_>>()),
        16 => Value::list(
            (0..random.u8(1..3))
                .map(|_| Value::cons(digit(random), digit(random)))
                .collect::<Vec<_>>(),
        ),
        17 => Value::list_onto([digit(random)], digit(random)),
        18 => [Value::T, Symbol::acl2("A").into(), Value::string("a"), Value::Char(b'a')]
            [random.u8(..4) as usize]
            .clone(),
        _ => Value::Small(random.i64(-3..4)).times(&Value::Small(2).reciprocal()),
    }
}

impl Search<'_> {
    /// Whether values were found for which all the literals hold; `None` if they cannot be run.
    pub fn falsify(&mut self, clause: &[Literal], trials: Trials) -> Option<bool> {
        let trials = if self.is_hasty { Trials::Few } else { trials } as u64;
        let vars = clause::vars(clause);
        // Each literal is tested as soon as its variables have values.
        let mut due: Vec<Vec<Literal>> = vec![Vec::new(); vars.len() + 1];
        for literal in clause {
            let last = literal
                .term
                .vars()
                .iter()
                .filter_map(|name| vars.iter().position(|other| other == name))
                .max();
            due[last.map_or(0, |place| place + 1)].push(*literal);
        }
        if !self.all_hold(&due[0], &[])? {
            return Some(false);
        }
        let (mut random, limit) = (Rng::with_seed(0), self.steps + trials * STEPS_FOR_A_TRIAL);
        for _ in 0..trials {
            let mut values: Vec<(Symbol, Value)> = Vec::new();
            'vars: for (place, &name) in vars.iter().enumerate() {
                for _ in 0..ATTEMPTS_FOR_A_VARIABLE {
                    values.push((name, small_value(&mut random, &values)));
                    if self.all_hold(&due[place + 1], &values)? {
                        continue 'vars;
                    }
                    values.pop();
                    if self.steps > limit {
                        return Some(false);
                    }
                }
                break;
            }
            if values.len() == vars.len() {
                return Some(true);
            }
        }
        Some(false)
    }

    pub fn is_falsified(&mut self, clause: &[Literal], trials: Trials) -> bool {
        self.falsify(clause, trials) == Some(true)
    }

    fn all_hold(&mut self, literals: &[Literal], values: &[(Symbol, Value)]) -> Option<bool> {
        for literal in literals {
            let mut fuel = FUEL;
            let value = evaluate_at(literal.term, values, self.packages, &mut fuel).ok();
            if value.filter(|_| self.spend((FUEL - fuel).div_ceil(32)))?.is_nil() == literal.truth {
                return Some(false);
            }
        }
        Some(true)
    }

    /// The goal without the literals that, as far as tests show, it has no need of.
    pub fn pruned(&mut self, clause: &Clause) -> Option<Clause> {
        let (mut kept, mut by_size) = (clause.clone(), clause.clone());
        by_size.sort_by_key(|literal| std::cmp::Reverse(literal.term.size()));
        for literal in by_size.into_iter().filter(|literal| {
            literal.term.size() > 3
                || literal.term.var_count() > 1
                || Some(literal) == clause.last()
        }) {
            let fewer: Clause = kept.iter().copied().filter(|other| *other != literal).collect();
            if !self.falsify(&fewer, Trials::Many)? {
                kept = fewer;
            }
        }
        // What is said of one variable alone is harmless, unless nothing else mentions it.
        let is_mentioned = |literal: &Literal| {
            kept.iter().any(|other| {
                other.term.size() > 2
                    && other.term.vars().iter().any(|name| literal.term.vars().contains(name))
            })
        };
        Some(kept.iter().copied().filter(is_mentioned).collect())
            .filter(|kept: &Clause| kept.len() < clause.len() && !kept.is_empty())
    }
}

//! A method's assertions, the implications that they call for, and the proofs of those.

use super::Rules;
use crate::assertion::{equal, not, returned, this};
use crate::program::{ClassId, MethodId};
use clockstep_kernel::{Symbol, Term, Theorem, Types, bind};
use rustc_hash::FxHashMap;

/// New values for ghost variables, computed all at once from the state that an edge arrives in.
pub(crate) type Sets = Vec<(Symbol, Term)>;

/// The instructions from `start` to `end`, within which the ghost variable may only fall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loop {
    pub start: usize,
    pub end: usize,
    pub ghost: Symbol,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub entry: Sets,
    pub assertions: Vec<Term>,
    /// For each instruction, for each of its successors.
    pub sets: Vec<Vec<Sets>>,
    pub loops: Vec<Loop>,
}

/// A place in a rank. Ranks fall in lexicographic order along each edge of a terminating method.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Digit {
    Distance(usize),
    Ghost(Symbol),
}

enum Descent {
    Evident,
    If(Symbol, Term),
    Unknown,
}

impl Outline {
    pub(super) fn rank(&self, index: usize) -> Vec<Digit> {
        let distance = |index| Digit::Distance(self.assertions.len() - index);
        let mut loops: Vec<_> =
            self.loops.iter().filter(|it| (it.start..=it.end).contains(&index)).collect();
        loops.sort_by_key(|it| (it.start, std::cmp::Reverse(it.end)));
        let outer = loops.into_iter().flat_map(|it| [distance(it.start), Digit::Ghost(it.ghost)]);
        outer.chain([distance(index)]).collect()
    }

    fn descent(&self, from: usize, to: usize, sets: &Sets) -> Descent {
        for (old, new) in self.rank(from).into_iter().zip(self.rank(to)) {
            match (old, new) {
                (Digit::Distance(old), Digit::Distance(new)) if new < old => {
                    return Descent::Evident;
                }
                _ if old != new => return Descent::Unknown,
                (Digit::Ghost(ghost), _) => {
                    if let Some(value) = clockstep_kernel::lookup(sets, ghost) {
                        return Descent::If(ghost, value);
                    }
                }
                _ => {}
            }
        }
        Descent::Unknown
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Site {
    Entry,
    Instruction(usize),
    /// A call of the method on an object of this class, or of none of its classes.
    Dispatch(Option<ClassId>),
}

#[derive(Clone, Debug)]
pub(crate) struct Obligation {
    pub hyps: Vec<Term>,
    pub goal: Term,
    pub site: Site,
    pub complaint: String,
}

/// Theorems, by their conclusions.
#[derive(Clone, Default)]
pub(crate) struct Reasons(FxHashMap<Term, Vec<Theorem>>);

impl Reasons {
    pub fn add(&mut self, theorem: Theorem) {
        if theorem.types().within(Types::NON_NIL) && theorem.basis().assumptions().is_empty() {
            let known = self.0.entry(theorem.term()).or_default();
            known.extend(Some(theorem).filter(|it| !known.contains(it)));
        }
    }

    pub fn find(&self, obligation: &Obligation) -> Option<&Theorem> {
        self.0.get(&obligation.goal)?.iter().find(|theorem| {
            theorem.hyps().iter().all(|hyp| hyp.truth && obligation.hyps.contains(&hyp.term))
        })
    }
}

impl Rules<'_> {
    /// The implications that need a proof: those that do not merely repeat a hypothesis.
    pub fn obligations(&self, method: MethodId, outline: &Outline) -> Vec<Obligation> {
        let mut found = Vec::new();
        let mut demand = |hyps: &[Term], goal, site, complaint: &dyn Fn() -> String| {
            if !hyps.contains(&goal) && goal != Term::t() {
                found.push(Obligation { hyps: hyps.to_vec(), goal, site, complaint: complaint() });
            }
        };
        let first = self.on_entry(method, outline.assertions[0].substitute(&outline.entry));
        let complaint = || "the precondition is not shown to imply the first assertion".into();
        demand(&[self.precondition(method)], first, Site::Entry, &complaint);
        for (index, instruction) in self.program.methods[method].code.iter().enumerate() {
            let (assertion, site) = (outline.assertions[index], Site::Instruction(index));
            let at =
                |what: &str| format!("`{}` at label {} {what}", instruction.opcode(), index + 1);
            for (guard, risk) in self.guards(method, instruction) {
                demand(&[assertion], guard, site, &|| at(risk));
            }
            let ways = instruction.successors(index).into_iter().zip(self.transfers(instruction));
            for ((next, transfer), sets) in ways.zip(&outline.sets[index]) {
                let hyps: Vec<Term> = [assertion].into_iter().chain(transfer.assumption).collect();
                let goal = transfer.apply(outline.assertions[next].substitute(sets));
                let complaint =
                    || at(&format!("is not shown to establish the assertion at {}", next + 1));
                demand(&hyps, goal, site, &complaint);
                if let Descent::If(ghost, value) = outline.descent(index, next, sets) {
                    let falls = Term::app(
                        self.theory.words.below,
                        &[transfer.apply(value), Term::var(ghost)],
                    );
                    demand(&hyps, falls, site, &|| at("may not lower the `decreases` measure"));
                }
            }
        }
        self.dispatch_obligations(method, &mut demand);
        found
    }

    /// The subtype rule: each method that a call may reach meets the contract of the one it names.
    fn dispatch_obligations(
        &self,
        method: MethodId,
        demand: &mut impl FnMut(&[Term], Term, Site, &dyn Fn() -> String),
    ) {
        let inputs: Vec<Term> = self.inputs(method).into_iter().map(Term::var).collect();
        let (required, name) = (self.precondition(method), self.program.method_name(method));
        let mut strangers = vec![required];
        for (class, callee) in self.program.receivers(method) {
            let is_class = self.has_class(Term::var(this()), class);
            strangers.push(not(is_class));
            let other = self.program.method_name(callee);
            let site = Site::Dispatch(Some(class));
            let accepted =
                self.precondition(callee).substitute(&bind(&self.inputs(callee), &inputs));
            demand(&[required, is_class], accepted, site, &|| {
                format!("`{other}` may require more than `{name}`")
            });
            let [given, wanted] =
                [callee, method].map(|it| self.postcondition_at(it, &inputs, returned()));
            demand(&[required, is_class, given], wanted, site, &|| {
                format!("`{other}` may ensure less than `{name}`")
            });
        }
        let complaint = || format!("the receiver of `{name}` is not shown to be of a known class");
        demand(&strangers, Term::nil(), Site::Dispatch(None), &complaint);
    }

    pub(super) fn has_class(&self, object: Term, class: ClassId) -> Term {
        let name = Term::quote(self.program.class_value(class));
        equal(Term::app(self.theory.words.class_of, &[object]), name)
    }

    /// For each method, why the obligations do not show that it terminates.
    pub fn termination_gaps(&self, outlines: &[Outline]) -> Vec<Option<String>> {
        let own_gap = |(method, outline): (MethodId, &Outline)| {
            let name = self.program.method_name(method);
            let mut code = self.program.methods[method].code.iter().enumerate();
            let loops_freely = code.any(|(index, instruction)| {
                let mut ways = instruction.successors(index).into_iter().zip(&outline.sets[index]);
                ways.any(|(next, sets)| {
                    matches!(outline.descent(index, next, sets), Descent::Unknown)
                })
            });
            let has_variant = |it| self.contracts[self.program.original(it)].variant.is_some();
            let recurses_freely = self.calls.callees[method].iter().any(|&callee| {
                self.calls.is_recursive(method, callee)
                    && !(has_variant(method) && has_variant(callee))
            });
            match (loops_freely, recurses_freely) {
                (true, _) => Some(format!("a loop of {name} has no `decreases`")),
                (_, true) => Some(format!("the recursion of {name} has no `decreases`")),
                _ => None,
            }
        };
        let own: Vec<_> = outlines.iter().enumerate().map(own_gap).collect();
        let gap = |method| {
            self.calls.reach(self.program, method).into_iter().find_map(|it| own[it].clone())
        };
        (0..outlines.len()).map(gap).collect()
    }
}

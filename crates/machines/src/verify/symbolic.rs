//! Symbolic execution: the prover simplifies the machine's own `step`, one step at a time.

use super::Result;
use super::contract::Contract;
use super::forms::{apply, brief, own, readable};
use super::layout::{Layout, Location, misfit};
use super::machine::about;
use super::tree::Tree;
use clockstep_books::{Error, World};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Value, bind, with_stack};
use clockstep_prover::{Database, Options};
use rpds::HashTrieSet;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::ops::Range;

/// From one start.
const MOST_PATHS: usize = 1024;
const MOST_STEPS: usize = 200_000;
const MOST_NESTED_CALLS: u32 = 200;
/// In a list of instructions, a negative pc fetches the first again and again, and a pc past the
/// end may be counted down to 0. Beyond these either would take minutes.
const FOLLOWED_PCS: Range<i64> = -256..1 << 22;
/// The prover recurses on each step of a constant clock, so long ones are written as sums.
const LONGEST_STRIDE: i64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// At a place where the caller asked to stop.
    Paused,
    Halted,
    Returned,
    /// No step changes the state, yet it is not halted.
    Stuck,
}

/// A use of a subroutine's contract.
#[derive(Clone)]
pub struct Call {
    /// An index into [`Executor::contracts`].
    pub contract: usize,
    pub site: Value,
    /// The values of the subroutine's variables.
    pub arguments: Vec<(Symbol, Term)>,
}

#[derive(Clone)]
pub struct Path {
    pub end: End,
    pub location: Location,
    pub state: Term,
    /// Their sum is the number of steps taken.
    pub strides: Vec<Term>,
    pub calls: Vec<Call>,
    /// The pc after each branch.
    pub turns: Vec<Value>,
}

pub enum Until<'a> {
    /// A pc for which this is true, or an end. No loop may avoid both.
    CutPoint {
        is_cut: &'a dyn Fn(&Value) -> bool,
        even_the_first: bool,
    },
    Steps(usize),
}

#[derive(Clone)]
struct Walk {
    path: Path,
    steps: usize,
    decided: Vec<(Term, bool)>,
    visited: HashTrieSet<Location>,
    /// Whether a branch was taken since the pc was last known.
    has_turned: bool,
    /// The state before the last step, and its clock.
    before: Option<(Term, Vec<Term>)>,
}

#[derive(Default)]
struct Effort {
    paths: usize,
    steps: usize,
}

/// A step from one pc to another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Move {
    pub from: Value,
    pub to: Value,
}

/// Where execution has been, which a failure needs to know even if no path was finished.
#[derive(Default)]
struct Trail {
    /// In the order in which they were first made.
    moves: Vec<Move>,
    seen: FxHashSet<Move>,
    open_loop: Option<Move>,
}

pub struct Executor<'a> {
    pub world: World,
    pub layout: Layout<'a>,
    pub contracts: &'a [Contract],
    database: RefCell<Database>,
    clock_sum: Func,
    trail: RefCell<Trail>,
}

impl<'a> Executor<'a> {
    pub fn new(
        world: &World,
        layout: Layout<'a>,
        contracts: &'a [Contract],
    ) -> Result<Executor<'a>> {
        let clock_sum =
            apply(world, own("CLOCK+"), &[Term::nil(); 2])?.func().expect("it is a call");
        let database = RefCell::new(layout.machine().database(world));
        let trail = RefCell::default();
        Ok(Executor { world: world.clone(), layout, contracts, database, clock_sum, trail })
    }

    /// Every move on any path so far.
    pub fn moves(&self) -> Vec<Move> {
        self.trail.borrow().moves.clone()
    }

    /// The move that closed a loop with no cut point, if one did.
    pub fn open_loop(&self) -> Option<Move> {
        self.trail.borrow().open_loop.clone()
    }

    /// Takes note of new functions, whose calls on constants would otherwise be computed.
    pub fn learn(&self, world: &World) {
        self.database.replace(self.layout.machine().database(world));
    }

    /// Large sums and products are set aside meanwhile, so that a step costs the same however
    /// much has been computed before it.
    pub fn simplify(&self, term: Term) -> Result<Term> {
        let mut aside: Vec<(Symbol, Term)> = Vec::new();
        let skeleton = term.replace(&mut |part| {
            let (Builtin::Plus | Builtin::Times, _) = part.as_builtin()? else { return None };
            (part.size() > 8 && !part.has_if()).then(|| {
                let index =
                    aside.iter().position(|(_, known)| *known == part).unwrap_or_else(|| {
                        aside.push((own(&format!("ASIDE{}", aside.len())), part));
                        aside.len() - 1
                    });
                Term::var(aside[index].0)
            })
        });
        match clockstep_prover::simplify(
            &self.database.borrow(),
            &[],
            skeleton,
            &Options::default(),
            &(),
        ) {
            Ok((simpler, _)) => Ok(simpler.substitute(&aside)),
            Err(failure) => Err(Error::new("the machine's rules do not bring a step to an end")
                .note(format!("the prover stopped with {:?}", failure.reason))
                .note("name the functions that must stay closed in the machine's :opaque")),
        }
    }

    pub fn simplify_all(&self, terms: &[Term]) -> Result<Vec<Term>> {
        terms.iter().map(|term| self.simplify(*term)).collect()
    }

    /// The number of steps that these strides take together.
    pub fn clock(&self, strides: &[Term]) -> Term {
        let add = |rest, stride| Term::app(self.clock_sum, &[stride, rest]);
        strides.iter().copied().rev().reduce(add).unwrap_or(Term::integer(0))
    }

    /// The values of the variables at the end of a path.
    pub fn values(&self, path: &Path) -> Result<Vec<Term>> {
        let mut values = self.simplify_all(&self.layout.read(path.state))?;
        for (name, value) in self.layout.variables.iter().zip(&mut values) {
            if path.end == End::Paused && Some(*name) == self.layout.machine().calls {
                *value = Term::var(*name);
            }
        }
        Ok(values)
    }

    /// Whether the location and these values tell all about the state at the end of a path.
    pub fn fits(&self, path: &Path, values: &[Term]) -> Result<bool> {
        let state = self.layout.instance(self.layout.state(&path.location), values);
        Ok(self.simplify(state)? == self.simplify(path.state)?)
    }

    /// The state written with the machine's own constructor, if it can be.
    pub fn refold(&self, state: Term) -> Result<Term> {
        let machine = self.layout.machine();
        let read =
            |(name, reader): &(Symbol, Term)| Ok((*name, self.simplify(about(*reader, state))?));
        let folded = machine
            .template
            .substitute(&machine.components.iter().map(read).collect::<Result<Vec<_>>>()?);
        Ok(if self.simplify(folded)? == self.simplify(state)? { folded } else { state })
    }

    pub fn paths(&self, from: &Location, state: Term, until: &Until) -> Result<Tree<Path>> {
        let path = Path {
            end: End::Paused,
            location: from.clone(),
            state: self.simplify(state)?,
            strides: Vec::new(),
            calls: Vec::new(),
            turns: Vec::new(),
        };
        let (decided, visited) = (Vec::new(), HashTrieSet::new());
        let walk = Walk { path, steps: 0, decided, visited, has_turned: false, before: None };
        self.explore(walk, until, &mut Effort::default())
    }

    fn explore(&self, mut walk: Walk, until: &Until, effort: &mut Effort) -> Result<Tree<Path>> {
        loop {
            effort.steps += 1;
            if effort.paths >= MOST_PATHS || effort.steps > MOST_STEPS {
                let limits = format!("{MOST_PATHS} paths or {MOST_STEPS} steps");
                let error = Error::new(format!("more than {limits} lead on from one place"));
                return Err(match until {
                    Until::Steps(_) => error,
                    Until::CutPoint { .. } => error.note(
                        "an entry of :loops can also assert an invariant where branches join",
                    ),
                });
            }
            let test = match self.advance(&mut walk, until)? {
                Progress::Moved => continue,
                Progress::Asks(test) => test,
                Progress::Ended(end) => {
                    effort.paths += 1;
                    return Ok(Tree::Leaf(Path { end, ..walk.path }));
                }
            };
            let mut branch = |answer: bool| {
                let mut walk = Walk { has_turned: true, ..walk.clone() };
                walk.decided.push((test, answer));
                with_stack(|| self.explore(walk, until, effort))
            };
            return Ok(Tree::test(test, branch(true)?, branch(false)?));
        }
    }

    /// Resolves the `if`s that the path has decided.
    fn under(&self, walk: &Walk, term: Term) -> Result<Term> {
        let resolved = term.replace(&mut |part| match part.as_builtin() {
            Some((Builtin::If, &[test, yes, no])) => {
                let (_, answer) = walk.decided.iter().find(|(known, _)| *known == test)?;
                Some(if *answer { yes } else { no })
            }
            _ => (!part.has_if()).then_some(part),
        });
        if resolved == term { Ok(term) } else { self.under(walk, self.simplify(resolved)?) }
    }

    /// Whether a predicate holds of the walk's state, or the test on which that depends.
    fn holds(
        &self,
        walk: &Walk,
        predicate: Option<Term>,
    ) -> Result<std::result::Result<bool, Term>> {
        let Some(predicate) = predicate else { return Ok(Ok(false)) };
        let truth = Builtin::If.of([about(predicate, walk.path.state), Term::t(), Term::nil()]);
        let truth = self.under(walk, self.simplify(truth)?)?;
        let decided = walk.decided.iter().find(|(test, _)| *test == truth).map(|(_, it)| *it);
        let constant = truth.value().map(|value| !value.is_nil());
        Ok(constant.or(decided).ok_or_else(|| first_test(truth).unwrap_or(truth)))
    }

    fn advance(&self, walk: &mut Walk, until: &Until) -> Result<Progress> {
        let machine = self.layout.machine();
        walk.path.state = self.under(walk, walk.path.state)?;
        let state = walk.path.state;
        let read =
            |component| self.under(walk, self.simplify(about(machine.reader(component), state))?);
        let (pc, calls) = (read(machine.pc)?, machine.calls.map(read).transpose()?);
        let Some(constant) = pc.value() else {
            return first_test(pc).map(Progress::Asks).ok_or_else(|| self.lost(walk, pc));
        };
        let location = Location { pc: constant.clone(), calls };
        let last = Move { from: walk.path.location.pc.clone(), to: constant.clone() };
        if last.from != last.to && self.trail.borrow_mut().seen.insert(last.clone()) {
            self.trail.borrow_mut().moves.push(last.clone());
        }

        let is_followed = constant.as_small().is_some_and(|pc| FOLLOWED_PCS.contains(&pc));
        if machine.fetch.is_some() && constant.is_integer() && !is_followed {
            let [from, to] = [&last.from, &last.to].map(|pc| brief(&self.world, pc));
            return Err(Error::new(format!("pc {from} leads to pc {to}, far outside the code")));
        }

        // A halted machine shows itself by a step that changes nothing, and which does not count.
        if let Some((_, strides)) = walk.before.clone().filter(|(before, _)| *before == state) {
            return Ok(match self.holds(walk, machine.halted)? {
                Err(test) => Progress::Asks(test),
                Ok(is_halted) => {
                    walk.path.strides = strides;
                    Progress::Ended(if is_halted { End::Halted } else { End::Stuck })
                }
            });
        }
        if calls == machine.calls.map(Term::var) {
            match self.holds(walk, machine.returns)? {
                Err(test) => return Ok(Progress::Asks(test)),
                Ok(true) => {
                    walk.path.location = location;
                    return Ok(Progress::Ended(End::Returned));
                }
                Ok(false) => {}
            }
        }
        if std::mem::take(&mut walk.has_turned) {
            walk.path.turns.push(location.pc.clone());
        }
        let site = std::mem::replace(&mut walk.path.location, location.clone()).pc;
        let called = self.contracts.iter().position(|contract| contract.entry == location.pc);
        let called = called.filter(|_| walk.steps > 0 && !walk.visited.contains(&location));
        let next = match called {
            Some(_) => state,
            None => self.simplify(about(machine.step, state))?,
        };
        let is_still = called.is_none() && next == state;
        match *until {
            Until::Steps(steps) if walk.steps == steps && !is_still => {
                return Ok(Progress::Ended(End::Paused));
            }
            Until::CutPoint { is_cut, even_the_first } if called.is_none() => {
                let is_end = is_still && self.holds(walk, machine.halted)? != Ok(false);
                if is_cut(&location.pc) && (even_the_first || walk.steps > 0) && !is_end {
                    return Ok(Progress::Ended(End::Paused));
                }
                self.check_progress(walk, &location, last)?;
            }
            _ => {}
        }
        walk.visited.insert_mut(location);
        walk.steps += 1;
        match called {
            Some(contract) => self.call(walk, contract, site)?,
            None => walk.step_to(next),
        }
        Ok(Progress::Moved)
    }

    fn check_progress(&self, walk: &Walk, location: &Location, last: Move) -> Result<()> {
        let pc = || brief(&self.world, &location.pc);
        if location.calls.is_some_and(|calls| depth(calls) > MOST_NESTED_CALLS) {
            return Err(Error::unsupported(format!("the subroutine at pc {} calls itself", pc())));
        }
        // An instruction that halts by setting a flag leaves the pc where it is.
        let has_stayed = last.from == last.to;
        let has_halted = has_stayed && self.holds(walk, self.layout.machine().halted)? == Ok(true);
        if walk.visited.contains(location) && !has_halted {
            self.trail.borrow_mut().open_loop = Some(last);
            return Err(Error::new(format!("the loop through pc {} has no invariant", pc()))
                .note(format!("add ({} :invariant ... :decreases ...) to :loops", pc())));
        }
        Ok(())
    }

    fn call(&self, walk: &mut Walk, index: usize, site: Value) -> Result<()> {
        let (contract, path) = (&self.contracts[index], &mut walk.path);
        let readers: Vec<Term> = contract.readers.iter().map(|it| about(*it, path.state)).collect();
        let arguments = bind(&contract.variables, &self.simplify_all(&readers)?).to_vec();
        if self.simplify(contract.start.substitute(&arguments))? != path.state {
            return Err(misfit(&self.world, &contract.entry)
                .note("a caller must name at least the locals that its subroutine names"));
        }
        path.state = self.simplify(contract.finish.substitute(&arguments))?;
        path.strides.push(contract.clock.substitute(&arguments));
        path.calls.push(Call { contract: index, site, arguments });
        walk.before = None;
        Ok(())
    }

    fn lost(&self, walk: &Walk, pc: Term) -> Error {
        let after = brief(&self.world, &walk.path.location.pc);
        Error::new(format!("after the instruction at pc {after}, the pc is not a constant"))
            .note(format!("it is {}", brief(&self.world, &readable(&self.world, pc))))
    }
}

enum Progress {
    Moved,
    Asks(Term),
    Ended(End),
}

impl Walk {
    fn step_to(&mut self, next: Term) {
        let strides = &mut self.path.strides;
        let state = std::mem::replace(&mut self.path.state, next);
        // Only a step that branches or stands still can turn out not to count.
        self.before = (next == state || next.has_if()).then(|| (state, strides.clone()));
        match strides.last().and_then(|last| last.value()?.as_small()) {
            Some(steps) if steps < LONGEST_STRIDE => {
                strides.pop();
                strides.push(Term::integer(steps + 1));
            }
            _ => strides.push(Term::integer(1)),
        }
    }
}

/// The leftmost test that has no `if` within it.
fn first_test(term: Term) -> Option<Term> {
    match term.as_builtin() {
        Some((Builtin::If, args)) if !args[0].has_if() => Some(args[0]),
        _ => first_test(*term.args().iter().find(|arg| arg.has_if())?),
    }
}

/// How many frames have been put on a return stack.
fn depth(calls: Term) -> u32 {
    std::iter::successors(Some(calls), |term| term.args().last().copied()).count() as u32
}

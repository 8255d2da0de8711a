//! After a failure, looks in the code for the slip that caused it.
//!
//! A machine in the logic gives every object a meaning as an instruction, so odd code is no error
//! in itself. It is blamed only once the event has failed, and only if execution came to it.

use super::forms::{ToForm, brief};
use super::graph::Graph;
use super::instructions::{InstructionSet, Operand, index, instructions_from, name_of, routine};
use super::layout::is_misfit;
use super::symbolic::{Executor, Move};
use crate::advice::{count, locate, nearest};
use clockstep_books::{Error, Location};
use clockstep_kernel::{Symbol, Value};

/// The most instructions that a note lists.
const NAMES_SHOWN: usize = 30;

const NO_LABELS: &str = "code has no labels, and its operands are not evaluated";

pub struct Diagnosis<'a> {
    executor: &'a Executor<'a>,
    set: InstructionSet<'a>,
    moves: Vec<Move>,
    /// Where the event is.
    event: Location,
}

impl<'a> Diagnosis<'a> {
    /// `None` if the code is of an unknown form.
    pub fn of(executor: &'a Executor<'a>, event: Location) -> Option<Self> {
        let moves = executor.moves();
        Some(Diagnosis { executor, set: InstructionSet::of(executor)?, moves, event })
    }

    fn show(&self, form: impl ToForm) -> String {
        brief(&self.executor.world, &form.to_form())
    }

    fn code(&self) -> &'a Value {
        &self.executor.layout.subject.code
    }

    fn entry(&self) -> &'a Value {
        &self.executor.layout.subject.entry
    }

    fn instruction(&self, pc: &Value) -> Option<&'a Value> {
        let has_the_form = pc.is_cons() == self.set.routine.is_some();
        instructions_from(self.code(), pc).filter(|_| has_the_form).map(Value::car)
    }

    /// "(goto -11) at pc 16".
    fn cite(&self, pc: &Value) -> String {
        format!("{} at pc {}", self.show(self.instruction(pc).unwrap_or(pc)), self.show(pc))
    }

    /// An error at an instruction, which is written in the event or in a constant's definition.
    fn error_at(&self, pc: &Value, message: String) -> Error {
        let (world, mut error) = (&self.executor.world, Error::new(message));
        let Some(tail) = instructions_from(self.code(), pc) else { return error };
        let in_constant = |name: Symbol| {
            let package = world.packages().get(name.package())?.clone();
            locate(world, package, &world.describe(name)?.location, tail)
        };
        let constant = self.executor.layout.subject.code_name;
        // Code may be put together from other constants, as in `(list *times* *exp*)`.
        let definition = world.describe(constant).map_or(Value::NIL, |it| it.form);
        let parts = definition.cdr().cdr().car().iter().filter_map(Value::as_symbol);
        error.location = locate(world, world.package(), &self.event, tail)
            .or_else(|| [constant].into_iter().chain(parts).find_map(in_constant));
        error
    }

    /// Says so if the first instruction has the right name in the wrong package.
    pub fn wrong_package(&self) -> Option<Error> {
        self.foreign(self.entry())
    }

    fn foreign(&self, pc: &Value) -> Option<Error> {
        let (name, names) = (name_of(self.instruction(pc)?)?, self.set.names());
        let meant = names.iter().find(|it| it.name() == name.name() && !names.contains(&name))?;
        let (wanted, current) = (meant.package(), self.executor.world.package());
        let cited = self.cite(pc);
        if meant.is_keyword() || name.is_keyword() || current.intern(name.name()) == *meant {
            let message = format!("{cited} must begin with {}", self.show(meant));
            let advice = format!("{} is a symbol of another package", self.show(name));
            return Some(self.error_at(pc, message).note(advice));
        }
        let message = format!(
            "(in-package \"{wanted}\") is missing: {cited} was read in package {}",
            current.name()
        );
        let machine = self.executor.layout.machine().name.name();
        Some(self.error_at(pc, message).note(format!(
            "the instructions of {machine} are symbols of package {wanted}: put \
             (in-package \"{wanted}\") after the include-book"
        )))
    }

    /// Why a step at this pc changes nothing.
    pub fn stuck_at(&self, pc: &Value) -> Option<Error> {
        let Some(instruction) = self.instruction(pc) else { return self.outside(pc) };
        self.unknown(pc).or_else(|| self.wrong_operands(pc)).or_else(|| {
            let is_last = instructions_from(self.code(), pc)?.cdr().is_nil();
            let error = self.error_at(pc, format!("{} leaves the state as it is", self.cite(pc)));
            let is_jump = instruction.cdr().iter().any(|it| [pc, &Value::ZERO].contains(&it));
            Some(match self.how_to_end() {
                _ if is_jump => error.note("a jump to itself never ends"),
                Some(advice) if is_last => error.note(advice),
                _ => error.note("the machine's :halted is false there"),
            })
        })
    }

    fn how_to_end(&self) -> Option<String> {
        Some(format!("a program ends at {}", self.show(self.set.ending.as_ref()?)))
    }

    /// The first slip that execution came to, other than at these pcs.
    pub fn first_slip(&self, except: &[&Value]) -> Option<Error> {
        let pcs = [self.entry()].into_iter().chain(self.moves.iter().map(|it| &it.to));
        pcs.filter(|pc| !except.contains(pc)).find_map(|pc| match self.instruction(pc) {
            // On some machines the way to stop is to run off the end, or to meet an unknown name.
            None if self.is_just_past_the_end(pc) && self.moves.iter().all(|it| it.from != *pc) => {
                None
            }
            None => self.outside(pc),
            Some(it) if !it.cdr().is_cons() && self.meant(it).is_none() && !self.is_known(it) => {
                self.foreign(pc)
            }
            Some(_) => self.unknown(pc).or_else(|| self.wrong_operands(pc)),
        })
    }

    fn length(&self, pc: &Value) -> Option<i64> {
        Some(routine(self.code(), pc)?.iter().count() as i64)
    }

    fn is_just_past_the_end(&self, pc: &Value) -> bool {
        index(pc).is_some() && index(pc) == self.length(pc)
    }

    /// Blames the instruction that leads to a pc at which there is none.
    fn outside(&self, pc: &Value) -> Option<Error> {
        let extent = match self.length(pc) {
            _ if let Some(name) = self.set.routine.as_ref().filter(|_| !pc.is_cons()) => {
                format!("a pc of this machine is a pair, such as ({} . 0)", self.show(name))
            }
            None => format!("the code has no routine {}", self.show(pc.car())),
            Some(0) => "there are no instructions".to_owned(),
            Some(length) => format!("the instructions are numbered from 0 to {}", length - 1),
        };
        let Some(step @ Move { from, .. }) = self.moves.iter().find(|it| it.to == *pc) else {
            let message = format!("there is no instruction at the :entry, pc {}", self.show(pc));
            return Some(Error::new(message).note(extent));
        };
        let cited = self.cite(from);
        if self.is_just_past_the_end(pc) && index(from).map(|it| it + 1) == index(pc) {
            let message = format!("execution runs off the end of the code, after {cited}");
            return Some(self.error_at(from, message).note(self.how_to_end().unwrap_or(extent)));
        }
        let message = format!("{cited} jumps to pc {}, outside the code", self.show(pc));
        let mut error = self.error_at(from, message).note(extent);
        error.notes.extend(index(pc).is_none().then(|| NO_LABELS.to_owned()));
        error.notes.extend(self.how_to_end().filter(|_| self.is_just_past_the_end(pc)));
        // A distance that is itself a pc of the code may have been meant as one.
        let as_pc = index(from).zip(index(pc)).and_then(|(from, to)| to.checked_sub(from));
        let as_pc = as_pc.map(Value::from).filter(|it| self.instruction(it).is_some());
        let is_operand = |it: &Value| self.instruction(from).is_some_and(|i| i.cdr().car() == it);
        Some(match as_pc.filter(is_operand).and_then(|it| self.redirection(step, &it)) {
            Some(advice) => error.note(format!("the operand is a distance: {advice}")),
            None => error,
        })
    }

    /// "(goto -12) would land on pc 4", for a jump whose operand is its distance or its target.
    fn redirection(&self, Move { from, to }: &Move, wanted: &Value) -> Option<String> {
        let mut parts: Vec<Value> = self.instruction(from)?.iter().cloned().collect();
        let (start, end) = (index(from)?, index(to)?);
        let operand = parts.last()?.as_small();
        let operand = operand.filter(|it| *it == end || Some(*it) == end.checked_sub(start))?;
        *parts.last_mut()? = (operand - end).checked_add(index(wanted)?)?.into();
        Some(format!("{} would land on pc {}", self.show(parts), self.show(wanted)))
    }

    fn is_known(&self, instruction: &Value) -> bool {
        let opcode = instruction.car().as_symbol().filter(|_| instruction.is_cons());
        opcode.is_some_and(|it| self.set.opcodes.contains(&it))
            || self.set.whole.contains(instruction)
    }

    /// The instruction that an unknown one was probably meant to be.
    fn meant(&self, instruction: &Value) -> Option<Value> {
        let names = self.set.names();
        let near = nearest(name_of(instruction)?.name(), names.iter().map(|it| it.name()))?;
        let name = *names.iter().find(|it| it.name() == near)?;
        match self.set.opcodes.contains(&name) {
            true => Some(Value::cons(name.into(), instruction.cdr().clone())),
            false => self.set.whole.iter().find(|it| name_of(it) == Some(name)).cloned(),
        }
    }

    fn unknown(&self, pc: &Value) -> Option<Error> {
        let (instruction, names) = (self.instruction(pc)?, self.set.names());
        if self.is_known(instruction) || self.set.opcodes.is_empty() {
            return None;
        }
        self.foreign(pc).or_else(|| {
            let machine = self.executor.layout.machine().name.name();
            let message = format!("{} is no {machine} instruction", self.cite(pc));
            let mut error = self.error_at(pc, message);
            if let Some(meant) = self.meant(instruction) {
                error = error.note(format!("did you mean {}?", self.show(meant)));
            }
            let mut shown: Vec<_> =
                names.iter().take(NAMES_SHOWN).map(|it| self.show(it)).collect();
            shown.extend((names.len() > NAMES_SHOWN).then(|| "...".to_owned()));
            Some(error.note(format!("the instructions are {}", shown.join(" "))))
        })
    }

    fn wrong_operands(&self, pc: &Value) -> Option<Error> {
        let instruction = self.instruction(pc)?;
        let opcode = instruction.car().as_symbol().filter(|it| self.set.opcodes.contains(it))?;
        let (kinds, given) = (self.set.operands(opcode)?, instruction.cdr().iter().count());
        let needed = kinds.iter().rposition(|it| *it != Operand::Optional).map_or(0, |it| it + 1);
        if given < needed || (given > kinds.len() && !self.is_padded(pc)) {
            let takes = if kinds.is_empty() { "none".into() } else { kinds.len().to_string() };
            let (cited, has, name) = (self.cite(pc), count(given, "operand"), self.show(opcode));
            return Some(self.error_at(pc, format!("{cited} has {has}, but {name} takes {takes}")));
        }
        let mut operands = instruction.cdr().iter().zip(kinds);
        operands.find_map(|(operand, kind)| self.wrong_operand(pc, operand, kind))
    }

    fn wrong_operand(&self, pc: &Value, operand: &Value, kind: Operand) -> Option<Error> {
        let (layout, cited, shown) = (&self.executor.layout, self.cite(pc), self.show(operand));
        let locals = &layout.subject.locals;
        if operand.to_rational().is_some() {
            let is_named =
                operand.as_small().is_some_and(|it| (0..locals.len() as i64).contains(&it));
            let is_lacking = kind == Operand::Local && !is_named && layout.more_locals.is_none();
            let message = format!("{cited} reads local {shown}, which :locals does not name");
            let advice = format!("it names {}, and the first is local 0", locals.len());
            return is_lacking.then(|| self.error_at(pc, message).note(advice));
        }
        let advice = match locals.iter().position(|name| operand.as_symbol() == Some(*name)) {
            Some(place) => format!("code knows locals by number: {shown} is local {place}"),
            None if kind <= Operand::Number => NO_LABELS.to_owned(),
            None => return None,
        };
        Some(self.error_at(pc, format!("{cited} has {shown} in place of a number")).note(advice))
    }

    /// Whether all instructions have one length, so that some have operands to spare.
    fn is_padded(&self, pc: &Value) -> bool {
        let lengths = routine(self.code(), pc).into_iter().flat_map(Value::iter);
        let lengths: Vec<usize> = lengths.map(|it| it.iter().count()).collect();
        lengths.windows(2).all(|pair| pair[0] == pair[1])
    }

    /// Points an error about a loop with no invariant at the jump that closes the loop.
    fn open_loop(&self, error: &Error, annotated: &[&Value]) -> Option<Error> {
        let jump = self.executor.open_loop()?;
        let (cited, to) = (self.cite(&jump.from), self.show(&jump.to));
        let is_instruction = |pc: &Value| self.instruction(pc).is_some();
        let graph = Graph::new(self.executor, &is_instruction, &|_| false).ok();
        let is_in_no_loop = |pc: &&&Value| {
            let mut cuts =
                graph.iter().flat_map(|it| &it.cuts).filter(|it| it.location.pc == ***pc);
            graph.is_some() && cuts.all(|cut| !cut.is_head && cut.enclosing.is_empty())
        };
        let distance = |pc: &&&Value| index(pc).zip(index(&jump.to)).map(|(a, b)| a.abs_diff(b));
        let Some(stray) = annotated.iter().filter(is_in_no_loop).min_by_key(distance) else {
            let mut placed = self.error_at(&jump.from, error.message.clone());
            placed.notes = error.notes.clone();
            return Some(placed);
        };
        let message = format!(
            "{}: {cited} lands on pc {to}, but the invariant is at pc {}",
            error.message,
            self.show(stray)
        );
        let mut error = self.error_at(&jump.from, message);
        let redirected = self.redirection(&jump, stray);
        error.notes.extend(redirected.map(|it| format!("if the jump is wrong: {it}")));
        Some(error.note(format!("if the jump is right, the entry of :loops must begin with {to}")))
    }

    /// A note on a jump back that lands before an invariant to which nothing jumps. That is allowed,
    /// but is more often a miscount.
    pub fn overshoot(&self, annotated: &[&Value]) -> Option<String> {
        let is_back = |it: &&Move| it.from.car() == it.to.car() && index(&it.to) < index(&it.from);
        let jumps = || self.moves.iter().filter(is_back);
        jumps().filter(|jump| !annotated.contains(&&jump.to)).find_map(|jump| {
            let passed = annotated.iter().find(|pc| {
                (index(&jump.to)..index(&jump.from)).contains(&index(pc))
                    && jumps().all(|other| other.to != ***pc)
            })?;
            let advice = self.redirection(jump, passed)?;
            let (cited, to) = (self.cite(&jump.from), self.show(&jump.to));
            Some(format!("{cited} lands on pc {to}, before the invariant; {advice}"))
        })
    }
}

/// The error of symbolic execution, or the slip behind it. `annotated` are the pcs with invariants.
pub fn explain_execution(
    error: Error,
    executor: &Executor,
    event: &Location,
    annotated: &[&Value],
) -> Error {
    // A misfit has the caller try again with more locals.
    let diagnose = || Diagnosis::of(executor, event.clone());
    let Some(diagnosis) = (!is_misfit(&error)).then(diagnose).flatten() else { return error };
    // What goes wrong after a slip, such as a loop, is an accident and not worth telling.
    diagnosis.first_slip(&[]).or_else(|| diagnosis.open_loop(&error, annotated)).unwrap_or(error)
}

/// The slip as the error, with the failure that it caused as a note.
pub fn caused_by(slip: Error, mut failure: Error) -> Error {
    let effect = format!("as it stands, {}", failure.message);
    (failure.message, failure.location) = (slip.message.clone(), slip.location.clone());
    failure.notes.splice(..0, slip.notes.iter().cloned().chain([effect]));
    failure
}

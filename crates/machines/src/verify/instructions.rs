//! A machine's instruction set, as its own step function shows it.
//!
//! No description lists the instructions. They are found by simplifying one step on an unknown
//! instruction, and seeing what that is compared with. Only messages rest on this.

use super::forms::{list_onto, own, variables};
use super::layout::Subject;
use super::machine::{Machine, about};
use super::symbolic::Executor;
use clockstep_kernel::{Builtin, Symbol, Term, Value, with_stack};

/// An instruction that reads this many operands is taken to have any number.
const MOST_OPERANDS: usize = 8;

/// What a step does with one operand, from the most demanding to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand {
    /// Only reads the local of that number.
    Local,
    /// Only computes or indexes with it.
    Number,
    Any,
    /// Asks whether it is there.
    Optional,
}

pub struct InstructionSet<'a> {
    executor: &'a Executor<'a>,
    /// The routine that holds the trial instruction, if the code has routines.
    pub routine: Option<Value>,
    /// What an instruction may begin with.
    pub opcodes: Vec<Symbol>,
    /// Instructions that the machine knows only as a whole, as M1 knows `(halt)`.
    pub whole: Vec<Value>,
    /// One at which a program has ended.
    pub ending: Option<Value>,
}

impl<'a> InstructionSet<'a> {
    /// `None` unless a pc counts the instructions of a list, as [`instructions_from`] assumes.
    pub fn of(executor: &'a Executor<'a>) -> Option<InstructionSet<'a>> {
        let Subject { code, entry, .. } = executor.layout.subject;
        match entry.as_cons() {
            Some((routine, _)) => InstructionSet::within(executor, Some(routine.clone())),
            None => InstructionSet::within(executor, None)
                .or_else(|| InstructionSet::within(executor, Some(code.car().car().clone()))),
        }
    }

    fn within(executor: &'a Executor<'a>, routine: Option<Value>) -> Option<InstructionSet<'a>> {
        let machine = executor.layout.machine();
        let mut set =
            InstructionSet { executor, routine, opcodes: vec![], whole: vec![], ending: None };
        let unknown = Term::var(own("INSTRUCTION"));
        let step = set.effect(unknown)?;
        let opcode = Builtin::Car.of([unknown]);
        let (mut opcodes, mut whole) = (compared_with(opcode, step), compared_with(unknown, step));
        for end in [machine.halted, machine.returns].into_iter().flatten() {
            let end = executor.simplify(about(end, set.state_at(unknown))).ok()?;
            let (first, all) = (compared_with(opcode, end), compared_with(unknown, end));
            let ending = all.first().cloned().or(first.first().map(|it| Value::list([it.clone()])));
            set.ending = set.ending.or(ending);
            opcodes.extend(first);
            whole.extend(all);
        }
        for opcode in opcodes.iter().filter_map(Value::as_symbol) {
            set.opcodes.extend((!set.opcodes.contains(&opcode)).then_some(opcode));
        }
        set.whole = whole;
        let is_indexed = !step.vars().contains(&own("EARLIER"));
        (is_indexed && step.vars().contains(&own("INSTRUCTION"))).then_some(set)
    }

    /// The name of every instruction.
    pub fn names(&self) -> Vec<Symbol> {
        let others = self.whole.iter().filter_map(name_of).filter(|it| !self.opcodes.contains(it));
        self.opcodes.iter().copied().chain(others).collect()
    }

    /// The operands up to the last that a step reads. `None` if their number is not fixed.
    pub fn operands(&self, opcode: Symbol) -> Option<Vec<Operand>> {
        let names: Vec<Symbol> = (0..MOST_OPERANDS).map(|n| own(&format!("OPERAND{n}"))).collect();
        let operands = list_onto(&variables(&names), Term::nil());
        let effect = self.effect(Builtin::Cons.of([Term::quote(opcode.into()), operands]))?;
        let read = effect.vars();
        let count = names.iter().rposition(|name| read.contains(name)).map_or(0, |last| last + 1);
        let kind = |name: &Symbol| self.use_of(Term::var(*name), effect);
        (count < MOST_OPERANDS).then(|| names[..count].iter().map(kind).collect())
    }

    fn use_of(&self, operand: Term, effect: Term) -> Operand {
        let Machine { nth, locals, .. } = *self.executor.layout.machine();
        let mut uses = Vec::new();
        effect.walk(&mut |part| {
            let Some(func) = part.func() else { return true };
            let is_index = func == nth || ["NTH", "UPDATE-NTH"].contains(&func.name().name());
            for (place, _) in part.args().iter().enumerate().filter(|it| *it.1 == operand) {
                uses.push(match func.builtin() {
                    Some(Builtin::Plus | Builtin::Times | Builtin::Less) => Operand::Number,
                    Some(Builtin::If) if place == 0 => Operand::Optional,
                    _ if func == nth
                        && place == 0
                        && locals.map(Term::var) == Some(part.args()[1]) =>
                    {
                        Operand::Local
                    }
                    _ if is_index && place == 0 => Operand::Number,
                    _ => Operand::Any,
                });
            }
            true
        });
        uses.into_iter().max().unwrap_or(Operand::Any)
    }

    /// A state that is about to execute `instruction`, which is the second of its code.
    fn state_at(&self, instruction: Term) -> Term {
        let machine = self.executor.layout.machine();
        let (mut pc, mut code) = (Value::from(1), vec![Term::var(own("EARLIER")), instruction]);
        if let Some(name) = &self.routine {
            code.insert(0, Term::quote(name.clone()));
            (pc, code) = (Value::cons(name.clone(), pc), vec![list_onto(&code, Term::nil())]);
        }
        let code = list_onto(&code, Term::nil());
        machine.template.substitute(&[(machine.pc, Term::quote(pc)), (machine.code, code)])
    }

    /// The list of all components but the code, after a step on `instruction`.
    fn effect(&self, instruction: Term) -> Option<Term> {
        let machine = self.executor.layout.machine();
        let next = self.executor.simplify(about(machine.step, self.state_at(instruction))).ok()?;
        self.components(next)
    }

    /// The simplifier leaves a reader outside an `if`, so this takes it into the branches.
    fn components(&self, state: Term) -> Option<Term> {
        if let Some((Builtin::If, &[test, yes, no])) = state.as_builtin() {
            let [yes, no] = [yes, no].map(|it| with_stack(|| self.components(it)));
            return Some(Builtin::If.of([test, yes?, no?]));
        }
        let machine = self.executor.layout.machine();
        let changing = machine.components.iter().filter(|(name, _)| *name != machine.code);
        let values: Vec<Term> = changing.map(|(_, reader)| about(*reader, state)).collect();
        Some(list_onto(&self.executor.simplify_all(&values).ok()?, Term::nil()))
    }
}

/// The constants with which `term` compares `subject`.
fn compared_with(subject: Term, term: Term) -> Vec<Value> {
    let mut constants = Vec::new();
    term.walk(&mut |part| {
        if let (Some(func), &[left, right]) = (part.func(), part.args()) {
            let other = if left == subject { right } else { left };
            match other.value().filter(|_| left == subject || right == subject) {
                Some(value) if func.builtin() == Some(Builtin::Equal) => {
                    constants.push(value.clone());
                }
                Some(list) if func.name().name().starts_with("MEMBER") => {
                    constants.extend(list.iter().cloned());
                }
                _ => {}
            }
        }
        true
    });
    constants
}

/// The symbol that an instruction is, or begins with.
pub fn name_of(instruction: &Value) -> Option<Symbol> {
    if instruction.is_cons() { instruction.car() } else { instruction }.as_symbol()
}

/// The number in a pc, which is a number or a routine's name with a number.
pub fn index(pc: &Value) -> Option<i64> {
    pc.as_small().or(pc.cdr().as_small())
}

/// The list of instructions that `pc` counts in. The code is taken for one such list, or for an
/// association list of routines.
pub fn routine<'a>(code: &'a Value, pc: &Value) -> Option<&'a Value> {
    match pc.as_cons() {
        Some((name, _)) => code.iter().find(|it| it.car() == name).map(Value::cdr),
        None => Some(code),
    }
}

/// The instruction at `pc`, consed onto those after it.
pub fn instructions_from<'a>(code: &'a Value, pc: &Value) -> Option<&'a Value> {
    let tails = std::iter::successors(routine(code, pc), |tail| Some(tail.cdr()));
    tails.take_while(|tail| tail.is_cons()).nth(index(pc)?.try_into().ok()?)
}

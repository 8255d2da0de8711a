//! The bytecode verifier. It accepts what `lint` of `books/m1/lint.lisp` accepts.

use super::file::printer;
use super::program::{Instruction, Opcode, Program, position};
use clockstep_kernel::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub pc: usize,
    pub message: String,
}

/// What the verifier found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lint {
    /// In the order of the code. The program is accepted if there is none.
    pub faults: Vec<Fault>,
    /// The depth of the stack before each instruction, or `None` where no path leads.
    pub depths: Vec<Option<usize>>,
}

impl Opcode {
    /// How many values it takes from the stack, and how many it puts there.
    fn stack_effect(self) -> (usize, usize) {
        match self {
            Opcode::Iconst | Opcode::Iload => (0, 1),
            Opcode::Istore | Opcode::Ifeq => (1, 0),
            Opcode::Iadd | Opcode::Isub | Opcode::Imul => (2, 1),
            Opcode::Goto | Opcode::Halt => (0, 0),
        }
    }
}

impl Program {
    /// How many locals the code names.
    pub fn local_count(&self) -> usize {
        let names_local =
            |it: &&Instruction| matches!(it.opcode, Some(Opcode::Iload | Opcode::Istore));
        let locals = self.instructions().iter().filter(names_local).map(|it| position(&it.operand));
        locals.map(|local| local.saturating_add(1)).max().unwrap_or(0)
    }

    /// Checks the program for a start at pc 0 with an empty stack and so many locals.
    pub fn lint(&self, local_count: usize) -> Lint {
        let size = self.instructions().len();
        let checked: Vec<_> = (0..size).map(|pc| self.check(pc, local_count)).collect();
        let fault = |(pc, checked): (usize, &Result<_, String>)| {
            Some(Fault { pc, message: checked.clone().err()? })
        };
        let mut faults: Vec<Fault> = checked.iter().enumerate().filter_map(fault).collect();
        let mut report = |pc, message| faults.push(Fault { pc, message });

        let mut depths = vec![None; size];
        let mut agenda = vec![(0, 0, 0_usize)];
        while let Some((from, pc, depth)) = agenda.pop() {
            match depths.get(pc).copied() {
                None if size == 0 => report(0, "the program has no instructions".to_owned()),
                None => report(from, "execution runs past the end of the code".to_owned()),
                Some(Some(known)) if known == depth => {}
                Some(Some(known)) => report(
                    pc,
                    format!(
                        "the stack has depth {known} here, but {depth} when coming from pc {from}"
                    ),
                ),
                Some(None) => {
                    depths[pc] = Some(depth);
                    let Ok((opcode, successors)) = &checked[pc] else { continue };
                    let (takes, gives) = opcode.stack_effect();
                    match depth.checked_sub(takes) {
                        Some(rest) => {
                            agenda.extend(successors.iter().map(|next| (pc, *next, rest + gives)))
                        }
                        None => {
                            report(pc, format!("this takes {takes} from a stack of depth {depth}"))
                        }
                    }
                }
            }
        }
        faults.sort_by_key(|fault| fault.pc);
        Lint { faults, depths }
    }

    /// The opcode and the successors of a well-formed instruction.
    fn check(&self, pc: usize, local_count: usize) -> Result<(Opcode, Vec<usize>), String> {
        let Instruction { source, opcode, operand } = &self.instructions()[pc];
        let show = |value: &Value| printer().lowercase().abbreviate(3, 6).print(value);
        let opcode = opcode.ok_or_else(|| format!("{} is not an instruction", show(source)))?;
        let name = show(source.car());
        if matches!(opcode, Opcode::Iadd | Opcode::Isub | Opcode::Imul | Opcode::Halt) {
            if *source != opcode.bare() {
                return Err(format!("{name} takes no operand"));
            }
        } else if *source != opcode.with(operand.clone()) || !operand.is_integer() {
            return Err(format!("{name} takes one operand, an integer"));
        }
        let below =
            |index: &Value, size| usize::try_from(index.as_small()?).ok().filter(|it| *it < size);
        let target = || {
            let target = operand.plus(&Value::Small(pc as i64));
            let outside = || format!("this jumps to pc {}, outside the code", show(&target));
            below(&target, self.instructions().len()).ok_or_else(outside)
        };
        let successors = match opcode {
            Opcode::Iload | Opcode::Istore if below(operand, local_count).is_none() => {
                return Err(format!("there is no local {}", show(operand)));
            }
            Opcode::Halt => vec![],
            Opcode::Goto => vec![target()?],
            Opcode::Ifeq => vec![target()?, pc + 1],
            _ => vec![pc + 1],
        };
        Ok((opcode, successors))
    }
}

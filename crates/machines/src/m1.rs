//! M1, the stack machine of eight instructions, with its native tools.
//!
//! ```
//! use clockstep_kernel::Value;
//! use clockstep_machines::m1::{Machine, Opcode, Program, Stop};
//!
//! let code = [Opcode::Iload.with(0), Opcode::Iload.with(0), Opcode::Imul.bare(), Opcode::Halt.bare()];
//! let mut machine = Machine::new(Program::new(Value::list(code)), vec![Value::from(7)], vec![]);
//! assert_eq!(machine.run(100), Stop::Halted);
//! assert_eq!((machine.steps(), machine.stack()), (3, vec![Value::from(49)]));
//! ```

mod block;
mod engine;
mod file;
mod lint;
mod native;
mod program;
mod symex;

pub use engine::{Limit, Machine, Stop};
pub(crate) use file::M1;
pub use file::{ProgramFile, printer, read_values};
pub use lint::{Fault, Lint};
pub use program::{Opcode, Program};
pub use symex::SymbolicPath;

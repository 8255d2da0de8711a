//! Compiling hot functions to machine code, with Cranelift.
//!
//! Compiled code belongs to one run and is freed with it, so it never outlives a definition and
//! may hold addresses of the run's constants. It takes the machine and its arguments in registers,
//! and answers as the interpreter does: with a value, with [`Word::TAIL_CALL`], or with a failure.
//!
//! | | |
//! |---|---|
//! | `emit` | paths through the code being built, and what is known on each |
//! | `translate` | control: tests, inlining, loops, calls |
//! | `operators` | primitives and native functions |
//! | `shape` | what can be seen in a function's code beforehand |
//! | `runtime` | the Rust functions that compiled code calls |
//! | `module` | executable memory, which `blocks` also uses, for loops over plain integers |

pub(crate) mod blocks;
mod emit;
pub(crate) mod module;
mod operators;
mod runtime;
mod shape;
mod translate;

use crate::machine::{Machine, Step, Stop};
use crate::word::Word;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, types::I64};
use cranelift_module::FuncId;
use module::Module;
use std::cell::Cell;
use std::mem::offset_of;

/// Functions with more nodes stay interpreted.
const SIZE_LIMIT: usize = 5_000;
/// How many functions one hot function may bring along.
const BATCH_LIMIT: usize = 40;
/// A function that does not call itself waits this many times as long, since it will probably be
/// inlined in a loop first.
const PATIENCE: u64 = 16;
/// Once its caller is compiled there is nothing to wait for, and so many calls are enough.
const DEMANDS: u64 = 2_000;

/// Reads the arguments from memory before it does anything else.
type Entry = unsafe extern "C" fn(&mut Machine, *const Word) -> Word;

#[derive(Default)]
pub(crate) struct Profile {
    /// Calls from the interpreter.
    calls: u64,
    /// The count at which to think about compiling.
    next_review: u64,
    /// Those of them that compiled code had to hand to the interpreter.
    demands: u64,
    compiled: Option<FuncId>,
    /// Where code that was compiled earlier finds the function, once this is not 0.
    address: Option<Box<Cell<usize>>>,
    entry: Option<Entry>,
}

#[derive(Default)]
pub(crate) struct Compiler {
    backend: Option<Box<Backend>>,
    has_failed: bool,
    /// Where a cold call leaves its result.
    result: usize,
}

struct Backend {
    module: Module,
    /// Calls a function of `runtime` and preserves every register, so that a rare case costs the
    /// usual one no spills.
    cold_call: FuncId,
    /// Procedures that compiled code calls directly, not yet compiled themselves.
    queue: Vec<usize>,
    batch_size: usize,
}

impl Machine<'_> {
    /// Runs a body as [`enter`](Machine::enter) would, if it is hot enough to have machine code.
    #[inline]
    pub(crate) fn enter_compiled(&mut self, procedure: usize, frame: usize) -> Option<Step> {
        let profile = &mut self.procedures[procedure].profile;
        profile.calls += 1;
        if profile.calls > profile.next_review {
            self.review(procedure);
        }
        let entry = self.procedures[procedure].profile.entry?;
        let args = self.slots.as_ptr().wrapping_add(frame);
        self.slots.truncate(frame);
        // SAFETY: the code was compiled for this machine and this many arguments. Truncating left
        // them in place, and they are read before anything can change the slots.
        Some(match unsafe { entry(self, args) } {
            runtime::FAILED => Err(Stop),
            outcome => Ok(outcome),
        })
    }

    /// Compiled code knows which stobjs are live. No compiled call may be in progress.
    pub(crate) fn forget_compiled(&mut self) {
        self.procedures.iter_mut().for_each(|procedure| procedure.profile = Profile::default());
        self.compiler = Compiler::default();
    }

    #[inline(never)]
    fn review(&mut self, procedure: usize) {
        let (hot, calls) = (self.settings.compile_after, self.procedures[procedure].profile.calls);
        let is_possible = self.settings.budget.is_none() && self.settings.traced.is_empty();
        let is_demanded =
            self.procedures[procedure].profile.demands >= DEMANDS && self.is_warm(procedure);
        let next_review = match () {
            () if !is_possible => u64::MAX,
            () if calls <= hot && !is_demanded => hot,
            () if !self.is_compilable(procedure) || self.compiler.has_failed => u64::MAX,
            () if calls / PATIENCE < hot && !is_demanded && !self.calls_itself(procedure) => {
                hot.saturating_mul(PATIENCE)
            }
            () => {
                self.compiler.has_failed = self.compile(procedure).is_none();
                u64::MAX
            }
        };
        self.procedures[procedure].profile.next_review = next_review;
    }

    /// Notes that compiled code leaves a call to the interpreter.
    fn demand(&mut self, procedure: usize) {
        let profile = &mut self.procedures[procedure].profile;
        profile.demands += 1;
        if profile.demands == DEMANDS && profile.entry.is_none() {
            profile.next_review = 0;
        }
    }

    /// Native functions are only inlined: their definitions are left to the interpreter.
    fn is_compilable(&self, procedure: usize) -> bool {
        let code = self.procedures[procedure].code;
        code.is_some_and(|code| code.nodes.len() <= SIZE_LIMIT && !self.is_native(code))
    }

    /// Whether it has been called often enough to be compiled along with a hot caller.
    fn is_warm(&self, procedure: usize) -> bool {
        self.procedures[procedure].profile.calls >= self.settings.compile_after / 200
    }

    /// `None` if this system cannot run generated code. The interpreter then carries on.
    fn compile(&mut self, procedure: usize) -> Option<()> {
        let mut backend = self.compiler.backend.take().or_else(|| Backend::new().map(Box::new))?;
        let entry = backend.compile(self, procedure);
        self.compiler.backend = Some(backend);
        self.procedures[procedure].profile.entry = Some(entry?);
        Some(())
    }
}

impl Backend {
    fn new() -> Option<Backend> {
        let mut module = Module::new()?;
        let helper = module.signature(1 + runtime::ARITY);
        let cold_call = module.add(translate::cold_signature(&module), |cursor, params| {
            let helper = cursor.func.import_signature(helper);
            let (address, args) = params.split_last().expect("the address comes last");
            let call = cursor.ins().call_indirect(helper, *address, args);
            let result = cursor.func.dfg.first_result(call);
            let offset = offset_of!(Machine, compiler.result) as i32;
            cursor.ins().store(MemFlagsData::trusted(), result, args[0], offset);
            cursor.ins().return_(&[]);
        })?;
        Some(Backend { module, cold_call, queue: Vec::new(), batch_size: 0 })
    }

    /// The function to call for a procedure, which this batch compiles if no earlier one did.
    fn function(&mut self, machine: &mut Machine, procedure: usize) -> Option<FuncId> {
        let is_welcome = self.batch_size < BATCH_LIMIT
            && machine.is_warm(procedure)
            && machine.is_compilable(procedure);
        let arity = machine.procedures[procedure].func.arity();
        let compiled = &mut machine.procedures[procedure].profile.compiled;
        if compiled.is_none() && is_welcome {
            *compiled = Some(self.module.declare(&self.module.signature(1 + arity))?);
            self.queue.push(procedure);
            self.batch_size += 1;
        }
        *compiled
    }

    fn compile(&mut self, machine: &mut Machine, root: usize) -> Option<Entry> {
        self.batch_size = 0;
        let id = self.function(machine, root)?;
        let mut batch = Vec::new();
        while let Some(procedure) = self.queue.pop() {
            batch.push(procedure);
            let function = translate::function(machine, self, procedure);
            self.module.define(machine.procedures[procedure].profile.compiled?, function)?;
        }
        let arity = machine.procedures[root].func.arity();
        let (signature, body) = (self.module.signature(2), self.module.signature(1 + arity));
        let entry = self.module.add(signature, |cursor, params| {
            let load =
                |place| cursor.ins().load(I64, MemFlagsData::trusted(), params[1], 8 * place);
            let args: Vec<_> = [params[0]].into_iter().chain((0..arity as i32).map(load)).collect();
            let callee = module::import(cursor.func, id, body, false);
            let call = cursor.ins().call(callee, &args);
            let result = cursor.func.dfg.first_result(call);
            cursor.ins().return_(&[result]);
        })?;
        let address = self.module.finish(entry)?;
        for procedure in batch {
            let profile = &machine.procedures[procedure].profile;
            if let Some(cell) = &profile.address {
                cell.set(self.module.finish(profile.compiled?)?.expose_provenance());
            }
        }
        // SAFETY: the function just built has this signature, in the platform's C convention.
        Some(unsafe { std::mem::transmute::<*const u8, Entry>(address) })
    }
}

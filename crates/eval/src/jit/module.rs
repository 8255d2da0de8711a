//! Executable memory, and the functions in it. Every parameter and result is one word.

use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, Block, BlockArg, FuncRef, Function, Signature, Value};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module as _, default_libcall_names};
use std::mem::ManuallyDrop;

pub(crate) struct Module {
    jit: ManuallyDrop<JITModule>,
    context: Context,
}

impl Module {
    /// `None` on a processor that we do not generate code for.
    pub(crate) fn new() -> Option<Module> {
        if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
            return None;
        }
        let mut flags = settings::builder();
        flags.set("opt_level", "speed").ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        flags.set("unwind_info", "false").ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let jit = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        Some(Module { jit: ManuallyDrop::new(jit), context: Context::new() })
    }

    /// The C signature from `arity` words to one.
    pub(crate) fn signature(&self, arity: usize) -> Signature {
        let word = AbiParam::new(I64);
        Signature { params: vec![word; arity], returns: vec![word], ..self.jit.make_signature() }
    }

    pub(crate) fn declare(&mut self, signature: &Signature) -> Option<FuncId> {
        self.jit.declare_anonymous_function(signature).ok()
    }

    pub(crate) fn define(&mut self, id: FuncId, function: Function) -> Option<()> {
        self.context.clear();
        self.context.func = function;
        let result = self.jit.define_function(id, &mut self.context);
        let is_our_fault = matches!(result, Err(cranelift_module::ModuleError::Compilation(_)));
        debug_assert!(!is_our_fault, "{result:?}");
        result.ok()
    }

    /// Declares and defines a function, which `build` writes from its parameters.
    pub(crate) fn add(
        &mut self,
        signature: Signature,
        build: impl FnOnce(&mut FuncCursor, &[Value]),
    ) -> Option<FuncId> {
        let id = self.declare(&signature)?;
        let (mut function, entry, params) = begin(signature);
        build(&mut FuncCursor::new(&mut function).at_bottom(entry), &params);
        self.define(id, function).map(|()| id)
    }

    /// Makes all that is defined executable, and gives one function's address.
    pub(crate) fn finish(&mut self, id: FuncId) -> Option<*const u8> {
        self.jit.finalize_definitions().ok()?;
        Some(self.jit.get_finalized_function(id))
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        // SAFETY: the owners of a module keep the addresses of its functions no longer than it.
        unsafe { ManuallyDrop::take(&mut self.jit).free_memory() };
    }
}

/// An empty function, its entry block and its parameters.
pub(crate) fn begin(signature: Signature) -> (Function, Block, Vec<Value>) {
    let arity = signature.params.len();
    let mut function = Function::with_name_signature(Default::default(), signature);
    let (entry, params) = block(&mut function, arity, false);
    (function, entry, params)
}

/// A new block and its parameters.
pub(crate) fn block(function: &mut Function, arity: usize, is_cold: bool) -> (Block, Vec<Value>) {
    let block = function.dfg.make_block();
    function.layout.append_block(block);
    if is_cold {
        function.layout.set_cold(block);
    }
    (block, (0..arity).map(|_| function.dfg.append_block_param(block, I64)).collect())
}

pub(crate) fn block_args(values: &[Value]) -> Vec<BlockArg> {
    values.iter().copied().map(BlockArg::from).collect()
}

/// Lets `caller` call a function of the same module.
///
/// Only a function's calls of itself are `colocated`: separately mapped pages may be too far apart
/// for a short call.
pub(crate) fn import(
    caller: &mut Function,
    callee: FuncId,
    signature: Signature,
    colocated: bool,
) -> FuncRef {
    let signature = caller.import_signature(signature);
    let name = caller.declare_imported_user_function(ir::UserExternalName::new(0, callee.as_u32()));
    let name = ir::ExternalName::user(name);
    caller.import_function(ir::ExtFuncData { name, signature, colocated, patchable: false })
}

//! Machine code for loops over integer registers, for engines that run a program directly.

/// Where an integer comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A register, as it was when the block began.
    Register(usize),
    Constant(i64),
    /// The result of an earlier operation of the block.
    Result(usize),
}

/// An operation on 64-bit integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add(Source, Source),
    Subtract(Source, Source),
    Multiply(Source, Source),
}

/// Code that takes effect whole or not at all.
#[derive(Clone, Debug)]
pub struct Block {
    /// The fuel that it takes, at least 1.
    pub cost: u32,
    pub operations: Vec<Operation>,
    /// New values for registers, all assigned at once.
    pub assignments: Vec<(usize, Source)>,
    pub test: Source,
    /// The next block's index, when the test is 0 and otherwise. Past the last block, an exit.
    pub successors: [usize; 2],
}

/// Blocks compiled to machine code.
pub struct Compiled {
    register_count: usize,
    /// Takes the registers and the fuel, and gives the block at which it stopped.
    entry: unsafe extern "C" fn(*mut i64, &mut u64) -> usize,
    #[cfg(feature = "jit")]
    _module: Box<crate::jit::module::Module>,
}

impl Compiled {
    /// `None` without the feature `jit`, on a system that cannot run generated code, or if there
    /// are no blocks.
    ///
    /// # Panics
    /// If a block names a register or result that does not exist.
    #[cfg_attr(not(feature = "jit"), expect(unused_variables))]
    pub fn new(blocks: &[Block], register_count: usize) -> Option<Compiled> {
        #[cfg(feature = "jit")]
        if !blocks.is_empty() {
            let mut module = Box::new(crate::jit::module::Module::new()?);
            let entry = crate::jit::blocks::compile(&mut module, blocks, register_count)?;
            return Some(Compiled { register_count, entry, _module: module });
        }
        None
    }

    /// Runs from block 0, and gives the index of the first block not run: an exit, or one that
    /// would overflow or needs more fuel than is left.
    ///
    /// # Panics
    /// If the number of registers is not the one that was compiled for.
    pub fn run(&self, registers: &mut [i64], fuel: &mut u64) -> usize {
        assert_eq!(registers.len(), self.register_count, "the number of registers");
        // SAFETY: the code lives as long as `self`, and touches only so many registers and the fuel.
        unsafe { (self.entry)(registers.as_mut_ptr(), fuel) }
    }
}

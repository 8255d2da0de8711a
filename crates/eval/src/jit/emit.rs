//! Writing one function: paths through it, what is known on each, and conses that are never built.
//!
//! An expression yields a list of outcomes, one for each way through it. A test sorts them by
//! truth, so that no boolean is ever stored, and anything else joins them.

use super::module::{self, block_args};
use super::runtime::{self, FAILED, Failure, Helper};
use crate::heap::CELL;
use crate::machine::Machine;
use crate::word::{CONS_TAG, TAG_MASK, Word};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, FuncRef, InstBuilder, MemFlagsData, SigRef, Value};
use std::mem::offset_of;
use std::rc::Rc;

/// The most conses that an operand may leave unbuilt.
const UNBUILT_LIMIT: usize = 12;
/// How many facts a path remembers.
const FACT_LIMIT: usize = 48;

/// A value, as far as it is known while compiling.
#[derive(Clone, PartialEq)]
pub(super) enum Operand {
    Constant(Word),
    Dynamic(Value),
    /// A cons that is built only if something needs its address. Multiple values rarely do.
    Pair(Rc<(Operand, Operand)>),
}

impl Operand {
    pub(super) fn as_constant(&self) -> Option<Word> {
        if let Operand::Constant(word) = self { Some(*word) } else { None }
    }

    pub(super) fn as_fixnum(&self) -> Option<i64> {
        self.as_constant()?.as_fixnum()
    }

    /// How many unbuilt conses lie along its cdrs.
    pub(super) fn spine(&self) -> usize {
        if let Operand::Pair(pair) = self { 1 + pair.1.spine() } else { 0 }
    }

    /// The first `length` cars along the spine, and then the rest.
    pub(super) fn unzip(&self, length: usize, parts: &mut Vec<Operand>) {
        match self {
            Operand::Pair(pair) if length > 0 => {
                parts.push(pair.0.clone());
                pair.1.unzip(length - 1, parts);
            }
            _ => parts.push(self.clone()),
        }
    }

    /// The inverse of [`unzip`](Self::unzip), on words.
    pub(super) fn zip(length: usize, parts: &mut impl Iterator<Item = Value>) -> Operand {
        let first = Operand::Dynamic(parts.next().expect("there is a word for each part"));
        if length == 0 {
            first
        } else {
            Operand::Pair(Rc::new((first, Operand::zip(length - 1, parts))))
        }
    }

    fn unbuilt(&self) -> usize {
        if let Operand::Pair(pair) = self { 1 + pair.0.unbuilt() + pair.1.unbuilt() } else { 0 }
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Fact {
    /// The bits under the mask are these.
    Tagged(Value, Tag),
    /// The second is a cons with the car and cdr of the first, whose guard passed if `true`.
    Readable(Value, bool, Value),
    /// The word at this offset from a cons.
    Loaded(Value, i32, Value),
    Built(Rc<(Operand, Operand)>, Value),
    /// It is a fixnum, and no less than this integer.
    AtLeast(Value, i64),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tag {
    pub(super) mask: usize,
    pub(super) bits: usize,
}

impl Tag {
    pub(super) const FIXNUM: Tag = Tag { mask: 1, bits: 0 };
    pub(super) const CONS: Tag = Tag { mask: TAG_MASK, bits: CONS_TAG };
    pub(super) const ADDRESS: Tag = Tag { mask: 3, bits: 1 };
}

/// An unfinished block, and what holds at its end.
#[derive(Clone)]
pub(super) struct Path {
    pub(super) block: Block,
    pub(super) facts: Vec<Fact>,
    pub(super) is_cold: bool,
}

impl Path {
    pub(super) fn new(block: Block, is_cold: bool) -> Path {
        Path { block, facts: Vec::new(), is_cold }
    }

    pub(super) fn learn(&mut self, fact: Fact) {
        if self.facts.len() == FACT_LIMIT {
            self.facts.remove(0);
        }
        self.facts.push(fact);
    }

    /// A lower bound, if one is known, on an operand that is a fixnum.
    pub(super) fn least(&self, operand: &Operand) -> Option<i64> {
        operand.as_fixnum().or_else(|| {
            self.recall(|fact| match *fact {
                Fact::AtLeast(of, bound) if Operand::Dynamic(of) == *operand => Some(bound),
                _ => None,
            })
        })
    }

    pub(super) fn recall<T>(&self, find: impl Fn(&Fact) -> Option<T>) -> Option<T> {
        self.facts.iter().rev().find_map(find)
    }
}

pub(super) type Outcomes = Vec<(Path, Operand)>;

/// The paths on which a test holds, and those on which it fails.
#[derive(Default)]
pub(super) struct Branches {
    pub(super) yes: Vec<Path>,
    pub(super) no: Vec<Path>,
}

pub(super) struct Emitter {
    pub(super) function: ir::Function,
    /// The machine's address.
    pub(super) machine: Value,
    helper: SigRef,
    cold_call: FuncRef,
    failures: Vec<(Failure, Block)>,
}

impl Emitter {
    pub(super) fn new(
        function: ir::Function,
        machine: Value,
        helper: SigRef,
        cold_call: FuncRef,
    ) -> Self {
        Emitter { function, machine, helper, cold_call, failures: Vec::new() }
    }

    pub(super) fn at(&mut self, path: &Path) -> FuncCursor<'_> {
        FuncCursor::new(&mut self.function).at_bottom(path.block)
    }

    pub(super) fn block(&mut self, arity: usize, is_cold: bool) -> (Path, Vec<Value>) {
        let (block, params) = module::block(&mut self.function, arity, is_cold);
        (Path::new(block, is_cold), params)
    }

    /// Says that the path is rarely taken.
    pub(super) fn make_cold(&mut self, path: &mut Path) {
        self.function.layout.set_cold(path.block);
        path.is_cold = true;
    }

    pub(super) fn jump(&mut self, from: Path, to: Block, args: &[Value]) {
        self.at(&from).ins().jump(to, &block_args(args));
    }

    pub(super) fn constant(&mut self, path: &Path, bits: usize) -> Value {
        self.at(path).ins().iconst(I64, bits as i64)
    }

    pub(super) fn load(&mut self, path: &Path, address: Value, offset: i32) -> Value {
        self.at(path).ins().load(I64, MemFlagsData::trusted(), address, offset)
    }

    pub(super) fn store(&mut self, path: &Path, value: Value, address: Value, offset: i32) {
        self.at(path).ins().store(MemFlagsData::trusted(), value, address, offset);
    }

    /// A word of the machine.
    pub(super) fn field(&mut self, path: &Path, offset: usize) -> Value {
        self.load(path, self.machine, offset as i32)
    }

    pub(super) fn compare(&mut self, path: &Path, order: IntCC, x: Value, y: i64) -> Value {
        self.at(path).ins().icmp_imm_s(order, x, y)
    }

    /// The paths on which `condition` holds and fails. The second is cold if `is_likely`.
    pub(super) fn split(&mut self, path: Path, condition: Value, is_likely: bool) -> (Path, Path) {
        let (yes, no) = (self.block(0, path.is_cold).0, self.block(0, path.is_cold || is_likely).0);
        self.at(&path).ins().brif(condition, yes.block, &[], no.block, &[]);
        (Path { facts: path.facts.clone(), ..yes }, Path { facts: path.facts, ..no })
    }

    /// Goes on where `condition` holds, and adds the other, rare, path to `others`.
    pub(super) fn require(&mut self, path: Path, condition: Value, others: &mut Vec<Path>) -> Path {
        let (yes, no) = self.split(path, condition, true);
        others.push(no);
        yes
    }

    /// Like [`split`](Self::split), on the operand's tag. A path that cannot be taken is `None`.
    pub(super) fn split_on_tag(
        &mut self,
        path: Path,
        operand: &Operand,
        tag: Tag,
        is_likely: bool,
    ) -> (Option<Path>, Option<Path>) {
        let known = match *operand {
            Operand::Constant(word) => Ok(word.0 & tag.mask == tag.bits),
            Operand::Pair(_) => Ok(CONS_TAG & tag.mask == tag.bits),
            Operand::Dynamic(value) => path
                .recall(|fact| match *fact {
                    Fact::Tagged(of, known) if of == value => {
                        let agrees = (known.bits ^ tag.bits) & known.mask & tag.mask == 0;
                        (!agrees || tag.mask <= known.mask).then_some(agrees)
                    }
                    _ => None,
                })
                .ok_or(value),
        };
        let value = match known {
            Ok(true) => return (Some(path), None),
            Ok(false) => return (None, Some(path)),
            Err(value) => value,
        };
        let shifted = self.at(&path).ins().iadd_imm_s(value, -(tag.bits as i64));
        let rest = self.at(&path).ins().band_imm_u(shifted, tag.mask as i64);
        let has_tag = self.compare(&path, IntCC::Equal, rest, 0);
        let (mut yes, no) = self.split(path, has_tag, is_likely);
        yes.learn(Fact::Tagged(value, tag));
        (Some(yes), Some(no))
    }

    /// Goes on, with the operands' words, where they are all fixnums.
    pub(super) fn fixnums<const N: usize>(
        &mut self,
        mut path: Path,
        operands: [&Operand; N],
        others: &mut Vec<Path>,
    ) -> Option<(Path, [Value; N])> {
        for operand in operands {
            let (yes, no) = self.split_on_tag(path, operand, Tag::FIXNUM, true);
            others.extend(no);
            path = yes?;
        }
        let words = operands.map(|operand| self.word(&mut path, operand));
        Some((path, words))
    }

    /// Ends the run unless `condition` holds.
    pub(super) fn ensure(&mut self, path: &mut Path, condition: Value, failure: Failure) {
        let (next, exit) = (self.block(0, path.is_cold).0, self.failure(failure));
        self.at(path).ins().brif(condition, next.block, &[], exit, &[]);
        path.block = next.block;
    }

    fn failure(&mut self, failure: Failure) -> Block {
        if let Some(&(_, block)) = self.failures.iter().find(|(known, _)| *known == failure) {
            return block;
        }
        let (path, _) = self.block(0, true);
        let result = match failure {
            Failure::Reported => self.constant(&path, FAILED.0),
            _ => self.call_unchecked(&path, runtime::fail, failure as usize, &[]),
        };
        self.at(&path).ins().return_(&[result]);
        self.failures.push((failure, path.block));
        path.block
    }

    /// Calls the runtime, and goes on unless that ends the run.
    pub(super) fn call(
        &mut self,
        path: &mut Path,
        helper: Helper,
        detail: usize,
        args: &[Value],
    ) -> Value {
        let result = self.call_unchecked(path, helper, detail, args);
        let succeeded = self.compare(path, IntCC::NotEqual, result, FAILED.0 as i64);
        self.ensure(path, succeeded, Failure::Reported);
        result
    }

    pub(super) fn call_unchecked(
        &mut self,
        path: &Path,
        helper: Helper,
        detail: usize,
        args: &[Value],
    ) -> Value {
        let mut all = [&[self.machine, self.constant(path, detail)], args].concat();
        all.resize(1 + runtime::ARITY, self.constant(path, 0));
        let (address, signature, cold_call) =
            (self.constant(path, helper as usize), self.helper, self.cold_call);
        if path.is_cold {
            all.push(address);
            self.at(path).ins().call(cold_call, &all);
            return self.field(path, offset_of!(Machine, compiler.result));
        }
        let call = self.at(path).ins().call_indirect(signature, address, &all);
        self.function.dfg.first_result(call)
    }

    /// Calls a procedure that is not compiled, or not known to be.
    pub(super) fn interpret(
        &mut self,
        mut path: Path,
        procedure: usize,
        args: &[Operand],
    ) -> (Path, Operand) {
        let words = self.words(&mut path, args);
        let saved = self.spill(&path, &words);
        let result = self.call(&mut path, runtime::interpret, procedure, &[saved]);
        (path, Operand::Dynamic(result))
    }

    /// Returns the signal that `helper` gives for a procedure and its arguments.
    pub(super) fn leave(
        &mut self,
        mut path: Path,
        helper: Helper,
        procedure: usize,
        args: &[Operand],
    ) {
        let words = self.words(&mut path, args);
        let saved = self.spill(&path, &words);
        let signal = self.call_unchecked(&path, helper, procedure, &[saved]);
        self.at(&path).ins().return_(&[signal]);
    }

    /// The address of a copy of the words in the function's frame.
    pub(super) fn spill(&mut self, path: &Path, words: &[Value]) -> Value {
        let slot =
            ir::StackSlotData::new(ir::StackSlotKind::ExplicitSlot, 8 * words.len() as u32, 3);
        let slot = self.function.create_sized_stack_slot(slot);
        let address = self.at(path).ins().stack_addr(I64, slot, 0);
        for (place, &word) in (0..).zip(words) {
            self.store(path, word, address, 8 * place);
        }
        address
    }

    pub(super) fn pair(&mut self, path: &mut Path, car: Operand, cdr: Operand) -> Operand {
        let pair = Operand::Pair(Rc::new((car, cdr)));
        if pair.unbuilt() > UNBUILT_LIMIT { Operand::Dynamic(self.word(path, &pair)) } else { pair }
    }

    pub(super) fn words(&mut self, path: &mut Path, operands: &[Operand]) -> Vec<Value> {
        operands.iter().map(|operand| self.word(path, operand)).collect()
    }

    /// The operand's word. All the conses that this needs come from one allocation.
    pub(super) fn word(&mut self, path: &mut Path, operand: &Operand) -> Value {
        let (mut cells, offset) = (Vec::new(), offset_of!(Machine, heap.top));
        unbuilt_cells(path, operand, &mut cells);
        if !cells.is_empty() {
            let top = self.field(path, offset);
            let next = self.at(path).ins().iadd_imm_u(top, (cells.len() * CELL) as i64);
            let end = self.field(path, offset_of!(Machine, heap.end));
            let has_room = self.at(path).ins().icmp(IntCC::UnsignedLessThanOrEqual, next, end);
            self.ensure(path, has_room, Failure::OutOfMemory);
            self.store(path, next, self.machine, offset as i32);
            for (at, pair) in (0..).step_by(CELL).zip(cells) {
                for (half, at) in [(&pair.0, at), (&pair.1, at + 8)] {
                    let word = self.word(path, half);
                    self.store(path, word, top, at);
                }
                let cons = self.at(path).ins().iadd_imm_u(top, i64::from(at) + CONS_TAG as i64);
                path.learn(Fact::Built(pair, cons));
            }
        }
        match operand {
            Operand::Constant(word) => self.constant(path, word.0),
            Operand::Dynamic(value) => *value,
            Operand::Pair(pair) => built(path, pair).expect("it was built last"),
        }
    }

    /// Sorts outcomes by whether they are `nil`.
    pub(super) fn test(&mut self, outcomes: Outcomes) -> Branches {
        let mut branches = Branches::default();
        for (path, operand) in outcomes {
            match operand {
                Operand::Constant(Word::NIL) => branches.no.push(path),
                Operand::Constant(_) | Operand::Pair(_) => branches.yes.push(path),
                Operand::Dynamic(value) => {
                    let is_true = self.compare(&path, IntCC::NotEqual, value, Word::NIL.0 as i64);
                    let (yes, no) = self.split(path, is_true, false);
                    branches.yes.push(yes);
                    branches.no.push(no);
                }
            }
        }
        branches
    }

    /// One path in place of several, or `None` in place of none.
    pub(super) fn merge(&mut self, paths: Vec<Path>) -> Option<Path> {
        let outcomes = paths.into_iter().map(|path| (path, Operand::Constant(Word::NIL)));
        self.join(outcomes.collect()).map(|(path, _)| path)
    }

    /// One outcome in place of several, or `None` in place of none.
    pub(super) fn join(&mut self, mut outcomes: Outcomes) -> Option<(Path, Operand)> {
        if outcomes.len() <= 1 {
            return outcomes.pop();
        }
        let (paths, operands): (Vec<Path>, Vec<Operand>) = outcomes.into_iter().unzip();
        let (mut joined, _) = self.block(0, paths.iter().all(|path| path.is_cold));
        let is_common = |fact: &&Fact| paths[1..].iter().all(|path| path.facts.contains(fact));
        joined.facts = paths[0].facts.iter().filter(is_common).cloned().collect();
        let mut edges: Vec<_> = paths.into_iter().map(|path| (path, Vec::new())).collect();
        let operand = self.unify(&mut edges, &operands, joined.block);
        for (path, args) in edges {
            self.jump(path, joined.block, &args);
        }
        Some((joined, operand))
    }

    /// Keeps the structure that all the operands share, and passes the rest along the edges.
    fn unify(
        &mut self,
        edges: &mut [(Path, Vec<Value>)],
        operands: &[Operand],
        target: Block,
    ) -> Operand {
        if operands.iter().all(|operand| *operand == operands[0]) {
            return operands[0].clone();
        }
        let halves = |operand: &Operand| match operand {
            Operand::Pair(pair) => Some((**pair).clone()),
            _ => None,
        };
        if let Some((cars, cdrs)) =
            operands.iter().map(halves).collect::<Option<(Vec<_>, Vec<_>)>>()
        {
            let halves = (self.unify(edges, &cars, target), self.unify(edges, &cdrs, target));
            return Operand::Pair(Rc::new(halves));
        }
        for ((path, args), operand) in edges.iter_mut().zip(operands) {
            args.push(self.word(path, operand));
        }
        Operand::Dynamic(self.function.dfg.append_block_param(target, I64))
    }
}

fn built(path: &Path, pair: &Rc<(Operand, Operand)>) -> Option<Value> {
    path.recall(|fact| match fact {
        Fact::Built(known, cons) if known == pair => Some(*cons),
        _ => None,
    })
}

/// The conses that the operand still lacks, each after its parts.
fn unbuilt_cells(path: &Path, operand: &Operand, cells: &mut Vec<Rc<(Operand, Operand)>>) {
    if let Operand::Pair(pair) = operand
        && built(path, pair).is_none()
        && !cells.contains(pair)
    {
        unbuilt_cells(path, &pair.0, cells);
        unbuilt_cells(path, &pair.1, cells);
        cells.push(pair.clone());
    }
}

impl Branches {
    pub(super) fn of((yes, no): (impl Into<Option<Path>>, impl Into<Option<Path>>)) -> Branches {
        Branches { yes: Vec::from_iter(yes.into()), no: Vec::from_iter(no.into()) }
    }

    /// `t` on one side and `nil` on the other.
    pub(super) fn outcomes(self) -> Outcomes {
        let with = |word| move |path| (path, Operand::Constant(word));
        self.yes
            .into_iter()
            .map(with(Word::T))
            .chain(self.no.into_iter().map(with(Word::NIL)))
            .collect()
    }
}

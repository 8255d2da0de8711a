//! Primitives and native functions: the usual case in line, and the rest through the runtime.

use super::emit::{Branches, Emitter, Fact, Operand, Outcomes, Path, Tag};
use super::runtime::{self, DECLINED, Helper};
use super::translate::Frame;
use crate::code::Operator;
use crate::machine::Machine;
use crate::memo::{self, Recent};
use crate::native::{IntegerOp, ListOp, Native};
use crate::stobj::Access;
use crate::transfer::{IMPORTED_CELL, ImportedCell};
use crate::word::{BOXED_TAG, CHAR_BYTE, CONS_TAG, Cell, SYMBOL_TAG, TAG_MASK, Word};
use clockstep_kernel::Builtin;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use std::mem::offset_of;
use std::ptr;

const CAR: i32 = offset_of!(Cell, car) as i32 - CONS_TAG as i32;
const CDR: i32 = offset_of!(Cell, cdr) as i32 - CONS_TAG as i32;
/// Constant indices up to this are written out as cdrs.
const SHORT_WALK: i64 = 12;

/// What `car` and `cdr` read in place of an atom.
static NOTHING: Cell = Cell { car: Word::NIL, cdr: Word::NIL };

fn address<T>(of: &T) -> usize {
    ptr::from_ref(of).expose_provenance()
}

fn tag(bits: usize) -> Tag {
    Tag { mask: TAG_MASK, bits }
}

fn fixnum_outcome(mut path: Path, value: Value) -> Outcomes {
    path.learn(Fact::Tagged(value, Tag::FIXNUM));
    vec![(path, Operand::Dynamic(value))]
}

impl Emitter {
    /// The outcome of calling the runtime on `paths`, if there are any.
    fn general(
        &mut self,
        paths: Vec<Path>,
        helper: Helper,
        detail: usize,
        args: &[Operand],
    ) -> Option<(Path, Operand)> {
        let mut path = self.merge(paths)?;
        let words = self.words(&mut path, args);
        let result = self.call(&mut path, helper, detail, &words);
        Some((path, Operand::Dynamic(result)))
    }

    fn truth(&mut self, path: Path, order: IntCC, x: Value, y: Value) -> Outcomes {
        let holds = self.at(&path).ins().icmp(order, x, y);
        Branches::of(self.split(path, holds, false)).outcomes()
    }

    pub(super) fn unary(&mut self, operator: &Operator, operand: Outcomes) -> Option<Outcomes> {
        if operator.builtin == Builtin::Not {
            let Branches { yes, no } = self.test(operand);
            return Some(Branches { yes: no, no: yes }.outcomes());
        }
        let ((path, x), mut others) = (self.join(operand)?, Vec::new());
        let mut has_tag =
            |path, tag| Branches::of(self.split_on_tag(path, &x, tag, false)).outcomes();
        let mut outcomes = match operator.builtin {
            Builtin::Car => vec![self.half(path, &x, CAR, Some(operator))],
            Builtin::Cdr => vec![self.half(path, &x, CDR, Some(operator))],
            Builtin::Consp => has_tag(path, Tag::CONS),
            Builtin::Symbolp => has_tag(path, tag(SYMBOL_TAG)),
            Builtin::Characterp => has_tag(path, Tag { mask: 0xff, bits: CHAR_BYTE }),
            Builtin::Integerp | Builtin::Rationalp | Builtin::Numberp => {
                let (fixnum, other) = self.split_on_tag(path, &x, Tag::FIXNUM, false);
                let (mut boxed, neither) = other.map_or((None, None), |path| {
                    self.split_on_tag(path, &x, tag(BOXED_TAG), false)
                });
                boxed.iter_mut().for_each(|path| self.make_cold(path));
                others.extend(boxed);
                Branches::of((fixnum, neither)).outcomes()
            }
            Builtin::Negate if let Some(word) = x.as_fixnum().and_then(|n| Word::fixnum(-n)) => {
                vec![(path, Operand::Constant(word))]
            }
            Builtin::Negate => {
                self.fixnums(path, [&x], &mut others).map_or(Vec::new(), |(path, [x])| {
                    let fits = self.compare(&path, IntCC::NotEqual, x, i64::MIN);
                    let path = self.require(path, fits, &mut others);
                    let negated = self.at(&path).ins().ineg(x);
                    fixnum_outcome(path, negated)
                })
            }
            _ => {
                others.push(path);
                Vec::new()
            }
        };
        outcomes.extend(self.general(others, runtime::unary, address(operator), &[x]));
        Some(outcomes)
    }

    /// The car or cdr. One test of the tag serves for both, and for every later reading.
    fn half(
        &mut self,
        mut path: Path,
        x: &Operand,
        offset: i32,
        operator: Option<&Operator>,
    ) -> (Path, Operand) {
        let checked = operator.filter(|operator| operator.is_checked);
        let value = match x {
            Operand::Pair(pair) => {
                return (path, if offset == CAR { &pair.0 } else { &pair.1 }.clone());
            }
            Operand::Constant(word) if word.is_cons() || word.is_nil() || checked.is_none() => {
                return (
                    path,
                    Operand::Constant(if offset == CAR { word.car() } else { word.cdr() }),
                );
            }
            _ => self.word(&mut path, x),
        };
        let known = path.recall(|fact| match *fact {
            Fact::Readable(of, passed, cons) if of == value && (passed || checked.is_none()) => {
                Some(cons)
            }
            _ => None,
        });
        let (mut path, cons) = match known {
            Some(cons) => (path, cons),
            None => self.readable(path, value, checked),
        };
        let known = path.recall(|fact| match *fact {
            Fact::Loaded(of, at, word) if (of, at) == (cons, offset) => Some(word),
            _ => None,
        });
        let word = known.unwrap_or_else(|| {
            let word = self.load(&path, cons, offset);
            path.learn(Fact::Loaded(cons, offset, word));
            word
        });
        (path, Operand::Dynamic(word))
    }

    fn readable(&mut self, path: Path, value: Value, checked: Option<&Operator>) -> (Path, Value) {
        let (cons, atom) = self.split_on_tag(path, &Operand::Dynamic(value), Tag::CONS, true);
        let mut outcomes = Vec::from_iter(cons.map(|path| (path, Operand::Dynamic(value))));
        if let Some(mut path) = atom {
            if let Some(operator) = checked {
                let is_nil = self.compare(&path, IntCC::Equal, value, Word::NIL.0 as i64);
                let refused;
                (path, refused) = self.split(path, is_nil, true);
                let failure =
                    self.call_unchecked(&refused, runtime::unary, address(operator), &[value]);
                self.at(&refused).ins().return_(&[failure]);
            }
            outcomes.push((path, Operand::Constant(Word(address(&NOTHING) + CONS_TAG))));
        }
        let (mut path, cons) = self.join(outcomes).expect("it is a cons or an atom");
        let cons = self.word(&mut path, &cons);
        path.learn(Fact::Readable(value, checked.is_some(), cons));
        (path, cons)
    }

    pub(super) fn binary(
        &mut self,
        mut path: Path,
        operator: &Operator,
        x: Operand,
        y: Operand,
    ) -> Outcomes {
        let folded = x.as_fixnum().zip(y.as_fixnum()).and_then(|(a, b)| match operator.builtin {
            Builtin::Plus => Word::fixnum(a + b),
            Builtin::Times => Word::fixnum(a.checked_mul(b)?),
            Builtin::Less => Some((a < b).into()),
            _ => None,
        });
        let mut others = Vec::new();
        let mut outcomes = match operator.builtin {
            _ if let Some(word) = folded => return vec![(path, Operand::Constant(word))],
            Builtin::Cons => {
                let pair = self.pair(&mut path, x, y);
                return vec![(path, pair)];
            }
            Builtin::Equal => self.equal(path, &x, &y, &mut others),
            Builtin::Plus | Builtin::Times | Builtin::Less => {
                self.arithmetic(path, operator.builtin, [&x, &y], &mut others).unwrap_or_default()
            }
            _ => {
                others.push(path);
                Vec::new()
            }
        };
        outcomes.extend(self.general(others, runtime::binary, address(operator), &[x, y]));
        outcomes
    }

    fn arithmetic(
        &mut self,
        path: Path,
        builtin: Builtin,
        operands: [&Operand; 2],
        others: &mut Vec<Path>,
    ) -> Option<Outcomes> {
        let (mut path, [x, y]) = self.fixnums(path, operands, others)?;
        let [least_x, least_y] = operands.map(|operand| path.least(operand));
        let mut cursor = self.at(&path);
        let (result, fits) = match (builtin, operands.map(Operand::as_fixnum)) {
            (Builtin::Less, [_, Some(bound)]) if least_x >= Some(bound) => {
                return Some(vec![(path, Operand::Constant(Word::NIL))]);
            }
            (Builtin::Less, _) => {
                let holds = cursor.ins().icmp(IntCC::SignedLessThan, x, y);
                let (mut yes, mut no) = self.split(path, holds, false);
                if let Some(least) = least_x.filter(|&least| Some(least) >= least_y) {
                    yes.learn(Fact::AtLeast(y, least + 1));
                }
                if let Some(least) = least_y.filter(|&least| Some(least) > least_x) {
                    no.learn(Fact::AtLeast(x, least));
                }
                return Some(Branches::of((yes, no)).outcomes());
            }
            // Counting down from a known bound cannot overflow.
            (Builtin::Plus, [Some(..=0), _] | [_, Some(..=0)])
                if let Some(least) = least_x.zip(least_y).map(|(a, b)| a + b)
                    && Word::fixnum(least).is_some() =>
            {
                let sum = cursor.ins().iadd(x, y);
                path.learn(Fact::AtLeast(sum, least));
                return Some(fixnum_outcome(path, sum));
            }
            (Builtin::Plus, [Some(step), _] | [_, Some(step)]) => {
                let variable = if operands[0].as_fixnum().is_some() { y } else { x };
                let sum = cursor.ins().iadd(x, y);
                let order =
                    if step < 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThanOrEqual };
                (sum, cursor.ins().icmp(order, sum, variable))
            }
            _ => {
                let (result, overflows) = if builtin == Builtin::Plus {
                    cursor.ins().sadd_overflow(x, y)
                } else {
                    let untagged = cursor.ins().sshr_imm_u(x, 1);
                    cursor.ins().smul_overflow(untagged, y)
                };
                (result, cursor.ins().icmp_imm_s(IntCC::Equal, overflows, 0))
            }
        };
        Some(fixnum_outcome(self.require(path, fits, others), result))
    }

    fn equal(&mut self, path: Path, x: &Operand, y: &Operand, others: &mut Vec<Path>) -> Outcomes {
        let is_immediate =
            |it: &Operand| it.as_constant().is_some_and(|word| word.address().is_none());
        let (x, y) = if is_immediate(y) { (y, x) } else { (x, y) };
        if x == y || (is_immediate(x) && !matches!(y, Operand::Dynamic(_))) {
            return vec![(path, Operand::Constant((x == y).into()))];
        }
        let (first, immediate) = self.split_on_tag(path, x, Tag::ADDRESS, false);
        let (both, second) =
            first.map_or((None, None), |path| self.split_on_tag(path, y, Tag::ADDRESS, false));
        others.extend(both);
        let mut outcomes = Branches::of((None, second)).outcomes();
        if let Some(mut path) = immediate {
            let (x, y) = (self.word(&mut path, x), self.word(&mut path, y));
            outcomes.extend(self.truth(path, IntCC::Equal, x, y));
        }
        outcomes
    }

    /// `count` cdrs of `list`, on the path where it is a natural and the list has as many conses.
    pub(super) fn walk(
        &mut self,
        path: Path,
        count: &Operand,
        list: &Operand,
        others: &mut Vec<Path>,
    ) -> Option<(Path, Operand)> {
        let (mut path, [count]) = self.fixnums(path, [count], others)?;
        let list = self.word(&mut path, list);
        let (mut header, params) = self.block(2, path.is_cold);
        header.facts = path.facts.clone();
        self.jump(path, header.block, &[count, list]);
        let (again, count, list) = (header.block, params[0], params[1]);

        let is_done = self.compare(&header, IntCC::Equal, count, 0);
        let (done, path) = self.split(header, is_done, false);
        let (cons, atom) = self.split_on_tag(path, &Operand::Dynamic(list), Tag::CONS, true);
        others.extend(atom);
        let path = cons.expect("nothing is known of a parameter");
        let start = self.field(&path, offset_of!(Machine, heap.memory));
        let end = self.field(&path, offset_of!(Machine, heap.end));
        let mut cursor = self.at(&path);
        let (distance, size) = (cursor.ins().isub(list, start), cursor.ins().isub(end, start));
        let is_in_heap = cursor.ins().icmp(IntCC::UnsignedLessThan, distance, size);
        let (in_heap, imported) = self.split(path, is_in_heap, false);

        // A negative count looks longer than any run, and never reaches 0 before an atom.
        let run =
            self.load(&imported, list, offset_of!(ImportedCell, run) as i32 - CONS_TAG as i32);
        let mut cursor = self.at(&imported);
        let cells = cursor.ins().ushr_imm_u(count, 1);
        let is_within = cursor.ins().icmp(IntCC::UnsignedLessThanOrEqual, cells, run);
        let (within, beyond) = self.split(imported, is_within, false);
        let bytes = self.at(&within).ins().imul_imm_u(count, IMPORTED_CELL as i64 / 2);
        let skipped = self.at(&within).ins().iadd(list, bytes);

        let path = self.merge(vec![in_heap, beyond])?;
        let (fewer, rest) =
            (self.at(&path).ins().iadd_imm_s(count, -2), self.load(&path, list, CDR));
        self.jump(path, again, &[fewer, rest]);
        self.join(vec![(done, Operand::Dynamic(list)), (within, Operand::Dynamic(skipped))])
    }

    /// The call of a native function that `frame` is for.
    pub(super) fn native(
        &mut self,
        path: Path,
        native: &Native,
        frame: &Frame,
        machine: &mut Machine,
    ) -> Outcomes {
        let stobjs = &machine.stobjs;
        let (args, mut others) = (&frame.slots[..frame.code.arity], Vec::new());
        let inline = match (*native, args) {
            (Native::Memoized(func), _) => {
                Some(self.recent(path, machine.memory.recent(func), args, &mut others))
            }
            (Native::Zp, [n]) => self.zp(path, n, &mut others),
            (Native::Integer(op), [i]) => {
                self.integer(path, op, [i, &Operand::Constant(Word::ZERO)], &mut others)
            }
            (Native::Integer(op), [i, j]) => self.integer(path, op, [i, j], &mut others),
            (Native::Expt, [base, exponent]) if let Some(power) = small_power(base, exponent) => {
                Some(vec![(path, Operand::Constant(power))])
            }
            (Native::List(op @ (ListOp::Nth | ListOp::Nthcdr)), [count, list]) => {
                let rest = match count.as_fixnum() {
                    Some(count @ 0..=SHORT_WALK) => {
                        Some((0..count).fold((path, list.clone()), |(path, list), _| {
                            self.half(path, &list, CDR, None)
                        }))
                    }
                    _ => self.walk(path, count, list, &mut others),
                };
                rest.map(|(path, rest)| {
                    vec![if op == ListOp::Nth {
                        self.half(path, &rest, CAR, None)
                    } else {
                        (path, rest)
                    }]
                })
            }
            (Native::Stobj(recognizer, access), _)
                if let Some((token, first)) = stobjs.find(recognizer) =>
            {
                let extent = |field: usize| address(&stobjs.fields[first + field].extent);
                self.access(path, access, token, extent, args, &mut others)
            }
            _ => {
                others.push(path);
                None
            }
        };
        let mut outcomes = inline.unwrap_or_default();
        let offered = &args[..args.len().min(3)];
        if let Some((mut path, result)) =
            self.general(others, runtime::native, address(native), offered)
        {
            let word = self.word(&mut path, &result);
            let has_answered = self.compare(&path, IntCC::NotEqual, word, DECLINED.0 as i64);
            let (answered, declined) = self.split(path, has_answered, true);
            outcomes.extend([(answered, result), self.interpret(declined, frame.procedure, args)]);
        }
        outcomes
    }

    /// Looks a call up as `memo::place` says.
    fn recent(
        &mut self,
        mut path: Path,
        table: &[Recent],
        args: &[Operand],
        others: &mut Vec<Path>,
    ) -> Outcomes {
        let words = self.words(&mut path, args);
        let (table, mut hash) =
            (self.constant(&path, table.as_ptr().expose_provenance()), self.constant(&path, 0));
        let mut cursor = self.at(&path);
        for (&word, factor) in words.iter().zip(memo::FACTORS) {
            let product = cursor.ins().imul_imm_u(word, factor as i64);
            hash = cursor.ins().iadd(hash, product);
        }
        let place = cursor.ins().ushr_imm_u(hash, i64::from(usize::BITS - memo::RECENT_BITS));
        let offset = cursor.ins().imul_imm_u(place, size_of::<Recent>() as i64);
        let entry = cursor.ins().iadd(table, offset);
        for (at, word) in (offset_of!(Recent, args) as i32..).step_by(8).zip(words) {
            let known = self.load(&path, entry, at);
            let is_same = self.at(&path).ins().icmp(IntCC::Equal, known, word);
            path = self.require(path, is_same, others);
        }
        let value = self.load(&path, entry, offset_of!(Recent, value) as i32);
        vec![(path, Operand::Dynamic(value))]
    }

    fn zp(&mut self, path: Path, n: &Operand, others: &mut Vec<Path>) -> Option<Outcomes> {
        if let Some(n) = n.as_fixnum() {
            return Some(vec![(path, Operand::Constant((n <= 0).into()))]);
        }
        let (path, [n]) = self.fixnums(path, [n], others)?;
        let is_zp = self.compare(&path, IntCC::SignedLessThanOrEqual, n, 0);
        let (yes, mut no) = self.split(path, is_zp, false);
        no.learn(Fact::AtLeast(n, 1));
        Some(Branches::of((yes, no)).outcomes())
    }

    /// Most of these work on the doubled integers that fixnums are.
    fn integer(
        &mut self,
        path: Path,
        op: IntegerOp,
        operands: [&Operand; 2],
        others: &mut Vec<Path>,
    ) -> Option<Outcomes> {
        use IntegerOp::*;
        let known = operands.map(Operand::as_fixnum);
        if let [Some(i), Some(j)] = known
            && let Some(word) = op.on_fixnums(i, j)
        {
            return Some(vec![(path, Operand::Constant(word))]);
        }
        let (mut path, [i, j]) = self.fixnums(path, operands, others)?;
        let power_of_two =
            known[1].filter(|&j| j > 0 && j.count_ones() == 1).map(|j| i64::from(j.ilog2()));
        let mut cursor = self.at(&path);
        let result = match (op, known, power_of_two) {
            (Logand, ..) => cursor.ins().band(i, j),
            (Logior, ..) => cursor.ins().bor(i, j),
            (Logxor, ..) => cursor.ins().bxor(i, j),
            (Mod, [_, Some(j)], Some(_)) => cursor.ins().band_imm_s(i, 2 * (j - 1)),
            (Floor, _, Some(shift)) | (Ash, [_, Some(shift @ -63..=0)], _) => {
                let shifted = cursor.ins().sshr_imm_u(i, shift.abs());
                cursor.ins().band_imm_s(shifted, -2)
            }
            (Ash, [_, Some(shift @ 1..=62)], _) => {
                let shifted = cursor.ins().ishl_imm_u(i, shift);
                let back = cursor.ins().sshr_imm_u(shifted, shift);
                let fits = cursor.ins().icmp(IntCC::Equal, back, i);
                path = self.require(path, fits, others);
                shifted
            }
            (Floor | Truncate | Quotient | Mod | Rem, ..) => {
                for (word, least) in [(i, 0), (j, 1)] {
                    let is_enough =
                        self.compare(&path, IntCC::SignedGreaterThanOrEqual, word, least);
                    path = self.require(path, is_enough, others);
                }
                let mut cursor = self.at(&path);
                match op {
                    Mod | Rem => cursor.ins().urem(i, j),
                    _ => {
                        let quotient = cursor.ins().udiv(i, j);
                        cursor.ins().ishl_imm_u(quotient, 1)
                    }
                }
            }
            (Evenp | Oddp, ..) => {
                let bit = cursor.ins().band_imm_u(i, 2);
                return Some(self.truth(
                    path,
                    if op == Evenp { IntCC::Equal } else { IntCC::NotEqual },
                    bit,
                    j,
                ));
            }
            (SignedByteP, [Some(63..), _], _) => {
                return Some(vec![(path, Operand::Constant(Word::T))]);
            }
            (SignedByteP | UnsignedByteP, [Some(bits @ 1..=62), _], _) => {
                let offset = if op == SignedByteP { 1 << bits } else { 0 };
                let (natural, largest) =
                    (cursor.ins().iadd_imm_s(j, offset), usize::MAX >> (63 - bits));
                let largest = self.constant(&path, largest);
                return Some(self.truth(path, IntCC::UnsignedLessThanOrEqual, natural, largest));
            }
            _ => {
                others.push(path);
                return None;
            }
        };
        Some(fixnum_outcome(path, result))
    }

    /// Reads and writes a live stobj, except to store an address, which the runtime must record.
    fn access(
        &mut self,
        mut path: Path,
        access: Access,
        token: Word,
        extent: impl Fn(usize) -> usize,
        args: &[Operand],
        others: &mut Vec<Path>,
    ) -> Option<Outcomes> {
        let (stobj, args) = args.split_last()?;
        if stobj.as_constant() != Some(token) {
            let stobj = self.word(&mut path, stobj);
            let is_live = self.compare(&path, IntCC::Equal, stobj, token.0 as i64);
            path = self.require(path, is_live, others);
        }
        let (field, index, stored) = match access {
            Access::Recognize => return Some(vec![(path, Operand::Constant(Word::T))]),
            Access::Length(field) => {
                let extent = self.constant(&path, extent(field));
                let length = self.load(&path, extent, 8);
                let length = self.at(&path).ins().ishl_imm_u(length, 1);
                return Some(fixnum_outcome(path, length));
            }
            Access::Get(field) | Access::Put(field) => (field, None, args.first()),
            Access::GetAt(field) | Access::PutAt(field) => (field, args.first(), args.get(1)),
            Access::Resize(_) => {
                others.push(path);
                return None;
            }
        };
        let extent = self.constant(&path, extent(field));
        let mut place = self.load(&path, extent, 0);
        if let Some(index) = index {
            let (fixnum, [index]) = self.fixnums(path, [index], others)?;
            let length = self.load(&fixnum, extent, 8);
            let mut cursor = self.at(&fixnum);
            let (count, bytes) =
                (cursor.ins().ushr_imm_u(index, 1), cursor.ins().ishl_imm_u(index, 2));
            let is_within = cursor.ins().icmp(IntCC::UnsignedLessThan, count, length);
            place = cursor.ins().iadd(place, bytes);
            path = self.require(fixnum, is_within, others);
        }
        let Some(stored) = stored else {
            let word = self.load(&path, place, 0);
            return Some(vec![(path, Operand::Dynamic(word))]);
        };
        let (with_address, immediate) = self.split_on_tag(path, stored, Tag::ADDRESS, false);
        others.extend(with_address);
        let mut path = immediate?;
        let word = self.word(&mut path, stored);
        self.store(&path, word, place, 0);
        Some(vec![(path, Operand::Constant(token))])
    }
}

fn small_power(base: &Operand, exponent: &Operand) -> Option<Word> {
    Word::fixnum(base.as_fixnum()?.checked_pow(exponent.as_fixnum()?.try_into().ok()?)?)
}

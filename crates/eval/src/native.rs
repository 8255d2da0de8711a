//! Native code for built-in functions: their effects, and fast paths.
//!
//! A fast path answers only on ordinary arguments, where it agrees with the definition. On any
//! others it declines, and the definition runs.

use crate::machine::{Machine, Step};
use crate::primitive::integer;
use crate::stobj::Access;
use crate::transfer::IMPORTED_CELL;
use crate::word::Word;
use crate::{Error, Output};
use clockstep_kernel::{Builtin, Func, NUMBER_LIMIT, Value};
use dashu_base::{BitTest, DivEuclid};
use dashu_int::IBig;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Native {
    HardError,
    Comment,
    AskHost,
    Integer(IntegerOp),
    List(ListOp),
    Expt,
    Zp,
    Length,
    Char,
    StringAppend,
    /// An operation on the stobj with this recognizer, if it is live.
    Stobj(Func, Access),
    /// The value of this function, if it is remembered.
    Memoized(Func),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IntegerOp {
    Floor,
    Mod,
    Truncate,
    Rem,
    Quotient,
    Ash,
    Logand,
    Logior,
    Logxor,
    Logbitp,
    Evenp,
    Oddp,
    IntegerLength,
    SignedByteP,
    UnsignedByteP,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListOp {
    Len,
    Nth,
    Nthcdr,
    UpdateNth,
    Append,
    Revappend,
    Member,
    Assoc,
    MakeList,
    Union,
    Difference,
}

impl Native {
    pub(crate) fn named(name: &str, arity: usize) -> Option<Native> {
        use {IntegerOp::*, ListOp::*, Native::*};
        Some(match (name, arity) {
            ("HARD-ERROR" | "ILLEGAL", 3) => HardError,
            ("FMT-TO-COMMENT-WINDOW", 2..) => Comment,
            ("ASK-HOST", 2) => AskHost,
            ("FLOOR", 2) => Integer(Floor),
            ("MOD", 2) => Integer(Mod),
            ("TRUNCATE", 2) => Integer(Truncate),
            ("REM", 2) => Integer(Rem),
            ("NONNEGATIVE-INTEGER-QUOTIENT", 2) => Integer(Quotient),
            ("ASH", 2) => Integer(Ash),
            ("BINARY-LOGAND", 2) => Integer(Logand),
            ("BINARY-LOGIOR", 2) => Integer(Logior),
            ("BINARY-LOGXOR", 2) => Integer(Logxor),
            ("LOGBITP", 2) => Integer(Logbitp),
            ("EVENP", 1) => Integer(Evenp),
            ("ODDP", 1) => Integer(Oddp),
            ("INTEGER-LENGTH", 1) => Integer(IntegerLength),
            ("SIGNED-BYTE-P", 2) => Integer(SignedByteP),
            ("UNSIGNED-BYTE-P", 2) => Integer(UnsignedByteP),
            ("EXPT", 2) => Expt,
            ("ZP", 1) => Zp,
            ("LEN", 1) => List(Len),
            ("NTH" | "MV-NTH", 2) => List(Nth),
            ("NTHCDR", 2) => List(Nthcdr),
            ("UPDATE-NTH", 3) => List(UpdateNth),
            ("BINARY-APPEND", 2) => List(Append),
            ("REVAPPEND", 2) => List(Revappend),
            ("MEMBER-EQUAL", 2) => List(Member),
            ("ASSOC-EQUAL", 2) => List(Assoc),
            ("MAKE-LIST-AC", 3) => List(MakeList),
            ("UNION-EQUAL", 2) => List(Union),
            ("SET-DIFFERENCE-EQUAL", 2) => List(Difference),
            ("LENGTH", 1) => Length,
            ("CHAR", 2) => Char,
            ("STRING-APPEND", 2) => StringAppend,
            _ => return None,
        })
    }

    pub(crate) fn of_builtin(func: Func) -> Option<Native> {
        match func.builtin()? {
            Builtin::Expt => Some(Native::Expt),
            Builtin::Quotient => Some(Native::Integer(IntegerOp::Quotient)),
            _ => None,
        }
    }
}

impl IntegerOp {
    /// The result on fixnums, if it is easy. A unary operation ignores `j`.
    pub(crate) fn on_fixnums(self, i: i64, j: i64) -> Option<Word> {
        let floor = || Some(i.checked_div(j)? - i64::from(i % j != 0 && (i < 0) != (j < 0)));
        let length = |n: i64| i64::from(64 - (n ^ n >> 63).leading_zeros());
        Word::fixnum(match self {
            IntegerOp::Floor => floor()?,
            IntegerOp::Mod => i - floor()? * j,
            IntegerOp::Truncate => i.checked_div(j)?,
            IntegerOp::Rem => i.checked_rem(j)?,
            IntegerOp::Quotient if i > 0 && j > 0 => i / j,
            IntegerOp::Ash if j <= 0 => i >> (-j).min(63),
            IntegerOp::Ash if j < 63 => i.checked_mul(1 << j)?,
            IntegerOp::Logand => i & j,
            IntegerOp::Logior => i | j,
            IntegerOp::Logxor => i ^ j,
            IntegerOp::IntegerLength => length(i),
            IntegerOp::Logbitp if i >= 0 => return Some((j >> i.min(63) & 1 == 1).into()),
            IntegerOp::Evenp => return Some((i & 1 == 0).into()),
            IntegerOp::Oddp => return Some((i & 1 == 1).into()),
            IntegerOp::SignedByteP => return Some((length(j) < i).into()),
            IntegerOp::UnsignedByteP => return Some((j >= 0 && length(j) <= i).into()),
            _ => return None,
        })
    }

    /// Only division takes more than linear time.
    fn cost(self, args: &[Value]) -> u64 {
        use IntegerOp::{Floor, Mod, Quotient, Rem, Truncate};
        let divides = matches!(self, Floor | Mod | Truncate | Rem | Quotient);
        if divides { Builtin::Quotient.cost(args) } else { 0 }
    }

    fn on_integers(self, i: &IBig, j: &IBig) -> Result<Option<Value>, Error> {
        let zero = &IBig::ZERO;
        let floor = || if j > zero { i.div_euclid(j) } else { (-i).div_euclid(-j) };
        let length = |n: &IBig| if n < zero { (!n).bit_len() } else { n.bit_len() };
        let bit = |n: &IBig, place: usize| (n >> place) & IBig::ONE == IBig::ONE;
        // Beyond every number's last bit, one place is as good as another.
        let place = |n: &IBig| usize::try_from(n).unwrap_or(usize::MAX).min(2 * NUMBER_LIMIT);
        Ok(Some(match self {
            IntegerOp::Floor | IntegerOp::Mod | IntegerOp::Truncate | IntegerOp::Rem
                if j == zero =>
            {
                return Ok(None);
            }
            IntegerOp::Floor => floor().into(),
            IntegerOp::Mod => (i - floor() * j).into(),
            IntegerOp::Truncate => (i / j).into(),
            IntegerOp::Rem => (i % j).into(),
            IntegerOp::Quotient if i > zero && j > zero => (i / j).into(),
            IntegerOp::Quotient => Value::ZERO,
            IntegerOp::Ash if j <= zero => (i >> place(&-j)).into(),
            IntegerOp::Ash if length(i) + place(j) > NUMBER_LIMIT => {
                return Err(Error::NumberTooLarge);
            }
            IntegerOp::Ash => (i << place(j)).into(),
            IntegerOp::Logand => (i & j).into(),
            IntegerOp::Logior => (i | j).into(),
            IntegerOp::Logxor => (i ^ j).into(),
            IntegerOp::Logbitp if i < zero => return Ok(None),
            IntegerOp::Logbitp => bit(j, place(i)).into(),
            IntegerOp::Evenp => (!bit(i, 0)).into(),
            IntegerOp::Oddp => bit(i, 0).into(),
            IntegerOp::IntegerLength => IBig::from(length(i)).into(),
            IntegerOp::SignedByteP => (IBig::from(length(j)) < *i).into(),
            IntegerOp::UnsignedByteP => (j >= zero && IBig::from(length(j)) <= *i).into(),
        }))
    }
}

type Words = SmallVec<[Word; 16]>;

impl Machine<'_> {
    #[inline(never)]
    pub(crate) fn native_on_slots(
        &mut self,
        native: &Native,
        frame: usize,
        arity: usize,
    ) -> Step<Option<Word>> {
        let arg = |place| if place < arity { self.slots[frame + place] } else { Word::ZERO };
        self.native(native, [arg(0), arg(1), arg(2)])
    }

    /// The value of a call, or `None` to decline. Missing arguments are 0.
    pub(crate) fn native(&mut self, native: &Native, args: [Word; 3]) -> Step<Option<Word>> {
        let [x, y, z] = args;
        let value = match *native {
            Native::Memoized(func) => return Ok(self.recall(func, args)),
            Native::List(op) => return self.on_lists(op, args),
            Native::Stobj(recognizer, access) => return self.access(recognizer, access, args),
            Native::Integer(op)
                if let (Some(i), Some(j)) = (x.as_fixnum(), y.as_fixnum())
                    && let Some(word) = op.on_fixnums(i, j) =>
            {
                return Ok(Some(word));
            }
            Native::Integer(op) => {
                let args = [x, y].map(|word| word.atom().into_owned());
                let result = self.costing(op.cost(&args), move || {
                    let (i, j) = (integer(&args[0]), integer(&args[1]));
                    i.zip(j).map_or(Ok(None), |(i, j)| op.on_integers(&i, &j))
                })?;
                result.map_err(|error| self.stop(error))?
            }
            Native::Zp => return Ok(x.as_fixnum().map(|n| (n <= 0).into())),
            Native::Expt => {
                let args = [x, y].map(|word| word.atom().into_owned());
                // A power beyond the limit is refused at once, whatever it would have cost.
                let count = args[1].as_small().map_or(0, i64::unsigned_abs);
                let is_within =
                    count.saturating_mul(args[0].bit_size() as u64) <= NUMBER_LIMIT as u64;
                let cost = if is_within { Builtin::Expt.cost(&args) } else { 0 };
                let power = self.costing(cost, move || args[0].power(&args[1], NUMBER_LIMIT))?;
                Some(power.ok_or_else(|| self.stop(Error::NumberTooLarge))?)
            }
            Native::Length => match &*x.atom() {
                Value::Str(text) => return Ok(Some(Word::count(text.len()))),
                _ => return self.on_lists(ListOp::Len, args),
            },
            Native::Char => match (&*x.atom(), y.as_index()) {
                (Value::Str(text), Some(index)) => text.get(index).copied().map(Value::Char),
                _ => None,
            },
            Native::StringAppend => match (&*x.atom(), &*y.atom()) {
                (Value::Str(a), Value::Str(b)) => {
                    self.ensure_room((a.len() + b.len()) / crate::heap::CELL)?;
                    self.spend((a.len() + b.len()) / 256)?;
                    Some(Value::Str(Arc::new([&a[..], b].concat())))
                }
                _ => None,
            },
            Native::HardError => {
                let (context, text, alist) = (self.export(x)?, self.export(y)?, self.export(z)?);
                return Err(self.stop(Error::Hard { context, text, alist }));
            }
            Native::AskHost => {
                let (request, args) = (self.export(x)?, self.export(y)?);
                let Some(host) = &mut self.host else { return Ok(None) };
                let answer = host(&request, &args).ok_or_else(|| self.stop(Error::Interrupted))?;
                return Ok(Some(self.answers.word(answer)));
            }
            Native::Comment => {
                let (text, alist) = (self.export(x)?, self.export(y)?);
                (self.output)(Output::Comment { text, alist });
                Some(Value::NIL)
            }
        };
        value.map(|value| self.allocate(value)).transpose()
    }

    fn on_lists(&mut self, op: ListOp, [x, y, z]: [Word; 3]) -> Step<Option<Word>> {
        Ok(Some(match (op, x.as_index()) {
            (ListOp::Len, _) => Word::count(x.elements().count()),
            (ListOp::Nth, Some(index)) => self.nthcdr(index, y).car(),
            (ListOp::Nthcdr, Some(index)) => self.nthcdr(index, y),
            (ListOp::UpdateNth, Some(index)) => {
                let before: Words = z.elements().take(index).collect();
                let rest = self.cons(y, self.nthcdr(index + 1, z))?;
                let rest = self.repeat_onto(index - before.len(), Word::NIL, rest)?;
                self.list_onto(&before, rest)?
            }
            (ListOp::Append, _) => self.list_onto(&x.elements().collect::<Words>(), y)?,
            (ListOp::Revappend, _) => {
                x.elements().try_fold(y, |rest, item| self.cons(item, rest))?
            }
            (ListOp::Member, _) => self.find(x, y, |item| item)?,
            (ListOp::Assoc, _) => self.find(x, y, Word::car)?.car(),
            (ListOp::MakeList, Some(count)) => self.repeat_onto(count, y, z)?,
            (ListOp::Union | ListOp::Difference, _) => {
                let Some(kept) = symbols_outside(x, y) else { return Ok(None) };
                self.list_onto(&kept, if op == ListOp::Union { y } else { Word::NIL })?
            }
            (_, None) => return Ok(None),
        }))
    }

    /// Takes constant time within a list that was imported, such as a machine's program.
    pub(crate) fn nthcdr(&self, mut count: usize, mut list: Word) -> Word {
        while count > 0 {
            let skipped = self.imported(list).map_or(0, |cell| cell.run.min(count));
            (list, count) = match skipped {
                0 if list.is_cons() => (list.cdr(), count - 1),
                0 => return Word::NIL,
                _ => (Word(list.0 + skipped * IMPORTED_CELL), count - skipped),
            };
        }
        list
    }

    fn repeat_onto(&mut self, count: usize, item: Word, tail: Word) -> Step {
        self.spend(count)?;
        self.ensure_room(count)?;
        (0..count).try_fold(tail, |rest, made| {
            if made % (1 << 16) == 0 {
                self.spend(0)?;
            }
            self.cons(item, rest)
        })
    }

    /// Refuses at once what would fill the heap.
    pub(crate) fn ensure_room(&mut self, cells: usize) -> Step<()> {
        let room = (self.heap.end - self.heap.top) / crate::heap::CELL;
        self.allocated((cells <= room).then_some(()))
    }

    /// The first tail of `list` whose first element has the key `wanted`, or nil.
    fn find(&mut self, wanted: Word, mut list: Word, key: impl Fn(Word) -> Word) -> Step {
        while let Some(cell) = list.as_cons() {
            if self.equal(wanted, key(cell.car))? {
                return Ok(list);
            }
            list = cell.cdr;
        }
        Ok(Word::NIL)
    }
}

/// The elements of `list` that `others` lacks, if all are symbols. Each `defpkg` asks this of
/// thousands.
fn symbols_outside(list: Word, others: Word) -> Option<Words> {
    list.elements().all(Word::is_symbol).then(|| {
        let others: FxHashSet<usize> = others.elements().map(|item| item.0).collect();
        list.elements().filter(|item| !others.contains(&item.0)).collect()
    })
}

//! Type sets: a partition of all values, and what the built-in functions do to its classes.

use crate::intern::with_stack;
use crate::{Builtin, Func, Kind, Symbol, Term, Value};
use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, Not};
use std::sync::LazyLock;

/// A union of the classes below, which partition the universe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Types(u16);

impl Types {
    pub const ZERO: Types = Types(1);
    pub const ONE: Types = Types(1 << 1);
    pub const INTEGER_ABOVE_ONE: Types = Types(1 << 2);
    pub const POSITIVE_RATIO: Types = Types(1 << 3);
    pub const NEGATIVE_INTEGER: Types = Types(1 << 4);
    pub const NEGATIVE_RATIO: Types = Types(1 << 5);
    pub const COMPLEX: Types = Types(1 << 6);
    pub const NIL: Types = Types(1 << 7);
    pub const T: Types = Types(1 << 8);
    pub const OTHER_SYMBOL: Types = Types(1 << 9);
    pub const PROPER_CONS: Types = Types(1 << 10);
    pub const IMPROPER_CONS: Types = Types(1 << 11);
    pub const STRING: Types = Types(1 << 12);
    pub const CHARACTER: Types = Types(1 << 13);
    /// The universe is open: it may hold atoms that no constant names.
    pub const OTHER_ATOM: Types = Types(1 << 14);

    pub const EMPTY: Types = Types(0);
    pub const ALL: Types = Types((1 << 15) - 1);
    pub const NON_NIL: Types = Types(Self::ALL.0 & !Self::NIL.0);
    pub const POSITIVE_INTEGER: Types = Types(Self::ONE.0 | Self::INTEGER_ABOVE_ONE.0);
    pub const NATURAL: Types = Types(Self::ZERO.0 | Self::POSITIVE_INTEGER.0);
    pub const INTEGER: Types = Types(Self::NATURAL.0 | Self::NEGATIVE_INTEGER.0);
    pub const POSITIVE: Types = Types(Self::POSITIVE_INTEGER.0 | Self::POSITIVE_RATIO.0);
    pub const NEGATIVE: Types = Types(Self::NEGATIVE_INTEGER.0 | Self::NEGATIVE_RATIO.0);
    pub const RATIONAL: Types = Types(Self::ZERO.0 | Self::POSITIVE.0 | Self::NEGATIVE.0);
    pub const NUMBER: Types = Types(Self::RATIONAL.0 | Self::COMPLEX.0);
    pub const BOOLEAN: Types = Types(Self::NIL.0 | Self::T.0);
    pub const SYMBOL: Types = Types(Self::BOOLEAN.0 | Self::OTHER_SYMBOL.0);
    pub const CONS: Types = Types(Self::PROPER_CONS.0 | Self::IMPROPER_CONS.0);
    pub const TRUE_LIST: Types = Types(Self::NIL.0 | Self::PROPER_CONS.0);

    pub fn bits(self) -> u16 {
        self.0
    }

    pub fn from_bits(bits: u16) -> Types {
        Types(bits) & Types::ALL
    }

    pub fn of(value: &Value) -> Types {
        match value {
            Value::Small(0) => Types::ZERO,
            Value::Small(1) => Types::ONE,
            Value::Number(_) if !value.is_rational() => Types::COMPLEX,
            Value::Small(_) | Value::Number(_) => {
                match (value.is_integer(), value.sign().is_gt()) {
                    (true, true) => Types::INTEGER_ABOVE_ONE,
                    (true, false) => Types::NEGATIVE_INTEGER,
                    (false, true) => Types::POSITIVE_RATIO,
                    (false, false) => Types::NEGATIVE_RATIO,
                }
            }
            Value::Char(_) => Types::CHARACTER,
            Value::Str(_) => Types::STRING,
            Value::Symbol(symbol) if *symbol == Symbol::NIL => Types::NIL,
            Value::Symbol(symbol) if *symbol == Symbol::T => Types::T,
            Value::Symbol(_) => Types::OTHER_SYMBOL,
            Value::Cons(_) if value.is_true_list() => Types::PROPER_CONS,
            Value::Cons(_) => Types::IMPROPER_CONS,
        }
    }

    /// The values of a formula that is true, or of one that is false.
    pub fn of_truth(truth: bool) -> Types {
        if truth { Types::NON_NIL } else { Types::NIL }
    }

    /// Whether all members count as true, or all as false.
    pub fn truth(self) -> Option<bool> {
        [true, false].into_iter().find(|&truth| self.within(Types::of_truth(truth)))
    }

    /// The member of a set that has exactly one.
    pub fn only_member(self) -> Option<Term> {
        match self {
            Types::NIL | Types::T => Some(Term::boolean(self == Types::T)),
            Types::ZERO | Types::ONE => Some(Term::integer(i64::from(self == Types::ONE))),
            _ => None,
        }
    }

    #[inline]
    pub fn within(self, other: Types) -> bool {
        self.0 & !other.0 == 0
    }

    #[inline]
    pub fn meets(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    fn when(self, condition: bool) -> Types {
        if condition { self } else { Types::EMPTY }
    }

    /// The set as arithmetic sees it, with 0 for each non-number.
    pub fn fixed(self) -> Types {
        (self & Types::NUMBER) | Types::ZERO.when(self.meets(!Types::NUMBER))
    }

    /// The set that a primitive recognizer is true of.
    pub fn recognized_by(builtin: Builtin) -> Option<Types> {
        Some(match builtin {
            Builtin::Not => Types::NIL,
            Builtin::Consp => Types::CONS,
            Builtin::TrueListp => Types::TRUE_LIST,
            Builtin::Numberp => Types::NUMBER,
            Builtin::Integerp => Types::INTEGER,
            Builtin::Rationalp => Types::RATIONAL,
            Builtin::ComplexRationalp => Types::COMPLEX,
            Builtin::Characterp => Types::CHARACTER,
            Builtin::Stringp => Types::STRING,
            Builtin::Symbolp => Types::SYMBOL,
            _ => return None,
        })
    }

    /// Where the value of a call lies, given where its first two arguments do.
    pub fn of_call(builtin: Builtin, x: Types, y: Types) -> Types {
        let boolean =
            |may_hold: bool, may_fail: bool| Types::T.when(may_hold) | Types::NIL.when(may_fail);
        if let Some(recognized) = Types::recognized_by(builtin) {
            return boolean(x.meets(recognized), x.meets(!recognized));
        }
        match builtin {
            Builtin::Equal => boolean(x.meets(y), x != y || x.only_member().is_none()),
            Builtin::Cons => {
                Types::PROPER_CONS.when(y.meets(Types::TRUE_LIST))
                    | Types::IMPROPER_CONS.when(y.meets(!Types::TRUE_LIST))
            }
            Builtin::Car => Types::NIL | Types::ALL.when(x.meets(Types::CONS)),
            Builtin::Cdr => {
                Types::NIL.when(x.meets(!Types::CONS))
                    | Types::TRUE_LIST.when(x.meets(Types::PROPER_CONS))
                    | (!Types::TRUE_LIST).when(x.meets(Types::IMPROPER_CONS))
            }
            Builtin::Plus => TABLES[0].apply(x, y),
            Builtin::Times => TABLES[1].apply(x, y),
            Builtin::Less => TABLES[2].apply(x, y),
            Builtin::Negate => TABLES[3].apply(x, Types::ZERO),
            Builtin::Reciprocal => TABLES[4].apply(x, Types::ZERO),
            Builtin::Numerator => TABLES[5].apply(x, Types::ZERO),
            Builtin::Denominator => TABLES[6].apply(x, Types::ZERO),
            Builtin::Complex => TABLES[7].apply(x, y),
            Builtin::Realpart => {
                (x.fixed() & Types::RATIONAL) | Types::RATIONAL.when(x.meets(Types::COMPLEX))
            }
            Builtin::Imagpart => {
                Types::ZERO.when(x.meets(!Types::COMPLEX))
                    | (Types::POSITIVE | Types::NEGATIVE).when(x.meets(Types::COMPLEX))
            }
            Builtin::CharCode => Types::NATURAL,
            Builtin::CodeChar => Types::CHARACTER,
            Builtin::Coerce => Types::STRING | Types::TRUE_LIST,
            Builtin::SymbolName | Builtin::SymbolPackageName => Types::STRING,
            Builtin::Intern | Builtin::PkgWitness => Types::SYMBOL,
            Builtin::PkgImports => Types::TRUE_LIST,
            Builtin::BadAtomLeq | Builtin::Implies | Builtin::Iff => Types::BOOLEAN,
            _ => Types::ALL,
        }
    }
}

/// The results of one arithmetic primitive, for each pair of the seven classes of numbers.
struct Table([[Types; 7]; 7]);

impl Table {
    /// `row` has a word for each class of the second argument, listing the possible classes of
    /// the result: `0`, `1`, `I` (integer above 1), `P` (positive ratio), `i` (negative integer),
    /// `p` (negative ratio), `C` (complex), `n` (`nil`) and `t`.
    fn new(rows: [&str; 7]) -> Table {
        let classes = |word: &str| {
            Types(word.chars().filter_map(|c| "01IPipCnt".find(c)).map(|bit| 1 << bit).sum())
        };
        Table(rows.map(|row| {
            let mut words = row.split_whitespace().map(classes);
            [(); 7].map(|()| words.next().unwrap_or(Types::ALL))
        }))
    }

    fn apply(&self, x: Types, y: Types) -> Types {
        let members = |set: Types| (0..7).filter(move |bit| set.0 >> bit & 1 == 1);
        let (rows, columns) = (members(x.fixed()), members(y.fixed()));
        Types(rows.flat_map(|i| columns.clone().map(move |j| self.0[i][j].0)).fold(0, BitOr::bitor))
    }
}

#[rustfmt::skip]
static TABLES: LazyLock<[Table; 8]> = LazyLock::new(|| [
    // +
    ["0  1   I     P       i     p       C",
     "1  I   I     P       0i    Pp      C",
     "I  I   I     P       01Ii  Pp      C",
     "P  P   P     1IP     Pp    01IPip  C",
     "i  0i  01Ii  Pp      i     p       C",
     "p  Pp  Pp    01IPip  p     ip      C",
     "C  C   C     C       C     C       01IPipC"],
    // *
    ["0  0  0    0    0    0    0",
     "0  1  I    P    i    p    C",
     "0  I  I    1IP  i    ip   C",
     "0  P  1IP  1IP  ip   ip   C",
     "0  i  i    ip   1I   1IP  C",
     "0  p  ip   ip   1IP  1IP  C",
     "0  C  C    C    C    C    1IPipC"],
    // <
    ["n   t   t   t   n   n   nt",
     "n   n   t   nt  n   n   nt",
     "n   n   nt  nt  n   n   nt",
     "n   nt  nt  nt  n   n   nt",
     "t   t   t   t   nt  nt  nt",
     "t   t   t   t   nt  nt  nt",
     "nt  nt  nt  nt  nt  nt  nt"],
    ["0", "i", "i", "p", "1I", "P", "C"],   // negation
    ["0", "1", "P", "IP", "ip", "ip", "C"], // reciprocal
    ["0", "1", "I", "1I", "i", "i", "0"],   // numerator
    ["1", "1", "1", "I", "1", "I", "1"],    // denominator
    // complex
    ["0 C C C C C 0", "1 C C C C C 1", "I C C C C C I", "P C C C C C P",
     "i C C C C C i", "p C C C C C p", "0 C C C C C 0"],
].map(Table::new));

/// Where a term may lie if a formula about it holds, and where if that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Split {
    pub holds: Types,
    pub fails: Types,
}

impl Split {
    pub const UNKNOWN: Split = Split { holds: Types::ALL, fails: Types::ALL };

    /// Reads `formula` as a test on the type of `subject`. Parts that say something else count as
    /// unknown, and so does what lies beyond a fixed number of steps.
    pub fn of(formula: Term, subject: Term) -> Split {
        Split::noting(formula, subject, &mut |_| {})
    }

    /// Also tells `opened` of each function whose definition the result rests on.
    pub(crate) fn noting(formula: Term, subject: Term, opened: &mut impl FnMut(Func)) -> Split {
        Split::read(formula, subject, &mut 256, opened)
    }

    pub fn given(self, truth: bool) -> Types {
        if truth { self.holds } else { self.fails }
    }

    fn exactly(holds: Types) -> Split {
        Split { holds, fails: !holds }
    }

    fn negated(self) -> Split {
        Split { holds: self.fails, fails: self.holds }
    }

    fn branch(self, then: Split, otherwise: Split) -> Split {
        let holds = (self.holds & then.holds) | (self.fails & otherwise.holds);
        Split { holds, fails: (self.holds & then.fails) | (self.fails & otherwise.fails) }
    }

    fn read(formula: Term, subject: Term, steps: &mut u32, opened: &mut impl FnMut(Func)) -> Split {
        if formula == subject {
            return Split::exactly(Types::NON_NIL);
        }
        if let Some(value) = formula.value() {
            return Split::exactly(Types::ALL.when(!value.is_nil()));
        }
        let (Kind::App(func, args), Some(fewer)) = (formula.kind(), steps.checked_sub(1)) else {
            return Split::UNKNOWN;
        };
        *steps = fewer;
        let mut read = |formula: Term, subject: Term| {
            with_stack(|| Split::read(formula, subject, steps, opened))
        };
        let against = |x: Term, y: Term| y.value().filter(|_| x == subject);
        match (func.builtin(), &args[..]) {
            (Some(Builtin::If), &[a, b, c]) => {
                read(a, subject).branch(read(b, subject), read(c, subject))
            }
            (Some(Builtin::Not), &[a]) => read(a, subject).negated(),
            (Some(Builtin::Implies), &[a, b]) => {
                read(a, subject).branch(read(b, subject), Split::exactly(Types::ALL))
            }
            (Some(Builtin::Equal), &[a, b]) => {
                against(a, b).or(against(b, a)).map_or(Split::UNKNOWN, |value| {
                    let class = Types::of(value);
                    Split { holds: class, fails: !class.when(class.only_member().is_some()) }
                })
            }
            (Some(Builtin::Less), &[a, b]) => match (against(a, b), against(b, a)) {
                (Some(bound), _) => Split::ordered(Ordering::Less, bound),
                (_, Some(bound)) => Split::ordered(Ordering::Greater, bound),
                _ => Split::UNKNOWN,
            },
            (builtin, &[a]) if a == subject => {
                match (builtin.and_then(Types::recognized_by), func.definition()) {
                    (Some(recognized), _) => Split::exactly(recognized),
                    (_, Some(definition)) => {
                        let split = read(definition.body, Term::var(definition.formals[0]));
                        opened(*func);
                        split
                    }
                    _ => Split::UNKNOWN,
                }
            }
            _ => Split::UNKNOWN,
        }
    }

    /// The test whether the subject compares to `bound` as `side`.
    fn ordered(side: Ordering, bound: &Value) -> Split {
        if !bound.is_rational() {
            return Split::UNKNOWN;
        }
        // Each class lies between two ends, None being infinity; a ratio never reaches its end.
        let classes = [
            (!Types::NUMBER | Types::ZERO, Some(0), Some(0), true),
            (Types::ONE, Some(1), Some(1), true),
            (Types::INTEGER_ABOVE_ONE, Some(2), None, true),
            (Types::NEGATIVE_INTEGER, None, Some(-1), true),
            (Types::POSITIVE_RATIO, Some(0), None, false),
            (Types::NEGATIVE_RATIO, None, Some(0), false),
        ];
        let mut split = Split { holds: Types::COMPLEX, fails: Types::COMPLEX };
        for (class, low, high, reaches) in classes {
            let (near, far) = if side.is_lt() { (low, high) } else { (high, low) };
            let order = |end: i64| Value::Small(end).compare(bound);
            let may_fail = far
                .map(order)
                .is_none_or(|order| order == side.reverse() || (reaches && order.is_eq()));
            split.holds = split.holds | class.when(near.is_none_or(|end| order(end) == side));
            split.fails = split.fails | class.when(may_fail);
        }
        split
    }
}

impl BitOr for Types {
    type Output = Types;
    fn bitor(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }
}

impl BitAnd for Types {
    type Output = Types;
    fn bitand(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }
}

impl Not for Types {
    type Output = Types;
    fn not(self) -> Types {
        Types::from_bits(!self.0)
    }
}

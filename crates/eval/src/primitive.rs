//! The primitives and their guards. Fixnums and conses are handled here; the rest by the kernel.

use crate::Error;
use crate::code::Operator;
use crate::machine::{Machine, Step};
use crate::word::Word;
use clockstep_kernel::{Builtin, NUMBER_LIMIT, Symbol, Term, Value};
use dashu_int::IBig;
use smallvec::SmallVec;
use std::borrow::Cow;

/// On numbers with fewer bits than this, no primitive is slow.
const HUGE: usize = 1 << 18;

/// Whether calls of it are lowered to operators, whatever a program says.
pub(crate) fn is_operator(builtin: Builtin) -> bool {
    builtin.is_primitive() || matches!(builtin, Builtin::Not | Builtin::TrueListp)
}

/// The value as an integer, borrowed if it is big.
pub(crate) fn integer(value: &Value) -> Option<Cow<'_, IBig>> {
    match value {
        Value::Small(small) => Some(Cow::Owned(IBig::from(*small))),
        Value::Number(big) if value.is_integer() => Some(Cow::Borrowed(big.real().numerator())),
        _ => None,
    }
}

impl Machine<'_> {
    #[inline]
    pub(crate) fn unary(&mut self, operator: Operator, x: Word) -> Step {
        let may_pass = || x.is_cons() || x.is_nil() || !operator.is_checked;
        Ok(match operator.builtin {
            Builtin::Car if may_pass() => x.car(),
            Builtin::Cdr if may_pass() => x.cdr(),
            Builtin::Consp => x.is_cons().into(),
            Builtin::Not => x.is_nil().into(),
            Builtin::Symbolp => x.is_symbol().into(),
            Builtin::TrueListp => self.is_true_list(x).into(),
            Builtin::Integerp | Builtin::Rationalp | Builtin::Numberp if x.address().is_none() => {
                x.as_fixnum().is_some().into()
            }
            Builtin::Negate if let Some(word) = x.as_fixnum().and_then(|n| Word::fixnum(-n)) => {
                word
            }
            _ => return self.general(operator, x, Word::NIL),
        })
    }

    #[inline]
    pub(crate) fn binary(&mut self, operator: Operator, x: Word, y: Word) -> Step {
        let word = match (operator.builtin, x.as_fixnum().zip(y.as_fixnum())) {
            (Builtin::Cons, _) => return self.cons(x, y),
            (Builtin::Equal, _) => Some(self.equal(x, y)?.into()),
            (Builtin::Plus, Some((a, b))) => Word::fixnum(a + b),
            (Builtin::Times, Some((a, b))) => a.checked_mul(b).and_then(Word::fixnum),
            (Builtin::Less, Some((a, b))) => Some((a < b).into()),
            _ => None,
        };
        word.map_or_else(|| self.general(operator, x, y), Ok)
    }

    fn is_true_list(&self, mut list: Word) -> bool {
        while list.is_cons() {
            if let Some(cell) = self.imported(list) {
                return cell.origin.is_true_list();
            }
            list = list.cdr();
        }
        list.is_nil()
    }

    #[inline]
    pub(crate) fn equal(&mut self, x: Word, y: Word) -> Step<bool> {
        if x == y || x.address().is_none() || y.address().is_none() {
            return Ok(x == y);
        }
        self.equal_trees(x, y)
    }

    #[inline(never)]
    fn equal_trees(&mut self, x: Word, y: Word) -> Step<bool> {
        let mut pending: SmallVec<[(Word, Word); 16]> = SmallVec::from_slice(&[(x, y)]);
        while let Some((x, y)) = pending.pop() {
            let may_be_equal = match (x.as_cons(), y.as_cons()) {
                _ if x == y => true,
                (None, None) => x.address().is_some() && x.atom() == y.atom(),
                _ if let (Some(a), Some(b)) = (self.imported(x), self.imported(y)) => {
                    a.origin == b.origin
                }
                (Some(a), Some(b)) => {
                    self.spend(1)?;
                    pending.extend([(a.cdr, b.cdr), (a.car, b.car)]);
                    true
                }
                _ => false,
            };
            if !may_be_equal {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Any primitive but `if`, `cons` and `equal`. A unary one ignores `y`.
    #[inline(never)]
    fn general(&mut self, Operator { builtin, is_checked }: Operator, x: Word, y: Word) -> Step {
        let first = if builtin == Builtin::Coerce { Cow::Owned(self.export(x)?) } else { x.atom() };
        let second = y.atom();
        let args = |machine: &mut Self| machine.export_all(&[x, y][..builtin.func().arity()]);
        if is_checked && !satisfies_guard(builtin, &first, &second) {
            let formals = ["X", "Y"].map(Symbol::acl2)[..builtin.func().arity()].to_vec();
            let (func, guard, args) = (builtin.func(), guard(builtin), args(self)?);
            return Err(self.stop(Error::Guard { func, name: func.name(), formals, guard, args }));
        }
        if builtin == Builtin::Times && first.bit_size() + second.bit_size() > NUMBER_LIMIT {
            return Err(self.stop(Error::NumberTooLarge));
        }
        if let (Builtin::Coerce, Value::Str(text)) = (builtin, &*first)
            && second.as_symbol() == Some(Symbol::lisp("LIST"))
        {
            return text.iter().try_rfold(Word::NIL, |rest, &code| {
                let character = self.allocate(Value::Char(code))?;
                self.cons(character, rest)
            });
        }
        let value = match (builtin, integer(&first).zip(integer(&second))) {
            (Builtin::Plus, Some((a, b))) => Some(Value::from(&*a + &*b)),
            (Builtin::Less, Some((a, b))) => Some(Value::from(a < b)),
            _ if first.bit_size() + second.bit_size() > HUGE => {
                let args = [(*first).clone(), (*second).clone()];
                let packages = self.settings.packages.clone();
                self.costing(builtin.cost(&args), move || builtin.compute(&args, &packages))?
            }
            (Builtin::Times, Some((a, b))) => Some(Value::from(&*a * &*b)),
            _ => builtin.compute(&[(*first).clone(), (*second).clone()], self.settings.packages),
        };
        match value {
            Some(value) if value.bit_size() > 2 * NUMBER_LIMIT => {
                Err(self.stop(Error::NumberTooLarge))
            }
            Some(value) => self.allocate(value),
            None => {
                let args = args(self)?;
                Err(self.stop(Error::Undefined { func: builtin.func(), args }))
            }
        }
    }

    /// The word for a computed value: an atom, or a list of atoms.
    pub(crate) fn allocate(&mut self, value: Value) -> Step {
        if value.is_cons() {
            let items = value.iter().map(|item| self.allocate(item.clone()));
            let items = items.collect::<Step<Vec<Word>>>()?;
            return self.list_onto(&items, Word::NIL);
        }
        self.spend(value.bit_size() / 512)?;
        let word = self.heap.atom(value);
        self.allocated(word)
    }

    pub(crate) fn list_onto(&mut self, items: &[Word], tail: Word) -> Step {
        self.spend(items.len())?;
        items.iter().try_rfold(tail, |rest, &item| self.cons(item, rest))
    }
}

/// The value of [`guard`], for the arguments that reach [`Machine::general`].
fn satisfies_guard(builtin: Builtin, x: &Value, y: &Value) -> bool {
    use Builtin::*;
    let is_string = matches!(x, Value::Str(_));
    match builtin {
        Car | Cdr | BadAtomLeq => false,
        Plus | Times => x.is_number() && y.is_number(),
        Less | Complex => x.is_rational() && y.is_rational(),
        Negate | Realpart | Imagpart => x.is_number(),
        Reciprocal => x.is_number() && *x != Value::ZERO,
        Numerator | Denominator => x.is_rational(),
        CharCode => matches!(x, Value::Char(_)),
        CodeChar => matches!(x, Value::Small(0..256)),
        SymbolName | SymbolPackageName => x.as_symbol().is_some(),
        Intern => is_string && y.as_symbol().is_some(),
        PkgWitness | PkgImports => is_string,
        Coerce if y.as_symbol() == Some(Symbol::lisp("LIST")) => is_string,
        Coerce => {
            y.as_symbol() == Some(Symbol::lisp("STRING"))
                && x.is_true_list()
                && x.iter().all(|item| matches!(item, Value::Char(_)))
        }
        _ => true,
    }
}

/// A primitive's guard, over `x` and `y`.
fn guard(builtin: Builtin) -> Term {
    use Builtin::*;
    let [x, y] = ["X", "Y"].map(|name| Term::var(Symbol::acl2(name)));
    let and = |a, b| If.of([a, b, Term::nil()]);
    let both = |recognizer: Builtin| and(recognizer.of([x]), recognizer.of([y]));
    let asks_for = |name| Equal.of([y, Term::quote(Symbol::lisp(name).into())]);
    match builtin {
        Car | Cdr => If.of([Consp.of([x]), Consp.of([x]), Equal.of([x, Term::nil()])]),
        BadAtomLeq => both(BadAtom),
        Plus | Times => both(Numberp),
        Less | Complex => both(Rationalp),
        Negate | Realpart | Imagpart => Numberp.of([x]),
        Reciprocal => and(Numberp.of([x]), Not.of([Equal.of([x, Term::integer(0)])])),
        Numerator | Denominator => Rationalp.of([x]),
        CharCode => Characterp.of([x]),
        CodeChar => and(Natp.of([x]), Less.of([x, Term::integer(256)])),
        SymbolName | SymbolPackageName => Symbolp.of([x]),
        Intern => and(Stringp.of([x]), Symbolp.of([y])),
        PkgWitness | PkgImports => Stringp.of([x]),
        Coerce => If.of([
            asks_for("LIST"),
            Stringp.of([x]),
            and(asks_for("STRING"), CharacterListp.of([x])),
        ]),
        _ => Term::t(),
    }
}

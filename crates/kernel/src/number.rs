//! Exact arithmetic on values. As in the logic, a non-number counts as 0, and so does 1/0.

use crate::value::Value;
use dashu_base::{BitTest, Inverse, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxBuildHasher;
use std::{cmp::Ordering, fmt, hash::BuildHasher, sync::Arc};

/// A complex rational that is not an `i64`.
#[derive(PartialEq, Eq)]
pub struct Number {
    real: RBig,
    imaginary: RBig,
}

impl Number {
    pub fn real(&self) -> &RBig {
        &self.real
    }

    pub fn imaginary(&self) -> &RBig {
        &self.imaginary
    }

    pub(crate) fn digest(&self) -> u32 {
        (FxBuildHasher.hash_one((&self.real, &self.imaginary)) >> 16) as u32
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.imaginary.is_zero() {
            write!(out, "{}", self.real)
        } else {
            write!(out, "#C({} {})", self.real, self.imaginary)
        }
    }
}

impl From<RBig> for Value {
    fn from(rational: RBig) -> Value {
        Value::complex(rational, RBig::ZERO)
    }
}

impl From<IBig> for Value {
    fn from(integer: IBig) -> Value {
        Value::from(RBig::from(integer))
    }
}

impl Value {
    pub const ZERO: Value = Value::Small(0);
    pub const ONE: Value = Value::Small(1);

    pub fn complex(real: RBig, imaginary: RBig) -> Value {
        match i64::try_from(real.numerator()) {
            Ok(small) if real.is_int() && imaginary.is_zero() => Value::Small(small),
            _ => Value::Number(Arc::new(Number { real, imaginary })),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Value::Small(_) | Value::Number(_))
    }

    pub fn is_rational(&self) -> bool {
        match self {
            Value::Number(number) => number.imaginary.is_zero(),
            other => other.is_number(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Value::Number(number) => number.imaginary.is_zero() && number.real.is_int(),
            other => other.is_number(),
        }
    }

    pub fn as_small(&self) -> Option<i64> {
        match self {
            Value::Small(integer) => Some(*integer),
            _ => None,
        }
    }

    pub fn to_integer(&self) -> Option<IBig> {
        self.is_integer().then(|| self.real_part().into_parts().0)
    }

    pub fn to_rational(&self) -> Option<RBig> {
        self.is_rational().then(|| self.real_part())
    }

    pub fn real_part(&self) -> RBig {
        match self {
            Value::Small(integer) => RBig::from(*integer),
            Value::Number(number) => number.real.clone(),
            _ => RBig::ZERO,
        }
    }

    pub fn imaginary_part(&self) -> RBig {
        match self {
            Value::Number(number) => number.imaginary.clone(),
            _ => RBig::ZERO,
        }
    }

    fn parts(&self) -> (RBig, RBig) {
        (self.real_part(), self.imaginary_part())
    }

    #[inline]
    pub fn plus(&self, other: &Value) -> Value {
        if let (Value::Small(a), Value::Small(b)) = (self, other)
            && let Some(sum) = a.checked_add(*b)
        {
            return Value::Small(sum);
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Value::complex(a + c, b + d)
    }

    #[inline]
    pub fn times(&self, other: &Value) -> Value {
        if let (Value::Small(a), Value::Small(b)) = (self, other)
            && let Some(product) = a.checked_mul(*b)
        {
            return Value::Small(product);
        }
        if let (Some(a), Some(b)) = (self.to_integer(), other.to_integer()) {
            return Value::from(a * b);
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        if b.is_zero() && d.is_zero() {
            return Value::from(a * c);
        }
        Value::complex(&a * &c - &b * &d, a * d + b * c)
    }

    pub fn negated(&self) -> Value {
        self.times(&Value::Small(-1))
    }

    pub fn reciprocal(&self) -> Value {
        match self.parts() {
            (a, b) if a.is_zero() && b.is_zero() => Value::ZERO,
            (a, b) if b.is_zero() => Value::from(a.inv()),
            (a, b) => {
                let norm = a.sqr() + b.sqr();
                Value::complex(a / &norm, -b / norm)
            }
        }
    }

    /// The order of `<`: by real part, then by imaginary part.
    #[inline]
    pub fn compare(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Small(a), Value::Small(b)) => a.cmp(b),
            _ => self.parts().cmp(&other.parts()),
        }
    }

    pub fn sign(&self) -> Ordering {
        self.compare(&Value::ZERO)
    }

    /// Roughly the bits that a number takes to store.
    pub fn bit_size(&self) -> usize {
        let bits = |part: &RBig| part.numerator().bit_len() + part.denominator().bit_len();
        match self {
            Value::Small(integer) => integer.unsigned_abs().bit_len(),
            Value::Number(number) => bits(&number.real) + bits(&number.imaginary),
            _ => 0,
        }
    }

    /// The same, without the zeros at the end, which cost a product or a gcd next to nothing.
    pub(crate) fn odd_size(&self) -> usize {
        let zeros = |part: &RBig| {
            part.numerator().trailing_zeros().unwrap_or(0)
                + part.denominator().trailing_zeros().unwrap_or(0)
        };
        match self {
            Value::Small(0) => 0,
            Value::Small(integer) => self.bit_size() - integer.trailing_zeros() as usize,
            Value::Number(number) => {
                self.bit_size() - zeros(&number.real) - zeros(&number.imaginary)
            }
            _ => 0,
        }
    }

    /// The logic's `expt`, or `None` if the result could exceed `bit_limit`.
    pub fn power(&self, exponent: &Value, bit_limit: usize) -> Option<Value> {
        let Some(exponent) = exponent.to_integer() else { return Some(Value::ONE) };
        let mut base =
            if exponent < IBig::ZERO { self.reciprocal() } else { self.plus(&Value::ZERO) };
        let (exponent, mut result) = (exponent.unsigned_abs(), Value::ONE);
        if !matches!(base, Value::Small(-1..=1))
            && usize::try_from(&exponent).ok()?.checked_mul(base.bit_size())? > bit_limit
        {
            return None;
        }
        if let (Some(base), Ok(exponent)) = (base.to_rational(), usize::try_from(&exponent)) {
            return Some(base.pow(exponent).into());
        }
        for bit in 0..exponent.bit_len() {
            if bit > 0 {
                base = base.times(&base);
            }
            if exponent.bit(bit) {
                result = result.times(&base);
            }
        }
        Some(result)
    }
}

//! Calls of the runtime's functions: Java's operators where the types allow, else a method.

use super::operand::{Constants, Operand};
use super::types::Type;
use crate::java::{Expr, Operator};
use crate::natives::{Native, Returns};
use clockstep_kernel::Value;

pub fn apply(native: &Native, mut args: Vec<Operand>, constants: &mut Constants) -> Operand {
    // These commute, and their overloads take the `long` second.
    if ["BINARY-+", "EQUAL"].contains(&native.name)
        && args[0].ty.range().is_some()
        && (args[1].ty.range().is_none() || args[0].constant.is_some())
    {
        args.swap(0, 1);
    }
    if let Some(result) = on_primitives(native.name, &args).or_else(|| on_longs(native.name, &args))
    {
        return result;
    }
    if native.name == "EQUAL" && args.iter().any(is_unique) {
        let [x, y] = [0, 1].map(|index| constants.boxed(args[index].clone()));
        return Operand::boolean(Expr::binary(x, "==", y));
    }
    let wrapped = wrapping(native.name, &args);
    let ty = match native.returns {
        Returns::Boolean => Type::Boolean,
        Returns::Char => Type::Char,
        Returns::Code => Type::Long(0, 255),
        Returns::Count => Type::COUNT,
        Returns::Counter => Type::Long(0, i64::MAX),
        Returns::Integer => Type::Integer,
        Returns::Arithmetic if args.iter().any(|arg| arg.ty == Type::Never) => Type::Never,
        Returns::Arithmetic if args.iter().all(|arg| arg.ty.is_integer()) => Type::Integer,
        Returns::Arithmetic | Returns::Value => Type::Value,
    };
    let bounded = if ty == Type::Integer { range_of_result(native.name, &args) } else { None };
    let unboxed =
        native.takes_long.iter().copied().rfind(|&index| args[index].ty.range().is_some());
    let pass = |(index, arg): (usize, Operand)| {
        if Some(index) == unboxed { arg.code } else { constants.boxed(arg) }
    };
    let call =
        Expr::call(native.method, args.into_iter().enumerate().map(pass).collect::<Vec<_>>());
    match bounded {
        Some(ty) => Operand::new(wrapped.unwrap_or_else(|| Expr::call("asLong", [call])), ty),
        None => Operand { wrapped, ..Operand::new(call, ty) },
    }
}

/// Whether the runtime has just one object for the value.
fn is_unique(operand: &Operand) -> bool {
    matches!(operand.constant, Some(Value::Symbol(_) | Value::Str(_)))
        || matches!(operand.ty, Type::Boolean | Type::Char)
}

/// Operations that are simpler when an argument's type is known.
fn on_primitives(name: &str, args: &[Operand]) -> Option<Operand> {
    let [x, rest @ ..] = args else { return None };
    let code = || x.code.clone();
    Some(match (name, x.ty, rest) {
        ("EQUAL", _, [y]) if y.constant == Some(Value::NIL) => {
            Operand::boolean(x.clone().truth().negated())
        }
        ("EQUAL", Type::Boolean | Type::Char, [y]) if x.ty == y.ty => {
            Operand::boolean(Expr::binary(code(), "==", y.code.clone()))
        }
        ("CHAR-CODE", Type::Char, _) => {
            Operand::new(Expr::call("charCode", [code()]), Type::Long(0, 255))
        }
        ("INTEGERP" | "RATIONALP" | "ACL2-NUMBERP", Type::Long(..) | Type::Integer, _)
        | ("CHARACTERP", Type::Char, _) => {
            Operand { constant: Some(Value::T), ..Operand::boolean(Expr::Boolean(true)) }
        }
        ("IFIX", Type::Long(..) | Type::Integer, _)
        | ("NFIX" | "counter", Type::Long(0.., _), _) => x.clone(),
        ("MV-NTH", _, [Operand { code, ty: Type::Values(count), .. }]) => {
            let index = usize::try_from(x.small_constant()?).ok().filter(|index| index < count)?;
            Operand::new(Expr::Index(Box::new(code.clone()), index), Type::Value)
        }
        _ => return None,
    })
}

/// Comparisons, division and right shifts of `long`s.
fn on_longs(name: &str, args: &[Operand]) -> Option<Operand> {
    let ranges: Vec<_> = args.iter().map(|arg| arg.ty.range()).collect::<Option<_>>()?;
    let (x, y) = (args[0].code.clone(), args.get(1).map_or(Expr::Long(0), |arg| arg.code.clone()));
    let ((low, high), divisor) = (ranges[0], ranges.get(1).filter(|(low, _)| *low > 0));
    let comparison = match name {
        "EQUAL" | "ZIP" => "==",
        "<" => "<",
        "ZP" => "<=",
        "POSP" => ">",
        "NATP" => ">=",
        "ASH" => {
            let shift = args[1].small_constant().filter(|&count| count <= 0)?.unsigned_abs().min(63)
                as usize;
            return Some(Operand::new(
                Expr::binary(x, ">>", Expr::Int(shift)),
                Type::between(low >> shift, high >> shift),
            ));
        }
        _ => {
            let (&(least, most), quotient) = (divisor?, Type::between(low.min(0), high.max(0)));
            let (code, ty) = match name {
                "FLOOR" if low < 0 => (Expr::call("Math.floorDiv", [x, y]), quotient),
                "MOD" if low < 0 => {
                    (Expr::call("Math.floorMod", [x, y]), Type::between(0, most - 1))
                }
                "FLOOR" | "TRUNCATE" => (
                    Expr::binary(x, "/", y),
                    Type::between(low.min(0) / least, high.max(0) / least),
                ),
                "MOD" | "REM" => {
                    (Expr::binary(x, "%", y), Type::between(low.clamp(1 - most, 0), most - 1))
                }
                _ => return None,
            };
            return Some(Operand::new(code, ty));
        }
    };
    Some(Operand::boolean(Expr::binary(x, comparison, y)))
}

/// The factor of a shift to the left by a constant.
fn shift_factor(count: &Operand) -> Option<i64> {
    count.small_constant().filter(|count| (0..63).contains(count)).map(|count| 1 << count)
}

/// The low 64 bits of the result, for the operations in which they depend on no others.
fn wrapping(name: &str, args: &[Operand]) -> Option<Expr> {
    let x = args[0].low_bits()?;
    let second = || args.get(1)?.low_bits();
    let (operator, y): (Operator, _) = match (name, args.get(1).and_then(Operand::small_constant)) {
        ("UNARY--", _) => return Some(Expr::binary(Expr::Long(0), "-", x)),
        ("LOGNOT", _) => return Some(Expr::binary(Expr::Long(-1), "-", x)),
        ("BINARY-+", Some(term @ ..0)) => ("-", Expr::Long(term.wrapping_neg())),
        ("BINARY-+", _) => ("+", second()?),
        ("-", _) => ("-", second()?),
        ("BINARY-*", _) => ("*", second()?),
        ("ASH", _) => ("*", Expr::Long(shift_factor(&args[1])?)),
        ("MOD", Some(modulus @ 1..)) if modulus.count_ones() == 1 => ("&", Expr::Long(modulus - 1)),
        ("BINARY-LOGAND", _) => ("&", second()?),
        ("BINARY-LOGIOR", _) => ("|", second()?),
        ("BINARY-LOGXOR", _) => ("^", second()?),
        _ => return None,
    };
    Some(Expr::binary(x, operator, y))
}

/// The range of an integer result, if it fits a `long`.
fn range_of_result(name: &str, args: &[Operand]) -> Option<Type> {
    let (x, y) = (args[0].ty.range(), args.get(1).and_then(|arg| arg.ty.range()));
    let natural =
        |range: Option<(i128, i128)>| range.filter(|&(low, _)| low >= 0).map(|(_, high)| high);
    let product = |(a, b): (i128, i128), (c, d): (i128, i128)| {
        let corners = [a * c, a * d, b * c, b * d];
        Some((corners.into_iter().min()?, corners.into_iter().max()?))
    };
    let (low, high) = match name {
        "BINARY-+" => (x?.0 + y?.0, x?.1 + y?.1),
        "-" => (x?.0 - y?.1, x?.1 - y?.0),
        "UNARY--" => (-x?.1, -x?.0),
        "LOGNOT" => (!x?.1, !x?.0),
        "BINARY-*" => product(x?, y?)?,
        "ASH" => {
            let factor = shift_factor(&args[1])?.into();
            product(x?, (factor, factor))?
        }
        "MOD" => (0, y.filter(|&(low, _)| low > 0)?.1 - 1),
        "BINARY-LOGAND" if natural(x).or(natural(y)).is_some() => {
            (0, [natural(x), natural(y)].into_iter().flatten().min()?)
        }
        "BINARY-LOGAND" | "BINARY-LOGIOR" | "BINARY-LOGXOR" => match (natural(x), natural(y)) {
            (Some(a), Some(b)) => (0, (1 << (i128::BITS - a.max(b).leading_zeros())) - 1),
            _ => x.and(y).and(Type::ANY_LONG.range())?,
        },
        _ => return None,
    };
    Some(Type::between(low, high)).filter(|ty| ty.range().is_some())
}

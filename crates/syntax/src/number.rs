//! The spellings of numbers. All tokens here are in upper case.

use clockstep_kernel::Value;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The largest exponent in `#f` notation.
const MAX_EXPONENT: usize = 100_000;

/// The token has the shape of a ratio, with 0 below.
pub(crate) struct ZeroDenominator;

fn split_sign(token: &str) -> (i8, &str) {
    match token.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, token.strip_prefix('+').unwrap_or(token)),
    }
}

fn is_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_digit(radix))
}

fn natural(text: &str, radix: u32) -> Option<UBig> {
    is_digits(text, radix).then(|| UBig::from_str_radix(text, radix).ok())?
}

/// An integer or a ratio, if the token is one.
pub(crate) fn rational(token: &str, radix: u32) -> Result<Option<Value>, ZeroDenominator> {
    if let Ok(small) = i64::from_str_radix(token, radix) {
        return Ok(Some(Value::Small(small)));
    }
    let (sign, magnitude) = split_sign(token);
    let (above, below) = match magnitude.strip_suffix('.') {
        Some(whole) if radix == 10 => (whole, "1"),
        _ => magnitude.split_once('/').unwrap_or((magnitude, "1")),
    };
    let Some(above) = natural(above, radix) else { return Ok(None) };
    match natural(below, radix) {
        Some(below) if below.is_zero() => Err(ZeroDenominator),
        below => Ok(below.map(|below| RBig::from_parts(IBig::from(above) * sign, below).into())),
    }
}

/// Whether Common Lisp would read the token as a floating-point number.
pub(crate) fn is_float(token: &str) -> bool {
    let magnitude = split_sign(token).1;
    let (mantissa, exponent) = match magnitude.split_once(['E', 'S', 'F', 'D', 'L']) {
        Some((mantissa, exponent)) => (mantissa, Some(split_sign(exponent).1)),
        None => (magnitude, None),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    is_digits(&[whole, fraction].concat(), 10)
        && exponent.map_or(!fraction.is_empty(), |exponent| is_digits(exponent, 10))
}

/// The exact value of what follows `#f`: `1.5E3`, or `X1.8P3` in hexadecimal.
pub(crate) fn exact_float(token: &str) -> Option<Value> {
    let (token, radix, marker, base) = match token.strip_prefix('X') {
        Some(token) => (token, 16, 'P', 2u8),
        None => (token, 10, 'E', 10),
    };
    let (sign, magnitude) = split_sign(token);
    let (mantissa, exponent) = magnitude.split_once(marker).unwrap_or((magnitude, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = IBig::from(natural(&[whole, fraction].concat(), radix)?) * sign;
    let mantissa = RBig::from_parts(digits, UBig::from(radix).pow(fraction.len()));
    let exponent = exponent.parse::<isize>().ok().filter(|e| e.unsigned_abs() <= MAX_EXPONENT)?;
    let scale = RBig::from(UBig::from(base).pow(exponent.unsigned_abs()));
    Some(if exponent < 0 { mantissa / scale } else { mantissa * scale }.into())
}

/// Whether Common Lisp reserves the token for numbers, so that a symbol of this name needs bars.
pub(crate) fn is_potential_number(token: &str) -> bool {
    let bytes = token.as_bytes();
    bytes.first().is_some_and(|byte| byte.is_ascii_digit() || b"+-.^_".contains(byte))
        && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+-/.^_".contains(byte))
        && bytes.iter().any(u8::is_ascii_digit)
        && !bytes.windows(2).any(|pair| pair.iter().all(u8::is_ascii_alphabetic))
        && !token.ends_with(['+', '-'])
}

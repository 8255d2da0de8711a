//! Builds Lisp forms from text with holes.

use crate::m1::M1;
use clockstep_kernel::{Package, Packages, Symbol, Value};
use clockstep_syntax::{ReadContext, read_one};

/// The standard packages with `M1` among them, and `M1`.
pub fn packages() -> (Packages, Package) {
    M1.clone()
}

/// The symbol of this name in the package `M1`.
pub fn m1(name: &str) -> Symbol {
    M1.1.intern(name)
}

/// Reads `text` in the package `M1`, with `$hole` replaced and `$@hole` spliced in.
pub fn fill(text: &'static str, holes: &[(&str, Value)]) -> Value {
    let form = read_one(text, &ReadContext::new(&M1.0, M1.1.clone()).without_spans());
    substitute(&form.expect("a template is well formed"), holes)
}

fn substitute(form: &Value, holes: &[(&str, Value)]) -> Value {
    let hole = |form: &Value, sigil: &str| {
        let name = form.as_symbol()?.name().strip_prefix(sigil)?;
        let found = holes.iter().find(|(hole, _)| hole.eq_ignore_ascii_case(name));
        Some(&found.expect("every hole of a template is given").1)
    };
    if !form.is_cons() {
        return hole(form, "$").unwrap_or(form).clone();
    }
    Value::list(form.iter().flat_map(|item| match hole(item, "$@") {
        Some(list) => list.iter().cloned().collect(),
        None => vec![substitute(item, holes)],
    }))
}

/// `lisp!("(f $x $@rest)", x, rest = ...)`: a hole takes the variable of its name, or a value.
macro_rules! lisp {
    ($text:literal $(, $hole:ident $(= $value:expr)?)* $(,)?) => {
        $crate::toy::template::fill(
            $text,
            &[$((stringify!($hole), lisp!(@value $hole $($value)?))),*],
        )
    };
    (@value $hole:ident) => { clockstep_kernel::Value::from($hole.clone()) };
    (@value $hole:ident $value:expr) => { clockstep_kernel::Value::from($value.clone()) };
}

pub(super) use lisp;

//! What a form returns.

use clockstep_kernel::Symbol;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A recursive call before any base case is seen, or a form that is never executed.
    Unknown,
    /// One ordinary value.
    Single,
    /// Several values, or a stobj. For each, the stobj that it is.
    Several(Vec<Option<Symbol>>),
}

impl Shape {
    pub fn of(stobjs: &[Option<Symbol>]) -> Shape {
        match stobjs {
            [] => Shape::Unknown,
            [None] => Shape::Single,
            _ => Shape::Several(stobjs.to_vec()),
        }
    }

    /// The inverse of [`Shape::of`].
    pub fn stobjs(&self) -> &[Option<Symbol>] {
        match self {
            Shape::Unknown => &[],
            Shape::Single => &[None],
            Shape::Several(stobjs) => stobjs,
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stobjs() {
            [] | [None] => write!(out, "one ordinary value"),
            [Some(stobj)] => write!(out, "the stobj {}", stobj.name()),
            stobjs if stobjs.iter().all(Option::is_none) => write!(out, "{} values", stobjs.len()),
            stobjs => {
                let names: Vec<_> = stobjs.iter().map(|it| it.map_or("*", Symbol::name)).collect();
                write!(out, "(MV {})", names.join(" "))
            }
        }
    }
}

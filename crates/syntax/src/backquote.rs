//! Backquote, expanded as it is read, innermost first, to the same forms as in ACL2.

use crate::packages::QUOTE;
use clockstep_kernel::{Symbol, Value, with_stack};
use std::sync::LazyLock;

/// Each level multiplies the size of the expansion.
pub(crate) const MAX_BACKQUOTES: usize = 6;

// No package has the empty name, so no text reads as these.
static COMMA: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("", "COMMA"));
static SPLICE: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("", "SPLICE"));

/// `,@` was found where there is no list to splice into.
pub(crate) struct MisplacedSplice;

/// What the reader leaves in a template for `,form` or `,@form`.
pub(crate) fn unquote(form: Value, splices: bool) -> Value {
    Value::list([if splices { *SPLICE } else { *COMMA }.into(), form])
}

/// The form that builds `template`.
pub(crate) fn expand(template: &Value) -> Result<Value, MisplacedSplice> {
    Ok(builder(template)?.unwrap_or_else(|| quote(template)))
}

fn quote(value: &Value) -> Value {
    Value::list([(*QUOTE).into(), value.clone()])
}

fn marked(value: &Value, marker: Symbol) -> Option<&Value> {
    (value.car().as_symbol() == Some(marker)).then(|| value.cdr().car())
}

/// `None` if the template is constant.
fn builder(template: &Value) -> Result<Option<Value>, MisplacedSplice> {
    let (mut cells, mut rest) = (Vec::new(), template);
    while rest.is_cons() && marked(rest, *COMMA).is_none() {
        if marked(rest, *SPLICE).is_some() {
            return Err(MisplacedSplice);
        }
        cells.push(rest);
        rest = rest.cdr();
    }
    let mut built = marked(rest, *COMMA).cloned();
    for cell in cells.into_iter().rev() {
        let (item, rest) = (cell.car(), cell.cdr());
        let (function, first) = match marked(item, *SPLICE) {
            Some(list) if rest.is_nil() => {
                built = Some(list.clone());
                continue;
            }
            Some(list) => ("APPEND", list.clone()),
            None => match with_stack(|| builder(item))? {
                None if built.is_none() => continue,
                first => ("CONS", first.unwrap_or_else(|| quote(item))),
            },
        };
        let second = built.unwrap_or_else(|| quote(rest));
        built = Some(Value::list([Symbol::lisp(function).into(), first, second]));
    }
    Ok(built)
}

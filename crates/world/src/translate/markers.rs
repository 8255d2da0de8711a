//! Marks in translated code for what matters to guards and execution but not to the logic.
//!
//! Each is a function that is never introduced, so the kernel admits no definition that has one.

use clockstep_kernel::{Args, Func, Kind, Symbol, Term, with_stack};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    /// `(logic exec)`
    Mbe,
    /// `(effect value)`
    Sequence,
    /// `(condition value)`: the condition is a guard obligation.
    Check,
    /// `(nil call)`: the call's own guard is no obligation.
    Unchecked,
    /// `(nil value)`: nothing in it is an obligation.
    NotExecuted,
}

static MARKERS: LazyLock<[(Marker, Func); 5]> = LazyLock::new(|| {
    [Marker::Mbe, Marker::Sequence, Marker::Check, Marker::Unchecked, Marker::NotExecuted].map(
        |marker| {
            (marker, crate::uninterpreted(Symbol::keyword(&format!("MARKER-{}", marker as u8)), 2))
        },
    )
});

impl Marker {
    pub fn of(self, first: Term, second: Term) -> Term {
        Term::app(MARKERS[self as usize].1, &[first, second])
    }

    pub fn on(term: Term) -> Option<Marker> {
        Marker::named(term.func()?)
    }

    pub fn named(func: Func) -> Option<Marker> {
        MARKERS.iter().find(|(_, known)| *known == func).map(|&(marker, _)| marker)
    }
}

struct Eraser {
    keeps_effects: bool,
    prefers_exec: bool,
    done: FxHashMap<Term, Term>,
}

impl Eraser {
    fn erase(&mut self, term: Term) -> Term {
        if matches!(term.kind(), Kind::Var(_) | Kind::Quote(_)) {
            return term;
        }
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let erased = with_stack(|| match (Marker::on(term), term.args()) {
            (Some(Marker::Mbe), &[logic, _]) if !self.prefers_exec => self.erase(logic),
            (Some(Marker::Sequence), &[effect, value]) if self.keeps_effects => {
                let (effect, value) = (self.erase(effect), self.erase(value));
                bind(&[unused_variable("EFFECT", value)], &[effect], value)
            }
            // Its argument need not keep the rules for stobjs, so it must never run.
            (Some(Marker::NotExecuted), _) if self.keeps_effects => {
                Term::app(crate::uninterpreted(Symbol::acl2("NON-EXEC"), 0), &[])
            }
            (Some(_), &[_, value]) => self.erase(value),
            (_, args) => {
                let args: Args = args.iter().map(|&arg| self.erase(arg)).collect();
                match term.kind() {
                    Kind::Let { formals, body, .. } => bind(formals, &args, self.erase(*body)),
                    _ => term.with_args(&args),
                }
            }
        });
        self.done.insert(term, erased);
        erased
    }
}

fn erase(code: Term, keeps_effects: bool, prefers_exec: bool) -> Term {
    Eraser { keeps_effects, prefers_exec, done: FxHashMap::default() }.erase(code)
}

/// What the code means.
pub fn logical(code: Term) -> Term {
    erase(code, false, false)
}

/// What runs when guards may be violated.
pub fn safe(code: Term) -> Term {
    erase(code, true, false)
}

/// What runs when the guards hold.
pub fn fast(code: Term) -> Term {
    erase(code, true, true)
}

/// `let`, for distinct names. The body's other variables are passed along, to close the lambda.
pub fn bind(names: &[Symbol], values: &[Term], body: Term) -> Term {
    if names.is_empty() {
        return body;
    }
    let others: Vec<Symbol> = body.vars().into_iter().filter(|it| !names.contains(it)).collect();
    let args: Args = values.iter().copied().chain(others.iter().copied().map(Term::var)).collect();
    Term::lambda(&[names, &others].concat(), body, &args).expect("the lambda is closed")
}

pub fn unused_variable(stem: &str, term: Term) -> Symbol {
    let (taken, mut name) = (term.vars(), String::from(stem));
    while taken.contains(&Symbol::acl2(&name)) {
        name.push('0');
    }
    Symbol::acl2(&name)
}

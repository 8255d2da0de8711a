//! Adds what a generated proof needs to the user's hints.

use crate::toy::template::lisp;
use clockstep_kernel::{Symbol, Value};

/// The `user`'s hints, in which the hint for "Goal" also enables `rules` and, unless it names an
/// induction of its own, inducts as `induct` does.
pub fn merge(user: &Value, rules: Value, induct: Option<&Value>) -> Value {
    let is_for_goal =
        |hint: &&Value| hint.car().as_text().is_some_and(|it| it.eq_ignore_ascii_case("Goal"));
    let mut settings: Vec<Value> = match user.iter().find(is_for_goal) {
        Some(hint) => hint.cdr().iter().cloned().collect(),
        None => Vec::new(),
    };
    let find = |settings: &[Value], key| {
        let key = Value::from(Symbol::keyword(key));
        settings.chunks_exact(2).position(|pair| pair[0] == key).map(|pair| 2 * pair + 1)
    };
    match find(&settings, "IN-THEORY") {
        Some(at) => {
            settings[at] = lisp!("(union-theories '$rules $own)", rules, own = settings[at]);
        }
        None => settings.extend(lisp!("(:in-theory (enable $@rules))", rules).iter().cloned()),
    }
    let excludes_induction = ["INDUCT", "USE", "BY", "CASES"];
    if let Some(call) = induct
        && excludes_induction.iter().all(|key| find(&settings, key).is_none())
    {
        settings.extend([Symbol::keyword("INDUCT").into(), call.clone()]);
    }
    let others = Value::list(user.iter().filter(|hint| !is_for_goal(hint)).cloned());
    lisp!("((\"Goal\" $@settings) $@others)", settings = Value::list(settings), others)
}

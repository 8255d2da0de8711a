//! False conjectures get values that refute them, and true ones never do.

use crate::support::*;
use clockstep_books::{Checker, Location, Options, Session, World};
use clockstep_kernel::Value;
use clockstep_prover::{Effort, counterexample};
use clockstep_syntax::acl2;
use serde_json::json;

const EXAMPLES: [&str; 2] = ["examples/lists.lisp", "examples/factorial.lisp"];

/// Slips of the pen: the first of a pair for the second.
const SLIPS: [(&str, &str); 12] = [
    ("+", "*"),
    ("*", "+"),
    ("<", "<="),
    ("<=", "<"),
    ("CAR", "CDR"),
    ("CDR", "CAR"),
    ("NATP", "INTEGERP"),
    ("AND", "OR"),
    ("OR", "AND"),
    ("APPEND", "CONS"),
    ("CONS", "LIST"),
    ("RATIONAL-LISTP", "TRUE-LISTP"),
];

/// The theorems of the examples, each with a session that has the whole example.
fn theorems() -> Vec<(Session, Value)> {
    let mut found = Vec::new();
    for example in EXAMPLES {
        let mut session = Checker::new(Options::default()).session().unwrap();
        for event in session.run_text(example, &project_file(example)) {
            assert!(event.error.is_none(), "{}", event.error.unwrap());
            if event.kind == "defthm" {
                let form = session.world().read(&event.location.source[event.location.span]);
                found.push((session.clone(), form.unwrap()[0].cdr().cdr().car().clone()));
            }
        }
    }
    found
}

/// Every form that differs in one place: by a slip, a number off by one, another variable, a call
/// left out, or two arguments exchanged.
fn mutants(form: &Value, variables: &[Value]) -> Vec<Value> {
    if form.is_integer() {
        return vec![form.plus(&Value::ONE), form.plus(&Value::Small(-1))];
    } else if variables.contains(form) {
        return variables.iter().filter(|other| *other != form).cloned().collect();
    }
    let Some(operator) = form.car().as_symbol().filter(|_| form.is_cons()) else { return vec![] };
    let (parts, mut found): (Vec<Value>, _) = (form.iter().cloned().collect(), Vec::new());
    for (_, slip) in SLIPS.iter().filter(|(name, _)| *name == operator.name()) {
        found.push(Value::cons(acl2(slip).into(), form.cdr().clone()));
    }
    match &parts[..] {
        [_, only] => found.push(only.clone()),
        [head, first, second] => found.push(Value::list([head, second, first].map(Value::clone))),
        _ => {}
    }
    for place in 1..parts.len() {
        for mutant in mutants(&parts[place], variables) {
            found.push(Value::list([&parts[..place], &[mutant], &parts[place + 1..]].concat()));
        }
    }
    found
}

/// By the fast evaluator, which had no part in the search.
fn is_refuted(world: &World, conjecture: &Value, values: &[(String, String)]) -> bool {
    let bindings: String =
        values.iter().map(|(name, value)| format!("({name} '{value})")).collect();
    let form = format!("(let ({bindings}) {})", world.show(conjecture));
    world.evaluate(&world.read(&form).unwrap()[0], false).unwrap().is_nil()
}

#[test]
fn nine_in_ten_mutants_that_are_not_proved_are_refuted() {
    let theorems = theorems();
    let mut all = Vec::new();
    for (session, formula) in &theorems {
        let variables = session.world().translate(formula).unwrap().vars();
        let variables: Vec<Value> = variables.into_iter().map(Value::from).collect();
        all.extend(mutants(formula, &variables).into_iter().map(|mutant| (session, mutant)));
    }
    fastrand::Rng::with_seed(9).shuffle(&mut all);

    // A mutant that is true but not proved counts against the search, never for it.
    let failures = all.iter().filter_map(|(session, mutant)| {
        session.world().translate(mutant).ok()?;
        let event = Value::list([acl2("THM").into(), mutant.clone()]);
        let report = Session::clone(session).run_form(&event, &Location::default()).remove(0);
        Some((session.world(), mutant, report.error?, report.time))
    });
    let (mut refuted, mut missed) = (Vec::new(), Vec::new());
    for (world, mutant, error, time) in failures.take(100) {
        if error.counterexample.is_empty() {
            missed.push(world.show(mutant));
        } else {
            assert!(is_refuted(world, mutant, &error.counterexample), "{error}");
            refuted.push((time, world.printer().print(mutant)));
        }
    }
    println!("{} refuted, the slowest: {:?}", refuted.len(), refuted.iter().max());
    assert_eq!(refuted.len() + missed.len(), 100);
    assert!(missed.len() <= 10, "{}", missed.join("\n"));
}

#[test]
fn no_theorem_is_refuted() {
    for (session, formula) in theorems() {
        let world = session.world();
        let term = world.translate(&formula).unwrap();
        assert_eq!(counterexample(term, &[], world.packages(), Effort::Quick), None, "{formula:?}");
    }
}

#[test]
fn the_values_are_small_and_meet_narrow_hypotheses() {
    let cases = [
        ("(thm (equal (+ x 0) x))", json!({"X": "NIL"})),
        ("(thm (implies (natp x) (not (equal (* 3 x) 370368))))", json!({"X": "123456"})),
        ("(thm (implies (and (integerp x) (< 5000 x)) (< (* x x) 0)))", json!({"X": "5001"})),
        (
            "(thm (implies (signed-byte-p 32 x) (signed-byte-p 32 (- x))))",
            json!({"X": "-2147483648"}),
        ),
        ("(thm (implies (nat-listp x) (< (len x) 4)))", json!({"X": "(0 0 0 0)"})),
        ("(thm (implies (equal (nth 2 s) 'stop) (consp (cdddr s))))", json!({"S": "(0 0 STOP)"})),
        ("(thm (implies (acl2-numberp x) (<= 0 (* x x))))", json!({"X": "#C(0 1)"})),
        ("(defun down (n) (if (equal n 0) 0 (down (- n 1))))", json!({"N": "-1"})),
        ("(defun inverse (n) (declare (xargs :guard (natp n))) (/ n))", json!({"N": "0"})),
    ];
    let sandbox = Sandbox::with("book.lisp", cases.each_ref().map(|(event, _)| *event).join("\n"));
    let lines =
        sandbox.run(&["check", "--json", "--keep-going", "book.lisp"]).exits(1).json_lines();
    let found: Vec<_> = lines[..cases.len()].iter().map(|line| &line["counterexample"]).collect();
    assert_eq!(found, cases.iter().map(|(_, values)| values).collect::<Vec<_>>());
}

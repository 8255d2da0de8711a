//! The world as a value, for users' code that takes `world` or `state`.

use crate::World;
use crate::forms::{Part, list, word};
use crate::translate::quotation;
use crate::{Function, Meaning};
use clockstep_kernel::{Builtin, Func, Kind, Symbol, Term, Value, bind, with_stack};
use rustc_hash::FxHashSet;

fn triple(name: Symbol, property: &str, value: Value) -> Value {
    Value::list_onto([name.into(), property.part()], value)
}

fn quoted(term: Term) -> Value {
    quotation(term, &mut Default::default())
}

fn without_lambdas(term: Term) -> Term {
    term.replace(&mut |term| match term.kind() {
        _ if !term.has_let() => Some(term),
        Kind::Let { formals, body, args } => {
            Some(with_stack(|| without_lambdas(body.substitute(&bind(formals, args)))))
        }
        _ => None,
    })
}

/// For each branch of the body, `(tests-and-calls tests . recursive-calls)`.
fn branches(func: Func, body: Term, tests: &[Term], found: &mut Vec<Value>) {
    let recurses = |term: Term| term.funcs().contains(&func);
    match body.as_builtin() {
        Some((Builtin::If, &[test, then, otherwise])) if recurses(then) || recurses(otherwise) => {
            let negation = match test.as_builtin() {
                Some((Builtin::Not, &[inner])) => inner,
                _ => Builtin::Not.of([test]),
            };
            for (test, branch) in [(test, then), (negation, otherwise)] {
                with_stack(|| branches(func, branch, &[tests, &[test]].concat(), found));
            }
        }
        _ => {
            let mut calls = Vec::new();
            body.walk(&mut |term| {
                calls.extend((term.func() == Some(func)).then(|| quoted(term)));
                true
            });
            let tests = list(tests.iter().copied().map(quoted));
            found.push(Value::list_onto(["TESTS-AND-CALLS".part(), tests], list(calls)));
        }
    }
}

fn function_properties(function: &Function) -> Vec<(&'static str, Value)> {
    let stobjs =
        |stobjs: &[Option<Symbol>]| list(stobjs.iter().map(|it| it.unwrap_or(Symbol::NIL)));
    let class = match (function.program_mode, function.guards_verified) {
        (true, _) => ":PROGRAM",
        (false, true) => ":COMMON-LISP-COMPLIANT",
        (false, false) => ":IDEAL",
    };
    let mut properties = vec![
        ("FORMALS", list(function.formals.iter().copied())),
        ("GUARD", quoted(function.guard)),
        ("STOBJS-IN", stobjs(&function.stobjs_in)),
        ("STOBJS-OUT", stobjs(&function.stobjs_out)),
        ("SYMBOL-CLASS", class.part()),
        ("RECURSIVEP", list(function.clique.iter().map(|func| func.name()))),
    ];
    properties.extend(function.body.map(|body| ("UNNORMALIZED-BODY", quoted(body))));
    if let (Some(body), Some(measure)) = (function.body, function.measure) {
        let mut machine = Vec::new();
        branches(function.func, without_lambdas(body), &[], &mut machine);
        properties.push(("INDUCTION-MACHINE", list(machine)));
        // In the layout of the prelude's record of this name.
        let (subset, nil) = (list(measure.vars()), &Value::NIL);
        let record = form!["JUSTIFICATION", subset, form![nil, nil], form![quoted(measure)]];
        properties.push(("JUSTIFICATION", record));
    }
    properties
}

impl World {
    fn reads_properties(&self, code: Term) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), code.funcs());
        while let Some(func) = pending.pop() {
            if word(func.name()) == "FGETPROP" {
                return true;
            }
            if word(func.name()) != "TABLE-ALIST" && seen.insert(func) {
                pending.extend(
                    self.function_of(func).and_then(|it| it.code).iter().flat_map(|it| it.funcs()),
                );
            }
        }
        false
    }

    /// What `getprop` finds under a name.
    pub fn properties(&self, name: Symbol) -> Vec<(&'static str, Value)> {
        match self.meaning(name) {
            Some(Meaning::Function(function)) => function_properties(function),
            Some(Meaning::Theorem(theorem, _)) => vec![("THEOREM", quoted(theorem.term()))],
            Some(&Meaning::Constant(term)) => vec![("CONST", quoted(term))],
            _ => Vec::new(),
        }
    }

    /// What `world` and `state` are bound to when this code runs: triples of a name, a property
    /// and its value. All but the tables are left out if the code cannot read them.
    #[doc(hidden)]
    pub fn state_for(&self, code: Term) -> Value {
        if !code.vars().iter().any(|&name| matches!(word(name), "WORLD" | "STATE")) {
            return Value::NIL;
        }
        let mut triples: Vec<Value> = (self.tables.iter())
            .map(|(&name, entries)| triple(name, "TABLE-ALIST", entries.clone()))
            .collect();
        triples.sort_by_key(|triple| triple.car().as_symbol());
        let mut names: Vec<Symbol> =
            if self.reads_properties(code) { self.names().collect() } else { vec![] };
        names.sort();
        for name in names {
            let properties = self.properties(name);
            triples.extend(
                properties.into_iter().map(|(property, value)| triple(name, property, value)),
            );
        }
        list(triples)
    }
}

//! The world and the state, as users' code sees them.
//!
//! To that code the world is a list of one marked triple, and `getprop` asks us when it meets the mark.

use crate::forms::{Part, key, list, symbol, word_of};
use crate::theory::Theories;
use crate::translate::{Translator, quotation};
use crate::{Entry, Function, Meaning, Result, World};
use clockstep_kernel::{Builtin, Func, Kind, Symbol, Term, Theorem, Value, bind, with_stack};
use clockstep_prover::{RuleKind, Rune};
use clockstep_syntax::acl2;

/// How many fields ACL2's state has, and the place of its globals among them.
const STATE_FIELDS: usize = 15;
const GLOBALS: usize = 2;

pub fn live_world() -> Value {
    form![form![":LIVE-WORLD", ":LIVE-WORLD"]]
}

fn globals(state: &Value) -> Option<&Value> {
    let globals =
        state.iter().nth(GLOBALS).filter(|_| state.iter().take(16).count() == STATE_FIELDS)?;
    let is_world = |pair: &Value| word_of(pair.car()) == "CURRENT-ACL2-WORLD";
    globals.iter().any(is_world).then_some(globals)
}

pub fn is_state(value: &Value) -> bool {
    globals(value).is_some()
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

const PROPERTIES: &str = "FORMALS GUARD STOBJS-IN STOBJS-OUT SYMBOL-CLASS RECURSIVEP CONSTRAINEDP
    UNNORMALIZED-BODY INDUCTION-MACHINE JUSTIFICATION THEOREM UNTRANSLATED-THEOREM CONST MACRO-ARGS
    MACRO-BODY THEORY LABEL STOBJ COARSENINGS RUNIC-MAPPING-PAIRS TABLE-ALIST";

fn function_property(function: &Function, property: &str) -> Option<Value> {
    let stobjs =
        |stobjs: &[Option<Symbol>]| list(stobjs.iter().map(|it| it.unwrap_or(Symbol::NIL)));
    Some(match property {
        "FORMALS" => list(function.formals.iter().copied()),
        "GUARD" => quoted(function.guard),
        "STOBJS-IN" => {
            let state = |&formal: &Symbol| Some(formal).filter(|&it| it == acl2("STATE"));
            let each = function.formals.iter().zip(&function.stobjs_in);
            stobjs(&Vec::from_iter(each.map(|(formal, stobj)| stobj.or(state(formal)))))
        }
        "STOBJS-OUT" => stobjs(&function.stobjs_out),
        "SYMBOL-CLASS" if function.program_mode => ":PROGRAM".part(),
        "SYMBOL-CLASS" if function.guards_verified => ":COMMON-LISP-COMPLIANT".part(),
        "SYMBOL-CLASS" => ":IDEAL".part(),
        "RECURSIVEP" => list(function.clique.iter().map(|func| func.name())),
        "CONSTRAINEDP" if function.body.is_none() && function.func.builtin().is_none() => Value::T,
        "UNNORMALIZED-BODY" => quoted(function.body?),
        "DEF-BODIES" => {
            let body = Value::list_onto([0.part(), Value::NIL], quoted(function.body?));
            let [clique, formals] =
                ["RECURSIVEP", "FORMALS"].map(|it| function_property(function, it));
            form![form![body, "EQUAL", clique?, formals?, form![":DEFINITION", function.name]]]
        }
        "INDUCTION-MACHINE" => {
            let (mut machine, body) = (Vec::new(), function.measure.and(function.body)?);
            branches(function.func, without_lambdas(body), &[], &mut machine);
            list(machine)
        }
        "JUSTIFICATION" => {
            let measure = function.measure?;
            let relation = Value::list_onto([Value::NIL, "O-P".part()], "O<".part());
            form!["JUSTIFICATION", list(measure.vars()), relation, form![quoted(measure)]]
        }
        _ => return None,
    })
}

impl World {
    /// What `getprop` finds under a name.
    pub fn properties(&self, name: Symbol) -> Vec<(&'static str, Value)> {
        PROPERTIES
            .split_whitespace()
            .filter_map(|it| Some((it, self.property(name, it)?)))
            .collect()
    }

    fn property(&self, name: Symbol, property: &str) -> Option<Value> {
        match (property, crate::forms::word(name)) {
            ("TABLE-ALIST", "ACL2-DEFAULTS-TABLE") => return Some(self.defaults_table()),
            ("TABLE-ALIST", "MACRO-ALIASES-TABLE") => {
                return Some(list(
                    self.table(name).iter().cloned().chain(crate::translate::aliases()),
                ));
            }
            ("STOBJ", "STATE") => return Some(form![format_live(name)]),
            ("TABLE-ALIST", _) => return self.tables.get(&name).cloned(),
            _ => {}
        }
        let Entry { meaning, runes, origin } =
            self.entry(name).or_else(|| self.entry(self.inlined(name)?))?;
        let runes_as_list = |runes: &[_]| list(runes.iter().map(|&rune| self.rune_form(rune)));
        Some(match (property, meaning) {
            ("EVENT-FORM", _) => origin.form.clone(),
            ("ABSOLUTE-EVENT-NUMBER", _) => 0.part(),
            ("RUNIC-MAPPING-PAIRS", _) if !runes.is_empty() => {
                list(runes.iter().map(|&rune| Value::cons(0.part(), self.rune_form(rune))))
            }
            ("LEMMAS", Meaning::Function(function)) => self.lemmas(function.func),
            ("EQUIVALENCE-RUNE", Meaning::Function(function)) => {
                let mentions = |it: &Theorem| it.term().funcs().contains(&function.func);
                let mut runes = self.database.runes().filter(|it| it.kind == RuleKind::Equivalence);
                self.rune_form(runes.find(|&it| self.theorem_of_rule(it).is_some_and(mentions))?)
            }
            ("COARSENINGS", Meaning::Function(it)) if self.database.is_equivalence(it.func) => {
                form![name]
            }
            (_, Meaning::Function(function)) => function_property(function, property)?,
            ("THEOREM", Meaning::Theorem(theorem, _)) => quoted(theorem.term()),
            ("UNTRANSLATED-THEOREM", Meaning::Theorem(theorem, _)) => {
                self.untranslate(theorem.term())
            }
            ("CONST", &Meaning::Constant(term)) => quoted(term),
            ("MACRO-ARGS", Meaning::Macro(definition)) => definition.written.clone(),
            ("MACRO-BODY", Meaning::Macro(definition)) => quoted(definition.body),
            ("THEORY", Meaning::Theory(runes)) => runes_as_list(runes),
            ("LABEL", Meaning::Label(_)) => Value::T,
            ("STOBJ", &Meaning::Stobj { recognizer, creator }) => {
                form![format_live(name), recognizer, creator]
            }
            _ => return None,
        })
    }

    /// The function's rewrite rules of one conclusion, as ACL2's `rewrite-rule` records.
    fn lemmas(&self, func: Func) -> Value {
        let record = |rune: Rune| {
            let (mut hyps, mut conclusion) = (Vec::new(), self.theorem_of_rule(rune)?.term());
            while let Some((Builtin::Implies, &[hyp, rest])) = conclusion.as_builtin() {
                crate::guards::conjuncts(hyp, &mut hyps);
                conclusion = rest;
            }
            let is_equation = conclusion.func().is_some_and(|it| self.database.is_equivalence(it));
            let (relation, left, right) = match (conclusion.func(), conclusion.args()) {
                (Some(relation), &[left, right]) if is_equation => (relation, left, right),
                (_, &[left]) if conclusion.func() == Some(Builtin::Not.func()) => {
                    (Builtin::Equal.func(), left, Term::nil())
                }
                _ => (Builtin::Iff.func(), conclusion, Term::t()),
            };
            let (hyps, nil) = (list(hyps.into_iter().map(quoted)), &Value::NIL);
            let (name, left, right) = (self.rune_form(rune), quoted(left), quoted(right));
            let record = form![
                "REWRITE-RULE",
                name,
                0,
                hyps,
                relation.name(),
                &left,
                right,
                "BACKCHAIN",
                nil,
                nil,
                nil
            ];
            (left.car().as_symbol() == Some(func.name())).then_some(record)
        };
        let runes = self.database.rules_for(func, None).into_iter();
        list(runes.filter(|rune| rune.kind == RuleKind::Rewrite).filter_map(record))
    }

    fn defaults_table(&self) -> Value {
        let mode = if self.defaults.program_mode { ":PROGRAM" } else { ":LOGIC" };
        let eagerness = self.defaults.verify_guards.map_or(1, |is_eager| 2 * usize::from(is_eager));
        let own = [(":DEFUN-MODE", mode.part()), (":VERIFY-GUARDS-EAGERNESS", eagerness.part())];
        let own = own.map(|(name, value)| Value::cons(name.part(), value));
        Value::list_onto(own, self.table(acl2("ACL2-DEFAULTS-TABLE")))
    }
}

fn format_live(stobj: Symbol) -> Symbol {
    Symbol::new(stobj.package(), &format!("*THE-LIVE-{}*", stobj.name()))
}

#[doc(hidden)]
impl World {
    /// The value of `state`, laid out as in ACL2's logic. Of its fields only the globals are filled.
    pub fn state(&self) -> Value {
        let own = [
            ("CURRENT-ACL2-WORLD", live_world()),
            ("BOOT-STRAP-FLG", Value::NIL),
            ("CURRENT-PACKAGE", Value::string(self.package.name())),
        ];
        let is_other = |pair: &&Value| own.iter().all(|(name, _)| word_of(pair.car()) != *name);
        let initial = self.constant(acl2("*INITIAL-GLOBAL-TABLE*")).unwrap_or(&Value::NIL);
        let mut globals: Vec<Value> =
            self.globals.iter().chain(initial.iter()).filter(is_other).cloned().collect();
        globals.extend(own.iter().map(|(name, value)| Value::cons(name.part(), value.clone())));
        globals.sort_by_key(|pair| pair.car().as_symbol());
        globals.dedup_by_key(|pair| pair.car().as_symbol());
        let mut fields = vec![Value::NIL; STATE_FIELDS];
        fields[GLOBALS] = list(globals);
        list(fields)
    }

    /// Keeps the globals, if the value is a state.
    pub fn set_state(&mut self, value: &Value) {
        self.globals = globals(value).unwrap_or(&self.globals).clone();
    }

    /// Whether ACL2's recognizer of states has been read.
    pub fn knows_states(&self) -> bool {
        self.is_state_recognizer(acl2("STATE-P1"))
    }

    /// A user may have a function of the same name, about some machine's states.
    pub(crate) fn is_state_recognizer(&self, name: Symbol) -> bool {
        matches!(crate::forms::word(name), "STATE-P" | "STATE-P1")
            && self.entry(name).is_some_and(|entry| entry.origin.is_bundled)
    }

    /// What `(ask-host request args)` gives.
    pub fn answer(&self, request: &Value, args: &Value) -> Result<Value> {
        let mut theories = Theories { world: self, warnings: &mut Vec::new() };
        let mut translator = Translator::formula(self);
        translator.allows_programs = key(request) != "TRANSLATE" || args.cdr().is_nil();
        // An error that the code may catch comes as a message, after a flag.
        let caught = |result: Result<Value>| match result {
            Ok(value) => Value::cons(Value::NIL, value),
            Err(error) => form![Value::T, Value::string(&error.message.replace('~', "~~"))],
        };
        Ok(match key(request) {
            "GETPROP" => list(
                args.car().as_symbol().and_then(|name| self.property(name, word_of(args.cdr()))),
            ),
            "TRANSLATE" => caught(translator.logical(args.car()).map(quoted)),
            "RESULTS" => {
                list(translator.form(args)?.1.stobjs().iter().map(|it| it.unwrap_or(Symbol::NIL)))
            }
            "UNTRANSLATE" => {
                translator.logical(args).map_or_else(|_| args.clone(), |it| self.untranslate(it))
            }
            "MACROEXPAND" => self.macroexpand1(args)?,
            "CALL" => {
                caught(self.call(symbol(args.car())?, &Vec::from_iter(args.cdr().iter().cloned())))
            }
            "FORMAT" => {
                let mut world = self.clone();
                let package =
                    crate::forms::text(args.car()).ok().and_then(|it| self.packages.get(&it));
                world.package = package.unwrap_or(&self.package).clone();
                Value::string(&world.printer().format(args.cdr().car(), args.cdr().cdr()))
            }
            "COUNT" => self.entries.size().part(),
            "FORMULA" => {
                let rule = || self.theorem_of_rule(*self.runes_of(args).ok()?.first()?);
                let theorem = args.as_symbol().map_or_else(rule, |name| self.theorem(name));
                theorem.map_or(Value::NIL, |theorem| quoted(theorem.term()))
            }
            "THEORY" => list(theories.runes(args)?.into_iter().map(|rune| self.rune_form(rune))),
            "ENABLED" => self.disabled(args).is_ok_and(|it| it.is_nil()).into(),
            "DISABLED" => self.disabled(args)?,
            _ => refuse!("an event cannot be run from here"),
        })
    }
}

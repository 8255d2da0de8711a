//! The users' code that runs during a proof: `syntaxp`, `bind-free` and computed hints.

use crate::explain::Lookout;
use crate::forms::{Keywords, call, head, list, mentions};
use crate::hints::Hints;
use crate::prove::Search;
use crate::translate::{Translator, quotation};
use crate::{Error, Result};
use clockstep_eval::{Class, Definition, Evaluator, Program};
use clockstep_kernel::{Bindings, Builtin, Func, Symbol, Term, Value, lookup};
use clockstep_prover::{Goal, Hint, Host, Process, Rune, Trial};
use clockstep_syntax::acl2;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::atomic::Ordering;

/// The most function calls that one test or computed hint may make.
const STEP_LIMIT: u64 = 50_000_000;

const HINT_VARIABLES: [&str; 8] =
    ["ID", "CLAUSE", "WORLD", "STABLE-UNDER-SIMPLIFICATIONP", "HIST", "PSPV", "CTX", "STATE"];

enum Code {
    /// The default hint of the arithmetic libraries.
    NonlinearWhenStable,
    Compiled {
        func: Func,
        asks_stability: bool,
    },
    /// Holds the number of a firing that used up no hint.
    Spent,
}

struct ComputedHint {
    code: Code,
    /// The firing that offered this hint in place of its own.
    parent: Option<usize>,
}

/// A `syntaxp` or `bind-free` test.
#[derive(Clone)]
struct Test {
    term: Term,
    variables: Vec<Symbol>,
    func: Func,
}

#[derive(Default)]
struct State {
    program: Program,
    quotations: FxHashMap<Term, Value>,
    tests: FxHashMap<Term, Option<Test>>,
    hints: Vec<ComputedHint>,
    error: Option<Error>,
}

pub(crate) struct Services<'a> {
    search: &'a Search,
    state: RefCell<State>,
    pub lookout: RefCell<Lookout>,
}

/// The clause identifier for a goal's name: `((round . pool) cases . primes)`.
fn clause_id(name: &str) -> Value {
    let numbers = |text: &str| list(text.split('.').filter_map(|it| it.parse::<usize>().ok()));
    let (round, name) =
        name.strip_prefix('[').and_then(|it| it.split_once(']')).unwrap_or(("0", name));
    let (path, primes) = name.split_at(name.find('\'').unwrap_or(name.len()));
    let path = path.rsplit(' ').next().unwrap_or_default();
    let (pool, cases) = match path.strip_prefix('*') {
        Some(path) => path.split_once('/').unwrap_or((path, "")),
        None => ("", path),
    };
    let primes = primes.trim_matches('\'').parse().unwrap_or(primes.len() as i64);
    let round = Value::cons(round.parse().unwrap_or(0).into(), numbers(pool));
    Value::list_onto([round, numbers(cases)], primes.into())
}

/// Decides the commonest tests without the evaluator.
fn quick_test(test: Term, bindings: &Bindings) -> Option<bool> {
    match (test.as_builtin(), test.args()) {
        (Some((Builtin::Not, _)), &[arg]) => quick_test(arg, bindings).map(|truth| !truth),
        (Some((Builtin::If, _)), &[test, then, otherwise]) => {
            quick_test(if quick_test(test, bindings)? { then } else { otherwise }, bindings)
        }
        (None, &[arg]) if crate::forms::word(test.func()?.name()) == "QUOTEP" => {
            Some(lookup(bindings, arg.as_var()?)?.value().is_some())
        }
        _ => test.value().map(|value| !value.is_nil()),
    }
}

impl State {
    fn compile(&mut self, variables: &[Symbol], body: Term) -> Func {
        let func = Func::declare(acl2("LAMBDA"), variables.len());
        let mut definition = Definition::new(func.name(), variables.to_vec(), body);
        definition.class = Class::Program;
        self.program.define(func, definition);
        func
    }
}

impl<'a> Services<'a> {
    pub fn new(search: &'a Search) -> Services<'a> {
        let state = State { program: search.world.program().clone(), ..State::default() };
        Services { search, state: RefCell::new(state), lookout: RefCell::default() }
    }

    /// The first error of a computed hint.
    pub fn take_error(&self) -> Option<Error> {
        self.state.borrow_mut().error.take()
    }

    pub fn add_computed_hint(&self, form: &Value, parent: Option<usize>) -> Result<()> {
        let (world, mut state) = (&self.search.world, self.state.borrow_mut());
        let variables = HINT_VARIABLES.map(acl2);
        let operator = form.car().as_symbol().filter(|&name| world.meaning(name).is_none());
        let code = if operator.is_some_and(|name| name.name().contains("NONLINEARP-DEFAULT-HINT")) {
            Code::NonlinearWhenStable
        } else {
            let form = match form.as_symbol().and_then(|name| world.function(name)) {
                Some(function) => call(form, variables.into_iter().take(function.formals.len())),
                None => form.clone(),
            };
            let body = Translator::expression(world, &variables).runnable(&form)?;
            let asks_stability =
                mentions(&form, variables[3]) || body.vars().contains(&variables[3]);
            Code::Compiled { func: state.compile(&variables, body), asks_stability }
        };
        state.hints.push(ComputedHint { code, parent });
        Ok(())
    }

    fn run(&self, func: Func, args: &[Value]) -> Result<Value> {
        let (world, state) = (&self.search.world, self.state.borrow());
        let evaluator = Evaluator::new(&state.program, world.packages());
        let evaluator = evaluator.guards(false).steps(STEP_LIMIT).interrupt(&world.stop);
        world.hosting(evaluator.on_output(&mut drop), |it| it.call(func, args))
    }

    fn test(&self, hypothesis: Term) -> Option<Test> {
        let mut state = self.state.borrow_mut();
        if let Some(known) = state.tests.get(&hypothesis) {
            return known.clone();
        }
        let mut translator = Translator::formula(&self.search.world);
        translator.allows_programs = true;
        let test = translator.logical(hypothesis.args().get(2)?.value()?).ok().map(|term| {
            let variables = term.vars();
            Test { term, func: state.compile(&variables, term), variables }
        });
        state.tests.insert(hypothesis, test.clone());
        test
    }

    /// Runs one computed hint. Gives the number of the firing too.
    fn fire(&self, index: usize, goal: &Goal, is_stable: bool) -> Result<Option<(usize, Hint)>> {
        let mut state = self.state.borrow_mut();
        let func = match state.hints[index].code {
            Code::NonlinearWhenStable if is_stable => {
                let mut hint = Hint::default();
                hint.nonlinear = Some(true);
                return Ok(Some((index, hint)));
            }
            Code::Compiled { func, asks_stability } if asks_stability || !is_stable => func,
            _ => return Ok(None),
        };
        let clause = list(goal.clause.iter().map(|&it| quotation(it, &mut state.quotations)));
        drop(state);
        let nil = || Value::NIL;
        let args = [
            clause_id(&goal.name),
            clause,
            clockstep_world::live_world(),
            is_stable.into(),
            nil(),
            nil(),
            nil(),
            self.search.world.state(),
        ];
        let mut settings = self.run(func, &args)?;
        if settings.is_cons() && settings.car().is_nil() {
            settings = settings.cdr().car().clone();
        }
        if settings.is_nil() {
            return Ok(None);
        }
        let mut firing = index;
        match Keywords::any(&settings)?.given("COMPUTED-HINT-REPLACEMENT") {
            Some(hints) if hints.is_cons() => {
                hints.iter().try_for_each(|hint| self.add_computed_hint(hint, Some(index)))?;
            }
            Some(_) => {
                let hints = &mut self.state.borrow_mut().hints;
                firing = hints.len();
                hints.push(ComputedHint { code: Code::Spent, parent: None });
            }
            None => {}
        }
        Ok(Some((firing, Hints::new(self.search, 0).hint(&settings)?)))
    }
}

impl Host for Services<'_> {
    fn test_syntax(&self, hypothesis: Term, bindings: &Bindings) -> Option<Vec<(Symbol, Term)>> {
        let test = self.test(hypothesis)?;
        let is_binding = head(hypothesis.args()[1].value()?) == "BIND-FREE";
        if let Some(truth) = quick_test(test.term, bindings).filter(|_| !is_binding) {
            return truth.then(Vec::new);
        }
        let argument = |&name: &Symbol| match lookup(bindings, name) {
            Some(term) => quotation(term, &mut self.state.borrow_mut().quotations),
            None if name == acl2("STATE") => self.search.world.state(),
            None => name.into(),
        };
        let args: Vec<Value> = test.variables.iter().map(argument).collect();
        let answer = self.run(test.func, &args).ok().filter(|answer| !answer.is_nil())?;
        if !is_binding {
            return Some(Vec::new());
        }
        // Of a list of association lists, the first is taken.
        let pairs = if answer.car().car().is_cons() { answer.car() } else { &answer };
        let binding = |pair: &Value| {
            Some((pair.car().as_symbol()?, self.search.world.translate(pair.cdr()).ok()?))
        };
        pairs.iter().map(binding).collect()
    }

    fn computed_hint(
        &self,
        goal: &Goal,
        is_stable: bool,
        fired: &[usize],
    ) -> Option<(usize, Hint)> {
        let count = self.state.borrow().hints.len();
        (0..count).filter(|index| !fired.contains(index)).find_map(|index| {
            let parent = self.state.borrow().hints[index].parent;
            parent.is_none_or(|parent| fired.contains(&parent)).then_some(())?;
            self.fire(index, goal, is_stable).unwrap_or_else(|error| {
                self.state
                    .borrow_mut()
                    .error
                    .get_or_insert(error.note("this is in a computed hint"));
                None
            })
        })
    }

    fn watches_goals(&self) -> bool {
        self.search.explains || !self.state.borrow().hints.is_empty()
    }

    fn step(&self, goal: &Goal, process: Process, subgoals: usize, rules: &[Rune]) {
        if self.search.explains {
            self.lookout.borrow_mut().step(&self.search.world, goal, process, subgoals, rules);
        }
    }

    fn watches_rules(&self) -> bool {
        self.search.watch.is_on() && self.lookout.borrow().is_on()
    }

    fn tried(&self, rune: Rune, trial: Trial, steps: u64) {
        self.search.watch.note(&mut self.lookout.borrow_mut().trials, rune, trial, steps);
    }

    fn should_stop(&self) -> bool {
        let world = &self.search.world;
        world.stop.load(Ordering::Relaxed)
            || self.search.ticket.as_ref().is_some_and(|ticket| ticket.is_void())
            || self.lookout.borrow_mut().poll(world)
    }
}

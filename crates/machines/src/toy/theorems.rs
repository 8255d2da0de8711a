//! The definitions and theorems that `defsys` submits.
//!
//! Three claims about a module need the user's theory: that it terminates, that it calls others
//! within their `:input`, and that it meets its `:output`. Whatever mentions instructions is proved
//! in a closed theory, in which no input condition is opened and no arithmetic is needed.

mod code;
mod hints;
mod whole;

use super::compile::Code;
use super::meaning::{Effect, End, Meaning, Names, Style, gather};
use super::system::{Expr, Module, System};
use super::template::lisp;
use clockstep_kernel::{Package, Symbol, Value};

pub struct Event {
    pub form: Value,
    /// What it establishes, in words. Empty for the user's own events.
    pub claim: String,
    /// The form to blame.
    pub source: Value,
    /// The `:output` and the formals, if the claim is that the code computes that.
    pub output: Option<(Value, Value)>,
}

pub fn generate(system: &System, code: &Code, package: Package) -> Vec<Event> {
    let mut events = Vec::new();
    let whole = Names(&package, &system.name);
    whole::program(whole, code, &mut events);
    let has_closed_clocks = system.modules.iter().any(|it| !it.advice.closed_clock.is_nil());
    for (index, module) in system.modules.iter().enumerate() {
        let fuel = module.ghost.iter().map(|ghost| ghost.fuel);
        let formals = Value::list(module.formals.iter().copied().chain(fuel).map(Value::from));
        let names = Names(&package, module.name.name());
        let events = &mut events;
        let mut writer = Writer { system, code, index, module, names, whole, formals, events };
        writer.source();
        writer.clocks(Style::Recursive);
        writer.code_theorems();
        if has_closed_clocks {
            writer.closed_clocks();
        }
        if index == system.main {
            writer.whole_program(has_closed_clocks);
        }
    }
    events
}

/// Writes the events of one module.
struct Writer<'a> {
    system: &'a System,
    code: &'a Code,
    index: usize,
    module: &'a Module,
    names: Names<'a>,
    /// The names of the system.
    whole: Names<'a>,
    /// With the fuel last, if there is any.
    formals: Value,
    events: &'a mut Vec<Event>,
}

impl<'a> Writer<'a> {
    /// In `claim`, `%` stands for the name of the module.
    fn emit(&mut self, claim: &str, form: Value) {
        let claim = claim.replace('%', self.names.1);
        self.events.push(Event { form, claim, source: self.module.source.clone(), output: None });
    }

    /// Has a failure of the last event point at the value of an option, if the module gives it.
    fn blame(&mut self, key: &str) {
        let tails =
            std::iter::successors(Some(self.module.source.cdr()), |it| Some(it.cdr().cdr()));
        let key = Value::from(Symbol::keyword(key));
        let tail = tails.take_while(|tail| tail.is_cons()).find(|tail| *tail.car() == key);
        if let Some((event, tail)) = self.events.last_mut().zip(tail) {
            event.source = if tail.cdr().car().is_cons() { tail.cdr().car() } else { tail }.clone();
        }
    }

    /// A generated function, called on the formals.
    fn own(&self, pattern: &str) -> Value {
        self.names.call(pattern, &self.formals)
    }

    /// A variable that is not among the formals.
    fn variable(&self, name: &str) -> Value {
        let is_taken = |name: &str| {
            self.formals.iter().filter_map(Value::as_symbol).any(|formal| formal.name() == name)
        };
        let mut name = name.to_owned();
        while is_taken(&name) {
            name.push('_');
        }
        self.names.0.intern(&name).into()
    }

    fn meaning(&self, style: Style) -> Meaning<'a> {
        let Writer { system, code, names, module, .. } = *self;
        Meaning { system, code, names, module, style }
    }

    fn paths(&self, style: Style, leaf: impl Fn(Effect, End) -> Value) -> Value {
        self.meaning(style).paths(Effect::new(&self.variable("B")), &leaf)
    }

    /// `body`, unless the module is a loop whose fuel has run out.
    fn while_fuelled(&self, body: Value, spent: &Value) -> Value {
        match self.module.ghost.as_ref().filter(|_| self.module.is_recursive) {
            Some(ghost) => lisp!("(if (zp $n) $spent $body)", n = ghost.fuel, spent, body),
            None => body,
        }
    }

    /// Defines a function that is not recursive, disabled.
    fn define(&mut self, call: &Value, body: &Value) {
        let form = lisp!(
            "(defund $name $formals (declare (ignorable $@formals)) $body)",
            name = call.car(),
            formals = call.cdr(),
            body
        );
        self.emit("the functions of % can be defined", form);
    }

    /// Defines a function that recurs as the module does, disabled.
    fn define_loop(&mut self, call: &Value, body: &Value, otherwise: &Value) {
        let body =
            lisp!("(if $input $body $otherwise)", input = self.own("%-INPUT"), body, otherwise);
        if !self.module.is_recursive {
            return self.define(call, &body);
        }
        let measure = match (&self.module.ghost, &self.module.advice.measure) {
            (Some(ghost), _) => lisp!("(:measure (nfix $n))", n = ghost.fuel),
            (None, measure) if measure.is_nil() => Value::NIL,
            (None, measure) => lisp!("(:measure $measure)", measure),
        };
        let form = lisp!(
            "(defund $name $formals (declare (xargs $@measure :hints $hints)) $body)",
            name = call.car(),
            formals = call.cdr(),
            hints = self.module.advice.measure_hints,
            measure,
            body
        );
        self.emit("% terminates", form);
        self.blame("MEASURE");
    }

    fn enable(&mut self, pattern: &str) {
        self.emit("", lisp!("(in-theory (enable $name))", name = self.names.get(pattern)));
    }

    /// The events about the source code alone.
    fn source(&mut self) {
        let (module, input, result) = (self.module, self.own("%-INPUT"), self.own("!%"));
        for lemma in module.advice.lemmas.iter() {
            let source = if lemma.is_cons() { lemma } else { &module.source }.clone();
            self.events.push(Event {
                form: lemma.clone(),
                claim: String::new(),
                source,
                output: None,
            });
        }
        self.define(&input, &module.input);
        self.blame("INPUT");
        self.enable("%-INPUT");

        let body = self.paths(Style::Recursive, |_, end| match end {
            End::Again(args) => self.names.call("!%", &args),
            End::Exit(result) => result,
        });
        let base: &[Expr] = module.ghost.as_ref().map_or(&[], |ghost| &ghost.base);
        let base = gather(self.meaning(Style::Recursive).all(base, &mut Effect::new(&Value::NIL)));
        self.define_loop(&result, &self.while_fuelled(body, &base), &Value::NIL);

        self.safety();
        let induct = module.is_recursive.then_some(&result);
        let form = lisp!(
            "(defthm $name (implies $input (equal $result $output)) :hints $hints)",
            name = self.names.get("!%-SPEC"),
            output = module.output,
            hints = hints::merge(&module.advice.hints, lisp!("($f)", f = result.car()), induct),
            input,
            result
        );
        self.emit("the :code of % computes its :output", form);
        self.blame("OUTPUT");
        let output = Some((module.output.clone(), self.formals.clone()));
        self.events.last_mut().expect("it was just emitted").output = output;
    }

    /// `%-SAFE` says that one turn of the body keeps to the `:input` of all that it calls. For the
    /// tail call it says so under a second name, from which `%-SAFE` follows again by a rule that
    /// cannot fire on the current turn.
    fn safety(&mut self) {
        let [input, next, safe] = ["%-INPUT", "%-NEXT-INPUT", "%-SAFE"].map(|it| self.own(it));
        if self.module.is_recursive {
            self.define(&next, &input);
            self.enable("%-NEXT-INPUT");
        }
        let needs = self.paths(Style::Recursive, |effect, _| effect.all_needs());
        let needs = self.while_fuelled(needs, &Value::T);
        self.define(&safe, &lisp!("(and $input $needs)", input, needs));
        let claim = match self.module.ghost {
            None => "% meets the :input of each module that it calls",
            Some(_) => {
                "% meets the :input of each module that it calls, and never returns the first \
                 number of its :ghost-base-value"
            }
        };
        let hints = hints::merge(&self.module.advice.input_hints, self.rules("%-SAFE"), None);
        let name = self.names.get("%-IS-SAFE");
        let form =
            lisp!("(defthmd $name (implies $input $safe) :hints $hints)", name, input, safe, hints);
        self.emit(claim, form);
        self.blame("CODE");
        if self.module.is_recursive {
            let form = lisp!(
                "(local (defthmd $name (implies $next $safe) :hints $hints))",
                name = self.names.get("%-STAYS-SAFE"),
                hints = self.closed_theory(&self.rules("%-NEXT-INPUT %-IS-SAFE"), &Value::NIL),
                next,
                safe
            );
            self.emit(claim, form);
        }
    }

    fn closed_clocks(&mut self) {
        self.define(&self.own("%-OUTPUT"), &self.module.output);
        self.enable("%-OUTPUT");
        self.clocks(Style::Closed);
        let (slow, fast) = (self.own("%-LOOP-CLOCK"), self.own("%-LOOP-CLOCK!"));
        let equation = lisp!("(equal $slow $fast)", slow, fast);
        let claim = "the :closed-clock of % is the number of steps of its loop";
        let rules = ["!%-SPEC", "%-OUTPUT", "%-CLOCK-CLOSED-FORM"];
        let rules = self.rules_of_callees(&rules);
        if self.module.advice.closed_clock.is_nil() {
            let open = [slow.clone(), fast];
            self.prove_by_paths(claim, "%-LOOP-CLOCK-CLOSED-FORM", &[], &equation, &open, &rules);
        } else {
            let earlier = self.system.modules[..=self.index].iter();
            let earlier = earlier.map(|module| Names(self.names.0, module.name.name()));
            let clocks = earlier.flat_map(|it| [it.get("%-LOOP-CLOCK!"), it.get("%-CLOCK!")]);
            let rules = lisp!(
                "(binary-clk+ $own $@clocks $@rules)",
                own = slow.car(),
                clocks = Value::list(clocks),
                rules
            );
            let induct = self.module.is_recursive.then_some(&slow);
            let form = lisp!(
                "(defthmd $name (implies $input $equation) :hints $hints)",
                name = self.names.get("%-LOOP-CLOCK-CLOSED-FORM"),
                input = self.own("%-INPUT"),
                hints = hints::merge(&self.module.advice.clock_hints, rules, induct),
                equation
            );
            self.emit(claim, form);
            self.blame("CLOSED-CLOCK");
        }
        let args = Value::cons(self.variable("RPC"), self.formals.clone());
        let rules = "%-CLOCK %-CLOCK! %-LOOP-CLOCK-CLOSED-FORM !%-SPEC %-OUTPUT";
        let form = lisp!(
            "(defthmd $name (implies $input (equal $slow $fast)) :hints $hints)",
            name = self.names.get("%-CLOCK-CLOSED-FORM"),
            input = self.own("%-INPUT"),
            slow = self.names.call("%-CLOCK", &args),
            fast = self.names.call("%-CLOCK!", &args),
            hints = self.closed_theory(&self.rules(rules), &Value::NIL),
        );
        self.emit("the two clocks of % agree", form);
    }

    /// The module's own functions and theorems with these patterns, which spaces separate.
    fn rules(&self, patterns: &str) -> Value {
        Value::list(patterns.split(' ').map(|pattern| self.names.get(pattern)))
    }

    fn rules_of_callees(&self, patterns: &[&str]) -> Value {
        let callees = self.module.body.callees().into_iter();
        let names = callees.map(|it| Names(self.names.0, self.system.modules[it].name.name()));
        Value::list(names.flat_map(|names| patterns.iter().map(move |it| names.get(it))))
    }

    /// Hints that leave the prover only the rules for instructions, and these.
    fn closed_theory(&self, rules: &Value, settings: &Value) -> Value {
        lisp!(
            "((\"Goal\" :in-theory (union-theories (theory 'compiled-code) '($fetch $@rules))
                        :do-not-induct t
                        :do-not '(acl2::eliminate-destructors acl2::fertilize acl2::generalize)
                        $@settings))",
            fetch = self.whole.get("%-FETCH"),
            rules,
            settings
        )
    }
}

//! The events about the whole program.

use super::code::pushed;
use super::{Event, Writer};
use crate::toy::compile::{Code, Pass, Place};
use crate::toy::meaning::{Names, is_running, spread};
use crate::toy::template::lisp;
use clockstep_kernel::Value;

/// Defines the code. Theorems name it by a function that stays closed, which keeps them short.
pub fn program(names: Names, code: &Code, events: &mut Vec<Event>) {
    let prefix = if names.1 == "PSI" { "" } else { "%-" };
    let forms = lisp!(
        "((defconst $ccode '$compiled)
          (defconst $acode '$expanded)
          (defconst $constant '$linked)
          (defund $program () $constant)
          (defthmd $fetch
            (implies (syntaxp (quotep pc))
                     (equal (nth pc ($program)) (nth pc $constant)))
            :hints ((\"Goal\" :in-theory (union-theories (theory 'minimal-theory) '($program)))))
          (in-theory (disable (:e $program))))",
        ccode = names.get(&format!("*{prefix}CCODE*")),
        acode = names.get(&format!("*{prefix}ACODE*")),
        constant = names.get("*%*"),
        program = names.get("%"),
        fetch = names.get("%-FETCH"),
        compiled = code.listing(Pass::Compiled),
        expanded = code.listing(Pass::Expanded),
        linked = code.listing(Pass::Linked),
    );
    let claim = format!("the program can be named {}", names.1);
    let event = |form: &Value| Event {
        form: form.clone(),
        claim: claim.clone(),
        source: Value::NIL,
        output: None,
    };
    events.extend(forms.iter().map(event));
}

impl Writer<'_> {
    /// The run from pc 0, which calls this module and halts.
    pub(super) fn whole_program(&mut self, has_closed_clocks: bool) {
        let (whole, input) = (self.whole, self.own("%-INPUT"));
        let registers = self.system.a_registers() + self.system.b_registers();
        let start = whole.call("%-START", &Value::list(self.arguments()));
        let state = lisp!(
            "(make-state 0 (list $@zeros) $stack ($program))",
            zeros = Value::list(vec![Value::ZERO; registers]),
            stack = pushed(self.arguments(), &Value::NIL),
            program = whole.get("%"),
        );
        self.define(&start, &state);

        let rpc = self.code.pc(self.index, Place::Return(0));
        let called = Value::cons(rpc.into(), self.formals.clone());
        let [clock, fast] = ["%-CLOCK", "%-CLOCK!"].map(|it| whole.call(it, &self.formals));
        self.define(&clock, &lisp!("(clk+ 2 $main)", main = self.names.call("%-CLOCK", &called)));
        if has_closed_clocks {
            let main = self.names.call("%-CLOCK!", &called);
            self.define(&fast, &lisp!("(clk+ 2 $main)", main));
            let rules = [clock.car().clone(), fast.car().clone()];
            let rules = Value::list_onto(rules, self.rules("%-CLOCK-CLOSED-FORM"));
            let equation = lisp!("(equal $clock $fast)", clock, fast);
            self.conclude("%-CLOCK-CLOSED-FORM", &input, &equation, &rules);
        }

        let run = lisp!("(m1 $start $clock)", start, clock);
        let rules = |patterns| {
            Value::list_onto([start.car().clone(), clock.car().clone()], self.rules(patterns))
        };
        let (finishing, waiting) = (rules("%-IS-!% !%-SPEC"), rules("%-STILL-RUNNING !%-SPEC"));
        let stack = pushed(spread(self.module, &self.module.output), &Value::NIL);
        let halts = lisp!("(and (haltedp $run) (equal (stack $run) $stack))", run, stack);
        let Some(running) = is_running(self.module, &self.module.output) else {
            return self.conclude("%-CORRECT", &input, &halts, &finishing);
        };
        let finished = lisp!("(and $input (not $running))", input, running);
        self.conclude("%-CORRECT", &finished, &halts, &finishing);

        let (running, pcs) = (lisp!("(and $input $running)", input, running), self.endless_loops());
        let waits = lisp!("(poised-at '$pcs ($program) $run)", pcs, program = whole.get("%"), run);
        self.conclude("%-STILL-RUNNING", &running, &waits, &waiting);
        let form = lisp!(
            "(defthmd $name (implies $running (not (haltedp $run))) :hints $hints)",
            name = whole.get("%-NOT-HALTED"),
            hints = self.closed_theory(
                &lisp!("((:e $program))", program = whole.get("%")),
                &lisp!(
                    "(:use ($waits (:instance poised-is-not-halted
                                              (pcs '$pcs) (program ($program)) (s $run))))",
                    waits = whole.get("%-STILL-RUNNING"),
                    program = whole.get("%"),
                    pcs,
                    run
                )
            ),
            running,
            run
        );
        self.emit("the program has not halted while % runs", form);
    }

    fn conclude(&mut self, pattern: &str, hyp: &Value, claim: &Value, rules: &Value) {
        let form = lisp!(
            "(defthmd $name (implies $hyp $claim) :hints $hints)",
            name = self.whole.get(pattern),
            hints = self.closed_theory(rules, &Value::NIL),
            hyp,
            claim
        );
        self.emit("the program calls % and halts when it returns", form);
    }
}

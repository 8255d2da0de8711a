//! The clocks of a module, and the theorems that its instructions do what its source does.

use super::Writer;
use crate::toy::compile::Place;
use crate::toy::meaning::{End, Names, Style, drop_first, elements, is_running, spread};
use crate::toy::template::lisp;
use clockstep_kernel::Value;

/// `stack`, with these values pushed in order.
pub fn pushed(values: impl IntoIterator<Item = Value>, stack: &Value) -> Value {
    values.into_iter().fold(stack.clone(), |stack, x| lisp!("(push $x $stack)", x, stack))
}

/// The list `registers` after storing each value at its index, in order.
fn stored(stores: impl Iterator<Item = (usize, Value)>, registers: Value) -> Value {
    stores.fold(registers, |b, (i, x)| lisp!("(update-nth $i $x $b)", i = i as i64, x, b))
}

impl Writer<'_> {
    fn pc(&self, place: Place) -> Value {
        self.code.pc(self.index, place).into()
    }

    fn return_pcs(&self) -> impl Iterator<Item = Value> {
        (0..self.module.call_sites).map(|site| self.pc(Place::Return(site)))
    }

    /// The formals that the machine sees.
    pub(super) fn arguments(&self) -> Vec<Value> {
        self.module.formals.iter().copied().map(Value::from).collect()
    }

    /// A state whose first A registers hold `first`, and the others a variable each.
    fn state(&self, pc: &Value, first: &[Value], b: &Value, stack: &Value) -> Value {
        let rest =
            (first.len()..self.system.a_registers()).map(|i| self.variable(&format!("A{i}")));
        let a = Value::list(first.iter().cloned().chain(rest));
        let program = self.whole.get("%");
        lisp!("(make-state $pc (list* $@a $b) $stack ($program))", pc, a, b, stack, program)
    }

    /// The pcs of all the loops that may turn for ever.
    pub(super) fn endless_loops(&self) -> Value {
        let modules = self.system.modules.iter().enumerate();
        let endless = modules.filter(|(_, module)| module.ghost.is_some() && module.is_recursive);
        Value::list(endless.map(|(index, _)| self.code.pc(index, Place::Loop).into()))
    }

    pub(super) fn clocks(&mut self, style: Style) {
        let [function, loop_clock, clock] = style.patterns();
        let (loop_clock, closed) = (self.own(loop_clock), &self.module.advice.closed_clock);
        if style == Style::Closed && !closed.is_nil() {
            self.define(&loop_clock, closed);
        } else {
            let steps = self.paths(style, |effect, _| effect.clock());
            self.define_loop(&loop_clock, &self.while_fuelled(steps, &Value::ZERO), &Value::ZERO);
        }

        let (formals, rpc) = (self.module.formals.len() as i64, self.variable("RPC"));
        let postlude = 2 * self.module.arity as i64 + 1 + formals;
        let cases = self.return_pcs().zip(1..).map(|(pc, tries): (Value, i64)| {
            lisp!("((equal $rpc $pc) $steps)", rpc, pc, steps = postlude + 4 * tries)
        });
        let mut leave = lisp!("(cond $@cases (t 0))", cases = Value::list(cases));
        if let Some(running) = is_running(self.module, &self.own(function)) {
            leave = lisp!("(if $running 0 $leave)", running, leave);
        }
        let body = lisp!(
            "(clk+ $enter $steps $leave)",
            enter = 4 * formals + 2,
            steps = loop_clock,
            leave
        );
        self.define(&self.names.call(clock, &Value::cons(rpc, self.formals.clone())), &body);
    }

    /// The call that gives the formals' registers, and then the B registers, at the loop's end.
    fn loop_registers(&self, formals: &Value, b: &Value) -> Value {
        self.names.call("%-LOOP-REGISTERS", &lisp!("($@formals $b)", formals, b))
    }

    pub(super) fn code_theorems(&mut self) {
        self.loop_theorems();
        self.call_theorems();
    }

    /// What is claimed of a run: pairs of a name, further hypotheses, and a conclusion.
    fn outcomes(&self, run: &Value, end: &Value) -> Vec<(&'static str, Vec<Value>, Value)> {
        let arrives = lisp!("(equal $run $end)", run, end);
        let Some(running) = is_running(self.module, &self.own("!%")) else {
            return vec![("IS-!%", Vec::new(), arrives)];
        };
        let (pcs, program) = (self.endless_loops(), self.whole.get("%"));
        let waits = lisp!("(poised-at '$pcs ($program) $run)", pcs, program, run);
        vec![
            ("IS-!%", vec![lisp!("(not $running)", running)], arrives),
            ("STILL-RUNNING", vec![running], waits),
        ]
    }

    fn loop_theorems(&mut self) {
        let (b, stack, arguments) = (self.variable("B"), self.variable("STACK"), self.arguments());
        let registers = self.loop_registers(&self.formals, &b);
        let with = |b: &Value| lisp!("(list* $@a $b)", a = Value::list(arguments.clone()), b);
        let body = self.paths(Style::Recursive, |effect, end| match end {
            End::Again(args) => self.loop_registers(&args, &effect.scratch),
            End::Exit(_) => with(&effect.scratch),
        });
        self.define_loop(&registers, &self.while_fuelled(body, &with(&b)), &with(&b));

        let (result, clock) = (self.own("!%"), self.own("%-LOOP-CLOCK"));
        let start = self.state(&self.pc(Place::Loop), &arguments, &b, &stack);
        let end = self.state(
            &self.pc(Place::Exit),
            &elements(arguments.len(), &registers),
            &drop_first(arguments.len(), &registers),
            &pushed(spread(self.module, &result), &stack),
        );
        let partial = self.module.body.callees().into_iter().map(|it| &self.system.modules[it]);
        let waits = partial
            .filter(|callee| callee.ghost.is_some())
            .map(|callee| Names(self.names.0, callee.name.name()).get("%-STILL-RUNNING"));
        let rules = Value::list_onto(waits, self.rules_of_callees(&["%-IS-!%"]));
        let run = lisp!("(m1 $start $clock)", start, clock);
        let open = [result, clock, registers];
        for (suffix, hyps, claim) in self.outcomes(&run, &end) {
            let (words, name) =
                ("the instructions of % do what its :code does", format!("%-LOOP-{suffix}"));
            self.prove_by_paths(words, &name, &hyps, &claim, &open, &rules);
        }
    }

    /// Proves `claim` for every input, by opening the calls `open` once and, if the module is
    /// recursive, by induction.
    ///
    /// A lemma comes first that assumes `%-SAFE`: opened, that gives each path its callees' inputs,
    /// and in an induction hypothesis it follows from the input of the tail call.
    pub(super) fn prove_by_paths(
        &mut self,
        words: &str,
        pattern: &str,
        hyps: &[Value],
        claim: &Value,
        open: &[Value],
        rules: &Value,
    ) {
        let (hyps, safe) = (Value::list(hyps.to_vec()), self.own("%-SAFE"));
        let (lemma, is_safe) =
            (self.names.get(&format!("{pattern}-IF-SAFE")), self.names.get("%-IS-SAFE"));
        let calls = Value::list_onto([safe.clone()], Value::list(open.to_vec()));
        let scheme = self.loop_registers(&self.formals, &self.variable("B"));
        let hints = match self.module.is_recursive.then_some(scheme) {
            Some(call) => self.closed_theory(
                &lisp!(
                    "((:induction $f) $safe $@rules)",
                    f = call.car(),
                    safe = self.names.get("%-STAYS-SAFE"),
                    rules
                ),
                &lisp!("(:induct $call :expand $calls)", call, calls),
            ),
            None => {
                let functions = calls.iter().map(|call| call.car().clone());
                self.closed_theory(&Value::list_onto(functions, rules.clone()), &Value::NIL)
            }
        };
        // The normal form would split on whether each operand is a number, which is not known here.
        let form = lisp!(
            "(local (encapsulate ()
                      (local (acl2::set-arithmetic-normal-form nil))
                      (defthm $lemma (implies (and $safe $@hyps) $claim)
                        :hints $hints :rule-classes nil)))",
            lemma,
            safe,
            hyps,
            claim,
            hints
        );
        self.emit(words, form);
        let form = lisp!(
            "(defthmd $name (implies (and $input $@hyps) $claim)
               :hints ((\"Goal\" :use ($lemma $safe) :in-theory (theory 'minimal-theory))))",
            name = self.names.get(pattern),
            input = self.own("%-INPUT"),
            safe = is_safe,
            hyps,
            claim,
            lemma
        );
        self.emit(words, form);
    }

    fn call_theorems(&mut self) {
        let [b, stack, rpc] = ["B", "STACK", "RPC"].map(|name| self.variable(name));
        let (arguments, results) = (self.arguments(), spread(self.module, &self.own("!%")));
        let link = (self.system.b_registers() - 1, rpc.clone());
        let saved = arguments.iter().cloned().enumerate().rev();
        let entered = stored([link.clone()].into_iter().chain(saved), b.clone());
        let looped = drop_first(arguments.len(), &self.loop_registers(&self.formals, &entered));
        let left = stored(results.iter().cloned().enumerate().rev().chain([link]), looped);
        let scratch = lisp!("($rpc $@formals $b)", rpc, formals = self.formals, b);
        let scratch = self.names.call("%-SCRATCH", &scratch);
        self.define(&scratch, &left);

        let called = pushed(arguments.into_iter().chain([rpc.clone()]), &stack);
        let run = lisp!(
            "(m1 $start $clock)",
            start = self.state(&self.pc(Place::Entry), &[], &b, &called),
            clock = self.names.call("%-CLOCK", &Value::cons(rpc.clone(), self.formals.clone())),
        );
        let end = self.state(&rpc, &[], &scratch, &pushed(results, &stack));
        let known = Value::list(self.return_pcs().map(|pc| lisp!("(equal $rpc $pc)", rpc, pc)));
        for (suffix, hyps, claim) in self.outcomes(&run, &end) {
            let rules = self.rules(&format!("%-CLOCK %-SCRATCH %-LOOP-{suffix}"));
            let form = lisp!(
                "(defthmd $name (implies (and (or $@known) $input $@hyps) $claim) :hints $hints)",
                name = self.names.get(&format!("%-{suffix}")),
                input = self.own("%-INPUT"),
                hyps = Value::list(hyps),
                hints = self.closed_theory(&rules, &Value::NIL),
                known,
                claim
            );
            self.emit("a call of % returns to its caller, with the A registers as they were", form);
        }
    }
}

//! What a module's code means in the logic: its values, its steps, and what it does on the way.
//!
//! The steps are counted from the source and not from the code, so the theorems check the count.

use super::compile::{Code, Place};
use super::system::{Call, Expr, Module, System};
use super::template::lisp;
use crate::m1::Opcode;
use clockstep_kernel::{Package, Value};

/// Names what is generated for a module or a system.
#[derive(Clone, Copy)]
pub struct Names<'a>(pub &'a Package, pub &'a str);

impl Names<'_> {
    /// `pattern`, with the owner's name for each `%`.
    pub fn get(self, pattern: &str) -> Value {
        self.0.intern(&pattern.replace('%', self.1)).into()
    }

    pub fn call(self, pattern: &str, args: &Value) -> Value {
        Value::cons(self.get(pattern), args.clone())
    }
}

/// How one module's clock refers to the modules that it calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// By the functions that follow their code.
    Recursive,
    /// By their specifications and closed clocks, which is quick to compute.
    Closed,
}

impl Style {
    /// The patterns of a module's function, of the clock of its loop, and of its whole clock.
    pub fn patterns(self) -> [&'static str; 3] {
        match self {
            Style::Recursive => ["!%", "%-LOOP-CLOCK", "%-CLOCK"],
            Style::Closed => ["%-OUTPUT", "%-LOOP-CLOCK!", "%-CLOCK!"],
        }
    }
}

/// `list` without its first `count` elements.
pub fn drop_first(count: usize, list: &Value) -> Value {
    (0..count).fold(list.clone(), |list, _| lisp!("(cdr $list)", list))
}

pub fn elements(count: usize, list: &Value) -> Vec<Value> {
    (0..count).map(|index| lisp!("(car $rest)", rest = drop_first(index, list))).collect()
}

/// The values of a module, given the term for them all.
pub fn spread(module: &Module, result: &Value) -> Vec<Value> {
    if module.arity == 1 { vec![result.clone()] } else { elements(module.arity, result) }
}

pub fn gather(values: Vec<Value>) -> Value {
    match &values[..] {
        [value] => value.clone(),
        _ => lisp!("(list $@values)", values = Value::list(values)),
    }
}

/// That the fuel has run out, if the module has any.
pub fn is_running(module: &Module, result: &Value) -> Option<Value> {
    let marker = &module.ghost.as_ref()?.marker;
    Some(lisp!("(equal $first $marker)", first = spread(module, result)[0], marker))
}

/// What a stretch of code does beside computing its values.
#[derive(Clone)]
pub struct Effect {
    clock: Vec<Value>,
    /// The B registers.
    pub scratch: Value,
    /// What must hold for the theorems of the callees to apply.
    pub needs: Vec<Value>,
}

impl Effect {
    pub fn new(scratch: &Value) -> Effect {
        Effect { clock: Vec::new(), scratch: scratch.clone(), needs: Vec::new() }
    }

    fn take(&mut self, steps: usize) {
        match self.clock.last_mut() {
            Some(Value::Small(earlier)) => *earlier += steps as i64,
            _ => self.clock.push(Value::Small(steps as i64)),
        }
    }

    pub fn clock(&self) -> Value {
        match &self.clock[..] {
            [] => Value::ZERO,
            [steps] => steps.clone(),
            parts => lisp!("(clk+ $@parts)", parts = Value::list(parts.to_vec())),
        }
    }

    pub fn all_needs(&self) -> Value {
        lisp!("(and $@needs)", needs = Value::list(self.needs.clone()))
    }
}

/// How a path through a module's body ends.
pub enum End {
    /// At the loop, with these arguments, the fuel among them.
    Again(Value),
    /// At the exit, with this result.
    Exit(Value),
}

pub struct Meaning<'a> {
    pub system: &'a System,
    pub code: &'a Code,
    pub names: Names<'a>,
    pub module: &'a Module,
    pub style: Style,
}

impl Meaning<'_> {
    /// The tests of the body, with what `leaf` makes of each path at its end.
    pub fn paths(&self, start: Effect, leaf: &dyn Fn(Effect, End) -> Value) -> Value {
        self.tail(&self.module.body, start, leaf)
    }

    fn tail(&self, expr: &Expr, mut effect: Effect, leaf: &dyn Fn(Effect, End) -> Value) -> Value {
        let end = match expr {
            Expr::IfEq(parts) => {
                let test = self.test(&parts[0], &mut effect);
                let zero = self.tail(&parts[1], effect.clone(), leaf);
                let other = self.tail(&parts[2], effect, leaf);
                return lisp!("(if $test $zero $other)", test, zero, other);
            }
            Expr::Again(args) => {
                let mut args = self.all(args, &mut effect);
                effect.take(args.len() + 1);
                args.extend(self.module.ghost.iter().map(|it| lisp!("(- $n 1)", n = it.fuel)));
                let args = Value::list(args);
                effect.needs.push(self.names.call("%-NEXT-INPUT", &args));
                effect.clock.push(self.names.call(self.style.patterns()[1], &args));
                End::Again(args)
            }
            Expr::Call(call) => {
                let result = self.call(call, &mut effect);
                match is_running(&self.system.modules[call.callee], &result) {
                    Some(running) => effect.clock.push(lisp!("(if $running 0 1)", running)),
                    None => self.finish(&result, &mut effect),
                }
                End::Exit(result)
            }
            _ => {
                let result = gather(self.values(expr, &mut effect));
                self.finish(&result, &mut effect);
                End::Exit(result)
            }
        };
        leaf(effect, end)
    }

    fn finish(&self, result: &Value, effect: &mut Effect) {
        effect.take(1);
        let running = is_running(self.module, result);
        effect.needs.extend(running.map(|running| lisp!("(not $running)", running)));
    }

    fn test(&self, expr: &Expr, effect: &mut Effect) -> Value {
        let value = gather(self.values(expr, effect));
        effect.take(1);
        lisp!("(same-value $value 0)", value)
    }

    pub fn all(&self, exprs: &[Expr], effect: &mut Effect) -> Vec<Value> {
        exprs.iter().flat_map(|expr| self.values(expr, effect)).collect()
    }

    fn values(&self, expr: &Expr, effect: &mut Effect) -> Vec<Value> {
        let value = match expr {
            Expr::Formal(index) => self.module.formals[*index].into(),
            Expr::Constant(value) => value.clone(),
            Expr::Arithmetic(op, operands) => {
                let operands = Value::list(self.all(&operands[..], effect));
                match op {
                    Opcode::Iadd => lisp!("(+ $@operands)", operands),
                    Opcode::Isub => lisp!("(- $@operands)", operands),
                    _ => lisp!("(* $@operands)", operands),
                }
            }
            Expr::IfEq(parts) => return self.choice(parts, effect),
            Expr::Values(values) | Expr::Again(values) => return self.all(values, effect),
            Expr::Call(call) => {
                return spread(&self.system.modules[call.callee], &self.call(call, effect));
            }
        };
        effect.take(1);
        vec![value]
    }

    /// An `IFEQ` whose branches meet again.
    fn choice(&self, [test, zero, other]: &[Expr; 3], effect: &mut Effect) -> Vec<Value> {
        let test = self.test(test, effect);
        let either = |a: Value, b: Value| match a == b {
            true => a,
            false => lisp!("(if $test $a $b)", test, a, b),
        };
        let (mut then, mut otherwise) =
            (Effect::new(&effect.scratch), Effect::new(&effect.scratch));
        let (zero, other) = (self.values(zero, &mut then), self.values(other, &mut otherwise));
        otherwise.take(1);
        // The test stays in the clock even where both take as long: it is what splits the proof.
        effect.clock.push(lisp!("(if $test $a $b)", test, a = then.clock(), b = otherwise.clock()));
        effect.needs.push(either(then.all_needs(), otherwise.all_needs()));
        effect.scratch = either(then.scratch, otherwise.scratch);
        zero.into_iter().zip(other).map(|(a, b)| lisp!("(if $test $a $b)", test, a, b)).collect()
    }

    fn call(&self, call: &Call, effect: &mut Effect) -> Value {
        let callee = &self.system.modules[call.callee];
        let names = Names(self.names.0, callee.name.name());
        let mut args = self.all(&call.args, effect);
        let fuel = callee.ghost.as_ref().and(self.module.ghost.as_ref());
        args.extend(fuel.map(|ghost| Value::from(ghost.fuel)));
        let args = Value::list(args);
        let rpc = self.code.pc(call.callee, Place::Return(call.site));
        let [function, _, clock] = self.style.patterns();
        effect.take(2);
        effect.needs.push(names.call("%-INPUT", &args));
        effect.clock.push(names.call(clock, &Value::cons(rpc.into(), args.clone())));
        let scratch_args = lisp!("($rpc $@args $b)", rpc, args, b = effect.scratch);
        effect.scratch = names.call("%-SCRATCH", &scratch_args);
        names.call(function, &args)
    }
}

//! The Hoare rule of each instruction, as implications between assertions.
//!
//! Nothing here is trusted. The kernel accepts these implications only as far as they yield the
//! rules in the book `vmk/logic`, where those are proved sound.

use super::{CallGraph, Contract};
use crate::assertion::{
    and, at_most, equal, initial, less, minus, not, null, or, restack, result, returned, slot,
    store,
};
use crate::program::{Binary, FieldId, Instruction, MethodId, Program, Type, Unary};
use crate::theory::Theory;
use clockstep_kernel::{Builtin, Symbol, Term, bind};
use std::cell::OnceCell;

pub(crate) struct Rules<'a> {
    pub theory: &'a Theory,
    pub program: &'a Program,
    pub contracts: &'a [Contract],
    pub calls: &'a CallGraph,
    pub(super) conditions: Vec<OnceCell<(Term, Term)>>,
}

/// The state after an instruction, in terms of the state before it.
#[derive(Clone, Default)]
pub(crate) struct Transfer {
    /// What holds if control goes this way.
    pub assumption: Option<Term>,
    popped: usize,
    pushed: Option<Term>,
    assigned: Vec<(Symbol, Term)>,
}

impl Transfer {
    /// What must hold before, for the assertion to hold after.
    pub fn apply(&self, assertion: Term) -> Term {
        if self.popped == 0 && self.pushed.is_none() {
            return assertion.substitute(&self.assigned);
        }
        restack(assertion, &self.assigned, |index| match (self.pushed, index) {
            (Some(value), 0) => value,
            (Some(_), _) => slot(index - 1 + self.popped),
            (None, _) => slot(index + self.popped),
        })
    }
}

impl<'a> Rules<'a> {
    pub fn new(
        theory: &'a Theory,
        program: &'a Program,
        contracts: &'a [Contract],
        calls: &'a CallGraph,
    ) -> Self {
        Rules {
            theory,
            program,
            contracts,
            calls,
            conditions: vec![OnceCell::new(); contracts.len()],
        }
    }

    pub fn unary(&self, op: Unary, operand: Term) -> Term {
        match op {
            Unary::Negate { .. } => Builtin::Negate.of([operand]),
            Unary::Not => not(operand),
            Unary::InstanceOf(class) => self.instance(operand, class),
        }
    }

    pub fn binary(&self, op: Binary, left: Term, right: Term) -> Term {
        match op {
            Binary::Add | Binary::IntAdd => Builtin::Plus.of([left, right]),
            Binary::Sub | Binary::IntSub => minus(left, right),
            Binary::Mul | Binary::IntMul => Builtin::Times.of([left, right]),
            Binary::Div | Binary::IntDiv => Term::app(self.theory.words.div, &[left, right]),
            Binary::Rem => Term::app(self.theory.words.remainder, &[left, right]),
            Binary::Eq => equal(left, right),
            Binary::Ne => not(equal(left, right)),
            Binary::Lt => less(left, right),
            Binary::Le => at_most(left, right),
            Binary::Gt => less(right, left),
            Binary::Ge => at_most(right, left),
            Binary::And => and(left, right),
            Binary::Or => or(left, right),
        }
    }

    pub fn read(&self, object: Term, field: FieldId, store: Term) -> Term {
        let key = Term::quote(self.program.field_value(field));
        Term::app(self.theory.words.field, &[object, key, store])
    }

    /// The receiver and the arguments on the stack, then the store.
    fn actuals(&self, callee: MethodId) -> Vec<Term> {
        let count = self.program.methods[callee].parameters.len();
        (0..count).rev().map(slot).chain([Term::var(store())]).collect()
    }

    /// The postcondition, given the initial values of the inputs.
    pub fn postcondition_at(
        &self,
        method: MethodId,
        inputs: &[Term],
        outputs: [Symbol; 2],
    ) -> Term {
        let names: Vec<_> = self.inputs(method).into_iter().map(initial).collect();
        let mut bindings = bind(&names, inputs);
        bindings.extend([result(), store()].into_iter().zip(outputs.map(Term::var)));
        self.postcondition(method).substitute(&bindings)
    }

    /// That a recursive call lowers the variant, where both methods have one.
    pub fn descent(&self, caller: MethodId, callee: MethodId, inputs: &[Term]) -> Option<Term> {
        let own: Vec<_> = self.inputs(caller).into_iter().map(initial).map(Term::var).collect();
        let variants = [self.variant(callee, inputs)?, self.variant(caller, &own)?];
        self.calls
            .is_recursive(caller, callee)
            .then(|| Term::app(self.theory.words.below, &variants))
    }

    /// What the assertion before an instruction must imply besides the next one, and otherwise what
    /// may go wrong.
    pub fn guards(&self, method: MethodId, instruction: &Instruction) -> Vec<(Term, &'static str)> {
        let (top, under) = (slot(0), slot(1));
        let fits = |value| (Term::app(self.theory.words.int32, &[value]), "may overflow");
        let is_object = |value| (not(equal(value, null())), "may access a field of null");
        match *instruction {
            Instruction::Unop(op @ Unary::Negate { wraps: true }) => {
                vec![fits(self.unary(op, top))]
            }
            Instruction::Binop(op) => {
                let divisor = (not(equal(top, Term::integer(0))), "may divide by zero");
                let range = op.wraps().then(|| fits(self.binary(op, under, top)));
                op.divides().then_some(divisor).into_iter().chain(range).collect()
            }
            Instruction::Checkcast(class) => {
                vec![(or(equal(top, null()), self.instance(top, class)), "may be a bad cast")]
            }
            Instruction::Getfield(_) => vec![is_object(top)],
            Instruction::Putfield(field) => {
                let range = (self.program.fields[field].ty == Type::Int).then(|| fits(top));
                [is_object(under)].into_iter().chain(range).collect()
            }
            Instruction::Invokevirtual(callee) => {
                let actuals = self.actuals(callee);
                let required =
                    self.precondition(callee).substitute(&bind(&self.inputs(callee), &actuals));
                let descent = self.descent(method, callee, &actuals);
                let descent = descent.map(|term| (term, "may not lower the `decreases` measure"));
                [(required, "may break the precondition")].into_iter().chain(descent).collect()
            }
            Instruction::EndMethod => {
                vec![(self.postcondition(method), "may break the postcondition")]
            }
            _ => Vec::new(),
        }
    }

    /// One for each of the instruction's [successors](Instruction::successors).
    pub fn transfers(&self, instruction: &Instruction) -> Vec<Transfer> {
        let (top, under, heap) = (slot(0), slot(1), Term::var(store()));
        let words = &self.theory.words;
        let stack = |popped, pushed| Transfer { popped, pushed, ..Transfer::default() };
        let storing = |value, transfer| Transfer { assigned: vec![(store(), value)], ..transfer };
        vec![match *instruction {
            Instruction::Pushc(ref constant) => stack(0, Some(Term::quote(constant.clone()))),
            Instruction::Pushvar(name) => stack(0, Some(Term::var(name))),
            Instruction::Pop(name) => Transfer { assigned: vec![(name, top)], ..stack(1, None) },
            Instruction::Unop(op) => stack(1, Some(self.unary(op, top))),
            Instruction::Binop(op) => stack(2, Some(self.binary(op, under, top))),
            Instruction::Goto(_) | Instruction::Checkcast(_) | Instruction::Nop => stack(0, None),
            Instruction::Brtrue(_) => {
                let way = |test| Transfer { assumption: Some(test), ..stack(1, None) };
                return vec![way(not(top)), way(top)];
            }
            Instruction::Newobj(class) => {
                let args = [Term::quote(self.program.class_value(class)), heap];
                storing(
                    Term::app(words.alloc, &args),
                    stack(0, Some(Term::app(words.fresh, &args))),
                )
            }
            Instruction::Getfield(field) => stack(1, Some(self.read(top, field, heap))),
            Instruction::Putfield(field) => {
                let key = Term::quote(self.program.field_value(field));
                storing(Term::app(words.update, &[under, key, top, heap]), stack(2, None))
            }
            Instruction::Invokevirtual(callee) => {
                let (actuals, [value, new]) = (self.actuals(callee), returned().map(Term::var));
                let assumption = Some(self.postcondition_at(callee, &actuals, returned()));
                Transfer { assumption, ..storing(new, stack(actuals.len() - 1, Some(value))) }
            }
            Instruction::EndMethod => return Vec::new(),
        }]
    }

    /// On entry the initial values are the current ones, and every other variable is `false`.
    pub fn on_entry(&self, method: MethodId, assertion: Term) -> Term {
        let inputs = self.inputs(method);
        let value = |name: Symbol| {
            let input = inputs.iter().find(|&&input| name == input || name == initial(input));
            (name, input.map_or(Term::nil(), |&input| Term::var(input)))
        };
        assertion.substitute(&assertion.vars().into_iter().map(value).collect::<Vec<_>>())
    }
}

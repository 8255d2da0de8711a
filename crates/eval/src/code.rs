//! Terms lowered for execution: variables are slots, and guard checks are spelled out.

use crate::Error;
use crate::machine::stack_pointer;
use crate::native::Native;
use crate::primitive::is_operator;
use crate::program::{Class, Definition, Entry};
use crate::transfer::Imported;
use crate::word::Word;
use clockstep_kernel::{Builtin, Func, Kind, Symbol, Term, Value};

/// What a call may assume, and what it must check. A function has separate code for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    /// A guard that fails is an error.
    Checked,
    /// A guard may fail, and then the logical definition gives the value.
    Logical,
    /// The guard is taken to hold.
    Trusted,
}

impl Mode {
    pub(crate) const COUNT: usize = 3;
}

pub(crate) type Callee = (Func, Mode);
pub(crate) type NodeId = u32;

#[derive(Clone, Copy)]
pub(crate) struct Operator {
    pub(crate) builtin: Builtin,
    pub(crate) is_checked: bool,
}

pub(crate) enum Node {
    /// An index into the code's constants.
    Constant(usize),
    Slot(usize),
    If {
        test: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Or {
        first: NodeId,
        second: NodeId,
    },
    Let {
        slot: usize,
        value: NodeId,
        body: NodeId,
    },
    Unary(Operator, NodeId),
    Binary(Operator, NodeId, NodeId),
    Call {
        callee: Callee,
        args: Box<[NodeId]>,
        is_tail: bool,
    },
    /// Offers the function's own arguments to native code, which may decline.
    Native {
        native: Native,
        otherwise: NodeId,
    },
    /// The function's own arguments violate its guard.
    Violation(Func),
}

/// A tree of nodes, kept in a vector so that dropping a deep one needs no recursion.
pub(crate) struct Code {
    pub(crate) nodes: Vec<Node>,
    pub(crate) root: NodeId,
    /// The arguments are in the first slots.
    pub(crate) arity: usize,
    pub(crate) slot_count: usize,
    constants: Imported<'static>,
}

impl Code {
    /// The code of a term whose variables are `formals`.
    pub(crate) fn of_term(
        term: Term,
        formals: &[Symbol],
        mode: Mode,
        stack_limit: usize,
    ) -> Result<Code, Error> {
        let mut lowering = Lowering::new(formals, stack_limit);
        let root = lowering.whole(term, mode, true)?;
        Ok(lowering.finish(root))
    }

    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    #[inline]
    pub(crate) fn constant(&self, index: usize) -> Word {
        self.constants.words[index]
    }
}

impl Entry {
    /// The function's code in this mode, lowered now if this is its first use.
    pub(crate) fn code(&self, (func, mode): Callee, stack_limit: usize) -> Result<&Code, Error> {
        let place = &self.code[mode as usize];
        if let Some(code) = place.get() {
            return Ok(code);
        }
        let definition: &Definition = &self.definition;
        if definition.formals.len() != func.arity() {
            return Err(Error::Arity { func, given: definition.formals.len() });
        }
        let mut lowering = Lowering::new(&definition.formals, stack_limit);
        let root = lowering.function((func, mode), definition, self.native)?;
        Ok(place.get_or_init(|| Box::new(lowering.finish(root))))
    }
}

struct Lowering<'f> {
    formals: &'f [Symbol],
    nodes: Vec<Node>,
    constants: Vec<&'static Value>,
    slots_in_use: usize,
    slot_count: usize,
    stack_limit: usize,
}

/// The variables in scope, and how to treat the calls there.
#[derive(Clone, Copy)]
struct Scope<'s> {
    names: &'s [Symbol],
    slots: &'s [usize],
    mode: Mode,
}

impl Scope<'_> {
    fn slot(&self, name: Symbol) -> Result<usize, Error> {
        let place = self.names.iter().position(|&bound| bound == name);
        place.map(|place| self.slots[place]).ok_or(Error::Unbound(name))
    }
}

type Lowered = Result<NodeId, Error>;

impl<'f> Lowering<'f> {
    fn new(formals: &'f [Symbol], stack_limit: usize) -> Self {
        let (nodes, constants, arity) = (Vec::new(), Vec::new(), formals.len());
        Lowering { formals, nodes, constants, slots_in_use: arity, slot_count: arity, stack_limit }
    }

    fn finish(self, root: NodeId) -> Code {
        let Lowering { nodes, slot_count, formals, constants, .. } = self;
        Code { nodes, root, arity: formals.len(), slot_count, constants: Imported::new(constants) }
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    fn function(
        &mut self,
        (func, mode): Callee,
        definition: &Definition,
        native: Option<Native>,
    ) -> Lowered {
        let &Definition { body, exec, class, .. } = definition;
        let guard = definition.guard.filter(|&guard| guard != Term::t());
        let mut root = match (class, mode, exec, guard) {
            // Nothing is known of the calls that it makes, whoever called it.
            (Class::Logic, Mode::Trusted, ..) => self.whole(body, Mode::Logical, true)?,
            (Class::Logic, ..) | (Class::Verified, Mode::Logical, None, Some(_)) => {
                self.whole(body, mode, true)?
            }
            (Class::Verified, Mode::Logical, Some(exec), Some(guard)) => {
                let test = self.whole(guard, Mode::Trusted, false)?;
                let then = self.whole(exec, Mode::Trusted, true)?;
                let otherwise = self.whole(body, Mode::Logical, true)?;
                self.add(Node::If { test, then, otherwise })
            }
            _ => self.whole(exec.unwrap_or(body), Mode::Trusted, true)?,
        };
        if let Some(native) = native {
            root = self.add(Node::Native { native, otherwise: root });
        }
        // `illegal` has the guard nil, but its own message says more than a violation would.
        if let (Mode::Checked, Some(guard), false) =
            (mode, guard, native == Some(Native::HardError))
        {
            let mode = if class == Class::Logic { Mode::Logical } else { Mode::Trusted };
            let test = self.whole(guard, mode, false)?;
            let otherwise = self.add(Node::Violation(func));
            root = self.add(Node::If { test, then: root, otherwise });
        }
        Ok(root)
    }

    /// A term over the formals.
    fn whole(&mut self, term: Term, mode: Mode, is_tail: bool) -> Lowered {
        let slots: Vec<usize> = (0..self.formals.len()).collect();
        self.term(term, Scope { names: self.formals, slots: &slots, mode }, is_tail)
    }

    fn term(&mut self, term: Term, scope: Scope, is_tail: bool) -> Lowered {
        if stack_pointer() < self.stack_limit {
            return Err(Error::TooDeep);
        }
        let node = match term.kind() {
            Kind::Var(name) => Node::Slot(scope.slot(*name)?),
            Kind::Quote(value) => {
                self.constants.push(value);
                Node::Constant(self.constants.len() - 1)
            }
            Kind::Let { formals, body, args } => {
                return self.lambda(formals, *body, args, scope, is_tail);
            }
            Kind::App(func, args) => self.application(*func, args, scope, is_tail)?,
        };
        Ok(self.add(node))
    }

    fn application(
        &mut self,
        func: Func,
        args: &[Term],
        scope: Scope,
        is_tail: bool,
    ) -> Result<Node, Error> {
        let operator = |builtin| Operator { builtin, is_checked: scope.mode == Mode::Checked };
        let mut lower = |term, is_last| self.term(term, scope, is_tail && is_last);
        Ok(match (func.builtin().filter(|&builtin| is_operator(builtin)), args) {
            (Some(Builtin::If), &[test, then, otherwise]) if test == then => {
                Node::Or { first: lower(test, false)?, second: lower(otherwise, true)? }
            }
            (Some(Builtin::If), &[test, then, otherwise]) => Node::If {
                test: lower(test, false)?,
                then: lower(then, true)?,
                otherwise: lower(otherwise, true)?,
            },
            (Some(builtin), &[x]) => Node::Unary(operator(builtin), lower(x, false)?),
            (Some(builtin), &[x, y]) => {
                Node::Binary(operator(builtin), lower(x, false)?, lower(y, false)?)
            }
            _ => {
                let args = args.iter().map(|&arg| lower(arg, false)).collect::<Result<_, _>>()?;
                Node::Call { callee: (func, scope.mode), args, is_tail }
            }
        })
    }

    /// A formal that is only passed a variable shares that variable's slot.
    fn lambda(
        &mut self,
        names: &[Symbol],
        body: Term,
        args: &[Term],
        scope: Scope,
        is_tail: bool,
    ) -> Lowered {
        let (outer_slots, mut slots, mut bindings) = (self.slots_in_use, Vec::new(), Vec::new());
        for &arg in args {
            if let Some(name) = arg.as_var() {
                slots.push(scope.slot(name)?);
                continue;
            }
            bindings.push((self.slots_in_use, self.term(arg, scope, false)?));
            slots.push(self.slots_in_use);
            self.slots_in_use += 1;
            self.slot_count = self.slot_count.max(self.slots_in_use);
        }
        let body = self.term(body, Scope { names, slots: &slots, mode: scope.mode }, is_tail)?;
        self.slots_in_use = outer_slots;
        let wrap = |body, (slot, value)| self.add(Node::Let { slot, value, body });
        Ok(bindings.into_iter().rfold(body, wrap))
    }
}

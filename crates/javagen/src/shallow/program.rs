//! The methods to be written, with bodies that are still trees of expressions.
//!
//! Guard verification proves that a function whose guard holds makes only calls whose guards hold.
//! So a *trusted* method, called with such arguments, may take them in the types that the guard
//! states and run the `:exec` part of an `mbe`. Any other method follows the logic on all values.

use super::types::{self, Type};
use crate::Result;
use crate::names::camel_case;
use crate::natives::{self, Native};
use crate::source::{Source, as_or};
use clockstep_books::Function;
use clockstep_kernel::{Builtin, Func, Kind, Symbol, Term, Value, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};

/// The JVM allows 255 slots, and a `long` takes two.
pub const MAX_PARAMETERS: usize = 120;
const MAX_LIST_ARITY: usize = 16;

pub type MethodId = usize;
pub type VariableId = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Variable(VariableId),
    Constant(Value),
    If,
    Or,
    Not,
    /// Binds the first argument for the second.
    Let(VariableId),
    List,
    Call(MethodId),
    Native(&'static Native),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub op: Op,
    pub args: Vec<Node>,
}

impl Node {
    pub fn leaf(op: Op) -> Node {
        Node { op, args: Vec::new() }
    }

    pub fn is_native(&self, name: &str) -> bool {
        matches!(self.op, Op::Native(native) if native.name == name)
    }
}

/// Frees with a loop, since a body may be nested very deeply.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(mut node) = self.args.pop() {
            self.args.append(&mut node.args);
        }
    }
}

#[derive(Clone, Debug)]
pub struct Method {
    /// The function that it is, checks, or is a piece of.
    pub func: Func,
    /// The name that it would like.
    pub name: String,
    pub purpose: String,
    pub parameters: Vec<(VariableId, Type)>,
    /// A test that throws if it fails, and its text.
    pub guard: Option<(Node, String)>,
    pub body: Node,
    pub result: Type,
}

/// The ways into a target from outside.
pub struct Entry {
    pub func: Func,
    /// The method that takes any values, then perhaps one that takes primitive types.
    pub methods: Vec<MethodId>,
}

#[derive(Default)]
pub struct Program {
    pub methods: Vec<Method>,
    pub variables: Vec<Symbol>,
    pub entries: Vec<Entry>,
}

/// What the verified guards of a function, and of all that it reaches, are good for.
#[derive(Clone, Copy, Default)]
struct Benefits {
    has_types: bool,
    has_exec: bool,
}

pub struct Builder<'s, 'a> {
    source: &'s mut Source<'a>,
    program: Program,
    /// By function, and by whether the method is trusted.
    ids: FxHashMap<(Func, bool), MethodId>,
    pending: std::collections::VecDeque<(MethodId, bool)>,
    benefits: FxHashMap<Func, Benefits>,
    used: FxHashSet<VariableId>,
}

type Scope = [(Symbol, Op)];

pub fn build(source: &mut Source) -> Result<Program> {
    let targets = source.targets.clone();
    let (program, ids, pending, benefits, used) = Default::default();
    let mut builder = Builder { source, program, ids, pending, benefits, used };
    for &target in &targets {
        builder.request(target, true)?;
    }
    for &target in &targets {
        builder.add_entry(target)?;
    }
    while let Some((id, is_trusted)) = builder.pending.pop_front() {
        builder.program.methods[id].body = builder.body(id, is_trusted)?;
    }
    Ok(builder.program)
}

fn is_verified(function: &Function) -> bool {
    function.guards_verified && !function.program_mode && !function.has_unchecked_calls()
}

impl Builder<'_, '_> {
    fn variable(&mut self, name: Symbol) -> VariableId {
        self.program.variables.push(name);
        self.program.variables.len() - 1
    }

    fn parameter_types(&mut self, function: &Function) -> Vec<Type> {
        types::from_guard(self.source, &function.formals, function.guard)
    }

    fn benefits(&mut self, root: Func) -> Benefits {
        if let Some(&known) = self.benefits.get(&root) {
            return known;
        }
        let (mut found, mut seen, mut pending) =
            (Benefits::default(), FxHashSet::default(), vec![root]);
        while let Some(func) = pending.pop().filter(|_| !found.has_exec) {
            let function =
                self.source.world.function_of(func).filter(|_| !natives::is_built_in(func));
            let (Some(function), Some(definition)) = (function, self.source.definition(func))
            else {
                continue;
            };
            found.has_exec |= definition.exec.is_some();
            found.has_types |= self.parameter_types(function).iter().any(|&ty| ty != Type::Value);
            let callees = self.source.simplify(definition.body).funcs();
            pending.extend(callees.into_iter().filter(|&callee| seen.insert(callee)));
        }
        self.benefits.insert(root, found);
        found
    }

    /// The method for calls of a function. Its body comes later.
    fn request(&mut self, func: Func, guard_holds: bool) -> Result<MethodId> {
        let function = self.source.function(func)?;
        if function.formals.len() > MAX_PARAMETERS {
            let complaint = format!("has more than {MAX_PARAMETERS} parameters");
            return Err(self
                .source
                .refusal(func, &complaint)
                .note("the deep embedding has no such limit"));
        }
        let is_trusted = is_verified(function) && {
            let Benefits { has_types, has_exec } = self.benefits(func);
            // Where trust changes nothing, one method serves all callers.
            (guard_holds || function.guard == Term::t()) && (has_types || has_exec)
        };
        if let Some(&id) = self.ids.get(&(func, is_trusted)) {
            return Ok(id);
        }
        let mut name = camel_case(func.name().name());
        let mut purpose = self.source.spell(func.name());
        if self.ids.contains_key(&(func, !is_trusted)) {
            name += if is_trusted { "Guarded" } else { "Unguarded" };
        }
        let mut types = vec![Type::Value; function.formals.len()];
        if is_trusted && function.guard != Term::t() {
            types = self.parameter_types(function);
            purpose += &format!(", given {}", self.source.brief(function.guard));
        }
        let id = self.add_method(function, name, purpose, types);
        self.ids.insert((func, is_trusted), id);
        self.pending.push_back((id, is_trusted));
        Ok(id)
    }

    fn add_method(
        &mut self,
        function: &Function,
        name: String,
        purpose: String,
        types: Vec<Type>,
    ) -> MethodId {
        let parameters =
            function.formals.iter().map(|&formal| self.variable(formal)).zip(types).collect();
        let count = function.stobjs_out.len();
        let result = if count > 1 { Type::Values(count) } else { Type::Never };
        let body = Node::leaf(Op::Constant(Value::NIL));
        let func = function.func;
        self.program.methods.push(Method {
            func,
            name,
            purpose,
            parameters,
            guard: None,
            body,
            result,
        });
        self.program.methods.len() - 1
    }

    fn add_entry(&mut self, func: Func) -> Result<()> {
        let (function, inner) = (self.source.function(func)?, self.request(func, true)?);
        let mut methods = vec![inner];
        if function.guard != Term::t() {
            let widest =
                |&(_, ty): &(_, Type)| if ty.range().is_some() { Type::ANY_LONG } else { ty };
            let narrow: Vec<_> =
                self.program.methods[inner].parameters.iter().map(widest).collect();
            methods = vec![self.add_check(function, inner, vec![Type::Value; narrow.len()])?];
            if narrow.iter().any(|ty| ty.is_primitive()) {
                methods.push(self.add_check(function, inner, narrow)?);
            }
        }
        self.program.entries.push(Entry { func, methods });
        Ok(())
    }

    fn add_check(
        &mut self,
        function: &Function,
        inner: MethodId,
        types: Vec<Type>,
    ) -> Result<MethodId> {
        let name = camel_case(&format!("checked {}", function.name.name()));
        let purpose =
            format!("Checks the guard of {}, and calls it", self.source.spell(function.name));
        let id = self.add_method(function, name, purpose, types);
        let guard = self.guard(id, function)?;
        let body = self.forward(id, inner);
        let method = &mut self.program.methods[id];
        (method.guard, method.body) = (Some((guard, self.source.brief(function.guard))), body);
        Ok(id)
    }

    fn guard(&mut self, id: MethodId, function: &Function) -> Result<Node> {
        let runnable = self.source.definition(function.func).and_then(|it| it.guard);
        self.lower_in(id, runnable.unwrap_or(function.guard), is_verified(function))
    }

    /// A call of `callee` on the parameters of `caller`.
    fn forward(&self, caller: MethodId, callee: MethodId) -> Node {
        let parameters = self.program.methods[caller].parameters.iter();
        Node {
            op: Op::Call(callee),
            args: parameters.map(|&(id, _)| Node::leaf(Op::Variable(id))).collect(),
        }
    }

    fn body(&mut self, id: MethodId, is_trusted: bool) -> Result<Node> {
        let func = self.program.methods[id].func;
        let function = self.source.function(func)?;
        let Some(definition) = self.source.definition(func).filter(|_| !natives::is_built_in(func))
        else {
            let formals: Vec<_> = function.formals.iter().copied().map(Term::var).collect();
            return self.lower_in(id, Term::app(func, &formals), false);
        };
        let exec = definition.exec.filter(|_| is_trusted || function.program_mode);
        let body = self.lower_in(id, exec.unwrap_or(definition.body), is_trusted)?;
        if is_trusted || !is_verified(function) || !self.benefits(func).has_exec {
            return Ok(body);
        }
        // The `:exec` part may be faster by far, so it is worth a test of the guard.
        let fast = self.request(func, true)?;
        Ok(Node { op: Op::If, args: vec![self.guard(id, function)?, self.forward(id, fast), body] })
    }

    /// A term over the formals of a method's function.
    fn lower_in(&mut self, id: MethodId, term: Term, is_trusted: bool) -> Result<Node> {
        let Method { func, parameters, .. } = &self.program.methods[id];
        let scope: Vec<_> = parameters
            .iter()
            .map(|&(id, _)| (self.program.variables[id], Op::Variable(id)))
            .collect();
        let (code, callees) = self.source.code(*func, term)?;
        // A call whose value is not used may still be there for a side effect.
        for callee in callees {
            self.request(callee, is_trusted)?;
        }
        self.lower(code, &scope, is_trusted)
    }

    fn lower(&mut self, term: Term, scope: &Scope, is_trusted: bool) -> Result<Node> {
        with_stack(|| match term.kind() {
            Kind::Var(_) | Kind::Quote(_) => {
                let op = leaf(term, scope);
                if let Op::Variable(id) = op {
                    self.used.insert(id);
                }
                Ok(Node::leaf(op))
            }
            Kind::Let { formals, body, args } => {
                self.lower_let(formals, *body, args, scope, is_trusted)
            }
            Kind::App(func, args) => {
                let or = as_or(term);
                let op = match (func.builtin(), natives::find(*func)) {
                    _ if or.is_some() => Op::Or,
                    (Some(Builtin::If), _) => Op::If,
                    (Some(Builtin::Not), _) => Op::Not,
                    (_, Some(native)) => Op::Native(native),
                    (_, None) => Op::Call(self.request(*func, is_trusted)?),
                };
                let args = or.as_ref().map_or(&args[..], |operands| operands).iter();
                let args =
                    args.map(|&arg| self.lower(arg, scope, is_trusted)).collect::<Result<_>>()?;
                Ok(idiom(Node { op, args }))
            }
        })
    }

    /// Keeps only the bindings that compute something and are used.
    fn lower_let(
        &mut self,
        formals: &[Symbol],
        body: Term,
        args: &[Term],
        scope: &Scope,
        is_trusted: bool,
    ) -> Result<Node> {
        let mut meaning = |(&formal, &arg): (&Symbol, &Term)| match arg.kind() {
            Kind::Var(_) | Kind::Quote(_) => (formal, leaf(arg, scope), None),
            _ => {
                let id = self.variable(formal);
                (formal, Op::Variable(id), Some((id, arg)))
            }
        };
        let (inner, computed): (Vec<_>, Vec<_>) = formals
            .iter()
            .zip(args)
            .map(&mut meaning)
            .map(|(formal, op, binding)| ((formal, op), binding))
            .unzip();
        let mut node = self.lower(body, &inner, is_trusted)?;
        for (id, arg) in computed.into_iter().flatten().rev() {
            if self.used.contains(&id) {
                node =
                    Node { op: Op::Let(id), args: vec![self.lower(arg, scope, is_trusted)?, node] };
            }
        }
        Ok(node)
    }
}

fn leaf(term: Term, scope: &Scope) -> Op {
    match term.value() {
        Some(value) => Op::Constant(value.clone()),
        None => {
            let binding = scope.iter().find(|(name, _)| Some(*name) == term.as_var());
            binding.expect("a body has no variables but its formals").1.clone()
        }
    }
}

/// Undoes the expansion of the macros `list` and `-`.
fn idiom(mut node: Node) -> Node {
    let nil = Op::Constant(Value::NIL);
    match &node.args[..] {
        [_, rest]
            if node.is_native("CONS")
                && (rest.op == nil || rest.op == Op::List)
                && rest.args.len() < MAX_LIST_ARITY =>
        {
            node.op = Op::List
        }
        [_, negated] if node.is_native("BINARY-+") && negated.is_native("UNARY--") => {
            node.op = Op::Native(&natives::SUBTRACT)
        }
        _ => return node,
    }
    let mut last = node.args.remove(1);
    node.args.append(&mut last.args);
    node
}

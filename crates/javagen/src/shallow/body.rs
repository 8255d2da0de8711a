//! Writes the statements of one method, and finds the type of its result on the way.

use super::operand::{Constants, Operand};
use super::operators;
use super::program::{MethodId, Node, Op, Program, VariableId};
use super::types::Type;
use crate::java::{self, Doc, Expr, Stmt, Variable};
use crate::names::{Scope, camel_case};
use crate::text;
use clockstep_kernel::{Value, with_stack};
use rustc_hash::FxHashMap;

/// Where a method is.
pub struct Address {
    pub class: String,
    pub name: String,
}

impl Address {
    pub fn from(&self, class: &str) -> String {
        if class == self.class {
            self.name.clone()
        } else {
            format!("{}.{}", self.class, self.name)
        }
    }
}

/// The method, and the type of all that it returns if callees have the types they now claim.
pub fn write(
    program: &Program,
    addresses: &[Address],
    id: MethodId,
    constants: &mut Constants,
) -> (java::Method, Type) {
    let method = &program.methods[id];
    let (scope, variables, parameters) = Default::default();
    let mut writer = Writer {
        program,
        addresses,
        id,
        constants,
        scope,
        variables,
        parameters,
        returned: Type::Never,
        loops: false,
    };
    for &(variable, ty) in &method.parameters {
        let parameter = writer.declare(variable, ty);
        writer.parameters.push(parameter);
    }
    let mut body = Vec::new();
    if let Some((guard, text)) = &method.guard {
        writer.check(guard, text, &mut body);
    }
    writer.tail(&method.body, &mut body);
    if writer.loops {
        body.pop_if(|last| *last == Stmt::Continue);
        body = vec![Stmt::Loop(body)];
    }
    let purpose = Some(&method.purpose).filter(|purpose| !purpose.is_empty());
    let written = java::Method {
        doc: purpose.map(|purpose| Doc::new(format!("{purpose}."))).unwrap_or_default(),
        modifiers: "static",
        result: method.result.java(),
        name: addresses[id].name.clone(),
        parameters: writer.parameters,
        body,
    };
    (written, writer.returned)
}

struct Writer<'a> {
    program: &'a Program,
    addresses: &'a [Address],
    id: MethodId,
    constants: &'a mut Constants,
    scope: Scope,
    variables: FxHashMap<VariableId, Operand>,
    parameters: Vec<Variable>,
    returned: Type,
    loops: bool,
}

/// An operand that is valid once some statements have run.
type Branch = (Vec<Stmt>, Operand);

impl Writer<'_> {
    fn declare(&mut self, id: VariableId, ty: Type) -> Variable {
        let name = self.scope.claim(&camel_case(self.program.variables[id].name()));
        self.variables.insert(id, Operand::new(Expr::name(&name), ty));
        Variable { ty: ty.java(), name }
    }

    fn check(&mut self, guard: &Node, text: &str, out: &mut Vec<Stmt>) {
        let method = &self.program.methods[self.id];
        let [name, text] = [text::of_symbol(method.func.name()), text::string(text)];
        // The guard's code takes any `char` for a character, but Java has more than the logic.
        for (id, _) in method.parameters.iter().filter(|(_, ty)| *ty == Type::Char) {
            let code = self.variables[id].code.clone();
            let is_wide = Expr::binary(code.clone(), ">", Expr::Int(u8::MAX.into()));
            let violation = Expr::call("wideCharacter", [name.clone(), text.clone(), code]);
            out.push(Stmt::If(is_wide, vec![Stmt::Throw(violation)], Vec::new()));
        }
        let fails = self.test(guard, out).truth().negated();
        let args = method
            .parameters
            .iter()
            .map(|(id, _)| self.constants.boxed(self.variables[id].clone()));
        let args = Expr::call("list", args.collect::<Vec<_>>());
        let violation = Expr::call("guardViolation", [name, text, args]);
        out.push(Stmt::If(fails, vec![Stmt::Throw(violation)], Vec::new()));
    }

    /// Statements that return the node's value, or start the loop again.
    fn tail(&mut self, node: &Node, out: &mut Vec<Stmt>) {
        with_stack(|| match (&node.op, &node.args[..]) {
            (Op::If, [test, then, otherwise]) if !self.is_formula(node) => {
                let (test, mut block) = (self.test(test, out).truth(), Vec::new());
                self.tail(then, &mut block);
                out.push(Stmt::If(test, block, Vec::new()));
                self.tail(otherwise, out);
            }
            (Op::Or, [first, second]) if !self.is_formula(node) => {
                let (test, value) = self.first_of_or(first, out);
                let exit = self.exit(value);
                out.push(Stmt::If(test, vec![exit], Vec::new()));
                self.tail(second, out);
            }
            (Op::Let(id), [value, body]) => {
                self.bind(*id, value, out);
                self.tail(body, out);
            }
            (Op::Call(callee), args) if *callee == self.id => self.repeat(args, out),
            _ => {
                let value = self.value(node, out);
                out.push(self.exit(value));
            }
        })
    }

    /// Whether it is a short `and` or `or` of tests, which reads better as one expression.
    fn is_formula(&self, node: &Node) -> bool {
        fn count(writer: &Writer, node: &Node, budget: usize) -> Option<usize> {
            let budget = budget.checked_sub(1)?;
            match (&node.op, &node.args[..]) {
                (Op::If, [_, then, otherwise]) if otherwise.op == Op::Constant(Value::NIL) => {
                    count(writer, then, budget)
                }
                (Op::Or, [first, second]) => count(writer, second, count(writer, first, budget)?),
                (Op::Not, _) => Some(budget),
                (Op::Native(native), _) => {
                    (native.returns == crate::natives::Returns::Boolean).then_some(budget)
                }
                (Op::Call(callee), _) => (*callee != writer.id
                    && writer.program.methods[*callee].result == Type::Boolean)
                    .then_some(budget),
                _ => None,
            }
        }
        count(self, node, 16).is_some()
    }

    fn exit(&mut self, value: Operand) -> Stmt {
        self.returned = self.returned.join(value.ty);
        Stmt::Return(self.constants.convert(value, self.program.methods[self.id].result))
    }

    /// A call of this method in tail position: assigns the parameters, all at once.
    fn repeat(&mut self, args: &[Node], out: &mut Vec<Stmt>) {
        let values = self.arguments(self.id, args, out);
        let mut changes: Vec<_> = self.parameters.iter().cloned().zip(values).collect();
        changes.retain(|(parameter, value)| *value != Expr::name(&parameter.name));
        let mut delayed = Vec::new();
        for (index, (Variable { ty, name }, value)) in changes.iter().enumerate() {
            if changes[index + 1..].iter().any(|(_, later)| later.mentions(name)) {
                let next = self.scope.claim(&format!("{name}Next"));
                out.push(Stmt::Declare(Variable::new(ty, &next), Some(value.clone())));
                delayed.push(Stmt::Assign(name.clone(), Expr::Name(next)));
            } else {
                out.push(Stmt::Assign(name.clone(), value.clone()));
            }
        }
        out.extend(delayed);
        out.push(Stmt::Continue);
        self.loops = true;
    }

    fn arguments(&mut self, callee: MethodId, args: &[Node], out: &mut Vec<Stmt>) -> Vec<Expr> {
        let parameters = &self.program.methods[callee].parameters;
        let mut pass = |(arg, &(_, ty)): (&Node, &(VariableId, Type))| {
            let value = self.value(arg, out);
            self.constants.convert(value, ty)
        };
        args.iter().zip(parameters).map(&mut pass).collect()
    }

    fn bind(&mut self, id: VariableId, node: &Node, out: &mut Vec<Stmt>) {
        let value = self.value(node, out);
        out.push(Stmt::Declare(self.declare(id, value.ty), Some(value.code)));
    }

    /// The value of a node. Since code has no effects, what it needs first may run early, in `out`.
    fn value(&mut self, node: &Node, out: &mut Vec<Stmt>) -> Operand {
        with_stack(|| match (&node.op, &node.args[..]) {
            (Op::Variable(id), _) => self.variables[id].clone(),
            (Op::Constant(value), _) => self.constants.operand(value),
            (Op::If, [test, then, otherwise]) => {
                let test = self.test(test, out).truth();
                let branches = [then, otherwise].map(|node| self.branch(node, Self::value));
                self.choose(test, branches, out)
            }
            (Op::Or, [first, second]) => {
                let (test, first) = self.first_of_or(first, out);
                let branches = [(Vec::new(), first), self.branch(second, Self::value)];
                self.choose(test, branches, out)
            }
            (Op::Not, [operand]) => Operand::boolean(self.test(operand, out).truth().negated()),
            (Op::Let(id), [value, body]) => {
                self.bind(*id, value, out);
                self.value(body, out)
            }
            (Op::Call(callee), args) => {
                let name = self.addresses[*callee].from(&self.addresses[self.id].class);
                Operand::new(
                    Expr::call(name, self.arguments(*callee, args, out)),
                    self.program.methods[*callee].result,
                )
            }
            (op, args) => {
                let args: Vec<_> = args.iter().map(|arg| self.value(arg, out)).collect();
                if let Op::Native(native) = op {
                    return operators::apply(native, args, self.constants);
                }
                let items: Vec<_> = args.into_iter().map(|arg| self.constants.boxed(arg)).collect();
                Operand::new(Expr::call("list", items), Type::Value)
            }
        })
    }

    /// A Boolean that tells whether the node's value is not `nil`.
    fn test(&mut self, node: &Node, out: &mut Vec<Stmt>) -> Operand {
        let (test, branches) = match (&node.op, &node.args[..]) {
            (Op::If, [test, then, otherwise]) => {
                (self.test(test, out), [then, otherwise].map(|node| self.branch(node, Self::test)))
            }
            (Op::Or, [first, second]) => {
                let yes = (Vec::new(), self.constants.operand(&Value::T));
                (self.test(first, out), [yes, self.branch(second, Self::test)])
            }
            _ => return Operand::boolean(self.value(node, out).truth()),
        };
        self.choose(test.truth(), branches, out)
    }

    fn branch(
        &mut self,
        node: &Node,
        write: fn(&mut Self, &Node, &mut Vec<Stmt>) -> Operand,
    ) -> Branch {
        let mut block = Vec::new();
        let operand = write(self, node, &mut block);
        (block, operand)
    }

    /// The test of an `or`, and its value if that succeeds.
    fn first_of_or(&mut self, node: &Node, out: &mut Vec<Stmt>) -> (Expr, Operand) {
        let mut value = self.value(node, out);
        if value.ty == Type::Boolean {
            return (value.code, self.constants.operand(&Value::T));
        }
        if !value.code.operands().is_empty() {
            let name = self.scope.claim("found");
            out.push(Stmt::Declare(Variable::new(value.ty.java(), &name), Some(value.code)));
            value = Operand::new(Expr::Name(name), value.ty);
        }
        (value.clone().truth(), value)
    }

    fn choose(&mut self, test: Expr, branches: [Branch; 2], out: &mut Vec<Stmt>) -> Operand {
        let ty = branches[0].1.ty.join(branches[1].1.ty);
        let [(mut then, x), (mut otherwise, y)] =
            branches.map(|(block, value)| (block, self.constants.convert(value, ty)));
        if then.is_empty() && otherwise.is_empty() {
            return Operand::new(conditional(test, x, y), ty);
        }
        let name = self.scope.claim("result");
        then.push(Stmt::Assign(name.clone(), x));
        otherwise.push(Stmt::Assign(name.clone(), y));
        out.extend([
            Stmt::Declare(Variable::new(ty.java(), &name), None),
            Stmt::If(test, then, otherwise),
        ]);
        Operand::new(Expr::Name(name), ty)
    }
}

fn conditional(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    match (test, then, otherwise) {
        (Expr::Boolean(true), chosen, _) | (Expr::Boolean(false), _, chosen) => chosen,
        (test, Expr::Boolean(true), Expr::Boolean(false)) => test,
        (test, Expr::Boolean(false), Expr::Boolean(true)) => test.negated(),
        (test, then, Expr::Boolean(false)) => chain(test, "&&", then),
        (test, Expr::Boolean(true), otherwise) => chain(test, "||", otherwise),
        (test, then, otherwise) => Expr::Conditional(Box::new([test, then, otherwise])),
    }
}

/// Groups to the left, as Java does, so that no parentheses are needed.
fn chain(left: Expr, operator: java::Operator, right: Expr) -> Expr {
    match right {
        Expr::Binary(same, operands) if same == operator => {
            let [middle, last] = *operands;
            Expr::binary(chain(left, operator, middle), operator, last)
        }
        _ => Expr::binary(left, operator, right),
    }
}

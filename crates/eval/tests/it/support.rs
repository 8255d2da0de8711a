//! A small language to write test programs in, and seeded random values.

use clockstep_eval::{Class, Definition, Error, Evaluator, Program};
use clockstep_kernel::{self as kernel, Builtin, Func, Packages, Symbol, Term, Theorem, Value};
use clockstep_syntax::{Printer, ReadContext, acl2_package, read_all, standard_packages};
use std::collections::HashMap;

pub fn read(text: &str) -> Vec<Value> {
    let packages = standard_packages();
    let forms = read_all(text, &ReadContext::new(&packages, acl2_package())).unwrap();
    forms.into_iter().map(|form| form.value).collect()
}

pub fn show(result: Result<Value, Error>) -> String {
    result.map_or_else(|error| error.to_string(), |value| Printer::acl2().print(&value))
}

/// Functions written `(defun name formals [:guard g] [:exec e] [:class c] body)`, or without a
/// body if they are constrained.
#[derive(Clone)]
pub struct World {
    pub program: Program,
    pub packages: Packages,
    /// The functions with native code attached.
    pub natives: Vec<Func>,
    funcs: HashMap<&'static str, Func>,
}

impl World {
    /// The built-in functions, then those of `text`.
    pub fn new(text: &str) -> World {
        let funcs = Builtin::ALL.iter().map(|it| (it.func().name().name(), it.func())).collect();
        let (program, packages) = (Program::new(), standard_packages());
        let mut world = World { program, packages, natives: Vec::new(), funcs };
        for func in world.load(include_str!("builtins.lisp")) {
            if world.program.attach_native(func, func.name().name()) {
                world.natives.push(func);
            }
        }
        world.load(text);
        world
    }

    /// Also defines the functions in the kernel, so that its evaluator can be compared.
    pub fn load(&mut self, text: &str) -> Vec<Func> {
        let (forms, mut funcs, mut definitions) = (read(text), Vec::new(), Vec::new());
        let name = |form: &Value| form.cdr().car().as_symbol().unwrap();
        for form in &forms {
            let func = Func::declare(name(form), form.cdr().cdr().car().iter().count());
            self.funcs.insert(name(form).name(), func);
        }
        for form in &forms {
            let (func, parts) = (self.funcs[name(form).name()], form.iter().collect::<Vec<_>>());
            let [_, _, formals, options @ .., body] = &parts[..] else { continue };
            let option = |key| {
                options
                    .chunks(2)
                    .find(|pair| *pair[0] == Symbol::keyword(key).into())
                    .map(|pair| pair[1])
            };
            let formals: Vec<Symbol> = formals.iter().filter_map(Value::as_symbol).collect();
            let class = match option("CLASS").and_then(Value::as_symbol).map(Symbol::name) {
                Some("VERIFIED") => Class::Verified,
                Some("PROGRAM") => Class::Program,
                _ => Class::Logic,
            };
            let [guard, exec] = ["GUARD", "EXEC"].map(|key| Some(self.translate(option(key)?)));
            let body = self.translate(body);
            definitions.push(kernel::Definition { formals: formals.clone(), body });
            self.program
                .define(func, Definition { name: func.name(), formals, body, exec, guard, class });
            funcs.push(func);
        }
        // Nothing is proved here, so the kernel is simply told that everything terminates. It
        // refuses a text that calls a constrained function, which then cannot be compared.
        let zero = Term::integer(0);
        let claims = [Builtin::OP.of([zero]), Builtin::OLess.of([zero, zero])].map(Theorem::import);
        _ = kernel::define(funcs.clone(), definitions, vec![zero; funcs.len()], claims.to_vec());
        funcs
    }

    pub fn func(&self, name: &str) -> Func {
        *self.funcs.get(&*name.to_uppercase()).unwrap_or_else(|| panic!("no function {name}"))
    }

    pub fn term(&self, text: &str) -> Term {
        self.translate(&read(text)[0])
    }

    fn translate(&self, form: &Value) -> Term {
        let Some(head) = form.car().as_symbol().filter(|_| form.is_cons()) else {
            return match form.as_symbol() {
                Some(name) if !form.is_nil() && name != Symbol::T => Term::var(name),
                _ => Term::quote(form.clone()),
            };
        };
        let (first, rest) = (form.cdr().car(), form.cdr().cdr());
        let args = || form.cdr().iter().map(|arg| self.translate(arg)).collect::<Vec<_>>();
        let chain = |link: &dyn Fn(Term, Term) -> Term| {
            args().into_iter().rev().reduce(|rest, arg| link(arg, rest)).unwrap()
        };
        match head.name() {
            "QUOTE" => Term::quote(first.clone()),
            "AND" => chain(&|a, b| Builtin::If.of([a, b, Term::nil()])),
            "OR" => chain(&|a, b| Builtin::If.of([a, a, b])),
            "+" => chain(&|a, b| Builtin::Plus.of([a, b])),
            "*" => chain(&|a, b| Builtin::Times.of([a, b])),
            "-" => chain(&|a, b| Builtin::Plus.of([a, Builtin::Negate.of([b])])),
            "LIST" => args().into_iter().rfold(Term::nil(), |b, a| Builtin::Cons.of([a, b])),
            "COND" if first.is_nil() => Term::nil(),
            "COND" => {
                let others = Value::cons(head.into(), rest.clone());
                Builtin::If
                    .of([first.car(), first.cdr().car(), &others].map(|it| self.translate(it)))
            }
            "LET" => {
                let body = self.translate(rest.car());
                let binding = |pair: &Value| {
                    (pair.car().as_symbol().unwrap(), self.translate(pair.cdr().car()))
                };
                let (mut formals, mut args): (Vec<_>, Vec<_>) = first.iter().map(binding).unzip();
                for free in body.vars() {
                    if !formals.contains(&free) {
                        formals.push(free);
                        args.push(Term::var(free));
                    }
                }
                Term::lambda(&formals, body, &args).unwrap()
            }
            name => Term::app(self.func(name), &args()),
        }
    }

    /// An interpreter and, if they exist, evaluators that compile at once and in mid-run.
    pub fn evaluators(&self) -> Vec<Evaluator<'_>> {
        let new = || Evaluator::new(&self.program, &self.packages);
        let compiling = if cfg!(feature = "jit") { &[0, 200][..] } else { &[] };
        [u64::MAX].iter().chain(compiling).map(|&calls| new().compile_after(calls)).collect()
    }

    /// The printed value or error, on which all the evaluators must agree.
    pub fn run(&self, guards: bool, text: &str) -> String {
        show(self.eval(guards, self.term(text)))
    }

    pub fn eval(&self, guards: bool, term: Term) -> Result<Value, Error> {
        let results = self.evaluators().into_iter().map(|it| it.guards(guards).eval(term, &[]));
        let agreed = |interpreted, compiled| {
            assert_eq!(interpreted, compiled, "interpreted and compiled, on {term:?}");
            interpreted
        };
        results.reduce(agreed).unwrap()
    }

    pub fn in_kernel(&self, term: Term) -> Result<Value, kernel::Stuck> {
        kernel::evaluate(term, &self.packages, &mut 10_000_000)
    }
}

/// A xorshift generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 8) as usize % bound
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn small(&mut self) -> Value {
        Value::Small(
            *self.pick(&[-64, -63, -3, -2, -1, 0, 0, 1, 1, 2, 3, 4, 8, 31, 32, 61, 62, 63, 64, 65]),
        )
    }

    /// Often next to a power of two at which some representation changes.
    pub fn integer(&mut self) -> Value {
        if self.below(2) == 0 {
            return self.small();
        }
        let exponent = Value::Small(*self.pick(&[31, 32, 61, 62, 62, 62, 63, 64, 128]));
        let power = Value::Small(2).power(&exponent, 1000).unwrap();
        let power = if self.below(2) == 0 { power.negated() } else { power };
        power.plus(&Value::Small(self.below(3) as i64 - 1))
    }

    pub fn value(&mut self) -> Value {
        match self.below(10) {
            0..6 => self.integer(),
            6 | 7 => {
                let others =
                    r#"nil nil t a list string 1/2 -7/3 #c(1 2) #\a "" "abc" "ACL2" (#\a #\b)"#;
                self.pick(&read(others)).clone()
            }
            8 => Value::cons(self.value(), self.value()),
            _ => Value::list((0..self.below(5)).map(|_| self.value())),
        }
    }
}

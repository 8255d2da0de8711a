//! Writing events: templates, names, and terms as forms.

use super::Result;
use clockstep_books::{Error, World};
use clockstep_kernel::{
    Builtin, Func, Kind, Package, Packages, Symbol, Term, Value, bind, with_stack,
};
use clockstep_syntax::{
    Printer, ReadContext, acl2_exports, common_lisp_symbols, read_one, standard_packages,
};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// Fills in a form that is read in the package `MACHINE`. `$0` is the first argument, and `@0`
/// stands for its elements.
macro_rules! lisp {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        static TEMPLATE: std::sync::LazyLock<clockstep_kernel::Value> =
            std::sync::LazyLock::new(|| $crate::verify::forms::read_template($template));
        $crate::verify::forms::fill(
            &TEMPLATE,
            &[$($crate::verify::forms::ToForm::to_form(&$argument)),*],
        )
    }};
}
pub(crate) use lisp;

/// The package that `books/machines/cert.acl2` defines.
static HOME: LazyLock<(Packages, Package)> =
    LazyLock::new(|| standard_package("MACHINE", &["STEP"]));

/// A package that imports the usual symbols but for `own`, and the packages with it added.
pub fn standard_package(name: &str, own: &[&str]) -> (Packages, Package) {
    let imports = acl2_exports().iter().chain(common_lisp_symbols()).copied();
    let imports = imports.filter(|symbol| !own.contains(&symbol.name())).collect();
    let package = Package::new(name, imports).expect("the standard symbols differ in name");
    let mut packages = standard_packages();
    assert!(packages.add(package.clone()), "{name} is not a standard package");
    (packages, package)
}

pub fn read_template(text: &str) -> Value {
    read_one(text, &ReadContext::new(&HOME.0, HOME.1.clone())).expect("templates are well formed")
}

pub fn fill(template: &Value, arguments: &[Value]) -> Value {
    let argument = |form: &Value, mark: char| {
        let index: usize = form.as_symbol()?.name().strip_prefix(mark)?.parse().ok()?;
        Some(&arguments[index])
    };
    match template.as_cons() {
        Some((first, rest)) => match argument(first, '@') {
            Some(items) => Value::list_onto(items.iter().cloned(), fill(rest, arguments)),
            None => Value::cons(fill(first, arguments), fill(rest, arguments)),
        },
        None => argument(template, '$').unwrap_or(template).clone(),
    }
}

pub trait ToForm {
    fn to_form(&self) -> Value;
}

impl ToForm for Value {
    fn to_form(&self) -> Value {
        self.clone()
    }
}

impl ToForm for Symbol {
    fn to_form(&self) -> Value {
        Value::Symbol(*self)
    }
}

impl ToForm for usize {
    fn to_form(&self) -> Value {
        Value::Small(*self as i64)
    }
}

impl<T: ToForm + ?Sized> ToForm for &T {
    fn to_form(&self) -> Value {
        (**self).to_form()
    }
}

impl<T: ToForm> ToForm for [T] {
    fn to_form(&self) -> Value {
        Value::list(self.iter().map(T::to_form))
    }
}

impl<T: ToForm> ToForm for Vec<T> {
    fn to_form(&self) -> Value {
        self[..].to_form()
    }
}

impl<A: ToForm, B: ToForm> ToForm for (A, B) {
    fn to_form(&self) -> Value {
        Value::list([self.0.to_form(), self.1.to_form()])
    }
}

impl ToForm for Term {
    fn to_form(&self) -> Value {
        with_sharing(*self, &spell)
    }
}

fn spell(term: Term) -> Value {
    let call = |head, args: &[Term]| {
        with_stack(|| Value::cons(head, Value::list(args.iter().map(|arg| spell(*arg)))))
    };
    match term.kind() {
        Kind::Var(name) => Value::Symbol(*name),
        Kind::Quote(value) => lisp!("'$0", value),
        Kind::App(func, args) => call(func.name().into(), args),
        Kind::Let { .. } => spell(without_lets(term)),
    }
}

/// Names the repeated parts of a large term, whose tree could be exponentially larger.
fn with_sharing(term: Term, write: &dyn Fn(Term) -> Value) -> Value {
    const WORTH_SHARING: u32 = 400;
    const WORTH_A_NAME: u32 = 12;
    fn count(term: Term, uses: &mut FxHashMap<Term, u32>, order: &mut Vec<Term>) {
        if term.size() >= WORTH_A_NAME
            && *uses.entry(term).and_modify(|n| *n += 1).or_insert(1) == 1
        {
            with_stack(|| term.args().iter().for_each(|arg| count(*arg, uses, order)));
            order.push(term);
        }
    }
    if term.size() < WORTH_SHARING {
        return write(term);
    }
    // A part of one branch may break a guard if it is computed in the other.
    if let Some((Builtin::If, &[test, yes, no])) = term.as_builtin()
        && test != yes
        && no != Term::nil()
    {
        let [test, yes, no] = [test, yes, no].map(|it| with_stack(|| with_sharing(it, write)));
        return lisp!("(if $0 $1 $2)", test, yes, no);
    }
    let (mut uses, mut order) = (FxHashMap::default(), Vec::new());
    count(term, &mut uses, &mut order);
    let (mut names, mut bindings) = (FxHashMap::default(), Vec::new());
    for part in order.into_iter().filter(|part| uses[part] > 1) {
        let name = own(&format!("V{}", bindings.len()));
        bindings.push((name, write(part.replace(&mut |it| names.get(&it).copied()))));
        names.insert(part, Term::var(name));
    }
    let body = write(term.replace(&mut |it| names.get(&it).copied()));
    if bindings.is_empty() { body } else { lisp!("(let* $0 $1)", bindings, body) }
}

/// The term as a user would write it.
pub fn readable(world: &World, term: Term) -> Value {
    with_sharing(term, &|part| world.untranslate(part))
}

/// One line for a message.
pub fn brief(world: &World, form: &Value) -> String {
    world.printer().lowercase().abbreviate(8, 12).print(form)
}

pub fn without_lets(term: Term) -> Term {
    term.replace(&mut |part| match part.kind() {
        Kind::Let { formals, body, args } => {
            let args: Vec<Term> = args.iter().map(|arg| without_lets(*arg)).collect();
            Some(with_stack(|| without_lets(*body)).substitute(&bind(formals, &args)))
        }
        _ => (!part.has_let()).then_some(part),
    })
}

/// Translates a form whose variables must be among those given.
pub fn translate(world: &World, form: &Value, variables: &[Symbol]) -> Result<Term> {
    let term = without_lets(world.translate(form)?);
    match term.vars().into_iter().find(|name| !variables.contains(name)) {
        None => Ok(term),
        Some(stray) => {
            let plain: Vec<_> = variables.iter().filter(|it| !it.name().contains('@')).collect();
            Err(Error::new(format!("{} has no value here", brief(world, &stray.into())))
                .note(format!("the variables are {}", brief(world, &plain.to_form())))
                .about(form))
        }
    }
}

/// A call of a function that the world is known to have.
pub fn apply(world: &World, name: Symbol, args: &[Term]) -> Result<Term> {
    match world.function(name) {
        Some(function) if function.func.arity() == args.len() => Ok(Term::app(function.func, args)),
        _ => Err(Error::new(format!(
            "there is no function {} of {} arguments",
            brief(world, &name.into()),
            args.len()
        ))),
    }
}

/// A call of a function that is about to be defined. The term is only ever written out as a form.
pub fn call(name: Symbol, arguments: &[Term]) -> Term {
    Term::app(Func::declare(name, arguments.len()), arguments)
}

/// A symbol of the package `MACHINE`.
pub fn own(name: &str) -> Symbol {
    HOME.1.intern(name)
}

/// The name of something that an event defines for its own use.
pub fn private(owner: Symbol, part: &str) -> Symbol {
    own(&format!("{}/{part}", owner.name()))
}

/// The name of something that an event defines for the user.
pub fn public(world: &World, owner: Symbol, part: &str) -> Symbol {
    world.package().intern(&format!("{}-{part}", owner.name()))
}

/// A pc as part of a name: `(times . 1)` is `TIMES-1`.
pub fn spell_pc(pc: &Value) -> String {
    match (pc.as_cons(), pc.as_symbol()) {
        (Some((first, rest)), _) if rest.is_nil() => spell_pc(first),
        (Some((first, rest)), _) => {
            with_stack(|| format!("{}-{}", spell_pc(first), spell_pc(rest)))
        }
        (_, Some(symbol)) => symbol.name().to_owned(),
        _ => Printer::acl2().print(pc),
    }
}

pub fn variables(names: &[Symbol]) -> Vec<Term> {
    names.iter().copied().map(Term::var).collect()
}

pub fn conjoin(terms: impl IntoIterator<Item = Term>) -> Term {
    let terms: Vec<Term> = terms.into_iter().filter(|term| *term != Term::t()).collect();
    let and = |rest, first| Builtin::If.of([first, rest, Term::nil()]);
    terms.into_iter().rev().reduce(and).unwrap_or(Term::t())
}

pub fn disjoin(left: Term, right: Term) -> Term {
    Builtin::If.of([left, left, right])
}

pub fn list_onto(items: &[Term], tail: Term) -> Term {
    items.iter().rfold(tail, |rest, item| Builtin::Cons.of([*item, rest]))
}

/// The conclusion alone, if there is no hypothesis.
pub fn implication(hypotheses: impl IntoIterator<Item = Term>, conclusion: Term) -> Term {
    match conjoin(hypotheses) {
        hypothesis if hypothesis == Term::t() => conclusion,
        hypothesis => Builtin::Implies.of([hypothesis, conclusion]),
    }
}

/// A disabled function that may ignore its arguments.
pub fn defund(name: Symbol, formals: &[Symbol], body: impl ToForm) -> Value {
    lisp!("(defund $0 $1 (declare (ignorable @1)) $2)", name, formals, body)
}

/// The same for a function that is never run, so that its body may be any formula.
pub fn defund_nx(name: Symbol, formals: &[Symbol], body: impl ToForm) -> Value {
    defund(name, formals, lisp!("(acl2::non-exec $0)", body))
}

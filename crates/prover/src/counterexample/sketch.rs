//! Runs a condition backwards, taking a branch at random wherever there is a choice.

use super::Search;
use clockstep_kernel::{
    Builtin, Func, Kind, Literal, Split, Symbol, Term, Types, bind, lookup, with_stack,
};

/// Literals taken apart for one sketch. What is left then is only tested.
const STEP_LIMIT: u32 = 400;
/// What one step takes, in calls of the evaluator.
const STEP_COST: u64 = 30;
/// A term larger than this is only tested.
const SIZE_LIMIT: u32 = 600;
/// How many definitions may be opened to find the part of a variable that an accessor reads.
const ACCESS_LIMIT: u32 = 40;

/// Values with holes, and what is asked of the holes.
#[derive(Clone, Default)]
pub(super) struct Sketch {
    /// No variable that is bound occurs in a term here.
    bindings: Vec<(Symbol, Term)>,
    /// The last entry of a name counts.
    types: Vec<(Symbol, Types)>,
    pub residue: Vec<Literal>,
    holes: usize,
}

impl Sketch {
    /// `None` if the choices made contradict each other.
    pub fn draw(search: &mut Search, guide: &[Literal]) -> Option<Sketch> {
        let (condition, is_bold) = (search.condition, search.chance(5));
        let opens_recursion = search.chance(7);
        let sketch = Sketch::default();
        let mut pen = Pen { search, sketch, steps: STEP_LIMIT, is_bold, opens_recursion };
        let is_drawn = pen.require(condition.is(true), 0)
            && guide.iter().all(|&literal| pen.require(literal, 0));
        let mut sketch = pen.sketch;
        sketch.residue =
            sketch.residue.iter().map(|it| sketch.apply(it.term).is(it.truth)).collect();
        is_drawn.then_some(sketch)
    }

    pub fn apply(&self, term: Term) -> Term {
        term.substitute(&self.bindings)
    }

    pub fn types_of(&self, name: Symbol) -> Types {
        let known = self.types.iter().rev().find(|(known, _)| *known == name);
        known.map_or(Types::ALL, |&(_, types)| types)
    }

    fn bind(&mut self, name: Symbol, term: Term) {
        for (_, bound) in &mut self.bindings {
            *bound = bound.substitute(&[(name, term)]);
        }
        self.bindings.push((name, term));
    }

    fn narrow(&mut self, name: Symbol, allowed: Types) -> bool {
        let types = self.types_of(name) & allowed;
        self.types.push((name, types));
        if let Some(constant) = types.only_member() {
            self.bind(name, constant);
        } else if !types.is_empty() && types.within(Types::CONS) {
            self.split(name);
        }
        !types.is_empty()
    }

    /// Makes the variable a cons of two new holes, if its type allows.
    fn split(&mut self, name: Symbol) -> Option<[Term; 2]> {
        let types = self.types_of(name) & Types::CONS;
        if types.is_empty() {
            return None;
        }
        let holes = [1, 2].map(|next| Symbol::new("", &(self.holes + next).to_string()));
        self.holes += 2;
        self.types.push((holes[1], Types::of_call(Builtin::Cdr, types, Types::ALL)));
        let parts = holes.map(Term::var);
        self.bind(name, Builtin::Cons.of(parts));
        Some(parts)
    }
}

struct Pen<'a, 'b> {
    search: &'a mut Search<'b>,
    sketch: Sketch,
    steps: u32,
    /// Whether to work on the conclusion too. Otherwise it is only tested, which wastes nothing
    /// on ways in which it cannot fail.
    is_bold: bool,
    opens_recursion: bool,
}

impl Pen<'_, '_> {
    /// Changes the sketch so that the literal can hold. `depth` counts the recursive calls opened.
    fn require(&mut self, literal: Literal, depth: usize) -> bool {
        let (term, truth) = (self.sketch.apply(literal.term), literal.truth);
        if term.is_ground() {
            return self.search.holds(term.is(truth), &[]) != Some(false);
        }
        if self.steps == 0 || term.size() > SIZE_LIMIT {
            return self.leave(term.is(truth));
        }
        self.steps -= 1;
        self.search.spend(STEP_COST);
        with_stack(|| match (term.kind(), term.as_builtin()) {
            (Kind::Var(name), _) => self.sketch.narrow(*name, Types::of_truth(truth)),
            (_, Some((Builtin::If, &[test, then, otherwise]))) => {
                self.branch(test, [otherwise, then], truth, depth)
            }
            (_, Some((Builtin::Not, &[inner]))) => self.require(inner.is(!truth), depth),
            (_, Some((Builtin::Implies, &[hyp, conclusion]))) if !truth => {
                let is_nested = matches!(conclusion.as_builtin(), Some((Builtin::Implies, _)));
                self.require(hyp.is(true), depth)
                    && (!(self.is_bold || is_nested) || self.require(conclusion.is(false), depth))
            }
            (_, Some((builtin, _))) if builtin.is_primitive() => {
                let call = self.with_parts(term);
                self.primitive(call, truth, depth)
            }
            _ => {
                let recurses = term.func().is_some_and(is_recursive);
                let may_open = !recurses || (self.opens_recursion && depth <= 2 * self.search.size);
                match may_open.then(|| self.with_parts(term)).and_then(opened) {
                    Some(body) => self.require(body.is(truth), depth + usize::from(recurses)),
                    None => self.leave(term.is(truth)),
                }
            }
        })
    }

    fn leave(&mut self, literal: Literal) -> bool {
        if let Some((Builtin::TrueListp, &[list])) = literal.term.as_builtin()
            && let Some(name) = list.as_var().filter(|_| literal.truth)
        {
            return self.sketch.narrow(name, Types::TRUE_LIST);
        }
        self.sketch.residue.push(literal);
        true
    }

    /// `branches` holds the one for a false test first.
    fn branch(&mut self, test: Term, branches: [Term; 2], truth: bool, depth: usize) -> bool {
        // The larger branch is most likely the one that recurses, and so makes a longer list.
        let larger = branches[1].size() >= branches[0].size();
        let odds = if depth == 0 {
            5
        } else if depth <= self.search.size {
            8
        } else {
            1
        };
        let first = larger == self.search.chance(odds);
        [first, !first].into_iter().any(|side| {
            let branch = branches[usize::from(side)];
            let known =
                if branch == test { Some(side) } else { branch.value().map(|it| !it.is_nil()) };
            known != Some(!truth)
                && self
                    .attempt(|pen| {
                        let holds = pen.require(test.is(side), depth)
                            && (known.is_some() || pen.require(branch.is(truth), depth));
                        holds.then_some(())
                    })
                    .is_some()
        })
    }

    /// Leaves the sketch as it was if the work fails.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.sketch.clone();
        work(self).or_else(|| {
            self.sketch = before;
            None
        })
    }

    fn primitive(&mut self, call: Term, truth: bool, depth: usize) -> bool {
        let Some((builtin, args)) = call.as_builtin() else { return true };
        let known = |index: usize| args.get(index).map_or(Types::ALL, |&arg| self.types(arg));
        if call.is_ground() {
            return self.require(call.is(truth), depth);
        } else if !Types::of_call(builtin, known(0), known(1)).meets(Types::of_truth(truth)) {
            return false;
        }
        if builtin == Builtin::Equal && args[0] == args[1] {
            return truth;
        }
        if let (Builtin::Equal, &[a, b], true) = (builtin, args, truth) {
            for (side, other) in [(a, b), (b, a)] {
                if let Some(name) = side.as_var().filter(|name| !other.vars().contains(name)) {
                    self.sketch.bind(name, other);
                    return true;
                }
            }
            if let (Some(left), Some(right)) = (cons_parts(a), cons_parts(b)) {
                let equal = |index: usize| Builtin::Equal.of([left[index], right[index]]).is(true);
                return self.require(equal(0), depth) && self.require(equal(1), depth);
            }
        }
        let denial =
            |known: &Literal| known.truth != truth && self.sketch.apply(known.term) == call;
        if self.sketch.residue.iter().any(denial) {
            return false;
        }
        self.leave(call.is(truth));
        args.iter().all(|&arg| match arg.as_var() {
            Some(name) if lookup(&self.sketch.bindings, name).is_none() => {
                self.sketch.narrow(name, Split::of(call, arg).given(truth))
            }
            _ => true,
        })
    }

    fn types(&self, term: Term) -> Types {
        match (term.kind(), term.as_builtin()) {
            (Kind::Var(name), _) => self.sketch.types_of(*name),
            (Kind::Quote(value), _) => Types::of(value),
            (_, Some((builtin, _))) => Types::of_call(builtin, Types::ALL, Types::ALL),
            _ => Types::ALL,
        }
    }

    /// Replaces each argument such as `(nth 1 (locals s))` by the hole or structure that it reads,
    /// after giving the variable that much shape.
    fn with_parts(&mut self, call: Term) -> Term {
        let mut part = |&arg: &Term| match arg.args() {
            [] => arg,
            _ => self.attempt(|pen| pen.access(arg, &mut { ACCESS_LIMIT })).unwrap_or(arg),
        };
        let args: Vec<Term> = call.args().iter().map(&mut part).collect();
        self.sketch.apply(call.with_args(&args))
    }

    fn access(&mut self, term: Term, opens: &mut u32) -> Option<Term> {
        *opens = opens.checked_sub(1)?;
        self.search.spend(STEP_COST);
        let term = self.sketch.apply(term);
        match term.as_builtin() {
            _ if term.is_ground() => self.search.value(term, &[]).map(Term::quote),
            _ if term.as_var().is_some() => Some(term),
            Some((Builtin::Cons, _)) => Some(term),
            Some((side @ (Builtin::Car | Builtin::Cdr), &[whole])) => {
                let whole = self.access(whole, opens)?;
                let parts = cons_parts(whole).or_else(|| self.sketch.split(whole.as_var()?))?;
                let part = parts[usize::from(side == Builtin::Cdr)];
                Some(self.access(part, opens).unwrap_or(part))
            }
            Some((Builtin::If, &[test, then, otherwise])) => {
                // An accessor's constant branch is its answer for a list that is too short.
                let first = match (then.is_ground(), otherwise.is_ground()) {
                    (true, false) => false,
                    (false, true) => true,
                    _ if self.opens_recursion => self.search.chance(5),
                    _ => !self.search.value(test, &[])?.is_nil(),
                };
                let is_possible = |&side: &bool| {
                    self.attempt(|pen| pen.require(test.is(side), 0).then_some(())).is_some()
                };
                let side = [first, !first].into_iter().find(is_possible)?;
                self.access(if side { then } else { otherwise }, opens)
            }
            _ => self.access(opened(term).filter(|body| body.size() < SIZE_LIMIT)?, opens),
        }
    }
}

fn cons_parts(term: Term) -> Option<[Term; 2]> {
    match (term.as_builtin(), term.value()) {
        (Some((Builtin::Cons, &[car, cdr])), _) => Some([car, cdr]),
        (_, Some(value)) => {
            value.as_cons().map(|(car, cdr)| [car, cdr].map(|it| Term::quote(it.clone())))
        }
        _ => None,
    }
}

fn opened(call: Term) -> Option<Term> {
    let (formals, body) = match call.kind() {
        Kind::Let { formals, body, .. } => (*formals, *body),
        _ => call.func()?.definition().map(|it| (&it.formals[..], it.body))?,
    };
    Some(body.substitute(&bind(formals, call.args())))
}

fn is_recursive(func: Func) -> bool {
    let clique = func.introduction().map_or(&[][..], |introduction| &introduction.funcs);
    clique.len() > 1 || func.definition().is_some_and(|it| it.body.funcs().contains(&func))
}

//! The contract and the loop annotations, as terms.
//!
//! `(old x)` becomes the variable `x@old`, and `(at 2 x)` the variable `x@2`.

use crate::verify::Result;
use crate::verify::forms::{ToForm, brief, spell_pc, translate, variables};
use crate::verify::keywords::{Keywords, unquoted};
use crate::verify::symbolic::Executor;
use clockstep_books::Error;
use clockstep_kernel::{Symbol, Term, Value, bind, with_stack};

/// The entries of `:loops`, not yet translated.
pub struct Annotations(Vec<(Value, Keywords)>);

impl Annotations {
    pub fn read(keywords: &Keywords) -> Result<Annotations> {
        Ok(Annotations(keywords.by_pc("LOOPS", &["INVARIANT", "DECREASES", "HINTS"])?))
    }

    pub fn has(&self, pc: &Value) -> bool {
        self.0.iter().any(|(known, _)| known == pc)
    }

    pub fn pcs(&self) -> Vec<&Value> {
        self.0.iter().map(|(pc, _)| pc).collect()
    }

    pub fn has_measure(&self, pc: &Value) -> bool {
        self.0.iter().any(|(known, entry)| known == pc && entry.get("DECREASES").is_some())
    }
}

/// One conjunct of something that the user claims.
#[derive(Clone)]
pub struct Clause {
    /// As written, for messages.
    pub form: Value,
    pub term: Term,
}

pub struct Measure {
    pub form: Value,
    /// In lexicographic order.
    pub terms: Vec<Term>,
}

pub struct Loop {
    pub pc: Value,
    pub invariant: Vec<Clause>,
    pub measure: Option<Measure>,
    pub hints: Option<Value>,
}

pub struct Specification {
    pub requires: Vec<Clause>,
    pub ensures: Vec<Clause>,
    pub loops: Vec<Loop>,
    pub hints: Option<Value>,
    /// The variables' values at the entry.
    pub olds: Vec<Symbol>,
    /// What `result` is in `ensures`.
    pub result: Symbol,
}

/// The variables that hold the program's variables as they were at some moment.
fn snapshot(executor: &Executor, moment: &str) -> Vec<Symbol> {
    let package = executor.world.package();
    let name = |variable: &Symbol| package.intern(&format!("{}@{moment}", variable.name()));
    executor.layout.variables.iter().map(name).collect()
}

/// The values that the variables had when the machine was last at the head of a loop.
pub fn ghosts(executor: &Executor, pc: &Value) -> Vec<Symbol> {
    snapshot(executor, &spell_pc(pc))
}

impl Specification {
    pub fn read(
        executor: &Executor,
        keywords: &Keywords,
        annotations: &Annotations,
    ) -> Result<Specification> {
        let olds = snapshot(executor, "OLD");
        let reader = Reader { executor, annotations, olds: &olds };
        let (now, package) = (&executor.layout.variables, executor.world.package());
        let hints = |keywords: &Keywords| {
            keywords.get("HINTS").map(|it| reader.expand(it, &mut Vec::new())).transpose()
        };

        let read_loop = |(pc, entry): &(Value, Keywords)| {
            let measure = |form: &Value| {
                let is_list =
                    form.car().as_symbol().is_some_and(|it| ["LIST", "LLIST"].contains(&it.name()));
                let parts = if is_list { form.cdr().iter().collect() } else { vec![form] };
                let terms =
                    parts.into_iter().map(|part| reader.term(part, now)).collect::<Result<_>>()?;
                Ok::<_, Error>(Measure { form: form.clone(), terms })
            };
            Ok(Loop {
                pc: pc.clone(),
                invariant: reader.clauses(entry.get("INVARIANT"), now)?,
                measure: entry.get("DECREASES").map(measure).transpose()?,
                hints: hints(entry)?,
            })
        };

        let mut requires = reader.clauses(keywords.get("REQUIRES"), now)?;
        let at_entry = bind(&olds, &variables(now));
        requires.iter_mut().for_each(|clause| clause.term = clause.term.substitute(&at_entry));

        // `result` hides a local of that name, except within `old`.
        let (word, result) = (package.intern("RESULT"), package.intern("RESULT@END"));
        let has_result = executor.layout.machine().result.is_some();
        let scope: Vec<Symbol> = now.iter().copied().chain(has_result.then_some(word)).collect();
        let mut ensures = reader.clauses(Some(keywords.required("ENSURES")?), &scope)?;
        for clause in ensures.iter_mut().filter(|_| has_result) {
            clause.term = clause.term.substitute(&[(word, Term::var(result))]);
        }
        let is_allowed =
            |name: &Symbol| now.contains(name) || olds.contains(name) || *name == result;
        if let Some(clause) =
            requires.iter().chain(&ensures).find(|it| !it.term.vars().iter().all(is_allowed))
        {
            return Err(Error::new("`at` has a meaning only inside a loop").about(&clause.form));
        }
        let loops = annotations.0.iter().map(read_loop).collect::<Result<_>>()?;
        let hints = hints(keywords)?;
        Ok(Specification { requires, ensures, loops, hints, olds, result })
    }

    pub fn loop_at(&self, pc: &Value) -> Option<&Loop> {
        self.loops.iter().find(|annotation| annotation.pc == *pc)
    }
}

struct Reader<'a> {
    executor: &'a Executor<'a>,
    annotations: &'a Annotations,
    olds: &'a [Symbol],
}

impl Reader<'_> {
    fn clauses(&self, form: Option<&Value>, scope: &[Symbol]) -> Result<Vec<Clause>> {
        let (mut clauses, mut pending) = (Vec::new(), Vec::from_iter(form));
        while let Some(form) = pending.pop() {
            if form.car().as_symbol() == Some(Symbol::lisp("AND")) && form.is_true_list() {
                pending.extend(form.cdr().iter().collect::<Vec<_>>().into_iter().rev());
            } else {
                clauses.push(Clause { form: form.clone(), term: self.term(form, scope)? });
            }
        }
        Ok(clauses)
    }

    fn term(&self, form: &Value, scope: &[Symbol]) -> Result<Term> {
        let mut scope = scope.to_vec();
        let expanded = self.expand(form, &mut scope)?;
        translate(&self.executor.world, &expanded, &scope).map_err(|error| error.about(form))
    }

    /// Replaces each `old` and `at`, and adds the variables that this brings in to `scope`. The
    /// parts that stay keep their identity, and so their place in the source.
    fn expand(&self, form: &Value, scope: &mut Vec<Symbol>) -> Result<Value> {
        let world = &self.executor.world;
        let operator = form.car().as_symbol().filter(|name| world.describe(*name).is_none());
        let parts: Vec<&Value> = form.iter().collect();
        let (names, argument) = match (operator.map(Symbol::name), &parts[..]) {
            (Some("OLD"), [_, argument]) => (self.olds.to_vec(), argument),
            (Some("AT"), [_, pc, argument]) if self.annotations.has(unquoted(pc)) => {
                (ghosts(self.executor, unquoted(pc)), argument)
            }
            (Some("AT"), [_, pc, _]) => {
                let message = format!(":loops has no entry for pc {}", brief(world, pc));
                return Err(Error::new(message).about(form));
            }
            _ if !form.is_true_list() || unquoted(form) != form => return Ok(form.clone()),
            _ => {
                let expand = |part: &&Value| with_stack(|| self.expand(part, scope));
                let expanded = Value::list(parts.iter().map(expand).collect::<Result<Vec<_>>>()?);
                return Ok(if expanded == *form { form.clone() } else { expanded });
            }
        };
        let now = &self.executor.layout.variables;
        let term = translate(world, argument, now).map_err(|error| error.about(form))?;
        scope.extend(&names);
        Ok(term.substitute(&bind(now, &variables(&names))).to_form())
    }
}

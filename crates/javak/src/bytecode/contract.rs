//! What a method requires and ensures: its clauses, and what its types add to them.

use super::Rules;
use crate::assertion::{all, and, equal, initial, null, or, result, store};
use crate::problem::Span;
use crate::program::{ClassId, FieldId, MethodId, Type};
use clockstep_kernel::{Builtin, Symbol, Term};

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub term: Term,
    pub span: Span,
    /// What its expressions need in order to have a value in Java. No proof depends on these.
    pub definedness: Vec<Demand>,
}

impl Clause {
    pub fn new(term: Term, span: &Span) -> Clause {
        Clause { term, span: span.clone(), definedness: Vec::new() }
    }

    /// Changes all its terms alike.
    pub fn map(&self, change: impl Fn(Term) -> Term) -> Clause {
        let demand = |it: &Demand| Demand { term: change(it.term), ..it.clone() };
        let definedness = self.definedness.iter().map(demand).collect();
        Clause { definedness, ..Clause::new(change(self.term), &self.span) }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Contract {
    /// Over the parameters and the store.
    pub requires: Vec<Clause>,
    /// Over their initial values, `result` and the store.
    pub ensures: Vec<Clause>,
    /// Falls with each recursive call. Only a method that overrides none has one.
    pub variant: Option<Clause>,
    /// The places that it may assign, where `ensures` bounds them whatever the case.
    pub places: Option<Vec<(Term, FieldId)>>,
}

impl Contract {
    /// Each with its keyword.
    pub fn clauses(&self) -> impl Iterator<Item = (&'static str, &Clause)> {
        let kinds = [
            ("requires", &self.requires[..]),
            ("ensures", &self.ensures),
            ("decreases", self.variant.as_slice()),
        ];
        kinds
            .into_iter()
            .flat_map(|(word, clauses)| clauses.iter().map(move |clause| (word, clause)))
    }
}

/// Something to prove, and what to say if that fails.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub term: Term,
    pub span: Span,
    pub complaint: String,
}

impl Demand {
    pub fn new(term: Term, span: &Span, complaint: impl Into<String>) -> Demand {
        Demand { term, span: span.clone(), complaint: complaint.into() }
    }
}

impl Rules<'_> {
    pub fn instance(&self, value: Term, class: ClassId) -> Term {
        let classes = Term::quote(self.program.classes_value(class));
        Term::app(self.theory.words.instance, &[value, classes])
    }

    pub fn is_alive(&self, value: Term, store: Term) -> Term {
        Term::app(self.theory.words.alive, &[value, store])
    }

    pub fn has_type(&self, value: Term, ty: Type, store: Term) -> Term {
        let words = &self.theory.words;
        match ty {
            Type::Int => Term::app(words.int32, &[value]),
            Type::Bigint => Builtin::Integerp.of([value]),
            Type::Boolean => Term::app(words.booleanp, &[value]),
            Type::Object { class, nullable } => {
                let instance = self.instance(value, class);
                let fits = if nullable { or(equal(value, null()), instance) } else { instance };
                and(fits, self.is_alive(value, store))
            }
            Type::Null | Type::Void => Term::t(),
        }
    }

    pub fn type_demand(&self, name: Symbol, ty: Type, span: &Span, of: &str) -> Demand {
        let complaint = match ty {
            Type::Object { nullable: false, .. } => format!("{of} may be null"),
            _ => format!("{of} may not fit the type `{}`", self.program.type_name(ty)),
        };
        Demand::new(self.has_type(Term::var(name), ty, Term::var(store())), span, complaint)
    }

    /// What holds of the store whenever a method starts or ends.
    pub fn store_invariants(&self) -> Vec<Demand> {
        self.program
            .non_null_fields()
            .map(|id| {
                let field = &self.program.fields[id];
                let [key, classes] =
                    [self.program.field_value(id), self.program.classes_value(field.class)]
                        .map(Term::quote);
                let term =
                    Term::app(self.theory.words.never_null, &[key, classes, Term::var(store())]);
                let complaint =
                    format!("the field `{}` is not `nullable`, but may be null", field.name);
                Demand::new(term, &field.span, complaint)
            })
            .collect()
    }

    pub fn clause_demand(&self, clause: &Clause) -> Demand {
        let complaint = format!("`{}` is not proved", self.theory.quote(&clause.span));
        Demand::new(clause.term, &clause.span, complaint)
    }

    /// What a method requires without saying so.
    pub fn implicit_requirements(&self, id: MethodId) -> Vec<Demand> {
        let method = &self.program.methods[id];
        let typed = method.parameters.iter().enumerate().map(|(index, &(name, ty))| {
            let of = if index == 0 {
                "the receiver".into()
            } else {
                format!("the argument for `{}`", name.name())
            };
            self.type_demand(name, ty, &method.span, &of)
        });
        typed.chain(self.store_invariants()).collect()
    }

    pub fn requirements(&self, id: MethodId) -> Vec<Demand> {
        let clauses = self.contracts[id].requires.iter().map(|clause| self.clause_demand(clause));
        self.implicit_requirements(id).into_iter().chain(clauses).collect()
    }

    pub fn promises(&self, id: MethodId) -> Vec<Demand> {
        let method = &self.program.methods[id];
        let typed = self.type_demand(result(), method.result, &method.span, "the result");
        let grows = self.store_grows(Term::var(initial(store())), &method.span);
        let clauses = self.contracts[id].ensures.iter().map(|clause| self.clause_demand(clause));
        let typed = Some(typed).filter(|_| method.result != Type::Void);
        [grows].into_iter().chain(typed).chain(self.store_invariants()).chain(clauses).collect()
    }

    pub fn store_grows(&self, since: Term, span: &Span) -> Demand {
        let term = Term::app(self.theory.words.grows, &[since, Term::var(store())]);
        Demand::new(term, span, "the store is not shown to keep its objects")
    }

    pub fn precondition(&self, method: MethodId) -> Term {
        self.conditions(method).0
    }

    pub fn postcondition(&self, method: MethodId) -> Term {
        self.conditions(method).1
    }

    fn conditions(&self, method: MethodId) -> (Term, Term) {
        *self.conditions[method].get_or_init(|| {
            let whole = |demands: Vec<Demand>| all(demands.iter().map(|demand| demand.term));
            (whole(self.requirements(method)), whole(self.promises(method)))
        })
    }

    /// The parameters, then the store: all that a precondition may mention.
    pub fn inputs(&self, method: MethodId) -> Vec<Symbol> {
        self.program.methods[method].parameter_names().chain([store()]).collect()
    }

    /// The variant of the method's original, at these values of its [inputs](Self::inputs).
    pub fn variant(&self, method: MethodId, inputs: &[Term]) -> Option<Term> {
        let original = self.program.original(method);
        let variant = self.contracts[original].variant.as_ref()?.term;
        Some(variant.substitute(&clockstep_kernel::bind(&self.inputs(original), inputs)))
    }

    /// That the store differs from `old` only at the places. One without an object is every object's.
    pub fn frame(&self, places: &[(Option<Term>, FieldId)], old: Term) -> Term {
        let words = &self.theory.words;
        let set = places.iter().rfold(Term::app(words.nowhere, &[]), |more, &(object, field)| {
            let key = Term::quote(self.program.field_value(field));
            match object {
                Some(object) => Term::app(words.at, &[object, key, more]),
                None => Term::app(words.everywhere, &[key, more]),
            }
        });
        Term::app(words.frame, &[set, old, Term::var(store())])
    }
}

//! A method's contract: its own specification cases, and those that it inherits.

use super::JavaFile;
use super::annotations::{Annotation, Keyword, has};
use super::jml::{Moment, Scope};
use crate::assertion::{all, implies, initial, or, store};
use crate::bytecode::{Clause, Contract, Rules};
use crate::notation::{Form, Spec};
use crate::problem::{Result, Span, refuse};
use crate::program::{FieldId, MethodId, Type};
use crate::warnings::Doubt;
use clockstep_kernel::{Symbol, Term, bind};

/// The clauses between two `also`s.
#[derive(Clone, Default)]
struct Case {
    requires: Vec<Clause>,
    ensures: Vec<Clause>,
    places: Option<Vec<(Term, FieldId)>>,
}

impl Case {
    fn precondition(&self) -> Term {
        all(self.requires.iter().map(|clause| clause.term))
    }

    fn renamed(&self, bindings: &[(Symbol, Term)]) -> Case {
        let clauses = |clauses: &[Clause]| {
            clauses.iter().map(|it| it.map(|term| term.substitute(bindings))).collect()
        };
        let places = self.places.as_ref();
        let places = places.map(|it| {
            it.iter().map(|&(object, field)| (object.substitute(bindings), field)).collect()
        });
        Case { requires: clauses(&self.requires), ensures: clauses(&self.ensures), places }
    }
}

impl<'a> JavaFile<'a> {
    /// The parameters are in scope.
    pub(super) fn scope(
        &'a self,
        rules: &'a Rules<'a>,
        method: MethodId,
        moment: Moment,
    ) -> Scope<'a> {
        let (header, parameters) =
            (&self.headers[method], &rules.program.methods[method].parameters[1..]);
        let locals = header
            .parameter_names
            .iter()
            .zip(parameters)
            .map(|(&name, &(symbol, ty))| (name, symbol, ty));
        let (locals, is_bigint) = (locals.collect(), header.is_bigint);
        Scope { file: self, rules, method, locals, moment, is_bigint, needs: Default::default() }
    }

    /// An override of a pure method is pure, in its own cases too.
    fn purity(&self, method: MethodId) -> Option<&Annotation<'a>> {
        let methods = std::iter::successors(Some(method), |&it| self.program.overridden(it));
        methods.flat_map(|it| &self.headers[it].annotations).find(|it| it.keyword == Keyword::Pure)
    }

    /// The contracts, and what is in doubt about their preconditions.
    pub fn contracts(&'a self, rules: &'a Rules<'a>) -> Result<(Vec<Contract>, Vec<Doubt>)> {
        let mut doubts = Vec::new();
        let mut cases: Vec<Vec<Case>> = vec![Vec::new(); self.headers.len()];
        let mut contracts = vec![Contract::default(); self.headers.len()];
        for method in self.top_down() {
            let annotations = &self.headers[method].annotations;
            let parent = self.program.overridden(method);
            let mut all_cases = parent.map_or(Vec::new(), |parent| {
                let names = |method| {
                    let inputs = rules.inputs(method);
                    inputs
                        .iter()
                        .copied()
                        .map(initial)
                        .chain(inputs.iter().copied())
                        .collect::<Vec<_>>()
                };
                let own: Vec<Term> = names(method).into_iter().map(Term::var).collect();
                cases[parent].iter().map(|case| case.renamed(&bind(&names(parent), &own))).collect()
            });
            let inherited = combine(rules, method, &all_cases).requires;
            let mut groups: Vec<&[Annotation]> =
                annotations.split(|it| it.keyword == Keyword::Also).collect();
            let clauses = [Keyword::Requires, Keyword::Ensures, Keyword::Assignable];
            groups.retain(|group| clauses.iter().any(|&keyword| has(group, keyword)));
            for group in groups {
                let mut case = self.case(rules, method, group)?;
                let given = all(rules.implicit_requirements(method).iter().map(|it| it.term));
                doubts.extend(Doubt::precondition(method, given, &case.requires));
                if case.requires.is_empty() {
                    case.requires = inherited.clone();
                }
                all_cases.push(case);
            }
            if all_cases.is_empty() {
                all_cases.push(Case::default());
            }
            if let Some(pure) = self.purity(method) {
                all_cases.iter_mut().for_each(|case| bound(rules, case, Vec::new(), &pure.span));
            }
            contracts[method] = combine(rules, method, &all_cases);
            contracts[method].variant =
                self.scope(rules, method, Moment::Before).variant(annotations)?;
            if let (Some(variant), Some(_)) = (&contracts[method].variant, parent) {
                let original = self.program.method_name(self.program.original(method));
                refuse!(variant.span, "an override inherits `decreases`: write it on `{original}`");
            }
            cases[method] = all_cases;
        }
        Ok((contracts, doubts))
    }

    fn case(
        &'a self,
        rules: &'a Rules<'a>,
        method: MethodId,
        group: &[Annotation<'a>],
    ) -> Result<Case> {
        let scope = |moment| self.scope(rules, method, moment);
        let requires = scope(Moment::Before).clauses(group, Keyword::Requires)?;
        let mut case = Case {
            requires,
            ensures: scope(Moment::After).clauses(group, Keyword::Ensures)?,
            places: None,
        };
        let frames: Vec<_> = group.iter().filter(|it| it.keyword == Keyword::Assignable).collect();
        let mut places = Vec::new();
        let specs = frames.iter().flat_map(|frame| &frame.specs);
        let (none, some): (Vec<&Spec>, Vec<_>) =
            specs.partition(|it| it.form == Form::Name("\\nothing"));
        if let (Some(none), [_, ..]) = (none.first(), &some[..]) {
            refuse!(none.span, "this case also lets the method assign something");
        }
        for spec in some {
            match spec.form {
                Form::Name("\\everything") => return Ok(case),
                _ => {
                    let (object, fields) = scope(Moment::Old).place(spec)?;
                    places.extend(fields.into_iter().map(|field| (object, field)));
                }
            }
        }
        if let Some(frame) = frames.first() {
            bound(rules, &mut case, places, &frame.span);
        }
        Ok(case)
    }
}

/// Adds that only these places are assigned.
fn bound(rules: &Rules, case: &mut Case, places: Vec<(Term, FieldId)>, span: &Span) {
    let set: Vec<_> = places.iter().map(|&(object, field)| (Some(object), field)).collect();
    let term = rules.frame(&set, Term::var(initial(store())));
    if case.ensures.iter().all(|clause| clause.term != term) {
        case.ensures.push(Clause::new(term, span));
    }
    case.places = Some(places);
}

/// A caller must meet some case's precondition, and may count on each case that it meets.
fn combine(rules: &Rules, method: MethodId, cases: &[Case]) -> Contract {
    let Some(first) = cases.first() else { return Contract::default() };
    let mut alternatives: Vec<Term> = cases.iter().map(Case::precondition).collect();
    alternatives.dedup();
    if alternatives.len() == 1 {
        let ensures = cases.iter().flat_map(|case| case.ensures.clone()).collect();
        let places = cases.iter().find_map(|case| case.places.clone());
        return Contract { requires: first.requires.clone(), ensures, variant: None, places };
    }
    let inputs = rules.inputs(method);
    let initials: Vec<Term> = inputs.iter().copied().map(initial).map(Term::var).collect();
    let ensures = cases.iter().flat_map(|case| {
        let held = case.precondition().substitute(&bind(&inputs, &initials));
        let under = move |term| if held == Term::t() { term } else { implies(held, term) };
        case.ensures.iter().map(move |it| it.map(under))
    });
    let mut spans = cases.iter().flat_map(|case| &case.requires).map(|clause| clause.span.clone());
    let requires = spans
        .next()
        .zip(alternatives.into_iter().reduce(or))
        .map(|(span, term)| Clause::new(term, &span));
    let places = cases
        .iter()
        .map(|case| case.places.clone())
        .collect::<Option<Vec<_>>>()
        .map(|it| it.concat());
    Contract {
        requires: requires.into_iter().collect(),
        ensures: ensures.collect(),
        variant: None,
        places,
    }
}

impl<'a> Scope<'a> {
    pub fn clauses(&self, annotations: &[Annotation<'a>], keyword: Keyword) -> Result<Vec<Clause>> {
        let ty = if keyword == Keyword::Decreases { Type::Bigint } else { Type::Boolean };
        let own = annotations.iter().filter(|it| it.keyword == keyword);
        own.map(|it| {
            let clause = Clause::new(self.of_type(&it.specs[0], ty)?, &it.span);
            Ok(Clause { definedness: self.needs.take(), ..clause })
        })
        .collect()
    }

    pub fn variant(&self, annotations: &[Annotation<'a>]) -> Result<Option<Clause>> {
        let mut variants = self.clauses(annotations, Keyword::Decreases)?;
        match variants.get(1) {
            Some(second) => refuse!(second.span, "there may be only one `decreases` clause"),
            None => Ok(variants.pop()),
        }
    }
}

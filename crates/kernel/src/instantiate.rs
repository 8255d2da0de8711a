//! Functional instantiation: a theorem holds of any functions that satisfy the same axioms.
//!
//! Take a model, and give the replaced functions their new meanings. The obligations say that the
//! axioms of the theorem's ancestors still hold. Every other function came from a conservative
//! extension, so it can be given a meaning again, and the theorem's proof applies as it stands.

use crate::extend::take_turn;
use crate::refusal::require;
use crate::{Args, Derivation, Func, Kind, Refusal, Symbol, Term, Theorem, bind, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};

/// Lambda expressions for some functions. They may have free variables.
#[derive(Clone, Debug, Default)]
pub struct FunctionalInstance {
    replacements: Vec<(Func, Vec<Symbol>, Term)>,
    free: Vec<Symbol>,
}

impl FunctionalInstance {
    /// Adds `(lambda formals body)` for `func`, which must not be built in: the rules of
    /// inference know those functions beyond any list of axioms.
    pub fn replace(&mut self, func: Func, formals: Vec<Symbol>, body: Term) -> Result<(), Refusal> {
        let is_new = self.replacement(func).is_none();
        let fits = formals.len() == func.arity() && Term::nil().is_closed_over(&formals);
        require(func.builtin().is_none() && is_new && fits, || Refusal::NotReplaceable(func))?;
        self.free.extend(body.vars().into_iter().filter(|name| !formals.contains(name)));
        self.replacements.push((func, formals, body));
        Ok(())
    }

    /// Adds another function for `func`.
    pub fn rename(&mut self, func: Func, other: Func) -> Result<(), Refusal> {
        let formals: Vec<Symbol> =
            (0..other.arity()).map(|index| Symbol::acl2(&format!("X{index}"))).collect();
        let args: Args = formals.iter().copied().map(Term::var).collect();
        self.replace(func, formals, Term::app(other, &args))
    }

    pub fn replacements(&self) -> &[(Func, Vec<Symbol>, Term)] {
        &self.replacements
    }

    fn replacement(&self, func: Func) -> Option<&(Func, Vec<Symbol>, Term)> {
        self.replacements.iter().find(|(known, ..)| *known == func)
    }

    /// The term with the functions replaced.
    pub fn of(&self, term: Term) -> Term {
        self.rebuild(term, &mut FxHashMap::default())
    }

    fn rebuild(&self, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let mut rebuild = |term: Term| with_stack(|| self.rebuild(term, done));
        let result = match term.kind() {
            // A lambda expression could capture a free variable, so it is expanded first.
            Kind::Let { formals, body, args } if !self.free.is_empty() => {
                rebuild(body.substitute(&bind(formals, args)))
            }
            kind => {
                let args: Args = term.args().iter().map(|&arg| rebuild(arg)).collect();
                match (kind, term.func().and_then(|func| self.replacement(func))) {
                    (Kind::Let { formals, body, .. }, _) => {
                        Term::lambda(formals, rebuild(*body), &args).expect("no variable was added")
                    }
                    (_, Some((_, formals, body))) => body.substitute(&bind(formals, &args)),
                    _ => term.with_args(&args),
                }
            }
        };
        done.insert(term, result);
        result
    }

    /// The formulas that must be proved before [`apply`](Self::apply), in a fixed order.
    pub fn obligations(&self, theorem: &Theorem) -> Vec<Term> {
        // An introduction that the theorem rests on may still be under way.
        drop(take_turn());
        let assumed = theorem.basis().assumptions().iter().filter(|assumption| assumption.is_axiom);
        let mut formulas: Vec<Term> =
            [theorem.term()].into_iter().chain(assumed.map(|axiom| axiom.formula)).collect();
        let (mut ancestors, mut obligations, mut next) =
            (FxHashSet::<Func>::default(), Vec::new(), 0);
        while let Some(&formula) = formulas.get(next) {
            let funcs = formula.funcs();
            for &func in &funcs {
                if let Some(introduction) =
                    func.introduction().filter(|_| !ancestors.contains(&func))
                {
                    ancestors.extend(&introduction.funcs);
                    formulas.extend(&introduction.axioms);
                }
            }
            if next > 0 && funcs.iter().any(|&func| self.replacement(func).is_some()) {
                obligations.push(self.of(self.renamed_apart(formula)));
            }
            next += 1;
        }
        obligations
    }

    /// An axiom must hold for all values of its variables, whatever the free variables are.
    fn renamed_apart(&self, axiom: Term) -> Term {
        let mut taken = [axiom.vars(), self.free.clone()].concat();
        let mut renaming = Vec::new();
        for name in axiom.vars().into_iter().filter(|name| self.free.contains(name)) {
            let mut candidates =
                (0u64..).map(|count| Symbol::acl2(&format!("{}-{count}", name.name())));
            let fresh =
                candidates.find(|candidate| !taken.contains(candidate)).expect("names are endless");
            taken.push(fresh);
            renaming.push((name, Term::var(fresh)));
        }
        axiom.substitute(&renaming)
    }

    /// The instance of `theorem`, given a theorem for each obligation.
    pub fn apply(self, theorem: Theorem, obligations: Vec<Theorem>) -> Result<Theorem, Refusal> {
        let (formula, mut basis) = (theorem.formula()?, theorem.basis().clone());
        for needed in self.obligations(&theorem) {
            let proof = obligations.iter().find(|given| given.formula() == Ok(needed));
            basis.add(proof.ok_or(Refusal::Unproved(needed))?.basis())?;
        }
        Ok(Theorem::outright(
            self.of(formula),
            basis,
            Derivation::Instance { theorem, instance: self, obligations },
        ))
    }
}

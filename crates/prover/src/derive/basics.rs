//! The few lemmas that the rewriter applies by itself, proved from the axioms at first use.

use super::{check, conclude, sequents, stated};
use crate::evidence::{self, KEEP, Known, Rewritten, Typed, apply, cases, decide};
use crate::matching::{Substitution, matches_exactly};
use crate::terms::with_args;
use clockstep_kernel::Builtin::{Car, Cdr, Cons, Consp, Equal, If, Iff, Plus};
use clockstep_kernel::proof::{Conv, ConvRule, Fact, FactRule, Relation};
use clockstep_kernel::{Builtin, Literal, Split, Symbol, Term, Theorem, Types, bind};
use std::sync::LazyLock;

/// A theorem, with its variables in the order in which they are to be given.
pub struct Basic {
    pub theorem: Theorem,
    vars: Vec<Symbol>,
}

impl Basic {
    fn new(theorem: Theorem) -> Basic {
        Basic { vars: theorem.term().vars(), theorem }
    }

    /// The right side of the equation, not yet instantiated.
    pub fn right(&self) -> Term {
        self.theorem.term().args()[1]
    }

    pub fn bindings(&self, values: &[Term]) -> Substitution {
        bind(&self.vars, values).into_iter().collect()
    }

    pub fn rewrite(&self, values: &[Term], hyps: Vec<Conv>) -> Rewritten {
        let bindings = self.bindings(values);
        Rewritten::new(
            self.right().substitute(&bindings),
            apply(&self.theorem, &bindings, hyps, KEEP),
        )
    }

    pub fn instance(&self, values: &[Term], hyps: Vec<Conv>) -> Known {
        Known::cited(&self.theorem, &self.bindings(values), hyps)
    }
}

fn vars() -> [Term; 3] {
    ["X", "Y", "Z"].map(|name| Term::var(Symbol::acl2(name)))
}

fn axiom(name: &str) -> Basic {
    let known = stated(&Theorem::axiom(Symbol::acl2(name)).expect("an axiom of the kernel"));
    let sequent = sequents(known.term).remove(0);
    let theorem =
        conclude(&known, &sequent).and_then(|conclusion| check(sequent.hyps, &conclusion.proof));
    Basic::new(theorem.expect("an axiom implies itself"))
}

pub static CAR_CONS: LazyLock<Basic> = LazyLock::new(|| axiom("CAR-CONS"));
pub static CDR_CONS: LazyLock<Basic> = LazyLock::new(|| axiom("CDR-CONS"));
/// For numbers `x` and `y`, neither less than the other: `(equal x y)`.
pub static TRICHOTOMY: LazyLock<Basic> = LazyLock::new(|| axiom("ORDER-IS-TOTAL"));
/// For a number `x` that is not 0: `(equal (* x (/ x)) 1)`.
pub static INVERSE: LazyLock<Basic> = LazyLock::new(|| axiom("INVERSE-OF-*"));

static EQUAL_COMMUTES: LazyLock<Basic> = LazyLock::new(|| {
    let [x, y, _] = vars();
    by_cases(
        &[],
        Equal.of([Equal.of([x, y]), Equal.of([y, x])]),
        &[Equal.of([x, y]), Equal.of([y, x])],
    )
});

/// Takes `(equal a b)` to `(equal b a)`.
pub fn commute(a: Term, b: Term) -> Conv {
    apply(&EQUAL_COMMUTES.theorem, &EQUAL_COMMUTES.bindings(&[a, b]), Vec::new(), KEEP)
}

pub static IF_SAME: LazyLock<Basic> = LazyLock::new(|| {
    let [x, y, _] = vars();
    by_cases(&[], Equal.of([If.of([x, y, y]), y]), &[x])
});

pub static IF_T_NIL: LazyLock<Basic> = LazyLock::new(|| {
    let [x, ..] = vars();
    by_cases(&[], Iff.of([If.of([x, Term::t(), Term::nil()]), x]), &[x])
});

/// The hypothesis of the lemmas about a Boolean `x`.
fn is_boolean(x: Term) -> Term {
    If.of([Equal.of([x, Term::t()]), Term::t(), Equal.of([x, Term::nil()])])
}

/// Relieves that hypothesis, given a fact that `x` is Boolean.
pub fn boolean(x: Term, fact: Fact) -> Vec<Conv> {
    vec![decide(FactRule::Recognize { formula: is_boolean(x), subject: fact }.into(), Term::t())]
}

fn about_boolean(left: Term, right: Term, more_tests: &[Term]) -> Basic {
    let [x, ..] = vars();
    by_cases(&[is_boolean(x).is(true)], Equal.of([left, right]), &[&[x], more_tests].concat())
}

pub static IF_BOOLEAN: LazyLock<Basic> = LazyLock::new(|| {
    let [x, ..] = vars();
    about_boolean(If.of([x, Term::t(), Term::nil()]), x, &[])
});

pub static EQUAL_BOOLEAN: LazyLock<Basic> = LazyLock::new(|| {
    let [x, y, _] = vars();
    about_boolean(
        Equal.of([x, y]),
        If.of([x, Equal.of([Term::t(), y]), Equal.of([Term::nil(), y])]),
        &[],
    )
});

pub static EQUAL_T: LazyLock<Basic> = LazyLock::new(|| {
    let [x, ..] = vars();
    about_boolean(Equal.of([x, Term::t()]), x, &[])
});

pub static EQUAL_NIL: LazyLock<Basic> = LazyLock::new(|| {
    let [x, ..] = vars();
    by_cases(&[], Equal.of([Equal.of([x, Term::nil()]), If.of([x, Term::nil(), Term::t()])]), &[x])
});

pub static EQUAL_CONS: LazyLock<Basic> = LazyLock::new(|| {
    let [x, y, z] = vars();
    let (whole, cars, cdrs) =
        (Equal.of([Cons.of([x, y]), z]), Equal.of([x, Car.of([z])]), Equal.of([y, Cdr.of([z])]));
    let parts = evidence::conjunction([Consp.of([z]), cars, cdrs].into_iter());
    let goal = Equal.of([whole, parts]);
    let rebuilt = axiom("CAR-CDR-ELIM")
        .instance(&[z], vec![Known::assumed(Consp.of([z]).is(true)).decision()]);
    let mut known = [Consp.of([z]), cars, cdrs].map(|test| Known::assumed(test.is(true))).to_vec();
    let mut proof = Settler { known: [&known[..], &[rebuilt]].concat() }.prove(goal, &[]);
    let pair = Cons.of([x, y]);
    let solved = Known::assumed(whole.is(true)).backward(Equal.of([z, pair]), commute(z, pair));
    while let Some(last) = known.pop() {
        let refuted = Known::assumed(last.term.is(false));
        // Where the whole equation holds it alone is needed; where it fails, the failed part is.
        let if_equal = Settler { known: vec![solved.clone()] }.prove(goal, &[]);
        let innermost =
            if last.term == cdrs { to_nil(cdrs) } else { evidence::take_branch(&refuted) };
        let decided = known
            .iter()
            .rfold(innermost, |inner, test| evidence::branches(test.decision(), inner, KEEP));
        let nils = Equal.of([Term::nil(), Term::nil()]);
        let if_not = FactRule::Backward(
            goal,
            Relation::Equal,
            evidence::args(vec![to_nil(whole), decided]),
            evidence::evident(nils),
        );
        proof = cases(last.literal(), proof, cases(whole.is(true), if_equal, if_not.into()));
    }
    Basic::new(check(Vec::new(), &proof).expect("a basic lemma"))
});

fn to_nil(assumed_false: Term) -> Conv {
    Known::assumed(assumed_false.is(false)).decision()
}

/// `(equal (+ 0 x) (if (acl2-numberp x) x 0))`.
pub static PLUS_ZERO: LazyLock<Basic> = LazyLock::new(|| {
    let ([x, ..], zero) = (vars(), Term::integer(0));
    let (sum, test) = (Plus.of([zero, x]), Builtin::Numberp.of([x]));
    let goal = Equal.of([sum, If.of([test, x, zero])]);
    let [if_so, if_not] = [(true, x), (false, zero)].map(|(truth, value)| {
        let test = Known::assumed(test.is(truth));
        let typed: Fact = FactRule::Narrow { formula: test.proof.clone(), subject: x }.into();
        let left = if truth {
            ConvRule::Ring(x, vec![typed]).into()
        } else {
            decide(FactRule::Shape(sum, None, Some(typed)).into(), zero)
        };
        let conv = evidence::args(vec![left, evidence::take_branch(&test)]);
        Fact::from(FactRule::Backward(
            goal,
            Relation::Equal,
            conv,
            evidence::evident(Equal.of([value, value])),
        ))
    });
    Basic::new(check(Vec::new(), &cases(test.is(true), if_so, if_not)).expect("a basic lemma"))
});

/// Proves a formula that becomes trivial once the tests are decided.
fn by_cases(hyps: &[Literal], goal: Term, tests: &[Term]) -> Basic {
    let proof =
        Settler { known: hyps.iter().copied().map(Known::assumed).collect() }.prove(goal, tests);
    let theorem =
        check(hyps.to_vec(), &proof).ok().filter(|theorem| theorem.types().within(Types::NON_NIL));
    Basic::new(theorem.expect("a basic lemma"))
}

/// A rewriter that needs no lemmas but the axioms.
struct Settler {
    known: Vec<Known>,
}

impl Settler {
    fn prove(&self, goal: Term, tests: &[Term]) -> Fact {
        let settled = self.settle(goal);
        match tests.split_first() {
            Some((&test, rest)) if settled.term != Term::t() => {
                let assuming = |truth: bool| {
                    Settler { known: [&self.known[..], &[Known::assumed(test.is(truth))]].concat() }
                        .prove(goal, rest)
                };
                cases(test.is(true), assuming(true), assuming(false))
            }
            _ => FactRule::Backward(
                goal,
                Relation::Equal,
                settled.conv,
                evidence::evident(settled.term),
            )
            .into(),
        }
    }

    fn settle(&self, term: Term) -> Rewritten {
        let step = match term.as_builtin() {
            Some((If, &[test, then, otherwise])) => {
                let known = self.known.iter().find(|known| known.term == test);
                let test = known.map_or_else(|| self.settle(test), Rewritten::decided);
                let Some(truth) = test.truth() else { return Rewritten::same(term) };
                Rewritten::new(
                    if truth { then } else { otherwise },
                    evidence::branches(test.conv, KEEP, KEEP),
                )
            }
            Some((Iff, _)) => crate::terms::opened(term).unwrap_or(Rewritten::same(term)),
            _ => {
                let inner = with_args(term, term.args().iter().map(|&arg| self.settle(arg)));
                if inner.term == term { self.step(term) } else { inner }
            }
        };
        if step.term == term { step } else { step.clone().then(self.settle(step.term)) }
    }

    fn type_of(&self, term: Term) -> Typed {
        let own = match term.as_builtin() {
            Some((Equal, &[a, b])) if a == b => Typed::new(Types::T, evidence::evident(term)),
            Some((builtin, args)) => {
                let [first, last] = [args[0], args[args.len() - 1]].map(|arg| self.type_of(arg));
                Typed::new(
                    Types::of_call(builtin, first.types, last.types),
                    FactRule::Shape(term, first.proof, last.proof),
                )
            }
            None => Typed { types: term.value().map_or(Types::ALL, Types::of), proof: None },
        };
        self.known.iter().fold(own, |typed, known| {
            let narrowed = FactRule::Narrow { formula: known.proof.clone(), subject: term };
            typed.meet(Typed::new(Split::of(known.term, term).given(known.truth), narrowed), term)
        })
    }

    fn step(&self, term: Term) -> Rewritten {
        let defines = |known: &&Known| {
            known.truth
                && matches!(known.term.as_builtin(), Some((Equal, &[var, _])) if var == term)
        };
        if let Some(equation) = self.known.iter().find(defines).filter(|_| term.as_var().is_some())
        {
            return Rewritten::new(equation.term.args()[1], evidence::equate(equation));
        }
        let typed = self.type_of(term);
        if let Some(constant) = typed.types.only_member() {
            return Rewritten::new(constant, decide(typed.fact(term), constant));
        }
        for rule in [&CAR_CONS, &CDR_CONS] {
            let mut bindings = Substitution::new();
            if matches_exactly(rule.theorem.term().args()[0], term, &mut bindings) {
                return rule.rewrite(term.args()[0].args(), Vec::new());
            }
        }
        Rewritten::same(term)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_basic_lemma_is_proved() {
        let all = [
            &EQUAL_COMMUTES,
            &IF_SAME,
            &IF_T_NIL,
            &IF_BOOLEAN,
            &EQUAL_BOOLEAN,
            &EQUAL_T,
            &EQUAL_NIL,
            &EQUAL_CONS,
            &PLUS_ZERO,
            &TRICHOTOMY,
            &INVERSE,
        ];
        for basic in all {
            assert_eq!(basic.theorem.types().truth(), Some(true), "{:?}", basic.theorem);
            assert!(!basic.theorem.types().is_empty(), "{:?}", basic.theorem);
        }
    }
}

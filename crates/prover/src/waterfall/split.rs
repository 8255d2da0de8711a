//! Case analysis: from a literal with `if` in it to sets of literals without.

use super::clause::{self, admit};
use super::resolve::Resolver;
use crate::evidence::{self, Known, by_contradiction, cases, in_branch};
use crate::terms::{self, head, is_call_of};
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{Builtin, Kind, Literal, Term, with_stack};

/// Past this many branches the rest of a literal is left for the next round.
const BRANCH_LIMIT: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Takes connectives apart only where that makes no cases.
    Flatten,
    /// Also proves the parts of a conjunction separately.
    Conjuncts,
    /// Removes every `if`.
    Full,
}

enum Tree {
    Closed(Fact),
    Case,
    /// The branch where the literal holds comes first.
    Test(Literal, Box<[Tree; 2]>),
}

pub struct Splitting {
    tree: Tree,
    pub cases: Vec<Vec<Known>>,
    depth: Depth,
    /// How many more branches may be made.
    branches: usize,
    resolver: Resolver,
}

impl Splitting {
    pub fn of(literals: Vec<Known>, depth: Depth) -> Splitting {
        Splitting::limited(literals, depth, BRANCH_LIMIT)
    }

    /// All the cases of a literal, unless they need more than so many branches.
    pub fn within(known: Known, branches: usize) -> Option<Splitting> {
        Some(Splitting::limited(vec![known], Depth::Full, branches + 1))
            .filter(|it| it.branches > 0)
    }

    fn limited(mut literals: Vec<Known>, depth: Depth, branches: usize) -> Splitting {
        let (tree, resolver) = (Tree::Case, Resolver::default());
        let mut splitting = Splitting { tree, cases: Vec::new(), depth, branches, resolver };
        literals.reverse();
        splitting.tree = splitting.split(literals, Vec::new()).unwrap_or_else(Tree::Closed);
        splitting.drop_needless_tests();
        splitting
    }

    /// The contradiction, given one for each case.
    pub fn prove(self, refute: &mut dyn FnMut(Vec<Known>) -> Fact) -> Fact {
        fn go(tree: Tree, next: &mut dyn FnMut() -> Fact) -> Fact {
            match tree {
                Tree::Closed(absurdity) => absurdity,
                Tree::Case => next(),
                Tree::Test(literal, branches) => {
                    let [if_so, if_not] = with_stack(|| branches.map(|branch| go(branch, next)));
                    cases(literal, if_so, if_not)
                }
            }
        }
        let mut remaining = self.cases.into_iter();
        go(self.tree, &mut || refute(remaining.next().unwrap_or_default()))
    }

    fn split(&mut self, mut pending: Vec<Known>, mut atoms: Vec<Known>) -> Result<Tree, Fact> {
        while let Some(known) = pending.pop().map(Known::stripped) {
            let may_branch = self.branches > 0 || self.depth != Depth::Full;
            let is_connective = matches!(known.term.kind(), Kind::Let { .. })
                || (head(known.term) == Some(Builtin::Implies) && !known.truth);
            if let Some(body) = (is_connective && self.depth != Depth::Full)
                .then(|| terms::opened(known.term))
                .flatten()
            {
                pending.push(known.forward(body));
            } else if let Some((Builtin::If, &[test, _, otherwise])) = known.term.as_builtin() {
                if let Some(test) = settled_test(&known, &atoms) {
                    pending.extend([in_branch(&known, &test), test]);
                } else if may_branch
                    && (self.depth == Depth::Full
                        || (self.depth == Depth::Conjuncts
                            && !known.truth
                            && otherwise == Term::nil()))
                {
                    let is_conjunction = !known.truth && otherwise == Term::nil();
                    return Ok(self.branch(
                        test.is(!is_conjunction),
                        &pending,
                        &atoms,
                        |_, test| in_branch(&known, test),
                    ));
                } else {
                    admit(&mut atoms, known)?;
                }
            } else if let Some(test) =
                inner_test(known.term).filter(|_| self.depth == Depth::Full && may_branch)
            {
                let resolved = |resolver: &mut Resolver, test: &Known| {
                    known.forward(resolver.resolve(known.term, test))
                };
                match atoms.iter().find(|atom| atom.term == test) {
                    Some(test) => pending.push(resolved(&mut self.resolver, test)),
                    None => return Ok(self.branch(test.is(true), &pending, &atoms, resolved)),
                }
            } else {
                admit(&mut atoms, known)?;
            }
        }
        self.cases.push(atoms);
        Ok(Tree::Case)
    }

    fn branch(
        &mut self,
        first: Literal,
        pending: &[Known],
        atoms: &[Known],
        resolve: impl Fn(&mut Resolver, &Known) -> Known,
    ) -> Tree {
        self.branches = self.branches.saturating_sub(1);
        let side = |truth: bool| {
            let test = Known::assumed(first.term.is(truth));
            let rest = resolve(&mut self.resolver, &test);
            // One conjunct is proved without assuming the others.
            let more = match self.depth {
                _ if rest.literal() == test.literal() => vec![test],
                Depth::Conjuncts if truth => vec![rest],
                _ => vec![rest, test],
            };
            with_stack(|| self.split([pending, &more].concat(), atoms.to_vec()))
                .unwrap_or_else(Tree::Closed)
        };
        Tree::Test(first, Box::new([first.truth, !first.truth].map(side)))
    }

    /// A case needs no literal whose opposite, with the rest of the case, is another case.
    fn drop_needless_tests(&mut self) {
        let count = if self.cases.len() <= 64 { self.cases.len() } else { 0 };
        for (index, other) in
            (0..count).flat_map(|index| (0..count).map(move |other| (index, other)))
        {
            let is_missing = |known: &&Known| {
                self.cases[index].iter().all(|own| own.literal() != known.literal())
            };
            let missing: Vec<Term> = self.cases[other]
                .iter()
                .filter(is_missing)
                .take(2)
                .map(|known| known.term)
                .collect();
            if let [only] = missing[..] {
                self.cases[index].retain(|known| known.term != only);
            }
        }
    }
}

/// Whether the literals contradict each other by their connectives alone.
pub fn is_tautology(literals: &[Literal]) -> bool {
    let flat = Splitting::of(clause::assumed(literals), Depth::Flatten).cases;
    flat.into_iter().all(|case| Splitting::limited(case, Depth::Full, 32).cases.is_empty())
}

/// The truth of an `if`'s test, if it is known already or one branch is impossible.
fn settled_test(known: &Known, atoms: &[Known]) -> Option<Known> {
    let test = known.term.args()[0];
    if let Some(value) = test.value() {
        return Some(Known::new(test, !value.is_nil(), evidence::evident(test)));
    }
    atoms.iter().find(|atom| atom.term == test).cloned().or_else(|| forced_test(known))
}

/// The truth that an `if`'s test must have, because the other would give it the wrong value.
pub fn forced_test(known: &Known) -> Option<Known> {
    let test = known.term.args()[0];
    [true, false].into_iter().find_map(|truth| {
        let branch = known.term.args()[if truth { 1 } else { 2 }];
        let is_wrong = branch
            .value()
            .map_or(branch == test && truth != known.truth, |value| value.is_nil() == known.truth);
        is_wrong.then(|| {
            let supposed = Known::assumed(test.is(truth));
            let branch = in_branch(known, &supposed);
            by_contradiction(
                test.is(!truth),
                branch.absurdity().unwrap_or_else(|| evidence::meet(branch.proof, supposed.proof)),
            )
        })
    })
}

/// The test of the first `if` inside a call.
fn inner_test(term: Term) -> Option<Term> {
    let mut found = None;
    term.walk(&mut |part| {
        if found.is_none() && head(part) == Some(Builtin::If) {
            found = Some(part.args()[0]);
        }
        found.is_none() && part.has_if() && !is_call_of(part, "HIDE")
    });
    found
}

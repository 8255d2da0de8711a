//! Decision trees.

use clockstep_kernel::{Builtin, Term, with_stack};

#[derive(Clone)]
pub enum Tree<T> {
    Test(Term, Box<Tree<T>>, Box<Tree<T>>),
    Leaf(T),
}

impl<T> Tree<T> {
    pub fn test(test: Term, yes: Tree<T>, no: Tree<T>) -> Tree<T> {
        Tree::Test(test, Box::new(yes), Box::new(no))
    }

    /// Each leaf, with what is true on the way to it.
    pub fn leaves(&self) -> Vec<(Vec<Term>, &T)> {
        let (mut leaves, mut pending) = (Vec::new(), vec![(Vec::new(), self)]);
        while let Some((conditions, tree)) = pending.pop() {
            match tree {
                Tree::Leaf(leaf) => leaves.push((conditions, leaf)),
                Tree::Test(test, yes, no) => {
                    pending.push(([&conditions[..], &[Builtin::Not.of([*test])]].concat(), no));
                    pending.push(([&conditions[..], &[*test]].concat(), yes));
                }
            }
        }
        leaves
    }

    /// Changes each test, and puts a tree in place of each leaf, from the left.
    pub fn graft<'a, U, E>(
        &'a self,
        on_test: &impl Fn(Term) -> Result<Term, E>,
        on_leaf: &mut impl FnMut(&'a T) -> Result<Tree<U>, E>,
    ) -> Result<Tree<U>, E> {
        match self {
            Tree::Leaf(leaf) => on_leaf(leaf),
            Tree::Test(test, yes, no) => with_stack(|| {
                let yes = yes.graft(on_test, on_leaf)?;
                Ok(Tree::test(on_test(*test)?, yes, no.graft(on_test, on_leaf)?))
            }),
        }
    }

    /// The tree as nested `if`s, without the tests that make no difference.
    pub fn term(&self, on_leaf: &impl Fn(&T) -> Term) -> Term {
        match self {
            Tree::Leaf(leaf) => on_leaf(leaf),
            Tree::Test(test, yes, no) => match with_stack(|| (yes.term(on_leaf), no.term(on_leaf)))
            {
                (yes, no) if yes == no => yes,
                (yes, no) => Builtin::If.of([*test, yes, no]),
            },
        }
    }
}

//! The specification functions and quantifiers that travel in a file.

use crate::reasoning::Quantifier;
use crate::theory::Theory;
use clockstep_kernel::{Func, Term, with_stack};
use rustc_hash::FxHashSet;

fn axioms(func: Func) -> &'static [Term] {
    func.introduction().map_or(&[], |introduction| &introduction.axioms)
}

/// The functions behind the terms that the bundled books lack, each after those that it uses.
pub(crate) fn own_functions(theory: &Theory, terms: impl IntoIterator<Item = Term>) -> Vec<Func> {
    fn visit(theory: &Theory, term: Term, seen: &mut FxHashSet<Func>, found: &mut Vec<Func>) {
        for func in term.funcs() {
            if seen.insert(func) && !theory.is_bundled(func) {
                let parts = Quantifier::of(func).map_or(axioms(func).to_vec(), |it| vec![it.body]);
                with_stack(|| parts.into_iter().for_each(|it| visit(theory, it, seen, found)));
                found.push(func);
            }
        }
    }
    let (mut seen, mut found) = Default::default();
    terms.into_iter().for_each(|term| visit(theory, term, &mut seen, &mut found));
    found
}

/// All that is known of a function from a book, in Lisp.
pub(crate) fn definition_text(theory: &Theory, func: Func) -> String {
    let printer = clockstep_syntax::Printer::acl2().lowercase();
    let texts = axioms(func).iter().map(|&axiom| printer.print(&theory.base.untranslate(axiom)));
    let text = texts.collect::<Vec<_>>().join(" ");
    // A line break in a string must not pass for a line of the verdict.
    text.chars()
        .map(|it| if it.is_control() { it.escape_default().collect() } else { it.to_string() })
        .collect()
}

/// Whether all that it rests on is shown in Lisp. A quantifier is shown only where a contract has it.
pub(super) fn is_plain(theory: &Theory, func: Func) -> bool {
    let behind = own_functions(theory, axioms(func).iter().copied());
    behind.into_iter().chain([func]).all(|it| Quantifier::of(it).is_none())
}

//! The word under a cursor, and the names that it could become.

use clockstep_books::World;
use clockstep_kernel::Symbol;
use std::ops::Range;

/// The commonest forms that are part of the language, and so have no entry in a world.
const FORMS: &str = "and append case case-match cond declare defchoose defcong defconst defequiv
    defmacro defpkg defprogram defstobj defstub deftheory defthm defthmd defun defun-sk defund
    disable enable encapsulate in-package in-theory include-book let let* list local mbe
    mutual-recursion mv mv-let or syntaxp thm time$ trace$ untrace$ verify-guards xargs
    :bits :cases :decreases :do-not :do-not-induct :ensures :expand :forward-chaining :guard :hints
    :in-theory :induct :instance :invariant :linear :locals :loops :measure :nonlinearp :requires
    :rewrite :rule-classes :type-prescription :use";

/// Where the symbol around an offset starts and ends.
pub fn word_at(text: &str, offset: usize) -> Range<usize> {
    let is_part = |character: &char| !character.is_whitespace() && !"()'`,\";".contains(*character);
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let behind: usize = before.chars().rev().take_while(is_part).map(char::len_utf8).sum();
    let ahead: usize = after.chars().take_while(is_part).map(char::len_utf8).sum();
    before.len() - behind..before.len() + ahead
}

/// The names that start with `prefix`, sorted, in lower case unless it has capitals.
pub fn candidates(world: &World, prefix: &str) -> Vec<(String, Option<Symbol>)> {
    let (printer, wanted) = (world.printer().lowercase(), prefix.to_lowercase());
    let names = world.names().map(|name| (printer.symbol(name), Some(name)));
    let forms = FORMS.split_whitespace().map(|form| (form.to_owned(), None));
    let mut found: Vec<_> = names.chain(forms).filter(|(it, _)| it.starts_with(&wanted)).collect();
    if prefix != wanted {
        found
            .iter_mut()
            .filter(|(it, _)| !it.contains('|'))
            .for_each(|(it, _)| it.make_ascii_uppercase());
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found.dedup_by(|a, b| a.0 == b.0);
    found
}

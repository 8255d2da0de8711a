//! What the events of this crate share in telling a user about a slip.

use crate::verify::forms::lisp;
use clockstep_books::{Error, ErrorKind, Events, Location, World};
use clockstep_kernel::{Package, Term, Value};
use clockstep_prover::{Effort, example};
use clockstep_syntax::{ReadContext, Reader};

/// "1 operand", "2 operands".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The candidate that `name` is most likely a misspelling or an abbreviation of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.into_iter().map(|other| (strsim::osa_distance(name, other), other));
    let is_near = |&(distance, other): &(usize, &str)| {
        distance <= (name.len() / 3).max(1) || other.starts_with(name)
    };
    scored.filter(is_near).min().filter(|_| name.len() > 2).map(|(_, other)| other)
}

/// Where the first element of `tail` is written, if the form at `location` has a list that ends in
/// `tail`. The form is read again, because [`Error::about`] can point neither at an atom nor into
/// an earlier event.
pub fn locate(
    world: &World,
    package: Package,
    location: &Location,
    tail: &Value,
) -> Option<Location> {
    let constant = |name| world.constant(name).cloned();
    let context = ReadContext::new(world.packages(), package).with_constants(&constant);
    let form = Reader::at(&location.source, location.span.start).read(&context).ok()??;
    let mut pending = vec![&form.value];
    while let Some(part) = pending.pop() {
        if part == tail {
            return form.spans.of_car(part).map(|span| location.at(span.start..span.end));
        }
        pending.extend(part.as_cons().into_iter().flat_map(|(first, rest)| [rest, first]));
    }
    None
}

/// Places at its keyword an error that is about a tail `(:keyword value ...)` of the event.
pub fn at_its_keyword(mut error: Error, events: &Events<'_>) -> Error {
    let is_option = |part: &&Value| part.car().as_symbol().is_some_and(|it| it.is_keyword());
    if let (None, Some(tail)) = (&error.location, error.culprits().first().filter(is_option)) {
        error.location = locate(events.world(), events.world().package(), &events.location(), tail);
    }
    error
}

/// Whether the prover shows that no values meet a precondition. It is asked only if a quick search
/// finds none, so a usual precondition costs no proof.
pub fn is_never_met(condition: Term, events: &mut Events<'_>) -> Result<bool, Error> {
    let packages = events.world().packages();
    if example(&condition.vars(), condition, packages, Effort::Quick, &mut |_| true).is_some() {
        return Ok(false);
    }
    let claim = lisp!("(local (thm (not $0) :hints ((\"Goal\" :do-not-induct t))))", condition);
    match events.submit(&claim) {
        Err(error) if error.kind == ErrorKind::Interrupted => Err(error),
        outcome => Ok(outcome.is_ok()),
    }
}

/// What an event says of itself: a headline, and below it some forms, each with its role.
pub fn statement(world: &World, headline: &str, parts: &[(&str, &Value)]) -> String {
    let width = parts.iter().map(|(role, _)| role.len()).max().unwrap_or(0);
    let line = |(role, form): &(&str, &Value)| {
        format!("\n  {role:width$} {}", world.printer().lowercase().pretty_at(form, width + 3))
    };
    [headline.to_owned()].into_iter().chain(parts.iter().map(line)).collect()
}

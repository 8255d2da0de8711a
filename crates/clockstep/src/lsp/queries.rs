//! Answers about a document, from what has been checked so far.

use super::analysis::Document;
use super::places;
use crate::completion::{candidates, word_at};
use crate::diagnostics::first_line;
use crate::lines::Lines;
use clockstep_books::{Description, EventReport, World};
use serde_json::{Value, json};

/// The most candidates sent at once. The editor asks again as the word grows.
const CANDIDATE_LIMIT: usize = 500;

impl Document {
    /// Those that may know a name at this offset: the world after its form, then later ones.
    fn worlds(&self, offset: usize) -> impl Iterator<Item = &World> {
        let known = || self.steps.iter().filter(|step| step.world.is_some());
        let steps = known().find(|step| step.end >= offset).into_iter().chain(known().next_back());
        steps.filter_map(|step| step.world.as_ref()).chain(&self.settled)
    }

    fn word(&self, position: &Value) -> Option<(usize, &str)> {
        let offset = places::offset(&Lines::of(&self.text.source), position)?;
        Some((offset, &self.text.source[word_at(&self.text.source, offset)]))
    }

    fn description(&self, position: &Value) -> Option<(&World, Description)> {
        let (offset, word) = self.word(position)?;
        self.worlds(offset).find_map(|world| {
            Some((world, world.describe(world.read(word).ok()?.first()?.as_symbol()?)?))
        })
    }

    /// The event that gave a name its meaning, in a language whose names are not a world's.
    fn event_named(&self, position: &Value) -> Option<&EventReport> {
        let (_, word) = self.word(position)?;
        let is_named =
            |it: &&EventReport| it.name.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(word));
        self.events().filter(|event| self.holds(&event.location)).find(is_named)
    }
}

pub fn hover(document: &Document, position: &Value) -> Option<Value> {
    let (code, caption) = match document.description(position) {
        Some((world, Description { kind, form, location, runes })) => {
            let is_off = runes.first().is_some_and(|&rune| !world.database().is_enabled(rune));
            let code = world.printer().lowercase().abbreviate(20, 60).pretty(&form);
            (
                code,
                format!(
                    "{kind}{}, line {}",
                    if is_off { ", disabled" } else { "" },
                    location.line()
                ),
            )
        }
        None => {
            let EventReport { location, kind, .. } = document.event_named(position)?;
            (location.source.get(location.span.clone())?.to_owned(), kind.clone())
        }
    };
    // The fence is longer than any run of backquotes in the code.
    let fence = "`".repeat(code.split(|it| it != '`').map(str::len).max()?.max(2) + 1);
    let text = format!("{fence}lisp\n{code}\n{fence}\n{caption}");
    Some(json!({"contents": {"kind": "markdown", "value": text}}))
}

pub fn definition(document: &Document, position: &Value) -> Option<Value> {
    let described = document.description(position).map(|(_, description)| description.location);
    let location = described.or_else(|| Some(document.event_named(position)?.location.clone()))?;
    if !document.holds(&location) {
        return places::elsewhere(&location);
    }
    let range = places::range(&Lines::of(&location.source), first_line(&location));
    Some(json!({"uri": document.uri, "range": range}))
}

pub fn completion(document: &Document, position: &Value) -> Option<Value> {
    let (text, lines) = (&document.text.source, Lines::of(&document.text.source));
    let offset = places::offset(&lines, position)?;
    let typed = word_at(text, offset).start..offset;
    let world = document.worlds(offset).next()?;
    let (found, range) = (candidates(world, &text[typed.clone()]), places::range(&lines, typed));
    let item = |(label, name): &(String, Option<_>)| {
        let detail = name.and_then(|name| world.describe(name)).map_or("built in", |it| it.kind);
        json!({"label": label, "detail": detail, "textEdit": {"range": range, "newText": label}})
    };
    let items: Vec<Value> = found.iter().take(CANDIDATE_LIMIT).map(item).collect();
    Some(json!({"isIncomplete": items.len() < found.len(), "items": items}))
}

pub fn outline(document: &Document, _: &Value) -> Option<Value> {
    const MODULE: u8 = 2;
    const PROPERTY: u8 = 7;
    const FUNCTION: u8 = 12;
    const CONSTANT: u8 = 14;
    let lines = Lines::of(&document.text.source);
    let symbol = |event: &EventReport| {
        let kind = match event.kind.as_str() {
            "eval" => return None,
            "include-book" | "in-package" | "defpkg" => MODULE,
            "defthm" | "defthmd" | "defaxiom" | "prove-lemma" => PROPERTY,
            "defconst" => CONSTANT,
            _ => FUNCTION,
        };
        Some(json!({
            "name": event.name.as_ref().filter(|name| !name.trim().is_empty())?,
            "detail": event.kind,
            "kind": kind,
            "range": places::range(&lines, event.location.span.clone()),
            "selectionRange": places::range(&lines, first_line(&event.location)),
        }))
    };
    Some(
        document
            .events()
            .filter(|event| document.holds(&event.location))
            .filter_map(symbol)
            .collect(),
    )
}

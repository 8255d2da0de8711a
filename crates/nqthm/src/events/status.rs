//! The events that enable and disable.

use crate::Result;
use crate::forms::{arguments, head, items, list, malformed, word};
use crate::hints::{switched, theory};
use crate::names::{self, Table, nqthm};
use clockstep_books::{Events, World};
use clockstep_kernel::Value;

pub const EVENTS: &str = "ENABLE DISABLE TOGGLE DEFTHEORY ENABLE-THEORY DISABLE-THEORY SET-STATUS TOGGLE-DEFINED-FUNCTIONS";

type Switches = Vec<(bool, Vec<Value>)>;

pub fn run(form: &Value, events: &mut Events) -> Result<()> {
    let (world, kind) = (events.world(), head(form));
    let switches = match kind {
        "ENABLE" | "DISABLE" => vec![(kind == "ENABLE", vec![arguments::<1>(form)?[0].clone()])],
        "ENABLE-THEORY" | "DISABLE-THEORY" => {
            vec![(kind == "ENABLE-THEORY", theory(world, arguments::<1>(form)?[0])?)]
        }
        "TOGGLE" => arguments(form)
            .map(|[_, citizen, is_off]| vec![(is_off.is_nil(), vec![citizen.clone()])])?,
        "TOGGLE-DEFINED-FUNCTIONS" => {
            let [_, is_off] = arguments(form)?;
            vec![(is_off.is_nil(), theory(world, &Value::T)?.iter().map(counterpart).collect())]
        }
        "SET-STATUS" => set_status(world, form)?,
        _ => {
            let [name, citizens] = arguments(form)?;
            let (name, citizens) = (names::new_name(world, name)?, items(citizens)?);
            switched(world, vec![(true, citizens.iter().copied().cloned().collect())])?;
            return events.submit(&Table::Theories.put(name, list(citizens)));
        }
    };
    events.submit(&form!["IN-THEORY", switched(world, switches)?])
}

fn counterpart(name: &Value) -> Value {
    nqthm(&format!("*1*{}", word(name))).into()
}

/// `(SET-STATUS name citizens ((kinds action) ...))`.
fn set_status(world: &World, form: &Value) -> Result<Switches> {
    let [_, range, actions] = arguments(form)?;
    let added = Table::Citizens.entries(world);
    let citizens = match range {
        _ if !range.is_cons() => theory(world, range)?,
        _ if range.is_true_list() => range.iter().cloned().collect(),
        _ => {
            let place =
                |end: &Value| match added.iter().position(|(name, _)| name.name() == word(end)) {
                    None if word(end) == "GROUND-ZERO" => Ok(added.len()),
                    place => place.ok_or_else(|| malformed(end, "is not a definition or a lemma")),
                };
            let (one, other) = (place(range.car())?, place(range.cdr())?);
            let between = added.iter().take(one.max(other) + 1).skip(one.min(other));
            between.map(|(name, _)| (*name).into()).collect()
        }
    };
    let action = |kind: &str| {
        let is_for = |keys: &Value| {
            [kind, "OTHERWISE"].contains(&word(keys)) || keys.iter().any(|key| word(key) == kind)
        };
        let entry = actions
            .iter()
            .find(|entry| is_for(entry.car()))
            .ok_or_else(|| malformed(actions, "has no OTHERWISE"))?;
        match word(entry.cdr().car()) {
            "ENABLE" | "INITIAL" => Ok(Some(true)),
            "DISABLE" => Ok(Some(false)),
            "AS-IS" => Ok(None),
            _ => Err(malformed(entry, "has no action")),
        }
    };
    let mut switches = vec![(true, Vec::new()), (false, Vec::new())];
    for citizen in citizens {
        let entry = added.iter().find(|(name, _)| name.name() == word(&citizen));
        let kind = entry.map_or(
            if word(&citizen).starts_with("*1*") { "*1*DEFN" } else { "BOOT-STRAP" },
            |it| word(&it.1),
        );
        let executable =
            (kind == "DEFN" && !range.is_true_list()).then(|| ("*1*DEFN", counterpart(&citizen)));
        for (kind, citizen) in executable.into_iter().chain([(kind, citizen)]) {
            if let Some(is_enabled) = action(kind)? {
                switches[usize::from(!is_enabled)].1.push(citizen);
            }
        }
    }
    Ok(switches)
}

//! `:doc`: the short texts of `topics.txt`, and for any other name its event.

use super::questions;
use clockstep_books::{Error, World};
use clockstep_kernel::Value;

/// Each topic starts with a line of `=` and its names.
const TOPICS: &str = include_str!("topics.txt");

fn topics() -> impl Iterator<Item = (Vec<&'static str>, &'static str)> {
    let parts = TOPICS[2..].split("\n= ").filter_map(|topic| topic.split_once('\n'));
    parts.map(|(names, text)| (names.split(' ').collect(), text.trim_end()))
}

pub fn show(world: &World, topic: Option<&Value>) -> Result<(), Error> {
    let Some(topic) = topic else {
        let mut names: Vec<&str> = topics().flat_map(|(names, _)| names).collect();
        names.sort_unstable();
        let row =
            |names: &[&str]| names.iter().map(|name| format!("{name:26}")).collect::<String>();
        names.chunks(3).for_each(|names| outln!("{}", row(names).trim_end()));
        return Ok(());
    };
    let name = topic.as_symbol().map_or_else(String::new, |it| it.name().to_lowercase());
    if let Some((_, text)) = topics().find(|(names, _)| names.contains(&&*name)) {
        outln!("{text}");
        return Ok(());
    }
    questions::event(world, topic).map_err(|_| {
        let error = Error::new(format!("there is no topic or event named {}", world.show(topic)));
        error.suggesting(&name, topics().flat_map(|(names, _)| names)).note(":doc lists the topics")
    })
}

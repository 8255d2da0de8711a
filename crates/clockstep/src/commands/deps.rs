use crate::file_kind::{self, Kind};
use crate::{Outcome, Verdict, languages, output, setup};
use clockstep_books::{Checker, Error};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

/// Write the graph of some books as a build file for Ninja or Make
///
/// Each book is checked after those that it includes, which then come from the cache. To spread the
/// work over machines, give them all one CLOCKSTEP_CACHE.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  clockstep deps books/ > build.ninja && ninja
  clockstep deps --format make books/ > Makefile && make -j8")]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "ninja")]
    format: Format,
    /// The folder for the empty files that mark each book as checked
    #[arg(long, value_name = "DIR", default_value = ".checked")]
    stamps: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Ninja,
    Make,
}

/// The books, with those that they include, and for each the files that it reads.
pub fn graph(
    checker: &Checker,
    mut pending: Vec<PathBuf>,
) -> BTreeMap<PathBuf, Result<Vec<PathBuf>, Error>> {
    let mut graph = BTreeMap::new();
    while let Some(path) = pending.pop().as_deref().map(plain) {
        graph.entry(path).or_insert_with_key(|path| {
            file_kind::expect(path, &[Kind::checked_as(path)])?;
            if languages::of(path).is_some() {
                return Ok(Vec::new());
            }
            let needs = checker.dependencies(path)?;
            pending.extend(needs.iter().filter(|need| languages::is_source(need)).cloned());
            Ok(needs.iter().map(|need| plain(need)).collect())
        });
    }
    graph
}

/// One spelling for each file: from the working folder if it lies below that.
fn plain(path: &Path) -> PathBuf {
    let full = path.canonicalize().unwrap_or_else(|_| path.into());
    let here = Path::new(".").canonicalize().unwrap_or_default();
    full.strip_prefix(here).unwrap_or(&full).into()
}

pub fn run(args: Args) -> Outcome {
    let graph = graph(&Checker::new(setup::options()), languages::files(&args.paths)?);
    let stamp = |book: &Path| {
        let parts = book.components().filter(|part| matches!(part, Component::Normal(_)));
        args.stamps.join(parts.collect::<PathBuf>()).with_added_extension("ok")
    };
    let (format, mut stamps) = (args.format, Vec::new());
    let mut rules = String::new();
    for (book, needs) in &graph {
        let needs = needs.as_ref().map_err(Clone::clone)?.iter();
        let needs = needs.map(|it| if graph.contains_key(it) { stamp(it) } else { it.clone() });
        let needs = needs.map(|it| Ok(format!(" {}", format.escape(&it)?)));
        let needs = needs.collect::<Result<String, Error>>()?;
        let (target, source) = (format.escape(&stamp(book))?, format.escape(book)?);
        let _ = match format {
            Format::Ninja if needs.is_empty() => writeln!(rules, "build {target}: check {source}"),
            Format::Ninja => writeln!(rules, "build {target}: check {source} |{needs}"),
            Format::Make => writeln!(rules, "{target}: {source}{needs}\n\t$(check)"),
        };
        stamps.push(target);
    }
    let header = match format {
        Format::Ninja => "clockstep = clockstep\n\n\
            rule check\n  command = $clockstep check --jobs 1 -- $in && touch $out\n  \
            description = check $in\n"
            .to_owned(),
        Format::Make => format!(
            "CLOCKSTEP = clockstep\n\
             check = $(CLOCKSTEP) check --jobs 1 -- \"$<\" && mkdir -p \"$$(dirname \"$@\")\" && touch \"$@\"\n\n\
             .PHONY: all\nall: {}\n",
            stamps.join(" ")
        ),
    };
    output::verbatim(&format!("# Written by `clockstep deps`.\n{header}\n{rules}"));
    Ok(Verdict::Holds)
}

impl Format {
    /// A path as the build file must spell it. A name that would be taken for code is refused.
    fn escape(self, path: &Path) -> Result<String, Error> {
        let (special, mark, impossible) = match self {
            Format::Ninja => ("$ :", '$', "|\n\r"),
            Format::Make => (" :#", '\\', "$%=;|*?[]()\"`\\\t\n\r"),
        };
        let text = path.to_str().filter(|text| !text.contains(|it| impossible.contains(it)));
        let text = text.ok_or_else(|| Error::new(format!("a build file cannot name {path:?}")))?;
        Ok(text
            .chars()
            .flat_map(|it| special.contains(it).then_some(mark).into_iter().chain([it]))
            .collect())
    }
}

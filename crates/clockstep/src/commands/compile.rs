//! `clockstep compile`: prints the M1 code of a book's `defsys` form.

use crate::file_kind::{self, Kind};
use crate::output::count_of;
use crate::{Outcome, Verdict, setup};
use clockstep_books::Error;
use clockstep_machines::m1::Opcode;
use clockstep_machines::toy::{self, Code, Pass};
use std::path::PathBuf;

/// Print the M1 code of a book's defsys form
#[derive(clap::Args)]
pub struct Args {
    /// The book
    file: PathBuf,
    /// Which pass to print
    #[arg(long, value_enum, default_value = "3", ignore_case = true)]
    pass: PassName,
    /// Which system, if the book has several
    #[arg(long)]
    name: Option<String>,
    /// Begin the program by pushing these arguments of MAIN
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, conflicts_with = "pass")]
    args: Option<Vec<i64>>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum PassName {
    /// With labels, CALL and RET
    #[value(name = "1", alias = "ccode")]
    Compiled,
    /// With labels, and the calling protocol written out
    #[value(name = "2", alias = "acode")]
    Expanded,
    /// M1 instructions alone
    #[value(name = "3", alias = "psi")]
    Linked,
}

pub fn run(args: Args) -> Outcome {
    file_kind::expect(&args.file, &[Kind::Book])?;
    let file = args.file.display().to_string();
    let systems = toy::compile_book(&file, &setup::read_text(&args.file)?)?;
    let is_wanted =
        |code: &&Code| args.name.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(code.name()));
    let code = match systems.iter().filter(is_wanted).collect::<Vec<_>>()[..] {
        [code] => code,
        _ if systems.is_empty() => return Err(Error::new(format!("{file} has no defsys form"))),
        _ => {
            let names = systems.iter().map(Code::name).collect::<Vec<_>>().join(", ");
            return Err(setup::unusable(format!(
                "choose a system with --name: {file} has {names}"
            )));
        }
    };
    // Jumps are relative and return pcs are only compared, so code may go in front.
    let mut items = Vec::new();
    if let Some(values) = args.args {
        if values.len() != code.arguments() {
            let (takes, given) = (count_of(code.arguments(), "argument"), values.len());
            return Err(setup::unusable(format!("MAIN takes {takes}, but --args gives {given}")));
        }
        items.extend(values.into_iter().map(|value| Opcode::Iconst.with(value)));
    }
    let pass = match args.pass {
        PassName::Compiled => Pass::Compiled,
        PassName::Expanded => Pass::Expanded,
        PassName::Linked => Pass::Linked,
    };
    items.extend(code.listing(pass).iter().cloned());

    let printer = toy::printer();
    for (index, item) in items.iter().enumerate() {
        let open = if index == 0 { "(" } else { " " };
        let close = if index + 1 == items.len() { ")" } else { "" };
        let text = format!("{}{close}", printer.print(item));
        if pass == Pass::Linked {
            outln!("{open}{text:<16} ; {index}");
        } else {
            outln!("{open}{}{text}", if item.is_cons() { "  " } else { "" });
        }
    }
    Ok(Verdict::Holds)
}

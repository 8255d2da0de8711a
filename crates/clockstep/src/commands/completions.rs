use crate::{Outcome, Verdict, output};
use clap_complete::Shell;

/// Print a script that completes these commands in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(clockstep completions bash)
  clockstep completions fish > ~/.config/fish/completions/clockstep.fish")]
pub struct Args {
    shell: Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "clockstep", &mut script);
    output::verbatim(&String::from_utf8_lossy(&script));
    Ok(Verdict::Holds)
}

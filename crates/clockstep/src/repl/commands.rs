//! The commands that look at a session, or take it back.

use super::Repl;
use crate::diagnostics::indented;
use clockstep_books::{Description, Error, Location, World};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::acl2;

const HELP: &str = "\
:pe NAME      the event that introduced a name, and where it is
:pr NAME      the rules of that name, and whether each is enabled
:pbt WHERE    the commands back through WHERE: a name, a number, :x (the last) or :x-2
:u            undo the last command
:ubt WHERE    undo back through WHERE
:trans FORM   the term that a form stands for
:trans1 FORM  one step of macro expansion
:help         this list
:q            leave; so does Ctrl-D

(trace$ f)    show each call of f and its value, until (untrace$)
(time$ FORM)  time an event or an expression
(ld \"FILE\")   run the forms of a file
Tab completes a name. Ctrl-C stops a proof or an evaluation and keeps the world.";

pub fn names() -> impl Iterator<Item = &'static str> {
    HELP.lines().filter_map(|line| line.split(' ').next().filter(|word| word.starts_with(':')))
}

impl Repl {
    /// `None` unless the operator is one of the REPL's own.
    pub(super) fn command(&mut self, operator: &str, args: &Value) -> Option<Result<(), Error>> {
        let unquoted = |arg: &Value| match arg.car().as_symbol() == Some(acl2("QUOTE")) {
            true => arg.cdr().car().clone(),
            false => arg.clone(),
        };
        let args: Vec<Value> = args.iter().map(unquoted).collect();
        let world = &self.session.world().clone();
        Some(match (operator, &args[..]) {
            ("PE" | "PE!", [name]) => print_event(world, name),
            ("PR" | "PR!", [name]) => print_rules(world, name),
            ("PBT", [place]) => self.find(place).map(|start| self.print_history(start)),
            ("U", []) => self.find(&Symbol::keyword("X").into()).map(|last| self.undo(last)),
            ("UBT" | "UBT!", [place]) => self.find(place).map(|start| self.undo(start)),
            ("TRANS", [form]) => {
                world.translate(form).map(|term| outln!("{}", world.show(&world.quotation(term))))
            }
            ("TRANS1", [form]) => world.macroexpand1(form).map(|it| outln!("{}", world.show(&it))),
            ("HELP", []) => {
                outln!("{HELP}");
                Ok(())
            }
            ("Q" | "QUIT" | "EXIT" | "GOOD-BYE", _) => {
                self.is_over = true;
                Ok(())
            }
            _ => {
                let name = format!(":{} ", operator.to_lowercase());
                let usage = HELP.lines().find(|line| line.starts_with(&name))?;
                Err(Error::new(format!("wrong arguments for {}", name.trim())).note(usage))
            }
        })
    }

    /// The index in the history of a command: by its number from 1, by `:x-N`, or by a name that
    /// it introduced.
    fn find(&self, place: &Value) -> Result<usize, Error> {
        let count = self.history.len();
        let found = match place {
            Value::Small(number) => usize::try_from(*number).ok().map(|it| it.saturating_sub(1)),
            Value::Symbol(name) if name.is_keyword() => match name.name() {
                "X" | "MAX" | "HERE" => count.checked_sub(1),
                other => (other.strip_prefix("X-").and_then(|back| back.parse().ok()))
                    .and_then(|back: usize| count.checked_sub(back)?.checked_sub(1)),
            },
            Value::Symbol(name) => (self.session.world().describe(*name)).and_then(|_| {
                self.history.iter().rposition(|it| it.before.describe(*name).is_none())
            }),
            _ => None,
        };
        found.filter(|&index| index < count).ok_or_else(|| match count {
            0 => Error::new("no command has changed the world yet"),
            _ => Error::new(format!("no command here is {}", self.session.world().show(place)))
                .note(":pbt 1 lists them"),
        })
    }

    fn print_history(&self, start: usize) {
        let printer = self.session.world().printer().abbreviate(2, 3);
        for (index, done) in self.history.iter().enumerate().skip(start) {
            outln!("{:>4}  {}", index + 1, printer.print(&done.form));
        }
    }

    /// The current package stays, unless its definition is undone.
    fn undo(&mut self, start: usize) {
        outln!("undone:");
        self.print_history(start);
        let package = self.session.world().package();
        if let Some(first) = self.history.drain(start..).next() {
            self.session.set_world(first.before);
        }
        let stay = Value::list([acl2("IN-PACKAGE").into(), Value::string(package.name())]);
        self.session.run_form(&stay, &Location::default());
    }
}

fn describe(world: &World, name: &Value) -> Result<(Symbol, Description), Error> {
    let name = name
        .as_symbol()
        .ok_or_else(|| Error::new(format!("{} is not a name", world.show(name))))?;
    Ok((name, world.describe(name).ok_or_else(|| world.unknown("event", name))?))
}

fn print_event(world: &World, name: &Value) -> Result<(), Error> {
    let (_, Description { kind, form, location, .. }) = describe(world, name)?;
    if !["<input>", "<stdin>"].contains(&&*location.file) {
        outln!("; {kind} at {location}");
    }
    outln!("{}", world.show(&form));
    Ok(())
}

fn print_rules(world: &World, name: &Value) -> Result<(), Error> {
    let (name, description) = describe(world, name)?;
    for &rune in &description.runes {
        let state = if world.database().is_enabled(rune) { "enabled" } else { "disabled" };
        outln!("{} {state}", world.show(&world.rune_form(rune)));
    }
    if description.runes.is_empty() {
        outln!("{} has no rules", world.show(&name.into()));
    }
    if let Some(theorem) = world.theorem(name) {
        outln!("{}", indented(&world.show(&world.untranslate(theorem.term())), 2));
    }
    Ok(())
}

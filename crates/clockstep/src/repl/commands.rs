//! The commands that look at a session, or take it back.

use super::{Done, Repl, questions, topics};
use clockstep_books::{Error, Location};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::acl2;

const HELP: &str = "\
:doc TOPIC       a short text on an event, a hint or a rule class; :doc alone lists them
:pe NAME         the event that introduced a name, and where it is
:pf NAME         the formula of a theorem, a definition or a rune
:args NAME       a function's formals, guard and results, or a macro's parameters
:props NAME      the properties that getprop finds
:pr NAME         the rules of that name, and whether each is enabled
:pl NAME|TERM    the rules about a function, or those that match a term
:disabledp NAME  those of its rules that are disabled
:trans FORM      the term that a form stands for
:trans1 FORM     one step of macro expansion
:pbt WHERE       the commands back through WHERE: a name, a number, :x (the last) or :x-2
:pc WHERE        one command
:pcb WHERE       one command, and the names that it introduced
:u               undo the last command
:ubt WHERE       undo back through WHERE
:oops            take back the last undoing
:monitor RULE    after each proof, say why this rule did or did not fire
:unmonitor RULE  stop that; :all stops it for every rule
:help            this list
:q               leave; so does Ctrl-D

(accumulated-persistence t)     count the work of each rule from now on
(show-accumulated-persistence)  show the counts
(trace$ f)                      show each call of f and its value, until (untrace$)
(time$ FORM)                    time an event or an expression
(ld \"FILE\")                     run the forms of a file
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
            ("PE" | "PE!", [name]) => questions::event(world, name),
            ("PR" | "PR!", [name]) => questions::rules(world, name),
            ("PF", [name]) => questions::formula(world, name),
            ("PL", [subject]) => questions::lemmas(world, subject),
            ("ARGS", [name]) => questions::arguments(world, name),
            ("PROPS", [name]) => questions::properties(world, name),
            ("DOC", [] | [_]) => topics::show(world, args.first()),
            ("PC" | "PCB" | "PCB!", [place]) => self.print_command(place, operator != "PC"),
            ("OOPS", []) => self.oops(),
            ("CERTIFY-BOOK", _) => Err(Error::unsupported("CERTIFY-BOOK is not supported here")
                .note("`clockstep check FILE` proves a book, and so does INCLUDE-BOOK")),
            ("MONITOR" | "UNMONITOR" | "DISABLEDP", [_, ..]) => return None,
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

    fn print_command(&self, place: &Value, with_names: bool) -> Result<(), Error> {
        let world = self.session.world();
        let index = match (self.find(place), place.as_symbol().and_then(|it| world.describe(it))) {
            // It is built in, or was loaded before the first command.
            (Err(_), Some(_)) => return questions::event(world, place),
            (found, _) => found?,
        };
        let Done { form, before } = &self.history[index];
        outln!(
            "{:>4}  {}",
            index + 1,
            crate::diagnostics::indented(&world.show(form), 6).trim_start()
        );
        let after = self.history.get(index + 1).map_or(world, |next| &next.before);
        let new = after.names().filter(|&name| with_names && before.describe(name).is_none());
        let mut new: Vec<_> = new.filter_map(|name| Some((after.describe(name)?, name))).collect();
        new.sort_by_key(|(it, name)| (it.location.file.clone(), it.location.span.start, *name));
        new.iter()
            .for_each(|(it, name)| outln!("        {} {}", it.kind, world.show(&(*name).into())));
        Ok(())
    }

    /// To ask again takes that back in turn.
    fn oops(&mut self) -> Result<(), Error> {
        let (history, world) =
            self.undone.take().ok_or_else(|| Error::new("nothing was undone"))?;
        let left = std::mem::replace(&mut self.history, history);
        self.undone = Some((left, self.session.world().clone()));
        self.session.set_world(world);
        outln!("restored, with {}:", crate::output::count_of(self.history.len(), "command"));
        self.print_history(self.history.len().saturating_sub(1));
        Ok(())
    }

    /// The current package stays, unless its definition is undone.
    fn undo(&mut self, start: usize) {
        self.undone = Some((self.history.clone(), self.session.world().clone()));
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

//! A proved subroutine, as its callers see it.

use super::Result;
use super::forms::{ToForm, brief, private, without_lets};
use super::layout::Subject;
use super::machine::recorded;
use clockstep_books::{Error, World};
use clockstep_kernel::{Symbol, Term, Value};

/// Its terms are about the values that `variables` have at the call, apart from `readers`.
pub struct Contract {
    pub name: Symbol,
    pub entry: Value,
    pub variables: Vec<Symbol>,
    /// The terms that read the variables from a state.
    pub readers: Vec<Term>,
    /// The state at the entry.
    pub start: Term,
    pub clock: Term,
    /// The state at the return.
    pub finish: Term,
    pub requires: Term,
    /// The call of a function that is defined as `requires`.
    pub admits: Term,
    pub ensures: Term,
    /// The variables that it may change.
    pub changed: Vec<Symbol>,
    /// For each of those, the term that stands for its value at the return.
    pub outputs: Vec<Term>,
}

impl Contract {
    /// The rule that takes `start` to `finish`.
    pub fn runs(name: Symbol) -> Symbol {
        private(name, "RUNS")
    }

    /// The theorem that `admits` implies `ensures`.
    pub fn delivers(name: Symbol) -> Symbol {
        private(name, "DELIVERS")
    }

    /// The event that makes the contract known.
    pub fn record(&self, subject: &Subject) -> Value {
        let terms =
            vec![self.start, self.clock, self.finish, self.requires, self.admits, self.ensures];
        lisp!(
            "(table contracts '$0 '($1 $2 $3 $4 $5 $6 $7 $8))",
            self.name,
            subject.machine.name,
            subject.code,
            self.entry,
            self.variables,
            self.changed,
            self.readers,
            self.outputs,
            terms,
        )
    }

    /// The contract of a subroutine that `caller` may use.
    pub fn named(world: &World, name: Symbol, caller: &Subject) -> Result<Contract> {
        let refuse = |why: &str| Error::new(format!("{} {why}", brief(world, &name.to_form())));
        let record = recorded(world, "CONTRACTS", name).unwrap_or(Value::NIL);
        let fields: Vec<&Value> = record.iter().collect();
        let [machine, code, entry, variables, changed, readers, outputs, terms] = fields[..] else {
            return Err(refuse("is not a subroutine with a contract")
                .note(":uses takes programs that are totally correct and end at a return"));
        };
        if machine.as_symbol() != Some(caller.machine.name) || *code != caller.code {
            return Err(refuse("was proved for another :machine or other :code"));
        }
        let symbols = |list: &Value| list.iter().filter_map(Value::as_symbol).collect();
        let translate = |list: &Value| -> Result<Vec<Term>> {
            list.iter().map(|form| world.translate(form).map(without_lets)).collect()
        };
        let [start, clock, finish, requires, admits, ensures] = translate(terms)?[..] else {
            return Err(refuse("has a damaged contract"));
        };
        Ok(Contract {
            name,
            entry: entry.clone(),
            variables: symbols(variables),
            readers: translate(readers)?,
            start,
            clock,
            finish,
            requires,
            admits,
            ensures,
            changed: symbols(changed),
            outputs: translate(outputs)?,
        })
    }
}

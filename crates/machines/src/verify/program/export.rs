//! What a proved program leaves behind: its clock, its theorem and, for a subroutine, its contract.

use super::Program;
use super::configuration::pack;
use crate::verify::Result;
use crate::verify::contract::Contract;
use crate::verify::forms::{call, conjoin, defund, defund_nx, disjoin, implication, own, public};
use crate::verify::machine::{about, state};
use crate::verify::symbolic::End;
use clockstep_kernel::{Builtin, Symbol, Term, Value, bind, lookup};

pub struct Export {
    pub definitions: Vec<Value>,
    /// What holds of the final state and the initial values.
    pub ending: Term,
    pub theorems: Vec<Value>,
}

impl Program<'_> {
    pub fn requires(&self) -> Term {
        conjoin(self.specification.requires.iter().map(|clause| clause.term))
    }

    pub fn start(&self) -> Term {
        self.executor.layout.state(&self.executor.layout.entry())
    }

    /// A term about initial values, with the variables standing for those.
    pub fn at_entry(&self, term: Term) -> Term {
        term.substitute(&bind(&self.specification.olds, &self.executor.layout.identity()))
    }

    /// The postconditions, of a state whose variables have these values.
    pub fn ensures(&self, values: &[Term], last: Term) -> Vec<Term> {
        let result = about(self.executor.layout.machine().result.unwrap_or(Term::nil()), last);
        self.specification
            .ensures
            .iter()
            .map(|clause| self.ensured(clause.term, values, result))
            .collect()
    }

    pub fn has_ended(&self) -> Term {
        let machine = self.executor.layout.machine();
        let halted =
            machine.halted.filter(|_| self.can_end(End::Halted) || !self.can_end(End::Returned));
        let returns = machine.returns.filter(|_| self.can_end(End::Returned));
        halted.into_iter().chain(returns).reduce(disjoin).unwrap_or(Term::nil())
    }

    /// A variable's name that the program does not use.
    fn fresh(&self, name: &str) -> Symbol {
        let symbol = self.executor.world.package().intern(name);
        if self.executor.layout.variables.contains(&symbol) {
            self.fresh(&format!("THE-{name}"))
        } else {
            symbol
        }
    }

    /// The pcs at which it returns, if it is a subroutine that others can use.
    fn returns(&self) -> Result<Option<Vec<Value>>> {
        let mut pcs = Vec::new();
        for (_, edge) in self.graph.cuts.iter().flat_map(|cut| cut.edges.leaves()) {
            let (end, pc) = (edge.path.end, &edge.path.location.pc);
            if end == End::Halted
                || (end == End::Returned && !self.executor.fits(&edge.path, &edge.values)?)
            {
                return Ok(None);
            }
            if end == End::Returned && !pcs.contains(pc) {
                pcs.push(pc.clone());
            }
        }
        Ok(Some(pcs).filter(|pcs| !pcs.is_empty()))
    }

    /// The state at whichever of the returns has this pc.
    fn returning(&self, pcs: &[Value], pc: Term, values: &[Term]) -> Term {
        let layout = &self.executor.layout;
        let state =
            |at: &Value| layout.instance(layout.state(&layout.outermost(at.clone())), values);
        let choose = |rest, at: &Value| {
            Builtin::If.of([Builtin::Equal.of([pc, Term::quote(at.clone())]), state(at), rest])
        };
        pcs[1..].iter().fold(state(&pcs[0]), choose)
    }

    /// The number of steps that the theorem speaks of.
    fn time(&self) -> Term {
        match self.is_total() {
            true => call(
                public(&self.executor.world, self.name, "CLOCK"),
                &self.executor.layout.identity(),
            ),
            false => Term::var(self.fresh("STEPS")),
        }
    }

    fn last(&self) -> Term {
        self.executor.layout.machine().run(self.start(), self.time())
    }

    /// The trees of the initial values and of the first configuration.
    fn origin(&self) -> [Term; 2] {
        let values = pack(&self.executor.layout.identity());
        [values, Builtin::Cons.of([self.label(0), values])]
    }

    /// Hints that draw a consequence from the general theorem, opening `more` too.
    fn corollary_hints(&self, more: &[Symbol]) -> Value {
        let mut opened =
            ["INVARIANT", "GOAL", "STATE", "HALTED", "END"].map(|it| self.private(it)).to_vec();
        let mut bindings = bind(&[own("O"), own("C")], &self.origin()).to_vec();
        match self.time().func() {
            Some(clock) => opened.push(clock.name()),
            None => bindings.push((own("N"), self.time())),
        }
        lisp!(
            "((\"Goal\" :use ((:instance $0 @1)) :in-theory (enable $2 @3 @4) :do-not-induct t))",
            self.private("CORRECT"),
            bindings,
            self.assertion_name(0),
            opened,
            more,
        )
    }

    /// The name of the program's theorem.
    pub fn theorem(&self) -> Symbol {
        let part = if self.is_total() { "CORRECT" } else { "PARTIALLY-CORRECT" };
        public(&self.executor.world, self.name, part)
    }

    pub fn export(&self) -> Result<Export> {
        let (world, layout) = (&self.executor.world, &self.executor.layout);
        let mut claims = self.ensures(&layout.readers, Term::var(state()));
        if self.can_end(End::Returned) {
            claims.extend(self.known_at_the_end().equations(&layout.readers));
        }
        let ending = [&[self.has_ended()], &claims[..]].concat();

        let last = self.fresh("FINAL");
        let of_last = |terms: &[Term]| {
            conjoin(terms.iter().map(|it| self.at_entry(about(*it, Term::var(last)))))
        };
        let body = match self.is_total() {
            true => implication([self.requires()], of_last(&ending)),
            false => implication([self.requires(), of_last(&ending[..1])], of_last(&claims)),
        };
        let formula = match body.vars().contains(&last) {
            true => lisp!(
                "(let (($0 $1)) $2)",
                last,
                layout.readable(world, self.last()),
                layout.readable(world, body)
            ),
            false => layout.readable(world, body),
        };
        let (name, hints) = (self.theorem(), self.corollary_hints(&[]));
        let clock = self.time().func().map(|clock| {
            defund(clock.name(), &layout.variables, call(self.private("CLOCK"), &self.origin()))
        });
        let mut export = Export {
            definitions: clock.into_iter().collect(),
            ending: conjoin(ending),
            theorems: vec![lisp!(
                "(defthm $0 $1 :rule-classes nil :hints $2)",
                name,
                formula,
                hints
            )],
        };
        if let Some(pcs) = self.returns()? {
            self.export_contract(&pcs, &mut export)?;
        }
        Ok(export)
    }

    fn export_contract(&self, pcs: &[Value], export: &mut Export) -> Result<()> {
        let (layout, machine) = (&self.executor.layout, self.executor.layout.machine());
        let known = self.known_at_the_end().known;
        let values = layout.readers.iter().zip(&known).map(|(read, known)| known.unwrap_or(*read));
        let shape = self.returning(pcs, machine.reader(machine.pc), &values.collect::<Vec<_>>());
        export.ending = conjoin([export.ending, Builtin::Equal.of([Term::var(state()), shape])]);

        let contract = self.contract(pcs, &known)?;
        let functions = self.contract_functions(&contract);
        let names: Vec<Symbol> =
            functions.iter().filter_map(|it| it.cdr().car().as_symbol()).collect();
        let (admits, hints) = (contract.admits, self.corollary_hints(&names));
        let runs =
            Builtin::Equal.of([machine.run(contract.start, contract.clock), contract.finish]);
        let delivers = Contract::delivers(self.name);
        export.definitions.extend(functions);
        export.theorems.extend([
            lisp!(
                "(defthmd $0 (implies $1 $2) :hints $3)",
                Contract::runs(self.name),
                admits,
                runs,
                hints
            ),
            lisp!(
                "(defthm $0 (implies $1 $2) :rule-classes nil :hints $3)",
                delivers,
                admits,
                contract.ensures,
                hints
            ),
            contract.record(layout.subject),
        ]);
        Ok(())
    }

    fn contract(&self, pcs: &[Value], known: &[Option<Term>]) -> Result<Contract> {
        let layout = &self.executor.layout;
        let (mut changed, mut outputs) = (Vec::new(), Vec::new());
        let mut output = |name: Symbol| {
            let term = call(self.private(&format!("FINAL-{}", name.name())), &layout.identity());
            changed.push(name);
            outputs.push(term);
            term
        };
        let values = layout.variables.iter().zip(known);
        let values: Vec<Term> = values
            .map(|(name, known)| known.map_or_else(|| output(*name), |it| self.at_entry(it)))
            .collect();
        let pc = if pcs.len() > 1 { output(layout.machine().pc) } else { Term::nil() };
        let finish = self.returning(pcs, pc, &values);
        let result = about(layout.machine().result.unwrap_or(Term::nil()), finish);
        let result = self.executor.simplify(result)?;
        let ensures = self.specification.ensures.iter();
        let ensures =
            ensures.map(|clause| self.at_entry(self.ensured(clause.term, &values, result)));
        Ok(Contract {
            name: self.name,
            entry: layout.subject.entry.clone(),
            variables: layout.variables.clone(),
            readers: layout.readers.clone(),
            start: self.executor.simplify(self.start())?,
            clock: self.time(),
            finish,
            requires: self.requires(),
            admits: call(self.private("REQUIRES"), &layout.identity()),
            ensures: conjoin(ensures),
            changed,
            outputs,
        })
    }

    /// Defines the functions that the contract speaks of.
    fn contract_functions(&self, contract: &Contract) -> Vec<Value> {
        let (layout, machine) = (&self.executor.layout, self.executor.layout.machine());
        let run = self.last().func().and_then(|func| self.executor.world.function_of(func));
        let has_stobj = run.is_some_and(|it| it.stobjs_in.iter().any(Option::is_some));
        let readers = bind(&layout.variables, &layout.readers);
        let mut events =
            vec![defund_nx(self.private("REQUIRES"), &layout.variables, contract.requires)];
        for (variable, output) in contract.changed.iter().zip(&contract.outputs) {
            let reader = lookup(&readers, *variable).unwrap_or(machine.reader(machine.pc));
            let (name, body) =
                (output.func().expect("it is a call").name(), about(reader, self.last()));
            events.push(match has_stobj {
                true => defund_nx(name, &layout.variables, body),
                false => defund(name, &layout.variables, body),
            });
        }
        events
    }
}

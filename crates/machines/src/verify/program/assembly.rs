//! Joins the proofs of the paths into one, by way of `books/machines/cut-points.lisp`.
//!
//! The lemmas follow the tree of tests that the functions on configurations make, so each lemma is
//! small and their number is linear in the number of paths.

use super::Program;
use super::configuration::{Slot, configuration};
use super::obligations::Lemmas;
use crate::verify::Result;
use crate::verify::contract::Contract;
use crate::verify::forms::{ToForm, call, conjoin, own, variables};
use crate::verify::graph::Edge;
use crate::verify::machine::about;
use crate::verify::tree::Tree;
use clockstep_books::Events;
use clockstep_kernel::{Builtin, Func, Symbol, Term, Value, with_stack};

fn lemma(name: Symbol, hypotheses: &[Term], conclusion: impl ToForm, hint: Value) -> Value {
    let formula = match hypotheses {
        [] => conclusion.to_form(),
        _ => lisp!("(implies $0 $1)", conjoin(hypotheses.iter().copied()), conclusion),
    };
    lisp!(
        "(defthm $0 $1 :rule-classes nil :hints ((\"Goal\" :do-not-induct t @2)))",
        name,
        formula,
        hint
    )
}

/// `:use` with these lemmas, where there are any.
fn using(lemmas: &[Value]) -> Value {
    if lemmas.is_empty() { Value::NIL } else { lisp!("(:use $0)", lemmas) }
}

/// The instance of a theorem about a formula's variables, leaving out those that it lacks.
fn instance(name: Symbol, formula: Term, bindings: &[(Symbol, Term)]) -> Value {
    let used = formula.vars();
    let bindings: Vec<_> = bindings.iter().filter(|(name, _)| used.contains(name)).collect();
    lisp!("(:instance $0 @1)", name, bindings)
}

/// The lemmas, grouped by the rules that they need.
#[derive(Default)]
struct Phases {
    runs: Vec<Value>,
    keeps: Vec<Value>,
    leaves: Vec<Value>,
    joins: Vec<Value>,
}

impl Program<'_> {
    /// States that the machine runs along an edge and that the edge keeps the assertions. Gives the
    /// instances of those two lemmas for `c`.
    fn edge_lemmas(
        &self,
        (source, number): (usize, usize),
        (conditions, edge): &(Vec<Term>, &Edge),
        proved: &[Value],
        phases: &mut Phases,
    ) -> Result<Vec<Value>> {
        let (layout, machine) = (&self.executor.layout, self.executor.layout.machine());
        let [runs, keeps] =
            ["RUNS", "KEEPS"].map(|it| self.private(&format!("{it}-{source}-{number}")));
        let start = layout.state(&self.graph.cuts[source].location);
        let (mut admitted, mut uses) = (Vec::new(), proved.to_vec());
        for call in &edge.path.calls {
            let contract = &self.executor.contracts[call.contract];
            admitted.push(contract.admits.substitute(&call.arguments));
            uses.push(lisp!(
                "(:instance $0 @1)",
                Contract::delivers(contract.name),
                call.arguments
            ));
        }

        let hypotheses = [&conditions[..], &admitted].concat();
        let run = machine.run(start, self.executor.clock(&edge.path.strides));
        let arrives = Builtin::Equal.of([run, edge.path.state]);
        phases.runs.push(lemma(runs, &hypotheses, arrives, Value::NIL));
        let runs = instance(
            runs,
            conjoin(hypotheses.into_iter().chain([arrives])),
            &self.unpacked(source),
        );

        let holds = self.holds_at(source, &variables(&self.assertions[source].formals));
        let mut claims = admitted;
        claims.push(match edge.target {
            Some(target) => self.holds_at(target, &self.arguments(source, edge, target)),
            None => self.ends_well(&variables(&self.specification.olds), edge.path.state),
        });
        claims.extend(self.descent(source, edge)?);
        let running = machine.halted.filter(|_| !self.is_total());
        claims.extend(running.map(|halted| Builtin::Not.of([about(halted, start)])));
        phases.keeps.push(lemma(
            keeps,
            &[&[holds], &conditions[..]].concat(),
            conjoin(claims),
            using(&uses),
        ));
        Ok(vec![runs, instance(keeps, holds, &self.unpacked(source))])
    }

    /// Proves `(OK o c)` under `tests`, case by case, and gives the lemma's name.
    fn cover(&self, tree: &Tree<Value>, tests: &mut Vec<Term>, phases: &mut Phases) -> Symbol {
        let (hint, is_leaf) = match tree {
            Tree::Leaf(hint) => (hint.clone(), true),
            Tree::Test(test, yes, no) => {
                let cases = [(*test, yes), (Builtin::Not.of([*test]), no)].map(|(test, tree)| {
                    tests.push(test);
                    let name = with_stack(|| self.cover(tree, tests, phases));
                    tests.pop();
                    name.into()
                });
                (using(&cases), false)
            }
        };
        let name = self.private(&format!("CASE-{}", phases.leaves.len() + phases.joins.len()));
        let event = lemma(name, tests, lisp!("($0 o c)", self.private("OK")), hint);
        if is_leaf { &mut phases.leaves } else { &mut phases.joins }.push(event);
        name
    }

    /// The lemmas that lead to `MOVES`, which is all that the general theorems ask for.
    fn proof(&self, lemmas: &Lemmas) -> Result<Vec<Value>> {
        let mut phases = Phases::default();
        let hints = self.slots().graft(&Ok, &mut |slot| match *slot {
            Slot::Nothing => Ok(Tree::Leaf(Value::NIL)),
            Slot::End => Ok(Tree::Leaf(lisp!("(:in-theory (enable $0))", self.private("END")))),
            Slot::Cut(cut) => {
                let (edges, unpacked) = (&self.graph.cuts[cut].edges, self.unpacked(cut));
                let mut leaves = edges.leaves().into_iter().zip(&lemmas[cut]).enumerate();
                edges.graft(&|test| Ok(test.substitute(&unpacked)), &mut |_| {
                    let (number, (leaf, proved)) = leaves.next().expect("both go from the left");
                    let lemmas = self.edge_lemmas((cut, number), &leaf, proved, &mut phases);
                    lemmas.map(|lemmas| Tree::Leaf(using(&lemmas)))
                })
            }
        })?;
        let root = self.cover(&hints, &mut Vec::new(), &mut phases);

        let (machine, contracts) = (self.executor.layout.machine(), self.executor.contracts);
        let mut running = machine.run_rules();
        running.extend(contracts.iter().map(|contract| Contract::runs(contract.name)));
        let cuts = (0..self.graph.cuts.len()).map(|cut| self.assertion_name(cut));
        let admits = contracts.iter().filter_map(|contract| contract.admits.func().map(Func::name));
        let asserting: Vec<Symbol> = cuts.chain(admits).chain([self.private("END")]).collect();
        let parts = ["OK", "INVARIANT", "GOAL", "HALTED", "STATE", "NEXT", "TICKS"];
        let mut moving = parts.map(|it| self.private(it)).to_vec();
        moving.extend(match self.is_total() {
            true => vec![self.private("RANK"), own("RANK<-CONS")],
            false => vec![own("CLOCK+-TAKES-TIME")],
        });
        let with = |rules: Vec<Symbol>, lemmas: Vec<Value>| {
            let (on, off) =
                (lisp!("(in-theory (enable @0))", rules), lisp!("(in-theory (disable @0))", rules));
            [vec![on], lemmas, vec![off]].concat()
        };
        let moves = lisp!(
            "(defthmd $0 (and (implies (and ($1 o c) (equal (car c) 0)) $2)
                              (implies (and ($1 o c) (not (equal (car c) 0))) $3))
               :hints ((\"Goal\" :use $4 :in-theory '($5))))",
            self.private("MOVES"),
            self.private("INVARIANT"),
            self.at_the_end(),
            self.before_the_end(),
            root,
            self.private("OK"),
        );
        Ok([
            with(running, phases.runs),
            vec![lisp!("(in-theory (enable (descends) (rank<)))")],
            with(asserting, phases.keeps),
            with(moving, phases.leaves),
            phases.joins,
            vec![moves],
        ]
        .concat())
    }

    /// The general theorem for this program, as `CORRECT`.
    fn instantiation(&self) -> [Value; 2] {
        let machine = self.executor.layout.machine();
        let [invariant, goal, state, next, ticks, halted, clock] =
            ["INVARIANT", "GOAL", "STATE", "NEXT", "TICKS", "HALTED", "CLOCK"]
                .map(|it| self.private(it));
        let [moves, rest] = ["MOVES", "REST"].map(|it| self.private(it));
        let shared = lisp!(
            "((run $0) (state-at $1) (next $2) (ticks $3) (invariant $4) (goal $5))",
            machine.run_lambda(),
            state,
            next,
            ticks,
            invariant,
            goal,
        );
        let theorem = |formula: Value, general: Value| {
            let rules = lisp!("($0 $1 @2 (zp))", moves, rest, machine.run_rules());
            let hint = lisp!(
                "(:use ((:functional-instance @0 @1)) :in-theory '$2)",
                general,
                shared,
                rules
            );
            lemma(self.private("CORRECT"), &[], formula, hint)
        };
        let [o, s, n] = ["O", "S", "N"].map(|name| Term::var(own(name)));
        let start = call(state, &[configuration()]);
        if self.is_total() {
            let clock_opens = lisp!(
                "(defthmd $0 (and (implies (equal (car c) 0) (equal ($1 o c) 0))
                                  (implies (and ($2 o c) (not (equal (car c) 0)))
                                           (equal (equal ($1 o c) (clock+ ($3 c) ($1 o ($4 c)))) t)))
                   :hints ((\"Goal\" :expand (($1 o c)) :in-theory '($5))))",
                rest,
                clock,
                invariant,
                ticks,
                next,
                moves,
            );
            let general = lisp!(
                "(total-correctness (total $0) (rank $1) (depth (lambda () $2)) (clock $3))",
                invariant,
                self.private("RANK"),
                self.rank_length(),
                clock,
            );
            let last = machine.run(start, call(clock, &[o, configuration()]));
            return [
                clock_opens,
                theorem(lisp!("(implies ($0 o c) ($1 o $2))", invariant, goal, last), general),
            ];
        }
        let halted_for_good = lisp!(
            "(defthmd $0 (implies ($1 s) (equal $2 s)) :hints ((\"Goal\" :use $3 :in-theory '($1))))",
            rest,
            halted,
            machine.run(s, n),
            machine.halted_rule(),
        );
        let last = machine.run(start, n);
        let formula =
            lisp!("(implies (and ($0 o c) ($1 $3)) ($2 o $3))", invariant, halted, goal, last);
        let general = lisp!("(partial-correctness (partial $0) (halted $1))", invariant, halted);
        [halted_for_good, theorem(formula, general)]
    }

    pub fn assemble(&self, lemmas: &Lemmas, events: &mut Events<'_>) -> Result<()> {
        let export = self.export()?;
        let local = |events: &[Value]| events.iter().map(|it| lisp!("(local $0)", it)).collect();
        let mut parts = vec![self.motion(), export.definitions];
        if events.proving() {
            parts.extend([
                local(&self.predicates(export.ending)),
                self.executor.layout.machine().fixed_theory(),
                local(&self.proof(lemmas)?),
                local(&self.instantiation()),
            ]);
        }
        parts.push(export.theorems);
        events.submit(&lisp!("(encapsulate () @0)", parts.concat())).map_err(|error| {
            error.note("the contract holds on every path; what failed is joining the paths")
        })
    }
}

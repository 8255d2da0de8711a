//! The functions that `books/machines/cut-points.lisp` leaves open, defined for one program.
//!
//! A configuration `c` is a label and a balanced tree of values, and `o` is the tree of initial
//! values. The functions branch on the label by bisection, so opening one is cheap in any program.

use super::Program;
use crate::verify::forms::{call, conjoin, defund, defund_nx, list_onto, own, variables};
use crate::verify::graph::Edge;
use crate::verify::tree::Tree;
use clockstep_kernel::{Builtin, Symbol, Term, Value};

/// What a configuration's label stands for.
#[derive(Clone, Copy)]
pub enum Slot {
    Cut(usize),
    End,
    Nothing,
}

pub fn pack(values: &[Term]) -> Term {
    match values {
        [] => Term::nil(),
        [value] => *value,
        _ => {
            let (left, right) = values.split_at(values.len() / 2);
            Builtin::Cons.of([pack(left), pack(right)])
        }
    }
}

fn unpack(names: &[Symbol], tree: Term) -> Vec<(Symbol, Term)> {
    match names {
        [] => Vec::new(),
        [name] => vec![(*name, tree)],
        _ => {
            let (left, right) = names.split_at(names.len() / 2);
            [unpack(left, Builtin::Car.of([tree])), unpack(right, Builtin::Cdr.of([tree]))].concat()
        }
    }
}

pub fn configuration() -> Term {
    Term::var(own("C"))
}

impl Program<'_> {
    /// Labels fall along every edge that closes no loop. The end has 0.
    pub fn label(&self, cut: usize) -> Term {
        Term::integer((self.graph.cuts.len() - cut) as i64)
    }

    fn slots_for(&self, labels: std::ops::Range<usize>) -> Tree<Slot> {
        let label = Builtin::Car.of([configuration()]);
        let middle = labels.start + labels.len() / 2;
        let bound = Term::integer(middle as i64);
        if labels.len() > 1 {
            let (low, high) =
                (self.slots_for(labels.start..middle), self.slots_for(middle..labels.end));
            return Tree::test(Builtin::Less.of([label, bound]), low, high);
        }
        let slot = if middle == 0 { Slot::End } else { Slot::Cut(self.graph.cuts.len() - middle) };
        Tree::test(Builtin::Equal.of([label, bound]), Tree::Leaf(slot), Tree::Leaf(Slot::Nothing))
    }

    pub fn slots(&self) -> Tree<Slot> {
        self.slots_for(0..self.graph.cuts.len() + 1)
    }

    /// Where `c` and `o` hold the values that a cut point's terms speak of.
    pub fn unpacked(&self, cut: usize) -> Vec<(Symbol, Term)> {
        let now = unpack(&self.assertions[cut].formals, Builtin::Cdr.of([configuration()]));
        [now, unpack(&self.specification.olds, Term::var(own("O")))].concat()
    }

    fn by_label(&self, at_cut: impl Fn(usize) -> Term, at_end: Term, otherwise: Term) -> Term {
        self.slots().term(&|slot| match *slot {
            Slot::Cut(cut) => at_cut(cut).substitute(&self.unpacked(cut)),
            Slot::End => at_end,
            Slot::Nothing => otherwise,
        })
    }

    fn rank(&self, cut: usize) -> Vec<Term> {
        let mut rank = Vec::new();
        for head in self.graph.cuts[cut].enclosing.iter().copied().chain([cut]) {
            rank.push(self.label(head));
            rank.extend(self.measure_at_head(head, cut).unwrap_or_default());
        }
        // At its head, a loop has all of its body still to come.
        rank.push(self.label(0));
        rank
    }

    pub fn rank_length(&self) -> usize {
        (0..self.graph.cuts.len()).map(|cut| self.rank(cut).len()).max().unwrap_or(0)
    }

    pub fn assertion_name(&self, cut: usize) -> Symbol {
        self.private(&format!("AT-{cut}"))
    }

    pub fn holds_at(&self, cut: usize, arguments: &[Term]) -> Term {
        call(self.assertion_name(cut), &[arguments, &variables(&self.specification.olds)].concat())
    }

    pub fn ends_well(&self, olds: &[Term], state: Term) -> Term {
        call(self.private("END"), &[olds, &[state]].concat())
    }

    /// The program as a function on configurations, and the clock that follows from it.
    pub fn motion(&self) -> Vec<Value> {
        let [next, ticks, rank, clock] =
            ["NEXT", "TICKS", "RANK", "CLOCK"].map(|it| self.private(it));
        let (c, o, zero) = (own("C"), own("O"), Term::integer(0));
        let arrival = |source, edge: &Edge| match edge.target {
            Some(target) => {
                Builtin::Cons.of([self.label(target), pack(&self.arguments(source, edge, target))])
            }
            None => Builtin::Cons.of([zero, edge.path.state]),
        };
        let edges = |cut: usize| &self.graph.cuts[cut].edges;
        let arrivals = |cut| edges(cut).term(&|edge| arrival(cut, edge));
        let steps = |cut| edges(cut).term(&|edge| self.executor.clock(&edge.path.strides));
        let definitions = vec![
            defund(next, &[c], self.by_label(arrivals, configuration(), configuration())),
            defund(ticks, &[c], self.by_label(steps, zero, zero)),
        ];
        if !self.is_total() {
            return definitions.iter().map(|event| lisp!("(local $0)", event)).collect();
        }
        let (ranks, lowest) =
            (|cut| list_onto(&self.rank(cut), Term::nil()), list_onto(&[zero], Term::nil()));
        let clock = lisp!(
            "(defund $0 (o c)
               (declare (xargs :measure (rank-ordinal ($1 o c) $4) :well-founded-relation o<
                               :hints ((\"Goal\" :in-theory '(rank-ordinal-is-an-ordinal
                                                              rank<-is-well-founded)))))
               (if (equal (car c) 0)
                   0
                 (if (rank< ($1 o ($2 c)) ($1 o c) $4) (clock+ ($3 c) ($0 o ($2 c))) 0)))",
            clock,
            rank,
            next,
            ticks,
            self.rank_length(),
        );
        [definitions, vec![defund(rank, &[o, c], self.by_label(ranks, lowest, lowest)), clock]]
            .concat()
    }

    /// The predicates of the proof. `ending` is what must hold of the final state `s`.
    pub fn predicates(&self, ending: Term) -> Vec<Value> {
        let (layout, olds) = (&self.executor.layout, &self.specification.olds);
        let [c, o, s] = ["C", "O", "S"].map(own);
        let mut events = Vec::new();
        for (cut, assertion) in self.assertions.iter().enumerate() {
            let parts = assertion.frame.equations(&layout.identity()).into_iter();
            let parts = parts.chain(assertion.frame.facts.iter().copied());
            let body = conjoin(parts.chain(assertion.claims.iter().map(|clause| clause.term)));
            events.push(defund_nx(
                self.assertion_name(cut),
                &[&assertion.formals[..], olds].concat(),
                body,
            ));
        }
        let in_o: Vec<Term> =
            unpack(olds, Term::var(o)).into_iter().map(|(_, term)| term).collect();
        let last = Builtin::Cdr.of([configuration()]);
        let holds = |cut: usize| self.holds_at(cut, &variables(&self.assertions[cut].formals));
        let state = |cut: usize| layout.state(&self.graph.cuts[cut].location);
        let invariant = self.by_label(holds, self.ends_well(&in_o, last), Term::nil());
        let moves = lisp!("(if (equal (car c) 0) $0 $1)", self.at_the_end(), self.before_the_end());
        events.extend([
            defund_nx(self.private("END"), &[&olds[..], &[s]].concat(), ending),
            defund_nx(self.private("GOAL"), &[o, s], self.ends_well(&in_o, Term::var(s))),
            defund_nx(self.private("HALTED"), &[s], layout.machine().halted.unwrap_or(Term::nil())),
            defund_nx(self.private("STATE"), &[c], self.by_label(state, last, last)),
            defund_nx(self.private("INVARIANT"), &[o, c], invariant),
            defund_nx(
                self.private("OK"),
                &[o, c],
                lisp!("(implies ($0 o c) $1)", self.private("INVARIANT"), moves),
            ),
        ]);
        events
    }

    /// What the general theorems ask of a configuration at the end.
    pub fn at_the_end(&self) -> Value {
        let [goal, state, halted] = ["GOAL", "STATE", "HALTED"].map(|it| self.private(it));
        match self.is_total() {
            true => lisp!("($0 o ($1 c))", goal, state),
            false => lisp!("(and ($0 o ($1 c)) ($2 ($1 c)))", goal, state, halted),
        }
    }

    /// What they ask of any other.
    pub fn before_the_end(&self) -> Value {
        let [invariant, state, next, ticks, rank, halted] =
            ["INVARIANT", "STATE", "NEXT", "TICKS", "RANK", "HALTED"].map(|it| self.private(it));
        let progress = match self.is_total() {
            true => lisp!("((rank< ($0 o ($1 c)) ($0 o c) $2))", rank, next, self.rank_length()),
            false => lisp!(
                "((not ($0 ($1 c))) (implies (zp ($2 c)) (descends (car ($3 c)) (car c))))",
                halted,
                state,
                ticks,
                next
            ),
        };
        let c = [configuration()];
        let run = self.executor.layout.machine().run(call(state, &c), call(ticks, &c));
        lisp!(
            "(and ($0 o ($1 c)) (equal $2 ($3 ($1 c))) @4)",
            invariant,
            next,
            run,
            state,
            progress
        )
    }
}

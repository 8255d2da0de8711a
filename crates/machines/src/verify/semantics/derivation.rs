//! Defines the functions of each cut point and proves their theorems, from the last to the first.

use super::measure;
use crate::verify::Result;
use crate::verify::forms::{
    apply, call, defund_nx, list_onto, own, private, public, spell_pc, variables,
};
use crate::verify::graph::{Edge, Graph};
use crate::verify::machine::{about, state};
use crate::verify::symbolic::Executor;
use crate::verify::tree::Tree;
use clockstep_books::{Error, Events};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Value};

#[derive(Clone)]
enum Arrival {
    /// At a cut point, with these values of the variables.
    Cut(usize, Vec<Term>),
    /// At a state where the derived functions stop.
    Final(Term),
}

#[derive(Clone)]
struct Leaf {
    strides: Vec<Term>,
    arrival: Arrival,
}

/// What has been derived for a cut point. Each term is a call on the variables.
#[derive(Clone)]
struct Summary {
    /// The ways on from it, with the loops inside its own summed up.
    tree: Tree<Leaf>,
    clock: Term,
    /// For an inner loop, the values of the variables when it is last at its head. Otherwise the
    /// final state, then each projection of that.
    outcomes: Vec<Term>,
}

pub struct Derivation<'a, 'b> {
    name: Symbol,
    executor: &'a Executor<'a>,
    graph: &'a Graph,
    events: &'a mut Events<'b>,
    changes: Vec<Vec<bool>>,
    summaries: Vec<Option<Summary>>,
    /// What the user is shown.
    shown: Vec<Value>,
    lemmas: Vec<Value>,
}

impl<'a, 'b> Derivation<'a, 'b> {
    pub fn new(
        name: Symbol,
        executor: &'a Executor<'a>,
        graph: &'a Graph,
        events: &'a mut Events<'b>,
    ) -> Self {
        let changes = graph.changes(&executor.layout.identity());
        let summaries = vec![None; graph.cuts.len()];
        Derivation {
            name,
            executor,
            graph,
            events,
            changes,
            summaries,
            shown: Vec::new(),
            lemmas: Vec::new(),
        }
    }

    /// Gives the definitions and theorems, as a user would write them.
    pub fn run(
        mut self,
        measures: &[(Value, Term)],
        projections: &[(Symbol, Term)],
    ) -> Result<Vec<Value>> {
        for cut in (0..self.graph.cuts.len()).rev() {
            let given = measures.iter().find(|(pc, _)| *pc == self.graph.cuts[cut].location.pc);
            self.summaries[cut] = Some(self.derive(cut, given.map(|(_, it)| *it), projections)?);
        }
        let machine = self.executor.layout.machine();
        let running = lisp!("(local (in-theory (enable @0)))", machine.run_rules());
        let views: Vec<Value> = projections.iter().flat_map(|it| self.view_lemmas(it)).collect();
        let proof = lisp!(
            "(encapsulate () @0 $1 @2 @3)",
            machine.fixed_theory(),
            running,
            views,
            self.lemmas
        );
        self.events.submit(&proof)?;
        Ok(self.shown)
    }

    fn summary(&self, cut: usize) -> &Summary {
        self.summaries[cut].as_ref().expect("an edge that closes no loop goes to a later cut point")
    }

    fn state(&self, cut: usize, values: &[Term]) -> Term {
        let layout = &self.executor.layout;
        layout.instance(layout.state(&self.graph.cuts[cut].location), values)
    }

    /// Follows a leaf through the loops inside `outer`, to the head of `outer` or out of it.
    fn follow(&self, outer: usize, source: usize, leaf: Leaf) -> Result<Tree<Leaf>> {
        let Arrival::Cut(inner, values) = &leaf.arrival else { return Ok(Tree::Leaf(leaf)) };
        let around = &self.graph.cuts[*inner].enclosing;
        if !around.iter().all(|head| self.graph.is_within(source, *head)) {
            return Err(Error::unsupported("the code jumps into the middle of a loop"));
        }
        if around.last() != Some(&outer) {
            return Ok(Tree::Leaf(leaf));
        }
        let (layout, summary) = (&self.executor.layout, self.summary(*inner));
        let after: Vec<Term> =
            summary.outcomes.iter().map(|it| layout.instance(*it, values)).collect();
        let later = |term: Term| self.executor.simplify(layout.instance(term, &after));
        let strides = [&leaf.strides[..], &[layout.instance(summary.clock, values)]].concat();
        summary.tree.graft(&later, &mut |exit: &Leaf| {
            let arrival = match &exit.arrival {
                // The inner loop would go on, so it stopped because its measure did not fall.
                Arrival::Cut(target, _) if target == inner => {
                    let arrival =
                        Arrival::Final(self.executor.simplify(self.state(*inner, &after))?);
                    return Ok(Tree::Leaf(Leaf { strides: strides.clone(), arrival }));
                }
                Arrival::Cut(target, values) => Arrival::Cut(
                    *target,
                    values.iter().map(|it| later(*it)).collect::<Result<_>>()?,
                ),
                Arrival::Final(state) => Arrival::Final(later(*state)?),
            };
            let more = exit.strides.iter().map(|it| layout.instance(*it, &after));
            self.follow(
                outer,
                *inner,
                Leaf { strides: strides.iter().copied().chain(more).collect(), arrival },
            )
        })
    }

    fn ways_on(&self, cut: usize) -> Result<Tree<Leaf>> {
        self.graph.cuts[cut].edges.graft(&Ok, &mut |edge: &Edge| {
            let arrival = match edge.target {
                Some(target) => Arrival::Cut(target, edge.values.clone()),
                None => Arrival::Final(edge.path.state),
            };
            self.follow(cut, cut, Leaf { strides: edge.path.strides.clone(), arrival })
        })
    }

    /// `LOOP-2-CLOCK` for the loop at pc 2, and `CLOCK` for the entry.
    fn part(&self, cut: usize, part: &str) -> String {
        let cuts = &self.graph.cuts;
        let pc = &cuts[cut].location.pc;
        match cuts[1..cut.max(1)].iter().filter(|other| other.location.pc == *pc).count() {
            _ if cut == 0 => part.to_owned(),
            0 => format!("LOOP-{}-{part}", spell_pc(pc)),
            copies => format!("LOOP-{}-COPY-{copies}-{part}", spell_pc(pc)),
        }
    }

    fn derive(
        &mut self,
        cut: usize,
        measure: Option<Term>,
        projections: &[(Symbol, Term)],
    ) -> Result<Summary> {
        let (executor, layout) = (self.executor, &self.executor.layout);
        let (tree, identity) = (self.ways_on(cut)?, layout.identity());
        let recursion = self.recursion(cut, &tree, measure)?;
        let (zero, here) = (Term::integer(0), self.state(cut, &identity));
        let is_inner = !self.graph.cuts[cut].enclosing.is_empty();

        let clock = self.define(&recursion, "CLOCK", zero, &|this, leaf, again| {
            let rest = match (&leaf.arrival, again) {
                (_, Some(again)) => Some(again),
                _ if is_inner => return Ok(zero),
                (Arrival::Cut(next, values), _) => {
                    Some(layout.instance(this.summary(*next).clock, values))
                }
                (Arrival::Final(_), _) => None,
            };
            Ok(executor.clock(&leaf.strides.iter().copied().chain(rest).collect::<Vec<_>>()))
        })?;
        let mut outcomes = Vec::new();
        if is_inner {
            for (index, variable) in layout.variables.iter().enumerate() {
                let stays = identity[index];
                outcomes.push(match self.changes[cut][index] {
                    true => self.define(&recursion, variable.name(), stays, &|_, _, again| {
                        Ok(again.unwrap_or(stays))
                    })?,
                    false => stays,
                });
            }
        } else {
            let whole = ("SEMANTICS", None);
            for (part, reader) in
                [whole].into_iter().chain(projections.iter().map(|(x, it)| (x.name(), Some(*it))))
            {
                let view = |state: Term| match reader {
                    Some(reader) => executor.simplify(about(reader, state)),
                    None => executor.refold(state),
                };
                let index = outcomes.len();
                outcomes.push(self.define(
                    &recursion,
                    part,
                    view(here)?,
                    &|this, leaf, again| match &leaf.arrival {
                        Arrival::Final(state) => view(*state),
                        Arrival::Cut(next, values) => Ok(again.unwrap_or_else(|| {
                            layout.instance(this.summary(*next).outcomes[index], values)
                        })),
                    },
                )?);
            }
        }

        let last = if is_inner { self.state(cut, &outcomes) } else { outcomes[0] };
        let calls: Vec<Term> = outcomes.iter().copied().filter(|it| it.func().is_some()).collect();
        let joined = if is_inner { &calls[..] } else { &calls[..1] };
        self.induction_scheme(&recursion)?;
        let run = layout.machine().run(here, clock);
        self.prove(cut, "CORRECT", [executor.simplify(run)?, last], &[&[clock], joined].concat());
        if !is_inner {
            self.export(cut, "CORRECT", [run, last], Value::NIL);
            for ((component, reader), projection) in projections.iter().zip(&outcomes[1..]) {
                let (part, view) = (format!("{}-CORRECT", component.name()), self.view(*component));
                let rule = self.prove(
                    cut,
                    &part,
                    [call(view, &[last]), *projection],
                    &[last, *projection],
                );
                let hint = lisp!("(:use $0 :in-theory (e/d ($1) ($0)))", rule, view);
                self.export(cut, &part, [about(*reader, last), *projection], hint);
            }
        }
        Ok(Summary { tree, clock, outcomes })
    }

    /// Lets each trip round the loop depend on the fall of the measure.
    fn recursion(&self, cut: usize, tree: &Tree<Leaf>, measure: Option<Term>) -> Result<Recursion> {
        let layout = &self.executor.layout;
        let (mut tests, mut trips) = (Vec::new(), Vec::new());
        for (conditions, leaf) in tree.leaves() {
            if let Some(values) = leaf.trip(cut) {
                let atom = |test: Term| match test.as_builtin() {
                    Some((Builtin::Not, args)) => args[0],
                    _ => test,
                };
                tests.extend(conditions.into_iter().map(atom));
                trips.push(values);
            }
        }
        let measure = measure.unwrap_or_else(|| measure::guess(&layout.variables, &tests, &trips));
        let tree = tree.graft(&Ok::<_, Error>, &mut |leaf: &Leaf| {
            let goes_on = Tree::Leaf(Some(leaf.clone()));
            let Some(values) = leaf.trip(cut) else { return Ok(goes_on) };
            let falls = apply(
                &self.executor.world,
                own("DESCENDS"),
                &[layout.instance(measure, values), measure],
            )?;
            Ok(Tree::test(falls, goes_on, Tree::Leaf(None)))
        })?;
        Ok(Recursion { cut, tree, measure })
    }

    /// Defines a function of as few variables as it needs, and gives its call on them. `on_leaf`
    /// is told the recursive call, where the leaf closes the loop.
    fn define(
        &mut self,
        recursion: &Recursion,
        part: &str,
        stopped: Term,
        on_leaf: &OnLeaf<Self>,
    ) -> Result<Term> {
        let name = public(&self.executor.world, self.name, &self.part(recursion.cut, part));
        let (event, formals) = self.definition(recursion, name, stopped, on_leaf)?;
        self.events.submit(&event)?;
        self.executor.learn(self.events.world());
        let body = event.iter().last().cloned().unwrap_or(Value::NIL);
        self.shown.push(lisp!("(defun $0 $1 $2)", name, formals, body));
        apply(self.events.world(), name, &variables(&formals))
    }

    fn definition(
        &self,
        recursion: &Recursion,
        name: Symbol,
        stopped: Term,
        on_leaf: &OnLeaf<Self>,
    ) -> Result<(Value, Vec<Symbol>)> {
        let layout = &self.executor.layout;
        let mut formals: Vec<Symbol> = Vec::new();
        loop {
            let func = Func::declare(name, formals.len());
            let itself = Term::app(func, &variables(&formals));
            let tree = recursion.tree.graft(&Ok, &mut |leaf: &Option<Leaf>| {
                let Some(leaf) = leaf else { return Ok(Tree::Leaf(stopped)) };
                let again = leaf.trip(recursion.cut).map(|values| layout.instance(itself, values));
                on_leaf(self, leaf, again).map(Tree::Leaf)
            })?;
            let body = tree.term(&|term| *term);
            let used = body.vars();
            if !used.iter().all(|variable| formals.contains(variable)) {
                formals = layout
                    .variables
                    .iter()
                    .copied()
                    .filter(|it| used.contains(it) || formals.contains(it))
                    .collect();
                continue;
            }
            let termination = lisp!(
                "((xargs :measure (height $0) :well-founded-relation o<
                         :hints ((\"Goal\" :in-theory '(height-is-an-ordinal descends-is-well-founded)))))",
                recursion.measure
            );
            let termination = if body.funcs().contains(&func) { termination } else { Value::NIL };
            let body = layout.readable(self.events.world(), body);
            return Ok((
                lisp!(
                    "(defun $0 $1 (declare (ignorable @1) @2) $3)",
                    name,
                    formals,
                    termination,
                    body
                ),
                formals,
            ));
        }
    }

    fn scheme(&self, cut: usize) -> Symbol {
        private(self.name, &self.part(cut, "INDUCTION"))
    }

    /// A function of all the variables that recurs as the loop does.
    fn induction_scheme(&mut self, recursion: &Recursion) -> Result<()> {
        if self.graph.cuts[recursion.cut].is_head {
            let all = list_onto(&self.executor.layout.identity(), Term::nil());
            let on_leaf = |_: &Self, _: &Leaf, again: Option<Term>| Ok(again.unwrap_or(all));
            let (event, _) =
                self.definition(recursion, self.scheme(recursion.cut), all, &on_leaf)?;
            self.lemmas.push(lisp!("(local $0)", event));
        }
        Ok(())
    }

    /// Proves an equation by opening `calls` once, and keeps it as a rule for the earlier cut points.
    fn prove(
        &mut self,
        cut: usize,
        part: &str,
        [left, right]: [Term; 2],
        calls: &[Term],
    ) -> Symbol {
        let opened: Vec<Symbol> =
            calls.iter().filter_map(|call| call.func().map(Func::name)).collect();
        let induction = match self.graph.cuts[cut].is_head {
            true => lisp!("(:induct ($0 @1))", self.scheme(cut), self.executor.layout.variables),
            false => Value::NIL,
        };
        let rule = private(self.name, &self.part(cut, part));
        self.lemmas.push(lisp!(
            "(local (defthm $0 (equal $1 $2)
                      :hints ((\"Goal\" @3 :expand $4 :in-theory (enable @5) :do-not-induct t))))",
            rule,
            left,
            right,
            induction,
            calls,
            opened,
        ));
        rule
    }

    /// Restates a rule in the machine's own terms.
    fn export(&mut self, cut: usize, part: &str, sides: [Term; 2], hint: Value) {
        let name = public(&self.executor.world, self.name, &self.part(cut, part));
        let formula = self.executor.layout.readable(self.events.world(), Builtin::Equal.of(sides));
        self.lemmas.extend([
            lisp!("(defthm $0 $1 :hints ((\"Goal\" :do-not-induct t @2)))", name, formula, hint),
            lisp!("(local (in-theory (disable $0)))", name),
        ]);
        self.shown.push(lisp!("(defthm $0 $1)", name, formula));
    }

    /// A name for the reading of a component, so that rules can be about it whatever the reader is.
    fn view(&self, component: Symbol) -> Symbol {
        private(self.name, &format!("VIEW-{}", component.name()))
    }

    /// Defines a view, with a rule that opens it on any state but one that a derived function gives.
    fn view_lemmas(&self, (component, reader): &(Symbol, Term)) -> [Value; 2] {
        let (view, rule) =
            (self.view(*component), private(self.name, &format!("READ-{}", component.name())));
        let is_outer = |cut: &usize| self.graph.cuts[*cut].enclosing.is_empty();
        let outer = (0..self.graph.cuts.len()).filter(is_outer);
        let derived: Vec<Symbol> =
            outer.filter_map(|cut| Some(self.summary(cut).outcomes[0].func()?.name())).collect();
        [
            lisp!("(local $0)", defund_nx(view, &[state()], reader)),
            lisp!(
                "(local (defthm $0 (implies (syntaxp (not (member-equal (car s) '(if @1)))) (equal ($2 s) $3))
                          :hints ((\"Goal\" :expand (($2 s))))))",
                rule,
                derived,
                view,
                reader,
            ),
        ]
    }
}

type OnLeaf<'a, D> = dyn Fn(&D, &Leaf, Option<Term>) -> Result<Term> + 'a;

/// The shape that all functions of a cut point share.
struct Recursion {
    cut: usize,
    /// `None` where the loop would go on, but the measure does not fall.
    tree: Tree<Option<Leaf>>,
    measure: Term,
}

impl Leaf {
    /// The values of the variables, if this leaf closes the loop.
    fn trip(&self, head: usize) -> Option<&[Term]> {
        match &self.arrival {
            Arrival::Cut(target, values) if *target == head => Some(values),
            _ => None,
        }
    }
}

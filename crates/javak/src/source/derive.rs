//! Builds a method's proof tree from its annotations, going forward from the precondition.
//!
//! The assertion at each point is a conjunction of facts. Before a variable changes, its value gets
//! a name (a ghost variable, unless it has one) and the facts are restated of that name. So each
//! step costs one implication that needs no search, and each obligation goes to the prover on its
//! own, with the place and the clause to blame.

use super::{Action, Command, Expression, Operation, Proof, SourceLogic, Statement};
use crate::assertion::{
    all, and, as_and, as_equal, conjuncts, equal, initial, is_logical, mentions, result, store,
    variable,
};
use crate::bytecode::{Clause, Demand};
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{FieldId, Type};
use crate::reasoning::{Context, cite, forward};
use crate::warnings::Doubt;
use clockstep_books::ErrorKind;
use clockstep_kernel::proof::{Conv, ConvRule};
use clockstep_kernel::{Assumption, Builtin, Polynomial, Symbol, Term, Theorem, Value, with_stack};

/// With more paths than this between two loop heads, joins are summarised before they are tried exactly.
const PATH_LIMIT: u64 = 16;
const RANGE_LIMIT: usize = 8;
const CHAIN_LIMIT: usize = 4;
const PROBLEM_LIMIT: usize = 10;
/// The largest term that serves as a name.
const NAME_SIZE: u32 = 6;

/// Fields, each of one object or of all.
pub(super) type Places = Vec<(Option<Term>, FieldId)>;

/// A proof in progress.
pub(super) struct Path {
    start: Term,
    steps: Vec<Proof>,
    pub facts: Term,
    /// The variables that have a value on every way here.
    pub assigned: Vec<Symbol>,
    pub is_reachable: bool,
}

impl Path {
    pub fn fork(&self, facts: Term) -> Path {
        Path {
            start: facts,
            steps: Vec::new(),
            facts,
            assigned: self.assigned.clone(),
            is_reachable: self.is_reachable,
        }
    }

    pub fn push(&mut self, step: Proof) {
        self.facts = step.post;
        self.steps.push(step);
    }
}

/// What must hold at the end of a block.
pub(super) struct Goal {
    term: Term,
    demands: Vec<Demand>,
    /// Says where, in a complaint.
    moment: String,
    is_exit: bool,
}

pub(super) struct Deriver<'a> {
    pub logic: SourceLogic<'a>,
    pub summarizes: bool,
    /// Assertions of the user's that a summary may keep, if they hold.
    pub hints: Vec<Term>,
    /// The places that the whole method may assign, if its text bounds those.
    pub places: Option<Places>,
    ghosts: usize,
    problems: Vec<Problem>,
    doubts: Vec<Doubt>,
}

/// The number of ways through, saturating.
fn paths(statements: &[Statement]) -> u64 {
    let count = |statement: &Statement| match statement {
        Statement::If { branches: [then, otherwise], is_expression: false, .. } => {
            with_stack(|| paths(then).saturating_add(paths(otherwise)))
        }
        Statement::While { body, .. } => with_stack(|| paths(body)),
        _ => 1,
    };
    statements.iter().map(count).fold(1, u64::saturating_mul)
}

/// Without `is_entered` the precondition is `false`: nothing is claimed, and only the code counts.
pub(crate) fn derive(
    logic: SourceLogic,
    body: &[Statement],
    is_entered: bool,
    doubts: &mut Vec<Doubt>,
) -> std::result::Result<Proof, Vec<Problem>> {
    let mut attempt = |summarizes| {
        let mut deriver = Deriver {
            logic,
            summarizes,
            hints: Vec::new(),
            places: None,
            ghosts: 0,
            problems: Vec::new(),
            doubts: Vec::new(),
        };
        match deriver.method(body, is_entered) {
            Ok(proof) if deriver.problems.is_empty() => {
                doubts.append(&mut deriver.doubts);
                return Ok(proof);
            }
            Ok(_) => {}
            Err(problem) => deriver.problems.push(problem),
        }
        Err(deriver.problems)
    };
    let count = paths(body);
    if count <= PATH_LIMIT || !is_entered {
        return attempt(count > PATH_LIMIT);
    }
    attempt(true).or_else(|mut problems| match attempt(false) {
        Err(exact) if exact.iter().any(|problem| problem.kind == ErrorKind::Budget) => {
            let advice = "this method has too many paths to follow each: only bounds and asserted \
                          facts are kept after an `if`, so an `assert` there may help";
            problems.iter_mut().for_each(|problem| problem.notes.push(advice.into()));
            Err(problems)
        }
        outcome => outcome,
    })
}

impl Deriver<'_> {
    fn method(&mut self, body: &[Statement], is_entered: bool) -> Result<Proof> {
        let SourceLogic { rules, method } = self.logic;
        let inputs = rules.inputs(method);
        let initials = inputs.iter().map(|&name| equal(Term::var(name), Term::var(initial(name))));
        let start = all([rules.precondition(method)].into_iter().chain(initials));
        let start = if is_entered { start } else { Term::nil() };
        let mut path =
            Path { start, steps: Vec::new(), facts: start, assigned: inputs, is_reachable: true };
        self.doubt(start, &rules.contracts[method].variant);
        self.hints = self.promised_of_locals(body);
        self.places = self.places(body, &path);
        let end = self.logic.span().clone();
        self.block(body, &mut path, Some(&self.exit(&end, "at the end of the method")))?;
        self.finish(path)
    }

    /// The postcondition, said of each variable that the method returns.
    fn promised_of_locals(&self, body: &[Statement]) -> Vec<Term> {
        let commands = Statement::commands(body).into_iter();
        let returns =
            commands.filter(|it| it.target == Some(result()) && it.action == Action::Assign);
        let values: Vec<Term> = returns.map(|it| self.logic.value(&it.operands[0])).collect();
        let promises = self.logic.rules.contracts[self.logic.method].ensures.iter();
        let promises = promises.flat_map(|clause| conjuncts(clause.term));
        promises
            .flat_map(|it| values.iter().map(move |&value| it.substitute(&[(result(), value)])))
            .collect()
    }

    fn exit(&self, span: &Span, moment: &str) -> Goal {
        let SourceLogic { rules, method } = self.logic;
        let moment = format!("{moment} ({})", rules.theory.place(span));
        Goal {
            term: rules.postcondition(method),
            demands: rules.promises(method),
            moment,
            is_exit: true,
        }
    }

    pub fn finish(&self, path: Path) -> Result<Proof> {
        self.logic.seq(path.start, path.steps)
    }

    /// Adds the demands to the context. One that fails is noted and assumed, to find the others.
    pub fn demand(
        &mut self,
        context: &mut Context,
        demands: &[Demand],
        moment: &str,
    ) -> Result<()> {
        for Demand { term, span, complaint } in demands {
            let fact = self.logic.rules.theory.solve(context, *term).or_else(|stuck| {
                let problem =
                    self.logic.unproved(span, format!("{complaint} {moment}").trim_end(), &stuck);
                if stuck.kind != ErrorKind::Unproved || self.problems.len() == PROBLEM_LIMIT {
                    return Err(problem);
                }
                let counterexample = self.logic.rules.theory.counterexample(context, *term);
                if self
                    .problems
                    .iter()
                    .all(|known| (&known.span, &known.message) != (span, &problem.message))
                {
                    self.problems.push(Problem { counterexample, ..problem });
                }
                let missing =
                    Assumption { name: variable("unproved"), formula: *term, is_axiom: false };
                Ok(cite(&Theorem::assume(missing), &[], Vec::new()))
            })?;
            context.learn(*term, fact);
        }
        Ok(())
    }

    /// Moves to an assertion that follows in the context, which assumes only the path's facts.
    pub fn weaken(&self, path: &mut Path, context: &Context, next: Term) -> Result<()> {
        if next != path.facts {
            let reason = self.logic.reason(&[path.facts], context, next)?;
            path.push(Proof::weak(Proof::skip(path.facts), reason));
        }
        Ok(())
    }

    fn reach(&mut self, path: &mut Path, goal: &Goal) -> Result<()> {
        let returns_value =
            self.logic.rules.program.methods[self.logic.method].result != Type::Void;
        if goal.is_exit && path.is_reachable && returns_value && !path.assigned.contains(&result())
        {
            refuse!(self.logic.span(), "this method may end without a result");
        }
        let mut context = Context::new(&[path.facts]);
        self.demand(&mut context, &goal.demands, &goal.moment)?;
        if goal.is_exit && path.is_reachable {
            let ensures = &self.logic.rules.contracts[self.logic.method].ensures;
            self.doubt(and(path.facts, goal.term), ensures);
        }
        self.weaken(path, &context, goal.term)
    }

    /// Notes that the clauses are evaluated where the facts hold.
    fn doubt<'c>(&mut self, facts: Term, clauses: impl IntoIterator<Item = &'c Clause>) {
        let method = self.logic.method;
        self.doubts
            .extend(clauses.into_iter().flat_map(|it| Doubt::definedness(method, facts, it)));
    }

    /// Proves the demands and adds them to the facts.
    pub fn establish(&mut self, path: &mut Path, demands: &[Demand]) -> Result<()> {
        let mut context = Context::new(&[path.facts]);
        self.demand(&mut context, demands, "")?;
        let known = conjuncts(path.facts);
        let new = demands.iter().map(|it| it.term).filter(|it| !known.contains(it));
        self.weaken(path, &context, all([path.facts].into_iter().chain(new)))
    }

    fn ghost(&mut self, stem: &str) -> Symbol {
        self.ghosts += 1;
        variable(&format!("{stem}#{}", self.ghosts))
    }

    fn set(&mut self, path: &mut Path, ghost: Symbol, value: Term, fact: Term) -> Result<()> {
        let step = Proof::set(ghost, value, and(path.facts, fact));
        self.weaken(path, &Context::new(&[path.facts]), step.pre)?;
        path.push(step);
        Ok(())
    }

    /// A term for the present value of each variable, which no assignment changes.
    pub fn names(&mut self, path: &mut Path, variables: &[Symbol]) -> Result<Vec<(Symbol, Term)>> {
        let (facts, mut names) = (conjuncts(path.facts), Vec::new());
        for &changing in variables {
            let current = Term::var(changing);
            let mut values = facts
                .iter()
                .filter_map(|&fact| as_equal(fact))
                .filter(|[left, _]| *left == current);
            let name = match values
                .find(|[_, it]| it.size() <= NAME_SIZE && it.vars().into_iter().all(is_logical))
            {
                Some([_, name]) => name,
                None => {
                    let ghost = self.ghost(changing.name());
                    self.set(path, ghost, current, equal(current, Term::var(ghost)))?;
                    Term::var(ghost)
                }
            };
            names.push((changing, name));
        }
        Ok(names)
    }

    /// Reads each variable as its name from now on, and gives the facts so restated.
    pub fn restate(context: &mut Context, facts: Term, names: &[(Symbol, Term)]) -> Vec<Term> {
        context.replace(names.iter().map(|&(changing, name)| (Term::var(changing), name)));
        conjuncts(facts.substitute(names))
    }

    pub fn require_assigned(&self, path: &Path, expression: &Expression) -> Result<()> {
        for part in expression.parts() {
            if let Some(name) =
                part.as_variable().filter(|it| path.is_reachable && !path.assigned.contains(it))
            {
                refuse!(part.span, "`{}` may have no value yet", name.name());
            }
        }
        Ok(())
    }

    pub fn block(
        &mut self,
        statements: &[Statement],
        path: &mut Path,
        goal: Option<&Goal>,
    ) -> Result<()> {
        for (index, statement) in statements.iter().enumerate() {
            let goal = goal.filter(|_| index + 1 == statements.len());
            match statement {
                Statement::Command(command) => self.command(command, path)?,
                Statement::Assert(clause) => {
                    self.establish(path, &[self.logic.rules.clause_demand(clause)])?;
                    self.hints.extend(conjuncts(clause.term));
                    self.doubt(path.facts, [clause]);
                }
                Statement::Return(span) => {
                    self.reach(path, &self.exit(span, "on return"))?;
                    path.is_reachable = false;
                    if goal.is_some_and(|goal| goal.is_exit) {
                        return Ok(());
                    }
                    path.push(Proof::exit(path.facts));
                }
                Statement::If { .. } => {
                    with_stack(|| self.conditional(statement, path, goal))?;
                    if goal.is_some() {
                        return Ok(());
                    }
                }
                Statement::While { .. } => with_stack(|| self.repetition(statement, path))?,
            }
        }
        goal.map_or(Ok(()), |goal| self.reach(path, goal))
    }

    fn command(&mut self, command: &Command, path: &mut Path) -> Result<()> {
        let logic = self.logic;
        command.operands.iter().try_for_each(|operand| self.require_assigned(path, operand))?;
        let operands = all(logic.values(&command.operands));
        // A variable that one equation defines, and nothing else mentions, needs no name.
        let facts = conjuncts(path.facts);
        let is_needed = |&changing: &Symbol| {
            let mut about = facts.iter().filter(|&&fact| mentions(fact, &[changing]));
            let defines =
                |&fact: &Term| as_equal(fact).is_some_and(|[left, _]| left == Term::var(changing));
            changing == store()
                || mentions(operands, &[changing])
                || !about.next().is_none_or(defines)
                || about.next().is_some()
        };
        let (needed, forgotten): (Vec<_>, Vec<_>) = command.assigns().partition(is_needed);
        let names = self.names(path, &needed)?;
        let mut context = Context::new(&[path.facts]);
        let [mut kept, own] = logic.safety(command);
        self.demand(&mut context, &kept, "")?;
        if let Action::Invoke(callee) = command.action {
            self.demand(&mut context, &logic.requirements(callee, command), "")?;
        }
        self.demand(&mut context, &own, "")?;
        kept.extend(own.into_iter().filter(|_| !matches!(command.action, Action::Invoke(_))));
        let known = all([path.facts].into_iter().chain(kept.iter().map(|it| it.term)));
        let mut facts = Self::restate(&mut context, known, &names);
        facts.retain(|&fact| !mentions(fact, &forgotten));
        // That an operation did not overflow followed from the other facts, so only the latest stay.
        let is_range = |fact: &Term| {
            fact.func() == Some(logic.rules.theory.words.int32)
                && fact.args()[0].as_builtin().is_some()
        };
        let stale: Vec<Term> =
            facts.iter().copied().filter(is_range).rev().skip(RANGE_LIMIT).collect();
        facts.retain(|fact| !stale.contains(fact));
        let step = if let Action::Invoke(_) = command.action {
            let initials =
                [logic.values(&command.operands), vec![Term::var(store()).substitute(&names)]];
            logic.inv(logic.invocation(command.clone(), initials.concat())?, all(facts))?
        } else {
            let effect =
                |it| equal(Term::var(it), logic.before(command, Term::var(it)).substitute(&names));
            logic.axiom(
                command.clone(),
                all(facts.into_iter().chain(command.assigns().map(effect))),
            )?
        };
        let reason = logic.reason(&[path.facts], &context, step.pre)?;
        path.push(Proof::strength(path.facts, reason, step));
        path.assigned.extend(command.target.filter(|target| !path.assigned.contains(target)));
        match command.action {
            Action::Assign => self.fold_constants(path),
            Action::Invoke(_) => self.shorten_chain(path, &command.span),
            _ => Ok(()),
        }
    }

    /// Restates a last fact such as `x == x#0 + 1 + 1`, so that the value can go on serving as a name.
    fn fold_constants(&self, path: &mut Path) -> Result<()> {
        let folding = || {
            let [earlier, fact] = as_and(path.facts)?;
            let [target, value] = as_equal(fact)?;
            let sum = Polynomial::of(value).filter(|_| value.size() > NAME_SIZE)?;
            let constant = Term::quote(sum.constant_part());
            let folded = match sum.variable_parts() {
                [] => constant,
                [(atoms, Value::Small(1))] if atoms.len() == 1 && atoms[0] != value => {
                    Builtin::Plus.of([atoms[0], constant])
                }
                _ => return None,
            };
            Some((earlier, fact, equal(target, folded), ConvRule::Ring(folded, Vec::new())))
        };
        let Some((earlier, fact, folded, ring)) = folding() else { return Ok(()) };
        let mut context = Context::new(&[path.facts]);
        if let Some(fact) = context.prove(fact) {
            context.learn(
                folded,
                forward(fact, ConvRule::Args(vec![Conv::default(), ring.into()]).into()),
            );
        }
        self.weaken(path, &context, and(earlier, folded))
    }

    /// After many calls the prover no longer sees by itself that the first store's objects live on.
    fn shorten_chain(&mut self, path: &mut Path, span: &Span) -> Result<()> {
        let rules = self.logic.rules;
        let links = conjuncts(path.facts)
            .into_iter()
            .filter(|it| it.func() == Some(rules.theory.words.grows));
        match links.count() > CHAIN_LIMIT {
            true => self.establish(path, &[rules.store_grows(Term::var(initial(store())), span)]),
            false => Ok(()),
        }
    }

    /// That each of the variables, if it has a value, is of its type.
    pub fn typing(&self, path: &Path, variables: &[Symbol], span: &Span) -> Vec<Demand> {
        let SourceLogic { rules, method } = self.logic;
        let typed =
            variables.iter().filter(|name| path.assigned.contains(name)).filter_map(|&name| {
                let ty = rules.program.methods[method].type_of(name)?;
                let ty = ty.class().map_or(ty, Type::reference);
                Some(rules.type_demand(name, ty, span, &format!("`{}`", name.name())))
            });
        typed.collect()
    }

    /// The places that the statements may assign, if their text bounds those.
    pub fn places(&self, statements: &[Statement], path: &Path) -> Option<Places> {
        let changing = Statement::assigned(statements);
        let is_fixed = |name| path.assigned.contains(&name) && !changing.contains(&name);
        let rules = self.logic.rules;
        let fixed =
            |operand: &Expression| operand.as_variable().filter(|&it| is_fixed(it)).map(Term::var);
        let mut places = Vec::new();
        for Command { action, operands, .. } in Statement::commands(statements) {
            match *action {
                Action::Write(field) => places.push((fixed(&operands[0]), field)),
                Action::Invoke(callee) => {
                    for &(object, field) in rules.contracts[callee].places.as_ref()? {
                        let mut parameters = rules.program.methods[callee].parameter_names();
                        let index = parameters.position(|name| Term::var(initial(name)) == object);
                        places.push((index.and_then(|index| fixed(&operands[index])), field));
                    }
                }
                _ => {}
            }
        }
        places.sort_unstable_by_key(|&(object, field)| (field, object.and_then(Term::as_var)));
        places.dedup();
        Some(places)
    }

    /// What the statement keeps of the store `before` it, with no annotation to say so.
    pub fn framing(
        &self,
        statement: &Statement,
        path: &Path,
        before: Term,
        span: &Span,
    ) -> Vec<Demand> {
        let SourceLogic { rules, method } = self.logic;
        let places = self.places(std::slice::from_ref(statement), path);
        let mut demands =
            [vec![rules.store_grows(before, span)], rules.store_invariants()].concat();
        if places.as_ref().is_none_or(|places| places.iter().any(|(object, _)| object.is_none())) {
            let is_frame = |it: &&Clause| it.term.funcs().contains(&rules.theory.words.frame);
            demands.extend(
                rules.contracts[method]
                    .ensures
                    .iter()
                    .filter(is_frame)
                    .map(|it| rules.clause_demand(it)),
            );
        }
        let complaint = "other fields are not shown to keep their values";
        demands.extend(
            places.map(|places| Demand::new(rules.frame(&places, before), span, complaint)),
        );
        demands
    }

    fn repetition(&mut self, statement: &Statement, path: &mut Path) -> Result<()> {
        let Statement::While { prelude, test, body, invariants, variant } = statement else {
            return Ok(());
        };
        let (logic, words) = (self.logic, &self.logic.rules.theory.words);
        let changing = Statement::assigned(std::slice::from_ref(statement));
        let mentioned: Vec<_> = changing
            .iter()
            .copied()
            .filter(|&it| it == store() || mentions(path.facts, &[it]))
            .collect();
        let names = self.names(path, &mentioned)?;
        let mut demands = self.typing(path, &changing, &test.span);
        if let Some(before) = clockstep_kernel::lookup(&names, store()) {
            demands.extend(self.framing(statement, path, before, &test.span));
        }
        demands.extend(invariants.iter().map(|clause| logic.rules.clause_demand(clause)));
        self.hints.extend(invariants.iter().flat_map(|clause| conjuncts(clause.term)));
        let mut frame = conjuncts(path.facts.substitute(&names));
        let variant = variant.as_ref().map(|clause| (self.ghost("decreases"), clause));
        if let Some((ghost, clause)) = variant {
            let ceiling = Term::app(words.above, &[clause.term]);
            self.set(path, ghost, ceiling, equal(Term::var(ghost), ceiling))?;
            let text = logic.rules.theory.quote(&clause.span);
            let complaint = format!("`{text}` is not shown to fall from a value of 0 or more");
            demands.push(Demand::new(
                Term::app(words.below, &[clause.term, Term::var(ghost)]),
                &clause.span,
                complaint,
            ));
        }
        frame.extend(demands.iter().map(|demand| demand.term));
        let place = logic.rules.theory.place(&test.span);
        let goal = Goal {
            term: all(frame),
            demands,
            moment: format!("after an iteration of the loop ({place})"),
            is_exit: false,
        };
        let mut context = Context::new(&[path.facts]);
        self.demand(&mut context, &goal.demands, &format!("on entry to the loop ({place})"))?;
        Self::restate(&mut context, Term::t(), &names);
        self.weaken(path, &context, goal.term)?;

        self.doubt(goal.term, invariants);
        let mut head = path.fork(goal.term);
        self.block(prelude, &mut head, None)?;
        self.require_assigned(&head, test)?;
        self.establish(&mut head, &logic.definedness(test))?;
        let mut entered = and(logic.value(test), head.facts);
        if let Some((ghost, clause)) = variant {
            self.doubt(entered, [clause]);
            self.establish(&mut head, &goal.demands[goal.demands.len() - 1..])?;
            let others = conjuncts(entered).into_iter().filter(|&fact| !mentions(fact, &[ghost]));
            entered = all(others.chain([equal(Term::var(ghost), clause.term)]));
        }
        let mut inside = head.fork(entered);
        self.block(body, &mut inside, Some(&goal))?;
        path.assigned = head.assigned.clone();
        let variant = variant.map(|(ghost, clause)| (ghost, clause.term));
        path.push(logic.repetition(
            self.finish(head)?,
            test.clone(),
            self.finish(inside)?,
            variant,
        )?);
        if matches!(&test.operation, Operation::Constant(value) if *value == Value::T) {
            path.is_reachable = false;
            self.weaken(path, &Context::new(&[path.facts]), Term::nil())?;
        }
        Ok(())
    }
}

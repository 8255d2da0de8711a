//! What an event does to the world, once its macros are expanded and its claims established.
//!
//! A compiled book is a list of effects. Applying one expands no macro of the book and makes no
//! claim: its functions and theorems are the kernel's, and it only gives them names and rules.

use crate::forms::head;
use crate::translate::{Macro, markers, quotation};
use crate::{Digest, Entry, Error, Function, Meaning, Origin, Result, Rule, World};
use clockstep_eval::{Class, Definition, StobjField, StobjLayout};
use clockstep_kernel::{Builtin, Func, Package, Symbol, Term, Theorem, Value};
use clockstep_prover::{Plan, RuleKind, Rune, TheoryChange};
use std::sync::Arc;

/// Added to the index of a rule whose name hides a bundled theorem's.
const SHADOWING: u32 = 1000;

#[derive(Clone)]
pub enum Effect {
    Package(Package),
    /// A clique of defined functions, or one that is constrained or chosen.
    Functions(Vec<Arc<Function>>, Option<Admission>, Origin),
    /// The function's guard, as given here, is verified.
    Verified(Arc<Function>),
    /// The formals and the guard of a primitive.
    PrimitiveGuard(Func, Vec<Symbol>, Term),
    Theorem(Symbol, Theorem, Vec<Rule>, Origin),
    Macro(Symbol, Arc<Macro>, Origin),
    Constant(Symbol, Term, Origin),
    /// With its creator.
    Stobj(Symbol, Symbol, StobjLayout, Origin),
    /// Calls of the first function run the second.
    Attachment(Func, Func),
    Disable(Vec<Rune>),
    /// The form that a user wrote for a name that generated events introduced.
    Shown(Symbol, Value),
    /// An event about theories or tables, which ACL2 evaluates afresh in each including world.
    Setting(Origin),
    /// The effects of an `encapsulate`. It is redundant if one of the forms with these digests has
    /// run before.
    Encapsulate(Vec<Digest>, Vec<Effect>),
    /// Code may call the function of this name before it is defined.
    Announce(Symbol),
    /// A book, by its place among those that the includer needs. The caller loads it.
    Include(usize),
}

impl Effect {
    /// The functions and theorems that it introduces or verifies.
    fn names(&self) -> Vec<Symbol> {
        match self {
            Effect::Functions(clique, ..) => clique.iter().map(|it| it.name).collect(),
            Effect::Verified(function) => vec![function.name],
            Effect::Theorem(name, ..) => vec![*name],
            Effect::Encapsulate(_, parts) => {
                clockstep_kernel::with_stack(|| parts.iter().flat_map(Effect::names).collect())
            }
            _ => Vec::new(),
        }
    }

    pub fn origin(&self) -> Option<&Origin> {
        match self {
            Effect::Functions(.., origin)
            | Effect::Theorem(.., origin)
            | Effect::Macro(.., origin)
            | Effect::Constant(.., origin)
            | Effect::Stobj(.., origin)
            | Effect::Setting(origin) => Some(origin),
            _ => None,
        }
    }
}

/// How the recursion of definitions in `:logic` mode is analysed.
#[derive(Clone, Copy, Default)]
pub struct Admission {
    /// In place of `o<`.
    pub relation: Option<Func>,
    pub all_tests_rule: bool,
}

/// What there is to report of an effect.
#[derive(Default)]
pub struct Applied {
    pub is_redundant: bool,
    pub warnings: Vec<String>,
    /// The answer, if the event was only a question.
    pub value: Option<String>,
}

/// Whether two terms are equal, but that one may call a function in `:program` mode and the other
/// that function after its termination was verified.
pub fn are_alike(one: Term, other: Term) -> bool {
    let spelled = |term| quotation(term, &mut Default::default());
    let agree = |(a, b): (Func, Func)| a == b || !a.is_introduced() || !b.is_introduced();
    let namesakes = || {
        let others = other.funcs();
        let pairs = one
            .funcs()
            .into_iter()
            .flat_map(move |a| others.clone().into_iter().map(move |b| (a, b)));
        pairs.filter(|(a, b)| a.name() == b.name())
    };
    one == other || (spelled(one) == spelled(other) && namesakes().all(agree))
}

#[doc(hidden)]
impl World {
    /// Applies an effect of the book at hand, and adds it to [those that it exports](Self::effects).
    pub fn perform(&mut self, effect: Effect) -> Result<Applied> {
        let applied = self.apply(&effect)?;
        match &effect {
            Effect::Theorem(_, theorem, rules, _) => {
                let corollaries =
                    rules.iter().map(|rule| &rule.theorem).filter(|it| *it != theorem);
                corollaries.chain([theorem]).for_each(|it| self.lasting.keep(it.clone()));
            }
            Effect::Functions(clique, ..) => {
                let theorems =
                    clique.iter().flat_map(|it| it.definition.iter().chain(&it.termination));
                theorems.for_each(|it| self.lasting.keep(it.clone()));
            }
            _ => {}
        }
        if !applied.is_redundant && applied.value.is_none() {
            self.log.push_back_mut(effect);
        }
        Ok(applied)
    }

    /// All that was performed since the prelude, and not undone.
    pub fn effects(&self) -> impl ExactSizeIterator<Item = &Effect> {
        self.log.iter()
    }

    /// Makes one effect of those after the first `start`, unless they introduce no name.
    pub fn end_encapsulate(&mut self, start: &World, forms: Vec<Digest>) -> Result<()> {
        if self.entries.size() == start.entries.size() {
            return Ok(());
        }
        let own = start.log.len()..self.log.len();
        let effects = own.map(|index| self.log[index].clone()).collect();
        self.log = start.log.clone();
        self.perform(Effect::Encapsulate(forms, effects)).map(drop)
    }

    /// Of a group, only notes that it has run. After an error the world is not to be used.
    pub fn apply(&mut self, effect: &Effect) -> Result<Applied> {
        let mut applied = Applied::default();
        self.is_pristine &= matches!(effect, Effect::Package(_));
        match effect {
            Effect::Package(package) => {
                applied.is_redundant = self.packages.get(package.name()).is_some();
                if !self.packages.add(package.clone()) {
                    refuse!(
                        "the package {} is already defined, with other imports",
                        package.name()
                    );
                }
            }
            Effect::Functions(clique, admission, origin) => {
                applied.is_redundant = !self.add_functions(clique, *admission, origin)?;
                clique.iter().for_each(|function| self.link(function.name));
            }
            Effect::Verified(function) => self.set_verified(function),
            Effect::PrimitiveGuard(func, formals, guard) => {
                self.amend(func.name(), |it| (it.formals, it.guard) = (formals.clone(), *guard));
            }
            Effect::Theorem(name, theorem, rules, origin) => {
                applied.is_redundant =
                    self.repeats_theorem(*name, theorem.term(), rules, origin)?;
                if !applied.is_redundant {
                    self.add_theorem(*name, theorem, rules, origin)?;
                }
            }
            Effect::Macro(name, new, origin) => match self.meaning(*name) {
                Some(Meaning::Macro(old)) if old.is_same(new) => applied.is_redundant = true,
                _ => {
                    self.define(*name, Meaning::Macro(new.clone()), origin)?;
                    new.compile(&mut self.program);
                }
            },
            Effect::Constant(name, term, _) if self.constant(*name) == term.value() => {
                applied.is_redundant = true;
            }
            Effect::Constant(name, term, origin) => {
                self.define(*name, Meaning::Constant(*term), origin)?;
            }
            Effect::Stobj(name, .., origin) if self.was_defined_by(*name, &origin.form) => {
                applied.is_redundant = true;
            }
            Effect::Stobj(name, creator, layout, origin) => {
                self.add_stobj(*name, *creator, layout, origin)?;
            }
            Effect::Attachment(old, new) => _ = self.program.attach(*old, *new),
            Effect::Disable(runes) => self.switch(runes.iter().copied(), false),
            Effect::Shown(name, form) => {
                self.entries.get_mut(name).into_iter().for_each(|it| it.origin.form = form.clone());
            }
            Effect::Setting(origin) => self.set(head(&origin.form), origin, &mut applied)?,
            Effect::Encapsulate(forms, _) => {
                forms.iter().for_each(|&form| self.done.insert_mut(form, effect.names()));
            }
            Effect::Announce(name) => {
                self.announced.insert_mut(*name, ());
                self.link(*name);
            }
            Effect::Include(_) => {}
        }
        Ok(applied)
    }

    /// Code that was translated before the function was defined calls it by its name alone.
    fn link(&mut self, name: Symbol) {
        let func = self.function(name).filter(|_| self.is_announced(name)).map(|it| it.func);
        if let Some(func) = func.filter(|func| func.is_introduced()) {
            self.program.attach(crate::uninterpreted(name, func.arity()), func);
        }
    }

    pub fn switch(&mut self, runes: impl IntoIterator<Item = Rune>, is_on: bool) {
        let switches = runes.into_iter().map(|rune| (rune, is_on));
        self.database.change_theory(&TheoryChange::Switch(switches.collect()));
    }

    /// Lets the hints for a function's termination mention it.
    pub fn declare(&mut self, function: Function, origin: &Origin) {
        self.bind(function.name, Meaning::Function(Arc::new(function)), Vec::new(), origin);
    }

    /// The case analysis and the measures of a clique.
    pub fn plan<'a>(
        &self,
        clique: impl Iterator<Item = &'a Function>,
        Admission { relation, all_tests_rule }: Admission,
    ) -> Result<Plan> {
        let outline = |function: &Function| {
            let (func, formals, measure) =
                (function.func, function.formals.clone(), function.measure);
            let body = function.body?;
            Some(clockstep_prover::Function { func, formals, body, measure, all_tests_rule })
        };
        let relation = relation.filter(|relation| relation.builtin() != Some(Builtin::OLess));
        Plan::new(&self.database, clique.filter_map(outline).collect(), relation)
            .map_err(Error::new)
    }

    /// Whether the name is this theorem's already, with these rules. Refuses if it cannot become so.
    fn repeats_theorem(
        &self,
        name: Symbol,
        formula: Term,
        rules: &[Rule],
        origin: &Origin,
    ) -> Result<bool> {
        let claims = rules.iter().map(|rule| (rule.kind, rule.theorem.term()));
        self.has_theorem(name, formula, &claims.collect::<Vec<_>>(), origin.is_bundled)
    }

    /// The same question, before anything is proved. Each rule is given by its class and formula.
    pub fn has_theorem(
        &self,
        name: Symbol,
        formula: Term,
        rules: &[(Option<RuleKind>, Term)],
        is_bundled: bool,
    ) -> Result<bool> {
        if let Some(Entry { meaning: Meaning::Theorem(old, old_rules), origin, .. }) =
            self.entry(name)
        {
            // A class that makes no rule may come or go, unless it has a formula of its own.
            let matters = |rule: &(Option<RuleKind>, Term)| *rule != (None, formula);
            let old_rules = old_rules.iter().map(|rule| (rule.kind, rule.theorem.term()));
            let is_same = old.term() == formula
                && old_rules.filter(matters).eq(rules.iter().copied().filter(matters));
            // The bundled theorems are our own, so a user's may well have the name of one.
            if is_same || ((origin.is_bundled || is_bundled) && self.ground_zero.is_some()) {
                return Ok(is_same);
            }
        }
        self.require_new(name).map(|()| false)
    }
}

impl World {
    fn bind(&mut self, name: Symbol, meaning: Meaning, runes: Vec<Rune>, origin: &Origin) {
        self.entries.insert_mut(name, Entry { meaning, runes, origin: origin.clone() });
    }

    pub(crate) fn define(&mut self, name: Symbol, meaning: Meaning, origin: &Origin) -> Result<()> {
        self.require_new(name)?;
        self.bind(name, meaning, Vec::new(), origin);
        Ok(())
    }

    /// Changes what is known of a function.
    fn amend(&mut self, name: Symbol, change: impl FnOnce(&mut Function)) {
        if let Some(Entry { meaning: Meaning::Function(function), .. }) =
            self.entries.get_mut(&name)
        {
            change(Arc::make_mut(function));
        }
    }

    /// The function of this name, if another book has defined it in the same way.
    fn twin_of(&self, new: &Function) -> Option<&Function> {
        let old = self.function(new.name)?;
        let is_same = match (old.program_mode || new.program_mode, old.body.zip(new.body)) {
            (false, _) => old.func == new.func,
            (true, bodies) => {
                old.formals == new.formals && bodies.is_some_and(|(a, b)| are_alike(a, b))
            }
        };
        let has_same_guard = new.guard == Term::t()
            || are_alike(old.guard, new.guard)
            || self.entries[&new.name].origin.is_bundled;
        // The accessors of a stobj take it only from the end of its event.
        let has_same_stobjs =
            old.stobjs_in == new.stobjs_in || new.stobjs_in.iter().all(Option::is_none);
        (is_same && has_same_guard && has_same_stobjs).then_some(old)
    }

    fn require_room_for(&self, new: &Function) -> Result<()> {
        let is_assumed =
            |func: Func| func.introduction().is_some_and(|it| !it.basis().assumptions().is_empty());
        self.require_new(new.name).map_err(|error| match self.function(new.name) {
            Some(old) if is_assumed(old.func) || is_assumed(new.func) => error.note(
                "a function whose admission rests on an assumption differs from any that does not",
            ),
            _ => error,
        })
    }

    /// False if the world has them already.
    fn add_functions(
        &mut self,
        clique: &[Arc<Function>],
        admission: Option<Admission>,
        origin: &Origin,
    ) -> Result<bool> {
        let twins: Option<Vec<_>> = clique.iter().map(|it| self.twin_of(it)).collect();
        let in_program_mode = twins.map(|twins| twins.iter().filter(|it| it.program_mode).count());
        match in_program_mode {
            Some(count) if clique[0].program_mode => {
                // The book's other code calls these, and not their twins in the logic.
                clique.iter().filter(|_| count < clique.len()).for_each(|it| self.compile(it));
                return Ok(false);
            }
            Some(0) => {
                clique.iter().for_each(|new| self.distrust_unless_guarded_by(new));
                return Ok(false);
            }
            Some(count) if count == clique.len() => {}
            _ => clique.iter().try_for_each(|function| self.require_room_for(function))?,
        }
        let definitions = clique.iter().filter_map(|function| function.definition.clone());
        let (definitions, termination) = (Vec::from_iter(definitions), &clique[0].termination);
        if let Some(admission) = admission {
            let plan = self.plan(clique.iter().map(|it| &**it), admission)?;
            let is_constrained = clique[0].func.definition().is_none();
            let equations = if is_constrained { &definitions[..] } else { &[] };
            self.database.add_functions(&plan, termination.clone(), equations);
        }
        definitions.iter().chain(termination).for_each(|theorem| self.show_theorem(theorem));
        for function in clique {
            self.compile(function);
            use RuleKind::{Definition, ExecutableCounterpart, Induction, TypePrescription};
            let kinds = [Definition, ExecutableCounterpart, TypePrescription, Induction];
            let count = admission.map_or(0, |_| 3 + usize::from(!function.clique.is_empty()));
            let runes = kinds[..count].iter().map(|&kind| Rune::new(kind, function.name)).collect();
            self.bind(function.name, Meaning::Function(function.clone()), runes, origin);
        }
        Ok(true)
    }

    /// Gives the evaluator a function's code.
    fn compile(&mut self, function: &Arc<Function>) {
        let (Some(code), true) = (function.code, function.is_executable) else { return };
        let (func, function) = (function.func, function.clone());
        self.program.define_lazily(func, move || {
            let mut definition =
                Definition::new(function.name, function.formals.clone(), markers::safe(code));
            definition.exec = Some(markers::fast(code)).filter(|&exec| exec != definition.body);
            definition.guard = Some(function.guard).filter(|&guard| guard != Term::t());
            definition.class = if function.program_mode { Class::Program } else { Class::Logic };
            definition
        });
        if self.ground_zero.is_none() {
            self.program.attach_native(func, func.name().name());
        }
    }

    fn set_verified(&mut self, verified: &Function) {
        // Another book's definition may have come first, with another guard or `:exec` part.
        if self.function(verified.name).is_some_and(|known| known.runs_as(verified)) {
            self.amend(verified.name, |function| function.guards_verified = true);
            // A call under `ec-call` may break a guard, whatever has been verified.
            if self
                .function(verified.name)
                .is_some_and(|it| it.is_trusted && !it.has_unchecked_calls())
            {
                self.program.set_verified(verified.func);
            }
        }
    }

    /// Callers that were verified against another guard may break this one, so from now on the
    /// function runs by its logical definition.
    fn distrust_unless_guarded_by(&mut self, twin: &Function) {
        let is_other =
            |known: &&Arc<Function>| known.guard != twin.guard && known.guard != Term::t();
        if let Some(known) = self.function(twin.name).filter(is_other).cloned() {
            self.amend(twin.name, |function| function.is_trusted = false);
            self.compile(&known);
        }
    }

    fn add_theorem(
        &mut self,
        name: Symbol,
        theorem: &Theorem,
        rules: &[Rule],
        origin: &Origin,
    ) -> Result<()> {
        let hidden = self.entry(name).cloned();
        let offset =
            hidden.as_ref().map_or(0, |old| SHADOWING + old.runes.last().map_or(0, |it| it.index));
        let mut runes = Vec::new();
        self.show_theorem(theorem);
        for (place, rule) in rules.iter().enumerate() {
            if rule.theorem != *theorem {
                self.show_theorem(&rule.theorem);
            }
            let Some(kind) = rule.kind else { continue };
            let count = |rules: &[Rule]| rules.iter().filter(|it| it.kind == rule.kind).count();
            let index = if count(rules) > 1 { count(&rules[..=place]) as u32 } else { 0 };
            let rune = Rune { kind, name, index: index + offset };
            self.database.add_rule(rune, &rule.theorem, &rule.class).map_err(|why| {
                let (name, class) = (self.spell(name), crate::theory::kind_name(kind));
                let error = Error::new(format!("{name} cannot be a :{class} rule: {why}"));
                match kind {
                    RuleKind::Rewrite => error.note("to make no rule, add :rule-classes nil"),
                    _ => error,
                }
            })?;
            runes.push(rune);
        }
        // A user's theorem keeps its name, whichever came first.
        if hidden.as_ref().is_none_or(|old| old.origin.is_bundled) {
            hidden.into_iter().for_each(|old| self.switch(old.runes, false));
            self.bind(name, Meaning::Theorem(theorem.clone(), rules.into()), runes, origin);
        }
        Ok(())
    }

    /// Makes the accessors take the stobj and the updaters return it, so they can work in place.
    fn add_stobj(
        &mut self,
        name: Symbol,
        creator: Symbol,
        layout: &StobjLayout,
        origin: &Origin,
    ) -> Result<()> {
        self.require_new(name)?;
        for field in &layout.fields {
            let (readers, updaters) = match *field {
                StobjField::Scalar { get, put } => (vec![get], vec![put]),
                StobjField::Array { get, put, length, resize, .. } => {
                    (vec![get, length], vec![put, resize])
                }
            };
            for &func in readers.iter().chain(&updaters) {
                self.amend(func.name(), |function| {
                    function.stobjs_in[func.arity() - 1] = Some(name);
                    function.stobjs_out = vec![updaters.contains(&func).then_some(name)];
                });
            }
        }
        self.program.attach_stobj(layout.clone());
        let value = self.call(creator, &[])?;
        self.stobj_values.insert_mut(name, value);
        self.define(name, Meaning::Stobj { recognizer: layout.recognizer.name(), creator }, origin)
    }
}

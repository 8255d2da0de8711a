//! Users' macros.

use super::{Body, Translator};
use crate::forms::{Keywords, brief, call, items, key, one_or_many, variable, variables, word_of};
use crate::forms::{Part, count_of, list, wrong_count};
use crate::{Error, Result, World, uninterpreted};
use clockstep_eval::{Class, Definition, Program};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Value, evaluate_at};

/// The most function calls that one expansion may make.
const STEP_LIMIT: u64 = 500_000_000;
/// The most steps that all the expansions within one form may spend on passing forms around.
const EFFORT_LIMIT: u64 = 1 << 26;
/// The most calls that a template may take to fill in, before it counts as a computation.
const TEMPLATE_FUEL: u64 = 500;

#[derive(PartialEq)]
struct Optional {
    name: Symbol,
    keyword: &'static str,
    default: Value,
    /// The variable that says whether the argument was given.
    witness: Option<Symbol>,
}

#[derive(Default, PartialEq)]
struct LambdaList {
    whole: Option<Symbol>,
    required: Vec<Symbol>,
    optional: Vec<Optional>,
    rest: Option<Symbol>,
    keys: Option<Vec<Optional>>,
    allows_other_keys: bool,
}

pub struct Macro {
    /// The lambda list as it was written.
    pub written: Value,
    parameters: LambdaList,
    pub body: Term,
    pub guard: Option<Term>,
    func: Func,
    /// Whether the body only fills in a template, as a backquote does.
    pub is_template: bool,
}

/// The work that has gone into a form's expansions, which ends those that keep growing.
#[derive(Clone, Copy, Default)]
pub struct Effort(u64);

impl Effort {
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        self.0 += steps;
        if self.0 > EFFORT_LIMIT {
            let error = Error::new("this form grows too large as its macros are expanded");
            return Err(error.note("a macro may be expanding without end, ever deeper or wider"));
        }
        Ok(())
    }
}

impl Optional {
    fn parse(form: &Value) -> Result<Optional> {
        let parts = one_or_many(form);
        let (Some(&first), ..4) = (parts.first(), parts.len()) else {
            refuse!("{} is not a parameter", brief(form));
        };
        if first.is_cons() && (key(first.car()).is_empty() || items(first)?.len() != 2) {
            refuse!("{} is not a keyword and a variable", brief(first));
        }
        let name = variable(if first.is_cons() { first.cdr().car() } else { first })?;
        let keyword = first.car().as_symbol().filter(|_| first.is_cons()).unwrap_or(name).name();
        let default = match parts.get(1) {
            None => Value::NIL,
            Some(default) if let Some(value) = super::native::quoted(default) => value.clone(),
            Some(default) => refuse!("the default {} must be quoted", brief(*default)),
        };
        let witness = parts.get(2).map(|witness| variable(witness)).transpose()?;
        Ok(Optional { name, keyword, default, witness })
    }

    fn bind(&self, given: Option<&Value>, values: &mut Vec<Value>) {
        values.push(given.unwrap_or(&self.default).clone());
        values.extend(self.witness.map(|_| Value::from(given.is_some())));
    }
}

impl LambdaList {
    fn parse(form: &Value) -> Result<LambdaList> {
        let (mut list, mut section) = (LambdaList::default(), "");
        for item in items(form)? {
            match (word_of(item), section) {
                ("&ALLOW-OTHER-KEYS", "&KEY") => list.allows_other_keys = true,
                ("&KEY", _) => (section, list.keys) = ("&KEY", Some(Vec::new())),
                (marker @ ("&WHOLE" | "&OPTIONAL" | "&REST" | "&BODY"), _) => section = marker,
                (_, "") => list.required.push(variable(item)?),
                (_, "&WHOLE") => (list.whole, section) = (Some(variable(item)?), ""),
                (_, "&OPTIONAL") => list.optional.push(Optional::parse(item)?),
                (_, "&KEY") => list.keys.get_or_insert_default().push(Optional::parse(item)?),
                _ if list.rest.is_none() => list.rest = Some(variable(item)?),
                _ => refuse!("only one variable may follow {section}"),
            }
        }
        Ok(list)
    }

    /// In the order of [`bind`](Self::bind).
    fn variables(&self) -> Vec<Symbol> {
        let names = |optional: &Optional| [Some(optional.name), optional.witness];
        let first = self.whole.into_iter().chain(self.required.iter().copied());
        let optional = self.optional.iter().flat_map(names).flatten();
        let keys = self.keys.iter().flatten().flat_map(names).flatten();
        first.chain(optional).chain(self.rest).chain(keys).collect()
    }

    fn bind(&self, world: &World, form: &Value) -> Result<Vec<Value>> {
        let (least, given) = (self.required.len(), form.cdr().iter().count());
        let most = least + self.optional.len();
        let is_open = self.rest.is_some() || self.keys.is_some();
        if given < least || (given > most && !is_open) {
            let expected = match (is_open, least == most) {
                (true, _) => format!("at least {}", count_of(least, "argument")),
                (false, true) => count_of(least, "argument"),
                (false, false) => format!("{least} to {most} arguments"),
            };
            return Err(wrong_count(form, &expected));
        }
        let mut values: Vec<Value> = self.whole.map(|_| form.clone()).into_iter().collect();
        let mut rest = form.cdr();
        for _ in &self.required {
            values.push(rest.car().clone());
            rest = rest.cdr();
        }
        for optional in &self.optional {
            optional.bind(rest.as_cons().map(|(first, _)| first), &mut values);
            rest = rest.cdr();
        }
        values.extend(self.rest.map(|_| rest.clone()));
        if let Some(keys) = &self.keys {
            let given = Keywords::any(rest)?;
            let is_known = |name: &str| keys.iter().any(|key| key.keyword == name);
            let allows_others = self.allows_other_keys || given.given("ALLOW-OTHER-KEYS").is_some();
            let stray = given.0.iter().find(|(name, _)| !allows_others && !is_known(name));
            if let Some((name, _)) = stray {
                let error = Error::new(format!("{} has no keyword :{name}", brief(form.car())));
                return Err(error.suggesting(name, keys.iter().map(|key| key.keyword)));
            }
            let action = |name: &Value| world.table_entry("DUPLICATE-KEYS-ACTION-TABLE", name);
            let action = action(form.car()).or_else(|| action(&":DEFAULT".part()));
            if action.is_none_or(|action| key(action) == "ERROR") {
                let used = given.0.iter().filter(|(name, _)| is_known(name));
                super::native::require_distinct(&Keywords(used.copied().collect()))?;
            }
            keys.iter().for_each(|key| key.bind(given.get(key.keyword), &mut values));
        }
        Ok(values)
    }
}

impl Macro {
    pub fn new(name: Symbol, written: Value, body: Term, guard: Option<Term>) -> Result<Macro> {
        let parameters = LambdaList::parse(&written)?;
        let func = uninterpreted(name, parameters.variables().len());
        let append = clockstep_syntax::acl2("BINARY-APPEND");
        let builds = |func: Func| func.builtin() == Some(Builtin::Cons) || func.name() == append;
        let is_template = guard.is_none() && body.funcs().into_iter().all(builds);
        Ok(Macro { written, parameters, body, guard, func, is_template })
    }

    pub fn translate(world: &World, name: Symbol, written: &Value, body: &Value) -> Result<Macro> {
        let (parameters, body) = (LambdaList::parse(written)?, Body::parse(body)?);
        let formals = variables(list(parameters.variables()).iter())?;
        body.require_bound(&formals)?;
        body.xargs()?;
        let mut translator = Translator::expression(world, &formals);
        translator.stobjs.clear();
        let guard = Some(translator.runnable(&call("AND", body.guards(true)?))?);
        let body = super::markers::safe(translator.single(body.form)?);
        Macro::new(name, written.clone(), body, guard.filter(|&guard| guard != Term::t()))
    }

    pub fn name(&self) -> Symbol {
        self.func.name()
    }

    /// Gives the evaluator the macro's body.
    pub(crate) fn compile(&self, program: &mut Program) {
        let mut definition =
            Definition::new(self.func.name(), self.parameters.variables(), self.body);
        definition.class = Class::Program;
        program.define(self.func, definition);
    }

    pub(crate) fn is_same(&self, other: &Macro) -> bool {
        self.parameters == other.parameters && crate::effect::are_alike(self.body, other.body)
    }

    pub fn expand(&self, world: &World, form: &Value) -> Result<Value> {
        self.expand_within(world, form, &mut Effort::default())
    }

    /// For an expansion that is one of many, which share a limit.
    pub fn expand_within(&self, world: &World, form: &Value, effort: &mut Effort) -> Result<Value> {
        let args = self.parameters.bind(world, form)?;
        let bindings =
            || self.parameters.variables().into_iter().zip(args.clone()).collect::<Vec<_>>();
        // The evaluator copies its arguments, which would make each level of nesting cost more.
        if self.is_template
            && let Ok(filled) =
                evaluate_at(self.body, &bindings(), world.packages(), &mut { TEMPLATE_FUEL })
        {
            return Ok(filled);
        }
        let mut unheard = drop;
        let mut evaluator = world.evaluator(false).steps(STEP_LIMIT).on_output(&mut unheard);
        let failure = |error| {
            let note = format!("while expanding a call of the macro {}", brief(form.car()));
            world.evaluation_error(&error).note(note).about(form)
        };
        if let Some(guard) = self.guard
            && evaluator.eval(guard, &bindings()).map_err(failure)?.is_nil()
        {
            let guard = world.show(&world.untranslate(guard));
            refuse!("this call of the macro {} violates its guard, {guard}", brief(form.car()));
        }
        let expansion = evaluator.call(self.func, &args).map_err(failure)?;
        effort.spend(evaluator.copying()).map(|()| expansion)
    }
}

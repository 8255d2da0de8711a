//! From forms to terms: macro expansion, scopes, multiple values and the rules for stobjs.

mod binding;
mod declare;
mod macros;
pub mod markers;
mod native;
mod shape;
mod untranslate;

pub use declare::{Body, type_test};
pub use macros::{Effort, Macro};
pub(crate) use native::aliases;
pub use native::{alias, is_native};
pub use shape::Shape;
pub use untranslate::{quotation, untranslate};

use crate::forms::{brief, count_of, exactly, head, is_constant_name, items};
use crate::forms::{leading, quote, symbol, variable, word, wrong_count};
use crate::{Error, Result, World};
use crate::{Function, Meaning};
use clockstep_kernel::{Args, Builtin, Symbol, Term, Value, with_stack};
use clockstep_syntax::acl2;
use markers::Marker;

/// The deepest nesting of forms and macro expansions.
pub const MAX_DEPTH: usize = 50_000;
/// What translating one form counts for. Parts that an expansion shares are translated each time.
const FORM_COST: u64 = 16;

/// Expands a call of a macro once. `None` for any other form.
pub fn expand(world: &World, form: &Value) -> Result<Option<Value>> {
    let Some(name) = form.car().as_symbol().filter(|_| form.is_cons()) else { return Ok(None) };
    match world.meaning(name) {
        Some(Meaning::Macro(definition)) => definition.expand(world, form).map(Some),
        Some(_) => Ok(None),
        None => native::expand(world, word(name), form),
    }
}

/// One step of a macro that the translator takes whole, for a user who asks to see it.
pub(crate) fn expand_special(world: &World, form: &Value) -> Option<Value> {
    form.car().as_symbol().filter(|&name| world.meaning(name).is_none())?;
    let (first, others) = (form.cdr().car(), form.cdr().cdr());
    let again = |rest: &Value| Value::cons(form.car().clone(), rest.clone());
    Some(match (head(form), form.cdr().iter().count()) {
        ("AND", 0) => Value::T,
        ("OR" | "LIST" | "COND", 0) => Value::NIL,
        ("AND" | "OR", 1) => first.clone(),
        ("AND", _) => form!["IF", first, again(others), Value::NIL],
        ("OR", _) => form!["IF", first, first, again(others)],
        ("LIST", _) => form!["CONS", first, again(others)],
        ("COND", _) => form!["IF", first.car(), first.iter().last()?, again(others)],
        ("LET*", 2) if first.cdr().is_cons() => {
            form!["LET", form![first.car()], form!["LET*", first.cdr(), others.car()]]
        }
        ("LET*", _) if !first.cdr().is_cons() => crate::forms::call("LET", form.cdr().iter()),
        _ => return None,
    })
}

/// `(and terms...)`
pub fn conjoin(terms: impl DoubleEndedIterator<Item = Term>) -> Term {
    let and = |rest, first| Builtin::If.of([first, rest, Term::nil()]);
    terms.rev().reduce(and).unwrap_or_else(Term::t)
}

pub struct Translator<'a> {
    world: &'a World,
    /// The variables in scope. `None` if any may occur.
    scope: Option<Vec<Symbol>>,
    /// The stobjs in scope.
    pub stobjs: Vec<Symbol>,
    /// Whether multiple values and stobjs must be used as execution needs.
    pub is_code: bool,
    pub allows_programs: bool,
    pub is_run_at_once: bool,
    /// The functions being defined. No `stobjs_out` at all means that it is not known yet.
    pub clique: &'a [Function],
    local_functions: Vec<binding::LocalFunction>,
    has_markers: bool,
    depth: usize,
    effort: Effort,
}

impl<'a> Translator<'a> {
    pub fn formula(world: &'a World) -> Translator<'a> {
        Translator {
            world,
            scope: None,
            stobjs: Vec::new(),
            is_code: false,
            allows_programs: false,
            is_run_at_once: false,
            clique: &[],
            local_functions: Vec::new(),
            has_markers: false,
            depth: 0,
            effort: Effort::default(),
        }
    }

    /// For a formula over these variables only.
    pub fn over(world: &'a World, variables: &[Symbol]) -> Translator<'a> {
        Translator { scope: Some(variables.to_vec()), ..Translator::formula(world) }
    }

    /// For a form that is evaluated, not reasoned about.
    pub fn expression(world: &'a World, variables: &[Symbol]) -> Translator<'a> {
        let stobjs = variables.iter().copied().filter(|&name| world.is_stobj(name)).collect();
        let translator = Translator::over(world, variables);
        Translator { stobjs, is_code: true, allows_programs: true, ..translator }
    }

    pub fn logical(&mut self, form: &Value) -> Result<Term> {
        let (code, _) = self.form(form)?;
        Ok(self.meaning_of(code))
    }

    /// Erases the markers from code that this translator made.
    pub fn meaning_of(&self, code: Term) -> Term {
        if self.has_markers { markers::logical(code) } else { code }
    }

    pub fn runnable(&mut self, form: &Value) -> Result<Term> {
        let (code, _) = self.form(form)?;
        Ok(if self.has_markers { markers::safe(code) } else { code })
    }

    fn mark(&mut self, marker: Marker, first: Term, second: Term) -> Term {
        self.has_markers = true;
        marker.of(first, second)
    }

    /// The code for a form, and what it returns.
    pub fn form(&mut self, form: &Value) -> Result<(Term, Shape)> {
        match form {
            Value::Symbol(name) => self.symbol(*name),
            Value::Cons(_) if self.depth >= MAX_DEPTH => {
                refuse!("forms and macro expansions nest more than {MAX_DEPTH} deep")
            }
            Value::Cons(_) => {
                if self.world.stop.load(std::sync::atomic::Ordering::Relaxed) {
                    return Err(self.world.evaluation_error(&clockstep_eval::Error::Interrupted));
                }
                self.effort.spend(FORM_COST)?;
                self.depth += 1;
                let result = with_stack(|| self.compound(form));
                self.depth -= 1;
                result.map_err(|error| error.about(form))
            }
            atom => Ok((Term::quote(atom.clone()), Shape::Single)),
        }
    }

    /// A form that must return one ordinary value.
    pub fn single(&mut self, form: &Value) -> Result<Term> {
        let (term, shape) = self.form(form)?;
        if self.is_code && matches!(shape, Shape::Several(_)) {
            let message =
                format!("{} gives {shape} where one ordinary value is needed", brief(form));
            return Err(Error::new(message).about(form));
        }
        Ok(term)
    }

    fn singles(&mut self, forms: &Value) -> Result<Vec<Term>> {
        forms.iter().map(|form| self.single(form)).collect()
    }

    fn symbol(&self, name: Symbol) -> Result<(Term, Shape)> {
        if [Symbol::T, Symbol::NIL].contains(&name) || name.is_keyword() {
            return Ok((Term::quote(name.into()), Shape::Single));
        }
        if is_constant_name(name) {
            return match self.world.meaning(name) {
                Some(Meaning::Constant(term)) => Ok((*term, Shape::Single)),
                _ => Err(self.world.unknown("constant", name)),
            };
        }
        if let Some(scope) = self.scope.as_ref().filter(|scope| !scope.contains(&name)) {
            let error = Error::new(format!("the variable {} is not bound", self.world.spell(name)));
            return Err(error.suggesting(name.name(), scope.iter().map(|known| known.name())));
        }
        let stobj = Some(name).filter(|name| self.stobjs.contains(name));
        Ok((Term::var(name), Shape::of(&[stobj])))
    }

    fn compound(&mut self, form: &Value) -> Result<(Term, Shape)> {
        if !form.is_true_list() {
            refuse!("{} is not a call: it does not end in nil", brief(form));
        }
        let Some(name) = form.car().as_symbol() else { return self.lambda_call(form) };
        if let Some(local) = self.local_functions.iter().rfind(|local| local.name == name) {
            return self.local_call(&local.clone(), form);
        }
        if let Some(function) = self.clique.iter().find(|function| function.name == name) {
            return self.call(function, form);
        }
        match self.world.meaning(name) {
            Some(Meaning::Function(function)) if function.func.builtin() == Some(Builtin::If) => {
                let [test, then, otherwise] = exactly(form)?;
                let (test, then, otherwise) =
                    (self.single(test)?, self.form(then)?, self.form(otherwise)?);
                self.branch(test, then, otherwise)
            }
            Some(Meaning::Function(function)) => self.call(function, form),
            Some(Meaning::Macro(definition)) => {
                let expansion = definition.expand_within(self.world, form, &mut self.effort)?;
                self.form(&expansion)
            }
            None if let Some(func) = self.world.kernel_function(name) => {
                self.call(&Function::bare(func, vec![name; func.arity()]), form)
            }
            None if let Some(stem) = self.world.inlined(name) => {
                self.form(&Value::cons(stem.into(), form.cdr().clone()))
            }
            None if self.allows_programs && self.world.is_announced(name) => {
                let args =
                    form.cdr().iter().map(|arg| Ok(self.form(arg)?.0)).collect::<Result<Args>>()?;
                Ok((Term::app(crate::uninterpreted(name, args.len()), &args), Shape::Unknown))
            }
            _ => self.special(name, form),
        }
    }

    fn branch(
        &self,
        test: Term,
        then: (Term, Shape),
        otherwise: (Term, Shape),
    ) -> Result<(Term, Shape)> {
        Ok((Builtin::If.of([test, then.0, otherwise.0]), self.same_shape(then.1, otherwise.1)?))
    }

    fn same_shape(&self, one: Shape, other: Shape) -> Result<Shape> {
        match (one, other) {
            (Shape::Unknown, shape) | (shape, Shape::Unknown) => Ok(shape),
            (one, other) if one == other || !self.is_code => Ok(one),
            (one, other) => refuse!("one branch gives {one} and another gives {other}"),
        }
    }

    fn call(&mut self, function: &Function, form: &Value) -> Result<(Term, Shape)> {
        if form.cdr().iter().count() != function.formals.len() {
            return Err(wrong_count(form, &count_of(function.formals.len(), "argument")));
        }
        if function.program_mode && !self.allows_programs {
            let name = self.world.spell(function.name);
            refuse!("{name} is in :program mode, so it has no meaning in the logic");
        }
        let mut args = Args::new();
        for (arg, stobj) in form.cdr().iter().zip(&function.stobjs_in) {
            args.push(match *stobj {
                Some(stobj) if self.is_code => self.stobj_argument(function, stobj, arg)?,
                None if self.is_recognized_by(arg, function) => self.form(arg)?.0,
                _ => self.single(arg)?,
            });
        }
        Ok((Term::app(function.func, &args), Shape::of(&function.stobjs_out)))
    }

    /// A stobj's recognizer takes the stobj as well as any ordinary value.
    fn is_recognized_by(&self, arg: &Value, function: &Function) -> bool {
        let stobj = arg.as_symbol().filter(|name| self.stobjs.contains(name));
        let meaning = stobj.and_then(|name| self.world.meaning(name));
        matches!(meaning, Some(Meaning::Stobj { recognizer, .. }) if *recognizer == function.name)
    }

    fn stobj_argument(&self, function: &Function, stobj: Symbol, arg: &Value) -> Result<Term> {
        let (name, callee) = (self.world.spell(stobj), self.world.spell(function.name));
        if arg.as_symbol() != Some(stobj) {
            refuse!("{callee} needs the stobj {name} itself, not {}", brief(arg));
        }
        if !self.stobjs.contains(&stobj) {
            let error =
                Error::new(format!("{callee} needs the stobj {name}, which is not in scope"));
            return Err(error.note(format!("add (declare (xargs :stobjs {name}))")));
        }
        Ok(Term::var(stobj))
    }

    fn builtin_call(&self, name: &str, args: &[Term]) -> Result<Term> {
        match self.world.function(acl2(name)) {
            Some(function) if function.formals.len() == args.len() => {
                Ok(Term::app(function.func, args))
            }
            _ => Err(self.world.unknown("function", acl2(name))),
        }
    }

    /// The form as a formula: multiple values are lists, and stobjs are ordinary.
    fn without_code_rules(&mut self, form: &Value) -> Result<Term> {
        let was_code = std::mem::replace(&mut self.is_code, false);
        let result = self.form(form);
        self.is_code = was_code;
        Ok(result?.0)
    }

    fn special(&mut self, name: Symbol, form: &Value) -> Result<(Term, Shape)> {
        let rest = form.cdr();
        let term = match word(name) {
            "QUOTE" => Term::quote(exactly::<1>(form)?[0].clone()),
            "AND" => conjoin(self.singles(rest)?.into_iter()),
            "OR" => {
                let or = |rest, first| Builtin::If.of([first, first, rest]);
                self.singles(rest)?.into_iter().rev().reduce(or).unwrap_or_else(Term::nil)
            }
            "LIST" => list_term(self.singles(rest)?),
            "COND" => return self.cond(rest),
            "LET" => return self.let_form(form),
            "LET*" => return self.let_star(form),
            "MV-LET" => return self.mv_let(form),
            "FLET" => return self.flet(form),
            "WITH-LOCAL-STOBJ" => return self.with_local_stobj(form),
            "MV" => return self.mv(form),
            "MV-LIST" => {
                let [count, values] = exactly(form)?;
                let (term, shape) = self.form(values)?;
                let count = native::quoted(count).unwrap_or(count);
                let count = count.as_small().and_then(|count| usize::try_from(count).ok());
                let Some(count @ 2..=1000) = count else {
                    refuse!("MV-LIST needs a count above 1")
                };
                self.same_shape(shape, Shape::of(&vec![None; count]))?;
                term
            }
            "MBE" => {
                let parts = native::keywords(rest, "LOGIC EXEC")?;
                let (Some(logic), Some(exec)) = (parts.get("LOGIC"), parts.get("EXEC")) else {
                    refuse!("MBE needs both :logic and :exec");
                };
                let (logic, exec) = (self.form(logic)?, self.form(exec)?);
                let shape = self.same_shape(exec.1, logic.1)?;
                return Ok((self.mark(Marker::Mbe, logic.0, exec.0), shape));
            }
            "PROG2$" => {
                let [effect, value] = exactly(form)?;
                let (effect, (value, shape)) = (self.single(effect)?, self.form(value)?);
                return Ok((self.mark(Marker::Sequence, effect, value), shape));
            }
            "THE" => {
                let [spec, value] = exactly(form)?;
                let (value, subject) = (self.single(value)?, Symbol::acl2("VAR"));
                let test =
                    Translator::formula(self.world).logical(&type_test(spec, &subject.into())?)?;
                self.mark(Marker::Check, test.substitute(&[(subject, value)]), value)
            }
            "EC-CALL" => {
                let [inner] = exactly(form)?;
                let (call, shape) = self.form(inner)?;
                let is_call = call.func().is_some_and(|func| func.builtin() != Some(Builtin::If));
                if self.is_code && (!is_call || Marker::on(call).is_some()) {
                    refuse!("EC-CALL needs a call of a function, not {}", brief(inner));
                }
                return Ok((self.mark(Marker::Unchecked, Term::nil(), call), shape));
            }
            "CHECK-VARS-NOT-FREE" => {
                let [names, inner] = exactly(form)?;
                let (term, shape) = self.form(inner)?;
                let free = term.vars();
                for name in items(names)? {
                    if free.contains(&symbol(name)?) {
                        refuse!("{} must not use the variable {}", brief(inner), brief(name));
                    }
                }
                return Ok((term, shape));
            }
            // Their expansions serve to run programs, and are not what they mean in ACL2.
            "W" if !self.allows_programs => {
                return Err(Error::unsupported("W is supported only in :program mode"));
            }
            "ER" if !self.allows_programs && native::severity(rest.car()) == "SOFT" => {
                refuse!("(ER SOFT ...) is in :program mode, so it has no meaning in the logic")
            }
            "NON-EXEC" => {
                let value = self.without_code_rules(exactly::<1>(form)?[0])?;
                return Ok((self.mark(Marker::NotExecuted, Term::nil(), value), Shape::Unknown));
            }
            // Its value is that of the present world, so it cannot stand in code that runs later.
            "DISABLEDP" if self.is_run_at_once => {
                let designator = self.world.evaluate_with(exactly::<1>(form)?[0], &[], false)?;
                Term::quote(self.world.disabled(&designator)?)
            }
            "SYNTAXP" | "BIND-FREE" => self.syntactic_hypothesis(form)?,
            name if let Some(variant) = native::Variant::of(name, form)? => {
                self.equality_variant(&variant)?
            }
            word => {
                return match native::expand(self.world, word, form)? {
                    Some(expansion) => self.form(&expansion),
                    // A setting that is given the state is a function of ACL2's source.
                    None if word.starts_with("SET-")
                        && rest.iter().any(|it| crate::forms::word_of(it) == "STATE") =>
                    {
                        Err(self.world.unknown("function or macro", name))
                    }
                    None if self.allows_programs && (self.world.event_names.is_event)(word) => {
                        self.form(&form!["RUN-EVENT", quote(form), "STATE"])
                    }
                    None => Err(self.not_a_function(name)),
                };
            }
        };
        Ok((term, Shape::Single))
    }

    fn not_a_function(&self, name: Symbol) -> Error {
        let spelled = self.world.spell(name);
        match word(name) {
            "DECLARE" => Error::new("a declaration is not allowed here"),
            word if (self.world.event_names.is_event)(word) => {
                Error::new(format!("{spelled} is an event, and is not allowed in an expression"))
            }
            word if native::is_unsupported(word) => {
                Error::unsupported(format!("{spelled} is not supported"))
            }
            _ => self.world.unknown("function or macro", name),
        }
    }

    fn cond(&mut self, clauses: &Value) -> Result<(Term, Shape)> {
        let (mut arms, mut last) = (Vec::new(), (Term::nil(), Shape::Single));
        let count = clauses.iter().count();
        for (index, clause) in clauses.iter().enumerate() {
            let parts: Vec<&Value> = clause.iter().collect();
            if !clause.is_true_list() || !matches!(parts.len(), 1 | 2) {
                let message = format!("{} is not a test and a value", brief(clause));
                return Err(Error::new(message).about(clause));
            }
            let test = self.single(parts[0])?;
            let value = parts.get(1).map_or(Ok((test, Shape::Single)), |value| self.form(value))?;
            if index + 1 == count && (*parts[0] == Value::T || parts.len() == 1) {
                last = value;
            } else {
                arms.push((test, value));
            }
        }
        arms.into_iter().try_rfold(last, |rest, (test, value)| self.branch(test, value, rest))
    }

    fn mv(&mut self, form: &Value) -> Result<(Term, Shape)> {
        leading::<2>(form)?;
        let (mut values, mut stobjs) = (Vec::new(), Vec::new());
        for arg in form.cdr().iter() {
            let stobj = arg.as_symbol().filter(|name| self.stobjs.contains(name));
            if self.is_code && stobj.is_some() && stobjs.contains(&stobj) {
                refuse!("the stobj {} is returned twice", brief(arg));
            }
            values.push(stobj.map_or_else(|| self.single(arg), |name| Ok(Term::var(name)))?);
            stobjs.push(stobj);
        }
        Ok((list_term(values), Shape::of(&stobjs)))
    }

    /// `(synp 'variables 'form 'test)`, which is true in the logic.
    fn syntactic_hypothesis(&mut self, form: &Value) -> Result<Term> {
        let ([test], rest) = leading(form)?;
        let variables = match head(form) {
            "SYNTAXP" => exactly::<1>(form).map(|_| Value::NIL)?,
            _ if rest.is_nil() => Value::T,
            _ if rest.cdr().is_cons() => return Err(wrong_count(form, "1 or 2 arguments")),
            _ => rest.car().clone(),
        };
        if variables != Value::T {
            items(&variables)?.into_iter().try_for_each(|name| variable(name).map(drop))?;
        }
        let mut translator =
            Translator { allows_programs: true, ..Translator::formula(self.world) };
        let test = quotation(translator.logical(test)?, &mut Default::default());
        self.single(&form!["SYNP", quote(variables), quote(form), quote(test)])
    }

    /// `member` and its kin are their `-equal` functions, with the stronger guard of their test.
    fn equality_variant(&mut self, variant: &native::Variant) -> Result<Term> {
        let term = self.single(&variant.call)?;
        if !self.is_code
            || variant.requires.is_empty()
            || term.args().len() != variant.requires.len()
        {
            return Ok(term);
        }
        let mut ways = Vec::new();
        for (predicate, &arg) in variant.requires.iter().zip(term.args()) {
            ways.push(self.builtin_call(predicate, &[markers::logical(arg)])?);
        }
        let either = ways.into_iter().reduce(|one, other| Builtin::If.of([one, one, other]));
        Ok(self.mark(Marker::Check, either.unwrap_or_else(Term::t), term))
    }
}

fn list_term(items: Vec<Term>) -> Term {
    items.into_iter().rfold(Term::nil(), |rest, item| Builtin::Cons.of([item, rest]))
}

//! The forms that bind names.

use super::markers::{Marker, bind, unused_variable};
use super::{Body, Shape, Translator};
use crate::Meaning;
use crate::forms::{brief, call, count_of, head, items, leading, symbol, variable, variables};
use crate::forms::{list, one_or_many, wrong_count};
use crate::{Error, Result};
use clockstep_kernel::{Symbol, Term, Value};

/// A function bound by `flet`. Its calls are expanded in place.
#[derive(Clone)]
pub(super) struct LocalFunction {
    pub name: Symbol,
    formals: Vec<Symbol>,
    body: Term,
    shape: Shape,
}

fn binding_parts(binding: &Value) -> Result<(&Value, &Value)> {
    match one_or_many(binding)[..] {
        [name, value] => Ok((name, value)),
        _ => {
            Err(Error::new(format!("{} is not a variable and a value", brief(binding)))
                .about(binding))
        }
    }
}

impl Translator<'_> {
    /// Translates the body with the names bound. `stobjs` says which of them receive a stobj.
    fn within(
        &mut self,
        names: &[Symbol],
        stobjs: &[Option<Symbol>],
        body: &Body,
    ) -> Result<(Term, Shape)> {
        let outer = self.scope.as_ref().map_or(0, Vec::len);
        if let Some(scope) = &mut self.scope {
            scope.extend(names);
        }
        let result = self.declared(names, body);
        if let Some(scope) = &mut self.scope {
            scope.truncate(outer);
        }
        let (term, shape) = result?;
        if self.is_code {
            self.check_single_threading(names, stobjs, &shape)?;
        }
        Ok((term, shape))
    }

    /// A changed stobj must keep its name and be returned, so that no older version is visible.
    fn check_single_threading(
        &self,
        names: &[Symbol],
        stobjs: &[Option<Symbol>],
        result: &Shape,
    ) -> Result<()> {
        for (&name, &stobj) in names.iter().zip(stobjs) {
            let is_returned = *result == Shape::Unknown || result.stobjs().contains(&stobj);
            match stobj {
                None if self.stobjs.contains(&name) => {
                    refuse!("the stobj {} is bound to an ordinary value", brief(name))
                }
                Some(stobj) if stobj != name => {
                    refuse!("the stobj {} is bound to another name, {}", brief(stobj), brief(name))
                }
                Some(_) if !is_returned => {
                    refuse!("the stobj {} is changed but not returned", brief(name))
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn declared(&mut self, names: &[Symbol], body: &Body) -> Result<(Term, Shape)> {
        body.require_local(names)?;
        let (mut term, shape) = self.form(body.form)?;
        for test in body.type_tests()?.iter().rev() {
            let test = self.logical(test)?;
            if self.is_code {
                term = self.mark(Marker::Check, test, term);
            }
        }
        Ok((term, shape))
    }

    fn parallel_let(&mut self, pairs: &[(&Value, &Value)], body: &Body) -> Result<(Term, Shape)> {
        let names = variables(pairs.iter().map(|pair| pair.0))?;
        let (mut values, mut stobjs) = (Vec::new(), Vec::new());
        for (&name, &(_, value)) in names.iter().zip(pairs) {
            let is_stobj = self.is_code && self.stobjs.contains(&name);
            if is_stobj && pairs.len() > 1 {
                refuse!("the stobj {} must be the only variable that its LET binds", brief(name));
            }
            let (term, shape) = self.form(value)?;
            stobjs.push(match *shape.stobjs() {
                [stobj] => stobj,
                [] => is_stobj.then_some(name),
                _ if self.is_code => {
                    refuse!("{} gives {shape}: bind them with MV-LET", brief(value))
                }
                _ => None,
            });
            values.push(term);
        }
        let (body, shape) = self.within(&names, &stobjs, body)?;
        Ok((bind(&names, &values, body), shape))
    }

    pub(super) fn let_form(&mut self, form: &Value) -> Result<(Term, Shape)> {
        let ([bindings], body) = leading(form)?;
        let pairs: Vec<_> =
            items(bindings)?.into_iter().map(binding_parts).collect::<Result<_>>()?;
        self.parallel_let(&pairs, &Body::parse(body)?)
    }

    pub(super) fn let_star(&mut self, form: &Value) -> Result<(Term, Shape)> {
        let ([bindings], body) = leading(form)?;
        let (bindings, body) = (items(bindings)?, Body::parse(body)?);
        let names = bindings.iter().map(|binding| variable(binding_parts(binding)?.0));
        let names: Vec<Symbol> = names.collect::<Result<_>>()?;
        body.require_local(&names)?;
        let mut nested = body.form.clone();
        for (binding, name) in bindings.into_iter().zip(names).rev() {
            let types = body.types().filter(|(_, subject)| subject.as_symbol() == Some(name));
            let declaration = call("DECLARE", types.map(|(spec, name)| form!["TYPE", spec, name]));
            nested = form!["LET", form![binding], declaration, nested];
        }
        self.form(&nested)
    }

    pub(super) fn lambda_call(&mut self, form: &Value) -> Result<(Term, Shape)> {
        if head(form.car()) != "LAMBDA" {
            refuse!("{} is not a function", brief(form.car()));
        }
        let ([formals], body) = leading(form.car())?;
        let (formals, args) = (items(formals)?, items(form.cdr())?);
        if formals.len() != args.len() {
            return Err(wrong_count(form, &count_of(formals.len(), "argument")));
        }
        let pairs: Vec<_> = formals.into_iter().zip(args).collect();
        self.parallel_let(&pairs, &Body::parse(body)?)
    }

    pub(super) fn mv_let(&mut self, form: &Value) -> Result<(Term, Shape)> {
        let ([names, producer], body) = leading(form)?;
        let names = variables(items(names)?)?;
        if names.len() < 2 {
            refuse!("MV-LET binds at least two variables");
        }
        let (values, shape) = self.form(producer)?;
        let stobjs = match shape.stobjs() {
            stobjs if stobjs.len() == names.len() => stobjs.to_vec(),
            [_, ..] if self.is_code => {
                refuse!("{} gives {shape}, but MV-LET binds {}", brief(producer), names.len())
            }
            _ => names.iter().map(|&name| self.stobjs.contains(&name).then_some(name)).collect(),
        };
        let (body, shape) = self.within(&names, &stobjs, &Body::parse(body)?)?;
        let all = unused_variable("MV", body);
        let part =
            |index| self.builtin_call("MV-NTH", &[Term::integer(index as i64), Term::var(all)]);
        let parts: Vec<Term> = (0..names.len()).map(part).collect::<Result<_>>()?;
        Ok((bind(&[all], &[values], bind(&names, &parts, body)), shape))
    }

    pub(super) fn flet(&mut self, form: &Value) -> Result<(Term, Shape)> {
        let ([definitions], body) = leading(form)?;
        let mut functions: Vec<LocalFunction> = Vec::new();
        for definition in items(definitions)? {
            let ([formals], code) = leading(definition)?;
            let (name, formals) = (symbol(definition.car())?, variables(items(formals)?)?);
            // The built-in macros expand to calls of built-ins, which must not be captured.
            if self.is_built_in(name) {
                refuse!("{} is built in, and FLET cannot bind it", brief(name));
            }
            if functions.iter().any(|function| function.name == name) {
                refuse!("the function {} is bound twice", brief(name));
            }
            let scope = self.scope.replace(formals.clone());
            let stobjs = std::mem::take(&mut self.stobjs);
            let result = Body::parse(code).and_then(|code| self.declared(&formals, &code));
            (self.scope, self.stobjs) = (scope, stobjs);
            let (body, shape) = result?;
            functions.push(LocalFunction { name, formals, body, shape });
        }
        let (outer, body) = (self.local_functions.len(), Body::parse(body)?);
        let names: Vec<Symbol> = functions.iter().map(|function| function.name).collect();
        body.require_only("INLINE NOTINLINE", &names)?;
        self.local_functions.extend(functions);
        let result = self.form(body.form);
        self.local_functions.truncate(outer);
        result
    }

    fn is_built_in(&self, name: Symbol) -> bool {
        let is_bundled =
            || self.world.entries.get(&name).is_some_and(|entry| entry.origin.is_bundled);
        match name.package() {
            "KEYWORD" | "COMMON-LISP" => true,
            "ACL2" => {
                super::is_native(name.name())
                    || self.world.kernel_function(name).is_some()
                    || is_bundled()
            }
            _ => false,
        }
    }

    pub(super) fn local_call(
        &mut self,
        local: &LocalFunction,
        form: &Value,
    ) -> Result<(Term, Shape)> {
        let args = self.singles(form.cdr())?;
        if args.len() != local.formals.len() {
            return Err(wrong_count(form, &count_of(local.formals.len(), "argument")));
        }
        Ok((bind(&local.formals, &args, local.body), local.shape.clone()))
    }

    /// `(with-local-stobj st (mv-let (... st ...) producer body))`, where the body cannot use `st`.
    pub(super) fn with_local_stobj(&mut self, form: &Value) -> Result<(Term, Shape)> {
        let ([name, inner], rest) = leading(form)?;
        let name = symbol(name)?;
        let Some(&Meaning::Stobj { creator, .. }) = self.world.meaning(name) else {
            return Err(self.world.unknown("stobj", name));
        };
        if !rest.is_nil() && *rest != list([creator]) {
            refuse!("only the creator {} may follow the MV-LET", brief(creator));
        }
        if head(inner) != "MV-LET" || !inner.cdr().car().iter().any(|it| *it == name.into()) {
            refuse!("WITH-LOCAL-STOBJ needs an MV-LET that binds {}", brief(name));
        }
        let ([names, producer], body) = leading(inner)?;
        let (names, body) = (variables(items(names)?)?, Body::parse(body)?);
        let fresh = self.without_code_rules(&list([creator]))?;

        let (scope, stobjs) = (self.scope.clone(), self.stobjs.clone());
        self.scope.iter_mut().for_each(|scope| scope.push(name));
        self.stobjs.push(name);
        let expected: Vec<_> =
            names.iter().map(|&it| self.stobjs.contains(&it).then_some(it)).collect();
        let (values, shape) = self.form(producer)?;
        self.same_shape(shape, Shape::of(&expected))?;
        (self.scope, self.stobjs) = (scope, stobjs);

        let kept = || names.iter().zip(&expected).enumerate().filter(|(_, (it, _))| **it != name);
        let (others, their_stobjs): (Vec<_>, Vec<_>) = kept().map(|(_, (&a, &b))| (a, b)).unzip();
        let (body, shape) = self.within(&others, &their_stobjs, &body)?;
        if body.vars().contains(&name) {
            refuse!("the local stobj {} cannot be used in the body of the MV-LET", brief(name));
        }
        let all = unused_variable("MV", body);
        let part =
            |index| self.builtin_call("MV-NTH", &[Term::integer(index as i64), Term::var(all)]);
        let parts: Vec<Term> = kept().map(|(index, _)| part(index)).collect::<Result<_>>()?;
        Ok((bind(&[all], &[bind(&[name], &[fresh], values)], bind(&others, &parts, body)), shape))
    }
}

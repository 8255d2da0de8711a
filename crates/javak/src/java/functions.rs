//! The types of the logic's functions in a specification. They declare none, so the prover is asked.

use super::jml::{Scope, Typed};
use crate::assertion::{equal, not, null, store, variable};
use crate::notation::Spec;
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::Type;
use crate::reasoning::Context;
use clockstep_kernel::{Builtin, Term, bind};

impl<'a> Scope<'a> {
    fn follows(&self, hyps: &[Term], goal: Term) -> bool {
        self.rules.theory.try_quickly(&Context::new(hyps), goal).is_some()
    }

    /// A call of a built-in function, or of one from a book.
    pub(super) fn application(&self, name: &str, spec: &Spec<'a>) -> Result<Typed> {
        let (rules, span) = (self.rules, &spec.span);
        if self.file.has_method(self.user().class, name) {
            let note = "define a function of another name in a book, and name that with \
                        `//@ book \"...\";`";
            return Err(
                Problem::unsupported(span, "a method call in a specification").with_note(note)
            );
        }
        let typed = spec.parts.iter().map(|it| self.typed(it)).collect::<Result<Vec<_>>>()?;
        let func = rules.theory.specification_function(name);
        let tests = match func.and_then(|func| func.builtin()) {
            Some(Builtin::Not | Builtin::If) => 1,
            Some(Builtin::Implies | Builtin::Iff) => 2,
            _ => 0,
        };
        for (&test, part) in typed.iter().zip(&spec.parts).take(tests) {
            self.require_type(test, Type::Boolean, &part.span)?;
        }
        let (args, types): (Vec<Term>, Vec<Option<Type>>) = typed.into_iter().unzip();
        let call = rules.call(func, name, &args, span)?;

        // As with a method, the type depends on the arguments' types alone.
        let any: Vec<Term> = (0..args.len())
            .map(|index| Term::var(variable(&format!("argument#{index}"))))
            .collect();
        let hyps = any.iter().zip(&types).filter_map(|(&arg, ty)| match (*ty)? {
            Type::Null => Some(equal(arg, null())),
            ty => Some(rules.has_type(arg, ty, Term::var(store()))),
        });
        let hyps: Vec<Term> = hyps.collect();
        let function = func.and_then(|func| rules.theory.session.world().function_of(func));
        if let Some(function) = function.filter(|it| it.guard != Term::t()) {
            let guard = |args| function.guard.substitute(&bind(&function.formals, args));
            if self.follows(&hyps, not(guard(&any))) {
                let name_of = |ty: &Option<Type>| ty.map_or("?", |ty| rules.program.type_name(ty));
                let types: Vec<&str> = types.iter().map(name_of).collect();
                refuse!(span, "`{name}` does not apply to ({})", types.join(", "));
            }
            self.need(guard(&args), span, "may violate the function's guard");
        }
        let value = call.with_args(&any);
        let ty = if self.follows(&hyps, Builtin::Numberp.of([value])) {
            Some(Type::Bigint)
        } else {
            self.follows(&hyps, Term::app(rules.theory.words.booleanp, &[value]))
                .then_some(Type::Boolean)
        };
        Ok((call, ty))
    }

    /// Checks a use of a value whose type is not known. The logic takes all but `nil` for true, so
    /// only a value that is known to be Boolean may stand for one.
    pub(super) fn admit(&self, value: Term, wanted: Type, span: &Span) -> Result<()> {
        if wanted == Type::Boolean {
            let note = "compare it with `true`, or prove a :type-prescription rule for it";
            return Err(
                Problem::malformed(span, "this is not known to be a `boolean`").with_note(note)
            );
        }
        if wanted.is_integer() && self.follows(&[], not(Builtin::Numberp.of([value]))) {
            refuse!(span, "this is not a number");
        }
        Ok(())
    }
}

//! Which field or method a name means, and who may use it (JLS 6.5, 6.6, 8.2 and 8.4.8).
//!
//! A file is one package, so only `private` limits access. That matters to a verdict: where a member
//! is out of reach, `javac` may find another meaning for its name, such as `Object.equals`.

use super::JavaFile;
use super::annotations::Annotation;
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{ClassId, FieldId, MethodId, Type};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Access {
    Private,
    /// `private` to code, but `spec_public` or `spec_protected`.
    Specifications,
    Package,
    Protected,
    Public,
}

impl Access {
    pub fn of(modifiers: &[&str], notes: &[Annotation]) -> Access {
        match modifiers.iter().find(|it| ["private", "protected", "public"].contains(it)) {
            Some(&"private") if notes.iter().any(|it| it.word.starts_with("spec_p")) => {
                Access::Specifications
            }
            Some(&"private") => Access::Private,
            Some(&"protected") => Access::Protected,
            Some(_) => Access::Public,
            None => Access::Package,
        }
    }
}

/// Where a name stands.
#[derive(Clone, Copy)]
pub(super) struct User {
    pub class: ClassId,
    pub is_specification: bool,
}

const METHODS_OF_OBJECT: [&str; 9] = [
    "clone",
    "equals",
    "finalize",
    "getClass",
    "hashCode",
    "notify",
    "notifyAll",
    "toString",
    "wait",
];

impl JavaFile<'_> {
    /// `owner` declares the member, which is looked for in `class`.
    fn require_access(
        &self,
        access: Access,
        [owner, class]: [ClassId; 2],
        user: User,
        name: &str,
        span: &Span,
    ) -> Result<()> {
        let least = if user.is_specification { Access::Specifications } else { Access::Package };
        if access >= least || (owner == user.class && owner == class) {
            return Ok(());
        }
        let [owner_name, class_name] = [owner, class].map(|it| &self.program.classes[it].name);
        let mut problem =
            Problem::malformed(span, format!("`{name}` is private to `{owner_name}`"));
        if owner != class {
            problem.message += &format!(", so `{class_name}` does not inherit it");
        }
        if user.is_specification {
            problem = problem.with_note("`/*@ spec_public @*/` shows it to all specifications");
        }
        Err(problem)
    }

    /// The nearest field of that name hides the others, even if it is private.
    pub(super) fn field_named(
        &self,
        class: ClassId,
        name: &str,
        user: User,
        span: &Span,
    ) -> Result<Option<FieldId>> {
        let Some(field) = self.program.field_of(class, name) else { return Ok(None) };
        let classes = [self.program.fields[field].class, class];
        self.require_access(self.field_access[field], classes, user, name, span)?;
        Ok(Some(field))
    }

    pub(super) fn method_named(
        &self,
        class: ClassId,
        name: &str,
        user: User,
        span: &Span,
    ) -> Result<MethodId> {
        let Some(method) = self.program.method_of(class, name) else {
            if METHODS_OF_OBJECT.contains(&name) {
                return Err(Problem::unsupported(span, format!("`Object.{name}`")));
            }
            refuse!(span, "`{}` has no method `{name}`", self.program.classes[class].name);
        };
        let classes = [self.program.methods[method].class, class];
        self.require_access(self.headers[method].access, classes, user, name, span)?;
        Ok(method)
    }

    pub(super) fn has_method(&self, class: ClassId, name: &str) -> bool {
        self.program.method_of(class, name).is_some() || METHODS_OF_OBJECT.contains(&name)
    }

    /// The value of `Integer.MAX_VALUE` or `MIN_VALUE`, where no local variable is named `Integer`.
    /// A field or a class of that name comes before `java.lang.Integer` too.
    pub(super) fn int_limit(&self, [qualifier, field]: [&str; 2], user: User) -> Option<i64> {
        let is_taken =
            matches!(self.field_named(user.class, qualifier, user, &(0..0)), Ok(Some(_)))
                || self.program.class_named(qualifier, &(0..0)).is_ok();
        match (qualifier, field, is_taken) {
            ("Integer", "MAX_VALUE", false) => Some(i32::MAX.into()),
            ("Integer", "MIN_VALUE", false) => Some(i32::MIN.into()),
            _ => None,
        }
    }

    /// Refuses a method that may not take the place of an inherited one, `Object`'s included.
    pub(super) fn verify_override(&self, id: MethodId) -> Result<()> {
        let (method, access) = (&self.program.methods[id], self.headers[id].access);
        let (name, span) = (&*method.name, &method.span);
        if let Some(parent) = self.program.overridden(id) {
            let inherited = self.headers[parent].access;
            if inherited < Access::Package {
                let what = "reusing the name of a superclass's private method";
                return Err(Problem::unsupported(span, what));
            } else if access < inherited {
                let parent = self.program.method_name(parent);
                refuse!(span, "an override must be as accessible as `{parent}`");
            }
        }
        let fits = match name {
            _ if method.parameters.len() > 1 => true,
            // The JVM calls it on a thread of its own, in the midst of any other method.
            "finalize" => return Err(Problem::unsupported(span, "a finalizer")),
            "hashCode" => access == Access::Public && method.result.is_integer(),
            "clone" => access >= Access::Protected && matches!(method.result, Type::Object { .. }),
            _ => name == "equals" || !METHODS_OF_OBJECT.contains(&name),
        };
        if fits { Ok(()) } else { refuse!(span, "this method cannot override `Object.{name}`") }
    }
}

//! Declarations, and the tests that type specifiers stand for.

use crate::forms::{Keywords, Part, brief, call, exactly, head, items, quote, word_of};
use crate::{Error, Result};
use clockstep_kernel::{Value, with_stack};

/// Documentation strings and declarations, then one form.
pub struct Body<'a> {
    /// What the `declare` forms hold.
    declarations: Vec<&'a Value>,
    pub form: &'a Value,
}

impl<'a> Body<'a> {
    pub fn parse(forms: &'a Value) -> Result<Body<'a>> {
        let forms = items(forms)?;
        let Some((&form, before)) = forms.split_last() else { refuse!("the body is missing") };
        let mut declarations = Vec::new();
        for &item in before.iter().filter(|item| !matches!(item, Value::Str(_))) {
            if head(item) != "DECLARE" {
                let message =
                    format!("a body is one form, but {} comes before another", brief(item));
                return Err(Error::new(message).about(item));
            }
            for declaration in items(item.cdr())? {
                match head(declaration) {
                    "TYPE" | "XARGS" | "IGNORE" | "IGNORABLE" | "IRRELEVANT" | "OPTIMIZE"
                    | "INLINE" | "NOTINLINE" => declarations.push(declaration),
                    _ => {
                        let message = format!("{} is not a declaration", brief(declaration));
                        return Err(Error::new(message).about(declaration));
                    }
                }
            }
        }
        Ok(Body { declarations, form })
    }

    /// Each type specifier with a variable that it is declared for.
    pub fn types(&self) -> impl Iterator<Item = (&'a Value, &'a Value)> {
        let types = self.declarations.iter().filter(|it| head(it) == "TYPE");
        types.flat_map(|it| it.cdr().cdr().iter().map(|name| (it.cdr().car(), name)))
    }

    pub fn type_tests(&self) -> Result<Vec<Value>> {
        self.types().map(|(spec, name)| type_test(spec, name)).collect()
    }

    pub fn xargs(&self) -> Result<Keywords<'a>> {
        const KNOWN: &str = "GUARD GUARD-DEBUG GUARD-HINTS GUARD-SIMPLIFY HINTS MEASURE
            MEASURE-DEBUG MODE NON-EXECUTABLE NORMALIZE OTF-FLG RULER-EXTENDERS SPLIT-TYPES STOBJS
            TYPE-PRESCRIPTION VERIFY-GUARDS WELL-FOUNDED-RELATION";
        let mut all = Vec::new();
        for &xargs in self.declarations.iter().filter(|it| head(it) == "XARGS") {
            all.extend(Keywords::of(xargs.cdr(), KNOWN).map_err(|error| error.about(xargs))?.0);
        }
        Ok(Keywords(all))
    }

    /// The conjuncts of the guard in their order, from `:guard` and, if wanted, from types.
    pub fn guards(&self, with_types: bool) -> Result<Vec<Value>> {
        let mut guards = Vec::new();
        for declaration in &self.declarations {
            let rest = declaration.cdr();
            if head(declaration) == "XARGS" {
                let pairs = Keywords::any(rest)?.0.into_iter();
                guards.extend(pairs.filter(|pair| pair.0 == "GUARD").map(|pair| pair.1.clone()));
            } else if head(declaration) == "TYPE" && with_types {
                for name in rest.cdr().iter() {
                    guards.push(type_test(rest.car(), name)?);
                }
            }
        }
        Ok(guards)
    }
}

/// The form that tests whether `subject` is of a Common Lisp type.
pub fn type_test(spec: &Value, subject: &Value) -> Result<Value> {
    let test = |predicate: &str| form![predicate, subject];
    let args: Vec<&Value> = spec.cdr().iter().collect();
    let each = || -> Result<Vec<Value>> {
        with_stack(|| args.iter().map(|spec| type_test(spec, subject)).collect())
    };
    let is_open = |bound: &Value| word_of(bound) == "*";
    let name = if spec.is_cons() { head(spec) } else { word_of(spec) };
    Ok(match (name, &args[..]) {
        ("T", []) => Value::T,
        ("NIL", []) => Value::NIL,
        ("INTEGER" | "RATIONAL" | "REAL", [] | [_] | [_, _]) => {
            let mut tests = vec![test(if name == "INTEGER" { "INTEGERP" } else { "RATIONALP" })];
            for (index, &bound) in args.iter().enumerate().filter(|(_, bound)| !is_open(bound)) {
                let (relation, bound) =
                    if bound.is_cons() { ("<", bound.car()) } else { ("<=", bound) };
                let (low, high) = if index == 0 { (bound, subject) } else { (subject, bound) };
                tests.push(form![relation, low, high]);
            }
            call("AND", tests)
        }
        ("SIGNED-BYTE", [bits]) if !is_open(bits) => form!["SIGNED-BYTE-P", *bits, subject],
        ("UNSIGNED-BYTE", [bits]) if !is_open(bits) => form!["UNSIGNED-BYTE-P", *bits, subject],
        ("SIGNED-BYTE", [] | [_]) => test("INTEGERP"),
        ("UNSIGNED-BYTE", [] | [_]) => form!["AND", test("INTEGERP"), form!["<=", 0, subject]],
        ("MOD", [bound]) => type_test(&form!["INTEGER", 0, form![*bound]], subject)?,
        ("BIT", []) => form!["OR", form!["EQUAL", subject, 0], form!["EQUAL", subject, 1]],
        ("ATOM" | "NULL", []) => test(name),
        ("CHARACTER" | "CONS" | "LIST" | "STRING" | "SYMBOL", []) => test(&format!("{name}P")),
        ("STRING", [length]) => {
            form!["AND", test("STRINGP"), form!["EQUAL", test("LENGTH"), *length]]
        }
        ("STANDARD-CHAR", []) => form!["AND", test("CHARACTERP"), test("STANDARD-CHAR-P")],
        ("NUMBER", []) => test("ACL2-NUMBERP"),
        ("COMPLEX", []) => test("COMPLEX-RATIONALP"),
        ("RATIO", []) => form!["AND", test("RATIONALP"), form!["NOT", test("INTEGERP")]],
        ("MEMBER", _) => form!["MEMBER", subject, quote(spec.cdr())],
        ("SATISFIES", _) => form![exactly::<1>(spec)?[0], subject],
        ("AND" | "OR", _) | ("NOT", [_]) => call(name.part(), each()?),
        _ => return Err(Error::new(format!("{} is not a type", brief(spec))).about(spec)),
    })
}

//! Declarations, and the tests that type specifiers stand for.

use crate::forms::{Keywords, Part, brief, call, exactly, head, items, leading, quote};
use crate::forms::{symbol, word_of};
use crate::{Error, Result};
use clockstep_kernel::{Symbol, Value, with_stack};

/// Documentation strings and declarations, then one form.
pub struct Body<'a> {
    /// What the `declare` forms hold.
    declarations: Vec<&'a Value>,
    is_documented: bool,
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
        let is_documented = before.iter().any(|item| matches!(item, Value::Str(_)));
        Ok(Body { declarations, is_documented, form })
    }

    /// Refuses what cannot be declared where `names` are bound locally, as by `let`.
    pub fn require_local(&self, names: &[Symbol]) -> Result<()> {
        self.require_only("TYPE IGNORE IGNORABLE", names)
    }

    /// Refuses documentation, declarations of other `kinds`, and those about other `names`.
    pub fn require_only(&self, kinds: &str, names: &[Symbol]) -> Result<()> {
        if self.is_documented {
            refuse!("a body is one form, but a string comes before it");
        }
        let is_allowed = |it: &Value| kinds.split(' ').any(|kind| kind == head(it));
        match self.declarations.iter().find(|it| !is_allowed(it)) {
            Some(it) => {
                Err(Error::new(format!("{} cannot be declared here", brief(*it))).about(it))
            }
            None => self.require_bound(names),
        }
    }

    /// Refuses a declaration about anything but the `names` that its form binds.
    pub fn require_bound(&self, names: &[Symbol]) -> Result<()> {
        for &declaration in &self.declarations {
            let subjects = match head(declaration) {
                "XARGS" | "OPTIMIZE" => continue,
                "TYPE" => leading::<2>(declaration).map(|_| declaration.cdr().cdr())?,
                _ => declaration.cdr(),
            };
            let is_bound = |it: &Value| it.as_symbol().is_some_and(|name| names.contains(&name));
            if let Some(stray) = items(subjects)?.into_iter().find(|it| !is_bound(it)) {
                let message = format!("{} is declared, but is not bound here", brief(stray));
                return Err(Error::new(message).about(declaration));
            }
        }
        Ok(())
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
    let is_size = |size: &Value| size.as_small().is_some_and(|size| size > 0);
    let name = match spec {
        Value::Cons(_) if spec.is_true_list() => head(spec),
        _ => word_of(spec),
    };
    let is_bound = |bound: &&Value| {
        let number = if bound.is_cons() && bound.cdr().is_nil() { bound.car() } else { bound };
        is_open(bound) || if name == "INTEGER" { number.is_integer() } else { number.is_rational() }
    };
    Ok(match (name, &args[..]) {
        ("T", []) => Value::T,
        ("NIL", []) => Value::NIL,
        ("INTEGER" | "RATIONAL" | "REAL", [] | [_] | [_, _]) if args.iter().all(is_bound) => {
            let mut tests = vec![test(if name == "INTEGER" { "INTEGERP" } else { "RATIONALP" })];
            for (index, &bound) in args.iter().enumerate().filter(|(_, bound)| !is_open(bound)) {
                let (relation, bound) =
                    if bound.is_cons() { ("<", bound.car()) } else { ("<=", bound) };
                let (low, high) = if index == 0 { (bound, subject) } else { (subject, bound) };
                tests.push(form![relation, low, high]);
            }
            call("AND", tests)
        }
        ("SIGNED-BYTE", [bits]) if is_size(bits) => form!["SIGNED-BYTE-P", *bits, subject],
        ("UNSIGNED-BYTE", [bits]) if is_size(bits) => form!["UNSIGNED-BYTE-P", *bits, subject],
        ("SIGNED-BYTE" | "UNSIGNED-BYTE", [bits]) if !is_open(bits) => {
            return Err(not_a_type(spec));
        }
        ("SIGNED-BYTE", [] | [_]) => test("INTEGERP"),
        ("UNSIGNED-BYTE", [] | [_]) => form!["AND", test("INTEGERP"), form!["<=", 0, subject]],
        ("MOD", [bound]) if bound.is_integer() => {
            type_test(&form!["INTEGER", 0, form![*bound]], subject)?
        }
        ("BIT", []) => form!["OR", form!["EQUAL", subject, 0], form!["EQUAL", subject, 1]],
        ("ATOM" | "NULL", []) => test(name),
        ("CHARACTER" | "CONS" | "LIST" | "STRING" | "SYMBOL", []) => test(&format!("{name}P")),
        ("STRING", [length]) if length.as_small().is_some_and(|length| length >= 0) => {
            form!["AND", test("STRINGP"), form!["EQUAL", test("LENGTH"), *length]]
        }
        ("STANDARD-CHAR", []) => form!["AND", test("CHARACTERP"), test("STANDARD-CHAR-P")],
        ("NUMBER", []) => test("ACL2-NUMBERP"),
        ("COMPLEX", []) => test("COMPLEX-RATIONALP"),
        ("COMPLEX", [part]) => {
            let part_test = |name| with_stack(|| type_test(part, &test(name)));
            form!["AND", test("COMPLEX-RATIONALP"), part_test("REALPART")?, part_test("IMAGPART")?]
        }
        ("RATIO", []) => form!["AND", test("RATIONALP"), form!["NOT", test("INTEGERP")]],
        ("MEMBER", _) if args.iter().all(|it| super::native::is_eqlable(it)) => {
            form!["MEMBER", subject, quote(spec.cdr())]
        }
        ("SATISFIES", _) => form![symbol(exactly::<1>(spec)?[0])?, subject],
        ("AND" | "OR", _) | ("NOT", [_]) => call(name.part(), each()?),
        _ => return Err(not_a_type(spec)),
    })
}

fn not_a_type(spec: &Value) -> Error {
    Error::new(format!("{} is not a type", brief(spec))).about(spec)
}

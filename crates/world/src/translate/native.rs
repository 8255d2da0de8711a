//! The built-in macros that are common enough to be worth expanding in Rust.

use crate::forms::{Keywords, Part, brief, call, exactly, head, is_constant_name, items, key};
use crate::forms::{beside, leading, list, one_or_many, quote, word_of, wrong_count};
use crate::{Result, World};
use clockstep_kernel::{Symbol, Value, with_stack};
use clockstep_syntax::acl2;

/// Macros of any number of arguments, each with the function that it nests, and its unit.
const FOLDS: [(&str, &str, i64); 6] = [
    ("+", "BINARY-+", 0),
    ("*", "BINARY-*", 1),
    ("LOGAND", "BINARY-LOGAND", -1),
    ("LOGIOR", "BINARY-LOGIOR", 0),
    ("LOGXOR", "BINARY-LOGXOR", 0),
    ("LOGEQV", "BINARY-LOGEQV", -1),
];

const ORDINALS: [&str; 10] =
    ["FIRST", "SECOND", "THIRD", "FOURTH", "FIFTH", "SIXTH", "SEVENTH", "EIGHTH", "NINTH", "TENTH"];

const OTHERS: &str = "QUOTE LAMBDA DECLARE AND OR COND CASE CASE-MATCH LET LET* FLET MV MV-LET
    MV-LIST MV? MV?-LET LIST LIST* APPEND - / 1+ 1- <= > >= REST MBE MBT THE PROG2$ PROGN$ TIME$
    EC-CALL NON-EXEC WITH-GUARD-CHECKING ASSERT$ CW ER WITH-LOCAL-STOBJ CONCATENATE MAKE-LIST
    REAL/RATIONALP INT= SYNTAXP BIND-FREE CHECK-VARS-NOT-FREE";

/// Whether the name is that of a built-in macro or special form.
pub fn is_native(name: &str) -> bool {
    static NAMES: std::sync::LazyLock<rustc_hash::FxHashSet<&str>> =
        std::sync::LazyLock::new(|| {
            OTHERS.split_whitespace().chain(ORDINALS).chain(FOLDS.map(|fold| fold.0)).collect()
        });
    NAMES.contains(name) || accessor_path(name).is_some() || family(name).is_some()
}

/// Parts of ACL2 that a user may look for, and that are left out.
pub fn is_unsupported(name: &str) -> bool {
    const NAMES: &str = "APPLY$ LOOP$ LAMBDA$ DO$ STOBJ-LET SYS-CALL WORMHOLE PLET PARGS";
    NAMES.split_whitespace().any(|known| known == name)
}

/// The function that a built-in macro stands for in theories and hints.
pub fn alias(name: &str) -> Option<Symbol> {
    match name {
        "APPEND" => Some(acl2("BINARY-APPEND")),
        "-" | "/" => Some(acl2(&format!("UNARY-{name}"))),
        _ if let Some(fold) = FOLDS.iter().find(|fold| fold.0 == name) => Some(acl2(fold.1)),
        _ => family(name).map(|(stem, ..)| acl2(&format!("{stem}-EQUAL"))),
    }
}

/// Each built-in macro that has an [`alias`], with it.
pub(crate) fn aliases() -> impl Iterator<Item = Value> {
    const STEMS: &str = "MEMBER REMOVE REMOVE1 ADD-TO-SET POSITION ASSOC REMOVE-ASSOC REMOVE1-ASSOC
        RASSOC PUT-ASSOC NO-DUPLICATESP REMOVE-DUPLICATES SUBSETP INTERSECTP UNION INTERSECTION
        SET-DIFFERENCE";
    let variants = |stem| ["", "$", "-EQ"].map(|suffix| format!("{stem}{suffix}"));
    let others = FOLDS.map(|fold| fold.0).into_iter().chain(["APPEND"]).map(String::from);
    let names = STEMS.split_whitespace().flat_map(variants).chain(others);
    names.filter_map(|name| Some(Value::cons(acl2(&name).into(), alias(&name)?.into())))
}

/// The `x` of `(quote x)`.
pub(super) fn quoted(form: &Value) -> Option<&Value> {
    let (value, rest) = form.cdr().as_cons()?;
    (head(form) == "QUOTE" && rest.is_nil()).then_some(value)
}

pub(super) fn is_eqlable(value: &Value) -> bool {
    value.is_number() || matches!(value, Value::Symbol(_) | Value::Char(_))
}

/// Refuses a keyword that is given twice, since its second value would never be read.
pub(super) fn require_distinct(keywords: &Keywords) -> Result<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    match keywords.0.iter().find(|(name, _)| !seen.insert(*name)) {
        Some((name, _)) => refuse!("the keyword :{name} is given twice"),
        None => Ok(()),
    }
}

/// The keyword arguments of a built-in macro.
pub(super) fn keywords<'a>(list: &'a Value, known: &str) -> Result<Keywords<'a>> {
    let keywords = Keywords::of(list, known)?;
    require_distinct(&keywords).map(|()| keywords)
}

/// The first argument of `er`, in whatever package.
pub(super) fn severity(form: &Value) -> &'static str {
    form.as_symbol().map_or("", Symbol::name)
}

/// What an argument holds, of the things that are compared.
#[derive(Clone, Copy)]
enum Compared {
    Item,
    Elements,
    Keys,
    Values,
}

/// For `member` and its kin: the stem of the name, what is compared, and whether it is the `-eq`.
fn family(name: &str) -> Option<(&str, &'static [Compared], bool)> {
    use Compared::{Elements, Item, Keys, Values};
    let (stem, is_eq) = match (name.strip_suffix("-EQ"), name) {
        (Some(stem), _) => (stem, true),
        (None, "UNION$" | "INTERSECTION$" | "SET-DIFFERENCE$") => (&name[..name.len() - 1], false),
        (None, "UNION" | "INTERSECTION" | "SET-DIFFERENCE") => return None,
        (None, _) => (name, false),
    };
    let compared: &[Compared] = match stem {
        "MEMBER" | "REMOVE" | "REMOVE1" | "ADD-TO-SET" | "POSITION" => &[Item, Elements],
        "ASSOC" | "REMOVE-ASSOC" | "REMOVE1-ASSOC" => &[Item, Keys],
        "RASSOC" => &[Item, Values],
        "PUT-ASSOC" => &[Item, Item, Keys],
        "NO-DUPLICATESP" | "REMOVE-DUPLICATES" => &[Elements],
        "SUBSETP" | "INTERSECTP" | "UNION" | "INTERSECTION" | "SET-DIFFERENCE" => &[Elements; 2],
        _ => return None,
    };
    Some((stem, compared, is_eq))
}

/// A call of `member` or one of its kin.
pub(super) struct Variant {
    pub call: Value,
    /// A predicate for each argument. The guard of the test is that one of them holds.
    pub requires: Vec<&'static str>,
}

impl Variant {
    pub fn of(name: &str, form: &Value) -> Result<Option<Variant>> {
        let Some((stem, compared, is_eq)) = family(name) else { return Ok(None) };
        let mut args = items(form.cdr())?;
        let mut test = if is_eq { "EQ" } else { "EQL" };
        let is_variadic = matches!(stem, "UNION" | "INTERSECTION");
        if let [.., marker, given] = args[..]
            && key(marker) == "TEST"
            && !is_eq
            && (is_variadic || args.len() == compared.len() + 2)
        {
            test = quoted(given).map_or("", word_of);
            args.truncate(args.len() - 2);
        }
        let predicates = match test {
            "EQ" => ["SYMBOLP", "SYMBOL-LISTP", "SYMBOL-ALISTP", "R-SYMBOL-ALISTP"],
            "EQL" => ["EQLABLEP", "EQLABLE-LISTP", "EQLABLE-ALISTP", "R-EQLABLE-ALISTP"],
            "EQUAL" => [""; 4],
            _ => refuse!("the :test must be 'eq, 'eql or 'equal"),
        };
        let function = format!("{stem}-EQUAL");
        if is_variadic
            && !is_eq
            && let Some(&stray) = args.iter().find(|arg| !key(arg).is_empty())
        {
            refuse!("{} takes lists, not the keyword {}", brief(form.car()), brief(stray));
        }
        if stem == "INTERSECTION" && args.is_empty() {
            refuse!("{} needs at least one list", brief(form.car()));
        }
        if is_variadic && args.len() != 2 {
            return Ok(Some(Variant {
                call: nest(&function, &args, Value::NIL),
                requires: vec![],
            }));
        }
        if args.len() != compared.len() {
            return Err(wrong_count(form, &crate::forms::count_of(compared.len(), "argument")));
        }
        if stem == "REMOVE-DUPLICATES" {
            let characters = form!["REMOVE-DUPLICATES-EQUAL", form!["COERCE", "X", quote("LIST")]];
            let on_string = form!["COERCE", characters, quote("STRING")];
            let on_list = form!["REMOVE-DUPLICATES-EQUAL", "X"];
            let body = form!["IF", form!["STRINGP", "X"], on_string, on_list];
            let call = form!["LET", form![form!["X", args[0]]], body];
            return Ok(Some(Variant { call, requires: vec![] }));
        }
        // The others also take strings, or an argument that is not compared.
        let is_plain = test != "EQUAL" && !matches!(stem, "POSITION" | "PUT-ASSOC");
        let requires = compared.iter().filter(|_| is_plain).map(|&it| predicates[it as usize]);
        Ok(Some(Variant { call: call(function.as_str(), args), requires: requires.collect() }))
    }
}

/// The letters between `c` and `r` in `cadr` and its kin.
fn accessor_path(name: &str) -> Option<&str> {
    let path = name.strip_prefix('C')?.strip_suffix('R')?;
    ((2..=4).contains(&path.len()) && path.bytes().all(|it| b"AD".contains(&it))).then_some(path)
}

fn access(path: &str, of: &Value) -> Value {
    let step = |inner, letter| form![if letter == 'A' { "CAR" } else { "CDR" }, inner];
    path.chars().rfold(of.clone(), step)
}

/// `(function a (function b c))`
fn nest(function: &str, args: &[&Value], if_none: Value) -> Value {
    let function = acl2(function);
    let args = args.iter().map(|&arg| arg.clone());
    args.rev().reduce(|rest, arg| form![function, arg, rest]).unwrap_or(if_none)
}

/// The form, after arguments that its value does not depend on, which are still checked and run.
fn after<'a>(unused: impl IntoIterator<Item = &'a Value>, form: Value) -> Value {
    let unused = list(unused);
    if unused.is_nil() { form } else { form!["PROG2$", call("LIST", unused.iter()), form] }
}

/// How many arguments the directives `~x0` to `~x9` can name.
const FORMAT_ARGUMENTS: usize = 10;

/// The association list for the directives `~x0`, `~x1` and so on.
fn format_alist(args: &Value) -> Value {
    let pair = |(digit, arg)| form!["CONS", Value::Char(digit), arg];
    call("LIST", (b'0'..=b'9').zip(args.iter()).map(pair))
}

pub(super) fn expand(world: &World, name: &str, form: &Value) -> Result<Option<Value>> {
    let args = items(form.cdr())?;
    let one = || exactly::<1>(form).map(|[arg]| arg);
    let negative =
        |arg: &Value| if arg.is_number() { arg.negated() } else { form!["UNARY--", arg] };
    Ok(Some(match (name, &args[..]) {
        _ if let Some(&(_, function, unit)) = FOLDS.iter().find(|fold| fold.0 == name) => {
            match args[..] {
                [arg] if name.starts_with("LOG") => form!["THE", "INTEGER", arg],
                [arg] => form![function, Value::from(unit), arg],
                _ => nest(function, &args, unit.into()),
            }
        }
        ("-", &[arg]) => negative(arg),
        ("-", &[left, right]) if right.is_number() => form!["BINARY-+", right.negated(), left],
        ("-", &[left, right]) => form!["BINARY-+", left, negative(right)],
        ("/", &[arg]) => form!["UNARY-/", arg],
        ("/", &[left, right]) => form!["BINARY-*", left, form!["UNARY-/", right]],
        ("-" | "/", _) => return Err(wrong_count(form, "1 or 2 arguments")),
        ("1+", _) => form!["BINARY-+", 1, one()?],
        ("1-", _) => form!["BINARY-+", Value::from(-1), one()?],
        ("<=", &[left, right]) => form!["NOT", form!["<", right, left]],
        (">=", &[left, right]) => form!["NOT", form!["<", left, right]],
        (">", &[left, right]) => form!["<", right, left],
        ("INT=", &[left, right]) => {
            form!["EQL", form!["THE", "INTEGER", left], form!["THE", "INTEGER", right]]
        }
        ("<=" | ">=" | ">" | "INT=", _) => return Err(wrong_count(form, "2 arguments")),
        _ if let Some(path) = accessor_path(name) => access(path, one()?),
        _ if let Some(index) = ORDINALS.iter().position(|known| *known == name) => {
            access(&format!("A{}", "D".repeat(index)), one()?)
        }
        ("REST", _) => form!["CDR", one()?],
        ("REAL/RATIONALP", _) => form!["RATIONALP", one()?],
        ("APPEND", _) => nest("BINARY-APPEND", &args, Value::NIL),
        ("LIST*", _) => leading::<1>(form).map(|_| nest("CONS", &args, Value::NIL))?,
        ("PROGN$", _) => nest("PROG2$", &args, Value::NIL),
        ("MBT", _) => form!["MBE", ":LOGIC", one()?, ":EXEC", Value::T],
        ("MV?", &[value]) => value.clone(),
        ("MV?", _) => call("MV", args),
        ("MV?-LET", &[names, value, ..]) if names.cdr().is_nil() => {
            let binding = form![form![names.car(), value]];
            call("LET", [&binding].into_iter().chain(args.iter().skip(2).copied()))
        }
        ("MV?-LET", _) => call("MV-LET", args),
        ("TIME$", _) => {
            let ([timed], rest) = leading(form)?;
            let options = keywords(rest, "MINTIME REAL-MINTIME RUN-MINTIME MINALLOC MSG ARGS")?;
            after(options.0.iter().map(|option| option.1), timed.clone())
        }
        ("WITH-GUARD-CHECKING", _) => {
            let [setting, value] = exactly(form)?;
            after([setting], value.clone())
        }
        ("ASSERT$", _) => {
            let [test, value] = exactly(form)?;
            let (text, alist) = (Value::string("Assertion failed: ~x0"), form![quote(test)]);
            let failure = form!["ILLEGAL", quote("ASSERT$"), text, format_alist(&alist)];
            form!["PROG2$", form!["OR", test, failure], value]
        }
        ("CW", _) => {
            let ([text], args) = leading(form)?;
            let alist = format_alist(args);
            let print = form!["FMT-TO-COMMENT-WINDOW", text, alist, 0, Value::NIL, Value::NIL];
            after(args.iter().skip(FORMAT_ARGUMENTS), print)
        }
        ("ER", _) => {
            let ([level, context, text], args) = leading(form)?;
            if args.iter().count() > FORMAT_ARGUMENTS {
                return Err(wrong_count(form, &format!("3 to {} arguments", 3 + FORMAT_ARGUMENTS)));
            }
            let signal = |function| form![function, context, text, format_alist(args)];
            match severity(level) {
                "HARD" => signal("ILLEGAL"),
                "HARD?" | "HARD!" | "HARD?!" => signal("HARD-ERROR"),
                "SOFT" => {
                    let message = form!["CONS", text, format_alist(args)];
                    form!["MV", Value::T, form!["REPORT-SOFT-ERROR", context, message], "STATE"]
                }
                _ => refuse!("{} is not a severity of error", brief(level)),
            }
        }
        ("MAKE-LIST", _) => {
            let ([size], rest) = leading(form)?;
            let element = keywords(rest, "INITIAL-ELEMENT")?.get("INITIAL-ELEMENT");
            form!["MAKE-LIST-AC", size, element.unwrap_or(&Value::NIL), Value::NIL]
        }
        ("CONCATENATE", _) => match leading(form)? {
            ([kind], parts) if *kind == quote("STRING") => {
                form!["STRING-APPEND-LST", call("LIST", parts.iter())]
            }
            ([kind], parts) if *kind == quote("LIST") => {
                call("APPEND", parts.iter().chain([&Value::NIL]))
            }
            _ => refuse!("CONCATENATE makes a 'string or a 'list"),
        },
        ("VALUE", _) => form!["MV", Value::NIL, one()?, "STATE"],
        ("ER-PROGN", [] | [_]) => {
            args.first().map_or(form!["VALUE", Value::NIL], |only| only.part())
        }
        ("ER-PROGN", [first, ..]) => {
            let names = form!["ER-PROGN-ERP", "ER-PROGN-VALUE", "STATE"];
            let rest = call("ER-PROGN", args[1..].iter().copied());
            form![
                "MV-LET",
                &names,
                *first,
                form!["IF", "ER-PROGN-ERP", call("MV", names.iter()), rest]
            ]
        }
        ("WITH-OUTPUT" | "WITH-OUTPUT!" | "WITH-PROVER-STEP-LIMIT!", [.., last]) => last.part(),
        ("ACTIVE-RUNEP", _) => form!["ASK-HOST", ":ENABLED", one()?],
        ("ENABLE" | "DISABLE" | "E/D", _) => form!["ASK-HOST", ":THEORY", quote(form)],
        _ if crate::theory::FUNCTIONS.split_whitespace().any(|known| known == name)
            && !name.ends_with('*') =>
        {
            let quoted_values = args.iter().map(|&arg| form!["LIST", quote("QUOTE"), arg]);
            form![
                "ASK-HOST",
                ":THEORY",
                call("LIST", [quote(name)].into_iter().chain(quoted_values))
            ]
        }
        // What `member` and its kin expand to in ACL2, as its certificates record them.
        ("POSITION-EQ-EXEC", _) => {
            let [item, items] = exactly(form)?;
            form!["POSITION-EQUAL-AC", item, items, 0]
        }
        _ if let Some(stem) = name.strip_suffix("-EQ-EXEC").or(name.strip_suffix("-EQL-EXEC"))
            && let Some(function) = alias(&format!("{stem}-EQ")) =>
        {
            call(function, args)
        }

        ("CASE", _) => case(form)?,
        ("CASE-MATCH", _) => case_match(world, form)?,
        _ => return Ok(Variant::of(name, form)?.map(|variant| variant.call)),
    }))
}

fn case(form: &Value) -> Result<Value> {
    let ([subject], clauses) = leading(form)?;
    if subject.is_cons() {
        let name = Symbol::acl2("CASE-DO-NOT-USE-ELSEWHERE").part();
        let arms = case_arms(&name, clauses, |it| form!["CHECK-VARS-NOT-FREE", form![&name], it])?;
        return Ok(form!["LET", form![form![name, subject]], arms]);
    }
    case_arms(subject, clauses, Value::clone)
}

fn case_arms(subject: &Value, clauses: &Value, wrap: impl Fn(&Value) -> Value) -> Result<Value> {
    let (mut arms, clauses) = (Vec::new(), items(clauses)?);
    for (index, &clause) in clauses.iter().enumerate() {
        let [keys, value] = items(clause)?[..] else {
            refuse!("{} is not a key and a value", brief(clause));
        };
        if !one_or_many(keys).into_iter().all(is_eqlable) {
            refuse!("the keys of CASE are symbols, numbers or characters, not {}", brief(keys));
        }
        let value = wrap(value);
        arms.push(match word_of(keys) {
            "NIL" => continue,
            "T" | "OTHERWISE" if index + 1 < clauses.len() => {
                refuse!("the clause for {} must be the last", brief(keys))
            }
            "T" | "OTHERWISE" => form![Value::T, value],
            _ if keys.is_cons() => form![form!["MEMBER-EQUAL", subject, quote(keys)], value],
            _ => form![form!["EQL", subject, quote(keys)], value],
        });
    }
    Ok(call("COND", arms))
}

fn case_match(world: &World, form: &Value) -> Result<Value> {
    let ([subject], clauses) = leading(form)?;
    if subject.as_symbol().is_none() {
        refuse!("CASE-MATCH matches a variable, not {}", brief(subject));
    }
    let (mut arms, clauses) = (Vec::new(), items(clauses)?);
    for (index, &clause) in clauses.iter().enumerate() {
        if word_of(clause.car()) == "&" && index + 1 < clauses.len() {
            refuse!("the clause for & must be the last");
        }
        let (mut tests, mut bindings) = (Vec::new(), Vec::new());
        match_pattern(world, clause.car(), subject.clone(), &mut tests, &mut bindings);
        let bindings = list(bindings.into_iter().map(|(name, value)| form![name, value]));
        let value = Value::list_onto(["LET".part(), bindings], clause.cdr().clone());
        arms.push(form![if tests.is_empty() { Value::T } else { call("AND", tests) }, value]);
    }
    Ok(call("COND", arms))
}

fn match_pattern(
    world: &World,
    pattern: &Value,
    subject: Value,
    tests: &mut Vec<Value>,
    bindings: &mut Vec<(Symbol, Value)>,
) {
    let equals = |value: Value| form!["EQUAL", &subject, value];
    let bound = |name| bindings.iter().find(|(known, _)| *known == name).map(|it| it.1.clone());
    match *pattern {
        Value::Symbol(_) if word_of(pattern) == "&" => {}
        Value::Symbol(name) if is_constant_name(name) => tests.push(equals(name.into())),
        Value::Symbol(name) if !name.is_keyword() && ![Symbol::T, Symbol::NIL].contains(&name) => {
            // `!x` is the value of `x` outside the pattern, even if the pattern binds `x` too.
            let outer = name.name().strip_prefix('!').map(|it| beside(world, name, it).into());
            match outer.or_else(|| bound(name)) {
                Some(value) => tests.push(equals(value)),
                None => bindings.push((name, subject)),
            }
        }
        Value::Cons(_) if quoted(pattern).is_some() => tests.push(equals(pattern.clone())),
        // A symbol of this name, in any package.
        Value::Cons(_)
            if head(pattern) == "QUOTE~"
                && let Some(name) = pattern.cdr().car().as_symbol()
                && *pattern.cdr() == form![name] =>
        {
            tests.push(form!["SYMBOLP", &subject]);
            tests.push(form!["EQUAL", form!["SYMBOL-NAME", &subject], Value::string(name.name())]);
        }
        Value::Cons(_) => with_stack(|| {
            tests.push(form!["CONSP", &subject]);
            match_pattern(world, pattern.car(), form!["CAR", &subject], tests, bindings);
            match_pattern(world, pattern.cdr(), form!["CDR", &subject], tests, bindings);
        }),
        _ => tests.push(equals(quote(pattern))),
    }
}

//! `ADD-SHELL`: checks that the shell is admissible. `books/nqthm/shells.lisp` does the rest.

use crate::Result;
use crate::forms::{arguments, call, head, is_among, items, list, malformed, quote, word};
use crate::names::{self, Shell, nqthm};
use crate::translate::Translator;
use clockstep_books::{Error, Events, World};
use clockstep_kernel::{Symbol, Value};

const RECOGNIZERS: &str = "TRUEP FALSEP NUMBERP LISTP LITATOM NEGATIVEP";

pub fn add_shell(form: &Value, events: &mut Events) -> Result<()> {
    let [constructor, base, recognizer, fields] = arguments(form)?;
    let (world, fields) = (events.world(), items(fields)?);
    let new = |name| names::new_name(world, name);
    let shell = Shell {
        constructor: new(constructor)?,
        base: (!base.is_nil()).then(|| new(base)).transpose()?,
        recognizer: new(recognizer)?,
        accessors: fields.iter().map(|field| new(field.car())).collect::<Result<_>>()?,
    };
    names::variables(&list(shell.names()))?;
    let (record, mut shells) = (shell.record(), Shell::all(world));
    let others = call(nqthm("LITATOM"), shells.iter().map(|shell| shell.recognizer));
    shells.insert(0, shell);
    let field = |(index, &form): (usize, &&Value)| {
        field(world, &shells, index, form).map_err(|it| it.about(form))
    };
    let fields = list(fields.iter().enumerate().map(field).collect::<Result<Vec<_>>>()?);
    let Shell { constructor, base, recognizer, .. } = shells[0];
    events.submit(&form![
        "DEFINE-SHELL",
        constructor,
        base.unwrap_or(Symbol::NIL),
        recognizer,
        fields,
        others
    ])?;
    events.submit(&record)
}

/// `(accessor restriction default)`, of the first of the shells, as `define-shell` takes it.
fn field(world: &World, shells: &[Shell], index: usize, form: &Value) -> Result<Value> {
    let [restriction, default] = arguments(form)?;
    let (kind, types) = (head(restriction), items(restriction.cdr())?);
    if !is_among("ONE-OF NONE-OF", kind) {
        return Err(malformed(restriction, "does not start with ONE-OF or NONE-OF"));
    }
    let is_recognizer = |name: &str| {
        is_among(RECOGNIZERS, name) || shells.iter().any(|it| it.recognizer.name() == name)
    };
    if let Some(stray) = types.iter().find(|name| !is_recognizer(word(name))) {
        return Err(malformed(stray, "is not the recognizer of a shell"));
    }
    let based = shells
        .iter()
        .find_map(|shell| Some((shell.base.filter(|base| base.name() == word(default))?, shell)));
    let (object, its_type) = match (word(default), based) {
        ("ZERO", _) => (Value::ZERO, "NUMBERP"),
        ("TRUE", _) => (Value::T, "TRUEP"),
        ("FALSE", _) => (crate::object::F, "FALSEP"),
        (_, Some((base, shell))) => (base.into(), shell.recognizer.name()),
        (_, None) => return Err(malformed(default, "is not the base function of a shell")),
    };
    if types.iter().any(|name| word(name) == its_type) != (kind == "ONE-OF") {
        return Err(Error::new(format!(
            "the default {} does not satisfy the type restriction",
            word(default)
        )));
    }

    let variable = nqthm(&format!("X{}", index + 1));
    let mut translator = Translator::introducing(world, vec![(shells[0].recognizer, 1)]);
    let mut tests = types
        .iter()
        .map(|&name| translator.formula(&form![name, variable]))
        .collect::<Result<Vec<_>>>()?;
    let term = match kind {
        "NONE-OF" if tests.is_empty() => Value::T,
        "NONE-OF" => call("AND", tests.iter().map(|test| form!["NOT", test])),
        _ if tests.len() == 1 => tests.remove(0),
        _ => call("OR", tests),
    };
    Ok(form![shells[0].accessors[index], variable, term, quote(object), Value::Small(index as i64)])
}

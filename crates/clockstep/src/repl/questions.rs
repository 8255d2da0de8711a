//! The answers to questions about a name.

use crate::diagnostics::indented;
use clockstep_books::{Description, Error, World};
use clockstep_kernel::{Symbol, Term, Value};

fn describe(world: &World, name: &Value) -> Result<(Symbol, Description), Error> {
    let name = name
        .as_symbol()
        .ok_or_else(|| Error::new(format!("{} is not a name", world.show(name))))?;
    Ok((name, world.describe(name).ok_or_else(|| world.unknown("event", name))?))
}

pub fn event(world: &World, name: &Value) -> Result<(), Error> {
    let (_, Description { kind, form, location, .. }) = describe(world, name)?;
    if !["<input>", "<stdin>"].contains(&&*location.file) {
        outln!("; {kind} at {location}");
    }
    outln!("{}", world.show(&form));
    Ok(())
}

pub fn rules(world: &World, name: &Value) -> Result<(), Error> {
    let (name, description) = describe(world, name)?;
    for &rune in &description.runes {
        let state = if world.database().is_enabled(rune) { "enabled" } else { "disabled" };
        outln!("{} {state}", world.show(&world.rune_form(rune)));
    }
    if description.runes.is_empty() {
        outln!("{} has no rules", world.show(&name.into()));
    }
    if let Some(theorem) = world.theorem(name) {
        outln!("{}", indented(&world.show(&world.untranslate(theorem.term())), 2));
    }
    Ok(())
}

fn print_term(world: &World, term: Term, margin: usize) {
    outln!("{}", indented(&world.show(&world.untranslate(term)), margin));
}

pub fn formula(world: &World, name: &Value) -> Result<(), Error> {
    let theorem = match name {
        Value::Cons(_) => world.runes_of(name)?.first().and_then(|&it| world.theorem_of_rule(it)),
        _ => world.theorem(world.dealias(describe(world, name)?.0)),
    };
    let theorem =
        theorem.ok_or_else(|| Error::new(format!("{} has no formula", world.show(name))))?;
    print_term(world, theorem.term(), 0);
    Ok(())
}

pub fn lemmas(world: &World, subject: &Value) -> Result<(), Error> {
    let call = subject.is_cons().then(|| world.translate(subject)).transpose()?;
    let func = match call {
        Some(call) => {
            call.func().ok_or_else(|| Error::new("the term is not the call of a function"))?
        }
        None => world.resolve_function(subject)?.func,
    };
    let runes = world.database().rules_for(func, call);
    for &rune in &runes {
        let state = if world.database().is_enabled(rune) { "enabled" } else { "disabled" };
        outln!("{} {state}", world.show(&world.rune_form(rune)));
        world.theorem_of_rule(rune).into_iter().for_each(|it| print_term(world, it.term(), 2));
    }
    if runes.is_empty() {
        outln!("there is no rule for {}", world.show(subject));
    }
    Ok(())
}

pub fn arguments(world: &World, name: &Value) -> Result<(), Error> {
    let (symbol, Description { kind, form, .. }) = describe(world, name)?;
    let show = |name: Symbol| world.show(&name.into());
    if kind == "macro" {
        outln!("macro {}\nparameters: {}", show(symbol), world.show(form.cdr().cdr().car()));
        return Ok(());
    }
    let function = world.resolve_function(name)?;
    let mode = match (function.program_mode, function.guards_verified) {
        (true, _) => ":program mode",
        (false, true) => ":logic mode, guards verified",
        (false, false) => ":logic mode, guards not verified",
    };
    let results: Vec<String> =
        function.stobjs_out.iter().map(|it| it.map_or("*".into(), show)).collect();
    outln!("function {} ({mode})", show(function.name));
    outln!("formals: {}", world.show(&Value::list(function.formals.iter().map(|&it| it.into()))));
    outln!("results: {}", results.join(" "));
    outln!(
        "guard:   {}",
        indented(&world.show(&world.untranslate(function.guard)), 9).trim_start()
    );
    Ok(())
}

pub fn properties(world: &World, name: &Value) -> Result<(), Error> {
    let properties = world.properties(world.dealias(describe(world, name)?.0));
    for (property, value) in &properties {
        outln!("{property}\n{}", indented(&world.show(value), 2));
    }
    if properties.is_empty() {
        outln!("{} has no properties", world.show(name));
    }
    Ok(())
}

//! Effects as bytes.

use super::data::stored;
use super::{Reader, Stored, Writer};
use crate::{Function, Location};
use clockstep_eval::{StobjField, StobjLayout};
use clockstep_kernel::with_stack;
use clockstep_prover::{RuleClass, RuleKind, Rune};
use clockstep_world::theory::KINDS;
use clockstep_world::translate::Macro;
use clockstep_world::{Admission, Effect, Origin, Rule};

/// A structure is written as its fields.
macro_rules! structures {
    ($($type:ident { $($field:ident)* })*) => {stored! {$(
        $type: |it, w| { $(w.put(&it.$field)?;)* Some(()) },
            |r| Some($type { $($field: r.get()?,)* });
    )*}};
}

/// The same, for one that only its own crate can build: `$blank` makes one to fill in.
macro_rules! filled {
    ($($type:ident $(from $first:ident)? = $blank:expr; { $($field:ident)* })*) => {stored! {$(
        $type: |it, w| { $(w.put(&it.$first)?;)? $(w.put(&it.$field)?;)* Some(()) },
            |r| {
                $(let $first = r.get()?;)?
                let mut it = $blank;
                $(it.$field = r.get()?;)*
                Some(it)
            };
    )*}};
}

structures! {
    Admission { relation all_tests_rule }
    Origin { form location is_bundled }
    Rune { kind name index }
    Rule { kind theorem class }
    StobjLayout { recognizer fields }
}

filled! {
    Function from func = Function::bare(func, Vec::new()); {
        formals body guard guards_verified program_mode measure stobjs_in stobjs_out definition
        clique code guard_code is_executable termination
    }
    RuleClass = RuleClass::default(); {
        loop_stopper backchain_limits match_once triggers condition controllers clique
    }
}

stored! {
    RuleKind: |it, w| w.put(&KINDS.iter().position(|(_, kind)| kind == it)?),
        |r| Some(KINDS.get(r.get::<usize>()?)?.1);
    Location: |it, w| {
            let file = crate::inputs::file_number(w.book.as_ref()?.files, it)?;
            w.put(&(file, it.span.start, it.span.end))
        },
        |r| Some(r.files.get(r.get::<usize>()?)?.at(r.get()?..r.get()?));
    Macro: |it, w| w.put(&(it.name(), it.written.clone())).and_then(|()| w.put(&(it.body, it.guard))),
        |r| Macro::new(r.get()?, r.get()?, r.get()?, r.get()?).ok();
    StobjField: |it, w| match it {
            StobjField::Scalar { get, put } => w.tag(0).put(&(*get, *put)),
            StobjField::Array { get, put, length, resize, initial } => {
                w.tag(1).put(&((*get, *put), (*length, *resize), initial.clone()))
            }
        },
        |r| {
            let (tag, (get, put)) = (r.tag()?, r.get()?);
            Some(match tag {
                0 => StobjField::Scalar { get, put },
                _ => StobjField::Array { get, put, length: r.get()?, resize: r.get()?, initial: r.get()? },
            })
        };
}

macro_rules! variants {
    ($($tag:literal $variant:ident($($field:ident)*))*) => {stored! {
        Effect: |it, w| with_stack(|| match it {
                $(Effect::$variant($($field),*) => { w.tag($tag); $(w.put($field)?;)* Some(()) })*
            }),
            |r| with_stack(|| match r.tag()? {
                $($tag => { $(let $field = r.get()?;)* Some(Effect::$variant($($field),*)) })*
                _ => None,
            });
    }};
}

variants! {
    0 Package(package)
    1 Functions(clique admission origin)
    2 Verified(function)
    3 PrimitiveGuard(func formals guard)
    4 Theorem(name theorem rules origin)
    5 Macro(name definition origin)
    6 Constant(name value origin)
    7 Stobj(name creator layout origin)
    8 Attachment(old new)
    9 Disable(runes)
    10 Shown(name form)
    11 Setting(origin)
    12 Encapsulate(forms effects)
    13 Include(need)
    14 Announce(name)
}

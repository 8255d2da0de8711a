//! Events that stand for other events.

use super::constraint::Signature;
use crate::forms::{Keywords, Part, beside, brief, call, exactly, head, items, key, leading, list};
use crate::forms::{one_or_many, symbol, template, variables};
use crate::translate::Body;
use crate::{Error, Result, Session};
use clockstep_kernel::{Symbol, Value};
use clockstep_world::Effect;

impl Session {
    /// Runs a generated event, and shows the user's form as the origin of `name`.
    pub(super) fn generate(&mut self, event: &Value, name: Symbol, form: &Value) -> Result<()> {
        if self.world.was_defined_by(name, form) {
            self.world.claim_again(name);
            return self.redundant();
        }
        self.event(event)?;
        self.outcome.is_redundant = false;
        self.perform(Effect::Shown(name, form.clone()))
    }

    pub(super) fn defstub(&mut self, form: &Value) -> Result<()> {
        let ([name, inputs, next], rest) = leading(form)?;
        let signature = match next.as_symbol().map(Symbol::name) {
            Some("=>") => Value::list_onto(
                [Value::cons(name.clone(), inputs.clone()), next.clone()],
                rest.clone(),
            ),
            _ => form.cdr().clone(),
        };
        let formals = list(Signature::parse(&self.world, &signature)?.formals);
        let text = "(encapsulate ($signature) (logic) (local (defun $name $formals nil)))";
        let event =
            template(text, &[("SIGNATURE", &signature), ("NAME", name), ("FORMALS", &formals)]);
        self.generate(&event, symbol(name)?, form)
    }

    pub(super) fn defabbrev(&mut self, form: &Value) -> Result<()> {
        let ([name, formals], body) = leading(form)?;
        let binding = |formal| form!["LIST", form!["QUOTE", formal], formal];
        let bindings = list(variables(items(formals)?)?.into_iter().map(binding));
        let body = list(body.iter().filter(|part| !matches!(part, Value::Str(_))));
        let text = "(defmacro $name $formals (list* 'let (list $$bindings) '$body))";
        let event = template(
            text,
            &[("NAME", name), ("FORMALS", formals), ("BINDINGS", &bindings), ("BODY", &body)],
        );
        self.generate(&event, symbol(name)?, form)
    }

    /// `defequiv`, `defrefinement` and `defcong`.
    pub(super) fn relation_rule(&mut self, form: &Value) -> Result<()> {
        let spelled = |name: &Value| symbol(name).map(Symbol::name);
        let variable = |name| Value::from(self.world.package.intern(name));
        let (x, y, z) = (&variable("X"), &variable("Y"), &variable("Z"));
        let (name, formula, class, rest) = match head(form) {
            "DEFEQUIV" => {
                let ([relation], rest) = leading(form)?;
                let text = "(and (booleanp ($r $x $y)) ($r $x $x) (implies ($r $x $y) ($r $y $x))
                                 (implies (and ($r $x $y) ($r $y $z)) ($r $x $z)))";
                let formula = template(text, &[("R", relation), ("X", x), ("Y", y), ("Z", z)]);
                (format!("{}-IS-AN-EQUIVALENCE", spelled(relation)?), formula, ":EQUIVALENCE", rest)
            }
            "DEFREFINEMENT" => {
                let ([fine, coarse], rest) = leading(form)?;
                let formula = form!["IMPLIES", form![fine, x, y], form![coarse, x, y]];
                (
                    format!("{}-REFINES-{}", spelled(fine)?, spelled(coarse)?),
                    formula,
                    ":REFINEMENT",
                    rest,
                )
            }
            _ => {
                let ([inner, outer, pattern, position], rest) = leading(form)?;
                let mut changed: Vec<Value> = pattern.iter().cloned().collect();
                let Some(index) = (1..changed.len()).find(|&index| index.part() == *position)
                else {
                    refuse!("{} has no argument {}", brief(pattern), brief(position));
                };
                let old = symbol(&changed[index])?;
                let new = beside(&self.world, old, &format!("{}-EQUIV", old.name()));
                changed[index] = new.into();
                let formula =
                    form!["IMPLIES", form![inner, old, new], form![outer, pattern, list(changed)]];
                let name = format!(
                    "{}-IMPLIES-{}-{}-{index}",
                    spelled(inner)?,
                    spelled(outer)?,
                    spelled(pattern.car())?
                );
                (name, formula, ":CONGRUENCE", rest)
            }
        };
        let options =
            Keywords::once(rest, "EVENT-NAME RULE-CLASSES HINTS OTF-FLG INSTRUCTIONS PACKAGE DOC")?;
        let name = options.given("EVENT-NAME").cloned().unwrap_or_else(|| variable(&name));
        let classes = options.get("RULE-CLASSES").cloned().unwrap_or_else(|| class.part());
        let mut event = vec!["DEFTHM".part(), name, formula, ":RULE-CLASSES".part(), classes];
        for keyword in [":HINTS", ":OTF-FLG", ":INSTRUCTIONS"] {
            event.extend(
                options.get(&keyword[1..]).into_iter().flat_map(|it| [keyword.part(), it.clone()]),
            );
        }
        self.event(&list(event)).map(drop)
    }

    pub(super) fn defun_sk(&mut self, form: &Value) -> Result<()> {
        let ([name, formals], mut rest) = leading(form)?;
        let mut before_options = Vec::new();
        while rest.is_cons() && key(rest.car()).is_empty() {
            before_options.push(rest.car());
            rest = rest.cdr();
        }
        let known =
            "REWRITE QUANT-OK SKOLEM-NAME THM-NAME WITNESS-DCLS STRENGTHEN CONSTRAIN DOC VERBOSE";
        let (options, forms) = (Keywords::once(rest, known)?, list(before_options));
        let quantified = Body::parse(&forms)?.form;
        let is_universal = match quantified.car().as_symbol().map(Symbol::name) {
            Some(quantifier @ ("FORALL" | "EXISTS")) => quantifier == "FORALL",
            _ => {
                return Err(Error::new("the body of DEFUN-SK starts with FORALL or EXISTS")
                    .about(quantified));
            }
        };
        let ([bound, matrix], function) = (exactly(quantified)?, symbol(name)?);
        let world = self.world.clone();
        let named = |option, suffix: &str| {
            let default =
                || beside(&world, function, &format!("{}-{suffix}", function.name())).into();
            options.given(option).cloned().unwrap_or_else(default)
        };
        let (witness, theorem) = (
            named("SKOLEM-NAME", "WITNESS"),
            named("THM-NAME", if is_universal { "NECC" } else { "SUFF" }),
        );
        let (own_call, choice) = (
            Value::cons(name.clone(), formals.clone()),
            Value::cons(witness.clone(), formals.clone()),
        );
        let body = match one_or_many(bound)[..] {
            [only] => form!["LET", form![form![only, choice]], matrix],
            _ => form!["MV-LET", bound, choice, matrix],
        };
        let sought = if is_universal { form!["NOT", matrix] } else { matrix.clone() };
        let rule = match options.given("REWRITE") {
            _ if !is_universal => form!["IMPLIES", matrix, own_call],
            Some(style) if key(style) == "DIRECT" => form!["IMPLIES", own_call, matrix],
            Some(rule) if key(rule) != "DEFAULT" => rule.clone(),
            _ => form!["IMPLIES", &sought, form!["NOT", own_call]],
        };
        let written = forms.iter().filter(|it| head(it) == "DECLARE");
        let declarations =
            list(written.chain(options.get("WITNESS-DCLS").into_iter().flat_map(Value::iter)));
        let disabled = if head(form) == "DEFUND-SK" { form![name, &theorem] } else { Value::NIL };
        let text = "(encapsulate () (logic)
            (defchoose $witness $bound $formals $sought :strengthen $strengthen)
            (defun-nx $name $formals $$declarations $body)
            (defthm $theorem $rule
              :hints ((\"Goal\" :use ($witness $name) :in-theory (theory 'minimal-theory))))
            (in-theory (disable $$disabled)))";
        let parts = [
            ("WITNESS", &witness),
            ("BOUND", bound),
            ("FORMALS", formals),
            ("SOUGHT", &sought),
            ("STRENGTHEN", options.get("STRENGTHEN").unwrap_or(&Value::NIL)),
            ("NAME", name),
            ("DECLARATIONS", &declarations),
            ("BODY", &body),
            ("THEOREM", &theorem),
            ("RULE", &rule),
            ("DISABLED", &disabled),
        ];
        self.generate(&template(text, &parts), function, form)?;
        if options.given("CONSTRAIN").is_some() {
            let (rule, equation) =
                (named("", "DEFINITION"), form!["EQUAL", call(name, formals.iter()), body]);
            let text = "(progn (defthm $rule $equation :rule-classes :definition :hints ((\"Goal\" :by $name)))
                               (in-theory (disable $name)))";
            self.event(&template(
                text,
                &[("RULE", &rule), ("EQUATION", &equation), ("NAME", name)],
            ))?;
        }
        Ok(())
    }
}

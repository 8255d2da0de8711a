//! Single-threaded objects. In the logic each is a list of its fields.

use crate::forms::template;
use crate::forms::{Keywords, Part, beside, brief, call, head, items, key, leading, quote, symbol};
use crate::translate::type_test;
use crate::{Error, Result, Session};
use clockstep_eval::{StobjField, StobjLayout};
use clockstep_kernel::{Symbol, Value};
use clockstep_world::Effect;

/// The most elements that an array field may start with.
const MAX_LENGTH: i64 = 1 << 26;

const SCALAR: &str = "(defun $recognizer (x) (declare (xargs :guard t :verify-guards t)) $x-test)";

const ARRAY: &str = "(progn
    (defun $recognizer (x) (declare (xargs :guard t :verify-guards t))
      (if (atom x) (equal x nil) (and $car-test ($recognizer (cdr x)))))
    (defthm $is-list (implies ($recognizer x) (true-listp x)) :rule-classes :forward-chaining))";

const SCALAR_ACCESS: &str = "(progn
    (defun $get ($st) (declare (xargs :guard ($stp $st) :verify-guards t)) (nth $index $st))
    (defun $put (v $st) (declare (xargs :guard (and $v-test ($stp $st)) :verify-guards t))
      (update-nth $index v $st))
    (defconst $constant $index))";

const ARRAY_ACCESS: &str = "(progn
    (defun $length ($st) (declare (xargs :guard ($stp $st) :verify-guards t)) $size)
    (defun $resize (i $st) (declare (xargs :guard ($stp $st) :verify-guards t)) $resized)
    (defun $get (i $st)
      (declare (xargs :guard (and ($stp $st) (integerp i) (<= 0 i) (< i ($length $st)))
                      :verify-guards t))
      (nth i (nth $index $st)))
    (defun $put (i v $st)
      (declare (xargs :guard (and ($stp $st) (integerp i) (<= 0 i) (< i ($length $st)) $v-test)
                      :verify-guards t))
      (update-nth-array $index i v $st))
    (defconst $constant $index))";

struct Field {
    /// The parts of the templates.
    parts: Vec<(&'static str, Value)>,
    length: Option<i64>,
    is_resizable: bool,
    initial: Value,
}

impl Field {
    fn part(&self, name: &str) -> &Value {
        self.parts.iter().find(|part| part.0 == name).map_or(&Value::NIL, |part| &part.1)
    }

    fn fill(&self, text: &str) -> Value {
        template(text, &self.parts.iter().map(|(name, part)| (*name, part)).collect::<Vec<_>>())
    }
}

impl Session {
    fn field(
        &self,
        form: &Value,
        index: usize,
        stobj: Symbol,
        name: &dyn Fn(Symbol, String) -> Value,
    ) -> Result<Field> {
        let field = symbol(if form.is_cons() { form.car() } else { form })?;
        let options = Keywords::once(form.cdr(), "TYPE INITIALLY RESIZABLE")?;
        let mut spec = options.get("TYPE").unwrap_or(&Value::T);
        let (mut length, is_resizable) = (None, options.given("RESIZABLE").is_some());
        if let Some(kind @ ("HASH-TABLE" | "STOBJ-TABLE")) =
            spec.car().as_symbol().map(Symbol::name)
        {
            return Err(Error::unsupported(format!("a {kind} field is not supported")));
        }
        if head(spec) == "ARRAY" {
            let ([element, dimensions], _) = leading(spec)?;
            let size = self.world.evaluate_with(dimensions.car(), &[], false)?.as_small();
            let Some(size @ 0..=MAX_LENGTH) = size else {
                refuse!("an array has 0 to {MAX_LENGTH} elements")
            };
            (spec, length) = (element, Some(size));
        }
        if spec.as_symbol().is_some_and(|name| self.world.is_stobj(name)) {
            return Err(Error::unsupported("a stobj within a stobj is not supported"));
        }
        let initial = options.get("INITIALLY").cloned().unwrap_or(Value::NIL);
        if self.world.evaluate_with(&type_test(spec, &quote(&initial))?, &[], false)?.is_nil() {
            refuse!("the initial value {} of {} is not of its type", brief(initial), brief(field));
        }
        let (stem, suffix) = (field.name(), if length.is_some() { "I" } else { "" });
        let (own, size) = (form!["NTH", index, stobj], Value::from(length.unwrap_or(0)));
        let resized = match is_resizable {
            true => {
                form!["UPDATE-NTH", index, form!["RESIZE-LIST", &own, "I", quote(&initial)], stobj]
            }
            false => form![
                "PROG2$",
                form!["ER", "HARD?", quote(field), Value::string("The array is not resizable.")],
                stobj
            ],
        };
        let parts = vec![
            ("ST", stobj.into()),
            ("STP", name(stobj, format!("{}P", stobj.name()))),
            ("INDEX", index.part()),
            ("RECOGNIZER", name(field, format!("{stem}P"))),
            ("IS-LIST", name(field, format!("{stem}P is a list"))),
            ("GET", name(field, format!("{stem}{suffix}"))),
            ("PUT", name(field, format!("UPDATE-{stem}{suffix}"))),
            ("LENGTH", name(field, format!("{stem}-LENGTH"))),
            ("RESIZE", name(field, format!("RESIZE-{stem}"))),
            ("X-TEST", type_test(spec, &"X".part())?),
            ("CAR-TEST", type_test(spec, &form!["CAR", "X"])?),
            ("V-TEST", type_test(spec, &"V".part())?),
            ("SIZE", if is_resizable { form!["LEN", own] } else { size }),
            ("RESIZED", resized),
        ];
        let mut field = Field { parts, length, is_resizable, initial };
        let getter = symbol(field.part("GET"))?;
        field.parts.push((
            "CONSTANT",
            beside(&self.world, getter, &format!("*{}*", getter.name())).into(),
        ));
        Ok(field)
    }

    pub(super) fn defstobj(&mut self, form: &Value) -> Result<()> {
        let ([stobj], mut rest) = leading(form)?;
        let stobj = crate::forms::variable(stobj)?;
        if self.world.was_defined_by(stobj, form) {
            return self.redundant();
        }
        self.world.require_new(stobj)?;
        let mut descriptions = Vec::new();
        while rest.is_cons() && key(rest.car()).is_empty() {
            descriptions.push(rest.car());
            rest = rest.cdr();
        }
        let options = Keywords::once(rest, "RENAMING INLINE NON-MEMOIZABLE DOC")?;
        let renaming = items(options.get("RENAMING").unwrap_or(&Value::NIL))?;
        let name = |model, text: String| {
            let default = Value::from(beside(&self.world, model, &text));
            renaming
                .iter()
                .find(|pair| *pair.car() == default)
                .map_or(default, |pair| pair.cdr().car().clone())
        };
        let field = |(index, &form): (usize, &&Value)| {
            self.field(form, index, stobj, &name).map_err(|it| it.about(form))
        };
        let fields: Vec<Field> =
            descriptions.iter().enumerate().map(field).collect::<Result<_>>()?;
        let (recognizer, creator) = (
            name(stobj, format!("{}P", stobj.name())),
            name(stobj, format!("CREATE-{}", stobj.name())),
        );
        self.event(&events(stobj, &recognizer, &creator, &fields))?;
        self.outcome.is_redundant = false;
        let layout = self.layout(&recognizer, &fields)?;
        self.perform(Effect::Stobj(stobj, symbol(&creator)?, layout, self.origin(form)))
    }

    fn layout(&self, recognizer: &Value, fields: &[Field]) -> Result<StobjLayout> {
        let recognizer = self.world.resolve_function(recognizer)?.func;
        let mut layout = StobjLayout { recognizer, fields: Vec::new() };
        for field in fields {
            let func = |part| self.world.resolve_function(field.part(part)).map(|it| it.func);
            let (get, put, initial) = (func("GET")?, func("PUT")?, field.initial.clone());
            layout.fields.push(match field.length {
                None => StobjField::Scalar { get, put },
                Some(_) => StobjField::Array {
                    get,
                    put,
                    length: func("LENGTH")?,
                    resize: func("RESIZE")?,
                    initial,
                },
            });
        }
        Ok(layout)
    }
}

fn events(stobj: Symbol, recognizer: &Value, creator: &Value, fields: &[Field]) -> Value {
    let mut tests =
        vec![form!["TRUE-LISTP", stobj], form!["=", form!["LENGTH", stobj], fields.len()]];
    let mut values = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        let (own, initial) = (form!["NTH", index, stobj], quote(&field.initial));
        tests.push(form![field.part("RECOGNIZER"), &own]);
        let length = field.length.map(Value::from);
        tests.extend(
            length
                .iter()
                .filter(|_| !field.is_resizable)
                .map(|it| form!["EQUAL", form!["LEN", &own], it]),
        );
        values.push(
            length
                .map_or(initial.clone(), |it| form!["MAKE-LIST", it, ":INITIAL-ELEMENT", initial]),
        );
    }
    let each = |scalar, array| {
        call(
            "PROGN",
            fields.iter().map(|it| it.fill(if it.length.is_some() { array } else { scalar })),
        )
    };
    let text = "(encapsulate () (logic) $recognizers
        (defun $stp ($st) (declare (xargs :guard t :verify-guards t)) (and $$tests t))
        (defun $creator () (declare (xargs :guard t :verify-guards t)) (list $$values))
        $accessors
        (in-theory (disable ($creator))))";
    let parts = [
        ("RECOGNIZERS", &each(SCALAR, ARRAY)),
        ("ACCESSORS", &each(SCALAR_ACCESS, ARRAY_ACCESS)),
        ("ST", &stobj.into()),
        ("STP", recognizer),
        ("CREATOR", creator),
        ("TESTS", &Value::list(tests)),
        ("VALUES", &Value::list(values)),
    ];
    template(text, &parts)
}

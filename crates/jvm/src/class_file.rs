//! From the bytes of a class file to the records of the book `jvm/class-files`.

use cafebabe::attributes::{AttributeData, AttributeInfo, BootstrapMethodEntry, CodeData};
use cafebabe::{ClassFile, FieldInfo, MethodInfo};
use clockstep_kernel::{Package, Symbol, Value};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The version of Java 17's class files, and how far versions are from releases.
const NEWEST: u16 = 61;
const VERSION_OFFSET: u16 = 44;
const MAIN: (&str, &str) = ("main", "([Ljava/lang/String;)V");

/// The flags that the model looks at.
const FLAGS: [(u16, &str); 9] = [
    (0x1, "PUBLIC"),
    (0x2, "PRIVATE"),
    (0x4, "PROTECTED"),
    (0x8, "STATIC"),
    (0x10, "FINAL"),
    (SYNCHRONIZED, "SYNCHRONIZED"),
    (0x100, "NATIVE"),
    (0x200, "INTERFACE"),
    (0x400, "ABSTRACT"),
];
/// On a class this bit is `ACC_SUPER`, which no longer means anything.
const SYNCHRONIZED: u16 = 0x20;

/// The `Err` says what is wrong with the file.
pub(crate) type Converted<T = Value> = Result<T, String>;

/// The contents of the first attribute that fits a pattern.
macro_rules! attribute {
    ($attributes:expr, $pattern:pat => $contents:expr) => {
        $attributes.iter().find_map(|attribute: &AttributeInfo| match &attribute.data {
            $pattern => Some($contents),
            _ => None,
        })
    };
}

/// A text of the model. A book cannot hold a carriage return, so that has two bytes, as a zero has.
pub(crate) fn text_of_bytes(modified_utf8: &[u8]) -> Value {
    let parts: Vec<&[u8]> = modified_utf8.split(|&byte| byte == b'\r').collect();
    Value::Str(Arc::new(parts.join(&[0xC0, 0x8D][..])))
}

pub(crate) fn text(string: &str) -> Value {
    text_of_bytes(&cesu8::to_java_cesu8(string))
}

/// The inverse of [`text`], for names and messages.
pub(crate) fn string_of(text: &Value) -> String {
    let Value::Str(bytes) = text else { return String::new() };
    cesu8::from_java_cesu8(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes)).into_owned()
}

pub(crate) fn number(integer: impl Into<i64>) -> Value {
    Value::Small(integer.into())
}

fn optional(string: Option<&str>) -> Value {
    string.map_or(Value::NIL, text)
}

fn texts<'s>(strings: impl IntoIterator<Item = &'s str>) -> Value {
    Value::list(strings.into_iter().map(text))
}

fn flags(bits: u16) -> Value {
    Value::list(
        FLAGS.iter().filter(|flag| bits & flag.0 != 0).map(|flag| Symbol::keyword(flag.1).into()),
    )
}

fn parse(bytes: &[u8]) -> Converted<ClassFile<'_>> {
    let &[0xCA, 0xFE, 0xBA, 0xBE, minor_high, minor_low, high, low, ..] = bytes else {
        return Err("it is not a class file".into());
    };
    let (minor, major) =
        (u16::from_be_bytes([minor_high, minor_low]), u16::from_be_bytes([high, low]));
    if major > NEWEST {
        let release = major - VERSION_OFFSET;
        return Err(format!(
            "it is for Java {release}, and the model is of Java 17; compile with --release 17"
        ));
    }
    if minor == u16::MAX {
        return Err("it uses preview features of Java, which are not supported".into());
    }
    // The parser indexes and subtracts without checking in places.
    let parsed = std::panic::catch_unwind(|| {
        cafebabe::parse_class(bytes).map_err(|error| error.to_string())
    });
    parsed
        .unwrap_or_else(|_| Err("it is malformed".into()))
        .map_err(|cause| format!("the class file is damaged: {cause}"))
}

fn code_of<'m, 'a>(method: &'m MethodInfo<'a>) -> Option<&'m CodeData<'a>> {
    method.attributes.iter().find_map(|attribute| match &attribute.data {
        AttributeData::Code(code) => Some(code),
        _ => None,
    })
}

/// If the class is from this source file and has a method `main`: that method's line, and the class's name.
pub(crate) fn as_program(bytes: &[u8], source: &str) -> Option<(u16, String)> {
    let class = parse(bytes).ok()?;
    attribute!(class.attributes, AttributeData::SourceFile(file) => file == source)
        .filter(|&is_it| is_it)?;
    let main =
        class.methods.iter().find(|it| it.name == MAIN.0 && it.descriptor.to_string() == MAIN.1)?;
    let line = attribute!(code_of(main)?.attributes, AttributeData::LineNumberTable(lines) => lines.first()?.line_number);
    Some((line.unwrap_or(0), class.this_class.to_string()))
}

/// Writes with the symbols of the model's package.
pub(crate) struct Writer {
    package: Package,
    symbols: RefCell<HashMap<&'static str, Symbol>>,
    shared: RefCell<HashSet<Value>>,
}

impl Writer {
    pub(crate) fn new(package: Package) -> Writer {
        Writer { package, symbols: RefCell::default(), shared: RefCell::default() }
    }

    pub(crate) fn symbol(&self, name: &'static str) -> Value {
        let intern = || self.package.intern(&name.to_ascii_uppercase());
        (*self.symbols.borrow_mut().entry(name).or_insert_with(intern)).into()
    }

    /// The first value that was equal to this one. Most instructions occur many times.
    pub(crate) fn share(&self, value: Value) -> Value {
        let known = self.shared.borrow().get(&value).cloned();
        known.unwrap_or_else(|| {
            self.shared.borrow_mut().insert(value.clone());
            value
        })
    }

    /// A list that starts with a symbol.
    pub(crate) fn form(&self, head: &'static str, rest: impl IntoIterator<Item = Value>) -> Value {
        Value::cons(self.symbol(head), Value::list(rest))
    }

    pub(crate) fn class(&self, bytes: &[u8], name: &str, module: Option<&str>) -> Converted {
        let class = parse(bytes)?;
        if *class.this_class != *name {
            return Err(format!("it holds the class {}, and not {name}", class.this_class));
        }
        if class.super_class.is_none() != (name == "java/lang/Object") {
            return Err("the class file is damaged: it names no superclass".into());
        }
        let (attributes, owner) = (&class.attributes, text(name));
        let bootstraps = class.attributes.iter().find_map(|attribute| match &attribute.data {
            AttributeData::BootstrapMethods(entries) => Some(&entries[..]),
            _ => None,
        });
        let method = |method: &MethodInfo| {
            let converted = self.method(method, &owner, bootstraps.unwrap_or_default());
            converted.map_err(|cause| {
                format!("the class file is damaged: in the method {}, {cause}", method.name)
            })
        };
        let nesting = attribute!(attributes, AttributeData::InnerClasses(entries) => {
            let entry = entries.iter().find(|entry| entry.inner_class_info == name)?;
            let outer = entry.outer_class_info.as_deref().map_or(Symbol::keyword("LOCAL").into(), text);
            (text(entry.inner_name.as_deref().unwrap_or_default()), outer)
        });
        let (simple_name, outer) =
            nesting.unwrap_or_else(|| (optional(name.rsplit('/').next()), Value::NIL));
        let names = |names: &[std::borrow::Cow<str>]| texts(names.iter().map(|name| &**name));
        Ok(Value::list([
            owner.clone(),
            flags(class.access_flags.bits() & !SYNCHRONIZED),
            optional(class.super_class.as_deref()),
            texts(class.interfaces.iter().map(|name| &**name)),
            Value::list(class.fields.iter().map(|field| self.field(field, &owner)).collect::<Converted<Vec<_>>>()?),
            Value::list(class.methods.iter().map(method).collect::<Converted<Vec<_>>>()?),
            optional(module),
            attribute!(attributes, AttributeData::SourceFile(file) => text(file)).unwrap_or(Value::NIL),
            simple_name,
            outer,
            attribute!(attributes, AttributeData::NestHost(host) => text(host)).unwrap_or(Value::NIL),
            attribute!(attributes, AttributeData::NestMembers(members) => names(members)).unwrap_or(Value::NIL),
            attribute!(attributes, AttributeData::PermittedSubclasses(permitted) => names(permitted)).unwrap_or(Value::T),
        ]))
    }

    fn field(&self, field: &FieldInfo, owner: &Value) -> Converted {
        let constant = attribute!(field.attributes, AttributeData::ConstantValue(it) => self.push(self.literal(it)));
        Ok(Value::list([
            Value::list([text(&field.name), self.field_type(&field.descriptor.to_string())?]),
            owner.clone(),
            flags(field.access_flags.bits()),
            constant.unwrap_or(Value::NIL),
        ]))
    }

    fn method(
        &self,
        method: &MethodInfo,
        owner: &Value,
        bootstraps: &[BootstrapMethodEntry],
    ) -> Converted {
        let signature = Value::list(
            [text(&method.name)]
                .into_iter()
                .chain(self.method_type(&method.descriptor.to_string())?),
        );
        let body = code_of(method).map(|code| self.body(code, bootstraps)).transpose()?;
        let heading = [signature, owner.clone(), flags(method.access_flags.bits())];
        Ok(Value::list(heading.into_iter().chain(body.unwrap_or([Value::NIL; 4]))))
    }
}

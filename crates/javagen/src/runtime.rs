//! The Java runtime. It goes into the package of the generated class, which can then use the
//! runtime's internals without their being public.

macro_rules! embed {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../runtime/", $name, ".java"))),)*] };
}

/// Each class's name, and its source without a package declaration.
pub const FILES: &[(&str, &str)] = embed! {
    "Acl2Builtins" "Acl2Character" "Acl2ComplexRational" "Acl2ConsPair" "Acl2Environment"
    "Acl2EvaluationException" "Acl2Integer" "Acl2Linker" "Acl2Main" "Acl2Natives" "Acl2Node"
    "Acl2Number" "Acl2Package" "Acl2Primitives" "Acl2Printer" "Acl2Ratio" "Acl2Rational"
    "Acl2Reader" "Acl2Samples" "Acl2Stack" "Acl2String" "Acl2Symbol" "Acl2Term" "Acl2Value"
};

/// The one class of the runtime that is generated.
pub const STANDARD_PACKAGES: &str = "Acl2StandardPackages";

/// The names of the static members that shallow code inherits.
pub fn inherited_names() -> impl Iterator<Item = &'static str> {
    let bases = FILES.iter().filter(|(name, _)| ["Acl2Builtins", "Acl2Primitives"].contains(name));
    bases.flat_map(|(_, text)| text.lines()).filter_map(|line| {
        let declaration = line.trim_start().strip_prefix("static ")?;
        declaration.split(['(', '=']).next()?.split_whitespace().last()
    })
}

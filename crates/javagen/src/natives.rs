//! The functions that the runtime implements, and so need no generated code.

use clockstep_kernel::Func;
use clockstep_syntax::acl2;

/// What the runtime's method returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Value,
    Boolean,
    Char,
    /// A `long` below 256.
    Code,
    /// A `long` that counts things in memory.
    Count,
    /// Any `long` that is not negative.
    Counter,
    Integer,
    /// An integer if all the arguments are, else any value.
    Arithmetic,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Native {
    /// Its name in the package `ACL2`.
    pub name: &'static str,
    /// Its method in `Acl2Builtins`.
    pub method: &'static str,
    pub returns: Returns,
    /// The positions at which the method has an overload for `long`, one at a time.
    pub takes_long: &'static [usize],
}

macro_rules! natives {
    ($($name:literal $method:ident $returns:ident $($position:literal)*;)*) => {
        const NATIVES: &[Native] = &[$(Native {
            name: $name,
            method: stringify!($method),
            returns: Returns::$returns,
            takes_long: &[$($position),*],
        }),*];
    };
}

// `Acl2Natives.java` has the same names. `IF` and `NOT` are Java's own operators.
natives! {
    "EQUAL" equal Boolean 1;
    "CONSP" consp Boolean;
    "CONS" cons Value;
    "CAR" car Value;
    "CDR" cdr Value;
    "ACL2-NUMBERP" numberp Boolean;
    "INTEGERP" integerp Boolean;
    "RATIONALP" rationalp Boolean;
    "COMPLEX-RATIONALP" complexRationalp Boolean;
    "BINARY-+" add Arithmetic 1;
    "BINARY-*" multiply Arithmetic;
    "UNARY--" negate Arithmetic;
    "UNARY-/" reciprocal Value;
    "<" less Boolean 0 1;
    "NUMERATOR" numerator Integer;
    "DENOMINATOR" denominator Integer;
    "COMPLEX" complex Value;
    "REALPART" realpart Value;
    "IMAGPART" imagpart Value;
    "CHARACTERP" characterp Boolean;
    "CHAR-CODE" charCode Code;
    "CODE-CHAR" codeChar Char 0;
    "STRINGP" stringp Boolean;
    "COERCE" coerce Value;
    "SYMBOLP" symbolp Boolean;
    "SYMBOL-NAME" symbolName Value;
    "SYMBOL-PACKAGE-NAME" symbolPackageName Value;
    "INTERN-IN-PACKAGE-OF-SYMBOL" internInPackageOfSymbol Value;
    "PKG-WITNESS" pkgWitness Value;
    "PKG-IMPORTS" pkgImports Value;
    "BAD-ATOM<=" badAtomLeq Boolean;

    "ZP" zp Boolean;
    "ZIP" zip Boolean;
    "NATP" natp Boolean;
    "POSP" posp Boolean;
    "IFIX" ifix Integer;
    "NFIX" nfix Integer;
    "TRUE-LISTP" trueListp Boolean;
    "LEN" len Count;
    "LENGTH" length Count;
    "CHAR" charAt Value 1;
    "NTH" nth Value 0;
    "MV-NTH" nth Value 0;
    "NTHCDR" nthcdr Value 0;
    "UPDATE-NTH" updateNth Value 0;
    "BINARY-APPEND" append Value;
    "REVAPPEND" revappend Value;
    "MEMBER-EQUAL" member Value;
    "ASSOC-EQUAL" assoc Value;
    "FLOOR" floor Integer;
    "TRUNCATE" truncate Integer;
    "NONNEGATIVE-INTEGER-QUOTIENT" nonnegativeIntegerQuotient Integer;
    "MOD" mod Arithmetic;
    "REM" rem Arithmetic;
    "EXPT" expt Value;
    "ASH" ash Integer;
    "INTEGER-LENGTH" integerLength Count;
    "LOGNOT" lognot Integer;
    "BINARY-LOGAND" logand Integer;
    "BINARY-LOGIOR" logior Integer;
    "BINARY-LOGXOR" logxor Integer;
}

/// `a - b`, which the logic writes as `(+ a (- b))`.
pub const SUBTRACT: Native =
    Native { name: "-", method: "subtract", returns: Returns::Arithmetic, takes_long: &[] };

/// The argument for a parameter that only counts down.
pub const COUNTER: Native =
    Native { name: "counter", method: "asCounter", returns: Returns::Counter, takes_long: &[] };

/// The function's name, if it is a symbol of the package `ACL2`. The prelude defines all the
/// names that the generator looks for, so a user cannot give them another meaning.
pub fn standard_name(func: Func) -> &'static str {
    let symbol = func.name();
    if acl2(symbol.name()) == symbol { symbol.name() } else { "" }
}

pub fn find(func: Func) -> Option<&'static Native> {
    let name = standard_name(func);
    NATIVES.iter().find(|native| native.name == name)
}

/// Whether the runtime knows the function.
pub fn is_built_in(func: Func) -> bool {
    find(func).is_some() || ["IF", "NOT"].contains(&standard_name(func))
}

//! The packages that exist before any `defpkg`.

use clockstep_kernel::{Package, Packages, Symbol};
use std::sync::LazyLock;

static COMMON_LISP_SYMBOLS: LazyLock<Vec<Symbol>> = LazyLock::new(|| {
    include_str!("../names/common-lisp.txt").split_ascii_whitespace().map(Symbol::lisp).collect()
});

static ACL2_EXPORTS: LazyLock<Vec<Symbol>> = LazyLock::new(|| {
    include_str!("../names/acl2-exports.txt").split_ascii_whitespace().map(acl2).collect()
});

static ACL2: LazyLock<Package> = LazyLock::new(|| package("ACL2", common_lisp_symbols().to_vec()));

static STANDARD: LazyLock<Packages> = LazyLock::new(|| {
    let importing_nothing =
        ["COMMON-LISP", "KEYWORD", "ACL2-OUTPUT-CHANNEL", "ACL2-INPUT-CHANNEL", "ACL2-PC"];
    let user = package("ACL2-USER", [acl2_exports(), common_lisp_symbols()].concat());
    let empty = importing_nothing.map(|name| package(name, Vec::new()));
    let mut packages = Packages::default();
    for package in [acl2_package()].into_iter().chain(empty).chain([user]) {
        assert!(packages.add(package), "the standard packages have distinct names");
    }
    packages
});

/// Looked up once, since every quoted form needs it.
pub(crate) static QUOTE: LazyLock<Symbol> = LazyLock::new(|| Symbol::lisp("QUOTE"));

fn package(name: &str, imports: Vec<Symbol>) -> Package {
    Package::new(name, imports).expect("the standard imports do not clash")
}

/// `ACL2`, `COMMON-LISP`, `KEYWORD`, `ACL2-USER`, `ACL2-PC` and the two packages of channels.
pub fn standard_packages() -> Packages {
    STANDARD.clone()
}

/// The package `ACL2`, which imports the external symbols of Common Lisp.
pub fn acl2_package() -> Package {
    ACL2.clone()
}

/// The symbol that `name` denotes in the package `ACL2`: `acl2("CAR")` is `COMMON-LISP::CAR`.
pub fn acl2(name: &str) -> Symbol {
    ACL2.intern(name)
}

/// The keyword of this name.
pub fn keyword(name: &str) -> Symbol {
    Symbol::keyword(name)
}

/// The value of `*common-lisp-symbols-from-main-lisp-package*`.
pub fn common_lisp_symbols() -> &'static [Symbol] {
    &COMMON_LISP_SYMBOLS
}

/// The value of `*acl2-exports*`.
pub fn acl2_exports() -> &'static [Symbol] {
    &ACL2_EXPORTS
}

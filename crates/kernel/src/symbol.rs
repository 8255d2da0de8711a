//! Symbols, and the packages that decide which symbol a name denotes.

use crate::intern::{Interner, hash_bytes, identity};
use rustc_hash::FxHashMap;
use std::{cmp::Ordering, fmt, sync::Arc};

struct SymbolData {
    package: &'static str,
    name: &'static str,
    hash: u32,
}

const fn symbol_data(package: &'static str, name: &'static str) -> SymbolData {
    let hash = hash_name(package, name);
    SymbolData { package, name, hash }
}

const fn hash_name(package: &str, name: &str) -> u32 {
    hash_bytes(package.len() as u32, name.as_bytes())
}

static NIL: SymbolData = symbol_data("COMMON-LISP", "NIL");
static T: SymbolData = symbol_data("COMMON-LISP", "T");
static SYMBOLS: Interner<SymbolData> = Interner::new();

/// A symbol, identified by its name and the name of its home package.
#[derive(Clone, Copy)]
pub struct Symbol(&'static SymbolData);
identity!(Symbol);

impl Symbol {
    pub const NIL: Symbol = Symbol(&NIL);
    pub const T: Symbol = Symbol(&T);

    /// The symbol whose *home* is `package`. To follow imports, use [`Package::intern`].
    ///
    /// The logic has 256 characters: a wider one stands for the bytes of its UTF-8 encoding.
    pub fn new(package: &str, name: &str) -> Symbol {
        let is_wide = |text: &str| !text.is_ascii() && text.chars().any(|c| c > '\u{ff}');
        if is_wide(package) || is_wide(name) {
            return Symbol::new(&text_of(&bytes_of(package)), &text_of(&bytes_of(name)));
        }
        let hash = hash_name(package, name);
        let is_it =
            |data: &SymbolData| data.hash == hash && data.name == name && data.package == package;
        let leak = |text: &str| -> &'static str { String::from(text).leak() };
        match [&NIL, &T].into_iter().find(|data| is_it(data)) {
            Some(data) => Symbol(data),
            None => Symbol(SYMBOLS.intern(hash, is_it, || symbol_data(leak(package), leak(name)))),
        }
    }

    pub fn acl2(name: &str) -> Symbol {
        Symbol::new("ACL2", name)
    }

    pub fn lisp(name: &str) -> Symbol {
        Symbol::new("COMMON-LISP", name)
    }

    pub fn keyword(name: &str) -> Symbol {
        Symbol::new("KEYWORD", name)
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn package(self) -> &'static str {
        self.0.package
    }

    pub fn is_keyword(self) -> bool {
        self.0.package == "KEYWORD"
    }

    pub(crate) fn digest(self) -> u32 {
        self.0.hash
    }
}

/// By name, then by package, as `symbol<` orders them.
impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.name(), self.package()).cmp(&(other.name(), other.package()))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", if self.is_keyword() { ":" } else { "" }, self.name())
    }
}

/// The logic's characters as Rust text, read as Latin-1.
pub fn text_of(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The inverse of [`text_of`]. A character beyond Latin-1 gives its UTF-8 bytes.
pub fn bytes_of(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u8::try_from(character) {
            Ok(byte) => bytes.push(byte),
            Err(_) => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    bytes
}

#[derive(Debug)]
struct PackageData {
    name: String,
    imports: Vec<Symbol>,
    by_name: FxHashMap<&'static str, Symbol>,
}

/// A package: a name, and the symbols of other packages that it imports.
#[derive(Clone, Debug)]
pub struct Package(Arc<PackageData>);

impl Package {
    /// Fails with an import that clashes: it has another's name, or its home is this package.
    pub fn new(name: &str, mut imports: Vec<Symbol>) -> Result<Package, Symbol> {
        imports.sort();
        imports.dedup();
        let name = text_of(&bytes_of(name));
        let mut by_name = FxHashMap::with_capacity_and_hasher(imports.len(), Default::default());
        for &symbol in &imports {
            if symbol.package() == name || by_name.insert(symbol.name(), symbol).is_some() {
                return Err(symbol);
            }
        }
        Ok(Package(Arc::new(PackageData { name, imports, by_name })))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Sorted, without duplicates.
    pub fn imports(&self) -> &[Symbol] {
        &self.0.imports
    }

    /// The symbol that `name` denotes in this package.
    pub fn intern(&self, name: &str) -> Symbol {
        let imported = self.0.by_name.get(name).copied();
        imported.unwrap_or_else(|| Symbol::new(self.name(), name))
    }
}

impl PartialEq for Package {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.name() == other.name() && self.imports() == other.imports())
    }
}

/// The packages of a world. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Packages(Arc<Vec<Package>>);

impl Packages {
    pub fn get(&self, name: &str) -> Option<&Package> {
        self.0.iter().find(|package| package.name() == name)
    }

    /// Adds a package. False, with no change, if its name is taken by a different one.
    #[must_use]
    pub fn add(&mut self, package: Package) -> bool {
        if let Some(known) = self.get(package.name()) {
            return *known == package;
        }
        Arc::make_mut(&mut self.0).push(package);
        true
    }

    /// In the order of their definition.
    pub fn iter(&self) -> impl Iterator<Item = &Package> {
        self.0.iter()
    }

    /// The symbol's home, if that is known and does not import another symbol of the same name.
    pub(crate) fn home(&self, symbol: Symbol) -> Option<&Package> {
        let home = self.get(symbol.package())?;
        (!home.0.by_name.contains_key(symbol.name())).then_some(home)
    }
}

//! The layout of a certificate: a header, records, and a checksum of both.
//!
//! A record is a tag and then fields. A number is in LEB128, a list is its length and its items,
//! and a thing made by an earlier record is its place among the things of its sort. A proof is
//! written as a tree in prefix order; a step with several users is written at the first.

use super::Error;

const MAGIC: &[u8] = b"clockstep certificate\n";
/// Changes whenever a tag, a field or a rule of the kernel does.
pub(super) const VERSION: u8 = 1;

macro_rules! tags {
    ($(#[$doc:meta])* $name:ident { $($variant:ident)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum $name { $($variant,)* }

        impl $name {
            pub(super) fn from_byte(byte: u8) -> Option<$name> {
                [$($name::$variant,)*].get(usize::from(byte)).copied()
            }
        }
    };
}

tags! {
    /// In order: names, values, terms, functions, their meanings, theorems, and the results.
    Record {
        Text Symbol Package KnownPackage
        Integer Number Character String SymbolValue Cons
        Var Quote App Let
        Builtin Declare KnownFunc
        Define Choose Constrain
        Axiom Assume Introduced Checked Induction Instance KnownTheorem
        Claim End
    }
}

tags! {
    /// `Absent` is no step, `Again` is one written before, and `Shared` marks the next as such.
    Step {
        Absent Again Shared
        Assumed Shape Meet Narrow Recognize Cases Forward Backward Cite Absurd
        Then Args If Or Open Rewrite Evaluate Decide Equate Reverse Ring
        Compare Sum Product Scale Round
    }
}

/// The checksum gives a damaged file a quick and plain refusal. No verdict rests on it.
pub(super) fn seal(records: &[u8]) -> Vec<u8> {
    let mut bytes = [MAGIC, &[VERSION], records].concat();
    bytes.extend(blake3::hash(&bytes).as_bytes());
    bytes
}

pub(super) fn unseal(bytes: &[u8]) -> Result<&[u8], Error> {
    match bytes.strip_prefix(MAGIC).ok_or(Error::NotACertificate)? {
        [VERSION, ..] | [] => {}
        [other, ..] => return Err(Error::OtherVersion(*other)),
    }
    let (sealed, checksum) = bytes.split_last_chunk().ok_or(Error::Damaged)?;
    let records = sealed.get(MAGIC.len() + 1..).filter(|_| blake3::hash(sealed) == *checksum);
    records.ok_or(Error::Damaged)
}

//! The portcullis commands in a `.cert` file that ACL2 wrote.
//!
//! Some books come without the files that define their packages, and this is the only record of
//! them. Nothing else is taken from such a file, and the commands are checked like any others.
//!
//! The file is a series of objects. Each is a table of atoms and conses between two magic numbers,
//! and stands for the table's last entry.

use crate::forms::key;
use clockstep_kernel::{Symbol, Value, text_of};
use clockstep_syntax::Printer;
use std::sync::Arc;

const MAGIC: &[u8] = b"\xAC\x12\x0B\xC9";

/// The most conses that a command may have when it is written out.
const MAX_SIZE: u64 = 1_000_000;

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    /// Seven bits in each byte, lowest first.
    fn natural(&mut self) -> Option<usize> {
        let length = 1 + self.0.iter().take(8).position(|byte| byte & 0x80 == 0)?;
        let digits = self.take(length)?.iter().rev();
        usize::try_from(digits.fold(0, |high, byte| high << 7 | u64::from(byte & 0x7F))).ok()
    }

    fn integer(&mut self) -> Option<Value> {
        Some(i64::try_from(self.natural()?).ok()?.into())
    }

    fn rational(&mut self) -> Option<Value> {
        let is_negative = self.natural()? == 1;
        let magnitude = self.integer()?.times(&self.integer()?.reciprocal());
        Some(if is_negative { magnitude.negated() } else { magnitude })
    }

    /// The lowest bit of the length is a flag.
    fn string(&mut self) -> Option<&'a [u8]> {
        let length = self.natural()? >> 1;
        self.take(length)
    }

    fn object(&mut self) -> Option<Value> {
        self.0 = self.0.trim_ascii_start().strip_prefix(b"#Z")?.strip_prefix(MAGIC)?;
        self.natural()?;
        let mut table = vec![Value::NIL, Value::T];
        let atoms: [fn(&mut Self) -> Option<Value>; 5] = [
            Self::integer,
            Self::rational,
            |bytes| {
                Some(Value::complex(bytes.rational()?.real_part(), bytes.rational()?.real_part()))
            },
            |bytes| Some(Value::Char(bytes.take(1)?[0])),
            |bytes| Some(Value::Str(Arc::new(bytes.string()?.to_vec()))),
        ];
        for atom in atoms {
            for _ in 0..self.natural()? {
                table.push(atom(self)?);
            }
        }
        for _ in 0..self.natural()? {
            let package = text_of(self.string()?);
            for _ in 0..self.natural()? {
                table.push(Symbol::new(&package, &text_of(self.string()?)).into());
            }
        }
        let mut sizes = vec![0; table.len()];
        for _ in 0..self.natural()? {
            let (car, cdr) = (self.natural()? >> 1, self.natural()?);
            sizes.push(
                Some(1 + sizes.get(car)? + sizes.get(cdr)?).filter(|&size| size <= MAX_SIZE)?,
            );
            table.push(Value::cons(table[car].clone(), table[cdr].clone()));
        }
        self.0 = self.0.strip_prefix(b"\0")?.strip_prefix(MAGIC)?;
        table.pop()
    }
}

/// The commands as text, one a line. `None` if the file is not understood.
pub(crate) fn portcullis(certificate: &[u8]) -> Option<String> {
    let (mut bytes, mut text) = (Bytes(certificate), String::new());
    while key(&bytes.object()?) != "BEGIN-PORTCULLIS-CMDS" {}
    loop {
        match bytes.object()? {
            end if key(&end) == "END-PORTCULLIS-CMDS" => return Some(text),
            command => text += &(Printer::acl2().print(&command) + "\n"),
        }
    }
}

//! Numbers, lists and values as bytes.

use super::{Reader, Stored, Writer};
use crate::digest::Digest;
use clockstep_kernel::{Package, Symbol, Value, with_stack};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::sync::Arc;

impl Writer<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.put(&bytes.len())?;
        self.bytes.extend(bytes);
        Some(())
    }

    pub(super) fn tag(&mut self, tag: u8) -> &mut Self {
        self.bytes.push(tag);
        self
    }
}

impl<'a> Reader<'a> {
    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length: usize = self.get()?;
        self.bytes.split_off(..length)
    }

    fn text(&mut self) -> Option<&'a str> {
        std::str::from_utf8(self.bytes()?).ok()
    }

    pub(super) fn tag(&mut self) -> Option<u8> {
        self.bytes.split_off_first().copied()
    }
}

/// Each line gives a type, how to write one and how to read it.
macro_rules! stored {
    ($($type:ty: |$it:ident, $writer:ident| $put:expr, |$reader:ident| $get:expr;)*) => {$(
        impl Stored for $type {
            fn put(&self, $writer: &mut Writer) -> Option<()> {
                let $it = self;
                $put
            }

            fn get($reader: &mut Reader) -> Option<Self> {
                $get
            }
        }
    )*};
}
pub(super) use stored;

stored! {
    bool: |it, w| w.put(&u64::from(*it)), |r| Some(r.get::<u64>()? != 0);
    u32: |it, w| w.put(&u64::from(*it)), |r| r.get::<u64>()?.try_into().ok();
    usize: |it, w| w.put(&(*it as u64)), |r| r.get::<u64>()?.try_into().ok();
    Digest: |it, w| w.bytes(it), |r| r.bytes()?.try_into().ok();
    String: |it, w| w.bytes(it.as_bytes()), |r| Some(r.text()?.into());
    IBig: |it, w| w.bytes(&it.to_le_bytes()), |r| Some(IBig::from_le_bytes(r.bytes()?));
    RBig: |it, w| w.put(&(it.numerator().clone(), IBig::from(it.denominator().clone()))),
        |r| Some(RBig::from_parts_signed(r.get()?, r.get().filter(|it| *it > IBig::ZERO)?));
    Symbol: |it, w| w.once(|w| &mut w.symbols, it, |w| {
            w.bytes(it.package().as_bytes()).and_then(|()| w.bytes(it.name().as_bytes()))
        }),
        |r| r.once(|r| &mut r.symbols, |r| Some(Symbol::new(r.text()?, r.text()?)));
    Package: |it, w| w.put(&(it.name().to_owned(), it.imports().to_vec())),
        |r| Package::new(r.text()?, r.get()?).ok();
}

/// In LEB128.
impl Stored for u64 {
    fn put(&self, writer: &mut Writer) -> Option<()> {
        let mut rest = *self;
        while rest >= 0x80 {
            writer.tag(rest as u8 | 0x80);
            rest >>= 7;
        }
        writer.tag(rest as u8);
        Some(())
    }

    fn get(reader: &mut Reader) -> Option<u64> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = reader.tag()?;
            number |= u64::from(byte & 0x7F).checked_shl(shift)?;
            if byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
    }
}

impl<T: Stored> Stored for Vec<T> {
    fn put(&self, writer: &mut Writer) -> Option<()> {
        writer.put(&self.len())?;
        self.iter().try_for_each(|item| writer.put(item))
    }

    fn get(reader: &mut Reader) -> Option<Vec<T>> {
        (0..reader.get::<usize>()?).map(|_| reader.get()).collect()
    }
}

impl<T: Stored> Stored for Option<T> {
    fn put(&self, writer: &mut Writer) -> Option<()> {
        writer.put(&self.is_some())?;
        self.iter().try_for_each(|item| writer.put(item))
    }

    fn get(reader: &mut Reader) -> Option<Option<T>> {
        if reader.get()? { reader.get().map(Some) } else { Some(None) }
    }
}

impl<T: Stored> Stored for Arc<T> {
    fn put(&self, writer: &mut Writer) -> Option<()> {
        writer.put(&**self)
    }

    fn get(reader: &mut Reader) -> Option<Arc<T>> {
        reader.get().map(Arc::new)
    }
}

macro_rules! tuples {
    ($(($($type:ident $index:tt)*))*) => {$(
        impl<$($type: Stored),*> Stored for ($($type,)*) {
            fn put(&self, writer: &mut Writer) -> Option<()> {
                $(writer.put(&self.$index)?;)*
                Some(())
            }

            fn get(reader: &mut Reader) -> Option<Self> {
                Some(($(reader.get::<$type>()?,)*))
            }
        }
    )*};
}

tuples! { (A 0 B 1) (A 0 B 1 C 2) }

/// The new conses along a list are written as one run, so that its length costs no stack.
impl Stored for Value {
    fn put(&self, w: &mut Writer) -> Option<()> {
        match self {
            Value::Symbol(symbol) => w.tag(0).put(symbol),
            Value::Small(n) => w.tag(1).put(&(((n << 1) ^ (n >> 63)) as u64)),
            Value::Number(it) => w.tag(2).put(&(it.real().clone(), it.imaginary().clone())),
            Value::Char(code) => w.tag(3).put(&u32::from(*code)),
            Value::Str(bytes) => w.tag(4).once(|w| &mut w.values, self, |w| w.bytes(bytes)),
            Value::Cons(_) if w.tag(5).refers_to(|w| &mut w.values, self) => Some(()),
            Value::Cons(_) => {
                let is_new = |cell: &&Value| cell.is_cons() && !w.values.places.contains_key(cell);
                let tails = std::iter::successors(Some(self), |cell| Some(cell.cdr()));
                let cells: Vec<&Value> = tails.take_while(is_new).collect();
                w.put(&cells.len())?;
                with_stack(|| cells.iter().try_for_each(|cell| w.put(cell.car())))?;
                w.put(cells.last()?.cdr())?;
                cells.into_iter().rev().for_each(|cell| w.values.add(cell.clone()));
                Some(())
            }
        }
    }

    fn get(r: &mut Reader) -> Option<Value> {
        Some(match r.tag()? {
            0 => Value::Symbol(r.get()?),
            1 => r.get().map(|n: u64| Value::Small((n >> 1) as i64 ^ -((n & 1) as i64)))?,
            2 => Value::complex(r.get()?, r.get()?),
            3 => Value::Char(r.get::<u32>()?.try_into().ok()?),
            4 => r.once(|r| &mut r.values, |r| Some(Value::Str(r.bytes()?.to_vec().into())))?,
            _ if let Some(place) = r.get::<usize>()?.checked_sub(1) => r.values.get(place)?.clone(),
            _ => {
                let (items, tail): (Vec<Value>, Value) = with_stack(|| r.get())?;
                items.into_iter().rfold(tail, |rest, item| {
                    let cell = Value::cons(item, rest);
                    r.values.push(cell.clone());
                    cell
                })
            }
        })
    }
}

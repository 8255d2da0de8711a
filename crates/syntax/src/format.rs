//! The tilde directives of ACL2's `fmt`, as `cw` and `er` use them.

use crate::Printer;
use crate::print::display_text;
use clockstep_kernel::{Value, with_stack};

/// Messages may contain messages, even themselves.
const MAX_DEPTH: usize = 1000;
const MAX_PADDING: i64 = 1000;

const CARDINALS: [&str; 14] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
    "eleven", "twelve", "thirteen",
];
const ORDINALS: [&str; 14] = [
    "zeroth",
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
    "eleventh",
    "twelfth",
    "thirteenth",
];

impl Printer {
    /// The string `text` with its directives (`~x0`, `~@1`, `~%` and so on) carried out.
    ///
    /// `alist` binds characters to the arguments. Lines are not filled. A directive that is
    /// malformed or has no argument is printed as it stands.
    pub fn format(&self, text: &Value, alist: &Value) -> String {
        let mut formatter = Formatter { printer: self, out: String::new(), depth: 0 };
        if formatter.message(text, alist).is_err() {
            formatter.out.push_str("...");
        }
        formatter.out
    }
}

/// The message nests too deep or has grown too long, and is cut short.
struct Cut;

struct Formatter<'a> {
    printer: &'a Printer,
    out: String,
    depth: usize,
}

impl Formatter<'_> {
    /// A string, or a string consed to more bindings, as `msg` makes.
    fn message(&mut self, message: &Value, alist: &Value) -> Result<(), Cut> {
        match (message, message.car()) {
            (Value::Str(text), _) => self.text(text, alist),
            (_, Value::Str(text)) => {
                self.text(text, &Value::list_onto(message.cdr().iter().cloned(), alist.clone()))
            }
            _ => {
                self.pretty(message);
                Ok(())
            }
        }
    }

    fn text(&mut self, mut text: &[u8], alist: &Value) -> Result<(), Cut> {
        if self.depth == MAX_DEPTH {
            return Err(Cut);
        }
        self.depth += 1;
        while let Some(tilde) = text.iter().position(|&byte| byte == b'~') {
            if self.is_full() {
                return Err(Cut);
            }
            self.out.push_str(&display_text(&text[..tilde]));
            text = with_stack(|| self.directive(&text[tilde + 1..], alist))?;
        }
        self.out.push_str(&display_text(text));
        self.depth -= 1;
        Ok(())
    }

    /// Carries out the directive whose tilde came just before `text`, and returns what is left.
    fn directive<'t>(&mut self, text: &'t [u8], alist: &Value) -> Result<&'t [u8], Cut> {
        match text {
            [b'\n', rest @ ..] => return Ok(rest.trim_ascii_start()),
            [b'%', ..] => self.out.push('\n'),
            [b'|', ..] if self.column() > 0 => self.out.push('\n'),
            [b'|' | b'-', ..] => {}
            [literal @ (b'~' | b' '), ..] => self.out.push(char::from(*literal)),
            [letter, name, rest @ ..]
                if let Some(pair) = alist.iter().find(|pair| *pair.car() == Value::Char(*name))
                    && let Some(rest) = self.with_argument(*letter, pair.cdr(), rest, alist)? =>
            {
                return Ok(rest);
            }
            _ => {
                self.out.push('~');
                return Ok(text);
            }
        }
        Ok(&text[1..])
    }

    fn with_argument<'t>(
        &mut self,
        letter: u8,
        argument: &Value,
        mut rest: &'t [u8],
        alist: &Value,
    ) -> Result<Option<&'t [u8]>, Cut> {
        if b"XYPQ".contains(&letter) {
            // The second variable says how to abbreviate, which is the printer's business here.
            rest = rest.get(1..).unwrap_or_default();
        }
        match letter {
            b'x' | b'X' | b'p' | b'P' => self.pretty(argument),
            b'y' | b'Y' | b'q' | b'Q' => {
                self.pretty(argument);
                self.out.push('\n');
            }
            b'f' | b'F' => self.out.push_str(&self.printer.print(argument)),
            b's' | b'S' => match argument {
                Value::Str(text) => self.out.push_str(&display_text(text)),
                other => self.out.push_str(&self.printer.print(other)),
            },
            b'@' => self.message(argument, alist)?,
            b'&' => self.enumerate(argument, " and "),
            b'v' => self.enumerate(argument, " or "),
            b'n' | b'N' => self.in_words(argument, letter == b'N'),
            b'*' => self.iterate(argument, alist)?,
            b'_' => self.pad(padding(argument)),
            b't' => {
                if self.column() > padding(argument) {
                    self.out.push('\n');
                }
                self.pad(padding(argument) - self.column());
            }
            b'c' => {
                let number = self.printer.print(argument.car());
                self.pad(padding(argument.cdr()).saturating_sub(number.len()));
                self.out.push_str(&number);
            }
            b'#' => {
                let Some((cases, rest)) = alternatives(rest) else { return Ok(None) };
                let chosen = match argument.as_small() {
                    Some(index) => usize::try_from(index).unwrap_or(0),
                    None => usize::from(!argument.is_cons() || argument.cdr().is_cons()),
                };
                self.text(cases[chosen.min(cases.len() - 1)], alist)?;
                return Ok(Some(rest));
            }
            _ => return Ok(None),
        }
        Ok(Some(rest))
    }

    fn is_full(&self) -> bool {
        self.out.len() > self.printer.max_size
    }

    /// Counted no further than any layout could care, so that a long line costs no more.
    fn column(&self) -> usize {
        self.out.chars().rev().take(MAX_PADDING as usize + 1).take_while(|&c| c != '\n').count()
    }

    fn pad(&mut self, spaces: usize) {
        self.out.extend(std::iter::repeat_n(' ', spaces));
    }

    fn pretty(&mut self, value: &Value) {
        // Prose is not filled, so the column may be far out: what is short stays in the sentence.
        let alone = self.printer.pretty(value);
        if alone.contains('\n') && value.is_cons() {
            let column = self.column();
            if column <= self.printer.width / 2 {
                return self.out.push_str(&self.printer.pretty_at(value, column));
            }
            self.out.push('\n');
        }
        self.out.push_str(&alone);
    }

    fn enumerate(&mut self, list: &Value, conjunction: &str) {
        let length = list.iter().count();
        for (index, item) in list.iter().enumerate() {
            if self.is_full() {
                return self.out.push_str("...");
            }
            if index > 0 {
                self.out.push_str(if index + 1 == length { conjunction } else { ", " });
            }
            self.pretty(item);
        }
    }

    /// A number as a cardinal, or a list of one number as an ordinal.
    fn in_words(&mut self, argument: &Value, is_capitalized: bool) {
        let (number, words) =
            if argument.is_cons() { (argument.car(), ORDINALS) } else { (argument, CARDINALS) };
        let small = number.as_small().and_then(|small| usize::try_from(small).ok());
        let mut word = match (small.and_then(|index| words.get(index)), small) {
            (Some(word), _) => word.to_string(),
            (None, Some(n)) if argument.is_cons() => match (n % 10, n % 100 / 10) {
                (last @ 1..=3, 0 | 2..) => format!("{n}{}", ["st", "nd", "rd"][last - 1]),
                _ => format!("{n}th"),
            },
            _ => self.printer.print(number),
        };
        if let Some(initial) = word.get_mut(..1).filter(|_| is_capitalized) {
            initial.make_ascii_uppercase();
        }
        self.out.push_str(&word);
    }

    /// `(if-empty for-last for-second-last for-others list . bindings)`.
    fn iterate(&mut self, argument: &Value, alist: &Value) -> Result<(), Cut> {
        let parts: Vec<&Value> = argument.iter().collect();
        let [if_empty, _, _, _, list, bindings @ ..] = &parts[..] else { return Ok(()) };
        let alist = Value::list_onto(bindings.iter().copied().cloned(), alist.clone());
        let length = list.iter().count();
        if length == 0 {
            return self.message(if_empty, &alist);
        }
        list.iter().enumerate().try_for_each(|(index, item)| {
            let binding = Value::cons(Value::Char(b'*'), item.clone());
            self.message(parts[(length - index).min(3)], &Value::cons(binding, alist.clone()))
        })
    }
}

fn padding(amount: &Value) -> usize {
    amount.as_small().unwrap_or(0).clamp(0, MAX_PADDING) as usize
}

/// The cases of `~[a~/b~]` at the start of `text`, and what follows it.
fn alternatives(text: &[u8]) -> Option<(Vec<&[u8]>, &[u8])> {
    let text = text.strip_prefix(b"~[")?;
    let (mut cases, mut start, mut at, mut depth) = (Vec::new(), 0, 0, 0_usize);
    loop {
        at += text.get(at..)?.iter().position(|&byte| byte == b'~')?;
        match (text.get(at + 1)?, depth) {
            (b'[', _) => depth += 1,
            (b']', 1..) => depth -= 1,
            (&separator @ (b'/' | b']'), 0) => {
                cases.push(&text[start..at]);
                start = at + 2;
                if separator == b']' {
                    return Some((cases, &text[start..]));
                }
            }
            _ => {}
        }
        at += 2;
    }
}

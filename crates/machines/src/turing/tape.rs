//! A tape of 0s and 1s, with a head.

use super::Operation;
use clockstep_kernel::Value;

/// Two tapes are equal if they differ only in the 0s at their ends.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    /// In both halves the last symbol is the nearest to the head, which is on the last of `right`.
    pub(super) left: Vec<bool>,
    pub(super) right: Vec<bool>,
}

impl Tape {
    /// The tape with these 0s and 1s, and the head on the one at index `head` or just past them.
    pub fn parse(text: &str, head: usize) -> Result<Tape, String> {
        let symbol = |character| match character {
            '0' | '1' => Ok(character == '1'),
            other => Err(format!("a tape has only 0s and 1s, but this has {other:?}")),
        };
        let mut left = text.trim().chars().map(symbol).collect::<Result<Vec<bool>, String>>()?;
        if head > left.len() {
            return Err(format!("the head is at {head}, past a tape of {} symbols", left.len()));
        }
        let mut right = left.split_off(head);
        right.reverse();
        Ok(Tape { left, right })
    }

    /// The shortest stretch that has every 1 and the head, and the head's index in it.
    pub fn view(&self) -> (String, usize) {
        let trimmed = |half: &[bool]| half.iter().skip_while(|one| !**one).copied().collect();
        let (mut symbols, right): (Vec<bool>, Vec<bool>) =
            (trimmed(&self.left), trimmed(&self.right));
        let head = symbols.len();
        symbols.extend(right.iter().rev());
        symbols.resize(symbols.len().max(head + 1), false);
        (symbols.into_iter().map(|one| if one { '1' } else { '0' }).collect(), head)
    }

    pub(super) fn len(&self) -> usize {
        self.left.len() + self.right.len()
    }

    pub(super) fn current(&self) -> bool {
        self.right.last() == Some(&true)
    }

    pub(super) fn apply(&mut self, operation: Operation) {
        match operation {
            Operation::Write(symbol) => {
                self.right.pop();
                self.right.push(symbol);
            }
            Operation::Left => self.right.push(self.left.pop().unwrap_or(false)),
            Operation::Right => self.left.push(self.right.pop().unwrap_or(false)),
        }
    }

    /// The tape as `tmi` takes it.
    pub(super) fn to_value(&self) -> Value {
        let half = |half: &[bool]| Value::list(half.iter().rev().map(|&one| i64::from(one).into()));
        Value::cons(half(&self.left), half(&self.right))
    }

    pub(super) fn from_value(tape: &Value) -> Tape {
        let half = |half: &Value| {
            let mut symbols: Vec<bool> = half.iter().map(|symbol| *symbol == Value::ONE).collect();
            symbols.reverse();
            symbols
        };
        Tape { left: half(tape.car()), right: half(tape.cdr()) }
    }
}

impl PartialEq for Tape {
    fn eq(&self, other: &Tape) -> bool {
        self.view() == other.view()
    }
}

impl Eq for Tape {}

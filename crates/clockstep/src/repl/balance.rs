//! Whether the lines typed so far leave a list, a string or a comment open.

#[derive(Default)]
pub struct Balance {
    lists: usize,
    block_comments: usize,
    /// The mark that will end the string or the quoted name at hand.
    closer: Option<char>,
    /// Whether the last thing was a quote or a comma, which needs a form after it.
    is_dangling: bool,
}

impl Balance {
    /// Takes in whole lines.
    pub fn add(&mut self, lines: &str) -> &Self {
        let mut text = lines.chars().peekable();
        while let Some(character) = text.next() {
            let mut next_is = |wanted| text.next_if_eq(&wanted).is_some();
            match character {
                '#' if self.closer.is_none() && next_is('|') => self.block_comments += 1,
                '|' if self.block_comments > 0 && next_is('#') => self.block_comments -= 1,
                _ if self.block_comments > 0 => {}
                '\\' => drop(text.next()),
                _ if self.closer.is_some() => drop(self.closer.take_if(|it| *it == character)),
                ';' => drop(text.find(|&it| it == '\n')),
                _ if character.is_whitespace() => {}
                _ => {
                    self.is_dangling = "'`,".contains(character);
                    match character {
                        '"' | '|' => self.closer = Some(character),
                        '(' => self.lists += 1,
                        ')' => self.lists = self.lists.saturating_sub(1),
                        _ => {}
                    }
                }
            }
        }
        self
    }

    pub fn is_open(&self) -> bool {
        self.lists + self.block_comments > 0 || self.closer.is_some() || self.is_dangling
    }
}

#[test]
fn only_what_the_reader_would_wait_for_is_open() {
    for text in ["(a", "(a ; )", "\"a\\\"", "|a)", "#| #| |# )", "(a #\\)", "'", "(\")\""] {
        assert!(Balance::default().add(text).is_open(), "{text}");
    }
    for text in ["", "a)", "(a) ; (", "\"(\"", "#| ( |#", "#\\(", "'a", "(#\\\" |(|)", "#\\'"] {
        assert!(!Balance::default().add(text).is_open(), "{text}");
    }
}

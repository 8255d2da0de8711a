//! The files that a book needs, found without running it, for build tools.

use crate::place::Place;
use crate::{Checker, Location, Result};
use std::path::{Path, PathBuf};
use std::{iter::Peekable, str::Chars};

/// The parentheses, strings and other tokens of a text, without its comments. A string keeps its
/// opening quote. The reader cannot do this, since it needs the packages of the books included.
fn tokens(text: &str) -> impl Iterator<Item = String> {
    let mut rest = text.chars().peekable();
    std::iter::from_fn(move || next_token(&mut rest))
}

fn next_token(rest: &mut Peekable<Chars<'_>>) -> Option<String> {
    while let Some(first) = rest.next() {
        let mut token = String::from(first);
        match (first, rest.peek()) {
            (';', _) => drop(rest.find(|&it| it == '\n')),
            ('#', Some('\\')) => drop(rest.nth(1)),
            ('#', Some('|')) => {
                let (mut depth, mut last) = (0, '#');
                for next in rest.by_ref() {
                    let step = i32::from((last, next) == ('#', '|'))
                        - i32::from((last, next) == ('|', '#'));
                    (depth, last) = (depth + step, if step == 0 { next } else { ' ' });
                    if depth == 0 {
                        break;
                    }
                }
            }
            ('"', _) => {
                while let Some(next) = rest.next().filter(|&it| it != '"') {
                    token.extend(if next == '\\' { rest.next() } else { Some(next) });
                }
                return Some(token);
            }
            ('(' | ')' | '\'' | '`', _) => return Some(token),
            _ if first.is_whitespace() => {}
            _ => {
                token.extend(std::iter::from_fn(|| {
                    rest.next_if(|&it| !it.is_whitespace() && !"()\";'`".contains(it))
                }));
                let token = token.to_uppercase();
                return Some(token.strip_prefix("ACL2::").unwrap_or(&token).into());
            }
        }
    }
    None
}

impl Checker {
    /// Whether the book's portcullis loads a file that is missing, or it has none and starts in a
    /// package that needs one.
    pub(crate) fn lacks_portcullis(
        &self,
        book: &Place,
        text: &Location,
        portcullis: Option<&Location>,
    ) -> bool {
        let Some(portcullis) = portcullis else {
            let start: Vec<String> = tokens(&text.source).take(3).collect();
            return matches!(&start[..], [_, head, name] if head == "IN-PACKAGE" && name != "\"ACL2");
        };
        let is_missing = |name: &str| !self.files().exists(&book.folder().join(name));
        tokens(&portcullis.source).collect::<Vec<_>>().windows(3).any(|call| {
            call[0] == "LD"
                && call[2] != ":DIR"
                && call[1].strip_prefix('"').is_some_and(is_missing)
        })
    }

    /// The files on disk that a book itself names: its portcullis, the files loaded with `ld`, and
    /// the books included. An `include-book` whose name a macro computes is not found.
    pub fn dependencies(&self, path: &Path) -> Result<Vec<PathBuf>> {
        let (files, book) = (self.files(), self.files().locate(path));
        let mut found: Vec<Place> = files.portcullis(&book).into_iter().collect();
        let mut scripts: Vec<Place> = [book.clone()].into_iter().chain(found.clone()).collect();
        let mut dirs: Vec<(String, Place)> = Vec::new();
        while let Some(script) = scripts.pop() {
            let tokens: Vec<String> = tokens(&files.read(&script)?.source).collect();
            let calls = (0..tokens.len())
                .filter(|&at| tokens[at] == "(" && (at == 0 || tokens[at - 1] != "'"));
            for call in calls.map(|at| tokens[at + 1..].iter().take(12).take_while(|it| *it != ")"))
            {
                let call: Vec<&str> = call.map(String::as_str).collect();
                let Some(name) = call.iter().take(3).find_map(|it| it.strip_prefix('"')) else {
                    continue;
                };
                let dir = call.iter().skip_while(|it| **it != ":DIR").nth(1).copied();
                let added = dirs.iter().find(|(known, _)| Some(known.as_str()) == dir);
                let folder = added.map_or(script.folder(), |(_, folder)| folder.clone());
                let place = match (call[0].trim_end_matches('!'), dir) {
                    ("INCLUDE-BOOK", Some(":SYSTEM")) => files.system_book(name),
                    (_, Some(_)) if added.is_none() => continue,
                    ("INCLUDE-BOOK", _) => files.book_in(&folder, name),
                    ("LD", _) => folder.join(name),
                    ("ADD-INCLUDE-BOOK-DIR", _) => {
                        dirs.push((call[1].into(), folder.join(name)));
                        continue;
                    }
                    _ => continue,
                };
                if !place.is_bundled() && !found.contains(&place) {
                    scripts
                        .extend((call[0] == "LD" && files.exists(&place)).then(|| place.clone()));
                    found.push(place);
                }
            }
        }
        Ok(found.iter().map(|place| place.path().into()).collect())
    }
}

//! JML comments: where they stand, and which clauses they hold.

use crate::notation::{Parser, Spec, Token};
use crate::problem::{Problem, Result, Span, refuse};
use std::cell::RefCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Requires,
    Ensures,
    Assignable,
    Decreases,
    LoopInvariant,
    Assert,
    Book,
    Also,
    Nullable,
    NonNull,
    Pure,
    BigintMath,
    /// It changes nothing that is proved.
    Neutral,
}

fn keyword(word: &str) -> Option<Keyword> {
    Some(match word {
        "requires" | "pre" => Keyword::Requires,
        "ensures" | "post" => Keyword::Ensures,
        "assignable" | "assigns" | "modifies" | "modifiable" => Keyword::Assignable,
        "decreases" | "decreasing" | "loop_decreases" | "measured_by" => Keyword::Decreases,
        "loop_invariant" | "maintaining" | "maintains" => Keyword::LoopInvariant,
        "assert" => Keyword::Assert,
        "book" => Keyword::Book,
        "also" => Keyword::Also,
        "nullable" => Keyword::Nullable,
        "non_null" => Keyword::NonNull,
        "pure" => Keyword::Pure,
        "code_bigint_math" => Keyword::BigintMath,
        "spec_public" | "spec_protected" | "spec_bigint_math" | "public" | "protected"
        | "private" | "normal_behavior" | "normal_behaviour" | "behavior" | "behaviour" => {
            Keyword::Neutral
        }
        _ => return None,
    })
}

pub(crate) fn is_jml_keyword(word: &str) -> bool {
    keyword(word).is_some()
}

#[derive(Clone, Debug)]
pub(super) struct Annotation<'a> {
    pub keyword: Keyword,
    /// The keyword as it is spelt.
    pub word: &'a str,
    /// Only `assignable` may have several, and a modifier has none.
    pub specs: Vec<Spec<'a>>,
    pub span: Span,
}

pub(super) fn has(annotations: &[Annotation], keyword: Keyword) -> bool {
    annotations.iter().any(|annotation| annotation.keyword == keyword)
}

pub(super) struct Annotations {
    /// The file with blanks for all but the contents of its JML comments.
    text: String,
    /// The comments that nothing has asked for yet.
    unread: RefCell<Vec<Span>>,
    /// Plain comments that look like annotations, as after a formatter has made `//@` into `// @`.
    pub lookalikes: Vec<Span>,
}

fn is_lookalike(comment: &str) -> bool {
    let clause = comment.trim_start_matches([' ', '\t', '\r', '\n', '*', '/']).strip_prefix('@');
    let word = clause.and_then(|it| it.split_whitespace().next());
    word.is_some_and(|word| is_jml_keyword(word) && (word == "pure" || comment.contains(';')))
}

impl Annotations {
    /// `comments` are all those of the file.
    pub fn new(source: &str, comments: impl Iterator<Item = Span>) -> Result<Annotations> {
        let (mut text, mut unread) = (" ".repeat(source.len()), Vec::new());
        let mut lookalikes = Vec::new();
        for span in comments {
            let comment = &source[span.clone()];
            let inner = match comment.strip_prefix("/*") {
                Some(rest) => rest.strip_suffix("*/").unwrap_or(""),
                None => &comment[2..],
            };
            let key =
                inner.split_once('@').map(|(key, _)| key).filter(|key| key.starts_with(['+', '-']));
            if key
                .is_some_and(|key| key.chars().all(|it| it.is_alphanumeric() || "+-_".contains(it)))
            {
                return Err(Problem::unsupported(&span, "a conditional JML annotation"));
            }
            if !inner.starts_with('@') {
                lookalikes.extend(is_lookalike(inner).then_some(span));
                continue;
            }
            let mut offset = span.start + 2;
            for line in inner.trim_end_matches('@').split_inclusive('\n') {
                let content = line.trim_start().trim_start_matches('@');
                text.replace_range(
                    offset + line.len() - content.len()..offset + line.len(),
                    content,
                );
                offset += line.len();
            }
            // A comment within the annotation ends with it.
            let last = if comment.starts_with("//") { span.end } else { span.end - 1 };
            if last < text.len() {
                text.replace_range(last..=last, "\n");
            }
            unread.push(span);
        }
        Ok(Annotations { text, unread: RefCell::new(unread), lookalikes })
    }

    /// The annotations in a stretch of the file, where only the `allowed` kinds may stand.
    pub fn read(&self, stretch: Span, allowed: &[Keyword]) -> Result<Vec<Annotation<'_>>> {
        self.unread.borrow_mut().retain(|comment| !stretch.contains(&comment.start));
        let (mut parser, mut found) = (Parser::of_jml(&self.text, stretch)?, Vec::new());
        while parser.token != Token::End {
            let (head, word) = (parser.span.clone(), parser.word()?);
            let Some(keyword) = keyword(word) else {
                return Err(Problem::unsupported(&head, format!("JML's `{word}`")));
            };
            if keyword != Keyword::Neutral && !allowed.contains(&keyword) {
                refuse!(head, "`{word}` cannot stand here");
            }
            let specs = match keyword {
                Keyword::Assignable => parser.list(Parser::expression)?,
                Keyword::Requires
                | Keyword::Ensures
                | Keyword::Decreases
                | Keyword::LoopInvariant
                | Keyword::Assert
                | Keyword::Book => vec![parser.expression()?],
                _ => Vec::new(),
            };
            let span = head.start..parser.end;
            if !specs.is_empty() && !parser.eat(";")? {
                refuse!(parser.end..parser.end, "expected `;` after this `{word}` clause");
            }
            found.push(Annotation { keyword, word, specs, span });
        }
        if let Some(strict) = found.iter().find(|it| it.keyword == Keyword::NonNull)
            && has(&found, Keyword::Nullable)
        {
            refuse!(strict.span, "this is `nullable` too");
        }
        Ok(found)
    }

    pub fn require_all_read(&self) -> Result<()> {
        match self.unread.borrow().first() {
            Some(comment) => refuse!(comment, "a JML annotation cannot stand here"),
            None => Ok(()),
        }
    }
}

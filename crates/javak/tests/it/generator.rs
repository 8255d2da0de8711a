//! Random Java-K programs. They terminate, but may overflow, divide by zero, and meet null.
//!
//! Expressions have the parentheses that Java's precedence needs, and now and then a pair more.

use fastrand::Rng;

pub const METHODS: usize = 4;

/// Three classes, `{prefix}0` to `{prefix}2`, each extending the one before. Each method is
/// `int mN(int a, int b, boolean c)`, and calls only those with lower numbers.
pub fn program(prefix: &str, seed: u64) -> String {
    let mut writer = Writer::new(prefix, seed, false);
    (0..3).map(|class| writer.class(class)).collect()
}

/// An `int` expression over `a`, `b` and `c` that may stand in a specification too. It does not
/// overflow if `a` and `b` have one digit.
pub fn pure_expression(seed: u64) -> String {
    Writer::new("", seed, true).integer(3, ANY)
}

/// Levels of precedence. Those of the binary operators lie between `CONDITIONAL` and `UNARY`.
const ANY: usize = 0;
const CONDITIONAL: usize = 1;
const UNARY: usize = 20;
const PRIMARY: usize = 21;

fn level(operator: &str) -> usize {
    let levels = ["||", "&&", "|", "^", "&", "== !=", "< <= > >= instanceof", "+ -", "* / %"];
    2 + levels.iter().position(|level| level.split(' ').any(|it| it == operator)).unwrap()
}

/// Writes an expression of some depth, to stand where a level is needed.
type Kind<'a> = fn(&mut Writer<'a>, usize, usize) -> String;

struct Writer<'a> {
    rng: Rng,
    prefix: &'a str,
    method: usize,
    loops: usize,
    is_pure: bool,
}

impl<'a> Writer<'a> {
    fn new(prefix: &'a str, seed: u64, is_pure: bool) -> Self {
        Writer { rng: Rng::with_seed(seed), prefix, method: 0, loops: 0, is_pure }
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].into()
    }

    fn class_name(&mut self) -> String {
        format!("{}{}", self.prefix, self.rng.usize(..3))
    }

    fn class(&mut self, class: usize) -> String {
        let prefix = self.prefix;
        let mut text = match class {
            0 => format!(
                "class {prefix}0 {{ int n; boolean flag; /*@ nullable @*/ {prefix}0 link;\n"
            ),
            // The second `n` hides the first.
            _ => format!("class {prefix}{class} extends {prefix}{} {{ int n;\n", class - 1),
        };
        for method in 0..METHODS {
            if class == 0 || self.rng.usize(..3) == 0 {
                self.method = method;
                let (object, body, value) =
                    (self.class_name(), self.block(2), self.integer(2, level("+")));
                text += &format!(
                    "int m{method}(int a, int b, boolean c) {{ int v = 1; {prefix}0 o = new {object}();\n\
                     {body}\nreturn {value} + 31 * (v + a) - b + 7 * n + o.n; }}\n"
                );
            }
        }
        text + "}\n"
    }

    fn block(&mut self, depth: usize) -> String {
        let count = self.rng.usize(1..3);
        format!(
            "{{ {} }}",
            (0..count).map(|_| self.statement(depth)).collect::<Vec<_>>().join("\n")
        )
    }

    fn statement(&mut self, depth: usize) -> String {
        match self.rng.usize(..if depth == 0 { 4 } else { 10 }) {
            0 | 1 => format!("{};", self.assignment(2)),
            2 => format!("{} = {};", self.pick(&["c", "flag", "o.flag"]), self.boolean(2, ANY)),
            3 => format!("{} = {};", self.pick(&["o", "link", "o.link"]), self.object(1)),
            4 => format!("if ({}) {}", self.boolean(2, ANY), self.block(depth - 1)),
            5 => format!(
                "if ({}) {} else {}",
                self.boolean(1, ANY),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            6 => format!("if ({}) return {};", self.boolean(1, ANY), self.integer(1, ANY)),
            9 => {
                let (test, value) = (self.boolean(1, level("&&")), self.integer(1, ANY));
                format!("{{ int u; if ({test} && (u = {value}) > 0) v += u; }}")
            }
            kind => {
                self.loops += 1;
                let (i, test, body) = (
                    format!("i{}", self.loops),
                    self.boolean(1, level("|")),
                    self.block(depth - 1),
                );
                match kind {
                    7 => format!("for (int {i} = 0; {i} < 3; {i}++) {body}"),
                    _ => format!("int {i} = 3; while ({i}-- > 0 && {test}) {body}"),
                }
            }
        }
    }

    fn enclosed(&mut self, (text, own): (String, usize), needed: usize) -> String {
        if own < needed || self.rng.usize(..5) == 0 { format!("({text})") } else { text }
    }

    fn place(&mut self, depth: usize) -> String {
        let place = match self.rng.usize(..4) {
            _ if self.is_pure => self.pick(&["a", "b"]),
            0 => format!("{}.n", self.object(depth)),
            _ => self.pick(&["a", "b", "v", "n"]),
        };
        self.enclosed((place, PRIMARY), ANY)
    }

    fn update(&mut self, depth: usize) -> String {
        let (place, step) = (self.place(depth.min(1)), self.pick(&["++", "--"]));
        if self.rng.bool() { place + &step } else { step + &place }
    }

    fn assignment(&mut self, depth: usize) -> String {
        if self.rng.usize(..3) == 0 {
            return self.update(depth);
        }
        let (place, operator) =
            (self.place(depth.min(1)), self.pick(&["=", "=", "+=", "-=", "*="]));
        format!("{place} {operator} {}", self.integer(depth, ANY))
    }

    fn binary(&mut self, operators: &[&str], kind: Kind<'a>, depth: usize) -> (String, usize) {
        let operator = self.pick(operators);
        let own = level(&operator);
        (format!("{} {operator} {}", kind(self, depth, own), kind(self, depth, own + 1)), own)
    }

    fn conditional(&mut self, kind: Kind<'a>, depth: usize) -> (String, usize) {
        let test = self.boolean(depth, CONDITIONAL + 1);
        let [then, otherwise] = [ANY, CONDITIONAL].map(|needed| kind(self, depth, needed));
        (format!("{test} ? {then} : {otherwise}"), CONDITIONAL)
    }

    fn literal(&mut self) -> (String, usize) {
        let small = "0 1 2 -7 00 0_7 011 0X0_8 0b1_0 0B11 0xFFFFFFFF 037777777776 -0x3";
        let large = "46341 0x7fffffff -2147483648 0x8000_0000 -0x80000000 1_000 1__0";
        let choices = if self.is_pure || self.rng.bool() { small } else { large };
        (self.pick(&choices.split(' ').collect::<Vec<_>>()), UNARY)
    }

    fn integer(&mut self, depth: usize, needed: usize) -> String {
        let inner = depth.saturating_sub(1);
        let code = match self.rng.usize(..if depth == 0 { 3 } else { 14 }) {
            0 => self.literal(),
            1 | 2 => (self.place(inner), PRIMARY),
            3 if !self.is_pure => (self.assignment(inner), ANY),
            4 => self.conditional(Self::integer, inner),
            5 | 6 => {
                let signs = ["-", "-", "+", "(int) "];
                let sign = self.pick(&signs[..if self.is_pure { 3 } else { 4 }]);
                let operand = match self.is_pure || self.rng.bool() {
                    true => self.integer(inner, UNARY),
                    false => self.update(inner),
                };
                let gap = if operand.starts_with(&sign) { " " } else { "" };
                (format!("{sign}{gap}{operand}"), UNARY)
            }
            7 | 8 if self.method > 0 => {
                let (object, callee) = (self.object(inner), self.rng.usize(..self.method));
                let args = [self.integer(inner, ANY), self.integer(0, ANY), self.boolean(1, ANY)];
                (format!("{object}.m{callee}({})", args.join(", ")), PRIMARY)
            }
            _ => self.binary(&["+", "-", "*", "+", "-", "*", "/", "%"], Self::integer, inner),
        };
        self.enclosed(code, needed)
    }

    fn boolean(&mut self, depth: usize, needed: usize) -> String {
        let inner = depth.saturating_sub(1);
        let code = match self.rng.usize(..if depth == 0 { 1 } else { 9 }) {
            0 if self.is_pure => (self.pick(&["c", "!c"]), UNARY),
            0 => (self.pick(&["c", "!c", "flag", "o.flag"]), UNARY),
            1 if !self.is_pure => {
                let (object, operator) = (self.object(inner), self.pick(&["==", "!="]));
                (format!("{object} {operator} {}", self.pick(&["null", "o", "link"])), level("=="))
            }
            2 if !self.is_pure => {
                let object = self.pick(&["o", "link", "(o)", "(o.link)"]);
                (format!("{object} instanceof {}", self.class_name()), level("instanceof"))
            }
            3 | 4 => {
                let operators = ["&&", "||", "&&", "||", "&", "|", "^", "==", "!="];
                self.binary(&operators, Self::boolean, inner)
            }
            5 => (format!("!{}", self.boolean(inner, UNARY)), UNARY),
            6 => self.conditional(Self::boolean, inner),
            _ => self.binary(&["<", "<=", ">", ">=", "==", "!="], Self::integer, inner),
        };
        self.enclosed(code, needed)
    }

    fn object(&mut self, depth: usize) -> String {
        match self.rng.usize(..if depth == 0 { 8 } else { 12 }) {
            0..4 => "o".into(),
            4..8 => "this".into(),
            8 => self.pick(&["link", "o.link"]),
            9 => {
                let class = self.class_name();
                format!("(({class}) {})", self.pick(&["o", "o", "(o)", "o.link", "(o).link"]))
            }
            _ => format!("new {}()", self.class_name()),
        }
    }
}

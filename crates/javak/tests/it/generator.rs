//! Random Java-K programs. They terminate, but may overflow, divide by zero, and meet null.

use fastrand::Rng;

pub const METHODS: usize = 4;

/// Three classes, `{prefix}0` to `{prefix}2`, each extending the one before. Each method is
/// `int mN(int a, int b, boolean c)`, and calls only those with lower numbers.
pub fn program(prefix: &str, seed: u64) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), prefix, method: 0, loops: 0 };
    (0..3).map(|class| writer.class(class)).collect()
}

struct Writer<'a> {
    rng: Rng,
    prefix: &'a str,
    method: usize,
    loops: usize,
}

impl Writer<'_> {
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
                let (object, body, value) = (self.class_name(), self.block(2), self.integer(2));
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
        match self.rng.usize(..if depth == 0 { 4 } else { 9 }) {
            0 | 1 => format!("{};", self.assignment(2)),
            2 => format!("{} = {};", self.pick(&["c", "flag", "o.flag"]), self.boolean(2)),
            3 => format!("{} = {};", self.pick(&["o", "link", "o.link"]), self.object(1)),
            4 => format!("if ({}) {}", self.boolean(2), self.block(depth - 1)),
            5 => format!(
                "if ({}) {} else {}",
                self.boolean(1),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            6 => format!("if ({}) return {};", self.boolean(1), self.integer(1)),
            kind => {
                self.loops += 1;
                let (i, test, body) =
                    (format!("i{}", self.loops), self.boolean(1), self.block(depth - 1));
                match kind {
                    7 => format!("for (int {i} = 0; {i} < 3; {i}++) {body}"),
                    _ => format!("int {i} = 3; while ({i}-- > 0 && {test}) {body}"),
                }
            }
        }
    }

    fn place(&mut self, depth: usize) -> String {
        match self.rng.usize(..4) {
            0 => format!("{}.n", self.object(depth)),
            _ => self.pick(&["a", "b", "v", "n"]),
        }
    }

    fn assignment(&mut self, depth: usize) -> String {
        let (place, step) = (self.place(depth.min(1)), self.pick(&["++", "--"]));
        match self.rng.usize(..6) {
            0 => place + &step,
            1 => step + &place,
            _ => format!(
                "{place} {} {}",
                self.pick(&["=", "=", "+=", "-=", "*="]),
                self.integer(depth)
            ),
        }
    }

    fn integer(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.usize(..if depth == 0 { 3 } else { 11 }) {
            0 => self.pick(&[
                "1",
                "2",
                "-7",
                "46341",
                "0x7fffffff",
                "-2147483648",
                "0xFFFFFFFF",
                "017",
                "1_000",
            ]),
            1 | 2 => self.place(inner),
            3 => format!("({})", self.assignment(inner)),
            4 => format!(
                "({} ? {} : {})",
                self.boolean(inner),
                self.integer(inner),
                self.integer(inner)
            ),
            5 => format!("(- {})", self.integer(inner)),
            6 | 7 if self.method > 0 => {
                let callee = self.rng.usize(..self.method);
                format!(
                    "{}.m{callee}({}, {}, {})",
                    self.object(inner),
                    self.integer(inner),
                    self.integer(0),
                    self.boolean(0)
                )
            }
            _ => {
                let mut operator = || self.pick(&["+", "-", "*", "+", "-", "*", "/", "%"]);
                let (first, second) = (operator(), operator());
                format!(
                    "({} {first} {} {second} {})",
                    self.integer(inner),
                    self.integer(inner),
                    self.integer(0)
                )
            }
        }
    }

    fn boolean(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.usize(..if depth == 0 { 1 } else { 7 }) {
            0 => self.pick(&["c", "!c", "flag", "o.flag"]),
            1 => format!(
                "({} {} {})",
                self.object(inner),
                self.pick(&["==", "!="]),
                self.pick(&["null", "o", "link"])
            ),
            2 => format!("({} instanceof {})", self.pick(&["o", "link"]), self.class_name()),
            3 | 4 => {
                let operator = self.pick(&["&&", "||", "&&", "||", "&", "|", "^", "=="]);
                format!("({} {operator} {})", self.boolean(inner), self.boolean(depth.min(1)))
            }
            _ => format!(
                "({} {} {})",
                self.integer(inner),
                self.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.integer(inner)
            ),
        }
    }

    fn object(&mut self, depth: usize) -> String {
        match self.rng.usize(..if depth == 0 { 8 } else { 12 }) {
            0..4 => "o".into(),
            4..8 => "this".into(),
            8 => self.pick(&["link", "o.link"]),
            9 => format!("(({}) o)", self.class_name()),
            _ => format!("new {}()", self.class_name()),
        }
    }
}

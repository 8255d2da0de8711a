//! Seeded random programs. Half have verified guards that give their parameters Java's types.

use fastrand::Rng;

const INTEGERS: &[&str] = &[
    "0",
    "1",
    "-1",
    "2",
    "3",
    "7",
    "-8",
    "31",
    "255",
    "256",
    "65535",
    "2147483647",
    "-2147483648",
    "4294967295",
    "4611686018427387904",
    "9223372036854775807",
    "-9223372036854775808",
    "9223372036854775808",
    "-100000000000000000000",
];
const OTHERS: &[&str] = &[
    "nil",
    "t",
    "'a",
    ":k",
    "1/2",
    "-7/3",
    "#c(1 2)",
    "#\\a",
    "\"ab\"",
    "'(1 2 3)",
    "'((a . 1) b . c)",
];
const UNARY: &str = "car cdr consp not zp zip natp posp integerp - / nfix ifix len length lognot char-code \
    code-char integer-length true-listp numerator symbol-name characterp endp abs reverse evenp";
const BINARY: &str = "+ - * < <= equal eql cons list floor mod truncate rem logand logior logxor append \
    member-equal assoc-equal nth char and or max nonnegative-integer-quotient";

/// The guard on an integer, and arguments at its edges.
const RANGES: &[(&str, &[&str])] = &[
    ("(unsigned-byte-p 8 ?)", &["0", "1", "77", "255"]),
    ("(unsigned-byte-p 32 ?)", &["0", "65536", "2147483648", "4294967295"]),
    ("(signed-byte-p 32 ?)", &["-2147483648", "-3", "0", "2147483647"]),
    ("(signed-byte-p 64 ?)", &["-9223372036854775808", "-1", "5", "9223372036854775807"]),
    ("(integerp ?)", INTEGERS),
];

pub struct Programs {
    rng: Rng,
    pub definitions: String,
    pub names: Vec<String>,
    pub calls: Vec<String>,
}

impl Programs {
    pub fn new(seed: u64, count: usize) -> Programs {
        let (definitions, names, calls) = Default::default();
        let mut programs = Programs { rng: Rng::with_seed(seed), definitions, names, calls };
        for index in 0..count {
            let name = format!("f{index}");
            if index % 2 == 0 {
                programs.add_typed(&name)
            } else {
                programs.add_untyped(&name)
            }
            programs.names.push(name);
        }
        programs
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&words.split_whitespace().collect::<Vec<_>>())
    }

    fn add_calls(&mut self, name: &str, arguments: [&[&str]; 3]) {
        for _ in 0..12 {
            let [x, y, z] = arguments.map(|choices| self.pick(choices));
            self.calls.push(format!("({name} {x} {y} {z})"));
        }
    }

    fn add_typed(&mut self, name: &str) {
        let ranges = [(); 3].map(|()| self.pick(RANGES));
        let [x, y, z] = [0, 1, 2].map(|index| ranges[index].0.replace('?', ["x", "y", "z"][index]));
        let body = [(); 4].map(|()| self.integer(3)).join(" ");
        self.definitions += &format!(
            "(skip-proofs (defun {name} (x y z)
               (declare (xargs :guard (and {x} {y} {z})) (ignorable x y z))
               (list {body})))\n"
        );
        self.add_calls(name, ranges.map(|range| range.1));
    }

    /// An integer expression whose guards plainly hold, so that no time need go to their proof.
    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 || self.rng.u8(..8) == 0 {
            return if self.rng.u8(..4) == 0 { self.pick(INTEGERS) } else { self.word("x y z") }
                .into();
        }
        let [a, b] = [(); 2].map(|()| self.integer(depth - 1));
        match self.rng.u8(..10) {
            0 => format!("({} {a})", self.word("- lognot nfix ifix integer-length")),
            1 => format!("(ash {a} {})", self.word("-70 -63 -5 -1 0 1 8 31 62 64")),
            2 | 3 => format!(
                "(ifix ({} {a} {}))",
                self.word("floor mod truncate rem"),
                self.word("1 2 7 256 -3 4294967296")
            ),
            4 => format!("(if ({} x y) {a} {b})", self.word("< <= = /=")),
            _ => format!("({} {a} {b})", self.word("+ - * logand logior logxor")),
        }
    }

    /// A loop, or else a recursion, around expressions of any type.
    fn add_untyped(&mut self, name: &str) {
        let [done, y, z, beside] = [4, 2, 2, 2].map(|depth| self.any(depth));
        let again = format!("({name} (- x 1) {y} {z})");
        let again = if self.rng.bool() { again } else { format!("(cons {beside} {again})") };
        self.definitions += &format!(
            "(defun {name} (x y z) (declare (ignorable y z) (xargs :mode :logic :measure (nfix x))) (if (zp x) {done} {again}))\n"
        );
        self.add_calls(name, [&["0", "0", "1", "3", "'a"], INTEGERS, OTHERS]);
    }

    fn any(&mut self, depth: u32) -> String {
        if depth == 0 {
            let choices = self.pick(&[INTEGERS, OTHERS, &["x", "y", "z"], &["y", "z"]]);
            return self.pick(choices).into();
        }
        let [a, b, c] = [(); 3].map(|()| self.any(depth - 1));
        match self.rng.u8(..12) {
            0 => format!("(if {a} {b} {c})"),
            1 => format!("(let ((y {a}) (z {b})) (declare (ignorable y z)) {c})"),
            2 => format!("(mv-let (z y) (mv {a} {b}) (declare (ignorable y z)) {c})"),
            3 if !self.names.is_empty() => {
                let callee = self.rng.usize(..self.names.len());
                // Only the typed ones, whose time does not depend on their arguments.
                format!(
                    "({} (min (ifix {a}) 99) (len {b}) (char-code {c}))",
                    self.names[callee - callee % 2]
                )
            }
            4..=6 => format!("({} {a})", self.word(UNARY)),
            _ => format!("({} {a} {b})", self.word(BINARY)),
        }
    }
}

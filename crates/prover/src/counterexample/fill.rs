//! Fills the holes of a sketch one at a time, testing each literal as soon as it can be.

use super::sketch::Sketch;
use super::{Assignment, Search};
use clockstep_kernel::{Builtin, Literal, Symbol, Term, Types, Value};

const PROPOSALS_PER_HOLE: usize = 12;

/// Where a random value is drawn from, each entry as likely as another.
const CLASSES: [Types; 20] = {
    const N: Types = Types::NATURAL;
    const L: Types = Types::TRUE_LIST;
    const I: Types = Types::NEGATIVE_INTEGER;
    [
        N,
        N,
        N,
        N,
        N,
        N,
        I,
        I,
        L,
        L,
        L,
        Types::POSITIVE_RATIO,
        Types::NEGATIVE_RATIO,
        Types::COMPLEX,
        Types::BOOLEAN,
        Types::OTHER_SYMBOL,
        Types::IMPROPER_CONS,
        Types::IMPROPER_CONS,
        Types::STRING,
        Types::CHARACTER,
    ]
};

impl Search<'_> {
    pub(super) fn fill(&mut self, sketch: &Sketch, variables: &[Symbol]) -> Option<Assignment> {
        let shapes: Vec<Term> =
            variables.iter().map(|&name| sketch.apply(Term::var(name))).collect();
        let mut holes = Vec::new();
        for term in shapes.iter().chain(sketch.residue.iter().map(|literal| &literal.term)) {
            holes.extend(
                term.vars().into_iter().filter(|name| !holes.contains(name)).collect::<Vec<_>>(),
            );
        }
        // Numbers come last, since they are the ones that can be fitted to the others.
        holes.sort_by_cached_key(|&hole| {
            (sketch.types_of(hole).within(Types::NUMBER), self.random.u8(..))
        });
        let last_hole = |literal: &Literal| {
            let names = literal.term.vars();
            holes.iter().rposition(|hole| names.contains(hole))
        };
        let due: Vec<Option<usize>> = sketch.residue.iter().map(last_hole).collect();

        let mut values = Assignment::new();
        for (index, &hole) in holes.iter().enumerate() {
            let tests = sketch.residue.iter().zip(&due).filter(|(_, at)| **at == Some(index));
            let tests: Vec<Literal> = tests.map(|(&literal, _)| literal).collect();
            self.fill_hole(hole, sketch.types_of(hole), &tests, &mut values)?;
        }
        let named = variables.iter().zip(shapes);
        named.map(|(&name, shape)| Some((name, self.value(shape, &values)?))).collect()
    }

    fn fill_hole(
        &mut self,
        hole: Symbol,
        types: Types,
        tests: &[Literal],
        values: &mut Assignment,
    ) -> Option<()> {
        let roots: Vec<Value> = match types.meets(Types::RATIONAL) {
            true => tests.iter().filter_map(|test| self.root(test.term, hole, values)).collect(),
            false => Vec::new(),
        };
        let intended = self.palette.uses.get(&hole).map_or(Types::EMPTY, |&uses| uses & types);
        for _ in 0..PROPOSALS_PER_HOLE {
            let proposal = match self.random.u8(..10) {
                0..4 if !roots.is_empty() => self.near(&roots),
                4 => self.one_of(values).map(|(_, value)| value),
                5 => self.constant(),
                _ => None,
            };
            let proposal = proposal.filter(|value| Types::of(value).within(types)).or_else(|| {
                let is_usual = !intended.is_empty() && self.chance(8);
                self.arbitrary(if is_usual { intended } else { types }, 0)
            });
            let Some(value) = proposal else { continue };
            values.push((hole, value));
            if tests.iter().all(|&test| self.holds(test, values) == Some(true)) {
                return Some(());
            }
            values.pop();
        }
        None
    }

    /// Where the two sides of a comparison meet, if their difference is linear in the hole.
    fn root(&mut self, test: Term, hole: Symbol, values: &mut Assignment) -> Option<Value> {
        let Some((Builtin::Less | Builtin::Equal, &[left, right])) = test.as_builtin() else {
            return None;
        };
        let mut difference_at = |point: i64| {
            values.push((hole, point.into()));
            let sides = self.value(left, values).zip(self.value(right, values));
            values.pop();
            let sides = sides.filter(|(a, b)| a.bit_size().max(b.bit_size()) <= super::BIT_LIMIT);
            sides.map(|(left, right)| left.plus(&right.negated()))
        };
        let start = difference_at(0)?;
        let slope = difference_at(1)?.plus(&start.negated());
        let root = start.negated().times(&slope.reciprocal());
        (slope != Value::ZERO && root.is_rational()).then_some(root)
    }

    fn near(&mut self, roots: &[Value]) -> Option<Value> {
        let (root, other) = (self.one_of(roots)?, self.one_of(roots)?);
        let whole = |value: &Value| Value::from(value.real_part().floor());
        let reach = self.size as i64 + 1;
        Some(match self.random.u8(..6) {
            0 => root,
            1 | 2 if root != other => {
                let share = ratio(self.random.i64(1..64), 64);
                let between = root.plus(&other.plus(&root.negated()).times(&share));
                if self.chance(7) { whole(&between) } else { between }
            }
            1..4 => whole(&root).plus(&self.random.i64(-1..=1).into()),
            _ => whole(&root).plus(&self.random.i64(-reach..=reach).into()),
        })
    }

    /// A constant of the conjecture, or a neighbour of one.
    fn constant(&mut self) -> Option<Value> {
        // The earlier ones are nearer to what the user wrote.
        let count = self.palette.constants.len() as u32;
        let within = self.random.u32(..=count).max(1);
        let constant = self.palette.constants.get(self.random.u32(..within) as usize)?.clone();
        let step = self.random.i64(-1..=1).into();
        Some(if constant.is_number() && self.chance(5) { constant.plus(&step) } else { constant })
    }

    /// `None` if the value drawn misses the types.
    fn arbitrary(&mut self, types: Types, depth: usize) -> Option<Value> {
        let possible: Vec<Types> = CLASSES.into_iter().filter(|class| class.meets(types)).collect();
        let value = match self.one_of(&possible)? {
            Types::NATURAL => self.natural().into(),
            Types::NEGATIVE_INTEGER => (-1 - self.natural()).into(),
            Types::POSITIVE_RATIO => ratio(1 + self.natural(), self.random.i64(2..5)),
            Types::NEGATIVE_RATIO => ratio(-1 - self.natural(), self.random.i64(2..5)),
            Types::COMPLEX => {
                Value::complex(self.random.i64(-1..=1).into(), self.one_of(&[1, -1, 2])?.into())
            }
            Types::BOOLEAN => self.random.bool().into(),
            Types::OTHER_SYMBOL => Symbol::acl2(self.one_of(&["A", "B", "C"])?).into(),
            Types::STRING => Value::string(self.one_of(&["", "a", "b", "A", "ab", "ba", "abc"])?),
            Types::CHARACTER => Value::Char(self.one_of(b"abA0 ")?),
            Types::TRUE_LIST => self.list(0, Value::NIL, depth),
            _ => {
                let tail = self.natural().into();
                self.list(1, tail, depth)
            }
        };
        Types::of(&value).within(types).then_some(value)
    }

    fn natural(&mut self) -> i64 {
        let reach = match self.random.u8(..40) {
            0 if self.size > 3 => 1 << self.random.u32(5..10),
            1..6 => 3 * self.size as i64,
            _ => self.size as i64 + 1,
        };
        self.random.i64(0..=reach)
    }

    /// The elements of one list are mostly of one kind.
    fn list(&mut self, least: u32, tail: Value, depth: usize) -> Value {
        let kind = match self.random.u8(..10) {
            0..5 => Types::NATURAL,
            5 => Types::INTEGER,
            6 | 7 if depth < 2 => Types::CONS,
            _ if depth < 2 => Types::ALL,
            _ => !Types::CONS,
        };
        let longest = if depth == 0 { self.size as u32 + 1 } else { 2 };
        let items: Vec<Value> = (0..self.random.u32(least..=longest))
            .map(|_| {
                let named = if self.chance(1) { self.constant() } else { None };
                named.or_else(|| self.arbitrary(kind, depth + 1)).unwrap_or(Value::NIL)
            })
            .collect();
        Value::list_onto(items, tail)
    }
}

fn ratio(numerator: i64, denominator: i64) -> Value {
    Value::Small(numerator).times(&Value::Small(denominator).reciprocal())
}

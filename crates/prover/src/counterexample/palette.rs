//! What a conjecture suggests about its variables: how each is used, and the constants it names.

use clockstep_kernel::{Builtin, Func, Kind, Symbol, Term, Types, Value, with_stack};
use rustc_hash::FxHashMap;

const CONSTANT_LIMIT: usize = 200;
const DEFINITION_LIMIT: usize = 200;

type Uses = FxHashMap<Symbol, Types>;

#[derive(Default)]
pub(super) struct Palette {
    /// For each variable, the types that the primitives it reaches are meant for.
    pub uses: Uses,
    /// Those of the conjecture, then those of the definitions behind it.
    pub constants: Vec<Value>,
    formals: FxHashMap<Func, Uses>,
}

impl Palette {
    pub fn of(condition: Term) -> Palette {
        let mut palette = Palette::default();
        palette.uses = palette.survey(condition);
        palette
    }

    fn survey(&mut self, body: Term) -> Uses {
        let mut calls = Vec::new();
        body.walk(&mut |term| {
            match term.value() {
                Some(value) => self.remember(value),
                None => calls.push(term),
            }
            true
        });
        let mut uses = Uses::default();
        for call in calls {
            for (arg, types) in call.args().iter().zip(with_stack(|| self.expectations(call))) {
                if let Some(name) = arg.as_var() {
                    let known = uses.entry(name).or_insert(Types::EMPTY);
                    *known = *known | types;
                }
            }
        }
        uses
    }

    fn remember(&mut self, constant: &Value) {
        let is_new = self.constants.len() < CONSTANT_LIMIT && !self.constants.contains(constant);
        let is_small = constant.bit_size() <= super::BIT_LIMIT;
        self.constants.extend((is_new && is_small).then(|| constant.clone()));
    }

    /// What a call wants of each argument.
    fn expectations(&mut self, call: Term) -> Vec<Types> {
        use Builtin::*;
        let of = |formals: &[Symbol], uses: &Uses| {
            formals.iter().map(|name| uses.get(name).copied().unwrap_or(Types::EMPTY)).collect()
        };
        match (call.kind(), call.as_builtin()) {
            (_, Some((Plus | Times | Negate | Reciprocal | Less | Integerp | Numerator, _))) => {
                vec![Types::INTEGER; 2]
            }
            (_, Some((Car | Cdr | Consp, _))) => vec![Types::TRUE_LIST],
            (_, Some((Cons, _))) => vec![Types::EMPTY, Types::TRUE_LIST],
            (_, Some((CharCode, _))) => vec![Types::CHARACTER],
            (_, Some((SymbolName, _))) => vec![Types::SYMBOL],
            (_, Some((If, _))) => vec![Types::BOOLEAN],
            (Kind::Let { formals, body, .. }, _) if body.size() < 5000 => {
                of(formals, &self.survey(*body))
            }
            (Kind::App(func, _), _) => {
                let Some(definition) = func.definition() else { return Vec::new() };
                if !self.formals.contains_key(func) && self.formals.len() < DEFINITION_LIMIT {
                    self.formals.insert(*func, Uses::default());
                    let uses = self.survey(definition.body);
                    self.formals.insert(*func, uses);
                }
                self.formals.get(func).map_or(Vec::new(), |uses| of(&definition.formals, uses))
            }
            _ => Vec::new(),
        }
    }
}

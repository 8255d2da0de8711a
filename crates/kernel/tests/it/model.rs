//! Evaluation is the model. What the kernel believes without proof must be true in it.

use crate::support::*;
use clockstep_kernel::{
    Builtin, Packages, Polynomial, Sign, Split, Symbol, Term, Types, Value, axioms, bind,
    evaluate_at,
};
use clockstep_syntax::standard_packages;
use fastrand::Rng;

/// Members of every class of types that has constants, and values at the edge of a machine word.
const SAMPLES: &str = r#"(0 1 2 3 6 255 256 -1 -2 -3 1/2 1/3 2/3 3/2 5/2 -1/2 -1/3 -3/2 -5/2
    9223372036854775807 9223372036854775808 -9223372036854775808 -9223372036854775809
    #c(0 1) #c(0 -1) #c(1 1) #c(1 -1) #c(-1 1) #c(1/2 -2) nil t a :a list string #\a #\Space
    "" "A" "CAR" "KEYWORD" (1) (#\a #\b) (#\a 1) (1 . 2) (nil 2 . 3) ((1 . 1) . 0) ((2 . 1) (1 . 3) . 4))"#;

struct Model {
    samples: Vec<Value>,
    packages: Packages,
    random: Rng,
}

impl Model {
    fn new() -> Model {
        let samples = value(SAMPLES).iter().cloned().collect();
        Model { samples, packages: standard_packages(), random: Rng::with_seed(1) }
    }

    fn pick(&mut self) -> Value {
        self.samples[self.random.usize(..self.samples.len())].clone()
    }

    /// Every tuple of samples, or many at random if there are more than two places.
    fn tuples(&mut self, length: usize) -> Vec<Vec<Value>> {
        if length > 2 {
            // A small pool makes hypotheses that relate the variables hold now and then.
            let mut tuple = || {
                let pool = [self.pick(), self.pick(), Value::ONE];
                (0..length).map(|_| pool[self.random.usize(..3)].clone()).collect()
            };
            return (0..5000).map(|_| tuple()).collect();
        }
        (0..length).fold(vec![vec![]], |tuples, _| {
            let longer = |tuple: &Vec<Value>, next: &Value| {
                [&tuple[..], std::slice::from_ref(next)].concat()
            };
            tuples.iter().flat_map(|t| self.samples.iter().map(move |s| longer(t, s))).collect()
        })
    }

    fn run(&self, term: Term, names: &[Symbol], values: &[Value]) -> Option<Value> {
        let assignment: Vec<_> = names.iter().copied().zip(values.iter().cloned()).collect();
        evaluate_at(term, &assignment, &self.packages, &mut 10_000).ok()
    }

    /// A term over `x` and `y` made of the given functions.
    fn term(&mut self, functions: &[Builtin], depth: usize) -> Term {
        match self.random.usize(..if depth == 0 { 3 } else { 8 }) {
            0 => Term::quote(self.pick()),
            1 => Term::var(Symbol::acl2("X")),
            2 => Term::var(Symbol::acl2(if self.random.bool() { "X" } else { "Y" })),
            _ => {
                let func = functions[self.random.usize(..functions.len())].func();
                let args: Vec<Term> =
                    (0..func.arity()).map(|_| self.term(functions, depth - 1)).collect();
                Term::app(func, &args)
            }
        }
    }

    fn polynomial(&self, polynomial: &Polynomial, values: &[Value]) -> Value {
        let names = [Symbol::acl2("X"), Symbol::acl2("Y")];
        polynomial.parts().iter().fold(Value::ZERO, |total, (atoms, coefficient)| {
            let factors = atoms.iter().map(|&atom| self.run(atom, &names, values).unwrap());
            total.plus(&factors.fold(coefficient.clone(), |product, next| product.times(&next)))
        })
    }
}

#[test]
fn the_axioms_are_true() {
    let mut model = Model::new();
    for &(name, formula) in axioms() {
        let (names, mut evaluated) = (formula.vars(), 0);
        for values in model.tuples(names.len()) {
            let result = model.run(formula, &names, &values);
            assert_ne!(result, Some(Value::NIL), "{name:?} at {values:?}");
            evaluated += usize::from(result.is_some());
        }
        // No constant is a bad atom, so nothing can be computed of their order.
        assert!(evaluated > 0 || formula.funcs().contains(&Builtin::BadAtomLeq.func()), "{name:?}");
    }
}

#[test]
fn a_call_lies_in_the_type_that_the_tables_give() {
    let mut model = Model::new();
    for &builtin in Builtin::ALL {
        let names = &names("a b c")[..builtin.func().arity()];
        let formals: Vec<Term> = names.iter().copied().map(Term::var).collect();
        for args in model.tuples(names.len()) {
            let Some(result) = model.run(Term::app(builtin.func(), &formals), names, &args) else {
                continue;
            };
            // The kernel may know less than the exact class of each argument.
            let mut known = |index: usize, widening: u16| {
                let class = args.get(index).map_or(Types::ALL, Types::of);
                class | Types::from_bits(model.random.u16(..) & widening)
            };
            for widening in [0, u16::MAX] {
                let types = Types::of_call(builtin, known(0, widening), known(1, widening));
                assert!(Types::of(&result).within(types), "{builtin:?} of {args:?}");
            }
        }
    }
}

#[test]
fn a_built_in_that_is_computed_directly_obeys_its_definition() {
    let (mut model, mut compared) = (Model::new(), 0);
    for &builtin in Builtin::ALL {
        assert_eq!(builtin.func().definition().is_none(), builtin.is_primitive(), "{builtin:?}");
        let Some(definition) = builtin.func().definition() else { continue };
        for args in model.tuples(definition.formals.len()) {
            if let Some(direct) = builtin.compute(&args, &model.packages)
                && let Some(unfolded) = model.run(definition.body, &definition.formals, &args)
            {
                assert_eq!(direct, unfolded, "{builtin:?} of {args:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 4000, "{compared}");
}

#[test]
fn a_split_covers_the_values_on_each_side_of_its_test() {
    use Builtin::*;
    let tests = [
        If, If, Not, Implies, Equal, Less, Less, Consp, Integerp, Rationalp, Symbolp, Natp, Posp,
        Zip, TrueListp, Fix, BadAtom, OP, Car,
    ];
    let (mut model, names) = (Model::new(), names("x y"));
    let mut informative = 0;
    for round in 0..3000 {
        let formula = model.term(&tests, 1 + round % 3);
        let split = Split::of(formula, term("x"));
        informative += usize::from(split != Split::UNKNOWN);
        for index in 0..model.samples.len() {
            let values = [model.samples[index].clone(), model.pick()];
            let truth = !model.run(formula, &names, &values).unwrap().is_nil();
            assert!(Types::of(&values[0]).within(split.given(truth)), "{formula:?} at {values:?}");
        }
    }
    assert!(informative > 1500, "{informative}");
}

#[test]
fn a_polynomial_has_the_value_of_its_term() {
    use Builtin::*;
    let (mut model, names) = (Model::new(), names("x y"));
    for _ in 0..3000 {
        let term = model.term(&[Plus, Plus, Times, Times, Negate, Reciprocal, Car], 3);
        let values = [model.pick(), model.pick()];
        let expected = model.run(term, &names, &values).unwrap().plus(&Value::ZERO);
        let found = model.polynomial(&Polynomial::of(term).unwrap(), &values);
        assert_eq!(found, expected, "{term:?} at {values:?}");
    }
}

#[test]
fn rounding_keeps_exactly_the_integer_solutions() {
    let (mut model, mut compared) = (Model::new(), 0);
    for _ in 0..4000 {
        let [a, b, c] = [(); 3].map(|()| model.pick());
        let line = term("(+ (* a x) (+ (* b y) c))");
        let line = line.substitute(&bind(&names("a b c"), &[a, b, c].map(Term::quote)));
        let polynomial = Polynomial::of(line).unwrap();
        let point = [(); 2].map(|()| Value::Small(model.random.i64(-3..=3)));
        let order = model.polynomial(&polynomial, &point).sign();
        for (sign, holds) in [(Sign::Positive, order.is_gt()), (Sign::NonNegative, order.is_ge())] {
            if let Some(rounded) = polynomial.rounded(sign) {
                assert_eq!(model.polynomial(&rounded, &point).sign().is_ge(), holds, "{line:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn a_number_has_one_representation() {
    let mut model = Model::new();
    for pair in model.tuples(2) {
        let (x, y) = (&pair[0].plus(&Value::ZERO), &pair[1]);
        let returned = x.plus(y).plus(&y.negated());
        assert_eq!(Term::quote(returned), Term::quote(x.clone()), "{pair:?}");
        assert_eq!(x.compare(y), x.plus(&y.negated()).sign(), "{pair:?}");
    }
}

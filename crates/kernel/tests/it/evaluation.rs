//! The evaluator's memory of costly calls, and the limits on fuel and on the size of numbers.

use crate::support::*;
use clockstep_kernel::Refusal::{self, TooLarge, TypeTooWide};
use clockstep_kernel::Stuck::{self, OutOfFuel, Unspecified};
use clockstep_kernel::proof::ConvRule::{Decide, Evaluate};
use clockstep_kernel::proof::Relation::{Equal, Iff};
use clockstep_kernel::proof::{Fact, FactRule};
use clockstep_kernel::{
    Builtin, Checker, Kind, NUMBER_LIMIT, Packages, Symbol, Term, Types, Value, define, evaluate,
    evaluate_at,
};
use clockstep_syntax::standard_packages;
use dashu_int::IBig;

const PLENTY: u64 = 10_000_000;

/// A function that counts `n` down by one or two while it is positive.
fn counting(name: &str, formals: &str, body: &str) {
    let func = declare(name, names(formals).len());
    let termination = vec![
        granted(&[], term("(o-p (nfix n))")),
        granted(&["(posp n)"], term("(o< (nfix (+ n -1)) (nfix n))")),
        granted(&["(posp n)"], term("(o< (nfix (+ n -2)) (nfix n))")),
    ];
    define(vec![func], vec![definition(formals, body)], vec![term("(nfix n)")], termination)
        .expect(name);
}

fn define_fibonacci() {
    counting("fib", "n", "(if (posp n) (+ (fib (+ n -1)) (fib (+ n -2))) 1)");
}

/// `(slow x)` is `x`, at a cost that makes any call which leads to it worth remembering.
fn define_slow() {
    counting("idle", "n x", "(if (posp n) (idle (+ n -1) x) x)");
    defun("slow", "x", "(idle 100 x)");
}

fn run(text: &str, mut fuel: u64) -> Result<Value, Stuck> {
    evaluate(term(text), &standard_packages(), &mut fuel)
}

fn cost(text: &str) -> u64 {
    let mut fuel = PLENTY;
    evaluate(term(text), &standard_packages(), &mut fuel).expect(text);
    PLENTY - fuel
}

/// Checks that the list of the calls has the list of the results as its value.
#[track_caller]
fn together(calls: &[&str], results: &str) {
    let list = calls.iter().rfold("nil".into(), |rest, call| format!("(cons {call} {rest})"));
    assert_eq!(run(&list, PLENTY), Ok(value(results)));
}

fn by_evaluation(text: &str, result: &str) -> Fact {
    FactRule::Backward(term(text), Equal, Evaluate.into(), shape(result)).into()
}

fn check_within(proof: &Fact, mut fuel: u64) -> (Result<Types, Refusal>, u64) {
    let checked = Checker::default().check_within(vec![], &[], proof, &mut fuel);
    (checked.map(|theorem| theorem.types()), fuel)
}

#[test]
fn double_recursion_takes_little_fuel() {
    define_fibonacci();
    assert_eq!(run("(fib 98)", 10_000), Ok(value("354224848179261915075")));
    assert_eq!(run("(fib 98)", 100), Err(OutOfFuel));
}

#[test]
fn a_wrong_value_of_a_remembered_call_is_refused() {
    define_fibonacci();
    let (right, wrong) = ("(equal (fib 48) 12586269025)", "(equal (fib 48) 12586269026)");
    shows(&[], by_evaluation(right, "t"), right, Types::T);
    refuses(&[], by_evaluation(wrong, "t"), mismatch("nil", "t"));
    let decided = convert(&[], wrong, Iff, Decide(by_evaluation(wrong, "nil"), Term::t()));
    assert_eq!(decided, Err(TypeTooWide(term(wrong))));
}

#[test]
fn a_costly_call_is_paid_for_once() {
    define_slow();
    let once = cost("(slow 1)");
    for again in ["(slow 1)", "(if t (slow 1) 0)", "((lambda (x y) (slow y)) 2 1)"] {
        assert!(cost(&format!("(cons (slow 1) {again})")) < once + 10, "{again}");
    }
    assert!(cost("(cons (slow 1) (slow 2))") > 2 * once);
}

#[test]
fn calls_with_other_arguments_are_not_confused() {
    define_slow();
    defun("pair", "x y", "(slow (cons x y))");
    together(
        &["(pair 1 2)", "(pair 2 1)", "(pair 1 3)", "(pair 3 2)", "(pair 1 2)"],
        "((1 . 2) (2 . 1) (1 . 3) (3 . 2) (1 . 2))",
    );
    // The last two symbols have one hash: the same name, in packages with names of one length.
    let [p, q] = ["P", "Q"].map(|package| Value::from(Symbol::new(package, "A")));
    let alike = value(r#"(65 #\A "A" a :a (a) 65/2 #c(65 1))"#);
    let args = Value::list_onto(alike.iter().cloned(), Value::list([p, q]));
    let slow = term("(slow x)");
    let calls = args.iter().map(|arg| slow.with_args(&[Term::quote(arg.clone())]));
    let reversed = calls.fold(Term::nil(), |rest, call| Builtin::Cons.of([call, rest]));
    let expected = args.iter().fold(Value::NIL, |rest, arg| Value::cons(arg.clone(), rest));
    assert_eq!(evaluate(reversed, &Packages::default(), &mut { PLENTY }), Ok(expected));
}

#[test]
fn calls_of_other_functions_are_not_confused_even_under_one_name() {
    define_slow();
    defun("same", "x", "(slow (+ x 1))");
    defun("older", "x", "(same x)");
    defun("outer", "x", "(cons (same x) x)");
    defun("same", "x", "(slow (+ x 2))");
    defun("seven", "", "(slow 7)");
    defun("eight", "", "(slow 8)");
    together(
        &["(outer 0)", "(same 0)", "(older 0)", "(slow 0)", "(seven)", "(eight)", "(seven)"],
        "((1 . 0) 2 1 0 7 8 7)",
    );
}

#[test]
fn a_tail_call_leaves_the_arguments_by_which_its_caller_is_remembered() {
    define_slow();
    counting("tally", "n sum", "(if (posp n) (tally (+ n -1) (+ sum n)) sum)");
    defun("next", "x", "(slow (+ x 1))");
    defun("swap", "x y", "((lambda (x y) ((lambda (z) (slow z)) (cons x y))) y x)");
    together(&["(tally 100 0)", "(tally 0 5050)", "(tally 99 0)"], "(5050 5050 4950)");
    together(&["(next 1)", "(next 2)", "(slow 1)", "(slow 2)", "(next 1)"], "(2 3 1 2 2)");
    together(&["(swap 1 2)", "(swap 2 1)", "(swap 1 2)"], "((2 . 1) (1 . 2) (2 . 1))");
}

#[test]
fn a_binding_is_not_taken_for_an_argument() {
    define_slow();
    let bound = "((lambda (x) (slow (+ x 1))) 1)";
    together(&[bound, "(slow 1)", "(slow 2)", bound], "(2 1 2 2)");
    let (plus, minus) = ("((lambda (x) (+ (slow x) 1)) 5)", "((lambda (x) (- (slow x))) 5)");
    together(&[plus, minus, "(slow 5)"], "(6 -5 5)");

    let (twice, assignment) = (term("(cons (slow x) (cons (slow x) y))"), names("x y"));
    let assignment: Vec<_> = assignment.into_iter().zip([1.into(), 2.into()]).collect();
    let result = evaluate_at(twice, &assignment, &Packages::default(), &mut { PLENTY });
    assert_eq!(result, Ok(value("(1 1 . 2)")));
}

/// Evaluation with no memory and no reuse of frames. It takes `slow` for the identity.
fn plainly(term: Term, formals: &[Symbol], values: &[Value]) -> Value {
    let args: Vec<Value> = term.args().iter().map(|&arg| plainly(arg, formals, values)).collect();
    match term.kind() {
        Kind::Quote(value) => value.clone(),
        Kind::Var(name) => values[formals.iter().position(|it| it == name).expect("bound")].clone(),
        Kind::Let { formals, body, .. } => plainly(*body, formals, &args),
        Kind::App(func, _) if func.name().name() == "SLOW" => args[0].clone(),
        Kind::App(func, _) => match func.definition() {
            Some(definition) => plainly(definition.body, &definition.formals, &args),
            None => func
                .builtin()
                .and_then(|it| it.compute(&args, &Packages::default()))
                .expect("total"),
        },
    }
}

/// A term over `x` and `y` that may call the first `known` functions. It has few possible values,
/// so that calls recur.
fn random_body(random: &mut fastrand::Rng, known: usize, depth: usize) -> String {
    if depth == 0 {
        return ["x", "y", "x", "y", "nil", "1", "2"][random.usize(..7)].into();
    }
    let [a, b, c] = [(); 3].map(|()| random_body(random, known, depth - 1));
    match random.usize(..7) {
        0 => format!("(if {a} {b} {c})"),
        1 => format!("(if {a} {a} {b})"),
        2 => format!("((lambda (y x) {a}) {b} {c})"),
        3 => format!("(equal {a} {b})"),
        4..6 if known > 0 => format!("(f{} {a} {b})", random.usize(..known)),
        _ => format!("(slow {a})"),
    }
}

#[test]
fn memory_changes_no_value() {
    define_slow();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        for index in 0..4 {
            defun(&format!("f{index}"), "x y", &random_body(&mut random, index, 2));
        }
        let list = (0..10).fold("nil".into(), |rest, _| {
            format!("(cons {} {rest})", random_body(&mut random, 4, 2))
        });
        let program = format!("((lambda (x y) {list}) 1 nil)");
        assert_eq!(run(&program, PLENTY), Ok(plainly(term(&program), &[], &[])), "{program}");
    }
}

#[test]
fn a_remembered_call_still_depends_on_its_package() {
    define_slow();
    defun("home", "x", "(slow (symbol-package-name x))");
    let twice = by_evaluation("(equal (home 'a) (home 'a))", "t");
    let theorem = prove(&[], twice.clone()).unwrap();
    let packages: Vec<_> = theorem.basis().packages().iter().map(|it| it.name()).collect();
    assert_eq!(packages, ["ACL2"]);
    let unknown = Refusal::Stuck(Unspecified(Builtin::SymbolPackageName.func()));
    assert_eq!(check_within(&twice, PLENTY).0, Err(unknown));
}

#[test]
fn a_symbol_that_its_own_package_hides_has_no_known_home() {
    let hidden = Term::quote(Symbol::acl2("CAR").into());
    for call in [
        Builtin::SymbolPackageName.of([hidden]),
        Builtin::Intern.of([Term::quote(Value::string("CAR")), hidden]),
    ] {
        let result = evaluate(call, &standard_packages(), &mut { PLENTY });
        assert_eq!(result, Err(Unspecified(call.func().unwrap())));
    }
}

#[test]
fn a_check_leaves_the_fuel_that_it_did_not_take() {
    define_slow();
    let proof = by_evaluation("(slow 1)", "1");
    let (verdict, left) = check_within(&proof, PLENTY);
    let taken = PLENTY - left;
    // One unit for each of the three steps, and the rest for the evaluation.
    assert_eq!((verdict, taken), (Ok(Types::ONE), cost("(slow 1)") + 3));
    assert_eq!(check_within(&proof, taken + 5), (Ok(Types::ONE), 5));
    assert_eq!(check_within(&proof, taken), (Ok(Types::ONE), 0));
    assert_eq!(check_within(&proof, u64::MAX), (Ok(Types::ONE), u64::MAX - taken));

    let wrong = by_evaluation("(slow 1)", "2");
    assert_eq!(check_within(&wrong, taken + 5), (Err(mismatch("1", "2")), 5));
}

#[test]
fn a_check_is_refused_past_its_fuel() {
    define_slow();
    let (proof, taken) = (by_evaluation("(slow 1)", "1"), cost("(slow 1)") + 3);
    assert_eq!(check_within(&proof, taken - 1), (Err(TooLarge), 0));
    assert_eq!(check_within(&proof, taken / 2), (Err(Refusal::Stuck(OutOfFuel)), 0));
    assert_eq!(check_within(&proof, 0), (Err(TooLarge), 0));
}

#[test]
fn no_amount_of_fuel_lets_a_shared_step_outlive_its_assumption() {
    let shared = Fact::from(FactRule::Meet(given("p"), given("p")));
    let proof = FactRule::Cases { test: term("p"), then: shared.clone(), otherwise: shared }.into();
    for fuel in (0..5).chain([PLENTY, u64::MAX]) {
        let reason = if fuel < 5 { TooLarge } else { Refusal::NotAssumed(literal("p")) };
        assert_eq!(check_within(&proof, fuel).0, Err(reason), "{fuel}");
    }
}

#[test]
fn a_sum_of_ratios_is_limited_in_size() {
    // The sum has twice the bits of `x`, and the small denominator keeps it quick to reduce.
    let is_rational = |bits: usize| {
        let x = (names("x")[0], Value::from(IBig::ONE << bits).reciprocal());
        evaluate_at(term("(+ x 1/3)"), &[x], &Packages::default(), &mut { u64::MAX })
            .map(|sum| sum.is_rational())
    };
    assert_eq!(is_rational(NUMBER_LIMIT - 8), Ok(true));
    assert_eq!(is_rational(NUMBER_LIMIT), Err(OutOfFuel));
}

#[test]
fn an_operation_on_big_numbers_is_paid_for_before_it_is_done() {
    let odd = |bits: usize, low: i64| Value::from((IBig::ONE << bits) + low);
    let run = |text, bits| {
        let values = [(names("x")[0], odd(bits, 1)), (names("y")[0], odd(bits / 2, 3))];
        evaluate_at(term(text), &values, &Packages::default(), &mut { 1 << 20 }).map(drop)
    };
    // Each of these would take from seconds to hours.
    for text in ["(* x y)", "(nonnegative-integer-quotient x y)", "(* x (/ y))", "(+ (/ x) (/ y))"]
    {
        assert_eq!(run(text, 1000), Ok(()), "{text}");
        assert_eq!(run(text, 1 << 25), Err(OutOfFuel), "{text}");
    }
    assert_eq!(run("(expt 3 30000000)", 2), Err(OutOfFuel));
    assert_eq!(run("(expt 2 30000000)", 2), Ok(()));
}

#[test]
fn the_caller_can_stop_an_evaluation() {
    define_slow();
    let check = |proof: &Fact, permit: &dyn Fn(u64) -> bool| {
        Checker::default().check_while(vec![], &[], proof, &mut { PLENTY }, permit).map(drop)
    };
    let (long, big) =
        (by_evaluation("(slow 1)", "1"), by_evaluation("(< 0 (expt 3 1000000))", "t"));
    assert_eq!(check(&long, &|cost| cost < 1000), Ok(()));
    assert_eq!(check(&long, &|_| false), Err(Refusal::Stuck(OutOfFuel)));
    assert_eq!(check(&big, &|_| true), Ok(()));
    assert_eq!(check(&big, &|cost| cost < 1000), Err(Refusal::Stuck(OutOfFuel)));
}

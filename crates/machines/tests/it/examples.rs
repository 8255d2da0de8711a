//! The example books, and mutants of their programs.

use crate::support::{CHECKER, accept, example, first_error, with_deep_stack};
use clockstep_books::{Location, World};
use clockstep_kernel::{Symbol, Value};
use clockstep_machines::m1::{Machine, Opcode, Program, Stop};
use fastrand::Rng;

const ARITHMETIC: [&str; 12] = [
    "sum",
    "sum-of-squares",
    "factorial",
    "power",
    "expt",
    "alternating-sum",
    "fibonacci",
    "less-than",
    "even",
    "sign",
    "division",
    "fast-exponentiation",
];
const MUTANTS_OF_EACH: usize = 6;

#[test]
fn every_example_and_the_library_under_it_is_proved() {
    with_deep_stack(|| {
        let entries =
            ["m1", "machines"].iter().flat_map(|it| std::fs::read_dir(example(it)).unwrap());
        let paths = entries.map(|entry| entry.unwrap().path());
        let mut books: Vec<_> =
            paths.filter(|path| path.extension().is_some_and(|it| it == "lisp")).collect();
        assert!(books.len() > ARITHMETIC.len());
        let library =
            ["progress", "runs", "cut-points", "fetch", "verify", "../m1/verify", "../m1/lint"];
        books.extend(
            library.map(|name| example(&format!("../crates/library/books/machines/{name}.lisp"))),
        );
        for book in books {
            let report = CHECKER.check_file(&book).unwrap();
            assert!(report.assumptions.is_empty());
            if let Some(error) = first_error(report.events) {
                panic!("{error}");
            }
            assert!(report.ok, "{}", book.display());
        }
    });
}

/// A `defprogram` form.
struct Contract(Vec<Value>);

impl Contract {
    fn place(&self, keyword: &str) -> usize {
        1 + self
            .0
            .iter()
            .position(|part| part.as_symbol() == Some(Symbol::keyword(keyword)))
            .unwrap()
    }

    fn get(&self, keyword: &str) -> &Value {
        &self.0[self.place(keyword)]
    }

    /// Whether some small input meets the precondition, yet the code does not halt with the
    /// postcondition true. Nothing here shares code with `defprogram`.
    fn is_broken_by_a_run(&self, world: &World, rng: &mut Rng) -> bool {
        let names: Vec<Value> = self.get("LOCALS").iter().cloned().collect();
        (0..60).any(|_| {
            let before: Vec<Value> = names.iter().map(|_| rng.i64(-2..8).into()).collect();
            let holds = |keyword, now: &[Value], result: &Value| {
                let pair = |(name, value): (&Value, &Value)| (name.clone(), value.clone());
                let mut values: Vec<_> = names.iter().zip(now).map(pair).collect();
                let old =
                    |name: &Value| Value::list([Symbol::new("M1", "OLD").into(), name.clone()]);
                values.extend(names.iter().map(old).zip(before.iter().cloned()));
                values.push((Symbol::new("M1", "RESULT").into(), result.clone()));
                !world.evaluate(&with_values(self.get(keyword), &values), false).unwrap().is_nil()
            };
            let mut machine =
                Machine::new(Program::new(self.get("CODE").clone()), before.clone(), vec![]);
            holds("REQUIRES", &before, &Value::NIL)
                && (machine.run(5_000) != Stop::Halted
                    || machine.locals().iter().any(|local| local.bit_size() > 4096)
                    || !holds("ENSURES", machine.locals(), Value::list(machine.stack()).car()))
        })
    }
}

fn with_values(form: &Value, values: &[(Value, Value)]) -> Value {
    match values.iter().find(|(name, _)| name == form) {
        Some((_, value)) => Value::list([Symbol::lisp("QUOTE").into(), value.clone()]),
        None if form.is_cons() => Value::cons(
            form.car().clone(),
            Value::list(form.cdr().iter().map(|it| with_values(it, values))),
        ),
        None => form.clone(),
    }
}

/// Another arithmetic instruction, or the same one with its operand off by one.
fn mutate(instruction: &Value, rng: &mut Rng) -> Value {
    match instruction.cdr().car().as_small() {
        Some(operand) => Value::list([
            instruction.car().clone(),
            (operand + if rng.bool() { 1 } else { -1 }).into(),
        ]),
        None => {
            let others = [Opcode::Iadd, Opcode::Isub, Opcode::Imul].map(Opcode::bare);
            rng.choice(others.into_iter().filter(|other| other != instruction).collect::<Vec<_>>())
                .unwrap()
        }
    }
}

#[test]
fn every_mutant_that_a_run_shows_wrong_is_refused() {
    with_deep_stack(|| {
        let mut rng = Rng::with_seed(3);
        for name in ARITHMETIC {
            let text = std::fs::read_to_string(example(&format!("m1/{name}.lisp"))).unwrap();
            let (mathematics, program) = text.split_at(text.find("(defprogram").unwrap());
            assert!(!mathematics.contains("make-state") && !program.contains(":hints"), "{name}");
            let mut session = CHECKER.session().unwrap();
            accept(&mut session, mathematics);
            let original =
                Contract(session.world().read(program).unwrap()[0].iter().cloned().collect());
            assert!(!original.is_broken_by_a_run(session.world(), &mut rng), "{name}");

            let mut refused = 0;
            while refused < MUTANTS_OF_EACH {
                let mut code: Vec<Value> = original.get("CODE").iter().cloned().collect();
                let pc = rng.usize(..code.len());
                code[pc] = mutate(&code[pc], &mut rng);
                let mut mutant = Contract(original.0.clone());
                mutant.0[original.place("CODE")] = Value::list(code);
                if mutant.is_broken_by_a_run(session.world(), &mut rng) {
                    let reports =
                        session.clone().run_form(&Value::list(mutant.0), &Location::default());
                    let error = first_error(reports)
                        .unwrap_or_else(|| panic!("{name}, changed at pc {pc}, is accepted"));
                    assert!(error.message.contains(" pc "), "{name}, changed at pc {pc}: {error}");
                    refused += 1;
                }
            }
        }
    });
}

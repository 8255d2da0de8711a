//! The native engine and verifier against their definitions in the logic.

use crate::support::{session_after, with_deep_stack};
use clockstep_kernel::{Symbol, Value};
use clockstep_machines::m1::{Limit, Machine, Opcode, Program, ProgramFile, Stop, read_values};
use fastrand::Rng;

fn program(text: &str) -> Program {
    ProgramFile::read("test.m1", text).unwrap().program
}

fn random_value(rng: &mut Rng, oddities: &[Value]) -> Value {
    if rng.u8(..6) == 0 { rng.choice(oddities).unwrap().clone() } else { rng.i64(-1..4).into() }
}

fn random_instruction(rng: &mut Rng, oddities: &[Value]) -> Value {
    let constant = random_value(rng, oddities);
    // The logic's `nth` counts down from any positive index, however short the list.
    let is_huge = constant.is_integer() && constant.compare(&99.into()).is_gt();
    let operand = if is_huge { 99.into() } else { constant.clone() };
    match rng.u8(..40) {
        0..7 => Opcode::Iconst.with(constant),
        7..16 => Opcode::Iload.with(operand),
        16..22 => Opcode::Istore.with(operand),
        22..30 => {
            rng.choice([Opcode::Iadd, Opcode::Iadd, Opcode::Isub, Opcode::Imul]).unwrap().bare()
        }
        30..37 => {
            let offset = if rng.u8(..8) == 0 { operand } else { rng.i64(-9..6).into() };
            rng.choice([Opcode::Goto, Opcode::Ifeq, Opcode::Ifeq]).unwrap().with(offset)
        }
        37 => Opcode::Halt.bare(),
        38 => rng
            .choice([Opcode::Iload, Opcode::Istore, Opcode::Goto, Opcode::Iconst])
            .unwrap()
            .bare(),
        _ => {
            rng.choice([operand.clone(), Opcode::Halt.with(1), Opcode::Iadd.with(operand)]).unwrap()
        }
    }
}

#[test]
fn run_equals_the_logical_m1_on_random_programs() {
    with_deep_stack(|| {
        let session = session_after("(include-book \"m1/m1\" :dir :clockstep)");
        let call =
            |name, args: &[Value]| session.world().call(Symbol::new("M1", name), args).unwrap();
        let oddities = "9223372036854775807 -9223372036854775808 4294967296 100000000000000000000 \
                        -100000000000000000000 1/2 -3/2 #c(1 1) nil x \"text\" (1 2)";
        let oddities = read_values("oddities", oddities).unwrap();
        let (mut rng, mut stops) = (Rng::with_seed(1), Vec::new());
        for _ in 0..4000 {
            let code: Vec<Value> =
                (0..rng.u8(..24)).map(|_| random_instruction(&mut rng, &oddities)).collect();
            let mut values =
                || (0..rng.u8(..4)).map(|_| random_value(&mut rng, &oddities)).collect();
            let mut machine = Machine::new(Program::new(Value::list(code)), values(), values());
            // Two legs, so that a budget also ends in the middle of a block.
            for _ in 0..2 {
                let (before, budget) = (machine.state(), rng.u64(..30));
                let stop = machine.run(budget);
                let expected = call("M1", &[before.clone(), Value::Small(budget as i64)]);
                assert_eq!(machine.state(), expected, "{budget} steps from {before:?}");
                assert_eq!(stop == Stop::Halted, !call("HALTEDP", &[expected]).is_nil());
                stops.push(stop);
            }
        }
        for stop in [Stop::Halted, Stop::Stuck, Stop::OutOfSteps] {
            assert!(stops.iter().filter(|it| **it == stop).count() > 100, "few runs end {stop:?}");
        }
    });
}

#[test]
fn lint_equals_the_logical_lint_on_random_programs() {
    with_deep_stack(|| {
        let session = session_after("(include-book \"m1/lint\" :dir :clockstep)");
        let oddities = read_values("oddities", "1/2 nil 9").unwrap();
        let (mut rng, mut accepted) = (Rng::with_seed(2), 0);
        let sound = program(include_str!("../../../../examples/m1/factorial.m1"));
        for _ in 0..3000 {
            let mut code: Vec<Value> = sound.code().iter().cloned().collect();
            code.truncate(rng.usize(..100));
            for _ in 0..rng.usize(..3).min(code.len()) {
                let pc = rng.usize(..code.len());
                code[pc] = random_instruction(&mut rng, &oddities);
            }
            let (code, locals) = (Value::list(code), rng.usize(1..5));
            let arguments = [code.clone(), Value::Small(locals as i64)];
            let expected =
                !session.world().call(Symbol::new("M1", "LINT"), &arguments).unwrap().is_nil();
            assert_eq!(
                Program::new(code).lint(locals).faults.is_empty(),
                expected,
                "{arguments:?}"
            );
            accepted += usize::from(expected);
        }
        assert!((300..2700).contains(&accepted), "{accepted} accepted");
    });
}

#[test]
fn a_run_that_outgrows_a_limit_says_which() {
    let stop = |text| Machine::new(program(text), vec![Value::from(3)], vec![]).run(u64::MAX);
    assert_eq!(stop("((iconst 1) (istore 99999999999))"), Stop::Exceeded(Limit::Locals));
    assert_eq!(stop("((iconst 1) (goto -1))"), Stop::Exceeded(Limit::Stack));
    let squaring = "((iload 0) (iload 0) (imul) (istore 0) (goto -4))";
    assert_eq!(stop(squaring), Stop::Exceeded(Limit::Number));
}

#[test]
fn a_program_file_may_be_quoted_named_or_bare() {
    let expected = Value::list([Opcode::Iconst.with(1), Opcode::Halt.bare()]);
    for text in [
        "((iconst 1) (halt))",
        "; one\n'((ICONST 1) #| two |# (halt))",
        "(in-package \"M1\") (defconst *pi* '((iconst 1) (halt)))",
        "(iconst 1)\n(halt)",
    ] {
        assert_eq!(*program(text).code(), expected, "{text}");
    }
    for text in ["", "((iconst 1)", "((halt)) ((halt))", "7", "((halt) . 3)"] {
        assert!(ProgramFile::read("test.m1", text).is_err(), "{text}");
    }
}

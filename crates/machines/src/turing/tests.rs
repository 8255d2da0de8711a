use super::*;
use clockstep_books::{Checker, Options};
use std::sync::{Arc, LazyLock};

static PSI: LazyLock<Psi> = LazyLock::new(|| {
    let mut options = Options::default();
    options.extensions.push(Arc::new(crate::toy::Defsys));
    Psi::load(&Checker::new(options)).unwrap()
});

const BUDGET: Budget = Budget { steps: 30, m1_steps: 1_000_000_000 };

fn machine(text: &str) -> TuringMachine {
    TuringMachine::read("test.tm", text).unwrap()
}

fn tape(text: &str) -> Tape {
    Tape::parse(text, 0).unwrap()
}

/// `Psi::run` fails unless M1 halts at the very step that the closed form gives, with `tmi`'s tape.
#[test]
fn psi_halts_at_the_predicted_step_with_the_predicted_tape() {
    for (cells, start, end, head, steps) in [
        ("()", "101", "101", 0, 0),
        ("((q0 0 1 q1))", "", "1", 0, 1),
        ("((q0 1 r q0))", "111", "1110", 3, 3),
        ("((q0 1 l q0))", "11", "011", 0, 1),
        ("((q0 1 r q0) (q0 0 1 q1))", "11", "111", 2, 3),
        ("((q0 1 0 q1) (q1 0 r q0))", "1101", "01", 0, 4),
        ("((q0 1 l q1) (q1 0 1 q1))", "1", "11", 0, 2),
    ] {
        let run = PSI.run(&machine(cells), &tape(start), BUDGET).unwrap();
        assert!(run.halted && run.m1.unwrap().executed, "{cells}");
        assert_eq!((run.tape.view(), run.steps), ((end.to_owned(), head), steps), "{cells}");
    }
}

#[test]
fn a_machine_that_never_halts_runs_out_of_budget_by_every_route() {
    let (tm, budget) = (machine("((q0 0 1 q0) (q0 1 0 q0))"), Budget { steps: 9, ..BUDGET });
    let through_psi = PSI.run(&tm, &tape(""), budget).unwrap();
    assert!(through_psi.m1.as_ref().unwrap().executed);
    for run in [tm.interpret(&tape(""), 9), through_psi, tm.run_compiled(&tape(""), budget)] {
        assert_eq!((run.halted, run.steps, run.tape), (false, 9, tape("1")));
    }
    let starved = tm.run_compiled(&tape(""), Budget { steps: 1000, m1_steps: 100 });
    assert!(!starved.halted && starved.steps < 10);
}

#[test]
fn the_three_routes_agree_with_tmi_on_random_machines() {
    let mut seed = 0x9E37_79B9_7F4A_7C15_u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let (budget, mut halted) = (Budget { steps: 14, ..BUDGET }, 0);
    for _ in 0..150 {
        let cell = |_| {
            let operation = ["0", "1", "L", "R"][below(4)];
            format!("(q{} {} {operation} q{})", below(3), below(2), below(3))
        };
        let cells: String = (0..7).map(cell).collect();
        let symbols: String = (0..below(7)).map(|_| ["0", "1"][below(2)]).collect();
        let (tm, tape) =
            (machine(&cells), Tape::parse(&symbols, below(symbols.len() + 1)).unwrap());
        let expected = tm.interpret(&tape, budget.steps);
        halted += usize::from(expected.halted);
        for run in [PSI.run(&tm, &tape, budget).unwrap(), tm.run_compiled(&tape, budget)] {
            assert_eq!(Run { m1: None, ..run }, expected, "{cells} on {tape:?}");
        }
    }
    assert!((30..120).contains(&halted), "{halted} of the machines halt");
}

#[test]
fn a_description_may_be_quoted_or_bare() {
    for text in [
        "'((a 0 1 b))",
        "(A 0 1 B)",
        "; one cell\n(a 0 1 b)\n(a 0 0 b)",
        "((1 0 1 2))",
        "(a, 0, 1, b)",
    ] {
        assert_eq!(machine(text).interpret(&tape(""), 5).tape, tape("1"), "{text}");
    }
    let from_b = machine("(a 0 1 b)").starting_in("b").unwrap();
    assert_eq!(from_b.interpret(&tape(""), 5).steps, 0);
    assert!(machine("(a 0 1 b)").starting_in("c").is_err());
}

#[test]
fn a_bad_description_is_an_error_at_its_cell() {
    for (text, expected) in [
        ("((a 0 1 b)\n (a 2 1 b))", "test.tm:2:2: the symbol that is read must be 0 or 1"),
        ("((a 0 up b))", "test.tm:1:2: the operation must be 0, 1, L or R"),
        ("((a 0 1 b) c)", "test.tm:1:12: expected a 4-tuple"),
        ("((a 0 1 r b))", "test.tm:1:2: expected a 4-tuple"),
        ("((\"a\" 0 1 b))", "test.tm:1:2: a state is named by"),
        ("((a 0 1 b)", "test.tm:1:1: "),
        ("", "test.tm:1:1: expected a list of 4-tuples"),
    ] {
        let error = TuringMachine::read("test.tm", text).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_five_tuple_is_refused_with_the_cells_that_do_its_work() {
    for text in ["((a 1 0 r b))", "(a, 1, b, 0, R)", "(a 1 0 b right)", "a 1 0 r b\nb 1 0 r a"] {
        let error = TuringMachine::read("test.tm", text).unwrap_err();
        assert!(error.message.ends_with("this is a 5-tuple"), "{error}");
        let cells = error.notes.iter().find_map(|note| note.strip_prefix("write ")).unwrap();
        let run = machine(cells).interpret(&tape("11"), 9);
        assert_eq!((run.halted, run.tape.view()), (true, ("1".to_owned(), 0)), "{cells}");
    }
}

//! Loops over integer registers.

use clockstep_eval::registers::{Block, Compiled, Operation::*, Source::*};

#[test]
fn a_loop_stops_at_its_exit_or_before_a_block_that_cannot_run() {
    let factorial = Block {
        cost: 10,
        operations: vec![Multiply(Register(0), Register(1)), Subtract(Register(0), Constant(1))],
        assignments: vec![(1, Result(0)), (0, Result(1))],
        test: Result(1),
        successors: [1, 0],
    };
    let compiled = Compiled::new(&[factorial], 2);
    assert_eq!(compiled.is_some(), cfg!(feature = "jit"));
    let Some(compiled) = compiled else { return };
    let run = |mut registers: [i64; 2], mut fuel| {
        (compiled.run(&mut registers, &mut fuel), registers, fuel)
    };
    assert_eq!(run([5, 1], 50), (1, [0, 120], 0));
    assert_eq!(run([5, 1], 29), (0, [3, 20], 9));
    assert_eq!(run([4, 1 << 60], 99), (0, [3, 1 << 62], 89));
    assert_eq!(run([i64::MIN + 1, 0], 99), (0, [i64::MIN, 0], 89));
}

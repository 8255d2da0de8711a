//! The proof trees of Bannwart's paper, and the rules that it leaves untranslated.

use crate::support::*;
use clockstep_books::Error;
use clockstep_javak::{Listing, Logic, Proof};

type Outcome = Result<(), Error>;

const JAVA: &str = r"/*@ code_bigint_math @*/ class A {
    int a;
    //@ assignable \nothing;
    //@ ensures \result == p + 2;
    int add2(int p) { return p + 2; }
    void f(int x, int y, int t, A o) {}
    //@ ensures \result > x;
    int next(int x) { return x + 1; }
}
class B extends A {}";

#[track_caller]
fn assert_listing(logic: &Logic, listing: &Listing, expected: &[(&str, &str)]) -> Outcome {
    let found: Vec<_> = listing
        .assertions
        .iter()
        .map(|&it| logic.show(it))
        .zip(listing.instructions.clone())
        .collect();
    let wanted = expected.iter().map(|&(assertion, instruction)| {
        Ok((logic.show(logic.assertion(assertion)?), instruction.into()))
    });
    assert_eq!(found, wanted.collect::<Result<Vec<_>, Error>>()?);
    Ok(())
}

/// The tree of section 5.2, with `x >= 0`, and with the types and the store, which it leaves implicit.
fn factorial(logic: &Logic) -> Result<Proof, Error> {
    let invariant = "natp(x) && integerp(result) && result * fact(x) == fact(x#0) && $ == $#0";
    let t2 = logic.assign("result", "1", "x == x#0 && natp(x) && $ == $#0 && result == 1")?;
    let t2 = logic.weak(t2, invariant)?;
    let t5 = logic.assign("x", "x - 1", invariant)?;
    let t4 = logic.assign("result", "result * x", &logic.show(t5.precondition()))?;
    let t4 = logic.strength(&format!("x != 0 && ({invariant})"), t4)?;
    let t3 = logic.while_loop("x != 0", logic.seq(t4, t5)?)?;
    logic.weak(logic.seq(t2, t3)?, "result == fact(x#0) && $ == $#0")
}

#[test]
fn factorial_has_the_23_instructions_of_section_5_3() -> Outcome {
    let mut source = source(&example("Factorial.java").1)?;
    let proof = factorial(&source.logic("Factorial.of")?)?;
    let expected = "nop, pushc 1, pop result, nop, goto 17, nop, nop, pushvar result, pushvar x, binop mul, \
        pop result, nop, pushvar x, pushc 1, binop sub, pop x, nop, pushvar x, pushc 0, binop ne, \
        brtrue 6, nop, end_method";
    let instructions = source.listing("Factorial.of", &proof, true)?.instructions;
    assert_eq!((instructions.len(), instructions.join(", ")), (23, expected.into()));
    let expected = "pushc 1, pop result, goto 12, pushvar result, pushvar x, binop mul, pop result, \
        pushvar x, pushc 1, binop sub, pop x, pushvar x, pushc 0, binop ne, brtrue 4, end_method";
    assert_eq!(source.listing("Factorial.of", &proof, false)?.instructions.join(", "), expected);
    source.implement("Factorial.of", proof)?;
    shipped(&accepted(source.prove()));
    Ok(())
}

#[test]
fn example_9_merges_two_proofs() -> Outcome {
    let source = source(JAVA)?;
    let logic = source.logic("A.f")?;
    let proof = logic
        .conjunct(logic.assign("x", "x * x", "x == y")?, logic.assign("x", "x * x", "x > 0")?)?;
    let both =
        |part: &str| format!("(x * x == y && x * x == {part}) && (x * x > 0 && x * x == {part})");
    let expected = [
        ("x * x == y && x * x > 0", "nop"),
        (&both("x * x"), "pushvar x"),
        (&both("s(0) * x"), "pushvar x"),
        (&both("s(1) * s(0)"), "binop mul"),
        (&both("s(0)"), "pop x"),
    ];
    assert_eq!(proof.postcondition(), logic.assertion("x == y && x > 0")?);
    assert_listing(&logic, &logic.translate(&proof)?, &expected)
}

#[test]
fn example_10_carries_an_invariant() -> Outcome {
    let source = source(JAVA)?;
    let logic = source.logic("A.f")?;
    let proof = logic.inv(logic.assign("x", "x * x", "x > 0")?, "X# == Y#")?;
    let with = |part: &str| format!("x * x > 0 && x * x == {part} && X# == Y#");
    let expected = [
        ("x * x > 0 && X# == Y#", "nop"),
        (&with("x * x"), "pushvar x"),
        (&with("s(0) * x"), "pushvar x"),
        (&with("s(1) * s(0)"), "binop mul"),
        (&with("s(0)"), "pop x"),
    ];
    assert_listing(&logic, &logic.translate(&proof)?, &expected)
}

#[test]
fn example_11_keeps_a_variable_across_a_call() -> Outcome {
    let source = source(JAVA)?;
    let logic = source.logic("A.f")?;
    let call = logic.invocation("x", "A:add2", &["o", "x"], &["o#", "p#", "$#"])?;
    let (pre, post) = (logic.show(call.precondition()), logic.show(call.postcondition()));
    assert!(
        pre.contains("x == p#") && post.ends_with("x == p# + 2 && frame(nowhere(), $#, $)"),
        "{pre} {post}"
    );
    let proof = logic.invocation_var(logic.inv(call.clone(), "Z# == 5")?, "Z#", "t")?;
    let expected = [
        (&*format!("{pre} && t == 5"), "nop"),
        (&format!("{pre} && o == o && t == 5"), "pushvar o"),
        (&format!("{pre} && o == s(0) && t == 5"), "nop"),
        (&format!("{pre} && o == s(0) && x == x && t == 5"), "pushvar x"),
        (&format!("{pre} && o == s(1) && x == s(0) && t == 5"), "invokevirtual A:add2"),
        (
            &format!("{} && t == 5", post.replace("(x)", "(s(0))").replace("x ==", "s(0) ==")),
            "pop x",
        ),
    ];
    assert_listing(&logic, &logic.translate(&proof)?, &expected)?;
    assert_says(
        &logic.invocation_var(logic.inv(call, "Z# == 5")?, "Z#", "x").unwrap_err(),
        "may change",
    );
    Ok(())
}

/// `result = this.add2(x)`, by a tree with all, ex, subst, conjunct and disjunct in it.
fn roundabout(logic: &Logic) -> Result<Proof, Error> {
    let call = logic.invocation("result", "A:add2", &["this", "x"], &["this#0", "P#", "$#0"])?;
    let known = "grows($#0, $) && integerp(result)";
    let start = "this == this#0 && $ == $#0 && this instanceof A && alive(this, $) && integerp(x)";

    let every = logic.inv(call.clone(), "Z# <= P# ==> Z# < P# + 2")?;
    let every = logic.strength(&logic.show(call.precondition()), every)?;
    let every = logic.weak(every, "Z# <= P# ==> Z# < result")?;
    let every = logic.subst(logic.all("Z#", every)?, "P#", "x#0")?;
    let some = logic.ex("P#", logic.weak(call, known)?)?;
    let some = logic.strength(start, some)?;
    let some = logic.disjunct(some.clone(), logic.strength(&format!("{start} && x < 0"), some)?)?;
    let both = logic.conjunct(every, some)?;
    logic.weak(
        logic.strength(&format!("{start} && x == x#0"), both)?,
        &format!("{known} && x#0 < result"),
    )
}

#[test]
fn all_ex_subst_and_disjunct_reach_the_consumer() -> Outcome {
    let mut source = source(JAVA)?;
    let proof = roundabout(&source.logic("A.next")?)?;
    source.implement("A.next", proof)?;
    let vmk = shipped(&accepted(source.prove()));
    assert!(vmk.contains("\\forall Z#;") && vmk.contains("\\exists P#;") && !vmk.contains("nop;"));
    Ok(())
}

#[test]
fn the_rules_for_objects_and_branches() -> Outcome {
    let source = source(JAVA)?;
    let logic = source.logic("A.f")?;
    let before = |proof: &Proof| logic.show(proof.precondition());
    let read = logic.field_read("y", "o", "A@a", "y == 7")?;
    assert_eq!(before(&read), "o != null && o.A@a == 7");
    let write = logic.field_write("o", "A@a", "7", &before(&read))?;
    let cast = logic.cast("o", "B", "o", &before(&write))?;
    let new = logic.construction("o", "B", &before(&cast))?;
    let then = logic.seq(logic.seq(new, cast)?, logic.seq(write, read)?)?;
    let then = logic.strength("x > 0 && y == 7", then)?;
    let otherwise = logic.weak(logic.skip("!(x > 0) && y == 7")?, "y == 7")?;
    let listing = logic.translate(&logic.if_else("y == 7", "x > 0", then, otherwise)?)?;
    let code: Vec<&str> =
        listing.instructions.iter().map(|it| &**it).filter(|&it| it != "nop").collect();
    let expected = "pushvar x, pushc 0, binop gt, brtrue 8, goto 24, newobj B, pop o, pushvar o, checkcast B, pop o, \
        pushvar o, pushc 7, putfield A@a, pushvar o, getfield A@a, pop y";
    assert_eq!(code.join(", "), expected);
    Ok(())
}

#[test]
fn side_conditions_are_enforced() -> Outcome {
    let mut source = source(JAVA)?;
    let logic = source.logic("A.next")?;
    let step = |value, post| logic.assign("result", value, post).unwrap();
    for (outcome, words) in [
        (logic.strength("x >= 0", step("x", "result > 0")), "not proved"),
        (logic.weak(step("x", "result >= 0"), "result > 0"), "not proved"),
        (logic.seq(step("x", "result > 0"), step("x", "result > 1")), "the rule needs"),
        (logic.while_loop("x > 0", step("x", "result > 0")), "the rule needs"),
        (logic.conjunct(step("x", "true"), step("x + 1", "true")), "not about the same statement"),
        (logic.inv(step("x", "true"), "result == 0"), "refers to the program's state"),
        (logic.subst(step("x", "true"), "x", "1"), "not a logical variable"),
        (logic.all("Z#", step("x", "result == Z#")), "is free in"),
        (logic.ex("Z#", step("x", "result == Z#")), "is free in"),
    ] {
        assert_says(&outcome.unwrap_err(), words);
    }
    let too_weak = step("x", "result == x#0 && integerp(result) && $ == $#0");
    source.implement("A.next", too_weak)?;
    assert_says(&refused(source.prove()), "not shown: x#0 < result");
    Ok(())
}

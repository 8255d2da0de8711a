//! A file that is changed in one place, so that it no longer holds, is refused.

use crate::support::*;
use fastrand::Rng;

/// Every mutant of these kinds is false or ill formed, in the programs below: none has dead code,
/// and each uses every value that it computes.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Instruction,
    Jump,
    Assertion,
    Contract,
}

fn mutant(line: &str, kind: Kind, labels: usize, rng: &mut Rng) -> Option<String> {
    let text = line.trim_start();
    let (word, rest) = text.split_once(' ')?;
    let (operand, tail) = rest.split_at(rest.find([' ', ';'])?);
    let other = |choices: &[&str], rng: &mut Rng| {
        let choices: Vec<_> = choices.iter().filter(|&&it| it != operand).collect();
        Some(format!("{word} {}{tail}", choices[rng.usize(..choices.len())]))
    };
    match (kind, word) {
        (Kind::Instruction, "pushc") => {
            Some(format!("pushc {}{tail}", operand.parse::<i64>().ok()? + rng.i64(1..9)))
        }
        (Kind::Instruction, "pushvar") => Some(format!("pushc {}{tail}", rng.i32(100..999))),
        (Kind::Instruction, "binop") => {
            other(&["add", "sub", "mul", "iadd", "lt", "eq", "and"], rng)
                .filter(|it| !it.contains(&format!("{};", operand.trim_start_matches('i'))))
        }
        (Kind::Instruction, "pop") => Some(format!("nop{tail}")),
        (Kind::Jump, "goto" | "brtrue") => {
            let target = (operand.parse::<usize>().ok()? + rng.usize(..labels - 1)) % labels + 1;
            Some(format!("{word} {target}{tail}"))
        }
        (Kind::Assertion, _) if word.ends_with(':') => {
            let body = rest.strip_prefix('{')?.strip_suffix('}')?;
            Some(format!(
                "{word} {{{}}}",
                if rng.bool() {
                    format!("!({body})")
                } else {
                    format!("{body} && $ == {}", rng.u8(..))
                }
            ))
        }
        (Kind::Contract, "ensures" | "requires") => {
            Some(format!("{word} !({});", rest.strip_suffix(';')?))
        }
        (Kind::Contract, "function") => Some(text.replacen(" 1 ", " 2 ", 1)),
        (Kind::Contract, "quantifier") => Some(text.replacen("!= 0", "!= 1", 1)),
        _ => None,
    }
}

#[test]
fn seeded_mutants_are_refused() {
    let mut rng = Rng::with_seed(2004);
    for name in ["Factorial.java", "Pow.java", "Stack.java", "Divisors.java"] {
        let vmk = shipped(&accepted(prove(&example(name).1)));
        let lines: Vec<&str> = vmk.lines().collect();
        let end = lines.iter().position(|line| line.starts_with("proofs")).unwrap();
        for kind in [Kind::Instruction, Kind::Jump, Kind::Assertion, Kind::Contract] {
            let mut count = 0;
            while count < 5 {
                let index = rng.usize(..end);
                let last = lines[index..]
                    .iter()
                    .position(|line| line.contains("end_method"))
                    .map(|it| lines[index + it - 1]);
                let labels =
                    last.and_then(|line| line.split(':').next()?.trim().parse().ok()).unwrap_or(2);
                let Some(changed) = mutant(lines[index], kind, labels, &mut rng) else { continue };
                // A jump to its own assertion, or to one that reads the same, keeps the contract.
                let assertion = |label: &str| {
                    let method =
                        lines[..index].iter().rposition(|line| line.starts_with("method"))?;
                    lines[method..]
                        .iter()
                        .find_map(|line| line.trim_start().strip_prefix(label)?.strip_prefix(": "))
                };
                let target =
                    changed.split([' ', ';']).nth(1).filter(|_| matches!(kind, Kind::Jump));
                if target.and_then(assertion).is_some_and(|it| lines[index - 1].ends_with(it)) {
                    continue;
                }
                let text = [&lines[..index], &[&*changed], &lines[index + 1..]].concat().join("\n");
                assert!(
                    check(&text).is_err(),
                    "{name}, {kind:?}: {} became {changed}",
                    lines[index]
                );
                count += 1;
            }
        }
    }
}

#[test]
fn a_refusal_is_local_to_the_changed_instruction() {
    let vmk = shipped(&accepted(prove(&example("Factorial.java").1)));
    let errors = check(&edited(&vmk, "binop sub", "binop add")).err().unwrap();
    let line = 1 + vmk.lines().position(|line| line.contains("binop sub")).unwrap();
    assert_eq!(
        errors.iter().map(|it| it.location.as_ref().unwrap().line()).collect::<Vec<_>>(),
        [line]
    );
}

#[test]
fn termination_is_not_claimed_without_its_annotation() {
    let vmk = shipped(&accepted(prove(&example("Pow.java").1)));
    assert!(!accepted(check(&edited(&vmk, "decreases n;", ""))).contracts()[0].terminates);
    assert_says(&refused(check(&edited(&vmk, "decreases n;", "decreases x;"))), "may not lower");
}

//! A newcomer's slips: each error must say what is wrong, and point at it.

use crate::support::{accept, example, m1_session, refuse, session_after, with_deep_stack};
use clockstep_books::Session;

const COUNT: &str =
    "(defprogram count-up :locals (n i) :requires (natp n) :ensures (equal result n)
  :loops ((2 :invariant (and (natp i) (<= i n)) :decreases (- n i)))
  :code ((iconst 0) (istore 1) (iload 0) (iload 1) (isub) (ifeq 6)
         (iload 1) (iconst 1) (iadd) (istore 1) (goto -8) (iload 1) (halt)))";

/// Each case has the right text, the slip, the start of the text to blame, and what the error says.
fn assert_blamed(session: &Session, text: &str, cases: &[[&str; 4]]) {
    accept(&mut session.clone(), text);
    for [right, wrong, culprit, words] in cases {
        assert!(text.contains(right), "{right}");
        let error = refuse(session, &text.replacen(right, wrong, 1));
        assert!(error.to_string().contains(words), "{wrong}: {error}");
        let place = error.location.clone().unwrap();
        assert!(place.source[place.span.clone()].starts_with(culprit), "{wrong}: {error}");
    }
}

/// An example's text before an event, and from there on.
fn example_split(name: &str, event: &str) -> (Session, String) {
    let text = std::fs::read_to_string(example(&format!("machines/{name}.lisp"))).unwrap();
    let (before, after) = text.split_at(text.find(event).unwrap());
    (session_after(before), after.to_owned())
}

#[test]
fn a_slip_in_m1_code_is_blamed_on_its_instruction() {
    let cases = [
        ["(iadd)", "(add)", "(add)", "at pc 8 is no M1 instruction\nnote: did you mean (iadd)?"],
        ["(halt)", "halt", "halt", "did you mean (halt)?"],
        ["(halt)", "(halt 0)", "(halt 0)", "did you mean (halt)?"],
        ["(iadd)", "(:iadd)", "(:iadd)", "must begin with iadd"],
        [" (halt)", "", "(iload 1)", "runs off the end of the code, after (iload 1) at pc 11"],
        ["(iconst 1)", "(iconst)", "(iconst)", "has 0 operands, but iconst takes 1"],
        ["(iconst 1) (iadd)", "(iload 1) (iadd 1)", "(iadd 1)", "1 operand, but iadd takes none"],
        ["(iload 1) (isub)", "(iload i) (isub)", "(iload i)", "i is local 1"],
        ["(iload 0)", "(iconst n)", "(iconst n)", "n is local 0"],
        ["(iload 1) (halt)", "(iload 2) (halt)", "(iload 2)", "which :locals does not name"],
        ["-8", "loop", "(goto loop)", "code has no labels"],
        ["-8", "0", "(goto 0)", "a jump to itself"],
        ["-8", "-20", "(goto -20)", "jumps to pc -10, outside the code"],
        ["-8", "-2000", "(goto -2000)", "jumps to pc -1990, outside the code"],
        ["-8", "99999999999999999999", "(goto 9", "outside the code"],
        ["(ifeq 6)", "(ifeq 11)", "(ifeq 11)", "a distance: (ifeq 6) would land on pc 11"],
        ["-8", "-7", "(goto -7)", "lands on pc 3, but the invariant is at pc 2"],
        ["-8", "-9", "(natp i)", "lands on pc 1, before the invariant; (goto -8) would"],
        ["((2 :inv", "((1 :inv", "(goto -8)", "the entry of :loops must begin with 2"],
        [":locals", ":entry 40 :locals", "(defprogram", "no instruction at the :entry, pc 40"],
        [":loops", ":loop", ":loop", "did you mean :loops?"],
    ];
    with_deep_stack(|| assert_blamed(&m1_session(), COUNT, &cases));
}

#[test]
fn a_missing_in_package_is_named_even_where_the_contract_fails_first() {
    with_deep_stack(|| {
        let session = session_after("(include-book \"m1/verify\" :dir :clockstep)");
        for text in [COUNT, &COUNT.replace("result", "(top stack)")] {
            assert!(refuse(&session, text).message.starts_with("(in-package \"M1\") is missing"));
        }
    });
}

#[test]
fn an_instruction_that_no_run_reaches_is_not_blamed_for_another_failure() {
    let text = "(defprogram p :locals (n) :requires (posp n) :ensures (equal result n)
                  :code ((iload 0) (ifeq 3) (iload 0) (halt) (imull)))";
    let cases = [
        ["(equal result n)", "(equal result 1)", "(equal result 1)", "the :ensures clause holds"],
        ["(posp n)", "(natp n)", "(imull)", "is no M1 instruction"],
    ];
    with_deep_stack(|| assert_blamed(&m1_session(), text, &cases));
}

#[test]
fn a_slip_on_a_users_machine_is_told_in_its_terms() {
    with_deep_stack(|| {
        let (session, programs) = example_split("memory-machine", "; mem[0] +");
        let cases = [
            ["(lw 3 1)", "(ld 3 1)", "(ld", "the instructions are li add addi lw sw bge j halt"],
            ["(add 2 2 3)", "(add 2 3)", "(add 2 3)", "has 2 operands, but add takes 3"],
            ["(add 2 2 3)", "(add r2 r2 r3)", "(add r2", "has r2 in place of a number"],
            ["(j 2)", "(j 3)", "(j 3)", "(j 2) would land on pc 2"],
            ["(halt)", "", "(bge 1 0 7)", "a program ends at (halt)"],
            [":machine risc", "", "(defprogram", "did you mean :machine risc?"],
            // The false twins of the two programs.
            ["(lw 3 1)", "(lw 3 0)", "(equal total (sum-below i", "the :invariant is kept"],
            ["(sw 2 1)", "(sw 1 1)", "(equal (peek k mem) (if (< k i)", "the :invariant is kept"],
        ];
        assert_blamed(&session, &programs, &cases);

        // This machine halts at an unknown instruction, and its state is a stobj.
        let (session, program) = example_split("accumulator-machine", "(defprogram");
        assert_blamed(&session, &program, &[["(load y)", "(lod y)", "(lod y)", "mean (load y)?"]]);
    });
}

#[test]
fn a_slip_in_a_routine_is_found_in_the_constant_that_holds_it() {
    let text = "(defconst *down* '(down (jumpz 0 3) (subi 0 1) (jump 0) (ret)))
        (defconst *code* (list *down*))
        (defprogram down :machine small-machine :code *code* :entry (down . 0) :locals (i)
          :requires (natp i) :ensures (equal i 0)
          :loops (((down . 0) :invariant (natp i) :decreases i)))";
    let cases = [
        ["(subi", "(sub", "(sub 0 1)", "at pc (down . 1) is no SMALL-MACHINE instruction"],
        ["(subi 0 1)", "(call up)", "(call up)", "the code has no routine up"],
        [" (ret)", "", "(jumpz 0 3)", "a program ends at (ret)"],
        [":entry (down . 0)", "", "(defprogram", "is a pair, such as (down . 0)"],
    ];
    let preamble = "(include-book \"small-machine/verify\" :dir :clockstep) (in-package \"SMALL\")";
    with_deep_stack(|| assert_blamed(&session_after(preamble), text, &cases));
}

#[test]
fn a_slip_in_a_description_is_blamed_on_its_keyword() {
    with_deep_stack(|| {
        let (session, rest) = example_split("memory-machine", "(defun run");
        let cases = [
            [":step (tick s)", ":step tick", ":step", "write (tick s)"],
            [":step (tick s)", ":step #'tick", "#'tick", "write (tick s)"],
            [":step (tick s)", ":step s", ":step", "must be a term about one state"],
            [":run (run s n)", ":run run", ":run", "write (run s n)"],
            [":run (run s n)", ":run (run n s)", "(run n s)", "in the other order"],
            [":run (run s n)", ":run (run st n)", "(run st n)", "the state is s"],
            ["(run (tick s) (- n 1))", "(tick (tick (run s (- n 1))))", "(run s n)", "repeats"],
            ["(make-cpu pc regs", "(make-cpu regs pc", "(make-cpu regs", "from which regs is read"],
            [":pc pc", ":pc (pc s)", "(pc s)", "those are (pc regs mem code)"],
            ["(equal (instruction s) '(halt))", "instruction", ":halted", "write (instruction s)"],
            ["'(halt)", "'(j 0)", "(equal (instruction", "leaves a :halted state as it is"],
        ];
        assert_blamed(&session, &rest[..rest.find("; mem[0] +").unwrap()], &cases);

        let steps_last = rest.replace("(run (tick s) (- n 1))", "(tick (run s (- n 1)))");
        let stops = steps_last.replace("(zp n) s", "(or (zp n) (equal (instruction s) '(halt))) s");
        for text in [steps_last, stops] {
            accept(&mut session.clone(), &text);
        }
    });
}

#[test]
fn success_says_what_was_proved_and_warns_where_that_is_nothing() {
    with_deep_stack(|| {
        let report = |text: &str| m1_session().run_text("test.lisp", text).remove(0);
        let plain = report(COUNT);
        assert_eq!(
            plain.value.unwrap(),
            "proved COUNT-UP-CORRECT: on M1 the program halts, and meets its contract\n  \
             requires (natp n)\n  ensures  (equal result n)"
        );
        let partial = report(&COUNT.replace(":decreases (- n i)", "")).value.unwrap();
        assert!(partial.contains("PARTIALLY-CORRECT") && partial.contains("if it halts"));
        assert!(report(&COUNT.replace("result n", "result 1")).value.is_none());

        let warnings = |requires| report(&COUNT.replace("(natp n)", requires)).warnings;
        for never in ["nil", "(and (natp n) (< 3 n) (< n 4))", "(and (natp n) (consp n))"] {
            assert!(warnings(never)[0].starts_with("the :requires cannot be met"), "{never}");
        }
        // No quick search finds this value, but there is one.
        assert!(warnings("(and (natp n) (equal (* n n n) 1881365963625))").is_empty());
        assert!(plain.warnings.is_empty());

        let derived = report("(defsemantics p :code ((iconst 1) (add) (halt)))");
        assert!(derived.warnings[0].ends_with("(add) at pc 1 is no M1 instruction"));
        assert!(derived.value.unwrap().starts_with("proved P-CORRECT"));
    });
}

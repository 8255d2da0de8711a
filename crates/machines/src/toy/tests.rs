use super::compile::Place;
use super::*;
use crate::m1::{Machine, Opcode, Program, Stop};
use clockstep_books::{Checker, Options, Session};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// `double` is called twice, and `main` needs its own formal after each call.
const SYSTEM: &str = "(defsys :modules
  ((double :formals (x a) :input (and (natp x) (natp a)) :output (+ a (* 2 x))
           :code (ifeq x a (double (- x 1) (+ a 2))))
   (main :formals (x) :input (natp x) :output (* 5 x)
         :code (+ (double (double x 0) 0) x))))";

fn session(defsys: impl Extension + 'static) -> Session {
    let mut options = Options::default();
    options.extensions.push(Arc::new(defsys));
    let mut session = Checker::new(options).session().unwrap();
    let preamble = "(include-book \"m1/defsys\" :dir :clockstep) (in-package \"M1\")";
    assert!(outcome(&mut session, preamble).is_ok());
    session
}

fn outcome(session: &mut Session, text: &str) -> Result<(), Error> {
    let reports = session.run_text("test.lisp", text);
    reports.into_iter().find_map(|report| report.error).map_or(Ok(()), Err)
}

fn accepted(text: &str) {
    if let Err(error) = outcome(&mut session(Defsys), text) {
        panic!("{error}");
    }
}

fn refused(session: &Session, text: &str) -> Error {
    outcome(&mut session.clone(), text).expect_err(text)
}

/// A compiler with a fault in its last pass.
struct Faulty<F>(F);

impl<F: Fn(&mut Code) + Send + Sync> Extension for Faulty<F> {
    fn name(&self) -> &str {
        "DEFSYS"
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<(), Error> {
        let system = parse::system(form)?;
        let mut code = Code::of(&system);
        self.0(&mut code);
        verify(&system, &code, events)
    }
}

fn with_fault(fault: impl Fn(&mut Code) + Send + Sync + 'static) -> Error {
    let error = refused(&session(Faulty(fault)), SYSTEM);
    assert_eq!(error.kind, ErrorKind::Unproved, "{error}");
    error
}

#[test]
fn the_proved_clock_is_the_number_of_steps_that_the_engine_takes() {
    let mut session = session(Defsys);
    outcome(&mut session, SYSTEM).unwrap();
    let value = |text| session.world().evaluate(&session.world().read(text).unwrap()[0], false);
    let mut machine = Machine::new(Program::new(value("*psi*").unwrap()), vec![], vec![7.into()]);
    assert_eq!(machine.run(10_000), Stop::Halted);
    assert_eq!(machine.stack(), [35.into()]);
    assert_eq!(value("(psi-clock 7)").unwrap(), (machine.steps() as i64).into());
}

#[test]
fn a_wrong_jump_is_refused() {
    let error = with_fault(|code| {
        let test = code.pc(0, Place::Loop) as usize + 1;
        let distance = code.linked[test].cdr().car().as_small().unwrap();
        code.linked[test] = Opcode::Ifeq.with(distance + 1);
    });
    assert_eq!(
        error.message,
        "cannot prove that the instructions of DOUBLE do what its :code does"
    );
}

#[test]
fn a_register_that_is_not_restored_is_refused() {
    let error = with_fault(|code| {
        let exit = code.pc(0, Place::Exit) as usize;
        let restore = code.linked[exit..].iter().position(|it| *it == Opcode::Istore.with(0));
        code.linked[exit + restore.unwrap()] = Opcode::Istore.with(3);
    });
    assert!(error.message.contains("a call of DOUBLE returns"), "{error}");
}

#[test]
fn a_fault_in_any_one_instruction_is_refused() {
    let length = compile_book("test.lisp", SYSTEM).unwrap()[0].linked.len();
    let at = Arc::new(AtomicUsize::new(0));
    let shared = at.clone();
    let session = session(Faulty(move |code: &mut Code| {
        let instruction = &mut code.linked[shared.load(Ordering::Relaxed)];
        *instruction = match instruction.cdr().car().as_small() {
            Some(operand) => Value::list([instruction.car().clone(), (operand + 1).into()]),
            None => Opcode::Imul.bare(),
        };
    }));
    for pc in 0..length {
        at.store(pc, Ordering::Relaxed);
        let verdict = outcome(&mut session.clone(), SYSTEM);
        assert!(verdict.is_err(), "a fault at pc {pc} was accepted");
    }
}

#[test]
fn a_false_claim_about_the_source_is_refused_by_name() {
    let session = session(Defsys);
    for (right, wrong, claim) in [
        ("(* 5 x)", "(* 4 x)", "the :code of MAIN computes its :output"),
        (":input (natp x)", ":input (integerp x)", "MAIN meets the :input of each module"),
        ("(- x 1)", "(+ x 1)", "DOUBLE terminates"),
        (":code (ifeq", ":closed-clock (+ 4 (* 12 x)) :code (ifeq", "the :closed-clock of DOUBLE"),
    ] {
        let error = refused(&session, &SYSTEM.replace(right, wrong));
        assert!(error.to_string().contains(claim), "{error}");
    }
    accepted(&SYSTEM.replace(":code (ifeq", ":closed-clock (+ 4 (* 11 x)) :code (ifeq"));
}

#[test]
fn success_says_what_was_proved_and_warns_of_an_input_that_nothing_meets() {
    let session = session(Defsys);
    let report = |text: &str| session.clone().run_text("test.lisp", text).remove(0);
    let plain = report(SYSTEM);
    assert!(plain.value.unwrap().ends_with("input  (natp x)\n  output (* 5 x)"));
    assert!(plain.warnings.is_empty());
    let vacuous = report(&SYSTEM.replace(":input (natp x)", ":input (and (natp x) (< x 0))"));
    assert!(vacuous.warnings[0].starts_with("the :input of MAIN cannot be met"));
}

#[test]
fn every_construct_of_toy_lisp_is_proved() {
    accepted(
        "(defsys :name all :modules
           ((seven :formals () :input t :output 7 :code '7)
            (unused :formals (x) :input t :output x :code x)
            (three :formals (b) :input (integerp b) :output (list b (- b) (* b b b))
                   :output-arity 3 :code (mv b (- b) (* b b b)))
            (sum :formals (stack rpc a3) :input t :output (+ stack rpc a3) :code (+ stack rpc a3))
            (drain :formals (flag x) :input (and (natp flag) (natp x)) :output 0
                   :code (ifeq flag (ifeq x 0 (drain 0 (- x 1))) (drain 0 x))
                   :measure (+ (nfix flag) (nfix x)))
            (main :formals (x y) :input (and (integerp x) (natp y))
                  :output (+ 7 (if (equal y 0) (* x x x) 6))
                  :code (+ (seven) (drain y y) (sum (ifeq y (three x) (mv 1 2 3)))))))
         (assert-event (equal (stack (m1 (all-start 2 0) (all-clock 2 0))) '(15)))",
    );
}

#[test]
fn arithmetic_that_cancels_does_not_derail_the_proof_of_the_code() {
    accepted(
        "(defsys :modules ((main :formals (x y) :input (and (integerp x) (integerp y))
                                 :output (if (equal x 0) y (- y x))
                                 :code (ifeq (- (- x 1) (* 1 x)) 7 (+ y (- (ifeq x 0 0) x))))))",
    );
}

#[test]
fn a_partial_module_must_not_finish_with_the_mark_of_running() {
    let system = "(defun down (x n) (declare (xargs :measure (nfix n)))
          (cond ((zp n) -1) ((equal x 0) 5) (t (down (- x 1) (- n 1)))))
        (defsys :modules ((main :formals (x) :input (integerp x) :output (down x n)
                                :code (ifeq x 5 (main (- x 1)))
                                :ghost-formals (n) :ghost-base-value -1)))";
    accepted(&format!(
        "{system} (assert-event (not (haltedp (m1 (psi-start -1) (psi-clock -1 9)))))"
    ));
    let error = refused(&session(Defsys), &system.replace("-1", "5"));
    assert!(error.message.contains("never returns the first number"), "{error}");
}

#[test]
fn misuse_is_an_error_at_the_offending_form() {
    let session = session(Defsys);
    let deep = format!("{}x{}", "(- ".repeat(300), ")".repeat(300));
    let wide = format!("(+ {})", "(ifeq x 1 2) ".repeat(11));
    for (right, wrong, culprit, message) in [
        ("(double x 0)", "(triple x 0)", "(triple x 0)", "unknown module TRIPLE"),
        ("(ifeq x a", "(if (zp x) a", "(if (zp", "Toy Lisp has no IF, only IFEQ"),
        ("(ifeq x a", "(ifeq (< 0 x) a", "(< 0 x)", "Toy Lisp has no <"),
        ("(+ a 2)", "(let ((b 2)) (+ a b))", "(let", "Toy Lisp has no LET"),
        ("(+ a 2)", "'(+ a 2)", "'(+ a 2)", "code is not quoted"),
        ("(* 5 x)", "(* 5 z)", "(* 5 z)", "in which Z is not a formal"),
        (":input (natp x)", ":input natp", ":input", "NATP is not bound"),
        (":modules", ":modules '", "'", "takes a list of modules"),
        ("(double x 0)", "(double x)", "(double x)", "DOUBLE takes 2 arguments, but is given 1"),
        ("(+ a 2)", "(double 0 a)", "(double 0 a)", "is not a tail call"),
        ("(+ a 2)", "(main a)", "(main a)", "the module MAIN comes after DOUBLE"),
        ("(+ a 2)", "(+ z 2)", "(+ z 2)", "Z is not a formal of DOUBLE"),
        ("(+ a 2)", "(+ a 1/2)", "(+ a 1/2)", "1/2 is not Toy Lisp"),
        ("(+ a 2)", "(+ (mv a a) 2)", "(mv a a)", "this gives 2 values, not 1"),
        ("(+ a 2)", "(ifeq a 2)", "(ifeq a 2)", "IFEQ takes 3 arguments"),
        ("(+ a 2)", &deep, "(- (- ", "nests at most"),
        ("(+ a 2)", &wide, "(+ (ifeq", "split it into modules"),
        ("(ifeq x a", "(ifeq x (mv a a)", "(ifeq x", "one branch gives 2 values"),
        ("(x a)", "(x x)", "(x x)", "the formal X occurs twice"),
        (":output (* 5 x)", "", "(main", "MAIN has no :OUTPUT"),
        (":output (* 5 x)", ":outptu 1", ":outptu", "unknown option :OUTPTU"),
        (":output (* 5 x)", ":output 1 :output-arity 2", "(+ (double", ":OUTPUT-ARITY is 2"),
        ("(main", "(mian", "((double", "there is no module MAIN"),
        ("(main", "(double", "(double :formals (x) ", "DOUBLE has a meaning already"),
        ("(x a)", "(x a) :ghost-formals (n) :ghost-base-value -1", "(double (d", "run for ever"),
        (":modules", ":edit-commands (x) :modules", "(defsys", "does not support :EDIT-COMMANDS"),
    ] {
        let text = SYSTEM.replace(right, wrong);
        let error = refused(&session, &text);
        assert!(error.message.contains(message), "{error}");
        let blamed = &text[error.location.clone().unwrap().span];
        assert!(blamed.starts_with(culprit), "{error} blames {blamed}");
    }
}

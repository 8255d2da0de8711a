//! The REPL, through a pipe and in a real terminal.

use crate::support::*;
use clockstep_testing::needs;

fn converse(input: &str) -> Run {
    Sandbox::new().pipe(&["repl"], input)
}

#[test]
fn the_m1_tutorial_can_be_typed_from_top_to_bottom() {
    let run = converse(include_str!("m1-session.lisp")).exits(1);
    assert_eq!(run.out.matches("error").count(), 1, "{}", run.out);
    assert!(run.out.lines().any(|line| line.len() == 2568 && line.starts_with("402387260077")));
    run.says("(14 (0 720) (720) ((ICONST 1)")
        .says("defined CLK 71 ")
        .says("defined FACT 720 11005 ")
        .says(
            "(IMPLIES (AND (INTEGERP N) (<= 0 N) (< 0 N) (INTEGERP ANS) (<= 0 ANS))
                      (EQUAL (MAKE-STATE 2 (LIST (+ -1 N) (* ANS N)) STACK *PI*) ???))",
        )
        .says("defined HELPER proved LOOP-CORRECT proved HELPER-IS-FACT")
        .says("proved CORRECTNESS-OF-*PI* proved COROLLARY-OF-CORRECTNESS-OF-*PI*");
}

#[test]
fn events_can_be_looked_at_and_undone() {
    let session = |commands: &str| {
        converse(&format!("{APP}{APP_ASSOCIATES}(app '(1) 2)\n(defconst *c* 3)\n{commands}"))
    };
    session(":pe app").exits(0).says("(DEFUN APP (X Y) (IF (CONSP X)");
    session("(in-theory (disable app-associates))\n:pr app-associates")
        .says("(:REWRITE APP-ASSOCIATES) disabled (EQUAL (APP (APP X Y) Z)");
    session(":pbt 1").says("1 (DEFUN APP").says("3 (DEFCONST *C* 3)");
    session(":pbt :x-1").says("2 (DEFTHM").lacks("1  (DEFUN");
    session(":u\n(defconst *c* 4) *c*").exits(0).says("defined *C* 4");
    session(":ubt app-associates\n:pe app\n:pe app-associates")
        .exits(1)
        .says("(DEFUN APP")
        .says("no event named APP-ASSOCIATES");
    session(":ubt 1\n(defun app (x) x) (app 5)").exits(0).says("defined APP 5");
    session(":ubt car").exits(1).says("no command here is CAR");
    converse(":u").exits(1).says("no command has changed the world");
    converse(":pe").exits(1).says(":pe NAME");
}

#[test]
fn undoing_keeps_the_package_while_it_exists() {
    let start = "(defpkg \"P\" '(defconst))\n(defconst *c* 1)\n(in-package \"P\")\n";
    converse(&format!("{start}:u\n'acl2::a")).exits(0).says("ACL2::A");
    converse(&format!("{start}:ubt 1\n'acl2::a")).exits(0).lacks("ACL2::A");
}

#[test]
fn translating_tracing_timing_and_loading() {
    converse(":trans (+ 1 (cadr x))").exits(0).says("(BINARY-+ '1 (CAR (CDR X)))");
    converse("(defmacro twice (x) `(+ ,x ,x))\n:trans1 (twice a)").says("(+ A A)");
    converse(&format!("{APP}(trace$ app) (app '(1) nil)")).says("2> (APP NIL NIL)");
    converse(&format!("{APP}(time$ {APP_ASSOCIATES})")).exits(0).says("proved").says("seconds");
    let sandbox = Sandbox::with("app.lisp", APP);
    sandbox.pipe(&["repl"], "(ld \"app.lisp\") (app '(1) '(2))").exits(0).says("(1 2)");
    sandbox.pipe(&["repl", "--load", "app.lisp"], "(app '(1) '(2))").exits(0).says("(1 2)");
}

#[test]
fn piped_input_goes_on_after_an_error_and_stops_at_quit() {
    converse("1\n\n(car\n 1 2)\n(+ 20 22)\n:q\n(+ 30 3)")
        .exits(1)
        .says("<stdin>:3:1")
        .says("42")
        .lacks("33");
    converse("(+ 1").exits(1).says("never closed");
    let wide = "\u{feff}(+ 20\r\n22)".encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(Sandbox::new().pipe(&["repl"], Vec::from_iter(wide)).exits(0).out, "42\n");
}

/// A terminal of tmux, on a server that belongs to the test.
struct Terminal(Sandbox);

impl Terminal {
    fn tmux(&self, args: &[&str]) -> Run {
        let mut command = self.0.command("tmux");
        Run::of(command.args(["-f", "/dev/null", "-S"]).arg(self.0.path("socket")).args(args), b"")
    }

    fn open(sandbox: Sandbox, command: &str) -> Terminal {
        let terminal = Terminal(sandbox);
        let script = format!("trap : INT; {command}; echo status $?; read line");
        terminal
            .tmux(&["new-session", "-d", "-x", "100", "-y", "80", "sh", "-c", &script])
            .exits(0);
        terminal
    }

    /// Sends text and keys by name, then waits for the screen to show something.
    #[track_caller]
    fn keys(&self, keys: &[&str], wanted: &str) {
        self.tmux(&[&["send-keys"], keys].concat()).exits(0);
        wait_for(wanted, || self.tmux(&["capture-pane", "-p"]).out);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

const SPIN: &str = "(defun spin (n) (if (zp n) 0 (spin (- n 1))))";

#[test]
fn editing_history_completion_and_ctrl_c_in_a_terminal() {
    needs!("tmux");
    let terminal = Terminal::open(Sandbox::new(), "clockstep repl; clockstep repl");
    terminal.keys(&[""], "ACL2 !>");
    terminal.keys(&["(defun quadruple (x)", "Enter", "(* 4 x))", "Enter"], "QUADRUPLE\nACL2 !>");
    terminal.keys(&["(quadr", "Tab", " 111)", "Enter"], "444\nACL2 !>");
    terminal.keys(&["Up", "Left", "BSpace", "2", "Enter"], "448\nACL2 !>");
    terminal.keys(&["(half a form", "C-c"], "form\nACL2 !>");

    // An evaluation and a proof that would take for ever. The sum before each shows that it began.
    terminal.keys(&[SPIN, "Enter"], "SPIN\nACL2 !>");
    terminal.keys(&["(+ 500 55) (spin (expt 10 30))", "Enter"], "555");
    terminal.keys(&["C-c"], "interrupted");
    terminal.keys(&["C-l", "(trace$ spin) (spin (expt 10 30))", "Enter"], "> (SPIN ");
    terminal.keys(&["C-c"], "interrupted");
    let tree = "(defun tree (n x) (if (zp n) x (tree (- n 1) (if (p n x) (cons 0 x) (cons 1 x)))))";
    terminal.keys(&["C-l", "(defstub p (n x) t) ", tree, "Enter"], "TREE\nACL2 !>");
    let opener = "(defthm open (implies (posp n) (equal (tree n x) \
        (if (p n x) (tree (- n 1) (cons 0 x)) (tree (- n 1) (cons 1 x))))))";
    terminal.keys(&[opener, "Enter"], "OPEN\nACL2 !>");
    terminal.keys(&["(+ 600 66) (thm (< (len x) (len (tree 40 x))))", "Enter"], "666");
    terminal.keys(&["C-c"], "interrupted");
    terminal.keys(&["(quadruple 222)", "Enter"], "888\nACL2 !>");

    terminal.keys(&["C-l", "C-d"], "lists the commands.\nACL2 !>");
    terminal.keys(&["Up"], "ACL2 !>(quadruple 222)");
    terminal.keys(&["C-u", "C-d"], "status 0");
}

#[test]
fn long_work_shows_its_progress_in_a_terminal() {
    needs!("tmux");
    let sandbox =
        Sandbox::with("slow.lisp", format!("{SPIN} (defconst *far* (spin (expt 10 30)))"));
    let terminal = Terminal::open(sandbox, "clockstep check slow.lisp");
    terminal.keys(&[""], "slow.lisp: defconst *FAR*");
    terminal.keys(&["C-c"], "status 130");
}

fn answers(input: &str) -> Run {
    Sandbox::new().pipe(&["repl"], format!("{APP}{input}"))
}

#[test]
fn every_question_about_a_name_is_answered() {
    for (question, answer) in [
        (":pl app", "(:REWRITE APP-ASSOCIATES) enabled (EQUAL (APP (APP X Y) Z)"),
        (":pl (app (app a b) c)", "(:REWRITE APP-ASSOCIATES)"),
        (":doc defthm", "makes rules of it"),
        (":doc app", "(DEFUN APP"),
        (":doc", "forward-chaining"),
        (":pc app", "1 (DEFUN APP"),
        (":pc len", "(DEFUN LEN"),
        (":pcb :x", "theorem APP-ASSOCIATES"),
        (":pf app", "(EQUAL (APP X Y) (IF (CONSP X)"),
        (":pf (:rewrite app-associates)", "(APP X (APP Y Z))"),
        (":props app", "FORMALS (X Y)"),
        (":args nth", "guard: (AND (INTEGERP N)"),
        (":pbt 0", "2 (DEFTHM APP-ASSOCIATES"),
        (":trans1 (and a b c)", "(IF A (AND B C) NIL)"),
        ("(in-theory (disable app)) (disabledp 'app)", "((:DEFINITION APP) (:INDUCTION APP))"),
        (":disabledp (:rewrite app-associates)", "NIL"),
        (":ubt app\n:oops\n(app '(1) '(2))", "(1 2)"),
        ("(set-gag-mode t)", "no effect"),
    ] {
        answers(&format!("{APP_ASSOCIATES}{question}\n")).exits(0).says(answer);
    }
    answers(&format!("{APP_ASSOCIATES}:pl (app a b)\n")).lacks("(:REWRITE");
    answers(":doc defthn\n").exits(1).says("did you mean defthm?");
    answers(":oops\n").exits(1).says("nothing was undone");
    answers("(certify-book \"no-such-book\")\n").exits(1).says("not supported");
}

#[test]
fn a_monitored_rule_says_why_it_did_not_fire() {
    let start = "(defstub f (x) t) (defstub p (x y) t)
        (defthm app-nil (implies (true-listp x) (equal (app x nil) x)))
        (skip-proofs (defthm free (implies (p x y) (equal (f x) 1))))
        (skip-proofs (defthm truth (iff (p x x) (f x))))\n";
    for (rule, goal, reason) in [
        ("app-nil", "(equal (app (f x) nil) (f x))", "hypothesis (TRUE-LISTP (F X)) is not shown"),
        ("app-nil", "(equal (app (list (f x)) y) y)", "matched no term"),
        ("app-nil", "(implies (true-listp x) (equal (app x nil) x))", "was applied 1 time"),
        ("free", "(equal (f z) 1)", "nothing assumed there matches its hypothesis (P Z Y)"),
        ("truth", "(equal (p z z) 1)", "the value matters"),
        ("free", "(f z) :hints ((\"Goal\" :in-theory (disable free)))", "it is disabled"),
    ] {
        answers(&format!("{start}:monitor {rule} t\n(thm {goal})\n")).says(reason);
        answers(&format!("{start}:monitor {rule}\n:unmonitor :all\n(thm {goal})\n"))
            .lacks("(:REWRITE");
    }
}

#[test]
fn the_work_of_each_rule_is_counted() {
    let run = answers(
        "(defthm app-nil (implies (true-listp x) (equal (app x nil) x)))
         (accumulated-persistence t)
         (thm (equal (len (app x nil)) (len x)))
         (show-accumulated-persistence)\n",
    );
    let row = run.out.lines().find(|line| line.ends_with("(:REWRITE APP-NIL)")).unwrap();
    let numbers: Vec<u64> = row.split_whitespace().map_while(|it| it.parse().ok()).collect();
    assert!(numbers[0] > 0 && numbers[2] > 0, "{row}");
}

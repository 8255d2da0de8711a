//! The decision procedure for words: against evaluation, and in the prover.

use crate::support::{accepts, first_error, refuses, run, twins, with_large_stack};
use clockstep_books::ErrorKind;
use clockstep_kernel::{Value, evaluate_at};
use clockstep_syntax::acl2;
use fastrand::Rng;

const FORCED: &str = ":hints ((\"Goal\" :bits t))";

/// In a template, `I` stands for an integer, `B` for a Boolean, `N` for an integer from -4 to 7,
/// and `K` for a constant.
const INTEGERS: [&str; 36] = [
    "(logand I I)",
    "(logior I I)",
    "(logxor I I)",
    "(lognot I)",
    "(logeqv I I)",
    "(logandc2 I I)",
    "(logorc1 I I)",
    "(lognand I I)",
    "(+ I I)",
    "(- I I)",
    "(- I)",
    "(* I K)",
    "(* N I)",
    "(ash I K)",
    "(ash I N)",
    "(ash I (- N))",
    "(floor I K)",
    "(mod I K)",
    "(floor I N)",
    "(mod I N)",
    "(truncate I N)",
    "(rem I K)",
    "(ceiling I N)",
    "(logcount I)",
    "(integer-length I)",
    "(if B I I)",
    "(abs I)",
    "(min I I)",
    "(expt 2 (nfix N))",
    "(expt N 3)",
    "(floor (+ (/ I 3) (* 1/2 I)) 1)",
    "(nonnegative-integer-quotient I N)",
    "(triangle N)",
    "(nth (mod I 3) (list I K I))",
    "(ifix (if B I nil))",
    "(euclid (nfix N) (mod I 8))",
];
const BOOLEANS: [&str; 12] = [
    "(< I I)",
    "(equal I I)",
    "(logbitp N I)",
    "(evenp I)",
    "(logtest I I)",
    "(signed-byte-p 4 I)",
    "(and B B)",
    "(iff B B)",
    "(equal B B)",
    "(integerp (/ I 6))",
    "(< (/ I 2) I)",
    "(equal (list I B) (list I B))",
];
const DEFINITIONS: &str = "
    (defun triangle (n) (if (zp n) 0 (+ n (triangle (- n 1)))))
    (defun difference (a b) (if (or (zp b) (< (nfix a) b)) (nfix a) (difference (- a b) b)))
    (defthm difference-is-less (implies (posp b) (< (difference a b) b)) :rule-classes :linear)
    (defun euclid (a b)
      (declare (xargs :measure (nfix b)))
      (if (zp b) a (euclid b (difference a b))))";

fn expand(template: &str, depth: u32, random: &mut Rng) -> String {
    let part = |letter: char| {
        let choices: &[&str] = match (letter, depth) {
            ('I', 0) => &["x", "y", "x", "y", "K"],
            ('B', 0) => &["p", "(< x y)"],
            ('I', _) => &INTEGERS,
            ('B', _) => &BOOLEANS,
            ('N', _) => &["x", "y"],
            ('K', _) => return random.i32(-9..=12).to_string(),
            _ => return letter.to_string(),
        };
        let choice = choices[random.u32(..choices.len() as u32) as usize];
        expand(choice, depth.saturating_sub(1), random)
    };
    template.chars().map(part).collect()
}

/// Each term is compared with the table of its values, and with that table wrong in one place.
#[test]
fn it_agrees_with_evaluation_at_every_value_of_small_words() {
    let (mut session, _) = run(DEFINITIONS);
    let rows: Vec<[i64; 3]> = (0..128).map(|row| [row / 16 - 4, row / 2 % 8, row % 2]).collect();
    let templates = INTEGERS.iter().chain(&BOOLEANS).cycle().take(3 * 48);
    with_large_stack(|| {
        for (seed, template) in templates.enumerate() {
            let mut random = Rng::with_seed(seed as u64);
            let text = expand(template, seed as u32 / 48, &mut random);
            let world = session.world();
            let term = world.translate(&world.read(&text).unwrap()[0]).unwrap();
            let value_at = |&[x, y, p]: &[i64; 3]| {
                let values =
                    [("X", Value::Small(x)), ("Y", Value::Small(y)), ("P", (p == 1).into())];
                let values = values.map(|(name, value)| (acl2(name), value));
                let value = evaluate_at(term, &values, world.packages(), &mut 10_000_000);
                world.printer().print(&value.unwrap())
            };
            let mut table: Vec<String> = rows.iter().map(value_at).collect();
            let mut check = |table: &[String]| {
                let claim = format!(
                    "(thm (implies (and (signed-byte-p 3 x) (unsigned-byte-p 3 y) (booleanp p))
                                   (equal {text} (nth (+ (* 16 (+ x 4)) (* 2 y) (if p 1 0)) '({}))))
                          {FORCED})",
                    table.join(" ")
                );
                first_error(&session.run_text("test.lisp", &claim)).cloned()
            };
            if let Some(error) = check(&table) {
                panic!("{text}: {error}");
            }
            let wrong = random.u32(..128) as usize;
            table[wrong] = if table[wrong] == "0" { "-1" } else { "0" }.into();
            let mut found = check(&table).expect(&text).counterexample.clone();
            found.sort();
            let [x, y, p] = rows[wrong];
            let expected = [["NIL", "T"][p as usize].into(), x.to_string(), y.to_string()];
            assert_eq!(
                found.into_iter().map(|it| it.1).collect::<Vec<String>>(),
                expected,
                "{text}"
            );
        }
    });
}

#[test]
fn bounds_may_be_spelt_in_many_ways() {
    for bound in [
        "(unsigned-byte-p 8 x)",
        "(and (natp x) (< x (expt 2 8)))",
        "(and (integerp x) (>= x 0) (not (> x 255)))",
        "(integer-range-p 0 256 x)",
        "(bytep x)",
        "(and (natp x) (<= x y) (bytep y))",
        "(and (natp x) (< (* 2 x) 512))",
        "(and (integerp x) (< (abs (- x 128)) 128))",
        "(member x '(3 200 255))",
        "(or (bitp x) (equal x 255))",
        "(equal x (logand x 255))",
        "(and (integerp x) (equal (mod x 256) x))",
        "(and (bytep y) (equal x (lognot (- y 256))))",
    ] {
        let book = format!(
            "(defund bytep (x) (let ((top 255)) (and (natp x) (<= x top))))
             (thm (implies {bound} (equal (logxor x ???) (- ??? x))) {FORCED})"
        );
        twins(&book, "255", "127", "it is false");
    }
}

#[test]
fn masks_make_words_of_any_integers() {
    let claim = "(thm (implies (and (integerp x) (integerp y))
                               (equal (logxor (logand x 255) (mod y 256) (logand y ???)) (mod x 256))))";
    twins(claim, "255", "127", "it is false");
}

const BYTES: &str = "
    (defun bytesp (l) (if (consp l) (and (unsigned-byte-p 8 (car l)) (bytesp (cdr l))) (null l)))";

#[test]
fn a_term_with_a_proved_bound_is_a_variable() {
    let book = format!(
        "{BYTES}
         (defthm byte-of-bytes
           (implies (and (bytesp l) (natp i) (< i (len l))) (unsigned-byte-p 8 (nth i l))))
         (defun half-word (i l) (logior (nth i l) (ash (nth (+ i 1) l) 8)))
         (thm (implies (and (bytesp l) (natp i) (< (+ i 1) (len l)))
                       (equal (ash (half-word i l) ???) (nth (+ i 1) l)))
              {FORCED})"
    );
    twins(&book, "-8", "-7", "it is false");
}

#[test]
fn it_closes_the_cases_of_an_induction() {
    let book = format!(
        "{BYTES}
         (defun swap (x) (logior (ash x -4) (ash (logand x 15) ???)))
         (defun swap-all (l) (if (consp l) (cons (swap (car l)) (swap-all (cdr l))) nil))
         (set-proof-budget 200000)
         (thm (implies (bytesp l) (equal (swap-all (swap-all l)) l)))"
    );
    twins(&book, "4", "3", "it is false");
}

#[test]
fn a_hint_forbids_it() {
    let book = "(set-proof-budget 100000)
                (thm (implies (and (unsigned-byte-p 8 x) (unsigned-byte-p 8 y))
                              (equal (+ (logxor x y) (* 2 (logand x y))) (+ x y)))
                     :hints ((\"Goal\" ???)))";
    twins(book, ":no-op t", ":bits nil", "the conjecture");
}

#[test]
fn sums_and_products_in_another_order_are_the_same_circuit() {
    let claim = format!(
        "(thm (implies (and (unsigned-byte-p 32 x) (unsigned-byte-p 32 y) (unsigned-byte-p 32 z))
                       (equal (logand (* x (+ y z)) 65535) (mod (+ (* z x) (* y ???)) 65536)))
              {FORCED})"
    );
    twins(&claim, "x", "y", "it is false");
}

#[test]
fn a_wide_amount_may_shift_right_or_behind_a_test() {
    let claim = format!(
        "(thm (implies (and (unsigned-byte-p 32 x) (unsigned-byte-p 32 n))
                       (unsigned-byte-p 63 (if (< n ???) (ash x n) (ash x (- n)))))
              {FORCED})"
    );
    twins(&claim, "32", "33", "it is false");
}

#[test]
fn what_it_cannot_decide_it_says_why() {
    let forced = |formula: &str| format!("(thm {formula} {FORCED})");
    refuses(
        &forced("(implies (and (unsigned-byte-p 8 x) (natp y)) (equal (logxor y x y) x))"),
        "Y is not shown to be a bounded integer",
    );
    refuses(
        &forced("(implies (unsigned-byte-p 32 n) (< 0 (ash 1 n)))"),
        "shifted left by more than 4,096 bits",
    );
    let scan = "(defun scan (n x) (if (or (zp n) (logbitp n x)) n (scan (- n 1) x)))";
    refuses(
        &format!("{scan} {}", forced("(implies (unsigned-byte-p 400 x) (<= (scan 400 x) 400))")),
        "the recursion of SCAN",
    );
    let product = forced(
        "(implies (and (unsigned-byte-p 16 x) (unsigned-byte-p 16 y))
                  (equal (+ (* (logand x y) (logior x y)) (* (logandc2 x y) (logandc1 x y))) (* x y)))",
    );
    let error =
        refuses(&format!("(set-proof-budget 300000) {product}"), "steps ran out on a circuit");
    assert_eq!(error.kind, ErrorKind::Budget);
}

#[test]
fn the_theorems_of_gl_go_to_it() {
    let gl = "(include-book \"centaur/gl/gl\" :dir :system) (local (gl::gl-bdd-mode))";
    let claim = ":hyp (and (signed-byte-p 16 x) (signed-byte-p 16 y))
                 :concl (equal (- (logior x y) (??? x y)) (logxor x y))";
    for event in [
        format!(
            "(def-gl-thm claim {claim} :g-bindings `((x ,(g-int 0 2 16)) (y ,(g-int 1 2 16))))"
        ),
        format!(
            "(def-gl-param-thm claim {claim} :rule-classes nil
               :param-bindings `((((odd t)) ,(gl::auto-bindings (:int x 16) (:int y 16)))
                                 (((odd nil)) ,(gl::auto-bindings (:int x 16) (:int y 16))))
               :param-hyp (equal (oddp x) odd)
               :cov-bindings (gl::auto-bindings (:int x 16) (:int y 16)))"
        ),
    ] {
        twins(&format!("{gl} {event}"), "logand", "logandc1", "in hexadecimal");
    }
    accepts(&format!(
        "{gl} (gl::gl-thm :hyp (member s '(a b)) :concl (symbolp s) :g-bindings nil)"
    ));
    refuses(&format!("{gl} (def-gl-thm claim :hyp t)"), "no :concl");
}

//! What the logic starts from: the axioms of the primitives, and the definitions that the rules
//! of inference rely on. The ring and order laws of numbers are in the rules themselves.

use crate::func::Definition;
use crate::{Builtin, Symbol, Term, Value};
use std::iter::Peekable;
use std::sync::LazyLock;

/// Each is `(equal (f formals...) body)`.
const DEFINITIONS: &str = "
(equal (not p) (if p nil t))
(equal (implies p q) (if p (if q t nil) t))
(equal (iff p q) (if p (if q t nil) (if q nil t)))
(equal (true-listp x) (if (consp x) (true-listp (cdr x)) (equal x nil)))
(equal (cons-count x) (if (consp x) (+ 1 (+ (cons-count (car x)) (cons-count (cdr x)))) 0))
(equal (natp x) (and (integerp x) (not (< x 0))))
(equal (posp x) (and (integerp x) (< 0 x)))
(equal (zip x) (if (integerp x) (equal x 0) t))
(equal (fix x) (if (acl2-numberp x) x 0))
(equal (ifix x) (if (integerp x) x 0))
(equal (nfix x) (if (and (integerp x) (not (< x 0))) x 0))
(equal (nonnegative-integer-quotient i j)
       (if (or (equal (nfix j) 0) (< (ifix i) j))
           0
         (+ 1 (nonnegative-integer-quotient (+ i (- j)) j))))
(equal (expt r i)
       (if (zip i) 1
         (if (equal (fix r) 0) 0
           (if (< 0 i) (* r (expt r (+ i -1))) (* (/ r) (expt r (+ i 1)))))))
(equal (character-listp l)
       (if (consp l) (and (characterp (car l)) (character-listp (cdr l))) (equal l nil)))
(equal (make-character-list x)
       (if (consp x)
           (if (characterp (car x))
               (cons (car x) (make-character-list (cdr x)))
             (cons (code-char 0) (make-character-list (cdr x))))
         nil))
(equal (bad-atom x)
       (not (or (consp x) (acl2-numberp x) (symbolp x) (characterp x) (stringp x))))
(equal (o-finp x) (not (consp x)))
(equal (o-first-expt x) (if (o-finp x) 0 (car (car x))))
(equal (o-first-coeff x) (if (o-finp x) x (cdr (car x))))
(equal (o-rst x) (cdr x))
(equal (o< x y)
       (if (o-finp x) (or (not (o-finp y)) (< x y))
         (if (o-finp y) nil
           (if (not (equal (o-first-expt x) (o-first-expt y)))
               (o< (o-first-expt x) (o-first-expt y))
             (if (not (equal (o-first-coeff x) (o-first-coeff y)))
                 (< (o-first-coeff x) (o-first-coeff y))
               (o< (o-rst x) (o-rst y)))))))
(equal (o-p x)
       (if (o-finp x)
           (natp x)
         (and (consp (car x))
              (o-p (o-first-expt x))
              (not (equal 0 (o-first-expt x)))
              (posp (o-first-coeff x))
              (o-p (o-rst x))
              (o< (o-first-expt (o-rst x)) (o-first-expt x)))))";

/// Names and formulas in turn.
const AXIOMS: &str = r#"
car-cons (equal (car (cons x y)) x)
cdr-cons (equal (cdr (cons x y)) y)
car-cdr-elim (implies (consp x) (equal (cons (car x) (cdr x)) x))
default-car (implies (not (consp x)) (equal (car x) nil))
default-cdr (implies (not (consp x)) (equal (cdr x) nil))
natp-cons-count (and (integerp (cons-count x)) (not (< (cons-count x) 0)))

order-is-total
  (implies (and (acl2-numberp x) (acl2-numberp y) (not (< x y)) (not (< y x))) (equal x y))
inverse-of-* (implies (and (acl2-numberp x) (not (equal x 0))) (equal (* x (/ x)) 1))
rational-implies2 (implies (rationalp x) (equal (* (/ (denominator x)) (numerator x)) x))
lowest-terms
  (implies (and (integerp n) (rationalp x) (integerp r) (integerp q) (< 0 n)
                (equal (numerator x) (* n r)) (equal (denominator x) (* n q)))
           (equal n 1))
completion-of-numerator (equal (numerator x) (if (rationalp x) (numerator x) 0))
completion-of-denominator (equal (denominator x) (if (rationalp x) (denominator x) 1))

complex-definition
  (implies (and (rationalp x) (rationalp y)) (equal (complex x y) (+ x (* (complex 0 1) y))))
nonzero-imagpart (implies (complex-rationalp x) (not (equal 0 (imagpart x))))
realpart-imagpart-elim (implies (acl2-numberp x) (equal (complex (realpart x) (imagpart x)) x))
realpart-complex (implies (and (rationalp x) (rationalp y)) (equal (realpart (complex x y)) x))
imagpart-complex (implies (and (rationalp x) (rationalp y)) (equal (imagpart (complex x y)) y))
completion-of-complex
  (equal (complex x y) (complex (if (rationalp x) x 0) (if (rationalp y) y 0)))
completion-of-realpart (equal (realpart x) (if (acl2-numberp x) (realpart x) 0))
completion-of-imagpart (equal (imagpart x) (if (acl2-numberp x) (imagpart x) 0))
order-of-complex
  (equal (< x y)
         (or (< (realpart x) (realpart y))
             (and (equal (realpart x) (realpart y)) (< (imagpart x) (imagpart y)))))

char-code-linear (< (char-code x) 256)
code-char-char-code-is-identity (implies (characterp c) (equal (code-char (char-code c)) c))
char-code-code-char-is-identity
  (implies (and (integerp n) (not (< n 0)) (< n 256)) (equal (char-code (code-char n)) n))
completion-of-char-code (equal (char-code x) (if (characterp x) (char-code x) 0))
completion-of-code-char
  (equal (code-char x)
         (if (and (integerp x) (not (< x 0)) (< x 256)) (code-char x) (code-char 0)))

character-listp-coerce (character-listp (coerce str 'list))
stringp-coerce (implies (not (equal y 'list)) (stringp (coerce x y)))
coerce-inverse-1 (implies (character-listp x) (equal (coerce (coerce x 'string) 'list) x))
coerce-inverse-2 (implies (stringp x) (equal (coerce (coerce x 'list) 'string) x))
completion-of-coerce
  (equal (coerce x y)
         (if (equal y 'list)
             (if (stringp x) (coerce x 'list) nil)
           (coerce (make-character-list x) 'string)))

intern-in-package-of-symbol-symbol-name
  (implies (and (symbolp x) (symbolp y) (equal (symbol-package-name x) (symbol-package-name y)))
           (equal (intern-in-package-of-symbol (symbol-name x) y) x))
symbol-name-intern-in-package-of-symbol
  (implies (and (stringp s) (symbolp any-symbol))
           (equal (symbol-name (intern-in-package-of-symbol s any-symbol)) s))
completion-of-intern-in-package-of-symbol
  (equal (intern-in-package-of-symbol x y)
         (if (and (stringp x) (symbolp y)) (intern-in-package-of-symbol x y) nil))
completion-of-symbol-name (equal (symbol-name x) (if (symbolp x) (symbol-name x) ""))
completion-of-symbol-package-name
  (equal (symbol-package-name x) (if (symbolp x) (symbol-package-name x) ""))
symbol-name-pkg-witness (equal (symbol-name (pkg-witness pkg-name)) "acl2-pkg-witness")
completion-of-pkg-imports (equal (pkg-imports x) (if (stringp x) (pkg-imports x) nil))

bad-atom<=-antisymmetric
  (implies (and (bad-atom x) (bad-atom y) (bad-atom<= x y) (bad-atom<= y x)) (equal x y))
bad-atom<=-transitive
  (implies (and (bad-atom<= x y) (bad-atom<= y z) (bad-atom x) (bad-atom y) (bad-atom z))
           (bad-atom<= x z))
bad-atom<=-total (implies (and (bad-atom x) (bad-atom y)) (or (bad-atom<= x y) (bad-atom<= y x)))"#;

static DEFINED: LazyLock<Vec<Option<Definition>>> = LazyLock::new(|| {
    let mut table: Vec<Option<Definition>> = Builtin::ALL.iter().map(|_| None).collect();
    for equation in terms(DEFINITIONS) {
        let (call, body) = (equation.args()[0], equation.args()[1]);
        let (builtin, _) = call.as_builtin().expect("a built-in function");
        table[builtin as usize] = Some(Definition { formals: call.vars(), body });
    }
    table
});

#[inline]
pub(crate) fn definition(builtin: Builtin) -> Option<&'static Definition> {
    DEFINED[builtin as usize].as_ref()
}

/// The axioms of the primitives, by name.
pub fn axioms() -> &'static [(Symbol, Term)] {
    static NAMED: LazyLock<Vec<(Symbol, Term)>> = LazyLock::new(|| {
        let named = |pair: &[Term]| (pair[0].as_var().expect("a name"), pair[1]);
        terms(AXIOMS).chunks(2).map(named).collect()
    });
    &NAMED
}

fn terms(table: &str) -> Vec<Term> {
    let spaced = table.to_uppercase().replace('(', " ( ").replace(')', " ) ");
    let mut words = spaced.split_whitespace().peekable();
    std::iter::from_fn(|| next_term(&mut words)).collect()
}

/// `None` at a closing parenthesis or the end of the table.
fn next_term<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<Term> {
    Some(match words.next().filter(|word| *word != ")")? {
        "(" => {
            let head = words.next()?;
            let args: Vec<Term> = std::iter::from_fn(|| next_term(words)).collect();
            let (name, reversed) = (head, args.iter().copied().rev());
            let builtin = match name {
                "AND" => return reversed.reduce(|rest, a| Builtin::If.of([a, rest, Term::nil()])),
                "OR" => return reversed.reduce(|rest, a| Builtin::If.of([a, a, rest])),
                "+" => &Builtin::Plus,
                "*" => &Builtin::Times,
                "-" => &Builtin::Negate,
                "/" => &Builtin::Reciprocal,
                _ => Builtin::ALL
                    .iter()
                    .find(|b| b.func().name().name() == name)
                    .expect("a built-in function"),
            };
            Term::app(builtin.func(), &args)
        }
        "T" => Term::t(),
        "NIL" => Term::nil(),
        word if word.starts_with('"') => Term::quote(Value::string(word.trim_matches('"'))),
        word => match (word.strip_prefix('\''), word.parse()) {
            (Some(name), _) => Term::quote(Symbol::lisp(name).into()),
            (_, Ok(integer)) => Term::integer(integer),
            _ => Term::var(Symbol::acl2(word)),
        },
    })
}

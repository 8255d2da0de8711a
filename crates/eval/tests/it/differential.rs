//! Compiled code, the interpreter and the kernel's evaluator agree.

use crate::support::{Random, World, read};
use clockstep_eval::Error;
use clockstep_kernel::{Builtin, Func, Term, Value};
use clockstep_syntax::Printer;

/// The place of an argument that is an exponent or a count, and so must stay small.
fn small_place(func: Func) -> Option<usize> {
    match func.name().name() {
        "ASH" | "EXPT" => Some(1),
        "LOGBITP" | "SIGNED-BYTE-P" | "UNSIGNED-BYTE-P" | "NTHCDR" | "UPDATE-NTH"
        | "MAKE-LIST-AC" => Some(0),
        _ => None,
    }
}

fn pure_functions(world: &World) -> Vec<Func> {
    let all = Builtin::ALL.iter().map(|builtin| builtin.func()).chain(world.natives.clone());
    let effects = ["hard-error", "illegal", "fmt-to-comment-window"].map(|name| world.func(name));
    all.filter(|func| !effects.contains(func)).collect()
}

/// With guards on, the value is the same or a guard is violated.
fn compare(world: &World, term: Term) {
    let logical = world.eval(false, term);
    match world.in_kernel(term) {
        Ok(value) => assert_eq!(logical, Ok(value), "{term:?}"),
        Err(stuck) => {
            assert!(matches!(logical, Err(Error::Undefined { .. })), "{term:?}: {stuck:?}")
        }
    }
    match world.eval(true, term) {
        Err(Error::Guard { formals, guard, args, .. }) => {
            let bindings: Vec<_> =
                formals.into_iter().zip(args.into_iter().map(Term::quote)).collect();
            assert_eq!(world.in_kernel(guard.substitute(&bindings)), Ok(Value::NIL), "{term:?}");
        }
        checked => assert_eq!(checked, logical, "{term:?}"),
    }
}

/// Compares `(name a b c)` on each triple in one run, so that it is compiled only once.
fn compare_all(world: &World, name: &str, triples: &[Value]) {
    let mut world = world.clone();
    world.load(&format!(
        "(defun each (l) (and (consp l)
           (cons ({name} (car (car l)) (car (cdr (car l))) (car (cdr (cdr (car l))))) (each (cdr l)))))"
    ));
    let call = |triple: &Value| {
        Term::app(world.func(name), &triple.iter().cloned().map(Term::quote).collect::<Vec<_>>())
    };
    let (specified, unspecified): (Vec<_>, Vec<_>) =
        triples.iter().cloned().partition(|triple| world.in_kernel(call(triple)).is_ok());
    let mut interpreter = world.evaluators().remove(0);
    let (admitted, refused): (Vec<_>, Vec<_>) =
        specified.iter().cloned().partition(|triple| interpreter.eval(call(triple), &[]).is_ok());
    for batch in [specified, admitted] {
        compare(&world, Term::app(world.func("each"), &[Term::quote(Value::list(batch))]));
    }
    for triple in refused.iter().take(2).chain(unspecified.first()) {
        compare(&world, call(triple));
    }
}

#[test]
fn primitives_and_fast_paths_agree_with_the_definitions() {
    let (mut world, mut random) = (World::new(""), Random(1));
    for func in pure_functions(&world) {
        let args = ["a", "b", "c"][..func.arity()].join(" ");
        world.load(&format!("(defun f (a b c) ({} {args}))", Printer::acl2().symbol(func.name())));
        let mut arg = |place| match small_place(func) {
            Some(small) if small == place && random.below(9) == 0 => read("-1/2").remove(0),
            Some(small) if small == place => random.small(),
            _ => random.value(),
        };
        let triples: Vec<Value> = (0..300).map(|_| Value::list([arg(0), arg(1), arg(2)])).collect();
        compare_all(&world, "f", &triples);
    }
}

/// A random body over `a`, `b` and `c`, weighted towards what the compiler treats specially.
fn expression(random: &mut Random, funcs: &[Func], depth: usize) -> String {
    let constant = |value| format!("'{}", Printer::acl2().print(&value));
    if depth == 0 || random.below(8) == 0 {
        return match random.below(4) {
            0 => constant(random.value()),
            place => ["a", "b", "c"][place - 1].into(),
        };
    }
    let common = [
        "if _ _ _",
        "if _ _ _",
        "or _ _",
        "and _ _",
        "cons _ _",
        "cons _ _",
        "car _",
        "cdr _",
        "consp _",
        "not _",
        "equal _ _",
        "+ _ _",
        "- _ _",
        "* _ _",
        "< _ _",
        "let ((a _) (c _)) _",
        "let ((b (list _ _))) _",
        "g _ _ _",
        "zp _",
        "nth 1 _",
        "walk 2 _ _",
    ];
    let (func, small) = (*random.pick(funcs), constant(random.small()));
    let pattern = if random.below(4) > 0 {
        random.pick(&common).to_string()
    } else {
        let arg = |place| {
            if small_place(func) == Some(place) { format!(" {small}") } else { " _".into() }
        };
        Printer::acl2().symbol(func.name()) + &(0..func.arity()).map(arg).collect::<String>()
    };
    let mut pieces = pattern.split('_');
    let head = pieces.next().unwrap().to_string();
    format!(
        "({})",
        pieces.fold(head, |text, piece| text + &expression(random, funcs, depth - 1) + piece)
    )
}

#[test]
fn random_programs_agree() {
    let base = World::new(
        "(defun walk (n x y) (if (zp n) (cons x y) (walk (- n 1) (cdr y) (cons (car x) y))))
         (defun g (a b c) (if a b c))",
    );
    let (funcs, mut random) = (pure_functions(&base), Random(2));
    for _ in 0..200 {
        let mut world = base.clone();
        let helper = expression(&mut random, &funcs, 2).replace("(g ", "(if ");
        world.load(&format!("(defun g (a b c) {helper})"));
        world.load(&format!("(defun f (a b c) {})", expression(&mut random, &funcs, 4)));
        let triples: Vec<Value> =
            (0..20).map(|_| Value::list([(); 3].map(|()| random.value()))).collect();
        compare_all(&world, "f", &triples);
    }
}

#[test]
fn recursion_of_every_shape_agrees_while_garbage_is_collected() {
    let world = World::new(
        "(defun fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
         (defun fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
         (defun iota (n l) (if (zp n) l (iota (- n 1) (cons (* n 4611686018427387903) l))))
         (defun rev (l) (and (consp l) (binary-append (rev (cdr l)) (list (car l)))))
         (defun ping (n l kept) (if (zp n) kept (pong (- n 1) (list n l) kept)))
         (defun pong (n l kept)
           (ping n (car l) (if (equal (mod n 97) 0) (cons (cons l (expt 3 (mod n 200))) kept) kept)))
         (defun insert (k tree)
           (cond ((not tree) (list k nil nil))
                 ((< k (car tree)) (list (car tree) (insert k (nth 1 tree)) (nth 2 tree)))
                 (t (list (car tree) (nth 1 tree) (insert k (nth 2 tree))))))
         (defun grow (n tree) (if (zp n) tree (grow (- n 1) (insert (mod (* n n 7919) 10007) tree))))
         (defun rounds (n l) (if (zp n) l (rounds (- n 1) (cons (grow (* 300 n) nil) l))))
         (defun tick (s)
           (cond ((< (nth 0 s) (nth 1 s)) (list (* 3 (nth 0 s)) (nth 1 s) (cons (nth 0 s) (nth 2 s))))
                 ((evenp (nth 0 s)) (list 1 (+ 1 (nth 0 s)) nil 'extra))
                 ((equal (mod (nth 0 s) 5) 0) (update-nth 0 2 s))
                 (t (cons 2 (cons (mod (* 7 (nth 0 s)) (expt 2 70)) (cons (len s) (nth 2 s)))))))
         (defun run (s n) (if (zp n) s (run (tick s) (- n 1))))
         (defun pick (n l) (if (zp n) (car l) (pick (- n 1) (cdr l))))
         (defun picks (n l) (and (< -3 n) (cons (pick n l) (picks (- n 1) l))))",
    );
    for text in [
        "(fib 20)",
        "(fact 3000)",
        "(rev (iota 600 nil))",
        "(ping 30000 nil nil)",
        "(rounds 5 nil)",
        "(run (list 1 5 nil) 20000)",
        "(picks 9 '(a b c d e . f))",
        "(picks 19/2 (cons 1 (cons 2 '(a (b) c))))",
        "(picks 9 (cons 1 (cons 2 '(a (b) c))))",
    ] {
        compare(&world, world.term(text));
    }
}

#[test]
fn sets_of_symbols_agree() {
    let (world, lists) = (World::new(""), read("nil (a b a) (b nil . c) (1 a :a) ((a) a 7 b)"));
    for func in ["union-equal", "set-difference-equal"].map(|name| world.func(name)) {
        for (x, y) in lists.iter().flat_map(|x| lists.iter().map(move |y| (x, y))) {
            compare(&world, Term::app(func, &[x, y].map(|list| Term::quote(list.clone()))));
        }
    }
}

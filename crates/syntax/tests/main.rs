//! The reader and the printers, against what ACL2 8.5 reads and prints.

use clockstep_kernel::{Package, Symbol, Value};
use clockstep_syntax::ReadErrorKind::*;
use clockstep_syntax::*;

fn try_read(text: &str) -> Result<Value, ReadError> {
    let constants = |name| (name == acl2("*TEN*")).then_some(Value::Small(10));
    let packages = standard_packages();
    read_one(text, &ReadContext::new(&packages, acl2_package()).with_constants(&constants))
}

fn read(text: &str) -> Value {
    try_read(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn assert_prints(cases: &[(&str, &str)]) {
    for (text, printed) in cases {
        assert_eq!(Printer::acl2().print(&read(text)), *printed, "{text}");
    }
}

/// A seeded xorshift generator of numbers below a bound.
fn generator(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 8) as usize % bound
    }
}

#[test]
fn numbers() {
    assert_prints(&[
        ("(#x-1F #b101/11 #o17 #3r12 12. +5 -0 4/2 -6/4)", "(-31 5/3 15 5 12 5 0 2 -3/2)"),
        ("(#u1_000 #ux_ff #f1.5 #fx1.8p1 #f1e3 #f-2.5e-1)", "(1000 255 3/2 3 1000 -1/4)"),
        ("(#c(1 0) #C(1/2 -3))", "(1 #C(1/2 -3))"),
        (
            "(9223372036854775808 -9223372036854775809)",
            "(9223372036854775808 -9223372036854775809)",
        ),
        ("(1+ 1- - + 1/2/3 1e)", "(1+ 1- - + |1/2/3| |1E|)"),
    ]);
}

#[test]
fn symbols_characters_and_strings() {
    let awkward =
        r"(|a b| |1| |.| |..| A.B |a:b| |A#B| || |1E5| |1A| |A\|B| |+1| |^1| 12AB +. [A])";
    assert_prints(&[
        (awkward, awkward),
        (r"(a\bc |A|b :key ::k keyword::k keyword:k)", "(|AbC| AB :KEY :K :K :K)"),
        ("(acl2-user::car common-lisp:car acl2-pc::x acl2::1)", "(CAR CAR ACL2-PC::X |1|)"),
        ("#!acl2-user(a defthm #!keyword b)", "(ACL2-USER::A DEFTHM :B)"),
        (
            r"(#\a #\A #\( #\) #\space #\  #\NEWLINE #\é)",
            r"(#\a #\A #\( #\) #\Space #\Space #\Newline #\é)",
        ),
        (r#"("a\"b\\" "\n" "é→" #{"""a"b"""})"#, r#"("a\"b\\" "n" "é→" "a\"b")"#),
    ]);
}

#[test]
fn lists_comments_and_conditionals() {
    assert_prints(&[
        ("(a . (b . (c . d)))", "(A B C . D)"),
        (
            "(() 'a (quote) (quote a b) (a quote b) #'f)",
            "(NIL 'A (QUOTE) (QUOTE A B) (A QUOTE B) (FUNCTION F))",
        ),
        ("(a ; b\n #| c #| ) |# |# d #||#)", "(A D)"),
        ("(#+acl2 a #-acl2 b #+(or) c #+(and acl2 (not gcl)) d #+sbcl e)", "(A D)"),
        ("(#+sbcl (sb-ext:gc 1.5 #\\Null #(1) #.(f) #:g ,h) a)", "(A)"),
        ("(#+sbcl #+sbcl a b c)", "(C)"),
        ("(#.*ten* #1=(a) #1#)", "(10 (A) (A))"),
    ]);
}

#[test]
fn backquote() {
    assert_prints(&[
        ("`(a ,b ,@c . d)", "(CONS 'A (CONS B (APPEND C 'D)))"),
        ("`(a (b c) ,d (e 1))", "(CONS 'A (CONS '(B C) (CONS D '((E 1)))))"),
        ("(`(a b) `,a `a `(,@a) `(a . ,b) `())", "('(A B) A 'A A (CONS 'A B) 'NIL)"),
        (
            "`(a `(b ,(c ,d) ,,e ,@,f))",
            "(CONS 'A (CONS (CONS 'CONS (CONS ''B (CONS (CONS 'CONS (CONS (CONS 'C (CONS D 'NIL)) \
             (CONS (CONS 'CONS (CONS E (CONS F 'NIL))) 'NIL))) 'NIL))) 'NIL))",
        ),
    ]);
}

#[test]
fn errors_name_their_cause_and_place() {
    for (text, kind, start) in [
        ("(a (b c)", Unclosed("list"), 0),
        ("(a \"b)", Unclosed("string"), 3),
        ("(a |b)", Unclosed("symbol in bars"), 3),
        (" #| #| |#", Unclosed("block comment"), 1),
        ("'", MissingForm, 0),
        ("(a))", UnexpectedClose, 3),
        ("a b", ExtraForm, 2),
        ("(a . b c)", MisplacedDot, 7),
        ("(. a)", MisplacedDot, 1),
        ("`(,,a)", CommaOutsideBackquote, 3),
        ("`(a . ,@b)", MisplacedSplice, 0),
        ("(m1::run)", UnknownPackage("M1".into()), 1),
        ("#.*nine*", UnknownConstant("*NINE*".into()), 0),
        ("#\\Null", UnknownCharacter("Null".into()), 0),
        ("(1.5)", Float("1.5".into()), 1),
        ("1e5", Float("1e5".into()), 0),
        ("```````a", TooManyBackquotes, 6),
    ] {
        let error = try_read(text).unwrap_err();
        assert_eq!(error.is_incomplete(), matches!(kind, Unclosed(_) | MissingForm), "{text}");
        assert_eq!((error.kind, error.span.start), (kind, start), "{text}");
    }
    for text in [
        "1/0", "#xG", "#37r1", "#c(1)", "#(1)", "#:a", "a:b:c", "acl2:a", "(')", "#1#", "a\0", "’a",
    ] {
        assert!(matches!(try_read(text).unwrap_err().kind, Malformed(_)), "{text}");
    }
}

#[test]
fn the_package_can_change_between_forms() {
    let (mut packages, mut reader) = (standard_packages(), Reader::new("car car run ; end"));
    let m1 = Package::new("M1", vec![]).unwrap();
    assert!(packages.add(m1.clone()));
    let mut next = |package| reader.read(&ReadContext::new(&packages, package)).unwrap();
    assert_eq!(next(acl2_package()).unwrap().value, Symbol::lisp("CAR").into());
    assert_eq!(next(m1.clone()).unwrap().value, Symbol::new("M1", "CAR").into());
    assert_eq!(Printer::new(m1.clone()).print(&next(acl2_package()).unwrap().value), "ACL2::RUN");
    assert!(next(m1).is_none());
    assert_eq!((common_lisp_symbols().len(), acl2_exports().len()), (978, 1558));
}

#[test]
fn spans_find_the_parts_of_a_form() {
    let source = Source::new("f.lisp", "; é\r\n(f \"é\" (g x)\r\n   (g x))");
    let packages = standard_packages();
    let forms = read_all(source.text(), &ReadContext::new(&packages, acl2_package())).unwrap();
    let Form { value, spans, span } = &forms[0];
    let at = |span: Option<Span>| source.position(span.unwrap().start);
    let parts: Vec<&Value> = value.iter().collect();
    assert_eq!(spans.of(value), Some(*span));
    assert_eq!(at(spans.of(parts[2])), Position { line: 2, column: 8 });
    assert_eq!(at(spans.of_car(parts[3].cdr())), Position { line: 3, column: 7 });
    assert_eq!(source.slice(spans.of(parts[3]).unwrap()), "(g x)");
    assert_eq!(spans.of(&read("(g x)")), None);
    assert_eq!(source.line(3), "   (g x))");
}

#[test]
fn files_decode_however_they_were_saved() {
    let (saved, text) = ("(a \"é\")\r\nb\r", "(a \"é\")\nb\n");
    for marked in [saved.to_string(), format!("\u{feff}{saved}")] {
        let encodings: [Vec<u8>; 5] = [
            marked.bytes().collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        ];
        assert_eq!(encodings.map(|bytes| decode(&bytes)), [text; 5]);
    }
    assert_eq!(decode(b"\xe9 \x93a\x94\x1a"), "é “a”");
}

#[test]
fn what_acl2_reads_otherwise_is_found_in_the_decoded_text() {
    // The text from each difference on, and some words of its warning.
    type Expected = &'static [(&'static str, &'static str)];
    let cases: [(&[u8], Expected); 9] = [
        (
            "(f \"aé\" #\\ü |ñ| ß)".as_bytes(),
            &[("é", "a string"), ("ü", "a character"), ("ñ", "a symbol"), ("ß", "a symbol")],
        ),
        (b"\xEF\xBB\xBF; a\r\n\r\n\"b\r\nc\r\nd\" \"e\rf\"", &[("\nc", "CR LF"), ("\nf", "a CR,")]),
        (b"#\\\r\n#{\"\"\"a\"\r\n\"\"\"}", &[("\n#", "a character"), ("\n\"", "a string")]),
        (b"\"\xE9 \x80\"", &[("€", "Windows-1252")]),
        ("#\\; \"\\\"é\"".as_bytes(), &[("é", "a string")]),
        // Beyond Latin-1 both read the bytes of UTF-8, and comments do not count.
        ("\"λ\" ; é \"\r\n#| \"é #| |# é |# #\\\" a\r\n".as_bytes(), &[]),
        (b"\"\xE9\"\r\n", &[]),
        (b"\xFF\xFE\"\0\xE9\0\"\0", &[]),
        (b"\r\n\"open\\", &[]),
    ];
    for (bytes, expected) in cases {
        let (text, found) = (decode(bytes), differences_from_acl2(bytes));
        assert_eq!(found.len(), expected.len(), "{text}: {found:?}");
        for ((offset, warning), (rest, words)) in found.iter().zip(expected) {
            assert!(
                text[*offset..].starts_with(rest) && warning.contains(words),
                "{text}: {found:?}"
            );
        }
    }
}

#[test]
fn long_lists_work_and_nesting_has_a_limit() {
    let long = format!("({}7)", "7 ".repeat(999_999));
    assert_eq!(Printer::acl2().print(&read(&long)), long);
    let nested = |depth| format!("{}A{}", "(".repeat(depth), ")".repeat(depth));
    let deepest = read(&nested(MAX_NESTING));
    assert_eq!(Printer::acl2().pretty(&deepest), nested(MAX_NESTING));
    assert_eq!(try_read(&nested(MAX_NESTING + 1)).unwrap_err().kind, TooDeep);
    assert_eq!(try_read(&"'".repeat(1_000_000)).unwrap_err().kind, TooDeep);
}

#[test]
fn pretty_printing() {
    let printer = Printer::acl2().lowercase().width(60);
    for text in [
        "(defthm fact-is-correct
  (implies (and (natp n) (natp a))
           (equal (run (clock n) (make-state n a))
                  (* a (fact n))))
  :hints ((\"Goal\" :in-theory (disable fact))))",
        "(defun fact (n)
  (if (and (zp n) (natp n))
      1
      (* n (fact (- n 1)))))",
        "'((iload 0)
  (ifeq 10)
  (goto -10)
  (halt . 1)
  (a . b))",
    ] {
        assert_eq!(printer.pretty(&read(text)), text);
    }
    let abbreviating = Printer::acl2().abbreviate(2, 3);
    let value = read("(a (b (c)) d e)");
    assert_eq!([abbreviating.print(&value), abbreviating.pretty(&value)], ["(A (B #) D ...)"; 2]);
}

#[test]
fn format_directives() {
    let alist = read(
        r#"((#\0 a "b") (#\1 . "str") (#\2 "hi ~x0" (#\0 . 3)) (#\3 a b c) (#\5 . 3) (#\7 12 . 5)
            (#\8 "none" "~x*" "~x* and " "~x*, " (1 2 3)) (#\9 . "~@9"))"#,
    );
    for (text, expected) in [
        ("~x0 ~s1 ~@2~%", "(A \"b\") str hi 3\n"),
        ("~&3; ~v3; ~*8", "A, B and C; A, B or C; 1, 2 and 3"),
        ("~#3~[one~/~#5~[a~/b~/c~/d~]~] ~n5 ~N5", "d three Three"),
        ("a~t5b~c7~_5~~~|~|c~\n   d", "a  b   12   ~\ncd"),
        ("~x6 ~z0 ~", "~x6 ~z0 ~"),
        ("~@9", "..."),
    ] {
        assert_eq!(Printer::acl2().format(&Value::string(text), &alist), expected);
    }
}

fn random_value(below: &mut impl FnMut(usize) -> usize, depth: usize) -> Value {
    let mut text = || -> String {
        let alphabet: Vec<char> = "Aa1E+-./:|\\\"#; (é\u{a0}→".chars().collect();
        (0..below(4)).map(|_| alphabet[below(alphabet.len())]).collect()
    };
    let name = text();
    match below(if depth == 0 { 5 } else { 9 }) {
        0 => {
            Value::Small(below(100) as i64 - 50).times(&Value::Small(below(4) as i64).reciprocal())
        }
        1 => Value::Char(below(256) as u8),
        2 => Value::string(&name),
        3 => Symbol::new(["KEYWORD", "ACL2-PC"][below(2)], &name).into(),
        4 => acl2(&name).into(),
        5 => Value::cons(random_value(below, depth - 1), random_value(below, depth - 1)),
        6 => Value::list([acl2("QUOTE").into(), random_value(below, depth - 1)]),
        _ => Value::list((0..below(8)).map(|_| random_value(below, depth - 1))),
    }
}

#[test]
fn what_is_printed_reads_back() {
    let mut below = generator(1);
    for _ in 0..3000 {
        let value = random_value(&mut below, 4);
        assert_eq!(read(&Printer::acl2().print(&value)), value);
        assert_eq!(read(&Printer::acl2().lowercase().width(30).pretty(&value)), value);
    }
}

#[test]
fn any_text_gives_a_value_or_an_error_inside_it() {
    let pieces: Vec<char> = "(()) '`,@.#|\\\":;+-!=1/cxrfué{\n".chars().collect();
    let mut below = generator(2);
    for _ in 0..100_000 {
        let text: String = (0..below(10)).map(|_| pieces[below(pieces.len())]).collect();
        match try_read(&text) {
            Ok(value) => assert_eq!(read(&Printer::acl2().print(&value)), value, "{text}"),
            Err(error) => assert!(text.get(error.span.start..error.span.end).is_some(), "{text}"),
        }
    }
}

#[test]
fn a_value_with_too_long_a_text_is_outlined() {
    let printer = Printer::acl2().within(1000);
    let doubled = |times| (0..times).fold(Value::ONE, |it, _| Value::cons(it.clone(), it));
    assert!(printer.fits(&doubled(3)) && !printer.fits(&doubled(200)));
    assert_eq!(printer.print(&doubled(2)), "((1 . 1) 1 . 1)");
    let alist = Value::list([Value::cons(Value::Char(b'0'), doubled(200))]);
    for text in [
        printer.print(&doubled(200)),
        printer.pretty(&doubled(200)),
        printer.format(&Value::string("~x0"), &alist),
    ] {
        assert!(text.starts_with("(((# # # # ...)") && text.len() < 1000, "{text}");
    }
    let power = Value::Small(10).power(&Value::Small(2000), usize::MAX).unwrap();
    let atoms = Value::list([power, Value::string(&"a".repeat(2000)), Value::ONE]);
    assert_eq!(
        printer.print(&atoms),
        "(#<number of about 2001 digits> #<string of 2000 characters> 1)"
    );
}

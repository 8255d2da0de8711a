//! The language server, driven over its protocol as an editor would.

use crate::support::*;
use lsp_server::Message;
use serde_json::{Value, json};
use std::io::{BufReader, Write};
use std::sync::mpsc::{Receiver, channel};

struct Editor {
    sandbox: Sandbox,
    server: Background,
    messages: Receiver<Value>,
    /// The name of the document at hand.
    name: &'static str,
    count: u64,
}

impl Editor {
    fn start(sandbox: Sandbox, name: &'static str) -> Editor {
        let mut server = Background(spawn(sandbox.command(PROGRAM).arg("lsp")));
        let (mut output, (sender, messages)) =
            (BufReader::new(server.0.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                drop(sender.send(json!(message)));
            }
        });
        let mut editor = Editor { sandbox, server, messages, name, count: 0 };
        let capabilities =
            &editor.request("initialize", json!({"capabilities": {}}))["capabilities"];
        assert_eq!(capabilities["hoverProvider"], true);
        editor.send(json!({"method": "initialized", "params": {}}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.sandbox.path(name).display()).replace(' ', "%20")
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let (text, input) = (message.to_string(), self.server.0.stdin.as_mut().unwrap());
        write!(input, "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }

    fn next(&self, is_it: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.messages.recv_timeout(PATIENCE).unwrap())
            .find(is_it)
            .unwrap()
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        self.send(json!({"id": self.count, "method": method, "params": params}));
        self.next(|message| message["id"] == self.count)["result"].clone()
    }

    fn ask(&mut self, query: &str, line: usize, character: usize) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": self.uri(self.name)}, "position": position});
        self.request(&format!("textDocument/{query}"), params)
    }

    fn open(&mut self, text: &str) -> &mut Editor {
        let document = json!({"uri": self.uri(self.name), "version": 0, "text": text});
        self.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
        self
    }

    fn change(&mut self, text: &str) -> &mut Editor {
        self.count += 1;
        let document = json!({"uri": self.uri(self.name), "version": self.count});
        let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        self.send(json!({"method": "textDocument/didChange", "params": params}));
        self
    }

    /// The diagnostics when the check ends, and what the server's log says of its work.
    fn settle(&mut self) -> (Vec<Value>, String) {
        let mut diagnostics = None;
        loop {
            let params = &self.next(|_| true)["params"];
            diagnostics = params["diagnostics"].as_array().cloned().or(diagnostics);
            if let Some(log) = params["message"].as_str() {
                return (diagnostics.unwrap(), log.into());
            }
        }
    }
}

fn start_of(found: &Value) -> (u64, u64) {
    let start = &found["range"]["start"];
    (start["line"].as_u64().unwrap(), start["character"].as_u64().unwrap())
}

#[track_caller]
fn only(diagnostics: &[Value], start: (u64, u64), wanted: &str) {
    assert_eq!(diagnostics.len(), 1, "{diagnostics:?}");
    assert_eq!(start_of(&diagnostics[0]), start);
    assert!(diagnostics[0]["message"].as_str().unwrap().contains(wanted), "{diagnostics:?}");
}

#[test]
fn a_diagnostic_comes_at_the_right_place_and_goes_when_the_text_is_mended() {
    let mut editor = Editor::start(Sandbox::new(), "a book.lisp");
    // In UTF-16 the letter is one unit and the face two; in UTF-8 they are two bytes and four.
    let text = |rest: &str| format!("; naïve\r\n{APP}#|é😀|# {rest}");
    assert!(editor.open(&text(APP_ASSOCIATES)).settle().0.is_empty());

    let (broken, _) = editor.change(&text("(thm (equal (app x nil) x))")).settle();
    only(&broken, (2, 8), "counterexample:\n  X = 0\ncheckpoint Goal");
    only(&editor.change(&text("(thm (app x))")).settle().0, (2, 13), "APP takes 2 arguments");
    only(&editor.change(&text("(thm (app x")).settle().0, (2, 13), "never closed");
    assert!(editor.change(&text(APP_ASSOCIATES)).settle().0.is_empty());

    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    editor.send(json!({"method": "exit"}));
    assert!(editor.server.0.wait().unwrap().success());
}

#[test]
fn an_edit_costs_only_the_forms_from_there_on() {
    let mut editor = Editor::start(Sandbox::new(), "lists.lisp");
    let book = project_file("examples/lists.lisp");
    assert!(editor.open(&book).settle().0.is_empty());
    let (before, last) = book.split_at(book.rfind("(defthm ").unwrap());
    let (diagnostics, log) =
        editor.change(&(before.to_owned() + &last.replacen(' ', " new-", 1))).settle();
    assert!(diagnostics.is_empty() && log.ends_with("ran 1 form"), "{diagnostics:?} {log}");
}

#[test]
fn an_edit_cancels_the_work_that_it_makes_useless() {
    let mut editor = Editor::start(Sandbox::new(), "book.lisp");
    let text = |count| format!("(thm nil) (defun f (n) (if (zp n) 0 (f (- n 1)))) (f {count})");
    editor.open(&text("(expt 10 30)")).next(|message| message["params"]["diagnostics"].is_array());
    // Questions are answered meanwhile.
    wait_for("defun f", || editor.ask("hover", 0, 17).to_string());
    only(&editor.change(&text("3")).settle().0, (0, 0), "cannot prove");
}

#[test]
fn hover_definition_completion_and_outline() {
    let mut editor = Editor::start(Sandbox::with("base.lisp", format!("\n{APP}")), "top.lisp");
    let text =
        "(include-book \"base\")\n(defun double (x) (app x x))\n(thm (equal (len (double nil)) 0))";
    assert!(editor.open(text).settle().0.is_empty());

    assert!(editor.ask("hover", 1, 20).to_string().contains("(defun app (x y)"));
    assert_eq!(editor.ask("hover", 1, 23), Value::Null);
    let [here, included, bundled] =
        [(2, 20), (1, 20), (2, 14)].map(|(l, c)| editor.ask("definition", l, c));
    assert_eq!((&here["uri"], start_of(&here)), (&json!(editor.uri("top.lisp")), (1, 0)));
    assert!(
        included["uri"].as_str().unwrap().ends_with("/base.lisp") && start_of(&included) == (1, 0)
    );
    let copy =
        std::fs::read_to_string(&bundled["uri"].as_str().unwrap()["file://".len()..]).unwrap();
    assert!(copy.lines().nth(start_of(&bundled).0 as usize).unwrap().contains("(defun len "));

    let labels = |items: &Value, key: &str| -> Value {
        items.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
    };
    assert_eq!(labels(&editor.ask("completion", 2, 22)["items"], "label")[0], "double");
    assert_eq!(labels(&editor.ask("documentSymbol", 0, 0), "name"), json!(["base", "DOUBLE"]));
    assert_eq!(editor.ask("hover", 999, 999), Value::Null);
}

#[test]
fn saving_an_included_book_checks_the_open_one_again() {
    let mut editor = Editor::start(Sandbox::with("base.lisp", APP), "top.lisp");
    assert!(editor.open("\n(include-book \"base\")").settle().0.is_empty());
    editor.sandbox.write("base.lisp", "(thm nil)");
    let params = json!({"textDocument": {"uri": editor.uri("base.lisp")}});
    editor.send(json!({"method": "textDocument/didSave", "params": params}));
    let (diagnostics, _) = editor.settle();
    only(&diagnostics, (1, 0), "cannot prove");
    assert!(diagnostics[0]["relatedInformation"].to_string().contains("base.lisp"));
}

#[test]
fn a_java_file_is_checked_too() {
    let mut editor = Editor::start(Sandbox::new(), "Counter.java");
    let text = |bound: &str| {
        format!(
            "class Counter {{\n  //@ requires x {bound};\n  //@ ensures \\result > x;\n  \
             int next(int x) {{ return x + 1; }}\n}}"
        )
    };
    let (diagnostics, _) = editor.open(&text(">= 0")).settle();
    assert_eq!(diagnostics.len(), 1, "{diagnostics:?}");
    assert!(
        diagnostics[0]["message"].as_str().unwrap().contains("x = 2147483647"),
        "{diagnostics:?}"
    );
    assert!((2..=3).contains(&start_of(&diagnostics[0]).0), "{diagnostics:?}");
    assert!(editor.change(&text("< 2147483647")).settle().0.is_empty());
}

#[test]
fn an_nqthm_file_is_checked_an_event_at_a_time() {
    let mut editor = Editor::start(Sandbox::new(), "numbers.events");
    let text = |sum| format!("(boot-strap nqthm)\n(prove-lemma unit nil (equal (plus x 0) {sum}))");
    only(&editor.open(&text("x")).settle().0, (1, 0), "counterexample");
    let (diagnostics, log) = editor.change(&text("(fix x)")).settle();
    assert!(diagnostics.is_empty() && log.ends_with("ran 1 form"), "{diagnostics:?} {log}");
}

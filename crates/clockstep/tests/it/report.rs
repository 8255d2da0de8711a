//! The report, in a real browser.

use crate::support::*;
use clockstep_testing::needs;
use serde_json::{Value, json};

/// Checks the book, opens its report in Chromium, and gives the value of a script run there.
fn in_browser(name: &str, book: &str, status: i32, script: &str) -> Value {
    let sandbox = Sandbox::with(name, book);
    sandbox.run(&["check", "--keep-going", "--report", "report.html", name]).exits(status);
    let probe = format!(
        "<script>const one = it => document.querySelector(it);
         const texts = it => [...document.querySelectorAll(it)].map(found => found.textContent);
         const result = (() => {{ {script} }})();
         document.title = 'RESULT ' + encodeURIComponent(JSON.stringify(result)) + ' END';</script>"
    );
    sandbox.write("probed.html", sandbox.read("report.html") + &probe);
    let mut browser = sandbox.command("chromium");
    browser.env("HOME", sandbox.path("")).args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--user-data-dir=profile",
        "--dump-dom",
    ]);
    let page = Run::of(browser.arg(sandbox.path("probed.html")), b"").exits(0).out;
    let result = page.split_once("<title>RESULT ").and_then(|(_, rest)| rest.split_once(" END"));
    let result = percent_encoding::percent_decode_str(result.expect(&page).0);
    serde_json::from_str(&result.decode_utf8().unwrap()).unwrap()
}

#[test]
fn verdicts_goals_and_assumptions_with_markup_in_every_name() {
    needs!("chromium");
    let markup = "</pre><img src=x onerror=window.ran=1><script>window.ran=1</script>&amp;'";
    let book = format!(
        "(defun |{markup}| (x y) (if (consp x) (cons (car x) (|{markup}| (cdr x) y)) y))
         (defthm |1{markup}| (equal (len (|{markup}| x nil)) (len x)))
         (thm (not (equal |{markup}| \"{markup}\")))
         (skip-proofs (defthm |2{markup}| (equal x x) :rule-classes nil))
         (list \"{markup}\")"
    );
    let script = "return {
        ran: 'ran' in window, intruders: document.querySelectorAll('img, main script').length,
        file: texts('h2'), verdicts: texts('.verdict'), name: texts('.name')[0],
        values: texts('.counterexample td'), assumed: texts('.assumptions code'),
        goals: texts('.goal b'), rules: texts('.rules code'), time: texts('.event summary')[0] }";
    let page = in_browser("<b>&.lisp", &book, 1, script);
    let has = |key: &str, text: String| page[key].as_array().unwrap().contains(&json!(text));
    assert_eq!((&page["ran"], &page["intruders"]), (&json!(false), &json!(0)));
    assert_eq!(page["file"], json!(["<b>&.lisp"]));
    assert_eq!(page["verdicts"], json!(["ok", "ok", "failed", "assumed", "ok"]));
    assert_eq!(page["name"], format!("|{markup}|"));
    assert!(
        has("values", format!("\"{markup}\"")) && has("assumed", format!("|2{markup}|")),
        "{page}"
    );
    assert!(
        has("goals", "Subgoal *1/1".into()) && has("rules", format!("(:DEFINITION |{markup}|)")),
        "{page}"
    );
    assert!(page["time"].as_str().unwrap().ends_with('s'));
}

#[test]
fn a_programs_graph_has_its_assertions_and_the_run_that_breaks_them_can_be_stepped() {
    needs!("chromium");
    let book = project_file("examples/m1/factorial.lisp").replace("(imul)", "(iadd)");
    let script = "const now = () => [one('.current').textContent.trim(), ...texts('.now')];
        const start = now();
        for (const by of [1, 1, 1, -1]) one(`button[data-by='${by}']`).click();
        const second = now(), slider = one('input');
        slider.value = slider.max;
        slider.dispatchEvent(new Event('input'));
        const frame = one('svg').getBoundingClientRect();
        const fits = it => it.getBoundingClientRect().right <= frame.right;
        return { start, second, end: now(), caption: texts('.run p')[0], notes: texts('.note'),
                 assertions: texts('.assertion').map(it => it.replace(/ +/g, ' ').trim()),
                 blocks: texts('.block').length, arrows: texts('path').length,
                 fits: [...document.querySelectorAll('svg text')].every(fits) }";
    let page = in_browser("wrong.lisp", &book, 1, script);
    assert_eq!(page["caption"], "A run that breaks the contract");
    assert_eq!(page["start"], json!(["0  (iconst 1)", "0", "1", "0", "nil"]));
    assert_eq!(page["second"], json!(["2  (iload 0)", "2", "1", "1", "nil"]));
    assert_eq!(page["end"], json!(["14  (halt)", "14", "0", "2", "(2)"]));
    assert_eq!(
        [&page["blocks"], &page["arrows"], &page["fits"]],
        [&json!(5), &json!(5), &json!(true)]
    );
    let assertions = page["assertions"].as_array().unwrap();
    assert_eq!(
        (&assertions[0], &assertions[4]),
        (&json!("requires (natp n)"), &json!("decreases n"))
    );
    assert!(page["notes"].to_string().contains("by pc 0 1 2 3 4 5 6 7 8 9 10 11 12 2 3 13 14"));
}

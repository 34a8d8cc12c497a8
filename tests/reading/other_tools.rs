//! What other planners, editors and language models write.

use pjp::files::{Loaded, Loader, Source};

use crate::{COIN, COIN_PLAN, edited, eval, load, messages, solve};

/// The steps that a plan file for the coin task is read as, or its first error.
fn steps(text: &str) -> String {
    match load(COIN).read_plan(&Source::new("plan", text)) {
        Ok(plan) => plan.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "),
        Err(diagnostics) => diagnostics.as_slice()[0].message.clone(),
    }
}

#[test]
fn plans_are_read_as_other_tools_print_them() {
    for text in [
        "ff: parsing domain file\nCueing down from goal distance: 2 into depth [1]\nff: found legal plan as follows\n\n\
         step    0: PEEK ANN\n        1: LEAVE ANN\n        2: FLIP\n        3: REACH-GOAL\nplan cost: 3.0\n\ntime spent: 0.00 seconds (x)",
        r#"{"status":"solved","plan":["peek ann","leave \u0061nn","flip"],"plans":[["flip"]],"diagnostics":[{"plan":1}]}"#,
        "10.0: (flip) [1]\n0.5: (peek ann) [1]\n2.000 : (leave ann)",
        "0: (peek ann)\n0: (leave ann)\n(flip)",
        "Step 1: peek ann\nStep 2: leave ann\nStep 3: flip",
        "Here's a plan:\n```\n(peek ann)\n(leave ann)\n(flip)\n```\nCheck it with\n```sh\npjp validate\n```",
    ] {
        assert_eq!(steps(text), "peek ann, leave ann, flip", "{text}");
    }
    assert_eq!(steps("ff: goal can be simplified to TRUE. The empty plan solves it"), "");
    assert_eq!(steps(r#"{"status":"unsolvable","plan":null}"#), "this object holds no plan");
    assert!(steps(r#"{"plan":["flip""#).starts_with("this is not an object"));
}

#[test]
fn a_task_is_found_among_code_fences() {
    let (domain, problem) = COIN.split_at(COIN.find("(define (problem").expect("a problem"));
    for text in [
        format!(
            "Sure! Here's the domain (as asked):\n\n```pddl\n{domain}```\n\nAnd the \"problem:\n\n~~~\n{problem}~~~\nRun:\n```sh\npjp solve\n```"
        ),
        format!("{COIN}```\nI hope that this helps :)"),
        format!("```lisp\n{COIN}"),
    ] {
        assert_eq!(solve(&text), COIN_PLAN, "{text}");
    }
    let wrong =
        format!("Prose.\n```\n{}```", edited(COIN, &[("(increase (coin)", "(increase (con)")]));
    assert!(
        messages(&wrong).starts_with("19:24 Error: unknown function `con`"),
        "{}",
        messages(&wrong)
    );
}

#[test]
fn case_never_matters_unless_both_spellings_are_declared() {
    let task = |objects: &str| {
        format!("(define (domain d) (:predicates (at ?p)) (:action go :parameters (?p) :effect (at ?p)))
                 (define (problem p) (:objects {objects}) (:goal (at STRASSE)))")
    };
    assert_eq!(solve(&task("straße")), "(go straße)\n");
    assert_eq!(eval(&task("straße"), "GO STRASSE", "(AT Strasse)"), "true");
    assert_eq!(solve(&task("straße strasse")), "(go strasse)\n");
}

#[test]
fn windows_1252_is_decoded_throughout() {
    let read = |comment: &[u8], name: &[u8]| {
        let parts: [&[u8]; 5] = [
            b"; ",
            comment,
            b"\n(define (domain d) (:functions (f)) (:ranges (f enumerate [",
            name,
            b"]))) (define (problem p) (:goal (and)))",
        ];
        let task =
            Loaded::from_sources([Source::read("task", &parts.concat()[..]).expect("bytes")])
                .expect("a well-formed task");
        task.query("(= (f) café)").is_ok()
    };
    // The last two bytes of this name are valid UTF-8.
    assert!(read(b"", b"\x91CAF\xc9\x92"));
    assert!(read(b"\xe9 \xe9 \xe9", "café".as_bytes()));
}

#[test]
fn comments_take_no_stack() {
    let text = "; a comment\n".repeat(50_000) + COIN;
    let thread = std::thread::Builder::new().stack_size(1 << 20).spawn(move || messages(&text));
    assert_eq!(thread.expect("a thread").join().expect("no overflow"), "");
}

#[test]
fn a_large_table_takes_entries_when_it_is_loaded() -> Result<(), Box<dyn std::error::Error>> {
    let text = "(define (domain lock) (:predicates (code ?a ?b ?c ?d ?e ?f ?g ?h) (open))
                  (:action turn :parameters (?a ?b ?c ?d ?e ?f ?g ?h) :precondition (code ?a ?b ?c ?d ?e ?f ?g ?h) :effect (open)))
                (define (problem p) (:objects a b c d e f g h) (:init (code a b c d e f g h)) (:goal (open)))";
    let problem = Loader::new([Source::new("lock", text)])
        .value("code h h h h a a a a", true)
        .load()?
        .problem();
    let mut state = problem.initial_state();
    state.set("code a b c d e f g h", false)?;
    assert!(
        state
            .set("code a a a a a a a a", true)
            .is_err_and(|error| error.to_string().contains("Loader::value"))
    );
    assert_eq!(
        problem.with_initial_state(&state)?.solve()?.to_string(),
        "(turn h h h h a a a a)\n"
    );
    Ok(())
}

#[test]
fn slips_and_silent_misreads_get_a_message() {
    let edits = [
        ("(< (clock) 9)", "(== (clock) 9)"),
        ("(< (clock) 9)", "((clock) < 9)"),
        ("(< (clock) 9)", "(peeking ?a 1)"),
        ("(< (clock) 9)", "(agent ?a)"),
        ("(< (clock) 9)", "(>= (clock) 2.5e-07)"),
        ("(< (clock) 9)", "(believes ann bob (= (clock) 1))"),
        ("(< (clock) 9)", "(believes [ann bob] (= (clock) 1))"),
        ("(increase (coin) 1)", "(set (coin) 'tails')"),
        ("(increase (coin) 1)", "(and (increase (coin) 1) (assign (coin) 'tails'))"),
        ("(clock) [1,0]", "(clock) [1,0] :predict 1st_poly [1,]"),
        ("ann bob - agent", "ann 1 2 3 - agent"),
        ("(assign (coin) 'heads')", ""),
        ("(assign (coin) 'heads')", "(assign (coin) 'heads') (believes ann (= (coin) 'tails'))"),
        ("(public peeking clock)", "(public peeking clock) (infers ?i (coin) 'tails' (and))"),
        ("(:action flip", "(:derived (p) (q)) (:derived (q) (not (p))) (:action flip"),
        (
            "(:action flip",
            "(:event e :precondition (believes ann (= (clock) 1)) :effect ()) (:action flip",
        ),
        ("(:action flip", "(:process e :effect (increase (clock) #t)) (:action flip"),
        ("(:types agent)", "(:requirements :time) (:types agent)"),
        ("(:domain coin)", "(:domain coin) (:metric maximize (clock))"),
    ];
    insta::assert_snapshot!(crate::catalogue(COIN, &edits));

    let shared = "(define (domain d) (:types room) (:functions (h) (at) - room))
                  (define (problem p) (:objects hall - room) (:init (= (h) 0) (= (at) hall)) (:goal (and)))";
    assert!(
        messages(shared).starts_with("1:47 Error: (h) cannot be `0`")
            && messages(shared).contains("- number"),
        "{}",
        messages(shared)
    );
}

#[test]
fn definitions_that_double_are_refused_at_once() {
    let links = (0..60)
        .map(|n| format!("(:derived (d{}) (and (d{n}) (d{n})))", n + 1))
        .collect::<Vec<_>>()
        .concat();
    let text = format!(
        "(define (domain d) (:derived (d0) (and)) {links}) (define (problem p) (:goal (d60)))"
    );
    assert!(messages(&text).contains("over the limit"), "{}", messages(&text));
}

#[test]
fn scalings_multiply_and_bare_functions_are_read() {
    let text = "(define (domain d) (:functions (x) (total-cost)) (:action grow :effect (and (scale-up x 2) (scale-up (x) 3) (increase total-cost 1.5))))
                (define (problem p) (:init (= x 1)) (:goal (> x 30)) (:metric minimize total-cost))";
    assert_eq!((eval(text, "grow", "(x)"), messages(text)), ("6".into(), String::new()));
    assert_eq!(load(text).problem().assert_cheapest(3.0).len(), 2);
}

#[test]
fn markdown_may_quote_nest_and_touch_a_task() {
    let nested =
        |mark: &str| COIN.lines().fold(String::new(), |text, line| text + mark + line + "\n");
    for text in [
        format!("> ```pddl title=\"coin\"\n{}> ```", nested("> ")),
        format!("1. First:\n\n    ```lisp\n{}    ```", nested("    ")),
        format!(
            "```\n{}```\nIt has this action:\n```\n(:action flip :effect (increase (coin) 1))\n```",
            COIN.trim_end()
        ),
        format!("# The coin\n\nHere's the task (with a clock).\n\n{COIN}\nThat's all :)"),
    ] {
        assert_eq!((solve(&text), messages(&text)), (COIN_PLAN.into(), String::new()), "{text}");
    }
    let corrected = format!("```\n{COIN}```\nOr rather:\n```\n(:goal (and))\n```");
    assert!(
        messages(&corrected).contains("Warning: this block is skipped"),
        "{}",
        messages(&corrected)
    );
}

#[test]
fn only_a_name_that_is_like_no_other_may_be_undeclared() {
    let with = |entry: &str| messages(&edited(COIN, &[("(:init", &format!("(:init {entry}"))]));
    assert!(with("(= (petrol) 7)").contains("Warning: `petrol` is not declared"));
    assert!(with("(= (clocks) 7)").contains("Error: unknown function `clocks`"));
    assert!(Loader::new([Source::new("task", COIN)]).value("(petrol)", 7).load().is_err());
}

#[test]
fn one_name_is_a_predicate_in_formulas_and_a_function_in_terms() {
    let text = "(define (domain d) (:predicates (stock)) (:functions (stock)) (:visibility (public stock))
                  (:action fill :precondition (not (stock)) :effect (and (stock) (increase (stock) (^ 2 3)))))
                (define (problem p) (:agents a) (:init (= (stock) (/ 1 4))) (:goal (believes a (and (stock) (> (stock) 8)))))";
    assert_eq!(solve(text), "(fill)\n");
    assert_eq!(
        [eval(text, "fill", "(stock)"), eval(text, "fill", "(stock.holds)")],
        ["8.25", "true"]
    );
}

#[test]
fn two_slashes_that_stand_alone_start_a_comment() {
    for comment in ["// a remark (with a bracket", "//", "//(", "// it's ; here"] {
        let text = COIN.replace('\n', &format!(" {comment}\n"));
        assert_eq!((solve(&text), messages(&text)), (COIN_PLAN.into(), String::new()), "{text}");
    }
    let text =
        "(define (domain d) (:predicates (at ?p)) (:action go :parameters (?p) :effect (at ?p)))
                (define (problem p) (:objects a//b) (:goal (at a//b)))";
    assert_eq!(solve(text), "(go a//b)\n");
}

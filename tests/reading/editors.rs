//! Files as editors save them.

use pjp::files::{Loaded, Source};

use crate::{COIN, COIN_PLAN, edited, load, messages};

/// `text` saved in each way, with a name for the way.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252 in a comment", [b"; \x93caf\xe9\x94 \x85 (\n", text.as_bytes()].concat()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
        ("upper case", text.to_uppercase().into()),
        ("no final newline", text.trim_end().into()),
        ("colour codes", format!("\u{1b}[1;32m{text}\n\u{1b}[0m").into()),
        ("an end-of-file mark", format!("{text}\u{1a}").into()),
    ]
}

fn source(bytes: &[u8]) -> Source {
    Source::read("saved", bytes).expect("it can be read")
}

fn plan_of(source: Source) -> String {
    Loaded::from_sources([source])
        .expect("a well-formed task")
        .problem()
        .solve()
        .expect("a plan")
        .to_string()
}

#[test]
fn a_task_reads_the_same_however_it_is_saved() {
    for (way, bytes) in savings(COIN) {
        assert_eq!(plan_of(source(&bytes)), COIN_PLAN, "{way}");
    }
}

#[test]
fn names_may_be_in_any_script_case_and_composition() {
    let text = COIN
        .replace("(peeking ann)", "(peeking ZOË)")
        .replace("[ann]", "[zoe\u{308}]")
        .replace("ann", "zoë")
        .replace("flip", "翻转");
    for (way, bytes) in savings(&text) {
        assert_eq!(plan_of(source(&bytes)), "(peek zoë)\n(leave zoë)\n(翻转)\n", "{way}");
    }
}

#[test]
fn curly_quotes_and_dashes_work() {
    let text = edited(
        COIN,
        &[("'heads')", "‘heads’)"), ("\"+b[ann]\"", "“+b[ann]”"), ("ann bob -", "ann bob –")],
    );
    assert_eq!(plan_of(Source::new("pasted", &text)), COIN_PLAN);
    assert_eq!(
        messages(&edited(COIN, &[("'heads')", "‘heads)")])),
        "25:20 Error: the curly quote ‘ is not closed\n"
    );
}

#[test]
fn a_plan_reads_the_same_however_it_is_written() {
    let task = load(COIN);
    let expected = task.read_plan(&Source::new("plan", COIN_PLAN)).expect("known actions");
    let forms = [
        "0: (peek ann)\n\n1: (leave ann) ; gone\n2: (flip)\n; cost = 3",
        "0.000: (peek ann) [1.000]\n1.000: (leave ann) [1.000]\n2.000: (flip) [1.000]",
        "1. peek ann\n2) leave ann\n3 : flip",
        "peek ann, leave ann, flip",
        "(peek ann) (leave\nann), (flip)",
        r#"["peek ann", "leave ann", "flip"]"#,
    ];
    for (way, bytes) in forms.into_iter().chain([COIN_PLAN]).flat_map(savings) {
        assert_eq!(
            task.read_plan(&source(&bytes)).as_ref().ok(),
            Some(&expected),
            "{way}: {}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_bad_plan_gets_every_error() {
    let plan =
        Source::new("bad.plan", "(peak ann)\n(leave anne)\n(leave heads)\n(flip ann)\n(flip");
    insta::assert_snapshot!(load(COIN).read_plan(&plan).expect_err("it is malformed"));
}

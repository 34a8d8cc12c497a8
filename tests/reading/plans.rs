//! Plan files, as people and other planners write them.

use pjp::files::Source;

use crate::{COIN, edited, load};

/// The plans in a text, and then each message about it.
fn read(task: &str, text: &str) -> String {
    let (plans, said) = load(task)
        .read_plans(&Source::new("plan", text))
        .unwrap_or_else(|errors| (Vec::new(), errors));
    let plans = plans
        .iter()
        .map(|plan| plan.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "));
    plans
        .chain(said.as_slice().iter().map(|said| said.message.clone()))
        .collect::<Vec<_>>()
        .join(" | ")
}

#[test]
fn each_format_gives_the_same_steps() {
    for text in [
        "Step 1:\n(peek ann)\nStep 2:\n(leave\n  ann)\nStep 3:\n(flip)",
        "SequentialPlan:\n    peek(ann)\n    leave (ann)\n    flip()",
        r#"["(peek ann)", "leave(ann)", "flip"]"#,
        r#"[["peek", "ann"], ["leave", "ann"], ["flip"]]"#,
        "0.0003: (PEEK ANN) [D:1.0000; C:1.0000]\n1.0005: (LEAVE ANN) [D:1; C:1]\n2.0008: (FLIP) [D:1; C:1]",
        "1. peek ann\n2) (leave ann)\n- flip",
        "> ```text title=plan\n> (peek ann)\n> (leave ann)\n> (flip)\n> ```",
        "1. The plan:\n\n    ```\n    (peek ann)\n    (leave ann)\n    (flip)```\n\nDone.",
        "[t=0.1s, 9 KB] Solution found!\n[t=0.1s, 9 KB] Actual search time: 0s\npeek ann (1)\nleave ann (1)\nflip  (1)\n[t=0.1s, 9 KB] Plan length: 3 step(s).\nSolution found.\nPeak memory: 9 KB",
    ] {
        assert_eq!(read(COIN, text), "peek ann, leave ann, flip", "{text}");
    }
}

#[test]
fn several_plans_stay_apart() {
    for text in [
        "; plan 1 of 2\n(peek ann)\n(flip)\n; plan 2 of 2\n(flip)",
        "b (2 | 0)\n; Plan found with metric 2\n0.000: (peek ann) [0.001]\n0.001: (flip) [0.001]\n\n * All goal deadlines now no later than 2\n;;;; Solution Found\n0.000: (flip) [0.001]",
        "(peek ann)\n(flip)\n; cost = 2 (unit cost)\n(flip)\n; cost = 1 (unit cost)",
        r#"{"plan": ["peek ann", "flip"], "plans": [["peek ann", "flip"], ["flip"]]}"#,
    ] {
        assert_eq!(read(COIN, text), "peek ann, flip | flip", "{text}");
    }
}

#[test]
fn nothing_is_joined_or_skipped_in_silence() {
    for (text, start) in [
        (
            "```\n(peek ann)\n```\nthen\n```\n(flip)\n```",
            "peek ann, flip | this is a further block",
        ),
        (
            "1: peek ann\n2: leave ann\n1: flip",
            "peek ann, leave ann, flip | the numbers start again",
        ),
        ("```\n(peek ann)\n```\n(flip)", "peek ann | this line is not read"),
        ("Step 1: peek ann\nand turn it over", "peek ann | this line is not read"),
        ("; plan 1 of 1\n(peek ann)\nflap", "unknown action `flap`"),
        ("ff: found legal plan as follows\nstep 0: PEEK ANN\n1: SPIN", "unknown action `spin`"),
    ] {
        assert!(read(COIN, text).starts_with(start), "{text}: {}", read(COIN, text));
    }
}

#[test]
fn stamps_must_be_one_unit_apart_where_a_process_runs() {
    let moving = edited(
        COIN,
        &[("(:action flip", "(:process spin :effect (increase (coin) 1)) (:action flip")],
    );
    assert_eq!(read(COIN, "0: flip\n7: flip"), "flip, flip");
    assert_eq!(read(&moving, "0: flip\nflip\n2.001: flip"), "flip, flip, flip");
    assert!(read(&moving, "0: flip\n7: flip").starts_with("the time stamps 0 and 7"));
}

#[test]
fn a_line_with_the_shape_of_a_step_is_a_step() {
    for (before, after) in [
        ("", ""),
        ("", "; cost = 3 (unit cost)"),
        ("; plan 1 of 1\n", ""),
        ("Solution found!\n", "Peak memory: 9 KB"),
        ("b (2 | 0)(G);;;; Solution Found\n", ""),
        ("Number of literals: 4\n; Solution found\n", ""),
    ] {
        for steps in [
            "(peek ann)\n(X)\n(flip)",
            "peek ann\nX\nflip",
            "0.000: (peek ann) [1.000]\n1.000: (X) [1.000]\n2.000: (flip) [1.000]",
            "1. (peek ann)\n2. (X)\n3. (flip)",
        ] {
            let text = |step| format!("{before}{}\n{after}", steps.replace('X', step));
            assert_eq!(read(COIN, &text("leave ann")), "peek ann, leave ann, flip", "{}", text(""));
            assert_eq!(
                read(COIN, &text("teleport ann")),
                "unknown action `teleport`",
                "{}",
                text("")
            );
        }
        for steps in ["(teleport ann)\n(flip)", "(flip)\n(teleport ann)", "0: (teleport ann)"] {
            let text = format!("{before}{steps}\n{after}");
            assert_eq!(read(COIN, &text), "unknown action `teleport`", "{text}");
        }
    }
    let bare = "teleport ann\nflip\n; cost = 2 (unit cost)";
    assert_eq!(read(COIN, bare), "unknown action `teleport`");
}

#[test]
fn a_comment_that_a_person_wrote_means_nothing() {
    for comment in [
        "; plan found by hand from here",
        "; Solution found",
        "; each step has the same price (unit cost)",
        "; Step 2: (flip)",
        "; (so far) ~~~~~~",
        "// and then (flip",
    ] {
        for steps in ["X\n(peek ann)\n(flip)", "(peek ann)\nX\n(flip)", "peek ann X\nflip\nX"] {
            assert_eq!(read(COIN, &steps.replace('X', comment)), "peek ann, flip", "{comment}");
        }
        let text = format!("{comment}\n(flip)\nteleport ann");
        assert_eq!(read(COIN, &text), "unknown action `teleport`", "{comment}");
    }
}

#[test]
fn a_fence_need_not_line_up_with_its_list() {
    let text = "1. The plan:\n   ```\n(peek ann)\n(flip)\n   ```\n2. Check it.\n";
    assert_eq!(read(COIN, text), "peek ann, flip");
}

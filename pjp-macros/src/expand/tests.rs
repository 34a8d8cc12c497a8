use proc_macro2::{Group, Span, TokenStream, TokenTree};

use super::domain;

const LAMP: &str = r#"
    (define (domain dark-room)
      (:types night-owl early-bird - agent fuel-level)
      (:predicates (is-lit))
      (:functions (oil-left ?f - fuel-level))
      (:ranges (oil-left integer [-1,9]))
      (:rules (static (oil-left ?f) [] [,] :predict 1st_poly))
      (:visibility (public is-lit) (observes ?i (oil-left ?f) (is-lit)))
      (:action light-up
        :parameters (?o - night-owl ?f - fuel-level)
        :precondition (and (>= (- (oil-left ?f) 1) -1) (!= (@jp ("b[?o]") (oil-left ?f)) jp.none))
        :effect (and (is-lit) (decrease (oil-left ?f) 1))))
    (define (problem late-night)
      (:agents owl-1 - night-owl)
      (:objects top-up - fuel-level)
      (:init (is-lit) (= (oil-left top-up) 3))
      (:goal (believes owl-1 (= (oil-left top-up) 2))))"#;

fn expand(source: &str) -> TokenStream {
    domain(tokens(source))
}

fn tokens(source: &str) -> TokenStream {
    format!("pjp {source}").parse().expect("Rust tokens")
}

/// `code` without the name of the exported macro, which differs in each expansion.
fn stable(code: &str) -> String {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    code.split("__pjp_query_")
        .map(|part| part.trim_start_matches(is_in_name))
        .collect::<Vec<_>>()
        .join("__pjp_query")
}

/// The message of the first error in `output`.
fn error(output: &TokenStream) -> String {
    let text = output.to_string();
    let literal =
        text.split_once("compile_error ! { ").and_then(|(_, rest)| rest.split_once("\" }"));
    syn::parse_str::<syn::LitStr>(&format!("{}\"", literal.expect("an error").0))
        .expect("a string")
        .value()
}

#[test]
fn generated_code() {
    let code = prettyplease::unparse(&syn::parse2(expand(LAMP)).expect("Rust items"));
    // The snapshot is the same with and without the `serde` feature.
    let lines: Vec<_> = code.lines().filter(|line| !line.contains("serde")).collect();
    insta::assert_snapshot!(stable(&lines.join("\n")));
}

#[test]
fn tokens_need_no_positions() {
    fn unplaced(tokens: TokenStream) -> TokenStream {
        let strip = |tree| {
            let mut tree = match tree {
                TokenTree::Group(group) => {
                    Group::new(group.delimiter(), unplaced(group.stream())).into()
                }
                other => other,
            };
            tree.set_span(Span::call_site());
            tree
        };
        tokens.into_iter().map(strip).collect()
    }
    assert_eq!(
        stable(&domain(unplaced(tokens(LAMP))).to_string()),
        stable(&expand(LAMP).to_string())
    );
}

#[test]
fn output_grows_with_the_schemas_and_not_with_the_ground_actions() {
    let size = |objects: usize| {
        let names: Vec<_> = (0..objects).map(|number| format!("o{number}")).collect();
        let task = format!(
            "(define (domain d) (:predicates (done)) (:action act :parameters (?a ?b ?c) :effect (done)))
             (define (problem p) (:objects {}) (:goal (done)))",
            names.join(" ")
        );
        expand(&task).to_string().len()
    };
    // From 1,000 to 27,000 ground actions.
    assert!(size(30) < 2 * size(10));
}

#[test]
fn an_error_in_a_file_shows_its_place() {
    let problem = "(define (problem p) (:agents a - agent) (:objects x - place)
        (:ranges (marble enumerate [x]) (name enumerate [x]) (searching enumerate [x]))
        (:init (= (inside a) 1) (= (searching a) x) (= (marble) x) (= (moving) 0) (= (name x) x)) (:goal (and)))";
    let output = expand(&format!(r#""../examples/marble/domain.pddl" {problem}"#));
    assert!(output.to_string().contains("include_bytes"));
    insta::assert_snapshot!(error(&output));
}

#[test]
fn deep_nesting_is_refused() {
    let deep = format!("(define (domain d) {}{})", "(".repeat(500), ")".repeat(500));
    assert_eq!(error(&expand(&deep)), "this is over the nesting limit of 64");
}

//! Standard PDDL.

use crate::{catalogue, edited, eval, messages, solve};

const DELIVERY: &str = "\
(define (domain delivery)
  (:requirements :adl :fluents)
  (:types van bike - vehicle parcel place)
  (:constants depot - place)
  (:predicates (at ?x - (either vehicle parcel) ?p - place) (in ?x - parcel ?v - vehicle)
               (road ?a ?b - place) (fragile ?x))
  (:functions (fuel ?v - vehicle) (total-cost) - number)
  (:action load
    :parameters (?x - parcel ?v - vehicle ?p - place)
    :precondition (and (at ?x ?p) (at ?v ?p) (not (exists (?y - parcel) (in ?y ?v)))
                       (imply (fragile ?x) (exists (?w - van) (= ?w ?v))))
    :effect (in ?x ?v))
  (:action drive
    :parameters (?v - vehicle ?from ?to - place)
    :precondition (and (at ?v ?from) (not (= ?from ?to)) (or (road ?from ?to) (= ?to depot)) (>= (fuel ?v) 1.5))
    :effect (and (at ?v ?to) (not (at ?v ?from)) (decrease (fuel ?v) 1.5)
                 (increase (total-cost) 1)
                 (forall (?x - parcel)
                   (when (in ?x ?v) (and (not (at ?x ?from)) (at ?x ?to) (increase total-cost 10)))))))
(define (problem vase)
  (:domain delivery)
  (:objects cycle - bike transit - van vase - parcel shop - place note)
  (:init (at cycle shop) (at transit depot) (at vase shop) (fragile vase) (fragile note) (road depot shop)
         (= (fuel cycle) 9) (= (fuel transit) 3) (= (total-cost) 0))
  (:goal (forall (?x - parcel) (at ?x depot))))
";
const PLAN: &str =
    "(drive transit depot shop)\n(load vase transit shop)\n(drive transit shop depot)\n";

#[test]
fn types_quantifiers_conditional_effects_and_fluents() {
    assert_eq!((messages(DELIVERY), solve(DELIVERY)), (String::new(), PLAN.into()));
    assert_eq!(
        ["(total-cost)", "(fuel transit)", "(at vase shop)"].map(|q| eval(DELIVERY, PLAN, q)),
        ["12", "0", "false"]
    );
    assert_eq!(
        solve(&edited(DELIVERY, &[("(fuel transit) 3", "(fuel transit) 2.9")])),
        "no plan exists"
    );
}

#[test]
fn the_macro_reads_it_too() {
    pjp::domain! {
        (define (domain lights)
          (:constants hall)
          (:predicates (on ?room) (wired ?a ?b))
          (:functions (used) - number)
          (:action switch :parameters (?room)
            :precondition (not (= ?room hall))
            :effect (and (increase (used) 1) (forall (?other) (when (wired ?room ?other) (on ?other))))))
        (define (problem evening)
          (:objects attic porch)
          (:init (wired porch hall) (wired hall hall) (= (used) 0))
          (:goal (exists (?room) (on ?room))))
    }
    assert_eq!(
        *evening::problem().assert_shortest(1),
        [evening::Action::Switch(evening::Object::Porch)]
    );
}

#[test]
fn an_add_wins_over_a_delete() {
    let text = edited(DELIVERY, &[("(not (= ?from ?to))", "")]);
    assert_eq!(eval(&text, "drive transit depot depot", "(at transit depot)"), "true");
}

#[test]
fn predicates_are_seen_and_believed() {
    let text = "(define (domain d) (:predicates (open) (inside ?a))
        (:visibility (public inside) (observes ?i (open) (inside ?i)))
        (:action leave :parameters (?a) :effect (not (inside ?a))) (:action open :effect (open)))
        (define (problem p) (:agents a b) (:init (inside a)) (:goal (and (open) (believes a (not (open))))))";
    assert_eq!(solve(text), "(leave a)\n(open)\n");
    let queries = [
        r#"(@jp ("b[a]") (open))"#,
        r#"(@jp ("b[b]") (open))"#,
        "(believes b (open))",
        "(sees a (open))",
    ];
    assert_eq!(queries.map(|query| eval(text, "open", query)), ["true", "none", "unknown", "true"]);
}

#[test]
fn what_is_not_supported_is_named() {
    let section = |text| ("(:action load", text);
    insta::assert_snapshot!(catalogue(
        DELIVERY,
        &[
            section("(:durative-action fly :duration (= ?duration 2)) (:action load"),
            section("(:variables (dir [a,b])) (:action load"),
            ("(:domain delivery)", "(:ranges (fuel string))"),
            ("(:domain delivery)", "(:constraints (always (fragile vase)))"),
            ("(at ?x depot)", "(= (:epistemic b [a] (= (v p) 't')) 1)"),
            ("(at ?x depot)", "(preference p1 (at ?x depot))"),
            ("(fragile note)", "(at 10 (fragile note))"),
        ]
    ));
}

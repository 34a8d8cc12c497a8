//! The paper's theorems, on the tasks that meet their premises.

use pjp::laws::check_visibility;
use pjp::{Semantics, Truth, Value};
use pjp_runtime::{Observability, PredictorKind, Stance, SymbolId};

use crate::generate;
use crate::literal::Sequence;
use crate::sample::Sample;

/// Whether observation is idempotent and monotone.
fn is_lawful(sample: &Sample) -> bool {
    check_visibility(&sample.problem()).is_ok()
}

/// The premises of `f_a(f_a(s)) = f_a(s)`: lawful observation, and for each variable either
/// Reconstructive Consistency (`a` sees no more of it in its own perspective than it did) or a
/// predictor with Recursive Consistency.
fn is_introspective(sample: &Sample, history: &Sequence) -> bool {
    let (literal, agent) = (sample.literal(), [SymbolId(0)]);
    let signature = &literal.model.signature;
    let own = literal.enter(Stance::Belief, &agent, history);
    let reconstructive = |var| {
        (0..history.len()).all(|t| {
            literal.observes(&agent, var, &own, t) == literal.observes(&agent, var, history, t)
        })
    };
    let recursive = |var| {
        let law = signature.rule(var);
        let mut kinds = law.exceptions.iter().map(|own| own.1.kind).chain([law.prediction.kind]);
        // A belief that is dropped in one perspective and not in the next breaks the argument.
        signature.function(var).observability != Observability::ByItself
            && (sample.semantics == Semantics::Jp
                || kinds.all(|kind| matches!(kind, PredictorKind::Static | PredictorKind::Cycle)))
    };
    sample.semantics != Semantics::Forward
        && is_lawful(sample)
        && signature.ids().all(|var| reconstructive(var) || recursive(var))
}

/// Calls `check` with each sample that has no limit on nesting, a walk in it, and a way to ask about the end of that walk.
fn for_walks(quick: u64, mut check: impl FnMut(&mut Sample, &Sequence, &dyn Fn(&str) -> Value)) {
    for seed in crate::seeds(quick) {
        let mut sample = generate::task(seed, false);
        if !sample.literal().model.signature.nesting.is_empty() {
            continue;
        }
        let (steps, history) = sample.walk(sample.literal().start(), 7);
        let plan: Vec<_> = steps.iter().map(|step| sample.action(step)).collect();
        let (run, loaded) =
            (sample.problem().after(&plan).expect("the walk applies"), sample.loaded.clone());
        let ask = |query: &str| {
            run.value(&loaded.query(query).expect("a well-formed query")).unwrap_or(Value::None)
        };
        check(&mut sample, &history, &ask);
    }
}

fn variables(sample: &Sample) -> Vec<String> {
    let signature = &sample.literal().model.signature;
    signature.ids().map(|var| signature.name(var)).collect()
}

#[test]
fn observations_are_kept() {
    let mut kept = 0;
    for_walks(150, |sample, _, ask| {
        for var in variables(sample) {
            for outer in ["", "b[b]"] {
                let seen = ask(&format!(r#"(@jp ("{outer} s[a]") {var})"#));
                if seen != Value::None {
                    assert_eq!(
                        ask(&format!(r#"(@jp ("{outer} b[a]") {var})"#)),
                        seen,
                        "{var} in\n{}",
                        sample.text
                    );
                    kept += 1;
                }
            }
        }
    });
    assert!(kept > 0);
}

#[test]
fn a_perspective_of_itself_is_itself() {
    let mut tested = 0;
    for_walks(150, |sample, history, ask| {
        if is_introspective(sample, history) {
            tested += 1;
            for var in variables(sample) {
                let [once, twice] =
                    ["b[a]", "b[a] b[a]"].map(|chain| ask(&format!(r#"(@jp ("{chain}") {var})"#)));
                assert_eq!(once, twice, "{var} in\n{}", sample.text);
            }
        }
    });
    assert!(tested * 8 > crate::seeds(150).count(), "only {tested} tasks met the premises");
}

#[test]
fn belief_is_kd45() {
    let mut premises = [0; 4];
    for_walks(150, |sample, history, ask| {
        let introspective = is_introspective(sample, history);
        let holds = |formula: String| ask(&formula) == Value::Truth(Truth::True);
        for depth in [0, 0, 1, 2] {
            let [p, q] = [(); 2].map(|()| sample.formula(depth).replace("common", "all"));
            let axioms = [
                (
                    format!("(and (believes a {p}) (believes a (imply {p} {q})))"),
                    format!("(believes a {q})"),
                ),
                (format!("(believes a {p})"), format!("(not (believes a (not {p})))")),
                (format!("(believes a {p})"), format!("(believes a (believes a {p}))")),
                (format!("(not (believes a {p}))"), format!("(believes a (not (believes a {p})))")),
            ];
            for (axiom, (premise, conclusion)) in axioms.into_iter().enumerate() {
                if (axiom < 2 || introspective) && holds(premise) {
                    premises[axiom] += 1;
                    assert!(holds(conclusion.clone()), "{conclusion} in\n{}", sample.text);
                }
            }
        }
    });
    assert!(premises.iter().all(|&met| met > 0), "{premises:?}");
}

#[test]
fn knowledge_implies_belief() {
    let mut known = 0;
    for_walks(150, |sample, _, ask| {
        // A test for none is two-valued, so it is decided even by an observation that lacks it.
        for fact in
            [(); 8].map(|()| sample.formula(0)).iter().filter(|fact| !fact.contains("jp.none"))
        {
            if ask(&format!("(knows a {fact})")) == Value::Truth(Truth::True) {
                known += 1;
                assert_eq!(
                    ask(&format!("(believes a {fact})")),
                    Value::Truth(Truth::True),
                    "{fact} in\n{}",
                    sample.text
                );
            }
        }
    });
    assert!(known > 0);
}

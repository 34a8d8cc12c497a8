//! Public announcements, against a checker of Kripke models that shares nothing with pjp.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Truth;
use pjp::files::{Loaded, Source};

const AGENTS: [&str; 3] = ["a", "b", "c"];
const ATOMS: u8 = 4;

/// A formula of modal logic.
enum Modal {
    Atom(u8),
    Not(Box<Modal>),
    And(Box<[Modal; 2]>),
    Knows(usize, Box<Modal>),
    Common(Box<Modal>),
}

/// The worlds that are left, each as a bit for each atom. An agent sees the atoms of its mask.
struct Kripke {
    worlds: Vec<u8>,
    masks: [u8; 3],
}

impl Modal {
    fn random(random: &mut Rng, depth: u8) -> Self {
        let inner = |random: &mut Rng| Self::random(random, depth - 1);
        match if depth == 0 { 0 } else { random.u8(..9) } {
            0 => Self::Atom(random.u8(..ATOMS)),
            1..4 => Self::Not(Box::new(inner(random))),
            4 | 5 => Self::And(Box::new([inner(random), inner(random)])),
            6 | 7 => Self::Knows(random.usize(..AGENTS.len()), Box::new(inner(random))),
            _ => Self::Common(Box::new(inner(random))),
        }
    }

    /// The same in the language. Knowing is holding the opposite impossible, which is never unknown.
    fn text(&self) -> String {
        match self {
            Self::Atom(atom) => format!("(p{atom})"),
            Self::Not(inner) => format!("(not {})", inner.text()),
            Self::And(both) => format!("(and {} {})", both[0].text(), both[1].text()),
            Self::Knows(agent, inner) => {
                format!("(not (possible {} (not {})))", AGENTS[*agent], inner.text())
            }
            Self::Common(inner) => format!(r#"(= (@epi ("cb[a,b,c]") {}) epi.true)"#, inner.text()),
        }
    }
}

impl Kripke {
    fn holds(&self, formula: &Modal, world: u8) -> bool {
        let alike = |mask: u8, a: u8, b: u8| (a ^ b) & mask == 0;
        match formula {
            Modal::Atom(atom) => world >> atom & 1 == 1,
            Modal::Not(inner) => !self.holds(inner, world),
            Modal::And(both) => both.iter().all(|part| self.holds(part, world)),
            Modal::Knows(agent, inner) => self
                .worlds
                .iter()
                .all(|&other| !alike(self.masks[*agent], world, other) || self.holds(inner, other)),
            Modal::Common(inner) => {
                let mut reached = vec![world];
                while let Some(&next) = self.worlds.iter().find(|&&other| {
                    !reached.contains(&other)
                        && reached
                            .iter()
                            .any(|&known| self.masks.iter().any(|&mask| alike(mask, known, other)))
                }) {
                    reached.push(next);
                }
                reached.into_iter().all(|other| self.holds(inner, other))
            }
        }
    }
}

#[test]
fn announcements_are_those_of_kripke_models() {
    let mut eliminated = 0;
    for seed in crate::seeds(150) {
        let mut random = Rng::with_seed(seed);
        let (real, mut model) = (
            random.u8(..1 << ATOMS),
            Kripke {
                worlds: (0..1 << ATOMS).collect(),
                masks: [(); 3].map(|()| random.u8(..1 << ATOMS)),
            },
        );
        let (mut sections, mut init) = (String::new(), String::new());
        for atom in 0..ATOMS {
            let viewers = AGENTS
                .iter()
                .zip(model.masks)
                .filter(|own| own.1 >> atom & 1 == 1)
                .map(|own| format!("(= ?i {})", own.0));
            let _ = write!(
                sections,
                "(:predicates (p{atom})) (:uncertain p{atom}) (:visibility (observes ?i (p{atom}) (or {})))",
                viewers.collect::<Vec<_>>().join(" ")
            );
            let _ = write!(
                init,
                "{}",
                if real >> atom & 1 == 1 { format!("(p{atom})") } else { String::new() }
            );
        }
        let mut expected = Vec::new();
        for number in 0..4 {
            let said = Modal::random(&mut random, 3);
            let said = if model.holds(&said, real) { said } else { Modal::Not(Box::new(said)) };
            let _ = write!(
                sections,
                "(:action say{number} :precondition {} :effect ()) (:visibility (witnesses ?i (say{number}) (and)))",
                said.text()
            );
            let left: Vec<_> =
                model.worlds.iter().copied().filter(|&world| model.holds(&said, world)).collect();
            eliminated += std::mem::replace(&mut model.worlds, left).len() - model.worlds.len();
            expected.push(
                [(); 6]
                    .map(|()| Modal::random(&mut random, 5))
                    .map(|query| (query.text(), model.holds(&query, real))),
            );
        }
        let text = format!(
            "(define (domain d) (:semantics forward) {sections}) (define (problem p) (:agents a b c) (:init {init}) (:goal (and)))"
        );
        let loaded = Loaded::from_sources([Source::new("announcements", &text)])
            .expect("a well-formed task");
        let mut run = loaded.problem().start();
        for (number, queries) in expected.iter().enumerate() {
            run.apply(loaded.action(&format!("say{number}")).expect("an action"))
                .unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
            for (query, holds) in queries {
                assert_eq!(
                    run.truth(&loaded.goal(query).expect("a formula")),
                    Ok(Truth::from(*holds)),
                    "seed {seed}: {query} after {number} in\n{text}"
                );
            }
        }
    }
    assert!(eliminated > 0);
}

//! A tiny task, written against the runtime as a back end would write it.
//!
//! Agents a, b and c can look at a coin, look away, flip it, or turn on a radio. The flips count
//! down from three. Everyone sees who is looking.

use std::sync::Arc;

use crate::code::{Bound, CodeOf};
use crate::task::{
    ActionSchema, AgentId, Comparison, DeclaredGoal, Domain, Effects, Function, FunctionId, Group,
    Logic, NONE, Observability, Operation, Range, Row, Semantics, Signature, Site, SymbolId,
    Target, Truth, TypeId, VarId, Variable, VariableRule, Who,
};
use crate::world::World;

pub const COIN: VarId = VarId(3);
pub const RADIO: VarId = VarId(4);
pub const FLIPS: VarId = VarId(5);
/// Nothing writes it.
pub const HEIGHT: VarId = VarId(6);

pub fn looking(agent: u32) -> VarId {
    VarId(agent)
}

#[derive(Clone, Copy)]
pub enum TinyGoal {
    /// Each of the first so many agents believes that the coin shows 1.
    Believe(u32),
    /// a believes that the coin shows 1, and b has no belief about it.
    Secret,
    /// a believes that the coin shows 1 and that b is looking.
    Both,
    /// a and b commonly believe that the coin shows 1.
    Common,
    /// a believes that the coin shows 1, and it has never been flipped.
    Impossible,
}

#[derive(Clone)]
pub struct Tiny(pub TinyGoal);

pub const ACTIONS: [&str; 9] = [
    "look a",
    "look b",
    "look c",
    "turn a",
    "turn b",
    "turn c",
    "flip",
    "flip if a looks",
    "radio",
];

fn is_one<L: Logic>(at: L, var: VarId) -> L::Truth {
    at.compare(Comparison::Equal, at.get(var), at.number(1.0), 0.5)
}

impl Domain for Tiny {
    type Action = &'static str;

    fn actions(&self, _: Row<'_>, _: impl FnMut(usize) -> bool, each: impl FnMut(Self::Action)) {
        ACTIONS.into_iter().for_each(each);
    }

    fn precondition<L: Logic>(
        &self,
        action: &Self::Action,
        at: L,
        mut holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        *action != "flip if a looks" || holds(0, is_one(at, looking(0)))
    }

    fn effects<E: Effects>(&self, action: &Self::Action, effects: &mut E) {
        let mut write = |var, operation, value| {
            effects.effect(
                Target { var, operation, hearsay: false, deletes: false },
                |at| at.truth(Truth::True),
                |at| at.number(value),
            );
        };
        match ACTIONS.iter().position(|known| known == action) {
            Some(position @ 0..6) => {
                write(looking(position as u32 % 3), Operation::Assign, f64::from(position < 3));
            }
            Some(6 | 7) => {
                write(COIN, Operation::Assign, 1.0);
                write(FLIPS, Operation::Decrease, 1.0);
            }
            _ => write(RADIO, Operation::Assign, 1.0),
        }
    }

    fn observes<L: Logic>(&self, agent: AgentId, var: VarId, at: L) -> L::Truth {
        if var == COIN { is_one(at, looking(agent.0)) } else { at.truth(Truth::True) }
    }

    fn schema(&self, action: &Self::Action) -> usize {
        ACTIONS.iter().position(|known| known == action).unwrap_or_default()
    }

    fn encode(&self, action: &Self::Action, words: &mut Vec<u32>) {
        words.push(self.schema(action) as u32);
    }

    fn decode(&self, words: &[u32]) -> Self::Action {
        ACTIONS[words[0] as usize]
    }

    fn goal<L: Logic>(&self, at: L, mut holds: impl FnMut(usize, L::Truth) -> bool) -> bool {
        let one = |agent| Who::One(Group::of(AgentId(agent)));
        let site = || Site::new(self, [0; 5]);
        let believes = |who| at.believes(who, site, |at| is_one(at, COIN));
        let has_none = |who| {
            at.believes(who, site, |at| {
                at.compare(Comparison::Same, at.get(COIN), at.number(NONE), 0.5)
            })
        };
        (matches!(self.0, TinyGoal::Both) || holds(0, is_one(at, HEIGHT)))
            && match self.0 {
                TinyGoal::Believe(agents) => {
                    (0..agents).all(|agent| holds(1, believes(one(agent))))
                }
                TinyGoal::Secret => holds(1, believes(one(0))) && holds(2, has_none(one(1))),
                TinyGoal::Impossible => {
                    holds(1, believes(one(0))) && holds(2, at.not(is_one(at, COIN)))
                }
                TinyGoal::Both => {
                    let both = |at: L| at.min(is_one(at, COIN), is_one(at, looking(1)));
                    holds(1, at.believes(one(0), site, both))
                }
                TinyGoal::Common => holds(
                    1,
                    believes(Who::Common(
                        Group::of(AgentId(0)).with(AgentId(1)),
                        &[FunctionId(0), FunctionId(1)],
                    )),
                ),
            }
    }

    fn precondition_text(&self, _: &Self::Action, _: usize) -> String {
        "(looking a)".into()
    }

    fn goal_text(&self, part: usize) -> String {
        format!("part {part}")
    }
}

pub fn signature(semantics: Semantics) -> Signature {
    let up_to = |high| Range::Integer { low: 0.0, high };
    let declared = [
        ("looking", looking(0), Range::Boolean),
        ("coin", COIN, up_to(1.0)),
        ("radio", RADIO, Range::Boolean),
        ("flips", FLIPS, up_to(3.0)),
        ("height", HEIGHT, up_to(9.0)),
    ];
    let function = |(name, first, range): (&str, VarId, Range)| Function {
        name: name.into(),
        parameters: if first == looking(0) { vec![TypeId(0)] } else { Vec::new() },
        first,
        range,
        observability: if first == COIN { Observability::ByPublic } else { Observability::Public },
        optional: false,
        repaired: false,
        written: first != HEIGHT,
        momentary: false,
        perceived: true,
        sight_reads: (0..4).map(FunctionId).collect(),
        read_by_effects: true,
        read_by_witnesses: true,
        known_at_start: false,
        entries: None,
    };
    let schema = |name: &str| ActionSchema {
        actors: Vec::new(),
        is_wait: false,
        name: name.into(),
        parameters: Vec::new(),
        written_parts: 1,
        is_witnessed: false,
        telling: crate::task::Telling::Nothing,
        is_epistemic: false,
    };
    Signature {
        symbols: ["a", "b", "c"].map(String::from).into(),
        agents: 3,
        types: vec![(0..3).map(SymbolId).collect()],
        functions: declared.map(function).into(),
        variables: [0, 0, 0, 1, 2, 3, 4]
            .map(|function| Variable { function: FunctionId(function), rule: 0 })
            .into(),
        actions: ACTIONS.map(schema).into(),
        rules: vec![VariableRule::default()],
        semantics,
        ..Signature::default()
    }
}

/// The state in which no one is looking and the coin shows 0.
pub const INITIAL: [f64; 7] = [0.0, 0.0, 0.0, 0.0, 0.0, 3.0, 1.0];

impl Tiny {
    pub fn world(&self, signature: Signature) -> Arc<World> {
        Arc::new(World::new(Arc::new(CodeOf(self.clone())), signature))
    }

    pub fn declared_goal(&self) -> Bound<'_, Self, DeclaredGoal> {
        Bound { domain: self, query: &DeclaredGoal }
    }
}

//! A task's ground formulas as a circuit, and recording that from the task's code.

mod gates;
mod ground;
mod interval;
mod logic;
mod recorder;
mod task;

pub(crate) use self::gates::{Belief, Bits, Circuit, Gate, Inputs, Op, Passing, Test, Visit, Wire};
pub(crate) use self::ground::{Ground, GroundAction, find_writers, sort_effects, sorted};
pub(crate) use self::recorder::{Beliefs, Recorded, Recorder, Variability, Visibility};
pub(crate) use self::task::{GroundEffect, Operator, Recordable, Task, Writers};

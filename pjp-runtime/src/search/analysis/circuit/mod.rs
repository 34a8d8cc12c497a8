//! A task's ground formulas as a circuit, and recording that from the task's code.

mod code;
mod gates;
mod ground;
mod interval;
mod recorder;

pub(crate) use self::code::{ErasedTask, GroundEffect, Operator, Task, Writers};
pub(crate) use self::gates::{Belief, Bits, Circuit, Gate, Inputs, Op, Passing, Test, Visit, Wire};
pub(crate) use self::ground::{Ground, GroundAction, find_writers, sort_effects, sorted};
pub(crate) use self::recorder::{Beliefs, Recorded, Recorder, Variability};

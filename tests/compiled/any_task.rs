//! One type for many generated tasks.
//!
//! The runtime is compiled anew for each type of task, which takes over a second. `AnyTask` passes
//! each call on to the generated code of one of its tasks, so they all share one copy. It does not
//! pass on calls of the user's Rust, so its tasks must have no `:rust` section.

/// Defines `AnyTask`, `AnyAction` and `any` for the tasks in the modules that follow each path.
macro_rules! define {
    ($($path:ident: $($task:ident)*;)*) => {
        $crate::any_task::define!(@flat $($($task $path)*)*);
    };
    (@flat $($task:ident $path:ident)*) => {
        #[derive(Clone, Copy)]
        #[allow(non_camel_case_types, reason = "the variants are named for modules")]
        pub enum AnyTask { $($task),* }

        #[derive(Clone, Debug, PartialEq)]
        #[allow(non_camel_case_types, reason = "the variants are named for modules")]
        pub enum AnyAction { $($task($path::$task::Action)),* }

        /// `problem` as it was declared, as one of `AnyTask`.
        pub fn any<D: pjp::Compiled + Into<AnyTask>>(problem: &Problem<D>) -> Problem<AnyTask> {
            let task = problem.domain();
            let initial = task.pack(&problem.initial_state()).expect("its own state");
            Problem::new(task.clone().into(), problem.signature().clone(), initial)
        }

        $(impl From<$path::$task::Task> for AnyTask {
            fn from(_: $path::$task::Task) -> Self {
                Self::$task
            }
        })*

        const _: () = {
            use std::fmt;

            use pjp::Domain;
            use pjp_runtime::{AgentId, Effects, Happening, Logic, Row, VarId};

            /// Calls one method of the task at hand, with the action at hand if there is one.
            macro_rules! pass_on {
                (task $any:expr, $method:ident $arguments:tt) => {
                    match $any { $(AnyTask::$task => $path::$task::Task.$method $arguments),* }
                };
                (action $any:expr, |$own:ident, $action:ident| $call:expr) => {
                    match $any { $(AnyAction::$task($action) => {
                        let $own = $path::$task::Task;
                        $call
                    })* }
                };
            }

            impl AnyTask {
                /// The actions in `text`, which separates them by commas.
                pub fn plan(self, text: &str) -> Vec<AnyAction> {
                    let parse = |step: &str| match self {
                        $(Self::$task => step.parse().map(AnyAction::$task)),*
                    };
                    text.split_terminator(',').map(|step| parse(step).expect("a known action")).collect()
                }
            }

            impl fmt::Display for AnyAction {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    pass_on!(action self, |_task, action| action.fmt(f))
                }
            }

            impl Domain for AnyTask {
                type Action = AnyAction;

                fn actions(&self, state: Row<'_>, mut go_on: impl FnMut(usize) -> bool, mut each: impl FnMut(AnyAction)) {
                    match self {
                        $(Self::$task => $path::$task::Task.actions(state, &mut go_on, |action| each(AnyAction::$task(action)))),*
                    }
                }

                fn precondition<L: Logic>(&self, action: &AnyAction, at: L, mut holds: impl FnMut(usize, L::Truth) -> bool) -> bool {
                    let holds: &mut dyn FnMut(usize, L::Truth) -> bool = &mut holds;
                    pass_on!(action action, |task, action| task.precondition(action, at, holds))
                }

                fn effects<E: Effects>(&self, action: &AnyAction, effects: &mut E) {
                    pass_on!(action action, |task, action| task.effects(action, effects));
                }

                fn mind_effects<L: Logic>(&self, action: &AnyAction, each: &mut dyn FnMut(pjp_runtime::MindEffect<'_, L>)) {
                    pass_on!(action action, |task, action| task.mind_effects(action, each));
                }

                fn triggers<L: Logic>(&self, happening: Happening, at: L) -> L::Truth {
                    pass_on!(task self, triggers(happening, at))
                }

                fn happening_effects<E: Effects>(&self, happening: Happening, effects: &mut E) {
                    pass_on!(task self, happening_effects(happening, effects));
                }

                fn observes<L: Logic>(&self, agent: AgentId, var: VarId, at: L) -> L::Truth {
                    pass_on!(task self, observes(agent, var, at))
                }

                fn infers<L: Logic>(&self, clause: usize, agent: AgentId, var: VarId, at: L) -> L::Value {
                    pass_on!(task self, infers(clause, agent, var, at))
                }

                fn witnesses<L: Logic>(&self, agent: AgentId, action: &AnyAction, at: L) -> L::Truth {
                    pass_on!(action action, |task, action| task.witnesses(agent, action, at))
                }

                fn constraint<L: Logic>(&self, id: usize, at: L, mut holds: impl FnMut(usize, L::Truth) -> bool) -> bool {
                    let holds: &mut dyn FnMut(usize, L::Truth) -> bool = &mut holds;
                    pass_on!(task self, constraint(id, at, holds))
                }

                fn schema(&self, action: &AnyAction) -> usize {
                    pass_on!(action action, |task, action| task.schema(action))
                }

                fn encode(&self, action: &AnyAction, words: &mut Vec<u32>) {
                    pass_on!(action action, |task, action| task.encode(action, words));
                }

                fn decode(&self, words: &[u32]) -> AnyAction {
                    match self {
                        $(Self::$task => AnyAction::$task($path::$task::Task.decode(words))),*
                    }
                }

                fn goal<L: Logic>(&self, at: L, mut holds: impl FnMut(usize, L::Truth) -> bool) -> bool {
                    let holds: &mut dyn FnMut(usize, L::Truth) -> bool = &mut holds;
                    pass_on!(task self, goal(at, holds))
                }

                fn precondition_text(&self, action: &AnyAction, part: usize) -> String {
                    pass_on!(action action, |task, action| task.precondition_text(action, part))
                }

                fn goal_text(&self, part: usize) -> String {
                    pass_on!(task self, goal_text(part))
                }
            }
        };
    };
}

pub(crate) use define;

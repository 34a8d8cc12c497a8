//! Variables with no initial value that look forgotten.

use pjp_runtime::{FunctionId, Operation, VarId};

use crate::check::checker::Checker;
use crate::model::{Model, Survey};

impl Checker<'_> {
    /// Warns of a function with no value at all, and of a variable with none that the goal needs,
    /// unless something assigns it. A table with gaps is ordinary.
    pub(crate) fn missing_values(&mut self) {
        let Model { signature, initial, goal, .. } = &self.model;
        let at = self.layers.place_of(":init");
        let mut assignments = vec![Vec::new(); signature.functions.len()];
        for effect in self.model.effects().filter(|effect| effect.operation == Operation::Assign) {
            assignments[effect.target.function.index()].push(&effect.target);
        }
        let is_missing = |var: VarId| {
            // Whoever plans as an agent need not know the real value of an uncertain variable.
            let is_excused = signature.function(var).momentary
                || signature.uncertain.binary_search(&var).is_ok()
                || self.model.scope.inputs.contains(&signature.variables[var.index()].function);
            initial[var.index()].is_none()
                && !signature.rule(var).kind.is_closed_form()
                && !is_excused
        };
        let mut warn = |var, message| {
            let help = format!(
                "add `(= {} value)` to `:init`, or name it in `(:inputs ...)` if the program sets it; until it has a value, every comparison with it is unknown",
                signature.name(var)
            );
            self.diagnostics.warning(at, message).help(help);
        };

        let mut reported = vec![false; signature.functions.len()];
        for (id, function) in (0..).map(FunctionId).zip(&signature.functions) {
            let unassigned = function.optional && assignments[id.index()].is_empty();
            if let Some(first) = signature.variables_of(id).next()
                && unassigned
                && signature.variables_of(id).all(is_missing)
            {
                reported[id.index()] = true;
                warn(
                    first,
                    format!(
                        "`{}` has no initial value anywhere, and nothing assigns it",
                        function.name
                    ),
                );
            }
        }
        for read in goal.parts.iter().flat_map(|part| Survey::of(&part.formula).named) {
            let objects = read.arguments.iter().filter_map(|argument| argument.named());
            let Some(var) = signature.variable(read.function, objects) else { continue };
            let assigned = assignments[read.function.index()]
                .iter()
                .any(|target| self.model.can_name(target, var));
            if is_missing(var) && !assigned && !reported[read.function.index()] {
                warn(
                    var,
                    format!(
                        "the goal needs {}, which has no initial value and which nothing assigns",
                        signature.name(var)
                    ),
                );
            }
        }
    }
}

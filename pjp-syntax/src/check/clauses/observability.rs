//! What the finished task allows the runtime to assume of each function.

use pjp_runtime::{Function, FunctionId, Observability, Operation};

use crate::check::checker::Checker;
use crate::model::{Action, Model, Survey, Term, Visibility};

impl Checker<'_> {
    /// Marks the functions that hearsay may find spoilt, in a step that an event then saves.
    pub(crate) fn repairs(&mut self) {
        let model = &self.model;
        if !model.effects().any(|effect| effect.hearsay) {
            return;
        }
        let signature = &model.signature;
        let mut spoilt = vec![false; signature.functions.len()];
        for var in signature.ids().filter(|&var| signature.rule(var).kind.is_closed_form()) {
            spoilt[signature.variables[var.index()].function.index()] = true;
        }
        let happenings = |events| {
            let all = model.happenings.iter().zip(&signature.schemas);
            all.filter(move |own| own.1.is_event == events).map(|own| own.0)
        };
        for effect in model.actions.iter().chain(happenings(false)).flat_map(Action::writes) {
            let range = &signature.functions[effect.target.function.index()].range;
            let is_sound = effect.operation == Operation::Assign
                && matches!(effect.value, Term::Number(value) if range.contains(value));
            spoilt[effect.target.function.index()] |= !is_sound;
        }
        let mended: Vec<_> = happenings(true)
            .flat_map(Action::writes)
            .map(|effect| effect.target.function.index())
            .collect();
        for function in mended {
            self.model.signature.functions[function].repaired = spoilt[function];
        }
    }

    /// Marks the functions on which what a step writes can depend.
    pub(crate) fn reads_of_effects(&mut self) {
        let (model, mut survey) = (&self.model, Survey::default());
        model.happenings.iter().for_each(|happening| survey.condition(&happening.precondition));
        model.mind_effects().for_each(|effect| effect.survey(&mut survey));
        for effect in model.effects() {
            survey.formula(&effect.when);
            survey.term(&effect.value);
        }
        // Hearsay reads beliefs about the step itself, which any variable may have shaped.
        let has_hearsay = model.effects().any(|effect| effect.hearsay);
        let functions = &mut self.model.signature.functions;
        for function in &mut *functions {
            function.read_by_effects = has_hearsay;
        }
        survey
            .functions
            .into_iter()
            .for_each(|function| functions[function.index()].read_by_effects = true);
    }

    /// Marks the functions on which it depends who witnesses an action.
    pub(crate) fn reads_of_witnesses(&mut self) {
        for function in self.model.read_by_witnesses() {
            self.model.signature.functions[function.index()].read_by_witnesses = true;
        }
    }

    pub(crate) fn observability(&mut self) {
        let written: Vec<_> = self
            .model
            .actions
            .iter()
            .chain(&self.model.happenings)
            .flat_map(Action::writes)
            .map(|effect| effect.target.function)
            .collect();
        let read = self.model.read_by_minds();
        let functions = &mut self.model.signature.functions;
        for (function, visibility) in functions.iter_mut().zip(&self.model.visibility) {
            function.perceived = *visibility != Visibility::Clauses(Vec::new());
        }
        for function in written {
            functions[function.index()].written = true;
        }
        for function in read {
            functions[function.index()].perceived = true;
        }

        let Model { visibility, signature, actions, scope, .. } = &mut self.model;
        // Where a variable has no value, hindsight or memory can give a perspective one.
        let has_value = |function: &Function| !function.optional && !function.repaired;
        let is_public = |(own, function): (&Visibility, &Function)| {
            *own == Visibility::Public && has_value(function)
        };
        let mut public: Vec<bool> =
            visibility.iter().zip(&signature.functions).map(is_public).collect();
        for effect in
            actions.iter().flat_map(|action| &action.effects).filter(|effect| effect.hearsay)
        {
            public[effect.target.function.index()] = false;
        }
        for (index, (function, visibility_reads)) in
            signature.functions.iter_mut().zip(&scope.visibility_reads).enumerate()
        {
            function.sight_reads.clone_from(visibility_reads);
            function.observability = if public[index] {
                Observability::Public
            } else if visibility_reads.contains(&FunctionId::new(index)) {
                Observability::ByItself
            } else if has_value(function)
                && visibility_reads.iter().all(|read| public[read.index()])
            {
                Observability::ByPublic
            } else {
                Observability::ByHidden
            };
        }
    }
}

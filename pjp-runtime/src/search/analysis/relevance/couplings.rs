//! Which variables a picture must hold together.
//!
//! A belief about a variable reads what its visibility and its inferences read, and what the
//! processes and events that write it read. Under a joint semantics it can also be dropped because
//! another variable, whose visibility reads it, is missed.

use foldhash::HashSet;

use crate::belief::{Coverage, Findings};
use crate::budget::Limit;
use crate::search::analysis::circuit::{Ground, Operator, Task, Variability, Visibility, Wire};
use crate::search::limits::Limits;
use crate::task::{AgentId, Group, Happening, Signature, Truth, VarId};
use crate::world::Happenings;

pub(crate) struct Couplings {
    /// For each variable, those that must be in every picture that has it.
    pub needs: Vec<Vec<VarId>>,
    findings: Vec<Findings>,
    /// Each process and event, with the variables that it writes and that some agent simulates.
    processes: Vec<(Happening, Vec<VarId>)>,
    events: Vec<(Happening, Vec<VarId>)>,
}

impl Couplings {
    pub async fn find(
        task: &Task<'_>,
        ground: &Ground,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let &Task { signature, semantics, happenings, .. } = task;
        let joint = semantics.properties().joint;
        let is_simulated =
            |var: VarId| joint && signature.rule(var).predictions().any(|p| p.simulates);

        // A picture holds its constants too, since the domain's code reads them there.
        let variabilities = vec![Variability::Changing; signature.variables.len()];
        let recorder = task.recorder(&variabilities, &ground.missing);

        let count = signature.variables.len();
        let (mut needs, mut findings) = (vec![Vec::new(); count], vec![Findings::default(); count]);
        let with_priors: HashSet<VarId> = signature.priors.iter().map(|prior| prior.var).collect();
        for var in task.private_variables() {
            limits.pause_at(var.index(), 0).await?;
            let at = recorder.reality();
            let agents = || (0..signature.agents).map(AgentId::new);
            let sights: Vec<_> =
                agents().map(|agent| task.observes(Group::of(agent), var, at)).collect();
            for read in recorder.variables(sights.iter().copied()) {
                needs[var.index()].push(read);
                if joint && !task.is_public(read) {
                    needs[read.index()].push(var);
                }
            }
            let function = signature.variables[var.index()].function;
            let clauses = || {
                (0..signature.inferences.len())
                    .filter(|&c| signature.inferences[c].function == function)
            };
            let inferred = clauses()
                .flat_map(|clause| agents().map(move |agent| task.infers(clause, agent, var, at)));
            needs[var.index()].extend(recorder.variables(inferred.collect::<Vec<_>>()));

            let always = agents().zip(&sights).filter(|(_, sight)| **sight == Wire::TRUE);
            findings[var.index()] = Findings {
                always_seen_by: always
                    .map(|(agent, _)| agent)
                    .filter(|_| !ground.writers[var.index()].hearsay)
                    .collect(),
                constant: ground.constant[var.index()]
                    && task.past.origin.is_none()
                    && clauses().next().is_none()
                    && !with_priors.contains(&var)
                    && !is_simulated(var),
            };
        }

        let at = recorder.simulation();
        let [processes, events] = [&happenings.processes, &happenings.events].map(|all| {
            let simulated = all.iter().filter(|_| joint).map(|&happening| {
                let trigger = task.triggers(happening, at);
                let mut effects = task.effects(Operator::Happening(happening), at);
                effects.retain(|effect| {
                    is_simulated(effect.target.var) && trigger != Wire::Truth(Truth::False)
                });
                for effect in &effects {
                    needs[effect.target.var.index()].extend(recorder.variables([
                        trigger,
                        effect.when,
                        effect.value,
                    ]));
                }
                (happening, effects.iter().map(|effect| effect.target.var).collect())
            });
            simulated.collect()
        });
        Ok(Self { needs, findings, processes, events })
    }

    /// The coverage of the `pictured` variables, which include all that they need.
    pub fn coverage(&self, signature: &Signature, pictured: &[bool]) -> Coverage {
        let matters =
            |(_, writes): &&(Happening, Vec<VarId>)| writes.iter().any(|var| pictured[var.index()]);
        let [processes, events] = [&self.processes, &self.events]
            .map(|all| all.iter().filter(matters).map(|own| own.0).collect());
        let variables = signature
            .ids()
            .filter(|var| pictured[var.index()])
            .map(|var| (var, self.findings[var.index()]));
        Coverage::new(signature, variables, Happenings { processes, events })
    }
}

//! A robot fetches a mug. It looks into each room or asks, whichever is cheaper, and then follows that policy in a
//! simulated house, of which it knows only what it senses.

use house::{Action, Agent, Room, Variable};
use pjp::{Error, Problem, Value};

pjp::domain!("examples/house.pddl");

/// The real house. pjp never sees it.
struct House {
    robot: Room,
    mug: Room,
    is_held: bool,
}

impl House {
    /// Does `action`, and gives what the robot's sensors then read. No reading of the mug says "not here".
    fn act(&mut self, action: Action) -> Vec<(Variable, Value)> {
        match action {
            Action::Go(room) if self.is_held => (self.robot, self.mug) = (room, room),
            Action::Go(room) => self.robot = room,
            Action::Take => self.is_held = self.robot == self.mug,
            Action::Ask => {}
        }
        let sensors =
            [(Variable::Mug, self.robot == self.mug), (Variable::Answer, action == Action::Ask)];
        sensors
            .into_iter()
            .filter(|sensor| sensor.1)
            .map(|sensor| (sensor.0, self.mug.to_string().into()))
            .collect()
    }
}

/// The problem in which a question costs as much as `bother` steps.
fn problem(bother: f64) -> Result<Problem<house::Task>, Error> {
    house::problem()
        .with_initial_state(&house::State { bother, ..house::problem().initial_state() })
}

/// Fetches the mug from `mug`, and gives the steps taken.
fn fetch(problem: &Problem<house::Task>, mug: Room) -> Result<Vec<Action>, Error> {
    let (mut house, mut steps) = (House { robot: Room::Hall, mug, is_held: false }, Vec::new());
    let (mut run, mut follower) = (problem.start(), problem.follow(&problem.policy()?)?);
    while let Some(action) = follower.action() {
        run.sense_as(Agent::Rob, action, &house.act(action))?;
        follower.advance(&run)?;
        steps.push(action);
    }
    assert!(house.is_held && house.mug == Room::Hall);
    Ok(steps)
}

fn main() -> Result<(), Error> {
    for bother in [5.0, 2.0] {
        println!("If a question costs {bother}:\n{}", problem(bother)?.policy()?);
        println!("With the mug in the attic: {:?}\n", fetch(&problem(bother)?, Room::Attic)?);
    }
    Ok(())
}

#[test]
fn the_robot_asks_only_where_that_is_cheaper() -> Result<(), Error> {
    for (bother, cost, asks) in [(5.0, 7.0, false), (2.0, 5.0, true)] {
        problem(bother)?.assert_cheapest_policy(cost);
        for mug in [Room::Kitchen, Room::Study, Room::Attic] {
            assert_eq!(fetch(&problem(bother)?, mug)?.contains(&Action::Ask), asks);
        }
    }
    main()
}

//! A path that leads nowhere.

pjp::domain!("no/such/domain.pddl");

fn main() {}

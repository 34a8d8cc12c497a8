//! Task files that a release opened, though they are not in the form that the manual shows.

use pjp::files::Loaded;

#[test]
fn each_has_its_one_step() -> Result<(), Box<dyn std::error::Error>> {
    for name in ["banner", "list", "wrapped", "banner-of-backticks", "sketch"] {
        let task = Loaded::from_files([format!("tests/releases/task_files/1877582/{name}.pddl")])?;
        assert_eq!(task.problem().solve()?.to_string(), "(a)\n", "{name}");
        assert_eq!(task.warnings().as_slice(), [], "{name}");
    }
    Ok(())
}

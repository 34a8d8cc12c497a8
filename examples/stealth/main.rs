//! A stealth game in the terminal. Reach `>` without being caught.
//!
//!     cargo run --release --example stealth -- GUARDS [SAVED-GAME]
//!
//! Each guard searches the cells, marked `?`, where he thinks that you may be. A stone that you
//! throw sends him the wrong way.

mod game;

use std::io::{BufRead, Write};
use std::process::ExitCode;

use crate::game::{Game, Result};

const HELP: &str =
    "Type two of n, s, e, w and stay, such as `e e`; or `throw s`, `save FILE`, `quit`.";

fn converse(game: &mut Game, input: impl BufRead, output: &mut impl Write) -> Result<()> {
    writeln!(output, "{}{HELP}", game.picture()?)?;
    for line in input.lines() {
        let done = match line?.split_whitespace().collect::<Vec<_>>()[..] {
            ["quit"] => break,
            ["save", path] => game.save().and_then(|saved| Ok(std::fs::write(path, saved)?)),
            ["throw", way] => game.play([format!("throw {way}"), "step thief stay".into()]),
            [first, second] => game.play([first, second].map(|way| format!("step thief {way}"))),
            _ => Err(HELP.into()),
        };
        writeln!(
            output,
            "{}",
            done.and_then(|()| game.picture()).unwrap_or_else(|error| error.to_string())
        )?;
        if let Some(ending) = game.ending()? {
            return Ok(writeln!(output, "{ending}")?);
        }
    }
    Ok(())
}

fn start() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let guards = arguments.next().map_or(Ok(2), |number| number.parse());
    let mut game = Game::new(guards.map_err(|_| "usage: stealth GUARDS [SAVED-GAME]")?)?;
    if let Some(path) = arguments.next() {
        game.resume(&std::fs::read_to_string(path)?)?;
    }
    converse(&mut game, std::io::stdin().lock(), &mut std::io::stdout())
}

fn main() -> ExitCode {
    start()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use super::{Game, Result, converse};

    fn game(guards: u8) -> Result<Game> {
        let mut game = Game::new(guards)?;
        game.patience = std::time::Duration::MAX;
        Ok(game)
    }

    fn play(game: &mut Game, script: &str) -> Result<String> {
        let mut output = Vec::new();
        converse(game, script.replace(", ", "\n").as_bytes(), &mut output)?;
        Ok(String::from_utf8(output)?)
    }

    #[test]
    fn a_guard_goes_to_where_he_believes_the_thief_is() -> Result<()> {
        let mut first = game(1)?;
        assert_eq!(first.picture()?, "@????????\n?????????\n?????.???\n????...??\n???..G..?\n");
        play(&mut first, "throw s, n n, e e")?;
        assert_eq!(first.picture()?, "..@......\n.........\n.........\n.........\n?..G....>\n");

        let mut resumed = game(1)?;
        resumed.resume(&first.save()?)?;
        let rest = "e e, e e, e e, s s, s s";
        assert_eq!(play(&mut resumed, rest)?, play(&mut first, rest)?);
        assert_eq!(resumed.ending()?, Some("You are out."));
        assert!(game(3)?.resume(&first.save()?).is_err());
        Ok(())
    }

    #[test]
    fn a_thief_who_stands_still_is_caught() -> Result<()> {
        let script = format!("e e, s s{}", ", stay stay".repeat(25));
        assert!(play(&mut game(2)?, &script)?.ends_with("You are caught.\n"));
        Ok(())
    }
}

#!/usr/bin/env python3
"""Measures what a user of the macro waits for.

    pjp-cli/benches/build.py [EARLIER]

It builds the README's program from nothing, and then only its own crate again. EARLIER is another
checkout of pjp to do the same with. Then it runs G4 and `examples/stealth` in a dev build with the
README's profile, and in a release build. Build times are processor time.
"""

import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 3

TIMED = """
#[allow(dead_code)]
mod game;

pjp::domain!("domain.pddl", "g4.pddl");

fn least(work: impl Fn() -> game::Result<()>) -> game::Result<f64> {
    (0..9).try_fold(f64::INFINITY, |least, _| {
        let began = std::time::Instant::now();
        work().map(|()| least.min(began.elapsed().as_secs_f64()))
    })
}

fn main() -> game::Result<()> {
    let g4 = least(|| Ok(g4::problem().solve().map(drop)?))?;
    let stealth = least(|| {
        let mut game = game::Game::new(3)?;
        game.patience = std::time::Duration::MAX;
        let mut ways = ["e", "w"].into_iter().cycle().take(40);
        ways.try_for_each(|way| game.play([way; 2].map(|way| format!("step thief {way}"))))
    })?;
    Ok(println!("{g4} {stealth}"))
}
"""


def block(language: str) -> str:
    """The README's first block of code in this language."""
    return (ROOT / "README.md").read_text().split(f"```{language}\n")[1].split("```")[0]


def crate(folder: Path, checkout: Path, main: str, features: str = "", more: str = "") -> Path:
    (folder / "src").mkdir(parents=True)
    (folder / "src/main.rs").write_text(main)
    (folder / "Cargo.toml").write_text(
        '[package]\nname = "demo"\nedition = "2024"\n[dependencies]\n'
        f'pjp = {{ path = "{checkout}", features = [{features}] }}\n{more}'
    )
    shutil.copy(checkout / "Cargo.lock", folder)
    cargo(folder, "fetch")
    return folder


def cargo(folder: Path, *arguments: str) -> str:
    return subprocess.check_output(["cargo", "--quiet", *arguments], cwd=folder, text=True)


def build_seconds(folder: Path, *cleaned: str) -> float:
    """The processor time of a build after `cargo clean` with these options."""
    cargo(folder, "clean", *cleaned)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    cargo(folder, "build")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def row(name: str, seconds: list[float], unit: str = "s") -> None:
    cells = [f"{own * (1000 if unit == 'ms' else 1):.2f} {unit}" for own in seconds]
    ratio = [f"{seconds[0] / own:.2f}" for own in seconds[1:]]
    print("|", " | ".join([name, *cells, *ratio]), "|", flush=True)


def builds(scratch: Path, checkouts: list[Path]) -> None:
    crates = [
        crate(scratch / str(number), checkout, block("rust"))
        for number, checkout in enumerate(checkouts)
    ]
    for name, cleaned in ("The README's program, cold", []), ("Its own crate", ["-p", "demo"]):
        rounds = [[build_seconds(own, *cleaned) for own in crates] for _ in range(ROUNDS)]
        row(name, [min(own) for own in zip(*rounds, strict=True)])


def profiles(scratch: Path) -> None:
    more = f'serde_json = "1"\n{block("toml")}'
    folder = crate(scratch / "timed", ROOT, TIMED, '"files", "serde"', more)
    for name in "stealth/game.rs", "stealth/floor.pddl":
        shutil.copy(ROOT / "examples" / name, folder / "src")
    for name in "grapevine/domain.pddl", "grapevine/g4.pddl":
        shutil.copy(ROOT / "examples" / name, folder)
    for profile in "dev", "release":
        cargo(folder, "build", "--profile", profile)
    times = [cargo(folder, "run", "--profile", own).split() for own in ("dev", "release")]
    for name, *seconds in zip(["G4", "stealth"], *times, strict=True):
        row(f"{name}, dev and release", [float(own) for own in seconds], "ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        builds(Path(temporary), [ROOT, *(Path(own).resolve() for own in sys.argv[1:])])
        profiles(Path(temporary))

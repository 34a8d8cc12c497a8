//! By how much a search overruns slices of 2 ms.
//!
//! `cargo bench --bench slices -- FILE...` takes tasks of one file each, and searches each under `pjp` and
//! under `forward` for up to two seconds.

use std::error::Error;
use std::time::{Duration, Instant};

use pjp::files::Loaded;
use pjp::{Search, Semantics, Strategy};

const SLICE: Duration = Duration::from_millis(2);

fn overruns(loaded: &Loaded, search: &Search) -> Result<Vec<Duration>, pjp::Error> {
    let mut overruns = Vec::new();
    for semantics in [Semantics::Pjp, Semantics::Forward] {
        let mut paused = loaded.problem().with_semantics(semantics).begin_search(search);
        loop {
            let began = Instant::now();
            let has_ended = paused.run_for(SLICE)?.is_some();
            overruns.push(began.elapsed().saturating_sub(SLICE));
            if has_ended {
                break;
            }
        }
    }
    Ok(overruns)
}

fn main() -> Result<(), Box<dyn Error>> {
    let paths = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let tasks = paths.map(|path| Loaded::from_files([path])).collect::<Result<Vec<_>, _>>()?;
    for strategy in [Strategy::Fast, Strategy::Optimal] {
        let (search, mut all) = (
            Search::new().strategy(strategy).threads(1).time_limit(Duration::from_secs(2)),
            Vec::new(),
        );
        for loaded in &tasks {
            all.extend(overruns(loaded, &search)?);
        }
        all.sort();
        let Some(most) = all.last() else { return Err("name the files of some tasks".into()) };
        let [median, high] = [50, 99].map(|percent| all[all.len() * percent / 100]);
        println!(
            "{strategy:?}, {} slices: median {median:.2?}, 99th percentile {high:.2?}, most {most:.2?}",
            all.len()
        );
    }
    Ok(())
}

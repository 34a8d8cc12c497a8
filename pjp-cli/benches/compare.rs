//! Runs `pjp solve` on a folder of tasks, beside the authors' C++ planner if it is given.
//!
//!     cargo bench --bench compare -- FOLDER [--peer BINARY]
//!
//! `docs/performance.md` describes the method.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The peer's tasks that count in the ratio take longer than this, in seconds.
const NOTICEABLE: f64 = 0.1;

#[derive(Parser)]
struct Arguments {
    /// A folder of domains, each a folder with domain.pddl, its problems and perhaps visibility.pddl.
    folder: Option<PathBuf>,
    /// The peer's solver, within its checkout. Its exporter is run with $PYTHON, or python3.
    #[arg(long)]
    peer: Option<PathBuf>,
    /// The semantics to solve under. The peer has only `jp`.
    #[arg(long, default_value = "jp")]
    semantics: String,
    /// The time limit of each search.
    #[arg(long, default_value_t = 20)]
    seconds: u32,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

/// A search that found a plan or proved that there is none.
#[derive(Clone, Copy)]
struct Finished {
    length: Option<usize>,
    seconds: f64,
}

/// `optimal` and `fast`, and the peer's `bfsdc` and `cbfs`.
type Row = [Option<Finished>; 4];

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let Some(folder) = &arguments.folder else {
        println!("compare: give a folder of tasks to run it");
        return Ok(());
    };
    // Cargo runs a benchmark in its package, and paths are given from the workspace.
    std::env::set_current_dir("..")?;
    println!("| Task | optimal | fast | peer bfsdc | peer cbfs |\n|---|---|---|---|---|");
    let mut rows = Vec::new();
    for domain in entries(folder)?.into_iter().filter(|entry| entry.join("domain.pddl").exists()) {
        let is_problem = |path: &PathBuf| {
            path.extension().is_some_and(|extension| extension == "pddl")
                && !["domain", "visibility"].contains(&&*stem(path))
        };
        for problem in entries(&domain)?.into_iter().filter(is_problem) {
            let [optimal, fast] = ["optimal", "fast"]
                .map(|search| median(|| arguments.own(&domain, &problem, search)));
            let [bfsdc, cbfs] = arguments.peer(&domain, &problem)?;
            let row = [optimal?, fast?, bfsdc, cbfs];
            println!("| {}/{} | {} |", stem(&domain), stem(&problem), row.map(cell).join(" | "));
            rows.push(row);
        }
    }
    summarise(&rows, arguments.peer.is_some());
    Ok(())
}

impl Arguments {
    fn own(&self, domain: &Path, problem: &Path, search: &str) -> Result<Option<Finished>> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pjp"));
        command.arg("solve").arg(domain.join("domain.pddl")).arg(problem);
        command.args(Some(domain.join("visibility.pddl")).filter(|path| path.exists()));
        command.args([
            "--json",
            "--semantics",
            &self.semantics,
            "--search",
            search,
            "--time-limit",
            &self.seconds.to_string(),
        ]);
        let result = json(&mut command)?;
        let seconds = result["search_seconds"]
            .as_f64()
            .ok_or_else(|| format!("{}: {result}", problem.display()))?;
        Ok((result["status"] != "limit")
            .then(|| Finished { length: result["plan"].as_array().map(Vec::len), seconds }))
    }

    fn peer(&self, domain: &Path, problem: &Path) -> Result<[Option<Finished>; 2]> {
        let Some(binary) = &self.peer else { return Ok([None; 2]) };
        let exporter = binary
            .ancestors()
            .map(|folder| folder.join("tools/export_jpm_ir.py"))
            .find(|path| path.exists());
        let exporter = exporter.ok_or("the peer's binary is not within its checkout")?;
        // The peer finds a domain's visibility beside its own copy of the domain.
        let own_copy =
            exporter.with_file_name("../benchmarks").join(stem(domain)).join("domain.pddl");
        let task = tempfile::NamedTempFile::new()?;
        let mut export = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
        let output = export
            .arg(&exporter)
            .arg("-d")
            .arg(own_copy)
            .arg("-p")
            .arg(problem)
            .arg("-o")
            .arg(task.path())
            .output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }

        let timed = |options: &[&str]| -> Result<(Value, f64)> {
            let mut command = Command::new(binary);
            command
                .arg("--task")
                .arg(task.path())
                .args(["--timeout", &self.seconds.to_string()])
                .args(options);
            let began = Instant::now();
            Ok((json(&mut command)?, began.elapsed().as_secs_f64()))
        };
        let solve = |search| {
            // It does not report its search time, so the time that it takes to start is taken off.
            let (_, loading) = timed(&["--search", search, "--max-expanded", "1"])?;
            let (result, whole) = timed(&["--search", search])?;
            let length =
                result["plan"].as_array().map(Vec::len).filter(|_| result["running"] == "SUCC");
            let finished = length.is_some()
                || result["running"] == "FAILED"
                || result["running"] == "UNSOLVED";
            Ok(finished.then_some(Finished { length, seconds: (whole - loading).max(0.0) }))
        };
        Ok([median(|| solve("bfsdc"))?, median(|| solve("cbfs"))?])
    }
}

/// The middle one of five runs, or a single run if it takes over a second.
fn median(run: impl Fn() -> Result<Option<Finished>>) -> Result<Option<Finished>> {
    let first = run()?;
    let Some(quick) = first.filter(|first| first.seconds < 1.0) else { return Ok(first) };
    let mut runs = vec![quick];
    for _ in 0..4 {
        runs.extend(run()?);
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(Some(runs[runs.len() / 2]))
}

fn summarise(rows: &[Row], with_peer: bool) {
    let finished = |column: usize| rows.iter().filter_map(move |row| row[column]);
    let names = ["optimal", "fast", "peer bfsdc", "peer cbfs"];
    println!();
    for (column, name) in names.into_iter().enumerate().take(if with_peer { 4 } else { 2 }) {
        let slowest = finished(column).map(|run| run.seconds).fold(0.0, f64::max);
        println!(
            "{name}: {} of {} finished, the slowest in {slowest:.2} s",
            finished(column).count(),
            rows.len()
        );
    }
    if !with_peer {
        return;
    }
    let length = |run: Option<Finished>| run?.length;
    let longer = |row: &&Row| {
        row[2..]
            .iter()
            .filter_map(|&run| length(run))
            .any(|theirs| length(row[1]).is_none_or(|ours| ours > theirs))
    };
    println!(
        "fast is longer than a plan of the peer on {} tasks",
        rows.iter().filter(longer).count()
    );
    let pairs = rows
        .iter()
        .filter_map(|row| row[0].zip(row[2]))
        .filter(|(_, peer)| peer.seconds > NOTICEABLE);
    let logarithms: Vec<f64> = pairs.map(|(own, peer)| (peer.seconds / own.seconds).ln()).collect();
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    println!(
        "on the {} tasks that take bfsdc over {NOTICEABLE} s, optimal is {mean:.0} times faster (geometric mean)",
        logarithms.len()
    );
}

fn cell(run: Option<Finished>) -> String {
    let Some(Finished { length, seconds }) = run else { return "-".into() };
    format!(
        "{} in {:.2} ms",
        length.map_or("no plan".into(), |length| length.to_string()),
        1000.0 * seconds
    )
}

fn json(command: &mut Command) -> Result<Value> {
    Ok(serde_json::from_slice(&command.output()?.stdout)?)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

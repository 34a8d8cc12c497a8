//! What rustc says about mistakes in `domain!`, `formula!` and `term!`.
//!
//! Each file in `tests/ui` is checked against the library that the other tests use. trybuild would
//! build it and all its dependencies a second time.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value as Json;

/// The `pjp` library that Cargo has built for this test.
fn library() -> PathBuf {
    let arguments = ["test", "--no-run", "--test=compile_errors", "--message-format=json"];
    let output = Command::new(env!("CARGO")).args(arguments).output().expect("Cargo runs");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Json>();
    let library = messages
        .map(|message| message.expect("JSON"))
        .find(|message| message["target"]["name"] == "pjp" && message["target"]["kind"][0] == "lib")
        .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    library["filenames"][0].as_str().expect("a path").into()
}

/// `line` without the line numbers in its margin, and without a position in pjp's own source.
fn steady(line: &str) -> &str {
    let line = line.trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit());
    let is_in_pjp = line.starts_with("-->") && !line.contains("tests/ui");
    line.split_once(':').filter(|_| is_in_pjp).map_or(line, |(file, _)| file)
}

/// What rustc prints for `file`, less its summary.
fn errors(file: &Path, library: &Path) -> String {
    let output = Command::new("rustc")
        .args(["--edition=2024", "--emit=metadata", "--color=never", "--diagnostic-width=140"])
        .args(["--out-dir", env!("CARGO_TARGET_TMPDIR")])
        .arg(format!("--extern=pjp={}", library.display()))
        .arg(format!("-Ldependency={}", library.with_file_name("").display()))
        .arg(file)
        .output()
        .expect("rustc runs");
    assert!(!output.status.success(), "{} compiles", file.display());
    let text = String::from_utf8_lossy(&output.stderr);
    let lines = text.lines().take_while(|line| !line.starts_with("error: aborting"));
    lines.map(steady).collect::<Vec<_>>().join("\n")
}

#[test]
fn each_mistake_is_one_error_at_its_token() {
    let library = library();
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("ui");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();

    let entries = std::fs::read_dir("tests/ui").expect("the folder");
    let files = entries.map(|entry| entry.expect("a file").path());
    for file in files.filter(|file| file.extension().is_some_and(|end| end == "rs")) {
        let name = file.file_stem().expect("a name").to_string_lossy();
        insta::assert_snapshot!(&*name, errors(&file, &library));
    }
}

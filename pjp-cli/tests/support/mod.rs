//! Running the command.

#![allow(dead_code, reason = "each test program uses a part")]

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

/// No test waits longer than this for anything.
pub const DEADLINE: Duration = Duration::from_mins(2);

pub struct Output {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).expect("one JSON object")
    }
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pjp"));
    command.args(arguments).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &str) -> Output {
    let mut child = command.spawn().expect("the binary starts");
    // It may exit without reading.
    let _ = child.stdin.take().expect("a pipe").write_all(input.as_bytes());
    let output = output_of(child);
    let text = |bytes| String::from_utf8(bytes).expect("UTF-8");
    Output {
        code: output.status.code().expect("an exit code"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// What `child` prints. It is killed if it has not ended by the deadline.
pub fn output_of(child: Child) -> std::process::Output {
    let (id, (sender, receiver)) = (child.id().to_string(), std::sync::mpsc::channel());
    std::thread::spawn(move || sender.send(child.wait_with_output()));
    let ended = receiver
        .recv_timeout(DEADLINE)
        .inspect_err(|_| _ = Command::new("kill").args(["-KILL", &id]).status());
    ended.expect("the binary ends in time").expect("its output can be read")
}

pub fn pjp(arguments: &[&str]) -> Output {
    finish(&mut command(arguments), "")
}

/// A file with this text, which lasts as long as the first result.
pub fn file(text: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join("task.pddl");
    std::fs::write(&path, text).expect("it can be written");
    (folder, path.display().to_string())
}

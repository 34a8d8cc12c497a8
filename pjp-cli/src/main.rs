//! The `pjp` command.

fn main() -> std::process::ExitCode {
    pjp_cli::run(std::env::args_os()).into()
}

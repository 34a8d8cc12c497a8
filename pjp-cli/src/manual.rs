//! Shell completions and the manual page, both made from the arguments.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::arguments::Arguments;

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "pjp", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with a section for each command.
pub fn page() -> io::Result<String> {
    let mut page = Vec::new();
    // The library's own list of commands would cite a page for each.
    let whole = Man::new(Arguments::command());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_description_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    whole.render_extra_section(&mut page)?;
    for command in Arguments::command().get_subcommands() {
        let mut options = Vec::new();
        Man::new(command.clone().disable_help_flag(true)).render_options_section(&mut options)?;
        writeln!(page, ".SH \"PJP {}\"", command.get_name().to_uppercase())?;
        writeln!(page, "{}", command.get_about().map(ToString::to_string).unwrap_or_default())?;
        page.write_all(String::from_utf8_lossy(&options).replace(".SH ", ".SS ").as_bytes())?;
    }
    Ok(String::from_utf8_lossy(&page).into_owned())
}

//! A policy as a page. It needs no script: the branches after a step are a group of `details`, of which one is open at a time.

use std::fmt::{self, Write as _};

use pjp::policies::{PolicyExplanation, Possible, SectionEnd};

/// The page for the `tree` of a policy, with its style in it.
#[must_use]
pub fn render_policy(title: &str, tree: &PolicyExplanation) -> String {
    let failure = tree
        .failure
        .as_ref()
        .map(|failure| format!("<pre class=\"fails\">Invalid: {}</pre>\n", Escaped(failure)));
    format!(
        include_str!("policy.html"),
        title = Escaped(title),
        style = concat!(include_str!("base.css"), include_str!("policy.css")),
        opening = Escaped(tree.opening()),
        tree = fmt::from_fn(|f| section(f, tree, 0, 1)),
        failure = failure.unwrap_or_default(),
    )
}

/// Writes the section at `position`, whose first step has this `number`, and those after it.
fn section(
    f: &mut fmt::Formatter<'_>,
    tree: &PolicyExplanation,
    position: usize,
    number: usize,
) -> fmt::Result {
    let own = &tree.sections[position];
    writeln!(f, "{}<ol start=\"{number}\">", learnt(&own.learnt))?;
    for step in &own.steps {
        writeln!(f, "<li><code>({})</code>{}</li>", Escaped(&step.action), learnt(&step.learnt))?;
    }
    f.write_str("</ol>\n")?;
    if own.end.branches().is_empty() {
        writeln!(
            f,
            "<p class=\"end{}\">&rarr; {}</p>",
            if own.end == SectionEnd::Fails { " fails" } else { "" },
            own.end.mark()
        )?;
    }
    for &branch in own.end.branches() {
        let (condition, count) =
            (Escaped(&tree.sections[branch].condition), tree.sections[branch].possibilities);
        writeln!(f, "<details name=\"after-{position}\" id=\"branch-{branch}\">")?;
        writeln!(
            f,
            "<summary><code>{condition}</code> <small>{count} possibilit{}</small></summary>",
            if count == 1 { "y" } else { "ies" }
        )?;
        section(f, tree, branch, number + own.steps.len())?;
        f.write_str("</details>\n")?;
    }
    Ok(())
}

fn learnt(all: &[Possible]) -> String {
    if all.is_empty() {
        String::new()
    } else {
        format!("<span class=\"learnt\">{}</span>", Escaped(Possible::list(all)))
    }
}

/// Text that cannot be taken for markup.
struct Escaped<T>(T);

impl<T: fmt::Display> fmt::Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|c| match c {
            '<' => f.write_str("&lt;"),
            '&' => f.write_str("&amp;"),
            other => f.write_char(other),
        })
    }
}

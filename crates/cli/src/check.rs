//! `ode check`.

use std::path::PathBuf;

use odecad::Content;
use serde::Serialize;

use crate::console::{Bar, plain};
use crate::context::{Context, Failure, Report};

/// How many findings of one rule the text shows.
const SHOWN: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A model in any known format, or - for standard input
    model: PathBuf,
}

#[derive(Serialize)]
struct Finding {
    rule: &'static str,
    element: String,
    other: Option<String>,
    value: f64,
    limit: f64,
    message: String,
}

#[derive(Serialize)]
struct Verdict {
    model: String,
    valid: bool,
    findings: Vec<Finding>,
}

impl Report for Verdict {
    fn text(&self) -> String {
        let mut text = String::new();
        for group in self.findings.chunk_by(|a, b| a.rule == b.rule) {
            text.extend(group.iter().take(SHOWN).map(|finding| format!("{}\n", finding.message)));
            if group.len() > SHOWN {
                text += &format!("and {} more like these; --json lists them all\n", group.len() - SHOWN);
            }
        }
        let verdict = if self.valid {
            "valid".into()
        } else {
            format!("not valid, {} finding(s)", self.findings.len())
        };
        text + &format!("{}: {verdict}\n", plain(&self.model))
    }
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    let model = context.read(&arguments.model, Content::Full)?;
    let findings = model.check_with(&Bar::new().monitor())?.into_iter().map(|finding| Finding {
        rule: finding.rule.name(),
        element: finding.element.to_string(),
        other: finding.other.map(|other| other.to_string()),
        value: finding.value,
        limit: finding.limit,
        message: finding.to_string(),
    });
    let findings: Vec<Finding> = findings.collect();
    let verdict =
        Verdict { model: arguments.model.display().to_string(), valid: findings.is_empty(), findings };
    context.print(&verdict)?;
    if verdict.valid { Ok(()) } else { Err(Failure::Reported) }
}

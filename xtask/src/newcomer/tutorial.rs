//! Follows docs/tutorial.md, block by block, in an empty folder.
//!
//! | block | what is done with it |
//! |---|---|
//! | `console` | each line after `$ ` runs in a shell, and must print the lines below it |
//! | `toml` | it is the dependencies of a new project, with this repository's address in place of `ADDRESS` |
//! | `rust` | it becomes the project's `main.rs`, and runs |
//! | `text` | it is what the last program must have printed |

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::process::output;
use crate::root;

/// `commands` is the folder that has `ode`, and `cargo` makes a call of Cargo in a folder.
pub(super) fn follow(
    folder: &Path,
    commands: &Path,
    url: &str,
    cargo: impl Fn(&Path, &[&str]) -> Command,
) -> Result<()> {
    let page = fs::read_to_string(root().join("docs/tutorial.md"))?;
    fs::create_dir_all(folder.join("src"))?;
    let mut unchecked_output = None;
    let mut programs = 0;
    for block in page.split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').context("a block has no lines")?;
        match language {
            "console" => run_session(body, folder, commands)?,
            "toml" => {
                let package = "[package]\nname = \"tutorial\"\nedition = \"2024\"\n\n";
                fs::write(folder.join("Cargo.toml"), package.to_owned() + &body.replace("ADDRESS", url))?;
                // With the same versions, most of what was built for the command serves again.
                fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
            }
            "rust" => {
                ensure!(unchecked_output.is_none(), "the tutorial does not say what a program prints");
                fs::write(folder.join("src/main.rs"), body)?;
                unchecked_output = Some(String::from_utf8(output(&mut cargo(folder, &["run"]))?)?);
                programs += 1;
            }
            "text" => {
                let printed =
                    unchecked_output.take().context("the tutorial shows output without a program")?;
                ensure!(printed == body, "a program of the tutorial printed\n{printed}and not\n{body}");
            }
            other => bail!("the tutorial has a block of {other:?}, which nothing runs"),
        }
    }
    ensure!(
        programs > 0 && unchecked_output.is_none(),
        "the tutorial must end with a program and its output"
    );
    Ok(())
}

fn run_session(session: &str, folder: &Path, commands: &Path) -> Result<()> {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let path =
        std::env::join_paths([commands.to_owned()].into_iter().chain(std::env::split_paths(&inherited)))?;
    for exchange in format!("\n{session}").split("\n$ ").skip(1) {
        let (line, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("{line} 2>&1")).current_dir(folder).env("PATH", &path).env("ODE", root());
        let printed = String::from_utf8(shell.output()?.stdout)?;
        ensure!(printed.trim_end() == expected.trim_end(), "`{line}` printed\n{printed}and not\n{expected}");
    }
    Ok(())
}

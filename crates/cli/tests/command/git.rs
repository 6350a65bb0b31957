//! `ode git`, with a real git. On a machine that has none, the tests say so and end.

use std::process::Command;

use crate::freecad::{CHANGES, document};
use crate::support::Desk;

struct Repository(Desk);

impl Repository {
    /// It has two revisions of a FreeCAD document, and of a STEP assembly with the same content.
    fn new() -> Option<Self> {
        if Command::new("git").arg("--version").output().is_err() {
            eprintln!("git is not installed, so this test is skipped");
            return None;
        }
        let repository = Self(Desk::with(&[]));
        repository.git("init --quiet");
        repository.0.put(".git/info/attributes", "*.txt text");
        for name in ["stand-1.1", "revised-1.1"] {
            repository.0.put("cad/my stand.FCStd", document(name));
            let step = repository.0.piped("convert - - --to step", &document(name));
            repository.0.put("stand.STEP", step.stdout);
            repository.commit();
        }
        repository.0.ok("git setup");
        Some(repository)
    }

    #[track_caller]
    fn git(&self, line: &str) -> String {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]).args(line.split(' '));
        git.current_dir(self.0.path(""))
            .env("GIT_CONFIG_GLOBAL", "/dev/null")
            .env("GIT_CONFIG_NOSYSTEM", "1");
        let output = git.output().unwrap();
        assert!(output.status.success(), "git {line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn commit(&self) {
        self.git("add --all");
        self.git("commit --quiet --message revision");
    }
}

/// The same STEP file with another date and other entity numbers, in the opposite order.
fn exported_again(text: &str) -> String {
    let mut renumbered = String::new();
    for (index, piece) in text.replace("1970-01-01", "2031-05-06").split('#').enumerate() {
        let digits = piece.bytes().take_while(u8::is_ascii_digit).count();
        match piece[..digits].parse::<u64>() {
            Ok(number) if index > 0 => renumbered += &format!("#{}{}", 900_000 - number, &piece[digits..]),
            _ => renumbered += &format!("{}{piece}", if index > 0 { "#" } else { "" }),
        }
    }
    let (head, rest) = renumbered.split_once("DATA;\n").unwrap();
    let entities = rest[..rest.find("/* ").or(rest.find("ENDSEC;")).unwrap()].split_inclusive(";\n");
    format!(
        "{head}DATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        String::from_iter(Vec::from_iter(entities).into_iter().rev())
    )
}

#[test]
fn git_diff_prints_the_parts_and_faces_that_differ() {
    let Some(repository) = Repository::new() else { return };
    let expected = format!(
        "diff --ode a/cad/my stand.FCStd b/cad/my stand.FCStd\n{CHANGES}diff --ode a/stand.STEP b/stand.STEP\n{CHANGES}"
    );
    assert_eq!(repository.git("diff HEAD~ HEAD"), expected);
    assert_eq!(repository.git("diff HEAD~"), expected);
    assert_eq!(repository.git("log -1 -p --ext-diff --format="), expected);
    assert!(
        repository
            .git("show --ext-diff HEAD~")
            .contains("new file\nadded      Stand/Bracket: volume +7717.26\n")
    );
}

#[test]
fn git_log_prints_them_as_lines() {
    let Some(repository) = Repository::new() else { return };
    for file in ["cad", "stand.STEP"] {
        let log = repository.git(&format!("log -1 -p -- {file}"));
        let lines = [
            "-Stand/Bracket: 7 faces, volume 7717.26",
            "+Stand/Bracket: 7 faces, volume 7497.35",
            "+Stand/Fasteners/Spare pin: at (30, 10, 20)",
            "+Stand/Fasteners/Pin: colour #ff0000",
            "-Lid: hidden",
            "+  cylinder face of area 251.327 at (10, 10, 5), colour #ff0000",
        ];
        for line in lines {
            assert!(log.lines().any(|own| own == line), "{line} is not in {log}");
        }
    }
}

#[test]
fn a_file_that_was_only_exported_again_is_unchanged() {
    let Some(repository) = Repository::new() else { return };
    let text = String::from_utf8(repository.0.bytes("stand.STEP")).unwrap();
    assert!(text.contains("1970-01-01"));
    repository.0.put("stand.STEP", exported_again(&text));
    assert_eq!(
        repository.git("diff"),
        "diff --ode a/stand.STEP b/stand.STEP\nunchanged: the same parts and faces\n"
    );
    repository.commit();
    assert_eq!(repository.git("log -1 -p --format="), "");
}

#[test]
fn a_damaged_file_does_not_stop_git() {
    let Some(repository) = Repository::new() else { return };
    repository.0.put("cad/my stand.FCStd", "torn");
    std::fs::remove_file(repository.0.path("stand.STEP")).unwrap();
    let shown = repository.git("diff");
    assert!(
        shown.contains("cannot be compared: b/cad/my stand.FCStd: ")
            && shown.contains("deleted file\nremoved "),
        "{shown}"
    );
    assert!(repository.git("diff --no-ext-diff").contains("+4 bytes that cannot be read"));
}

#[test]
fn git_difftool_draws_the_picture_unless_another_tool_is_named() {
    let Some(repository) = Repository::new() else { return };
    repository.git("config ode.viewer cat>seen.png");
    let shown = repository.git("difftool HEAD~ HEAD -- stand.STEP");
    assert!(shown.contains(CHANGES) && shown.ends_with("stand.STEP.png\n"), "{shown}");
    assert!(repository.0.bytes("seen.png").starts_with(b"\x89PNG"));
    assert_eq!(
        repository
            .git("difftool --no-prompt --extcmd echo HEAD~ HEAD -- stand.STEP")
            .matches("stand.STEP")
            .count(),
        2
    );
}

#[test]
fn the_setup_can_be_repeated_and_undone() {
    let Some(repository) = Repository::new() else { return };
    let once = repository.0.bytes(".git/info/attributes");
    repository.0.ok("git setup");
    assert_eq!(
        (repository.0.bytes(".git/info/attributes"), repository.git("status --short")),
        (once, String::new())
    );
    for _ in 0..2 {
        repository.0.ok("git setup --undo");
    }
    assert_eq!(repository.0.bytes(".git/info/attributes"), b"*.txt text\n");
    assert!(repository.git("diff HEAD~ -- cad").contains("Binary files"));
    Desk::with(&[]).fails(1, "git setup", "not a git repository");
}

#[test]
fn a_file_that_was_only_moved_is_unchanged() {
    let Some(repository) = Repository::new() else { return };
    repository.git("mv cad models");
    let expected = "diff --ode a/cad/my stand.FCStd b/models/my stand.FCStd\nunchanged: the same bytes\n";
    assert_eq!(repository.git("diff --cached -M"), expected);
}

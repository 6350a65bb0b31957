use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

pub(crate) const ODE: &str = env!("CARGO_BIN_EXE_ode");

/// A folder to work in, with copies of the fixtures that OCCT wrote.
pub(crate) struct Desk(tempfile::TempDir);

impl Desk {
    pub(crate) fn with(fixtures: &[&str]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fixtures.iter().for_each(|name| desk.put(name, testkit::occt_bytes(name)));
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap())
            .and_then(|()| std::fs::write(self.path(name), bytes))
            .unwrap();
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(ODE);
        command.args(line.split(' ')).current_dir(self.0.path()).env("SOURCE_DATE_EPOCH", "86400");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn piped(&self, line: &str, input: &[u8]) -> Output {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap()
    }

    /// Runs a command that must exit with `code`, and returns its standard output and standard error.
    #[track_caller]
    pub(crate) fn exits(&self, code: i32, line: &str) -> (String, String) {
        let output = self.piped(line, b"");
        let [out, error] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(output.status.code(), Some(code), "{line}: {out}{error}");
        (out, error)
    }

    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        self.exits(0, line).0
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    pub(crate) fn fails(&self, code: i32, line: &str, words: &str) {
        let (_, error) = self.exits(code, line);
        assert!(error.contains(words), "{line}: {error}");
    }
}

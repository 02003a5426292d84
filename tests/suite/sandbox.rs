//! A folder in which a test runs the `tribe` command.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;
use tribe_tests::scratch;

pub struct Sandbox(TempDir);

/// What a command did.
#[derive(Debug, PartialEq)]
pub struct Done {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox that holds `main.tribe`.
    pub fn with(program: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write("main.tribe", program);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command with some arguments. All tests share one cache, so the runtime is built once.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tribe-under-test"));
        command.args(arguments).current_dir(self.0.path()).env("TRIBE_CACHE_DIR", scratch("cache"));
        for name in ["CLICOLOR_FORCE", "NO_COLOR", "RUST_BACKTRACE"] {
            command.env_remove(name);
        }
        command
    }

    /// Runs the command with arguments that are separated by spaces.
    pub fn tribe(&self, arguments: &str) -> Done {
        finish(&mut self.command(&arguments.split(' ').collect::<Vec<_>>()), "")
    }
}

pub fn finish(command: &mut Command, input: &str) -> Done {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let done = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Done {
        status: done.status.code().unwrap_or(-1),
        out: text(&done.stdout),
        err: text(&done.stderr),
    }
}

impl Done {
    /// Asserts success with this output and no message.
    #[track_caller]
    pub fn prints(&self, out: &str) {
        assert_eq!((self.status, self.out.as_str(), self.err.as_str()), (0, out, ""));
    }

    /// Asserts the status and a part of standard error.
    #[track_caller]
    pub fn says(&self, status: i32, part: &str) {
        assert!(
            self.status == status && self.err.contains(part),
            "status {}:\n{}",
            self.status,
            self.err
        );
    }
}

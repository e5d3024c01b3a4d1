//! Runs the binary in a scratch folder.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

/// A folder with the built-in models in it.
pub struct Desk(pub tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub messages: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        coopnet::examples()
            .iter()
            .for_each(|example| desk.write(&format!("{}.yaml", example.name), example.text));
        desk
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn start(&self, arguments: &str) -> std::process::Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_coopnet"));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub fn feed(&self, arguments: &str, input: &str) -> Run {
        let mut child = self.start(arguments);
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, messages] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run {
            code: output.status.code().unwrap(),
            out,
            messages,
        }
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }
}

//! `tribe run`: the program's streams and status, and the cache.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::thread;

use tribe_tests::files;

use crate::sandbox::{Sandbox, finish};

#[test]
fn arguments_status_errors_recursion_and_a_closed_pipe() {
    let sandbox = Sandbox::with(
        r#"int depth(int n) { return n == 0 ? 0 : 1 + depth(n - 1); }
        int main(String[] args) {
            if (args[0] == "deep") println(depth(100000));
            if (args[0] == "runaway") println(depth(-1));
            while (args[0] == "endless") println("more");
            return args.length - 1;
        }"#,
    );
    sandbox.tribe("run main.tribe -- deep").prints("100000\n");
    sandbox.tribe("run main.tribe -- a --release c").says(2, "");
    sandbox.tribe("run main.tribe").says(101, "main.tribe:3");
    let runaway = sandbox.tribe("run main.tribe -- runaway");
    assert!(runaway.status != 0 && runaway.err.contains("recursion"), "{runaway:?}");

    let mut endless = sandbox.command(&["run", "main.tribe", "--", "endless"]);
    let mut child = endless.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "more");
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
}

#[test]
fn a_missing_rustc_is_named() {
    let sandbox = Sandbox::with("void main() {}");
    let mut run = sandbox.command(&["run", "main.tribe"]);
    finish(run.env("PATH", "").env_remove("RUSTC"), "").says(2, "needs rustc");
}

#[test]
fn a_wrong_extern_is_reported_at_its_declaration() {
    let sandbox =
        Sandbox::with("void main() { println(f(1)); }\nextern int f(int n) = crate::nowhere;");
    sandbox.tribe("run main.tribe --format short").says(1, "main.tribe:2:23: error[T0005]");
}

/// A rustc that logs each build and writes a script in place of its output.
const FAKE_RUSTC: &str = r#"#!/bin/sh
[ "$1" = -vV ] && exec cat version
for target; do :; done
basename "$target" >> log
printf '#!/bin/sh\necho ran\n' > "$target"
chmod +x "$target"
"#;

#[test]
fn the_cache_builds_once_and_again_only_after_a_change_or_damage() {
    let sandbox = Sandbox::with("void main() {}");
    sandbox.write("rustc", FAKE_RUSTC);
    sandbox.write("version", "1");
    fs::set_permissions(sandbox.path("rustc"), Permissions::from_mode(0o755)).unwrap();
    let run = || {
        let mut run = sandbox.command(&["run", "main.tribe"]);
        finish(run.env("RUSTC", "./rustc").env("TRIBE_CACHE_DIR", "cache"), "")
    };
    let builds = || {
        sandbox.write("log", "");
        thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(|| run().prints("ran\n"))));
        sandbox.read("log")
    };
    assert_eq!(builds(), "libtribe_rt.rlib\nmain\n");
    assert_eq!(builds(), "");
    sandbox.write("main.tribe", "void main() { println(1); }");
    assert_eq!(builds(), "main\n");
    sandbox.write("version", "2");
    assert_eq!(builds(), "libtribe_rt.rlib\nmain\n");
    for source in files(&sandbox.path("cache"), "rs") {
        fs::write(source.with_file_name("main"), "").unwrap();
        fs::write(source.with_file_name("libtribe_rt.rlib"), "").unwrap();
    }
    assert_eq!(builds(), "libtribe_rt.rlib\nmain\n");

    let folder = sandbox.path("cache/builds");
    assert_eq!(fs::metadata(&folder).unwrap().permissions().mode() & 0o777, 0o700);
    fs::set_permissions(&folder, Permissions::from_mode(0o777)).unwrap();
    sandbox.write("log", "");
    let exposed = run();
    exposed.says(0, "other users can write to it");
    assert_eq!(
        (exposed.out, sandbox.read("log")),
        ("ran\n".into(), "libtribe_rt.rlib\nmain\n".into())
    );
}

#[test]
fn the_settings_for_crates_do_not_disturb_a_run() {
    let sandbox = Sandbox::with("#![mod(app)]\n#![runtime(renamed)]\nvoid main() { println(1); }");
    sandbox.tribe("run main.tribe").prints("1\n");
}

//! What the test binaries share: the repository's files, and rustc with a built runtime.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

use tribe_transpile::for_tests::RUNTIME;

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The files with an extension in a folder and below it, sorted.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("target") {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|it| it == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// A folder under `target/` that outlives the run.
pub fn scratch(name: &str) -> PathBuf {
    let executable = env::current_exe().unwrap();
    let folder = executable.ancestors().nth(3).unwrap().join("tmp").join(name);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn bare_rustc() -> Command {
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    rustc.arg("--edition=2024");
    rustc
}

/// rustc on edition 2024, with `tribe_rt` to link against. Debug assertions are on in both.
pub fn rustc() -> Command {
    let mut rustc = bare_rustc();
    rustc.arg(format!("--extern=tribe_rt={}", runtime().display()));
    rustc
}

/// The runtime as a library, built once for each version of it and of rustc.
pub fn runtime() -> &'static Path {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let mut hasher = DefaultHasher::new();
        (RUNTIME, bare_rustc().arg("-vV").output().unwrap().stdout).hash(&mut hasher);
        let folder = scratch(&format!("runtime-{:x}", hasher.finish()));
        let lock = fs::File::create(folder.join("lock")).unwrap();
        lock.lock().unwrap();
        let (source, library) = (folder.join("tribe_rt.rs"), folder.join("libtribe_rt.rlib"));
        if !library.exists() {
            fs::write(&source, RUNTIME).unwrap();
            let flags =
                ["--crate-type=rlib", "--cap-lints=allow", "-Copt-level=1", "-Cdebug-assertions"];
            let status = bare_rustc().args(flags).arg(source).arg("-o").arg(&library).status();
            assert!(status.unwrap().success(), "the runtime does not build");
        }
        library
    })
}

/// The Rust examples of the documentation run as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/rust.md")]
struct Documentation;

//! `tribe!`: its tokens mean what text means, and rustc learns what it read and what is wrong.

use std::env::{self, consts::DLL_EXTENSION};
use std::fs;
use std::process::Command;

use tribe_macro::tribe;

use crate::sandbox::{Sandbox, finish};

/// rustc in a sandbox that stands for a crate, with the macro that this test was built with.
pub fn rustc_with_macro(sandbox: &Sandbox) -> Command {
    let folder = env::current_exe().unwrap().with_file_name("");
    let libraries = tribe_tests::files(&folder, DLL_EXTENSION).into_iter();
    let macros = libraries.filter(|path| path.to_string_lossy().contains("tribe_macro-"));
    let newest = macros.max_by_key(|path| fs::metadata(path).unwrap().modified().unwrap()).unwrap();
    let mut rustc = tribe_tests::rustc();
    rustc.arg(format!("--extern=tribe_macro={}", newest.display()));
    rustc.current_dir(sandbox.path("")).env("CARGO_MANIFEST_DIR", sandbox.path(""));
    rustc
}

tribe! {
    #![mod(tokens)]
    /// Comments of both kinds become attributes on the way.
    String literals() {
        /** Even here. */
        return 0xFFFF_FFFF + " " + 10L + " " + 2.5d + " " + 1e3 + " " + .5 + "\u{e9}\033" + '\'' + r"\d";
    }
    int operators(int a) {
        Map<int, List<int>>m= new Map<>();
        a >>>= 1;
        int b = a+++a;
        return a<-1 || a >= 9 ? 0 : (a << 2 >> 1) - -m.size();
    }
    int divide(int r#type) { return 1 / type; }
}
const DIVIDE_LINE: u32 = line!() - 2;

macro_rules! adder {
    ($name:ident, $ty:tt, $step:literal) => {
        tribe! { $ty $name($ty n) { return n + $step; } }
    };
}
adder!(two_less, int, -2);

#[test]
fn tokens_mean_what_text_means() {
    assert_eq!(tokens::literals(), "-1 10 2.5 1000.0 0.5é\x1b'\\d");
    assert_eq!(tokens::operators(6), 8);
    assert_eq!(two_less(5), 3);
}

#[test]
fn a_run_time_error_names_the_line_of_the_rust_file() {
    let error = tribe_rt::catch(|| tokens::divide(0)).unwrap_err().to_string();
    assert!(error.contains(&format!("{}:{DIVIDE_LINE}", file!())), "{error}");
}

fn check(sandbox: &Sandbox, source: &str) -> crate::sandbox::Done {
    sandbox.write("lib.rs", source);
    let arguments = ["--crate-type=lib", "--emit=metadata,dep-info", "lib.rs"];
    finish(rustc_with_macro(sandbox).args(arguments), "")
}

#[test]
fn the_crate_depends_on_each_imported_file_and_on_no_other() {
    let sandbox = Sandbox::with("import \"sub/inner.tribe\"; int outer() { return inner(); }");
    sandbox.write("sub/inner.tribe", "int inner() { return 1; }");
    sandbox.write("unused.tribe", "");
    check(&sandbox, "tribe_macro::tribe! { import \"main.tribe\"; }").prints("");
    let rules = sandbox.read("lib.d");
    let inputs = rules.lines().filter_map(|line| line.strip_suffix(':'));
    let inputs: Vec<_> = inputs.map(|path| path.rsplit('/').next().unwrap()).collect();
    assert_eq!(inputs, ["lib.rs", "main.tribe", "inner.tribe"]);

    sandbox.write("sub/inner.tribe", "\nint inner() { return 1 }");
    let done = check(&sandbox, "tribe_macro::tribe! { import \"main.tribe\"; }");
    done.says(1, "--> sub/inner.tribe:2:24");
    done.says(1, "2 | int inner() { return 1 }");
}

#[test]
fn code_from_another_version_is_refused() {
    let sandbox = Sandbox::with("int one() { return 1; }");
    let rust = sandbox.tribe("build main.tribe -o -").out;
    check(&sandbox, &rust).prints("");
    let older = rust.replace(env!("CARGO_PKG_VERSION"), "0.0.1");
    check(&sandbox, &older).says(1, "another version of tribe-rt");
}

#[test]
fn a_program_at_every_limit_compiles() {
    let source = format!("tribe_macro::tribe! {{ {} }}", crate::limits::largest_program());
    check(&Sandbox::new(), &source).prints("");
}

//! The library interface of `tribe-transpile`.

use std::io::ErrorKind;

use tribe_transpile::{check, transpile};

use crate::sandbox::Sandbox;

#[test]
fn transpile_gives_the_text_of_the_command_and_the_files_read() {
    let sandbox = Sandbox::with("import \"part.tribe\"; int two() { return 2 * one(); }");
    sandbox.write("part.tribe", "int one() { return 1; }");
    let path = sandbox.path("main.tribe");
    let output = transpile(&path).unwrap();
    sandbox.tribe(&format!("build {} -o -", path.display())).prints(output.rust());
    let expected =
        ["main.tribe", "part.tribe"].map(|name| sandbox.path(name).canonicalize().unwrap());
    assert_eq!(output.files(), expected);
    assert!(output.warnings().is_empty());
}

#[test]
fn errors_and_warnings_are_data_and_text() {
    let sandbox = Sandbox::with("\nint n = ;");
    let path = sandbox.path("main.tribe");
    let error = check(&path).unwrap_err();
    let [message] = error.messages() else { panic!("{error}") };
    let place = (message.file(), message.line(), message.column());
    assert_eq!((message.is_error(), message.code(), place), (true, "T0020", (&*path, 2, 9)));
    assert_eq!(message.text(), "expected an expression, found `;`");
    assert!(format!("{error:?}").contains("2 | int n = ;"));

    sandbox.write("main.tribe", "");
    assert_eq!(check(&path).unwrap()[0].code(), "T0004");
    let missing = transpile(sandbox.path("absent.tribe")).unwrap_err();
    assert_eq!(missing.io_error().unwrap().kind(), ErrorKind::NotFound);
}

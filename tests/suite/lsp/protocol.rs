//! The life of a session, buffers, diagnostics, the outline and formatting.

use serde_json::{Value, json};

use super::client::{Client, range};
use crate::sandbox::Sandbox;

const NONE: [&str; 0] = [];

#[test]
fn a_session_starts_and_ends_as_the_protocol_says() {
    let mut client = Client::uninitialized(Sandbox::new());
    assert_eq!(client.exchange("textDocument/hover", json!({}))["error"]["code"], -32002);
    let result = client.request("initialize", json!({ "capabilities": {} }));
    assert_eq!(result["capabilities"]["hoverProvider"], true);
    assert_eq!(client.exchange("textDocument/moniker", json!({}))["error"]["code"], -32601);
    assert_eq!(client.exchange("textDocument/hover", json!(7))["error"]["code"], -32602);
    client.notify("textDocument/didOpen", json!({ "textDocument": 7 }));
    client.notify("$/cancelRequest", json!({ "id": 1 }));
    let unopened = client.ask_at("hover", "none.tribe", &json!({ "line": 9, "character": 9 }));
    assert_eq!(unopened, Value::Null);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.exchange("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(0));
}

#[test]
fn a_client_that_vanishes_or_babbles_ends_the_server() {
    assert_eq!(Client::with(&[]).status(), Some(1));
    let mut client = Client::with(&[]);
    client.send_bytes("no header\n");
    assert_eq!(client.status(), Some(2));
}

#[test]
fn diagnostics_follow_the_buffer_and_not_the_disk() {
    let mut client = Client::with(&[("a.tribe", "int x = true;")]);
    client.edit("a.tribe", "int x = 1;");
    assert_eq!(client.codes("a.tribe"), NONE);
    client.edit("a.tribe", "int x;\nint x;");
    let [only] = &client.diagnostics("a.tribe")[..] else { panic!() };
    assert_eq!((&only["code"], &only["severity"]), (&json!("T0201"), &json!(1)));
    assert_eq!(only["range"], range(1, 4, 5));
    assert_eq!(only["relatedInformation"][0]["location"]["range"], range(0, 4, 5));
    assert!(only["message"].as_str().unwrap().contains("help: rename"));
    client.close("a.tribe");
    assert_eq!(client.codes("a.tribe"), NONE);
}

#[test]
fn columns_count_utf16_units() {
    let (mut client, name) = (Client::with(&[]), "grüne Wiese/𝒳.tribe");
    for start in ["", "\u{FEFF}"] {
        let shift = start.encode_utf16().count() as u32;
        let text = format!("{start}/*😀é*/ int 𝒳 = nope;\r\n/*😀*/ int größe = $𝒳;\r\n");
        client.edit(name, &text.replace('$', ""));
        assert_eq!(client.diagnostics(name)[0]["range"], range(0, 17 + shift, 21 + shift));
        assert_eq!(client.ask("hover", name, &text)["range"], range(1, 19, 21));
        let definition = client.ask("definition", name, &text);
        assert_eq!(
            definition,
            json!([{ "uri": client.uri(name), "range": range(0, 12 + shift, 14 + shift) }])
        );
    }
}

#[test]
fn a_change_may_be_a_range() {
    let mut client = Client::with(&[]);
    client.edit("a.tribe", "/*😀*/ int x = true;");
    let changes = json!([{ "range": range(0, 15, 19), "text": "y" }, { "range": range(5, 0, 0), "text": "\nint y;" }]);
    let document = json!({ "uri": client.uri("a.tribe"), "version": 99 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
    client.settle(|it| it["version"] == 99);
    assert_eq!(client.codes("a.tribe"), NONE);
}

#[test]
fn a_buffer_that_is_no_file_is_checked() {
    let mut client = Client::with(&[]);
    let document = json!({ "uri": "untitled:Untitled-1", "languageId": "tribe", "version": 1, "text": "int x = y;" });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let params = client.receive()["params"].take();
    assert_eq!(
        (&params["uri"], &params["diagnostics"][0]["code"]),
        (&document["uri"], &json!("T0225"))
    );
}

#[test]
fn imports_come_from_unsaved_buffers() {
    let mut client = Client::with(&[("base.tribe", "class Base {}")]);
    client.edit("main.tribe", "import \"base.tribe\";\nint f(Base b) { b.size; }");
    assert_eq!(client.codes("main.tribe"), ["T0303"]);
    client.edit("base.tribe", "import \"new/../never.tribe\"; class Base { int size = SIZE; }");
    assert_eq!(
        (client.codes("main.tribe"), client.codes("base.tribe")),
        (vec![], vec!["T0001".into()])
    );
    client.edit("never.tribe", "final int SIZE = 3;");
    assert_eq!(client.codes("base.tribe"), NONE);
    client.close("base.tribe");
    assert_eq!(client.codes("main.tribe"), ["T0303"]);
}

#[test]
fn an_error_in_a_closed_import_is_shown_there_until_it_is_mended() {
    let mut client = Client::with(&[("base.tribe", "int x = true;")]);
    client.edit("main.tribe", "import \"base.tribe\";");
    assert_eq!(client.codes("base.tribe"), ["T0302"]);
    client.sandbox.write("in/work/base.tribe", "int x = 1;");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    client.settle(|_| true);
    assert_eq!(client.codes("base.tribe"), NONE);
}

#[test]
fn an_extension_is_checked_in_the_program_that_imports_it() {
    let main =
        "import \"base.tribe\"; import \"a/b/more.tribe\";\nclass Full extends Round, More {}";
    let base = "class Base { abstract class Shape {} } class Round extends Base { class Circle extends Shape {} }";
    let mut client =
        Client::with(&[("main.tribe", main), ("base.tribe", base), ("a/b/more.tribe", "")]);
    client.edit("a/b/more.tribe", "class More extends Base {}");
    assert_eq!((client.codes("a/b/more.tribe"), client.codes("main.tribe")), (vec![], vec![]));
    client.edit(
        "a/b/more.tribe",
        "class More extends Base { abstract class Shape { abstract int f(); } }",
    );
    assert_eq!(client.codes("main.tribe"), ["T0221"]);
    client.edit("main.tribe", "import \"base.tribe\";");
    assert_eq!(
        (client.codes("a/b/more.tribe"), client.codes("main.tribe")),
        (vec!["T0225".into()], vec![])
    );
}

#[test]
fn files_that_import_each_other_are_one_program() {
    let mut client =
        Client::with(&[("a.tribe", "import \"b.tribe\"; int a = b;"), ("b.tribe", "")]);
    client.edit("b.tribe", "import \"a.tribe\"; int b; boolean c = a;");
    assert_eq!(client.codes("b.tribe"), ["T0302"]);
}

#[test]
fn the_outline_is_a_tree_even_of_half_typed_code() {
    fn sketch(symbols: &Value) -> String {
        let one = |it: &Value| {
            format!("{}:{}({})", it["name"].as_str().unwrap(), it["kind"], sketch(&it["children"]))
        };
        symbols
            .as_array()
            .into_iter()
            .flatten()
            .map(one)
            .collect::<Vec<_>>()
            .join(" ")
            .replace("()", "")
    }
    let text = "class A {\n  class N {\n    int x, y;\n    N() {}\n    void f() { this.$\n  }\n}\nenum E { P }\nvoid main() {}";
    let symbols = Client::with(&[]).ask("documentSymbol", "a.tribe", text);
    assert_eq!(sketch(&symbols), "A:5(N:5(x:8 y:8 N:9 f:6)) E:10(P:22) main:12");
    assert_eq!(symbols[0]["children"][0]["selectionRange"], range(1, 8, 9));

    let mut plain = Client::uninitialized(Sandbox::new());
    plain.request("initialize", json!({}));
    let symbols = plain.ask("documentSymbol", "a.tribe", text);
    assert_eq!((&symbols[2]["name"], &symbols[2]["containerName"]), (&json!("x"), &json!("N")));
}

#[test]
fn formatting_changes_only_the_lines_that_need_it() {
    let mut client = Client::with(&[]);
    let edits = client.ask("formatting", "a.tribe", "$int a;\r\nint  b=1; // é\r\nint c;\r\n");
    let range =
        json!({ "start": { "line": 1, "character": 0 }, "end": { "line": 2, "character": 0 } });
    assert_eq!(edits, json!([{ "range": range, "newText": "int b = 1; // é\r\n" }]));
    assert_eq!(client.ask("formatting", "a.tribe", "$int a;\n"), json!([]));
    assert_eq!(client.ask("formatting", "a.tribe", "$int  a = ;\n"), Value::Null);
}

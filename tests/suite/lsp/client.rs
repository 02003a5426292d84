//! A client for the tests. In a text, `$` marks the cursor.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Only so that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub sandbox: Sandbox,
    server: Child,
    messages: Receiver<Value>,
    /// Of the last request or change.
    number: i64,
    texts: BTreeMap<String, String>,
    /// The last publication for each URI.
    published: BTreeMap<String, Value>,
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().unwrap();
    output.read_line(&mut header).ok()?;
    Some(serde_json::from_reader(output.take(length)).unwrap())
}

/// The text without its `$`, and where that was.
pub fn cursor(marked: &str) -> (String, Value) {
    let (before, after) = marked.split_once('$').unwrap();
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let position = json!({ "line": before.matches('\n').count(), "character": column });
    (format!("{before}{after}"), position)
}

impl Client {
    pub fn uninitialized(sandbox: Sandbox) -> Self {
        let mut command = sandbox.command(&["lsp"]);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = channel();
        thread::spawn(
            move || while read_message(&mut output).is_some_and(|it| sender.send(it).is_ok()) {},
        );
        let (texts, published) = Default::default();
        Self { sandbox, server, messages, number: 0, texts, published }
    }

    /// A server whose workspace has these files on disk.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, text)| sandbox.write(&format!("in/work/{name}"), text));
        let mut client = Self::uninitialized(sandbox);
        let symbols = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
        let params =
            json!({ "rootUri": client.uri(""), "capabilities": { "textDocument": symbols } });
        client.request("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let escape = |byte: u8| match byte {
            b'/' | b'.' | b'-' | b'_' => char::from(byte).to_string(),
            _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        let path = self.sandbox.path("").canonicalize().unwrap().join("in/work").join(name);
        format!("file://{}", path.to_str().unwrap().bytes().map(escape).collect::<String>())
    }

    pub fn send_bytes(&mut self, bytes: &str) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let text = message.to_string();
        self.send_bytes(&format!("Content-Length: {}\r\n\r\n{text}", text.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("the server answers");
        assert_ne!(
            message["method"], "window/logMessage",
            "the server failed on {:#?}",
            self.texts
        );
        if let Some(uri) = message["params"]["uri"].as_str() {
            self.published.insert(uri.to_owned(), message["params"].clone());
        }
        message
    }

    /// The whole response.
    pub fn exchange(&mut self, method: &str, params: Value) -> Value {
        self.number += 1;
        let id = self.number;
        self.send(json!({ "id": id, "method": method, "params": params }));
        std::iter::repeat_with(|| self.receive()).find(|it| it["id"] == id).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.exchange(method, params);
        let result = response.get("result").cloned();
        result.unwrap_or_else(|| panic!("{response} for {:#?}", self.texts))
    }

    /// Opens a buffer or replaces its text, and does not wait.
    pub fn set(&mut self, name: &str, text: &str) {
        self.number += 1;
        let (uri, version) = (self.uri(name), self.number);
        if self.texts.insert(uri.clone(), text.to_owned()).is_some() {
            let document = json!({ "uri": uri, "version": version });
            let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
            return self.notify("textDocument/didChange", params);
        }
        let document =
            json!({ "uri": uri, "languageId": "tribe", "version": version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Like `set`, and waits for all the diagnostics that follow.
    pub fn edit(&mut self, name: &str, text: &str) {
        self.set(name, text);
        let version = self.number;
        self.settle(|it| it["version"] == version);
    }

    pub fn close(&mut self, name: &str) {
        let uri = self.uri(name);
        self.texts.remove(&uri);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
        self.settle(|_| true);
    }

    /// Waits for a publication, and for the others of its batch, which come before any answer.
    pub fn settle(&mut self, is_awaited: impl Fn(&Value) -> bool) {
        while !is_awaited(&self.receive()["params"]) {}
        self.exchange("test/wait", Value::Null);
    }

    pub fn diagnostics(&self, name: &str) -> Vec<Value> {
        let published = self.published.get(&self.uri(name));
        published.map_or(Vec::new(), |it| it["diagnostics"].as_array().unwrap().clone())
    }

    pub fn codes(&self, name: &str) -> Vec<String> {
        self.diagnostics(name).iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
    }

    pub fn ask_at(&mut self, method: &str, name: &str, position: &Value) -> Value {
        let (document, context) =
            (json!({ "uri": self.uri(name) }), json!({ "includeDeclaration": true }));
        let params = json!({ "textDocument": document, "position": position, "context": context });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Sets a buffer, and asks about its cursor.
    pub fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let (text, position) = cursor(marked);
        self.set(name, &text);
        self.ask_at(method, name, &position)
    }

    /// Each location of an answer as `file:line`, with lines from 1.
    pub fn places(&mut self, method: &str, name: &str, marked: &str) -> Vec<String> {
        let (answer, folder) = (self.ask(method, name, marked), self.uri(""));
        let place = |it: &Value| {
            let file = it["uri"].as_str().unwrap().strip_prefix(&folder).unwrap();
            let line = it["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{}:{line}", file.trim_end_matches(".tribe"))
        };
        answer.as_array().unwrap().iter().map(place).collect()
    }

    /// Closes the server's input, and gives its exit status.
    pub fn status(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

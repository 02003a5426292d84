//! The server's loop. A checked program lives on the stack, and answers requests until a change, or
//! a request about another program, ends its turn. Changes that are waiting are applied first.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri,
};
use rustc_hash::FxHashSet;
use serde_json::{Value, from_value, json};

use super::buffers::{Buffer, Buffers};
use super::convert::Files;
use super::programs::Programs;
use super::publish::Publisher;
use super::requests::{Answers, Question};
use super::{Ending, places};
use crate::editor::Editor;
use crate::inspect::{Analysis, analyse};

/// What the server does next.
enum Job {
    Answer(RequestId, Question),
    /// Check the program that starts with this file, for its diagnostics.
    Check(PathBuf),
    Apply(Notification),
    End,
}

pub struct Server<'c> {
    connection: &'c Connection,
    buffers: Buffers,
    programs: Programs,
    publisher: Publisher,
    /// The client shows an outline as a tree.
    takes_trees: bool,
    /// The client may have diagnostics that are out of date.
    is_stale: bool,
    /// The request that is being answered.
    owed: Option<RequestId>,
    ending: Ending,
}

impl<'c> Server<'c> {
    /// Reads only what it needs of `initialize`, so that no odd capability can fail it.
    pub fn new(connection: &'c Connection, params: &Value) -> Self {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let folders = folders.map(|it| &it["uri"]).chain([&params["rootUri"]]);
        let folders = folders.filter_map(|it| it.as_str()?.parse::<Uri>().ok());
        let folders: BTreeSet<PathBuf> = folders.map(|it| places::path_of(&it)).collect();
        let symbols = &params["capabilities"]["textDocument"]["documentSymbol"];
        Self {
            connection,
            buffers: Buffers::default(),
            programs: Programs::new(folders.into_iter().collect()),
            publisher: Publisher::default(),
            takes_trees: symbols["hierarchicalDocumentSymbolSupport"] == true,
            is_stale: false,
            owed: None,
            ending: Ending::Abrupt,
        }
    }

    pub fn run(mut self) -> Ending {
        let mut job = self.next_job();
        loop {
            job = match job {
                Job::End => return self.ending,
                Job::Apply(notification) => {
                    self.apply(notification);
                    self.next_job()
                }
                Job::Check(root) => self.take_turn(&root, None),
                Job::Answer(id, question) => {
                    let root = self.roots(&question.file()).swap_remove(0);
                    self.take_turn(&root, Some(Job::Answer(id, question)))
                }
            }
        }
    }

    /// Checks a program, and gives the first job that it cannot do. A fault in the compiler costs
    /// one answer, not the user's session.
    fn take_turn(&mut self, root: &Path, first: Option<Job>) -> Job {
        self.owed = if let Some(Job::Answer(id, _)) = &first { Some(id.clone()) } else { None };
        let (entry, buffers) = (self.buffers.entry(root), self.buffers.clone());
        let turn = || analyse(entry, &buffers, |analysis| self.serve(root, analysis, first));
        catch_unwind(AssertUnwindSafe(turn)).unwrap_or_else(|_| {
            let message = "the Tribe compiler failed on this program; the server's log says where";
            if let Some(id) = self.owed.take() {
                self.refuse(id, ErrorCode::InternalError, message);
            }
            self.notify("window/logMessage", json!({ "type": 1, "message": message }));
            self.publisher.give_up(root, &self.buffers);
            self.next_job()
        })
    }

    fn serve(&mut self, root: &Path, analysis: Analysis, first: Option<Job>) -> Job {
        let sources = analysis.sources;
        self.publisher.record(root, &analysis.report, Files { sources, buffers: &self.buffers });
        let mut job = first.unwrap_or_else(|| self.next_job());
        // While the user types on, nothing is asked, and the names need no index.
        let mut types = analysis.types;
        let mut answers = Answers { program: analysis.program, editor: None };
        loop {
            let Job::Answer(id, question) = &job else { return job };
            let roots = self.roots(&question.file());
            if roots[0] != root {
                return job;
            }
            self.owed = Some(id.clone());
            if let Some(types) = types.take_if(|_| matches!(question, Question::At(..))) {
                answers.editor = Some(Editor::new(types, sources));
            }
            let mut answer = answers.answer(question, Files { sources, buffers: &self.buffers });
            if let (Some(Value::Array(places)), true) = (&mut answer, question.spans_programs()) {
                places.extend(roots[1..].iter().flat_map(|it| self.places_in(it, question)));
                let mut seen = FxHashSet::default();
                places.retain(|it| seen.insert(it.clone()));
            }
            self.owed = None;
            self.send(Response { id: id.clone(), response_result: Ok(answer.unwrap_or_default()) });
            job = self.next_job();
        }
    }

    fn places_in(&self, root: &Path, question: &Question) -> Vec<Value> {
        analyse(
            self.buffers.entry(root),
            &self.buffers,
            |Analysis { program, sources, types, .. }| {
                let mut answers =
                    Answers { program, editor: types.map(|it| Editor::new(it, sources)) };
                match answers.answer(question, Files { sources, buffers: &self.buffers }) {
                    Some(Value::Array(places)) => places,
                    _ => Vec::new(),
                }
            },
        )
    }

    /// Waits for a message, but brings the diagnostics up to date while none is waiting.
    fn next_job(&mut self) -> Job {
        loop {
            if self.is_stale && self.connection.receiver.is_empty() {
                let open = self.buffers.open.keys();
                let roots: BTreeSet<PathBuf> =
                    open.map(|it| self.roots(it).swap_remove(0)).collect();
                if let Some(root) = roots.iter().find(|it| !self.publisher.knows(it)) {
                    return Job::Check(root.clone());
                }
                for params in self.publisher.news(&roots, &self.buffers) {
                    self.notify("textDocument/publishDiagnostics", json!(params));
                }
                self.is_stale = false;
            }
            match self.connection.receiver.recv() {
                Err(_) => return Job::End,
                Ok(Message::Notification(it)) if it.method == "exit" => return Job::End,
                Ok(Message::Notification(it)) if is_change(&it.method) => return Job::Apply(it),
                Ok(Message::Request(request)) => {
                    if let Some(job) = self.admit(request) {
                        return job;
                    }
                }
                Ok(Message::Notification(_) | Message::Response(_)) => {}
            }
        }
    }

    /// Answers at once whatever needs no program.
    fn admit(&mut self, Request { id, method, params }: Request) -> Option<Job> {
        if let Ending::Orderly = self.ending {
            self.refuse(id, ErrorCode::InvalidRequest, "only `exit` may follow `shutdown`");
        } else if method == "shutdown" {
            self.ending = Ending::Orderly;
            self.send(Response::new_ok(id, ()));
        } else {
            match Question::read(&method, params, self.takes_trees) {
                Ok(question) => return Some(Job::Answer(id, question)),
                Err(error) => self.send(Response { id, response_result: Err(error) }),
            }
        }
        None
    }

    fn apply(&mut self, Notification { method, params }: Notification) {
        self.is_stale = true;
        match method.as_str() {
            "textDocument/didChange" => {
                return from_value(params).into_iter().for_each(|params| self.change(params));
            }
            "textDocument/didOpen" => {
                if let Ok(DidOpenTextDocumentParams { text_document: it }) = from_value(params) {
                    let path = places::path_of(&it.uri);
                    self.buffers
                        .open
                        .insert(path, Buffer::new(it.uri, it.version, &it.text).into());
                }
            }
            "textDocument/didClose" => {
                if let Ok(DidCloseTextDocumentParams { text_document }) = from_value(params) {
                    self.buffers.open.remove(&places::path_of(&text_document.uri));
                }
            }
            _ => {}
        }
        // Any file may have come or gone.
        self.programs.search(&self.buffers);
        self.publisher.forget_all();
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let path = places::path_of(&params.text_document.uri);
        let Some(buffer) = self.buffers.open.get_mut(&path) else { return };
        for change in &params.content_changes {
            *buffer = buffer.changed(params.text_document.version, change).into();
        }
        self.programs.update(&path, &self.buffers);
        self.publisher.forget_programs_with(&path);
    }

    fn roots(&self, file: &Path) -> Vec<PathBuf> {
        self.programs.roots(file, &self.buffers)
    }

    fn refuse(&self, id: RequestId, code: ErrorCode, message: &str) {
        self.send(Response::new_err(id, code as i32, message.to_owned()));
    }

    fn notify(&self, method: &str, params: Value) {
        self.send(Notification { method: method.to_owned(), params });
    }

    fn send(&self, message: impl Into<Message>) {
        // If the client has gone, the next read says so.
        let _ = self.connection.sender.send(message.into());
    }
}

fn is_change(method: &str) -> bool {
    matches!(
        method,
        "textDocument/didOpen"
            | "textDocument/didChange"
            | "textDocument/didSave"
            | "textDocument/didClose"
            | "workspace/didChangeWatchedFiles"
    )
}

//! The language server. It keeps the editor's buffers, runs the whole compiler front end on each
//! change, and puts the protocol's questions to `editor`.

mod buffers;
mod convert;
mod places;
mod programs;
mod publish;
mod requests;
mod server;

use std::io;

use lsp_server::{Connection, ErrorCode, Message, Response};
use lsp_types::{
    CompletionOptions, DeclarationCapability, ImplementationProviderCapability, OneOf,
    ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

/// How the client left.
#[derive(Clone, Copy)]
pub enum Ending {
    /// After `shutdown`.
    Orderly,
    Abrupt,
}

/// Serves one client on standard input and output. Call it on a large stack.
pub fn serve() -> io::Result<Ending> {
    let (connection, threads) = Connection::stdio();
    let ending = match initialize(&connection) {
        Some(params) => server::Server::new(&connection, &params).run(),
        None => Ending::Abrupt,
    };
    drop(connection);
    match threads.join() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(ending),
    }
}

/// Answers `initialize` and gives its parameters, unless the client leaves first.
fn initialize(connection: &Connection) -> Option<Value> {
    loop {
        let Message::Request(request) = connection.receiver.recv().ok()? else { continue };
        if request.method == "initialize" {
            let info = json!({ "name": "tribe", "version": env!("CARGO_PKG_VERSION") });
            let result = json!({ "capabilities": capabilities(), "serverInfo": info });
            connection.sender.send(Response::new_ok(request.id, result).into()).ok()?;
            return Some(request.params);
        }
        let (code, message) = (ErrorCode::ServerNotInitialized, "`initialize` comes first");
        let refusal = Response::new_err(request.id, code as i32, message.into());
        connection.sender.send(refusal.into()).ok()?;
    }
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some([".", "@", ":"].map(String::from).into()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        declaration_provider: Some(DeclarationCapability::Simple(true)),
        implementation_provider: Some(ImplementationProviderCapability::Simple(true)),
        type_definition_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

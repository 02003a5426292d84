//! The requests that the server takes, and their answers from one checked program.

use std::path::{Path, PathBuf};

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{
    DocumentHighlight, DocumentSymbolParams, Hover, HoverContents, Location, Range,
    ReferenceContext, TextDocumentPositionParams, TextEdit, Uri,
};
use serde_json::{Value, from_value, json};

use super::buffers::Buffer;
use super::convert::{self, Files};
use super::places;
use crate::editor::{Editor, outline};
use crate::format::format;
use crate::source::Span;
use crate::syntax::ast;

#[derive(Clone, Copy)]
pub enum AtCursor {
    Hover,
    Completion,
    Definition,
    Declaration,
    Implementation,
    TypeDefinition,
    References { with_declarations: bool },
    Highlights,
}

pub enum Question {
    At(AtCursor, TextDocumentPositionParams),
    Outline { uri: Uri, as_tree: bool },
    Format(Uri),
}

impl Question {
    pub fn read(method: &str, params: Value, takes_trees: bool) -> Result<Self, ResponseError> {
        let refusal =
            |code: ErrorCode, message| ResponseError { code: code as i32, message, data: None };
        let invalid =
            |error: serde_json::Error| refusal(ErrorCode::InvalidParams, error.to_string());
        let uri = |params| from_value(params).map(|it: DocumentSymbolParams| it.text_document.uri);
        let question = match method {
            "textDocument/hover" => AtCursor::Hover,
            "textDocument/completion" => AtCursor::Completion,
            "textDocument/definition" => AtCursor::Definition,
            "textDocument/declaration" => AtCursor::Declaration,
            "textDocument/implementation" => AtCursor::Implementation,
            "textDocument/typeDefinition" => AtCursor::TypeDefinition,
            "textDocument/documentHighlight" => AtCursor::Highlights,
            "textDocument/references" => {
                let context = from_value::<ReferenceContext>(params["context"].clone());
                AtCursor::References {
                    with_declarations: context.is_ok_and(|it| it.include_declaration),
                }
            }
            "textDocument/documentSymbol" => {
                return Ok(Self::Outline {
                    uri: uri(params).map_err(invalid)?,
                    as_tree: takes_trees,
                });
            }
            "textDocument/formatting" => return Ok(Self::Format(uri(params).map_err(invalid)?)),
            _ => {
                return Err(refusal(
                    ErrorCode::MethodNotFound,
                    format!("`{method}` is not supported"),
                ));
            }
        };
        Ok(Self::At(question, from_value(params).map_err(invalid)?))
    }

    pub fn file(&self) -> PathBuf {
        places::path_of(match self {
            Self::At(_, at) => &at.text_document.uri,
            Self::Outline { uri, .. } | Self::Format(uri) => uri,
        })
    }

    /// Whether each program that holds the file adds to the answer.
    pub fn spans_programs(&self) -> bool {
        matches!(self, Self::At(AtCursor::References { .. } | AtCursor::Implementation, _))
    }
}

/// One checked program.
pub struct Answers<'s, 'a> {
    pub program: &'a ast::Program,
    pub editor: Option<Editor<'s, 'a>>,
}

impl Answers<'_, '_> {
    /// `None` is the protocol's `null`: there is nothing to say.
    pub fn answer(&mut self, question: &Question, files: Files) -> Option<Value> {
        match question {
            Question::At(asked, at) => self.at_cursor(*asked, files.cursor(at)?, files),
            Question::Format(_) => formatted(files.buffers.open.get(&question.file())?),
            Question::Outline { uri, as_tree } => {
                let file = files.find(&question.file())?;
                let text = files.sources.files[file].text()?;
                let members = &self.program.files.iter().find(|it| it.id == file)?.members;
                let items = outline(members, text.as_str()).into_iter();
                let tree: Vec<_> = items.map(|it| convert::symbol(text, it)).collect();
                Some(if *as_tree { json!(tree) } else { json!(convert::flatten(uri, tree, None)) })
            }
        }
    }

    fn at_cursor(&mut self, asked: AtCursor, cursor: Span, files: Files) -> Option<Value> {
        if let (AtCursor::Definition, Some(file)) = (asked, self.import_at(cursor, files)) {
            return Some(json!([file]));
        }
        let editor = self.editor.as_mut()?;
        let spans = match asked {
            AtCursor::Hover => {
                let (span, text) = editor.hover(cursor)?;
                let contents = HoverContents::Markup(convert::markdown(text));
                return Some(json!(Hover { contents, range: Some(files.range(span)) }));
            }
            AtCursor::Completion => {
                let items = editor.completions(cursor).into_iter().map(convert::completion);
                return Some(json!(items.collect::<Vec<_>>()));
            }
            AtCursor::Highlights => {
                let spans = editor.references(cursor, true).into_iter();
                let ranges = spans.filter(|it| it.file == cursor.file).map(|it| files.range(it));
                let highlights = ranges.map(|range| DocumentHighlight { range, kind: None });
                return Some(json!(highlights.collect::<Vec<_>>()));
            }
            AtCursor::Definition => editor.definition(cursor),
            AtCursor::Declaration => editor.bound(cursor),
            AtCursor::Implementation => editor.bodies(cursor),
            AtCursor::TypeDefinition => Vec::from_iter(editor.type_definition(cursor)),
            AtCursor::References { with_declarations } => {
                editor.references(cursor, with_declarations)
            }
        };
        Some(json!(spans.into_iter().filter_map(|it| files.location(it)).collect::<Vec<_>>()))
    }

    fn import_at(&self, cursor: Span, files: Files) -> Option<Location> {
        let mut imports = self.program.files.iter().flat_map(|it| &it.imports);
        let import = imports.find(|it| it.span.contains(cursor))?;
        let folder = files.path(cursor.file).and_then(Path::parent)?;
        let file = files.find(&places::identity(&folder.join(&import.path)))?;
        files.location(Span { file, start: 0, end: 0 })
    }
}

/// One edit over the lines that change, so that the cursor stays where it is elsewhere.
fn formatted(buffer: &Buffer) -> Option<Value> {
    let old = buffer.text.as_str();
    let body = old.trim_start_matches('\u{FEFF}');
    let new = old[..old.len() - body.len()].to_owned() + &format(body).ok()?;
    if new == old {
        return Some(json!([]));
    }
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let head: usize =
        old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
    let from_end = |text| str::split_inclusive(text, '\n').rev();
    let tail: usize = from_end(&old[head..]).zip(from_end(&new[head..])).map_while(same).sum();
    let [start, end] = [head, old.len() - tail].map(|it| places::position(&buffer.text, it));
    let line_break = if buffer.has_crlf { "\r\n" } else { "\n" };
    let new_text = new[head..new.len() - tail].replace('\n', line_break);
    Some(json!([TextEdit { range: Range { start, end }, new_text }]))
}

//! The compiler's results as the protocol's types.

use std::path::Path;

use lsp_types::{
    CompletionItem, CompletionItemKind, DiagnosticRelatedInformation, DiagnosticSeverity,
    DocumentSymbol, Documentation, Location, MarkupContent, MarkupKind, NumberOrString, Range,
    SymbolInformation, SymbolKind, TextDocumentPositionParams, Uri,
};

use super::buffers::Buffers;
use super::places;
use crate::diagnostics::{Diagnostic, Severity};
use crate::editor::{Completion, Item, ItemKind};
use crate::source::{FileId, SourceMap, Span, Text};

/// The files of one program, under the client's names for them.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    pub sources: &'a SourceMap,
    pub buffers: &'a Buffers,
}

impl<'a> Files<'a> {
    pub fn find(self, path: &Path) -> Option<FileId> {
        self.sources.files.ids().find(|&it| self.path(it) == Some(path))
    }

    pub fn path(self, file: FileId) -> Option<&'a Path> {
        self.sources.files[file].path.as_deref()
    }

    pub fn cursor(self, at: &TextDocumentPositionParams) -> Option<Span> {
        let file = self.find(&places::path_of(&at.text_document.uri))?;
        let start = places::offset(self.sources.files[file].text()?, at.position) as u32;
        Some(Span { file, start, end: start })
    }

    pub fn range(self, span: Span) -> Range {
        let text = self.sources.files[span.file].text();
        text.map(|text| places::range(text, span)).unwrap_or_default()
    }

    pub fn location(self, span: Span) -> Option<Location> {
        Some(Location { uri: self.buffers.uri(self.path(span.file)?)?, range: self.range(span) })
    }

    pub fn diagnostic(self, it: &Diagnostic) -> lsp_types::Diagnostic {
        let label = Some(it.primary.text.clone()).filter(|it| !it.is_empty());
        let notes = it.notes.iter().map(|note| format!("note: {note}"));
        let help = it.help.iter().map(|help| format!("help: {help}"));
        let lines = [it.message.clone()].into_iter().chain(label).chain(notes).chain(help);
        let related = it.related.iter().filter_map(|label| {
            let location = self.location(label.span)?;
            Some(DiagnosticRelatedInformation { location, message: label.text.clone() })
        });
        lsp_types::Diagnostic {
            range: self.range(it.primary.span),
            severity: Some(match it.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
            }),
            code: Some(NumberOrString::String(it.code.to_string())),
            source: Some("tribe".to_owned()),
            message: lines.collect::<Vec<_>>().join("\n"),
            related_information: Some(related.collect()).filter(|it: &Vec<_>| !it.is_empty()),
            ..Default::default()
        }
    }
}

pub fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

pub fn completion(it: Completion) -> CompletionItem {
    CompletionItem {
        label: it.name.to_owned(),
        kind: Some(kinds(it.kind).1),
        detail: it.detail,
        documentation: it.docs.map(markdown).map(Documentation::MarkupContent),
        ..Default::default()
    }
}

#[allow(deprecated, reason = "the protocol's struct keeps a field that it has replaced")]
pub fn symbol(text: &Text, it: Item) -> DocumentSymbol {
    let children: Vec<_> = it.children.into_iter().map(|it| symbol(text, it)).collect();
    DocumentSymbol {
        name: it.name.name.to_string(),
        detail: Some(it.detail).filter(|it| !it.is_empty()),
        kind: kinds(it.kind).0,
        tags: None,
        deprecated: None,
        range: places::range(text, it.extent.to(it.name.span)),
        selection_range: places::range(text, it.name.span),
        children: Some(children).filter(|it| !it.is_empty()),
    }
}

/// The outline as a list, for a client that takes no tree.
#[allow(deprecated, reason = "the protocol's struct keeps a field that it has replaced")]
pub fn flatten(
    uri: &Uri,
    tree: Vec<DocumentSymbol>,
    container: Option<&str>,
) -> Vec<SymbolInformation> {
    let with_children = tree.into_iter().flat_map(|it| {
        let children = flatten(uri, it.children.unwrap_or_default(), Some(&it.name));
        let own = SymbolInformation {
            name: it.name,
            kind: it.kind,
            tags: None,
            deprecated: None,
            location: Location { uri: uri.clone(), range: it.range },
            container_name: container.map(String::from),
        };
        [own].into_iter().chain(children)
    });
    with_children.collect()
}

fn kinds(kind: ItemKind) -> (SymbolKind, CompletionItemKind) {
    match kind {
        ItemKind::Package => (SymbolKind::PACKAGE, CompletionItemKind::MODULE),
        ItemKind::Class => (SymbolKind::CLASS, CompletionItemKind::CLASS),
        ItemKind::Interface => (SymbolKind::INTERFACE, CompletionItemKind::INTERFACE),
        ItemKind::Enum => (SymbolKind::ENUM, CompletionItemKind::ENUM),
        ItemKind::Constant => (SymbolKind::ENUM_MEMBER, CompletionItemKind::ENUM_MEMBER),
        ItemKind::Field => (SymbolKind::FIELD, CompletionItemKind::FIELD),
        ItemKind::Variable => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
        ItemKind::Constructor => (SymbolKind::CONSTRUCTOR, CompletionItemKind::CONSTRUCTOR),
        ItemKind::Method => (SymbolKind::METHOD, CompletionItemKind::METHOD),
        ItemKind::Function => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        ItemKind::Keyword => (SymbolKind::KEY, CompletionItemKind::KEYWORD),
    }
}

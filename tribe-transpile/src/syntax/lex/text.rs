//! The lexer for the text of a `.tribe` file.

use super::list::{Builder, TokenList};
use super::scan::{Piece, PieceKind, Scanner, is_double_quote};
use crate::diagnostics::Diagnostic;
use crate::source::{FileId, Span};
use crate::syntax::codes;

/// Lexes a file that may have at most `budget` tokens.
pub fn lex_text(source: &str, file: FileId, budget: usize) -> TokenList {
    let (list, has_long_string) = lex(Scanner::new(source), source, file, budget);
    // One missing quote turns all the later strings inside out, and the fault shows far away.
    if has_long_string && list.diagnostics.iter().any(|error| error.code == codes::UNTERMINATED) {
        return lex(Scanner::with_one_line_strings(source), source, file, budget).0;
    }
    list
}

/// Also says whether a string runs over several lines.
fn lex(scanner: Scanner, source: &str, file: FileId, budget: usize) -> (TokenList, bool) {
    let mut builder = Builder::new(budget);
    let mut has_long_string = false;
    let mut scanner = scanner.peekable();
    while let Some(Piece { kind, text, start }) = scanner.next()
        && !builder.list.is_abandoned
    {
        let span = Span { file, start: start as u32, end: (start + text.len()) as u32 };
        match kind {
            PieceKind::Space => {
                if let Some((_, margin)) = text.rsplit_once('\n') {
                    let width = margin.chars().map(|blank| if blank == '\t' { 4 } else { 1 });
                    builder.indent = Some(width.fold(0, u16::saturating_add));
                }
            }
            PieceKind::LineComment | PieceKind::BlockComment => {
                if let Some(doc) = doc_text(text) {
                    builder.doc(doc);
                }
            }
            PieceKind::Word => builder.word(text, span),
            PieceKind::Literal => {
                has_long_string |= text.contains('\n');
                builder.literal(text, span);
            }
            PieceKind::Sign => {
                let is_joint = scanner.peek().is_some_and(|next| next.kind == PieceKind::Sign);
                text.chars().for_each(|sign| builder.sign(sign, is_joint, span));
            }
            PieceKind::OpenComment => {
                builder.list.is_unbalanced = true;
                builder.invalid(open_comment(text, span));
            }
            PieceKind::OpenQuote => {
                has_long_string |= text.contains('\n');
                let what = if text.starts_with('\'') { "character literal" } else { "string" };
                let span = Span { end: span.start + 1, ..span };
                let message = format!("this {what} has no closing quote");
                builder.invalid(Diagnostic::error(codes::UNTERMINATED, span, message));
            }
            PieceKind::CurlyQuoted => builder.invalid(curly_quotes(text, span)),
        }
    }
    let end = source.trim_end().len() as u32;
    (builder.finish(Span { file, start: end, end }), has_long_string)
}

fn doc_text(comment: &str) -> Option<&str> {
    match comment.strip_prefix("///") {
        Some(doc) => Some(doc).filter(|doc| !doc.starts_with('/')),
        None => comment.strip_prefix("/**")?.strip_suffix("*/").filter(|doc| !doc.starts_with('*')),
    }
}

fn open_comment(text: &str, span: Span) -> Diagnostic {
    let opening = Span { end: span.start + 2, ..span };
    let error = Diagnostic::error(codes::UNTERMINATED, opening, "this comment has no closing `*/`");
    match text[2..].find("/*") {
        Some(at) => {
            let start = opening.end + at as u32;
            let inner = Span { start, end: start + 2, ..span };
            error.also(inner, "comments nest, so this `/*` needs a `*/` of its own")
        }
        None => error,
    }
}

fn curly_quotes(text: &str, span: Span) -> Diagnostic {
    let plain = if text.starts_with(is_double_quote) { '"' } else { '\'' };
    Diagnostic::error(codes::STRAY_CHARACTER, span, "a curly quote cannot start a literal")
        .help(format!("type the straight quote `{plain}`; a word processor may have replaced it"))
}

//! The token list, and the builder through which both lexers fill it.

use rustc_hash::FxHashMap;

use super::brackets;
use super::literal::{self, Value};
use super::token::{Kind, LiteralId, Token};
use crate::diagnostics::Diagnostic;
use crate::index::IndexVec;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::{codes, limits};

#[derive(Debug, Default)]
pub struct TokenList {
    /// The last one is [`Kind::End`].
    pub tokens: Vec<Token>,
    /// For each opening bracket, the position of the one that closes it; zero for all else.
    pub closers: Vec<u32>,
    pub literals: IndexVec<LiteralId, Value>,
    /// Doc comments, by the start of the token that they precede.
    pub docs: FxHashMap<u32, Vec<String>>,
    pub diagnostics: Vec<Diagnostic>,
    /// A brace or a comment is left open, so the structure of the file is a guess.
    pub is_unbalanced: bool,
    /// The lexer stopped early, and the tokens are not worth parsing.
    pub is_abandoned: bool,
}

pub(super) struct Builder {
    pub list: TokenList,
    /// The indent of the next token, if it starts a line.
    pub indent: Option<u16>,
    docs: Vec<String>,
    /// How many tokens the program may still have.
    budget: usize,
}

impl Builder {
    pub fn new(budget: usize) -> Self {
        Self { list: TokenList::default(), indent: Some(0), docs: Vec::new(), budget }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.list.diagnostics.push(diagnostic);
        self.list.is_abandoned |= self.list.diagnostics.len() >= limits::SYNTAX_ERRORS;
    }

    /// Reports a fault and leaves a token that keeps the parser quiet about it.
    pub fn invalid(&mut self, diagnostic: Diagnostic) {
        self.push(Kind::Invalid, diagnostic.primary.span, false);
        self.report(diagnostic);
    }

    fn push(&mut self, kind: Kind, span: Span, is_joint: bool) {
        if self.list.tokens.len() == self.budget {
            let message = format!("the program has more than {} tokens", limits::TOKENS);
            self.report(Diagnostic::error(codes::TOO_LARGE, span, message));
            self.list.is_abandoned = true;
        }
        if !self.docs.is_empty() {
            self.list.docs.insert(span.start, std::mem::take(&mut self.docs));
        }
        self.list.tokens.push(Token { kind, span, is_joint, indent: self.indent.take() });
    }

    pub fn word(&mut self, text: &str, span: Span) {
        if text.len() > limits::NAME_LENGTH && text.chars().count() > limits::NAME_LENGTH {
            let message = format!("this name has more than {} characters", limits::NAME_LENGTH);
            return self.invalid(Diagnostic::error(codes::TOO_LARGE, span, message));
        }
        let text = text.strip_prefix("r#").unwrap_or(text);
        // rustc takes names in normal form C, so two forms of one name must be one name here too.
        // The macro is spared the tables: rustc has normalised the tokens that it gets.
        #[cfg(feature = "build")]
        let text: &str = &match text.is_ascii() {
            true => std::borrow::Cow::Borrowed(text),
            false => unicode_normalization::UnicodeNormalization::nfc(text).collect(),
        };
        let kind = Kind::keyword(text).unwrap_or_else(|| Kind::Name(Symbol::new(text)));
        self.push(kind, span, false);
    }

    pub fn sign(&mut self, sign: char, is_joint: bool, span: Span) {
        let Some(kind) = u8::try_from(sign).ok().and_then(|byte| Kind::sign(&[byte])) else {
            return self.invalid(stray(sign, span));
        };
        if let Some(last) = self.list.tokens.last_mut()
            && last.is_joint
            && let Some(kind) = last.kind.glued(kind)
        {
            *last = Token { kind, span: last.span.to(span), is_joint, ..*last };
        } else {
            self.push(kind, span, is_joint);
        }
    }

    pub fn literal(&mut self, text: &str, span: Span) {
        match literal::parse(text, span) {
            Ok(value) => {
                let id = self.list.literals.push(value);
                self.push(Kind::Literal(id), span, false);
            }
            Err(diagnostic) => self.invalid(*diagnostic),
        }
    }

    /// The inside of a `///` or `/** */` comment. Javadoc's margin of stars is dropped.
    pub fn doc(&mut self, text: &str) {
        if !text.contains('\n') {
            return self.docs.push(text.trim_end().into());
        }
        let lines = text.trim_end().lines().skip_while(|line| line.trim().is_empty());
        self.docs.extend(lines.map(|line| match line.trim().strip_prefix('*') {
            Some(rest) => rest.into(),
            None => format!(" {}", line.trim()).trim_end().into(),
        }));
    }

    pub fn finish(mut self, end: Span) -> TokenList {
        if self.list.is_abandoned {
            self.list.tokens = Vec::new();
        }
        let end = Token { kind: Kind::End, span: end, is_joint: false, indent: Some(0) };
        self.list.tokens.push(end);
        brackets::pair(&mut self.list);
        self.list
    }
}

fn stray(found: char, span: Span) -> Diagnostic {
    let code_point = format!("U+{:04X}", found as u32);
    let shown = match found {
        _ if found.is_control() => code_point,
        _ if found.is_ascii() => format!("`{found}`"),
        _ => format!("`{}` ({code_point})", found.escape_debug()),
    };
    let error =
        Diagnostic::error(codes::STRAY_CHARACTER, span, format!("unexpected character {shown}"));
    let plain = match found {
        '$' => return error.help("a name has letters, digits and `_` only"),
        '\0' => return error.help("this looks like a binary file, not like source text"),
        '`' | '´' => '\'',
        '\u{2010}'..='\u{2015}' | '−' => '-',
        '×' => '*',
        '\u{37E}' => ';',
        '\u{FF01}'..='\u{FF5E}' => char::from((found as u32 - 0xFEE0) as u8),
        _ => return error,
    };
    error.help(format!("it looks like `{plain}`, but is another character; type `{plain}`"))
}

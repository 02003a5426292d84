//! The formatter. It sets spaces, indentation and the places of braces, and puts the statements of
//! a block on lines of their own. Other line breaks, and all comments, stay as they are written.

mod layout;
mod spacing;
mod words;

use crate::diagnostics::Diagnostic;
use crate::source::FileId;
use crate::syntax::lex::lex_text;
use crate::syntax::{limits, token_roles};

/// The text laid out, or its syntax errors.
pub fn format(source: &str) -> Result<String, Vec<Diagnostic>> {
    let list = lex_text(source, FileId(0), limits::TOKENS);
    let roles = token_roles(&list)?;
    Ok(layout::lay_out(&words::words(source, &list, &roles)))
}

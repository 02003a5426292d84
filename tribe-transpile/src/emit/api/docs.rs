//! Copies `///` comments into rustdoc, so that no Tribe code in them is run as a doctest.

use proc_macro2::TokenStream;
use quote::quote;

pub fn rustdoc(comment: &[String]) -> TokenStream {
    let mut fence: Option<&str> = None;
    let mut may_hold_code = false;
    let mut lines = Vec::new();
    for line in comment {
        let text = line.strip_prefix(' ').unwrap_or(line);
        let mark = text.chars().next().filter(|it| matches!(it, '`' | '~'));
        let run = &text[..text.len() - text.trim_start_matches(|it| Some(it) == mark).len()];
        let is_fence = run.len() >= 3 && !text[run.len()..].contains('`');
        let mut shown = text.chars().map(printable).collect();
        match fence {
            None if is_fence => (fence, shown) = (Some(run), format!("{run}text")),
            Some(open) if run.starts_with(open) && text.trim_end() == run => fence = None,
            // Markdown has other ways to start or end code, in lists and quotations too.
            _ if text.contains("```") || text.contains("~~~") => may_hold_code = true,
            None => may_hold_code |= text.contains("    ") || text.contains('\t'),
            Some(_) => {}
        }
        lines.push(if text.is_empty() { shown } else { format!(" {shown}") });
    }
    match may_hold_code {
        true => quote!(#(#[cfg_attr(not(doctest), doc = #lines)])*),
        false => quote!(#(#[doc = #lines])*),
    }
}

/// rustc refuses a comment with a bare carriage return or a change of text direction.
fn printable(character: char) -> char {
    match character {
        '\t' => character,
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

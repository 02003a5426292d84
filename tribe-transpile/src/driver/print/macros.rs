//! Lays out calls of the runtime's macros, which hold tables: names, types, ids and short calls.

use std::fmt::Write;

use proc_macro2::{Delimiter, Group, Spacing, TokenTree};

use super::{INDENT, contents, is_sign};

/// Whether an item is a macro call with no attributes.
pub fn is_call(item: &[TokenTree]) -> bool {
    let mut after_path =
        item.iter().filter(|it| !matches!(it, TokenTree::Ident(_)) && !is_sign(Some(it), ':'));
    is_sign(after_path.next(), '!')
}

pub fn call(item: Vec<TokenTree>, width: usize) -> String {
    let mut page = Page { text: String::new(), line_start: 0, width };
    page.entries(item, 0);
    page.text
}

struct Page {
    text: String,
    line_start: usize,
    width: usize,
}

impl Page {
    fn new_line(&mut self, depth: usize) {
        self.text.push('\n');
        self.line_start = self.text.len();
        self.text.extend(std::iter::repeat_n(INDENT, depth));
    }

    fn has_room(&self, length: usize) -> bool {
        self.text.len() - self.line_start + length <= self.width
    }

    /// Fills lines with what ends in `;`. An arm has a line to itself, and braces are a block.
    fn entries(&mut self, tokens: impl IntoIterator<Item = TokenTree>, depth: usize) {
        let (mut tokens, mut entry) = (tokens.into_iter().peekable(), Words::default());
        let (mut is_first, mut may_follow) = (true, false);
        while let Some(token) = tokens.next() {
            let mut block = None;
            let ends = is_sign(Some(&token), ';') || tokens.peek().is_none();
            match token {
                TokenTree::Group(it) if it.delimiter() == Delimiter::Brace => block = Some(it),
                other => entry.push(other),
            }
            if !ends && block.is_none() {
                continue;
            }
            let entry = std::mem::take(&mut entry);
            let is_plain = block.is_none() && !entry.has_arrow;
            if may_follow && is_plain && self.has_room(entry.text.len() + 1) {
                self.text.push(' ');
            } else if !is_first {
                self.new_line(depth);
            }
            (is_first, may_follow) = (false, is_plain);
            self.wrap(&entry, depth + 1);
            if let Some(block) = block {
                self.text.push_str(if entry.text.is_empty() { "{" } else { " {" });
                self.block(block, depth);
            }
        }
    }

    fn block(&mut self, block: Group, depth: usize) {
        let tokens = contents(block);
        if !tokens.is_empty() {
            self.new_line(depth + 1);
            self.entries(tokens, depth + 1);
            self.new_line(depth);
        }
        self.text.push('}');
    }

    fn wrap(&mut self, entry: &Words, depth: usize) {
        let mut start = 0;
        for &end in entry.breaks.iter().chain([&entry.text.len()]) {
            let mut piece = &entry.text[start..end];
            if start > 0 && !self.has_room(piece.len()) {
                self.new_line(depth);
                piece = piece.trim_start();
            }
            self.text.push_str(piece);
            start = end;
        }
    }
}

/// What the last token asks of the space after it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum After {
    #[default]
    Nothing,
    /// A space, unless arguments or an index follow.
    Operand,
    /// The next token is the rest of an operator.
    Joint,
    Space,
}

/// Tokens on one line.
#[derive(Default)]
struct Words {
    text: String,
    /// Where the line may be broken.
    breaks: Vec<usize>,
    after: After,
    /// Between the bars of a closure.
    in_params: bool,
    has_arrow: bool,
}

impl Words {
    fn space(&mut self, is_wanted: bool) {
        if is_wanted && matches!(self.after, After::Operand | After::Space) {
            self.text.push(' ');
        }
    }

    fn push(&mut self, token: TokenTree) {
        self.after = match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Brace => ("{ ", " }"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::None => ("", ""),
                };
                let is_apart = self.after == After::Space && !self.text.ends_with('!');
                self.space(is_apart || group.delimiter() == Delimiter::Brace);
                self.text.push_str(open);
                self.after = After::Nothing;
                contents(group).into_iter().for_each(|token| self.push(token));
                self.text.push_str(close);
                After::Operand
            }
            TokenTree::Punct(sign) => self.sign(sign.as_char(), sign.spacing()),
            word => {
                self.space(true);
                // Writing to a string cannot fail.
                _ = write!(self.text, "{word}");
                After::Operand
            }
        };
    }

    /// `<` and `>` are taken for brackets, and `&` and `*` after no operand for prefixes.
    fn sign(&mut self, sign: char, spacing: Spacing) -> After {
        let follows_operand = self.after == After::Operand;
        let closes = sign == '|' && self.in_params;
        self.in_params ^= sign == '|';
        let clings =
            closes || matches!(sign, ',' | ';') || follows_operand && ".:!<>".contains(sign);
        self.space(!clings);
        let last = self.text.chars().next_back().filter(|_| self.after == After::Joint);
        self.text.push(sign);
        self.has_arrow |= (last, sign) == (Some('='), '>');
        match (last, sign) {
            _ if spacing == Spacing::Joint => After::Joint,
            (Some(':'), ':') | (Some('.'), _) | (None, '.' | '<') => After::Nothing,
            (None | Some('>'), '>') => After::Operand,
            (None, '&' | '*' | '|') if !follows_operand && !closes => After::Nothing,
            (None, ',') => {
                self.breaks.push(self.text.len());
                After::Space
            }
            _ => After::Space,
        }
    }
}

#[cfg(test)]
mod tests {
    use proc_macro2::TokenStream;
    use quote::quote;

    fn lines(tokens: TokenStream, width: usize) -> Vec<String> {
        super::call(tokens.into_iter().collect(), width).lines().map(String::from).collect()
    }

    #[test]
    fn signs_are_spaced_as_in_rust() {
        let call = quote!(a::b!(A = [(1, 2)], Ref<'_, B<C>>: &mut D => |x, y| x.to::<E>(&y) - 1););
        let text = "a::b!(A = [(1, 2)], Ref<'_, B<C>>: &mut D => |x, y| x.to::<E>(&y) - 1);";
        assert_eq!(lines(call, 100), [text]);
    }

    #[test]
    fn entries_fill_lines_and_arms_do_not() {
        let call = quote!(m! { A; B; { Long = [1..=2, 4..=5, 7..=8]; } {} 1 => f; _ => g; });
        let expected = [
            "m! {",
            "    A; B;",
            "    {",
            "        Long = [1..=2,",
            "            4..=5, 7..=8];",
            "    }",
            "    {}",
            "    1 => f;",
            "    _ => g;",
            "}",
        ];
        assert_eq!(lines(call, 26), expected);
    }
}

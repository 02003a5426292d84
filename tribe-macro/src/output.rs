//! The compiler's result as tokens for rustc, with errors on the user's own.

use proc_macro::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use tribe_transpile::for_macro::{Expansion, Remark, StandIns};

use crate::input::Places;

/// Generated code wraps the tokens of an `extern` as `__tribe_at(FILE START END tokens..)`.
const MARK: &str = "__tribe_at";

pub fn items(expansion: &Expansion, places: &Places) -> TokenStream {
    let mut items: TokenStream = expansion.remarks.iter().map(|it| remark(it, places)).collect();
    // Including a file is the stable way to tell cargo that the crate depends on it.
    for path in expansion.imports.iter().filter_map(|path| path.to_str()) {
        let path = Literal::string(path);
        items.extend(lex(&format!(
            "const _: &[::core::primitive::u8] = ::core::include_bytes!({path});"
        )));
    }
    items.extend(match &expansion.rust {
        Some(rust) if rust.contains(MARK) => Marks { expansion, places }.resolve(lex(rust), None),
        Some(rust) => lex(rust),
        None => TokenStream::new(),
    });
    let first_error = expansion.remarks.iter().find(|it| it.is_error);
    if let Some((names, error)) = expansion.stand_ins.as_ref().zip(first_error) {
        items.extend(stand_ins(names, remark(error, places)));
    }
    items
}

/// rustc reports no missing name in a module that holds a `compile_error!`, and no use of what
/// such a module imports. It shows the repeated error once.
fn stand_ins(StandIns { module, names }: &StandIns, error: TokenStream) -> TokenStream {
    let in_module = |header: &str, rest: TokenStream| {
        let inside = Group::new(Delimiter::Brace, [error.clone(), rest].into_iter().collect());
        lex(header).into_iter().chain([inside.into()]).collect::<TokenStream>()
    };
    let site = Span::call_site();
    let holder = format!("__tribe_failed_{}_{}", site.line(), site.column());
    let names = names.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
    let imports = lex(&format!("pub use self::missing::{{{names}}};"));
    let mut items = in_module(&format!("#[allow(unused_imports)] mod {holder}"), imports);
    items.extend(lex(&format!("#[allow(unused_imports)] pub use {holder}::*;")));
    match module {
        Some(module) => in_module(&format!("pub mod {module}"), items),
        None => items,
    }
}

fn lex(rust: &str) -> TokenStream {
    rust.parse().expect("generated code is made of Rust tokens")
}

fn at(span: Span, tokens: TokenStream) -> TokenStream {
    let place = |token| {
        let mut token = match token {
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), at(span, group.stream())).into()
            }
            other => other,
        };
        token.set_span(span);
        token
    };
    tokens.into_iter().map(place).collect()
}

fn remark(Remark { is_error, text, tokens }: &Remark, places: &Places) -> TokenStream {
    let (first, last) = places.ends(tokens);
    let text = Literal::string(text);
    if *is_error {
        // rustc underlines a macro call from its first token to its last.
        let mut call = at(first, lex("::core::compile_error!"));
        call.extend(at(last, lex(&format!("{{ {text} }}"))));
        call
    } else {
        // A use of something deprecated is the only warning that a stable macro can cause.
        let item = format!("#[deprecated = {text}] struct TribeWarning;");
        at(first, lex(&format!("const _: () = {{ {item} let _ = TribeWarning; }};")))
    }
}

struct Marks<'a> {
    expansion: &'a Expansion,
    places: &'a Places,
}

impl Marks<'_> {
    /// Removes the marks, and moves what they wrap to the place that they name.
    fn resolve(&self, tokens: TokenStream, place: Option<Span>) -> TokenStream {
        let mut resolved = Vec::new();
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            let mut token = match token {
                TokenTree::Ident(word)
                    if let Some(TokenTree::Group(group)) = tokens.peek()
                        && word.to_string() == MARK
                        && let Some((place, marked)) = self.read(group) =>
                {
                    tokens.next();
                    resolved.extend(self.resolve(marked, Some(place)));
                    continue;
                }
                TokenTree::Group(group) => {
                    Group::new(group.delimiter(), self.resolve(group.stream(), place)).into()
                }
                other => other,
            };
            if let Some(place) = place {
                token.set_span(token.span().located_at(place));
            }
            resolved.push(token);
        }
        resolved.into_iter().collect()
    }

    fn read(&self, mark: &Group) -> Option<(Span, TokenStream)> {
        let mut tokens = mark.stream().into_iter();
        let mut number = || tokens.next()?.to_string().parse::<usize>().ok();
        let (file, in_file) = (number()?, number()?..number()?);
        let in_call = match file.checked_sub(1) {
            Some(import) => self.expansion.import_tokens.get(import)?,
            None => &in_file,
        };
        Some((self.places.ends(in_call).1, tokens.collect()))
    }
}

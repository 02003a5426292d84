//! A whole file: its `#![..]` lines, its imports and its members.

use std::cell::Cell;

use nom::Parser;
use nom::sequence::delimited;

use super::input::{Context, Parsed, State, Tokens};
use super::members::{member, rust_path};
use super::recovery::{complain, recover};
use super::terminals::{expect, name, semicolon};
use crate::diagnostics::Diagnostic;
use crate::source::FileId;
use crate::syntax::ast::{File, Import};
use crate::syntax::lex::{Kind, TokenList, Value};
use crate::syntax::roles::{Role, Roles};
use crate::syntax::{Settings, codes};

pub struct ParsedFile {
    pub file: File,
    pub settings: Settings,
    pub diagnostics: Vec<Diagnostic>,
    /// A limit or a flood of errors stopped the parser.
    pub is_abandoned: bool,
    pub has_lost_import: bool,
}

pub fn parse_file(id: FileId, list: &TokenList) -> ParsedFile {
    parse(id, Context { list, state: State::default(), roles: &[] })
}

/// What each token of a file is for, or its syntax errors.
pub fn token_roles(list: &TokenList) -> Result<Vec<Roles>, Vec<Diagnostic>> {
    let roles = vec![Cell::default(); list.tokens.len()];
    let parsed = parse(FileId(0), Context { list, state: State::default(), roles: &roles });
    let errors = [list.diagnostics.clone(), parsed.diagnostics].concat();
    if errors.is_empty() {
        Ok(roles.into_iter().map(Cell::into_inner).collect())
    } else {
        Err(errors)
    }
}

fn parse(id: FileId, context: Context) -> ParsedFile {
    let mut file = File { id, imports: Vec::new(), members: Vec::new() };
    let mut settings = Settings::default();
    let mut has_lost_import = false;
    let mut input = Tokens::new(&context);
    while input.kind() != Kind::End {
        input.mark(Role::Item).state().is_quiet.set(false);
        let outcome = if (input.kind(), input.peek(1)) == (Kind::Hash, Kind::Bang) {
            let is_first = id == FileId(0) && file.imports.is_empty() && file.members.is_empty();
            setting(input, &mut settings, is_first)
        } else if input.kind().is("import") {
            let outcome = import(input, &mut file.imports);
            has_lost_import |= outcome.is_err();
            outcome
        } else {
            Ok((member(input, &mut file.members), ()))
        };
        input = outcome.map_or_else(|failed| recover(input, failed), |(rest, ())| rest);
    }
    let State { diagnostics, refusal, is_abandoned, .. } = context.state;
    let mut diagnostics = diagnostics.into_inner();
    diagnostics.extend(refusal.into_inner());
    ParsedFile { file, settings, diagnostics, is_abandoned: is_abandoned.get(), has_lost_import }
}

fn import<'a>(start: Tokens<'a>, imports: &mut Vec<Import>) -> Parsed<'a, ()> {
    let input = start.next();
    if let Kind::Literal(id) = input.kind()
        && let Value::String(path) = &input.context.list.literals[id]
    {
        imports.push(Import { path: path.clone(), span: input.span() });
        return semicolon(input.next());
    }
    let error = Diagnostic::error(codes::JAVA_ONLY, start.span(), "`import` takes a file name")
        .help("write `import \"other.tribe\";`; `List`, `Map` and `Math` need no import");
    input.refuse(error)
}

fn setting<'a>(start: Tokens<'a>, settings: &mut Settings, is_first: bool) -> Parsed<'a, ()> {
    let (input, _) = expect(Kind::OpenBracket)(start.skip(2))?;
    let bad = |message: &str| Diagnostic::error(codes::BAD_SETTING, input.span(), message);
    let (open, close) = (expect(Kind::OpenParen), expect(Kind::CloseParen));
    let (rest, is_repeated) = if input.kind().is("mod") {
        let (rest, module) = delimited(open, name, close).parse(input.next())?;
        if syn::parse_str::<syn::Ident>(module.name.as_str()).is_err() {
            let message = format!("`{}` cannot name a Rust module", module.name);
            return rest.refuse(Diagnostic::error(codes::BAD_SETTING, module.span, message));
        }
        (rest, settings.module.replace(module).is_some())
    } else if input.kind().is("runtime") {
        let is_path =
            |text: &str| syn::parse::Parser::parse_str(syn::Path::parse_mod_style, text).is_ok();
        let path = |input| rust_path(input, "path", is_path);
        let (rest, runtime) = delimited(open, path, close).parse(input.next())?;
        (rest, settings.runtime.replace(runtime).is_some())
    } else {
        let help = "the settings are `#![mod(name)]` and `#![runtime(path)]`";
        return input.refuse(bad("unknown setting").help(help));
    };
    if is_repeated {
        complain(input, bad("this setting is given twice"));
    } else if !is_first {
        complain(input, bad("a setting belongs at the top of the program's first file"));
    }
    Ok((expect(Kind::CloseBracket)(rest)?.0, ()))
}

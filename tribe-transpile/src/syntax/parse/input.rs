//! What the parsers read and return: a position in the token list, with the state that they share.

use std::cell::{Cell, RefCell};
use std::iter::{Copied, Enumerate};
use std::slice;

use nom::Needed;
use nom::error::{ErrorKind, ParseError};

use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::lex::{Kind, Token, TokenList};
use crate::syntax::roles::{Role, Roles};
use crate::syntax::{codes, limits};

pub(super) type Parsed<'a, T> = nom::IResult<Tokens<'a>, T, Problem>;
pub(super) type Failed = nom::Err<Problem>;

/// Why a parser stopped at a token. It becomes a message only where recovery catches it.
#[derive(Debug)]
pub(super) struct Problem {
    pub at: u32,
    pub cause: Cause,
}

#[derive(Debug)]
pub(super) enum Cause {
    Missing(Kind),
    Expected(&'static str),
    Other(Box<Diagnostic>),
    /// A limit was passed, and the file is abandoned.
    Limit,
}

#[derive(Default)]
pub(super) struct State {
    pub diagnostics: RefCell<Vec<Diagnostic>>,
    /// The statement or member in hand has had its error.
    pub is_quiet: Cell<bool>,
    /// The token of the last error.
    pub blamed: Cell<Option<u32>>,
    pub refusal: RefCell<Option<Diagnostic>>,
    pub is_abandoned: Cell<bool>,
    pub in_switch_expression: Cell<bool>,
    pub class_depth: Cell<u32>,
    depth: Cell<u32>,
    /// The links on the longest way down through the chains in hand.
    links: Cell<u32>,
}

pub(super) struct Context<'a> {
    pub list: &'a TokenList,
    pub state: State,
    /// One for each token, or none at all if nobody asks.
    pub roles: &'a [Cell<Roles>],
}

#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub context: &'a Context<'a>,
    pub at: u32,
    /// Past the last token, which is [`Kind::End`] unless nom has cut a slice.
    end: u32,
}

impl<'a> Tokens<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self { context, at: 0, end: context.list.tokens.len() as u32 }
    }

    pub fn state(self) -> &'a State {
        &self.context.state
    }

    pub fn token(self) -> &'a Token {
        &self.context.list.tokens[self.at as usize]
    }

    pub fn kind(self) -> Kind {
        self.token().kind
    }

    pub fn span(self) -> Span {
        self.token().span
    }

    /// Moves to a position, but never past the end.
    pub fn seek(self, at: u32) -> Self {
        Self { at: if at < self.end { at } else { self.end - 1 }, ..self }
    }

    pub fn skip(self, count: u32) -> Self {
        self.seek(self.at + count)
    }

    pub fn next(self) -> Self {
        self.seek(self.at + 1)
    }

    pub fn previous(self) -> Self {
        self.seek(self.at.saturating_sub(1))
    }

    pub fn peek(self, ahead: u32) -> Kind {
        self.skip(ahead).kind()
    }

    /// What follows the group that opens here.
    pub fn after_group(self) -> Option<Self> {
        let closer = self.context.list.closers[self.at as usize];
        (closer > 0).then(|| self.seek(closer + 1))
    }

    /// Whether `(..) ->` is next: a closure or a function type.
    pub fn at_arrow_group(self) -> bool {
        self.kind() == Kind::OpenParen
            && self.after_group().is_some_and(|after| after.kind() == Kind::Arrow)
    }

    pub fn starts_line(self) -> bool {
        self.token().indent.is_some()
    }

    /// The span of the tokens from here up to `rest`.
    pub fn until(self, rest: Self) -> Span {
        self.span().to(rest.previous().span())
    }

    /// The empty span after the previous token, for what is missing here.
    pub fn gap(self) -> Span {
        let previous = self.previous().span();
        Span { start: previous.end, ..previous }
    }

    pub fn docs(self) -> Vec<String> {
        self.context.list.docs.get(&self.span().start).cloned().unwrap_or_default()
    }

    /// Records what the token here is for.
    pub fn mark(self, role: Role) -> Self {
        if let Some(roles) = self.context.roles.get(self.at as usize) {
            roles.set(roles.get().with(role));
        }
        self
    }

    /// Skips an operator of one token or several.
    pub fn operator(self, length: u32) -> Self {
        (1..length).for_each(|ahead| _ = self.skip(ahead).mark(Role::Attached));
        self.mark(Role::Infix).skip(length)
    }

    pub fn failure(self, cause: Cause) -> Failed {
        nom::Err::Failure(Problem { at: self.at, cause })
    }

    pub fn expected<T>(self, what: &'static str) -> Parsed<'a, T> {
        Err(self.failure(Cause::Expected(what)))
    }

    pub fn refuse<T>(self, diagnostic: Diagnostic) -> Parsed<'a, T> {
        Err(self.failure(Cause::Other(Box::new(diagnostic))))
    }

    /// Runs a parser that may turn out to be the wrong rule, and then leaves no trace of it.
    pub fn attempt<T>(self, parser: impl FnOnce(Self) -> Parsed<'a, T>) -> Option<(Self, T)> {
        let reported = self.state().diagnostics.borrow().len();
        let outcome = parser(self).ok();
        if outcome.is_none() {
            self.state().diagnostics.borrow_mut().truncate(reported);
        }
        outcome
    }

    fn over_limit(self, diagnostic: Diagnostic) -> Failed {
        self.state().refusal.borrow_mut().get_or_insert(diagnostic);
        self.state().is_abandoned.set(true);
        self.failure(Cause::Limit)
    }

    pub fn too_deep(self, what: &str, limit: u32, help: &str) -> Failed {
        let message = format!("{what} is nested more than {limit} levels deep");
        self.over_limit(Diagnostic::error(codes::TOO_DEEP, self.span(), message).help(help))
    }

    /// Runs a parser one level deeper. Every cycle of rules passes through here.
    pub fn nested<T>(self, parser: impl FnOnce(Self) -> Parsed<'a, T>) -> Parsed<'a, T> {
        let depth = &self.state().depth;
        if self.state().is_abandoned.get() {
            return Err(self.failure(Cause::Limit));
        }
        if depth.get() == limits::NESTING {
            return Err(self.too_deep(
                "this",
                limits::NESTING,
                "move the inner part out and give it a name",
            ));
        }
        depth.set(depth.get() + 1);
        let outcome = parser(self);
        depth.set(depth.get() - 1);
        outcome
    }

    /// Runs a parser whose loop calls [`Tokens::link`], counting apart from what stands beside it.
    pub fn chain<T>(self, parser: impl FnOnce(Self) -> Parsed<'a, T>) -> Parsed<'a, T> {
        let links = &self.state().links;
        let beside = links.replace(0);
        let outcome = parser(self);
        links.set(links.get().max(beside));
        outcome
    }

    /// Counts one more node above all that the chain in hand has parsed.
    pub fn link(self, what: &str, help: &str) -> Result<(), Failed> {
        let links = &self.state().links;
        links.set(links.get() + 1);
        if links.get() <= limits::CHAIN {
            return Ok(());
        }
        let message = format!("this chain of {what} has more than {} links", limits::CHAIN);
        Err(self.over_limit(Diagnostic::error(codes::TOO_LONG, self.span(), message).help(help)))
    }

    /// Counts one more step of a path or a type.
    pub fn step(self, steps: &mut u32) -> Result<(), Failed> {
        let help = "keep a part of it in a variable";
        *steps += 1;
        if *steps <= limits::PATH_STEPS {
            return self.link("steps", help);
        }
        let message = format!("this path has more than {} steps", limits::PATH_STEPS);
        Err(self.over_limit(Diagnostic::error(codes::TOO_LONG, self.span(), message).help(help)))
    }
}

impl<'a> nom::Input for Tokens<'a> {
    type Item = Token;
    type Iter = Copied<slice::Iter<'a, Token>>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        (self.end - self.at) as usize
    }

    fn take(&self, count: usize) -> Self {
        Self { end: self.at + count as u32, ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        self.skip(count as u32)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Token) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.context.list.tokens[self.at as usize..self.end as usize].iter().copied()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.input_len() { Ok(count) } else { Err(Needed::Unknown) }
    }
}

impl ParseError<Tokens<'_>> for Problem {
    fn from_error_kind(input: Tokens, _: ErrorKind) -> Self {
        Self { at: input.at, cause: Cause::Expected("something else") }
    }

    fn append(_: Tokens, _: ErrorKind, other: Self) -> Self {
        other
    }
}

//! The tokens that the parser reads. Words such as `maker` and `var` are names here:
//! the parser gives them a meaning only where a name could not stand.

use crate::source::Span;
use crate::symbol::Symbol;

crate::index::ids! {
    /// A literal in a token list.
    LiteralId;
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Punctuation follows with no space. `>` is never glued, because it may close `List<..>`.
    pub is_joint: bool,
    /// The column of a token that starts its line. It guides recovery, and no rule of the grammar.
    pub indent: Option<u16>,
}

macro_rules! kinds {
    (words { $($word:ident $word_text:literal)* } signs { $($sign:ident $sign_text:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            Name(Symbol),
            Literal(LiteralId),
            /// Text that the lexer has already refused.
            Invalid,
            End,
            $($word,)*
            $($sign,)*
        }

        impl Kind {
            pub fn keyword(text: &str) -> Option<Self> {
                match text {
                    $($word_text => Some(Self::$word),)*
                    _ => None,
                }
            }

            pub fn sign(text: &[u8]) -> Option<Self> {
                match std::str::from_utf8(text).ok()? {
                    $($sign_text => Some(Self::$sign),)*
                    _ => None,
                }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(Self::$word)|*)
            }

            /// The spelling, which only names, keywords and signs have.
            pub fn text(self) -> &'static str {
                match self {
                    Self::Name(name) => name.as_str(),
                    Self::Literal(_) | Self::Invalid | Self::End => "",
                    $(Self::$word => $word_text,)*
                    $(Self::$sign => $sign_text,)*
                }
            }
        }
    };
}

kinds! {
    words {
        Abstract "abstract" Assert "assert" Boolean "boolean" Break "break" Case "case" Char "char"
        Class "class" Continue "continue" Default "default" Do "do" Double "double" Else "else"
        Enum "enum" Extends "extends" False "false" Final "final" For "for" If "if"
        InstanceOf "instanceof" Int "int" Interface "interface" Long "long" New "new" Null "null"
        Out "out" Private "private" Protected "protected" Public "public" Return "return"
        Static "static" Super "super" Switch "switch" This "this" ThisClass "This" True "true"
        Void "void" While "while"
    }
    signs {
        OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
        Semicolon ";" Comma "," Dot "." Colon ":" Colons "::" Question "?" At "@" Hash "#"
        Arrow "->" Apostrophe "'" Assign "=" Eq "==" Ne "!=" Lt "<" Le "<=" Gt ">" Shl "<<"
        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Amp "&" Pipe "|" Caret "^" Bang "!"
        Tilde "~" And "&&" Or "||" Increment "++" Decrement "--" PlusAssign "+=" MinusAssign "-="
        StarAssign "*=" SlashAssign "/=" PercentAssign "%=" AmpAssign "&=" PipeAssign "|="
        CaretAssign "^=" ShlAssign "<<="
    }
}

impl Kind {
    pub fn is_name(self) -> bool {
        matches!(self, Self::Name(_))
    }

    /// Whether this is the given word that is not reserved.
    pub fn is(self, word: &str) -> bool {
        matches!(self, Self::Name(name) if name.as_str() == word)
    }

    /// The longer sign that this one forms with the sign right after it.
    pub fn glued(self, next: Self) -> Option<Self> {
        Some(match (self, next) {
            (Self::Colon, Self::Colon) => Self::Colons,
            (Self::Minus, Self::Gt) => Self::Arrow,
            (Self::Lt, Self::Lt) => Self::Shl,
            (Self::Amp, Self::Amp) => Self::And,
            (Self::Pipe, Self::Pipe) => Self::Or,
            (Self::Plus, Self::Plus) => Self::Increment,
            (Self::Minus, Self::Minus) => Self::Decrement,
            (Self::Assign, Self::Assign) => Self::Eq,
            (Self::Bang, Self::Assign) => Self::Ne,
            (Self::Lt, Self::Assign) => Self::Le,
            (Self::Plus, Self::Assign) => Self::PlusAssign,
            (Self::Minus, Self::Assign) => Self::MinusAssign,
            (Self::Star, Self::Assign) => Self::StarAssign,
            (Self::Slash, Self::Assign) => Self::SlashAssign,
            (Self::Percent, Self::Assign) => Self::PercentAssign,
            (Self::Amp, Self::Assign) => Self::AmpAssign,
            (Self::Pipe, Self::Assign) => Self::PipeAssign,
            (Self::Caret, Self::Assign) => Self::CaretAssign,
            (Self::Shl, Self::Assign) => Self::ShlAssign,
            _ => return None,
        })
    }
}

//! What the parser has found each token to be for, where its spelling does not tell.
//! The formatter lays out tokens by this, and so needs no grammar of its own.

#[derive(Clone, Copy, Debug)]
pub enum Role {
    /// The first token of a member, a case, or a statement in a block.
    Item,
    /// The first token of the statement that an `if`, a loop, a label or an arrow governs.
    Body,
    /// The first token of a type, an expression or a member's name.
    Start,
    /// An operator between two operands.
    Infix,
    /// One word with the token before it: the rest of `>>=`, or the `m` of `x.<T>m()`.
    Attached,
    /// The `{` of statements, members or cases.
    Block,
    /// The `{` of an enum.
    Constants,
    /// Part of a Rust path or type, after its first token.
    Rust,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Roles(u8);

impl Roles {
    pub fn with(self, role: Role) -> Self {
        Self(self.0 | 1 << role as u8)
    }

    pub fn has(self, role: Role) -> bool {
        self.0 & 1 << role as u8 != 0
    }
}

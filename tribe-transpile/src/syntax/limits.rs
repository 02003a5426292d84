//! How large a program may be. Later stages and rustc recurse on the tree, so these also bound
//! their stacks. `docs/guarantees.md` states the same numbers.

/// Bytes in one file.
pub const FILE_BYTES: usize = 16 << 20;

/// Tokens in all the files of a program.
pub const TOKENS: usize = 2_000_000;

/// Characters in a name.
pub const NAME_LENGTH: usize = 1000;

/// Classes, statements, expressions and types inside one another.
pub const NESTING: u32 = 256;

/// Classes and packages inside one another. rustc's time on their traits grows with the cube.
pub const CLASS_NESTING: u32 = 64;

/// Arrays, containers and function types inside one another. rustc gives up on deeper ones.
pub const TYPE_NESTING: u32 = 32;

/// Operators and `else if` branches in a chain, with the chains inside it.
pub const CHAIN: u32 = 1000;

/// Steps of one path or type, or calls and indexings in a row.
pub const PATH_STEPS: u32 = 256;

/// Syntax errors after which the rest of a program is not read.
pub const SYNTAX_ERRORS: usize = 100;

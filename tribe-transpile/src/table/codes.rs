//! The codes of mistakes in declarations and in inheritance.

use crate::diagnostics::Code;

pub const DUPLICATE: Code = Code(201);
pub const OVERLOADING: Code = Code(202);
pub const BAD_MODIFIER: Code = Code(203);
pub const MISPLACED_MEMBER: Code = Code(204);
pub const BAD_SUPERCLASS: Code = Code(205);
pub const INHERITANCE_CYCLE: Code = Code(206);
pub const INHERITS_ENCLOSING: Code = Code(207);
pub const FOREIGN_SUPERCLASS: Code = Code(208);
pub const INCONSISTENT_ORDER: Code = Code(209);
pub const TWO_CONTAINERS: Code = Code(210);
pub const BAD_ADOPTION: Code = Code(211);
pub const TOO_MANY_CLASSES: Code = Code(212);
pub const FINAL_OVERRIDDEN: Code = Code(213);
pub const KINDS_DIFFER: Code = Code(214);
pub const ABSTRACT_BINDING: Code = Code(215);
pub const NOTHING_OVERRIDDEN: Code = Code(216);
pub const NARROWED_ACCESS: Code = Code(217);
pub const BAD_HIDE: Code = Code(218);
pub const MEMBERS_CLASH: Code = Code(219);
pub const RESULT_TOO_WIDE: Code = Code(220);
pub const INCOMPLETE_CLASS: Code = Code(221);
pub const CONSTRUCTORS_DIFFER: Code = Code(222);
pub const SKIPPED_CONSTRUCTOR: Code = Code(223);
pub const BAD_MAIN: Code = Code(224);
pub const UNKNOWN_NAME: Code = Code(225);
pub const NO_ACCESS: Code = Code(226);

//! The codes of mistakes in statements and expressions.

use crate::diagnostics::Code;

pub const ARGUMENT_COUNT: Code = Code(401);
pub const BAD_OPERANDS: Code = Code(402);
pub const NOT_ASSIGNABLE: Code = Code(403);
pub const NOT_A_VALUE: Code = Code(404);
pub const NOT_CALLABLE: Code = Code(405);
pub const MISSING_RESULT: Code = Code(406);
pub const BAD_JUMP: Code = Code(407);
pub const BAD_SWITCH: Code = Code(408);
pub const CANNOT_INFER: Code = Code(409);
pub const CANNOT_CREATE: Code = Code(410);
pub const NO_FAMILY_OBJECT: Code = Code(411);
pub const BAD_SUPER: Code = Code(412);
pub const BAD_CAST: Code = Code(413);
pub const TYPE_ESCAPES: Code = Code(414);
pub const BAD_TYPE_ARGUMENT: Code = Code(415);
pub const UNUSED_VALUE: Code = Code(416);

//! What each name in the program means, for editors.

use super::*;
use crate::syntax::ast::Ident;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A field, method, constructor, enum, interface or extern type.
    Decl(DeclId),
    Class(ClassId),
    /// A local, parameter, type variable, enum constant or interface method, by where it is declared.
    At(Span),
    /// A member of the library, or `this`.
    BuiltIn,
    /// The name after a dot, which may be empty; the type is that of what stands before the dot.
    After {
        is_value: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub span: Span,
    pub target: Target,
    /// The type of the name as seen here; for a method, that of its receiver.
    pub ty: Ty,
    pub site: Site,
}

impl Types<'_> {
    pub fn record(&mut self, name: Ident, target: Target, ty: Ty) {
        if let Some(uses) = &mut self.uses {
            uses.push(Use { span: name.span, target, ty, site: self.site });
        }
    }
}

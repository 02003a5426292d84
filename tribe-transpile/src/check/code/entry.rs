//! The test that casts use, for the functions that check what Rust passes in.

use super::*;
use crate::ir::Place;

impl Checker<'_> {
    /// Whether an object, which is not null, has a type. `vars` reads the local for each variable
    /// that the type mentions: its object, or its class and then perhaps its `out`.
    pub(in crate::check) fn test_in(
        &mut self,
        draft: &mut Draft,
        vars: &[(VarId, ir::Expr)],
        object: ir::Expr,
        ty: Ty,
    ) -> Option<ir::Expr> {
        let (at, scope) = (At(object.span), Scope::new(self.types.site, true));
        let mut code = Code { draft: std::mem::take(draft), ..Code::new(self, scope) };
        for (var, value) in vars {
            let ExprKind::Read(Place::Local(local)) = value.kind else { continue };
            match code.classes.get_mut(var) {
                Some((_, out)) => *out = Some(local),
                None if value.ty == ir::Ty::Class => drop(code.classes.insert(*var, (local, None))),
                None => drop(code.locals.insert(*var, local)),
            }
        }
        let test = match code.kind(ty) {
            // The class is known, so only the family is left to test.
            Kind::Member { outer, class, is_exact: false }
                if object.ty == ir::Ty::Object(Some(class))
                    && code.table.classes[class].nesting == table::Nesting::Inner =>
            {
                code.test(at.out(object, ir::Ty::Object(None)), outer, at)
            }
            _ => code.test(object, ty, at),
        };
        *draft = code.draft;
        test
    }
}

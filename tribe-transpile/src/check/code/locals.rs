//! Locals, hidden names, and what closures capture.

use super::*;

impl<'a> Code<'_, 'a> {
    /// A variable that is not yet in scope.
    pub(super) fn new_variable(&mut self, name: Ident, ty: Ty) -> (VarId, LocalId) {
        let kind = match self.lessons.assigned.get(&name.span) {
            Some(&assigned) => VarKind::Assigned(name.name, assigned),
            None => VarKind::Stable(name.name),
        };
        let var = self.cx.types.new_var(kind, ty, name.span);
        let erased = self.cx.erase(ty);
        let local = self.draft.local(Some(name.name), erased);
        self.locals.insert(var, local);
        self.cx.types.record(name, Target::At(name.span), ty);
        (var, local)
    }

    /// As in Java, no local shadows another.
    pub(super) fn check_fresh(&mut self, name: Ident) {
        if let Some(first) = self.scope.local(name.name) {
            self.report(table::duplicate(
                name,
                Ident { span: self.cx.types.vars[first].span, ..name },
            ));
        }
    }

    pub(super) fn declare(&mut self, name: Ident, ty: Ty) -> (VarId, LocalId) {
        self.check_fresh(name);
        let (var, local) = self.new_variable(name, ty);
        self.scope.locals.push((name.name, var));
        (var, local)
    }

    /// The type of `var name = value`.
    pub(super) fn inferred(&mut self, name: Ident, ty: Ty, span: Span) -> Ty {
        if matches!(ty, Ty::NULL | Ty::VOID | Ty::NEVER) {
            let message =
                format!("cannot infer the type of `{}` from `{}`", name.name, self.show(ty));
            return self.cx.types.fail(
                Diagnostic::error(codes::CANNOT_INFER, span, message)
                    .help("write the type in place of `var`"),
            );
        }
        let Some(&assigned) = self.lessons.assigned.get(&name.span) else { return ty };
        self.cx.types.loosen(ty).unwrap_or_else(|hidden| {
            let error = self.escapes(ty, hidden, span).also(assigned, "assigned again here");
            self.cx.types.fail(error)
        })
    }

    pub(super) fn escapes(&mut self, ty: Ty, var: VarId, span: Span) -> Diagnostic {
        let (shown, name) = (self.show(ty), self.cx.types.show_var(var));
        Diagnostic::error(
            codes::TYPE_ESCAPES,
            span,
            format!("the type `{shown}` would outlive `{name}`"),
        )
        .note("a container or a parameter cannot be widened to forget its family")
        .help("put the family object in a local of the enclosing block first")
    }

    /// Runs `work` in a scope of its own.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.locals.len();
        let result = work(self);
        self.scope.locals.split_off(outer);
        result
    }

    /// Notes that the current closure uses a local.
    pub(super) fn touch(&mut self, local: LocalId) {
        for frame in self.frames.iter_mut().rev().take_while(|it| local < it.first_local) {
            self.draft.locals[local].is_captured = true;
            if !frame.captures.contains(&local) {
                frame.captures.push(local);
            }
        }
    }

    pub(super) fn read(&mut self, local: LocalId, at: At) -> ir::Expr {
        self.touch(local);
        self.draft.read(local, at)
    }

    /// The path of a value. One that is not a path gets a hidden final name.
    pub(super) fn name(&mut self, value: &mut Value, written: Option<&'a ast::Expr>) -> Ty {
        if self.cx.types.is_path(value.ty) || !self.cx.types.is_object(value.ty) {
            return value.ty;
        }
        let var = self.cx.types.new_var(VarKind::Hidden(written), value.ty, value.span());
        if written.is_some_and(|it| self.lessons.kept.contains(&it.span)) {
            let (local, at) = (self.draft.local(None, value.ir.ty.clone()), value.at());
            let inner = std::mem::replace(&mut value.ir, at.int(0));
            value.ir =
                at.expr(ExprKind::Bind(local, inner.into()), self.draft.locals[local].ty.clone());
            self.locals.insert(var, local);
        }
        value.ty = self.cx.types.var_type(var);
        value.ty
    }
}

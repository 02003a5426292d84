//! Assignment (EXPR-FIELDASGN), compound assignment, `++` and `--`.

use super::names::{Operand, effects_of};
use super::*;
use crate::ir::Place;
use crate::syntax::ast::{BinaryOp, ExprKind as Written};
use crate::types::Meaning;

struct Assignee {
    /// What runs before it.
    before: Vec<Stmt>,
    place: Place,
    ty: Ty,
    /// A final field of `this`.
    sets_final: Option<DeclId>,
}

impl Assignee {
    fn new(place: Place, ty: Ty) -> Self {
        Self { before: Vec::new(), place, ty, sets_final: None }
    }
}

impl<'a> Code<'_, 'a> {
    pub(super) fn assign(
        &mut self,
        target: &'a ast::Expr,
        value: &'a ast::Expr,
        span: Span,
    ) -> Value {
        let assignee = self.assignee(target);
        let value = self.check(value, assignee.as_ref().map_or(Ty::ERROR, |it| it.ty));
        let Some(Assignee { before, place, ty, sets_final }) = assignee else {
            return Value::error(span);
        };
        self.last_final = sets_final.filter(|_| self.cx.types.is_object(ty)).map(|decl| {
            let this = self.cx.types.this(self.own_class());
            (self.cx.types.field(this, decl), value.ty)
        });
        let assignment = self.value(ExprKind::Assign(place, value.ir.into()), ty, span);
        Value { ir: At(span).after(before, assignment.ir), ty }
    }

    /// `target op= value`, where no value means 1.
    pub(super) fn update(
        &mut self,
        target: &'a ast::Expr,
        op: BinaryOp,
        value: Option<&'a ast::Expr>,
        gives_old: bool,
        span: Span,
    ) -> Value {
        let (at, assignee) = (At(span), self.assignee(target));
        let operand = value.map_or(Value { ir: at.int(1), ty: Ty::INT }, |it| self.expr(it, None));
        let Some(Assignee { mut before, place, ty, sets_final }) = assignee else {
            return Value::error(span);
        };
        if let Some(decl) = sets_final {
            self.refuse_final(decl, target.span);
        }
        if value.is_none() && ty.rank().is_none() && ty != Ty::ERROR {
            let message = format!("`++` and `--` need a number, not `{}`", self.show(ty));
            return self.fail(Diagnostic::error(codes::BAD_OPERANDS, span, message));
        }
        let erased = self.cx.erase(ty);
        // The operator is checked on a stand-in for the old value.
        let combined = self.binary(op, Value { ir: at.default(erased.clone()), ty }, operand, span);
        let (wide, operand) = match combined.ir.kind {
            ExprKind::Concat(mut parts) if ty == Ty::STRING => (ty, at.concat(parts.split_off(1))),
            ExprKind::Binary(_, _, right) => (combined.ty, *right),
            _ => return self.coerce(combined, ty),
        };
        if wide == ty {
            let update =
                at.expr(ExprKind::Update { place, op, value: operand.into(), gives_old }, erased);
            return Value { ir: at.after(before, update), ty };
        }
        // The operator works in a wider type, and its result is cast back.
        let mut keep = |part: Box<ir::Expr>| Box::new(self.draft.keep(*part, &mut before));
        let place = match place {
            Place::Field(object, field) => Place::Field(keep(object), field),
            Place::Element(array, index) => Place::Element(keep(array), keep(index)),
            place => place,
        };
        let old =
            self.draft.keep(at.expr(ExprKind::Read(place.clone()), erased.clone()), &mut before);
        let wide = self.cx.erase(wide);
        let new = at.expr(
            ExprKind::Binary(op, at.convert(old.clone(), wide.clone()).into(), operand.into()),
            wide,
        );
        let assignment = at.assign(place, at.convert(new, erased.clone()), erased);
        if !gives_old {
            return Value { ir: at.after(before, assignment), ty };
        }
        before.push(Stmt::Expr(assignment));
        Value { ir: at.after(before, old), ty }
    }

    fn assignee(&mut self, target: &'a ast::Expr) -> Option<Assignee> {
        let (base, meaning, name) = match &target.kind {
            Written::Paren(inner) => return self.assignee(inner),
            Written::Index(array, index) => {
                return self.element(array, index).map(|(place, ty)| Assignee::new(place, ty));
            }
            Written::Name(name) => {
                match self.cx.types.require_name(&self.scope, *name, "the variable")? {
                    Meaning::Local(var) if self.locals.contains_key(&var) => {
                        return self.local_assignee(var, *name);
                    }
                    meaning @ Meaning::Member { owner, decl }
                        if !self.table.decls[decl].is_static =>
                    {
                        (self.owner(owner, name.span), Some(meaning), *name)
                    }
                    meaning => (Operand::Type(Ty::ROOT), Some(meaning), *name),
                }
            }
            Written::Dot(base, name) => {
                let base = self.operand(base, None);
                self.cx.types.record(
                    *name,
                    Target::After { is_value: matches!(base, Operand::Value(..)) },
                    base.ty(),
                );
                let is_fixed = matches!(base, Operand::Builtin(_))
                    || matches!(self.kind(base.ty()), Kind::Array(_) | Kind::Enum(_));
                let meaning = if is_fixed {
                    None
                } else {
                    Some(self.cx.types.require_member(
                        base.ty(),
                        Namespace::Value,
                        *name,
                        "field",
                    )?)
                };
                (base, meaning, *name)
            }
            _ if self.expr(target, None).is_error() => return None,
            _ => return self.not_assignable(target.span),
        };
        match meaning {
            Some(Meaning::Member { decl, .. })
                if matches!(self.table.decls[decl].kind, DeclKind::Field { .. }) =>
            {
                self.field_assignee(base, decl, name)
            }
            _ => self.not_assignable(target.span),
        }
    }

    fn not_assignable(&mut self, span: Span) -> Option<Assignee> {
        let error = Diagnostic::error(codes::NOT_ASSIGNABLE, span, "this cannot be assigned");
        self.report(error.note("only a variable, a field or an element of an array can"));
        None
    }

    fn local_assignee(&mut self, var: VarId, name: Ident) -> Option<Assignee> {
        let types::Var { ty, span, .. } = self.cx.types.vars[var];
        self.cx.types.record(name, Target::At(span), ty);
        if self.finals.contains_key(&var) {
            let error = Diagnostic::error(
                codes::NOT_ASSIGNABLE,
                name.span,
                format!("`{}` is final", name.name),
            );
            self.report(
                error
                    .also(span, "declared here")
                    .help("remove `final`, or give it its value where it is declared"),
            );
            return None;
        }
        // Whether a number or a string is assigned changes no type.
        if self.cx.types.is_nullable(ty) && !self.lessons.assigned.contains_key(&span) {
            self.lessons.assigned.insert(span, name.span);
            self.has_learnt = true;
        }
        let local = self.locals[&var];
        self.touch(local);
        self.draft.locals[local].is_assigned = true;
        Some(Assignee::new(Place::Local(local), ty))
    }

    fn field_assignee(&mut self, base: Operand<'a>, decl: DeclId, name: Ident) -> Option<Assignee> {
        let it = &self.table.decls[decl];
        let this =
            self.draft.params.first().filter(|_| self.draft.has_receiver && self.frames.len() == 1);
        let is_this = this.is_some() && base.local() == this.copied();
        let may_set = is_this && !it.is_static && self.effects.is_some();
        if it.is_final && !may_set {
            self.refuse_final(decl, name.span);
        }
        let assignee = if it.is_static {
            let ty = self.cx.types.field_type(decl);
            Assignee {
                before: effects_of(base),
                ..Assignee::new(Place::Static(self.cx.static_variable(decl)), ty)
            }
        } else {
            let (place, _, ty) = self.field_place(base, decl, name)?;
            Assignee {
                sets_final: (it.is_final && may_set).then_some(decl),
                ..Assignee::new(place, ty)
            }
        };
        self.effects.iter_mut().filter(|_| may_set).for_each(|it| it.sets.push(decl));
        self.cx.types.record(name, Target::Decl(decl), assignee.ty);
        Some(assignee)
    }

    fn refuse_final(&mut self, decl: DeclId, span: Span) {
        let it = &self.table.decls[decl];
        let help = if it.is_static {
            "it is set by its initialiser alone"
        } else {
            "it is set once, through `this`, in its initialiser or a constructor"
        };
        let error = Diagnostic::error(
            codes::NOT_ASSIGNABLE,
            span,
            format!("the {} `{}` is final", it.noun(), it.name.name),
        );
        self.report(error.also(it.name.span, "declared here").help(help));
    }
}

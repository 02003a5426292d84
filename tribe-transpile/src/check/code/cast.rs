//! Casts and `instanceof` (Tribe §7.4). They test the class and, level by level, the family.

use super::link::ClassStep;
use super::operators::Condition;
use super::runtime::RunClass;
use super::*;
use crate::ir::{BinaryOp, Failure};
use crate::table::Nesting;

impl<'a> Code<'_, 'a> {
    pub(super) fn cast(
        &mut self,
        written: &ast::Type,
        operand: &'a ast::Expr,
        span: Span,
    ) -> Value {
        let (at, target) = (At(span), self.value_type(written));
        let is_checked = target.rank().is_some() || self.cx.types.is_object(target);
        let value = self.expr(operand, Some(target).filter(|_| !is_checked));
        if value.is_error() || target == Ty::ERROR {
            return Value { ir: at.default(self.cx.erase(target)), ty: target };
        }
        if value.ty.rank().is_some() && target.rank().is_some() {
            return Value {
                ir: self.convert_number(ir::Expr { span, start: span.start, ..value.ir }, target),
                ty: target,
            };
        }
        if self.cx.types.converts(value.ty, target).is_ok() {
            return Value { ir: self.coerce(value, target).ir, ty: target };
        }
        let mut stmts = Vec::new();
        let Some((object, test)) = self.test_value(value, target, written.span, &mut stmts) else {
            return Value { ir: at.default(self.cx.erase(target)), ty: target };
        };
        let shown = self.cx.types.show(target);
        let message = vec![
            at.string("this `"),
            self.cx.class_name(object.clone()),
            at.string(format!("` is not of type `{shown}`")),
        ];
        let fails = at.and(at.not(at.is_null(object.clone())), at.not(test));
        stmts.push(at.fail_if(fails, Failure::Cast, at.concat(message)));
        self.value(ExprKind::Block(stmts, object.into()), target, span)
    }

    pub(super) fn instance_of(
        &mut self,
        operand: &'a ast::Expr,
        written: &ast::Type,
        binding: Option<Ident>,
        at: At,
    ) -> Condition {
        let (value, target) = (self.expr(operand, None), self.value_type(written));
        let mut stmts = Vec::new();
        let tested = if value.is_error() || target == Ty::ERROR {
            None
        } else if value.ir.ty.is_nullable() && self.cx.types.converts(value.ty, target).is_ok() {
            let value = self.coerce(value, target).ir;
            Some((self.draft.keep(value, &mut stmts), at.boolean(true)))
        } else {
            self.test_value(value, target, written.span, &mut stmts)
        };
        let (object, test) = tested.unwrap_or((at.default(ir::Ty::Void), at.boolean(true)));
        let mut test = at.and(at.not(at.is_null(object.clone())), test);
        let mut if_true = Vec::new();
        if let Some(name) = binding {
            self.check_fresh(name);
            let (var, local) = self.new_variable(name, target);
            let bind = at.expr(ExprKind::Bind(local, object.into()), self.cx.erase(target));
            test =
                at.compare(BinaryOp::And, test, at.after(vec![Stmt::Expr(bind)], at.boolean(true)));
            if_true.push((name.name, var));
        }
        Condition { ir: at.after(stmts, test), if_true, if_false: Vec::new() }
    }

    /// Keeps an object in a variable, and gives that with the test of it, unless it is null.
    fn test_value(
        &mut self,
        value: Value,
        target: Ty,
        place: Span,
        stmts: &mut Vec<Stmt>,
    ) -> Option<(ir::Expr, ir::Expr)> {
        let (from, to) = (self.show(value.ty), self.cx.types.show(target));
        let value = self.unview(value);
        let error = |message: String| Diagnostic::error(codes::BAD_CAST, place, message);
        if !self.cx.types.is_object(value.ty) {
            let cannot = error(format!("cannot cast `{from}` to `{to}`"));
            self.report(match (value.ty, target) {
                (Ty::STRING, Ty::INT | Ty::LONG | Ty::DOUBLE) => {
                    cannot.help("read the number with `parseInt`, `parseLong` or `parseDouble`")
                }
                (_, Ty::STRING) => cannot.help("`\"\" + x` gives the text of a value"),
                _ => cannot.note("only objects and numbers change their type by a cast"),
            });
            return None;
        }
        let object = self.draft.keep(value.ir, stmts);
        let test = self.test(object.clone(), target, At(place));
        if test.is_none() {
            let why = match self.kind(target) {
                Kind::Interface(..) => {
                    "an object fits an interface by its static type; cast it to a class that fits"
                }
                _ if self.cx.types.is_object(target) => {
                    "an object knows its class and its `out`, but not which fields hold it"
                }
                _ => "only the class and the family of an object can be tested",
            };
            self.report(error(format!("no value can be tested for the type `{to}`")).note(why));
        }
        test.map(|test| (object, test))
    }

    /// Whether an object, which is not null and is cheap to evaluate again, has a type.
    /// `None` if that cannot be told from the object.
    pub fn test(&mut self, object: ir::Expr, ty: Ty, at: At) -> Option<ir::Expr> {
        let any = ir::Ty::Object(None);
        let own = |object: ir::Expr, head| RunClass {
            value: Some(at.class_of(object)),
            head,
            steps: Vec::new(),
        };
        let (first, outer) = match self.kind(ty) {
            Kind::Object => return Some(at.boolean(true)),
            _ if self.cx.types.is_path(ty) => {
                return Some(at.compare(BinaryOp::Eq, object, self.path_value(ty, at)?));
            }
            Kind::AnyIn(outer) => (self.is_inner(object.clone()), outer),
            Kind::Member { outer, class, .. }
                if self.table.classes[class].nesting == Nesting::Inner
                    && !self.is_static_class(outer) =>
            {
                let set = self.allowed_classes(class, ty);
                (
                    at.expr(
                        ExprKind::InSet(set, at.class_of(object.clone()).into()),
                        ir::Ty::Boolean,
                    ),
                    outer,
                )
            }
            Kind::ClassOf(_) if self.cx.types.may_be_inner(ty) => {
                let has_class = self.test_class(own(object.clone(), ClassId::ROOT), ty, at)?;
                let out = at.choose(
                    self.is_inner(object.clone()),
                    at.out(object, any.clone()),
                    at.default(any.clone()),
                    any,
                );
                return Some(
                    at.and(has_class, at.compare(BinaryOp::Eq, out, self.out_value(ty, at)?)),
                );
            }
            kind if kind.is_class() => {
                return self.test_class(own(object, ClassId::ROOT), ty, at);
            }
            _ => return None,
        };
        Some(at.and(first, self.test(at.out(object, any), outer, at)?))
    }

    /// Whether the type is a matter of class alone, with no variable in it.
    fn is_static_class(&self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Member { outer, .. } => self.is_static_class(outer),
            kind => kind == Kind::Root,
        }
    }

    /// Whether the objects of a class have a type that depends on class alone.
    fn test_class(&mut self, class: RunClass, ty: Ty, at: At) -> Option<ir::Expr> {
        let value = self.class_value(
            RunClass { value: class.value.clone(), head: class.head, steps: class.steps.clone() },
            at,
        )?;
        let Kind::Member { outer, class: wanted, .. } = self.kind(ty) else {
            let wanted = self.run_class(ty, at)?;
            return Some(at.compare(BinaryOp::Eq, value, self.class_value(wanted, at)?));
        };
        let members = self.allowed_classes(wanted, ty);
        let is_member = at.expr(ExprKind::InSet(members, value.into()), ir::Ty::Boolean);
        if self.is_static_class(outer) {
            return Some(is_member);
        }
        // The first test has shown what the class inherits.
        let head = if class.steps.is_empty() { wanted } else { class.head };
        let container = RunClass { head, ..class }.then(ClassStep::Up(wanted));
        Some(at.and(is_member, self.test_class(container, outer, at)?))
    }

    /// The classes that the class steps of a type allow.
    fn allowed_classes(&mut self, class: ClassId, mut ty: Ty) -> ir::ClassSetId {
        let mut exact = Vec::new();
        while let Kind::Member { outer, is_exact, .. } = self.kind(ty) {
            exact.push(is_exact);
            ty = outer;
        }
        self.cx.heirs(class, exact)
    }
}

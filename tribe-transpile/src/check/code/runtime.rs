//! Types at run time: the object that a path names, and the class that an exact type fixes.

use super::link::ClassStep;
use super::*;
use crate::ir::{Const, Place};
use crate::table::Nesting;

/// A class, as some steps from one that is known now or at run time.
pub struct RunClass {
    /// `None` if the first class is exactly `head`. Else its value, which inherits `head`.
    pub value: Option<ir::Expr>,
    pub head: ClassId,
    pub steps: Vec<ClassStep>,
}

impl RunClass {
    pub fn then(mut self, step: ClassStep) -> Self {
        self.steps.push(step);
        self
    }
}

impl Code<'_, '_> {
    /// The object that a path names. `None` if no variable holds its start.
    pub fn path_value(&mut self, path: Ty, at: At) -> Option<ir::Expr> {
        let kind = match self.kind(path) {
            Kind::Root => return Some(self.cx.root_object(at)),
            Kind::Var(var) => return self.var_value(var, at),
            Kind::Field(base, decl) => {
                ExprKind::Read(Place::Field(self.path_value(base, at)?.into(), self.cx.field(decl)))
            }
            Kind::Out(base) => match self.imagined(base) {
                Some((_, out)) => return Some(self.read(out?, at)),
                None => ExprKind::Out(self.path_value(base, at)?.into()),
            },
            _ => return None,
        };
        Some(at.expr(kind, self.cx.erase(path)))
    }

    fn var_value(&mut self, var: VarId, at: At) -> Option<ir::Expr> {
        if let Some(&local) = self.locals.get(&var) {
            return Some(self.read(local, at));
        }
        let types::Var { kind, ty, .. } = self.cx.types.vars[var];
        match kind {
            VarKind::Static(decl) => Some(at.expr(
                ExprKind::Read(Place::Static(self.cx.static_variable(decl))),
                self.cx.erase(ty),
            )),
            // The next round gives it a variable.
            VarKind::Hidden(Some(expr)) => {
                self.has_learnt |= self.lessons.kept.insert(expr.span);
                self.has_learnt.then(|| at.default(self.cx.erase(ty)))
            }
            _ => None,
        }
    }

    /// The class and the `out` of a type variable or a package, which have no object.
    fn imagined(&self, path: Ty) -> Option<(LocalId, Option<LocalId>)> {
        let Kind::Var(var) = self.kind(path) else { return None };
        self.classes.get(&var).copied()
    }

    pub(super) fn starts_imagined(&self, ty: Ty) -> bool {
        self.cx.types.head(ty).is_some_and(|it| self.classes.contains_key(&it))
    }

    /// The class of a path, or the one that an exact type fixes.
    pub(super) fn run_class(&mut self, ty: Ty, at: At) -> Option<RunClass> {
        let head = self.cx.types.class_of(ty)?;

        let value = match self.kind(ty) {
            Kind::Root => return Some(RunClass { value: None, head, steps: Vec::new() }),
            Kind::ClassOf(inner) | Kind::Open(inner) => return self.run_class(inner, at),
            Kind::Member { outer, class, .. } => {
                let outer = self.cx.types.class_type(outer);
                return Some(
                    self.run_class(outer, at)?.then(ClassStep::Down(self.table.classes[class].key)),
                );
            }
            Kind::Up(inner) => return self.container_class(inner, at),
            Kind::Out(inner) if self.starts_imagined(ty) => return self.container_class(inner, at),
            _ => match self.imagined(ty) {
                Some((class, _)) => self.read(class, at),
                None => at.class_of(self.path_value(ty, at)?),
            },
        };
        Some(RunClass { value: Some(value), head, steps: Vec::new() })
    }

    fn container_class(&mut self, inner: Ty, at: At) -> Option<RunClass> {
        let step = ClassStep::Up(self.cx.types.class_of(inner)?);
        Some(self.run_class(inner, at)?.then(step))
    }

    pub(super) fn class_value(&mut self, class: RunClass, at: At) -> Option<ir::Expr> {
        Some(match class.value {
            None => at.constant(Const::Class(self.cx.follow(class.head, &class.steps)?)),
            Some(value) if class.steps.is_empty() => value,
            Some(value) => at.expr(
                ExprKind::MapClass(self.cx.class_map(class.head, class.steps), value.into()),
                ir::Ty::Class,
            ),
        })
    }

    /// The `out` that an exact type fixes, or null.
    pub(super) fn out_value(&mut self, ty: Ty, at: At) -> Option<ir::Expr> {
        let any = ir::Ty::Object(None);
        let found = match (self.kind(ty), self.cx.types.nesting(ty)) {
            (Kind::ClassOf(path), _) if let Some((_, Some(out))) = self.imagined(path) => {
                Some(self.read(out, at))
            }
            (_, Some(Nesting::Inner)) if self.cx.types.is_closed(ty) => {
                let out = self.cx.types.out(ty);
                self.path_value(out, at)
            }
            (Kind::ClassOf(path), _) if self.cx.types.may_be_inner(ty) => {
                self.path_value(path, at).map(|object| {
                    let is_inner = self.is_inner(object.clone());
                    at.choose(is_inner, at.out(object, any.clone()), at.default(any.clone()), any)
                })
            }
            _ => Some(at.default(any)),
        };
        found.or_else(|| self.unknown_at_run_time(ty, at.0))
    }

    pub(super) fn is_inner(&mut self, object: ir::Expr) -> ir::Expr {
        let at = At(object.span);
        at.expr(
            ExprKind::InSet(self.cx.inner_classes(), at.class_of(object).into()),
            ir::Ty::Boolean,
        )
    }

    pub(super) fn unknown_at_run_time<T>(&mut self, ty: Ty, span: Span) -> Option<T> {
        let message =
            format!("the family of `{}` is not at hand at run time", self.cx.types.show(ty));
        self.report(
            Diagnostic::error(codes::NO_FAMILY_OBJECT, span, message)
                .help("name the family object with a local or a parameter"),
        );
        None
    }

    /// Whether each class that an exact type names is concrete; reports one that is not.
    pub(super) fn check_concrete(&mut self, ty: Ty, span: Span, purpose: &str) -> bool {
        let mut step = ty;
        while let Kind::Member { outer, class, .. } = self.kind(step) {
            let it = &self.table.classes[class];
            if it.is_abstract {
                let (name, whole) =
                    (self.table.class_name(class), self.cx.types.class_of(ty).unwrap_or(class));
                let message = match whole == class {
                    true => format!(
                        "{purpose} needs a concrete {}, and `{name}` is abstract",
                        it.noun()
                    ),
                    false => format!(
                        "`{}` may be incomplete, because `{name}` is abstract",
                        self.table.class_name(whole)
                    ),
                };
                let error = Diagnostic::error(codes::CANNOT_CREATE, span, message)
                    .also(self.table.bodies[it.anchor()].name.span, "declared abstract here")
                    .help(format!("use a concrete {} that inherits it", it.noun()));
                self.report(error);
                return false;
            }
            step = outer;
        }
        true
    }

    /// The class of an exact type, as the receiver of a package function or as a type argument.
    pub(super) fn class_argument(&mut self, ty: Ty, span: Span, purpose: &str) -> Option<ir::Expr> {
        if ty == Ty::ERROR || !self.check_concrete(ty, span, purpose) {
            return None;
        }
        let class = self.run_class(ty, At(span)).and_then(|it| self.class_value(it, At(span)));
        class.or_else(|| self.unknown_at_run_time(ty, span))
    }
}

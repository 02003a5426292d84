//! Names and dots in expressions. One may turn out to be a value, a class or a part of the library.

use super::*;
use crate::ir::{Const, Place};
use crate::syntax::ast::ExprKind as Written;
use crate::table::{Found, did_you_mean};
use crate::types::{Builtin, Meaning};

/// What may stand before a dot.
pub enum Operand<'a> {
    /// With the expression, for its hidden name.
    Value(Value, Option<&'a ast::Expr>),
    Type(Ty),
    Builtin(Builtin),
}

impl Operand<'_> {
    pub fn error(span: Span) -> Self {
        Self::Value(Value::error(span), None)
    }

    /// The local that the operand merely reads.
    pub fn local(&self) -> Option<LocalId> {
        let Operand::Value(value, _) = self else { return None };
        if let ExprKind::Read(Place::Local(local)) = value.ir.kind { Some(local) } else { None }
    }

    pub fn ty(&self) -> Ty {
        match self {
            Operand::Value(value, _) => value.ty,
            Operand::Type(ty) => *ty,
            Operand::Builtin(_) => Ty::ERROR,
        }
    }
}

impl<'a> Code<'_, 'a> {
    pub(super) fn operand(&mut self, expr: &'a ast::Expr, hint: Option<Ty>) -> Operand<'a> {
        let span = expr.span;
        let operand = match &expr.kind {
            Written::Name(name) => self.bare_name(*name, hint),
            Written::Dot(base, name) => {
                let base = self.operand(base, None);
                let mut selected = self.select(base, *name, hint, name.span.to(span));
                if let Operand::Value(value, _) = &mut selected {
                    value.ir.start = span.start;
                }
                selected
            }
            Written::Type(ty) => Operand::Type(self.resolve(ty)),
            Written::Root => self.owner(Ty::ROOT, span),
            Written::This => {
                let this = self.cx.types.this_object(&self.scope, span, "`this`");
                self.cx.types.record(
                    Ident { name: Symbol::new("this"), span },
                    Target::BuiltIn,
                    this,
                );
                self.owner(this, span)
            }
            Written::Out(base) => {
                let base = match base.kind {
                    Written::This => {
                        let this = self.cx.types.this_object(&self.scope, span, "`out`");
                        self.owner(this, span)
                    }
                    _ => self.operand(base, None),
                };
                self.out(base, span)
            }
            _ => Operand::Value(self.expr(expr, hint), None),
        };
        match operand {
            Operand::Value(value, _) => Operand::Value(value, Some(expr)),
            operand => operand,
        }
    }

    /// The object or class where a bare name was found.
    pub(super) fn owner(&mut self, ty: Ty, span: Span) -> Operand<'a> {
        match ty {
            Ty::ERROR => Operand::error(span),
            Ty::ROOT => Operand::Type(ty),
            _ if self.cx.types.is_path(ty) => match self.path_value(ty, At(span)) {
                Some(ir) => Operand::Value(Value { ir, ty }, None),
                None => Operand::Type(ty),
            },
            _ => Operand::Type(ty),
        }
    }

    pub(super) fn as_value(&mut self, operand: Operand<'a>, span: Span) -> Value {
        let error = |message: String| Diagnostic::error(codes::NOT_A_VALUE, span, message);
        match operand {
            Operand::Value(value, _) => value,
            Operand::Type(Ty::ERROR) => Value::error(span),
            Operand::Type(Ty::ROOT) => Value { ir: self.cx.root_object(At(span)), ty: Ty::ROOT },
            Operand::Type(ty) => {
                let shown = self.cx.types.show(ty);
                let error = error(format!("`{shown}` is a type, not a value"));
                let is_class =
                    self.cx.types.class_of(ty).is_some_and(|it| !self.table.classes[it].is_package);
                self.fail(if is_class {
                    error.help(format!("`new {shown}(..)` makes an object"))
                } else {
                    error
                })
            }
            Operand::Builtin(builtin) => self
                .fail(error(format!("`{}` is part of the library, not a value", builtin.name()))),
        }
    }

    pub(super) fn out(&mut self, base: Operand<'a>, span: Span) -> Operand<'a> {
        let (mut value, written) = match base {
            Operand::Value(value, written) => (value, written),
            Operand::Builtin(Builtin::System) => return Operand::Builtin(Builtin::Output),
            base => (self.as_value(base, span), None),
        };
        let (at, path) = (At(span), self.name(&mut value, written));
        let ty = self.cx.types.checked_out(path, span);
        if ty != Ty::ROOT {
            return Operand::Value(self.value(ExprKind::Out(value.ir.into()), ty, span), None);
        }
        // At a top-level type, `out` is the constant `*`, and is never loaded.
        match value.ir.kind {
            ExprKind::Read(Place::Local(_)) => Operand::Type(ty),
            _ => Operand::Value(
                Value { ir: at.after(vec![Stmt::Expr(value.ir)], self.cx.root_object(at)), ty },
                None,
            ),
        }
    }

    pub(super) fn bare_name(&mut self, name: Ident, hint: Option<Ty>) -> Operand<'a> {
        let types = &mut self.cx.types;
        let found = types.lookup(&self.scope, Namespace::Value, name.name);
        if !matches!(found, Found::Visible(_)) && self.names_function(name, hint) {
            return Operand::Value(self.bind_method(None, name, hint, name.span), None);
        }
        let scope = &self.scope;
        let meaning = self.cx.types.require(found, name, |types| {
            types.report_unknown(scope, Namespace::Value, name, "the name", &[])
        });
        match meaning {
            None => Operand::error(name.span),
            Some(Meaning::Builtin(builtin)) => Operand::Builtin(builtin),
            Some(Meaning::Local(var)) => self.variable(var, name),
            Some(meaning @ Meaning::Member { owner, decl })
                if self.table.decls[decl].is_instance_field() =>
            {
                let owner = self.owner(owner, name.span);
                self.member(owner, meaning, name, name.span)
            }
            Some(meaning) => self.member(Operand::Type(Ty::ROOT), meaning, name, name.span),
        }
    }

    fn variable(&mut self, var: VarId, name: Ident) -> Operand<'a> {
        let (at, types) = (At(name.span), &mut self.cx.types);
        let is_type = matches!(types.vars[var].kind, VarKind::TypeParam(_));
        let ty = if is_type { types.type_variable(var) } else { types.var_type(var) };
        types.record(name, Target::At(types.vars[var].span), ty);
        let ir = match (self.finals.get(&var), self.locals.get(&var)) {
            (Some(Some(constant)), _) => at.constant(constant.clone()),
            (_, Some(&local)) => self.read(local, at),
            (_, None) => return Operand::Type(ty),
        };
        Operand::Value(Value { ir, ty }, None)
    }

    /// `base.name`
    pub(super) fn select(
        &mut self,
        base: Operand<'a>,
        name: Ident,
        hint: Option<Ty>,
        span: Span,
    ) -> Operand<'a> {
        let (ty, is_value) = (base.ty(), matches!(base, Operand::Value(..)));
        self.cx.types.record(name, Target::After { is_value }, ty);
        let value = match (base, self.kind(ty)) {
            _ if name.name.as_str().is_empty() => Value::error(span),
            (Operand::Builtin(Builtin::System), _) if name.name.as_str() == "err" => {
                return Operand::Builtin(Builtin::Errors);
            }
            (Operand::Builtin(builtin), _)
                if let Some(constant) = library::constant(builtin, name, At(span)) =>
            {
                constant
            }
            (Operand::Type(_), Kind::Enum(decl)) => self.enum_constant(decl, name),
            (Operand::Value(array, _), Kind::Array(_)) if name.name.as_str() == "length" => Value {
                ir: At(span).intrinsic(ir::Intrinsic::ArrayLength, vec![array.ir], ir::Ty::Int),
                ty: Ty::INT,
            },
            (base, _) if self.selects_function(&base, name, hint) => {
                self.bind_method(Some(base), name, hint, span)
            }
            (Operand::Builtin(builtin), _) => {
                self.no_library_member(builtin.name().to_owned(), name, library::names_in(builtin))
            }
            (base, Kind::List(_) | Kind::Map(..) | Kind::String | Kind::Array(_)) => {
                let shown = self.show(base.ty());
                self.no_library_member(shown, name, library::methods_of(self.kind(ty)))
            }
            (base, _) => match self.cx.types.require_member(ty, Namespace::Value, name, "field") {
                Some(meaning) => return self.member(base, meaning, name, span),
                None => Value::error(span),
            },
        };
        Operand::Value(value, None)
    }

    fn member(
        &mut self,
        base: Operand<'a>,
        meaning: Meaning,
        name: Ident,
        span: Span,
    ) -> Operand<'a> {
        let decl = match meaning {
            Meaning::Member { decl, .. }
                if matches!(self.table.decls[decl].kind, DeclKind::Field { .. }) =>
            {
                decl
            }
            _ => return Operand::Type(self.cx.types.named_type(&mut self.scope, meaning, name)),
        };
        let at = At(span);
        let value = if self.table.decls[decl].is_static {
            let ty = self.cx.types.static_type(decl);
            let read = match self.cx.constants.get(&decl) {
                Some(constant) => at.constant(constant.clone()),
                None => at.expr(
                    ExprKind::Read(Place::Static(self.cx.static_variable(decl))),
                    self.cx.erase(ty),
                ),
            };
            Value { ir: at.after(effects_of(base), read), ty }
        } else {
            let Some((place, owner, declared)) = self.field_place(base, decl, name) else {
                return Operand::error(span);
            };
            // EXPR-FINAL-FIELD
            let is_path = self.table.decls[decl].is_final && self.cx.types.is_object(declared);
            let ty = if is_path { self.cx.types.field(owner, decl) } else { declared };
            self.value(ExprKind::Read(place), ty, span)
        };
        self.cx.types.record(name, Target::Decl(decl), value.ty);
        Operand::Value(value, None)
    }

    /// EXPR-FIELD: a field of an object, the path of that object, and the type of the field there.
    pub(super) fn field_place(
        &mut self,
        base: Operand<'a>,
        decl: DeclId,
        name: Ident,
    ) -> Option<(Place, Ty, Ty)> {
        let (mut object, written) = self.object(base, decl, name)?;
        let declared = self.cx.types.field_type(decl);
        let is_plain = self.cx.types.is_absolute(declared) && !self.cx.types.is_object(declared);
        let owner = if is_plain { object.ty } else { self.name(&mut object, written) };
        let ty = self.cx.types.field_type_for(decl, owner);
        Some((Place::Field(object.ir.into(), self.cx.field(decl)), owner, ty))
    }

    /// The object that an instance member needs.
    pub(super) fn object(
        &mut self,
        base: Operand<'a>,
        decl: DeclId,
        name: Ident,
    ) -> Option<(Value, Option<&'a ast::Expr>)> {
        if let Operand::Value(value, written) = base {
            return Some((value, written)).filter(|it| !it.0.is_error());
        }
        let it = &self.table.decls[decl];
        let message = format!(
            "the {} `{}` needs an object of `{}`",
            it.noun(),
            name.name,
            self.table.body_name(it.body)
        );
        let error = Diagnostic::error(types::codes::NO_OBJECT, name.span, message)
            .label("there is only a class here")
            .also(it.name.span, "declared here")
            .help("make it `static`, or reach it through an object");
        self.report(error);
        None
    }

    pub(super) fn enum_constant(&mut self, decl: DeclId, name: Ident) -> Value {
        let (it, ty) = (&self.table.decls[decl], self.cx.types.make(Kind::Enum(decl)));
        let Some(index) = it.constants().iter().position(|it| it.name.name == name.name) else {
            let message = format!("`{}` has no constant `{}`", it.name.name, name.name);
            let error = Diagnostic::error(types::codes::UNKNOWN_MEMBER, name.span, message)
                .also(it.name.span, "its constants are here");
            return self.fail(did_you_mean(
                error,
                name.name,
                it.constants().iter().map(|it| it.name.name),
            ));
        };
        self.cx.types.record(name, Target::At(it.constants()[index].name.span), ty);
        Value { ir: At(name.span).constant(Const::Enum(self.cx.enumeration(decl), index)), ty }
    }
}

/// An object before a static member is evaluated, and then ignored.
pub(super) fn effects_of(base: Operand) -> Vec<Stmt> {
    match (base.local(), base) {
        (None, Operand::Value(value, _)) => {
            vec![Stmt::Expr(value.ir)]
        }
        _ => Vec::new(),
    }
}

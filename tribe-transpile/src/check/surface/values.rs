//! Turns Tribe signatures and types into those of the surface.

use std::sync::Arc;

use super::Builder;
use super::shapes::{Generic, Generics};
use super::spelling::{Namespace, escape, type_name, value_name};
use crate::check::link::{At, Draft};
use crate::ir::surface::{self, Accepts, Shape, Value};
use crate::ir::{self, Callee, ExprKind, FunctionId};
use crate::source::Span;
use crate::syntax::ast::{self, Primitive, RustPath, TypeKind};
use crate::table::{ClassId, DeclId};
use crate::types::{Kind, Signature, Ty};

/// The types of a signature as written, which alone say where a `?` is.
#[derive(Default)]
pub struct Written<'a> {
    pub params: Vec<&'a ast::Type>,
    pub result: Option<&'a ast::Type>,
}

impl<'a> Written<'a> {
    pub fn method(method: &'a ast::Method) -> Self {
        Self {
            params: method.params.iter().map(|it| &it.ty).collect(),
            result: Some(&method.result),
        }
    }
}

impl Builder<'_, '_> {
    /// The generics of a member of `class`, in which `this` is `Self`.
    pub(super) fn generics_of(&mut self, class: ClassId) -> Generics {
        let this = Generic { shape: Shape::Receiver, class, is_one_family: true };
        let vars = (class != ClassId::ROOT).then(|| (self.checker.types.this_var(class), this));
        Generics { vars: vars.into_iter().collect(), lost_precision: false }
    }

    /// Adds the variables of the signature to `generics`.
    pub(super) fn signature(
        &mut self,
        generics: &mut Generics,
        signature: &Signature,
        written: &Written,
        (title, span): (String, Span),
    ) -> surface::Signature {
        let mut type_params = Vec::new();
        for (at, param) in signature.type_params.iter().enumerate() {
            let class =
                self.checker.types.class_of(param.ty).filter(|&it| self.outline.is_public(it));
            let generic = |class| {
                (param.var, Generic { shape: Shape::TypeParam(at), class, is_one_family: true })
            };
            generics.vars.extend(class.map(generic));
            type_params.push((param.name.name.to_string(), class));
        }
        let (mut params, mut taken) = (Vec::new(), Namespace::default());
        taken.add("cx");
        for (at, param) in signature.params.iter().enumerate() {
            let value = self.value(generics, param.ty, written.params.get(at).copied());
            if let Value::Object(object) = &value
                && let Some(class) = object.class.filter(|_| object.accepts != Accepts::Same)
            {
                generics.vars.push((
                    param.var,
                    Generic { shape: Shape::Param(at), class, is_one_family: true },
                ));
            }
            let mut name = value_name(param.name.name.as_str());
            while self.handle_names.has(&name) || taken.has(&name) {
                name.push('_');
            }
            params.push((taken.claim(name), value));
        }
        let result = self.value(generics, signature.result, written.result);
        surface::Signature { title, span, type_params, params, result }
    }

    pub(super) fn value(
        &mut self,
        generics: &mut Generics,
        ty: Ty,
        written: Option<&ast::Type>,
    ) -> Value {
        let parts: Vec<&ast::Type> = match written.map(|it| &it.kind) {
            Some(TypeKind::Nullable(inner)) => {
                return match self.value(generics, ty, Some(inner)) {
                    value @ Value::Nullable(_) => value,
                    value => Value::Nullable(Box::new(value)),
                };
            }
            Some(TypeKind::Array(element)) => vec![element],
            Some(TypeKind::Generic(_, arguments)) => arguments.iter().collect(),
            Some(TypeKind::Function(params, result)) => params.iter().chain([&**result]).collect(),
            _ => Vec::new(),
        };
        let mut part =
            |builder: &mut Self, at: usize, ty| builder.value(generics, ty, parts.get(at).copied());
        match self.checker.types.kind(ty) {
            Kind::Error | Kind::Never | Kind::Void => Value::Void,
            Kind::Primitive(Primitive::Int) => Value::Int,
            Kind::Primitive(Primitive::Long) => Value::Long,
            Kind::Primitive(Primitive::Double) => Value::Double,
            Kind::Primitive(Primitive::Boolean) => Value::Boolean,
            Kind::Primitive(Primitive::Char) => Value::Char,
            Kind::String => Value::String,
            Kind::Enum(decl) => Value::Enum(self.enumeration(decl)),
            Kind::Extern(decl) => Value::Extern(self.checker.extern_type(decl)),
            Kind::Interface(shape, _) => Value::View(self.interface(shape)),
            Kind::Array(element) => Value::Array(part(self, 0, element).into()),
            Kind::List(element) => Value::List(part(self, 0, element).into()),
            Kind::Map(key, value) => {
                Value::Map(part(self, 0, key).into(), part(self, 1, value).into())
            }
            Kind::Function(params, result) => {
                let params = self.checker.types.list(params);
                let params: Vec<_> =
                    params.iter().enumerate().map(|(at, &it)| part(self, at, it)).collect();
                let result = part(self, params.len(), result);
                let (call, wrap) = self.bridge(&params, &result);
                Value::Function(Box::new(surface::Function { params, result, call, wrap }))
            }
            _ => Value::Object(generics.object(&self.outline, &self.checker.types, ty)),
        }
    }

    pub(super) fn enumeration(&mut self, decl: DeclId) -> ir::EnumId {
        if let Some(&id) = self.enums.get(&decl) {
            return id;
        }
        let (id, it) = (self.checker.enumeration(decl), &self.table.decls[decl]);
        let (owner, name) = self.place_type(
            self.table.bodies[it.body].class,
            Some(decl),
            type_name(it.name.name.as_str()),
        );
        let mut taken = Namespace::default();
        let constants =
            it.constants().iter().map(|it| taken.claim(escape(it.name.name.to_string()))).collect();
        self.outline.surface.enums.push(surface::Enum { id, owner, name, constants });
        self.enums.insert(decl, id);
        id
    }

    /// The function that calls a function value, and the one that makes such a value of a Rust
    /// closure: a Tribe closure that holds it as an extern value.
    fn bridge(&mut self, params: &[Value], result: &Value) -> (FunctionId, FunctionId) {
        let ty = ir::FunctionTy {
            params: params.iter().map(Value::erased).collect(),
            result: result.erased(),
        };
        if let Some(&known) = self.bridges.get(&ty) {
            return known;
        }
        let origin = |name| self.checker.made_for(ClassId::ROOT, name);
        let (calling, leaving, wrapping) =
            (origin("call_closure"), origin("rust_closure"), origin("wrap_closure"));
        let (at, function) = (At(calling.span), ir::Ty::Function(Arc::new(ty.clone())));
        let nowhere = RustPath { text: String::new(), span: at.0 };
        let callback = ir::Ty::Extern(*self.callback.get_or_insert_with(|| {
            let callback = ir::ExternType { origin: leaving.clone(), rust: nowhere.clone() };
            self.checker.link.program.extern_types.push(callback)
        }));
        let draft_of = |first: &ir::Ty| {
            let mut draft = Draft::default();
            let mut args = vec![draft.param("function", first.clone(), at)];
            args.extend(ty.params.iter().map(|it| draft.param("arg", it.clone(), at)));
            (draft, args)
        };

        let (draft, args) = draft_of(&function);
        let body = vec![at.give(at.call(Callee::Value, args, ty.result.clone()))];
        let call = self.checker.add_function(draft.finish(calling, ty.result.clone(), body));

        let leave = draft_of(&callback).0.finish(leaving, ty.result.clone(), Vec::new());
        let leave = self
            .checker
            .add_function(ir::Function { body: ir::FunctionBody::Extern(nowhere), ..leave });
        self.outline
            .surface
            .externs
            .insert(leave, surface::Extern::Closure(params.to_vec(), result.clone()));

        let (mut draft, args) = draft_of(&callback);
        let (params, held) = (draft.params.split_off(1), draft.params[0]);
        draft.locals[held].is_captured = true;
        let body = vec![at.give(at.call(Callee::Function(leave), args, ty.result.clone()))];
        let closure =
            ExprKind::Closure(Box::new(ir::Closure { params, captures: vec![held], body }));
        let body = vec![at.give(at.expr(closure, function.clone()))];
        let wrap = self.checker.add_function(draft.finish(wrapping, function, body));

        self.outline.surface.bridges.extend([call, wrap]);
        self.bridges.insert(ty, (call, wrap));
        (call, wrap)
    }
}

//! Erases types to classes, and gives declarations their ids in the IR.

use std::sync::Arc;

use super::*;
use crate::syntax::ast::Primitive;
use crate::types::Signature;

#[derive(Default)]
pub struct Items {
    fields: FxHashMap<DeclId, ir::FieldId>,
    statics: FxHashMap<Option<DeclId>, ir::StaticId>,
    enums: FxHashMap<DeclId, ir::EnumId>,
    extern_types: FxHashMap<DeclId, ir::ExternTypeId>,
    interfaces: FxHashMap<Shape, ir::InterfaceId>,
}

/// Whether two types differ only in their classes, and so are stored alike.
pub fn is_alike(a: &ir::Ty, b: &ir::Ty) -> bool {
    use ir::Ty::*;
    match (a, b) {
        (Object(_), Object(_)) => true,
        (Array(a), Array(b)) | (List(a), List(b)) => is_alike(a, b),
        (Map(key, value), Map(its_key, its_value)) => {
            is_alike(key, its_key) && is_alike(value, its_value)
        }
        (Function(a), Function(b)) => {
            let mut params = a.params.iter().zip(&b.params);
            a.params.len() == b.params.len()
                && params.all(|(a, b)| is_alike(a, b))
                && is_alike(&a.result, &b.result)
        }
        _ => a == b,
    }
}

impl Checker<'_> {
    pub fn erase(&mut self, ty: Ty) -> ir::Ty {
        match self.types.kind(ty) {
            Kind::Error | Kind::Never | Kind::Void => ir::Ty::Void,
            Kind::Primitive(Primitive::Int) => ir::Ty::Int,
            Kind::Primitive(Primitive::Long) => ir::Ty::Long,
            Kind::Primitive(Primitive::Double) => ir::Ty::Double,
            Kind::Primitive(Primitive::Boolean) => ir::Ty::Boolean,
            Kind::Primitive(Primitive::Char) => ir::Ty::Char,
            Kind::String => ir::Ty::String,
            Kind::Enum(decl) => ir::Ty::Enum(self.enumeration(decl)),
            Kind::Extern(decl) => ir::Ty::Extern(self.extern_type(decl)),
            Kind::Interface(shape, _) => ir::Ty::View(self.interface(shape)),
            Kind::Array(element) => ir::Ty::Array(self.erase(element).into()),
            Kind::List(element) => ir::Ty::List(self.erase(element).into()),
            Kind::Map(key, value) => ir::Ty::Map(self.erase(key).into(), self.erase(value).into()),
            Kind::Function(params, result) => {
                let params = self.types.list(params).iter().map(|&it| self.erase(it)).collect();
                ir::Ty::Function(Arc::new(ir::FunctionTy { params, result: self.erase(result) }))
            }
            _ => ir::Ty::Object(self.types.class_of(ty)),
        }
    }

    /// Without the receiver. After the parameters come a class and an `out` for each type variable.
    pub fn erase_signature(&mut self, signature: &Signature) -> ir::FunctionTy {
        let mut params: Vec<ir::Ty> = signature.params.iter().map(|it| self.erase(it.ty)).collect();
        params.extend(
            signature.type_params.iter().flat_map(|_| [ir::Ty::Class, ir::Ty::Object(None)]),
        );
        ir::FunctionTy { params, result: self.erase(signature.result) }
    }

    pub fn field(&mut self, decl: DeclId) -> ir::FieldId {
        if let Some(&id) = self.link.items.fields.get(&decl) {
            return id;
        }
        let it = &self.table.decls[decl];
        let root = self.table.root_decl(self.table.bodies[it.body].class, decl);
        let id = if root == decl {
            let ty = self.types.field_type(decl);
            let field =
                ir::Field { origin: self.origin(decl), ty: self.erase(ty), is_final: it.is_final };
            self.link.program.fields.push(field)
        } else {
            self.field(root)
        };
        self.link.items.fields.insert(decl, id);
        id
    }

    pub fn static_variable(&mut self, decl: DeclId) -> ir::StaticId {
        if let Some(&id) = self.link.items.statics.get(&Some(decl)) {
            return id;
        }
        let (it, ty) = (&self.table.decls[decl], self.types.field_type(decl));
        let has_value = matches!(it.kind, DeclKind::Field { init: Some(_), .. });
        let init = has_value.then(|| self.function(FunctionKey::StaticValue(decl)));
        let variable = ir::Static {
            origin: self.origin(decl),
            ty: self.erase(ty),
            is_final: it.is_final,
            init,
        };
        let id = self.link.program.statics.push(variable);
        self.link.items.statics.insert(Some(decl), id);
        id
    }

    /// `*` as a value: an object that is made when it is first asked for.
    pub fn root_object(&mut self, at: At) -> ir::Expr {
        let ty = ir::Ty::Object(Some(ClassId::ROOT));
        let id = self.link.items.statics.get(&None).copied().unwrap_or_else(|| {
            let origin = self.made_for(ClassId::ROOT, "root");
            let value = at.expr(ir::ExprKind::Allocate(ClassId::ROOT, None), ty.clone());
            let init = self.add_function(Draft::default().finish(
                origin.clone(),
                ty.clone(),
                vec![at.give(value)],
            ));
            self.link.program.statics.push(ir::Static {
                origin,
                ty: ty.clone(),
                is_final: true,
                init: Some(init),
            })
        });
        self.link.items.statics.insert(None, id);
        at.expr(ir::ExprKind::Read(ir::Place::Static(id)), ty)
    }

    pub fn enumeration(&mut self, decl: DeclId) -> ir::EnumId {
        if let Some(&id) = self.link.items.enums.get(&decl) {
            return id;
        }
        let origin = self.origin(decl);
        let constants = self.table.decls[decl].constants().iter().map(|it| ir::Origin {
            owner: origin.owner,
            name: it.name.name,
            span: it.name.span,
            docs: it.docs.clone(),
        });
        let id = self.link.program.enums.push(ir::Enum { constants: constants.collect(), origin });
        self.link.items.enums.insert(decl, id);
        id
    }

    pub fn extern_type(&mut self, decl: DeclId) -> ir::ExternTypeId {
        if let Some(&id) = self.link.items.extern_types.get(&decl) {
            return id;
        }
        let DeclKind::ExternType(rust) = self.table.decls[decl].kind else {
            unreachable!("only an extern type declares an extern type")
        };
        let id = self
            .link
            .program
            .extern_types
            .push(ir::ExternType { origin: self.origin(decl), rust: rust.clone() });
        self.link.items.extern_types.insert(decl, id);
        id
    }

    pub fn interface(&mut self, shape: Shape) -> ir::InterfaceId {
        if let Some(&id) = self.link.items.interfaces.get(&shape) {
            return id;
        }
        let origin = match shape {
            Shape::Interface(decl) => self.origin(decl),
            Shape::TypeOf(class) => self.made_for(class, "TypeOf"),
        };
        let id = self.link.program.interfaces.push(ir::Interface { origin, methods: Vec::new() });
        self.link.items.interfaces.insert(shape, id);
        let operations = self.types.operations(shape);
        let methods = operations
            .iter()
            .map(|it| (it.name.name, self.erase_signature(&it.signature)))
            .collect();
        self.link.program.interfaces[id].methods = methods;
        id
    }
}

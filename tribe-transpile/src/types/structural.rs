//! The methods of interfaces and of `typeof` types.

use super::*;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Ident, MemberKind, MethodBody, Modifier};
use crate::table::{Access, DeclKind, Namespace, duplicate};

/// A method of a structural type. The `this` of its signature is that of the shape.
#[derive(Clone)]
pub struct Operation {
    pub name: Ident,
    pub signature: Rc<Signature>,
}

impl Types<'_> {
    pub fn operations(&mut self, shape: Shape) -> Rc<[Operation]> {
        match self.operations.get(&shape) {
            Some(Lazy::Ready(operations)) => return operations.clone(),
            Some(Lazy::Pending) => {
                let message = "this interface extends itself";
                self.fail(Diagnostic::error(
                    crate::table::codes::INHERITANCE_CYCLE,
                    self.here,
                    message,
                ));
                return Rc::new([]);
            }
            None => self.operations.insert(shape, Lazy::Pending),
        };
        let operations: Rc<[Operation]> = match shape {
            Shape::TypeOf(class) => self.class_operations(class).into(),
            Shape::Interface(decl) => self
                .aside(self.table.decl_site(decl), |types| types.written_operations(decl))
                .into(),
        };
        self.operations.insert(shape, Lazy::Ready(operations.clone()));
        operations
    }

    /// The public instance method that a name means in a class, with its narrowest result.
    pub fn public_method(&mut self, class: ClassId, name: Symbol) -> Option<DeclId> {
        let table = self.table;
        let groups = table.groups(class, Namespace::Method, name);
        let is_public =
            |&it: &DeclId| table.decls[it].access == Access::Public && !table.decls[it].is_static;
        let group =
            groups.iter().rev().find(|it| !it.is_hidden && it.decls.iter().any(is_public))?;
        Some(self.narrowest(class, group.last()))
    }

    fn class_operations(&mut self, class: ClassId) -> Vec<Operation> {
        let this = self.this(class);
        let names = self.table.member_names(class, Namespace::Method).into_iter();
        let decls: Vec<DeclId> = names.filter_map(|name| self.public_method(class, name)).collect();
        let operation = |decl: DeclId| {
            let signature = self.signature(decl);
            let signature =
                Signature { this: Some(self.this_var(class)), ..self.seen_from(&signature, this) };
            Operation { name: self.table.decls[decl].name, signature: Rc::new(signature) }
        };
        decls.into_iter().map(operation).collect()
    }

    fn written_operations(&mut self, decl: DeclId) -> Vec<Operation> {
        let DeclKind::Interface(interface) = self.table.decls[decl].kind else { return Vec::new() };
        let scope = Scope::of(self.table, decl);
        let mut own: Vec<Operation> = Vec::new();
        for member in &interface.members {
            let Some(method) = self.interface_method(member) else { continue };
            let signature = self.resolve_signature(
                scope.clone(),
                &method.type_params,
                &method.params,
                Some(&method.result),
            );
            match own.iter().find(|it| it.name.name == method.name.name) {
                Some(first) => self.diagnostics.push(duplicate(method.name, first.name)),
                None => own.push(Operation { name: method.name, signature: Rc::new(signature) }),
            }
        }
        let mut all = Vec::new();
        for written in &interface.extends {
            for inherited in self.inherited_operations(scope.clone(), written) {
                self.add_operation(&mut all, inherited, written.span, false);
            }
        }
        for operation in own {
            let place = operation.name.span;
            self.add_operation(&mut all, operation, place, true);
        }
        all
    }

    fn interface_method<'m>(&mut self, member: &'m ast::Member) -> Option<&'m ast::Method> {
        let is_plain = |it: &&(Modifier, Span)| {
            matches!(it.0, Modifier::Public | Modifier::Abstract | Modifier::Override)
        };
        let (span, message) =
            match (&member.kind, member.modifiers.0.iter().find(|it| !is_plain(it))) {
                (MemberKind::Invalid(_), _) => return None,
                (MemberKind::Method(method), modifier) => {
                    let fault = match (&method.body, &method.owner, modifier) {
                        (MethodBody::None, None, None) => return Some(method),
                        (MethodBody::None, None, Some(it)) => {
                            (it.1, "the methods of an interface are public and abstract")
                        }
                        _ => (
                            method.name.span,
                            "a method of an interface has a signature and nothing more",
                        ),
                    };
                    self.fail(Diagnostic::error(codes::BAD_INTERFACE, fault.0, fault.1));
                    return Some(method);
                }
                _ => (member.span, "an interface holds only methods"),
            };
        self.fail(
            Diagnostic::error(codes::BAD_INTERFACE, span, message).help("use an abstract class"),
        );
        None
    }

    fn inherited_operations(&mut self, mut scope: Scope, written: &ast::Type) -> Vec<Operation> {
        let ty = self.resolve(&mut scope, written);
        let Kind::Interface(shape, owner) = self.kind(ty) else {
            if ty != Ty::ERROR {
                let message = format!(
                    "an interface extends only interfaces, and `{}` is not one",
                    self.show(ty)
                );
                self.fail(Diagnostic::error(codes::BAD_INTERFACE, written.span, message));
            }
            return Vec::new();
        };
        self.here = written.span;
        let class = self.table.bodies[scope.site.body].class;
        let this = (class != ClassId::ROOT).then(|| self.this_var(class));
        let mut inherited = Vec::new();
        for Operation { name, signature } in self.operations(shape).iter() {
            let signature = Signature { this, ..self.seen_through(signature, owner) };
            if signature.types().any(|it| self.find_var(it, &|it| self.is_hidden(it)).is_some()) {
                let message =
                    format!("`{}` depends on a family object, and this names none", name.name);
                self.fail(
                    Diagnostic::error(codes::BAD_INTERFACE, written.span, message)
                        .also(name.span, "declared here"),
                );
            }
            inherited.push(Operation { name: *name, signature: Rc::new(signature) });
        }
        inherited
    }

    /// Keeps the narrower of two methods of one name.
    fn add_operation(
        &mut self,
        all: &mut Vec<Operation>,
        new: Operation,
        place: Span,
        overrides: bool,
    ) {
        let Some(old) = all.iter_mut().find(|it| it.name.name == new.name.name) else {
            return all.push(new);
        };
        let this = new.signature.this.map_or(Ty::ROOT, |it| self.var_type(it));
        let (ours, theirs) =
            (new.signature.result, self.result_like(&old.signature, this, &new.signature));
        match theirs {
            Some(theirs) if self.converts(ours, theirs).is_ok() => *old = new,
            Some(theirs) if !overrides && self.converts(theirs, ours).is_ok() => {}
            _ => {
                let message = format!("two methods named `{}` do not agree", new.name.name);
                let error = Diagnostic::error(crate::table::codes::MEMBERS_CLASH, place, message)
                    .label(self.show_signature(new.name.name, &new.signature))
                    .also(old.name.span, self.show_signature(old.name.name, &old.signature));
                self.fail(error);
            }
        }
    }

    /// A signature of a structural type whose `this` is some object of the type `owner`.
    /// Nothing says that two calls have the same one, so the result forgets it where it can.
    pub fn seen_through(&mut self, signature: &Signature, owner: Ty) -> Signature {
        let first = self.vars.next_id();
        let receiver = self.some(owner);
        let mut seen = self.seen_from(signature, receiver);
        let is_receiver = |types: &Self, var: VarId| var >= first && types.is_hidden(var);
        seen.result = self.avoid(seen.result, &is_receiver).unwrap_or(seen.result);
        seen
    }

    /// Whether it matters to a shape what stands for its `this`.
    pub(super) fn depends_on_this(&mut self, shape: Shape) -> bool {
        self.shape_depends(shape, &mut Vec::new())
    }

    fn shape_depends(&mut self, shape: Shape, seen: &mut Vec<Shape>) -> bool {
        if seen.contains(&shape) {
            return false;
        }
        if matches!(self.operations.get(&shape), Some(Lazy::Pending)) {
            return true;
        }
        seen.push(shape);
        self.operations(shape).iter().any(|Operation { signature, .. }| {
            signature
                .this
                .is_some_and(|this| signature.types().any(|it| self.type_depends(it, this, seen)))
        })
    }

    fn type_depends(&mut self, ty: Ty, this: VarId, seen: &mut Vec<Shape>) -> bool {
        match self.kind(ty) {
            _ if !self.mentions(ty, this) => false,
            Kind::Interface(shape, _) => self.shape_depends(shape, seen),
            _ if self.is_object(ty) => true,
            kind => self
                .parts(kind)
                .collect::<Vec<_>>()
                .into_iter()
                .any(|it| self.type_depends(it, this, seen)),
        }
    }

    /// `typeof` refuses a class whose parameter types mention the receiver.
    pub fn check_typeofs(&mut self) {
        while let Some((class, span)) = self.typeofs.pop() {
            let this = self.this_var(class);
            for Operation { name, signature } in self.operations(Shape::TypeOf(class)).iter() {
                let Some(param) = signature
                    .all_params()
                    .find(|it| self.type_depends(it.ty, this, &mut Vec::new()))
                else {
                    continue;
                };
                let message = format!("`{}` has no structural type", self.table.class_name(class));
                let why = format!(
                    "`{}` takes `{}`, which depends on the receiver",
                    name.name,
                    self.show(param.ty)
                );
                let error = Diagnostic::error(codes::BAD_INTERFACE, span, message)
                    .also(param.name.span, why);
                self.fail(error.help("declare an interface with the methods that you need"));
                break;
            }
        }
    }
}

//! Describes methods and fields as one class sees them.

use super::Builder;
use super::entries::{Action, Head};
use super::offers::{Described, Role, Source};
use super::values::Written;
use crate::ir::surface::{Kind, Member, Receiver, Target};
use crate::ir::{Callee, Place};
use crate::symbol::Symbol;
use crate::syntax::ast::MethodBody;
use crate::table::{Access, ClassId, DeclId, DeclKind, Namespace};
use crate::types::{Param, Signature, Ty, VarKind};

impl Builder<'_, '_> {
    /// The most specific declaration of the public member that a name means.
    fn public_member(&self, class: ClassId, namespace: Namespace, name: &str) -> Option<DeclId> {
        let groups = self.table.groups(class, namespace, Symbol::new(name));
        let is_public = |&it: &DeclId| self.table.decls[it].access == Access::Public;
        let group =
            groups.iter().rev().find(|it| !it.is_hidden && it.decls.iter().rev().any(is_public))?;
        Some(group.last())
    }

    pub(super) fn public_field(&self, class: ClassId, name: &str) -> Option<DeclId> {
        let decl = self.public_member(class, Namespace::Value, name)?;
        matches!(self.table.decls[decl].kind, DeclKind::Field { .. }).then_some(decl)
    }

    /// `None` if the class has no such public member, or Rust cannot have it.
    pub(super) fn describe(&mut self, class: ClassId, source: Source) -> Option<Described> {
        let decl = match source.role {
            Role::Creator => return self.describe_creator(class, source),
            Role::Method => {
                let decl = self.public_member(class, Namespace::Method, source.name)?;
                self.checker.types.narrowest(class, decl)
            }
            _ => self.public_field(class, source.name)?,
        };
        let it = &self.table.decls[decl];
        let (declared, written) = match (it.kind, source.role) {
            (DeclKind::Method(method), _) => {
                let is_own_target = matches!(&method.body, MethodBody::Extern(path) if class == ClassId::ROOT
                    && super::externs::mentions(path, &super::spelling::value_name(source.name)));
                if is_own_target || self.is_display(class, decl) {
                    return None;
                }
                ((*self.checker.types.signature(decl)).clone(), Written::method(method))
            }
            (DeclKind::Field { ty, .. }, Role::Getter | Role::ConstantGetter) => {
                (self.accessor(decl, false), Written { params: Vec::new(), result: Some(ty) })
            }
            (DeclKind::Field { ty, .. }, _) if !it.is_final => {
                (self.accessor(decl, true), Written { params: vec![ty], result: None })
            }
            _ => return None,
        };
        let head = self.head(decl);
        let entry = match self.entries.get(&(decl, source.role)) {
            Some(known) => known.clone(),
            None => {
                let action = self.action(decl, source.role);
                self.entry(head, &declared, action, (self.table.decl_name(decl), it.name))
            }
        };
        self.entries.insert((decl, source.role), entry.clone());

        let (entry, this) = (entry?, self.checker.types.this(class));
        let seen = self.checker.types.seen_from(&declared, this);
        let mut generics = self.generics_of(class);
        let signature = self.signature(
            &mut generics,
            &seen,
            &written,
            (self.table.decl_name(decl), it.name.span),
        );
        let receiver = match head {
            Head::None => Receiver::None,
            Head::Object(_) => Receiver::Value,
            _ => Receiver::Class,
        };
        let docs = self.table.with_group(class, decl, |decls| {
            let mut docs = decls.iter().rev().map(|&it| self.table.decls[it].docs);
            docs.find(|it| !it.is_empty()).unwrap_or_default().to_vec()
        });
        let member =
            Member { name: String::new(), docs, receiver, signature, entry, is_constructor: false };
        Some(Described { member, decl: Some(decl), lost_precision: generics.lost_precision })
    }

    /// What a method or a field is reached through.
    pub(super) fn head(&self, decl: DeclId) -> Head {
        let body = &self.table.bodies[self.table.decls[decl].body];
        match self.table.decls[decl].is_static || body.class == ClassId::ROOT {
            true => Head::None,
            false if body.is_package => Head::Package(body.class),
            false => Head::Object(body.class),
        }
    }

    fn action(&mut self, decl: DeclId, role: Role) -> Action {
        let it = &self.table.decls[decl];
        let is_read = matches!(role, Role::Getter | Role::ConstantGetter);
        match role {
            Role::Method => {
                Action::Call(self.checker.virtual_callee(self.table.bodies[it.body].class, decl))
            }
            _ if it.is_static && is_read => {
                Action::Read(Place::Static(self.checker.static_variable(decl)))
            }
            _ if it.is_static => Action::Write(Place::Static(self.checker.static_variable(decl))),
            _ if is_read => Action::Get(self.checker.field(decl)),
            _ => Action::Set(self.checker.field(decl)),
        }
    }

    /// The signature of a getter or a setter.
    fn accessor(&mut self, decl: DeclId, is_setter: bool) -> Signature {
        let (it, types) = (&self.table.decls[decl], &mut self.checker.types);
        let ty = types.field_type(decl);
        let this = (!it.is_static).then(|| types.this_var(self.table.bodies[it.body].class));
        if !is_setter {
            return Signature { this, result: ty, ..Signature::EMPTY };
        }
        let name = it.name;
        let param =
            Param { name, var: types.new_var(VarKind::Stable(name.name), ty, name.span), ty };
        Signature { this, params: vec![param], result: Ty::VOID, ..Signature::EMPTY }
    }

    fn is_display(&mut self, class: ClassId, method: DeclId) -> bool {
        self.table.decls[method].name.name.as_str() == "toString"
            && matches!(self.outline.class(class).kind, Kind::Static | Kind::Inner)
            && self.checker.gives_text(method)
    }

    /// A class that hides `toString` still shows as its superclass does, whose trait asks for that.
    pub(super) fn add_display(&mut self, class: ClassId) {
        let (table, name) = (self.table, Symbol::new("toString"));
        let parents = &self.outline.class(class).parents;
        let is_declared = table
            .own_bodies(class)
            .any(|it| !table.declared(it, Namespace::Method, name).is_empty());
        let mut displays = parents.iter().map(|&it| self.outline.class(it).display);
        let first = displays.next().flatten();
        if !is_declared
            && self.outline.has_only_public_parents(class)
            && displays.all(|it| it == first)
        {
            self.outline.class_mut(class).display = first;
            return;
        }
        let method = self.public_member(class, Namespace::Method, "toString");
        let own = method
            .filter(|&it| self.is_display(class, it))
            .map(|it| self.checker.virtual_callee(class, it));
        let own = own.and_then(|callee| match callee {
            Callee::Slot(slot) => Some(Target::Slot(slot)),
            Callee::Function(function) => Some(Target::Function(function)),
            _ => None,
        });
        let inherited =
            self.outline.class(class).parents.iter().find_map(|&it| self.outline.class(it).display);
        self.outline.class_mut(class).display = own.or(inherited);
    }
}

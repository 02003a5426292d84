//! Fields, methods and constructors: which declaration a name means, and which declarations are
//! one member of a class once privacy and `hide` have had their say.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::{Answer, BodyId, ClassId, Gap, Kind, Model, Scope, Shape, Term, ill_formed};
use crate::compiler::Symbol;
use crate::compiler::ast::{self, MemberKind, MethodBody, Modifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DeclId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Public,
    Protected,
    Internal,
    Private,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Field,
    Method,
    /// Its name is that of its class.
    Constructor,
    Maker,
}

#[derive(Clone, Copy)]
pub enum Code<'a> {
    Field(&'a ast::Type, &'a ast::Declarator),
    Method(&'a ast::Method),
    Constructor(&'a ast::Constructor),
    /// The generator has declared it and not yet written it.
    Unwritten,
}

/// A field has only a result.
#[derive(Clone, Debug)]
pub struct Signature {
    pub type_params: Vec<(Symbol, Term)>,
    pub params: Vec<(Symbol, Term)>,
    pub result: Term,
}

pub struct Decl<'a> {
    pub body: BodyId,
    pub name: Symbol,
    pub role: Role,
    pub access: Access,
    pub is_final: bool,
    pub is_static: bool,
    /// The `A.B` of `int A.B.m()`.
    pub owner: Option<ClassId>,
    pub code: Code<'a>,
    signature: OnceCell<Rc<Signature>>,
    is_resolving: Cell<bool>,
}

impl<'a> Decl<'a> {
    pub fn new(body: BodyId, name: Symbol, role: Role, code: Code<'a>) -> Self {
        Self {
            body,
            name,
            role,
            access: Access::Public,
            is_final: false,
            is_static: false,
            owner: None,
            code,
            signature: OnceCell::new(),
            is_resolving: Cell::new(false),
        }
    }

    pub fn block(&self) -> Option<&'a ast::Block> {
        match self.code {
            Code::Method(ast::Method { body: MethodBody::Block(block), .. }) => Some(block),
            Code::Constructor(constructor) => Some(&constructor.body),
            _ => None,
        }
    }
}

pub struct Hide {
    pub owner: Option<ClassId>,
    pub name: Symbol,
}

pub struct Interface {
    pub name: Symbol,
    pub methods: Vec<DeclId>,
}

impl<'a> Model<'a> {
    pub fn decl(&self, decl: DeclId) -> &Decl<'a> {
        &self.decls[decl.0]
    }

    /// Adds a declaration that belongs to no class, as an interface's method does.
    pub fn add_detached(&mut self, decl: Decl<'a>, signature: Option<Signature>) -> DeclId {
        if let Some(signature) = signature {
            decl.signature.get_or_init(|| Rc::new(signature));
        }
        self.decls.push(decl);
        DeclId(self.decls.len() - 1)
    }

    pub fn add_member(&mut self, decl: Decl<'a>, signature: Option<Signature>) -> DeclId {
        let body = decl.body;
        let id = self.add_detached(decl, signature);
        self.body_mut(body).decls.push(id);
        id
    }

    pub(super) fn build_members(&mut self) -> Answer<()> {
        for body in self.body_ids() {
            let original = self.body(body).original;
            for member in self.body(body).members {
                if body == original || !member.modifiers.has(Modifier::Static) {
                    self.build_member(body, member)?;
                }
            }
            // An adopted copy shares its static members with the original.
            if body != original {
                let mut shared = self.body(original).decls.clone();
                shared.retain(|&decl| self.decl(decl).is_static);
                self.body_mut(body).decls.extend(shared);
            }
        }
        Ok(())
    }

    fn build_member(&mut self, body: BodyId, member: &'a ast::Member) -> Answer<()> {
        let has = |modifier| member.modifiers.has(modifier);
        let access = [
            (Modifier::Private, Access::Private),
            (Modifier::Protected, Access::Protected),
            (Modifier::Internal, Access::Internal),
        ]
        .into_iter()
        .find_map(|(modifier, access)| has(modifier).then_some(access))
        .unwrap_or(Access::Public);
        let in_package = self.class(self.body(body).class).kind == Kind::Package;
        let new = |name: ast::Ident, role, code| Decl {
            access,
            is_final: has(Modifier::Final),
            is_static: has(Modifier::Static) || (in_package && role == Role::Field),
            ..Decl::new(body, name.name, role, code)
        };
        match &member.kind {
            MemberKind::Fields(fields) => {
                for field in &fields.declarators {
                    let code = Code::Field(&fields.ty, field);
                    self.add_member(new(field.name, Role::Field, code), None);
                }
            }
            MemberKind::Method(ast::Method { body: MethodBody::Extern(_), .. }) => {
                return Err(Gap::Unsupported("extern"));
            }
            MemberKind::Method(method) => {
                let owner = self.owner(method.owner.as_ref(), body)?;
                let decl = Decl { owner, ..new(method.name, Role::Method, Code::Method(method)) };
                self.add_member(decl, None);
            }
            MemberKind::Constructor(constructor) => {
                let role = if constructor.is_maker { Role::Maker } else { Role::Constructor };
                self.add_member(new(constructor.name, role, Code::Constructor(constructor)), None);
            }
            MemberKind::Hide { owner, name } => {
                let owner = self.owner(owner.as_ref(), body)?;
                self.body_mut(body).hides.push(Hide { owner, name: name.name });
            }
            MemberKind::Interface(interface)
                if body == BodyId::ROOT && interface.extends.is_empty() =>
            {
                let mut methods = Vec::new();
                for member in &interface.members {
                    if let MemberKind::Method(method) = &member.kind {
                        let decl = new(method.name, Role::Method, Code::Method(method));
                        methods.push(self.add_detached(decl, None));
                    }
                }
                self.interfaces.push(Interface { name: interface.name.name, methods });
            }
            MemberKind::Class(_) if access != Access::Public => {
                return Err(Gap::Unsupported("classes that are not public"));
            }
            MemberKind::Class(_) | MemberKind::Adopt(_) => {}
            _ => return Err(Gap::Unsupported("enums, extern types and nested interfaces")),
        }
        Ok(())
    }

    fn owner(&self, owner: Option<&ast::Type>, body: BodyId) -> Answer<Option<ClassId>> {
        let scope = Scope { body, this: self.body(body).class, variables: &|_| None };
        owner.map(|ty| self.class_of(&self.resolve(ty, scope)?, scope)).transpose()
    }

    /// The declaration's types, with names looked up where it is written.
    pub fn signature(&self, id: DeclId) -> Answer<Rc<Signature>> {
        let decl = self.decl(id);
        if let Some(signature) = decl.signature.get() {
            return Ok(signature.clone());
        }
        if decl.is_resolving.replace(true) {
            return ill_formed(format!("the type of `{}` depends on itself", decl.name));
        }
        let (type_params, params, result): (&[_], &[_], _) = match decl.code {
            Code::Field(ty, _) => (&[], &[], Some(ty)),
            Code::Method(method) => (&method.type_params, &method.params, Some(&method.result)),
            Code::Constructor(constructor) => (&[], &constructor.params, None),
            Code::Unwritten => (&[], &[], None),
        };
        let mut known: Vec<(Symbol, Shape)> = Vec::new();
        let resolve = |ty, known: &[(Symbol, Shape)]| {
            let variables = &|name| Some(known.iter().rfind(|entry| entry.0 == name)?.1.clone());
            let scope = Scope { body: decl.body, this: self.body(decl.body).class, variables };
            let term = self.resolve(ty, scope)?;
            Ok((self.shape(&term, scope)?, term))
        };
        let mut named = Vec::new();
        let bounds = type_params.iter().map(|param| (param.name.name, &param.bound));
        for (name, ty) in bounds.chain(params.iter().map(|param| (param.name.name, &param.ty))) {
            let (shape, term) = resolve(ty, &known)?;
            known.push((name, shape));
            named.push((name, term));
        }
        let result = result.map_or(Ok(Term::Void), |ty| Ok(resolve(ty, &known)?.1))?;
        let params = named.split_off(type_params.len());
        let signature = Rc::new(Signature { type_params: named, params, result });
        Ok(decl.signature.get_or_init(|| signature).clone())
    }

    /// Every declaration of `class`, least specific first.
    pub fn decls_of(&self, class: ClassId) -> impl DoubleEndedIterator<Item = DeclId> {
        let layers = self.class(class).layers.iter();
        layers.flat_map(|layer| self.body(layer.body).decls.iter().copied())
    }

    fn named(
        &self,
        class: ClassId,
        name: Symbol,
        role: Role,
    ) -> impl DoubleEndedIterator<Item = DeclId> {
        self.decls_of(class)
            .filter(move |&id| self.decl(id).name == name && self.decl(id).role == role)
    }

    /// The declaration that code in `from` means by `name`, on a receiver of the static `class`.
    pub fn lookup(&self, class: ClassId, name: Symbol, role: Role, from: BodyId) -> Option<DeclId> {
        let visible = || {
            self.named(class, name, role).filter(|&decl| {
                self.can_see(from, decl) && !self.is_hidden(class, self.origin(decl))
            })
        };
        // A later namesake takes nothing from the code that can see the older member.

        visible()
            .rfind(|&decl| self.decl(decl).access == Access::Private)
            .or_else(|| visible().next_back())
    }

    /// The declarations that are one member with `decl` in `class`, least specific first.
    pub fn member(&self, class: ClassId, decl: DeclId) -> Vec<DeclId> {
        let origin = self.origin(decl);
        let is_open = |class, origin: DeclId| {
            let decl = self.decl(origin);
            decl.access != Access::Private
                && self.container_via(class, decl.body).is_some()
                && !self.is_hidden(class, origin)
        };
        // What has merged in an inherited class stays merged.
        let meet = |other| {
            let written = self.class(class).layers.iter().map(|layer| self.body(layer.body).class);
            written.chain([class]).any(|class| is_open(class, origin) && is_open(class, other))
        };
        let reach = |origin: DeclId| {
            let origin = self.decl(origin);
            (origin.access == Access::Internal).then(|| self.package_of(origin.body))
        };
        self.named(class, self.decl(decl).name, self.decl(decl).role)
            .filter(|&other| {
                let other = self.origin(other);
                other == origin || (meet(other) && reach(origin) == reach(other))
            })
            .collect()
    }

    /// The constructor that `new` runs, unless it is the empty one.
    pub fn constructor(&self, class: ClassId) -> Option<DeclId> {
        let is_constructor = |&decl: &DeclId| self.decl(decl).role == Role::Constructor;
        let mut own = self.bindings(class).flat_map(|body| self.body(body).decls.iter().copied());
        own.rfind(is_constructor).or_else(|| self.decls_of(class).rfind(is_constructor))
    }

    /// The declarations that `class` has below `body`, most specific first.
    pub fn below(&self, class: ClassId, body: BodyId) -> impl Iterator<Item = DeclId> {
        let layers = self.class(class).layers.iter().rev();
        let lower = layers.skip_while(move |layer| layer.body != body).skip(1);
        lower.flat_map(|layer| self.body(layer.body).decls.iter().copied())
    }

    /// The oldest declaration that `id` overrides where it is written, or `id`.
    fn origin(&self, id: DeclId) -> DeclId {
        let decl = self.decl(id);
        if decl.access == Access::Private {
            return id;
        }
        let class = decl.owner.unwrap_or(self.body(decl.body).class);
        self.named(class, decl.name, decl.role)
            .take_while(|&other| other != id)
            .filter(|&other| self.can_see(decl.body, other))
            .map(|other| self.origin(other))
            .find(|&origin| !self.is_hidden(class, origin))
            .unwrap_or(id)
    }

    fn is_hidden(&self, class: ClassId, origin: DeclId) -> bool {
        let decl = self.decl(origin);
        self.class(class).layers.iter().any(|layer| {
            let body = self.body(layer.body);
            body.hides.iter().any(|hide| {
                let holder = hide.owner.unwrap_or(body.class);
                hide.name == decl.name
                    && decl.body != layer.body
                    && self.decls_of(holder).any(|held| held == origin)
                    && self.can_see(layer.body, origin)
            })
        })
    }

    pub fn can_see(&self, from: BodyId, decl: DeclId) -> bool {
        let decl = self.decl(decl);
        match decl.access {
            Access::Public => true,
            Access::Private => self
                .around(from)
                .any(|body| self.body(body).original == self.body(decl.body).original),
            Access::Protected => self
                .around(from)
                .any(|body| self.container_via(self.body(body).class, decl.body).is_some()),
            Access::Internal => self.around(from).any(|body| body == self.package_of(decl.body)),
        }
    }

    fn package_of(&self, body: BodyId) -> BodyId {
        let is_package = |&body: &BodyId| self.class(self.body(body).class).kind == Kind::Package;
        self.around(body).find(is_package).unwrap_or(BodyId::ROOT)
    }
}

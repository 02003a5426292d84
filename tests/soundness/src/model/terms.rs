//! Types with their names looked up, and the class that each corresponds to (Tribe Figure 7).

use std::rc::Rc;

use super::{Answer, BodyId, ClassId, DeclId, Gap, Kind, Model, Role, ill_formed};
use crate::compiler::Symbol;
use crate::compiler::ast::{self, Primitive, TypeKind};

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Void,
    Int,
    Boolean,
    String,
    Object,
    Root,
    /// The receiver: an object, or the class itself in static code and in packages.
    This,
    /// A variable or an exact type variable.
    Variable(Symbol),
    Field(Rc<Term>, DeclId),
    Out(Rc<Term>),
    /// `T.C`, or `T@C`.
    Member {
        of: Rc<Term>,
        name: Symbol,
        is_exact: bool,
    },
    /// `T.Object`
    AnyMember(Rc<Term>),
    ClassOf(Rc<Term>),
    /// `^T`, with the body that it steps out of.
    Up(Rc<Term>, BodyId),
    List(Rc<Term>),
    Array(Rc<Term>),
    Function(Vec<Term>, Rc<Term>),
    /// An interface by its index, or a `typeof`.
    Structural(Option<usize>),
}

impl Term {
    pub fn member(self, name: Symbol, is_exact: bool) -> Self {
        Self::Member { of: self.into(), name, is_exact }
    }

    /// Whether it has the form of a path. A type variable has that form too.
    pub fn is_path(&self) -> bool {
        match self {
            Self::Root | Self::This | Self::Variable(_) => true,
            Self::Field(of, _) | Self::Out(of) => of.is_path(),
            _ => false,
        }
    }
}

/// A type without its families: enough to tell which declaration a member's name means.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// Numbers, strings, `null` and `Object`: nothing is looked up in them.
    Plain,
    Class(ClassId),
    Container(Rc<Shape>),
    Function(Vec<Shape>, Rc<Shape>),
    Structural(Option<usize>),
}

#[derive(Clone, Copy)]
pub struct Scope<'s> {
    pub body: BodyId,
    /// The static class of the receiver.
    pub this: ClassId,
    pub variables: &'s dyn Fn(Symbol) -> Option<Shape>,
}

/// What a bare name means, and in which enclosing object or class it was found.
pub enum Bare {
    Decl(Term, DeclId),
    Class(Term),
}

impl Model<'_> {
    /// Looks `name` up outwards from `from`. Classes count as fields do.
    pub fn bare(&self, name: Symbol, role: Role, from: BodyId) -> Option<Bare> {
        let mut holder = Term::This;
        let mut level = from;
        loop {
            let body = self.body(level);
            // A copy's names were looked up in the original.
            let original = self.body(body.original).class;
            if self.lookup(original, name, role, self.body(from).original).is_some() {
                return Some(Bare::Decl(holder, self.lookup(body.class, name, role, from)?));
            }
            if role == Role::Field && self.nested(original, name).is_some() {
                return Some(Bare::Class(holder));
            }
            let parent = body.parent?;
            (holder, level) = if parent == BodyId::ROOT || body.is_adopted {
                (Term::Root, BodyId::ROOT)
            } else if self.class(body.class).kind == Kind::Inner && holder.is_path() {
                (Term::Out(holder.into()), parent)
            } else if holder.is_path() {
                (Term::Up(Term::ClassOf(holder.into()).into(), level), parent)
            } else {
                (Term::Up(holder.into(), level), parent)
            };
        }
    }

    pub fn resolve(&self, ty: &ast::Type, scope: Scope) -> Answer<Term> {
        let inner = |ty| self.resolve(ty, scope);
        Ok(match &ty.kind {
            TypeKind::Void => Term::Void,
            TypeKind::Primitive(Primitive::Int) => Term::Int,
            TypeKind::Primitive(Primitive::Boolean) => Term::Boolean,
            TypeKind::This => Term::This,
            TypeKind::Root => Term::Root,
            TypeKind::ThisClass => Term::ClassOf(Term::This.into()),
            TypeKind::Name(name) => self.resolve_name(name.name, scope)?,
            TypeKind::Dot(of, name) => self.step(inner(of)?, name.name, scope)?,
            TypeKind::At(of, name) => {
                let term = inner(of)?.member(name.name, true);
                self.class_of(&term, scope)?;
                term
            }
            TypeKind::Out(of) => self.out(inner(of)?, scope)?,
            TypeKind::ClassOf(of) => Term::ClassOf(inner(of)?.into()),
            TypeKind::Up(of) => self.up(inner(of)?, scope)?,
            TypeKind::Prefix { family, member } => {
                let family = self.class_of(&inner(family)?, scope)?;
                match self.prefix(family, &inner(member)?, scope) {
                    Some(term) => term,
                    None => return ill_formed("no class around this type inherits the prefix"),
                }
            }
            TypeKind::Nominal(ty) | TypeKind::Nullable(ty) => inner(ty)?,
            TypeKind::TypeOf(_) => Term::Structural(None),
            TypeKind::Generic(name, args) if name.name.as_str() == "List" && args.len() == 1 => {
                Term::List(inner(&args[0])?.into())
            }
            TypeKind::Array(item) => Term::Array(inner(item)?.into()),
            TypeKind::Function(params, result) => Term::Function(
                params.iter().map(inner).collect::<Answer<_>>()?,
                inner(result)?.into(),
            ),
            _ => return Err(Gap::Unsupported("long, double, char, Map and `<>`")),
        })
    }

    fn resolve_name(&self, name: Symbol, scope: Scope) -> Answer<Term> {
        if (scope.variables)(name).is_some() {
            return Ok(Term::Variable(name));
        }
        let interface = self.interfaces.iter().position(|interface| interface.name == name);
        match (self.bare(name, Role::Field, scope.body), name.as_str()) {
            (Some(Bare::Decl(holder, field)), _) => self.field(holder, field),
            (Some(Bare::Class(holder)), _) => Ok(holder.member(name, false)),
            _ if interface.is_some() => Ok(Term::Structural(interface)),
            (_, "String") => Ok(Term::String),
            (_, "Object") => Ok(Term::Object),
            _ => ill_formed(format!("no type `{name}`")),
        }
    }

    fn step(&self, of: Term, name: Symbol, scope: Scope) -> Answer<Term> {
        let class = self.class_of(&of, scope)?;
        if let Some(field) = self.lookup(class, name, Role::Field, scope.body) {
            self.field(of, field)
        } else if self.nested(class, name).is_some() {
            Ok(of.member(name, false))
        } else if name.as_str() != "Object" {
            ill_formed(format!("no `{name}` in `{}`", self.class_name(class)))
        } else if class == ClassId::ROOT {
            Ok(Term::Object)
        } else {
            Ok(Term::AnyMember(of.into()))
        }
    }

    fn field(&self, of: Term, field: DeclId) -> Answer<Term> {
        let decl = self.decl(field);
        if !decl.is_final {
            return ill_formed(format!("the mutable field `{}` is in a type", decl.name));
        }
        Ok(Term::Field(if decl.is_static { Term::Root } else { of }.into(), field))
    }

    /// At a top-level static type `out` is the root, whatever the object is nested in.
    pub fn out(&self, of: Term, scope: Scope) -> Answer<Term> {
        if let Term::AnyMember(family) = &of {
            return Ok(Term::clone(family));
        }
        match self.class(self.class_of(&of, scope)?).kind {
            Kind::Top => Ok(Term::Root),
            Kind::Inner => Ok(Term::Out(of.into())),
            Kind::Static | Kind::Package => ill_formed("`out` of a class that has none"),
        }
    }

    /// `P[T]`: the class's own containers come first, then those of its foreign superclasses.
    fn prefix(&self, family: ClassId, of: &Term, scope: Scope) -> Option<Term> {
        let class = self.class_of(of, scope).ok().filter(|&class| class != ClassId::ROOT)?;
        let layers = self.class(class).layers.iter().rev();
        let foreign = layers.filter(|layer| layer.container != self.class(class).container);
        let foreign = foreign.map(|layer| Term::Up(of.clone().into(), layer.body));
        self.up(of.clone(), scope).into_iter().chain(foreign).find_map(|around| {
            match self.inherits(self.class_of(&around, scope).ok()?, family) {
                true => Some(around),
                false => self.prefix(family, &around, scope),
            }
        })
    }

    fn up(&self, of: Term, scope: Scope) -> Answer<Term> {
        match self.class_of(&of, scope)? {
            ClassId::ROOT => ill_formed("`^` of the root"),
            class if self.class(class).container == ClassId::ROOT => Ok(Term::Root),
            class => Ok(Term::Up(of.into(), self.first_binding(class))),
        }
    }

    pub fn class_of(&self, term: &Term, scope: Scope) -> Answer<ClassId> {
        match self.shape(term, scope)? {
            Shape::Class(class) => Ok(class),
            _ if matches!(term, Term::Variable(_) | Term::Field(..)) => {
                Err(Gap::Unsupported("steps from a path that has no class type"))
            }
            _ => ill_formed("a step from a type that has no class"),
        }
    }

    /// Figure 7, with the static class of the receiver in place of the declaring class.
    pub fn shape(&self, term: &Term, scope: Scope) -> Answer<Shape> {
        let class = match term {
            Term::Void | Term::Int | Term::Boolean | Term::String => return Ok(Shape::Plain),
            Term::Object | Term::AnyMember(_) => return Ok(Shape::Plain),
            Term::Structural(interface) => return Ok(Shape::Structural(*interface)),
            Term::List(item) | Term::Array(item) => {
                return Ok(Shape::Container(self.shape(item, scope)?.into()));
            }
            Term::Function(params, result) => {
                let params = params.iter().map(|param| self.shape(param, scope));
                let result = self.shape(result, scope)?;
                return Ok(Shape::Function(params.collect::<Answer<_>>()?, result.into()));
            }
            Term::Variable(name) => {
                return (scope.variables)(*name).map_or_else(|| ill_formed("no variable"), Ok);
            }
            Term::Field(of, field) => return self.field_shape(self.class_of(of, scope)?, *field),
            Term::ClassOf(of) => return self.shape(of, scope),
            Term::Root => Some(ClassId::ROOT),
            Term::This => Some(scope.this),
            Term::Out(of) => Some(self.class(self.class_of(of, scope)?).container),
            Term::Up(of, body) => self.container_via(self.class_of(of, scope)?, *body),
            Term::Member { of, name, .. } => self.nested(self.class_of(of, scope)?, *name),
        };
        class
            .map_or_else(|| ill_formed("a type that has no class"), |class| Ok(Shape::Class(class)))
    }

    pub fn field_shape(&self, receiver: ClassId, field: DeclId) -> Answer<Shape> {
        let decl = self.decl(field);
        let this = if decl.is_static { self.body(decl.body).class } else { receiver };
        let scope = Scope { body: decl.body, this, variables: &|_| None };
        self.shape(&self.signature(field)?.result, scope)
    }
}

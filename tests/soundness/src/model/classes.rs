//! Every class of a program, implicit ones too, each with its bodies in the order of vc's
//! `Assemble`.

use super::{Answer, DeclId, Gap, Hide, Model, ill_formed};
use crate::compiler::Symbol;
use crate::compiler::ast::{self, MemberKind, Modifier, TypeKind};

/// Bounds the recursion on a class that contains or inherits itself.
const MAX_DEPTH: usize = 64;
const MAX_CLASSES: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BodyId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(usize);

impl BodyId {
    pub const ROOT: Self = Self(0);
}

impl ClassId {
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Top,
    Inner,
    Static,
    /// The root is one too: it has functions and variables, and no instances.
    Package,
}

/// A class declaration. Adoption copies a declaration, with all that is nested in it.
pub struct Body<'a> {
    pub name: Symbol,
    pub syntax: Option<&'a ast::Class>,
    pub members: &'a [ast::Member],
    pub parent: Option<BodyId>,
    /// What this is a copy of, or itself.
    pub original: BodyId,
    /// It is the outermost body of a copy.
    pub is_adopted: bool,
    pub is_abstract: bool,
    /// The class that the declaration spells.
    pub class: ClassId,
    pub decls: Vec<DeclId>,
    pub hides: Vec<Hide>,
    is_static: bool,
    children: Vec<BodyId>,
}

/// A body of a class, and the containing class through which the class has it.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub body: BodyId,
    pub container: ClassId,
}

pub struct Class {
    pub name: Symbol,
    pub container: ClassId,
    pub kind: Kind,
    /// Least specific first.
    pub layers: Vec<Layer>,
    pub nested: Vec<ClassId>,
}

/// A class in an `extends` clause, with the body that `^` steps out of.
type Place = (ClassId, Option<BodyId>);

impl<'a> Model<'a> {
    pub fn body(&self, body: BodyId) -> &Body<'a> {
        &self.bodies[body.0]
    }

    pub fn body_mut(&mut self, body: BodyId) -> &mut Body<'a> {
        &mut self.bodies[body.0]
    }

    pub fn class(&self, class: ClassId) -> &Class {
        &self.classes[class.0]
    }

    pub fn body_ids(&self) -> impl Iterator<Item = BodyId> + use<> {
        (0..self.bodies.len()).map(BodyId)
    }

    pub fn class_ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len()).map(ClassId)
    }

    pub fn nested(&self, class: ClassId, name: Symbol) -> Option<ClassId> {
        self.class(class).nested.iter().copied().find(|&nested| self.class(nested).name == name)
    }

    /// The container through which `class` has `body`, if it has it.
    pub fn container_via(&self, class: ClassId, body: BodyId) -> Option<ClassId> {
        let layer = self.class(class).layers.iter().find(|layer| layer.body == body)?;
        Some(layer.container)
    }

    /// The bodies of `class` that bear its name, as opposed to those of its superclasses.
    pub fn bindings(&self, class: ClassId) -> impl DoubleEndedIterator<Item = BodyId> {
        let class = self.class(class);
        let is_own = |layer: &&Layer| {
            layer.container == class.container && self.body(layer.body).name == class.name
        };
        class.layers.iter().filter(is_own).map(|layer| layer.body)
    }

    pub fn first_binding(&self, class: ClassId) -> BodyId {
        self.bindings(class).next().expect("a class has a binding")
    }

    pub fn inherits(&self, class: ClassId, other: ClassId) -> bool {
        self.class(other).layers.iter().all(|layer| self.container_via(class, layer.body).is_some())
    }

    pub fn is_abstract(&self, class: ClassId) -> bool {
        self.bindings(class).all(|body| self.body(body).is_abstract)
    }

    /// `body`, then each body around it.
    pub fn around(&self, body: BodyId) -> impl Iterator<Item = BodyId> {
        std::iter::successors(Some(body), |&body| self.body(body).parent)
    }

    pub fn class_name(&self, class: ClassId) -> String {
        match self.class(class) {
            Class { name, container: ClassId::ROOT, .. } => name.to_string(),
            Class { name, container, .. } => format!("{}.{name}", self.class_name(*container)),
        }
    }

    pub(super) fn build_classes(&mut self, members: &'a [ast::Member]) -> Answer<()> {
        self.add_body(None, members, None);
        self.copy_adopted_bodies()?;
        self.classes.push(Class {
            name: self.body(BodyId::ROOT).name,
            container: ClassId::ROOT,
            kind: Kind::Package,
            layers: vec![Layer { body: BodyId::ROOT, container: ClassId::ROOT }],
            nested: Vec::new(),
        });
        let mut next = 0;
        while next < self.classes.len() {
            for body in self.nested_bodies(ClassId(next)) {
                self.assemble(ClassId(next), self.body(body).name, 0)?;
            }
            next += 1;
        }
        for body in self.body_ids() {
            self.body_mut(body).class = self.written_class(body, 0)?;
        }
        Ok(())
    }

    fn add_body(
        &mut self,
        declaration: Option<(&'a ast::Class, &'a ast::Modifiers)>,
        members: &'a [ast::Member],
        parent: Option<BodyId>,
    ) -> BodyId {
        let id = BodyId(self.bodies.len());
        let syntax = declaration.map(|(class, _)| class);
        let has = |modifier| declaration.is_some_and(|(_, modifiers)| modifiers.has(modifier));
        let same = |body: &Body| body.syntax.zip(syntax).is_some_and(|(a, b)| std::ptr::eq(a, b));
        self.bodies.push(Body {
            name: syntax.map_or_else(|| Symbol::new("*"), |class| class.name.name),
            syntax,
            members,
            parent,
            original: self.bodies.iter().position(same).map_or(id, BodyId),
            is_adopted: false,
            is_abstract: has(Modifier::Abstract),
            class: ClassId::ROOT,
            decls: Vec::new(),
            hides: Vec::new(),
            is_static: has(Modifier::Static) && parent != Some(BodyId::ROOT),
            children: Vec::new(),
        });
        for member in members {
            if let MemberKind::Class(class) = &member.kind {
                let child =
                    self.add_body(Some((class, &member.modifiers)), &class.members, Some(id));
                self.body_mut(id).children.push(child);
            }
        }
        id
    }

    fn copy_adopted_bodies(&mut self) -> Answer<()> {
        let mut next = 0;
        while next < self.bodies.len() {
            if next > MAX_CLASSES {
                return ill_formed("a class adopts itself");
            }
            for member in self.bodies[next].members {
                let MemberKind::Adopt(name) = &member.kind else { continue };
                let found =
                    self.body(BodyId::ROOT).members.iter().find_map(|top| match &top.kind {
                        MemberKind::Class(class) if class.name.name == name.name => {
                            Some((class, &top.modifiers))
                        }
                        _ => None,
                    });
                let Some(found) = found else { return ill_formed("no such class to adopt") };
                let copy = self.add_body(Some(found), &found.0.members, Some(BodyId(next)));
                self.body_mut(copy).is_adopted = true;
                self.body_mut(copy).is_static = false;
                self.bodies[next].children.insert(0, copy);
            }
            next += 1;
        }
        Ok(())
    }

    fn nested_bodies(&self, class: ClassId) -> Vec<BodyId> {
        let layers = &self.class(class).layers;
        layers.iter().flat_map(|layer| self.body(layer.body).children.iter().copied()).collect()
    }

    fn written_class(&mut self, body: BodyId, depth: usize) -> Answer<ClassId> {
        let Some(parent) = self.body(body).parent else { return Ok(ClassId::ROOT) };
        let container = self.written_class(parent, depth)?;
        self.assemble(container, self.body(body).name, depth)
    }

    /// vc's `Assemble` and `Expand`.
    fn assemble(&mut self, container: ClassId, name: Symbol, depth: usize) -> Answer<ClassId> {
        if let Some(class) = self.nested(container, name) {
            return Ok(class);
        }
        if depth > MAX_DEPTH || self.classes.len() > MAX_CLASSES {
            return ill_formed(format!("`{name}` inherits or contains itself"));
        }
        let mut bindings = self.nested_bodies(container);
        bindings.retain(|&body| self.body(body).name == name);
        if bindings.is_empty() {
            return ill_formed(format!("no class `{name}`"));
        }
        if bindings.iter().filter(|&&body| self.body(body).is_adopted).count() > 1 {
            return Err(Gap::Unsupported("one class adopted twice into a family"));
        }
        let mut layers = Vec::new();
        for &body in &bindings {
            let mut expanded = Vec::new();
            for superclass in self.body(body).syntax.map_or(&[][..], |class| &class.extends) {
                let (mut class, _) = self.superclass(&superclass.ty, body, container, depth + 1)?;
                if self.body(body).is_adopted && self.class(class).container == ClassId::ROOT {
                    class = self.assemble(container, self.class(class).name, depth + 1)?;
                }
                expanded = lin2(expanded, self.class(class).layers.clone());
            }
            expanded.push(Layer { body, container });
            layers = lin2(layers, expanded);
        }
        let bodies = || bindings.iter().map(|&body| self.body(body));
        let kind = if bodies().any(|body| body.syntax.is_some_and(|class| class.is_package)) {
            Kind::Package
        } else if container == ClassId::ROOT {
            Kind::Top
        } else if bodies().any(|body| body.is_static) || self.class(container).kind == Kind::Package
        {
            Kind::Static
        } else {
            Kind::Inner
        };
        let class = ClassId(self.classes.len());
        self.classes.push(Class { name, container, kind, layers, nested: Vec::new() });
        self.classes[container.0].nested.push(class);
        Ok(class)
    }

    /// What `ty` names in the `extends` clause of `body`, when that is inherited into `container`.
    fn superclass(
        &mut self,
        ty: &ast::Type,
        body: BodyId,
        container: ClassId,
        depth: usize,
    ) -> Answer<Place> {
        let mut place = (container, self.body(body).parent);
        match &ty.kind {
            TypeKind::Root => Ok((ClassId::ROOT, None)),
            TypeKind::Nominal(ty) => self.superclass(ty, body, container, depth),
            TypeKind::Up(of) | TypeKind::Out(of) => match of.kind {
                TypeKind::This | TypeKind::ThisClass => Ok(place),
                _ => {
                    let inner = self.superclass(of, body, container, depth)?;
                    self.step_out(inner)
                }
            },
            TypeKind::Dot(of, name) | TypeKind::At(of, name) => {
                let (class, _) = self.superclass(of, body, container, depth)?;
                Ok((self.assemble(class, name.name, depth)?, None))
            }
            TypeKind::Name(name) if name.name.as_str() == "Object" => {
                Err(Gap::Unsupported("extends Object"))
            }
            TypeKind::Name(name) => {
                while let (false, Some(level)) = (self.body(body).is_adopted, place.1) {
                    let written = self.written_class(self.body(level).original, depth)?;
                    let nested = self.nested_bodies(written);
                    if nested.iter().any(|&nested| self.body(nested).name == name.name) {
                        break;
                    }
                    place = match self.body(level).is_adopted {
                        true => (ClassId::ROOT, None),
                        false => self.step_out(place)?,
                    };
                }
                Ok((self.assemble(place.0, name.name, depth)?, None))
            }
            _ => Err(Gap::Unsupported("this form of superclass")),
        }
    }

    fn step_out(&self, (class, body): Place) -> Answer<Place> {
        match body.and_then(|body| Some((self.container_via(class, body)?, body))) {
            Some((container, body)) => Ok((container, self.body(body).parent)),
            None => ill_formed("a superclass steps out of nothing"),
        }
    }
}

/// vc's `Lin2`, from the most specific end.
fn lin2(mut a: Vec<Layer>, mut b: Vec<Layer>) -> Vec<Layer> {
    let has = |list: &[Layer], layer: Layer| list.iter().any(|other| other.body == layer.body);
    let mut merged = Vec::new();
    while let Some(&q) = b.last() {
        match a.last() {
            Some(&p) if has(&a, q) && !has(&b, p) => merged.extend(a.pop()),
            _ => {
                a.retain(|layer| layer.body != q.body);
                merged.extend(b.pop());
            }
        }
    }
    a.extend(merged.into_iter().rev());
    a
}

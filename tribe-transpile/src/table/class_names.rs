//! Resolves the class names in `extends`, `hide` and qualified overrides. They come before all
//! types, so they may step through classes only.

use super::*;
use crate::source::Span;
use crate::syntax::ast::{Ident, TypeKind};

/// A class, with the way to it from the body that names it.
#[derive(Clone)]
struct Named {
    class: ClassId,
    /// `None` for an absolute name. Else the levels outward from the body, and the steps inward.
    way: Option<(usize, Vec<ClassKey>)>,
}

impl Named {
    const ROOT: Self = Self { class: ClassId::ROOT, way: None };
}

impl Builder<'_> {
    pub(super) fn resolve_edges(&mut self, body: BodyId) {
        let parts = self.table.bodies[body].parts.clone();
        for superclass in parts.iter().flat_map(|part| &part.extends) {
            let span = superclass.ty.span;
            self.wait_at(span);
            if self.is_object(body, &superclass.ty) {
                continue;
            }
            let named = self.named_class(body, &superclass.ty);
            match named.and_then(|named| self.edge_target(body, named, span)) {
                Some(target) => {
                    let edge = Edge { body, span, is_private: superclass.is_private, target };
                    let edge = self.table.edges.push(edge);
                    self.table.bodies[body].edges.push(edge);
                }
                None => self.table.bodies[body].is_damaged = true,
            }
        }
    }

    /// Resolves the `A.B` of `hide A.B.m`, written in `body`.
    pub(super) fn qualifying_class(&mut self, body: BodyId, ty: &ast::Type) -> Option<ClassId> {
        self.named_class(body, ty).map(|named| named.class)
    }

    fn is_object(&self, body: BodyId, ty: &ast::Type) -> bool {
        let (TypeKind::Name(name) | TypeKind::Dot(_, name)) = &ty.kind else { return false };
        name.name.as_str() == "Object" && self.find_lexically(body, *name).is_none()
    }

    /// The innermost level around a body that has a class of this name.
    fn find_lexically(&self, body: BodyId, name: Ident) -> Option<usize> {
        let table = &self.table;
        // In adopted code a name keeps the level that it has in the original.
        let body = table.original(body);
        let site = Site { body, file: name.span.file };
        let found = |around: BodyId| table.find_class(table.bodies[around].class, name.name, site);
        let levels = || table.lexical_bodies(body).enumerate().skip(1);
        let visible = levels().find(|&(_, around)| matches!(found(around), Found::Visible(_)));
        let denied = || levels().find(|&(_, around)| matches!(found(around), Found::Denied(_)));
        visible.or_else(denied).map(|(level, _)| level)
    }

    /// The class `level` bodies outward. Past an adopted class lies the adopter.
    fn level(&self, body: BodyId, level: usize) -> Option<Named> {
        let mut around = body;
        for _ in 0..level {
            around = Some(around)
                .filter(|&it| it != BodyId::ROOT)
                .map(|it| self.table.bodies[it].parent)?;
        }
        Some(Named { class: self.table.bodies[around].class, way: Some((level, Vec::new())) })
    }

    fn named_class(&mut self, body: BodyId, ty: &ast::Type) -> Option<Named> {
        let message = match &ty.kind {
            TypeKind::Invalid => return None,
            TypeKind::Root => return Some(Named::ROOT),
            TypeKind::This | TypeKind::ThisClass => return self.level(body, 0),
            TypeKind::Nominal(inner) => return self.named_class(body, inner),
            TypeKind::Name(name) => return self.bare_class(body, *name),
            TypeKind::Dot(outer, name) if matches!(outer.kind, TypeKind::ThisClass) => {
                let message =
                    format!("`This` is `{}` itself here", self.table.bodies[body].name.name);
                let error = Diagnostic::error(codes::BAD_SUPERCLASS, ty.span, message);
                self.report(error.help(format!("a sibling is `{0}`, or `^This.{0}`", name.name)));
                return None;
            }
            TypeKind::Dot(outer, name) | TypeKind::At(outer, name) => {
                let outer = self.named_class(body, outer)?;
                return self.step_in(body, outer, *name);
            }
            TypeKind::Out(inner) | TypeKind::Up(inner) => match self.named_class(body, inner)? {
                Named { way: Some((level, keys)), .. } if keys.is_empty() => {
                    match self.level(body, level + 1) {
                        None => "nothing encloses the top level",
                        outer => return outer,
                    }
                }
                _ => "only `This` and `this` can be stepped out of here",
            },
            TypeKind::Prefix { family, member } => {
                let family = self.named_class(body, family)?.class;
                let member = self.named_class(body, member)?;
                let start = member.way.filter(|(_, keys)| keys.is_empty()).map(|(level, _)| level);
                let mut around =
                    start.into_iter().flat_map(|it| it + 1..).map_while(|it| self.level(body, it));
                match around.find(|it| self.table.inherits(it.class, family)) {
                    None => "no class around this one inherits that family",
                    found => return found,
                }
            }
            TypeKind::Generic(..) => "no class inherits `List` or `Map`; keep one in a field",
            _ => "expected the name of a class",
        };
        self.report(Diagnostic::error(codes::BAD_SUPERCLASS, ty.span, message));
        None
    }

    fn bare_class(&mut self, body: BodyId, name: Ident) -> Option<Named> {
        let Some(level) = self.find_lexically(body, name) else {
            let around: Vec<ClassId> = self
                .table
                .lexical_bodies(body)
                .skip(1)
                .map(|it| self.table.bodies[it].class)
                .collect();
            self.report_missing(&around, name, format!("cannot find class `{}`", name.name));
            return None;
        };
        let is_top = self.table.lexical_bodies(body).nth(level) == Some(BodyId::ROOT);
        let outer = if is_top { Named::ROOT } else { self.level(body, level)? };
        self.step_in(body, outer, name)
    }

    fn step_in(&mut self, body: BodyId, outer: Named, name: Ident) -> Option<Named> {
        if !self.assemble(outer.class) {
            return None;
        }
        let site = Site { body, file: name.span.file };
        match self.table.find_class(outer.class, name.name, site) {
            Found::Visible(class) => {
                self.table.named_classes.push((name.span, class));
                let key = self.table.classes[class].key;
                let way = outer.way.map(|(level, keys)| (level, [keys, vec![key]].concat()));
                return Some(Named { class, way });
            }
            Found::Denied(class) => {
                self.report(self.table.denied_body(name.span, self.table.classes[class].anchor()));
            }
            Found::Missing => {
                let message = format!(
                    "`{}` has no class `{}`",
                    self.table.class_name(outer.class),
                    name.name
                );
                self.report_missing(&[outer.class], name, message);
            }
        }
        None
    }

    fn report_missing(&mut self, searched: &[ClassId], name: Ident, message: String) {
        let table = &self.table;
        let classes = || searched.iter().map(|&it| &table.classes[it]);
        let bodies = classes().flat_map(|it| &it.mixins).map(|it| &table.bodies[it.body]);
        let mut values = bodies.filter_map(|it| it.by_name.get(&(Namespace::Value, name.name)));
        let error = |code, message| Diagnostic::error(code, name.span, message);
        let error = match values.next().map(|decls| &table.decls[decls[0]]) {
            Some(Decl { kind: DeclKind::Invalid, .. }) => return,
            Some(decl) => {
                let message = format!("the {} `{}` is not a class", decl.noun(), name.name);
                let error =
                    error(codes::BAD_SUPERCLASS, message).also(decl.name.span, "declared here");
                match decl.kind {
                    DeclKind::Interface(_) => {
                        error.help(format!("write `implements {}`", name.name))
                    }
                    _ => error,
                }
            }
            None if classes().any(|it| it.is_damaged) => return,
            None if ["String", "List", "Map", "Math"].contains(&name.name.as_str()) => {
                error(codes::BAD_SUPERCLASS, format!("no class inherits `{}`", name.name))
            }
            None => {
                let names =
                    classes().flat_map(|it| &it.nested).map(|&it| table.classes[it].key.name);
                did_you_mean(error(codes::UNKNOWN_NAME, message), name.name, names)
            }
        };
        self.report(error);
    }

    fn edge_target(&mut self, body: BodyId, named: Named, span: Span) -> Option<ClassPath> {
        let table = &self.table;
        let (heir, superclass) = (&table.bodies[body], &table.classes[named.class]);
        let is_top_level = superclass.nesting == Nesting::TopLevel;
        let sibling = ClassPath::Relative { ups: 0, keys: vec![superclass.key] };
        let was_top_level = table.bodies[table.original(body)].nesting == Nesting::TopLevel;
        let (target, superclass) = match named.way {
            _ if named.class == ClassId::ROOT => (ClassPath::Absolute(named.class), named.class),
            _ if was_top_level
                && heir.adoption.is_some()
                && (is_top_level || named.way.is_some()) =>
            {
                return self.adopted_superclass(body, named.class, span).then_some(sibling);
            }
            _ if is_top_level && was_top_level => (sibling, named.class),
            Some((level, keys)) if level > 0 && !is_top_level && !keys.is_empty() => {
                (ClassPath::Relative { ups: level - 1, keys }, named.class)
            }
            _ => (ClassPath::Absolute(named.class), named.class),
        };
        match self.table.edge_fault(body, superclass, &target, span) {
            Some(error) => self.report(error),
            None => return Some(target),
        }
        None
    }

    /// The superclasses of an adopted class are the adopter's copies of them.
    fn adopted_superclass(&mut self, body: BodyId, superclass: ClassId, span: Span) -> bool {
        let table = &self.table;
        let (heir, key) = (&table.bodies[body], table.classes[superclass].key);
        let copy = table.nested(table.bodies[heir.parent].class, key);
        if copy.is_some_and(|copy| table.is_adopted(copy)) {
            return true;
        }
        let place = heir.adoption.map_or(span, |adoption| adoption.span);
        let message =
            format!("`{}` is adopted without its superclass `{}`", heir.name.name, key.name);
        let error = Diagnostic::error(codes::BAD_ADOPTION, place, message)
            .also(span, "it extends this")
            .help(format!("add `adopt *.{};`", key.name));
        self.report(error);
        false
    }
}

impl Table<'_> {
    fn edge_fault(
        &self,
        body: BodyId,
        class: ClassId,
        target: &ClassPath,
        span: Span,
    ) -> Option<Diagnostic> {
        let (heir, superclass) = (&self.bodies[body], &self.classes[class]);
        let (heir_name, name) = (heir.name.name, || self.class_name(class));
        let error = |code, message| {
            let error = Diagnostic::error(code, span, message);
            Some(error.also(self.bodies[superclass.anchor()].name.span, "declared here"))
        };
        let is_inner = superclass.nesting == Nesting::Inner;
        if class == ClassId::ROOT {
            Some(Diagnostic::error(codes::BAD_SUPERCLASS, span, "`*` is not a class"))
        } else if heir.is_package != superclass.is_package {
            let kind = if heir.is_package { "package" } else { "class" };
            let message =
                format!("{kind} `{heir_name}` cannot extend {} `{}`", superclass.noun(), name());
            error(codes::BAD_SUPERCLASS, message)
        } else if target.is_sibling() && heir.nesting != superclass.nesting {
            let message =
                format!("only one of `{heir_name}` and `{}` is static", superclass.key.name);
            error(codes::KINDS_DIFFER, message)
                .map(|it| it.help("siblings that extend each other are both static or both inner"))
        } else if is_inner && !target.is_sibling() {
            let short = superclass.key.name;
            let help = if self.inherits(self.bodies[heir.parent].class, superclass.container) {
                format!("write `extends {short}`, which names the sibling in each family")
            } else {
                format!(
                    "move `{short}` to the top level and write `adopt *.{short};`, or make it static"
                )
            };
            let message = format!("`{}` is an inner class of another family or level", name());
            error(codes::FOREIGN_SUPERCLASS, message).map(|it| {
                it.note("its code needs an `out` that objects of this class do not have").help(help)
            })
        } else {
            None
        }
    }
}

//! Who may see what.

use super::queries::reachable;
use super::*;
use crate::source::{FileId, Span};
use crate::symbol::Symbol;

/// From the narrowest to the widest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Private,
    Internal,
    Protected,
    #[default]
    Public,
}

impl Access {
    pub fn word(self) -> &'static str {
        match self {
            Access::Private => "private",
            Access::Internal => "internal",
            Access::Protected => "protected",
            Access::Public => "public",
        }
    }

    /// Whether all who saw a member with the other access still see it with this one.
    pub fn covers(self, other: Access) -> bool {
        self >= other && (self, other) != (Access::Protected, Access::Internal)
    }
}

/// The text that knows a private or internal name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Body(BodyId),
    File(FileId),
}

/// Where some code is written.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub body: BodyId,
    pub file: FileId,
}

#[derive(Clone, Copy, Debug)]
pub enum Found<T> {
    Visible(T),
    /// It exists, but not for this site.
    Denied(T),
    Missing,
}

impl Table<'_> {
    pub fn decl_site(&self, decl: DeclId) -> Site {
        Site { body: self.decls[decl].body, file: self.decls[decl].name.span.file }
    }

    pub fn body_site(&self, body: BodyId) -> Site {
        Site { body, file: self.bodies[body].name.span.file }
    }

    fn package_around(&self, body: BodyId) -> Option<BodyId> {
        self.lexical_bodies(body).find(|&it| self.bodies[it].is_package)
    }

    /// The domain of a member that is written at `owner`.
    fn domain(&self, access: Access, owner: Site) -> Option<Domain> {
        let body = self.original(owner.body);
        match access {
            Access::Public | Access::Protected => None,
            Access::Private if body != BodyId::ROOT => Some(Domain::Body(body)),
            _ => Some(self.package_around(body).map_or(Domain::File(owner.file), Domain::Body)),
        }
    }

    /// Where the text of a class stands.
    fn owner_of(&self, body: BodyId) -> Site {
        Site { body: self.lexical_bodies(body).nth(1).unwrap_or(body), ..self.body_site(body) }
    }

    pub(super) fn body_domain(&self, body: BodyId) -> Option<Domain> {
        self.domain(self.bodies[body].access, self.owner_of(body))
    }

    fn is_in(&self, site: Site, domain: Domain) -> bool {
        match domain {
            Domain::File(file) => site.file == file,
            Domain::Body(body) => {
                self.lexical_bodies(site.body).any(|it| self.original(it) == body)
            }
        }
    }

    fn sees(&self, site: Site, access: Access, owner: Site) -> bool {
        if access == Access::Protected {
            let has = |it: BodyId| self.position(self.bodies[it].class, owner.body).is_some();
            return self.lexical_bodies(site.body).any(|it| has(it) || has(self.original(it)));
        }
        self.domain(access, owner).is_none_or(|domain| self.is_in(site, domain))
    }

    pub fn sees_decl(&self, site: Site, decl: DeclId) -> bool {
        self.sees(site, self.decls[decl].access, self.decl_site(decl))
    }

    pub fn sees_body(&self, site: Site, body: BodyId) -> bool {
        self.sees(site, self.bodies[body].access, self.owner_of(body))
    }

    pub fn sees_class(&self, site: Site, class: ClassId) -> bool {
        self.classes[class].bindings.iter().rev().any(|&it| self.sees_body(site, it))
    }

    /// The nested class that a name means at a site. One's own private class wins over a namesake.
    pub fn find_class(&self, container: ClassId, name: Symbol, site: Site) -> Found<ClassId> {
        let Some(namesakes) = self.classes[container].nested_by_name.get(&name) else {
            return Found::Missing;
        };
        let visible = namesakes.iter().copied().filter(|&it| self.sees_class(site, it));
        let narrowest = visible.min_by_key(|&it| self.bodies[self.classes[it].bindings[0]].access);
        narrowest.map_or(Found::Denied(namesakes[0]), Found::Visible)
    }

    /// Like `inherits`, but blind to the `extends private` edges that the site cannot see.
    pub fn inherits_visibly(&self, class: ClassId, ancestor: ClassId, site: Site) -> bool {
        let is_visible = |edge: EdgeId| {
            let Edge { body, is_private, .. } = self.edges[edge];
            let package = self.lexical_bodies(body).nth(1).and_then(|it| self.package_around(it));
            !is_private || self.is_in(site, Domain::Body(self.original(package.unwrap_or(body))))
        };
        let parents = |it: ClassId| {
            let parents = self.classes[it].parents.iter();
            parents.filter(|parent| parent.edge.is_none_or(is_visible)).map(|parent| parent.class)
        };
        self.inherits(class, ancestor)
            && (!self.classes[class].has_private_edge
                || reachable(class, parents).contains(&ancestor))
    }

    pub fn denied_decl(&self, span: Span, decl: DeclId) -> Diagnostic {
        let it = &self.decls[decl];
        let is_function = self.bodies[it.body].is_package && matches!(it.kind, DeclKind::Method(_));
        self.denied(
            span,
            if is_function { "function" } else { it.noun() },
            it.name,
            it.access,
            self.decl_site(decl),
        )
    }

    pub fn denied_body(&self, span: Span, body: BodyId) -> Diagnostic {
        let it = &self.bodies[body];
        let noun = if it.is_package { "package" } else { "class" };
        self.denied(span, noun, it.name, it.access, self.owner_of(body))
    }

    fn denied(
        &self,
        span: Span,
        noun: &str,
        name: ast::Ident,
        access: Access,
        owner: Site,
    ) -> Diagnostic {
        let whom = match self.domain(access, owner) {
            None => format!("`{}` and the classes that inherit it", self.body_name(owner.body)),
            Some(Domain::File(_)) => "the file that declares it".to_owned(),
            Some(Domain::Body(it)) if self.bodies[it].is_package => {
                format!("package `{}`", self.body_name(it))
            }
            Some(Domain::Body(it)) => format!("`{}`", self.body_name(it)),
        };
        let word = access.word();
        let message = match access {
            Access::Protected => format!("{noun} `{}` is protected: only {whom} see it", name.name),
            _ => format!("{noun} `{}` is {word} to {whom}", name.name),
        };
        Diagnostic::error(codes::NO_ACCESS, span, message)
            .label("not visible here")
            .also(name.span, format!("declared `{word}` here"))
            .help(format!("remove `{word}`, or use something public that reaches it"))
    }
}

//! Looking a name up, once, where it is written: locals, then each enclosing class in turn.

use super::locals::Locals;
use super::*;
use crate::symbol::Symbol;
use crate::syntax::ast::Ident;
use crate::table::{self, DeclKind, Found, Namespace, Nesting, did_you_mean};

#[derive(Clone)]
pub struct Scope {
    pub site: Site,
    /// There is no `this`, and `This` is exactly the class where the code is written.
    pub is_static: bool,
    /// Locals, parameters and type variables, innermost last.
    pub locals: Locals,
    /// Each use of a local in a type.
    pub mentions: Vec<(VarId, Span)>,
}

impl Scope {
    pub fn new(site: Site, is_static: bool) -> Self {
        Self { site, is_static, locals: Locals::default(), mentions: Vec::new() }
    }

    pub fn of(table: &Table, decl: DeclId) -> Self {
        Self::new(table.decl_site(decl), table.decls[decl].is_static)
    }

    pub fn local(&self, name: Symbol) -> Option<VarId> {
        self.locals.find(name)
    }
}

/// The names of the library, which any declaration may shadow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    String,
    Object,
    List,
    Map,
    Math,
    Integer,
    Long,
    Double,
    Boolean,
    Character,
    System,
    /// `System.out`
    Output,
    /// `System.err`
    Errors,
}

impl Builtin {
    pub fn name(self) -> &'static str {
        let unnamed = if self == Builtin::Output { "System.out" } else { "System.err" };
        BUILTINS.iter().find(|it| it.1 == self).map_or(unnamed, |it| it.0)
    }
}

pub const BUILTINS: [(&str, Builtin); 11] = [
    ("String", Builtin::String),
    ("Object", Builtin::Object),
    ("List", Builtin::List),
    ("Map", Builtin::Map),
    ("Math", Builtin::Math),
    ("Integer", Builtin::Integer),
    ("Long", Builtin::Long),
    ("Double", Builtin::Double),
    ("Boolean", Builtin::Boolean),
    ("Character", Builtin::Character),
    ("System", Builtin::System),
];

#[derive(Clone, Copy)]
pub enum Meaning {
    Local(VarId),
    /// A class of the object or class `owner`.
    Class {
        owner: Ty,
        class: ClassId,
    },
    Member {
        owner: Ty,
        decl: DeclId,
    },
    Builtin(Builtin),
}

impl Types<'_> {
    /// `this`, or `This` where there is no object.
    pub fn own_type(&mut self, scope: &Scope) -> Ty {
        let body = &self.table.bodies[scope.site.body];
        if scope.is_static {
            return self.absolute(body.class, true);
        }
        let this = self.this(body.class);
        if body.is_package { self.class_type(this) } else { this }
    }

    /// `this`, `out`, `out.out` and so on; past a static class, `^This`, `^^This`.
    fn level_type(&mut self, scope: &Scope, level: usize) -> Ty {
        let mut ty = self.own_type(scope);
        for _ in 0..level {
            let is_object = self.is_path(ty) && self.nesting(ty) == Some(Nesting::Inner);
            ty = if is_object { self.out(ty) } else { self.own_container(ty) };
        }
        ty
    }

    /// A member of the type's class. Of a class and a field of one name, one's own private wins.
    pub fn find_in(
        &self,
        owner: Ty,
        namespace: Namespace,
        name: Symbol,
        site: Site,
    ) -> Found<Meaning> {
        self.class_of(owner)
            .map_or(Found::Missing, |class| self.find_in_class(owner, class, namespace, name, site))
    }

    fn find_in_class(
        &self,
        owner: Ty,
        class: ClassId,
        namespace: Namespace,
        name: Symbol,
        site: Site,
    ) -> Found<Meaning> {
        let table = self.table;
        let nested = match namespace {
            Namespace::Value => table.find_class(class, name, site),
            _ => Found::Missing,
        };
        let member = |decl| Meaning::Member { owner, decl };
        let is_narrower = |decl: DeclId, class: ClassId| {
            table.decls[decl].access < table.bodies[table.classes[class].anchor()].access
        };
        match (nested, table.find_member(class, namespace, name, site)) {
            (Found::Visible(class), Found::Visible(decl)) if is_narrower(decl, class) => {
                Found::Visible(member(decl))
            }
            (Found::Visible(class), _) => Found::Visible(Meaning::Class { owner, class }),
            (_, Found::Visible(decl)) => Found::Visible(member(decl)),
            (Found::Denied(class), _) => Found::Denied(Meaning::Class { owner, class }),
            (_, Found::Denied(decl)) => Found::Denied(member(decl)),
            _ => Found::Missing,
        }
    }

    /// What a bare name means. A member that the site cannot see shadows nothing.
    pub fn lookup(&mut self, scope: &Scope, namespace: Namespace, name: Symbol) -> Found<Meaning> {
        if let Some(var) = scope.local(name).filter(|_| namespace == Namespace::Value) {
            return Found::Visible(Meaning::Local(var));
        }
        let (table, mut denied) = (self.table, Found::Missing);
        for (level, body) in table.lexical_bodies(scope.site.body).enumerate() {
            // In adopted code a name keeps the level that it has in the original.
            let written = table.original(body);
            let site = Site { body: table.original(scope.site.body), ..scope.site };
            match self.find_in_class(Ty::ERROR, table.bodies[written].class, namespace, name, site)
            {
                Found::Visible(_) => {
                    let owner =
                        if body == BodyId::ROOT { Ty::ROOT } else { self.level_type(scope, level) };
                    return self.find_in_class(
                        owner,
                        table.bodies[body].class,
                        namespace,
                        name,
                        scope.site,
                    );
                }
                found @ Found::Denied(_) if matches!(denied, Found::Missing) => denied = found,
                _ => {}
            }
        }
        let builtin =
            BUILTINS.iter().find(|it| namespace == Namespace::Value && it.0 == name.as_str());
        builtin.map_or(denied, |it| Found::Visible(Meaning::Builtin(it.1)))
    }

    /// Reports a denied name. `None` stands for a meaning that is missing or already reported.
    pub fn require(
        &mut self,
        found: Found<Meaning>,
        name: Ident,
        missing: impl FnOnce(&mut Self),
    ) -> Option<Meaning> {
        let table = self.table;
        let error = match found {
            Found::Visible(Meaning::Member { decl, .. })
            | Found::Denied(Meaning::Member { decl, .. })
                if matches!(table.decls[decl].kind, DeclKind::Invalid) =>
            {
                return None;
            }
            Found::Visible(meaning) => return Some(meaning),
            Found::Denied(Meaning::Member { decl, .. }) => table.denied_decl(name.span, decl),
            Found::Denied(Meaning::Class { class, .. }) => {
                table.denied_body(name.span, table.classes[class].anchor())
            }
            Found::Denied(_) | Found::Missing => {
                if !name.name.as_str().is_empty() {
                    missing(self);
                }
                return None;
            }
        };
        self.fail(error);
        None
    }

    /// Looks up a bare name; `what` is the kind of thing that the place needs.
    pub fn require_name(&mut self, scope: &Scope, name: Ident, what: &str) -> Option<Meaning> {
        let found = self.lookup(scope, Namespace::Value, name.name);
        self.require(found, name, |types| {
            types.report_unknown(scope, Namespace::Value, name, what, &[])
        })
    }

    pub fn require_member(
        &mut self,
        owner: Ty,
        namespace: Namespace,
        name: Ident,
        what: &str,
    ) -> Option<Meaning> {
        let found = self.find_in(owner, namespace, name.name, self.site);
        self.require(found, name, |types| types.report_no_member(owner, namespace, name, what))
    }

    /// Advice may search the whole program, which is not worth it for errors that no report shows.
    fn has_many_errors(&self) -> bool {
        self.diagnostics.len() > 200
    }

    /// The names that a site can use on a class.
    pub fn names_in(
        &self,
        class: ClassId,
        namespace: Namespace,
        site: Site,
    ) -> impl Iterator<Item = Symbol> {
        let table = self.table;
        let nested =
            table.classes[class].nested.iter().filter(move |_| namespace == Namespace::Value);
        let nested = nested
            .filter(move |&&it| table.sees_class(site, it))
            .map(|&it| table.classes[it].key.name);
        let members = table.member_names(class, namespace).into_iter();
        nested.chain(members.filter(move |&it| {
            matches!(table.find_member(class, namespace, it, site), Found::Visible(_))
        }))
    }

    pub fn report_unknown(
        &mut self,
        scope: &Scope,
        namespace: Namespace,
        name: Ident,
        what: &str,
        library: &[&str],
    ) {
        let table = self.table;
        let classes = || table.lexical_bodies(scope.site.body).map(|it| table.bodies[it].class);
        if classes().any(|it| table.classes[it].is_damaged) {
            return;
        }
        let message = format!("cannot find {what} `{}`", name.name);
        let error = Diagnostic::error(table::codes::UNKNOWN_NAME, name.span, message);
        if self.has_many_errors() {
            return self.diagnostics.push(error);
        }
        let is_hidden =
            |&it: &ClassId| table.groups(it, namespace, name.name).iter().any(|it| it.is_hidden);
        if let Some(class) = classes().find(is_hidden) {
            let error = self.explain_missing(error, class, namespace, name.name);
            return self.diagnostics.push(error);
        }
        let instead = match name.name.as_str() {
            "ArrayList" | "LinkedList" | "ArrayDeque" => "write `List`",
            "HashMap" | "LinkedHashMap" | "TreeMap" => "write `Map`",
            "Set" | "HashSet" => "use a `Map<T, boolean>`",
            "StringBuilder" => "join strings with `+=` or `String.join`",
            "bool" => "write `boolean`",
            _ => {
                let locals = scope.locals.iter().map(|it| it.0);
                let builtins =
                    BUILTINS.iter().map(|it| it.0).filter(|_| namespace == Namespace::Value);
                let library = builtins.chain(library.iter().copied()).map(Symbol::new);
                let members = classes().flat_map(|it| self.names_in(it, namespace, scope.site));
                let error = did_you_mean(error, name.name, locals.chain(library).chain(members));
                self.fail(error);
                return;
            }
        };
        self.fail(error.help(instead));
    }

    pub fn report_no_member(&mut self, owner: Ty, namespace: Namespace, name: Ident, what: &str) {
        let table = self.table;
        let class = self.class_of(owner);
        if owner == Ty::ERROR || class.is_some_and(|it| table.classes[it].is_damaged) {
            return;
        }
        if namespace == Namespace::Value && self.refuse_over_the_top(owner, name) {
            return;
        }
        let shown = match class {
            Some(class) => table.class_name(class),
            None => self.show_value(owner),
        };
        let message = format!("`{shown}` has no {what} `{}`", name.name);
        let mut error = Diagnostic::error(codes::UNKNOWN_MEMBER, name.span, message);
        if let Some(class) = class.filter(|_| !self.has_many_errors()) {
            error = self.explain_missing(error, class, namespace, name.name);
        } else if class.is_none() && self.is_object(owner) {
            error = error.help("cast it to its class first");
        }
        self.fail(error);
    }

    fn explain_missing(
        &self,
        error: Diagnostic,
        class: ClassId,
        namespace: Namespace,
        name: Symbol,
    ) -> Diagnostic {
        let table = self.table;
        let other =
            if namespace == Namespace::Value { Namespace::Method } else { Namespace::Value };
        if let Some(hidden) = table.groups(class, namespace, name).first() {
            let decl = &table.decls[hidden.first()];
            return error.also(decl.name.span, "`hide` has taken this one out of its names").help(
                format!("hold the object at the type `{}` to reach it", table.body_name(decl.body)),
            );
        }
        if let Found::Visible(decl) = table.find_member(class, other, name, self.site) {
            let fix =
                if other == Namespace::Method { "call it with `()`" } else { "remove the `()`" };
            return error
                .help(format!("there is the {} `{name}`: {fix}", table.decls[decl].noun()));
        }
        let error = did_you_mean(error, name, self.names_in(class, namespace, self.site));
        let declares = |heir: &ClassId| {
            let own =
                table.own_bodies(*heir).any(|it| !table.declared(it, namespace, name).is_empty());
            own || namespace == Namespace::Value
                && matches!(table.find_class(*heir, name, self.site), Found::Visible(_))
        };
        match table.descendants(class).into_iter().find(declares) {
            Some(heir) if class != ClassId::ROOT => error.note(format!(
                "`{}` has one, but this is only known to inherit `{}`",
                table.class_name(heir),
                table.class_name(class)
            )),
            _ => error,
        }
    }
}

//! Turns the members of each file into bodies and declarations, and refuses duplicates.

use rustc_hash::FxHashMap;

use super::modifiers::Marks;
use super::*;
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{Ident, MemberKind};

/// The classes written so far, by the body around them and their name.
type Classes = FxHashMap<(BodyId, Symbol), Vec<BodyId>>;

impl<'a> Builder<'a> {
    pub(super) fn declare_program(&mut self, program: &'a ast::Program) {
        let name = Ident { name: Symbol::new("*"), span: Span::START };
        let root = self.new_body(name, BodyId::ROOT, Nesting::Root, Marks::default(), &[]);
        self.table.bodies[root].is_damaged = program.is_partial;
        let mut classes = Classes::default();
        for member in program.files.iter().flat_map(|file| &file.members) {
            self.declare(root, member, &mut classes);
        }
    }

    fn new_body(
        &mut self,
        name: Ident,
        parent: BodyId,
        nesting: Nesting,
        marks: Marks,
        docs: &'a [String],
    ) -> BodyId {
        self.table.bodies.push(Body {
            name,
            parent,
            class: ClassId::ROOT,
            nesting,
            is_package: false,
            is_abstract: marks.is_abstract,
            is_final: marks.is_final,
            says_override: marks.says_override,
            access: marks.access,
            docs,
            parts: Vec::new(),
            extents: Vec::new(),
            nested: Vec::new(),
            decls: Vec::new(),
            by_name: FxHashMap::default(),
            constructor: None,
            edges: Vec::new(),
            adopts: Vec::new(),
            hides: Vec::new(),
            adoption: None,
            is_damaged: false,
            has_broken_constructor: false,
        })
    }

    fn declare(&mut self, body: BodyId, member: &'a ast::Member, classes: &mut Classes) {
        let marks = self.read_modifiers(body, member);
        let is_misplaced = marks.is_none();
        let marks = marks.unwrap_or_default();
        let decl = |name: Ident, kind: DeclKind<'a>| Decl {
            name,
            body,
            kind,
            access: marks.access,
            is_static: marks.is_static,
            is_final: marks.is_final,
            says_abstract: marks.is_abstract,
            says_override: marks.says_override,
            owner: Qualifier::None,
            docs: &member.docs,
            extent: member.span,
        };
        let qualifier = |owner: &'a Option<ast::Type>| {
            owner.as_ref().map_or(Qualifier::None, Qualifier::Written)
        };
        match &member.kind {
            MemberKind::Constructor(ast::Constructor { name, .. })
            | MemberKind::Method(ast::Method { name, .. })
                if is_misplaced =>
            {
                self.add(decl(*name, DeclKind::Invalid), classes);
            }
            _ if is_misplaced => {}
            MemberKind::Class(class) => self.declare_class(body, member, class, marks, classes),
            MemberKind::Interface(it) => self.add(decl(it.name, DeclKind::Interface(it)), classes),
            MemberKind::Enum(it) => {
                self.check_constants(it);
                self.add(decl(it.name, DeclKind::Enum(it)), classes);
            }
            MemberKind::Fields(fields) => {
                for declarator in &fields.declarators {
                    let kind = DeclKind::Field { ty: &fields.ty, init: declarator.init.as_ref() };
                    self.add(decl(declarator.name, kind), classes);
                }
            }
            MemberKind::Method(it) => {
                let owner = qualifier(&it.owner);
                self.add(Decl { owner, ..decl(it.name, DeclKind::Method(it)) }, classes);
            }
            MemberKind::Constructor(it) if it.is_maker => {
                self.add(decl(it.name, DeclKind::Constructor(it)), classes);
            }
            MemberKind::Constructor(it) => {
                self.add_constructor(decl(it.name, DeclKind::Constructor(it)), classes);
            }
            MemberKind::ExternType { name, rust } => {
                self.add(decl(*name, DeclKind::ExternType(rust)), classes);
            }
            MemberKind::Adopt(name) => self.table.bodies[body].adopts.push(*name),
            MemberKind::Hide { owner, name } => {
                self.table.irregular_names.insert(name.name);
                self.table.bodies[body].hides.push(Hide { name: *name, owner: qualifier(owner) });
            }
            MemberKind::Invalid(Some(name)) => self.add(decl(*name, DeclKind::Invalid), classes),
            MemberKind::Invalid(None) => self.table.bodies[body].is_damaged = true,
        }
    }

    fn declare_class(
        &mut self,
        parent: BodyId,
        member: &'a ast::Member,
        class: &'a ast::Class,
        marks: Marks,
        classes: &mut Classes,
    ) {
        let namesakes = classes.get(&(parent, class.name.name)).map_or(&[][..], Vec::as_slice);
        let earlier = namesakes.iter().copied().find(|&other| {
            let other = &self.table.bodies[other];
            !are_apart(parent, (other.name, other.access), (class.name, marks.access))
        });
        let body = match earlier {
            Some(earlier) if class.is_package && self.table.bodies[earlier].is_package => {
                self.add_part(earlier, class, marks);
                earlier
            }
            _ => {
                let first = earlier.map(|earlier| self.table.bodies[earlier].name);
                let first = first.or_else(|| self.value_named(parent, class.name, marks.access));
                if let Some(first) = first {
                    earlier.inspect(|&earlier| self.table.bodies[earlier].is_damaged = true);
                    return self.report(duplicate(class.name, first));
                }
                let nesting = match (parent, marks.is_static) {
                    (BodyId::ROOT, _) => Nesting::TopLevel,
                    (_, true) => Nesting::Static,
                    (_, false) => Nesting::Inner,
                };
                let body = self.new_body(class.name, parent, nesting, marks, &member.docs);
                self.table.bodies[body].is_package = class.is_package;
                self.table.bodies[parent].nested.push(body);
                classes.entry((parent, class.name.name)).or_default().push(body);
                body
            }
        };
        self.table.bodies[body].parts.push(class);
        self.table.bodies[body].extents.push(member.span);
        for member in &class.members {
            self.declare(body, member, classes);
        }
    }

    /// Joins another part to a package. One part says what it extends, so that files cannot disagree.
    fn add_part(&mut self, package: BodyId, part: &ast::Class, marks: Marks) {
        let body = &mut self.table.bodies[package];
        body.is_abstract |= marks.is_abstract;
        body.is_final |= marks.is_final;
        body.says_override |= marks.says_override;
        body.access = body.access.min(marks.access);
        let earlier = body.parts.iter().find_map(|part| part.extends.first());
        if let (Some(earlier), Some(again)) = (earlier, part.extends.first()) {
            let message = format!("two parts of package `{}` say what it extends", part.name.name);
            let error = Diagnostic::error(codes::DUPLICATE, again.ty.span, message)
                .also(earlier.ty.span, "first said here")
                .help("list all that it extends in one part");
            self.report(error);
        }
    }

    fn value_named(&self, body: BodyId, name: Ident, access: Access) -> Option<Ident> {
        let decls = self.table.bodies[body].by_name.get(&(Namespace::Value, name.name))?;
        decls.iter().map(|&decl| &self.table.decls[decl]).find_map(|other| {
            let is_free = matches!(other.kind, DeclKind::Invalid)
                || are_apart(body, (other.name, other.access), (name, access));
            (!is_free).then_some(other.name)
        })
    }

    fn add(&mut self, decl: Decl<'a>, classes: &Classes) {
        let (body, name, namespace) = (decl.body, decl.name, decl.namespace());
        let is_invalid = matches!(decl.kind, DeclKind::Invalid);
        let is_qualified = !matches!(decl.owner, Qualifier::None);
        if is_qualified || decl.access < Access::Protected {
            self.table.irregular_names.insert(name.name);
        }
        let rival = if is_invalid || is_qualified { None } else { self.rival(&decl, classes) };
        if let Some(first) = rival {
            self.report(match namespace {
                Namespace::Method => overloading(name, first, decl.noun(), "give it another name"),
                _ => duplicate(name, first),
            });
            // Calls may have meant either one.
            if namespace == Namespace::Method {
                let id = self.table.decls.push(Decl { kind: DeclKind::Invalid, ..decl });
                self.table.bodies[body].by_name.entry((namespace, name.name)).or_default().push(id);
            }
            return;
        }
        let id = self.table.decls.push(decl);
        let body = &mut self.table.bodies[body];
        body.decls.push(id);
        body.by_name.entry((namespace, name.name)).or_default().push(id);
        if is_invalid {
            body.by_name.entry((Namespace::Method, name.name)).or_default().push(id);
            body.has_broken_constructor |= name.name == body.name.name;
        }
    }

    /// An earlier member of the same body that has this one's name.
    fn rival(&self, decl: &Decl<'a>, classes: &Classes) -> Option<Ident> {
        let (table, namespace) = (&self.table, decl.namespace());
        let decls = table.bodies[decl.body].by_name.get(&(namespace, decl.name.name));
        let decls = decls.into_iter().flatten().map(|&other| &table.decls[other]);
        let decls = decls
            .filter(|other| !matches!(other.kind, DeclKind::Invalid))
            .filter(|other| matches!(other.owner, Qualifier::None))
            .map(|other| (other.name, other.access));
        let classes = classes.get(&(decl.body, decl.name.name));
        let classes = classes.filter(|_| namespace == Namespace::Value).into_iter().flatten();
        let classes = classes.map(|&other| (table.bodies[other].name, table.bodies[other].access));
        let mut all = decls.chain(classes);
        all.find(|&other| !are_apart(decl.body, other, (decl.name, decl.access))).map(|(it, _)| it)
    }

    fn add_constructor(&mut self, decl: Decl<'a>, classes: &Classes) {
        let (body, name) = (decl.body, decl.name);
        let class = self.table.bodies[body].name.name;
        if name.name != class {
            let message = format!("`{}` has no result type, and is not named `{class}`", name.name);
            let help = format!(
                "write `void {}(..)` for a method, `{class}(..)` for a constructor",
                name.name
            );
            self.report(Diagnostic::error(codes::MISPLACED_MEMBER, name.span, message).help(help));
            self.table.bodies[body].has_broken_constructor = true;
            return self.add(Decl { kind: DeclKind::Invalid, ..decl }, classes);
        }
        if let Some(first) = self.table.bodies[body].constructor {
            let help =
                format!("give it a name: `maker other(..)`, called as `new {class}::other(..)`");
            self.table.bodies[body].has_broken_constructor = true;
            return self.report(overloading(
                name,
                self.table.decls[first].name,
                "constructor",
                &help,
            ));
        }
        let id = self.table.decls.push(decl);
        self.table.bodies[body].decls.push(id);
        self.table.bodies[body].constructor = Some(id);
    }

    fn check_constants(&mut self, it: &ast::Enum) {
        if it.constants.is_empty() {
            let message = format!("enum `{}` has no constants", it.name.name);
            let error = Diagnostic::error(codes::MISPLACED_MEMBER, it.name.span, message);
            self.report(error.help("a variable starts as the first constant, so add one"));
        }
        let mut seen = FxHashMap::default();
        for constant in &it.constants {
            if let Some(first) = seen.insert(constant.name.name, constant.name) {
                self.report(duplicate(constant.name, first));
            }
        }
    }
}

/// Top-level namesakes may stand in two files if one keeps its own to itself.
fn are_apart(body: BodyId, a: (Ident, Access), b: (Ident, Access)) -> bool {
    body == BodyId::ROOT && a.0.span.file != b.0.span.file && a.1.min(b.1) < Access::Protected
}

pub fn duplicate(again: Ident, first: Ident) -> Diagnostic {
    Diagnostic::error(codes::DUPLICATE, again.span, format!("`{}` is declared twice", again.name))
        .label("declared again here")
        .also(first.span, "first declared here")
        .help("rename one of them")
}

fn overloading(again: Ident, first: Ident, noun: &str, help: &str) -> Diagnostic {
    let message = format!("a second {noun} named `{}`: Tribe has no overloading", again.name);
    Diagnostic::error(codes::OVERLOADING, again.span, message)
        .also(first.span, "the first is here")
        .help(help)
}

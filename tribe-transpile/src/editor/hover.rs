//! What a name is, with its type as that place sees it, as Markdown.

use super::Editor;
use super::names::{Name, Subject, interface_methods};
use super::receiver::Receiver;
use super::surroundings::Surroundings;
use crate::inspect::members::{self, body_name, heading, is_implicit};
use crate::source::Span;
use crate::syntax::lex::scan::{PieceKind, Scanner};
use crate::table::{BodyId, ClassId, DeclId, DeclKind};
use crate::types::{Kind, Shape, Ty, VarId, VarKind};

/// How many bodies are named.
const BODIES: usize = 12;

struct Hover<'a> {
    code: String,
    remarks: Vec<String>,
    docs: &'a [String],
}

impl Hover<'_> {
    fn of(code: String) -> Self {
        Self { code, remarks: Vec::new(), docs: &[] }
    }
}

impl<'a> Editor<'_, 'a> {
    /// The name at the cursor, and the text for it.
    pub fn hover(&mut self, cursor: Span) -> Option<(Span, String)> {
        let Some(name) = self.name_at(cursor) else { return self.step_hover(cursor) };
        let Hover { code, mut remarks, docs } = match name.subject {
            Subject::Class(class) => self.class_hover(class, name),
            Subject::Decl(decl) => self.member_hover(decl, name),
            Subject::At(declared) => self.inner_hover(declared, name)?,
            Subject::BuiltIn => self.built_in_hover(name),
        };
        remarks.extend(documentation(docs));
        remarks.insert(0, format!("```tribe\n{code}\n```"));
        Some((name.span, remarks.join("\n\n")))
    }

    /// For `out`, `This` and `class`, which are no names, and for names in a broken statement.
    fn step_hover(&mut self, cursor: Span) -> Option<(Span, String)> {
        let (at, source) =
            (cursor.start as usize, self.sources.files[cursor.file].text()?.as_str());
        let pieces = Scanner::new(source).take_while(|it| it.start <= at);
        let word = pieces.filter(|it| it.kind == PieceKind::Word).last()?;
        let end = (word.start + word.text.len()) as u32;
        let span = Some(Span { start: word.start as u32, end, ..cursor })
            .filter(|it| it.contains(cursor))?;
        let Surroundings { mut before, mut scope } =
            self.surroundings(Span { start: end, ..span })?;
        before.push(word);
        let code = match self.follow(&before, &mut scope)? {
            Receiver::Of(Ty::ERROR, _) | Receiver::Library(_) => return None,
            Receiver::Of(ty, false) => self.types.show(ty),
            Receiver::Of(ty, true) => format!("{} {}", self.types.show_value(ty), word.text),
        };
        Some((span, format!("```tribe\n{code}\n```")))
    }

    fn class_hover(&mut self, class: ClassId, name: Name) -> Hover<'a> {
        let table = self.table;
        let it = &table.classes[class];
        let mut hover = Hover::of(heading(table, class));
        let here = name.ty.map(|ty| self.types.show(ty));
        let here = here.filter(|it| *it != table.class_name(class));
        hover.remarks.extend(here.map(|ty| format!("Here it means `{ty}`.")));
        let implicit = if is_implicit(table, class) { "Implicit. " } else { "" };
        if it.mixins.len() > 1 || is_implicit(table, class) {
            let bodies = self.list(it.mixins.iter().rev().map(|it| it.body).collect());
            hover.remarks.push(format!("{implicit}Bodies, most specific first: {bodies}."));
        }
        let mut docs = it.bindings.iter().rev().map(|&it| table.bodies[it].docs);
        Hover { docs: docs.find(|it| !it.is_empty()).unwrap_or(&[]), ..hover }
    }

    fn member_hover(&mut self, decl: DeclId, name: Name) -> Hover<'a> {
        let (table, it) = (self.table, &self.table.decls[decl]);
        let mut hover = Hover::of(match (it.kind, name.ty) {
            (DeclKind::Field { .. }, Some(ty)) if ty != Ty::ERROR => {
                let ty = self.widened(ty);
                members::field(self.types, decl, ty)
            }
            (DeclKind::Method(_), receiver) => members::member(self.types, decl, receiver),
            _ => members::member(self.types, decl, None),
        });
        let mut merged = self.merged(self.receiver_class(name, decl), decl);
        merged.reverse();
        if it.body != BodyId::ROOT {
            let below = merged.iter().skip_while(|&&it| it != decl).skip(1);
            let below: Vec<BodyId> = below.map(|&it| table.decls[it].body).collect();
            let verb = if it.is_instance_field() { "merges with" } else { "overrides" };
            let more = match below.is_empty() {
                true => String::new(),
                false => format!("; {verb} {}", self.list(below)),
            };
            hover.remarks.push(format!("From `{}`{more}.", body_name(table, it.body)));
        }
        let mut docs = [decl].into_iter().chain(merged).map(|it| table.decls[it].docs);
        Hover { docs: docs.find(|it| !it.is_empty()).unwrap_or(&[]), ..hover }
    }

    /// For what is declared inside a member.
    fn inner_hover(&mut self, declared: Span, name: Name) -> Option<Hover<'a>> {
        let (table, text) = (self.table, self.text(declared));
        if let Some(var) = self.variable(declared) {
            let it = self.types.vars[var];
            if let VarKind::TypeParam(_) = it.kind {
                return Some(Hover::of(format!("exact {text} extends {}", self.types.show(it.ty))));
            }
            let wide = self.types.declared(it.ty);
            let mut hover = Hover::of(format!("{} {text}", self.types.show(wide)));
            if wide != it.ty {
                hover.remarks.push(format!("The same object as `{}`.", self.types.show(it.ty)));
            }
            return Some(hover);
        }
        let decl = self.decl_around(declared)?;
        let it = &table.decls[decl];
        if let Some(constant) = it.constants().iter().find(|it| it.name.span == declared) {
            let hover = Hover::of(format!("{}.{text}", table.decl_name(decl)));
            return Some(Hover { docs: &constant.docs, ..hover });
        }
        let own = match it.kind {
            DeclKind::Interface(_) => {
                let this = self.types.this(table.bodies[it.body].class);
                Some(self.types.make(Kind::Interface(Shape::Interface(decl), this)))
            }
            _ => None,
        };
        let Kind::Interface(shape, owner) = self.types.kind(name.ty.or(own)?) else { return None };
        let operations = self.types.operations(shape);
        let operation = operations.iter().find(|it| it.name.span == declared)?;
        let seen = self.types.seen_through(&operation.signature, owner);
        let written = interface_methods(it.kind).find(|it| it.0.name.span == declared);
        let hover = Hover::of(self.types.show_signature(operation.name.name, &seen));
        Some(Hover { docs: written.map_or(it.docs, |it| it.1), ..hover })
    }

    fn built_in_hover(&mut self, name: Name) -> Hover<'a> {
        match (self.text(name.span), name.ty) {
            ("this", Some(ty)) => {
                let class = self.types.class_of(ty).map(|it| self.types.absolute(it, false));
                Hover::of(format!("{} this", self.types.show(class.unwrap_or(ty))))
            }
            (text, _) => {
                Hover { remarks: vec!["Part of the library.".into()], ..Hover::of(text.into()) }
            }
        }
    }

    /// The local, parameter or type variable that is declared at a place.
    pub(super) fn variable(&self, declared: Span) -> Option<VarId> {
        let name = self.name_at(declared).filter(|it| it.span == declared)?;
        // Calls make copies of parameters, with the types that their receivers see.
        let mut vars = self.types.vars.entries().rev();
        let is_named = |kind| {
            matches!(kind, VarKind::Stable(_) | VarKind::Assigned(..) | VarKind::TypeParam(_))
        };
        vars.find(|(_, it)| it.span == declared && Some(it.ty) == name.ty && is_named(it.kind))
            .map(|(var, _)| var)
    }

    /// A final field is its own singleton type, which says less to a reader than its declared type.
    fn widened(&mut self, ty: Ty) -> Ty {
        match self.types.kind(ty) {
            Kind::Field(owner, decl) => self.types.field_type_for(decl, owner),
            _ => self.types.declared(ty),
        }
    }

    fn list(&self, bodies: Vec<BodyId>) -> String {
        let names =
            bodies.iter().take(BODIES).map(|&it| format!("`{}`", body_name(self.table, it)));
        let more = (bodies.len() > BODIES).then(|| format!("{} more", bodies.len() - BODIES));
        names.chain(more).collect::<Vec<_>>().join(", ")
    }
}

pub(super) fn documentation(docs: &[String]) -> Option<String> {
    let lines: Vec<&str> = docs.iter().map(|it| it.strip_prefix(' ').unwrap_or(it)).collect();
    Some(lines.join("\n")).filter(|it| !it.is_empty())
}

//! Calls to overridden code: `super.m(..)`, `super(..)`, and `p::C.m(..)` (Tribe §7.1).

use super::call::{Arg, Call};
use super::link::SlotKey;
use super::names::Operand;
use super::*;
use crate::ir::Callee;
use crate::syntax::ast::TypeKind;
use crate::table::Found;
use crate::types::Meaning;

impl<'a> Code<'_, 'a> {
    pub(super) fn super_call(&mut self, call: Call<'a>) -> Value {
        let (body, name) = (self.scope.site.body, call.name);
        if self.scope.is_static || body == BodyId::ROOT {
            self.report(Diagnostic::error(
                codes::BAD_SUPER,
                call.span,
                "there is no `super` in static code",
            ));
            return self.abandon(call.args, call.span);
        }
        let own = self.cx.types.own_type(&self.scope);
        let Some(meant) = self.overridden(own, name) else {
            return self.abandon(call.args, call.span);
        };
        let callee = match self.table.decls[meant].is_static {
            true => Callee::Function(self.cx.function(FunctionKey::Decl(meant))),
            false => Callee::Slot(self.cx.slot(SlotKey::Super { body, meant })),
        };
        let base = self.owner(own, call.span);
        self.call_decl(base, meant, callee, call)
    }

    /// The next body of a method below the one that the code is in.
    fn overridden(&mut self, own: Ty, name: Ident) -> Option<DeclId> {
        let (table, class, body) = (self.table, self.own_class(), self.scope.site.body);
        let below = |decl: DeclId| {
            table.implementation(class, decl, Some(body)).filter(|&it| table.decls[it].body != body)
        };
        // In `int A.B.m()`, `super.m()` goes on with the hidden method.
        let declared = table.declared(body, Namespace::Method, name.name).iter().copied();
        let mut around = declared.filter(|&it| table.decls[it].extent.contains(name.span));
        let named = match table.find_member(class, Namespace::Method, name.name, self.scope.site) {
            Found::Visible(decl) => Some(decl),
            _ => None,
        };
        let is_valid = |&it: &DeclId| !matches!(table.decls[it].kind, DeclKind::Invalid);
        if let Some(meant) = around.next().into_iter().chain(named).find_map(below) {
            return Some(meant).filter(is_valid);
        }
        let groups = table.groups(class, Namespace::Method, name.name);
        // What this body hides is still among the names of its parents.
        let is_inherited = |group: &&table::Group| {
            table.classes[class].parents.iter().any(|parent| {
                let found =
                    table.find_member(parent.class, Namespace::Method, name.name, self.scope.site);
                matches!(found, Found::Visible(it) if group.decls.contains(&it))
            })
        };
        let mut hidden =
            groups.iter().rev().filter(|it| it.is_hidden).filter(is_inherited).map(|it| it.last());

        if let Some(meant) = hidden.find_map(below) {
            return Some(meant).filter(is_valid);
        }
        self.cx.types.require_member(own, Namespace::Method, name, "method")?;
        let lowest = groups.iter().map(|it| it.first()).find(|&it| table.decls[it].body != body);
        let error = Diagnostic::error(
            codes::BAD_SUPER,
            name.span,
            format!("no body below this one implements `{}`", name.name),
        );
        match lowest {
            _ if table.classes[class].is_damaged => {}
            Some(it) if !table.sees_decl(self.scope.site, it) => {
                self.report(table.denied_decl(name.span, it))
            }
            Some(it) => self.report(error.also(table.decls[it].name.span, "this one is abstract")),
            None => self.report(error),
        }
        None
    }

    pub(super) fn super_constructor(
        &mut self,
        maker: Option<Ident>,
        args: &'a [ast::Expr],
        span: Span,
    ) -> Value {
        let (table, site, at) = (self.table, self.scope.site, At(span));
        let args = Arg::all(args);
        let error = |message: String| Diagnostic::error(codes::BAD_SUPER, span, message);
        let found = table.super_constructor(site, maker.map(|it| it.name));
        let error = match (found, maker) {
            _ if self.effects.is_none() || self.frames.len() > 1 => {
                error("only a constructor or a maker calls another".to_owned())
            }
            _ if table.has_broken_constructor(self.own_class()) => return self.abandon(args, span),
            (Found::Visible(meant), _) => {
                self.effects.iter_mut().for_each(|it| it.calls.push(meant));
                let callee = Callee::Slot(self.cx.slot(SlotKey::Super { body: site.body, meant }));
                let name = maker.unwrap_or(Ident { name: table.decls[meant].name.name, span });
                let this = self.cx.types.this(self.own_class());
                let this = self.owner(this, span);
                return self.call_decl(
                    this,
                    meant,
                    callee,
                    Call { name, type_args: &[], args, hint: None, span },
                );
            }
            (Found::Denied(decl), _) => table.denied_decl(span, decl),
            (Found::Missing, Some(maker)) => {
                error(format!("no body below this one has a maker `{}`", maker.name))
            }
            (Found::Missing, None) if args.is_empty() => {
                return Value { ir: at.default(ir::Ty::Void), ty: Ty::VOID };
            }
            (Found::Missing, None) => {
                error("no body below this one has a constructor to take these arguments".to_owned())
            }
        };
        self.report(error);
        self.abandon(args, span)
    }

    /// EXPR-CALL-OVERRIDDEN: the class is resolved once, here.
    pub(super) fn qualified_call(
        &mut self,
        receiver: &'a ast::Expr,
        written: &ast::Type,
        call: Call<'a>,
    ) -> Value {
        let base = self.operand(receiver, None);
        match self.qualified_body(&base, receiver.span, written, call.name) {
            Some(decl) => {
                let callee = Callee::Function(self.cx.function(FunctionKey::Decl(decl)));
                self.call_decl(base, decl, callee, call)
            }
            None => self.abandon(call.args, call.span),
        }
    }

    fn qualified_body(
        &mut self,
        base: &Operand,
        span: Span,
        written: &ast::Type,
        name: Ident,
    ) -> Option<DeclId> {
        let table = self.table;
        let Some(own) = self.cx.types.class_of(base.ty()) else {
            if !matches!(base, Operand::Value(value, _) if value.is_error()) {
                self.report(Diagnostic::error(
                    codes::BAD_SUPER,
                    span,
                    "`::` needs an object of a known class",
                ));
            }
            return None;
        };
        let class = self.qualifier(own, written)?;
        // An adopted class is no subtype of the original, but it has a copy of that code.
        let is_copy = |it: &table::Mixin| table.bodies[table.original(it.body)].class == class;
        if !table.inherits(own, class) && table.classes[own].mixins.iter().any(is_copy) {
            let written = table.decls[self.body_in(class, name)?].name.span;
            let groups = table.groups(own, Namespace::Method, name.name);
            let mut copies = groups.iter().flat_map(|it| &it.decls).copied();
            if let Some(copy) = copies.find(|&it| table.decls[it].name.span == written) {
                return Some(copy);
            }
        }
        if !table.inherits_visibly(own, class, self.scope.site) {
            let message = format!(
                "`{}` does not inherit `{}`",
                table.class_name(own),
                table.class_name(class)
            );
            self.report(Diagnostic::error(codes::BAD_SUPER, written.span, message));
            return None;
        }
        self.body_in(class, name)
    }

    /// The body that a class has for a method.
    fn body_in(&mut self, class: ClassId, name: Ident) -> Option<DeclId> {
        let ty = self.cx.types.absolute(class, false);
        let Meaning::Member { decl, .. } =
            self.cx.types.require_member(ty, Namespace::Method, name, "method")?
        else {
            return None;
        };
        let body = self.table.implementation(class, decl, None);
        if body.is_none() {
            let message =
                format!("`{}` has no body for `{}`", self.table.class_name(class), name.name);
            self.report(
                Diagnostic::error(codes::BAD_SUPER, name.span, message)
                    .also(self.table.decls[decl].name.span, "it is abstract"),
            );
        }
        body
    }

    /// The class that a qualifier names, from the class of the receiver.
    fn qualifier(&mut self, own: ClassId, written: &ast::Type) -> Option<ClassId> {
        let (table, site) = (self.table, self.scope.site);
        let (outer, name) = match &written.kind {
            TypeKind::This | TypeKind::ThisClass => return Some(own),
            TypeKind::Root => return Some(ClassId::ROOT),
            TypeKind::Out(inner) | TypeKind::Up(inner) => {
                let inner = self.qualifier(own, inner)?;
                if inner == ClassId::ROOT {
                    self.report(Diagnostic::error(
                        types::codes::NO_OBJECT,
                        written.span,
                        "nothing encloses `*`",
                    ));
                    return None;
                }
                return Some(table.classes[inner].container);
            }
            TypeKind::Name(name) => {
                let mut around = table.containers(own).chain([ClassId::ROOT]);
                let nearest = around
                    .find(|&it| matches!(table.find_class(it, name.name, site), Found::Visible(_)));
                (nearest.unwrap_or(table.classes[own].container), *name)
            }
            TypeKind::Dot(outer, name) | TypeKind::At(outer, name) => {
                (self.qualifier(own, outer)?, *name)
            }
            _ => return None,
        };
        let outer = self.cx.types.absolute(outer, false);
        match self.cx.types.require_member(outer, Namespace::Value, name, "class")? {
            Meaning::Class { class, .. } => {
                let ty = self.cx.types.absolute(class, false);
                self.cx.types.record(name, Target::Class(class), ty);
                Some(class)
            }
            _ => {
                self.report(Diagnostic::error(
                    codes::BAD_SUPER,
                    name.span,
                    format!("`{}` is not a class", name.name),
                ));
                None
            }
        }
    }
}

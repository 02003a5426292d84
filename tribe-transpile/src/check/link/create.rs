//! What `new` does for one class: allocate, run the field initialisers, run the constructor.

use super::*;
use crate::ir::{Callee, ExprKind, Stmt};
use crate::table::Nesting;

impl Checker<'_> {
    pub(super) fn creator_origin(&self, class: ClassId, maker: Option<DeclId>) -> ir::Origin {
        match maker {
            Some(maker) => {
                self.made_for(class, &format!("new_{}", self.table.decls[maker].name.name))
            }
            None => self.made_for(class, "new"),
        }
    }

    pub(super) fn creator_type(&mut self, class: ClassId, maker: Option<DeclId>) -> ir::FunctionTy {
        let constructor = self.erased(maker.or_else(|| self.table.constructor(class)));
        ir::FunctionTy { result: ir::Ty::Object(Some(class)), ..constructor }
    }

    /// What `new g.C(..)` calls, with `g` first. All families share the slot of the first binding.
    pub fn inner_creator(&mut self, class: ClassId, maker: Option<DeclId>) -> Callee {
        let table = self.table;
        let first = maker.map_or(table.classes[class].bindings[0], |it| table.decls[it].body);
        Callee::Slot(self.slot(SlotKey::CreateIn { class: table.bodies[first].class, maker }))
    }

    /// What `new` calls for a class that is known now.
    pub fn creator(&mut self, class: ClassId, maker: Option<DeclId>) -> Callee {
        let maker = maker.map(|it| self.table.maker(class, it).unwrap_or(it));
        Callee::Function(self.function(FunctionKey::Create { class, maker }))
    }

    fn constructor_params(
        &mut self,
        draft: &mut Draft,
        constructor: Option<DeclId>,
        at: At,
    ) -> Vec<ir::Expr> {
        let signature = self.types.constructor_of(constructor);
        signature
            .params
            .iter()
            .map(|it| draft.param(it.name.name.as_str(), self.erase(it.ty), at))
            .collect()
    }

    pub(super) fn create_function(
        &mut self,
        class: ClassId,
        maker: Option<DeclId>,
    ) -> ir::Function {
        let (table, origin) = (self.table, self.creator_origin(class, maker));
        let (mut draft, at, ty) = (Draft::default(), At(origin.span), ir::Ty::Object(Some(class)));
        let out = if table.classes[class].nesting == Nesting::Inner {
            Some(draft.receiver("out", Some(table.classes[class].container), at).into())
        } else {
            draft.param("class", ir::Ty::Class, at);
            None
        };
        let constructor = maker.or_else(|| table.constructor(class));
        let args = self.constructor_params(&mut draft, constructor, at);
        let this = draft.local(Some(Symbol::new("this")), ty.clone());
        let mut body = vec![Stmt::Let(this, at.expr(ExprKind::Allocate(class, out), ty.clone()))];
        let this = draft.read(this, at);
        for mixin in &table.classes[class].mixins {
            let initialisers = self.link.function_ids.get(&FunctionKey::Initialisers(mixin.body));
            if let Some(&id) = initialisers.filter(|_| !table.is_echo(class, mixin.body)) {
                body.push(Stmt::Expr(at.call(
                    Callee::Function(id),
                    vec![this.clone()],
                    ir::Ty::Void,
                )));
            }
        }
        if let Some(constructor) = constructor {
            let callee = Callee::Function(self.function(FunctionKey::Decl(constructor)));
            body.push(Stmt::Expr(at.call(
                callee,
                [vec![this.clone()], args].concat(),
                ir::Ty::Void,
            )));
        }
        body.push(at.give(this));
        draft.finish(origin, ty, body)
    }

    pub(super) fn create_at_function(
        &mut self,
        class: ClassId,
        maker: Option<DeclId>,
    ) -> ir::Function {
        let origin = self.creator_origin(class, maker);
        let (mut draft, at, ty) = (Draft::default(), At(origin.span), ir::Ty::Object(Some(class)));
        let (value, out) =
            (draft.param("class", ir::Ty::Class, at), draft.param("out", ir::Ty::Object(None), at));
        let first = if self.table.classes[class].nesting == Nesting::Inner { out } else { value };
        let args = self.constructor_params(
            &mut draft,
            maker.or_else(|| self.table.constructor(class)),
            at,
        );
        let callee = Callee::Function(self.function(FunctionKey::Create { class, maker }));
        let call = at.call(callee, [vec![first], args].concat(), ty.clone());
        draft.finish(origin, ty, vec![at.give(call)])
    }
}

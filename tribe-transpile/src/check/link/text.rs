//! The text of references, for `+` and `print`: `null`, `[1, 2]`, `{a=1}`, or what `toString` says.

use super::*;
use crate::ir::{Callee, Expr, ExprKind, Intrinsic, Stmt};

impl Checker<'_> {
    /// Whether a method is a `String toString()`.
    pub fn gives_text(&mut self, method: DeclId) -> bool {
        let signature = self.types.signature(method);
        !self.table.decls[method].is_static
            && signature.result == Ty::STRING
            && signature.all_params().next().is_none()
    }

    /// An operand of `Concat`. `method` is the `toString` that the static type sees.
    pub fn text(&mut self, value: Expr, method: Option<DeclId>) -> Expr {
        if !value.ty.is_nullable() {
            return value;
        }
        let ty = match &value.ty {
            ir::Ty::Object(_) => {
                ir::Ty::Object(method.map(|it| self.table.bodies[self.table.decls[it].body].class))
            }
            ty => ty.clone(),
        };
        let callee = Callee::Function(self.function(FunctionKey::Text(ty, method)));
        At(value.span).call(callee, vec![value], ir::Ty::String)
    }

    pub(super) fn text_function(&mut self, ty: ir::Ty, method: Option<DeclId>) -> ir::Function {
        let origin = self.made_for(ClassId::ROOT, "text");
        let (mut draft, at) = (Draft::default(), At(origin.span));
        let value = draft.param("value", ty.clone(), at);
        let if_null = (at.is_null(value.clone()), vec![at.give(at.string("null"))]);
        let mut body = vec![Stmt::If { branches: vec![if_null], otherwise: Vec::new() }];
        let text = match &ty {
            ir::Ty::Object(_) => {
                let slot = self.slot(method.map_or(SlotKey::Text, SlotKey::Method));
                at.call(Callee::Slot(slot), vec![value], ir::Ty::String)
            }
            ir::Ty::View(interface) => self.view_text(*interface, value),
            ir::Ty::Array(element) | ir::Ty::List(element) => {
                let each = |checker: &mut Self, item| vec![checker.text(item, None)];
                let items = self.joined(&mut draft, &mut body, value, element, each);
                at.concat(vec![at.string("["), items, at.string("]")])
            }
            ir::Ty::Map(key_ty, value_ty) => {
                let keys = at.intrinsic(
                    Intrinsic::MapKeys,
                    vec![value.clone()],
                    ir::Ty::List(key_ty.clone()),
                );
                let each = |checker: &mut Self, key: Expr| {
                    let held = at.intrinsic(
                        Intrinsic::MapGet,
                        vec![value, key.clone()],
                        (**value_ty).clone(),
                    );
                    vec![checker.text(key, None), at.string("="), checker.text(held, None)]
                };
                let entries = self.joined(&mut draft, &mut body, keys, key_ty, each);
                at.concat(vec![at.string("{"), entries, at.string("}")])
            }
            ir::Ty::Extern(id) => {
                at.string(self.link.program.extern_types[*id].origin.name.as_str())
            }
            _ => at.string("function"),
        };
        body.push(at.give(text));
        draft.finish(origin, ir::Ty::String, body)
    }

    fn view_text(&mut self, interface: ir::InterfaceId, view: Expr) -> Expr {
        let at = At(view.span);
        let is_text = |(name, ty): &(Symbol, ir::FunctionTy)| {
            name.as_str() == "toString" && ty.params.is_empty() && ty.result == ir::Ty::String
        };
        match self.link.program.interfaces[interface].methods.iter().position(is_text) {
            Some(method) => at.call(Callee::View(method), vec![view], ir::Ty::String),
            None => self.text(at.expr(ExprKind::Unview(view.into()), ir::Ty::Object(None)), None),
        }
    }

    /// The texts of some items, with commas between.
    fn joined(
        &mut self,
        draft: &mut Draft,
        body: &mut Vec<Stmt>,
        items: Expr,
        element: &ir::Ty,
        each: impl FnOnce(&mut Self, Expr) -> Vec<Expr>,
    ) -> Expr {
        let at = At(items.span);
        let texts = draft.keep(
            at.intrinsic(Intrinsic::ListNew, Vec::new(), ir::Ty::List(ir::Ty::String.into())),
            body,
        );
        let item = draft.local(Some(Symbol::new("item")), element.clone());
        let text = at.concat(each(self, draft.read(item, at)));
        let add = at.intrinsic(Intrinsic::ListAdd, vec![texts.clone(), text], ir::Ty::Void);
        body.push(Stmt::ForEach { label: draft.label(), item, items, body: vec![Stmt::Expr(add)] });
        at.intrinsic(Intrinsic::StringJoin, vec![at.string(", "), texts], ir::Ty::String)
    }

    /// The name of an object's class. `new Object()` has the class of the root.
    pub fn class_name(&mut self, object: Expr) -> Expr {
        let callee = Callee::Function(self.function(FunctionKey::ClassName));
        At(object.span).call(callee, vec![object], ir::Ty::String)
    }

    pub(super) fn class_name_function(&mut self) -> ir::Function {
        let origin = self.made_for(ClassId::ROOT, "className");
        let (mut draft, at) = (Draft::default(), At(origin.span));
        let class = at.class_of(draft.receiver("this", None, at));
        let is_root = at.compare(
            ir::BinaryOp::Eq,
            class.clone(),
            at.constant(ir::Const::Class(ClassId::ROOT)),
        );
        let name = at.intrinsic(Intrinsic::ClassName, vec![class], ir::Ty::String);
        let name = at.choose(is_root, at.string("Object"), name, ir::Ty::String);
        draft.finish(origin, ir::Ty::String, vec![at.give(name)])
    }
}

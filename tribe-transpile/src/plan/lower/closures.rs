//! Closures and boxed views become objects of made-up classes, so that calling one is a match on
//! its class id like any virtual call, and the collector traces it like any object.

use super::{Body, Home};
use crate::ir::{self, ClassId, Ty, WitnessId};
use crate::plan::builder::Consequence;
use crate::plan::code::{ANY_OBJECT, Expr, FnId, Op, Role, Stmt, VarId, erase, is_traced};
use crate::plan::fields::Access;
use crate::source::Span;
use crate::symbol::Symbol;

impl Body<'_, '_> {
    pub(super) fn closure(&mut self, closure: &ir::Closure, ty: &Ty, span: Span) -> Expr {
        let Ty::Function(signature) = ty else { unreachable!("a closure is a function") };
        let dispatcher = self.builder.closure_dispatcher(ty, span);
        let outer = &self.builder.functions[self.id];
        let owner = outer.owner;
        let name =
            Symbol::new(&format!("{}_closure", outer.name.as_str().trim_end_matches("_closure")));
        let class = self.builder.new_class(owner, name, Some(dispatcher));

        let this = (Symbol::new("closure"), Ty::Object(Some(class)));
        let params = closure.params.iter().map(|&param| self.local(param));
        let params =
            params.map(|it| (it.name.unwrap_or_else(|| Symbol::new("arg")), erase(&it.ty)));
        let params: Vec<_> = std::iter::once(this).chain(params).collect();
        let result = erase(&signature.result);
        let id = self.builder.declare((owner, name, span), Role::Ordinary, true, params, result);
        self.builder.functions[id].member = self.builder.functions[dispatcher].member;
        self.builder.once_instantiated(class, Consequence::RunsLowered(dispatcher, id));

        let mut cells = Vec::new();
        for &local in &closure.captures {
            let (Home::Var(var) | Home::Shared(var, _)) = self.home(local);
            let (name, value) = (self.vars()[var].name, self.read(var));
            let access = if is_traced(&value.ty) { Access::Once } else { Access::Plain };
            let cell = self.builder.new_cell(class, name, value.ty.clone(), access);
            self.builder.cells[cell].is_settled = true;
            cells.push((cell, value));
        }

        let mut inner = Body { locals: self.locals, ..Body::of_made_up(self.builder, id) };
        for (&local, &(cell, _)) in closure.captures.iter().zip(&cells) {
            let value = inner.get_cell(inner.read(VarId(0)), cell, span);
            let var = inner.new_home(local, false);
            inner.prologue.push(Stmt::Let(var, value));
        }
        inner.bind_params(&closure.params, 1);
        let body = inner.stmts(&closure.body);
        inner.finish(body);
        self.create(Op::Create(class), class, cells, span)
    }

    /// A function that calls a closure of this type, for the runtime's sort.
    pub(super) fn comparator(&mut self, ty: &Ty, span: Span) -> FnId {
        let dispatcher = self.builder.closure_dispatcher(ty, span);
        let params = self.builder.functions[dispatcher].params();
        let names = ["comparator", "left", "right"].map(Symbol::new);
        let params: Vec<_> = names.into_iter().zip(params.map(|(_, var)| var.ty.clone())).collect();
        let place = (ClassId::ROOT, Symbol::new("compare"), span);
        let id = self.builder.declare(place, Role::Comparator, false, params, Ty::Int);
        let call = Expr::op(Op::Call(dispatcher), self.builder.arguments(id), Ty::Int, span);
        self.builder.functions[id].body = vec![Stmt::give(call)];
        id
    }

    pub fn new_view(&mut self, witness: WitnessId, object: Expr, span: Span) -> Expr {
        let (class, cell) = (self.builder.view_class(witness), self.builder.view_object());
        self.create(Op::CreateView(class), class, vec![(cell, object)], span)
    }

    /// A `View`, `Review` or `Unview` of `inner`.
    pub(super) fn convert_view(
        &mut self,
        kind: &ir::ExprKind,
        inner: &ir::Expr,
        span: Span,
    ) -> Expr {
        let inner = self.expr(inner);
        if !self.builder.views.are_boxes() {
            return inner;
        }
        let mut out = Vec::new();
        let inner = self.hold("viewed", inner, &mut out);
        let is_null = Expr::op(Op::IsNull, vec![inner.clone()], Ty::Boolean, span);
        let converted = match *kind {
            ir::ExprKind::View(witness, _) => self.new_view(witness, inner, span),
            ir::ExprKind::Review(review, _) => Expr::op(
                Op::Call(self.builder.reviewer(review, span)),
                vec![inner],
                ANY_OBJECT,
                span,
            ),
            _ => {
                let cell = self.builder.view_object();
                self.get_cell(inner, cell, span)
            }
        };
        Expr::conditional(is_null, Expr::default_of(ANY_OBJECT), converted, ANY_OBJECT).after(out)
    }
}

//! Reading and writing variables, fields and elements, in Java's order of evaluation.

use super::exprs::binary;
use super::{Body, Home};
use crate::ir::{self, BinaryOp, FieldId, LocalId, Ty};
use crate::plan::code::{CellId, Expr, ExprKind, Op, Stmt, VarId, erase};
use crate::plan::fields::Access;
use crate::source::Span;

/// A place, with its operands lowered.
#[derive(Clone)]
enum Place {
    Var(VarId),
    Cell(Expr, CellId),
    Field(Expr, FieldId),
    Element(Expr, Expr),
}

/// Whether evaluating the expression certainly assigns no variable. It looks only a little way.
fn is_simple(expr: &Expr, depth: u32) -> bool {
    match &expr.kind {
        ExprKind::Const(_) | ExprKind::Var(_) => true,
        ExprKind::Op(_, operands, _) => {
            depth > 0 && operands.iter().all(|it| is_simple(it, depth - 1))
        }
        _ => false,
    }
}

impl Body<'_, '_> {
    fn place(&mut self, place: &ir::Place, span: Span) -> Place {
        match place {
            ir::Place::Local(local) => self.local_place(*local),
            ir::Place::Static(variable) => {
                let (globals, cell) = self.builder.static_cell(*variable, span);
                Place::Cell(globals, cell)
            }
            ir::Place::Field(object, field) => Place::Field(self.expr(object), *field),
            ir::Place::Element(array, index) => Place::Element(self.expr(array), self.expr(index)),
        }
    }

    fn local_place(&mut self, local: LocalId) -> Place {
        match self.home(local) {
            Home::Var(var) => Place::Var(var),
            Home::Shared(var, cell) => Place::Cell(self.read(var), cell),
        }
    }

    /// The place with its operands evaluated, so that it can be used after `value` is.
    fn hold_place(&mut self, place: Place, value: &Expr, out: &mut Vec<Stmt>) -> Place {
        let assigns_nothing = is_simple(value, 8)
            && !matches!(&place, Place::Element(_, index) if !is_simple(index, 8));
        let mut hold = |name, operand: Expr| match operand.kind {
            ExprKind::Var(_) if assigns_nothing => operand,
            _ => self.hold(name, operand, out),
        };
        match place {
            Place::Var(_) => place,
            Place::Cell(object, cell) => Place::Cell(hold("object", object), cell),
            Place::Field(object, field) => Place::Field(hold("object", object), field),
            Place::Element(array, index) => {
                Place::Element(hold("array", array), hold("index", index))
            }
        }
    }

    fn load(&mut self, place: Place, ty: &Ty, span: Span) -> Expr {
        match place {
            Place::Var(var) => self.read(var),
            Place::Cell(object, cell) => self.get_cell(object, cell, span),
            Place::Field(object, field) => self.get_field(object, field, span),
            Place::Element(array, index) => {
                Expr::op(Op::GetElement, vec![array, index], ty.clone(), span)
            }
        }
    }

    fn store(&mut self, place: Place, value: Expr, span: Span, out: &mut Vec<Stmt>) {
        match place {
            Place::Var(var) => out.push(Stmt::Assign(var, value)),
            Place::Cell(object, cell) => out.push(self.set_cell(object, cell, value, span)),
            Place::Field(object, field) => self.set_field(object, field, value, span, out),
            Place::Element(array, index) => {
                let operands = vec![array, index, value];
                out.push(Stmt::Expr(Expr::op(Op::SetElement, operands, Ty::Void, span)));
            }
        }
    }

    pub(super) fn read_local(&mut self, local: LocalId) -> Expr {
        let place = self.local_place(local);
        self.load(place, &Ty::Void, self.span())
    }

    pub(super) fn read_place(&mut self, place: &ir::Place, ty: &Ty, span: Span) -> Expr {
        if let ir::Place::Static(variable) = place
            && let Some(constant) = self.builder.constant(*variable, span)
        {
            return constant;
        }
        let place = self.place(place, span);
        self.load(place, ty, span)
    }

    pub(super) fn assign(
        &mut self,
        place: &ir::Place,
        value: &ir::Expr,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let (place, value) = (self.place(place, span), self.expr(value));
        self.store(place, value, span, out);
    }

    pub(super) fn assign_giving(
        &mut self,
        place: &ir::Place,
        value: &ir::Expr,
        span: Span,
    ) -> Expr {
        let (place, value) = (self.place(place, span), self.expr(value));
        let mut out = Vec::new();
        let place = self.hold_place(place, &value, &mut out);
        let value = self.hold("value", value, &mut out);
        self.store(place, value.clone(), span, &mut out);
        value.after(out)
    }

    /// `place op= value`. It gives the old value or the new one, if `gives_old` says which.
    pub(super) fn update(
        &mut self,
        place: &ir::Place,
        op: BinaryOp,
        value: &ir::Expr,
        whole: &ir::Expr,
        gives_old: Option<bool>,
        out: &mut Vec<Stmt>,
    ) -> Expr {
        let (ty, span) = (erase(&whole.ty), whole.span);
        let (place, value) = (self.place(place, span), self.expr(value));
        let place = self.hold_place(place, &value, out);
        let mut given = Expr::default_of(Ty::Void);
        let mut old = self.load(place.clone(), &ty, span);
        if gives_old == Some(true) {
            old = self.hold("old", old, out);
            given = old.clone();
        }
        let mut new = binary(op, old, value, ty, span);
        // The read has checked the object already, so the write's check need not wait for this.
        let is_checked = matches!(&place, Place::Field(object, _) if !self.is_receiver(object));
        if gives_old == Some(false) || is_checked {
            new = self.hold("new", new, out);
        }
        if gives_old == Some(false) {
            given = new.clone();
        }
        self.store(place, new, span, out);
        given
    }

    fn is_receiver(&self, object: &Expr) -> bool {
        matches!(object.kind, ExprKind::Var(VarId(0)))
            && self.builder.functions[self.id].has_receiver
    }

    fn use_cell(&mut self, cell: CellId) {
        let cells = &mut self.builder.cells;
        cells[cell].is_used = true;
        if let Access::Flagged(flag) = cells[cell].access {
            cells[flag].is_used = true;
        }
    }

    pub(super) fn get_cell(&mut self, object: Expr, cell: CellId, span: Span) -> Expr {
        self.use_cell(cell);
        Expr::op(Op::Get(cell), vec![object], self.builder.cells[cell].ty.clone(), span)
    }

    pub(super) fn set_cell(&mut self, object: Expr, cell: CellId, value: Expr, span: Span) -> Stmt {
        self.use_cell(cell);
        Stmt::Expr(Expr::op(Op::Set(cell), vec![object, value], Ty::Void, span))
    }

    pub(super) fn get_field(&mut self, mut object: Expr, field: FieldId, span: Span) -> Expr {
        let cells = self.builder.field_cells[field].clone();
        let mut out = Vec::new();
        if cells.len() == 1 {
            return self.get_cell(object, cells[0], span);
        }
        object = self.hold("object", object, &mut out);
        let ty = erase(&self.builder.program.fields[field].ty);
        let mut value = self.get_cell(object.clone(), cells[0], span);
        for &cell in &cells[1..] {
            let has = Expr::op(Op::Has(cell), vec![object.clone()], Ty::Boolean, span);
            value = Expr::conditional(
                has,
                self.get_cell(object.clone(), cell, span),
                value,
                ty.clone(),
            );
        }
        value.after(out)
    }

    pub(super) fn set_field(
        &mut self,
        object: Expr,
        field: FieldId,
        value: Expr,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let cells = self.builder.field_cells[field].clone();
        if cells.len() == 1 {
            return out.push(self.set_cell(object, cells[0], value, span));
        }
        let (object, value) = (self.hold("object", object, out), self.hold("value", value, out));
        let mut set = |cell| vec![self.set_cell(object.clone(), cell, value.clone(), span)];
        let has = |cell| Expr::op(Op::Has(cell), vec![object.clone()], Ty::Boolean, span);
        let branches = cells[1..].iter().map(|&cell| (has(cell), set(cell))).collect();
        out.push(Stmt::If(branches, set(cells[0])));
    }
}

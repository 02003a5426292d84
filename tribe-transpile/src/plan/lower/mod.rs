//! Lowers one body of the IR to first-order code, asking the builder for all that it uses.

mod closures;
mod exprs;
mod places;
mod statics;
mod stmts;

use rustc_hash::FxHashMap;

use super::builder::{Builder, place};
use super::code::{CellId, Expr, ExprKind, FnId, Label, Op, Role, Stmt, Var, VarId, erase, stored};
use crate::index::IndexVec;
use crate::ir::{self, FunctionId, LabelId, LocalId, Ty, surface::Target};
use crate::source::Span;
use crate::symbol::Symbol;

/// Where a local of the IR is kept.
#[derive(Clone, Copy)]
enum Home {
    Var(VarId),
    /// In a box, because a closure uses it and something assigns it.
    Shared(VarId, CellId),
}

/// Where `break` and `continue` of a label go.
struct Jumps {
    exit: Label,
    /// The block to leave in order to reach a loop's update, if it has one.
    round: Option<Label>,
}

pub struct Body<'b, 'a> {
    builder: &'b mut Builder<'a>,
    id: FnId,
    locals: Option<&'a IndexVec<LocalId, ir::Local>>,
    homes: FxHashMap<LocalId, Home>,
    jumps: FxHashMap<LabelId, Jumps>,
    /// For each label, whether any jump names it.
    labels: IndexVec<Label, bool>,
    /// Declarations for the start of the function.
    prologue: Vec<Stmt>,
}

impl<'b, 'a> Body<'b, 'a> {
    pub fn of_made_up(builder: &'b mut Builder<'a>, id: FnId) -> Self {
        Self {
            builder,
            id,
            locals: None,
            homes: FxHashMap::default(),
            jumps: FxHashMap::default(),
            labels: IndexVec::default(),
            prologue: Vec::new(),
        }
    }

    pub fn lower_function(builder: &'b mut Builder<'a>, source: FunctionId, id: FnId) {
        let function = &builder.program.functions[source];
        let ir::FunctionBody::Code(code) = &function.body else { return };
        let mut body = Self { locals: Some(&function.locals), ..Self::of_made_up(builder, id) };
        body.bind_params(&function.params, 0);
        let stmts = body.stmts(code);
        body.finish(stmts);
    }

    pub fn finish(mut self, stmts: Vec<Stmt>) {
        self.prologue.extend(stmts);
        self.builder.functions[self.id].body = self.prologue;
    }

    /// Makes these locals the parameters from position `first` on.
    fn bind_params(&mut self, params: &[LocalId], first: u32) {
        for (var, &param) in (first..).map(VarId).zip(params) {
            let local = self.local(param);
            if is_shared(local) {
                let declaration = self.declare(param, self.read(var));
                self.prologue.push(declaration);
            } else {
                self.vars()[var].is_assigned = local.is_assigned;
                self.homes.insert(param, Home::Var(var));
            }
        }
    }

    fn local(&self, local: LocalId) -> &'a ir::Local {
        &self.locals.expect("a made-up function has no locals of the IR")[local]
    }

    fn span(&self) -> Span {
        self.builder.functions[self.id].span
    }

    fn vars(&mut self) -> &mut IndexVec<VarId, Var> {
        &mut self.builder.functions[self.id].vars
    }

    fn new_var(&mut self, name: Symbol, ty: Ty, is_assigned: bool) -> VarId {
        self.vars().push(Var { name, ty, is_assigned, is_rooted: false })
    }

    fn read(&self, var: VarId) -> Expr {
        Expr::new(ExprKind::Var(var), self.builder.functions[self.id].vars[var].ty.clone())
    }

    /// The variable for a local, which holds its box if it is shared.
    fn new_home(&mut self, id: LocalId, is_assigned: bool) -> VarId {
        let local = self.local(id);
        let name = local.name.unwrap_or_else(|| Symbol::new("temp"));
        let ty = erase(&local.ty);
        if is_shared(local) {
            let (class, cell) = self.builder.shared_box(&ty);
            let var = self.new_var(name, Ty::Object(Some(class)), is_assigned);
            self.homes.insert(id, Home::Shared(var, cell));
            var
        } else {
            let var = self.new_var(name, ty, is_assigned || local.is_assigned);
            self.homes.insert(id, Home::Var(var));
            var
        }
    }

    /// What a fresh variable for a local starts with: the value, in a new box if it is shared.
    fn initial(&mut self, id: LocalId, value: Expr) -> Expr {
        let local = self.local(id);
        if !is_shared(local) {
            return value;
        }
        let (class, cell) = self.builder.shared_box(&erase(&local.ty));
        self.create(Op::Create(class), class, vec![(cell, value)], self.span())
    }

    fn declare(&mut self, local: LocalId, value: Expr) -> Stmt {
        let value = self.initial(local, value);
        Stmt::Let(self.new_home(local, false), value)
    }

    /// Evaluates `value` now, and returns an expression that gives it any number of times later.
    fn hold(&mut self, name: &str, value: Expr, out: &mut Vec<Stmt>) -> Expr {
        match value.kind {
            ExprKind::Const(_) | ExprKind::Op(Op::Globals, ..) => value,
            ExprKind::Var(var) if !self.vars()[var].is_assigned => value,
            _ => {
                let var = self.new_var(Symbol::new(name), value.ty.clone(), false);
                out.push(Stmt::Let(var, value));
                self.read(var)
            }
        }
    }

    /// A new object with these cells set.
    fn create(
        &mut self,
        op: Op,
        class: ir::ClassId,
        cells: Vec<(CellId, Expr)>,
        span: Span,
    ) -> Expr {
        self.builder.instantiate(class);
        let object = Expr::op(op, Vec::new(), Ty::Object(Some(class)), span);
        if cells.is_empty() {
            return object;
        }
        let mut out = Vec::new();
        let values: Vec<_> = cells
            .into_iter()
            .map(|(cell, value)| (cell, self.hold("value", value, &mut out)))
            .collect();
        let object = self.hold("object", object, &mut out);
        for (cell, value) in values {
            out.push(self.set_cell(object.clone(), cell, value, span));
        }
        object.after(out)
    }
}

fn is_shared(local: &ir::Local) -> bool {
    local.is_captured && local.is_assigned
}

impl Builder<'_> {
    /// The code that Rust runs for a target. It takes and gives stored types, and checks for null.
    pub fn entry(&mut self, target: Target) -> FnId {
        let program = self.program;
        let (place, params, result): (_, Vec<Ty>, Ty) = match target {
            Target::Get(field) | Target::Set(field) => {
                let ir::Field { origin, ty, .. } = &program.fields[field];
                match target {
                    Target::Get(_) => (place(origin), vec![Ty::Object(None)], ty.clone()),
                    _ => (place(origin), vec![Ty::Object(None), ty.clone()], Ty::Void),
                }
            }
            Target::Slot(slot) => {
                let ir::Slot { origin, params, result, .. } = &program.slots[slot];
                (place(origin), params.clone(), result.clone())
            }
            Target::Function(function) => {
                let ir::Function { origin, params, locals, result, .. } =
                    &program.functions[function];
                let params = params.iter().map(|&param| locals[param].ty.clone());
                (place(origin), params.collect(), result.clone())
            }
        };
        let params = params.iter().map(|ty| (Symbol::new("arg"), stored(ty)));
        let id = self.declare(place, Role::Entry, false, params, stored(&result));
        let (mut arguments, span) = (self.arguments(id), place.2);
        let mut body = Body::of_made_up(self, id);
        let call = |callee, arguments| Expr::op(Op::Call(callee), arguments, erase(&result), span);
        let value = match target {
            Target::Function(function) => call(body.builder.function(function), arguments),
            Target::Slot(slot) => call(body.builder.slot(slot), arguments),
            Target::Get(field) => body.get_field(arguments.remove(0), field, span),
            Target::Set(field) => {
                let (object, value) = (arguments.remove(0), arguments.remove(0));
                let mut out = Vec::new();
                body.set_field(object, field, value, span, &mut out);
                match out.pop_if(|last| matches!(last, Stmt::Expr(_))) {
                    Some(Stmt::Expr(set)) => set.after(out),
                    _ => Expr::default_of(Ty::Void).after(out),
                }
            }
        };
        body.finish(vec![Stmt::give(value)]);
        id
    }
}

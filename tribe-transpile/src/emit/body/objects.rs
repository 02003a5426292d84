//! Calls, fields, creation and class tests.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::value::{Binding, Form, Life, Value};
use crate::ir::{ClassSetId, Ty};
use crate::plan::code::{CellId, Expr, ExprKind, FnId, Function, Op, Role, Stmt, VarId, is_traced};
use crate::plan::{Access, IdRanges};
use crate::source::Span;

/// Operands whose first is known not to be null, after some `let` statements.
struct Checked {
    lets: TokenStream,
    object: Value,
    rest: Vec<Value>,
}

fn after(lets: TokenStream, value: Value) -> Value {
    if lets.is_empty() {
        return value;
    }
    Value { tokens: quote!({ #lets #value }), binding: Binding::Loose, ..value }
}

impl Emitter<'_> {
    pub(super) fn object_operation(
        &mut self,
        op: &Op,
        operands: &[Expr],
        ty: &Ty,
        span: Span,
    ) -> Value {
        let tokens = match *op {
            Op::Call(callee) => return self.call(callee, operands, span),
            Op::Get(cell) => return self.get(cell, operands, span),
            Op::Set(cell) => return self.set(cell, operands, span),
            Op::InSet(set) => return self.in_set(set, &operands[0]),
            Op::Create(class) | Op::CreateView(class) => {
                let kind = self.namer.kind(ty);
                let id = self.core.plan.classes.id(class).map(Literal::u32_unsuffixed);
                let method =
                    if let Op::Create(_) = op { quote!(create) } else { quote!(create_view) };
                return Self::loaded(quote!(cx.#method::<#kind, #id>()), ty).form(Form::NonNull);
            }
            Op::CreateAmong { first, last, first_family, ref table } => {
                let (kind, family) = (self.namer.kind(ty), self.expr(&operands[0]));
                let number = Literal::u32_unsuffixed;
                let id = if table.is_empty() {
                    let sign = if first < first_family { quote!(-) } else { quote!(+) };
                    let distance = number(first.abs_diff(first_family));
                    quote!(#family #sign #distance)
                } else {
                    let (ids, start) = (table.iter().copied().map(number), number(first_family));
                    quote!((&[#(#ids),*])[(#family - #start) as usize])
                };
                let [first, last] = [first, last].map(number);
                let tokens = quote!(cx.create_among::<#kind, #first, #last>(#id));
                return Self::loaded(tokens, ty).form(Form::NonNull);
            }
            Op::Globals => {
                let kind = self.namer.kind(ty);
                return Self::loaded(quote!(cx.globals::<#kind>()), ty).form(Form::NonNull);
            }
            Op::Has(cell) => {
                let holders = self.namer.set(self.core.holders(cell));
                self.expr(&operands[0]).bound().dot(quote!(is::<#holders>()))
            }
            Op::Among(ref ids) => {
                let set = self.among(ids);
                return self.expr(&operands[0]).through(quote!(to::<#set>()));
            }
            Op::IsAmong(ref ids) => {
                let (set, own) = (self.among(ids), &self.own);
                quote!(#own.is::<#set>())
            }
            Op::Check(cell) => {
                let name = self.core.plan.cells[cell].name.as_str();
                self.checked(operands, false, name, span).object.tokens
            }
            Op::ClassOf => self.checked(operands, false, "class", span).object.dot(quote!(class())),
            Op::MapClass(map) => {
                let (map, class) = (self.namer.class_map(map), self.expr(&operands[0]));
                quote!(#map(#class))
            }
            _ => unreachable!("not an operation on objects"),
        };
        Value::new(tokens, ty)
    }

    /// The type for exactly these classes.
    pub(super) fn among(&self, ids: &IdRanges) -> TokenStream {
        self.namer.set(self.core.set(ids, || "Among".to_owned()))
    }

    /// A block that only makes an object and sets its cells from variables, as one chain of calls.
    pub(super) fn new_object(&mut self, stmts: &[Stmt], result: &Expr) -> Option<Value> {
        let [Stmt::Let(object, creation), sets @ ..] = stmts else { return None };
        let ExprKind::Op(Op::Create(_) | Op::CreateAmong { .. }, ..) = creation.kind else {
            return None;
        };
        let is_object = |expr: &Expr| matches!(expr.kind, ExprKind::Var(var) if var == *object);
        let cells = sets.iter().map(|stmt| match stmt {
            Stmt::Expr(Expr { kind: ExprKind::Op(Op::Set(id), operands, _), .. })
                if let [holder, value @ Expr { kind: ExprKind::Var(_), .. }] = &operands[..]
                    && is_object(holder)
                    && !is_object(value) =>
            {
                let cell = &self.core.plan.cells[*id];
                (!cell.read_can_fail()).then_some((*id, cell, value))
            }
            _ => None,
        });
        let cells: Vec<_> = cells.collect::<Option<_>>().filter(|_| is_object(result))?;
        let mut made = self.expr(creation);
        for (id, cell, value) in cells {
            let (field, value) = (self.namer.cell(id), self.expr(value));
            let method =
                if cell.access == Access::Plain { quote!(with) } else { quote!(with_final) };
            let value = self.coerce(value, &cell.ty);
            made = made.through(quote!(#method(#field, #value)));
        }
        Some(made)
    }

    /// Checks the first operand for null, once all of them are evaluated.
    fn checked(&mut self, operands: &[Expr], collects: bool, member: &str, span: Span) -> Checked {
        let mut values = self.operands(operands, collects);
        let mut lets = TokenStream::new();
        if values[0].form != Form::NonNull {
            let last =
                operands.iter().rposition(|it| it.effects.is_observable).filter(|&at| at > 0);
            for (value, operand) in
                values.iter_mut().zip(operands).take(last.map_or(0, |at| at + 1))
            {
                let is_settled = match operand.kind {
                    ExprKind::Const(_) => true,
                    ExprKind::Var(var) => {
                        !self.function.vars[var].is_assigned
                            && value.life == self.variables[&var].value.life
                    }
                    _ => false,
                };
                if !is_settled {
                    let name = self.new_name("operand");
                    lets.extend(quote!(let #name = #value;));
                    (value.tokens, value.binding) = (quote!(#name), Binding::Postfix);
                }
            }
        }
        let mut object = values.remove(0);
        if object.form != Form::NonNull {
            let site = self.core.site(span);
            object = object.through(quote!(need(#member, #site))).form(Form::NonNull);
        }
        Checked { lets, object, rest: values }
    }

    fn call(&mut self, id: FnId, operands: &[Expr], span: Span) -> Value {
        let callee = &self.core.plan.functions[id];
        let mut params = callee.params().map(|(_, var)| &var.ty);
        let (lets, mut arguments, rest) = if callee.has_receiver {
            let Checked { lets, object, rest } =
                self.checked(operands, callee.collects, callee.member, span);
            (
                lets,
                params
                    .next()
                    .map(|ty| self.receiver(callee, &operands[0], object, ty))
                    .into_iter()
                    .collect(),
                rest,
            )
        } else {
            (TokenStream::new(), Vec::new(), self.operands(operands, callee.collects))
        };
        arguments.extend(rest.into_iter().zip(params).map(|(value, ty)| self.coerce(value, ty)));
        let mut name = self.namer.function(id);
        // The Rust interface leaves its receiver's class for rustc to infer.
        if callee.is_generic && self.function.role == Role::Entry {
            let declared = self.namer.kind(&callee.vars[VarId(0)].ty);
            name.extend(quote!(::<#declared>));
        }
        let mut result = Value::new(quote!(#name(#(#arguments,)* cx)), &callee.result);
        if is_traced(&callee.result) && callee.collects {
            result.form = Form::Loose;
        } else if is_traced(&callee.result) {
            result.life = arguments.iter().map(|it| it.life).fold(Life::TRANSIENT, Life::shorter);
        }
        after(lets, result)
    }

    /// The first argument of a call. A generic function gets it at the fewest classes known.
    fn receiver(&self, callee: &Function, source: &Expr, object: Value, declared: &Ty) -> Value {
        let classes = &self.core.plan.classes;
        match (&source.kind, &source.ty, declared) {
            (ExprKind::Var(VarId(0)), ..) if let Some(own) = &self.own => {
                let kind = self.namer.kind(declared);
                let tokens =
                    if callee.is_generic { quote!(#own) } else { quote!(#own.to::<#kind>()) };
                Value { tokens, ..object }
            }
            _ if !callee.is_generic || self.function.role == Role::Entry => {
                self.convert(object, declared)
            }
            (ExprKind::Op(Op::Among(_), ..), ..) => object,
            (_, &Ty::Object(known), &Ty::Object(wanted))
                if classes.objects(wanted).covers(classes.objects(known)) =>
            {
                self.convert(object, &source.ty)
            }
            _ => self.convert(object, declared),
        }
    }

    fn get(&mut self, id: CellId, operands: &[Expr], span: Span) -> Value {
        let (cell, field) = (&self.core.plan.cells[id], self.namer.cell(id));
        let (name, site) = (cell.name.as_str(), self.core.site(span));
        let object = self.checked(operands, false, name, span).object;
        let life = object.life;
        match cell.access {
            Access::Plain => Self::loaded(object.dot(quote!(get(#field, cx))), &cell.ty),
            Access::Flagged(flag) => {
                let flag = self.namer.cell(flag);
                Value::new(
                    object.dot(quote!(if_set(#flag, #name, #site).get(#field, cx))),
                    &cell.ty,
                )
            }
            Access::Once if cell.is_settled => {
                Value::new(object.dot(quote!(get_settled(#field))), &cell.ty).life(life)
            }
            Access::Once => {
                Value::new(object.dot(quote!(get_final(#field, #name, #site))), &cell.ty).life(life)
            }
            Access::Out => Value::new(object.dot(quote!(get_sure(#field))), &cell.ty)
                .life(life)
                .form(Form::NonNull),
        }
    }

    fn set(&mut self, id: CellId, operands: &[Expr], span: Span) -> Value {
        let (cell, field) = (&self.core.plan.cells[id], self.namer.cell(id));
        let (name, site) = (cell.name.as_str(), self.core.site(span));
        let Checked { lets, object, mut rest } = self.checked(operands, false, name, span);
        let value = self.coerce(rest.remove(0), &cell.ty);
        let call = match cell.access {
            Access::Plain => quote!(set(#field, #value)),
            Access::Flagged(flag) => {
                let flag = self.namer.cell(flag);
                quote!(set_flagged((#field, #flag), #value, #name, #site))
            }
            Access::Once if !cell.is_settled => quote!(set_final(#field, #value, #name, #site)),
            Access::Once | Access::Out => quote!(settle(#field, #value)),
        };
        after(lets, Value::new(object.dot(call), &Ty::Void))
    }

    fn in_set(&mut self, set: ClassSetId, class: &Expr) -> Value {
        let (classes, members) = (&self.core.plan.classes, &self.core.program.class_sets[set]);
        // A set of objects' classes is often a static class too, and then the tests merge.
        let of_object = matches!(class.kind, ExprKind::Op(Op::ClassOf, ..));
        let id = |&class| if of_object { classes.object_id(class) } else { classes.id(class) };
        let ids = IdRanges::of(members.iter().filter_map(id));
        let set = match members.first() {
            Some(&first) if *classes.objects(Some(first)) == ids => self.core.class(Some(first)).0,
            _ => self.core.set(&ids, || "Classes".to_owned()),
        };
        let (set, class) = (self.namer.set(set), self.expr(class));
        Value::new(self.rt(quote!(is_in::<#set>(#class))), &Ty::Boolean)
    }
}

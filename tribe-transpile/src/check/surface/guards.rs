//! Checks a value that crosses between the languages against its dependent type. An object is
//! tested, a container item by item, and a function is wrapped so that its calls are checked.

use super::classes::Outline;
use super::interfaces::any_view;
use crate::check::Checker;
use crate::check::link::{At, Draft};
use crate::ir::{self, BinaryOp, Callee, Expr, ExprKind, Failure, Intrinsic, Place, Stmt};
use crate::types::{Kind, Param, Ty, Types, VarId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// From Rust, which is trusted only as far as the classes of its handles.
    In,
    Out,
}

impl Direction {
    fn reversed(self) -> Self {
        if self == Direction::In { Direction::Out } else { Direction::In }
    }
}

/// Whether Rust supplies, somewhere in a value of the type, one whose type passes the test.
fn supplies(
    types: &mut Types,
    ty: Ty,
    direction: Direction,
    test: &mut impl FnMut(&mut Types, Ty) -> bool,
) -> bool {
    match types.kind(ty) {
        Kind::Array(item) | Kind::List(item) => supplies(types, item, direction, test),
        Kind::Map(key, value) => {
            supplies(types, key, direction, test) || supplies(types, value, direction, test)
        }
        Kind::Function(params, result) => {
            types.list(params).iter().any(|&it| supplies(types, it, direction.reversed(), test))
                || supplies(types, result, direction, test)
        }
        _ => direction == Direction::In && test(types, ty),
    }
}

/// A view does not record the family that its methods are for, nor an object the fields that hold it.
pub fn is_testable(types: &mut Types, ty: Ty, direction: Direction) -> bool {
    !supplies(types, ty, direction, &mut |types, ty| {
        let Kind::Interface(shape, _) = types.kind(ty) else {
            let mut steps =
                std::iter::successors(Some(ty), |&it| types.parts(types.kind(it)).next());
            return steps.any(|it| {
                matches!(types.kind(it), Kind::Field(..) | Kind::Out(_)) && !types.is_path(it)
            });
        };
        let any = any_view(types, shape);
        !types.is_subtype(any, ty)
    })
}

pub fn needs_guard(outline: &Outline, types: &mut Types, ty: Ty, direction: Direction) -> bool {
    supplies(types, ty, direction, &mut |types, ty| {
        let handle = types.class_of(ty).and_then(|it| outline.nearest(it));
        let trusted = handle.map_or(Ty::OBJECT, |it| types.absolute(it, false));
        types.is_object(ty) && !types.is_subtype(trusted, ty)
    })
}

fn holds_functions(types: &Types, ty: Ty) -> bool {
    match types.kind(ty) {
        Kind::Function(..) => true,
        kind @ (Kind::Array(_) | Kind::List(_) | Kind::Map(..)) => {
            types.parts(kind).any(|it| holds_functions(types, it))
        }
        _ => false,
    }
}

pub fn classless(ty: &ir::Ty) -> ir::Ty {
    match ty {
        ir::Ty::Object(_) => ir::Ty::Object(None),
        ir::Ty::Array(item) => ir::Ty::Array(classless(item).into()),
        ir::Ty::List(item) => ir::Ty::List(classless(item).into()),
        ir::Ty::Map(key, value) => ir::Ty::Map(classless(key).into(), classless(value).into()),
        ir::Ty::Function(ty) => {
            let params = ty.params.iter().map(classless).collect();
            ir::Ty::Function(ir::FunctionTy { params, result: classless(&ty.result) }.into())
        }
        _ => ty.clone(),
    }
}

/// Writes the checks of one function.
pub struct Guard<'c, 'a> {
    pub checker: &'c mut Checker<'a>,
    pub outline: &'c Outline<'a>,
    pub draft: Draft,
    /// What reads each variable that the types mention: an object, or else its class.
    pub vars: Vec<(VarId, Expr)>,
    pub at: At,
}

impl Guard<'_, '_> {
    pub fn param(&mut self, param: &Param) -> Expr {
        let ty = self.unchecked(param.ty);
        let value = self.draft.param(param.name.name.as_str(), ty, self.at);
        self.vars.push((param.var, value.clone()));
        value
    }

    /// The type with every class erased, so that the core narrows nothing before it is checked.
    fn unchecked(&mut self, ty: Ty) -> ir::Ty {
        classless(&self.checker.erase(ty))
    }

    /// Ends a function with the guarded value.
    pub fn give(
        &mut self,
        mut value: Expr,
        ty: Ty,
        direction: Direction,
        what: &str,
        body: &mut Vec<Stmt>,
    ) {
        if needs_guard(self.outline, &mut self.checker.types, ty, direction) {
            value.ty = self.unchecked(ty);
            let kept = self.draft.keep(value, body);
            value = self.guard(kept, ty, direction, what, body);
        }
        body.push(self.at.give(value));
    }

    /// Adds the checks of a local to `body`, and gives the value to go on with.
    pub fn guard(
        &mut self,
        value: Expr,
        ty: Ty,
        direction: Direction,
        what: &str,
        body: &mut Vec<Stmt>,
    ) -> Expr {
        let (at, types) = (self.at, &mut self.checker.types);
        if !needs_guard(self.outline, types, ty, direction) {
            return value;
        }
        let present = at.not(at.is_null(value.clone()));
        let guarded = match types.kind(ty) {
            Kind::Function(params, result) => {
                let params = types.list(params);
                self.wrap(value.clone(), ty, (&params, result), direction, what)
            }
            Kind::Array(_) | Kind::List(_) | Kind::Map(..) => {
                let mut stmts = Vec::new();
                let Some(copy) = self.items(value.clone(), ty, direction, what, &mut stmts) else {
                    body.push(Stmt::If { branches: vec![(present, stmts)], otherwise: Vec::new() });
                    return value;
                };
                at.after(stmts, copy)
            }
            _ => {
                let message = format!("wrong family: {what} is not a `{}`", types.show(ty));
                let known = types.class_of(ty).and_then(|it| self.outline.nearest(it));
                let object = Expr { ty: ir::Ty::Object(known), ..value.clone() };
                let fits = self.checker.test_in(&mut self.draft, &self.vars, object, ty);
                let fits = fits.unwrap_or(at.boolean(false));
                body.push(at.fail_if(
                    at.and(present, at.not(fits)),
                    Failure::Family,
                    at.string(message),
                ));
                return value;
            }
        };
        self.draft.keep(at.choose(present, guarded, at.default(value.ty.clone()), value.ty), body)
    }

    /// Guards each item. If that wraps functions, it gives a new container with the wrapped ones.
    fn items(
        &mut self,
        items: Expr,
        ty: Ty,
        direction: Direction,
        what: &str,
        stmts: &mut Vec<Stmt>,
    ) -> Option<Expr> {
        let (at, kind, erased) = (self.at, self.checker.types.kind(ty), items.ty.clone());
        let parts: Vec<Ty> = self.checker.types.parts(kind).collect();
        let copy = holds_functions(&self.checker.types, ty).then(|| {
            let empty = match kind {
                Kind::List(_) => at.intrinsic(Intrinsic::ListNew, Vec::new(), erased),
                Kind::Map(..) => at.intrinsic(Intrinsic::MapNew, Vec::new(), erased),
                _ => {
                    let length =
                        at.intrinsic(Intrinsic::ArrayLength, vec![items.clone()], ir::Ty::Int);
                    at.expr(ExprKind::NewArray(vec![length]), erased)
                }
            };
            self.draft.keep(empty, stmts)
        });

        let (what, first) = (format!("an item of {what}"), self.unchecked(parts[0]));
        let item = self.draft.local(None, first.clone());
        let (mut body, read) = (Vec::new(), self.draft.read(item, at));
        let mut guarded = vec![self.guard(read.clone(), parts[0], direction, &what, &mut body)];
        let mut source = items.clone();
        if let Kind::Map(_, value) = kind {
            source =
                at.intrinsic(Intrinsic::MapKeys, vec![items.clone()], ir::Ty::List(first.into()));
            let found = at.intrinsic(Intrinsic::MapGet, vec![items, read], self.unchecked(value));
            let found = self.draft.keep(found, &mut body);
            guarded.push(self.guard(found, value, direction, &what, &mut body));
        }
        if let Some(copy) = copy.clone() {
            body.push(Stmt::Expr(match kind {
                Kind::List(_) => {
                    at.intrinsic(Intrinsic::ListAdd, [vec![copy], guarded].concat(), ir::Ty::Void)
                }
                Kind::Map(..) => {
                    at.intrinsic(Intrinsic::MapPut, [vec![copy], guarded].concat(), ir::Ty::Void)
                }
                _ => {
                    let index = self.draft.local(None, ir::Ty::Int);
                    self.draft.locals[index].is_assigned = true;
                    stmts.push(Stmt::Let(index, at.int(0)));
                    let (place, value) = (Place::Local(index), at.int(1).into());
                    let next = at.expr(
                        ExprKind::Update { place, op: BinaryOp::Add, value, gives_old: true },
                        ir::Ty::Int,
                    );
                    let (value, ty) = (guarded.remove(0), self.unchecked(parts[0]));
                    at.assign(Place::Element(copy.into(), next.into()), value, ty)
                }
            }));
        }
        stmts.push(Stmt::ForEach { label: self.draft.label(), item, items: source, body });
        copy
    }

    /// A closure that guards the arguments, calls the function, and guards the result.
    fn wrap(
        &mut self,
        function: Expr,
        ty: Ty,
        (params, result): (&[Ty], Ty),
        direction: Direction,
        what: &str,
    ) -> Expr {
        let at = self.at;
        let mentioned =
            self.vars.iter().filter(|it| self.checker.types.mentions(ty, it.0)).map(|it| &it.1);
        let locals = mentioned.chain([&function]).filter_map(|it| match it.kind {
            ExprKind::Read(Place::Local(local)) => Some(local),
            _ => None,
        });
        let captures: Vec<_> = locals.collect();
        captures.iter().for_each(|&it| self.draft.locals[it].is_captured = true);

        let (mut locals, mut args, mut body) = (Vec::new(), vec![function.clone()], Vec::new());
        for &param in params {
            let erased = self.unchecked(param);
            let local = self.draft.local(None, erased);
            let (value, what) = (self.draft.read(local, at), format!("an argument to {what}"));
            args.push(self.guard(value, param, direction.reversed(), &what, &mut body));
            locals.push(local);
        }
        let call = at.call(Callee::Value, args, self.checker.erase(result));
        self.give(call, result, direction, &format!("the result of {what}"), &mut body);
        at.expr(
            ExprKind::Closure(Box::new(ir::Closure { params: locals, captures, body })),
            function.ty,
        )
    }
}

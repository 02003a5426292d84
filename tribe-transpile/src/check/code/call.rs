//! Calls (EXPR-CALL). The receiver and each argument that a later type mentions become paths, and
//! those paths are substituted into the signature.

use super::names::{Operand, effects_of};
use super::*;
use crate::ir::Callee;
use crate::table::{Found, did_you_mean};
use crate::types::{Meaning, Signature, Subst};

pub enum Arg<'a> {
    Written(&'a ast::Expr),
    /// Already checked, with its text if it has one.
    Ready(Value, Option<&'a ast::Expr>),
}

impl<'a> Arg<'a> {
    pub fn all(args: &'a [ast::Expr]) -> Vec<Self> {
        args.iter().map(Arg::Written).collect()
    }

    pub fn written(&self) -> Option<&'a ast::Expr> {
        match self {
            Arg::Written(expr) => Some(expr),
            Arg::Ready(_, expr) => *expr,
        }
    }
}

pub struct Call<'a> {
    pub name: Ident,
    pub type_args: &'a [ast::Type],
    pub args: Vec<Arg<'a>>,
    pub hint: Option<Ty>,
    pub span: Span,
}

/// What a method is called on.
pub struct Receiver {
    /// What runs before a static call.
    pub before: Vec<Stmt>,
    /// The object, or the class of a package.
    pub arg: Option<ir::Expr>,
    pub path: Ty,
}

impl<'a> Code<'_, 'a> {
    pub(super) fn arg(&mut self, arg: Arg<'a>, hint: Option<Ty>) -> Value {
        match arg {
            Arg::Written(expr) => self.expr(expr, hint),
            Arg::Ready(value, _) => value,
        }
    }

    pub(super) fn checked_arg(&mut self, arg: Arg<'a>, ty: Ty) -> Value {
        let value = self.arg(arg, Some(ty));
        self.coerce(value, ty)
    }

    /// Checks the arguments of a call that has already failed, for mistakes of their own.
    pub(super) fn abandon(&mut self, args: Vec<Arg<'a>>, span: Span) -> Value {
        args.into_iter().for_each(|arg| drop(self.arg(arg, Some(Ty::ERROR))));
        Value::error(span)
    }

    pub(super) fn call(&mut self, receiver: Option<&'a ast::Expr>, call: Call<'a>) -> Value {
        let base = receiver.map(|it| self.operand(it, None));
        self.call_on(base, call)
    }

    pub(super) fn call_on(&mut self, base: Option<Operand<'a>>, call: Call<'a>) -> Value {
        let Some(base) = base else { return self.bare_call(call) };
        let (ty, name) = (base.ty(), call.name);
        self.cx.types.record(
            name,
            Target::After { is_value: matches!(base, Operand::Value(..)) },
            ty,
        );
        match (base, self.kind(ty)) {
            (Operand::Builtin(builtin), _) => self.library_function(Some(builtin), call),
            (_, Kind::Error) => self.abandon(call.args, call.span),
            (Operand::Type(_), Kind::Enum(decl)) => self.enum_function(decl, call),
            (Operand::Value(view, _), Kind::Interface(shape, owner)) => {
                self.view_call(view, shape, owner, call)
            }
            (Operand::Value(value, _), _) if !self.cx.types.is_object(ty) => {
                self.library_method(value, call)
            }
            (base, _) => {
                let found =
                    self.cx.types.find_in(ty, Namespace::Method, name.name, self.scope.site);
                let field = self.cx.types.find_in(ty, Namespace::Value, name.name, self.scope.site);
                match (found, base) {
                    (Found::Missing | Found::Denied(_), base) if self.holds_function(field) => {
                        let function = self.select(base, name, None, name.span);
                        let function = self.as_value(function, name.span);
                        self.apply(function, call.args, call.span)
                    }
                    (Found::Missing, Operand::Value(value, _)) if library::is_universal(name) => {
                        self.library_method(value, call)
                    }
                    (_, base) => {
                        match self.cx.types.require_member(ty, Namespace::Method, name, "method") {
                            Some(Meaning::Member { decl, .. }) => {
                                self.method_call(base, decl, call)
                            }
                            _ => self.abandon(call.args, call.span),
                        }
                    }
                }
            }
        }
    }

    fn holds_function(&mut self, found: Found<Meaning>) -> bool {
        let ty = match found {
            Found::Visible(Meaning::Local(var)) => self.cx.types.vars[var].ty,
            Found::Visible(Meaning::Member { decl, .. })
                if matches!(self.table.decls[decl].kind, DeclKind::Field { .. }) =>
            {
                self.cx.types.field_type(decl)
            }
            _ => return false,
        };
        matches!(self.kind(ty), Kind::Function(..) | Kind::Error)
    }

    /// Whether a variable of a function type is nearer than any method of the name.
    fn variable_comes_first(&mut self, name: Symbol, method: Found<Meaning>) -> bool {
        if self.scope.local(name).is_none()
            && self.table.namesakes(Namespace::Value, name).is_empty()
        {
            return false;
        }
        let variable = self.cx.types.lookup(&self.scope, Namespace::Value, name);
        let (table, site) = (self.table, self.scope.site);
        let level = |namespace| {
            let has = |body: BodyId| {
                matches!(
                    table.find_member(table.bodies[body].class, namespace, name, site),
                    Found::Visible(_)
                )
            };
            table.lexical_bodies(site.body).position(has)
        };
        let is_local = matches!(variable, Found::Visible(Meaning::Local(_)));
        self.holds_function(variable)
            && (is_local
                || !matches!(method, Found::Visible(_))
                || level(Namespace::Value) < level(Namespace::Method))
    }

    fn bare_call(&mut self, call: Call<'a>) -> Value {
        let name = call.name;
        let found = self.cx.types.lookup(&self.scope, Namespace::Method, name.name);
        if self.variable_comes_first(name.name, found) {
            let function = self.bare_name(name, None);
            let function = self.as_value(function, name.span);
            return self.apply(function, call.args, call.span);
        }
        if !matches!(found, Found::Visible(_)) && library::GLOBALS.contains(&name.name.as_str()) {
            return self.library_function(None, call);
        }
        let scope = &self.scope;
        let meaning = self.cx.types.require(found, name, |types| {
            match types.lookup(scope, Namespace::Value, name.name) {
                Found::Visible(meaning) => {
                    let error = Diagnostic::error(
                        codes::NOT_CALLABLE,
                        name.span,
                        format!("`{}` is not a function", name.name),
                    );
                    let is_class = matches!(meaning, Meaning::Class { .. });
                    types.fail(if is_class {
                        error.help(format!("write `new {}(..)`", name.name))
                    } else {
                        error
                    });
                }
                _ => types.report_unknown(
                    scope,
                    Namespace::Method,
                    name,
                    "function",
                    library::GLOBALS,
                ),
            }
        });
        let Some(Meaning::Member { owner, decl }) = meaning else {
            return self.abandon(call.args, call.span);
        };
        let base = if self.table.decls[decl].is_static {
            Operand::Type(owner)
        } else {
            self.owner(owner, name.span)
        };
        self.method_call(base, decl, call)
    }

    fn method_call(&mut self, base: Operand<'a>, found: DeclId, call: Call<'a>) -> Value {
        let Some(class) = self.cx.types.class_of(base.ty()) else {
            return self.abandon(call.args, call.span);
        };
        let decl = self.cx.types.narrowest(class, found);
        let is_exact_package =
            self.table.classes[class].is_package && self.cx.types.is_absolute(base.ty());
        let callee = match self.table.implementation(class, decl, None).filter(|_| is_exact_package)
        {
            Some(body) => Callee::Function(self.cx.function(FunctionKey::Decl(body))),
            None => self.cx.virtual_callee(class, found),
        };
        self.call_decl(base, decl, callee, call)
    }

    /// Calls something that has the signature of `decl`.
    pub(super) fn call_decl(
        &mut self,
        base: Operand<'a>,
        decl: DeclId,
        callee: Callee,
        call: Call<'a>,
    ) -> Value {
        self.cx.types.record(call.name, Target::Decl(decl), base.ty());
        let signature = self.cx.types.signature(decl);
        let Some(receiver) = self.receiver(base, decl, &signature, call.name) else {
            return self.abandon(call.args, call.span);
        };
        let span = call.span;
        let Some((args, result)) =
            self.pass(&signature, receiver.path, Some(self.table.decls[decl].name.span), call)
        else {
            return Value::error(span);
        };
        let call = self.value(
            ExprKind::Call(callee, receiver.arg.into_iter().chain(args).collect()),
            result,
            span,
        );
        Value { ir: At(span).after(receiver.before, call.ir), ty: result }
    }

    fn receiver(
        &mut self,
        base: Operand<'a>,
        decl: DeclId,
        signature: &Signature,
        name: Ident,
    ) -> Option<Receiver> {
        let it = &self.table.decls[decl];
        if it.is_static {
            return Some(Receiver { before: effects_of(base), arg: None, path: Ty::ROOT });
        }
        if self.table.bodies[it.body].is_package {
            let package = self.cx.types.exactly(base.ty());
            let class = self.class_argument(package, name.span, "a call")?;
            return Some(Receiver {
                before: Vec::new(),
                arg: Some(class),
                path: self.cx.types.some(package),
            });
        }
        let (mut object, written) = self.object(base, decl, name)?;
        let is_dependent = signature.types().any(|it| !self.cx.types.is_absolute(it));
        let path = if is_dependent { self.name(&mut object, written) } else { object.ty };
        Some(Receiver { before: Vec::new(), arg: Some(object.ir), path })
    }

    fn view_call(&mut self, view: Value, shape: Shape, owner: Ty, call: Call<'a>) -> Value {
        let (operations, name, span) = (self.cx.types.operations(shape), call.name, call.span);
        let Some(index) = operations.iter().position(|it| it.name.name == name.name) else {
            if library::is_universal(name) {
                return self.library_method(view, call);
            }
            let message = format!("`{}` has no method `{}`", self.show(view.ty), name.name);
            let error = Diagnostic::error(types::codes::UNKNOWN_MEMBER, name.span, message);
            self.report(did_you_mean(error, name.name, operations.iter().map(|it| it.name.name)));
            return self.abandon(call.args, span);
        };
        let declared = operations[index].name.span;
        self.cx.types.record(name, Target::At(declared), view.ty);
        let signature = self.cx.types.seen_through(&operations[index].signature, owner);
        match self.pass(&signature, Ty::ROOT, Some(declared), call) {
            Some((args, result)) => self.value(
                ExprKind::Call(Callee::View(index), [vec![view.ir], args].concat()),
                result,
                span,
            ),
            None => Value::error(span),
        }
    }

    /// Calls a function value.
    pub(super) fn apply(&mut self, function: Value, args: Vec<Arg<'a>>, span: Span) -> Value {
        let Kind::Function(params, result) = self.kind(function.ty) else {
            if !function.is_error() {
                let message = format!("`{}` is not a function", self.show(function.ty));
                self.report(Diagnostic::error(codes::NOT_CALLABLE, function.span(), message));
            }
            return self.abandon(args, span);
        };
        let params = self.cx.types.list(params);
        if params.len() != args.len() {
            let error = argument_count("this function", params.len(), args.len(), span);
            let note = format!("its type is `{}`", self.show(function.ty));
            self.report(error.note(note));
            return self.abandon(args, span);
        }
        let mut lowered = vec![function.ir];
        lowered.extend(
            args.into_iter().zip(params.iter()).map(|(arg, &ty)| self.checked_arg(arg, ty).ir),
        );
        self.value(ExprKind::Call(Callee::Value, lowered), result, span)
    }

    /// Checks arguments against a signature, and gives them with the result type.
    pub(super) fn pass(
        &mut self,
        signature: &Signature,
        receiver: Ty,
        declared: Option<Span>,
        call: Call<'a>,
    ) -> Option<(Vec<ir::Expr>, Ty)> {
        if signature.params.len() != call.args.len() {
            let error = argument_count(
                &format!("`{}`", call.name.name),
                signature.params.len(),
                call.args.len(),
                call.name.span,
            );
            let takes = format!("it takes `{}`", self.cx.types.show_params(signature));
            self.report(
                declared.into_iter().fold(error, |error, span| error.also(span, takes.clone())),
            );
            self.abandon(call.args, call.span);
            return None;
        }
        let mut subst: Subst = signature.receiving(receiver);
        let (args, classes) = self.instantiate(signature, &mut subst, call)?;
        let mut lowered = Vec::with_capacity(args.len());
        for (arg, param) in args.into_iter().zip(&signature.params) {
            let (written, ty) = (arg.written(), self.cx.types.subst(param.ty, &subst));
            let mut value = self.checked_arg(arg, ty);
            if signature.depends_on(param.var) {
                subst.push((param.var, self.name(&mut value, written)));
            }
            lowered.push(value.ir);
        }
        // The classes may be those of the arguments, so they come last.
        for (class, span) in classes {
            lowered.push(self.class_argument(class, span, "a type argument")?);
            lowered.push(self.out_value(class, At(span))?);
        }
        Some((lowered, self.cx.types.subst(signature.result, &subst)))
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn argument_count(what: &str, takes: usize, given: usize, span: Span) -> Diagnostic {
    let verb = if given == 1 { "is" } else { "are" };
    Diagnostic::error(
        codes::ARGUMENT_COUNT,
        span,
        format!("{what} takes {}, but {given} {verb} given", counted(takes, "argument")),
    )
}

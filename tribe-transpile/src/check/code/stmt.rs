//! Statements, and whether control gets past them.

use super::operators::Condition;
use super::*;
use crate::syntax::ast::StmtKind;

impl<'a> Code<'_, 'a> {
    pub(super) fn stmts(&mut self, stmts: &'a [ast::Stmt]) -> Vec<Stmt> {
        let mut lowered = Vec::new();
        stmts.iter().for_each(|stmt| self.stmt(stmt, &mut lowered));
        lowered
    }

    /// The body of a branch or loop, with some pattern variables in scope.
    fn branch(&mut self, stmt: &'a ast::Stmt, bindings: &[(Symbol, VarId)]) -> Vec<Stmt> {
        self.scoped(|code| {
            code.scope.locals.extend(bindings);
            match &stmt.kind {
                StmtKind::Block(block) => code.stmts(&block.stmts),
                _ => code.stmts(std::slice::from_ref(stmt)),
            }
        })
    }

    pub(super) fn stmt(&mut self, stmt: &'a ast::Stmt, out: &mut Vec<Stmt>) {
        self.labeled(stmt, Vec::new(), out);
    }

    fn labeled(&mut self, stmt: &'a ast::Stmt, mut names: Vec<Symbol>, out: &mut Vec<Stmt>) {
        match &stmt.kind {
            StmtKind::Labeled(name, inner) => {
                let mut outer = self.frame().targets.iter().flat_map(|it| &it.names).chain(&names);
                if outer.any(|&it| it == name.name) {
                    let message = format!("the label `{}` is already in use", name.name);
                    self.report(Diagnostic::error(codes::BAD_JUMP, name.span, message));
                }
                names.push(name.name);
                self.labeled(inner, names, out);
            }
            StmtKind::While { condition, body } => {
                self.repeat(names, Some(condition), &[], body, out)
            }
            StmtKind::DoWhile { body, condition } => self.do_while(names, body, condition, out),
            StmtKind::For { init, condition, update, body } => {
                let stmts = self.scoped(|code| {
                    let mut stmts = code.stmts(init);
                    code.repeat(names, condition.as_ref(), update, body, &mut stmts);
                    stmts
                });
                out.push(Stmt::Block(None, stmts));
            }
            StmtKind::ForEach { is_final, ty, name, items, body } => {
                let stmt = self.scoped(|code| {
                    code.for_each(names, *is_final, ty.as_ref(), *name, items, body)
                });
                out.push(stmt);
            }
            StmtKind::Switch(switch) => self.switch_stmt(switch, names, out),
            _ if !names.is_empty() => {
                let (body, target) =
                    self.with_target(TargetKind::Block, names, |code| code.branch(stmt, &[]));
                self.is_reachable |= target.is_broken;
                out.push(Stmt::Block(target.is_broken.then_some(target.label), body));
            }
            StmtKind::Expr(expr) => out.push(self.effect(expr)),
            StmtKind::Local { is_final, ty, declarators } => {
                self.local(*is_final, ty.as_ref(), declarators, out)
            }
            StmtKind::Block(_) => out.push(Stmt::Block(None, self.branch(stmt, &[]))),
            StmtKind::If { branches, otherwise } => {
                out.push(self.if_else(branches, otherwise.as_deref()))
            }
            StmtKind::Break(name) => out.extend(self.jump(*name, false, stmt.span)),
            StmtKind::Continue(name) => out.extend(self.jump(*name, true, stmt.span)),
            StmtKind::Return(value) => self.return_stmt(value.as_ref(), stmt.span, out),
            StmtKind::Yield(value) => self.yield_stmt(value, out),
            StmtKind::Assert { condition, message } => {
                let (at, condition) = (At(stmt.span), self.check(condition, Ty::BOOLEAN));
                self.is_reachable &=
                    self.constant(&condition.ir) != Some(ir::Const::Boolean(false));
                let message = message.as_ref().map_or(at.string(""), |it| self.text_of(it));
                out.push(at.fail_if(at.not(condition.ir), ir::Failure::Assert, message));
            }
            StmtKind::Empty => {}
            // It may have been a `return`.
            StmtKind::Invalid => self.is_reachable = false,
        }
    }

    /// An expression whose value is dropped.
    pub(super) fn effect(&mut self, expr: &'a ast::Expr) -> Stmt {
        use ast::ExprKind::*;
        let value = self.expr(expr, None);
        let is_idle = matches!(
            expr.kind,
            Literal(_)
                | Name(_)
                | This
                | Dot(..)
                | Out(_)
                | Unary(..)
                | Binary(..)
                | Closure { .. }
        );
        if is_idle && !value.is_error() {
            let warning =
                Diagnostic::warning(codes::UNUSED_VALUE, expr.span, "this value is not used");
            self.report(warning.help(
                "only the last expression of a method is its result; elsewhere write `return`",
            ));
        }
        self.is_reachable &= value.ty != Ty::NEVER;
        Stmt::Expr(value.ir)
    }

    fn local(
        &mut self,
        is_final: bool,
        written: Option<&ast::Type>,
        declarators: &'a [ast::Declarator],
        out: &mut Vec<Stmt>,
    ) {
        let declared = written.map(|it| self.value_type(it));
        for ast::Declarator { name, init } in declarators {
            let (ty, value) = match (declared, init) {
                (Some(ty), Some(init)) => (ty, self.check(init, ty).ir),
                (Some(ty), None) => (ty, At(name.span).default(self.cx.erase(ty))),
                (None, Some(init)) => {
                    let value = self.expr(init, None);
                    (self.inferred(*name, value.ty, init.span), value.ir)
                }
                (None, None) => {
                    let message =
                        format!("`var {}` needs a value to take its type from", name.name);
                    (
                        Ty::ERROR,
                        self.fail(Diagnostic::error(codes::CANNOT_INFER, name.span, message)).ir,
                    )
                }
            };
            let (var, local) = self.declare(*name, ty);
            if is_final {
                self.finals.insert(var, self.constant(&value));
            }
            out.push(Stmt::Let(local, value));
        }
    }

    fn if_else(
        &mut self,
        branches: &'a [(ast::Expr, ast::Stmt)],
        otherwise: Option<&'a ast::Stmt>,
    ) -> Stmt {
        let (is_entered, outer) = (self.is_reachable, self.scope.locals.len());
        // For each way through the statement, the pattern variables that hold on it.
        let mut exits: Vec<Vec<(Symbol, VarId)>> = Vec::new();
        let mut lowered = Vec::new();
        for (condition, body) in branches {
            let Condition { ir, if_true, if_false } = self.condition(condition);
            lowered.push((ir, self.branch(body, &if_true)));
            if std::mem::replace(&mut self.is_reachable, is_entered) {
                exits.push([&self.scope.locals[outer..], &if_true].concat());
            }
            self.scope.locals.extend(if_false);
        }
        let otherwise = otherwise.map_or_else(Vec::new, |it| self.branch(it, &[]));
        let failed = self.scope.locals.split_off(outer);
        exits.extend(self.is_reachable.then_some(failed));
        self.is_reachable = !exits.is_empty();
        let on_all = exits
            .first()
            .into_iter()
            .flatten()
            .filter(|it| exits.iter().all(|exit| exit.contains(it)));
        self.scope.locals.extend(on_all);
        Stmt::If { branches: lowered, otherwise }
    }

    pub(super) fn with_target<T>(
        &mut self,
        kind: TargetKind,
        names: Vec<Symbol>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, JumpTarget) {
        let label = self.draft.label();
        self.frame().targets.push(JumpTarget {
            label,
            kind,
            names,
            is_broken: false,
            is_continued: false,
        });
        let result = work(self);
        (result, self.frame().targets.pop().expect("targets are pushed and popped in pairs"))
    }

    fn is_always(&self, condition: &ir::Expr) -> bool {
        self.constant(condition) == Some(ir::Const::Boolean(true))
    }

    /// `while` and `for`.
    fn repeat(
        &mut self,
        names: Vec<Symbol>,
        condition: Option<&'a ast::Expr>,
        update: &'a [ast::Expr],
        body: &'a ast::Stmt,
        out: &mut Vec<Stmt>,
    ) {
        let is_entered = self.is_reachable;
        let condition = condition.map(|it| self.condition(it)).filter(|it| !self.is_always(&it.ir));
        let if_true = condition.as_ref().map_or(&[][..], |it| &it.if_true);
        let (body, target) =
            self.with_target(TargetKind::Loop, names, |code| code.branch(body, if_true));
        let update = self.scoped(|code| {
            code.scope.locals.extend(if_true);
            update.iter().map(|it| code.effect(it)).collect()
        });
        self.is_reachable = is_entered && condition.is_some() || target.is_broken;
        self.scope
            .locals
            .extend(condition.iter().filter(|_| !target.is_broken).flat_map(|it| &it.if_false));
        out.push(Stmt::Loop {
            label: target.label,
            condition: condition.map(|it| it.ir),
            tests_first: true,
            body,
            update,
        });
    }

    fn do_while(
        &mut self,
        names: Vec<Symbol>,
        body: &'a ast::Stmt,
        condition: &'a ast::Expr,
        out: &mut Vec<Stmt>,
    ) {
        let (body, target) =
            self.with_target(TargetKind::Loop, names, |code| code.branch(body, &[]));
        let is_tested = self.is_reachable || target.is_continued;
        let Condition { ir, if_false, .. } = self.condition(condition);
        let condition = Some(ir).filter(|it| !self.is_always(it));
        self.is_reachable = is_tested && condition.is_some() || target.is_broken;
        self.scope.locals.extend(if_false.into_iter().filter(|_| !target.is_broken));
        out.push(Stmt::Loop {
            label: target.label,
            condition,
            tests_first: false,
            body,
            update: Vec::new(),
        });
    }

    fn for_each(
        &mut self,
        names: Vec<Symbol>,
        is_final: bool,
        written: Option<&ast::Type>,
        name: Ident,
        items: &'a ast::Expr,
        body: &'a ast::Stmt,
    ) -> Stmt {
        let (is_entered, at) = (self.is_reachable, At(items.span));
        let items = self.expr(items, None);
        let element = match self.kind(items.ty) {
            Kind::Array(element) | Kind::List(element) => element,
            Kind::Error => Ty::ERROR,
            kind => {
                let message =
                    format!("`for` needs an array or a `List`, not `{}`", self.show(items.ty));
                let error = Diagnostic::error(types::codes::MISMATCH, at.0, message);
                self.cx.types.fail(match kind {
                    Kind::Map(..) => error.help("go through `.keys()` or `.values()`"),
                    Kind::String => error.help("go through `.toCharArray()`"),
                    _ => error,
                })
            }
        };
        let ty = match written {
            Some(written) => self.value_type(written),
            None => self.inferred(name, element, name.span),
        };
        let erased = self.cx.erase(element);
        let mut item = self.draft.local(None, erased);
        let converted =
            self.coerce(Value { ir: self.draft.read(item, At(name.span)), ty: element }, ty).ir;
        let (var, local) = self.declare(name, ty);
        self.finals.extend(is_final.then_some((var, None)));
        let (mut body, target) =
            self.with_target(TargetKind::Loop, names, |code| code.branch(body, &[]));
        match converted.kind {
            ExprKind::Read(_) => item = local,
            _ => body.insert(0, Stmt::Let(local, converted)),
        }
        self.is_reachable = is_entered;
        Stmt::ForEach { label: target.label, item, items: items.ir, body }
    }

    fn jump(&mut self, name: Option<Ident>, continues: bool, span: Span) -> Option<Stmt> {
        let is_reachable = std::mem::replace(&mut self.is_reachable, false);
        let word = if continues { "continue" } else { "break" };
        let mut targets = self.frame().targets.iter_mut().rev();
        let target = targets.find(|it| match (name, &it.kind) {
            (_, TargetKind::SwitchValue(..)) | (None, TargetKind::Loop) => true,
            (Some(name), _) => it.names.contains(&name.name),
            (None, kind) => !continues && matches!(kind, TargetKind::Switch),
        });
        let message = match (target, name) {
            (Some(JumpTarget { kind: TargetKind::SwitchValue(..), .. }), _) => {
                format!("`{word}` cannot leave a `switch` that gives a value; write `yield`")
            }
            (Some(target), _) if !continues => {
                target.is_broken |= is_reachable;
                return is_reachable.then_some(Stmt::Break(target.label));
            }
            (Some(target @ JumpTarget { kind: TargetKind::Loop, .. }), _) => {
                target.is_continued |= is_reachable;
                return is_reachable.then_some(Stmt::Continue(target.label));
            }
            (Some(_), _) => "`continue` needs the label of a loop".to_owned(),
            (None, Some(name)) => format!("no statement around this has the label `{}`", name.name),
            (None, None) => format!("`{word}` outside a loop"),
        };
        self.report(Diagnostic::error(codes::BAD_JUMP, span, message));
        None
    }

    fn return_stmt(&mut self, value: Option<&'a ast::Expr>, span: Span, out: &mut Vec<Stmt>) {
        if self.frame().targets.iter().any(|it| matches!(it.kind, TargetKind::SwitchValue(..))) {
            let message = "`return` cannot leave a `switch` that gives a value; write `yield`";
            self.report(Diagnostic::error(codes::BAD_JUMP, span, message));
        }
        let expected = self.declared_result();
        let value = match value {
            Some(value) => self.expr(value, expected),
            None => Value { ir: At(span).default(ir::Ty::Void), ty: Ty::VOID },
        };
        match (value.ty, expected) {
            (Ty::VOID | Ty::NEVER, None | Some(Ty::VOID | Ty::ERROR)) => {
                if let (Outcome::Inferred { values, .. }, Ty::VOID) =
                    (&mut self.frame().result, value.ty)
                {
                    values.push(Value { ir: value.at().default(ir::Ty::Void), ty: Ty::VOID });
                }
                out.extend(
                    (!matches!(value.ir.kind, ExprKind::Const(_))).then_some(Stmt::Expr(value.ir)),
                );
                out.extend((value.ty == Ty::VOID).then_some(Stmt::Return(None)));
            }
            (Ty::VOID, Some(result)) => {
                let message =
                    format!("this `return` needs a value of type `{}`", self.cx.types.show(result));
                self.report(Diagnostic::error(codes::MISSING_RESULT, span, message));
            }
            (found, Some(Ty::VOID)) if found != Ty::ERROR => {
                let error = Diagnostic::error(
                    types::codes::MISMATCH,
                    value.span(),
                    "a value is returned where the result is `void`",
                );
                let help = format!("write `return;`, or make the result `{}`", self.show(found));
                self.report(error.help(help));
            }
            _ => out.push(self.return_value(value)),
        }
        self.is_reachable = false;
    }

    pub(super) fn return_value(&mut self, value: Value) -> Stmt {
        Stmt::Return(Some(match &mut self.frame().result {
            &mut Outcome::Declared(ty) => self.coerce(value, ty).ir,
            Outcome::Inferred { values, .. } => defer(values, value),
        }))
    }
}

/// Sets a value aside, and gives what stands for it until `fill_deferred`.
pub(super) fn defer(values: &mut Vec<Value>, value: Value) -> ir::Expr {
    let mark = value.at().int(values.len() as i32);
    values.push(value);
    mark
}

/// Puts the values back, in the statements that `hole` picks.
pub(super) fn fill_deferred(
    stmts: &mut [Stmt],
    values: &[Value],
    hole: &impl Fn(&mut Stmt) -> Option<&mut ir::Expr>,
) {
    for stmt in stmts {
        if let Some(hole) = hole(stmt)
            && let ExprKind::Const(ir::Const::Int(index)) = hole.kind
        {
            *hole = values[index as usize].ir.clone();
        }
        match stmt {
            Stmt::Block(_, body) | Stmt::Loop { body, .. } | Stmt::ForEach { body, .. } => {
                fill_deferred(body, values, hole)
            }
            Stmt::Switch { cases, .. } => {
                cases.iter_mut().for_each(|it| fill_deferred(&mut it.body, values, hole))
            }
            Stmt::If { branches, otherwise } => {
                branches.iter_mut().for_each(|it| fill_deferred(&mut it.1, values, hole));
                fill_deferred(otherwise, values, hole);
            }
            _ => {}
        }
    }
}

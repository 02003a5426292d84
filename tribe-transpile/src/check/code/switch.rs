//! `switch`, as a statement and as a value.

use super::stmt::{defer, fill_deferred};
use super::*;
use crate::ir::{Const, Place};
use crate::syntax::ast::StmtKind;

/// A switch before its label is known.
struct Cases {
    /// The variables of `case ..:` groups, which later groups see too.
    hoisted: Vec<Stmt>,
    subject: ir::Expr,
    cases: Vec<ir::Case>,
    /// What no case covers, in words.
    uncovered: Option<String>,
    /// Control can leave at the end of a case.
    completes: bool,
}

impl Cases {
    fn lower(self, label: LabelId) -> Vec<Stmt> {
        let Self { mut hoisted, subject, cases, .. } = self;
        hoisted.push(Stmt::Switch { label, subject, cases });
        hoisted
    }
}

impl<'a> Code<'_, 'a> {
    pub(super) fn switch_stmt(
        &mut self,
        switch: &'a ast::Switch,
        names: Vec<Symbol>,
        out: &mut Vec<Stmt>,
    ) {
        let is_entered = self.is_reachable;
        let (cases, target) = self.with_target(TargetKind::Switch, names, |code| {
            code.scoped(|code| code.cases(switch, false))
        });
        self.is_reachable =
            cases.completes || target.is_broken || is_entered && cases.uncovered.is_some();
        out.extend(cases.lower(target.label));
    }

    pub(super) fn switch_value(
        &mut self,
        switch: &'a ast::Switch,
        hint: Option<Ty>,
        span: Span,
    ) -> Value {
        let (at, first, is_reachable) = (At(span), self.cx.types.vars.next_id(), self.is_reachable);
        let result = self.draft.local(None, ir::Ty::Void);
        let kind = TargetKind::SwitchValue(result, Outcome::Inferred { hint, values: Vec::new() });
        self.is_reachable = true;
        let (cases, target) =
            self.with_target(kind, Vec::new(), |code| code.scoped(|code| code.cases(switch, true)));
        self.is_reachable = is_reachable;
        let place = Span { end: switch.subject.span.end, ..span };
        if let Some(uncovered) = &cases.uncovered {
            let error = Diagnostic::error(
                codes::BAD_SWITCH,
                place,
                format!("this `switch` has no value for {uncovered}"),
            );
            self.report(error.help("add a case, or `default`"));
        } else if cases.completes {
            let error = Diagnostic::error(
                codes::MISSING_RESULT,
                place,
                "a case of this `switch` can end with no value",
            );
            self.report(error.help("end it with `yield`"));
        }
        let TargetKind::SwitchValue(_, Outcome::Inferred { mut values, .. }) = target.kind else {
            unreachable!("the target is the one that was pushed")
        };
        let ty = self.unify(&mut values, hint, Some(first));
        let mut stmts = cases.lower(target.label);
        fill_deferred(&mut stmts, &values, &|stmt| match stmt {
            Stmt::Expr(ir::Expr { kind: ExprKind::Assign(Place::Local(local), value), .. })
                if *local == result =>
            {
                Some(value)
            }
            _ => None,
        });
        if ty == Ty::NEVER || ty == Ty::NULL || ty == Ty::VOID {
            let error = Diagnostic::error(
                codes::CANNOT_INFER,
                place,
                "no case of this `switch` gives a value with a type",
            );
            return self.fail(error);
        }
        let erased = self.cx.erase(ty);
        self.draft.locals[result] =
            ir::Local { name: None, ty: erased.clone(), is_assigned: true, is_captured: false };
        retype_assignments(&mut stmts, result, &erased);
        stmts.insert(0, Stmt::Let(result, at.default(erased)));
        Value { ir: at.after(stmts, self.draft.read(result, at)), ty }
    }

    pub(super) fn yield_stmt(&mut self, expr: &'a ast::Expr, out: &mut Vec<Stmt>) {
        let hint = self.yield_target().and_then(|(.., hint, _)| hint);
        let value = self.expr(expr, hint);
        self.is_reachable = false;
        match self.yield_target() {
            Some(_) if value.ty == Ty::NEVER => out.push(Stmt::Expr(value.ir)),
            Some((label, result, _, values)) => {
                let assign =
                    value.at().assign(Place::Local(result), defer(values, value), ir::Ty::Void);
                out.extend([Stmt::Expr(assign), Stmt::Break(label)]);
            }
            None => self.report(Diagnostic::error(
                codes::BAD_JUMP,
                expr.span,
                "`yield` outside a `switch` that gives a value",
            )),
        }
    }

    fn yield_target(&mut self) -> Option<(LabelId, LocalId, Option<Ty>, &mut Vec<Value>)> {
        self.frame().targets.iter_mut().rev().find_map(|target| match &mut target.kind {
            TargetKind::SwitchValue(result, Outcome::Inferred { hint, values }) => {
                Some((target.label, *result, *hint, values))
            }
            _ => None,
        })
    }

    fn cases(&mut self, switch: &'a ast::Switch, gives_value: bool) -> Cases {
        let is_entered = self.is_reachable;
        let mut subject = self.expr(&switch.subject, None);
        let is_enum = matches!(self.kind(subject.ty), Kind::Enum(_));
        if !is_enum && !matches!(subject.ty, Ty::INT | Ty::LONG | Ty::CHAR | Ty::STRING | Ty::ERROR)
        {
            let message = format!("cannot switch on `{}`", self.show(subject.ty));
            let error = Diagnostic::error(codes::BAD_SWITCH, switch.subject.span, message);
            subject = self.fail(
                error.note("`switch` takes an `int`, a `long`, a `char`, a `String` or an enum"),
            );
        }
        let mut seen: FxHashMap<String, Span> = FxHashMap::default();
        let (mut hoisted, mut cases, mut completes) = (Vec::new(), Vec::new(), false);
        for (index, case) in switch.cases.iter().enumerate() {
            let labels = case
                .labels
                .iter()
                .filter_map(|it| Some((self.case_label(it, subject.ty)?, it.span)));
            let labels: Vec<(Const, Span)> = labels.collect();
            let keys = labels.iter().map(|(label, span)| (format!("{label:?}"), *span));
            for (key, span) in keys.chain(case.is_default.then(|| (String::new(), case.span))) {
                if let Some(first) = seen.insert(key, span) {
                    self.report(
                        Diagnostic::error(
                            codes::BAD_SWITCH,
                            span,
                            if span == case.span {
                                "a second `default`"
                            } else {
                                "this case is there twice"
                            },
                        )
                        .also(first, "first here"),
                    );
                }
            }
            self.is_reachable = is_entered;
            let body = self.case_body(case, switch.has_arrows, gives_value, &mut hoisted);
            let falls_through =
                self.is_reachable && !switch.has_arrows && index + 1 < switch.cases.len();
            completes |= self.is_reachable && !falls_through;
            let labels = labels.into_iter().map(|it| it.0).collect();
            cases.push(ir::Case { labels, is_default: case.is_default, body, falls_through });
        }
        let uncovered = self.uncovered(subject.ty, &cases);
        Cases { hoisted, subject: subject.ir, cases, uncovered, completes }
    }

    fn case_body(
        &mut self,
        case: &'a ast::Case,
        has_arrow: bool,
        gives_value: bool,
        hoisted: &mut Vec<Stmt>,
    ) -> Vec<Stmt> {
        let mut body = Vec::new();
        match &case.stmts[..] {
            [ast::Stmt { kind: StmtKind::Expr(value), .. }] if has_arrow && gives_value => {
                self.yield_stmt(value, &mut body)
            }
            [ast::Stmt { kind: StmtKind::Block(block), .. }] => {
                body = self.scoped(|code| code.stmts(&block.stmts))
            }
            stmts if has_arrow => body = self.scoped(|code| code.stmts(stmts)),
            stmts => {
                for stmt in self.stmts(stmts) {
                    let Stmt::Let(local, value) = stmt else {
                        body.push(stmt);
                        continue;
                    };
                    let (at, ty) = (At(value.span), self.draft.locals[local].ty.clone());
                    self.draft.locals[local].is_assigned = true;
                    hoisted.push(Stmt::Let(local, at.default(ty.clone())));
                    body.push(Stmt::Expr(at.assign(Place::Local(local), value, ty)));
                }
            }
        }
        body
    }

    fn case_label(&mut self, label: &'a ast::Expr, subject: Ty) -> Option<Const> {
        let value = match (&label.kind, self.kind(subject)) {
            (_, Kind::Error) => return None,
            (ast::ExprKind::Name(name), Kind::Enum(decl)) => self.enum_constant(decl, *name),
            _ => self.check(label, subject),
        };
        let constant = self.constant(&value.ir);
        if constant.is_none() && !value.is_error() {
            let error = Diagnostic::error(codes::BAD_SWITCH, label.span, "a case needs a constant");
            self.report(error.help("write a literal, or a `final` variable that is set to one"));
        }
        constant
    }

    fn uncovered(&self, subject: Ty, cases: &[ir::Case]) -> Option<String> {
        if subject == Ty::ERROR || cases.iter().any(|it| it.is_default) {
            return None;
        }
        let Kind::Enum(decl) = self.kind(subject) else { return Some("other values".to_owned()) };
        let mut missing: Vec<Option<Symbol>> =
            self.table.decls[decl].constants().iter().map(|it| Some(it.name.name)).collect();
        for label in cases.iter().flat_map(|it| &it.labels) {
            if let Const::Enum(_, index) = label {
                missing[*index] = None;
            }
        }
        let missing: Vec<String> =
            missing.into_iter().flatten().take(5).map(|it| format!("`{it}`")).collect();
        (!missing.is_empty()).then(|| missing.join(", "))
    }
}

/// Gives the assignments that `yield` made the type that is now known.
fn retype_assignments(stmts: &mut [Stmt], result: LocalId, ty: &ir::Ty) {
    fill_deferred(stmts, &[], &|stmt| {
        if let Stmt::Expr(expr) = stmt
            && matches!(expr.kind, ExprKind::Assign(Place::Local(local), _) if local == result)
        {
            expr.ty = ty.clone();
        }
        None
    });
}

//! Whole functions: methods, constructors, and the initialisers of fields and static variables.

use super::*;
use crate::syntax::ast::{MethodBody, StmtKind};
use crate::types::Signature;

impl<'a> Code<'_, 'a> {
    pub(in crate::check) fn check_function(cx: &mut Checker<'a>, decl: DeclId) {
        let it = &cx.table.decls[decl];
        let (params, block, rust) = match it.kind {
            DeclKind::Constructor(it) => (&it.params, Some(&it.body), None),
            DeclKind::Method(it) => match &it.body {
                MethodBody::Block(block) => (&it.params, Some(block), None),
                MethodBody::Extern(rust) => (&it.params, None, Some(rust)),
                MethodBody::None => return,
            },
            _ => return,
        };
        let (scope, signature) = (Scope::of(cx.table, decl), cx.types.signature(decl));
        let ((body, effects), draft) = Code::settle(cx, &scope, |code| {
            code.effects =
                matches!(it.kind, DeclKind::Constructor(_)).then(ConstructorEffects::default);
            code.enter(&signature);
            for (param, _) in
                signature.params.iter().zip(params).filter(|(_, written)| written.is_final)
            {
                code.finals.insert(param.var, None);
            }
            (block.map(|block| code.function_body(block, it.name.span)), code.effects.take())
        });
        let mut function =
            draft.finish(cx.origin(decl), cx.erase(signature.result), body.unwrap_or_default());
        if let Some(rust) = rust {
            function.body = ir::FunctionBody::Extern(rust.clone());
        }
        cx.define(FunctionKey::Decl(decl), function);
        cx.constructors.extend(effects.map(|it| (decl, it)));
    }

    /// Declares the receiver and the parameters, in the order in which a call passes them.
    pub fn enter(&mut self, signature: &Signature) {
        signature.this.inspect(|&this| self.enter_receiver(this));
        self.frame().result = Outcome::Declared(signature.result);
        self.scope.locals.extend(signature.type_params.iter().map(|it| (it.name.name, it.var)));
        for param in &signature.params {
            let erased = self.cx.erase(param.ty);
            let local = self.draft.local(Some(param.name.name), erased);
            self.draft.params.push(local);
            self.locals.insert(param.var, local);
            let mut var = param.var;
            if let Some(&assigned) = self.lessons.assigned.get(&param.name.span) {
                var = self.cx.types.new_var(
                    VarKind::Assigned(param.name.name, assigned),
                    param.ty,
                    param.name.span,
                );
                self.locals.insert(var, local);
                for &(_, span) in signature.mentions.iter().filter(|it| it.0 == param.var) {
                    self.report(types::not_a_path(Ident { span, ..param.name }, assigned));
                }
            }
            self.scope.locals.push((param.name.name, var));
        }
        for param in &signature.type_params {
            let class = self.draft.local(Some(param.name.name), ir::Ty::Class);
            let out = self.draft.local(Some(Symbol::new("out")), ir::Ty::Object(None));
            self.draft.params.extend([class, out]);
            self.classes.insert(param.var, (class, Some(out)));
        }
    }

    pub fn enter_receiver(&mut self, this: VarId) {
        let class = self.cx.types.class_of(self.cx.types.vars[this].ty);
        let local = if class.is_some_and(|it| self.table.classes[it].is_package) {
            let local = self.draft.local(Some(Symbol::new("package")), ir::Ty::Class);
            self.classes.insert(this, (local, None));
            local
        } else {
            let local = self.draft.local(Some(Symbol::new("this")), ir::Ty::Object(class));
            self.draft.has_receiver = true;
            self.locals.insert(this, local);
            local
        };
        self.draft.params.push(local);
    }

    /// The statements of a function or closure. With a result, a last expression is that result.
    pub(super) fn function_body(&mut self, block: &'a ast::Block, name: Span) -> Vec<Stmt> {
        let declared = self.declared_result();
        let mut stmts = Vec::new();
        for (at, stmt) in block.stmts.iter().enumerate() {
            match &stmt.kind {
                StmtKind::Expr(last)
                    if at + 1 == block.stmts.len()
                        && declared != Some(Ty::VOID)
                        && self.is_reachable =>
                {
                    self.last_expression(last, declared, &mut stmts);
                }
                StmtKind::Expr(ast::Expr {
                    kind: ast::ExprKind::Assign { op: None, .. }, ..
                }) if self.frames.len() == 1 => {
                    self.stmt(stmt, &mut stmts);
                    self.learn_alias();
                }
                _ => self.stmt(stmt, &mut stmts),
            }
        }
        let is_damaged = block.stmts.last().is_some_and(|it| matches!(it.kind, StmtKind::Invalid));
        if let Some(result) = declared
            .filter(|&it| self.is_reachable && !is_damaged && it != Ty::VOID && it != Ty::ERROR)
        {
            let error =
                self.missing_result(result, name).also(block.end, "control can reach this end");
            self.report(error);
        }
        stmts
    }

    pub(super) fn missing_result(&mut self, result: Ty, span: Span) -> Diagnostic {
        let message = format!("this can end without its `{}` result", self.cx.types.show(result));
        Diagnostic::error(codes::MISSING_RESULT, span, message)
            .help("end every path with `return`, or the body with an expression")
    }

    pub(super) fn last_expression(
        &mut self,
        expr: &'a ast::Expr,
        declared: Option<Ty>,
        stmts: &mut Vec<Stmt>,
    ) {
        let value = self.expr(expr, declared);
        let is_effect =
            matches!(expr.kind, ast::ExprKind::Assign { .. } | ast::ExprKind::Step { .. });
        if value.ty == Ty::VOID || value.ty == Ty::NEVER || declared.is_none() && is_effect {
            self.is_reachable &= value.ty != Ty::NEVER;
            return stmts.push(Stmt::Expr(value.ir));
        }
        stmts.push(self.return_value(value));
        self.is_reachable = false;
    }

    /// After `this.f = p;` at the top level of a constructor, the two are one object.
    fn learn_alias(&mut self) {
        let types = &mut self.cx.types;
        let Some((field, value)) =
            self.last_final.take().filter(|it| types.is_path(it.0) && types.is_path(it.1))
        else {
            return;
        };
        let value = types.dealias(value);
        let mut steps =
            std::iter::successors(Some(value), |&it| types.parts(types.kind(it)).next());
        if matches!(types.kind(field), Kind::Field(..)) && !steps.any(|it| it == field) {
            types.aliases.push((field, value));
        }
    }

    pub(in crate::check) fn check_initialisers(cx: &mut Checker<'a>, body: BodyId) {
        let table = cx.table;
        let fields = || {
            table.bodies[body].decls.iter().filter_map(|&decl| match table.decls[decl].kind {
                DeclKind::Field { init: Some(init), .. } if !table.decls[decl].is_static => {
                    Some((decl, init))
                }
                _ => None,
            })
        };
        if fields().next().is_none() {
            return;
        }
        let class = table.bodies[body].class;
        let (stmts, draft) = Code::settle(cx, &Scope::new(table.body_site(body), false), |code| {
            let this = code.cx.types.this_var(class);
            code.enter_receiver(this);
            let set = |(decl, init): (DeclId, &'a ast::Expr)| {
                let (ty, at) = (code.cx.types.field_type(decl), At(table.decls[decl].name.span));
                let value = code.check(init, ty);
                let place = ir::Place::Field(
                    code.draft.read(code.locals[&this], at).into(),
                    code.cx.field(decl),
                );
                Stmt::Expr(at.assign(place, value.ir, code.cx.erase(ty)))
            };
            fields().map(set).collect()
        });
        let function = draft.finish(cx.made_for(class, "fields"), ir::Ty::Void, stmts);
        cx.define(FunctionKey::Initialisers(body), function);
    }

    pub(in crate::check) fn check_static(
        cx: &mut Checker<'a>,
        decl: DeclId,
        init: Option<&'a ast::Expr>,
    ) {
        let (it, ty) = (&cx.table.decls[decl], cx.types.field_type(decl));
        let Some(init) = init else {
            if it.is_final {
                let message = format!("the final {} `{}` is never set", it.noun(), it.name.name);
                cx.report(
                    Diagnostic::error(codes::NOT_ASSIGNABLE, it.name.span, message)
                        .help("give it an initialiser"),
                );
            }
            return;
        };
        let ((value, constant), draft) = Code::settle(cx, &Scope::of(cx.table, decl), |code| {
            let value = code.check(init, ty).ir;
            let constant = code.constant(&value);
            (value, constant)
        });
        cx.constants.extend(constant.filter(|_| it.is_final).map(|it| (decl, it)));
        let function = draft.finish(cx.origin(decl), cx.erase(ty), vec![Stmt::Return(Some(value))]);
        cx.define(FunctionKey::StaticValue(decl), function);
    }
}

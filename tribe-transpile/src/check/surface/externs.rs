//! Describes `extern` functions, and checks the claims that their types make of what Rust returns.

use super::entries::Head;
use super::guards::{Direction, Guard, classless, is_testable, needs_guard};
use super::shapes::Generics;
use super::values::Written;
use super::{Builder, codes};
use crate::check::Checker;
use crate::check::link::{At, Draft, FunctionKey};
use crate::diagnostics::Diagnostic;
use crate::ir::surface::{self, Extern, Value};
use crate::ir::{self, Callee};
use crate::syntax::ast::{self, MethodBody, RustPath};
use crate::table::{Decl, DeclId, DeclKind};

fn extern_method<'a>(decl: &Decl<'a>) -> Option<(&'a ast::Method, &'a RustPath)> {
    match decl.kind {
        DeclKind::Method(method @ ast::Method { body: MethodBody::Extern(path), .. }) => {
            Some((method, path))
        }
        _ => None,
    }
}

pub fn is_extern(decl: &Decl) -> bool {
    extern_method(decl).is_some() || matches!(decl.kind, DeclKind::ExternType(_))
}

/// Whether a path in the text may be the top-level item that we generate under `name`. If the
/// user's own were missing, the `extern` would then stand for itself, with no error.
pub fn mentions(path: &RustPath, name: &str) -> bool {
    let text = path.text.split("::").map(str::trim).collect::<Vec<_>>().join("::");
    let mut paths = text.split(|it: char| !it.is_alphanumeric() && it != '_' && it != ':');
    paths.any(|path| matches!(path.strip_suffix(name), Some("" | "self::" | "crate::")))
}

impl Checker<'_> {
    pub(in crate::check) fn check_externs(&mut self) {
        for (decl, it) in self.table.decls.entries() {
            let Some((method, _)) = extern_method(it) else { continue };
            let signature = self.types.signature(decl);
            let params = signature
                .params
                .iter()
                .zip(&method.params)
                .map(|(it, written)| (it.ty, &written.ty, Direction::Out));
            for (ty, written, direction) in
                params.chain([(signature.result, &method.result, Direction::In)])
            {
                if !is_testable(&mut self.types, ty, direction) {
                    let message =
                        format!("Rust cannot supply values for `{}`", self.types.show(ty));
                    let error = Diagnostic::error(codes::UNTESTABLE_EXTERN, written.span, message)
                        .note("what Rust supplies is checked, and only the class and the family of an object can be tested")
                        .help("use a type that a cast could test");
                    self.report(error);
                }
            }
        }
    }
}

impl Builder<'_, '_> {
    pub(super) fn add_externs(&mut self) {
        for (decl, it) in self.table.decls.entries() {
            if let Some((method, path)) = extern_method(it) {
                self.add_extern(decl, method, path);
            }
        }
    }

    fn add_extern(&mut self, decl: DeclId, method: &ast::Method, path: &RustPath) {
        let (declared, head) = (self.checker.types.signature(decl), self.head(decl));
        let (title, at) = (self.table.decl_name(decl), At(method.name.span));
        let mut signature = surface::Signature {
            title: title.clone(),
            span: at.0,
            type_params: Vec::new(),
            params: Vec::new(),
            result: Value::Void,
        };
        let (plain, written) = (&mut Generics::default(), Written::method(method));
        if let Head::Object(class) = head {
            let this = self.checker.types.this(class);
            signature.params.push(("this".into(), self.value(plain, this, None)));
        }
        for (param, written) in declared.params.iter().zip(written.params) {
            signature
                .params
                .push((param.name.name.to_string(), self.value(plain, param.ty, Some(written))));
        }
        signature.result = self.value(plain, declared.result, written.result);

        let id = self.checker.function(FunctionKey::Decl(decl));
        let (types, outline) = (&mut self.checker.types, &self.outline);
        let is_direct = !matches!(head, Head::Package(_))
            && declared.type_params.is_empty()
            && !needs_guard(outline, types, declared.result, Direction::In)
            && !declared.params.iter().any(|it| needs_guard(outline, types, it.ty, Direction::Out));
        if is_direct {
            self.outline.surface.externs.insert(id, Extern::Named(signature));
            return;
        }

        // The declared function becomes the checks around a bare call.
        let mut bare = Draft::default();
        signature
            .params
            .iter()
            .for_each(|(name, value)| drop(bare.param(name, value.erased(), at)));
        let (origin, result) = (self.checker.origin(decl), self.checker.erase(declared.result));
        let bare = bare.finish(origin.clone(), classless(&result), Vec::new());
        let bare = self
            .checker
            .add_function(ir::Function { body: ir::FunctionBody::Extern(path.clone()), ..bare });
        self.outline.surface.externs.insert(bare, Extern::Named(signature));

        let (mut draft, mut args, mut body) = (Draft::default(), Vec::new(), Vec::new());
        let this = match head {
            Head::Object(class) => Some(draft.receiver("this", Some(class), at)),
            Head::Package(_) => Some(draft.param("class", ir::Ty::Class, at)),
            _ => None,
        };
        args.extend(this.clone().filter(|_| matches!(head, Head::Object(_))));
        let vars = declared.this.zip(this).into_iter().collect();
        let mut guard = Guard { checker: self.checker, outline: &self.outline, draft, vars, at };
        let params: Vec<_> = declared.params.iter().map(|it| guard.param(it)).collect();
        for param in &declared.type_params {
            let class = guard.draft.param(param.name.name.as_str(), ir::Ty::Class, at);
            let out = guard.draft.param("out", ir::Ty::Object(None), at);
            guard.vars.extend([(param.var, class), (param.var, out)]);
        }
        for (value, param) in params.into_iter().zip(&declared.params) {
            let what = format!("parameter `{}` of `{title}`", param.name.name);
            args.push(guard.guard(value, param.ty, Direction::Out, &what, &mut body));
        }
        let call = at.call(Callee::Function(bare), args, classless(&result));
        guard.give(
            call,
            declared.result,
            Direction::In,
            &format!("the result of `{title}`"),
            &mut body,
        );
        let function = guard.draft.finish(origin, result, body);
        self.checker.define(FunctionKey::Decl(decl), function);
    }
}

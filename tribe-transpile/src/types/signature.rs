//! The declared types of fields, methods and constructors, resolved once where they are written.

use super::*;
use crate::syntax::ast::{self, Ident};
use crate::table::{DeclKind, duplicate};

#[derive(Clone)]
pub struct Signature {
    /// What the receiver replaces. In a constructor, the object being built.
    pub this: Option<VarId>,
    /// Each with its bound.
    pub type_params: Vec<Param>,
    pub params: Vec<Param>,
    pub result: Ty,
    /// Each use of a parameter in the types.
    pub mentions: Vec<(VarId, Span)>,
}

#[derive(Clone, Copy)]
pub struct Param {
    pub name: Ident,
    pub var: VarId,
    pub ty: Ty,
}

impl Signature {
    /// That of a class with no constructor.
    pub const EMPTY: Self = Self {
        this: None,
        type_params: Vec::new(),
        params: Vec::new(),
        result: Ty::VOID,
        mentions: Vec::new(),
    };

    pub fn all_params(&self) -> impl Iterator<Item = &Param> {
        self.type_params.iter().chain(&self.params)
    }

    pub fn types(&self) -> impl Iterator<Item = Ty> {
        self.all_params().map(|it| it.ty).chain([self.result])
    }

    pub fn has_arity_of(&self, other: &Self) -> bool {
        (self.type_params.len(), self.params.len()) == (other.type_params.len(), other.params.len())
    }

    pub fn depends_on(&self, param: VarId) -> bool {
        self.mentions.iter().any(|it| it.0 == param)
    }

    pub fn receiving(&self, receiver: Ty) -> Subst {
        self.this.map(|this| (this, receiver)).into_iter().collect()
    }
}

impl Types<'_> {
    /// Resolves a declaration in the middle of other work, which goes on undisturbed.
    pub(super) fn aside<T>(&mut self, site: Site, work: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (self.site, self.here, self.diagnostics.len());
        self.site = site;
        let result = work(self);
        (self.site, self.here) = (saved.0, saved.1);
        self.blame_adopter(site.body, saved.2);
        result
    }

    /// Moves the errors in adopted code, from `first` on, to the `adopt` line.
    pub fn blame_adopter(&mut self, body: BodyId, first: usize) {
        let table = self.table;
        let Some(adoption) = table.bodies[body].adoption else { return };
        let extent = &table.bodies[body].extents;
        for mut error in self.diagnostics.split_off(first) {
            let place = error.primary.span;
            // The original has the same mistake.
            if self
                .diagnostics
                .iter()
                .any(|it| it.primary.span == place && it.severity == error.severity)
            {
                continue;
            }
            if extent.iter().any(|it| it.contains(place)) {
                let text = std::mem::take(&mut error.primary.text);
                let text = if text.is_empty() { "in the adopted class".to_owned() } else { text };
                error.related.insert(0, crate::diagnostics::Label { span: place, text });
                error.primary.span = adoption.span;
                error.primary.text = format!(
                    "adopted code is checked again in `{}`",
                    table.body_name(adoption.adopter)
                );
            }
            self.diagnostics.push(error);
        }
    }

    /// The type of a field, in terms of the `this` of its own class.
    pub fn field_type(&mut self, decl: DeclId) -> Ty {
        let it = &self.table.decls[decl];
        let DeclKind::Field { ty: written, .. } = it.kind else { return Ty::ERROR };
        match self.field_types.get(&decl) {
            Some(Lazy::Ready(ty)) => return *ty,
            Some(Lazy::Pending) => {
                let message = format!("the type of `{}` depends on itself", it.name.name);
                let error = Diagnostic::error(codes::TYPE_CYCLE, self.here, message)
                    .also(
                        written.span,
                        "this type needs it, directly or through other final fields",
                    )
                    .help("give one of the fields a type that names no field");
                return self.fail(error);
            }
            None => self.field_types.insert(decl, Lazy::Pending),
        };
        let mut scope = Scope::of(self.table, decl);
        let ty = self.aside(scope.site, |types| types.value_type(&mut scope, written));
        self.field_types.insert(decl, Lazy::Ready(ty));
        ty
    }

    /// The signature of a method or constructor, in terms of the `this` of its own class.
    pub fn signature(&mut self, decl: DeclId) -> Rc<Signature> {
        if let Some(signature) = self.signatures.get(&decl) {
            return signature.clone();
        }
        let scope = Scope::of(self.table, decl);
        let signature = self.aside(scope.site, |types| match types.table.decls[decl].kind {
            DeclKind::Method(it) => {
                types.resolve_signature(scope, &it.type_params, &it.params, Some(&it.result))
            }
            DeclKind::Constructor(it) => types.constructor_signature(scope, it),
            _ => Signature { result: Ty::ERROR, ..Signature::EMPTY },
        });
        self.signatures.entry(decl).or_insert(Rc::new(signature)).clone()
    }

    pub fn constructor_of(&mut self, decl: Option<DeclId>) -> Rc<Signature> {
        decl.map_or_else(|| Rc::new(Signature::EMPTY), |decl| self.signature(decl))
    }

    pub(super) fn resolve_signature(
        &mut self,
        mut scope: Scope,
        type_params: &[ast::TypeParam],
        params: &[ast::Param],
        result: Option<&ast::Type>,
    ) -> Signature {
        let has_this = !scope.is_static && scope.site.body != BodyId::ROOT;
        let this = has_this.then(|| self.this_var(self.table.bodies[scope.site.body].class));
        let mut signature = Signature { this, ..Signature::EMPTY };
        for it in type_params {
            let bound = self.bound(&mut scope, &it.bound);
            signature.type_params.push(self.declare_param(
                &mut scope,
                it.name,
                VarKind::TypeParam(it.name.name),
                bound,
            ));
        }
        for (index, it) in params.iter().enumerate() {
            let first = self.diagnostics.len();
            let ty = self.value_type(&mut scope, &it.ty);
            explain_order(&mut self.diagnostics[first..], &params[index..]);
            signature.params.push(self.declare_param(
                &mut scope,
                it.name,
                VarKind::Stable(it.name.name),
                ty,
            ));
        }
        let result = result.map_or(Ty::VOID, |it| self.result_type(&mut scope, it));
        Signature { result, mentions: scope.mentions, ..signature }
    }

    fn bound(&mut self, scope: &mut Scope, written: &ast::Type) -> Ty {
        let bound = self.resolve(scope, written);
        if bound == Ty::ERROR || self.kind(bound).is_class() {
            return bound;
        }
        let message = format!(
            "the bound of a type variable is a class, and `{}` is not one",
            self.show(bound)
        );
        self.fail(Diagnostic::error(codes::BAD_TYPE, written.span, message))
    }

    fn declare_param(
        &mut self,
        scope: &mut Scope,
        name: Ident,
        kind: VarKind<'static>,
        ty: Ty,
    ) -> Param {
        if let Some(first) = scope.local(name.name) {
            self.fail(duplicate(name, Ident { span: self.vars[first].span, ..name }));
        }
        let var = self.new_var(kind, ty, name.span);
        scope.locals.push((name.name, var));
        self.record(name, Target::At(name.span), ty);
        Param { name, var, ty }
    }

    fn constructor_signature(&mut self, scope: Scope, written: &ast::Constructor) -> Signature {
        let mut signature = self.resolve_signature(scope, &[], &written.params, None);
        let is_maker = written.is_maker;
        for (param, written) in signature.params.iter_mut().zip(&written.params) {
            if signature.this.is_some_and(|this| self.needs_object(param.ty, this, is_maker)) {
                let message =
                    format!("the type `{}` depends on the object being built", self.show(param.ty));
                let error = Diagnostic::error(codes::NO_OBJECT, written.ty.span, message)
                    .help("depend on `out`, `^This` or an earlier parameter");
                param.ty = self.fail(error);
                self.vars[param.var].ty = Ty::ERROR;
            }
        }
        signature
    }

    /// Whether a type depends on more of a variable than its family and its static members.
    /// A subclass may inherit a constructor, and `This` would change under its callers; it never
    /// inherits a maker.
    fn needs_object(&self, ty: Ty, var: VarId, is_maker: bool) -> bool {
        match self.kind(ty) {
            Kind::Var(it) => it == var,
            Kind::ClassOf(it) if self.kind(it) == Kind::Var(var) => !is_maker,
            Kind::Member { outer, .. }
                if self.nesting(ty) == Some(crate::table::Nesting::Static) =>
            {
                self.needs_object(outer, var, true)
            }
            Kind::Out(it) | Kind::Up(it) | Kind::Interface(_, it)
                if self.kind(it) == Kind::Var(var) =>
            {
                false
            }
            kind => self.parts(kind).any(|it| self.needs_object(it, var, is_maker)),
        }
    }

    /// A signature as a call on the path `receiver` sees it, with parameters of its own.
    pub fn seen_from(&mut self, signature: &Signature, receiver: Ty) -> Signature {
        let mut subst = signature.receiving(receiver);
        let mut seen = Signature { this: None, ..signature.clone() };
        for param in seen.type_params.iter_mut().chain(&mut seen.params) {
            let ty = self.subst(param.ty, &subst);
            if self.is_object(ty) || ty != param.ty {
                let Var { kind, span, .. } = self.vars[param.var];
                let var = self.new_var(kind, ty, span);
                subst.push((param.var, self.var_type(var)));
                seen.mentions.iter_mut().filter(|it| it.0 == param.var).for_each(|it| it.0 = var);
                (param.var, param.ty) = (var, ty);
            }
        }
        seen.result = self.subst(signature.result, &subst);
        seen
    }

    /// The parameter types and the result of a signature on `receiver`, with the parameters of
    /// `like` for its own. `None` if the two differ in length or in their type variables.
    pub fn aligned(
        &mut self,
        signature: &Signature,
        receiver: Ty,
        like: &Signature,
    ) -> Option<(Vec<Ty>, Ty)> {
        if !signature.has_arity_of(like) {
            return None;
        }
        let mut subst = signature.receiving(receiver);
        let mut params = Vec::new();
        for (own, theirs) in signature.all_params().zip(like.all_params()) {
            let ty = self.subst(own.ty, &subst);
            if signature.depends_on(own.var) {
                let path = self.var_type(theirs.var);
                let is_usable = self.is_path(path) && self.is_subtype(path, ty);
                subst.push((own.var, if is_usable { path } else { self.some(ty) }));
            }
            params.push(ty);
        }
        let bounds: Vec<Ty> = params.drain(..like.type_params.len()).collect();
        let agree =
            bounds.iter().zip(&like.type_params).all(|(&own, theirs)| self.is_same(own, theirs.ty));
        agree.then(|| (params, self.subst(signature.result, &subst)))
    }

    /// The result of a signature in the terms of `like`, if the two have the same parameters.
    pub fn result_like(
        &mut self,
        signature: &Signature,
        receiver: Ty,
        like: &Signature,
    ) -> Option<Ty> {
        let (params, result) = self.aligned(signature, receiver, like)?;
        params
            .iter()
            .zip(&like.params)
            .all(|(&own, theirs)| self.is_same(own, theirs.ty))
            .then_some(result)
    }

    /// The declaration of a method that promises the narrowest result in a class.
    pub fn narrowest(&mut self, class: ClassId, decl: DeclId) -> DeclId {
        let table = self.table;
        if table.decls[decl].is_static {
            return decl;
        }
        // What a call reaches fits every declaration.
        if let Some(implementation) = table.implementation(class, decl, None) {
            return implementation;
        }
        let this = self.this(class);
        let mut best = decl;
        for other in table.with_group(class, decl, <[DeclId]>::to_vec) {
            let (ours, theirs) = (self.signature(best), self.signature(other));
            let ours = self.seen_from(&ours, this);
            if self
                .result_like(&theirs, this, &ours)
                .is_some_and(|it| !self.is_subtype(ours.result, it))
            {
                best = other;
            }
        }
        best
    }
}

/// Points out a parameter that a type names too early.
fn explain_order(errors: &mut [Diagnostic], later: &[ast::Param]) {
    for error in errors.iter_mut().filter(|it| it.code == crate::table::codes::UNKNOWN_NAME) {
        if let Some(param) =
            later.iter().find(|it| error.message.ends_with(&format!("`{}`", it.name.name)))
        {
            error.help = Some(format!(
                "a type mentions earlier parameters only; put `{}` first",
                param.name.name
            ));
        }
    }
}

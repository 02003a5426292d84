//! Substitution of paths for variables, and widening a type until it forgets a variable.

use super::*;

/// Simultaneous. A type that is not a path may replace a variable in object types only.
pub type Subst = Vec<(VarId, Ty)>;

impl Types<'_> {
    pub fn subst(&mut self, ty: Ty, subst: &[(VarId, Ty)]) -> Ty {
        let oldest = subst.iter().map(|&(var, _)| var).min();
        self.rebuild(ty, &|types, ty| match types.kind(ty) {
            _ if types.newest_var(ty) < oldest || oldest.is_none() => Some(ty),
            Kind::Var(var) => Some(subst.iter().find(|it| it.0 == var).map_or(ty, |it| it.1)),
            _ => None,
        })
    }

    /// Replaces the parts that `replace` knows, and normalises what is around them.
    pub(super) fn rebuild(&mut self, ty: Ty, replace: &dyn Fn(&Self, Ty) -> Option<Ty>) -> Ty {
        if let Some(replaced) = replace(self, ty) {
            return replaced;
        }
        let kind = self.kind(ty);
        let Some(old) = self.parts(kind).last() else { return ty };
        let new = self.rebuild(old, replace);
        match kind {
            Kind::Map(key, _) => {
                let key = self.rebuild(key, replace);
                self.make(Kind::Map(key, new))
            }
            Kind::Function(params, _) => {
                let params: Vec<Ty> =
                    self.list(params).iter().map(|&it| self.rebuild(it, replace)).collect();
                self.function(&params, new)
            }
            _ if new == old => ty,
            Kind::Array(_) => self.make(Kind::Array(new)),
            Kind::List(_) => self.make(Kind::List(new)),
            Kind::Interface(shape, _) => self.make(Kind::Interface(shape, new)),
            Kind::Field(_, decl) => self.field(new, decl),
            Kind::Out(_) => self.out(new),
            Kind::Member { class, is_exact, .. } => {
                self.member(new, self.table.classes[class].key, is_exact)
            }
            Kind::AnyIn(_) => self.any_in(new),
            Kind::ClassOf(_) => self.class_type(new),
            Kind::Open(_) => self.open(new),
            Kind::Up(_) => self.class_of(old).map_or(Ty::ERROR, |class| self.container(new, class)),
            _ => ty,
        }
    }

    /// The newest variable in the type that passes the test.
    pub fn find_var(&self, ty: Ty, test: &dyn Fn(VarId) -> bool) -> Option<VarId> {
        match self.kind(ty) {
            _ if self.is_absolute(ty) => None,
            Kind::Var(var) => Some(var).filter(|&it| test(it)),
            kind => self.parts(kind).filter_map(|it| self.find_var(it, test)).max(),
        }
    }

    pub fn mentions(&self, ty: Ty, var: VarId) -> bool {
        self.newest_var(ty) >= Some(var) && self.find_var(ty, &|it| it == var).is_some()
    }

    pub fn is_hidden(&self, var: VarId) -> bool {
        matches!(self.vars[var].kind, VarKind::Hidden(_))
    }

    /// A supertype that does not mention the variable. A container has none: it is invariant.
    fn forget(&mut self, ty: Ty, var: VarId) -> Option<Ty> {
        match self.kind(ty) {
            _ if !self.mentions(ty, var) => Some(ty),
            Kind::Array(_) | Kind::List(_) | Kind::Map(..) => None,
            Kind::Function(params, result) => {
                let params = self.list(params);
                let result = self.forget(result, var)?;
                (!params.iter().any(|&it| self.mentions(it, var)))
                    .then(|| self.function(&params, result))
            }
            _ => Some(self.subst(ty, &[(var, self.vars[var].ty)])),
        }
    }

    /// A supertype without the variables that are gone, or the variable that it cannot lose.
    pub fn avoid(
        &mut self,
        mut ty: Ty,
        is_gone: &dyn Fn(&Self, VarId) -> bool,
    ) -> Result<Ty, VarId> {
        while let Some(var) = self.find_var(ty, &|it| is_gone(self, it)) {
            ty = self.forget(ty, var).ok_or(var)?;
        }
        Ok(ty)
    }

    pub fn without_hidden(&mut self, ty: Ty) -> Result<Ty, VarId> {
        self.avoid(ty, &Self::is_hidden)
    }

    /// The type without its singleton. `this` stays in its family.
    pub fn declared(&mut self, mut ty: Ty) -> Ty {
        while let Some(upper) = self.upper(ty).filter(|_| self.is_path(ty)) {
            ty = match (self.kind(ty), self.class_of(ty)) {
                (Kind::Var(var), Some(class)) if matches!(self.vars[var].kind, VarKind::This) => {
                    return self.as_member(ty, class);
                }
                _ => upper,
            };
        }
        ty
    }

    /// The type of a `var` that is assigned again: no singleton, hidden name or last exact step.
    pub fn loosen(&mut self, ty: Ty) -> Result<Ty, VarId> {
        let declared = self.declared(ty);
        let ty = self.without_hidden(declared)?;
        let head = self.head(ty).filter(|&it| matches!(self.vars[it].kind, VarKind::TypeParam(_)));
        let is_variable = head.is_some_and(|it| self.type_variable(it) == ty);
        Ok(match (self.kind(ty), self.class_of(ty)) {
            (kind, Some(class)) if kind.is_class() && !is_variable => self.as_member(ty, class),
            _ => ty,
        })
    }

    /// The type with each field that the constructor has set replaced by its value.
    pub fn dealias(&mut self, mut ty: Ty) -> Ty {
        for _ in 0..self.aliases.len() {
            let next = self.rebuild(ty, &|types, ty| {
                types.aliases.iter().find(|it| it.0 == ty).map(|it| it.1)
            });
            if std::mem::replace(&mut ty, next) == next {
                break;
            }
        }
        ty
    }
}

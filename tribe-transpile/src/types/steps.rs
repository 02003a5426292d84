//! The steps of object families, `.C`, `.f` and `.out`, each giving a normal form.

use super::*;
use crate::table::{ClassKey, Nesting};

/// A step that leads from one object to one object.
#[derive(Clone, Copy)]
enum Step {
    Field(DeclId),
    Out,
}

impl Step {
    fn on(self, base: Ty) -> Kind {
        match self {
            Step::Field(decl) => Kind::Field(base, decl),
            Step::Out => Kind::Out(base),
        }
    }
}

impl Types<'_> {
    /// `*.A.B`, or `@A@B`.
    pub fn absolute(&mut self, class: ClassId, is_exact: bool) -> Ty {
        if class == ClassId::ROOT {
            return Ty::ROOT;
        }
        let it = &self.table.classes[class];
        let outer = self.absolute(it.container, is_exact);
        self.member(outer, it.key, is_exact)
    }

    /// TYPE-CLASS: `T.C` or `T@C`. A final class has no subclass of another name.
    pub fn member(&mut self, outer: Ty, key: ClassKey, is_exact: bool) -> Ty {
        let Some(class) = self.class_of(outer).and_then(|it| self.table.nested(it, key)) else {
            return Ty::ERROR;
        };
        let it = &self.table.classes[class];
        let outer = if it.nesting == Nesting::Static { self.open(outer) } else { outer };
        self.intern(Kind::Member { outer, class, is_exact: is_exact || it.is_final }, None)
    }

    /// DEF-OBJ: `T.Object`.
    pub fn any_in(&mut self, outer: Ty) -> Ty {
        if outer == Ty::ROOT { Ty::OBJECT } else { self.intern(Kind::AnyIn(outer), None) }
    }

    /// The declared type of a field, for the object `owner`.
    pub fn field_type_for(&mut self, decl: DeclId, owner: Ty) -> Ty {
        let ty = self.field_type(decl);
        let this = self.this_var(self.table.bodies[self.table.decls[decl].body].class);
        self.subst(ty, &[(this, owner)])
    }

    /// TYPE-FINAL-FIELD: `T.f`, for a final field that holds an object.
    pub fn field(&mut self, base: Ty, decl: DeclId) -> Ty {
        let Some(class) = self.class_of(base) else { return Ty::ERROR };
        let step = Step::Field(self.table.root_decl(class, decl));
        self.step(base, step)
    }

    /// Whether `T.out` means anything.
    pub fn has_out(&self, ty: Ty) -> bool {
        match self.nesting(ty) {
            Some(nesting) => matches!(nesting, Nesting::Inner | Nesting::TopLevel),
            None => matches!(self.kind(self.unfolded(ty)), Kind::AnyIn(_)),
        }
    }

    /// TYPE-OUT and SUB-OUT-1: `T.out`, where `T.C.out` is `T`.
    pub fn out(&mut self, base: Ty) -> Ty {
        match self.kind(base) {
            _ if !self.has_out(base) => Ty::ERROR,
            _ if self.nesting(base) == Some(Nesting::TopLevel) => Ty::ROOT,
            Kind::Member { outer, .. } | Kind::AnyIn(outer) => outer,
            Kind::ClassOf(path) => self.out(path),
            Kind::Open(class) => {
                let out = self.out(class);
                self.open(out)
            }
            Kind::Up(_) => self.own_container(base),
            _ => self.step(base, Step::Out),
        }
    }

    fn step(&mut self, base: Ty, step: Step) -> Ty {
        if let Some(ty) = self.interned(step.on(base)) {
            return ty;
        }
        if !self.is_path(base) {
            return self.step_each(base, step);
        }
        let upper = match step {
            Step::Field(decl) => self.field_type_for(decl, base),
            Step::Out => self.upper(base).map_or(Ty::ERROR, |upper| self.out(upper)),
        };
        // SUB-SINGLETON: a path below another path is that path.
        if self.is_path(upper) || !self.is_object(upper) {
            return upper;
        }
        self.intern(step.on(base), Some(upper))
    }

    /// Takes the step as it would be taken from any one object of the type.
    fn step_each(&mut self, base: Ty, step: Step) -> Ty {
        let Some((this, many, one)) = self.one_of(base) else { return Ty::ERROR };
        let stepped = self.step(one, step);
        match self.upper(stepped) {
            Some(upper) if self.kind(stepped) == step.on(one) => {
                let upper = self.subst(upper, &[(this, many)]);
                self.intern(step.on(base), Some(upper))
            }
            _ => self.subst(stepped, &[(this, many)]),
        }
    }

    /// Splits `T.f.out` into a variable, `T`, and the same steps from that variable.
    fn one_of(&mut self, ty: Ty) -> Option<(VarId, Ty, Ty)> {
        let (base, step) = match self.kind(ty) {
            Kind::Field(base, decl) => (base, Step::Field(decl)),
            Kind::Out(base) => (base, Step::Out),
            _ => {
                let class = self.class_of(ty)?;
                return Some((self.this_var(class), ty, self.this(class)));
            }
        };
        let (this, many, one) = self.one_of(base)?;
        Some((this, many, self.step(one, step)))
    }
}

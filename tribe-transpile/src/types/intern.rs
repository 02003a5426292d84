//! Interning, and what is known of a type from its form alone.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ty::{BUILT_IN, TyList};
use super::*;
use crate::table::Nesting;

/// Aliases can double the length of a path with each field.
const MAX_STEPS: u32 = 2_048;
/// The parser's limit on written types, which `var` could otherwise pass. rustc pays for each level.
const MAX_CONTAINERS: u32 = crate::syntax::limits::TYPE_NESTING;

#[derive(Clone, Copy)]
struct Info {
    kind: Kind,
    class: Option<ClassId>,
    upper: Option<Ty>,
    is_path: bool,
    newest_var: Option<VarId>,
    depth: u32,
    /// How many containers and function types lie inside one another.
    containers: u32,
}

pub struct Interner {
    infos: IndexVec<Ty, Info>,
    ids: FxHashMap<Kind, Ty>,
    lists: IndexVec<TyList, Rc<[Ty]>>,
    list_ids: FxHashMap<Rc<[Ty]>, TyList>,
}

impl Interner {
    pub fn new() -> Self {
        let info = |&kind: &Kind| {
            let is_path = kind == Kind::Root;
            let class = is_path.then_some(ClassId::ROOT);
            Info { kind, class, upper: None, is_path, newest_var: None, depth: 0, containers: 0 }
        };
        Self {
            infos: BUILT_IN.iter().map(info).collect(),
            ids: BUILT_IN.into_iter().zip((0..).map(Ty)).collect(),
            lists: IndexVec::default(),
            list_ids: FxHashMap::default(),
        }
    }
}

impl<'a> Types<'a> {
    pub fn kind(&self, ty: Ty) -> Kind {
        self.interner.infos[ty].kind
    }

    /// Tribe Figure 7: the absolute class that all objects of the type inherit.
    pub fn class_of(&self, ty: Ty) -> Option<ClassId> {
        self.interner.infos[ty].class
    }

    pub fn nesting(&self, ty: Ty) -> Option<Nesting> {
        self.class_of(ty).map(|class| self.table.classes[class].nesting)
    }

    pub fn is_path(&self, ty: Ty) -> bool {
        self.interner.infos[ty].is_path
    }

    /// SUB-DECL and SUB-FINAL-FIELD: the declared type of a variable, a field, an `out` or a `^`.
    pub fn upper(&self, ty: Ty) -> Option<Ty> {
        self.interner.infos[ty].upper
    }

    /// The first of a type's declared types that is neither a variable, a field nor an `out`.
    pub fn unfolded(&self, mut ty: Ty) -> Ty {
        while let (Kind::Var(_) | Kind::Field(..) | Kind::Out(_), Some(upper)) =
            (self.kind(ty), self.upper(ty))
        {
            ty = upper;
        }
        ty
    }

    pub(super) fn newest_var(&self, ty: Ty) -> Option<VarId> {
        self.interner.infos[ty].newest_var
    }

    /// Whether the type mentions no variable.
    pub fn is_absolute(&self, ty: Ty) -> bool {
        self.newest_var(ty).is_none()
    }

    pub fn is_object(&self, ty: Ty) -> bool {
        self.class_of(ty).is_some()
            || matches!(self.kind(self.unfolded(ty)), Kind::Object | Kind::AnyIn(_))
    }

    pub fn is_nullable(&self, ty: Ty) -> bool {
        use Kind::*;
        !matches!(self.kind(ty), Never | Void | Primitive(_) | String | Enum(_))
    }

    pub fn list(&self, list: TyList) -> Rc<[Ty]> {
        self.interner.lists[list].clone()
    }

    /// The types directly inside a type.
    pub fn parts(&self, kind: Kind) -> impl Iterator<Item = Ty> {
        use Kind::*;
        let (list, own): (&[Ty], _) = match kind {
            Map(key, value) => (&[], [Some(key), Some(value)]),
            Function(params, result) => (&self.interner.lists[params], [Some(result), None]),
            Array(it)
            | List(it)
            | Interface(_, it)
            | Field(it, _)
            | Out(it)
            | AnyIn(it)
            | ClassOf(it)
            | Open(it)
            | Up(it)
            | Member { outer: it, .. } => (&[], [Some(it), None]),
            _ => (&[], [None, None]),
        };
        list.iter().copied().chain(own.into_iter().flatten())
    }

    /// A type that is not an object's, such as a `List`.
    pub fn make(&mut self, kind: Kind) -> Ty {
        self.intern(kind, None)
    }

    pub fn function(&mut self, params: &[Ty], result: Ty) -> Ty {
        let list = self.interner.list_ids.get(params).copied().unwrap_or_else(|| {
            let list = self.interner.lists.push(params.into());
            self.interner.list_ids.insert(self.list(list), list);
            list
        });
        self.make(Kind::Function(list, result))
    }

    pub(super) fn interned(&self, kind: Kind) -> Option<Ty> {
        self.interner.ids.get(&kind).copied()
    }

    /// The caller has put the kind in normal form.
    pub(super) fn intern(&mut self, kind: Kind, upper: Option<Ty>) -> Ty {
        if let Some(ty) = self.interned(kind) {
            return ty;
        }
        if self.parts(kind).chain(upper).any(|it| it == Ty::ERROR) {
            return Ty::ERROR;
        }
        let depth = 1 + self.parts(kind).map(|it| self.interner.infos[it].depth).max().unwrap_or(0);
        if depth > MAX_STEPS {
            let message =
                format!("with its aliases written out, this type has over {MAX_STEPS} steps");
            return self.fail(Diagnostic::error(codes::TYPE_TOO_LONG, self.here, message));
        }
        let inside = self.parts(kind).map(|it| self.interner.infos[it].containers).max();
        let is_container =
            matches!(kind, Kind::Array(_) | Kind::List(_) | Kind::Map(..) | Kind::Function(..));
        let containers = inside.unwrap_or(0) + u32::from(is_container);
        if containers > MAX_CONTAINERS {
            let message = format!("this type nests over {MAX_CONTAINERS} containers or functions");
            return self.fail(Diagnostic::error(codes::TYPE_TOO_LONG, self.here, message));
        }
        let newest_var = match kind {
            Kind::Var(var) => Some(var),
            _ => self.parts(kind).filter_map(|it| self.newest_var(it)).max(),
        };
        let class = match kind {
            Kind::Member { class, .. } => Some(class),
            Kind::ClassOf(it) | Kind::Open(it) => self.class_of(it),
            _ => upper.and_then(|it| self.class_of(it)),
        };
        let is_path = match kind {
            Kind::Var(_) => true,
            Kind::Field(it, _) | Kind::Out(it) => self.is_path(it),
            _ => false,
        };
        let ty = self.interner.infos.push(Info {
            kind,
            class,
            upper,
            is_path,
            newest_var,
            depth,
            containers,
        });
        self.interner.ids.insert(kind, ty);
        ty
    }

    pub fn new_var(&mut self, kind: VarKind<'a>, ty: Ty, span: Span) -> VarId {
        self.vars.push(Var { kind, ty, span })
    }

    /// EXPR-DECL: a variable has its singleton type, if it is a path to an object.
    /// SUB-SINGLETON: one that is declared with a singleton type is that path.
    pub fn var_type(&mut self, var: VarId) -> Ty {
        let Var { kind, ty, .. } = self.vars[var];
        if matches!(kind, VarKind::Assigned(..)) || self.is_path(ty) || !self.is_object(ty) {
            return ty;
        }
        self.intern(Kind::Var(var), Some(ty))
    }

    /// A path for some value of the type: itself if it is one, else a fresh hidden name.
    pub fn some(&mut self, ty: Ty) -> Ty {
        if self.is_path(ty) {
            return ty;
        }
        let var = self.new_var(VarKind::Hidden(None), ty, self.here);
        self.var_type(var)
    }

    pub fn this_var(&mut self, class: ClassId) -> VarId {
        if let Some(&var) = self.this_vars.get(&class) {
            return var;
        }
        let ty = self.absolute(class, false);
        let var = self.new_var(VarKind::This, ty, self.table.blamed_span(class));
        self.this_vars.insert(class, var);
        var
    }

    /// `this` in a class.
    pub fn this(&mut self, class: ClassId) -> Ty {
        let var = self.this_var(class);
        self.var_type(var)
    }

    /// The type of a static or top-level variable as an expression: a path if it is final.
    pub fn static_type(&mut self, decl: DeclId) -> Ty {
        let ty = self.field_type(decl);
        if !self.table.decls[decl].is_final || ty == Ty::ERROR {
            return ty;
        }
        let var = self.static_vars.get(&decl).copied().unwrap_or_else(|| {
            self.new_var(VarKind::Static(decl), ty, self.table.decls[decl].name.span)
        });
        self.static_vars.insert(decl, var);
        self.var_type(var)
    }

    /// The variable that an object type starts from.
    pub fn head(&self, ty: Ty) -> Option<VarId> {
        self.newest_var(ty)
    }
}

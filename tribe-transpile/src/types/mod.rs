//! The one type algebra: path types, class types and structural types, with the signatures of
//! members. Types are interned in normal form, so two paths to one object are the same `Ty`.
//!
//! Every step is defined on every object type, and is monotone. On a path it gives the precise
//! type; on a type of many objects it gives one that holds the result for each of them.

pub mod codes;
mod display;
mod exact;
mod fit;
mod intern;
mod join;
mod locals;
mod resolve;
mod scope;
mod signature;
mod steps;
mod structural;
mod subst;
mod subtype;
mod ty;
mod uses;

pub use fit::Misfit;
pub use resolve::not_a_path;
pub use scope::{BUILTINS, Builtin, Meaning, Scope};
pub use signature::{Param, Signature};
pub use structural::Operation;
pub use subst::Subst;
pub use ty::{Kind, Shape, Ty, Var, VarId, VarKind};
pub use uses::{Target, Use};

use std::rc::Rc;

use intern::Interner;
use rustc_hash::FxHashMap;

use crate::diagnostics::Diagnostic;
use crate::index::IndexVec;
use crate::source::Span;
use crate::table::{BodyId, ClassId, DeclId, Site, Table};

/// What is worked out on demand, and may turn out to need itself.
enum Lazy<T> {
    Pending,
    Ready(T),
}

pub struct Types<'a> {
    pub table: &'a Table<'a>,
    pub vars: IndexVec<VarId, Var<'a>>,
    pub diagnostics: Vec<Diagnostic>,
    /// The code being checked, which decides what `extends private` hides.
    pub site: Site,
    /// The place being checked, for the error on a type that grows too long.
    pub here: Span,
    /// Final fields of `this` that a constructor has set, each with the path that it now equals.
    pub aliases: Vec<(Ty, Ty)>,
    /// Every name and what it means, if an editor has asked for that.
    pub uses: Option<Vec<Use>>,
    interner: Interner,
    this_vars: FxHashMap<ClassId, VarId>,
    static_vars: FxHashMap<DeclId, VarId>,
    field_types: FxHashMap<DeclId, Lazy<Ty>>,
    signatures: FxHashMap<DeclId, Rc<Signature>>,
    operations: FxHashMap<Shape, Lazy<Rc<[Operation]>>>,
    /// Each `typeof` written, to be checked when no signature is half resolved.
    typeofs: Vec<(ClassId, Span)>,
}

impl<'a> Types<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        Self {
            table,
            vars: IndexVec::default(),
            diagnostics: Vec::new(),
            site: table.body_site(BodyId::ROOT),
            here: Span::START,
            aliases: Vec::new(),
            uses: None,
            interner: Interner::new(),
            this_vars: FxHashMap::default(),
            static_vars: FxHashMap::default(),
            field_types: FxHashMap::default(),
            signatures: FxHashMap::default(),
            operations: FxHashMap::default(),
            typeofs: Vec::new(),
        }
    }

    /// Reports an error, and gives the type that silences its consequences.
    pub fn fail(&mut self, error: Diagnostic) -> Ty {
        self.diagnostics.push(error);
        Ty::ERROR
    }
}

//! Checks statements and expressions (Tribe Figure 9), and lowers them.
//!
//! Two facts about a function are learnt only by checking it: which locals are assigned, and so
//! are no paths, and which hidden names are needed at run time. A function is checked again
//! whenever it has taught something new; only the last round counts.

mod assign;
mod call;
mod cast;
mod closure;
mod coerce;
mod constant;
mod create;
mod entry;
mod expr;
mod function;
mod generics;
pub mod library;
mod locals;
mod mismatch;
mod names;
mod operators;
mod qualified;
mod runtime;
mod stmt;
mod switch;

pub use mismatch::mismatch;

use super::classes::ConstructorEffects;
use super::link::{At, Draft};
use super::*;
use crate::ir::{ExprKind, LabelId, LocalId, Stmt};
use crate::source::Span;
use crate::syntax::ast::{self, Ident};
use crate::types::{self, Scope, Target, VarId, VarKind};

/// A checked expression.
#[derive(Clone)]
pub struct Value {
    pub ir: ir::Expr,
    pub ty: Ty,
}

impl Value {
    fn error(span: Span) -> Self {
        Self { ir: At(span).default(ir::Ty::Void), ty: Ty::ERROR }
    }

    fn is_error(&self) -> bool {
        self.ty == Ty::ERROR
    }

    fn span(&self) -> Span {
        Span { start: self.ir.start, ..self.ir.span }
    }

    fn at(&self) -> At {
        At(self.ir.span)
    }
}

/// What earlier rounds have found out.
#[derive(Default)]
struct Lessons {
    /// Where each assigned local is declared, and where it is assigned.
    assigned: FxHashMap<Span, Span>,
    /// The expressions whose hidden names need a variable.
    kept: rustc_hash::FxHashSet<Span>,
}

/// A function, or a closure in it.
struct Frame {
    /// Earlier locals are captured.
    first_local: LocalId,
    captures: Vec<LocalId>,
    result: Outcome,
    targets: Vec<JumpTarget>,
}

/// Where the values of `return` or `yield` go.
enum Outcome {
    Declared(Ty),
    /// Each is replaced in the IR by its position here, until their common type is known.
    Inferred {
        hint: Option<Ty>,
        values: Vec<Value>,
    },
}

struct JumpTarget {
    label: LabelId,
    kind: TargetKind,
    names: Vec<Symbol>,
    is_broken: bool,
    is_continued: bool,
}

enum TargetKind {
    Loop,
    Switch,
    Block,
    /// No jump but `yield` leaves it.
    SwitchValue(LocalId, Outcome),
}

/// The state of checking one function.
pub struct Code<'c, 'a> {
    pub cx: &'c mut Checker<'a>,
    pub draft: Draft,
    table: &'a Table<'a>,
    scope: Scope,
    frames: Vec<Frame>,
    /// The local that holds each variable, hidden name and `this`.
    locals: FxHashMap<VarId, LocalId>,
    /// The class and the `out` of each type variable, and the class of a package's `this`.
    classes: FxHashMap<VarId, (LocalId, Option<LocalId>)>,
    /// The `final` locals, each with its value if that is a constant.
    finals: FxHashMap<VarId, Option<ir::Const>>,
    lessons: Lessons,
    has_learnt: bool,
    is_reachable: bool,
    /// In a constructor, what it does.
    effects: Option<ConstructorEffects>,
    /// The last assignment to a final field: its path, and the type of the value.
    last_final: Option<(Ty, Ty)>,
}

impl<'c, 'a> Code<'c, 'a> {
    pub fn new(cx: &'c mut Checker<'a>, scope: Scope) -> Self {
        cx.types.site = scope.site;
        let outermost = Frame {
            first_local: LocalId(0),
            captures: Vec::new(),
            result: Outcome::Declared(Ty::VOID),
            targets: Vec::new(),
        };
        Self {
            table: cx.table,
            cx,
            draft: Draft::default(),
            scope,
            frames: vec![outermost],
            locals: FxHashMap::default(),
            classes: FxHashMap::default(),
            finals: FxHashMap::default(),
            lessons: Lessons::default(),
            has_learnt: false,
            is_reachable: true,
            effects: None,
            last_final: None,
        }
    }

    /// Runs `work` until a round teaches nothing.
    fn settle<T>(
        cx: &mut Checker<'a>,
        scope: &Scope,
        work: impl Fn(&mut Code<'_, 'a>) -> T,
    ) -> (T, Draft) {
        let (errors, uses) =
            (cx.types.diagnostics.len(), cx.types.uses.as_ref().map_or(0, Vec::len));
        let mut lessons = Lessons::default();
        loop {
            let mut code = Code { lessons, ..Code::new(cx, scope.clone()) };
            let result = work(&mut code);
            let Code { draft, lessons: learnt, has_learnt, .. } = code;
            cx.types.aliases.clear();
            if !has_learnt {
                return (result, draft);
            }
            lessons = learnt;
            cx.types.diagnostics.truncate(errors);
            cx.types.uses.iter_mut().for_each(|it| it.truncate(uses));
        }
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the function's own frame is never popped")
    }

    /// The result of the current function or closure, unless it is being inferred.
    fn declared_result(&mut self) -> Option<Ty> {
        match self.frame().result {
            Outcome::Declared(ty) => Some(ty),
            Outcome::Inferred { .. } => None,
        }
    }

    fn report(&mut self, error: Diagnostic) {
        self.cx.report(error);
    }

    /// Reports an error, and gives the value that silences its consequences.
    fn fail(&mut self, error: Diagnostic) -> Value {
        let span = error.primary.span;
        self.report(error);
        Value::error(span)
    }

    fn value(&mut self, kind: ExprKind, ty: Ty, span: Span) -> Value {
        Value { ir: At(span).expr(kind, self.cx.erase(ty)), ty }
    }

    fn value_type(&mut self, written: &ast::Type) -> Ty {
        self.cx.types.value_type(&mut self.scope, written)
    }

    fn resolve(&mut self, written: &ast::Type) -> Ty {
        self.cx.types.resolve(&mut self.scope, written)
    }

    fn show(&mut self, ty: Ty) -> String {
        self.cx.types.show_value(ty)
    }

    fn kind(&self, ty: Ty) -> Kind {
        self.cx.types.kind(ty)
    }

    fn own_class(&self) -> ClassId {
        self.table.bodies[self.scope.site.body].class
    }
}

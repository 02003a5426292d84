//! Finds what is reachable while it is lowered. A method body is reached only when its slot is
//! called and a class that runs it is instantiated, which is rapid type analysis.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{
    ANY_OBJECT, CellId, Expr, ExprKind, FnId, Function, Inline, Role, Var, erase, stored,
};
use super::fields::{self, Access, Cell};
use super::lower::Body;
use super::views::Views;
use crate::index::IndexVec;
use crate::ir::{self, ClassId, ClassMapId, FieldId, FunctionId, FunctionTy, SlotId, StaticId, Ty};
use crate::source::Span;
use crate::symbol::Symbol;

/// A class of the program, or one made up for a closure, a view or a shared variable.
pub struct ClassUse {
    pub owner: ClassId,
    pub name: Symbol,
    /// Made-up classes that one dispatcher chooses between get neighbouring ids.
    pub group: Option<FnId>,
    pub is_instantiated: bool,
    /// It can be the value of a `Ty::Class`.
    pub is_value: bool,
    once_instantiated: Vec<Consequence>,
    once_value: Vec<Consequence>,
}

#[derive(Clone, Copy)]
pub enum Consequence {
    /// The dispatcher runs this function for the class.
    Runs(FnId, FunctionId),
    /// The same, for a function that is lowered already.
    RunsLowered(FnId, FnId),
    /// Another class becomes a value.
    Value(ClassId),
    /// The dispatcher makes a view with this witness from a view of the class.
    Reviews(FnId, ir::WitnessId),
    /// The dispatcher runs this function on the object behind a view of the class.
    Forwards(FnId, FunctionId),
}

/// What each dispatcher runs for each class.
pub type Tables = FxHashMap<FnId, Vec<(ClassId, FnId)>>;

pub struct Builder<'a> {
    pub program: &'a ir::Program,
    pub functions: IndexVec<FnId, Function>,
    pub tables: Tables,
    pub classes: IndexVec<ClassId, ClassUse>,
    pub cells: IndexVec<CellId, Cell>,
    /// Usually one each; several where a field merges in some classes and not in others.
    pub field_cells: IndexVec<FieldId, Vec<CellId>>,
    pub out: CellId,
    pub globals: ClassId,
    pub views: Views,
    /// For each static variable, its cell, and the function that gives the globals with it set.
    pub statics: FxHashMap<StaticId, (CellId, Option<FnId>)>,
    /// The size of the initialiser of a static variable that is a constant.
    pub constants: FxHashMap<StaticId, Option<usize>>,
    lowered: FxHashMap<FunctionId, FnId>,
    slots: FxHashMap<SlotId, FnId>,
    closure_dispatchers: FxHashMap<Ty, FnId>,
    boxes: FxHashMap<Ty, (ClassId, CellId)>,
    maps: FxHashSet<ClassMapId>,
    pending: Vec<(FunctionId, FnId)>,
    due: Vec<(ClassId, Consequence)>,
}

/// A function type with its classes left out. Closures can meet at a call only if theirs agree.
fn shape(ty: &Ty) -> Ty {
    match ty {
        Ty::Function(function) => Ty::Function(Arc::new(FunctionTy {
            params: function.params.iter().map(shape).collect(),
            result: shape(&function.result),
        })),
        Ty::View(_) => ty.clone(),
        _ => stored(ty),
    }
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a ir::Program) -> Self {
        let (mut cells, field_cells) = fields::cells(program);
        let inner = program.classes.entries().filter(|(_, class)| class.is_inner);
        let mut out = Cell::new(ClassId::ROOT, Symbol::new("out"), ANY_OBJECT, Access::Out);
        out.holders = inner.map(|(id, _)| id).collect();
        // The Rust interface may ask any object for its `out`.
        out.is_used = !program.surface.order.is_empty();
        let mut builder = Self {
            program,
            functions: IndexVec::default(),
            tables: Tables::default(),
            classes: IndexVec::default(),
            out: cells.push(out),
            cells,
            field_cells,
            globals: ClassId::ROOT,
            views: Views::new(program),
            statics: FxHashMap::default(),
            constants: FxHashMap::default(),
            lowered: FxHashMap::default(),
            slots: FxHashMap::default(),
            closure_dispatchers: FxHashMap::default(),
            boxes: FxHashMap::default(),
            maps: FxHashSet::default(),
            pending: Vec::new(),
            due: Vec::new(),
        };
        for class in program.classes.iter() {
            builder.new_class(class.origin.owner, class.origin.name, None);
        }
        builder.globals = builder.new_class(ClassId::ROOT, Symbol::new("Globals"), None);
        builder.instantiate(builder.globals);
        builder
    }

    pub fn new_class(&mut self, owner: ClassId, name: Symbol, group: Option<FnId>) -> ClassId {
        self.classes.push(ClassUse {
            owner,
            name,
            group,
            is_instantiated: false,
            is_value: false,
            once_instantiated: Vec::new(),
            once_value: Vec::new(),
        })
    }

    pub fn new_cell(&mut self, class: ClassId, name: Symbol, ty: Ty, access: Access) -> CellId {
        let mut cell = Cell::new(class, name, ty, access);
        cell.holders.push(class);
        self.cells.push(cell)
    }

    pub fn instantiate(&mut self, class: ClassId) {
        self.use_class(class);
        let used = &mut self.classes[class];
        used.is_instantiated = true;
        self.due.extend(used.once_instantiated.drain(..).map(|then| (class, then)));
    }

    pub fn use_class(&mut self, class: ClassId) {
        let used = &mut self.classes[class];
        used.is_value = true;
        self.due.extend(used.once_value.drain(..).map(|then| (class, then)));
    }

    pub fn once_instantiated(&mut self, class: ClassId, then: Consequence) {
        match &mut self.classes[class] {
            ClassUse { is_instantiated: true, .. } => self.due.push((class, then)),
            used => used.once_instantiated.push(then),
        }
    }

    fn once_value(&mut self, class: ClassId, then: Consequence) {
        match &mut self.classes[class] {
            ClassUse { is_value: true, .. } => self.due.push((class, then)),
            used => used.once_value.push(then),
        }
    }

    pub fn use_map(&mut self, map: ClassMapId) {
        if self.maps.insert(map) {
            for &(from, to) in &self.program.class_maps[map] {
                self.once_value(from, Consequence::Value(to));
            }
        }
    }

    pub fn lower_pending(&mut self) {
        loop {
            if let Some((source, id)) = self.pending.pop() {
                Body::lower_function(self, source, id);
                continue;
            }
            let Some((class, consequence)) = self.due.pop() else { return };
            let (dispatcher, target) = match consequence {
                Consequence::Value(other) => {
                    self.use_class(other);
                    continue;
                }
                Consequence::Runs(dispatcher, source) => (dispatcher, self.function(source)),
                Consequence::RunsLowered(dispatcher, target) => (dispatcher, target),
                Consequence::Reviews(dispatcher, new) => (dispatcher, self.review(dispatcher, new)),
                Consequence::Forwards(dispatcher, to) => (dispatcher, self.forward(dispatcher, to)),
            };
            self.tables.entry(dispatcher).or_default().push((class, target));
        }
    }

    /// A function with these parameters and no body yet.
    pub fn declare(
        &mut self,
        (owner, name, span): (ClassId, Symbol, Span),
        role: Role,
        has_receiver: bool,
        params: impl IntoIterator<Item = (Symbol, Ty)>,
        result: Ty,
    ) -> FnId {
        let var = |(name, ty)| Var { name, ty, is_assigned: false, is_rooted: false };
        let vars: IndexVec<_, _> = params.into_iter().map(var).collect();
        self.functions.push(Function {
            owner,
            name,
            member: name.as_str(),
            span,
            role,
            has_receiver,
            arity: vars.len(),
            vars,
            result,
            body: Vec::new(),
            collects: false,
            is_recursive: false,
            inline: Inline::Unadvised,
            is_generic: false,
        })
    }

    pub fn function(&mut self, source: FunctionId) -> FnId {
        if let Some(&id) = self.lowered.get(&source) {
            return id;
        }
        let function = &self.program.functions[source];
        let is_extern = matches!(function.body, ir::FunctionBody::Extern(_));
        let convert = if is_extern { stored } else { erase };
        let params = function.params.iter().map(|&param| {
            let local = &function.locals[param];
            (local.name.unwrap_or_else(|| Symbol::new("arg")), convert(&local.ty))
        });
        let role = if is_extern { Role::Extern(source) } else { Role::Ordinary };
        let result = convert(&function.result);
        let id = self.declare(place(&function.origin), role, function.has_receiver, params, result);
        self.lowered.insert(source, id);
        self.pending.push((source, id));
        id
    }

    pub fn dispatcher(
        &mut self,
        place: (ClassId, Symbol, Span),
        receiver: Ty,
        params: &[Ty],
        result: &Ty,
    ) -> FnId {
        let has_receiver = receiver != Ty::Class;
        let receiver = (Symbol::new(if has_receiver { "this" } else { "class" }), receiver);
        let params = params.iter().map(|ty| (Symbol::new("arg"), erase(ty)));
        let params = std::iter::once(receiver).chain(params);
        let id = self.declare(place, Role::Dispatcher, has_receiver, params, erase(result));
        self.tables.insert(id, Vec::new());
        id
    }

    pub fn slot(&mut self, source: SlotId) -> FnId {
        if let Some(&id) = self.slots.get(&source) {
            return id;
        }
        let slot = &self.program.slots[source];
        let targets = match &slot.targets {
            &ir::Targets::Same(target) => return self.function(target),
            ir::Targets::ByClass(targets) => targets,
        };
        // A dispatcher tests the class anyway, so an extension's need not be narrowed for it.
        let receiver = match slot.params[0] {
            Ty::Object(Some(class)) => Ty::Object(Some(self.first_binding(class))),
            ref other => erase(other),
        };
        let id = self.dispatcher(place(&slot.origin), receiver, &slot.params[1..], &slot.result);
        self.slots.insert(source, id);
        for &(class, target) in targets {
            if slot.params[0] == Ty::Class {
                self.once_value(class, Consequence::Runs(id, target));
            } else {
                self.once_instantiated(class, Consequence::Runs(id, target));
            }
        }
        id
    }

    fn first_binding(&self, mut class: ClassId) -> ClassId {
        while let Some(earlier) = super::classes::further_bound(self.program, class) {
            class = earlier;
        }
        class
    }

    /// What calls the closures of a function type.
    pub fn closure_dispatcher(&mut self, ty: &Ty, span: Span) -> FnId {
        let shape = shape(ty);
        if let Some(&id) = self.closure_dispatchers.get(&shape) {
            return id;
        }
        let Ty::Function(function) = &shape else { unreachable!("only functions are called") };
        let place = (ClassId::ROOT, Symbol::new("call"), span);
        let id = self.dispatcher(place, ANY_OBJECT, &function.params, &function.result);
        self.functions[id].member = "a null function";
        self.closure_dispatchers.insert(shape, id);
        id
    }

    /// The class and cell that hold a variable which closures share.
    pub fn shared_box(&mut self, ty: &Ty) -> (ClassId, CellId) {
        if let Some(&found) = self.boxes.get(ty) {
            return found;
        }
        let class = self.new_class(ClassId::ROOT, Symbol::new("Shared"), None);
        let cell = self.new_cell(class, Symbol::new("value"), ty.clone(), Access::Plain);
        self.boxes.insert(ty.clone(), (class, cell));
        (class, cell)
    }

    /// The parameters of a function, as expressions in it.
    pub fn arguments(&self, function: FnId) -> Vec<Expr> {
        let params = self.functions[function].params();
        params.map(|(id, var)| Expr::new(ExprKind::Var(id), var.ty.clone())).collect()
    }
}

pub fn place(origin: &ir::Origin) -> (ClassId, Symbol, Span) {
    (origin.owner, origin.name, origin.span)
}

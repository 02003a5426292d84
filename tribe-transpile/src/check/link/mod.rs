//! Builds the tables of the IR. Checking a body only asks for ids; what they stand for is filled
//! in at the end, when the program is known to be right.

mod build;
mod create;
mod erase;
mod members;
mod slots;
mod text;
mod views;

pub use build::{At, Draft};
pub use erase::is_alike;
pub use slots::{ClassStep, SlotKey};

use self::members::Names;
use super::*;
use crate::index::IndexVec;
use crate::ir::{FunctionId, SlotId};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum FunctionKey {
    Decl(DeclId),
    /// Runs the field initialisers of a body.
    Initialisers(BodyId),
    /// Gives the first value of a static variable.
    StaticValue(DeclId),
    /// Takes the `out` of an inner class, or any class, and then the constructor's arguments.
    Create {
        class: ClassId,
        maker: Option<DeclId>,
    },
    /// The same, taking both a class and an `out`.
    CreateAt {
        class: ClassId,
        maker: Option<DeclId>,
    },
    /// The text of a value, through this `toString` if one is given.
    Text(ir::Ty, Option<DeclId>),
    /// The text of an object that has no `toString`.
    ClassName,
}

#[derive(Default)]
pub struct Linker {
    /// All but its classes and functions.
    pub program: ir::Program,
    pub functions: IndexVec<FunctionId, Option<ir::Function>>,
    pub main: Option<FunctionId>,
    function_ids: FxHashMap<FunctionKey, FunctionId>,
    wanted_functions: Vec<(FunctionKey, FunctionId)>,
    slot_ids: FxHashMap<SlotKey, SlotId>,
    wanted_slots: Vec<(SlotKey, SlotId)>,
    items: erase::Items,
    tables: slots::Tables,
    views: views::Views,
}

impl Checker<'_> {
    pub fn function(&mut self, key: FunctionKey) -> FunctionId {
        if let Some(&id) = self.link.function_ids.get(&key) {
            return id;
        }
        let id = self.link.functions.push(None);
        self.link.function_ids.insert(key.clone(), id);
        self.link.wanted_functions.push((key, id));
        id
    }

    pub fn define(&mut self, key: FunctionKey, function: ir::Function) {
        let id = self.function(key);
        self.link.functions[id] = Some(function);
    }

    /// Adds a function that nothing asks for by key.
    pub fn add_function(&mut self, function: ir::Function) -> FunctionId {
        self.link.functions.push(Some(function))
    }

    pub fn origin(&self, decl: DeclId) -> ir::Origin {
        let it = &self.table.decls[decl];
        let owner = self.table.bodies[it.body].class;
        ir::Origin { owner, name: it.name.name, span: it.name.span, docs: it.docs.to_vec() }
    }

    /// The origin of something that is made for a class.
    pub fn made_for(&self, owner: ClassId, name: &str) -> ir::Origin {
        ir::Origin {
            owner,
            name: Symbol::new(name),
            span: self.table.blamed_span(owner),
            docs: Vec::new(),
        }
    }

    /// Builds all that has been asked for, and what that asks for in turn.
    pub fn link_all(&mut self) {
        self.link_methods();
        loop {
            if let Some((key, id)) = self.link.wanted_slots.pop() {
                self.link.program.slots[id].targets = ir::Targets::ByClass(self.targets(&key));
            } else if let Some((key, id)) = self.link.wanted_functions.pop() {
                let function = match key {
                    FunctionKey::Decl(_)
                    | FunctionKey::Initialisers(_)
                    | FunctionKey::StaticValue(_) => continue,
                    FunctionKey::Create { class, maker } => self.create_function(class, maker),
                    FunctionKey::CreateAt { class, maker } => self.create_at_function(class, maker),
                    FunctionKey::Text(ty, method) => self.text_function(ty, method),
                    FunctionKey::ClassName => self.class_name_function(),
                };
                self.link.functions[id] = Some(function);
            } else if !self.extend_reviews() {
                return;
            }
        }
    }

    pub fn into_program(mut self) -> ir::Program {
        let mut names = Names::new(self.table);
        let classes = self.table.classes.ids().map(|it| self.lower_class(it, &mut names)).collect();
        let defined =
            |it: Option<ir::Function>| it.expect("every function that is called has been checked");
        let functions = self.link.functions.into_iter().map(defined).collect();
        ir::Program { classes, functions, main: self.link.main, ..self.link.program }
    }

    fn lower_class(&mut self, class: ClassId, names: &mut Names) -> ir::Class {
        let (table, it) = (self.table, &self.table.classes[class]);
        let body = &table.bodies[it.anchor()];
        let docs =
            it.bindings.iter().rev().map(|&it| table.bodies[it].docs).find(|it| !it.is_empty());
        let docs = docs.unwrap_or_default().to_vec();
        let mut parents: Vec<ClassId> = it.parents.iter().map(|it| it.class).collect();
        parents.dedup();
        ir::Class {
            origin: ir::Origin {
                owner: it.container,
                name: it.key.name,
                span: body.name.span,
                docs,
            },
            is_inner: it.nesting == table::Nesting::Inner,
            is_instantiable: it.is_instantiable(),
            parents,
            cells: if it.is_instantiable() { self.cells(class, names) } else { Vec::new() },
        }
    }
}

//! Describes what Rust sees of a checked program, and adds the functions that check what Rust
//! passes in. `ir::surface` is the result, and `emit::api` writes it out.

mod classes;
pub mod codes;
mod collisions;
mod constructors;
mod entries;
mod externs;
mod guards;
mod interfaces;
mod members;
mod offers;
mod shapes;
pub mod spelling;
mod values;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::classes::Outline;
pub use self::collisions::check_names;
use self::offers::{Offers, Role};
use self::spelling::Namespace;
use super::Checker;
use crate::index::IdMap;
use crate::ir::surface::{Entry, Kind, NamedType};
use crate::ir::{self, FunctionId};
use crate::table::{ClassId, DeclId, DeclKind, Table};
use crate::types::Shape;

struct Builder<'c, 'a> {
    checker: &'c mut Checker<'a>,
    table: &'a Table<'a>,
    outline: Outline<'a>,
    offers: IdMap<ClassId, Rc<Offers>>,
    /// For each class, how many of its direct heirs have yet to take its offers.
    heirs_left: IdMap<ClassId, usize>,
    handle_names: Namespace,
    /// What a member runs, or `None` if its arguments cannot be checked.
    entries: FxHashMap<(DeclId, Role), Option<Entry>>,
    /// For each function type, the functions that call a value of it and that make one.
    bridges: FxHashMap<ir::FunctionTy, (FunctionId, FunctionId)>,
    usable: FxHashMap<(ClassId, bool), Option<ir::ClassSetId>>,
    callback: Option<ir::ExternTypeId>,
    /// The enums and interfaces that have a Rust type, the latter in the order of the surface's.
    enums: FxHashMap<DeclId, ir::EnumId>,
    interfaces: Vec<Shape>,
    interface_ids: FxHashMap<Shape, ir::InterfaceId>,
}

impl Checker<'_> {
    /// Without `with_api`, it describes only the `extern` functions.
    pub(super) fn describe_surface(&mut self, with_api: bool) {
        let table = self.table;
        let has_externs = table.decls.iter().any(externs::is_extern);
        if !with_api && !has_externs {
            return;
        }
        let outline = Outline::new(table, with_api);
        let mut handle_names = Namespace::default();
        let mut heirs_left = IdMap::default();
        for class in outline.surface.classes.values() {
            class.parents.iter().for_each(|&parent| *heirs_left.or_default(parent) += 1);
            handle_names.add(&class.names.handle);
        }
        outline.types.values().flatten().for_each(|(name, _)| handle_names.add(name));
        let mut builder = Builder {
            checker: self,
            table,
            outline,
            offers: IdMap::default(),
            heirs_left,
            handle_names,
            entries: FxHashMap::default(),
            bridges: FxHashMap::default(),
            usable: FxHashMap::default(),
            callback: None,
            enums: FxHashMap::default(),
            interfaces: Vec::new(),
            interface_ids: FxHashMap::default(),
        };
        for class in builder.outline.surface.order.clone().into_iter().filter(|_| with_api) {
            builder.add_types(class);
            builder.place_members(class);
            if builder.outline.class(class).kind == Kind::Static {
                builder.add_constructors(class);
            }
            builder.add_display(class);
        }
        builder.add_externs();
        builder.complete_interfaces();
        self.link.program.surface = builder.outline.surface;
    }
}

impl Builder<'_, '_> {
    fn add_types(&mut self, class: ClassId) {
        let mut types = Vec::new();
        for (name, decl) in self.outline.types[class].clone() {
            let ty = match self.table.decls[decl].kind {
                DeclKind::ExternType(rust)
                    if class == ClassId::ROOT && externs::mentions(rust, &name) =>
                {
                    continue;
                }
                DeclKind::ExternType(_) => NamedType::Extern(self.checker.extern_type(decl)),
                DeclKind::Enum(_) => NamedType::Enum(self.enumeration(decl)),
                _ => NamedType::Interface(self.interface(Shape::Interface(decl))),
            };
            types.push((name, ty));
        }
        self.outline.class_mut(class).types = types;
    }

    /// The module and the name for an enum or an interface. One that is not public has them too,
    /// for the public signatures that mention it.
    fn place_type(
        &mut self,
        mut owner: ClassId,
        decl: Option<DeclId>,
        name: String,
    ) -> (ClassId, String) {
        while !self.outline.is_public(owner) {
            owner = self.table.classes[owner].container;
        }
        let known = self.outline.types[owner].iter().find(|it| Some(it.1) == decl);
        let name = known
            .map(|it| it.0.clone())
            .unwrap_or_else(|| self.outline.namespaces.or_default(owner).claim(name));
        (owner, name)
    }
}

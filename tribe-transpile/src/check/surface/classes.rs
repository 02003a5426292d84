//! Which classes Rust sees, what they inherit as far as it can tell, and their names.

use rustc_hash::FxHashSet;

use super::spelling::{Namespace, capitalised, type_name, value_name};
use crate::index::IdMap;
use crate::ir::surface::{Class, Kind, Names, Nested, Surface};
use crate::table::{Access, ClassId, ClassKey, DeclId, DeclKind, Nesting, Table};

/// The classes of the surface, with no members yet.
pub struct Outline<'a> {
    table: &'a Table<'a>,
    pub surface: Surface,
    /// The names of types and modules in each module.
    pub namespaces: IdMap<ClassId, Namespace>,
    /// The public enums, interfaces and extern types of each class, by their Rust names.
    pub types: IdMap<ClassId, Vec<(String, DeclId)>>,
    /// The classes that each one further binds.
    pub bindings: IdMap<ClassId, Vec<ClassId>>,
    /// The first bindings of each nested class.
    first: IdMap<ClassId, Vec<ClassId>>,
}

impl<'a> Outline<'a> {
    /// Without `with_classes`, there is only the root, whose handle holds any object.
    pub fn new(table: &'a Table<'a>, with_classes: bool) -> Self {
        let mut outline = Self {
            table,
            surface: Surface::default(),
            namespaces: IdMap::default(),
            types: IdMap::default(),
            bindings: IdMap::default(),
            first: IdMap::default(),
        };
        outline.add(ClassId::ROOT);
        for &class in table.order.iter().filter(|&&it| with_classes && it != ClassId::ROOT) {
            outline.add(class);
        }
        outline.lose_families();
        for class in outline.surface.order.clone() {
            outline.name_contents(class, with_classes);
        }
        outline
    }

    pub fn is_public(&self, class: ClassId) -> bool {
        self.surface.classes.contains(class)
    }

    pub fn class(&self, class: ClassId) -> &Class {
        &self.surface.classes[class]
    }

    pub fn class_mut(&mut self, class: ClassId) -> &mut Class {
        self.surface.classes.get_mut(class).expect("the class is public")
    }

    /// The public class of this name in a family.
    pub fn nested(&self, family: ClassId, key: ClassKey) -> Option<ClassId> {
        self.table.nested(family, key).filter(|&it| self.is_public(it))
    }

    /// Whether its supertraits stand for all that it inherits.
    pub fn has_only_public_parents(&self, class: ClassId) -> bool {
        let public = &self.class(class).parents;
        self.table.classes[class].parents.iter().all(|it| public.contains(&it.class))
    }

    pub fn first_binding(&self, class: ClassId) -> ClassId {
        self.first[class][0]
    }

    /// The class itself if it is public, else the nearest public one that it is known to extend.
    pub fn nearest(&self, class: ClassId) -> Option<ClassId> {
        match self.is_public(class) {
            true => Some(class).filter(|&it| it != ClassId::ROOT),
            false => self.superclasses(class).pop(),
        }
    }

    /// The public classes that `extends` names, directly or through classes that are not public.
    fn superclasses(&self, class: ClassId) -> Vec<ClassId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![class], FxHashSet::default());
        while let Some(class) = pending.pop() {
            for parent in &self.table.classes[class].parents {
                let is_open = parent.edge.is_some_and(|it| !self.table.edges[it].is_private);
                if is_open && seen.insert(parent.class) {
                    if self.is_public(parent.class) { &mut found } else { &mut pending }
                        .push(parent.class);
                }
            }
        }
        found
    }

    fn add(&mut self, id: ClassId) {
        let (table, class) = (self.table, &self.table.classes[id]);
        let mut bindings = Vec::new();
        if id != ClassId::ROOT {
            let Some(owner) = self.surface.classes.get(class.container) else { return };
            bindings.extend(owner.parents.iter().filter_map(|&it| self.nested(it, class.key)));
            let is_public = |&it| table.bodies[it].access == Access::Public;
            if bindings.is_empty() && !class.bindings.iter().any(is_public) {
                return;
            }
            let mut first: Vec<_> =
                bindings.iter().flat_map(|it| &self.first[*it]).copied().collect();
            first.extend(bindings.is_empty().then_some(id));
            first.sort();
            first.dedup();
            self.first.insert(id, first.clone());
            self.class_mut(class.container).nested.push(Nested { class: id, first });
        }
        let mut parents = bindings.clone();
        parents.extend(self.superclasses(id).into_iter().filter(|it| !bindings.contains(it)));
        let public = Class {
            kind: match class.nesting {
                Nesting::Root => Kind::Root,
                _ if class.is_package => Kind::Package,
                Nesting::Inner => Kind::Inner,
                Nesting::TopLevel | Nesting::Static => Kind::Static,
            },
            parents,
            keeps_family: class.container != ClassId::ROOT,
            is_first: bindings.is_empty(),
            ..Class::default()
        };
        self.bindings.insert(id, bindings);
        self.surface.classes.insert(id, public);
        self.surface.order.push(id);
    }

    /// A class that is extended from another family has heirs whose `Out` is not its container.
    fn lose_families(&mut self) {
        let container = |class: ClassId| self.table.classes[class].container;
        let mut lost: FxHashSet<ClassId> = FxHashSet::default();
        for &id in self.surface.order.iter().rev() {
            let is_lost = lost.contains(&id);
            let class = self.surface.classes.get_mut(id).expect("the order lists public classes");
            class.keeps_family &= !is_lost;
            let is_foreign =
                |it: &ClassId| container(*it) != container(id) && !self.bindings[id].contains(it);
            lost.extend(class.parents.iter().filter(|it| is_lost || is_foreign(it)));
        }
    }

    /// Written names come first, so that a derived one gives way to them.
    fn name_contents(&mut self, id: ClassId, with_types: bool) {
        let table = self.table;
        let mut taken = Namespace::default();
        if id == ClassId::ROOT {
            taken.claim("prelude".into());
        }
        let nested: Vec<_> = self.class(id).nested.iter().map(|it| it.class).collect();
        let written = |class: ClassId| table.classes[class].key.name.as_str();
        let handles: Vec<_> =
            nested.iter().map(|&it| taken.claim(type_name(written(it)))).collect();

        let mut types: Vec<(String, DeclId)> = Vec::new();
        let own = table.own_bodies(id).flat_map(|it| &table.bodies[it].decls).copied();
        let own = own.filter(|&it| with_types && is_public_type(table, it));
        types
            .extend(own.map(|it| (taken.claim(type_name(table.decls[it].name.name.as_str())), it)));
        for (name, decl) in self.class(id).parents.iter().rev().flat_map(|it| &self.types[*it]) {
            if !taken.has(name) {
                types.push((taken.claim(name.clone()), *decl));
            }
        }
        self.types.insert(id, types);

        let mut by_need: Vec<_> = nested.iter().copied().zip(handles).collect();
        by_need.sort_by_key(|&(it, _)| {
            self.class(it).nested.is_empty() && !table.classes[it].is_package
        });
        for (class, handle) in by_need {
            let name = capitalised(written(class));
            self.class_mut(class).names = Names {
                module: taken.claim(value_name(written(class))),
                class_trait: taken.claim(format!("Is{name}")),
                maker_trait: taken.claim(format!("New{name}")),
                associated: handle.clone(),
                handle,
            };
        }
        if nested.iter().any(|&it| self.class(it).names.handle == "Out") {
            let free = taken.claim("Out".into());
            for &class in &nested {
                let names = &mut self.class_mut(class).names;
                if names.handle == "Out" {
                    names.associated.clone_from(&free);
                }
            }
        }
        if id == ClassId::ROOT {
            let names = &mut self.class_mut(id).names;
            names.handle = taken.claim("Object".into());
            names.class_trait = taken.claim("IsObject".into());
        }
        self.namespaces.insert(id, taken);
    }
}

fn is_public_type(table: &Table, decl: DeclId) -> bool {
    let decl = &table.decls[decl];
    let is_type =
        matches!(decl.kind, DeclKind::Enum(_) | DeclKind::Interface(_) | DeclKind::ExternType(_));
    is_type && decl.access == Access::Public
}

//! What depends on a run-time class: the targets of calls, and sets and maps of classes.

use super::*;
use crate::table::ClassKey;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum SlotKey {
    /// A virtual method or package function, by its least specific declaration.
    Method(DeclId),
    /// `super.m(..)` or `super(..)` in a body, with what it means in that body's own class.
    Super { body: BodyId, meant: DeclId },
    /// `new` of an inner class, by the class of its `out`.
    CreateIn { class: ClassId, maker: Option<DeclId> },
    /// `new` of the class that some steps lead to from a class value.
    CreateFrom { head: ClassId, steps: Vec<ClassStep>, maker: Option<DeclId>, takes_out: bool },
    /// The `toString` of any object.
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ClassStep {
    /// To the container through which this class is inherited.
    Up(ClassId),
    Down(ClassKey),
}

#[derive(Default)]
pub struct Tables {
    sets: FxHashMap<Option<(ClassId, Vec<bool>)>, ir::ClassSetId>,
    maps: FxHashMap<(ClassId, Vec<ClassStep>), ir::ClassMapId>,
}

impl Checker<'_> {
    /// What a virtual call of a member of `class` runs.
    pub fn virtual_callee(&mut self, class: ClassId, decl: DeclId) -> ir::Callee {
        let it = &self.table.decls[decl];
        if it.is_static || it.access == table::Access::Private {
            return ir::Callee::Function(self.function(FunctionKey::Decl(decl)));
        }
        ir::Callee::Slot(self.slot(SlotKey::Method(self.table.root_decl(class, decl))))
    }

    pub fn slot(&mut self, key: SlotKey) -> SlotId {
        if let Some(&id) = self.link.slot_ids.get(&key) {
            return id;
        }
        let table = self.table;
        let own = |body: BodyId| match &table.bodies[body] {
            body if body.is_package => ir::Ty::Class,
            body => ir::Ty::Object(Some(body.class)),
        };
        let (origin, first, rest) = match key {
            SlotKey::Method(decl) => {
                (self.origin(decl), vec![own(table.decls[decl].body)], self.erased(Some(decl)))
            }
            SlotKey::Super { body, meant } => {
                let origin = self.made_for(
                    table.bodies[body].class,
                    &format!("super_{}", table.decls[meant].name.name),
                );
                (origin, vec![own(body)], self.erased(Some(meant)))
            }
            SlotKey::CreateIn { class, maker } => {
                let out = ir::Ty::Object(Some(table.classes[class].container));
                (self.creator_origin(class, maker), vec![out], self.creator_type(class, maker))
            }
            SlotKey::CreateFrom { head, ref steps, maker, takes_out } => {
                let class = self.follow(head, steps).unwrap_or(head);
                let first =
                    [ir::Ty::Class].into_iter().chain(takes_out.then_some(ir::Ty::Object(None)));
                (
                    self.creator_origin(class, maker),
                    first.collect(),
                    self.creator_type(class, maker),
                )
            }
            SlotKey::Text => {
                let rest = ir::FunctionTy { params: Vec::new(), result: ir::Ty::String };
                (self.made_for(ClassId::ROOT, "toString"), vec![ir::Ty::Object(None)], rest)
            }
        };
        let slot = ir::Slot {
            origin,
            params: [first, rest.params].concat(),
            result: rest.result,
            targets: ir::Targets::ByClass(Vec::new()),
        };
        let id = self.link.program.slots.push(slot);
        self.link.slot_ids.insert(key.clone(), id);
        self.link.wanted_slots.push((key, id));
        id
    }

    pub(super) fn erased(&mut self, decl: Option<DeclId>) -> ir::FunctionTy {
        let signature = self.types.constructor_of(decl);
        self.erase_signature(&signature)
    }

    pub(super) fn targets(&mut self, key: &SlotKey) -> Vec<(ClassId, FunctionId)> {
        let table = self.table;
        let classes = match *key {
            SlotKey::Method(decl) => table.descendants(table.bodies[table.decls[decl].body].class),
            SlotKey::Super { body, .. } => table.descendants(table.bodies[body].class),
            SlotKey::CreateIn { class, .. } => table.descendants(table.classes[class].container),
            SlotKey::CreateFrom { head, .. } => table.descendants(head),
            SlotKey::Text => {
                table.classes.ids().filter(|&it| !table.classes[it].is_package).collect()
            }
        };
        let is_value =
            |it: &table::Class| it.is_package || matches!(key, SlotKey::CreateFrom { .. });
        let can_occur = |it: &table::Class| it.is_live || it.is_in_use() && is_value(it);
        let classes = classes.into_iter().filter(|&it| can_occur(&table.classes[it]));
        classes
            .filter_map(|class| self.target(key, class).map(|it| (class, self.function(it))))
            .collect()
    }

    /// What a virtual or `super` call runs in a class.
    pub(super) fn method_target(&self, key: &SlotKey, class: ClassId) -> Option<DeclId> {
        let table = self.table;
        match *key {
            SlotKey::Method(decl) => table.implementation(class, decl, None),
            SlotKey::Super { body, meant } => match table.decls[meant].namespace() {
                Namespace::Maker => Some(table.next_constructor(class, body, meant)),
                _ => table.implementation(class, meant, Some(body)),
            },
            _ => None,
        }
    }

    fn target(&mut self, key: &SlotKey, class: ClassId) -> Option<FunctionKey> {
        let table = self.table;
        let made = |class: Option<ClassId>, maker: Option<DeclId>| {
            let class = class.filter(|&it| table.classes[it].is_instantiable())?;
            Some((class, maker.map_or(Some(None), |it| table.maker(class, it).map(Some))?))
        };
        match *key {
            SlotKey::Method(_) | SlotKey::Super { .. } => {
                self.method_target(key, class).map(FunctionKey::Decl)
            }
            SlotKey::CreateIn { class: inner, maker } => {
                let (class, maker) = made(table.nested(class, table.classes[inner].key), maker)?;
                Some(FunctionKey::Create { class, maker })
            }
            SlotKey::CreateFrom { ref steps, maker, takes_out, .. } => {
                let (class, maker) = made(self.follow(class, steps), maker)?;
                Some(if takes_out {
                    FunctionKey::CreateAt { class, maker }
                } else {
                    FunctionKey::Create { class, maker }
                })
            }
            SlotKey::Text => {
                let method = self
                    .types
                    .public_method(class, Symbol::new("toString"))
                    .filter(|&it| self.gives_text(it));
                Some(method.map_or(FunctionKey::ClassName, FunctionKey::Decl))
            }
        }
    }

    pub fn follow(&self, class: ClassId, steps: &[ClassStep]) -> Option<ClassId> {
        steps.iter().try_fold(class, |class, step| match *step {
            ClassStep::Up(ancestor) => self.table.container_for(class, ancestor),
            ClassStep::Down(key) => self.table.nested(class, key),
        })
    }

    pub fn class_set(&mut self, classes: Vec<ClassId>) -> ir::ClassSetId {
        self.link.program.class_sets.push(classes)
    }

    pub fn inner_classes(&mut self) -> ir::ClassSetId {
        let classes = &self.table.classes;
        let inner = || classes.ids().filter(|&it| classes[it].nesting == table::Nesting::Inner);
        let sets = &mut self.link.program.class_sets;
        *self.link.tables.sets.entry(None).or_insert_with(|| sets.push(inner().collect()))
    }

    /// The classes that inherit `class` and have the names that a type asks for. `exact` says for
    /// each level, from the innermost, whether its step is exact.
    pub fn heirs(&mut self, class: ClassId, exact: Vec<bool>) -> ir::ClassSetId {
        let table = self.table;
        let has_names = |&heir: &ClassId| {
            let level = |(heir, wanted): (ClassId, ClassId), &is_exact: &bool| {
                let (it, wanted) = (&table.classes[heir], &table.classes[wanted]);
                let mixin = table.mixin(heir, wanted.anchor())?;
                let has_name = mixin.via.is_none() && it.key == wanted.key;
                (has_name || !is_exact).then_some((mixin.container, wanted.container))
            };
            exact.iter().try_fold((heir, class), level).is_some()
        };
        let heirs = || table.descendants(class).into_iter().filter(has_names).collect();
        let sets = &mut self.link.program.class_sets;
        *self
            .link
            .tables
            .sets
            .entry(Some((class, exact.clone())))
            .or_insert_with(|| sets.push(heirs()))
    }

    /// Takes each class that inherits `head` along the steps.
    pub fn class_map(&mut self, head: ClassId, steps: Vec<ClassStep>) -> ir::ClassMapId {
        let key = (head, steps);
        if let Some(&id) = self.link.tables.maps.get(&key) {
            return id;
        }
        let classes = self.table.descendants(head).into_iter();
        let map = classes.filter_map(|it| Some((it, self.follow(it, &key.1)?))).collect();
        let id = self.link.program.class_maps.push(map);
        self.link.tables.maps.insert(key, id);
        id
    }
}

//! Finds what each class runs and holds, in one walk over its bodies. Along a chain of extensions
//! there is a question for each pair of a class and a body, so each answer must cost very little.

use super::*;
use crate::ir::Targets;

crate::index::ids! {
    /// A name in its namespace.
    NameId;
}

/// What the class being walked has under one name.
#[derive(Clone, Copy, Default)]
struct Seen {
    class: Option<ClassId>,
    count: u32,
    /// The last that has code.
    top: Option<DeclId>,
}

/// The members of one class at a time, by name.
pub(super) struct Names {
    /// `None` for a name that privacy or `hide` may give several meanings.
    ids: IndexVec<DeclId, Option<NameId>>,
    seen: IndexVec<NameId, Seen>,
    /// For each body, its declarations, each with its name and whether it has code.
    decls: IndexVec<BodyId, Vec<(DeclId, NameId, bool)>>,
}

impl Names {
    pub(super) fn new(table: &Table) -> Self {
        let (mut known, mut seen) = (FxHashMap::default(), IndexVec::default());
        let id = |decl: &table::Decl| {
            let key = (decl.namespace(), decl.name.name);
            let is_regular = !table.is_irregular(key.1) && key.0 != Namespace::Maker;
            is_regular.then(|| *known.entry(key).or_insert_with(|| seen.push(Seen::default())))
        };
        let ids: IndexVec<DeclId, _> = table.decls.iter().map(id).collect();
        let decl = |&decl: &DeclId| Some((decl, ids[decl]?, !table.decls[decl].is_abstract()));
        let decls =
            table.bodies.iter().map(|it| it.decls.iter().filter_map(decl).collect()).collect();
        Self { ids, seen, decls }
    }

    /// Adds the next body of a class.
    fn add(&mut self, class: ClassId, body: BodyId) {
        for &(decl, name, has_code) in &self.decls[body] {
            let seen = &mut self.seen[name];
            if seen.class != Some(class) {
                *seen = Seen { class: Some(class), ..Seen::default() };
            }
            seen.count += 1;
            seen.top = has_code.then_some(decl).or(seen.top);
        }
    }

    /// The namesakes of a declaration in the bodies added so far, if the name is regular.
    fn get(&self, class: ClassId, decl: DeclId) -> Option<Seen> {
        let seen = self.seen[self.ids[decl]?];
        Some(if seen.class == Some(class) { seen } else { Seen::default() })
    }
}

/// A slot whose targets are being gathered.
struct Call {
    key: SlotKey,
    id: SlotId,
    decl: DeclId,
    classes: Vec<ClassId>,
    /// Each target, after the position in `classes` from which it holds.
    changes: Vec<(usize, DeclId)>,
}

impl Checker<'_> {
    /// Fills the slots of the virtual and `super` calls that have been asked for so far.
    pub(super) fn link_methods(&mut self) {
        let table = self.table;
        let (mut supers, mut virtuals) = (self.take_calls(true), self.take_calls(false));
        let mut names = Names::new(table);
        for (class, it) in table.classes.entries().filter(|(_, it)| it.is_instantiable()) {
            // A second copy of an adopted body brings no code, which only the table can tell.
            let is_plain = it.mixins.iter().all(|it| table.bodies[it.body].adoption.is_none());
            let record = |calls: &mut [Call], names: &Names| {
                for call in calls {
                    let target = match names.get(class, call.decl).filter(|_| is_plain) {
                        Some(seen) => seen.top,
                        None => self.method_target(&call.key, class),
                    };
                    let Some(target) = target else { continue };
                    if call.changes.last().is_none_or(|last| last.1 != target) {
                        call.changes.push((call.classes.len(), target));
                    }
                    call.classes.push(class);
                }
            };
            for mixin in &it.mixins {
                record(&mut supers[mixin.body], &names);
                names.add(class, mixin.body);
            }
            it.mixins.iter().for_each(|mixin| record(&mut virtuals[mixin.body], &names));
        }
        for call in supers.into_iter().chain(virtuals).flatten() {
            self.link.program.slots[call.id].targets = self.gathered(&call);
        }
    }

    /// The wanted `super` calls, or else virtual calls, on objects, by the body that has them.
    fn take_calls(&mut self, supers: bool) -> IndexVec<BodyId, Vec<Call>> {
        let table = self.table;
        let mut calls: IndexVec<BodyId, _> = table.bodies.ids().map(|_| Vec::new()).collect();
        self.link.wanted_slots.retain(|(key, id)| {
            let (body, decl) = match *key {
                SlotKey::Super { body, meant } if supers => (body, meant),
                SlotKey::Method(decl) if !supers => (table.decls[decl].body, decl),
                _ => return true,
            };
            if table.bodies[body].is_package {
                return true;
            }
            let (classes, changes) = (Vec::new(), Vec::new());
            calls[body].push(Call { key: key.clone(), id: *id, decl, classes, changes });
            false
        });
        calls
    }

    fn gathered(&mut self, call: &Call) -> Targets {
        if let [(_, only)] = call.changes[..] {
            return Targets::Same(self.function(FunctionKey::Decl(only)));
        }
        let ends = call.changes.iter().skip(1).map(|it| it.0).chain([call.classes.len()]);
        let mut targets = Vec::with_capacity(call.classes.len());
        for (&(start, decl), end) in call.changes.iter().zip(ends) {
            let function = self.function(FunctionKey::Decl(decl));
            targets.extend(call.classes[start..end].iter().map(|&class| (class, function)));
        }
        Targets::ByClass(targets)
    }

    pub(super) fn cells(&mut self, class: ClassId, names: &mut Names) -> Vec<ir::Cell> {
        let (table, mixins) = (self.table, &self.table.classes[class].mixins);
        mixins.iter().for_each(|it| names.add(class, it.body));
        let mut cells = Vec::new();
        let decls = mixins.iter().flat_map(|it| &table.bodies[it.body].decls);
        for &decl in decls.filter(|&&it| table.decls[it].is_instance_field()) {
            if names.get(class, decl).is_some_and(|seen| seen.count == 1) {
                cells.push(ir::Cell::Own(self.field(decl)));
                continue;
            }
            table.with_group(class, decl, |group| {
                if group[0] == decl {
                    let mut fields: Vec<_> = group.iter().map(|&it| self.field(it)).collect();
                    fields.sort();
                    fields.dedup();
                    cells.push(match fields[..] {
                        [only] => ir::Cell::Own(only),
                        _ => ir::Cell::Shared(fields.into()),
                    });
                }
            });
        }
        cells
    }
}

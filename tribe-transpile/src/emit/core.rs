//! The names and types of the core module. Types, tables and file names are recorded as code asks
//! for them, and are written out last.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use rustc_hash::FxHashMap;

use super::names::Names;
use crate::index::IndexVec;
use crate::ir::{self, ClassId, ClassMapId, EnumId, ExternTypeId, Ty};
use crate::plan::code::{self, CellId, FnId, Role, is_traced};
use crate::plan::{IdRanges, Plan};
use crate::source::{FileId, SourceMap, Span};

/// As in the runtime: a site is a line, plus this for each file before its own.
const SITES_PER_FILE: u64 = 10_000_000;

crate::index::ids! {
    /// A distinct set of run-time classes, which is a Rust type.
    SetId;
}

/// What generated code has referred to so far.
#[derive(Default)]
pub(super) struct Used {
    pub sets: IndexVec<SetId, (IdRanges, Ident)>,
    set_ids: FxHashMap<IdRanges, SetId>,
    /// Static classes. Those with the same objects are aliases of one type.
    pub classes: BTreeMap<Option<ClassId>, (SetId, Ident)>,
    pub enums: BTreeMap<EnumId, Ident>,
    pub maps: BTreeMap<ClassMapId, Ident>,
    pub externs: BTreeMap<ExternTypeId, Ident>,
    pub class_names: bool,
    pub files: Vec<String>,
    file_numbers: FxHashMap<FileId, u64>,
    /// Types, which cannot collide with variables.
    type_names: Names,
}

pub struct Core<'a> {
    pub program: &'a ir::Program,
    pub(super) plan: &'a Plan,
    sources: &'a SourceMap,
    /// Functions and constants, all named before any body is, so that variables can avoid them.
    pub(super) value_names: Names,
    pub(super) functions: FxHashMap<FnId, Ident>,
    pub(super) cells: FxHashMap<CellId, Ident>,
    enum_tables: IndexVec<EnumId, Ident>,
    map_functions: IndexVec<ClassMapId, Ident>,
    pub(super) used: RefCell<Used>,
}

fn qualified(plan: &Plan, owner: ClassId, name: &str) -> String {
    let owners = plan.classes.path(owner).into_iter().map(|name| name.as_str());
    owners.chain([name]).collect::<Vec<_>>().join("_")
}

impl<'a> Core<'a> {
    pub fn new(program: &'a ir::Program, plan: &'a Plan, sources: &'a SourceMap) -> Self {
        let mut names = Names::reserved();
        let mut take = |owner, name: &str| names.take(&qualified(plan, owner, name), None);
        let functions = plan.reachable.iter().map(|&id| (id, &plan.functions[id]));
        let functions = functions
            .filter(|(_, function)| function.role != Role::Entry)
            .map(|(id, function)| match function.role {
                Role::Dispatcher | Role::Jump => {
                    (id, take(function.owner, &format!("{}_dispatch", function.name)))
                }
                _ => (id, take(function.owner, function.name.as_str())),
            })
            .collect();
        let cells = plan.cells.entries().filter(|(_, cell)| cell.is_used);
        let cells = cells
            .map(|(id, cell)| (id, take(cell.owner, &cell.name.as_str().to_ascii_uppercase())))
            .collect();
        let enums = program.enums.iter().map(|it| &it.origin);
        let enum_tables = enums.map(|it| take(it.owner, &format!("{}_NAMES", it.name))).collect();
        let map_functions =
            program.class_maps.ids().map(|_| take(ClassId::ROOT, "map_class")).collect();
        let used = RefCell::new(Used { type_names: Names::reserved(), ..Used::default() });
        let value_names = names;
        Self {
            program,
            plan,
            sources,
            value_names,
            functions,
            cells,
            enum_tables,
            map_functions,
            used,
        }
    }

    /// The core as code elsewhere names it. `prefix` is its path with a last `::`, or empty.
    pub fn at(&self, prefix: TokenStream) -> Namer<'_> {
        Namer { core: self, prefix }
    }

    /// The run-time id of a class that is instantiated, public, or used as a value.
    pub fn class_id(&self, class: ClassId) -> Literal {
        // No other class can be met at run time, so any id that no class has will do.
        Literal::u32_suffixed(self.plan.classes.id(class).unwrap_or(u32::MAX))
    }

    /// The number by which a run-time error finds this place.
    pub fn site(&self, span: Span) -> Literal {
        let Used { files, file_numbers, .. } = &mut *self.used.borrow_mut();
        let file = *file_numbers.entry(span.file).or_insert_with(|| {
            files.push(self.sources.name(span).to_owned());
            files.len() as u64 - 1
        });
        let line = u64::from(self.sources.line(span)).min(SITES_PER_FILE - 1);
        Literal::u64_unsuffixed(file * SITES_PER_FILE + line)
    }

    /// The type for a set of classes. `name` is used if the set has none yet.
    pub(super) fn set(&self, ids: &IdRanges, name: impl FnOnce() -> String) -> SetId {
        let used = &mut *self.used.borrow_mut();
        if let Some(&known) = used.set_ids.get(ids) {
            return known;
        }
        let id = used.sets.push((ids.clone(), used.type_names.take(&name(), None)));
        used.set_ids.insert(ids.clone(), id);
        id
    }

    pub(super) fn class(&self, class: Option<ClassId>) -> (SetId, Ident) {
        if let Some(known) = self.used.borrow().classes.get(&class) {
            return known.clone();
        }
        let name = match class.map(|class| self.plan.classes.path(class)) {
            None => "Object".to_owned(),
            Some(path) if path.is_empty() => "Root".to_owned(),
            Some(path) => path.iter().map(|name| name.as_str()).collect::<Vec<_>>().join("_"),
        };
        let next = self.used.borrow().sets.next_id();
        let set = self.set(self.plan.classes.objects(class), || name.clone());
        let used = &mut *self.used.borrow_mut();
        let ident =
            if set == next { used.sets[set].1.clone() } else { used.type_names.take(&name, None) };
        used.classes.insert(class, (set, ident.clone()));
        (set, ident)
    }

    /// The classes that hold a cell.
    pub(super) fn holders(&self, cell: CellId) -> SetId {
        let cell = &self.plan.cells[cell];
        if *self.plan.classes.objects(Some(cell.owner)) == cell.ids {
            return self.class(Some(cell.owner)).0;
        }
        self.set(&cell.ids, || format!("Has_{}", cell.name))
    }

    /// Whether two types of the plan are one Rust type.
    pub(super) fn is_same(&self, one: &Ty, two: &Ty) -> bool {
        match (one, two) {
            (&Ty::Object(one), &Ty::Object(two)) => {
                one == two || self.class(one).0 == self.class(two).0
            }
            _ => true,
        }
    }
}

/// Writes references to the items of the core.
#[derive(Clone)]
pub struct Namer<'a> {
    pub(super) core: &'a Core<'a>,
    prefix: TokenStream,
}

impl Namer<'_> {
    pub(super) fn path(&self, name: impl ToTokens) -> TokenStream {
        let mut path = self.prefix.clone();
        name.to_tokens(&mut path);
        path
    }

    pub fn files(&self) -> TokenStream {
        self.path(quote!(FILES))
    }

    /// The type for the objects of a class and of all that inherit it, or for all objects.
    pub fn class_set(&self, class: Option<ClassId>) -> TokenStream {
        self.path(self.core.class(class).1)
    }

    pub(super) fn set(&self, set: SetId) -> TokenStream {
        self.path(&self.core.used.borrow().sets[set].1)
    }

    pub(super) fn function(&self, function: FnId) -> TokenStream {
        self.path(&self.core.functions[&function])
    }

    pub(super) fn cell(&self, cell: CellId) -> TokenStream {
        self.path(&self.core.cells[&cell])
    }

    pub(super) fn enum_names(&self, id: EnumId) -> TokenStream {
        let name = &self.core.enum_tables[id];
        self.path(self.core.used.borrow_mut().enums.entry(id).or_insert_with(|| name.clone()))
    }

    pub(super) fn class_map(&self, id: ClassMapId) -> TokenStream {
        let name = &self.core.map_functions[id];
        self.path(self.core.used.borrow_mut().maps.entry(id).or_insert_with(|| name.clone()))
    }

    /// The `Stored` type with which containers and the Rust interface hold a type of the IR.
    pub fn stored(&self, ty: &Ty) -> TokenStream {
        self.kind(&code::stored(ty))
    }

    /// The `Stored` type for a type of the plan.
    pub(super) fn kind(&self, ty: &Ty) -> TokenStream {
        let container = |name: TokenStream, parts: &[&Ty]| {
            let parts = parts.iter().map(|part| self.kind(part));
            self.path(quote!(#name<#(#parts),*>))
        };
        match ty {
            Ty::Void => quote!(()),
            Ty::Int | Ty::Enum(_) => quote!(i32),
            Ty::Long => quote!(i64),
            Ty::Double => quote!(f64),
            Ty::Boolean => quote!(bool),
            Ty::Char => quote!(char),
            Ty::Class => quote!(u32),
            Ty::String => self.path(quote!(Text)),
            Ty::Object(class) => self.class_set(*class),
            Ty::Function(_) | Ty::View(_) => self.class_set(None),
            Ty::Array(element) => container(quote!(Array), &[element]),
            Ty::List(element) => container(quote!(List), &[element]),
            Ty::Map(key, value) => container(quote!(Map), &[key, value]),
            Ty::Extern(id) => {
                let Used { externs, type_names, .. } = &mut *self.core.used.borrow_mut();
                let name = self.core.program.extern_types[*id].origin.name.as_str();
                self.path(externs.entry(*id).or_insert_with(|| type_names.take(name, None)))
            }
        }
    }

    /// The Rust type of a nullable value of a type of the plan.
    pub(super) fn value_type(&self, ty: &Ty, lifetime: &TokenStream) -> TokenStream {
        let kind = self.kind(ty);
        if is_traced(ty) { self.path(quote!(Ref<#lifetime, #kind>)) } else { kind }
    }

    /// The `out` of an inner object, from an `Obj` to an `Obj` of all objects.
    pub fn out(&self, object: TokenStream) -> TokenStream {
        let out = self.cell(self.core.plan.out);
        quote!(#object.get_sure(#out))
    }

    /// An expression that runs the program's `main` as a whole program, and never returns.
    pub fn main(&self) -> Option<TokenStream> {
        let main = self.core.plan.main?;
        let (name, function) = (self.function(main), &self.core.plan.functions[main]);
        let call = if function.arity == 0 { quote!(#name(cx)) } else { quote!(#name(_args, cx)) };
        let body = if function.result == Ty::Void { quote!({ #call; 0 }) } else { call };
        let (run, files) = (self.path(quote!(rt::run_main)), self.files());
        Some(quote!(#run(#files, |_args, cx| #body)))
    }
}

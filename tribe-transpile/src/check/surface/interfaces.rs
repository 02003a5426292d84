//! Describes the handle of each interface that Rust sees: its methods, and what converts to it.

use rustc_hash::FxHashMap;

use super::Builder;
use super::entries::{Action, Head};
use super::shapes::Generics;
use super::spelling::{Namespace as Names, capitalised, type_name, value_name};
use super::values::Written;
use crate::check::link::{At, Draft};
use crate::ir::surface::{Interface, Kind as ClassKind, Member, Receiver};
use crate::ir::{self, Callee, ExprKind, FunctionId};
use crate::source::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, MemberKind};
use crate::table::{ClassId, DeclKind};
use crate::types::{Kind, Operation, Shape, Ty, Types};

/// What is worked out once for all interfaces.
#[derive(Default)]
struct Methods<'a> {
    /// By the place of its name: each method as written, with its docs.
    written: FxHashMap<Span, (&'a ast::Method, &'a [String])>,
    /// The classes that declare a method of each name.
    owners: FxHashMap<Symbol, Vec<ClassId>>,
}

/// The type of all the views that the handle of an interface can hold.
pub fn any_view(types: &mut Types, shape: Shape) -> Ty {
    let home = match shape {
        Shape::Interface(decl) => types.table.bodies[types.table.decls[decl].body].class,
        Shape::TypeOf(class) => class,
    };
    let owner = types.absolute(home, false);
    types.make(Kind::Interface(shape, owner))
}

impl<'a> Builder<'_, 'a> {
    /// Gives the interface a handle, whose methods are filled in last.
    pub(super) fn interface(&mut self, shape: Shape) -> ir::InterfaceId {
        if let Some(&id) = self.interface_ids.get(&shape) {
            return id;
        }
        let (table, id) = (self.table, self.checker.interface(shape));
        let ((owner, handle), docs) = match shape {
            Shape::Interface(decl) => {
                let it = &table.decls[decl];
                let name = type_name(it.name.name.as_str());
                (self.place_type(table.bodies[it.body].class, Some(decl), name), it.docs.to_vec())
            }
            Shape::TypeOf(class) => {
                let name = format!("TypeOf{}", capitalised(table.classes[class].key.name.as_str()));
                (self.place_type(table.classes[class].container, None, name), Vec::new())
            }
        };
        let unview = self.conversion(ir::Ty::View(id), |builder, view| {
            let any = any_view(&mut builder.checker.types, shape);
            builder.checker.convert(view, any, Ty::OBJECT)
        });
        let (members, views, conversions) = Default::default();
        let interface = Interface {
            id,
            owner,
            handle,
            docs,
            members,
            display: None,
            unview,
            views,
            conversions,
        };
        self.outline.surface.interfaces.push(interface);
        self.interfaces.push(shape);
        self.interface_ids.insert(shape, id);
        id
    }

    fn conversion(
        &mut self,
        from: ir::Ty,
        convert: impl FnOnce(&mut Self, ir::Expr) -> ir::Expr,
    ) -> FunctionId {
        let origin = self.checker.made_for(ClassId::ROOT, "convert");
        let (mut draft, at) = (Draft::default(), At(origin.span));
        let value = convert(self, draft.param("value", from, at));
        self.checker.add_function(draft.finish(origin, value.ty.clone(), vec![at.give(value)]))
    }

    pub(super) fn complete_interfaces(&mut self) {
        if self.interfaces.is_empty() {
            return;
        }
        let methods = self.index_methods();
        // The methods of one may mention more.
        let mut at = 0;
        while let Some(&shape) = self.interfaces.get(at) {
            self.add_operations(at, shape, &methods);
            self.add_views(at, shape, &methods);
            at += 1;
        }
        self.add_conversions();
    }

    fn index_methods(&self) -> Methods<'a> {
        let mut methods = Methods::default();
        for decl in self.table.decls.iter() {
            match decl.kind {
                DeclKind::Method(method) => {
                    methods.written.insert(method.name.span, (method, decl.docs));
                    methods
                        .owners
                        .entry(decl.name.name)
                        .or_default()
                        .push(self.table.bodies[decl.body].class);
                }
                DeclKind::Interface(interface) => {
                    for member in &interface.members {
                        if let MemberKind::Method(method) = &member.kind {
                            methods.written.insert(method.name.span, (method, &member.docs));
                        }
                    }
                }
                _ => {}
            }
        }
        methods
    }

    fn add_operations(&mut self, at: usize, shape: Shape, methods: &Methods) {
        let any = any_view(&mut self.checker.types, shape);
        let Kind::Interface(_, owner) = self.checker.types.kind(any) else { return };
        let (id, mut taken) = (self.interface_ids[&shape], Names::default());
        for (index, Operation { name, signature }) in
            self.checker.types.operations(shape).iter().enumerate()
        {
            let seen = self.checker.types.seen_through(signature, owner);
            let types = &self.checker.types;
            // A view does not say which family object its methods are for.
            if seen.types().any(|it| types.find_var(it, &|it| types.is_hidden(it)).is_some()) {
                continue;
            }
            let title = format!("{}.{}", self.outline.surface.interfaces[at].handle, name.name);
            let Some(entry) = self.entry(
                Head::View(id),
                &seen,
                Action::Call(Callee::View(index)),
                (title.clone(), *name),
            ) else {
                continue;
            };
            if name.name.as_str() == "toString"
                && seen.result == Ty::STRING
                && seen.all_params().next().is_none()
            {
                self.outline.surface.interfaces[at].display = Some(entry.target);
                continue;
            }
            let method = methods.written.get(&name.span);
            let written = method.map(|it| Written::method(it.0)).unwrap_or_default();
            let signature =
                self.signature(&mut Generics::default(), &seen, &written, (title, name.span));
            let (name, docs) = (
                taken.claim(value_name(name.name.as_str())),
                method.map_or(Vec::new(), |it| it.1.to_vec()),
            );
            let member = Member {
                name,
                docs,
                receiver: Receiver::Value,
                signature,
                entry,
                is_constructor: false,
            };
            self.outline.surface.interfaces[at].members.push(member);
        }
    }

    fn add_views(&mut self, at: usize, shape: Shape, methods: &Methods) {
        let any = any_view(&mut self.checker.types, shape);
        let operations = self.checker.types.operations(shape);
        let owners = operations
            .iter()
            .map(|it| methods.owners.get(&it.name.name).map_or(&[][..], Vec::as_slice));
        let mut fitting = rustc_hash::FxHashSet::default();
        let rarest = owners.min_by_key(|it| it.len());
        for &owner in rarest.unwrap_or_default() {
            if !fitting.contains(&owner) {
                fitting.extend(self.table.descendants(owner));
            }
        }
        let mut candidates: Vec<_> = if rarest.is_some() {
            fitting.into_iter().collect()
        } else {
            self.outline.surface.order.clone()
        };
        candidates.retain(|&it| self.outline.is_public(it));
        candidates.retain(|&it| {
            matches!(self.outline.class(it).kind, ClassKind::Static | ClassKind::Inner)
        });
        candidates.sort();

        // Classes whose views run the same functions share one conversion.
        let mut by_methods: FxHashMap<Vec<FunctionId>, usize> = FxHashMap::default();
        for class in candidates {
            let source = self.checker.types.absolute(class, false);
            if self.checker.types.converts(source, any).is_err() {
                continue;
            }
            let view =
                self.checker.convert(At(Span::START).default(ir::Ty::Object(None)), source, any);
            let ExprKind::View(witness, _) = view.kind else { continue };
            let key = self.checker.link.program.witnesses[witness].methods.clone();
            let index = *by_methods.entry(key).or_insert_with(|| {
                let function = self.conversion(ir::Ty::Object(None), |builder, object| {
                    builder.checker.convert(object, source, any)
                });
                let views = &mut self.outline.surface.interfaces[at].views;
                views.push((function, Vec::new()));
                views.len() - 1
            });
            self.outline.surface.interfaces[at].views[index].1.push(class);
        }
    }

    fn add_conversions(&mut self) {
        let shapes = self.interfaces.clone();
        let mut having: FxHashMap<Symbol, Vec<Shape>> = FxHashMap::default();
        for &shape in &shapes {
            for operation in self.checker.types.operations(shape).iter() {
                having.entry(operation.name.name).or_default().push(shape);
            }
        }
        for (at, &shape) in shapes.iter().enumerate() {
            let operations = self.checker.types.operations(shape);
            let candidates =
                operations.iter().map(|it| &having[&it.name.name]).min_by_key(|it| it.len());
            let target = any_view(&mut self.checker.types, shape);
            for &other in candidates.unwrap_or(&shapes).iter().filter(|&&it| it != shape) {
                let (source, id) =
                    (any_view(&mut self.checker.types, other), self.interface_ids[&other]);
                if self.checker.types.converts(source, target).is_ok() {
                    let function = self.conversion(ir::Ty::View(id), |builder, view| {
                        builder.checker.convert(view, source, target)
                    });
                    self.outline.surface.interfaces[at].conversions.push((id, function));
                }
            }
        }
    }
}

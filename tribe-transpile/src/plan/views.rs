//! Views. Where an object's class alone says what each interface method runs, which is so unless
//! names are hidden or reused, a view is the object itself. Otherwise it is a box around the
//! object, with a class for each witness.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, Consequence, place};
use super::code::{ANY_OBJECT, CellId, Expr, FnId, Op, Role, Stmt};
use super::fields::{Access, Cell};
use super::lower::Body;
use crate::index::Id;
use crate::ir::{self, ClassId, FunctionId, InterfaceId, ReviewId, Ty, WitnessId};
use crate::source::Span;
use crate::symbol::Symbol;

/// For each class, what it runs for each method of an interface.
type MethodTable = BTreeMap<ClassId, Vec<FunctionId>>;

pub struct Views {
    /// `None` if views are boxes.
    direct: Option<FxHashMap<InterfaceId, MethodTable>>,
    methods: FxHashMap<(InterfaceId, usize), FnId>,
    reviews: FxHashMap<ReviewId, FnId>,
    classes: FxHashMap<WitnessId, ClassId>,
    object: Option<CellId>,
}

/// An expression without its conversions, which do nothing where views are not boxes.
fn unconverted(expr: &ir::Expr) -> &ir::ExprKind {
    match &expr.kind {
        ir::ExprKind::View(_, inner)
        | ir::ExprKind::Review(_, inner)
        | ir::ExprKind::Unview(inner) => unconverted(inner),
        other => other,
    }
}

/// The slot that a function only passes its arguments to, perhaps through earlier functions.
fn forwarded_slot(program: &ir::Program, id: FunctionId) -> Option<ir::SlotId> {
    let function = &program.functions[id];
    let ir::FunctionBody::Code(body) = &function.body else { return None };
    let ([ir::Stmt::Return(Some(call))] | [ir::Stmt::Expr(call)]) = &body[..] else { return None };
    let ir::ExprKind::Call(callee, arguments) = unconverted(call) else { return None };
    let passed = arguments.iter().map(|argument| match *unconverted(argument) {
        ir::ExprKind::Read(ir::Place::Local(local)) => Some(local),
        _ => None,
    });
    match *callee {
        _ if !passed.eq(function.params.iter().copied().map(Some)) => None,
        ir::Callee::Slot(slot) => Some(slot),
        ir::Callee::Function(inner) if inner < id => forwarded_slot(program, inner),
        _ => None,
    }
}

fn direct_tables(program: &ir::Program) -> Option<FxHashMap<InterfaceId, MethodTable>> {
    let mut children = vec![Vec::new(); program.classes.len()];
    for (id, class) in program.classes.entries() {
        class.parents.iter().for_each(|parent| children[parent.index()].push(id));
    }
    let mut descendants = FxHashMap::<ClassId, FxHashSet<ClassId>>::default();
    let mut tables = FxHashMap::<InterfaceId, MethodTable>::default();
    for witness in program.witnesses.iter().filter(|witness| !witness.methods.is_empty()) {
        let mut receivers = Vec::new();
        for function in witness.methods.iter().map(|&method| &program.functions[method]) {
            let Ty::Object(Some(class)) = function.locals[function.params[0]].ty else {
                return None;
            };
            receivers.push(class);
            descendants.entry(class).or_insert_with(|| {
                let (mut found, mut stack) = (FxHashSet::default(), vec![class]);
                while let Some(next) = stack.pop() {
                    if found.insert(next) {
                        stack.extend(&children[next.index()]);
                    }
                }
                found
            });
        }
        let fits = |class: &&ClassId| {
            program.classes[**class].is_instantiable
                && receivers.iter().all(|receiver| descendants[receiver].contains(class))
        };
        for &class in descendants[&receivers[0]].iter().filter(fits) {
            let resolve = |&method: &FunctionId| match forwarded_slot(program, method) {
                None => Some(method),
                Some(slot) => program.slots[slot].targets.of(class),
            };
            let Some(methods) = witness.methods.iter().map(resolve).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let table = tables.entry(witness.interface).or_default();
            if *table.entry(class).or_insert_with(|| methods.clone()) != methods {
                return None;
            }
        }
    }
    Some(tables)
}

impl Views {
    pub fn new(program: &ir::Program) -> Self {
        Self {
            direct: direct_tables(program),
            methods: FxHashMap::default(),
            reviews: FxHashMap::default(),
            classes: FxHashMap::default(),
            object: None,
        }
    }

    pub fn are_boxes(&self) -> bool {
        self.direct.is_none()
    }
}

impl Builder<'_> {
    /// What calls a method of an interface.
    pub fn view_method(&mut self, interface: InterfaceId, method: usize) -> FnId {
        if let Some(&id) = self.views.methods.get(&(interface, method)) {
            return id;
        }
        let program = self.program;
        let ir::Interface { origin, methods } = &program.interfaces[interface];
        let (name, ty) = &methods[method];
        let place = (origin.owner, *name, origin.span);
        let id = self.dispatcher(place, ANY_OBJECT, &ty.params, &ty.result);
        self.views.methods.insert((interface, method), id);
        if let Some(tables) = &self.views.direct {
            let table = tables.get(&interface).into_iter().flatten();
            let targets: Vec<_> = table.map(|(&class, methods)| (class, methods[method])).collect();
            for (class, target) in targets {
                self.once_instantiated(class, Consequence::Runs(id, target));
            }
            return id;
        }
        for (witness, found) in program.witnesses.entries() {
            if found.interface == interface {
                let class = self.view_class(witness);
                self.once_instantiated(class, Consequence::Forwards(id, found.methods[method]));
            }
        }
        id
    }

    /// What converts a box, which is not null, to another interface.
    pub fn reviewer(&mut self, review: ReviewId, span: Span) -> FnId {
        if let Some(&id) = self.views.reviews.get(&review) {
            return id;
        }
        let place = (ClassId::ROOT, Symbol::new("convert_view"), span);
        let id = self.dispatcher(place, ANY_OBJECT, &[], &ANY_OBJECT);
        self.views.reviews.insert(review, id);
        for &(old, new) in &self.program.reviews[review] {
            let class = self.view_class(old);
            self.once_instantiated(class, Consequence::Reviews(id, new));
        }
        id
    }

    /// The cell in which every box holds its object.
    pub fn view_object(&mut self) -> CellId {
        *self.views.object.get_or_insert_with(|| {
            let mut cell =
                Cell::new(ClassId::ROOT, Symbol::new("viewed"), ANY_OBJECT, Access::Plain);
            cell.is_used = true;
            self.cells.push(cell)
        })
    }

    pub fn view_class(&mut self, witness: WitnessId) -> ClassId {
        if let Some(&class) = self.views.classes.get(&witness) {
            return class;
        }
        let interface = &self.program.interfaces[self.program.witnesses[witness].interface];
        let (owner, name, _) = place(&interface.origin);
        let (class, cell) = (self.new_class(owner, name, None), self.view_object());
        self.cells[cell].holders.push(class);
        self.views.classes.insert(witness, class);
        class
    }

    /// A function like the dispatcher, and its arguments with the box replaced by its object.
    fn unboxing(&mut self, dispatcher: FnId) -> (FnId, Vec<Expr>, Span) {
        let like = &self.functions[dispatcher];
        let (place, result) = ((like.owner, like.name, like.span), like.result.clone());
        let params: Vec<_> = like.params().map(|(_, var)| (var.name, var.ty.clone())).collect();
        let id = self.declare(place, Role::Ordinary, true, params, result);
        let mut arguments = self.arguments(id);
        let object = Op::Get(self.view_object());
        arguments[0] = Expr::op(object, vec![arguments[0].clone()], ANY_OBJECT, place.2);
        (id, arguments, place.2)
    }

    pub fn forward(&mut self, dispatcher: FnId, target: FunctionId) -> FnId {
        let (id, arguments, span) = self.unboxing(dispatcher);
        let result = self.functions[id].result.clone();
        let call = Expr::op(Op::Call(self.function(target)), arguments, result, span);
        let body = if call.ty == Ty::Void { Stmt::Expr(call) } else { Stmt::give(call) };
        self.functions[id].body = vec![body];
        id
    }

    pub fn review(&mut self, dispatcher: FnId, witness: WitnessId) -> FnId {
        let (id, mut arguments, span) = self.unboxing(dispatcher);
        let mut body = Body::of_made_up(self, id);
        let view = body.new_view(witness, arguments.remove(0), span);
        body.finish(vec![Stmt::give(view)]);
        id
    }
}

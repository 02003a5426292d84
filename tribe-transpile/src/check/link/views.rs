//! Conversions to structural types. A view holds an object and a witness, which has one function
//! for each method. A view of a view gets a witness of its own, so views never nest.

use super::*;
use crate::ir::{Callee, Expr, ExprKind, InterfaceId, ReviewId, WitnessId};
use crate::types::Operation;

/// Only hidden and reused names let two ways to one interface bind different methods. Past this
/// many conversions in a row the way is ignored, or the witnesses would multiply with each.
const LONGEST_LINEAGE: usize = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Conversion {
    None,
    View(WitnessId),
    Review(ReviewId),
    Unview,
}

/// How a method of an interface is answered by another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Adaptation {
    name: Symbol,
    ty: ir::FunctionTy,
    params: Vec<Conversion>,
    inner_result: ir::Ty,
    result: Conversion,
}

struct Review {
    source: InterfaceId,
    target: InterfaceId,
    /// For each method of the target, its position in the source.
    methods: Vec<(usize, Adaptation)>,
    /// How many witnesses have been looked at.
    done: usize,
}

/// All that a conversion depends on: the class, or the interface and the class of its `this`.
type End = (Option<Shape>, Option<ClassId>);

#[derive(Default)]
pub struct Views {
    conversions: FxHashMap<(End, End), Conversion>,
    reviews: IndexVec<ReviewId, Review>,
    /// For each witness, those that it was converted from, and itself.
    lineages: IndexVec<WitnessId, Vec<WitnessId>>,
    by_methods: FxHashMap<(InterfaceId, Vec<FunctionId>), WitnessId>,
    by_origin: FxHashMap<(WitnessId, InterfaceId), WitnessId>,
    adapters: FxHashMap<(Callee, Adaptation), FunctionId>,
}

impl Checker<'_> {
    /// Converts a value between two types for which `Types::converts` holds.
    pub fn convert(&mut self, value: Expr, source: Ty, target: Ty) -> Expr {
        let conversion = self.conversion(source, target);
        self.apply(&conversion, value)
    }

    fn apply(&self, conversion: &Conversion, value: Expr) -> Expr {
        let at = At(value.span);
        match *conversion {
            Conversion::None => value,
            Conversion::Unview => at.expr(ExprKind::Unview(value.into()), ir::Ty::Object(None)),
            Conversion::View(id) => at.expr(
                ExprKind::View(id, value.into()),
                ir::Ty::View(self.link.program.witnesses[id].interface),
            ),
            Conversion::Review(id) => at.expr(
                ExprKind::Review(id, value.into()),
                ir::Ty::View(self.link.views.reviews[id].target),
            ),
        }
    }

    fn end(&self, ty: Ty) -> End {
        match self.types.kind(ty) {
            Kind::Interface(shape, owner) => (Some(shape), self.types.class_of(owner)),
            _ => (None, self.types.class_of(ty)),
        }
    }

    fn conversion(&mut self, source: Ty, target: Ty) -> Conversion {
        let key = (self.end(source), self.end(target));
        let (shape, owner) = match self.types.kind(target) {
            Kind::Object if key.0.0.is_some() => return Conversion::Unview,
            Kind::Interface(shape, owner) if key.0.0 != Some(shape) => (shape, owner),
            _ => return Conversion::None,
        };
        if let Some(known) = self.link.views.conversions.get(&key) {
            return known.clone();
        }
        let interface = self.interface(shape);
        let conversion = match key.0.0 {
            None => Conversion::View(self.new_witness(interface, Vec::new(), Vec::new())),
            Some(from) => {
                let review = Review {
                    source: self.interface(from),
                    target: interface,
                    methods: Vec::new(),
                    done: 0,
                };
                self.link.program.reviews.push(Vec::new());
                Conversion::Review(self.link.views.reviews.push(review))
            }
        };
        self.link.views.conversions.insert(key, conversion.clone());
        for (index, wanted) in self.types.operations(shape).iter().enumerate() {
            let ty = self.link.program.interfaces[interface].methods[index].1.clone();
            // A method is missing only from a class whose errors have been reported.
            if let Some(adaptation) = self.adaptation(source, wanted, owner, ty) {
                self.bind(&conversion, source, adaptation);
            }
        }
        conversion
    }

    fn adaptation(
        &mut self,
        source: Ty,
        wanted: &Operation,
        owner: Ty,
        ty: ir::FunctionTy,
    ) -> Option<Adaptation> {
        let seen = self.types.seen_through(&wanted.signature, owner);
        let found = self.types.bound_method(source, wanted.name)?;
        let (params, result) = self.types.aligned(&found.signature, Ty::ROOT, &seen)?;
        let params = seen
            .params
            .iter()
            .zip(params)
            .map(|(given, taken)| self.conversion(given.ty, taken))
            .collect();
        let (inner_result, result) = (self.erase(result), self.conversion(result, seen.result));
        Some(Adaptation { name: wanted.name.name, ty, params, inner_result, result })
    }

    fn bind(&mut self, conversion: &Conversion, source: Ty, adaptation: Adaptation) -> Option<()> {
        match *conversion {
            Conversion::View(witness) => {
                let class = self.types.class_of(source)?;
                let decl = self.types.public_method(class, adaptation.name)?;
                let callee = self.virtual_callee(class, decl);
                let adapter = self.adapter(callee, adaptation);
                self.link.program.witnesses[witness].methods.push(adapter);
            }
            Conversion::Review(review) => {
                let review = &mut self.link.views.reviews[review];
                let methods = &self.link.program.interfaces[review.source].methods;
                review
                    .methods
                    .push((methods.iter().position(|it| it.0 == adaptation.name)?, adaptation));
            }
            Conversion::None | Conversion::Unview => {}
        }
        Some(())
    }

    fn adapter(&mut self, callee: Callee, adaptation: Adaptation) -> FunctionId {
        let key = (callee, adaptation);
        if let Some(&id) = self.link.views.adapters.get(&key) {
            return id;
        }
        let Adaptation { name, ty, params, inner_result, result } = &key.1;
        let origin = self.made_for(ClassId::ROOT, &format!("view_{name}"));
        let (mut draft, at) = (Draft::default(), At(origin.span));
        let mut args = vec![draft.receiver("this", self.receiver_class(callee), at)];
        for (index, ty) in ty.params.iter().enumerate() {
            args.push(self.apply(
                params.get(index).unwrap_or(&Conversion::None),
                draft.param("arg", ty.clone(), at),
            ));
        }
        let value = self.apply(result, at.call(callee, args, inner_result.clone()));
        let id = self.add_function(draft.finish(origin, ty.result.clone(), vec![at.give(value)]));
        self.link.views.adapters.insert(key, id);
        id
    }

    /// The planner finds the classes that a witness is for by the receivers of its functions.
    fn receiver_class(&self, callee: Callee) -> Option<ClassId> {
        let ty = match callee {
            Callee::Slot(slot) => &self.link.program.slots[slot].params[0],
            Callee::Function(id) => {
                let function = self.link.functions[id].as_ref()?;
                &function.locals[*function.params.first()?].ty
            }
            _ => return None,
        };
        if let ir::Ty::Object(class) = *ty { class } else { None }
    }

    fn new_witness(
        &mut self,
        interface: InterfaceId,
        methods: Vec<FunctionId>,
        mut lineage: Vec<WitnessId>,
    ) -> WitnessId {
        let id = self.link.program.witnesses.push(ir::Witness { interface, methods });
        lineage.push(id);
        self.link.views.lineages.push(lineage)
    }

    /// Gives each conversion between interfaces a witness for each one of its source.
    /// False if there was nothing to do.
    pub(super) fn extend_reviews(&mut self) -> bool {
        let mut has_grown = false;
        let is_irregular =
            |it: &ir::Interface| it.methods.iter().any(|it| self.table.is_irregular(it.0));
        let ways_differ = self.link.program.interfaces.iter().any(is_irregular);
        for review in self.link.views.reviews.ids() {
            let count = self.link.program.witnesses.len();
            let done = std::mem::replace(&mut self.link.views.reviews[review].done, count);
            for old in (done..count).map(crate::index::Id::new) {
                let old: WitnessId = old;
                if self.link.program.witnesses[old].interface
                    == self.link.views.reviews[review].source
                {
                    let new = self.reviewed(review, old, ways_differ);
                    self.link.program.reviews[review].push((old, new));
                    has_grown = true;
                }
            }
        }
        has_grown
    }

    fn reviewed(&mut self, review: ReviewId, old: WitnessId, ways_differ: bool) -> WitnessId {
        let (views, witnesses) = (&self.link.views, &self.link.program.witnesses);
        let (target, lineage) = (views.reviews[review].target, views.lineages[old].clone());
        // There and back again changes nothing.
        let earlier = lineage.iter().copied().find(|&it| witnesses[it].interface == target);
        let similar = views
            .by_origin
            .get(&(lineage[0], target))
            .filter(|_| !ways_differ || lineage.len() > LONGEST_LINEAGE);
        if let Some(known) = earlier.or(similar.copied()) {
            return known;
        }
        let methods = views.reviews[review].methods.clone();
        let adapt = |(index, adaptation): (usize, Adaptation)| {
            let inner = self.link.program.witnesses[old].methods[index];
            let is_plain = adaptation
                .params
                .iter()
                .chain([&adaptation.result])
                .all(|it| *it == Conversion::None);
            if is_plain { inner } else { self.adapter(Callee::Function(inner), adaptation) }
        };
        let key = (target, methods.into_iter().map(adapt).collect::<Vec<_>>());
        let origin = lineage[0];
        let known = self.link.views.by_methods.get(&key).copied();
        let id = known.unwrap_or_else(|| self.new_witness(target, key.1.clone(), lineage));
        self.link.views.by_methods.insert(key, id);
        self.link.views.by_origin.entry((origin, target)).or_insert(id);
        id
    }
}

//! Whether a type converts to a structural type. Recursive types fit unless some method does not.

use super::*;
use crate::syntax::ast::Ident;

/// Dependent results can make the types grow with each level.
const MAX_DEPTH: usize = 200;

/// Why a conversion fails.
pub enum Misfit {
    /// The target is not structural, or the source has no methods.
    Unrelated,
    Missing {
        source: Ty,
        wanted: Operation,
    },
    Differs {
        wanted: Operation,
        found: Operation,
    },
}

#[derive(Default)]
struct Assumptions {
    pairs: rustc_hash::FxHashSet<(Ty, Ty)>,
    open: Vec<(Option<ClassId>, Shape)>,
}

impl Types<'_> {
    /// Whether a value converts by subtyping, to a view, or from a view to `Object`.
    pub fn converts(&mut self, source: Ty, target: Ty) -> Result<(), Misfit> {
        self.fits(source, target, &mut Assumptions::default())
    }

    fn fits(&mut self, source: Ty, target: Ty, assumed: &mut Assumptions) -> Result<(), Misfit> {
        let is_view = matches!(self.kind(source), Kind::Interface(..));
        if self.is_subtype(source, target) || is_view && target == Ty::OBJECT {
            return Ok(());
        }
        let Kind::Interface(shape, owner) = self.kind(target) else {
            return Err(Misfit::Unrelated);
        };
        if !is_view && !self.is_object(source) || assumed.open.len() > MAX_DEPTH {
            return Err(Misfit::Unrelated);
        }
        let class = self.class_of(source);
        let rounds = assumed.open.iter().filter(|&&it| it == (class, shape)).count();
        if assumed.pairs.contains(&(source, target)) {
            return Ok(());
        }
        let source =
            class.filter(|_| rounds > 2).map_or(source, |class| self.absolute(class, false));
        if !assumed.pairs.insert((source, target)) {
            return Ok(());
        }
        assumed.open.push((class, shape));
        for wanted in self.operations(shape).iter() {
            let signature = Rc::new(self.seen_through(&wanted.signature, owner));
            self.fits_method(source, Operation { name: wanted.name, signature }, assumed)?;
        }
        assumed.open.pop();
        Ok(())
    }

    /// The method that a conversion binds, and what stands for its `this`.
    pub fn bound_method(&mut self, source: Ty, name: Ident) -> Option<Operation> {
        if let Kind::Interface(shape, owner) = self.kind(source) {
            let found = self.operations(shape).iter().find(|it| it.name.name == name.name)?.clone();
            return Some(Operation {
                signature: Rc::new(self.seen_through(&found.signature, owner)),
                ..found
            });
        }
        let decl = self.public_method(self.class_of(source)?, name.name)?;
        let signature = self.signature(decl);
        let signature = Rc::new(self.seen_through(&signature, source));
        Some(Operation { name: self.table.decls[decl].name, signature })
    }

    fn fits_method(
        &mut self,
        source: Ty,
        wanted: Operation,
        assumed: &mut Assumptions,
    ) -> Result<(), Misfit> {
        let Some(found) = self.bound_method(source, wanted.name) else {
            let is_damaged =
                self.class_of(source).is_some_and(|it| self.table.classes[it].is_damaged);
            return if is_damaged { Ok(()) } else { Err(Misfit::Missing { source, wanted }) };
        };
        let fits = self.aligned(&found.signature, Ty::ROOT, &wanted.signature).is_some_and(
            |(params, result)| {
                let mut given = wanted.signature.params.iter().zip(params);
                given.all(|(given, taken)| {
                    let given = self.var_type(given.var);
                    self.fits_part(given, taken, assumed)
                }) && self.fits_part(result, wanted.signature.result, assumed)
            },
        );
        if fits { Ok(()) } else { Err(Misfit::Differs { wanted, found }) }
    }

    fn fits_part(&mut self, source: Ty, target: Ty, assumed: &mut Assumptions) -> bool {
        self.fits(source, target, assumed).is_ok()
    }
}

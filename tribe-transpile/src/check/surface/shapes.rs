//! Says a dependent type with associated types where they can, and with a plain handle elsewhere.
//! Every shape is an upper bound: it holds each object of the type, for each `Self` that fits.

use super::classes::Outline;
use crate::ir::surface::{Accepts, Object, Shape};
use crate::table::ClassId;
use crate::types::{Kind, Ty, Types, VarId};

/// A generic Rust type, with the class whose trait it is known to have.
#[derive(Clone)]
pub struct Generic {
    pub shape: Shape,
    pub class: ClassId,
    /// It stands for one family, so that a handle with another `Out` holds none of its members.
    pub is_one_family: bool,
}

/// The variables of a signature that have Rust types of their own.
#[derive(Default)]
pub struct Generics {
    pub vars: Vec<(VarId, Generic)>,
    /// A type fell back to a plain handle that may be more precise in a subclass.
    pub lost_precision: bool,
}

impl Generics {
    pub fn object(&mut self, outline: &Outline, types: &Types, ty: Ty) -> Object {
        let class = types.class_of(ty).and_then(|it| outline.nearest(it));
        let generic = self.generic(outline, types, ty).filter(|it| Some(it.class) == class);
        let accepts = match (types.kind(ty), &generic) {
            (Kind::Member { outer, .. }, Some(member))
                if outline.class(member.class).keeps_family =>
            {
                let family = self.generic(outline, types, outer).filter(|it| it.is_one_family);
                family.map_or(Accepts::Any, |it| Accepts::MembersOf(it.shape))
            }
            (Kind::Member { .. }, _) => Accepts::Any,
            (_, Some(Generic { is_one_family: true, .. })) => Accepts::Same,
            _ => Accepts::Any,
        };
        Object { class, handle: generic.map_or(Shape::Plain(class), |it| it.shape), accepts }
    }

    fn generic(&mut self, outline: &Outline, types: &Types, ty: Ty) -> Option<Generic> {
        let container = |class: ClassId| types.table.classes[class].container;
        match types.kind(ty) {
            Kind::Var(var) if let Some((_, it)) = self.vars.iter().find(|it| it.0 == var) => {
                Some(it.clone())
            }
            Kind::Var(_) | Kind::Field(..) => {
                let declared = self.generic(outline, types, types.upper(ty)?)?;
                Some(Generic { is_one_family: false, ..declared })
            }
            Kind::ClassOf(path) | Kind::Open(path) => self.generic(outline, types, path),
            Kind::Out(inner) | Kind::Up(inner) => {
                let member = self.generic(outline, types, inner)?;
                if Some(member.class) != types.class_of(inner)
                    || !outline.class(member.class).keeps_family
                {
                    self.lost_precision = true;
                    return None;
                }
                let shape = match member.shape {
                    Shape::Member(family, _) => *family,
                    shape => Shape::Out(Box::new(shape)),
                };
                Some(Generic { shape, class: container(member.class), ..member })
            }
            Kind::Member { outer, class, is_exact } => {
                let family = self.generic(outline, types, outer)?;
                let public = outline.nearest(class).filter(|&it| container(it) == container(class));
                let found =
                    public.and_then(|it| outline.nested(family.class, types.table.classes[it].key));
                self.lost_precision |= found != Some(class);
                let found = found?;
                Some(Generic {
                    shape: Shape::Member(Box::new(family.shape), outline.first_binding(found)),
                    class: found,
                    is_one_family: family.is_one_family && is_exact && found == class,
                })
            }
            _ => None,
        }
    }
}

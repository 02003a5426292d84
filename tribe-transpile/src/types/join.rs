//! A common supertype, for the branches of `?:` and `switch`.

use super::*;

impl Types<'_> {
    pub fn join(&mut self, a: Ty, b: Ty) -> Option<Ty> {
        if a == Ty::ERROR || b == Ty::ERROR {
            return Some(Ty::ERROR);
        }
        if let (Some(left), Some(right)) = (a.rank(), b.rank()) {
            return Some(if left < right { b } else { a });
        }
        if self.is_subtype(b, a) {
            return Some(a);
        }
        if self.is_subtype(a, b) {
            return Some(b);
        }
        (self.is_object(a) && self.is_object(b)).then(|| self.join_objects(a, b))
    }

    fn join_objects(&mut self, a: Ty, b: Ty) -> Ty {
        let class = self.class_type(a);
        if self.is_exact(class) && self.is_subtype(b, class) {
            return class;
        }
        let (Some(left), Some(right)) = (self.class_of(a), self.class_of(b)) else {
            return Ty::OBJECT;
        };
        let table = self.table;
        let is_common =
            |it| [left, right].iter().all(|&own| table.inherits_visibly(own, it, self.site));
        let common = table.ancestors(left).into_iter().filter(|&it| is_common(it));
        let Some(common) = common.max_by_key(|&it| (table.classes[it].mixins.len(), it)) else {
            return Ty::OBJECT;
        };
        let (ours, theirs) = (self.family(a, common), self.family(b, common));
        let family = self.join(ours, theirs).unwrap_or(Ty::OBJECT);
        let widest = self.absolute(common, false);
        let key = table.classes[common].key;
        let members = [self.member(family, key, true), self.member(family, key, false)];
        let mut holds =
            |it: Ty| it != Ty::ERROR && self.is_subtype(a, it) && self.is_subtype(b, it);
        members.into_iter().chain([widest]).find(|&it| holds(it)).unwrap_or(Ty::OBJECT)
    }
}

//! Subtyping: Tribe's Figure 8, with exact steps. It is decided on the form of the supertype,
//! which each rule shortens, so it always ends.

use super::*;
use crate::table::Nesting;

impl Types<'_> {
    pub fn is_subtype(&mut self, sub: Ty, sup: Ty) -> bool {
        if self.follows(sub, sup) {
            return true;
        }
        if self.aliases.is_empty() {
            return false;
        }
        // A declared type may mention an aliased field too, so each is rewritten in turn.
        let sup = self.dealias(sup);
        let mut next = Some(sub);
        while let Some(sub) = next {
            let sub = self.dealias(sub);
            if self.without_aliases(|types| types.follows(sub, sup)) {
                return true;
            }
            next = self.upper(sub);
        }
        false
    }

    fn without_aliases(&mut self, ask: impl FnOnce(&mut Self) -> bool) -> bool {
        let aliases = std::mem::take(&mut self.aliases);
        let answer = ask(self);
        self.aliases = aliases;
        answer
    }

    /// Whether two types have the same values.
    pub fn is_same(&mut self, a: Ty, b: Ty) -> bool {
        match (self.kind(a), self.kind(b)) {
            _ if a == b => true,
            // Asking both ways at each level of nesting would take exponential time.
            (Kind::Array(_) | Kind::List(_) | Kind::Map(..), _) => self.is_subtype(a, b),
            (Kind::Function(these, this), Kind::Function(those, that)) => {
                let (these, those) = (self.list(these), self.list(those));
                let mut pairs = these.iter().zip(those.iter()).chain([(&this, &that)]);
                these.len() == those.len() && pairs.all(|(&a, &b)| self.is_same(a, b))
            }
            _ => self.is_subtype(a, b) && self.is_subtype(b, a),
        }
    }

    fn follows(&mut self, sub: Ty, sup: Ty) -> bool {
        match (self.kind(sub), self.kind(sup)) {
            // SUB-REFL
            _ if sub == sup => true,
            (Kind::Error | Kind::Never, _) | (_, Kind::Error) => true,
            (Kind::Null, _) => self.is_nullable(sup),
            (Kind::Array(a), Kind::Array(b)) | (Kind::List(a), Kind::List(b)) => self.is_same(a, b),
            (Kind::Map(key, value), Kind::Map(its_key, its_value)) => {
                self.is_same(key, its_key) && self.is_same(value, its_value)
            }
            (Kind::Function(takes, gives), Kind::Function(given, wanted)) => {
                let (takes, given) = (self.list(takes), self.list(given));
                takes.len() == given.len()
                    && given.iter().zip(takes.iter()).all(|(&a, &b)| self.is_subtype(a, b))
                    && self.is_subtype(gives, wanted)
            }
            (Kind::Interface(shape, this), Kind::Interface(other, its_this)) => {
                shape == other && (self.is_subtype(this, its_this) || !self.depends_on_this(shape))
            }
            _ if !self.is_object(sub) => false,
            (_, Kind::Object) => true,
            (_, Kind::Member { outer, class, is_exact }) => {
                self.is_member(sub, outer, class, is_exact)
            }
            (_, Kind::AnyIn(outer)) => {
                let out = self.has_out(sub).then(|| self.out(sub));
                out.is_some_and(|out| out != Ty::ROOT && self.is_subtype(out, outer))
            }
            (_, Kind::ClassOf(_)) => self.class_type(sub) == sup,
            (_, Kind::Open(_) | Kind::Up(_)) => self.open(sub) == sup,
            (_, Kind::Field(..) | Kind::Out(_)) if !self.is_path(sup) => {
                self.has_last_step(sub, sup)
            }
            // Paths are normal, so equal paths are one type.
            _ => false,
        }
    }

    /// SUB-OUT-2, SUB-SUBCLASS and SUB-NEST-CLASS in one: `S ≤ S.out.D ≤ S.out.C ≤ T.C`.
    /// SUB-ABS follows, level by level.
    fn is_member(&mut self, sub: Ty, outer: Ty, class: ClassId, is_exact: bool) -> bool {
        let table = self.table;
        let Some(own) = self.class_of(sub) else { return false };
        if !table.inherits_visibly(own, class, self.site) {
            return false;
        }
        if is_exact {
            let exact = self.class_type(sub);
            let is_own =
                table.mixin(own, table.classes[class].anchor()).is_some_and(|it| it.via.is_none());
            let has_name = is_own && table.classes[own].key == table.classes[class].key;
            if !has_name || !matches!(self.kind(exact), Kind::Member { is_exact: true, .. }) {
                return false;
            }
        }
        table.classes[class].nesting == Nesting::TopLevel || {
            let family = self.family(sub, class);
            self.is_subtype(family, outer)
        }
    }

    /// SUB-NEST-FINAL: `S.f ≤ T.f`, and likewise for `out`, where the subtype or one of its
    /// declared types ends in that step.
    fn has_last_step(&mut self, sub: Ty, sup: Ty) -> bool {
        let bases = match (self.kind(sub), self.kind(sup)) {
            (Kind::Out(base), Kind::Out(its_base)) => Some((base, its_base)),
            (Kind::Field(base, field), Kind::Field(its_base, its_field)) => {
                let table = self.table;
                let has_it = |class| table.position(class, table.decls[its_field].body).is_some();
                let class = self.class_of(base).filter(|&class| has_it(class));
                class
                    .filter(|&it| table.root_decl(it, its_field) == field)
                    .map(|_| (base, its_base))
            }
            _ => None,
        };
        bases.is_some_and(|(base, its_base)| self.is_subtype(base, its_base))
            || self.upper(sub).is_some_and(|upper| self.has_last_step(upper, sup))
    }
}

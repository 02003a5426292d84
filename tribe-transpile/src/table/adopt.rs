//! Adoption (Tribe §7.3): a copy of a top-level class becomes a virtual class of the adopter.
//! The copy has its own members, because its code is checked again; static ones stay shared.

use rustc_hash::FxHashMap;

use super::assemble::TooManyClasses;
use super::*;
use crate::symbol::Symbol;
use crate::syntax::ast::Ident;

/// The most members that adoption may copy in one program.
const MAX_COPIES: usize = 250_000;

struct Grafting {
    top_level: FxHashMap<Symbol, Vec<BodyId>>,
    /// The top-level classes around the place of the copy.
    around: Vec<BodyId>,
    copies: usize,
}

impl Builder<'_> {
    pub(super) fn graft_adoptions(&mut self) -> Result<(), TooManyClasses> {
        let mut top_level: FxHashMap<Symbol, Vec<BodyId>> = FxHashMap::default();
        for &body in &self.table.bodies[BodyId::ROOT].nested {
            top_level.entry(self.table.bodies[body].name.name).or_default().push(body);
        }
        let mut grafting = Grafting { top_level, around: Vec::new(), copies: 0 };
        for body in self.table.bodies.ids() {
            if !self.table.bodies[body].adopts.is_empty() {
                let outermost = self.table.lexical_bodies(body).filter(|&it| it != BodyId::ROOT);
                grafting.around = outermost.last().into_iter().collect();
                self.graft_into(body, &mut grafting)?;
            }
        }
        Ok(())
    }

    fn graft_into(&mut self, adopter: BodyId, work: &mut Grafting) -> Result<(), TooManyClasses> {
        let names = self.table.bodies[adopter].adopts.clone();
        let mut copies = Vec::new();
        for (at, &name) in names.iter().enumerate() {
            if let Some(&first) = names[..at].iter().find(|it| it.name == name.name) {
                self.report(duplicate(name, first));
                continue;
            }
            let Some(original) = self.adoptee(adopter, name, work) else {
                self.table.bodies[adopter].is_damaged = true;
                continue;
            };
            work.around.push(original);
            let adoption = Adoption { original, span: name.span, adopter };
            let copy = self.copy_body(adoption, adopter, work)?;
            work.around.pop();
            let in_package = self.table.bodies[adopter].is_package;
            self.table.bodies[copy].nesting =
                if in_package { Nesting::Static } else { Nesting::Inner };
            copies.push(copy);
        }
        self.table.bodies[adopter].nested.splice(0..0, copies);
        Ok(())
    }

    fn adoptee(&mut self, adopter: BodyId, name: Ident, work: &Grafting) -> Option<BodyId> {
        let table = &self.table;
        let site = Site { body: adopter, file: name.span.file };
        let namesakes = work.top_level.get(&name.name).map_or(&[][..], Vec::as_slice);
        let visible = namesakes.iter().copied().filter(|&it| table.sees_body(site, it));
        let error = |code, message| Diagnostic::error(code, name.span, message);
        let error = match visible.min_by_key(|&it| table.bodies[it].access) {
            None if !namesakes.is_empty() => table.denied_body(name.span, namesakes[0]),
            None if table.bodies[BodyId::ROOT].is_damaged => return None,
            None => {
                let names = table.bodies[BodyId::ROOT].nested.iter();
                let error =
                    error(codes::UNKNOWN_NAME, format!("no top-level class `{}`", name.name));
                did_you_mean(error, name.name, names.map(|&it| table.bodies[it].name.name))
            }
            Some(it) if table.bodies[it].is_package => {
                error(codes::BAD_ADOPTION, format!("`{}` is a package, not a class", name.name))
                    .also(table.bodies[it].name.span, "declared here")
            }
            Some(it) if work.around.contains(&it) => error(
                codes::INHERITS_ENCLOSING,
                format!("`{}` would be adopted into itself", name.name),
            )
            .also(table.bodies[it].name.span, "it encloses the adopter")
            .note("its classes would nest without end"),
            found => return found,
        };
        self.report(error);
        None
    }

    fn copy_body(
        &mut self,
        adoption: Adoption,
        parent: BodyId,
        work: &mut Grafting,
    ) -> Result<BodyId, TooManyClasses> {
        let mut body = self.table.bodies[adoption.original].clone();
        work.copies += 1 + body.decls.len();
        if work.copies > MAX_COPIES {
            return Err(TooManyClasses::Copies(adoption.span, MAX_COPIES));
        }
        let id = self.table.bodies.next_id();
        let mut copies = FxHashMap::default();
        for &decl in body.decls.iter().filter(|&&it| !self.table.decls[it].is_static) {
            copies.insert(decl, Decl { body: id, ..self.table.decls[decl].clone() });
        }
        let mut renamed = FxHashMap::default();
        for decl in &mut body.decls {
            if let Some(copy) = copies.remove(decl) {
                let copy = self.table.decls.push(copy);
                renamed.insert(std::mem::replace(decl, copy), copy);
            }
        }
        for decl in body.by_name.values_mut().flatten().chain(&mut body.constructor) {
            *decl = renamed.get(decl).copied().unwrap_or(*decl);
        }
        let written = std::mem::take(&mut body.nested);
        self.table.bodies.push(Body { parent, adoption: Some(adoption), ..body });
        for original in written {
            if self.table.bodies[original].adoption.is_none() {
                let nested = self.copy_body(Adoption { original, ..adoption }, id, work)?;
                self.table.bodies[id].nested.push(nested);
            }
        }
        self.graft_into(id, work)?;
        Ok(id)
    }
}

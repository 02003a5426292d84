//! Describes constructors and makers: as methods of the family for an inner class, and as functions
//! of the handle for any other.

use super::Builder;
use super::entries::{Action, Head};
use super::offers::{Described, Source};
use super::spelling::{Namespace as Names, value_name};
use super::values::Written;
use crate::ir::surface::{Accepts, Member, Object, Receiver, Shape, Value};
use crate::ir::{self, Callee};
use crate::symbol::Symbol;
use crate::syntax::ast::Ident;
use crate::table::{Access, ClassId, DeclId, DeclKind, Namespace, Nesting};
use crate::types::{Signature, Ty};

/// A public way to create a class. With neither, it is the empty constructor.
#[derive(Clone, Copy)]
struct Constructor {
    decl: Option<DeclId>,
    maker: Option<DeclId>,
}

impl Builder<'_, '_> {
    /// `None` for the constructor, then the makers of all the bindings, or of its own alone.
    pub(super) fn makers(&self, class: ClassId, of_all: bool) -> Vec<Option<Symbol>> {
        let table = self.table;
        let own: Vec<_> = table.own_bodies(class).collect();
        let bodies = if of_all { &table.classes[class].bindings } else { &own };
        let mut names = vec![None];
        for &decl in bodies.iter().flat_map(|&it| &table.bodies[it].decls) {
            if table.decls[decl].namespace() == Namespace::Maker
                && !names.contains(&table.maker_name(decl))
            {
                names.push(table.maker_name(decl));
            }
        }
        names
    }

    fn constructor(&self, class: ClassId, maker: Option<Symbol>) -> Option<Constructor> {
        let table = self.table;
        let is_public = |&it: &DeclId| table.decls[it].access == Access::Public;
        let constructor = match maker {
            _ if table.classes[class].is_abstract => return None,
            None => Constructor { decl: table.constructor(class), maker: None },
            Some(_) => {
                let decl = Some(table.bound_constructors(class, maker).find(is_public)?);
                Constructor { decl, maker: decl }
            }
        };
        constructor.decl.iter().all(is_public).then_some(constructor)
    }

    /// `context` is the class whose `this` the type `made` mentions.
    fn describe_constructor(
        &mut self,
        (class, made): (ClassId, Ty),
        constructor: Constructor,
        (context, head): (ClassId, Head),
        callee: Callee,
    ) -> Option<Member> {
        let table = self.table;
        let declared = self.checker.types.constructor_of(constructor.decl);
        let object = self.checker.types.some(made);
        let signature =
            Signature { result: made, ..self.checker.types.seen_from(&declared, object) };
        let decl = constructor.decl.map(|it| &table.decls[it]);
        let (title, name) = match constructor.maker.map(|it| table.decls[it].name) {
            Some(maker) => (format!("new {}::{}", table.class_name(class), maker.name), maker),
            None => {
                let span = decl.map_or(table.blamed_span(class), |it| it.name.span);
                (
                    format!("new {}", table.class_name(class)),
                    Ident { name: table.classes[class].key.name, span },
                )
            }
        };
        let params = match decl.map(|it| it.kind) {
            Some(DeclKind::Constructor(written)) => {
                written.params.iter().map(|it| &it.ty).collect()
            }
            _ => Vec::new(),
        };
        let entry = self.entry(head, &signature, Action::Call(callee), (title.clone(), name))?;
        let mut generics = self.generics_of(context);
        let signature = self.signature(
            &mut generics,
            &signature,
            &Written { params, result: None },
            (title, name.span),
        );
        let receiver =
            if matches!(head, Head::Object(_)) { Receiver::Value } else { Receiver::Class };
        let docs = decl.map(|it| it.docs.to_vec()).unwrap_or_default();
        Some(Member { name: String::new(), docs, receiver, signature, entry, is_constructor: true })
    }

    pub(super) fn describe_creator(
        &mut self,
        family: ClassId,
        source: Source,
    ) -> Option<Described> {
        let key = crate::table::ClassKey { name: Symbol::new(source.name), domain: None };
        let class = self.outline.nested(family, key)?;
        let constructor = self.constructor(class, source.maker.map(Symbol::new))?;
        let this = self.checker.types.this(family);
        let made = self.checker.types.member(this, key, true);
        let callee = self.checker.inner_creator(class, constructor.maker);
        let member = self.describe_constructor(
            (class, made),
            constructor,
            (family, Head::Object(family)),
            callee,
        )?;
        Some(Described { member, decl: None, lost_precision: false })
    }

    /// For a top-level or static class.
    pub(super) fn add_constructors(&mut self, class: ClassId) {
        let it = &self.table.classes[class];
        let mut made_like: Vec<ClassId> = Vec::new();
        for &other in
            self.outline.bindings[class].iter().flat_map(|&it| &self.outline.class(it).made_like)
        {
            if !made_like.contains(&other) {
                made_like.push(other);
            }
        }
        let mut taken = Names::default();
        self.outline.class(class).inherent.iter().for_each(|it| taken.add(&it.name));
        for maker in self.makers(class, true) {
            let Some(constructor) = self.constructor(class, maker) else { continue };
            let mut name = maker.map_or("new".into(), |it| value_name(it.as_str()));
            while taken.has(&name) || self.offers[class].has_function(&name) {
                name.push('_');
            }
            let mut shared = made_like.iter().flat_map(|&it| &self.outline.class(it).makers);
            let is_new = it.nesting == Nesting::Static && !shared.any(|it| it.name == name);
            if it.is_live
                && let Some(member) = self.own_constructor(class, constructor)
            {
                self.outline
                    .class_mut(class)
                    .inherent
                    .push(Member { name: name.clone(), ..member });
            }
            if is_new && let Some(member) = self.shared_constructor(class, constructor) {
                self.outline.class_mut(class).makers.push(Member { name: name.clone(), ..member });
            }
            taken.claim(name);
        }
        let public = self.outline.class_mut(class);
        made_like.extend((!public.makers.is_empty()).then_some(class));
        public.made_like = made_like;
    }

    /// The class and its counterparts in the families that inherit its own, sorted.
    pub(super) fn further_bindings(&self, class: ClassId) -> Vec<ClassId> {
        let (table, it) = (self.table, &self.table.classes[class]);
        let families = table.descendants(it.container).into_iter();
        let mut bindings: Vec<_> =
            families.filter_map(|family| table.nested(family, it.key)).collect();
        bindings.sort();
        bindings
    }

    /// Creates exactly this class.
    fn own_constructor(&mut self, class: ClassId, constructor: Constructor) -> Option<Member> {
        let callee = self.checker.creator(class, constructor.maker);
        self.constructor_of_self(class, constructor, Head::Class { class, is_known: true }, callee)
    }

    /// Creates whichever further binding of this class `Self` is.
    fn shared_constructor(&mut self, class: ClassId, constructor: Constructor) -> Option<Member> {
        let mut targets = Vec::new();
        for binding in self.further_bindings(class) {
            if self.table.classes[binding].is_live
                && let Callee::Function(function) = self.checker.creator(binding, constructor.maker)
            {
                targets.push((binding, function));
            }
        }
        let declared = self.checker.types.constructor_of(constructor.decl);
        let params = [vec![ir::Ty::Class], self.checker.erase_signature(&declared).params].concat();
        let (origin, result) = (self.checker.made_for(class, "new"), ir::Ty::Object(Some(class)));
        let slot = self.checker.link.program.slots.push(ir::Slot {
            origin,
            params,
            result,
            targets: ir::Targets::ByClass(targets),
        });
        self.constructor_of_self(
            class,
            constructor,
            Head::Class { class, is_known: false },
            Callee::Slot(slot),
        )
    }

    fn constructor_of_self(
        &mut self,
        class: ClassId,
        constructor: Constructor,
        head: Head,
        callee: Callee,
    ) -> Option<Member> {
        let this = self.checker.types.this(class);
        let mut member =
            self.describe_constructor((class, this), constructor, (class, head), callee)?;
        member.signature.result = Value::Object(Object {
            class: Some(class),
            handle: Shape::Receiver,
            accepts: Accepts::Same,
        });
        Some(member)
    }
}

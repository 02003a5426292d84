//! The second pass: fields, constructors and method signatures that depend on each other, with
//! overriding, privacy and `hide`. Bodies are stubs.

use std::collections::BTreeMap;

use super::guesses::{map_parts, mentions};
use super::{Binding, Generator};
use crate::compiler::Symbol;
use crate::listing::{Listing, line_at};
use crate::model::{
    Access, BodyId, Code, Decl, DeclId, Hide, Interface, Kind, Role, Signature, Term,
};

/// The lines to add to each body.
type Additions = Vec<(BodyId, Vec<String>)>;

pub(super) fn write(generator: &mut Generator, text: &str, listing: &mut Listing) -> usize {
    let additions = generator.members();
    let mut by_line: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (body, lines) in additions {
        let header =
            generator.model.body(body).syntax.map(|class| line_at(text, class.name.span.start));
        by_line
            .entry(header.map_or(listing.lines.len(), |line| line + 1))
            .or_default()
            .extend(lines);
    }
    let count = by_line.values().map(Vec::len).sum();
    for (line, lines) in by_line.into_iter().rev() {
        listing.lines.splice(line..line, lines);
    }
    count
}

impl Generator<'_> {
    fn members(&mut self) -> Additions {
        // An adopted class is written from the adopter's side, where its `out` has a family.
        let model = &self.model;
        let is_copied =
            |body| model.body_ids().any(|copy| copy != body && model.body(copy).original == body);
        let bodies: Vec<BodyId> =
            model.body_ids().skip(1).filter(|&body| !is_copied(body)).collect();
        let mut additions = Additions::new();
        let mut add =
            |this: &mut Self, body, count, write: fn(&mut Self) -> Option<Vec<String>>| {
                for _ in 0..count {
                    let Some(body) = Option::or(body, this.pick(bodies.iter().copied())) else {
                        return;
                    };
                    this.enter(body);
                    additions.extend(write(this).map(|lines| (body, lines)));
                }
            };
        let (root, features) = (Some(BodyId::ROOT), self.features);
        let statics = usize::from(self.often(15));
        add(self, root, statics, |this| this.field(true));
        add(self, None, 2 * usize::from(features.constructors), Self::constructor);
        add(self, None, 3, |this| this.field(true));
        add(self, None, 3, |this| this.field(false));
        add(self, None, 4, |this| this.method(None));
        add(self, root, 2 * usize::from(features.interfaces), Self::interface);
        add(self, None, 2, |this| this.field(false));
        add(self, None, 3 * usize::from(features.static_members), Self::static_member);
        add(self, None, 2 * usize::from(features.constructors), Self::maker);
        add(self, None, 6 * usize::from(features.privacy), Self::namesake);
        add(self, None, 8, Self::redeclaration);
        add(self, root, 2, |this| this.method(None));
        additions.push((BodyId::ROOT, vec!["void main() {".into(), "}".into()]));
        additions
    }

    fn declare(
        &mut self,
        name: Symbol,
        role: Role,
        access: Access,
        signature: Signature,
    ) -> DeclId {
        let mut decl = Decl::new(self.body, name, role, Code::Unwritten);
        decl.access = access;
        // Only final fields are called `f`.
        decl.is_final = role == Role::Field && name.as_str().starts_with('f');
        decl.is_static = self.is_static || role == Role::Field && !self.has_this();
        self.model.add_member(decl, Some(signature))
    }

    fn access(&mut self) -> Access {
        match self.rng.u32(..100) {
            _ if !self.features.privacy || self.body == BodyId::ROOT => Access::Public,
            0..25 => Access::Private,
            25..32 => Access::Protected,
            32..39 => Access::Internal,
            _ => Access::Public,
        }
    }

    fn static_member(&mut self) -> Option<Vec<String>> {
        self.is_static = self.has_this();
        let mut lines = match self.rng.u32(..3) {
            0 => self.method(None)?,
            1 => self.field(true)?,
            _ => self.field(false)?,
        };
        if self.is_static {
            lines[0].insert_str(0, "static ");
        }
        Some(lines)
    }

    fn maker(&mut self) -> Option<Vec<String>> {
        let ty = Some(self.class_type()).filter(|_| self.has_this())?;
        let (name, params) = (self.fresh("k"), vec![(self.fresh_for(&ty), ty)]);
        let signature = Signature { type_params: Vec::new(), params, result: Term::Void };
        let header = format!("maker {name}({}) {{", self.show_params(&signature));
        self.declare(name, Role::Maker, Access::Public, signature);
        Some(vec![header, "}".into()])
    }

    fn field(&mut self, is_final: bool) -> Option<Vec<String>> {
        let (name, access) = (self.fresh(if is_final { "f" } else { "v" }), self.access());
        let ty = match self.rng.u32(..100) {
            0..80 if is_final => self.class_type(),
            0..20 => Term::Int,
            _ => self.any_type(),
        };
        let field = self.declare(name, Role::Field, access, of_field(ty));
        Some(vec![self.show_field(field, is_final)?])
    }

    fn show_field(&mut self, field: DeclId, has_value: bool) -> Option<String> {
        let ty = self.show(&self.model.signature(field).ok()?.result);
        let decl = self.model.decl(field);
        let modifier = if decl.is_final { "final " } else { "" };
        let value = if has_value { " = null" } else { "" };
        Some(format!("{}{modifier}{ty} {}{value};", keyword(decl.access), decl.name))
    }

    /// New fields, and a constructor whose parameters depend on each other as the fields do.
    fn constructor(&mut self) -> Option<Vec<String>> {
        let class = self.this_class();
        let has_one = |body| {
            self.model
                .body(body)
                .decls
                .iter()
                .any(|&decl| self.model.decl(decl).role == Role::Constructor)
        };
        if !self.has_this() || self.model.first_binding(class) != self.body || has_one(self.body) {
            return None;
        }
        let (mut lines, mut stores) = (Vec::new(), Vec::new());
        let mut fields: Vec<(DeclId, Symbol)> = Vec::new();
        let mut params = Vec::new();
        for index in 0..self.rng.usize(1..=2) {
            let dependent = fields.first().and_then(|&(field, _)| {
                let path = Term::Field(Term::This.into(), field);
                self.nested_step(&path).or_else(|| self.nested_step(&self.container(&path)))
            });
            let ty = dependent.unwrap_or_else(|| self.class_type());
            let param_ty = through_parameters(&ty, &fields);
            if mentions(
                &ty,
                &|part| matches!(part, Term::Field(of, field) if **of == Term::This && !fields.iter().any(|it| it.0 == *field)),
            ) {
                continue;
            }
            let prefix = if index == 0 || self.often(50) { "f" } else { "v" };
            let (name, param) = (self.fresh(prefix), self.fresh_for(&ty));
            let field = self.declare(name, Role::Field, Access::Public, of_field(ty));
            lines.push(self.show_field(field, false)?);
            stores.push(format!("this.{name} = {param};"));
            fields.push((field, param));
            params.push((param, param_ty));
        }
        let name = self.model.body(self.body).name;
        let signature = Signature { type_params: Vec::new(), params, result: Term::Void };
        lines.push(format!("{name}({}) {{", self.show_params(&signature)));
        self.declare(name, Role::Constructor, Access::Public, signature);
        Some([lines, stores, vec!["}".into()]].concat())
    }

    fn signature(&mut self) -> Signature {
        let mut type_params = Vec::new();
        if self.features.exactness && self.often(25) {
            let family = self.nested_step(&Term::Root).and_then(|term| self.class(&term));
            if let Some(family) = family {
                let (name, bound) = (self.fresh("G"), self.absolute(family, false));
                self.bind(name, bound.clone(), Binding::TypeVariable);
                type_params.push((name, bound));
            }
        }
        let mut params = Vec::new();
        for _ in 0..self.rng.usize(usize::from(self.body == BodyId::ROOT)..=3) {
            let ty = self.any_type();
            let name = self.fresh_for(&ty);
            self.bind(name, ty.clone(), Binding::Final);
            params.push((name, ty));
        }
        let result = match self.rng.u32(..100) {
            0..15 => Term::Void,
            15..20 => Term::Int,
            _ => self.any_type(),
        };
        Signature { type_params, params, result }
    }

    fn method(&mut self, name: Option<Symbol>) -> Option<Vec<String>> {
        let (name, access) = (name.unwrap_or_else(|| self.fresh("m")), self.access());
        let signature = self.signature();
        let header = format!("{}{}", keyword(access), self.show_header(name.as_str(), &signature));
        let may_be_abstract =
            self.model.around(self.body).any(|body| self.model.body(body).is_abstract);
        let lines = match may_be_abstract && self.often(25) {
            true => vec![format!("abstract {header};")],
            false => stub(header, &signature.result),
        };
        self.declare(name, Role::Method, access, signature);
        Some(lines)
    }

    fn show_params(&mut self, signature: &Signature) -> String {
        for (name, bound) in &signature.type_params {
            self.bind(*name, bound.clone(), Binding::TypeVariable);
        }
        let mut params = Vec::new();
        for (name, ty) in &signature.params {
            params.push(format!("{} {name}", self.show(ty)));
            self.bind(*name, ty.clone(), Binding::Final);
        }
        params.join(", ")
    }

    fn show_header(&mut self, name: &str, signature: &Signature) -> String {
        let params = self.show_params(signature);
        let generic = match signature.type_params.first() {
            Some((name, bound)) => format!("<exact {name} extends {}> ", self.show(bound)),
            None => String::new(),
        };
        format!("{generic}{} {name}({params})", self.show(&signature.result))
    }

    fn declares(&self, name: Symbol) -> bool {
        self.model.body(self.body).decls.iter().any(|&decl| self.model.decl(decl).name == name)
    }

    /// An override, or a member that meets its double when two families are composed.
    fn redeclaration(&mut self) -> Option<Vec<String>> {
        let (model, body) = (&self.model, self.body);
        let mut sources: Vec<DeclId> = model.below(self.this_class(), body).collect();
        if sources.is_empty() {
            let peers =
                model.body_ids().filter(|&peer| model.body(peer).name == model.body(body).name);
            sources.extend(peers.flat_map(|peer| &model.body(peer).decls));
            sources.retain(|_| self.rng.u32(..4) == 0);
        }
        sources.retain(|&id| {
            let decl = model.decl(id);
            let is_own = matches!(decl.role, Role::Field | Role::Method)
                || model.body(decl.body).name == model.body(body).name;
            is_own && !decl.is_static && !self.declares(decl.name) && decl.access != Access::Private
        });
        let source = self.pick(sources)?;
        let mut signature = Signature::clone(&*self.model.signature(source).ok()?);
        let Decl { name, role, access, .. } = *self.model.decl(source);
        let lines = match role {
            Role::Field if self.often(75) => return None,
            Role::Field => {
                let field = self.declare(name, role, access, signature);
                return Some(vec![self.show_field(field, false)?]);
            }
            Role::Method => {
                self.show_params(&signature);
                let goal = self.normal(&signature.result);
                for _ in 0..4 {
                    let narrower = self.class_type();
                    let (narrower_type, misses) = (self.normal(&narrower), self.often(8));
                    if self.fits(&narrower_type, &goal)
                        || misses && self.nearly_fits(&narrower_type, &goal)
                    {
                        signature.result = narrower;
                    }
                }
                let header = self.show_header(name.as_str(), &signature);
                stub(format!("{}{header}", keyword(access)), &signature.result)
            }
            _ => {
                let keyword = if role == Role::Maker { "maker " } else { "" };
                vec![format!("{keyword}{name}({}) {{", self.show_params(&signature)), "}".into()]
            }
        };
        self.declare(name, role, access, signature);
        Some(lines)
    }

    /// Reuses an inherited name for a member of another type, hiding the old one if it is visible.
    fn namesake(&mut self) -> Option<Vec<String>> {
        let old = self.pick(self.model.below(self.this_class(), self.body).collect::<Vec<_>>())?;
        let Decl { name, role, body: owner, .. } = *self.model.decl(old);
        if self.declares(name)
            || !matches!(role, Role::Field | Role::Method)
            || self.kind(self.this_class()) == Kind::Package
        {
            return None;
        }
        let mut lines = Vec::new();
        if self.model.lookup(self.this_class(), name, role, self.body).is_some() {
            let owner = self.model.class_name(self.model.body(owner).class);
            lines.push(if self.often(50) {
                format!("hide {name};")
            } else {
                format!("hide {owner}.{name};")
            });
            if role == Role::Method && self.often(50) {
                let signature = self.model.signature(old).ok()?;
                let header = self.show_header(&format!("{owner}.{name}"), &signature);
                lines.extend(stub(header, &signature.result));
                self.locals.clear();
            }
            self.model.body_mut(self.body).hides.push(Hide { owner: None, name });
        }
        if role == Role::Method {
            lines.extend(self.method(Some(name))?);
        } else {
            let ty = self.class_type();
            let field = self.declare(name, role, Access::Public, of_field(ty));
            lines.push(self.show_field(field, true)?);
        }
        Some(lines)
    }

    /// An interface that some class nearly fits: its method, with the receiver's class for `this`.
    fn interface(&mut self) -> Option<Vec<String>> {
        let model = &self.model;
        let methods = model.body_ids().flat_map(|body| model.body(body).decls.iter().copied());
        let methods: Vec<DeclId> =
            methods.filter(|&id| model.decl(id).role == Role::Method).collect();
        let source = self.pick(methods)?;
        let Decl { name: method, body, .. } = *self.model.decl(source);
        let this = self.absolute(self.model.body(body).class, false);
        let mut signature = Signature::clone(&*self.model.signature(source).ok()?);
        for (name, bound) in &signature.type_params {
            self.bind(*name, bound.clone(), Binding::TypeVariable);
        }
        for (name, ty) in &mut signature.params {
            *ty = self.normal(&super::guesses::substitute(ty, &this, &[]));
            self.bind(*name, ty.clone(), Binding::Final);
        }
        signature.result = self.normal(&super::guesses::substitute(&signature.result, &this, &[]));
        let name = self.fresh("I");
        let header = self.show_header(method.as_str(), &signature);
        let decl = Decl::new(BodyId::ROOT, method, Role::Method, Code::Unwritten);
        let methods = vec![self.model.add_detached(decl, Some(signature))];
        self.model.interfaces.push(Interface { name, methods });
        Some(vec![format!("interface {name} {{"), format!("{header};"), "}".into()])
    }
}

fn of_field(result: Term) -> Signature {
    Signature { type_params: Vec::new(), params: Vec::new(), result }
}

fn through_parameters(term: &Term, fields: &[(DeclId, Symbol)]) -> Term {
    match fields.iter().find(|entry| *term == Term::Field(Term::This.into(), entry.0)) {
        Some(&(_, param)) => Term::Variable(param),
        None => map_parts(term, &mut |part| through_parameters(part, fields)),
    }
}

fn keyword(access: Access) -> &'static str {
    match access {
        Access::Public => "",
        Access::Protected => "protected ",
        Access::Internal => "internal ",
        Access::Private => "private ",
    }
}

fn stub(header: String, result: &Term) -> Vec<String> {
    let result = match result {
        Term::Void => None,
        Term::Int => Some("return 0;".into()),
        _ => Some("return null;".into()),
    };
    [Some(header + " {"), result, Some("}".into())].into_iter().flatten().collect()
}

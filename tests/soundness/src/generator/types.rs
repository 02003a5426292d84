//! Choosing types, widening them, and writing them down.

use super::guesses::{map_parts, mentions};
use super::{Binding, Generator};
use crate::model::{Bare, BodyId, ClassId, DeclId, Kind, Role, Term};

impl Generator<'_> {
    /// The members that the current body can name on a `class`, each once.
    pub fn visible(&self, class: ClassId, role: Role) -> Vec<DeclId> {
        let mut decls: Vec<DeclId> = self.model.decls_of(class).collect();
        decls.retain(|&id| {
            let decl = self.model.decl(id);
            decl.role == role && self.model.lookup(class, decl.name, role, self.body) == Some(id)
        });
        decls
    }

    /// The paths that others start from: variables, `this` and its `out`s, and static finals.
    pub fn heads(&self) -> Vec<Term> {
        let finals = self.locals.iter().filter(|local| local.binding == Binding::Final);
        let mut heads: Vec<Term> = finals.map(|local| Term::Variable(local.name)).collect();
        let mut this = self.has_this().then_some(Term::This);
        while let Some(path) = this {
            let is_inner = self.class(&path).is_some_and(|class| self.kind(class) == Kind::Inner);
            this = is_inner.then(|| Term::Out(path.clone().into()));
            heads.push(path);
        }
        let statics = self.visible(ClassId::ROOT, Role::Field).into_iter();
        let statics = statics.filter(|&field| self.model.decl(field).is_final);
        heads.extend(statics.map(|field| Term::Field(Term::Root.into(), field)));
        heads
    }

    pub fn any_type(&mut self) -> Term {
        let features = self.features;
        match self.rng.u32(..100) {
            0..14 if features.containers => Term::List(self.class_type().into()),
            14..20 if features.containers => Term::Array(self.class_type().into()),
            20..35 if features.closures => {
                let params = (0..self.rng.usize(..2)).map(|_| self.class_type()).collect();
                Term::Function(params, self.class_type().into())
            }
            35..50 if !self.model.interfaces.is_empty() => {
                Term::Structural(Some(self.rng.usize(..self.model.interfaces.len())))
            }
            50..52 => Term::Object,
            _ => self.class_type(),
        }
    }

    /// A random walk over the steps that a type may take.
    pub fn class_type(&mut self) -> Term {
        for _ in 0..20 {
            let mut term = self.type_head();
            for _ in 0..[0, 1, 1, 1, 2, 2, 2, 3, 4][self.rng.usize(..9)] {
                term = self.type_step(term);
            }
            // A singleton type has one value, so most should give way to a class.
            if self.is_path(&term) && self.often(85) {
                term = self.nested_step(&term).unwrap_or_else(|| self.widen(&term));
            }
            if self.class(&term).is_some_and(|class| self.kind(class) != Kind::Package) {
                return term;
            }
        }
        Term::Object
    }

    fn type_head(&mut self) -> Term {
        let variables = self.locals.iter().filter(|local| local.binding == Binding::TypeVariable);
        let variables: Vec<Term> = variables.map(|local| Term::Variable(local.name)).collect();
        if let Some(variable) = self.pick(variables).filter(|_| self.often(65)) {
            return variable;
        }
        if self.body != BodyId::ROOT && self.often(40) {
            let mut term =
                if self.has_this() { Term::This } else { Term::ClassOf(Term::This.into()) };
            while self.often(60) && self.container(&term) != Term::Root {
                term = self.container(&term);
            }
            return term;
        }
        match self.pick(self.heads()) {
            Some(head) if self.often(75) => head,
            _ => self.nested_step(&Term::Root).unwrap_or(Term::Object),
        }
    }

    pub fn nested_step(&mut self, of: &Term) -> Option<Term> {
        let nested = self.pick(self.model.class(self.class(of)?).nested.clone())?;
        let is_exact = self.features.exactness && self.often(25);
        Some(of.clone().member(self.model.class(nested).name, is_exact))
    }

    fn type_step(&mut self, term: Term) -> Term {
        let Some(class) = self.class(&term).filter(|&class| class != ClassId::ROOT) else {
            return term;
        };
        let mut fields = self.visible(class, Role::Field);
        fields.retain(|&field| {
            let decl = self.model.decl(field);
            decl.is_final
                && !decl.is_static
                && self.class(&Term::Field(term.clone().into(), field)).is_some()
        });
        let is_nested = self.model.class(class).container != ClassId::ROOT;
        let nested = self.nested_step(&term);
        match (self.rng.u32(..100), self.pick(fields), nested) {
            (0..35, Some(field), _) => Term::Field(term.into(), field),
            (35..45, ..) if self.features.exactness && self.is_path(&term) => {
                Term::ClassOf(term.into())
            }
            (45..47, _, Some(_)) if self.kind(class) != Kind::Package => {
                Term::AnyMember(term.into())
            }
            (0..80, _, Some(nested)) => nested,
            _ if self.kind(class) == Kind::Inner && !matches!(term, Term::ClassOf(_)) => {
                Term::Out(term.into())
            }
            _ if is_nested && self.features.exactness && self.is_exact(&term) => match term {
                Term::Member { .. } => term,
                _ if self.is_path(&term) => {
                    Term::Up(Term::ClassOf(term.into()).into(), self.model.first_binding(class))
                }
                _ => Term::Up(term.into(), self.model.first_binding(class)),
            },
            _ => term,
        }
    }

    /// One step towards a supertype. Under a container that is a near miss.
    pub fn widen(&mut self, term: &Term) -> Term {
        let Some(class) = self.class(term).filter(|&class| class != ClassId::ROOT) else {
            return match term {
                Term::List(_) | Term::Array(_) | Term::Function(..) => {
                    map_parts(term, &mut |part| self.widen(part))
                }
                _ => self.declared(term).unwrap_or_else(|| term.clone()),
            };
        };
        match (term, self.declared(term)) {
            (Term::Member { of, name, is_exact: true }, _) if self.often(70) => {
                Term::clone(of).member(*name, false)
            }
            (Term::Member { of, .. }, _) if self.often(50) => {
                let layers = self.model.class(class).layers.clone();
                let Some(layer) = self.pick(layers) else { return term.clone() };
                let is_sibling = layer.container == self.model.class(class).container;
                let written = self.model.body(layer.body);
                if is_sibling && **of != Term::Root {
                    Term::clone(of).member(written.name, false)
                } else {
                    self.absolute(written.class, false)
                }
            }
            (Term::Member { .. }, _) => map_parts(term, &mut |part| self.widen(part)),
            (Term::Field(..), _) if self.often(25) => map_parts(term, &mut |part| self.widen(part)),
            _ if self.features.exactness && self.is_path(term) && self.often(15) => {
                Term::ClassOf(term.clone().into())
            }
            (_, Some(declared)) if self.often(80) => declared,
            _ => self.container(term).member(self.model.class(class).name, false),
        }
    }

    pub fn can_write(&self, term: &Term) -> bool {
        !mentions(term, &|part| match part {
            Term::Variable(name) => {
                self.local(*name).is_none_or(|local| local.binding == Binding::Hidden)
            }
            _ => false,
        })
    }

    /// Puts each hidden name's type in its place, as Figure 9 does. Under a container that is
    /// unsound, and the checker must notice.
    pub fn writable(&self, term: &Term) -> Term {
        match (term, self.declared(term)) {
            _ if self.can_write(term) => term.clone(),
            (Term::Variable(_), Some(declared)) => self.writable(&declared),
            _ => self.normal(&map_parts(term, &mut |part| self.writable(part))),
        }
    }

    pub fn show(&mut self, term: &Term) -> String {
        match term {
            Term::Void => "void".into(),
            Term::Int => "int".into(),
            Term::Boolean => "boolean".into(),
            Term::String => "String".into(),
            Term::Object | Term::Structural(None) => "Object".into(),
            Term::Structural(Some(interface)) => self.model.interfaces[*interface].name.to_string(),
            Term::Root => "*".into(),
            Term::This => if self.has_this() { "this" } else { "This" }.into(),
            Term::Variable(name) => name.to_string(),
            Term::Field(of, field) => {
                let name = self.model.decl(*field).name;
                match self.model.bare(name, Role::Field, self.body) {
                    Some(Bare::Decl(holder, _))
                        if holder == **of && (holder == Term::Root || self.often(50)) =>
                    {
                        name.to_string()
                    }
                    _ => format!("{}.{name}", self.show(of)),
                }
            }
            Term::Out(of) if **of == Term::This && self.often(50) => "out".into(),
            Term::Out(of) => format!("{}.out", self.show(of)),
            Term::Member { of, name, is_exact: true } if **of == Term::Root => format!("@{name}"),
            Term::Member { of, name, is_exact: true } => format!("{}@{name}", self.show(of)),
            Term::Member { of, name, .. } => match self.model.bare(*name, Role::Field, self.body) {
                Some(Bare::Class(holder))
                    if self.normal(&holder.clone().member(*name, false)) == self.normal(term)
                        && !self.model.around(self.body).any(|body| {
                            self.model.body(body).is_adopted && holder != Term::Root
                        })
                        && self.often(80) =>
                {
                    name.to_string()
                }
                _ => format!("{}.{name}", self.show(of)),
            },
            Term::AnyMember(of) => format!("{}.Object", self.show(of)),
            Term::ClassOf(of) if **of == Term::This => "This".into(),
            Term::ClassOf(of) => format!("{}.class", self.show(of)),
            Term::Up(of, _) => match self.class(term).filter(|_| self.often(20)) {
                Some(class) => format!("{}[{}]", self.model.class_name(class), self.show(of)),
                None => format!("^{}", self.show(of)),
            },
            Term::List(item) => format!("List<{}>", self.show(item)),
            Term::Array(item) => format!("{}[]", self.show(item)),
            Term::Function(params, result) => {
                let params: Vec<String> = params.iter().map(|param| self.show(param)).collect();
                format!("({}) -> {}", params.join(", "), self.show(result))
            }
        }
    }
}

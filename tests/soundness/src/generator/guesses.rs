//! A rough idea of type equality and subtyping. It only steers the generator: a wrong guess makes a
//! near miss, and no verdict rests on it.

use super::{Binding, Generator};
use crate::compiler::Symbol;
use crate::model::{BodyId, ClassId, Kind, Role, Scope, Shape, Term};

/// Rebuilds `term` with `change` applied to each of its direct parts.
pub fn map_parts(term: &Term, change: &mut impl FnMut(&Term) -> Term) -> Term {
    match term {
        Term::Field(of, field) => Term::Field(change(of).into(), *field),
        Term::Out(of) => Term::Out(change(of).into()),
        Term::Member { of, name, is_exact } => change(of).member(*name, *is_exact),
        Term::AnyMember(of) => Term::AnyMember(change(of).into()),
        Term::ClassOf(of) => Term::ClassOf(change(of).into()),
        Term::Up(of, body) => Term::Up(change(of).into(), *body),
        Term::List(item) => Term::List(change(item).into()),
        Term::Array(item) => Term::Array(change(item).into()),
        Term::Function(params, result) => {
            Term::Function(params.iter().map(&mut *change).collect(), change(result).into())
        }
        _ => term.clone(),
    }
}

pub fn mentions(term: &Term, test: &impl Fn(&Term) -> bool) -> bool {
    let mut found = test(term);
    map_parts(term, &mut |part| {
        found = found || mentions(part, test);
        Term::Void
    });
    found
}

pub fn substitute(term: &Term, this: &Term, variables: &[(Symbol, Term)]) -> Term {
    match term {
        Term::This => this.clone(),
        Term::Variable(name) => {
            variables.iter().find(|entry| entry.0 == *name).map_or(term, |entry| &entry.1).clone()
        }
        _ => map_parts(term, &mut |part| substitute(part, this, variables)),
    }
}

impl Generator<'_> {
    pub fn shape(&self, term: &Term) -> Shape {
        let variables = &|name| Some(self.local(name)?.shape.clone());
        let scope = Scope { body: self.body, this: self.this_class(), variables };
        self.model.shape(term, scope).unwrap_or(Shape::Plain)
    }

    pub fn class(&self, term: &Term) -> Option<ClassId> {
        if let Shape::Class(class) = self.shape(term) { Some(class) } else { None }
    }

    pub fn absolute(&self, class: ClassId, is_exact: bool) -> Term {
        if class == ClassId::ROOT {
            return Term::Root;
        }
        let class = self.model.class(class);
        self.absolute(class.container, is_exact).member(class.name, is_exact)
    }

    pub fn is_path(&self, term: &Term) -> bool {
        match term {
            Term::This => self.has_this(),
            Term::Variable(name) => {
                self.local(*name).is_some_and(|local| local.binding != Binding::TypeVariable)
            }
            Term::Field(of, _) | Term::Out(of) => self.is_path(of),
            _ => *term == Term::Root,
        }
    }

    pub fn is_exact(&self, term: &Term) -> bool {
        match term {
            Term::Member { of, is_exact, .. } => *is_exact && self.is_exact(of),
            _ => term.is_path() || matches!(term, Term::ClassOf(_) | Term::Up(..)),
        }
    }

    /// The declared type of a variable or a field.
    pub fn declared(&self, term: &Term) -> Option<Term> {
        match term {
            Term::Variable(name) => Some(self.normal(&self.local(*name)?.ty)),
            Term::Field(of, field) => {
                Some(self.normal(&substitute(&self.model.signature(*field).ok()?.result, of, &[])))
            }
            _ => None,
        }
    }

    /// `term`, followed through declarations until it is neither a variable nor a field.
    pub fn bound(&self, term: &Term) -> Term {
        self.declared(term).map_or_else(|| term.clone(), |declared| self.bound(&declared))
    }

    /// What the declarations say of the container of a `term`.
    fn family(&self, term: &Term) -> Term {
        match self.bound(term) {
            Term::Member { of, .. } | Term::AnyMember(of) => Term::clone(&of),
            Term::ClassOf(of) if self.is_path(&of) => self.container(&of),
            Term::Out(of) => self.family(&self.family(&of)),
            other => match self.class(&other) {
                Some(class) => self.absolute(self.model.class(class).container, false),
                None => Term::Root,
            },
        }
    }

    /// The most precise type of the container of a `term`.
    pub fn container(&self, term: &Term) -> Term {
        let Some(class) = self.class(term) else { return Term::Root };
        let family = self.family(term);
        match self.kind(class) {
            _ if self.model.class(class).container == ClassId::ROOT => Term::Root,
            Kind::Inner if self.is_path(term) && !self.is_path(&family) => {
                Term::Out(term.clone().into())
            }
            Kind::Inner => family,
            _ if self.is_exact(&family) || !self.is_exact(term) => family,
            _ if matches!(term, Term::Member { .. }) => family,
            _ => Term::Up(self.class_of(term).into(), self.model.first_binding(class)),
        }
    }

    pub fn class_of(&self, term: &Term) -> Term {
        if !self.is_path(term) && *term != Term::This || *term == Term::Root {
            return term.clone();
        }
        match self.bound(term) {
            bound @ (Term::Member { .. } | Term::ClassOf(_) | Term::Up(..))
                if self.is_exact(&bound) =>
            {
                bound
            }
            _ => Term::ClassOf(term.clone().into()),
        }
    }

    pub fn normal(&self, term: &Term) -> Term {
        let term = map_parts(term, &mut |part| self.normal(part));
        match &term {
            Term::Variable(_) | Term::Field(..) => {
                self.declared(&term).filter(|declared| self.is_path(declared)).unwrap_or(term)
            }
            Term::Out(of) => self.container(of),
            Term::ClassOf(of) => self.class_of(of),
            Term::Up(of, body) => {
                let class = self.class(of).unwrap_or(ClassId::ROOT);
                match self.model.container_via(class, *body) {
                    Some(via) if via != self.model.class(class).container => {
                        self.absolute(via, true)
                    }
                    _ => self.class_of(&self.container(of)),
                }
            }
            Term::Member { of, name, is_exact } => match self.class(&term) {
                Some(class) if self.kind(class) != Kind::Inner => {
                    self.class_of(of).member(*name, *is_exact)
                }
                _ => term,
            },
            _ => term,
        }
    }

    /// Both types are normal.
    pub fn fits(&self, found: &Term, goal: &Term) -> bool {
        let class = self.class(found);
        let direct = match (found, goal, class) {
            _ if found == goal => true,
            (_, Term::Object, Some(_)) => true,
            (_, Term::AnyMember(of), Some(class)) => {
                self.kind(class) == Kind::Inner && self.fits(&self.container(found), of)
            }
            (_, Term::Structural(Some(interface)), Some(class)) => {
                self.model.interfaces[*interface].methods.iter().all(|&method| {
                    let name = self.model.decl(method).name;
                    self.model.lookup(class, name, Role::Method, BodyId::ROOT).is_some()
                })
            }
            (_, Term::Member { of, name, is_exact }, Some(class)) => {
                let is_that = |term| matches!(term, Term::Member { name: own, is_exact: true, .. } if own == *name);
                let Some(wanted) = self.class(goal).filter(|&it| self.model.inherits(class, it))
                else {
                    return false;
                };
                let via = self.model.container_via(class, self.model.first_binding(wanted));
                let container = match via.filter(|&via| via != self.model.class(class).container) {
                    Some(via) => self.absolute(via, true),
                    None => self.container(found),
                };
                return (!is_exact || is_that(self.bound(found))) && self.fits(&container, of);
            }
            (_, Term::ClassOf(_) | Term::Up(..) | Term::Variable(_), Some(_)) => {
                self.class_of(found) == *goal
            }
            (Term::Field(a, field), Term::Field(b, wanted), _) => {
                field == wanted && self.fits(a, b)
            }
            (Term::Function(params, result), Term::Function(given, wanted), _) => {
                params.len() == given.len()
                    && given.iter().zip(params).all(|(given, param)| self.fits(given, param))
                    && self.fits(result, wanted)
            }
            _ => false,
        };
        direct || self.declared(found).is_some_and(|declared| self.fits(&declared, goal))
    }

    /// Whether only a family, a path or exactness can keep a `found` out of `goal`.
    pub fn nearly_fits(&self, found: &Term, goal: &Term) -> bool {
        self.shapes_agree(&self.shape(found), &self.shape(goal))
    }

    pub fn shapes_agree(&self, found: &Shape, goal: &Shape) -> bool {
        match (found, goal) {
            (Shape::Class(found), Shape::Class(goal)) => self.model.inherits(*found, *goal),
            (Shape::Container(found), Shape::Container(goal)) => self.shapes_agree(found, goal),
            (Shape::Function(found, _), Shape::Function(goal, _)) => found.len() == goal.len(),
            (Shape::Class(_) | Shape::Structural(_), Shape::Structural(_)) => true,
            _ => false,
        }
    }
}

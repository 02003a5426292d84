//! What a type means at run time: a set of values, found by putting objects in place of its
//! variables. Membership follows `out` pointers and final fields, and uses no subtyping rule.

use std::rc::Rc;

use super::values::{Declared, Frame, ObjectId, Operand, Value};
use super::{Machine, Run, Stop, went_wrong};
use crate::compiler::{Symbol, ast};
use crate::model::{BodyId, ClassId, DeclId, Kind, Role, Scope, Shape, Term};

#[derive(Clone, Debug, PartialEq)]
pub enum Set {
    /// `void`, and the type of a `var`.
    Anything,
    Int,
    Boolean,
    String,
    Objects,
    One(ObjectId),
    /// The objects with the class and the `out` of this one.
    Twins(ObjectId),
    /// The objects whose class is one of these.
    Classes(Vec<ClassId>),
    Member {
        of: Rc<Set>,
        name: Symbol,
        is_exact: bool,
    },
    AnyMember(Rc<Set>),
    /// The contents of a final field in the objects of a set. The last part is its declared type.
    Field(Rc<Set>, DeclId, Rc<Set>),
    Container(Rc<Set>),
    /// The functions with these results.
    Function(Rc<Set>),
}

impl Set {
    /// The value of a variable that nothing has set.
    pub fn zero<'a>(&self) -> Value<'a> {
        match self {
            Self::Int => Value::Int(0),
            Self::Boolean => Value::Boolean(false),
            Self::String => Value::String("".into()),
            _ => Value::Null,
        }
    }

    pub fn of_receiver(receiver: &Value) -> Self {
        match (receiver, receiver.as_object()) {
            (_, Some(object)) => Self::One(object),
            (Value::Class(class), _) => Self::Classes(vec![*class]),
            _ => Self::Anything,
        }
    }
}

impl<'a> Machine<'_, 'a> {
    pub fn in_scope<T>(&self, frame: &Frame, action: impl FnOnce(Scope) -> T) -> T {
        let variables = &|name| Some(frame.variable(name)?.ty.shape.clone());
        action(Scope { body: frame.body, this: self.model.body(frame.body).class, variables })
    }

    pub fn resolve(&self, ty: &ast::Type, frame: &Frame) -> Run<Term> {
        Ok(self.in_scope(frame, |scope| self.model.resolve(ty, scope))?)
    }

    pub fn declared(&mut self, term: &Term, frame: &Frame<'a>) -> Run<Declared> {
        let shape = self.in_scope(frame, |scope| self.model.shape(term, scope))?;
        Ok(Declared { set: self.denote(term, &Set::of_receiver(&frame.this), frame)?, shape })
    }

    /// A type that decides what the program does: that of a cast, a `new` or a type argument.
    pub fn needed(&mut self, term: &Term, frame: &Frame<'a>) -> Run<Declared> {
        self.met_null_path = false;
        let ty = self.declared(term, frame)?;
        if self.met_null_path { Err(Stop::Unspecified) } else { Ok(ty) }
    }

    /// A null path stands for its whole declared type: `x.out.C` has members even if `x` is null,
    /// when the type of `x` names its family.
    fn denote(&mut self, term: &Term, this: &Set, frame: &Frame<'a>) -> Run<Set> {
        Ok(match term {
            Term::Void => Set::Anything,
            Term::Int => Set::Int,
            Term::Boolean => Set::Boolean,
            Term::String => Set::String,
            Term::Object | Term::Structural(_) => Set::Objects,
            Term::Root => Set::Classes(vec![ClassId::ROOT]),
            Term::This => this.clone(),
            Term::Variable(name) => {
                let Some(variable) = frame.variable(*name) else {
                    return went_wrong("no variable");
                };
                match variable.value.as_ref().map(|value| value.borrow().as_object()) {
                    Some(Some(object)) => Set::One(object),
                    Some(None) if variable.ty.set == Set::Anything => {
                        return Err(Stop::Unspecified);
                    }
                    found => {
                        self.met_null_path |= found.is_some();
                        variable.ty.set.clone()
                    }
                }
            }
            Term::Field(of, field) => {
                let of = self.denote(of, this, frame)?;
                self.field_set(of, *field)?
            }
            Term::Out(of) => {
                let of = self.denote(of, this, frame)?;
                self.outs(&of)?
            }
            Term::Member { of, name, is_exact } => {
                let of = self.denote(of, this, frame)?.into();
                Set::Member { of, name: *name, is_exact: *is_exact }
            }
            Term::AnyMember(of) => Set::AnyMember(self.denote(of, this, frame)?.into()),
            Term::ClassOf(of) => twins(self.denote(of, this, frame)?),
            Term::Up(of, body) => {
                let of = self.denote(of, this, frame)?;
                if self.model.class(self.model.body(*body).class).kind == Kind::Inner {
                    twins(self.outs(&of)?)
                } else {
                    self.containers(&of, |class| self.model.container_via(class, *body))
                }
            }
            Term::List(item) | Term::Array(item) => {
                Set::Container(self.denote(item, this, frame)?.into())
            }
            Term::Function(_, result) => Set::Function(self.denote(result, this, frame)?.into()),
        })
    }

    fn field_set(&mut self, of: Set, field: DeclId) -> Run<Set> {
        let decl = self.model.decl(field);
        let content = match of {
            _ if decl.is_static => self.peek_static(field),
            Set::One(object) => self.slot(object, field)?.clone(),
            _ => None,
        };
        if let Some(object) = content.and_then(|value| value.as_object()) {
            return Ok(Set::One(object));
        }
        self.met_null_path |= decl.is_static || matches!(of, Set::One(_));
        let term = &self.model.signature(field)?.result;
        let written = Set::Classes(vec![self.model.body(decl.body).class]);
        let this = if decl.is_static { &written } else { &of };
        let bound = self.denote(term, this, &Frame::new(decl.body, Value::Null))?;
        let is_alias =
            decl.is_static || matches!(bound, Set::One(_)) || class_steps(term) == Some(0);
        Ok(if is_alias { bound } else { Set::Field(of.into(), field, bound.into()) })
    }

    /// `T.out` holds the families that a `T` could have, whether or not one has been made yet.
    fn outs(&self, set: &Set) -> Run<Set> {
        Ok(match set {
            Set::One(object) | Set::Twins(object) => match self.object(*object).out {
                Some(out) => Set::One(out),
                None => return went_wrong("`out` of an object that has none"),
            },
            Set::Member { of, .. } | Set::AnyMember(of) => Set::clone(of),
            Set::Field(_, _, bound) => self.outs(bound)?,
            _ => self.containers(set, |class| Some(self.model.class(class).container)),
        })
    }

    fn containers(&self, set: &Set, container: impl Fn(ClassId) -> Option<ClassId>) -> Set {
        let classes = self.model.class_ids().filter(|&class| self.has_class(set, class));
        Set::Classes(classes.filter_map(container).collect())
    }

    /// Whether an object of `class` could be in `set`.
    pub fn has_class(&self, set: &Set, class: ClassId) -> bool {
        match set {
            Set::One(object) | Set::Twins(object) => self.object(*object).class == class,
            Set::Classes(classes) => classes.contains(&class),
            Set::Member { .. } | Set::AnyMember(_) if class == ClassId::ROOT => false,
            Set::Member { of, name, is_exact } => self
                .containers_as(class, *name, *is_exact)
                .any(|container| self.has_class(of, container)),
            Set::AnyMember(of) => self.has_class(of, self.model.class(class).container),
            Set::Field(_, _, bound) => self.has_class(bound, class),
            _ => matches!(set, Set::Objects | Set::Anything),
        }
    }

    /// The containers in which `class` is, or inherits, a class called `name`.
    fn containers_as(
        &self,
        class: ClassId,
        name: Symbol,
        is_exact: bool,
    ) -> impl Iterator<Item = ClassId> {
        let class = self.model.class(class);
        let named =
            class.layers.iter().filter(move |layer| self.model.body(layer.body).name == name);
        named.map(|layer| layer.container).filter(move |&container| {
            !is_exact || (class.name, class.container) == (name, container)
        })
    }

    pub fn has_object(&self, set: &Set, id: ObjectId) -> bool {
        let object = self.object(id);
        match set {
            Set::One(other) => id == *other,
            Set::Twins(other) => {
                let other = self.object(*other);
                (object.class, object.out) == (other.class, other.out)
            }
            Set::Member { of, name, is_exact } => self
                .containers_as(object.class, *name, *is_exact)
                .any(|container| match object.out {
                    Some(out) if self.object(out).class == container => self.has_object(of, out),
                    _ => self.has_class(of, container),
                }),
            Set::AnyMember(of) => object.out.is_some_and(|out| self.has_object(of, out)),
            Set::Field(of, field, bound) => {
                let holds_it = |holder| match self.slot(holder, *field) {
                    Ok(Some(content)) => content.as_object().is_none_or(|content| content == id),
                    _ => false,
                };
                let mut holders = (0..self.heap.len()).map(ObjectId);
                self.has_object(bound, id)
                    && holders.any(|holder| self.has_object(of, holder) && holds_it(holder))
            }
            _ => self.has_class(set, object.class),
        }
    }

    /// The class that `set` fixes, and the `out` that an object of it has.
    pub fn fixed(&self, set: &Set) -> Run<(ClassId, Option<ObjectId>)> {
        match set {
            Set::One(object) | Set::Twins(object) => {
                Ok((self.object(*object).class, self.object(*object).out))
            }
            Set::Classes(classes) if classes.len() == 1 => Ok((classes[0], None)),
            Set::Member { of, name, .. } => {
                let Some(class) = self.model.nested(self.fixed(of)?.0, *name) else {
                    return went_wrong(format!("no class `{name}` in this family"));
                };
                match (self.model.class(class).kind, &**of) {
                    (Kind::Inner, Set::One(out)) => Ok((class, Some(*out))),
                    _ => Ok((class, None)),
                }
            }
            Set::Field(_, _, bound) => self.fixed(bound),
            _ => went_wrong("a type that fixes no class"),
        }
    }

    /// Lets a value into a place of type `ty`: the judgement `H ⊢ v : T` of Figure 11.
    pub fn admit(&mut self, operand: Operand<'a>, ty: &Declared) -> Run<Value<'a>> {
        self.verify(&operand.value, &ty.set)?;
        Ok(match (operand.value, &operand.shape, &ty.shape) {
            (Value::Object(object), shape, Shape::Structural(interface)) => {
                let class = match shape {
                    Shape::Class(class) => *class,
                    _ => self.object(object).class,
                };
                let methods = interface.map_or(&[][..], |at| &self.model.interfaces[at].methods);
                for &method in methods {
                    let name = self.model.decl(method).name;
                    if self.model.lookup(class, name, Role::Method, BodyId::ROOT).is_none() {
                        return went_wrong(format!("a view with no public method `{name}`"));
                    }
                }
                Value::View(object, class)
            }
            (Value::View(object, _), _, Shape::Class(_) | Shape::Plain) => Value::Object(object),
            (value, ..) => value,
        })
    }

    pub fn verify(&mut self, value: &Value<'a>, set: &Set) -> Run<()> {
        let fits = match (value, set) {
            (_, Set::Anything) => true,
            (_, Set::Int) => matches!(value, Value::Int(_)),
            (_, Set::Boolean) => matches!(value, Value::Boolean(_)),
            (_, Set::String) => matches!(value, Value::String(_)),
            (Value::Null, _) => true,
            (Value::Object(object) | Value::View(object, _), _) => {
                self.checks += 1;
                self.has_object(set, *object)
            }
            (Value::Class(ClassId::ROOT), _) => self.has_class(set, ClassId::ROOT),
            (Value::Container(_) | Value::Function(_), Set::Field(_, _, bound)) => {
                return self.verify(value, bound);
            }
            (Value::Container(container), Set::Container(item)) => {
                if !container.claims.borrow().contains(item) {
                    container.claims.borrow_mut().push(Set::clone(item));
                    container.items.borrow().iter().try_for_each(|held| self.verify(held, item))?;
                }
                true
            }
            (Value::Function(function), Set::Function(result)) => {
                if !function.claims.borrow().contains(result) {
                    function.claims.borrow_mut().push(Set::clone(result));
                }
                true
            }
            _ => false,
        };
        if fits {
            return Ok(());
        }
        let what = value.as_object().map_or("a value".into(), |id| {
            let object = self.object(id);
            format!("{id:?}, a `{}` in {:?},", self.model.class_name(object.class), object.out)
        });
        went_wrong(format!("{what} is not in {set:?}"))
    }
}

/// `p.class`
fn twins(set: Set) -> Set {
    match set {
        Set::One(object) => Set::Twins(object),
        Set::Field(_, _, bound) => twins(Set::clone(&bound)),
        _ => set,
    }
}

/// How many class steps of `term` no `out` takes back. With none, it is a path.
fn class_steps(term: &Term) -> Option<usize> {
    match term {
        Term::Root | Term::This => Some(0),
        Term::Member { of, .. } | Term::AnyMember(of) => Some(class_steps(of)? + 1),
        Term::Out(of) => Some(class_steps(of)?.saturating_sub(1)),
        Term::Field(of, _) => class_steps(of).filter(|&steps| steps == 0),
        _ => None,
    }
}

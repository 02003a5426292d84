//! Expressions: any at all, or one that should fit a given type.

use super::code::rank;
use super::guesses::substitute;
use super::{Binding, Generator, Typed};
use crate::model::{BodyId, ClassId, DeclId, Kind, Role, Term};

/// How often, in a hundred, a value is chosen with no regard to its family.
const NEAR_MISSES: u32 = 7;

impl Generator<'_> {
    /// The path that stands for a value of type `ty`.
    pub fn name(&mut self, ty: &Term) -> Term {
        if self.is_path(ty) {
            return ty.clone();
        }
        let name = self.fresh("h");
        self.bind(name, ty.clone(), Binding::Hidden);
        Term::Variable(name)
    }

    /// What stands for `this` in the types of `member`, on a receiver of type `ty`.
    pub fn receiver_for(&mut self, ty: &Term, member: DeclId) -> Term {
        let decl = self.model.decl(member);
        match self.class(ty).map(|class| self.kind(class)) {
            _ if decl.is_static => self.absolute(self.model.body(decl.body).class, true),
            Some(Kind::Package) => ty.clone(),
            _ => self.name(ty),
        }
    }

    fn atoms(&mut self) -> Vec<Typed> {
        let mutable = self.locals.iter().filter(|local| local.binding == Binding::Mutable);
        let mut atoms: Vec<Typed> = mutable
            .map(|local| Typed { text: local.name.to_string(), ty: self.normal(&local.ty) })
            .collect();
        for head in self.heads() {
            atoms.push(Typed { text: self.show(&head), ty: self.normal(&head) });
        }
        atoms
    }

    /// The fields of a value, and its `out`.
    fn parts(&mut self, of: &Typed) -> Vec<Typed> {
        let Some(class) = self.class(&of.ty) else { return Vec::new() };
        let this = self.name(&of.ty);
        let mut parts = Vec::new();
        for field in self.visible(class, Role::Field) {
            let holder = self.receiver_for(&this, field);
            let (decl, Ok(signature)) = (self.model.decl(field), self.model.signature(field))
            else {
                continue;
            };
            let ty = match decl.is_final {
                true if !decl.is_static => Term::Field(holder.into(), field),
                _ => substitute(&signature.result, &holder, &[]),
            };
            parts.push(Typed { text: format!("{}.{}", of.text, decl.name), ty: self.normal(&ty) });
        }
        if self.kind(class) == Kind::Inner {
            parts.push(Typed { text: format!("{}.out", of.text), ty: self.container(&this) });
        }
        parts
    }

    pub fn expression(&mut self, depth: u32) -> Option<Typed> {
        let atoms = self.atoms();
        let mut value = match self.rng.u32(..100) {
            0..12 if depth > 0 => {
                let goal = self.class_type();
                self.construct(&self.normal(&goal), depth - 1)?
            }
            12..24 if depth > 0 => self.any_call(depth - 1).filter(|call| call.ty != Term::Void)?,
            _ => self.pick(atoms)?,
        };
        for _ in 0..self.rng.usize(..3) {
            value = self.step(&value, depth).unwrap_or(value);
        }
        Some(value)
    }

    fn step(&mut self, of: &Typed, depth: u32) -> Option<Typed> {
        let text = &of.text;
        match self.bound(&of.ty) {
            Term::List(item) if self.often(20) => {
                Some(Typed { text: format!("{text}.get(0)"), ty: Term::clone(&item) })
            }
            Term::Array(item) if self.often(30) => {
                Some(Typed { text: format!("{text}[0]"), ty: Term::clone(&item) })
            }
            Term::Function(params, result) if depth > 0 && self.often(70) => {
                let args: Vec<String> =
                    params.iter().map(|param| self.value(param, depth - 1).text).collect();
                Some(Typed {
                    text: format!("{text}({})", args.join(", ")),
                    ty: Term::clone(&result),
                })
            }
            Term::Structural(Some(interface)) if depth > 0 => {
                let method = *self.model.interfaces[interface].methods.first()?;
                self.call(of, method, depth - 1).filter(|call| call.ty != Term::Void)
            }
            _ => {
                let parts = self.parts(of);
                self.pick(parts)
            }
        }
    }

    fn callable(&self, class: ClassId) -> Vec<DeclId> {
        let mut methods = self.visible(class, Role::Method);
        methods.retain(|&method| rank(self.model.decl(method).name.as_str()) < self.rank);
        methods
    }

    /// A call of any method, on a receiver that is found or made for it.
    pub fn any_call(&mut self, depth: u32) -> Option<Typed> {
        let classes = self.model.class_ids().filter(|&class| !self.callable(class).is_empty());
        let class = self.pick(classes.collect::<Vec<_>>())?;
        let receiver = if class == ClassId::ROOT {
            Typed { text: String::new(), ty: Term::Root }
        } else if class == self.this_class() && self.often(50) {
            Typed { text: String::new(), ty: Term::This }
        } else if self.kind(class) == Kind::Package {
            Typed { text: self.model.class_name(class), ty: self.absolute(class, true) }
        } else {
            let goal = self.absolute(class, false);
            let found = self.existing(&goal, false).filter(|_| self.often(85));
            found.or_else(|| self.construct(&goal, depth))?
        };
        let method = self.pick(self.callable(self.class(&receiver.ty)?))?;
        self.call(&receiver, method, depth)
    }

    fn call(&mut self, receiver: &Typed, method: DeclId, depth: u32) -> Option<Typed> {
        let this = self.receiver_for(&receiver.ty, method);
        let (type_args, args, ty) = self.arguments(&this, method, depth)?;
        let dot = if receiver.text.is_empty() { "" } else { "." };
        let name = self.model.decl(method).name;
        Some(Typed { text: format!("{}{dot}{type_args}{name}({args})", receiver.text), ty })
    }

    /// The type arguments and the arguments of a call, as text, and its result type.
    pub fn arguments(
        &mut self,
        this: &Term,
        callee: DeclId,
        depth: u32,
    ) -> Option<(String, String, Term)> {
        let signature = self.model.signature(callee).ok()?;
        let (mut known, mut type_args, mut args) = (Vec::new(), String::new(), Vec::new());
        for (name, bound) in &signature.type_params {
            let exact = self.exact_type(self.class(bound)?)?;
            if self.often(60) {
                type_args = format!("<{}>", self.show(&exact));
            }
            known.push((*name, exact));
        }
        for (name, ty) in &signature.params {
            let value = self.value(&self.normal(&substitute(ty, this, &known)), depth);
            known.push((*name, self.name(&value.ty)));
            args.push(value.text);
        }
        Some((
            type_args,
            args.join(", "),
            self.normal(&substitute(&signature.result, this, &known)),
        ))
    }

    fn exact_type(&mut self, bound: ClassId) -> Option<Term> {
        let mut types: Vec<Term> =
            self.model.class_ids().map(|class| self.absolute(class, true)).collect();
        for head in self.heads() {
            types.extend([self.class_of(&head), self.class_of(&self.container(&head))]);
        }
        types.retain(|ty| self.class(ty).is_some_and(|class| self.model.inherits(class, bound)));
        self.pick(types)
    }

    /// A variable or a field that fits `goal`, or that would but for its family.
    pub fn existing(&mut self, goal: &Term, misses: bool) -> Option<Typed> {
        let mut values = self.atoms();
        self.rng.shuffle(&mut values);
        let mut parts = Vec::new();
        if self.often(50) {
            for atom in values.iter().take(6) {
                parts.extend(self.parts(atom));
            }
        }
        parts.into_iter().chain(values).find(|value| match misses {
            true => self.nearly_fits(&value.ty, goal),
            false => self.fits(&value.ty, goal),
        })
    }

    pub fn value(&mut self, goal: &Term, depth: u32) -> Typed {
        if *goal == Term::Int {
            return Typed { text: self.rng.u32(..100).to_string(), ty: Term::Int };
        }
        let found = match self.rng.u32(..100) {
            0..NEAR_MISSES if self.often(60) => self.existing(goal, true),
            0..NEAR_MISSES => {
                let wider = self.widen(goal);
                self.construct(&wider, depth)
            }
            80..88 if self.features.nulls => {
                return Typed { text: "null".into(), ty: goal.clone() };
            }
            88..92 => self.cast(goal),
            92..95 if depth > 0 => {
                let (a, b) = (self.value(goal, depth - 1), self.value(goal, depth - 1));
                let text = format!("({} ? {} : {})", self.rng.bool(), a.text, b.text);
                Some(Typed { text, ty: goal.clone() })
            }
            60..80 if depth > 0 => (0..4)
                .find_map(|_| self.expression(depth).filter(|value| self.fits(&value.ty, goal))),
            45..60 => self.construct(goal, depth),
            _ => None,
        };
        found
            .or_else(|| self.existing(goal, false))
            .or_else(|| self.construct(goal, depth))
            .or_else(|| self.existing(goal, true).filter(|_| self.often(25)))
            .unwrap_or_else(|| Typed { text: "null".into(), ty: goal.clone() })
    }

    fn cast(&mut self, goal: &Term) -> Option<Typed> {
        self.class(goal).filter(|_| self.can_write(goal))?;
        let (value, ty) = (self.existing(goal, true)?.text, self.show(goal));
        let text = match self.often(70) {
            true => format!("({value} instanceof {ty} ? ({ty}) {value} : null)"),
            false => format!("(({ty}) {value})"),
        };
        Some(Typed { text, ty: goal.clone() })
    }

    /// Builds a value of `goal` from the form of that type.
    pub fn construct(&mut self, goal: &Term, depth: u32) -> Option<Typed> {
        let typed = |text| Some(Typed { text, ty: goal.clone() });
        match goal {
            Term::Member { of, is_exact, .. } => {
                let wanted = self.class(goal)?;
                let classes = self.model.class_ids().filter(|&class| {
                    let is_sibling =
                        self.model.class(class).container == self.model.class(wanted).container;
                    let is_allowed =
                        class == wanted || !is_exact && (is_sibling || **of == Term::Root);
                    is_allowed
                        && self.model.inherits(class, wanted)
                        && !self.model.is_abstract(class)
                });
                let class = self.pick(classes.collect::<Vec<_>>())?;
                let container = self.model.class(class).container;
                let is_sibling = container == self.model.class(wanted).container;
                let family =
                    if is_sibling { Term::clone(of) } else { self.absolute(container, false) };
                self.creation(&family, class, depth)
            }
            Term::Object | Term::Structural(_) | Term::AnyMember(_) => {
                let types = self.model.class_ids().skip(1).map(|class| self.absolute(class, false));
                let types: Vec<Term> = types.filter(|ty| self.fits(ty, goal)).collect();
                let ty = self.pick(types)?;
                self.construct(&ty, depth)
            }
            _ if !self.can_write(goal) => None,
            Term::List(_) => typed(format!("new {}()", self.show(goal))),
            Term::Array(item) => {
                let item = self.value(item, depth.saturating_sub(1)).text;
                typed(format!("new {} {{{item}}}", self.show(goal)))
            }
            Term::Function(params, result) => self.closure(params, result, depth).and_then(typed),
            _ if self.is_path(goal) => typed(self.show(goal)).filter(|_| *goal != Term::Root),
            Term::Field(of, field) => {
                let holder = self.construct(of, depth.checked_sub(1)?)?;
                typed(format!("{}.{}", holder.text, self.model.decl(*field).name))
            }
            Term::ClassOf(_) | Term::Up(..) | Term::Variable(_) => {
                let class = self.class(goal).filter(|&class| self.kind(class) != Kind::Package)?;
                let args = self.constructor_arguments(goal, class, depth)?;
                typed(format!("new {}{args}", self.show(goal)))
            }
            _ => None,
        }
    }

    fn creation(&mut self, family: &Term, class: ClassId, depth: u32) -> Option<Typed> {
        let name = self.model.class(class).name;
        let mut receiver = None;
        let family = match self.kind(class) {
            Kind::Package => return None,
            Kind::Inner if !self.is_path(family) => {
                let found = self.existing(family, false).filter(|_| self.often(80));
                let found = found.or_else(|| self.construct(family, depth))?;
                receiver = Some(found.text);
                self.name(&found.ty)
            }
            Kind::Static if !self.is_exact(family) => self.exact_type(self.class(family)?)?,
            _ => family.clone(),
        };
        let ty = self.normal(&family.clone().member(name, true));
        let args = self.constructor_arguments(&ty, self.class(&ty)?, depth)?;
        let text = match receiver {
            Some(receiver) if !self.can_write(&family) || self.often(30) => {
                format!("{receiver}.new {name}{args}")
            }
            _ if !self.can_write(&family) => return None,
            _ => format!("new {}{args}", self.show(&family.member(name, false))),
        };
        Some(Typed { text, ty })
    }

    /// What follows the class after `new`: the name of a maker if there is one, and the arguments.
    fn constructor_arguments(&mut self, ty: &Term, class: ClassId, depth: u32) -> Option<String> {
        let mut makers = self.visible(class, Role::Maker);
        makers.retain(|&maker| {
            self.model.bindings(class).any(|body| body == self.model.decl(maker).body)
        });
        let maker = self.pick(makers).filter(|_| depth > 0 && self.often(40));
        let Some(constructor) = maker.or(self.model.constructor(class)) else {
            return Some("()".into());
        };
        let name =
            maker.map_or(String::new(), |maker| format!("::{}", self.model.decl(maker).name));
        let this = self.name(ty);
        Some(format!("{name}({})", self.arguments(&this, constructor, depth.checked_sub(1)?)?.1))
    }

    fn closure(&mut self, params: &[Term], result: &Term, depth: u32) -> Option<String> {
        if self.often(25) {
            let atoms = self.atoms();
            let receiver = self.pick(atoms)?;
            let mut methods = self.callable(self.class(&receiver.ty).unwrap_or(ClassId::ROOT));
            methods.retain(|&method| {
                let is_member = self.model.decl(method).body != BodyId::ROOT;
                is_member
                    && self.model.signature(method).is_ok_and(|it| it.params.len() == params.len())
            });
            if let Some(method) = self.pick(methods) {
                return Some(format!("{}.{}", receiver.text, self.model.decl(method).name));
            }
        }
        let outer = self.locals.len();
        // The interpreter takes an untyped parameter's class from the argument, which may hide a name.
        let is_typed = self.features.privacy || self.often(70);
        let mut shown = Vec::new();
        for ty in params {
            let name = self.fresh_for(ty);
            shown.push(if is_typed {
                format!("{} {name}", self.show(ty))
            } else {
                name.to_string()
            });
            self.bind(name, ty.clone(), Binding::Final);
        }
        let mutable = self.locals.iter().filter(|local| local.binding == Binding::Mutable);
        let written = self.pick(mutable.map(|it| (it.name, it.ty.clone())).collect::<Vec<_>>());
        let depth = depth.saturating_sub(1);
        let mut body = self.value(result, depth).text;
        if let Some((name, ty)) = written {
            body = format!(
                "{{ {name} = {}; return {body}; }}",
                self.value(&self.normal(&ty), depth).text
            );
        }
        self.locals.truncate(outer);
        Some(format!("({}) -> {body}", shown.join(", ")))
    }
}

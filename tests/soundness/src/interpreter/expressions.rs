//! Expressions, evaluated left to right.

use std::rc::Rc;

use super::sets::Set;
use super::values::{Container, Declared, Frame, Function, Operand, Target, Value, Variable};
use super::{MAX_STEPS, Machine, Run, Stop, went_wrong};
use crate::compiler::Symbol;
use crate::compiler::ast::{self, BinaryOp, Expr, ExprKind, Literal, TypeKind, UnaryOp};
use crate::model::{Bare, ClassId, DeclId, Kind, Role, Scope, Shape, Term};

const LIBRARY: &str = "Math String Integer Long Double Character System readLine hasLine parseInt \
    parseLong parseDouble nanoTime currentTimeMillis";

/// What an assignment writes to, with its parts evaluated.
enum Place<'a> {
    Variable(Rc<Variable<'a>>),
    Field(Operand<'a>, DeclId),
    Item(Operand<'a>, Value<'a>),
}

impl<'a> Machine<'_, 'a> {
    pub fn tick(&mut self) -> Run<()> {
        self.steps += 1;
        if self.steps > MAX_STEPS { Err(Stop::Exhausted) } else { Ok(()) }
    }

    pub fn this(&self, frame: &Frame<'a>) -> Operand<'a> {
        Operand {
            value: frame.this.clone(),
            shape: Shape::Class(self.model.body(frame.body).class),
        }
    }

    pub fn truth(&mut self, expr: &'a Expr, frame: &mut Frame<'a>) -> Run<bool> {
        match self.eval(expr, frame)?.value {
            Value::Boolean(truth) => Ok(truth),
            _ => went_wrong("a condition that is no boolean"),
        }
    }

    pub fn eval(&mut self, expr: &'a Expr, frame: &mut Frame<'a>) -> Run<Operand<'a>> {
        self.tick()?;
        let plain = |value| Ok(Operand::plain(value));
        match &expr.kind {
            ExprKind::Literal(Literal::Null) => plain(Value::Null),
            ExprKind::Literal(Literal::Int(number)) => plain(Value::Int(*number)),
            ExprKind::Literal(Literal::Boolean(truth)) => plain(Value::Boolean(*truth)),
            ExprKind::Literal(Literal::String(text)) => plain(Value::String(text.as_str().into())),
            ExprKind::This => Ok(self.this(frame)),
            ExprKind::Root => Ok(Operand::class(ClassId::ROOT)),
            ExprKind::Paren(inner) => self.eval(inner, frame),
            ExprKind::Name(name) => self.name(name.name, frame),
            ExprKind::Type(ty) => self.path(&self.resolve(ty, frame)?, frame),
            ExprKind::Out(of) if let ExprKind::Type(ty) = &of.kind => {
                self.path(&Term::Out(self.resolve(ty, frame)?.into()), frame)
            }
            ExprKind::Out(of) => {
                let of = self.eval(of, frame)?;
                self.out(&of)
            }
            ExprKind::Dot(of, name) => {
                let of = self.eval(of, frame)?;
                self.select(of, name.name, frame)
            }
            ExprKind::Call { .. }
            | ExprKind::Apply { .. }
            | ExprKind::SuperCall { .. }
            | ExprKind::SuperConstructor { .. }
            | ExprKind::QualifiedCall { .. } => self.invocation(expr, frame),
            ExprKind::New { .. }
            | ExprKind::NewIn { .. }
            | ExprKind::NewArray { .. }
            | ExprKind::ArrayLiteral { .. } => self.creation(expr, frame),
            ExprKind::Index(..) => {
                let place = self.assignable(expr, frame)?;
                self.load(&place)
            }
            ExprKind::Assign { target, op, value } => {
                let place = self.assignable(target, frame)?;
                // Naming a static variable is its first use, so its initialiser precedes the right side.
                if let Place::Field(receiver, field) = &place
                    && self.model.decl(*field).is_static
                {
                    self.place(&receiver.value, *field)?;
                }
                let old = op.map(|op| self.load(&place).map(|old| (op, old))).transpose()?;
                let mut new = self.eval(value, frame)?;
                if let Some((op, old)) = old {
                    new = Operand::plain(self.binary(op, old.value, new.value)?);
                }
                self.store(&place, new)
            }
            ExprKind::Step { target, op, is_prefix } => {
                let place = self.assignable(target, frame)?;
                let old = self.load(&place)?;
                let new = self.binary(*op, old.value.clone(), Value::Int(1))?;
                let new = self.store(&place, Operand::plain(new))?;
                Ok(if *is_prefix { new } else { old })
            }
            ExprKind::Unary(UnaryOp::Not, of) => plain(Value::Boolean(!self.truth(of, frame)?)),
            ExprKind::Binary(BinaryOp::And, a, b) => {
                plain(Value::Boolean(self.truth(a, frame)? && self.truth(b, frame)?))
            }
            ExprKind::Binary(BinaryOp::Or, a, b) => {
                plain(Value::Boolean(self.truth(a, frame)? || self.truth(b, frame)?))
            }
            ExprKind::Binary(op, a, b) => {
                let (a, b) = (self.eval(a, frame)?, self.eval(b, frame)?);
                plain(self.binary(*op, a.value, b.value)?)
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let branch = if self.truth(condition, frame)? { then } else { otherwise };
                self.eval(branch, frame)
            }
            ExprKind::Cast(ty, value) => match self.test(value, ty, frame)? {
                (operand, _, true) => Ok(operand),
                (operand @ Operand { value: Value::Null, .. }, ..) => Ok(operand),
                _ => Err(Stop::Failed("cast")),
            },
            ExprKind::InstanceOf { value, ty, binding } => {
                let (operand, ty, passes) = self.test(value, ty, frame)?;
                if let (Some(binding), true) = (binding, passes) {
                    frame.bind(binding.name, ty, Some(operand.value));
                }
                plain(Value::Boolean(passes))
            }
            ExprKind::Closure { params, body } => {
                Ok(function(Target::Closure(params, body, frame.clone())))
            }
            _ => Err(Stop::Unsupported("switch, long, double, char and some operators")),
        }
    }

    /// EVAL-TYPECAST: the value at the type, the type, and whether an object passed.
    fn test(
        &mut self,
        value: &'a Expr,
        ty: &ast::Type,
        frame: &mut Frame<'a>,
    ) -> Run<(Operand<'a>, Declared, bool)> {
        let operand = self.eval(value, frame)?;
        let ty = self.needed(&self.resolve(ty, frame)?, frame)?;
        let (value, passes) = match (operand.value.as_object(), &ty.shape) {
            (Some(object), Shape::Class(_) | Shape::Plain) => {
                (Value::Object(object), self.has_object(&ty.set, object))
            }
            _ if matches!(operand.value, Value::Null) => (Value::Null, false),
            _ if matches!(operand.value, Value::Class(_)) => {
                (operand.value, self.has_class(&ty.set, ClassId::ROOT))
            }
            _ => return Err(Stop::Unsupported("casts to other than class types")),
        };
        Ok((Operand { value, shape: ty.shape.clone() }, ty, passes))
    }

    /// Evaluates a path, or an exact type that is the receiver of static code.
    fn path(&mut self, term: &Term, frame: &Frame<'a>) -> Run<Operand<'a>> {
        match term {
            Term::This => Ok(self.this(frame)),
            Term::Variable(name) if frame.variable(*name).is_some_and(|it| it.value.is_some()) => {
                self.name(*name, frame)
            }
            Term::Out(of) if of.is_path() && !matches!(frame.this, Value::Class(_)) => {
                let of = self.path(of, frame)?;
                self.out(&of)
            }
            Term::Out(of) if !matches!(**of, Term::This | Term::Out(_)) && of.is_path() => {
                let of = self.path(of, frame)?;
                self.out(&of)
            }
            Term::Field(of, field) => {
                let of = self.path(of, frame)?;
                self.read(&of, *field)
            }
            _ => {
                let ty = self.needed(term, frame)?;
                let value = match ty.set {
                    Set::One(object) => Value::Object(object),
                    _ => Value::Class(self.fixed(&ty.set)?.0),
                };
                Ok(Operand { value, shape: ty.shape })
            }
        }
    }

    fn out(&self, of: &Operand<'a>) -> Run<Operand<'a>> {
        let class = match of.shape {
            Shape::Class(class) => class,
            _ => self.class_at_run_time(&of.value)?,
        };
        if self.model.class(class).kind == Kind::Top {
            return Ok(Operand::class(ClassId::ROOT));
        }
        self.class_at_run_time(&of.value)?;
        match of.value.as_object().and_then(|object| self.object(object).out) {
            Some(out) => Ok(Operand::object(out, self.model.class(class).container)),
            None => went_wrong("`out` of what has none"),
        }
    }

    fn name(&mut self, name: Symbol, frame: &Frame<'a>) -> Run<Operand<'a>> {
        if let Some(variable) = frame.variable(name) {
            return match variable.value {
                Some(_) => self.load(&Place::Variable(variable.clone())),
                None => self.path(&Term::Variable(name), frame),
            };
        }
        let bare = |role| self.model.bare(name, role, frame.body);
        match bare(Role::Field).or_else(|| bare(Role::Method)) {
            Some(Bare::Class(holder)) => self.path(&holder.member(name, false), frame),
            Some(Bare::Decl(holder, decl)) => {
                let holder = self.path(&holder, frame)?;
                match self.model.decl(decl).role {
                    Role::Field => self.read(&holder, decl),
                    _ => Ok(function(Target::Bound(holder, decl))),
                }
            }
            None if LIBRARY.split(' ').any(|known| known == name.as_str()) => {
                Err(Stop::Unsupported("the library"))
            }
            None => went_wrong(format!("no `{name}` in scope")),
        }
    }

    fn select(&mut self, of: Operand<'a>, name: Symbol, frame: &Frame<'a>) -> Run<Operand<'a>> {
        if let Value::Container(container) = &of.value {
            return Ok(Operand::plain(Value::Int(container.items.borrow().len() as i32)));
        }
        if let Some(field) = self.find(&of, name, Role::Field, frame.body) {
            return self.read(&of, field);
        }
        let class = self.class_at_run_time(&of.value)?;
        if let (Some(nested), Shape::Class(seen)) = (self.model.nested(class, name), &of.shape) {
            let shape = Shape::Class(self.model.nested(*seen, name).unwrap_or(nested));
            return Ok(Operand { value: Value::Class(nested), shape });
        }
        match self.find(&of, name, Role::Method, frame.body) {
            Some(method) => Ok(function(Target::Bound(of, method))),
            None => went_wrong(format!("no member `{name}`")),
        }
    }

    fn all(&mut self, exprs: &'a [Expr], frame: &mut Frame<'a>) -> Run<Vec<Operand<'a>>> {
        exprs.iter().map(|expr| self.eval(expr, frame)).collect()
    }

    fn types(&mut self, types: &[ast::Type], frame: &Frame<'a>) -> Run<Vec<Declared>> {
        types.iter().map(|ty| self.needed(&self.resolve(ty, frame)?, frame)).collect()
    }

    fn invocation(&mut self, expr: &'a Expr, frame: &mut Frame<'a>) -> Run<Operand<'a>> {
        let model = self.model;
        match &expr.kind {
            ExprKind::Call { receiver: Some(receiver), name, type_args, args } => {
                let receiver = self.eval(receiver, frame)?;
                let (args, name) = (self.all(args, frame)?, name.name);
                if let Value::Container(_) = receiver.value {
                    return self.list_method(receiver, name, args);
                }
                if let Some(method) = self.find(&receiver, name, Role::Method, frame.body) {
                    let type_args = self.types(type_args, frame)?;
                    return self.call_named(receiver, method, type_args, args);
                }
                let callee = self.select(receiver, name, frame)?;
                self.apply(callee, args)
            }
            ExprKind::Call { receiver: None, name, type_args, args } => {
                let is_local = frame.variable(name.name).is_some_and(|variable| {
                    matches!(variable.ty.shape, Shape::Function(..))
                        || variable.ty.set == Set::Anything
                });
                let method = model.bare(name.name, Role::Method, frame.body).filter(|_| !is_local);
                if let Some(Bare::Decl(holder, method)) = method {
                    let (receiver, args) = (self.path(&holder, frame)?, self.all(args, frame)?);
                    let type_args = self.types(type_args, frame)?;
                    return self.call(receiver, method, None, type_args, args);
                }
                if !matches!(name.name.as_str(), "print" | "println" | "error") {
                    let (callee, args) = (self.name(name.name, frame)?, self.all(args, frame)?);
                    return self.apply(callee, args);
                }
                let text = match self.all(args, frame)?.first() {
                    Some(arg) => self.text(&arg.value)?,
                    None => String::new(),
                };
                match name.name.as_str() {
                    "error" => return Err(Stop::Failed("error")),
                    "println" => self.output += &(text + "\n"),
                    _ => self.output += &text,
                }
                Ok(Operand::plain(Value::Null))
            }
            ExprKind::Apply { function, args } => {
                let (callee, args) = (self.eval(function, frame)?, self.all(args, frame)?);
                self.apply(callee, args)
            }
            ExprKind::SuperCall { name, type_args, args } => {
                let (args, type_args) = (self.all(args, frame)?, self.types(type_args, frame)?);
                self.super_call(name.name, type_args, args, frame)
            }
            ExprKind::SuperConstructor { maker, args } => {
                let args = self.all(args, frame)?;
                self.super_constructor(maker.map(|maker| maker.name), args, frame)
            }
            ExprKind::QualifiedCall { receiver, class, name, args } => {
                let (receiver, args) = (self.eval(receiver, frame)?, self.all(args, frame)?);
                let Shape::Class(this) = receiver.shape else { return Err(Stop::Unspecified) };
                let scope = Scope { body: frame.body, this, variables: &|_| None };
                let sibling = match &class.kind {
                    TypeKind::Name(name) => model.nested(model.class(this).container, name.name),
                    _ => None,
                };
                let class = match sibling {
                    Some(class) => class,
                    None => model.class_of(&model.resolve(class, scope)?, scope)?,
                };
                // Naming an adopted class's original means the copy that the receiver has.
                let mut bodies =
                    model.class(this).layers.iter().map(|layer| model.body(layer.body));
                let copy = bodies
                    .rfind(|body| body.is_adopted && model.body(body.original).class == class);
                let method = model.lookup(class, name.name, Role::Method, frame.body);
                let Some(method) = method else {
                    return went_wrong(format!("no method `{}`", name.name));
                };
                let mut target = self.implementation(class, method, None)?;
                if let Some(copy) = copy {
                    let original = model.decl(target);
                    let same = |&decl: &DeclId| {
                        model.body(model.decl(decl).body).original == original.body
                            && (model.decl(decl).name, model.decl(decl).role)
                                == (original.name, original.role)
                    };
                    target = model.decls_of(copy.class).find(same).unwrap_or(target);
                }
                self.call(receiver, target, Some(target), Vec::new(), args)
            }
            _ => unreachable!("not a call"),
        }
    }

    fn creation(&mut self, expr: &'a Expr, frame: &mut Frame<'a>) -> Run<Operand<'a>> {
        let model = self.model;
        let (family, name, maker, args) = match &expr.kind {
            ExprKind::NewIn { family, class, maker, args } => {
                (self.eval(family, frame)?, class.name, maker, args)
            }
            ExprKind::New { class, maker, args } => {
                let term = self.resolve(class, frame)?;
                match (&term, self.in_scope(frame, |scope| model.shape(&term, scope))?) {
                    (Term::List(_), _) => return self.new_container(&term, Vec::new(), frame),
                    (Term::Member { of, name, .. }, Shape::Class(class))
                        if model.class(class).kind == Kind::Inner && of.is_path() =>
                    {
                        (self.path(of, frame)?, *name, maker, args)
                    }
                    (Term::Object, _) => return Err(Stop::Unsupported("new Object")),
                    _ => {
                        let (ty, args) = (self.needed(&term, frame)?, self.all(args, frame)?);
                        let maker = maker.map(|maker| maker.name);
                        let value = self.create(self.fixed(&ty.set)?, maker, args, frame.body)?;
                        return Ok(Operand { value, shape: ty.shape });
                    }
                }
            }
            ExprKind::ArrayLiteral { ty: Some(ty), items } => {
                let items = self.all(items, frame)?;
                return self.new_container(&self.resolve(ty, frame)?, items, frame);
            }
            ExprKind::NewArray { ty, lengths } if lengths.len() == 1 => {
                let term = self.resolve(ty, frame)?;
                let (Set::Container(item), Value::Int(length @ 0..10_000)) =
                    (self.declared(&term, frame)?.set, self.eval(&lengths[0], frame)?.value)
                else {
                    return Err(Stop::Unsupported("this array length"));
                };
                let items = vec![Operand::plain(item.zero()); length as usize];
                return self.new_container(&term, items, frame);
            }
            _ => return Err(Stop::Unsupported("this form of array")),
        };
        // Java tests the family for null before the arguments and the calculus after them.
        let before = self.output.len();
        let args = self.all(args, frame);
        if matches!(family.value, Value::Null) && (args.is_err() || self.output.len() > before) {
            self.output.truncate(before);
            return Err(Stop::Unspecified);
        }
        let args = args?;
        self.class_at_run_time(&family.value)?;
        let of = Set::of_receiver(&family.value).into();
        let (class, out) = self.fixed(&Set::Member { of, name, is_exact: true })?;
        let value = self.create((class, out), maker.map(|maker| maker.name), args, frame.body)?;
        let seen =
            if let Shape::Class(seen) = family.shape { model.nested(seen, name) } else { None };
        Ok(Operand { value, shape: Shape::Class(seen.unwrap_or(class)) })
    }

    fn new_container(
        &mut self,
        term: &Term,
        items: Vec<Operand<'a>>,
        frame: &Frame<'a>,
    ) -> Run<Operand<'a>> {
        let ty = self.declared(term, frame)?;
        let list = Operand { value: Value::Container(Rc::default()), shape: ty.shape };
        self.verify(&list.value, &ty.set)?;
        let (container, _) = self.container(&list)?;
        for item in items {
            let item = self.item(&list, item)?;
            container.items.borrow_mut().push(item.value);
        }
        Ok(list)
    }

    /// A list or array, and the shape of its items.
    pub fn container(&self, operand: &Operand<'a>) -> Run<(Rc<Container<'a>>, Shape)> {
        match (&operand.value, &operand.shape) {
            (Value::Container(container), Shape::Container(item)) => {
                Ok((container.clone(), Shape::clone(item)))
            }
            (Value::Null, _) => Err(Stop::Failed("null")),
            _ => went_wrong("what is no list or array is used as one"),
        }
    }

    /// Admits `item` to `list`.
    fn item(&mut self, list: &Operand<'a>, item: Operand<'a>) -> Run<Operand<'a>> {
        let (container, shape) = self.container(list)?;
        let claims = container.claims.borrow().clone();
        claims.iter().try_for_each(|claim| self.verify(&item.value, claim))?;
        let ty = Declared { set: Set::Anything, shape };
        Ok(Operand { value: self.admit(item, &ty)?, shape: ty.shape })
    }

    fn list_method(
        &mut self,
        list: Operand<'a>,
        name: Symbol,
        args: Vec<Operand<'a>>,
    ) -> Run<Operand<'a>> {
        let (container, _) = self.container(&list)?;
        let length = container.items.borrow().len();
        match (name.as_str(), &args[..]) {
            ("size", []) => Ok(Operand::plain(Value::Int(length as i32))),
            ("isEmpty", []) => Ok(Operand::plain(Value::Boolean(length == 0))),
            ("get", [index]) => self.load(&Place::Item(list, index.value.clone())),
            ("set", [index, item]) => {
                self.store(&Place::Item(list, index.value.clone()), item.clone())
            }
            ("add", [item]) => {
                let item = self.item(&list, item.clone())?;
                container.items.borrow_mut().push(item.value);
                Ok(Operand::plain(Value::Null))
            }
            _ => Err(Stop::Unsupported("the library")),
        }
    }

    fn assignable(&mut self, target: &'a Expr, frame: &mut Frame<'a>) -> Run<Place<'a>> {
        match &target.kind {
            ExprKind::Paren(inner) => self.assignable(inner, frame),
            ExprKind::Index(list, index) => {
                Ok(Place::Item(self.eval(list, frame)?, self.eval(index, frame)?.value))
            }
            ExprKind::Name(name) => {
                if let Some(variable) = frame.variable(name.name) {
                    return Ok(Place::Variable(variable.clone()));
                }
                match self.model.bare(name.name, Role::Field, frame.body) {
                    Some(Bare::Decl(holder, field)) => {
                        Ok(Place::Field(self.path(&holder, frame)?, field))
                    }
                    _ => went_wrong(format!("no variable `{}`", name.name)),
                }
            }
            ExprKind::Dot(of, name) => {
                let of = self.eval(of, frame)?;
                match self.find(&of, name.name, Role::Field, frame.body) {
                    Some(field) => Ok(Place::Field(of, field)),
                    None if matches!(of.value, Value::Null) => Err(Stop::Unspecified),
                    None => went_wrong(format!("no field `{}`", name.name)),
                }
            }
            _ => went_wrong("an assignment to what is no variable"),
        }
    }

    fn load(&mut self, place: &Place<'a>) -> Run<Operand<'a>> {
        match place {
            Place::Variable(variable) => match &variable.value {
                Some(value) => {
                    Ok(Operand { value: value.borrow().clone(), shape: variable.ty.shape.clone() })
                }
                None => went_wrong("a type variable is used as a value"),
            },
            Place::Field(receiver, field) => self.read(receiver, *field),
            Place::Item(list, index) => {
                let (container, shape) = self.container(list)?;
                let value = container.items.borrow()[position(&container, index)?].clone();
                Ok(Operand { value, shape })
            }
        }
    }

    fn store(&mut self, place: &Place<'a>, operand: Operand<'a>) -> Run<Operand<'a>> {
        match place {
            Place::Variable(variable) => {
                let value = self.admit(operand, &variable.ty)?;
                if let Some(content) = &variable.value {
                    content.replace(value);
                }
                self.load(place)
            }
            Place::Field(receiver, field) => self.write(&receiver.value, *field, operand),
            Place::Item(list, index) => {
                let (container, _) = self.container(list)?;
                let position = position(&container, index)?;
                let item = self.item(list, operand)?;
                container.items.borrow_mut()[position] = item.value.clone();
                Ok(item)
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, a: Value<'a>, b: Value<'a>) -> Run<Value<'a>> {
        Ok(match (op, &a, &b) {
            (BinaryOp::Eq, ..) => Value::Boolean(a.equals(&b)),
            (BinaryOp::Ne, ..) => Value::Boolean(!a.equals(&b)),
            (BinaryOp::Add, Value::String(_), _) | (BinaryOp::Add, _, Value::String(_)) => {
                Value::String((self.text(&a)? + &self.text(&b)?).into())
            }
            (_, &Value::Int(a), &Value::Int(b)) => match op {
                BinaryOp::Add => Value::Int(a.wrapping_add(b)),
                BinaryOp::Sub => Value::Int(a.wrapping_sub(b)),
                BinaryOp::Mul => Value::Int(a.wrapping_mul(b)),
                BinaryOp::Div | BinaryOp::Rem if b == 0 => return Err(Stop::Failed("division")),
                BinaryOp::Div => Value::Int(a.wrapping_div(b)),
                BinaryOp::Rem => Value::Int(a.wrapping_rem(b)),
                BinaryOp::Lt => Value::Boolean(a < b),
                BinaryOp::Le => Value::Boolean(a <= b),
                BinaryOp::Gt => Value::Boolean(a > b),
                BinaryOp::Ge => Value::Boolean(a >= b),
                _ => return Err(Stop::Unsupported("bit operators")),
            },
            _ => return Err(Stop::Unsupported("this operator")),
        })
    }
}

fn function(target: Target) -> Operand {
    Operand::plain(Value::Function(Rc::new(Function { target, claims: Vec::new().into() })))
}

fn position(container: &Container, index: &Value) -> Run<usize> {
    match *index {
        Value::Int(index) if (0..container.items.borrow().len() as i32).contains(&index) => {
            Ok(index as usize)
        }
        _ => Err(Stop::Failed("index")),
    }
}

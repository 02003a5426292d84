//! Calls of methods, constructors and function values. Arguments and results are tested against
//! both the declaration that the caller saw and the one that runs.

use std::rc::Rc;

use super::sets::Set;
use super::statements::Flow;
use super::values::{Declared, Frame, Function, Operand, Target, Value};
use super::{MAX_CALL_DEPTH, Machine, Run, Stop, went_wrong};
use crate::compiler::Symbol;
use crate::compiler::ast::ClosureBody;
use crate::model::{BodyId, ClassId, DeclId, Role, Scope, Shape, Term};

impl<'a> Machine<'_, 'a> {
    pub fn deeper<T>(&mut self, action: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        if self.depth == MAX_CALL_DEPTH {
            return Err(Stop::Exhausted);
        }
        self.depth += 1;
        let result = action(self);
        self.depth -= 1;
        result
    }

    pub fn class_at_run_time(&self, receiver: &Value) -> Run<ClassId> {
        match (receiver, receiver.as_object()) {
            (_, Some(object)) => Ok(self.object(object).class),
            (Value::Class(class), _) => Ok(*class),
            (Value::Null, _) => Err(Stop::Failed("null")),
            _ => Err(Stop::Unsupported("the library")),
        }
    }

    /// The declaration that `name` means on `receiver`. The checker may know a more precise class
    /// than the shape does, so the object's own class is the second place to look.
    pub fn find(
        &self,
        receiver: &Operand,
        name: Symbol,
        role: Role,
        from: BodyId,
    ) -> Option<DeclId> {
        let seen = match (&receiver.value, &receiver.shape) {
            (Value::View(_, class), _) => {
                return self.model.lookup(*class, name, role, BodyId::ROOT);
            }
            (_, Shape::Class(class)) => self.model.lookup(*class, name, role, from),
            _ => None,
        };
        seen.or_else(|| {
            self.model.lookup(self.class_at_run_time(&receiver.value).ok()?, name, role, from)
        })
    }

    /// The most specific implementation of `decl` in `class`, among those below `limit`.
    pub fn implementation(
        &self,
        class: ClassId,
        decl: DeclId,
        limit: Option<BodyId>,
    ) -> Run<DeclId> {
        let model = self.model;
        let is_low =
            |other| limit.is_none_or(|body| model.below(class, body).any(|low| low == other));
        let member = model.member(class, decl);
        match member.iter().rfind(|&&other| model.decl(other).block().is_some() && is_low(other)) {
            Some(&found) if member.contains(&decl) => Ok(found),
            _ => went_wrong(format!(
                "no body for `{}` in `{}`",
                model.decl(decl).name,
                model.class_name(class)
            )),
        }
    }

    /// EVAL-METH, or EVAL-CALL-OVERRIDDEN if `target` is given. The caller saw `seen`.
    pub fn call(
        &mut self,
        mut receiver: Operand<'a>,
        seen: DeclId,
        target: Option<DeclId>,
        mut type_args: Vec<Declared>,
        args: Vec<Operand<'a>>,
    ) -> Run<Operand<'a>> {
        let model = self.model;
        let written = model.body(model.decl(seen).body).class;
        if model.decl(seen).is_static {
            receiver = Operand::class(written);
        }
        let class = self.class_at_run_time(&receiver.value)?;
        let target = target.map_or_else(|| self.implementation(class, seen, None), Ok)?;
        if model.container_via(class, model.decl(target).body).is_none() {
            return went_wrong("a call of a body that the object does not have");
        }
        if type_args.is_empty() {
            type_args = self.infer(seen, &args)?;
        }
        let this = receiver.value.as_object().map_or(receiver.value, Value::Object);
        let given: Vec<Shape> = type_args
            .iter()
            .map(|ty| &ty.shape)
            .chain(args.iter().map(|arg| &arg.shape))
            .cloned()
            .collect();
        let (outside, args) = self.enter(this.clone(), seen, &type_args, args)?;
        let (mut inside, _) = self.enter(this, target, &type_args, args)?;

        let offset = self.offset;
        let result = self.declared(&model.signature(target)?.result, &inside)?;
        let Some(block) = model.decl(target).block() else { return went_wrong("no body") };
        let returned = match self.deeper(|machine| machine.block(block, &mut inside))? {
            Flow::Return(operand) | Flow::Next(Some(operand)) => operand,
            _ if result.set == Set::Anything => Operand::plain(Value::Null),
            _ => return went_wrong("a method ended with no result"),
        };
        let value = self.admit(returned, &result)?;
        self.offset = offset;

        let signature = model.signature(seen)?;
        let promised = self.declared(&signature.result, &outside)?;
        let value = self.admit(Operand { value, shape: result.shape }, &promised)?;
        let this = match receiver.shape {
            Shape::Class(class) if model.inherits(class, written) => class,
            _ => written,
        };
        let shape = |term, known: &[(Symbol, Shape)]| {
            let variables = &|name| Some(known.iter().rfind(|entry| entry.0 == name)?.1.clone());
            model.shape(term, Scope { body: outside.body, this, variables })
        };
        let mut known = Vec::new();
        let params = signature.type_params.iter().chain(&signature.params);
        for ((name, term), given) in params.zip(given) {
            // The name for a null argument takes the parameter's type.
            let given = if matches!(given, Shape::Class(_)) { given } else { shape(term, &known)? };
            known.push((*name, given));
        }
        Ok(Operand { value, shape: shape(&signature.result, &known)? })
    }

    /// Binds the parameters of `decl`. Also gives the arguments as it has admitted them.
    fn enter(
        &mut self,
        this: Value<'a>,
        decl: DeclId,
        type_args: &[Declared],
        args: Vec<Operand<'a>>,
    ) -> Run<(Frame<'a>, Vec<Operand<'a>>)> {
        let signature = self.model.signature(decl)?;
        if (signature.type_params.len(), signature.params.len()) != (type_args.len(), args.len()) {
            return went_wrong("the wrong number of arguments");
        }
        let mut frame = Frame { decl: Some(decl), ..Frame::new(self.model.decl(decl).body, this) };
        for ((name, bound), arg) in signature.type_params.iter().zip(type_args) {
            let shape = self.declared(bound, &frame)?.shape;
            frame.bind(*name, Declared { set: arg.set.clone(), shape }, None);
        }
        let mut admitted = Vec::new();
        for ((name, term), arg) in signature.params.iter().zip(args) {
            let ty = self.declared(term, &frame)?;
            let shape = match (&arg.shape, &ty.shape) {
                (Shape::Class(_), Shape::Class(_)) => arg.shape.clone(),
                _ => ty.shape.clone(),
            };
            let value = self.admit(arg, &ty)?;
            admitted.push(Operand { value: value.clone(), shape });
            frame.bind(*name, ty, Some(value));
        }
        Ok((frame, admitted))
    }

    /// Reads each exact type argument off the first argument that shows it. If the call is well
    /// typed, every argument shows the same.
    fn infer(&self, method: DeclId, args: &[Operand<'a>]) -> Run<Vec<Declared>> {
        let signature = self.model.signature(method)?;
        let infer = |variable| {
            signature.params.iter().zip(args).find_map(|((_, term), arg)| {
                let Shape::Class(seen) = arg.shape else { return None };
                let set = Set::One(arg.value.as_object()?);
                self.head(term, variable, set, seen)
            })
        };
        signature.type_params.iter().map(|param| infer(param.0).ok_or(Stop::Unspecified)).collect()
    }

    /// What `variable` must be for `set` to be in `term`, if the term starts with it.
    fn head(&self, term: &Term, variable: Symbol, set: Set, seen: ClassId) -> Option<Declared> {
        let (class, out) = self.fixed(&set).ok()?;
        match term {
            Term::Variable(name) if *name == variable => {
                let set = if let Set::One(object) = set { Set::Twins(object) } else { set };
                Some(Declared { set, shape: Shape::Class(seen) })
            }
            Term::Member { of, name, .. } => {
                let layers = &self.model.class(seen).layers;
                let layer =
                    layers.iter().rfind(|layer| self.model.body(layer.body).name == *name)?;
                let container = self.model.container_via(class, layer.body)?;
                let set = out.map_or(Set::Classes(vec![container]), Set::One);
                self.head(of, variable, set, layer.container)
            }
            _ => None,
        }
    }

    /// A call by name, which goes through the interface's signature too if the receiver is a view.
    pub fn call_named(
        &mut self,
        mut receiver: Operand<'a>,
        method: DeclId,
        type_args: Vec<Declared>,
        args: Vec<Operand<'a>>,
    ) -> Run<Operand<'a>> {
        let model = self.model;
        let (&Value::View(_, class), Shape::Structural(interface)) =
            (&receiver.value, receiver.shape.clone())
        else {
            return self.call(receiver, method, None, type_args, args);
        };
        receiver.shape = Shape::Class(class);
        let methods = interface.map_or(&[][..], |at| &model.interfaces[at].methods);
        let name = model.decl(method).name;
        let Some(&required) = methods.iter().find(|&&decl| model.decl(decl).name == name) else {
            return self.call(receiver, method, None, type_args, args);
        };
        let (frame, args) = self.enter(Value::Class(ClassId::ROOT), required, &type_args, args)?;
        let returned = self.call(receiver, method, None, type_args, args)?;
        let ty = self.declared(&model.signature(required)?.result, &frame)?;
        Ok(Operand { value: self.admit(returned, &ty)?, shape: ty.shape })
    }

    pub fn super_call(
        &mut self,
        name: Symbol,
        type_args: Vec<Declared>,
        args: Vec<Operand<'a>>,
        frame: &Frame<'a>,
    ) -> Run<Operand<'a>> {
        let model = self.model;
        let receiver = self.this(frame);
        let written = model.body(frame.body).class;
        let running = frame.decl.filter(|&decl| model.decl(decl).name == name);
        let lower = model.below(written, frame.body).filter(|&decl| {
            (model.decl(decl).name, model.decl(decl).role) == (name, Role::Method)
                && model.can_see(frame.body, decl)
        });
        // What the body has hidden is still there for `super`.
        let mut candidates = running
            .into_iter()
            .chain(self.find(&receiver, name, Role::Method, frame.body))
            .chain(lower);
        let Some(seen) =
            candidates.find_map(|decl| self.implementation(written, decl, Some(frame.body)).ok())
        else {
            return went_wrong(format!("no method `{name}`"));
        };

        let class = self.class_at_run_time(&frame.this)?;
        let target = self.implementation(class, seen, Some(frame.body))?;
        self.call(receiver, seen, Some(target), type_args, args)
    }

    /// The name comes from the class where the call is written, and the body from the object's.
    pub fn super_constructor(
        &mut self,
        maker: Option<Symbol>,
        args: Vec<Operand<'a>>,
        frame: &Frame<'a>,
    ) -> Run<Operand<'a>> {
        let model = self.model;
        let role = if maker.is_some() { Role::Maker } else { Role::Constructor };
        let lower = |class| {
            model.below(class, frame.body).filter(move |&decl| {
                model.decl(decl).role == role
                    && maker.is_none_or(|name| model.decl(decl).name == name)
            })
        };
        let class = self.class_at_run_time(&frame.this)?;
        let seen = lower(model.body(frame.body).class).next();
        // Unrelated classes of other families may have the same name.
        let place =
            |decl| (model.decl(decl).name, model.container_via(class, model.decl(decl).body));
        let target = seen.and_then(|seen| {
            lower(class).find(|&decl| maker.is_some() || place(decl) == place(seen))
        });
        match (seen, target) {
            (Some(seen), Some(target)) => {
                self.call(self.this(frame), seen, Some(target), Vec::new(), args)
            }
            (None, _) if maker.is_none() && args.is_empty() => Ok(Operand::plain(Value::Null)),
            _ => went_wrong("`super` has no constructor to run"),
        }
    }

    pub fn apply(&mut self, callee: Operand<'a>, args: Vec<Operand<'a>>) -> Run<Operand<'a>> {
        let function: Rc<Function> = match callee.value {
            Value::Function(function) => function,
            Value::Null => return Err(Stop::Failed("null")),
            _ => return went_wrong("a call of what is no function"),
        };
        let offset = self.offset;
        let returned = match &function.target {
            Target::Bound(receiver, method) => {
                self.call_named(receiver.clone(), *method, Vec::new(), args)?
            }
            Target::Closure(params, body, captured) => {
                let mut frame = captured.clone();
                for (param, arg) in params.iter().zip(args) {
                    let ty = match &param.ty {
                        Some(ty) => self.declared(&self.resolve(ty, &frame)?, &frame)?,
                        None => Declared { set: Set::Anything, shape: arg.shape.clone() },
                    };
                    let value = self.admit(arg, &ty)?;
                    frame.bind(param.name.name, ty, Some(value));
                }
                self.deeper(|machine| match body {
                    ClosureBody::Expr(expr) => {
                        machine.offset = expr.span.start;
                        machine.eval(expr, &mut frame)
                    }
                    ClosureBody::Block(block) => Ok(match machine.block(block, &mut frame)? {
                        Flow::Return(operand) | Flow::Next(Some(operand)) => operand,
                        _ => Operand::plain(Value::Null),
                    }),
                })?
            }
        };
        self.offset = offset;
        let claims = function.claims.borrow().clone();
        claims.iter().try_for_each(|claim| self.verify(&returned.value, claim))?;
        let Shape::Function(_, result) = callee.shape else { return Ok(returned) };
        let ty = Declared { set: Set::Anything, shape: Shape::clone(&result) };
        Ok(Operand { value: self.admit(returned, &ty)?, shape: ty.shape })
    }
}

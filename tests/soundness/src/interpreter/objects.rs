//! The heap: creating objects, and reading and writing their fields.

use super::sets::Set;
use super::values::{Declared, Frame, Object, ObjectId, Operand, Slot, Value};
use super::{Machine, Run, Stop, went_wrong};
use crate::compiler::Symbol;
use crate::model::{BodyId, ClassId, Code, DeclId, Kind, Role, Shape};

impl<'a> Machine<'_, 'a> {
    pub fn object(&self, object: ObjectId) -> &Object<'a> {
        &self.heap[object.0]
    }

    /// EVAL-NEW: every field initialiser, least specific first, then one constructor.
    pub fn create(
        &mut self,
        (class, out): (ClassId, Option<ObjectId>),
        maker: Option<Symbol>,
        args: Vec<Operand<'a>>,
        from: BodyId,
    ) -> Run<Value<'a>> {
        let model = self.model;
        let kind = model.class(class).kind;
        if model.is_abstract(class)
            || kind == Kind::Package
            || (kind == Kind::Inner) != out.is_some()
        {
            return went_wrong(format!("`{}` cannot be made here", model.class_name(class)));
        }
        let id = ObjectId(self.heap.len());
        self.heap.push(Object { class, out, fields: Vec::new() });
        let fields = self.fields_of(class);
        for &field in &fields {
            if model.member(class, field)[0] == field {
                self.heap[id.0].fields.push((field, None));
            }
        }
        for &field in fields.iter().filter(|&&field| !model.decl(field).is_final) {
            let zero = self.field_type(Value::Object(id), field)?.set.zero();
            *self.slot_mut(id, field)? = Some(zero);
        }
        let offset = self.offset;
        for &field in &fields {
            self.initialise(Value::Object(id), field)?;
        }
        self.offset = offset;
        let constructor = match maker {
            Some(name) => model.lookup(class, name, Role::Maker, from),
            None => model.constructor(class),
        };
        match constructor {
            Some(constructor) => {
                self.call(
                    Operand::object(id, class),
                    constructor,
                    Some(constructor),
                    Vec::new(),
                    args,
                )?;
            }
            None if maker.is_none() && args.is_empty() => {}
            None => return went_wrong("no such constructor"),
        }
        Ok(Value::Object(id))
    }

    fn fields_of(&self, class: ClassId) -> Vec<DeclId> {
        let is_field = |&decl: &DeclId| {
            self.model.decl(decl).role == Role::Field && !self.model.decl(decl).is_static
        };
        self.model.decls_of(class).filter(is_field).collect()
    }

    fn initialise(&mut self, this: Value<'a>, field: DeclId) -> Run<()> {
        let decl = self.model.decl(field);
        let Code::Field(_, declarator) = decl.code else { return Ok(()) };
        let Some(init) = &declarator.init else { return Ok(()) };
        self.offset = declarator.name.span.start;
        self.deeper(|machine| {
            let value = machine.eval(init, &mut Frame::new(decl.body, this.clone()))?;
            machine.write(&this, field, value).map(drop)
        })
    }

    fn position(&self, object: ObjectId, field: DeclId) -> Run<usize> {
        let object = self.object(object);
        let find = |field| object.fields.iter().position(|entry| entry.0 == field);
        let has_it = self.model.container_via(object.class, self.model.decl(field).body).is_some();
        match find(field).or_else(|| find(*self.model.member(object.class, field).first()?)) {
            Some(position) if has_it => Ok(position),
            _ => went_wrong(format!("no field `{}`", self.model.decl(field).name)),
        }
    }

    pub fn slot(&self, object: ObjectId, field: DeclId) -> Run<&Slot<'a>> {
        Ok(&self.object(object).fields[self.position(object, field)?].1)
    }

    fn slot_mut(&mut self, object: ObjectId, field: DeclId) -> Run<&mut Slot<'a>> {
        let position = self.position(object, field)?;
        Ok(&mut self.heap[object.0].fields[position].1)
    }

    fn static_key(&self, field: DeclId) -> u32 {
        match self.model.decl(field).code {
            Code::Field(_, declarator) => declarator.name.span.start,
            _ => unreachable!("only a field has storage"),
        }
    }

    pub fn peek_static(&self, field: DeclId) -> Slot<'a> {
        self.statics.get(&self.static_key(field)).cloned().flatten()
    }

    /// The storage of a field. A static one is initialised at its first use.
    pub fn place(&mut self, receiver: &Value<'a>, field: DeclId) -> Run<&mut Slot<'a>> {
        let decl = self.model.decl(field);
        if !decl.is_static {
            return match (receiver, receiver.as_object()) {
                (_, Some(object)) => self.slot_mut(object, field),
                (Value::Null, _) => Err(Stop::Failed("null")),
                _ => went_wrong(format!("the field `{}` of no object", decl.name)),
            };
        }
        let key = self.static_key(field);
        if !self.statics.contains_key(&key) {
            let this = Value::Class(self.model.body(decl.body).class);
            let zero = self.field_type(this.clone(), field)?.set.zero();
            self.statics.insert(key, (!decl.is_final).then_some(zero));
            let offset = self.offset;
            self.initialise(this, field)?;
            self.offset = offset;
        }
        Ok(self.statics.entry(key).or_default())
    }

    fn field_type(&mut self, receiver: Value<'a>, field: DeclId) -> Run<Declared> {
        let decl = self.model.decl(field);
        let written = Value::Class(self.model.body(decl.body).class);
        let frame = Frame::new(decl.body, if decl.is_static { written } else { receiver });
        self.declared(&self.model.signature(field)?.result, &frame)
    }

    /// EVAL-FIELD.
    pub fn read(&mut self, receiver: &Operand<'a>, field: DeclId) -> Run<Operand<'a>> {
        let value = self.place(&receiver.value, field)?.clone();
        let value = value.ok_or(Stop::Failed("final field read before it is set"))?;
        let written = self.model.body(self.model.decl(field).body).class;
        let class = match receiver.shape {
            Shape::Class(class) if self.model.inherits(class, written) => class,
            _ => written,
        };
        Ok(Operand { value, shape: self.model.field_shape(class, field)? })
    }

    /// EVAL-FIELDASGN and EVAL-FINALFIELDASGN.
    pub fn write(
        &mut self,
        receiver: &Value<'a>,
        field: DeclId,
        operand: Operand<'a>,
    ) -> Run<Operand<'a>> {
        if self.place(receiver, field)?.is_some() && self.model.decl(field).is_final {
            return Err(Stop::Failed("final field set twice"));
        }
        let ty = self.field_type(receiver.clone(), field)?;
        let value = self.admit(operand, &ty)?;
        *self.place(receiver, field)? = Some(value.clone());
        Ok(Operand { value, shape: ty.shape })
    }

    /// HEAP: each field fits every declaration of it, now that the final fields are all known.
    pub fn verify_heap(&mut self) -> Run<()> {
        for object in (0..self.heap.len()).map(ObjectId) {
            for field in self.fields_of(self.object(object).class) {
                if let Some(value) = self.slot(object, field)?.clone() {
                    self.offset = self.static_key(field);
                    let set: Set = self.field_type(Value::Object(object), field)?.set;
                    self.verify(&value, &set)?;
                }
            }
        }
        Ok(())
    }
}

//! The third pass: initialisers and bodies. Each body prints its line, and `main` prints the class
//! of what it gets, so the output shows which code ran and what it made.

use super::guesses::substitute;
use super::{Binding, Generator, Typed};
use crate::listing::{Listing, line_at};
use crate::model::{BodyId, ClassId, Code, DeclId, Kind, Role, Shape, Term};

const MAIN_STATEMENTS: usize = 18;

pub(super) fn write(generator: &mut Generator, text: &str, listing: &mut Listing) -> usize {
    let model = &generator.model;
    let mut decls: Vec<(usize, DeclId)> = Vec::new();
    for decl in model.body_ids().flat_map(|body| model.body(body).decls.iter().copied()) {
        let name = match model.decl(decl).code {
            Code::Field(_, declarator) => declarator.name,
            Code::Method(method) => method.name,
            Code::Constructor(constructor) => constructor.name,
            Code::Unwritten => continue,
        };
        decls.push((line_at(text, name.span.start), decl));
    }
    // From the last line up, and an adopted copy in place of its original.
    decls.sort_by_key(|entry| entry.0);
    decls.reverse();
    decls.dedup_by_key(|entry| entry.0);

    let mut written = 0;
    for (line, decl) in decls {
        generator.enter(generator.model.decl(decl).body);
        generator.is_static = generator.model.decl(decl).is_static;
        if generator.model.decl(decl).role == Role::Field {
            if let Some(text) = generator.initialiser(decl, &listing.lines[line]) {
                listing.lines[line] = text;
                written += 1;
            }
        } else if let (Some(_), Some(lines)) =
            (generator.model.decl(decl).block(), generator.code(decl, line))
        {
            let has_stub = listing.lines[line + 1].starts_with("return");
            written += lines.len();
            listing.lines.splice(line + 1..line + 1 + usize::from(has_stub), lines);
        }
    }
    written
}

/// Methods are numbered in the order of their first declaration.
pub fn rank(name: &str) -> usize {
    name[1..].parse().unwrap_or(usize::MAX)
}

impl Generator<'_> {
    fn initialiser(&mut self, field: DeclId, line: &str) -> Option<String> {
        let head = match line.strip_suffix(" = null;") {
            Some(head) => head,
            None if self.model.decl(field).is_final || self.often(25) => return None,
            None => line.strip_suffix(';')?,
        };
        self.rank = 0;
        let goal = self.normal(&self.model.signature(field).ok()?.result);
        let value = self.construct(&goal, 2).unwrap_or_else(|| self.value(&goal, 1));
        Some(format!("{head} = {};", value.text))
    }

    fn code(&mut self, id: DeclId, line: usize) -> Option<Vec<String>> {
        let signature = self.model.signature(id).ok()?;
        let (name, role) = (self.model.decl(id).name, self.model.decl(id).role);
        for (name, bound) in &signature.type_params {
            self.bind(*name, bound.clone(), Binding::TypeVariable);
        }
        for (name, ty) in &signature.params {
            self.bind(*name, ty.clone(), Binding::Final);
        }
        self.rank = if role == Role::Method { rank(name.as_str()) } else { 0 };
        if name.as_str() == "main" {
            return Some(self.main());
        }
        let mut lines = vec![format!("print(\"{line} \");")];
        let lower = self.model.below(self.this_class(), self.body).find(|&lower| {
            let lower = self.model.decl(lower);
            lower.role == role && (role == Role::Constructor || lower.name == name)
        });
        if role != Role::Method {
            let maker = if role == Role::Maker { format!("::{name}") } else { String::new() };
            let call = lower.and_then(|lower| self.arguments(&Term::This, lower, 1));
            lines.extend(call.map(|(_, args, _)| format!("super{maker}({args});")));
            return Some(lines);
        }
        for _ in 0..self.rng.usize(..3) {
            lines.extend(self.statement());
        }
        let args: Vec<&str> = signature.params.iter().map(|param| param.0.as_str()).collect();
        let inherited = lower.filter(|_| self.often(65)).map(|lower| {
            let class = self.model.body(self.model.decl(lower).body).class;
            let callee = match self.has_this() && self.often(25) {
                true => format!("this::*.{}", self.model.class_name(class)),
                false => "super".into(),
            };
            format!("{callee}.{name}({})", args.join(", "))
        });
        match (inherited, &signature.result) {
            (Some(call), Term::Void) => lines.push(format!("{call};")),
            (Some(call), _) => lines.push(format!("return {call};")),
            (None, Term::Void) => {}
            (None, result) => {
                lines.push(format!("return {};", self.value(&self.normal(result), 2).text))
            }
        }
        Some(lines)
    }

    /// Starts with several families of related classes, so that a mix-up has something to show.
    fn main(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut families: Vec<ClassId> = self.model.class(ClassId::ROOT).nested.clone();
        families.retain(|&class| self.kind(class) == Kind::Top);
        let has_members = |class: &ClassId| self.model.class(*class).nested.len() > 1;
        families.extend(families.clone().into_iter().filter(has_members));
        for _ in 0..3 {
            let family = self.pick(families.clone()).map(|class| self.absolute(class, false));
            let value = family.and_then(|family| self.construct(&family, 2));
            lines.extend(value.map(|value| self.declaration(value)).unwrap_or_default());
        }
        for _ in 0..4 {
            let head =
                self.pick(self.heads()).filter(|_| !self.features.packages || self.often(50));
            let goal =
                head.and_then(|head| self.nested_step(&head)).unwrap_or_else(|| self.class_type());
            let value = self.construct(&self.normal(&goal), 2);
            lines.extend(value.map(|value| self.declaration(value)).unwrap_or_default());
        }
        for _ in 0..MAIN_STATEMENTS {
            lines.extend(self.statement());
        }
        lines
    }

    fn statement(&mut self) -> Vec<String> {
        (0..5).find_map(|_| self.try_statement()).unwrap_or_default()
    }

    fn try_statement(&mut self) -> Option<Vec<String>> {
        match self.rng.u32(..100) {
            0..6 => self.repetition(),
            6..36 => {
                let call = self.any_call(2)?;
                Some(if call.ty == Term::Void {
                    vec![format!("{};", call.text)]
                } else {
                    self.declaration(call)
                })
            }
            36..52 => self.expression(2).map(|value| self.declaration(value)),
            52..60 => {
                let ty = self.any_type();
                let value = self.value(&self.normal(&ty), 2);
                (value.text != "null" || self.features.nulls).then(|| self.declare_as(ty, &value))
            }
            60..78 => self.field_assignment(),
            78..82 => {
                let mutable = self.locals.iter().filter(|local| local.binding == Binding::Mutable);
                let (name, ty) =
                    self.pick(mutable.map(|it| (it.name, it.ty.clone())).collect::<Vec<_>>())?;
                Some(vec![format!("{name} = {};", self.value(&self.normal(&ty), 2).text)])
            }
            82..90 => self.container_statement(),
            90..94 if !self.features.privacy => self.inference(),
            _ => self.type_test(),
        }
    }

    /// Declares a variable at the type of `value`, or somewhere above it.
    fn declaration(&mut self, value: Typed) -> Vec<String> {
        if self.often(12) && value.ty != Term::Int {
            let name = self.fresh_for(&value.ty);
            self.bind(name, value.ty, Binding::Final);
            return vec![format!("var {name} = {};", value.text)];
        }
        let mut ty = value.ty.clone();
        let is_reference = self.class(&ty).is_some();
        while self.often(if self.is_path(&ty) {
            80
        } else if is_reference {
            45
        } else {
            12
        }) {
            ty = self.widen(&ty);
        }
        if !self.features.exactness {
            ty = without_exactness(&ty);
        }
        self.declare_as(self.writable(&ty), &value)
    }

    fn declare_as(&mut self, ty: Term, value: &Typed) -> Vec<String> {
        let name = self.fresh_for(&ty);
        let mut lines = vec![format!("{} {name} = {};", self.show(&ty), value.text)];
        let is_printable =
            ty == Term::Int || self.class(&ty).is_some_and(|class| class != ClassId::ROOT);
        if self.body == BodyId::ROOT
            && is_printable
            && !value.text.starts_with("new")
            && self.often(40)
        {
            lines.push(format!("println({name});"));
        }
        let binding = if self.often(10) { Binding::Mutable } else { Binding::Final };
        self.bind(name, ty, binding);
        lines
    }

    /// Has the checker infer a type, as a join or as a closure's result, and then leans on it.
    /// The interpreter does not know that type, so no name may be hidden.
    fn inference(&mut self) -> Option<Vec<String>> {
        let value = self.expression(1).filter(|value| self.shape(&value.ty) != Shape::Plain)?;
        let wider = self.widen(&value.ty);
        let name = self.fresh("o");
        let (inferred, text) = if self.features.closures && self.often(50) {
            (format!("() -> {}", value.text), format!("{name}()"))
        } else {
            let other = self.existing(&wider, true)?;
            (format!("{} ? {} : {}", self.often(30), value.text, other.text), name.to_string())
        };
        let lines = self.declaration(Typed { text, ty: wider });
        Some([vec![format!("var {name} = {inferred};")], lines].concat())
    }

    /// A loop that reads a field while other code may write it, for the emitter's optimisations.
    fn repetition(&mut self) -> Option<Vec<String>> {
        let (place, ty) = (0..4).find_map(|_| self.mutable_field(0))?;
        if matches!(self.shape(&ty), Shape::Container(_) | Shape::Function(..)) {
            return None;
        }
        let (outer, index) = (self.locals.len(), self.fresh("i"));
        let header = format!("for (int {index} = 0; {index} < 2; {index}++) {{");
        let mut lines = vec![header, format!("println({place});")];
        lines.extend(self.any_call(1).map(|call| format!("{};", call.text)));
        lines.extend(self.field_assignment().unwrap_or_default());
        lines.push("}".into());
        self.locals.truncate(outer);
        Some(lines)
    }

    fn field_assignment(&mut self) -> Option<Vec<String>> {
        let (place, ty) = self.mutable_field(1)?;
        let operator = if ty == Term::Int { "+=" } else { "=" };
        Some(vec![format!("{place} {operator} {};", self.value(&ty, 2).text)])
    }

    fn mutable_field(&mut self, depth: u32) -> Option<(String, Term)> {
        let receiver = self.expression(depth)?;
        let mut fields = self.visible(self.class(&receiver.ty)?, Role::Field);
        fields.retain(|&field| !self.model.decl(field).is_final);
        let field = self.pick(fields)?;
        let this = self.receiver_for(&receiver.ty, field);
        let goal = self.normal(&substitute(&self.model.signature(field).ok()?.result, &this, &[]));
        Some((format!("{}.{}", receiver.text, self.model.decl(field).name), goal))
    }

    fn container_statement(&mut self) -> Option<Vec<String>> {
        let (list, item, is_list) = (0..8).find_map(|_| {
            let list = self.expression(1)?;
            match self.bound(&list.ty) {
                Term::List(item) => Some((list.text, item, true)),
                Term::Array(item) => Some((list.text, item, false)),
                _ => None,
            }
        })?;
        let value = self.value(&item, 2).text;
        let mut lines = vec![if is_list {
            format!("{list}.add({value});")
        } else {
            format!("{list}[0] = {value};")
        }];
        if self.often(40) {
            let (ty, name) = (self.writable(&item), self.fresh_for(&item));
            let header = format!("for ({} {name} : {list}) {{", self.show(&ty));
            lines.extend([header, format!("println({name});"), "}".into()]);
        }
        Some(lines)
    }

    fn type_test(&mut self) -> Option<Vec<String>> {
        let value =
            self.expression(1).filter(|value| self.class(&value.ty) != Some(ClassId::ROOT))?;
        let ty = (0..8).find_map(|_| {
            let ty = self.class_type();
            (self.nearly_fits(&ty, &value.ty) || self.nearly_fits(&value.ty, &ty)).then_some(ty)
        })?;
        let test = format!("{} instanceof {}", value.text, self.show(&ty));
        if self.often(50) {
            return Some(vec![format!("println({test});")]);
        }
        let (outer, name) = (self.locals.len(), self.fresh_for(&ty));
        self.bind(name, ty, Binding::Final);
        let inside = self.statement();
        self.locals.truncate(outer);
        Some(
            [
                vec![format!("if ({test} {name}) {{"), format!("println({name});")],
                inside,
                vec!["}".into()],
            ]
            .concat(),
        )
    }
}

fn without_exactness(term: &Term) -> Term {
    match term {
        Term::Member { of, name, .. } => without_exactness(of).member(*name, false),
        _ => term.clone(),
    }
}

//! A program of the calculus: inner classes, final fields and an environment, with Figure 7 to say
//! which types are good.

use fastrand::Rng;

use crate::compiler::Symbol;
use crate::listing::{Listing, line_at};
use crate::model::{BodyId, ClassId, Model};

const FIELDS: usize = 4;
const VARIABLES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Root,
    This,
    Variable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Class(Symbol),
    Field(usize),
    Out,
    /// Nothing follows it.
    Object,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub head: Head,
    pub steps: Vec<Step>,
}

impl Type {
    pub fn is_path(&self) -> bool {
        self.steps.iter().all(|step| matches!(step, Step::Field(_) | Step::Out))
    }
}

pub struct Program<'m> {
    pub model: &'m Model<'m>,
    classes: Listing,
    pub fields: Vec<(BodyId, Type)>,
    pub variables: Vec<Type>,
    /// The body whose method holds the questions.
    context: BodyId,
}

impl<'m> Program<'m> {
    /// A field's type mentions only earlier fields, so there is no cycle.
    pub fn random(model: &'m Model<'m>, classes: Listing, rng: &mut Rng) -> Self {
        let bodies: Vec<BodyId> = model.body_ids().skip(1).collect();
        let mut program =
            Self { model, classes, fields: Vec::new(), variables: Vec::new(), context: bodies[0] };
        for _ in 0..FIELDS {
            // The first family's bodies are inherited most.
            program.context = bodies[rng.usize(..bodies.len()).min(rng.usize(..bodies.len()))];
            let ty = program.random_type(rng);
            program.fields.push((program.context, ty));
        }
        program.context = bodies[rng.usize(..bodies.len())];
        for _ in 0..VARIABLES {
            let ty = program.random_type(rng);
            program.variables.push(ty);
        }
        program
    }

    fn random_type(&self, rng: &mut Rng) -> Type {
        loop {
            let head = rng.choice(self.heads()).expect("the root is a head");
            let (mut class, mut steps) = (self.class_of_head(head), Vec::new());
            for _ in 0..rng.usize(..=3) {
                let mut choices = self.steps(class);
                choices.retain(|&(step, _)| step != Step::Object);
                let Some((step, next)) = rng.choice(choices) else { break };
                class = next;
                steps.push(step);
            }
            let ty = Type { head, steps };
            if class != ClassId::ROOT && (!ty.is_path() || rng.u32(..4) == 0) {
                return ty;
            }
        }
    }

    pub fn heads(&self) -> Vec<Head> {
        [Head::Root, Head::This]
            .into_iter()
            .chain((0..self.variables.len()).map(Head::Variable))
            .collect()
    }

    /// TYPE-START, TYPE-THIS and TYPE-DECL.
    pub fn class_of_head(&self, head: Head) -> ClassId {
        let this = self.model.body(self.context).class;
        match head {
            Head::Root => ClassId::ROOT,
            Head::This => this,
            Head::Variable(index) => self.class_of(&self.variables[index], this),
        }
    }

    fn class_of(&self, ty: &Type, this: ClassId) -> ClassId {
        let start = if ty.head == Head::This { this } else { self.class_of_head(ty.head) };
        ty.steps.iter().fold(start, |class, &step| self.after(class, step))
    }

    /// TYPE-CLASS, TYPE-FINAL-FIELD and TYPE-OUT.
    fn after(&self, class: ClassId, step: Step) -> ClassId {
        match step {
            Step::Class(name) => self.model.nested(class, name).expect("classes are inherited"),
            Step::Field(field) => self.class_of(&self.fields[field].1, class),
            Step::Out => self.model.class(class).container,
            Step::Object => class,
        }
    }

    /// The steps that a type of `class` can take, and where each leads.
    pub fn steps(&self, class: ClassId) -> Vec<(Step, ClassId)> {
        let model = self.model;
        let nested = model.class(class).nested.iter().map(|&it| Step::Class(model.class(it).name));
        let fields = (0..self.fields.len())
            .filter(|&it| model.container_via(class, self.fields[it].0).is_some());
        let steps = nested.chain(fields.map(Step::Field)).chain([Step::Object]);
        let steps = steps.chain((class != ClassId::ROOT).then_some(Step::Out));
        steps.map(|step| (step, self.after(class, step))).collect()
    }

    /// The program with one line for each question, and the number of the first such line.
    /// Results of function types are compared by subtyping alone, with no variable to stand for a
    /// value of the type.
    pub fn asking(&self, questions: &[(&Type, &Type)]) -> (String, usize) {
        let variables = self.variables.iter().enumerate();
        let params: Vec<String> =
            variables.map(|(index, ty)| format!("{} x{index}", show(ty))).collect();
        let mut method = vec![format!("void ask({}) {{", params.join(", "))];
        method.extend(questions.iter().enumerate().map(|(index, (from, to))| {
            format!("() -> {} s{index} = null; () -> {} t{index} = s{index};", show(from), show(to))
        }));
        method.push("}".into());

        let fields = self.fields.iter().enumerate();
        let mut additions: Vec<(BodyId, Vec<String>)> = fields
            .map(|(index, (body, ty))| {
                (*body, vec![format!("final {} f{index} = null;", show(ty))])
            })
            .collect();
        additions.push((self.context, method));
        let text = self.classes.to_string();
        let mut lines: Vec<Vec<String>> =
            self.classes.lines.iter().map(|line| vec![line.clone()]).collect();
        for (body, added) in additions {
            let class = self.model.body(body).syntax.expect("the root has no additions");
            lines[line_at(&text, class.name.span.start)].extend(added);
        }
        let listing = Listing { lines: lines.concat() };
        let header = listing.lines.iter().position(|line| line.starts_with("void ask"));
        (listing.to_string(), header.expect("the method is there") + 1)
    }
}

fn show(ty: &Type) -> String {
    let head = match ty.head {
        Head::Root => "*".into(),
        Head::This => "this".into(),
        Head::Variable(index) => format!("x{index}"),
    };
    ty.steps.iter().fold(head, |text, step| match step {
        Step::Class(name) => format!("{text}.{name}"),
        Step::Field(index) => format!("{text}.f{index}"),
        Step::Out => text + ".out",
        Step::Object => text + ".Object",
    })
}

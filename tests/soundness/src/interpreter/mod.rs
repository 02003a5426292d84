//! The reference interpreter: Tribe's reduction rules (Figures 5 and 12), in big steps, over the
//! parsed program. Each value that is stored, passed or returned must be in its declared type.

mod calls;
mod expressions;
mod objects;
mod sets;
mod statements;
mod values;

use std::collections::HashMap;

use crate::compiler::{Symbol, ast};
use crate::model::{BodyId, ClassId, Gap, Model, Role};
use values::{Object, Operand, Slot, Value};

const MAX_STEPS: u32 = 200_000;
const MAX_CALL_DEPTH: u32 = 60;

/// Why a run ended before the end of `main`.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// One of the run-time errors that the language allows.
    Failed(&'static str),
    /// What the type system promises to rule out.
    WentWrong(String),
    /// A class or family was needed from a null path. A compiler may fail here, or go on if the
    /// path's type already gives the answer.
    Unspecified,
    /// Too many steps, or calls too deep.
    Exhausted,
    Unsupported(&'static str),
}

impl From<Gap> for Stop {
    fn from(gap: Gap) -> Self {
        match gap {
            Gap::Unsupported(what) => Self::Unsupported(what),
            Gap::IllFormed(why) => Self::WentWrong(why),
        }
    }
}

type Run<T> = Result<T, Stop>;

fn went_wrong<T>(why: impl Into<String>) -> Run<T> {
    Err(Stop::WentWrong(why.into()))
}

#[derive(Debug)]
pub struct Outcome {
    pub output: String,
    pub stop: Option<Stop>,
    /// The source offset of the statement or field that ran last.
    pub offset: u32,
    /// How many objects were tested against a declared type.
    pub checks: u64,
}

struct Machine<'m, 'a> {
    model: &'m Model<'a>,
    heap: Vec<Object<'a>>,
    /// By the offset of the declaration, which an adopted copy shares with its original.
    statics: HashMap<u32, Slot<'a>>,
    output: String,
    offset: u32,
    checks: u64,
    steps: u32,
    depth: u32,
    /// The last type to be evaluated went through a null or unset path.
    met_null_path: bool,
}

/// Runs `main`.
pub fn run(program: &ast::Program) -> Outcome {
    let model = match Model::new(program) {
        Ok(model) => model,
        Err(gap) => {
            return Outcome { output: String::new(), stop: Some(gap.into()), offset: 0, checks: 0 };
        }
    };
    let mut machine = Machine {
        model: &model,
        heap: Vec::new(),
        statics: HashMap::new(),
        output: String::new(),
        offset: 0,
        checks: 0,
        steps: 0,
        depth: 0,
        met_null_path: false,
    };
    let stop = machine.main().err();
    Outcome { output: machine.output, stop, offset: machine.offset, checks: machine.checks }
}

impl Machine<'_, '_> {
    fn main(&mut self) -> Run<()> {
        let main =
            self.model.lookup(ClassId::ROOT, Symbol::new("main"), Role::Method, BodyId::ROOT);
        match main {
            Some(main) if self.model.signature(main)?.params.is_empty() => {
                self.call(Operand::class(ClassId::ROOT), main, None, Vec::new(), Vec::new())?;
                self.verify_heap()
            }
            _ => Err(Stop::Unsupported("no `main` without parameters")),
        }
    }

    fn text(&mut self, value: &Value<'_>) -> Run<String> {
        Ok(match value {
            Value::Null => "null".into(),
            Value::Class(ClassId::ROOT) => "Object".into(),
            Value::Int(number) => number.to_string(),
            Value::Boolean(truth) => truth.to_string(),
            Value::String(text) => text.to_string(),
            &Value::Object(object) | &Value::View(object, _) => {
                let class = self.object(object).class;
                let name = Symbol::new("toString");
                let Some(method) = self.model.lookup(class, name, Role::Method, BodyId::ROOT)
                else {
                    return Ok(self.model.class_name(class));
                };
                let receiver = Operand::object(object, class);
                let result = self.call(receiver, method, None, Vec::new(), Vec::new())?;
                self.text(&result.value)?
            }
            _ => return Err(Stop::Unsupported("printing containers and functions")),
        })
    }
}

//! The class table: every absolute class, implicit ones too, with its bodies in order, and which
//! of their members meet. It knows names and inheritance, and nothing of types.

mod access;
mod adopt;
mod assemble;
mod bindings;
mod blame;
mod class_names;
pub mod codes;
mod constructors;
mod declare;
mod hiding;
mod liveness;
mod members;
mod model;
mod modifiers;
mod order;
mod positions;
mod queries;
mod suggest;
mod summary;

pub use access::{Access, Found, Site};
pub use blame::{Blame, Cause};
pub use declare::duplicate;

pub use members::Group;
pub use model::*;
pub use suggest::did_you_mean;

use crate::diagnostics::Diagnostic;
use crate::syntax::ast;

/// Builds the table. It is `None` if the program asks for more classes than the limit.
pub fn build(program: &ast::Program) -> (Option<Table<'_>>, Vec<Diagnostic>) {
    let mut builder = Builder {
        table: Table::default(),
        errors: Vec::new(),
        blame: Blame::default(),
        progress: Default::default(),
    };
    let is_whole = assemble::count_written(program).and_then(|()| {
        builder.declare_program(program);
        builder.graft_adoptions()?;
        builder.assemble_all()
    });
    if let Err(too_many) = is_whole {
        return (None, vec![too_many.diagnostic()]);
    }
    builder.resolve_hiding();
    builder.check_bindings();
    builder.find_live_classes();
    (Some(builder.table), builder.errors)
}

struct Builder<'a> {
    table: Table<'a>,
    errors: Vec<Diagnostic>,
    blame: Blame,
    progress: assemble::Progress,
}

impl Builder<'_> {
    /// Reports a mistake once, though every class that inherits it meets it again.
    fn report(&mut self, error: Diagnostic) {
        if self.blame.is_first_at(&error) {
            self.errors.push(error);
        }
    }
}

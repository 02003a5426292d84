//! The checker. It checks each class and each body once, where it is written, and lowers the
//! bodies as it goes. `classes` has the rules on members that meet, `code` those on statements and
//! expressions, and `link` builds the tables of the IR.

mod classes;
mod code;
pub mod codes;
mod link;
mod surface;

pub use surface::{check_names as check_rust_names, spelling as rust_spelling};

use rustc_hash::FxHashMap;

use self::code::Code;
pub use self::code::library::{GLOBALS, constants_in, methods_of, names_in};
use self::link::{FunctionKey, Linker};
use crate::diagnostics::Diagnostic;
use crate::ir;
use crate::symbol::Symbol;
use crate::table::{self, BodyId, ClassId, DeclId, DeclKind, Namespace, Table};
use crate::types::{Kind, Shape, Ty, Types};

pub struct Checked<'a> {
    pub diagnostics: Vec<Diagnostic>,
    checker: Checker<'a>,
}

pub fn check<'a>(table: &'a Table<'a>) -> Checked<'a> {
    check_with(Types::new(table))
}

/// Like `check`, and records in `Types::uses` what each name means.
pub fn check_for_editor<'a>(table: &'a Table<'a>) -> Checked<'a> {
    let mut types = Types::new(table);
    types.uses = Some(Vec::new());
    check_with(types)
}

fn check_with(types: Types<'_>) -> Checked<'_> {
    let mut checker = Checker {
        table: types.table,
        types,
        link: Linker::default(),
        constants: FxHashMap::default(),
        constructors: FxHashMap::default(),
        dissenters: FxHashMap::default(),
    };
    checker.resolve_declarations();
    checker.check_main();
    checker.check_bodies();
    checker.check_classes();
    checker.types.check_typeofs();
    checker.check_externs();
    Checked { diagnostics: std::mem::take(&mut checker.types.diagnostics), checker }
}

impl<'a> Checked<'a> {
    pub fn types(&mut self) -> &mut Types<'a> {
        &mut self.checker.types
    }

    /// The typed program. Neither the table nor the checker may have reported an error.
    pub fn lower(mut self, with_api: bool) -> ir::Program {
        self.checker.describe_surface(with_api);
        self.checker.link_all();
        self.checker.into_program()
    }
}

struct Checker<'a> {
    table: &'a Table<'a>,
    types: Types<'a>,
    link: Linker,
    /// The values of the static final variables that are constants.
    constants: FxHashMap<DeclId, ir::Const>,
    constructors: FxHashMap<DeclId, classes::ConstructorEffects>,
    /// For `new` at a run-time class: a subclass that cannot be made with the same arguments.
    dissenters: FxHashMap<(ClassId, Option<DeclId>), Option<ClassId>>,
}

impl Checker<'_> {
    fn report(&mut self, error: Diagnostic) {
        self.types.diagnostics.push(error);
    }

    /// Done before any body, so that checking a body again loses no error in a declaration.
    fn resolve_declarations(&mut self) {
        for (decl, it) in self.table.decls.entries() {
            match it.kind {
                DeclKind::Field { .. } => drop(self.types.field_type(decl)),
                DeclKind::Method(_) | DeclKind::Constructor(_) => drop(self.types.signature(decl)),
                _ => {}
            }
        }
        for (decl, it) in self.table.decls.entries() {
            if let DeclKind::Interface(_) = it.kind {
                self.types.operations(Shape::Interface(decl));
            }
        }
    }

    fn check_bodies(&mut self) {
        let table = self.table;
        // Static variables come first, so that other code finds the constants among them.
        for (decl, it) in table.decls.entries().filter(|(_, it)| it.is_static) {
            if let DeclKind::Field { init, .. } = it.kind {
                Code::check_static(self, decl, init);
            }
        }
        for body in table.bodies.ids() {
            let first = self.types.diagnostics.len();
            Code::check_initialisers(self, body);
            for &decl in table.bodies[body].decls.iter().filter(|&&it| table.decls[it].body == body)
            {
                Code::check_function(self, decl);
            }
            self.types.blame_adopter(body, first);
        }
    }

    fn check_main(&mut self) {
        let table = self.table;
        let mains = table.declared(BodyId::ROOT, Namespace::Method, Symbol::new("main"));
        let Some(&main) =
            mains.first().filter(|&&it| matches!(table.decls[it].kind, DeclKind::Method(_)))
        else {
            return;
        };
        let signature = self.types.signature(main);
        let strings = self.types.make(Kind::Array(Ty::STRING));
        let takes_args = signature.params.len() <= 1
            && signature.all_params().all(|it| it.ty == strings || it.ty == Ty::ERROR);
        if takes_args && matches!(signature.result, Ty::VOID | Ty::INT | Ty::ERROR) {
            self.link.main = Some(self.function(FunctionKey::Decl(main)));
            return;
        }
        let place = table.decls[main].name.span;
        let error =
            Diagnostic::error(table::codes::BAD_MAIN, place, "`main` has the wrong signature");
        self.report(
            error.help("write `void main()` or `int main()`, with an optional `String[] args`"),
        );
    }
}

//! `new` (EXPR-NEW), in a family object or at a class that may be known only at run time.

use super::call::{Arg, Call};
use super::link::SlotKey;
use super::names::Operand;
use super::*;
use crate::ir::{Callee, Const};
use crate::syntax::ast::TypeKind;
use crate::table::{Found, Nesting, did_you_mean};
use crate::types::{Builtin, Meaning};

/// The parts of a `new` that follow its class.
struct Creation<'a> {
    maker: Option<Ident>,
    args: &'a [ast::Expr],
    /// Where the class is written.
    place: Span,
    span: Span,
}

impl<'a> Code<'_, 'a> {
    pub(super) fn create(
        &mut self,
        written: &ast::Type,
        maker: Option<Ident>,
        args: &'a [ast::Expr],
        hint: Option<Ty>,
        span: Span,
    ) -> Value {
        let ty = match &written.kind {
            TypeKind::Generic(name, given) if given.is_empty() => self.diamond(*name, hint),
            _ => self.value_type(written),
        };
        if self.cx.types.class_of(ty).is_none() && maker.is_none() {
            return self.create_built_in(ty, args, span);
        }
        let creation = Creation { maker, args, place: written.span, span };
        let ty = self.cx.types.exactly(ty);
        let family = match (&written.kind, self.kind(ty)) {
            (_, Kind::Member { outer, .. })
                if self.cx.types.nesting(ty) != Some(Nesting::Inner)
                    || !self.cx.types.is_path(outer) =>
            {
                None
            }
            (TypeKind::Dot(family, _) | TypeKind::At(family, _), Kind::Member { .. }) => {
                self.written_path(family)
            }
            _ => None,
        };
        let family = family
            .and_then(|it| if let Operand::Value(value, _) = it { Some(value.ir) } else { None });
        self.instantiate_class(ty, family, &creation)
            .unwrap_or_else(|| self.abandon(Arg::all(args), span))
    }

    /// `e.new C(..)`
    pub(super) fn create_in(
        &mut self,
        written: &'a ast::Expr,
        name: Ident,
        maker: Option<Ident>,
        args: &'a [ast::Expr],
        span: Span,
    ) -> Value {
        let mut family = self.expr(written, None);
        let path = self.name(&mut family, Some(written));
        let creation = Creation { maker, args, place: name.span, span };
        let made = match self.cx.types.require_member(path, Namespace::Value, name, "class") {
            Some(Meaning::Class { owner, class }) => {
                let ty = self.cx.types.class_step(owner, class, name, true);
                match self.table.classes[class].nesting {
                    Nesting::Inner => self.instantiate_class(ty, Some(family.ir), &creation),
                    _ => self.instantiate_class(ty, None, &creation).map(|it| Value {
                        ir: At(span).after(vec![Stmt::Expr(family.ir)], it.ir),
                        ty: it.ty,
                    }),
                }
            }
            Some(_) => self.refuse(name.span, format!("`{}` is not a class", name.name)),
            None => None,
        };
        made.unwrap_or_else(|| self.abandon(Arg::all(args), span))
    }

    fn refuse<T>(&mut self, span: Span, message: String) -> Option<T> {
        self.report(Diagnostic::error(codes::CANNOT_CREATE, span, message));
        None
    }

    /// A path in a type, evaluated as it is written: an alias may be null where its path is not.
    fn written_path(&mut self, written: &ast::Type) -> Option<Operand<'a>> {
        Some(match &written.kind {
            TypeKind::Name(name) => self.bare_name(*name, None),
            TypeKind::Dot(base, name) => {
                let base = self.written_path(base).filter(|it| matches!(it, Operand::Value(..)))?;
                self.select(base, *name, None, written.span)
            }
            TypeKind::Out(base) => {
                let base = self.written_path(base).filter(|it| matches!(it, Operand::Value(..)))?;
                self.out(base, written.span)
            }
            _ => return None,
        })
    }

    /// `new List<>()` takes its types from its place.
    fn diamond(&mut self, name: Ident, hint: Option<Ty>) -> Ty {
        let meaning = self.cx.types.require_name(&self.scope, name, "type");
        match (meaning, hint.map(|it| (it, self.kind(it)))) {
            (None, _) | (_, Some((_, Kind::Error))) => Ty::ERROR,
            (Some(Meaning::Builtin(Builtin::List)), Some((ty, Kind::List(_)))) => ty,
            (Some(Meaning::Builtin(Builtin::Map)), Some((ty, Kind::Map(..)))) => ty,
            _ => {
                let error = Diagnostic::error(
                    codes::CANNOT_INFER,
                    name.span,
                    format!("cannot infer the types of `{}<>`", name.name),
                );
                self.cx.types.fail(error.help("write them out, as in `new List<int>()`"))
            }
        }
    }

    /// `None` if the arguments have not been checked.
    fn instantiate_class(
        &mut self,
        ty: Ty,
        family: Option<ir::Expr>,
        creation: &Creation<'a>,
    ) -> Option<Value> {
        let (table, place) = (self.table, creation.place);
        let class = self.check_creatable(ty, place)?;
        let constructor = self.choose_constructor(class, creation)?;
        let maker = constructor.filter(|_| creation.maker.is_some());
        if !matches!(self.kind(ty), Kind::Member { .. }) {
            self.check_all_classes(ty, class, maker, place)?;
        }
        let (callee, first) = self
            .creator(ty, class, maker, family, At(creation.span))
            .or_else(|| self.unknown_at_run_time(ty, place))?;

        let signature = self.cx.types.constructor_of(constructor);
        if table.has_broken_constructor(class) {
            return None;
        }
        let name =
            creation.maker.unwrap_or(Ident { name: table.classes[class].key.name, span: place });
        let call = Call {
            name,
            type_args: &[],
            args: Arg::all(creation.args),
            hint: None,
            span: creation.span,
        };
        let declared = constructor.map(|it| table.decls[it].name.span);
        let this = self.cx.types.some(ty);
        Some(match self.pass(&signature, this, declared, call) {
            Some((args, _)) => {
                self.value(ExprKind::Call(callee, [first, args].concat()), ty, creation.span)
            }
            None => Value::error(creation.span),
        })
    }

    fn check_creatable(&mut self, ty: Ty, place: Span) -> Option<ClassId> {
        let types = &mut self.cx.types;
        let shown = types.show(ty);
        let class = match types.class_of(ty) {
            _ if ty == Ty::ERROR => return None,
            Some(class) if types.kind(ty).is_class() => class,
            _ => {
                return self
                    .refuse(place, format!("`new` needs a class, and `{shown}` is not one"));
            }
        };
        let it = &self.table.classes[class];
        if it.nesting == Nesting::Inner && !types.is_closed(ty) {
            let (name, family) = (it.key.name, self.table.class_name(it.container));
            let error = Diagnostic::error(
                codes::NO_FAMILY_OBJECT,
                place,
                format!("each `{name}` belongs to one `{family}` object, and none is named"),
            )
            .also(self.table.bodies[it.anchor()].name.span, "an inner class")
            .help(format!(
                "write `new x.{name}(..)` with a variable `{family} x`, or make the class `static`"
            ));
            self.report(error);
            return None;
        }
        if !types.is_exact(ty) {
            let error = types.inexact(ty, place, "`new`");
            self.report(error);
            return None;
        }
        self.check_concrete(ty, place, "`new`").then_some(class)
    }

    /// `Some(None)` for a class with no constructor.
    fn choose_constructor(
        &mut self,
        class: ClassId,
        creation: &Creation,
    ) -> Option<Option<DeclId>> {
        let (table, site) = (self.table, self.scope.site);
        let (found, place) = match (creation.maker, table.constructor(class)) {
            (Some(name), _) => (table.find_maker(class, name.name, site), name.span),
            (None, None) => return Some(None),
            (None, Some(it)) if table.sees_decl(site, it) => (Found::Visible(it), creation.place),
            // A further binding's constructor stands in for the one that the site sees.
            (None, Some(it))
                if table.bound_constructors(class, None).any(|it| table.sees_decl(site, it)) =>
            {
                (Found::Visible(it), creation.place)
            }
            (None, Some(it)) => (Found::Denied(it), creation.place),
        };
        match (found, creation.maker) {
            (Found::Visible(decl), name) => {
                name.inspect(|&name| self.cx.types.record(name, Target::Decl(decl), Ty::VOID));
                return Some(Some(decl));
            }
            (Found::Denied(decl), _) => self.report(table.denied_decl(place, decl)),
            (Found::Missing, Some(name)) if !table.classes[class].is_damaged => {
                let message = format!("`{}` has no maker `{}`", table.class_name(class), name.name);
                let mut error = Diagnostic::error(types::codes::UNKNOWN_MEMBER, place, message);
                let makers = table.member_names(class, Namespace::Maker);
                if makers.contains(&name.name) {
                    error = error.note(
                        "a subclass does not inherit makers; declare one that calls `super::`",
                    );
                }
                self.report(did_you_mean(error, name.name, makers));
            }
            (Found::Missing, _) => {}
        }
        None
    }

    /// What to call, and its arguments before those of the constructor.
    fn creator(
        &mut self,
        ty: Ty,
        class: ClassId,
        maker: Option<DeclId>,
        family: Option<ir::Expr>,
        at: At,
    ) -> Option<(Callee, Vec<ir::Expr>)> {
        if let Kind::Member { outer, .. } = self.kind(ty)
            && self.table.classes[class].nesting == Nesting::Inner
        {
            let family_class = self.cx.types.open(outer);
            let is_known = self.cx.types.is_absolute(family_class)
                && self.table.classes[class].is_instantiable();
            let callee = if is_known {
                self.cx.creator(class, maker)
            } else {
                self.cx.inner_creator(class, maker)
            };
            return Some((callee, vec![family.or_else(|| self.path_value(outer, at))?]));
        }
        let run = self.run_class(ty, at)?;
        let Some(head) = run.value else {
            return Some((self.cx.creator(class, maker), vec![at.constant(Const::Class(class))]));
        };
        let takes_out = matches!(self.kind(ty), Kind::ClassOf(_)) && self.cx.types.may_be_inner(ty);
        let out = if takes_out { Some(self.out_value(ty, at)?) } else { None };
        let slot = self.cx.slot(SlotKey::CreateFrom {
            head: run.head,
            steps: run.steps,
            maker,
            takes_out,
        });
        Some((Callee::Slot(slot), [head].into_iter().chain(out).collect()))
    }

    /// The whole-program check: every class that `new This(..)` and its kin may meet can be made
    /// with the same arguments.
    fn check_all_classes(
        &mut self,
        ty: Ty,
        class: ClassId,
        maker: Option<DeclId>,
        place: Span,
    ) -> Option<()> {
        let table = self.table;
        let is_of_object = matches!(self.kind(ty), Kind::ClassOf(_)) && !self.starts_imagined(ty);
        let has_out = self.cx.types.is_closed(ty);
        let (dissenter, why) = match self.dissenter(class, maker) {
            Some(it) if maker.is_some() => (it, "has no such maker with these parameters"),
            Some(it) => (it, "has a constructor with other parameters"),
            None if is_of_object => return Some(()),
            None => {
                let lacks_out =
                    |it: &table::Class| !has_out && it.is_live && it.nesting == Nesting::Inner;
                let is_abstract = |it: &table::Class| it.is_in_use() && !it.is_live;
                let unfit = table
                    .descendants(class)
                    .into_iter()
                    .find(|&it| lacks_out(&table.classes[it]) || is_abstract(&table.classes[it]));
                let Some(unfit) = unfit else { return Some(()) };
                (
                    unfit,
                    if table.classes[unfit].is_live {
                        "is inner, and needs a family object"
                    } else {
                        "is abstract"
                    },
                )
            }
        };
        let (shown, name) = (self.cx.types.show(ty), table.class_name(dissenter));
        let message = format!("`{shown}` may be `{name}`, which {why}");
        let error = Diagnostic::error(codes::CANNOT_CREATE, place, message)
            .also(table.blamed_span(dissenter), "declared here")
            .help("give all of them the same parameters, or override a method in each");
        self.report(error);
        None
    }

    fn dissenter(&mut self, class: ClassId, maker: Option<DeclId>) -> Option<ClassId> {
        let table = self.table;
        if let Some(&known) = self.cx.dissenters.get(&(class, maker)) {
            return known;
        }
        let expected = maker.or_else(|| table.constructor(class));
        let heirs = table
            .descendants(class)
            .into_iter()
            .filter(|&it| table.classes[it].is_live && !table.has_broken_constructor(it));
        let mut heirs = heirs.map(|heir| {
            (
                heir,
                maker.map_or(Some(table.constructor(heir)), |it| table.maker(heir, it).map(Some)),
            )
        });
        let dissenter = heirs.find(|&(heir, own)| {
            own.is_none_or(|own| {
                own != expected && self.cx.results_in(heir, expected, own).is_none()
            })
        });
        *self.cx.dissenters.entry((class, maker)).or_insert(dissenter.map(|it| it.0))
    }
}

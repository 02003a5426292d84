//! The function through which Rust reaches a member, where its signature claims more than the
//! handles do: it checks the arguments, runs the member, and guards the functions in the result.

use super::Builder;
use super::classes::Outline;
use super::guards::{Direction, Guard, is_testable, needs_guard};
use crate::check::link::{At, Draft};
use crate::ir::surface::{Entry, Target};
use crate::ir::{self, Callee, Expr, ExprKind, Failure, Intrinsic, Place, Stmt};
use crate::syntax::ast::Ident;
use crate::table::{ClassId, Nesting};
use crate::types::{Kind, Signature, Ty, Types};

/// What comes before the arguments.
#[derive(Clone, Copy)]
pub enum Head {
    None,
    Object(ClassId),
    View(ir::InterfaceId),
    /// A package that inherits this one.
    Package(ClassId),
    /// The class to create: this one, or if it is not known, one of its further bindings.
    Class {
        class: ClassId,
        is_known: bool,
    },
}

pub enum Action {
    Call(Callee),
    Get(ir::FieldId),
    Set(ir::FieldId),
    Read(Place),
    Write(Place),
}

impl Builder<'_, '_> {
    /// `None` if Rust would supply something that cannot be checked.
    pub(super) fn entry(
        &mut self,
        head: Head,
        signature: &Signature,
        action: Action,
        (title, name): (String, Ident),
    ) -> Option<Entry> {
        let (types, outline) = (&mut self.checker.types, &self.outline);
        let crossings = signature.params.iter().map(|it| (it.ty, Direction::In));
        let crossings: Vec<_> = crossings.chain([(signature.result, Direction::Out)]).collect();
        let is_class_value = |types: &mut Types, bound| {
            let class = types
                .class_of(bound)
                .filter(|&it| outline.is_public(it) && !types.table.classes[it].may_be_inner);
            class.is_some_and(|class| types.absolute(class, false) == bound)
        };
        if !crossings.iter().all(|&(ty, direction)| is_testable(types, ty, direction))
            || !signature.type_params.iter().all(|it| is_class_value(types, it.ty))
        {
            return None;
        }
        let kin: Vec<_> =
            signature.params.iter().map(|it| kin(outline, types, head, it.ty)).collect();
        let mut others =
            crossings.iter().enumerate().filter(|&(at, _)| kin.get(at).is_none_or(Option::is_none));
        let needs_guards =
            others.any(|(_, &(ty, direction))| needs_guard(outline, types, ty, direction));
        let usable = match head {
            Head::Package(class) => self.usable(class, false),
            Head::Class { class, is_known: false } => self.usable(class, true),
            _ => None,
        };
        let target = match action {
            _ if needs_guards || usable.is_some() || !signature.type_params.is_empty() => None,
            Action::Call(Callee::Function(function)) => Some(Target::Function(function)),
            Action::Call(Callee::Slot(slot)) => Some(Target::Slot(slot)),
            Action::Get(field) => Some(Target::Get(field)),
            Action::Set(field) => Some(Target::Set(field)),
            _ => None,
        };
        if let Some(target) = target {
            return Some(Entry { target, kin });
        }

        let (mut draft, at, mut body) = (Draft::default(), At(name.span), Vec::new());
        let (first, owner) = match head {
            Head::None => (None, ClassId::ROOT),
            Head::Object(class) => (Some(draft.receiver("this", Some(class), at)), class),
            Head::View(id) => (Some(draft.param("this", ir::Ty::View(id), at)), ClassId::ROOT),
            Head::Package(class) | Head::Class { class, .. } => {
                (Some(draft.param("class", ir::Ty::Class, at)), class)
            }
        };
        let mut vars = Vec::new();
        if let Some(first) = first.clone().filter(|_| owner != ClassId::ROOT) {
            body.extend(usable.map(|set| require_usable(&first, set, &title)));
            vars.push((self.checker.types.this_var(owner), first));
        }
        let mut classes = Vec::new();
        for param in &signature.type_params {
            let class = draft.param(param.name.name.as_str(), ir::Ty::Class, at);
            let usable = self.usable(self.checker.types.class_of(param.ty)?, false);
            body.extend(usable.map(|set| require_usable(&class, set, &title)));
            vars.push((param.var, class.clone()));
            classes.extend([class, at.default(ir::Ty::Object(None))]);
        }
        let mut guard = Guard { checker: self.checker, outline: &self.outline, draft, vars, at };
        let mut args = Vec::new();
        for (param, kin) in signature.params.iter().zip(&kin) {
            let value = guard.param(param);
            if kin.is_some() {
                args.push(value);
                continue;
            }
            let what = format!("parameter `{}` of `{title}`", param.name.name);
            args.push(guard.guard(value, param.ty, Direction::In, &what, &mut body));
        }
        let result = guard.checker.erase(signature.result);
        let value = action.perform(at, first, [args, classes].concat(), result.clone());
        let what = format!("the result of `{title}`");
        guard.give(value, signature.result, Direction::Out, &what, &mut body);
        let draft = guard.draft;
        let origin = ir::Origin {
            span: name.span,
            ..self.checker.made_for(owner, &format!("{}_entry", name.name))
        };
        let function = self.checker.add_function(draft.finish(origin, result, body));
        Some(Entry { target: Target::Function(function), kin })
    }

    /// The classes that inherit this one and can run, unless all that Rust can name are among them.
    fn usable(&mut self, class: ClassId, same_name: bool) -> Option<ir::ClassSetId> {
        if let Some(&known) = self.usable.get(&(class, same_name)) {
            return known;
        }
        let classes = &self.table.classes;
        let mut heirs =
            if same_name { self.further_bindings(class) } else { self.table.descendants(class) };
        let is_needed = heirs.iter().any(|&it| !classes[it].is_live && self.outline.is_public(it));
        heirs.retain(|&it| classes[it].is_live);
        let set = is_needed.then(|| self.checker.class_set(heirs));
        self.usable.insert((class, same_name), set);
        set
    }
}

/// If the type is a public inner class of `this`, `out`, `out.out` and so on, the number of `out`s.
fn kin(outline: &Outline, types: &mut Types, head: Head, ty: Ty) -> Option<usize> {
    let (Head::Object(receiver), Kind::Member { mut outer, class, is_exact }) =
        (head, types.kind(ty))
    else {
        return None;
    };
    let it = &types.table.classes[class];
    if it.nesting != Nesting::Inner || !outline.is_public(class) || is_exact && !it.is_final {
        return None;
    }
    let mut outs = 0;
    while let Kind::Out(inner) = types.kind(outer) {
        (outer, outs) = (inner, outs + 1);
    }
    (outer == types.this(receiver)).then_some(outs)
}

/// Rust can name an abstract class as a type, and so pass it as a class.
fn require_usable(class: &Expr, usable: ir::ClassSetId, title: &str) -> Stmt {
    let at = At(class.span);
    let is_usable = at.expr(ExprKind::InSet(usable, class.clone().into()), ir::Ty::Boolean);
    let name = at.intrinsic(Intrinsic::ClassName, vec![class.clone()], ir::Ty::String);
    let before = at.string(format!("`{title}` cannot run for `"));
    let message =
        at.concat(vec![before, name, at.string("`, which is abstract or in an abstract family")]);
    at.fail_if(at.not(is_usable), Failure::Family, message)
}

impl Action {
    fn perform(self, at: At, first: Option<Expr>, mut args: Vec<Expr>, result: ir::Ty) -> Expr {
        let field = |first: Option<Expr>, field| {
            Place::Field(first.expect("a field has an object").into(), field)
        };
        let (place, is_read) = match self {
            Action::Call(callee) => {
                return at.call(callee, first.into_iter().chain(args).collect(), result);
            }
            Action::Get(id) => (field(first, id), true),
            Action::Set(id) => (field(first, id), false),
            Action::Read(place) => (place, true),
            Action::Write(place) => (place, false),
        };
        if is_read {
            return at.expr(ExprKind::Read(place), result);
        }
        let value = args.remove(0);
        let ty = value.ty.clone();
        at.after(vec![Stmt::Expr(at.assign(place, value, ty))], at.default(ir::Ty::Void))
    }
}

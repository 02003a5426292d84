//! Explains why a value does not fit a type: another family, too little exactness, a missing
//! method, or simply another type.

use super::*;
use crate::table::{Access, Nesting};
use crate::types::codes::{DOES_NOT_FIT, INEXACT, MISMATCH, WRONG_FAMILY};
use crate::types::{Misfit, Operation};

struct Mismatch<'t, 'a> {
    types: &'t mut Types<'a>,
    span: Span,
    found: Ty,
    expected: Ty,
    /// The two types as the message spells them.
    shown: String,
    wanted: String,
}

pub fn mismatch(
    types: &mut Types,
    span: Span,
    found: Ty,
    expected: Ty,
    misfit: Misfit,
) -> Diagnostic {
    let plain = plain(types, found, expected);
    let (shown, wanted) = (types.show(plain), types.show(expected));
    let mut it = Mismatch { types, span, found, expected, shown, wanted };
    let error = match misfit {
        Misfit::Missing { source, wanted } => it.missing_method(source, &wanted),
        Misfit::Differs { wanted, found } => it.different_method(&wanted, &found),
        Misfit::Unrelated if it.types.is_object(found) && it.types.is_object(expected) => {
            it.objects()
        }
        Misfit::Unrelated => it.others(),
    };
    if error.code == WRONG_FAMILY { it.explain_hidden(error, plain) } else { error }
}

/// As much of the found type as sets it apart from the expected one.
fn plain(types: &mut Types, found: Ty, expected: Ty) -> Ty {
    let declared = types.declared(found);
    let plain = match types.kind(declared) {
        _ if types.is_path(expected) && types.is_path(found) => found,
        Kind::Member { outer, class, .. } if !types.is_exact(expected) => {
            types.member(outer, types.table.classes[class].key, false)
        }
        _ => declared,
    };
    types.without_hidden(plain).ok().filter(|_| types.is_absolute(expected)).unwrap_or(plain)
}

impl Mismatch<'_, '_> {
    fn error(&self, code: crate::diagnostics::Code, message: impl Into<String>) -> Diagnostic {
        let other = if self.shown == self.wanted { "another " } else { "" };
        let label = format!("expected `{}`, found {other}`{}`", self.wanted, self.shown);
        Diagnostic::error(code, self.span, message).label(label)
    }

    fn mismatched(&self) -> Diagnostic {
        self.error(MISMATCH, "mismatched types")
    }

    fn cast(&self) -> String {
        format!("cast it, if it may be one: `({}) ..`", self.wanted)
    }

    fn missing_method(&mut self, source: Ty, method: &Operation) -> Diagnostic {
        let (table, name) = (self.types.table, method.name.name);
        let signature = self.types.show_signature(name, &method.signature);
        let message = format!(
            "`{}` does not fit `{}`: it has no public method `{name}`",
            self.shown, self.wanted
        );
        let error = self
            .error(DOES_NOT_FIT, message)
            .also(method.name.span, format!("`{signature}` is needed"));
        let Some(class) = self.types.class_of(source) else {
            return error
                .help("a conversion sees the static type only; cast it to a class that fits");
        };
        let groups = table.groups(class, Namespace::Method, name);
        let Some(group) = groups.last() else {
            return error.help(format!("add `{signature} {{ .. }}`"));
        };
        let it = &table.decls[group.last()];
        let why = match it.access {
            _ if group.is_hidden => "hidden",
            Access::Public => "static",
            access => access.word(),
        };
        error.also(it.name.span, format!("this one is {why}"))
    }

    fn different_method(&self, wanted: &Operation, found: &Operation) -> Diagnostic {
        let name = wanted.name.name;
        let show = |it: &Operation| self.types.show_signature(name, &it.signature);
        let message =
            format!("`{}` does not fit `{}`: its method `{name}` differs", self.shown, self.wanted);
        self.error(DOES_NOT_FIT, message)
            .also(wanted.name.span, format!("`{}` is needed", show(wanted)))
            .also(found.name.span, format!("this is `{}`", show(found)))
    }

    fn objects(&mut self) -> Diagnostic {
        let (table, found, expected) = (self.types.table, self.found, self.expected);
        let (Some(own), Some(class)) = (self.types.class_of(found), self.types.class_of(expected))
        else {
            let is_elsewhere = self.types.has_out(found) && self.types.has_out(expected);
            let error = if is_elsewhere {
                self.error(WRONG_FAMILY, "this object may belong to another family")
            } else {
                self.mismatched()
            };
            return error.help(self.cast());
        };
        let name = table.classes[class].key.name;
        if table.inherits(own, class) && !table.inherits_visibly(own, class, self.types.site) {
            let error = self.error(
                MISMATCH,
                format!("`{}` inherits `{name}` privately", table.class_name(own)),
            );
            let edges =
                table.classes[own].mixins.iter().flat_map(|it| &table.bodies[it.body].edges);
            let private = edges.map(|&it| &table.edges[it]).rfind(|it| it.is_private);
            return private.into_iter().fold(error, |error, it| {
                error.also(it.span, "known only in its package, or else in that class")
            });
        }
        if self.types.is_path(expected) {
            return self.error(
                WRONG_FAMILY,
                format!("this is not known to be the object `{}`", self.wanted),
            );
        }
        // The member that the value is in its own family, if that has one of the name.
        let namesake = table
            .ancestors(own)
            .into_iter()
            .find(|&it| table.classes[it].key == table.classes[class].key);
        let Some(namesake) = namesake else {
            return if table.inherits(class, own) {
                self.mismatched().help(self.cast())
            } else {
                self.mismatched()
            };
        };
        if table.is_adopted(namesake) != table.is_adopted(class) {
            return self.error(
                MISMATCH,
                format!("an adopted `{name}` and the original are different classes"),
            );
        }
        let is_open = !self.types.is_closed(self.types.unfolded(found));
        if is_open
            && self.types.is_exact(expected)
            && self.types.open(expected) == self.types.open(found)
        {
            let message =
                format!("this has the class of `{}`, but may have another `out`", self.wanted);
            return self
                .error(WRONG_FAMILY, message)
                .note("an exact type that names no object fixes a class only")
                .help(self.cast());
        }
        let (theirs, ours) =
            (self.types.family(expected, class), self.types.family(found, namesake));
        if self.types.is_subtype(ours, theirs) {
            self.inexact(own, class)
        } else {
            self.stranger(class, ours, theirs)
        }
    }

    /// The local or hidden name whose run-time class a type depends on.
    fn inexact_path(&self, ty: Ty) -> Option<VarId> {
        let head = self.types.head(ty).filter(|_| self.types.is_exact(ty));
        head.filter(|&it| {
            !matches!(self.types.vars[it].kind, VarKind::This | VarKind::TypeParam(_))
        })
    }

    /// The family is right, and the class is not known well enough.
    fn inexact(&mut self, own: ClassId, class: ClassId) -> Diagnostic {
        let (expected, wanted) = (self.expected, self.wanted.clone());
        if let (Kind::ClassOf(path), Some(_)) =
            (self.types.kind(expected), self.inexact_path(expected))
        {
            let declared = self.types.declared(path);
            let (exact, path) = (self.types.exactly(declared), self.types.show(path));
            let (declared, exact) = (self.types.show(declared), self.types.show(exact));
            return self
                .error(
                    INEXACT,
                    format!("this must have the run-time class of `{path}`, which is not known"),
                )
                .note(format!(
                    "the type of `{path}`, `{declared}`, is inexact: it covers subclasses too"
                ))
                .help(format!(
                    "give both the exact type `{exact}`, or test it: `.. instanceof {wanted}`"
                ));
        }
        if !self.types.is_exact(expected)
            && !matches!(self.types.kind(expected), Kind::Member { is_exact: true, .. })
        {
            return self.mismatched();
        }
        let wide = self.types.as_member(expected, class);
        let widen =
            format!("write `{}` to allow the classes that inherit it", self.types.show(wide));
        let classes = &self.types.table.classes;
        if classes[own].key != classes[class].key
            && matches!(self.types.kind(expected), Kind::Member { .. })
        {
            return self
                .error(INEXACT, format!("`{wanted}` is exact, and takes no subclass"))
                .help(widen);
        }
        self.error(INEXACT, format!("this is not known to be exactly `{wanted}`"))
            .note("an exact type fixes the run-time class, and this value may have another")
            .help(format!("{widen}, or {}", self.cast()))
    }

    /// The value is in the family `ours`, and must be in `theirs`.
    fn stranger(&mut self, class: ClassId, ours: Ty, theirs: Ty) -> Diagnostic {
        let (table, found, types) = (self.types.table, self.found, &*self.types);
        let name = table.classes[class].key.name;
        let is_own = types.is_path(found) && types.parts(types.kind(ours)).any(|it| it == found);
        let is_known = (types.is_path(ours) || types.is_exact(ours))
            && !is_own
            && !types.head(ours).is_some_and(|it| types.is_hidden(it));
        let verb = if is_known { "belongs" } else { "may belong" };
        let mut error = self.error(WRONG_FAMILY, format!("this `{name}` {verb} to another family"));
        if let Kind::Var(var) = types.kind(found)
            && matches!(types.vars[var].kind, VarKind::Stable(_))
        {
            let whose =
                if is_known { format!("`{}`", types.show(ours)) } else { "some family".to_owned() };
            error = error.also(
                types.vars[var].span,
                format!("`{}` is a member of {whose}", types.show_var(var)),
            );
        }
        let fix = match is_known {
            true => format!(
                "create it with `new {}.{name}(..)`",
                types.show(theirs).trim_start_matches('@').replace('@', ".")
            ),
            false => format!("declare it as `{}`, or {}", self.wanted, self.cast()),
        };
        if table.classes[class].nesting == Nesting::Inner && types.is_path(theirs) {
            return error.help(format!("members of different family objects do not mix; {fix}"));
        }
        let Some(var) = self.inexact_path(theirs) else {
            let is_exact = types.is_exact(theirs);
            return error.help(if is_exact {
                format!("members of different family classes do not mix; {fix}")
            } else {
                self.cast()
            });
        };
        let (declared, path) = (types.vars[var].ty, types.show_var(var));
        // A member needs an exact family only, unless its own class is what is wanted.
        let needs_family = matches!(
            (types.kind(theirs), types.kind(self.expected)),
            (Kind::Up(_), Kind::Member { .. })
        );
        let exact = match types.kind(declared) {
            Kind::Member { outer, class, .. } if needs_family => {
                let outer = self.types.exactly(outer);
                self.types.member(outer, table.classes[class].key, false)
            }
            _ => self.types.exactly(declared),
        };
        let (declared, exact) = (self.types.show(declared), self.types.show(exact));
        Diagnostic {
            code: INEXACT,
            message: format!("this `{name}` may not be in the family of `{path}`"),
            ..error
        }
        .note(format!(
            "the type of `{path}`, `{declared}`, is inexact: its family is known only at run time"
        ))
        .help(format!("give `{path}` the type `{exact}`, or {fix}"))
    }

    fn others(&mut self) -> Diagnostic {
        let (found, expected, error) = (self.found, self.expected, self.mismatched());
        let (ours, theirs) = (self.types.kind(found), self.types.kind(expected));
        match (ours, theirs) {
            (Kind::Void, _) => self.error(MISMATCH, "this gives no value"),
            (Kind::Null, Kind::String) => error.help("a `String` is never null; use `\"\"`"),
            (Kind::Null, _) => error.note(format!("`{}` has no null", self.wanted)),
            _ if found.rank().is_some() && expected.rank().is_some() => {
                error.help(format!("this may lose precision; cast it: `({}) ..`", self.wanted))
            }
            (_, Kind::String) => error.help("`\"\" + x` gives the text of a value"),
            (Kind::Interface(..), _) if self.types.is_object(expected) => error.help(format!(
                "a structural type becomes a class type only by a cast: `({}) ..`",
                self.wanted
            )),
            (_, Kind::Object) => error.note("`Object` holds objects of classes only"),
            _ if std::mem::discriminant(&ours) == std::mem::discriminant(&theirs) => {
                self.parts_differ(error)
            }
            _ => error,
        }
    }

    /// Two containers, or two function types.
    fn parts_differ(&mut self, error: Diagnostic) -> Diagnostic {
        let types = &mut *self.types;
        let (ours, theirs) = (types.kind(self.found), types.kind(self.expected));
        let pairs: Vec<(Ty, Ty)> = types.parts(ours).zip(types.parts(theirs)).collect();
        let is_function = matches!(ours, Kind::Function(..));
        let last = pairs.len().saturating_sub(1);
        for (index, (own, wanted)) in pairs.into_iter().enumerate() {
            let (from, to) =
                if is_function && index < last { (wanted, own) } else { (own, wanted) };
            let (is_narrower, to_name) = (types.is_subtype(from, to), types.show(to));
            let key = |it: Ty| types.class_of(it).map(|it| types.table.classes[it].key);
            if !is_narrower && key(from).is_some() && key(from) == key(to) {
                let note =
                    format!("`{}` may be in another family than `{to_name}`", types.show(from));
                return Diagnostic {
                    code: WRONG_FAMILY,
                    message: "these types are for different families".to_owned(),
                    ..error
                }
                .note(note);
            } else if !is_narrower && types.converts(from, to).is_ok() {
                return error
                    .note(format!("a value converts to `{to_name}`, but that is not subtyping"))
                    .help(if is_function {
                        "wrap the function in a closure"
                    } else {
                        "copy the elements into a new one"
                    });
            } else if is_narrower && !is_function && !types.is_same(from, to) {
                return error
                    .note(format!(
                        "containers are invariant: through `{}`, any `{to_name}` could be put in",
                        self.wanted
                    ))
                    .help("copy the elements into a new one");
            }
        }
        error
    }

    /// Says why a hidden name equals nothing else.
    fn explain_hidden(&self, error: Diagnostic, found: Ty) -> Diagnostic {
        let types = &*self.types;
        let hidden = [self.expected, found]
            .into_iter()
            .find_map(|it| types.find_var(it, &|it| types.is_hidden(it)));
        let Some((var, VarKind::Hidden(Some(expr)))) = hidden.map(|it| (it, types.vars[it].kind))
        else {
            return error;
        };
        let name = types.show_var(var);

        match &expr.kind {
            ast::ExprKind::Name(variable) => error
                .note(format!(
                    "`{}` can change, so each use of it may be another object",
                    variable.name
                ))
                .help("copy it to a local that is never assigned, and use that in both places"),
            _ => error
                .note(format!("`{name}` is not a path, so nothing else is known to be that object"))
                .help("put that object in a local that is never assigned, and use that in both"),
        }
    }
}

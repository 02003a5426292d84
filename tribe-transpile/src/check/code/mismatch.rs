//! Explains why a value does not fit a type: another family, too little exactness, a missing
//! method, or simply another type.

use super::*;
use crate::table::Nesting;
use crate::types::Misfit;
use crate::types::codes::{DOES_NOT_FIT, INEXACT, MISMATCH, WRONG_FAMILY};

pub fn mismatch(
    types: &mut Types,
    span: Span,
    found: Ty,
    expected: Ty,
    misfit: Misfit,
) -> Diagnostic {
    let declared = types.declared(found);
    // Say no more of the found type than sets it apart.
    let plain = match types.kind(declared) {
        _ if types.is_path(expected) && types.is_path(found) => found,
        Kind::Member { outer, class, .. } if !types.is_exact(expected) => {
            types.member(outer, types.table.classes[class].key, false)
        }
        _ => declared,
    };
    let plain = match types.without_hidden(plain) {
        Ok(wide) if !types.is_subtype(wide, expected) && types.is_absolute(expected) => wide,
        _ => plain,
    };
    let (wanted, shown) = (types.show(expected), types.show(plain));
    let error = |code, message: &str| {
        Diagnostic::error(code, span, message)
            .label(format!("expected `{wanted}`, found `{shown}`"))
    };
    let error = match misfit {
        Misfit::Missing { source, wanted: method } => {
            let signature = types.show_signature(method.name.name, &method.signature);
            let source_name = types.show_value(source);
            let error = error(
                DOES_NOT_FIT,
                &format!(
                    "`{source_name}` does not fit `{wanted}`: it has no public method `{}`",
                    method.name.name
                ),
            )
            .also(method.name.span, format!("`{signature}` is needed"));
            let table = types.table;
            let groups = types
                .class_of(source)
                .map(|it| table.groups(it, Namespace::Method, method.name.name));
            match groups.iter().flat_map(|it| it.iter()).map(|it| &table.decls[it.last()]).next() {
                Some(it) => error.also(it.name.span, "this one is hidden, static or not public"),
                None => error.help(format!("add `{signature} {{ .. }}`")),
            }
        }
        Misfit::Differs { source, wanted: method, found } => {
            let (name, source) = (method.name.name, types.show_value(source));
            error(
                DOES_NOT_FIT,
                &format!("`{source}` does not fit `{wanted}`: its method `{name}` does not"),
            )
            .also(
                method.name.span,
                format!("`{}` is needed", types.show_signature(name, &method.signature)),
            )
            .also(
                found.name.span,
                format!("this is `{}`", types.show_signature(name, &found.signature)),
            )
        }
        Misfit::Unrelated if types.is_object(found) && types.is_object(expected) => {
            objects(types, &error, found, expected)
        }
        Misfit::Unrelated => others(types, &error, found, expected),
    };
    let hidden =
        [expected, plain].into_iter().find_map(|it| types.find_var(it, &|it| types.is_hidden(it)));
    match hidden.map(|it| (it, types.vars[it].kind)) {
        Some((var, VarKind::Hidden(Some(_)))) if error.code != MISMATCH => error
            .note(format!(
                "`{}` is not a path, so nothing else is known to be that object",
                types.show_var(var)
            ))
            .help("put it in a local that is never assigned, and use that local in both places"),
        _ => error,
    }
}

type Make<'m> = &'m dyn Fn(crate::diagnostics::Code, &str) -> Diagnostic;

fn objects(types: &mut Types, error: Make, found: Ty, expected: Ty) -> Diagnostic {
    let table = types.table;
    let wanted = types.show(expected);
    let (Some(own), Some(class)) = (types.class_of(found), types.class_of(expected)) else {
        return error(MISMATCH, "mismatched types")
            .help(format!("cast it, if it may be one: `({wanted}) ..`"));
    };
    let name = table.classes[class].key.name;
    if table.inherits(own, class) && !table.inherits_visibly(own, class, types.site) {
        let message = format!("`{}` inherits `{name}` privately", table.class_name(own));
        return error(MISMATCH, &message)
            .also(table.blamed_span(own), "only its own package sees that");
    }
    if types.is_path(expected) {
        return error(WRONG_FAMILY, &format!("this is not known to be the object `{wanted}`"));
    }
    // The member that the value is in its own family, if that has one of the name.
    let namesake = table
        .ancestors(own)
        .into_iter()
        .find(|&it| table.classes[it].key == table.classes[class].key);
    let Some(namesake) = namesake else {
        let error = error(MISMATCH, "mismatched types");
        return if table.inherits(class, own) {
            error.help(format!("cast it, if it may be one: `({wanted}) ..`"))
        } else {
            error
        };
    };
    if types.open(expected) == types.open(found)
        && !types.is_closed(types.unfolded(found))
        && types.is_exact(expected)
    {
        return error(
            WRONG_FAMILY,
            &format!("this has the class of `{wanted}`, but may have another `out`"),
        )
        .note("the `^` of a static class, and an exact type with no object in it, fix a class only")
        .help(format!("cast it: `({wanted}) ..`"));
    }
    let nesting = table.classes[class].nesting;
    if table.is_adopted(namesake) != table.is_adopted(class) {
        return error(
            MISMATCH,
            &format!("an adopted `{name}` and the original are different classes"),
        );
    }
    let (theirs, ours) = (types.family(expected, class), types.family(found, namesake));
    if nesting == Nesting::TopLevel || types.is_subtype(ours, theirs) {
        if !types.is_exact(expected)
            && !matches!(types.kind(expected), Kind::Member { is_exact: true, .. })
        {
            return error(MISMATCH, "mismatched types");
        }
        let wide = types.as_member(expected, class);
        return error(INEXACT, &format!("this is not known to be exactly a `{wanted}`"))
            .note("an exact type fixes the run-time class, and this value may have another")
            .help(format!("it is a `{}`; or cast it: `({wanted}) ..`", types.show(wide)));
    }
    let family = types.show(theirs);
    let is_known = types.is_path(ours) || types.is_exact(ours);
    let is_own = types.is_path(found) && types.parts(types.kind(ours)).any(|it| it == found);
    let is_known = is_known && !is_own && !types.head(ours).is_some_and(|it| types.is_hidden(it));
    let message = if is_known {
        format!("this `{name}` belongs to another family")
    } else {
        format!("this `{name}` may belong to another family")
    };
    let mut error = error(WRONG_FAMILY, &message);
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
    let make = match is_known {
        true => format!(
            "create it with `new {}.{name}(..)`",
            family.trim_start_matches('@').replace('@', ".")
        ),
        false => format!("declare it as `{wanted}`, or cast it: `({wanted}) ..`"),
    };
    if nesting == Nesting::Inner && types.is_path(theirs) {
        return error.help(format!("members of different family objects do not mix; {make}"));
    }
    // A family class that is known only as `^p.class` or `p.class` is that of an inexact `p`.
    let receiver = types.head(theirs).filter(|&it| {
        types.is_exact(theirs)
            && !matches!(types.vars[it].kind, VarKind::This | VarKind::TypeParam(_))
    });
    match receiver {
        Some(var) => {
            let (declared, path) = (types.vars[var].ty, types.show_var(var));
            let exact = match types.kind(declared) {
                Kind::Member { outer, class, .. } if matches!(types.kind(theirs), Kind::Up(_)) => {
                    let outer = types.exactly(outer);
                    types.member(outer, table.classes[class].key, false)
                }
                _ => types.exactly(declared),
            };
            error.code = INEXACT;
            error.message = format!("this `{name}` may not be in the family of `{path}`");
            error
                .note(format!(
                    "`{path}` is any `{}`, so its family is known only at run time",
                    types.show(declared)
                ))
                .help(format!("declare `{path}` as `{}`, or {make}", types.show(exact)))
        }
        None if types.is_exact(theirs) => {
            error.help(format!("members of different family classes do not mix; {make}"))
        }
        None => error.help(format!("cast it, if it may be one: `({wanted}) ..`")),
    }
}

fn others(types: &mut Types, error: Make, found: Ty, expected: Ty) -> Diagnostic {
    let wanted = types.show(expected);
    let mismatched = error(MISMATCH, "mismatched types");
    match (types.kind(found), types.kind(expected)) {
        (Kind::Void, _) => error(MISMATCH, "this gives no value"),
        (Kind::Null, Kind::String) => mismatched.help("a `String` is never null; use `\"\"`"),
        (Kind::Null, _) => mismatched.note(format!("`{wanted}` has no null")),
        _ if found.rank().is_some() && expected.rank().is_some() => {
            mismatched.help(format!("this may lose precision; cast it: `({wanted}) ..`"))
        }
        (_, Kind::String) => mismatched.help("`\"\" + x` gives the text of a value"),
        (Kind::Interface(..), _) if types.is_object(expected) => mismatched.help(format!(
            "a structural type becomes a class type only by a cast: `({wanted}) ..`"
        )),
        (Kind::List(a), Kind::List(b))
        | (Kind::Array(a), Kind::Array(b))
        | (Kind::Map(_, a), Kind::Map(_, b))
            if types.is_subtype(a, b) =>
        {
            mismatched
                .note(format!(
                    "containers are invariant: through a `{wanted}`, any `{}` could be put in",
                    types.show(b)
                ))
                .help("copy the elements into a new one")
        }
        (
            Kind::Primitive(_)
            | Kind::String
            | Kind::Enum(_)
            | Kind::List(_)
            | Kind::Array(_)
            | Kind::Map(..),
            Kind::Object,
        ) => mismatched.note("`Object` holds objects of classes only"),
        _ => mismatched,
    }
}

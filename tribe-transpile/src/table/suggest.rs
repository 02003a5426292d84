//! "Did you mean".

use crate::diagnostics::Diagnostic;
use crate::symbol::Symbol;

/// Longer names are not compared, since the distance takes quadratic time.
const LONGEST: usize = 64;
/// Nor are more names than this, so that many errors in a large program stay quick.
const MOST: usize = 2_000;

/// Offers the known name that is nearest to the written one, if one is near.
pub fn did_you_mean(
    error: Diagnostic,
    written: Symbol,
    known: impl IntoIterator<Item = Symbol>,
) -> Diagnostic {
    let lower = written.as_str().to_lowercase();
    let most = (lower.chars().count() / 3).max(1);
    let nearest = known
        .into_iter()
        .filter(|&it| it != written && lower.len() <= LONGEST)
        .filter(|it| it.as_str().len().abs_diff(lower.len()) <= 2 * most)
        .take(MOST)
        .map(|it| (strsim::osa_distance(&lower, &it.as_str().to_lowercase()), it.as_str()))
        .filter(|&(distance, _)| distance <= most && distance < lower.chars().count())
        .min();
    match nearest {
        Some((_, name)) => error.help(format!("did you mean `{name}`?")),
        None => error,
    }
}

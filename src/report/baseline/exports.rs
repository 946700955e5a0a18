//! The variance of what packages export from their entry points, and the directions that it has lost since a baseline.

use super::pairs::pairs;
use super::shift::Shift;
use crate::report::{Variance, VarianceLoss};

/// A type parameter of a type that a package exports from an entry point.
#[derive(Clone)]
pub struct Export {
    pub file: String,
    /// The line and column of the declaration's name. A compact baseline has neither.
    pub place: Option<(u32, u32)>,
    pub package: String,
    pub declaration: String,
    /// Among the declaration's parameters, from 0. Renaming a parameter changes nothing for the type's users.
    pub position: usize,
    pub parameter: String,
    pub variance: Variance,
}

/// Whether an argument can be widened, and whether it can be narrowed. What is unknown promises neither.
fn directions(variance: Variance) -> [bool; 2] {
    let is_free = matches!(variance, Variance::Bivariant | Variance::Independent);
    [is_free || variance == Variance::Covariant, is_free || variance == Variance::Contravariant]
}

/// What the type's users can no longer do, if anything.
fn consequence(old: Variance, new: Variance) -> Option<&'static str> {
    let consequence = match (directions(old), directions(new)) {
        ([true, true], [false, false]) => "Its users can no longer widen or narrow that argument",
        ([true, _], [false, _]) => "Its users can no longer widen that argument",
        ([_, true], [_, false]) => "Its users can no longer narrow that argument",
        _ if old == Variance::Independent && new != old => "Its users can no longer mix unrelated arguments",
        _ => return None,
    };
    Some(if new == Variance::Unknown {
        "An unresolved type or a limit hides what its users can still do"
    } else {
        consequence
    })
}

/// Numbers the parameters of each declaration. `rows` are in a report's order.
pub fn numbered(rows: impl Iterator<Item = Export>) -> Vec<Export> {
    let mut exports: Vec<Export> = rows.collect();
    for declaration in exports.chunk_by_mut(|one, other| (&one.file, one.place) == (&other.file, other.place)) {
        declaration.iter_mut().enumerate().for_each(|(position, export)| export.position = position);
    }
    exports
}

/// In the order of `new`. A type that is new, gone or no longer exported has lost no direction.
pub fn losses(old: &[Export], new: &[Export], shift: &Shift) -> Vec<VarianceLoss> {
    let old: Vec<Export> =
        old.iter().map(|export| Export { file: shift.to_new(&export.file), ..export.clone() }).collect();
    let paired = pairs(
        &old,
        new,
        |export| ([Some(&*export.file), Some(&*export.package)], (&export.declaration, export.position)),
        |old, new| old.variance == new.variance,
    );
    let loss = |(old, new): (&Export, &Export)| {
        let (line, column) = new.place?;
        let Export { declaration, parameter, variance, .. } = new;
        consequence(old.variance, new.variance).map(|consequence| VarianceLoss {
            message: format!(
                "The exported `{declaration}` was {} in `{parameter}`, and is now {variance}. {consequence}.",
                old.variance
            ),
            file: new.file.clone(),
            line,
            column,
            package: new.package.clone(),
            declaration: new.declaration.clone(),
            parameter: new.parameter.clone(),
            old: old.variance,
            new: new.variance,
        })
    };
    paired.into_iter().filter_map(loss).collect()
}

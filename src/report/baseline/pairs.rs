//! Pairs the type parameters of two reports.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Pairs rows by name within their file, and what is left by name within their package, to follow a moved type.
/// `identify` gives a row's file and package, and its name. The pairs are in the order of `new`.
pub fn pairs<'r, Row, Name: Hash + Eq>(
    old: &'r [Row],
    new: &'r [Row],
    identify: impl Fn(&'r Row) -> ([Option<&'r str>; 2], Name),
    are_alike: impl Fn(&Row, &Row) -> bool,
) -> Vec<(&'r Row, &'r Row)> {
    let mut partners: Vec<Option<&Row>> = vec![None; new.len()];
    let mut spare: Vec<&Row> = old.iter().collect();
    for round in 0..2 {
        let key = |row: &'r Row| {
            let (homes, name) = identify(row);
            (homes[round], name)
        };
        let mut groups: FxHashMap<_, (Vec<&Row>, Vec<usize>)> = FxHashMap::default();
        for row in spare.drain(..) {
            groups.entry(key(row)).or_default().0.push(row);
        }
        for (index, row) in new.iter().enumerate().filter(|(index, _)| partners[*index].is_none()) {
            groups.entry(key(row)).or_default().1.push(index);
        }
        for (mut before, mut after) in groups.into_values() {
            if round > 0 && (before.len() != 1 || after.len() != 1) {
                continue;
            }
            // Among namesakes, such as overloads, those that are alike go first: one more of them changes no other.
            after.retain(|&index| {
                let alike = before.iter().position(|row| are_alike(row, &new[index]));
                partners[index] = alike.map(|position| before.remove(position));
                alike.is_none()
            });
            let mut before = before.into_iter();
            for index in after {
                partners[index] = before.next();
            }
            spare.extend(before);
        }
    }
    partners.into_iter().zip(new).filter_map(|(old, new)| Some((old?, new))).collect()
}

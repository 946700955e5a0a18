//! TypeScript's version numbers, and the ranges by which packages select declarations for them.

/// The major and minor version. Packages do not tell patch versions apart.
pub type Release = (u32, u32);

/// The release that a version, or a range such as `^4.1.5`, starts at.
pub fn release_of(text: &str) -> Option<Release> {
    let (major, minor) = numbers(text.trim_start_matches(['^', '~', '>', '=', 'v', ' ']))?;
    Some((major, minor.unwrap_or(0)))
}

/// Whether `release` lies in a range such as `>=4.2`, `<=5.6`, `4.x || >=5.1 <6` or `3.1 - 4.0`.
pub fn in_range(release: Release, range: &str) -> bool {
    range.split("||").any(|mut rest| {
        if let Some((low, high)) = rest.split_once(" - ") {
            return compare(release, ">=", low.trim()) && compare(release, "<=", high.trim());
        }
        while !rest.trim().is_empty() {
            let operand = rest.trim_start_matches(['<', '>', '=', '^', '~', ' ']);
            let operator = rest[..rest.len() - operand.len()].trim();
            let (operand, after) = operand.split_once(' ').unwrap_or((operand, ""));
            if !compare(release, operator, operand) {
                return false;
            }
            rest = after;
        }
        true
    })
}

fn compare(release: Release, operator: &str, operand: &str) -> bool {
    let Some((major, minor)) = numbers(operand) else { return matches!(operand, "*" | "x" | "X") };
    let order = release.0.cmp(&major).then(minor.map_or(std::cmp::Ordering::Equal, |minor| release.1.cmp(&minor)));
    match operator {
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        ">=" => order.is_ge(),
        "^" => release.0 == major && order.is_ge(),
        _ => order.is_eq(),
    }
}

fn numbers(text: &str) -> Option<(u32, Option<u32>)> {
    let mut parts = text.split(['.', '-', ' ']);
    Some((parts.next()?.parse().ok()?, parts.next().and_then(|minor| minor.parse().ok())))
}

//! The outcome of comparing two types, and how outcomes combine.

/// Ordered so that the lesser of two is their conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RelationResult {
    Fails,
    /// Holds if the comparisons further out, which it went by, turn out to hold.
    Assumed,
    Holds,
}

impl RelationResult {
    pub fn holds(self) -> bool {
        self != RelationResult::Fails
    }

    pub fn and(self, next: impl FnOnce() -> RelationResult) -> RelationResult {
        if self.holds() { self.min(next()) } else { self }
    }

    pub fn or(self, next: impl FnOnce() -> RelationResult) -> RelationResult {
        if self.holds() { self } else { next() }
    }

    pub fn all<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> RelationResult) -> RelationResult {
        items
            .into_iter()
            .try_fold(RelationResult::Holds, |result, item| {
                Some(result.min(test(item))).filter(|result| result.holds())
            })
            .unwrap_or(RelationResult::Fails)
    }

    pub fn any<T>(items: impl IntoIterator<Item = T>, test: impl FnMut(T) -> RelationResult) -> RelationResult {
        items.into_iter().map(test).find(|result| result.holds()).unwrap_or(RelationResult::Fails)
    }
}

impl From<bool> for RelationResult {
    fn from(holds: bool) -> RelationResult {
        if holds { RelationResult::Holds } else { RelationResult::Fails }
    }
}

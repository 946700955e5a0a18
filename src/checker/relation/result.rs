//! The outcome of comparing two types, and how outcomes combine.

/// Ordered so that the lesser of two is their conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Fails,
    /// Holds if the comparisons further out, which it went by, turn out to hold.
    Assumed,
    Holds,
}

impl Fit {
    pub fn ok(self) -> bool {
        self != Fit::Fails
    }

    pub fn and(self, next: impl FnOnce() -> Fit) -> Fit {
        if self.ok() { self.min(next()) } else { self }
    }

    pub fn or(self, next: impl FnOnce() -> Fit) -> Fit {
        if self.ok() { self } else { next() }
    }

    pub fn all<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Fit) -> Fit {
        items
            .into_iter()
            .try_fold(Fit::Holds, |fit, item| Some(fit.min(test(item))).filter(|fit| fit.ok()))
            .unwrap_or(Fit::Fails)
    }

    pub fn any<T>(items: impl IntoIterator<Item = T>, test: impl FnMut(T) -> Fit) -> Fit {
        items.into_iter().map(test).find(|fit| fit.ok()).unwrap_or(Fit::Fails)
    }
}

impl From<bool> for Fit {
    fn from(holds: bool) -> Fit {
        if holds { Fit::Holds } else { Fit::Fails }
    }
}

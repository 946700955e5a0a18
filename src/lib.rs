//! Audits TypeScript monorepos for code that type-checks only because parameters are bivariant.

mod analysis;
mod discover;
mod program;
mod syntax;

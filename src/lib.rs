//! Audits TypeScript monorepos for code that type-checks only because parameters are bivariant.

mod discover;
mod program;
mod syntax;

//! The compiler options that bear on checking, with every default applied.

use super::features::Feature;
use super::version::Release;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CheckOptions {
    /// The release of TypeScript whose rules apply.
    pub release: Release,
    /// The project's own setting. The checker goes by its mode instead.
    pub strict_function_types: bool,
    pub strict_null_checks: bool,
    pub strict_bind_call_apply: bool,
    pub strict_builtin_iterator_return: bool,
    pub no_implicit_any: bool,
    pub no_implicit_returns: bool,
    pub no_implicit_this: bool,
    pub use_unknown_in_catch_variables: bool,
    pub exact_optional_property_types: bool,
    pub no_unchecked_indexed_access: bool,
    pub experimental_decorators: bool,
    pub es_module_interop: bool,
    pub allow_synthetic_default_imports: bool,
    /// Inferred types are written to declaration files, so they need names.
    pub emits_declarations: bool,
    /// Parameter types of decorated members are emitted as values.
    pub emit_decorator_metadata: bool,
    /// An import that is used only as a type is emitted all the same.
    pub keeps_unused_imports: bool,
    /// A field with no initializer is set to `undefined`, as `useDefineForClassFields` has it.
    pub defines_class_fields: bool,
    pub no_unused_locals: bool,
    /// The target is ES5 and `downlevelIteration` is off, so loops and spreads take only arrays and strings.
    pub iterates_only_lists: bool,
    /// The compiler reports nothing in declaration files.
    pub skip_lib_check: bool,
    /// `jsx` is `react-jsx` or `react-jsxdev`, which always pass children in a prop of that name.
    pub compiles_to_jsx_runtime: bool,
    /// Where the classic JSX runtime finds its `JSX` namespace: `React`, or the first name of `jsxFactory`.
    pub jsx_namespace: String,
}

impl CheckOptions {
    pub fn has(&self, feature: Feature) -> bool {
        self.release >= feature.since()
    }

    /// Without what cannot change an answer about the flag.
    pub fn for_judging(&self) -> CheckOptions {
        let (strict_function_types, emit_decorator_metadata, keeps_unused_imports) = Default::default();
        CheckOptions { strict_function_types, emit_decorator_metadata, keeps_unused_imports, ..self.clone() }
    }

    /// Whether both infer the same types. The checker follows `noUncheckedIndexedAccess` file by file.
    pub fn infers_like(&self, other: &CheckOptions) -> bool {
        let bearing = |options: &CheckOptions| {
            [
                options.strict_null_checks,
                options.strict_bind_call_apply,
                options.strict_builtin_iterator_return,
                options.no_implicit_any,
                options.no_implicit_this,
                options.use_unknown_in_catch_variables,
                options.exact_optional_property_types,
            ]
        };
        bearing(self) == bearing(other)
    }

    /// Whether a file that both check gets the same answer, if its globals are the same.
    pub fn judges_like(&self, other: &CheckOptions) -> bool {
        CheckOptions { skip_lib_check: other.skip_lib_check, ..self.for_judging() } == other.for_judging()
    }
}

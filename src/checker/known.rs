//! The types that the language itself provides, and those that it expects of the standard library.

use super::prelude::*;
use crate::discover::CheckOptions;

macro_rules! globals {
    ($($name:ident),* $(,)?) => {
        /// Global types that have a role in the language.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Global { $($name),* }

        const GLOBAL_NAMES: &[&str] = &[$(stringify!($name)),*];
    };
}

globals! {
    Array, ReadonlyArray, Object, Function, CallableFunction, NewableFunction, String, Number, Boolean, BigInt, Symbol,
    RegExp, IArguments, Promise, PromiseLike, TemplateStringsArray, ImportMeta, ThisType, Awaited, Omit, Extract, Record,
    Iterable, Iterator, IterableIterator, IteratorObject, Generator, AsyncIterable, AsyncIterator, AsyncIterableIterator,
    AsyncIteratorObject, AsyncGenerator, TypedPropertyDescriptor, ClassDecoratorContext, ClassMethodDecoratorContext,
    ClassGetterDecoratorContext, ClassSetterDecoratorContext, ClassFieldDecoratorContext, ClassAccessorDecoratorContext,
    ClassAccessorDecoratorTarget, ClassAccessorDecoratorResult, Disposable, AsyncDisposable,
}

/// Type parameters that stand for a type, a subtype of it, and an unrelated type.
#[derive(Clone, Copy)]
pub struct Markers<'p> {
    pub wide: Ty<'p>,
    pub narrow: Ty<'p>,
    pub other: Ty<'p>,
}

impl<'p> Markers<'p> {
    pub fn new(store: &Store<'p>) -> Markers<'p> {
        let marker = |name, constraint| store.new_parameter(Atom::new(name), constraint).mark(Traits::MARKER);
        let wide = marker("Super", None);
        Markers { wide, narrow: marker("Sub", Some(wide)), other: marker("Other", None) }
    }
}

pub struct Known<'p> {
    pub any: Ty<'p>,
    /// The declared type of `let x;`, which control flow replaces.
    pub auto: Ty<'p>,
    /// The declared type of `const list = [];`, which control flow replaces.
    pub auto_array: Ty<'p>,
    /// Relates to every type in both directions.
    pub wildcard: Ty<'p>,
    /// An `any` that a destructuring pattern implies, and that nothing is inferred from.
    pub pattern_any: Ty<'p>,
    pub unresolved: Ty<'p>,
    pub too_complex: Ty<'p>,
    pub unknown: Ty<'p>,
    pub undefined: Ty<'p>,
    /// The type of the expression `undefined`, which widens to `any` without `strictNullChecks`.
    pub undefined_value: Ty<'p>,
    /// What an absent optional property reads as: `undefined`, unless `exactOptionalPropertyTypes` tells them apart.
    pub missing: Ty<'p>,
    /// The `undefined` that an optional chain adds, until the chain ends.
    pub chain_marker: Ty<'p>,
    pub null: Ty<'p>,
    pub null_value: Ty<'p>,
    pub string: Ty<'p>,
    pub number: Ty<'p>,
    pub bigint: Ty<'p>,
    pub false_: Ty<'p>,
    pub true_: Ty<'p>,
    pub boolean: Ty<'p>,
    pub symbol: Ty<'p>,
    pub void: Ty<'p>,
    pub never: Ty<'p>,
    /// A `never` that stands for "not known yet".
    pub silent_never: Ty<'p>,
    /// The element type of `[]`.
    pub implicit_never: Ty<'p>,
    pub object: Ty<'p>,
    /// The keyword `intrinsic`.
    pub intrinsic: Ty<'p>,
    /// `{}`
    pub empty_object: Ty<'p>,
    /// What `object` offers: nothing, and unlike `{}` not even an index signature.
    pub bare_object: Ty<'p>,
    /// Stands in for a function whose parameters have not been given their types yet.
    pub any_function: Ty<'p>,
    pub markers: Markers<'p>,
    /// For questions about single members, kept apart from the measurements.
    pub probes: Markers<'p>,

    pub no_members: &'p Members<'p>,
    pub no_shape: &'p Shape<'p>,
    globals: [Lazy<Option<Sym<'p>>>; GLOBAL_NAMES.len()],
}

impl<'p> Known<'p> {
    pub fn new(store: &Store<'p>, options: &CheckOptions) -> Known<'p> {
        let arena = store.arena;
        let special = |flags, name, traits| store.new_type(flags, traits, Kind::Intrinsic(Atom::new(name)), None);
        let plain = |flags, name| special(flags, name, Traits::empty());
        let widening = |ty: Ty<'p>, name| {
            if options.strict_null_checks { ty } else { special(ty.flags, name, Traits::HAS_WIDENING) }
        };
        let boolean_literal = |text| {
            let literal = Literal { value: Atom::new(text), member: None, twin: Cell::new(None) };
            store.new_type(Flags::BOOLEAN_LITERAL, Traits::empty(), Kind::Literal(arena.alloc(literal)), None)
        };
        let (no_members, no_shape) = (&*arena.alloc(Members::default()), &*arena.alloc(Shape::default()));
        let empty = |traits| {
            let object = arena.alloc(Object { source: ObjectSource::Built, declaration: None, instance_of: None });
            let ty = store.new_type(Flags::OBJECT, traits, Kind::Object(object), None);
            ty.members.set(Noted::given(no_members));
            ty.shape.set(Noted::given(no_shape));
            ty
        };

        // Unions are sorted by order of creation, and rely on `undefined` and `null` coming first.
        let undefined = plain(Flags::UNDEFINED, "undefined");
        let undefined_value = widening(undefined, "undefined");
        let missing =
            if options.exact_optional_property_types { plain(Flags::UNDEFINED, "undefined") } else { undefined };
        let chain_marker = plain(Flags::UNDEFINED, "undefined");
        let null = plain(Flags::NULL, "null");
        let null_value = widening(null, "null");
        let (string, number, bigint) =
            (plain(Flags::STRING, "string"), plain(Flags::NUMBER, "number"), plain(Flags::BIGINT, "bigint"));
        let (false_, true_) = (boolean_literal("false"), boolean_literal("true"));
        let both = arena.alloc(Union {
            kinds: Flags::BOOLEAN_LITERAL,
            members: store.types(&[false_, true_]),
            origin: None,
            of_enum: None,
            reduced: Lazy::empty(),
        });
        Known {
            any: plain(Flags::ANY, "any"),
            auto: special(Flags::ANY, "any", Traits::NON_INFERRABLE),
            auto_array: special(Flags::ANY, "any[]", Traits::NON_INFERRABLE),
            wildcard: plain(Flags::ANY, "any"),
            pattern_any: special(Flags::ANY, "any", Traits::HAS_WIDENING),
            unresolved: special(Flags::ANY, "unresolved", Traits::UNDECIDED),
            too_complex: special(Flags::ANY, "too complex", Traits::UNDECIDED),
            unknown: plain(Flags::UNKNOWN, "unknown"),
            undefined,
            undefined_value,
            missing,
            chain_marker,
            null,
            null_value,
            string,
            number,
            bigint,
            false_,
            true_,
            boolean: store.new_type(Flags::UNION | Flags::BOOLEAN, Traits::PRIMITIVE_UNION, Kind::Union(both), None),
            symbol: plain(Flags::SYMBOL, "symbol"),
            void: plain(Flags::VOID, "void"),
            never: plain(Flags::NEVER, "never"),
            silent_never: special(Flags::NEVER, "never", Traits::NON_INFERRABLE),
            implicit_never: plain(Flags::NEVER, "never"),
            object: plain(Flags::NON_PRIMITIVE, "object"),
            intrinsic: plain(Flags::ANY, "intrinsic"),
            empty_object: empty(Traits::empty()),
            bare_object: empty(Traits::empty()),
            any_function: empty(Traits::NON_INFERRABLE),
            markers: Markers::new(store),
            probes: Markers::new(store),

            no_members,
            no_shape,
            globals: std::array::from_fn(|_| Lazy::empty()),
        }
    }
}

impl<'p> Checker<'p> {
    pub fn global(&self, global: Global) -> Option<Sym<'p>> {
        lazily(&self.known.globals[global as usize], || {
            self.global_symbol(Atom::new(GLOBAL_NAMES[global as usize])).filter(|symbol| symbol.is(SymbolFlags::TYPE))
        })
    }

    /// A global interface with no arguments; `{}` where the library lacks it.
    pub(super) fn global_type(&self, global: Global) -> Ty<'p> {
        self.global(global).map_or(self.known.empty_object, |symbol| self.declared_type(symbol))
    }

    /// A global interface or alias applied to `arguments`. Those that an older library has no parameter for are dropped.
    pub(super) fn global_instance(&self, global: Global, arguments: &[Ty<'p>]) -> Ty<'p> {
        let Some(symbol) = self.global(global) else { return self.known.unresolved };
        let count = self.local_parameters(symbol).len().min(arguments.len());
        self.apply_arguments(symbol, &arguments[..count], None)
    }

    pub(super) fn is_global(&self, ty: Ty<'p>, global: Global) -> bool {
        ty.reference().is_some_and(|reference| {
            reference.target.symbol.is_some() && reference.target.symbol == self.global(global)
        })
    }

    pub(super) fn array_of(&self, element: Ty<'p>) -> Ty<'p> {
        self.array_type(element, false)
    }

    pub(super) fn array_type(&self, element: Ty<'p>, readonly: bool) -> Ty<'p> {
        match self.array_target(readonly) {
            Some(target) => self.reference_to(target, self.store.types(&[element])),
            None => self.known.unresolved,
        }
    }

    pub(super) fn array_target(&self, readonly: bool) -> Option<&'p ReferenceTarget<'p>> {
        let array = self.global_type(if readonly { Global::ReadonlyArray } else { Global::Array });
        Some(array.reference()?.target).filter(|target| target.parameters.len() == 1)
    }

    /// `T[]` or `readonly T[]`.
    pub(super) fn is_array(&self, ty: Ty<'p>) -> bool {
        self.is_global(ty, Global::Array) || self.is_global(ty, Global::ReadonlyArray)
    }

    pub fn is_array_or_tuple(&self, ty: Ty<'p>) -> bool {
        ty.tuple().is_some() || self.is_array(ty)
    }

    pub fn is_mutable_array_or_tuple(&self, ty: Ty<'p>) -> bool {
        ty.tuple().map_or_else(|| self.is_global(ty, Global::Array), |tuple| !tuple.readonly)
    }

    pub fn array_element(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        if self.is_array(ty) { self.arguments(ty).first().copied() } else { None }
    }

    pub(super) fn is_array_like(&self, ty: Ty<'p>) -> bool {
        self.is_array_or_tuple(ty)
            || !ty.is(Flags::NULLABLE) && self.is_assignable(ty, self.array_type(self.known.any, true))
    }

    /// `string | number | symbol`
    pub(super) fn property_key_type(&self) -> Ty<'p> {
        self.union(&[self.known.string, self.known.number, self.known.symbol])
    }
}

//! Widens a type that a view gives out to the nearest one that varies as the view allows. `None` stands for `unknown`.

use super::source::{Code, function_signature, in_written_order, tuple_elements};
use super::{Generator, MAX_VIEWS, Modifier};
use crate::checker::positions::{Position, Subject, fixed_position, readonly_counterpart};
use crate::checker::{Binding, ElementKind, Kind, Notes, Sym, Traits, Ty};
use crate::syntax::{Atom, SymbolFlags};

/// Anonymous object types are spelled out no deeper than this.
const MAX_INLINE_DEPTH: usize = 4;

impl<'p> Generator<'_, 'p> {
    /// Whether `ty` may stand at `position` in the current view: by the table of positions, and for the compiler too,
    /// which sees a setter as something to read.
    pub(super) fn fits(&mut self, ty: Ty<'p>, position: Position) -> bool {
        let (checker, markers) = (self.checker, self.checker.known.probes);
        self.varying.iter().all(|&(parameter, modifier)| {
            let found = position.then(self.positions.in_subject(checker, Subject::Type(ty), parameter));
            let (from, to) = match modifier {
                Modifier::Out => (markers.narrow, markers.wide),
                Modifier::In => (markers.wide, markers.narrow),
                Modifier::InOut | Modifier::Exact => (markers.other, markers.wide),
            };
            let relates = || {
                let [from, to] = [from, to].map(|marker| checker.instantiate(ty, checker.store.map_one(parameter, marker)));
                (!position.contains(Position::OUT) || checker.is_assignable(from, to))
                    && (!position.contains(Position::IN) || checker.is_assignable(to, from))
            };
            modifier.allowed().contains(found)
                && matches!(Notes::capture(|| checker.limits.budgeted(relates)), (true, notes) if !notes.contains(Notes::LIMIT))
        })
    }

    /// Whether `ty` depends on a parameter whose modifier is among `modifiers`.
    pub(super) fn depends_on(&mut self, ty: Ty<'p>, modifiers: &[Modifier]) -> bool {
        let mut chosen = self.varying.iter().filter(|(_, modifier)| modifiers.contains(modifier));
        chosen.any(|&(parameter, _)| !self.positions.in_subject(self.checker, Subject::Type(ty), parameter).is_empty())
    }

    pub(super) fn project(&mut self, ty: Ty<'p>) -> Option<Code> {
        if self.fits(ty, Position::OUT) {
            return self.attempt(|generator| generator.writer.ty(ty));
        }
        let checker = self.checker;
        // A function type has nothing left once its signature goes, and a computed type is clearer than its recipe.
        let is_plain = |symbol| !checker.is_computed_alias(symbol) && function_signature(checker, ty).is_none();
        let alias = ty.alias.filter(|alias| !alias.arguments.is_empty() && is_plain(alias.symbol));
        let by_alias =
            alias.and_then(|alias| self.attempt(|generator| generator.view_of(alias.symbol, &alias.arguments)));
        by_alias.or_else(|| self.project_structure(ty))
    }

    pub(super) fn alias_body(&mut self, declared: Ty<'p>) -> Option<Code> {
        let whole = self.fits(declared, Position::OUT).then(|| self.writer.ty(declared));
        whole.flatten().or_else(|| self.project_structure(declared))
    }

    fn or_unknown(&mut self, ty: Ty<'p>) -> Code {
        self.project(ty).unwrap_or_else(|| Code::atom("unknown"))
    }

    fn project_structure(&mut self, ty: Ty<'p>) -> Option<Code> {
        if self.open.contains(&ty) || self.open.len() >= MAX_INLINE_DEPTH {
            return None;
        }
        self.open.push(ty);
        let code = self.attempt(|generator| generator.project_by_kind(ty));
        self.open.pop();
        code
    }

    fn project_by_kind(&mut self, ty: Ty<'p>) -> Option<Code> {
        let checker = self.checker;
        match ty.kind {
            Kind::Union(union) => {
                let members = in_written_order(&union.origin.unwrap_or(union.members));
                let parts: Option<Vec<Code>> = members.into_iter().map(|member| self.project(member)).collect();
                Some(Code::joined(parts?, Binding::Union))
            }
            Kind::Intersection(_) => {
                let parts: Vec<Code> = ty.intersection_members().filter_map(|member| self.project(member)).collect();
                (!parts.is_empty()).then(|| Code::joined(parts, Binding::Intersection))
            }
            Kind::Reference(reference) => match (reference.target.symbol, reference.target.tuple) {
                (Some(symbol), _) if reference.target.outer_count == 0 => self.project_reference(ty, symbol),
                (_, Some(tuple)) => {
                    let elements = tuple.slots.iter().zip(tuple_elements(checker, ty)).map(|(&slot, element)| {
                        let spread = || Code::array(Code::atom("unknown"), false);
                        match self.project(element) {
                            Some(code) => code,
                            None if slot == ElementKind::Variadic => spread(),
                            None => Code::atom("unknown"),
                        }
                    });
                    Some(Code::tuple(tuple.slots, elements.collect(), true))
                }
                _ => None,
            },
            Kind::Mapped(_) if checker.is_generic_mapped(ty) => {
                let readonly = checker.global_symbol(Atom::new("Readonly"))?;
                let is_readable = self.fits(checker.mapped_type(ty).keys(), Position::IN)
                    && self.fits(checker.mapped_type(ty).template(), Position::OUT);
                (is_readable
                    && checker.mapped_type(ty).rename().is_none()
                    && checker.mapped_type(ty).optionality() >= 0)
                    .then(|| self.writer.named(readonly, &[ty]))?
            }
            Kind::Object(_) | Kind::Mapped(_) => match function_signature(checker, ty) {
                Some(signature) => Some(Code::new(self.signature(signature, " => ")?, Binding::Function)),
                None => Some(Code::object(&self.members(ty).lines)),
            },
            _ => None,
        }
    }

    /// The library has views of its own: `ReadonlyArray` for `Array`, and `Promise` for itself.
    fn project_reference(&mut self, ty: Ty<'p>, symbol: Sym<'p>) -> Option<Code> {
        let (checker, arguments) = (self.checker, self.checker.arguments(ty));
        if let Some(element) = checker.array_element(ty) {
            return Some(Code::array(self.or_unknown(element), true));
        }
        let symbol =
            readonly_counterpart(symbol).map_or(Some(symbol), |name| checker.global_symbol(Atom::new(name)))?;
        if fixed_position(symbol, 0).is_none() {
            return self.view_of(symbol, &arguments);
        }
        let argument = |(at, &argument): (usize, &Ty<'p>)| match fixed_position(symbol, at) {
            Some(Position::IN) if self.fits(argument, Position::IN) => self.writer.text(argument),
            Some(Position::IN) => Some("never".to_owned()),
            _ => Some(self.or_unknown(argument).text),
        };
        let arguments: Option<Vec<String>> = arguments.iter().enumerate().map(argument).collect();
        Some(Code::generic(&self.writer.name(symbol, SymbolFlags::TYPE)?, &arguments?))
    }

    /// `BoxOut<X>` where `X` fits or can be widened to, and else `BoxInOut<X>`.
    fn view_of(&mut self, symbol: Sym<'p>, arguments: &[Ty<'p>]) -> Option<Code> {
        let (checker, parameters) = (self.checker, self.checker.local_parameters(symbol));
        let before = self.writer.enter(&parameters);
        let is_writable = self.writer.type_parameters(&parameters).is_some();
        self.writer.scope.truncate(before);
        if !is_writable || self.views.len() >= MAX_VIEWS {
            return None;
        }
        let bounds: Vec<_> =
            parameters.iter().map(|&parameter| checker.type_parameter(parameter).declared_constraint()).collect();
        let are_bounds_linked = bounds.iter().flatten().any(|bound| bound.has(Traits::OPEN));
        let (mut modifiers, mut texts, mentioned) = (Vec::new(), Vec::new(), self.writer.mentioned.len());
        for (at, &argument) in arguments.iter().enumerate() {
            let position = self.position_of(symbol, at);
            // A wider argument could break a constraint.
            let may_widen = bounds[at].is_none() && !are_bounds_linked && position.contains(Position::OUT);
            let (modifier, text) = if self.fits(argument, position) {
                (Modifier::Exact, self.writer.text(argument)?)
            } else if self.fits(argument, Position::OUT) {
                (Modifier::Out, self.writer.text(argument)?)
            } else if let Some(code) = may_widen.then(|| self.project(argument)).flatten() {
                (Modifier::Out, code.text)
            } else {
                let mentioned = self.writer.mentioned.len();
                let text = self.writer.text(argument)?;
                self.writer.mentioned.truncate(mentioned);
                (Modifier::InOut, text)
            };
            modifiers.push(modifier);
            texts.push(text);
        }
        let key = (symbol, modifiers);
        if self.views.get_index_of(&key) == Some(self.current) {
            self.writer.mentioned.truncate(mentioned);
        }
        key.1.iter().any(|&modifier| modifier != Modifier::Exact).then(|| Code::generic(&self.request(key), &texts))
    }

    /// Every direction that either the table or the compiler sees, or cannot rule out.
    fn position_of(&mut self, symbol: Sym<'p>, at: usize) -> Position {
        let checker = self.checker;
        let goal = self.positions.in_declaration(checker, symbol, checker.local_parameters(symbol)[at]);
        let mut position = self.positions.position(goal);
        match Notes::capture(|| checker.generic(symbol).variances()).0.and_then(|all| all.get(at)) {
            Some(measured)
                if !position.intersects(Position::UNDECIDED) && !measured.notes.intersects(Notes::VARIANCE) =>
            {
                position |= if measured.covariant { Position::empty() } else { Position::IN };
                position | if measured.contravariant { Position::empty() } else { Position::OUT }
            }
            _ => Position::INVARIANT,
        }
    }
}

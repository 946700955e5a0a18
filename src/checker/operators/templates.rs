//! Template literal types, and the intrinsic types that change a string's case.

use super::intersections::MAX_CROSS_PRODUCT;
use crate::checker::prelude::*;

/// A literal that doubles on each recursion would otherwise exhaust memory.
pub const MAX_TEXT_BYTES: usize = 100_000;

impl<'p> Checker<'p> {
    pub(in crate::checker) fn template_type(&self, texts: &[Atom], parts: &[Ty<'p>]) -> Ty<'p> {
        if let Some(at) = parts.iter().position(|part| part.is(Flags::UNION | Flags::NEVER)) {
            if parts.iter().fold(1usize, |size, part| size.saturating_mul(part.union_members().count()))
                >= MAX_CROSS_PRODUCT
            {
                return self.give_up();
            }
            let mut chosen = TyVec::from_slice(parts);
            return self.map_union(parts[at], |member| {
                chosen[at] = member;
                self.template_type(texts, &chosen)
            });
        }
        if let Some(&wild) = parts.iter().find(|&&part| part == self.known.wildcard || part.has(Traits::UNDECIDED)) {
            return wild;
        }
        let (mut new_texts, mut holes, mut text) = (Vec::new(), TyVec::new(), texts[0].to_string());
        if !self.flatten_template(texts, parts, &mut new_texts, &mut holes, &mut text) {
            return self.known.string;
        }
        if text.len() > MAX_TEXT_BYTES {
            return self.give_up();
        }
        if holes.is_empty() {
            return self.string_literal(Atom::new(&text));
        }
        new_texts.push(Atom::new(&text));
        if new_texts.iter().all(|&text| text == Atom::EMPTY) {
            match holes[..] {
                _ if holes.iter().all(|hole| hole.is(Flags::STRING)) => return self.known.string,
                [only] if self.is_pattern_literal(only) => return only,
                _ => {}
            }
        }
        let parts = self.store.types(&holes);
        self.operators.templates.get_or((new_texts.clone(), parts), || {
            let template = self.store.alloc(Template { texts: self.store.slice(&new_texts), parts });
            self.store.new_type(Flags::TEMPLATE, traits_of(&parts, Traits::OPEN), Kind::Template(template), None)
        })
    }

    /// Folds literals into the text. False where a part can be no part of a template.
    fn flatten_template(
        &self,
        texts: &[Atom],
        parts: &[Ty<'p>],
        done: &mut Vec<Atom>,
        holes: &mut TyVec<'p>,
        text: &mut String,
    ) -> bool {
        for (&part, after) in parts.iter().zip(&texts[1..]) {
            match part.kind {
                Kind::Literal(literal) if part.is(Flags::LITERAL) => text.push_str(literal.value.as_str()),
                Kind::Intrinsic(name) if part.is(Flags::NULLABLE) => text.push_str(name.as_str()),
                Kind::Template(inner) => {
                    text.push_str(inner.texts[0].as_str());
                    if !self.flatten_template(inner.texts, &inner.parts, done, holes, text) {
                        return false;
                    }
                }
                _ if self.is_generic_index(part) || self.is_placeholder(part) => {
                    holes.push(part);
                    done.push(Atom::new(&std::mem::take(text)));
                }
                _ => return false,
            }
            text.push_str(after.as_str());
        }
        true
    }

    fn is_placeholder(&self, ty: Ty<'p>) -> bool {
        if ty.is(Flags::INTERSECTION) {
            return !self.is_generic(ty)
                && ty.intersection_members().any(|member| member.is(Flags::LITERAL) || self.is_placeholder(member));
        }
        ty.is(Flags::ANY | Flags::STRING | Flags::NUMBER | Flags::BIGINT) || self.is_pattern_literal(ty)
    }

    /// A template such as `id-${number}`, with no type parameter in it.
    pub(in crate::checker) fn is_pattern_literal(&self, ty: Ty<'p>) -> bool {
        match ty.kind {
            Kind::Template(template) => template.parts.iter().all(|&part| self.is_placeholder(part)),
            Kind::Casing(_, operand) => self.is_placeholder(operand),
            _ => false,
        }
    }

    pub(in crate::checker) fn cased(&self, casing: Casing, ty: Ty<'p>) -> Ty<'p> {
        let deferred = |operand: Ty<'p>| {
            let create = || {
                self.store.new_type(
                    Flags::CASING,
                    traits_of(&[operand], Traits::OPEN),
                    Kind::Casing(casing, operand),
                    None,
                )
            };
            self.operators.casings.get_or((casing, operand), create)
        };
        match ty.kind {
            Kind::Union(_) => self.map_union(ty, |member| self.cased(casing, member)),
            Kind::Literal(literal) if ty.is(Flags::STRING_LITERAL) => {
                self.string_literal(apply_casing(casing, literal.value))
            }
            Kind::Template(template) => {
                let (mut texts, mut parts) = (template.texts.to_vec(), TyVec::from_slice(&template.parts));
                if matches!(casing, Casing::Uppercase | Casing::Lowercase) {
                    texts.iter_mut().for_each(|text| *text = apply_casing(casing, *text));
                    parts.iter_mut().for_each(|part| *part = self.cased(casing, *part));
                } else if texts[0] == Atom::EMPTY {
                    parts[0] = self.cased(casing, parts[0]);
                } else {
                    texts[0] = apply_casing(casing, texts[0]);
                }
                self.template_type(&texts, &parts)
            }
            Kind::Casing(inner, _) if inner == casing => ty,
            _ if ty.has(Traits::UNDECIDED) => ty,
            _ if ty.is(Flags::ANY | Flags::STRING | Flags::CASING) || self.is_generic_index(ty) => deferred(ty),
            _ if self.is_placeholder(ty) => deferred(self.template_type(&[Atom::EMPTY; 2], &[ty])),
            _ => ty,
        }
    }

    /// Whether a string literal is one of those that a template or a casing stands for.
    pub(super) fn fits_pattern(&self, literal: Ty<'p>, pattern: Ty<'p>) -> bool {
        let Some((template, text)) = pattern.template().zip(literal.property_name()) else {
            return self.fits_casing(literal, pattern);
        };
        text.as_str().starts_with(template.texts[0].as_str()) && self.fits_template(literal, template)
    }

    pub(in crate::checker) fn fits_casing(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        match target.kind {
            Kind::Casing(casing, operand) => self.cased(casing, source) == source && self.fits_casing(source, operand),
            _ => {
                target.is(Flags::ANY)
                    || target.is(Flags::STRING | Flags::TEMPLATE) && self.is_assignable(source, target)
            }
        }
    }

    pub(in crate::checker) fn fits_template(&self, source: Ty<'p>, target: &Template<'p>) -> bool {
        self.split_by_template(source, target).is_some_and(|pieces| {
            pieces.iter().zip(target.parts.items()).all(|(&piece, &hole)| self.fills(piece, hole))
        })
    }

    fn fills(&self, piece: Ty<'p>, hole: Ty<'p>) -> bool {
        if hole.is(Flags::INTERSECTION) {
            return hole
                .intersection_members()
                .all(|member| self.is_empty_anonymous(member) || self.fills(piece, member));
        }
        if hole.is(Flags::STRING) || self.is_assignable(piece, hole) {
            return true;
        }
        match piece.kind {
            Kind::Literal(literal) if piece.is(Flags::STRING_LITERAL) => {
                let text = literal.value.as_str();
                let digits = text.strip_prefix('-').unwrap_or(text);
                hole.is(Flags::NUMBER) && spells_number(text.trim()) || hole.is(Flags::BIGINT) && spells_integer(digits)
            }
            Kind::Template(inner) => inner.texts == [Atom::EMPTY; 2] && self.is_assignable(inner.parts[0], hole),
            _ => false,
        }
    }

    /// What each hole of `target` would have to be for it to spell `source`.
    pub(in crate::checker) fn split_by_template(&self, source: Ty<'p>, target: &Template<'p>) -> Option<TyVec<'p>> {
        let (texts, parts): (Vec<&str>, &[Ty<'p>]) = match source.kind {
            Kind::Literal(literal) if source.is(Flags::STRING_LITERAL) => (vec![literal.value.as_str()], &[]),
            Kind::Template(template) if template.texts == target.texts => {
                let as_text = |(&part, &hole): (&Ty<'p>, &Ty<'p>)| {
                    let fits =
                        self.is_assignable(self.base_constraint_or_self(part), self.base_constraint_or_self(hole));
                    if fits || part.is(Flags::ANY | Flags::STRING_LIKE) {
                        part
                    } else {
                        self.template_type(&[Atom::EMPTY; 2], &[part])
                    }
                };
                return Some(template.parts.iter().zip(target.parts.items()).map(as_text).collect());
            }
            Kind::Template(template) => {
                (template.texts.iter().map(|text| text.as_str()).collect(), template.parts.items())
            }
            _ => return None,
        };
        self.split_texts(texts, parts, target)
    }

    fn split_texts(&self, mut texts: Vec<&str>, parts: &[Ty<'p>], target: &Template<'p>) -> Option<TyVec<'p>> {
        let last = texts.len() - 1;
        texts[0] = texts[0].strip_prefix(target.texts.first()?.as_str())?;
        texts[last] = texts[last].strip_suffix(target.texts.last()?.as_str())?;
        // A position is a text of the source and an offset into it.
        let between = |from: (usize, usize), to: (usize, usize)| {
            if from.0 == to.0 {
                return self.string_literal(Atom::new(&texts[from.0][from.1..to.1]));
            }
            let inner = texts[from.0 + 1..to.0].iter().copied();
            let pieces: Vec<Atom> = [&texts[from.0][from.1..]]
                .into_iter()
                .chain(inner)
                .chain([&texts[to.0][..to.1]])
                .map(Atom::new)
                .collect();
            self.template_type(&pieces, &parts[from.0..to.0])
        };
        let (mut at, mut pieces) = ((0, 0), TyVec::new());
        for delimiter in target.texts[1..target.texts.len() - 1].iter().map(|text| text.as_str()) {
            let end = if delimiter.is_empty() {
                match texts[at.0][at.1..].chars().next() {
                    Some(first) => (at.0, at.1 + first.len_utf8()),
                    None if at.0 < last => (at.0 + 1, 0),
                    None => return None,
                }
            } else {
                (at.0..=last).find_map(|text| {
                    let from = if text == at.0 { at.1 } else { 0 };
                    Some((text, from + texts[text][from..].find(delimiter)?))
                })?
            };
            pieces.push(between(at, end));
            at = (end.0, end.1 + delimiter.len());
        }
        pieces.push(between(at, (last, texts[last].len())));
        Some(pieces)
    }
}

fn apply_casing(casing: Casing, text: Atom) -> Atom {
    let text = text.as_str();
    let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
    Atom::new(&match casing {
        Casing::Uppercase => text.to_uppercase(),
        Casing::Lowercase => text.to_lowercase(),
        Casing::Capitalize => first.to_uppercase() + rest,
        Casing::Uncapitalize => first.to_lowercase() + rest,
    })
}

fn spells_number(text: &str) -> bool {
    text.parse::<f64>().is_ok_and(f64::is_finite) || spells_integer(text)
}

fn spells_integer(text: &str) -> bool {
    let in_radix = |(prefix, radix): (&str, u32)| {
        let digits = text.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix));
        digits.is_some_and(|(_, digits)| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)))
    };
    [("", 10), ("0b", 2), ("0o", 8), ("0x", 16)].into_iter().any(in_radix)
}

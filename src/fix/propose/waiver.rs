//! Waivers. The compiler keeps parameters bivariant where the target is a method, so a function type that is wanted
//! becomes a method, or the type of one.

use super::parameter::annotation_removed;
use super::{Proposal, Proposer, Rank, named};
use crate::checker::origins::{Leaf, Via};
use crate::checker::{Binding, Ty};
use crate::fix::edit::{Exposure, Splice};
use crate::fix::{exposure, text};
use crate::program::NodeRef;
use crate::syntax::{ClassKind, FunctionKind, Keyword, Modifiers, Node};

/// The name that React's types have made known for this.
pub(super) const METHOD: &str = "bivarianceHack";

impl<'p> Proposer<'_, 'p> {
    pub(super) fn waivers(&self, leaf: &Leaf<'p>) -> Vec<Proposal> {
        // How the parameters of a callback are compared is up to the signature that takes it.
        let outer = leaf.path.iter().rev().filter(|hop| matches!(hop.via, Via::Parameter(..))).skip(1);
        let outer = outer.flat_map(|hop| hop.declarations).flatten().map(|parameter| (Rank::WaiveOuter, parameter));
        let parameters = leaf.wide.declaration().map(|parameter| (Rank::Waive, parameter)).into_iter().chain(outer);
        parameters
            .filter(|(_, parameter)| parameter.is_own())
            .filter_map(|(rank, parameter)| self.waiver(rank, parameter.parent()))
            .collect()
    }

    /// Where the wanted type is a library's, the value takes the waiver: its declaration gets the type of a method with
    /// the wide parameters. Nothing may call it by its name, since such a call would be checked less.
    pub(super) fn waiver_of_value(&self, leaf: &Leaf<'p>, all: &[&Leaf<'p>]) -> Option<Proposal> {
        let function = Some(leaf.narrow.declaration()?.parent()).filter(|function| function.is_inline_function())?;
        // A wrapper such as `useCallback` may stand between them, if it gives back the type that it is given.
        let is_wrapped = matches!(function.parent().kind(), Node::Call { .. });
        let declaration = if is_wrapped { function.parent().parent() } else { function.parent() };
        let name = declaration.name().atom().filter(|_| declaration.initializer().is_some())?;
        let is_call = |node: NodeRef<'p>| match node.kind() {
            Node::Call { callee, .. } => {
                node.to(callee).text().split(['.', '?', '!']).any(|part| part == name.as_str())
            }
            _ => false,
        };
        if leaf.wide.declaration().is_some_and(NodeRef::is_own)
            || exposure::of(declaration) == Exposure::Exported
            || self.checker.declaration(declaration).ty() != self.checker.type_of_expression(function)
            || function.file.nodes().any(is_call)
        {
            return None;
        }
        let wide: Vec<_> = all.iter().filter_map(|leaf| Some((leaf.narrow.declaration()?, leaf.wide.ty))).collect();
        self.annotated_as_method(Rank::WaiveValue, declaration, function, &wide)
    }

    fn waiver(&self, rank: Rank, function: NodeRef<'p>) -> Option<Proposal> {
        match function.function_kind()? {
            FunctionKind::FunctionType => {
                self.as_method(rank, function).or_else(|| self.as_type_of_method(rank, function))
            }
            FunctionKind::CallSignature => self.without_call_signature(rank, function),
            FunctionKind::Arrow | FunctionKind::Expression => {
                self.annotated_as_method(rank, function.parent(), function, &[])
            }
            _ => None,
        }
    }

    /// `send: (to: A) => void` becomes `send(to: A): void`.
    fn as_method(&self, rank: Rank, function: NodeRef<'p>) -> Option<Proposal> {
        let (property, source) = (function.parent(), &**function.file.text);
        let owner = property.parent();
        let is_plain =
            matches!(property.kind(), Node::Property { .. }) && !owner.is_class() && !property.has(Modifiers::READONLY);
        // The parts of a merged interface must agree on what kind of member it is.
        let is_merged =
            owner.class().is_some() && self.checker.symbol_of_declaration(owner)?.declarations().count() > 1;
        let start = function.place().start as usize;
        let colon = source[..start].trim_end().strip_suffix(':').filter(|_| is_plain && !is_merged)?.trim_end().len();
        let splices = vec![Splice::new(function.file.id, colon..start, ""), arrow_as_colon(function)?];
        self.unemitted(rank, function, format!("Declare {} as a method", named(property)), splices)
    }

    /// `(to: A) => void` becomes `{ bivarianceHack(to: A): void }["bivarianceHack"]`.
    fn as_type_of_method(&self, rank: Rank, function: NodeRef<'p>) -> Option<Proposal> {
        let (file, place) = (function.file, function.place());
        let (mut start, mut end) = (place.start as usize, place.end as usize);
        // The parentheses that it needed in a union are needed no more.
        if let Some((before, close)) = file.text[..start].strip_suffix('(').zip(text::after(&file.text, end, ")")) {
            (start, end) = if close == end + 1 { (before.len(), close) } else { (start, end) };
        }
        let splices = vec![
            Splice::new(file.id, start..place.start as usize, format!("{{ {METHOD}")),
            arrow_as_colon(function).filter(|_| !mentions_this(function))?,
            Splice::new(file.id, place.end as usize..end, format!(" }}{}", index(function))),
        ];
        self.proposal(rank, function, title(function), splices)
    }

    /// `{ (to: A): void; name: string }` becomes `{ bivarianceHack(to: A): void }["bivarianceHack"] & { name: string }`,
    /// and an interface an alias of that.
    fn without_call_signature(&self, rank: Rank, signature: NodeRef<'p>) -> Option<Proposal> {
        let (owner, file, source) = (signature.parent(), signature.file.id, &**signature.file.text);
        let (start, end) = (owner.place().start as usize, owner.place().end as usize);
        let (members, mut splices, open) = match (owner.kind(), owner.class()) {
            (Node::TypeLiteral { members }, _) => (members, Vec::new(), start),
            (_, Some(class)) if class.kind == ClassKind::Interface && class.heritage.is_empty() => {
                let symbol = self.checker.symbol_of_declaration(owner)?;
                let keyword = text::after(source, text::after(source, start, "declare").unwrap_or(start), "interface")?;
                let name_end = text::after(source, keyword, symbol.name.as_str())?;
                let last = owner.list(class.type_parameters).next_back().map(|last| last.place().end as usize);
                let head_end = last.map_or(Some(name_end), |last| {
                    text::after(source, text::after(source, last, ",").unwrap_or(last), ">")
                })?;
                let has_variance =
                    owner.list(class.type_parameters).any(|parameter| parameter.has(Modifiers::IN | Modifiers::OUT));
                if symbol.declarations().count() > 1
                    || has_variance
                    || source[..start].trim_end().ends_with("default")
                    || mentions_this(owner)
                {
                    return None;
                }
                let splices = vec![
                    Splice::new(file, keyword - "interface".len()..keyword, "type"),
                    Splice::insert(file, head_end, " ="),
                ];
                (class.members, splices, text::skip_trivia(source, head_end))
            }
            _ => return None,
        };
        let is_call = |member: &NodeRef<'p>| member.function_kind() == Some(FunctionKind::CallSignature);
        let (calls, others): (Vec<_>, Vec<_>) = owner.list(members).partition(is_call);
        let semicolon = if owner.class().is_some() { text::semicolon(source) } else { "" };
        if others.is_empty() {
            splices.extend(calls.iter().map(|call| Splice::insert(file, call.place().start as usize, METHOD)));
            splices.push(Splice::insert(file, end, format!("{}{semicolon}", index(owner))));
        } else {
            let place = signature.place();
            let range = place.start as usize..place.end as usize;
            let is_commented = source[..range.start].trim_end().ends_with("*/")
                || source[..range.start].trim_end().lines().last()?.contains("//");
            let is_operand = matches!(
                owner.parent().kind(),
                Node::ArrayType { .. } | Node::Keyof { .. } | Node::IndexedAccessType { .. }
            );
            if calls.len() > 1 || is_operand {
                return None;
            }
            let close = format!("}}{} & {{", index(owner));
            if owner.list(members).next() == Some(signature) && (is_commented || signature.text().contains('\n')) {
                // The signature stays where it is, and the literal is cut in two after it.
                let gap = format!("{}{}", text::line_end(source, range.end), text::indentation(source, open));
                let stop = text::line_stop(source, range.end);
                source[range.end..stop].trim().is_empty().then_some(())?;
                splices.extend([
                    Splice::insert(file, range.start, METHOD),
                    Splice::insert(file, stop, format!("{gap}{close}")),
                ]);
            } else {
                let method = signature.text().trim_end_matches([';', ',']);
                splices.push(Splice::new(file, open..open + 1, format!("{{ {METHOD}{method} {close}")));
                let previous = source[..range.start].trim_end().len();
                splices.push(Splice::new(file, previous..range.end, ""));
                (!is_commented).then_some(())?;
            }
            splices.extend((!semicolon.is_empty()).then(|| Splice::insert(file, end, semicolon)));
        }
        self.proposal(rank, owner, title(owner), splices)
    }

    /// `send = (to: A) => {…}` gets an annotation. The compiler's decorator metadata is `Object` with it and without.
    /// `wide` has the parameters that get another type there.
    fn annotated_as_method(
        &self,
        rank: Rank,
        declaration: NodeRef<'p>,
        function: NodeRef<'p>,
        wide: &[(NodeRef<'p>, Ty<'p>)],
    ) -> Option<Proposal> {
        let (data, source) = (function.function()?, &**function.file.text);
        let is_declaration =
            matches!(declaration.kind(), Node::Property { ty: None, .. } | Node::Variable { ty: None, .. });
        let name = declaration.name().atom().filter(|_| is_declaration && data.this_parameter.is_none())?;
        let at = text::after(source, declaration.place().name_start as usize, name.as_str())
            .filter(|&at| text::after(source, at, "=").is_some())?;
        let (checker, mut speller, mut splices) = (self.checker, self.speller(function), Vec::new());
        let signature = checker.signature_of(function);
        let has_any = |node: NodeRef<'p>| node.subtree().any(|part| part.kind() == Node::Keyword(Keyword::Any));
        let copy = |node: NodeRef<'p>| (!mentions_this(node) && !has_any(node)).then(|| node.text().to_owned());

        let mut parameters = Vec::new();
        for (position, parameter) in function.list(data.parameters).enumerate() {
            let ty = match parameter.annotation() {
                _ if let Some(&(_, ty)) = wide.iter().find(|(node, _)| *node == parameter) => {
                    speller.spell(ty, Binding::Function).filter(|_| !parameter.has(Modifiers::REST))?
                }
                // An `any` is moved, and not written a second time.
                Some(written) if has_any(written) && data.type_parameters.is_empty() && !mentions_this(written) => {
                    splices.push(annotation_removed(parameter)?);
                    written.text().to_owned()
                }
                Some(written) => {
                    copy(written).or_else(|| speller.spell(checker.type_of_node(written), Binding::Function))?
                }
                None => {
                    speller.spell(checker.without_undefined(checker.declaration(parameter).ty()), Binding::Function)?
                }
            };
            let name = parameter.name().atom().map_or_else(|| format!("arg{position}"), |name| name.to_string());
            parameters.push(match position {
                _ if parameter.has(Modifiers::REST) => format!("...{name}: {ty}"),
                _ if position >= signature.required
                    && (parameter.has(Modifiers::OPTIONAL) || parameter.initializer().is_some()) =>
                {
                    format!("{name}?: {ty}")
                }
                _ if parameter.initializer().is_some() => return None,
                _ => format!("{name}: {ty}"),
            });
        }
        let generics: Vec<String> = function.list(data.type_parameters).map(copy).collect::<Option<_>>()?;
        let generics = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
        let result = match function.opt(data.return_type) {
            Some(written) => copy(written)?,
            None if checker.predicate(signature).is_some() => return None,
            None => speller.spell(checker.return_type(signature), Binding::Function)?,
        };
        let annotation = format!(": {{ {METHOD}{generics}({}): {result} }}{}", parameters.join(", "), index(function));
        splices.insert(0, Splice::insert(function.file.id, at, annotation));
        Some(self.unemitted(rank, declaration, title(declaration), splices)?.importing(speller))
    }
}

fn title(node: NodeRef<'_>) -> String {
    let subject =
        std::iter::once(node).chain(node.ancestors()).find(|node| node.name().atom().is_some()).unwrap_or(node);
    format!("Give {} the type of a method", named(subject))
}

pub(super) fn index(near: NodeRef<'_>) -> String {
    format!("[{}]", text::quoted(METHOD, text::quote_of(near.file)))
}

/// Within an object type, `this` would mean something else.
fn mentions_this(node: NodeRef<'_>) -> bool {
    node.subtree().any(|part| {
        matches!(
            part.kind(),
            Node::ThisType | Node::This { .. } | Node::TypePredicate { subject: crate::syntax::Atom::THIS, .. }
        )
    })
}

/// Puts a colon for the `=>` of a function type.
fn arrow_as_colon(function: NodeRef<'_>) -> Option<Splice> {
    let (data, source) = (function.function()?, &**function.file.text);
    let last = function.list(data.parameters).next_back().or(function.opt(data.this_parameter))?.place().end as usize;
    let close = text::after(source, text::after(source, last, ",").unwrap_or(last), ")")?;
    let end = text::after(source, close, "=>")?;
    let start = if source[close..end].trim() == "=>" { close } else { end - "=>".len() };
    Some(Splice::new(function.file.id, start..end, ":"))
}

//! Waivers. The compiler keeps parameters bivariant where the target is a method, so a function type that is wanted
//! becomes a method, or the type of one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::parameter::annotation_removed;
use super::{Grouping, Proposal, Proposer, Rank, named};
use crate::checker::origins::{Leaf, Traced, Via};
use crate::checker::{Binding, Sig, SignatureKind, Ty};
use crate::discover::CheckOptions;
use crate::fix::edit::{Exposure, Region, Splice, Spot};
use crate::fix::waiver_helper;
use crate::fix::{by_name, exposure, text};
use crate::program::debt::{WAIVER_HELPER, WAIVER_HELPER_WITH_THIS, WAIVER_MARK, WAIVER_METHOD as METHOD};
use crate::program::{FileId, NodeRef, SourceFile};
use crate::syntax::{ClassKind, FunctionKind, Keyword, Modifiers, Node, SymbolFlags};

/// The files for which `proposals` spell out the type of a method at several places, going by each finding's first.
pub(super) fn crowded_files(proposals: &[(Spot, Proposal)]) -> FxHashSet<FileId> {
    let firsts = proposals.chunk_by(|one, other| one.0 == other.0).map(|all| &all[0].1.edit);
    let mut places: FxHashMap<Region, usize> = FxHashMap::default();
    // The long form names the method twice.
    places.extend(firsts.flat_map(|edit| &edit.splices).map(|it| (it.region, it.text.matches(METHOD).count())));
    let mut counts: FxHashMap<FileId, usize> = FxHashMap::default();
    places.into_iter().for_each(|(region, count)| *counts.entry(region.file).or_default() += count);
    counts.into_iter().filter(|&(_, count)| count > 2).map(|(file, _)| file).collect()
}

impl<'p> Proposer<'_, 'p> {
    pub(super) fn waiver_proposals(&self, site: NodeRef<'p>, faults: &[Traced<'p>]) -> Vec<Proposal> {
        let leaves: Vec<&Leaf<'p>> = faults.iter().flat_map(|fault| &fault.leaves).collect();
        if self.grouping == Grouping::Apart {
            return leaves.iter().flat_map(|leaf| self.waivers(leaf)).collect();
        }
        let choices =
            faults.iter().flat_map(|fault| fault.leaves.iter().map(move |leaf| (fault, leaf))).map(|(fault, leaf)| {
                let others = self.waiver_of_use(fault, leaf).into_iter().chain(self.waiver_of_value(leaf, &leaves));
                self.waivers(leaf).into_iter().chain(others).collect()
            });
        self.combined(choices.collect()).into_iter().chain(self.waiver_of_receiver(site)).collect()
    }

    /// Whether the waivers of `file` are written with the helper type: it has several, or will have.
    pub(super) fn shares_helper(&self, file: &SourceFile) -> bool {
        (self.crowded.contains(&file.id) || text::has(&file.text, METHOD)) && self.helper_fits(file)
    }

    /// Those of the project that owns `file`, which need not be the project that has the finding.
    pub(super) fn options_of(&self, file: &SourceFile) -> &'p CheckOptions {
        let program = self.checker.environment.program;
        program.project_of(file.id).map_or(self.checker.options, |id| &program.repository().project(id).options)
    }

    fn helper_fits(&self, file: &SourceFile) -> bool {
        waiver_helper::fits(self.checker.environment.program, file)
    }

    /// The type of a method, with `arguments` as a tuple type of its parameters.
    pub(super) fn type_of_method(&self, file: &SourceFile, arguments: &str, result: &str) -> String {
        match self.shares_helper(file) {
            true => format!("{WAIVER_HELPER}<{arguments}, {result}>"),
            false => format!("{{ {METHOD}(...args: {arguments}): {result} }}{}", self.index(file)),
        }
    }

    pub(super) fn index(&self, file: &SourceFile) -> String {
        format!("[{}]", text::quoted(METHOD, text::quote_in(self.checker.environment.program, file)))
    }

    /// Where an alias is too widely used to be loosened, the one declaration that is written with it takes the waiver.
    fn waiver_of_use(&self, fault: &Traced<'p>, leaf: &Leaf<'p>) -> Option<Proposal> {
        let (checker, function) = (self.checker, leaf.wide.declaration()?.parent());
        let on_path = leaf.path.iter().rev().flat_map(|hop| hop.declarations).flatten().filter_map(NodeRef::annotation);
        let origins = fault.wide.origins.iter().flat_map(|origin| [origin.node, origin.holder]);
        let names_function = |node: &NodeRef<'p>| {
            let signature = || checker.sole_signature(checker.type_of_node(*node), SignatureKind::Call);
            let is_wide = |it: Sig<'p>| it.parameters.iter().any(|&it| checker.type_of_property(it) == leaf.wide.ty);
            matches!(node.kind(), Node::TypeReference { .. })
                && node.parent().annotation() == Some(*node)
                && signature().is_some_and(|it| it.declaration == Some(function) && is_wide(it))
        };
        let reference = on_path.chain(origins).find(names_function).filter(|it| !mentions_this(*it))?;
        let (data, speller) = (function.function()?, self.speller(reference));
        let written = function.opt(data.return_type).filter(|it| !matches!(it.kind(), Node::TypePredicate { .. }))?;
        if !function.is_own() || !data.type_parameters.is_empty() || data.this_parameter.is_some() || has_any(reference)
        {
            return None;
        }
        let result = match written.kind() {
            Node::Keyword(keyword) if keyword != Keyword::Any => written.text().to_owned(),
            _ => format!("{}<{}>", speller.utility("ReturnType")?, reference.text()),
        };
        let arguments = format!("{}<{}>", speller.utility("Parameters")?, reference.text());
        let splice = Splice::replace(reference, self.type_of_method(reference.file, &arguments, &result));
        self.proposal(Rank::WaiveValue, reference, title(reference), vec![splice])
    }

    fn waivers(&self, leaf: &Leaf<'p>) -> Vec<Proposal> {
        // How the parameters of a callback are compared is up to the signature that takes it.
        let outer = leaf.path.iter().rev().filter(|hop| matches!(hop.via, Via::Parameter(..))).skip(1);
        let outer = outer.flat_map(|hop| hop.declarations).flatten().map(|parameter| (Rank::WaiveOuter, parameter));
        let parameters = leaf.wide.declaration().map(|parameter| (Rank::Waive, parameter)).into_iter().chain(outer);
        parameters
            .filter(|(_, parameter)| parameter.is_own())
            .flat_map(|(rank, parameter)| self.waivers_of(rank, parameter.parent()))
            .collect()
    }

    /// Where the wanted type is a library's, the value takes the waiver: its declaration gets the type of a method with
    /// the wide parameters. Nothing may call it by its name, since such a call would be checked less.
    fn waiver_of_value(&self, leaf: &Leaf<'p>, all: &[&Leaf<'p>]) -> Option<Proposal> {
        let function = Some(leaf.narrow.declaration()?.parent()).filter(|function| function.is_inline_function())?;
        // A wrapper such as `useCallback` may stand between them, if it gives back the type that it is given.
        let is_wrapped = matches!(function.parent().kind(), Node::Call { .. });
        let declaration = if is_wrapped { function.parent().parent() } else { function.parent() };
        let name = declaration.name().atom().filter(|_| declaration.initializer().is_some())?;
        // `other.name` may be a property's own name, but is never a variable's.
        let is_variable = matches!(declaration.kind(), Node::Variable { .. });
        let is_same = |read: &NodeRef<'p>| !is_variable || read.is_identifier(name);
        // `name(…)`, and also `name.call(…)` and `name!(…)`.
        let is_called = |read: NodeRef<'p>| {
            let user = read.ancestors().find(|it| !matches!(it.kind(), Node::Member { .. } | Node::NonNull { .. }));
            user.is_some_and(|it| matches!(it.kind(), Node::Call { callee, .. } if it.to(callee).contains(read)))
        };
        if leaf.wide.declaration().is_some_and(NodeRef::is_own)
            || exposure::of(declaration) == Exposure::Exported
            || self.checker.declaration(declaration).ty() != self.checker.type_of_expression(function)
            || by_name::uses(function.file, name).into_iter().filter(is_same).any(is_called)
        {
            return None;
        }
        let wide: Vec<_> = all.iter().filter_map(|leaf| Some((leaf.narrow.declaration()?, leaf.wide.ty))).collect();
        self.annotated_as_method(Rank::WaiveValue, declaration, function, &wide)
    }

    fn waivers_of(&self, rank: Rank, function: NodeRef<'p>) -> impl Iterator<Item = Proposal> {
        let derived = |rank| self.with_helper(rank, function).or_else(|| self.as_type_of_method(rank, function));
        let (best, other) = match function.function_kind() {
            // An accessor cannot override a method, so a member may have to stay a property.
            Some(FunctionKind::FunctionType) => match self.as_method(rank, function) {
                Some(method) => (Some(method), derived(Rank::WaiveValue)),
                None => (derived(rank), None),
            },
            Some(FunctionKind::CallSignature) => (self.without_call_signature(rank, function), None),
            Some(FunctionKind::Arrow | FunctionKind::Expression) => {
                (self.annotated_as_method(rank, function.parent(), function, &[]), None)
            }
            _ => (None, None),
        };
        best.into_iter().chain(other)
    }

    /// `send: (to: A) => void` becomes `/* bivariant */ send(to: A): void`.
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
        let mark = Splice::insert(function.file.id, property.place().start as usize, format!("{WAIVER_MARK} "));
        let splices = vec![Splice::new(function.file.id, colon..start, ""), arrow_as(function, ":")?, mark];
        self.unemitted(rank, function, format!("Declare {} as a method", named(property)), splices)
    }

    /// `(to: A) => void` becomes `Bivariant<[to: A], void>`, and `(this: B, to: A) => void` a `BivariantOn<B, …>`.
    fn with_helper(&self, rank: Rank, function: NodeRef<'p>) -> Option<Proposal> {
        let (file, place, checker) = (function.file, function.place(), self.checker);
        let keeps_name =
            self.options_of(file).emits_declarations && matches!(function.parent().kind(), Node::TypeAlias { .. });
        // The result and `this` are read at once, so an alias there could lead back here: `type Next = Bivariant<[], Next>`.
        let may_be_circular = |part: NodeRef<'p>| match part.kind() {
            Node::TypeReference { name, .. }
                if function.ancestors().any(|it| matches!(it.kind(), Node::TypeAlias { .. })) =>
            {
                let symbol = checker.resolve_entity(part.to(name), SymbolFlags::TYPE);
                symbol.is(SymbolFlags::TYPE_ALIAS) && symbol.declarations().any(NodeRef::is_own)
            }
            _ => false,
        };
        let data = function.function()?;
        let this = function.opt(data.this_parameter);
        let mut read_at_once = function.opt(data.return_type).into_iter().chain(this).flat_map(NodeRef::subtree);
        if !(self.shares_helper(file) || keeps_name && self.helper_fits(file))
            || !self.has_plain_signature(function)
            || read_at_once.any(may_be_circular)
            || function.subtree().any(|part| matches!(part.kind(), Node::TypeQuery { .. } | Node::Infer { .. }))
        {
            return None;
        }
        let (start, end) = with_parentheses(function);
        let arrow = arrow_as(function, "],")?;
        let close = Some(arrow.region.start as usize - 1).filter(|&close| file.text[close..].starts_with(')'))?;
        let (head_end, head) = match this {
            None => (place.start as usize + "(".len(), format!("{WAIVER_HELPER}<[")),
            Some(this) => {
                let (source, stop) = (&**file.text, this.place().end as usize);
                let (comma, written) = (text::after(source, stop, ",").unwrap_or(stop), this.annotation()?);
                let has_comment = source[start..comma].contains('/');
                let head = (!has_comment).then(|| format!("{WAIVER_HELPER_WITH_THIS}<{}, [", written.text()))?;
                (close.min(source.len() - source[comma..].trim_start_matches(' ').len()), head)
            }
        };
        let splices = vec![
            Splice::new(file.id, start..head_end, head),
            Splice::new(file.id, close..arrow.region.end as usize, arrow.text),
            Splice::new(file.id, place.end as usize..end, ">"),
        ];
        self.proposal(rank, function, title(function), splices)
    }

    /// Whether a tuple type and a result say all that the signature of `function` does, but for its `this`.
    fn has_plain_signature(&self, function: NodeRef<'p>) -> bool {
        // Under this option, an optional element does not take `undefined` as an optional parameter does.
        let is_exact = self.checker.options.exact_optional_property_types;
        let is_plain = |parameter: NodeRef<'p>| {
            let is_optional = parameter.has(Modifiers::OPTIONAL) || parameter.initializer().is_some();
            parameter.pattern().is_none()
                && (parameter.annotation().is_some() || function.has_body())
                && !(is_exact && is_optional)
        };
        function.function().is_some_and(|data| {
            data.type_parameters.is_empty()
                && function.list(data.parameters).all(is_plain)
                && function.opt(data.return_type).is_none_or(|it| !matches!(it.kind(), Node::TypePredicate { .. }))
        })
    }

    /// `(to: A) => void` becomes `{ bivarianceHack(to: A): void }["bivarianceHack"]`.
    fn as_type_of_method(&self, rank: Rank, function: NodeRef<'p>) -> Option<Proposal> {
        let (file, place, (start, end)) = (function.file, function.place(), with_parentheses(function));
        let splices = vec![
            Splice::new(file.id, start..place.start as usize, format!("{{ {METHOD}")),
            arrow_as(function, ":").filter(|_| !mentions_this(function))?,
            Splice::new(file.id, place.end as usize..end, format!(" }}{}", self.index(file))),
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
            splices.push(Splice::insert(file, end, format!("{}{semicolon}", self.index(owner.file))));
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
            let close = format!("}}{} & {{", self.index(owner.file));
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
        // Each declaration of a `var` has to give it the same type.
        let is_repeated = declaration.subtree().nth(1).is_some_and(|target| match target.kind() {
            Node::Binding { symbol, .. } => target.file.syntax.symbol(symbol).declarations().len() > 1,
            _ => false,
        });
        let name =
            declaration.name().atom().filter(|_| is_declaration && !is_repeated && data.this_parameter.is_none())?;
        let at = text::after(source, declaration.place().name_start as usize, name.as_str())
            .filter(|&at| text::after(source, at, "=").is_some())?;
        let (checker, mut speller, mut splices) = (self.checker, self.speller(function), Vec::new());
        let signature = checker.signature_of(function);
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
        let (file, parameters) = (function.file, parameters.join(", "));
        let annotation = match self.shares_helper(file) && self.has_plain_signature(function) {
            true => format!(": {WAIVER_HELPER}<[{parameters}], {result}>"),
            false => format!(": {{ {METHOD}{generics}({parameters}): {result} }}{}", self.index(file)),
        };
        splices.insert(0, Splice::insert(function.file.id, at, annotation));
        Some(self.unemitted(rank, declaration, title(declaration), splices)?.importing(speller))
    }
}

fn title(node: NodeRef<'_>) -> String {
    let subject =
        std::iter::once(node).chain(node.ancestors()).find(|node| node.name().atom().is_some()).unwrap_or(node);
    format!("Give {} the type of a method", named(subject))
}

/// Where a function type starts and ends, with the parentheses that it needs in a union and a waiver does not.
fn with_parentheses(function: NodeRef<'_>) -> (usize, usize) {
    let (source, start, end) = (&function.file.text, function.place().start as usize, function.place().end as usize);
    if source[..start].ends_with('(') && source[end..].starts_with(')') { (start - 1, end + 1) } else { (start, end) }
}

fn has_any(node: NodeRef<'_>) -> bool {
    node.subtree().any(|part| part.kind() == Node::Keyword(Keyword::Any))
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

/// Puts `text` for the `=>` of a function type.
fn arrow_as(function: NodeRef<'_>, text: &str) -> Option<Splice> {
    let (data, source) = (function.function()?, &**function.file.text);
    let last = function.list(data.parameters).next_back().or(function.opt(data.this_parameter))?.place().end as usize;
    let close = text::after(source, text::after(source, last, ",").unwrap_or(last), ")")?;
    let end = text::after(source, close, "=>")?;
    let start = if source[close..end].trim() == "=>" { close } else { end - "=>".len() };
    Some(Splice::new(function.file.id, start..end, text))
}

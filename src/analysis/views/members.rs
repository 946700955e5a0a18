//! The table of views: what becomes of each member.

use super::source::{accessors, function_signature, read_type};
use super::{Generator, MAX_NAMED_MEMBERS, Modifier, Unreadable};
use crate::checker::positions::Position;
use crate::checker::{IndexInfo, Prop, PropFlags, Sig, SignatureKind, Ty, printable_name};
use crate::text::some_of;

const ANY_MODIFIER: &[Modifier] = &[Modifier::Out, Modifier::In, Modifier::InOut];

const CALL_SIGNATURE: &str = "the call signature";
const CONSTRUCT_SIGNATURE: &str = "the construct signature";

/// The members of one object type, as a view has them.
#[derive(Default)]
pub(super) struct Members<'p> {
    pub lines: Vec<String>,
    fates: Vec<Fate<'p>>,
}

/// What became of one member of the original type.
struct Fate<'p> {
    name: String,
    ty: Ty<'p>,
    is_kept: bool,
}

impl<'p> Members<'p> {
    fn add(&mut self, name: String, ty: Ty<'p>, lines: Vec<String>) {
        self.fates.push(Fate { name, ty, is_kept: !lines.is_empty() });
        self.lines.extend(lines);
    }
}

impl<'p> Generator<'_, 'p> {
    /// Inherited members are included. Private and protected ones are not, since no interface can have them.
    pub(super) fn members(&mut self, owner: Ty<'p>) -> Members<'p> {
        let (checker, mut members) = (self.checker, Members::default());
        let shape = checker.shape(owner);
        for (signatures, name) in [(shape.calls, CALL_SIGNATURE), (shape.constructs, CONSTRUCT_SIGNATURE)] {
            let Some(&first) = signatures.first() else { continue };
            let lines: Vec<_> = signatures.iter().filter_map(|&signature| self.signature(signature, ": ")).collect();
            members.add(name.to_owned(), checker.type_of_signature(first), lines);
        }
        for &index in shape.indexes {
            let line = self.attempt(|generator| generator.index(index));
            members.add("an index signature".to_owned(), index.value, Vec::from_iter(line));
        }
        for &property in checker.properties(owner).iter().filter(|property| !property.is(PropFlags::HIDDEN)) {
            let lines = self.attempt(|generator| generator.property(owner, property)).unwrap_or_default();
            members.add(printable_name(property.name), checker.type_of_property(property), lines);
        }
        members
    }

    /// A type exists for calling it, if it can be called, and else for the members that use its parameters. Says so if
    /// the view cannot be called, or lacks most of those members.
    pub(super) fn gutting(&mut self, members: &Members<'p>) -> Option<String> {
        let generic: Vec<&Fate<'p>> =
            members.fates.iter().filter(|fate| self.depends_on(fate.ty, ANY_MODIFIER)).collect();
        let lost: Vec<&str> = generic.iter().filter(|fate| !fate.is_kept).map(|fate| &*fate.name).collect();
        let parameters: Vec<String> =
            self.varying.iter().map(|&(parameter, _)| self.checker.display(parameter)).collect();
        let (parameters, names) = (parameters.join(" or "), some_of(&lost, MAX_NAMED_MEMBERS));
        match lost.iter().find(|name| [CALL_SIGNATURE, CONSTRUCT_SIGNATURE].contains(name)) {
            Some(signature) => Some(format!("leaves out {signature}, so it cannot be invoked")),
            None if lost.len() * 2 <= generic.len() => None,
            None if lost.len() == generic.len() => {
                Some(format!("leaves out every member that uses {parameters}: {names}"))
            }
            None => Some(format!(
                "leaves out {} of the {} members that use {parameters}: {names}",
                lost.len(),
                generic.len()
            )),
        }
    }

    /// Notes a member whose type is lost for want of a way to write it.
    fn written<T>(&mut self, name: &str, text: Option<T>) -> Option<T> {
        if text.is_none() && !self.unwritable.iter().any(|other| other == name) {
            self.unwritable.push(name.to_owned());
        }
        text
    }

    /// What stands for a result that cannot be given.
    fn unknown(&self) -> Option<String> {
        (self.unreadable == Unreadable::Unknown).then(|| "unknown".to_owned())
    }

    fn index(&mut self, index: IndexInfo<'p>) -> Option<String> {
        let value = self.project(index.value).map(|code| code.text).or_else(|| self.unknown())?;
        let readonly = index.readonly || !self.fits(index.value, Position::INVARIANT);
        self.fits(index.key, Position::IN).then(|| self.writer.index(IndexInfo { readonly, ..index }, &value))?
    }

    fn property(&mut self, owner: Ty<'p>, property: Prop<'p>) -> Option<Vec<String>> {
        let (checker, name) = (self.checker, printable_name(property.name));
        let key = self.written(&name, self.writer.key(property))?;
        let (read, write) = (read_type(checker, property), checker.write_type(property));
        let mark = if property.is_optional() { "?" } else { "" };
        let is_writable = property.is_writable();
        if self.fits(read, Position::OUT) && (!is_writable || self.fits(write, Position::IN)) {
            let whole = self.attempt(|generator| generator.writer.property(property, &key));
            let whole = whole.or_else(|| {
                let readonly = if is_writable { "" } else { "readonly " };
                Some(vec![format!("{readonly}{key}{mark}: {}", self.looked_up(owner, property, &key)?)])
            });
            return self.written(&name, whole);
        }
        if property.is(PropFlags::METHOD) {
            let overloads = checker.signatures(read, SignatureKind::Call).iter();
            let kept = overloads.filter_map(|&overload| self.signature(overload, ": "));
            return Some(kept.map(|overload| format!("{key}{mark}{overload}")).collect());
        }
        let is_write_only = property.flags & PropFlags::ACCESSOR == PropFlags::SETTER;
        let getter = (!is_write_only).then(|| self.project(read)).flatten().map(|code| code.text);
        let getter =
            getter.or_else(|| self.fits(read, Position::OUT).then(|| self.looked_up(owner, property, &key))?);
        // Nobody means to keep `put: (value: T) => void` in an `out` view for the sake of replacing it.
        let is_wanted = property.is(PropFlags::SETTER) || self.depends_on(write, &[Modifier::In]);
        // An accessor cannot be optional.
        if is_writable && is_wanted && !property.is_optional() && self.fits(write, Position::IN) {
            let setter = self.writer.text(write);
            if let Some(setter) = self.written(&name, setter) {
                return Some(accessors(&key, getter.as_deref().unwrap_or("unknown"), &setter));
            }
        }
        let is_function = function_signature(checker, checker.non_nullable(read)).is_some();
        let ty = getter.or_else(|| self.unknown().filter(|_| !is_function)).filter(|_| !is_write_only)?;
        Some(vec![format!("readonly {key}{mark}: {ty}")])
    }

    /// `Store<T>["read"]`, for a member whose type has no name here.
    fn looked_up(&mut self, owner: Ty<'p>, property: Prop<'p>, key: &str) -> Option<String> {
        let index = match key.strip_prefix('[').and_then(|key| key.strip_suffix(']')) {
            Some(symbol) => format!("typeof {symbol}"),
            None => super::names::quoted(property.name.as_str()),
        };
        let mentioned = self.writer.mentioned.len();
        let text = self.writer.ty(owner).map(|owner| format!("{}[{index}]", owner.text));
        if !self.depends_on(self.checker.type_of_property(property), ANY_MODIFIER) {
            self.writer.mentioned.truncate(mentioned);
        }
        text
    }

    /// Absent where a parameter does not fit: widening one would let in what the original does not take.
    pub(super) fn signature(&mut self, signature: Sig<'p>, arrow: &str) -> Option<String> {
        let checker = self.checker;
        let inputs = checker.with_return_type(signature, checker.known.void);
        inputs.predicate.set(crate::checker::Noted::given(None));
        let inputs = checker.type_of_signature(inputs);
        if !self.fits(inputs, Position::OUT) {
            return None;
        }
        if self.fits(checker.type_of_signature(signature), Position::OUT)
            && let Some(whole) = self.attempt(|generator| generator.writer.signature(signature, arrow))
        {
            return Some(whole);
        }
        let name =
            signature.declaration.and_then(|node| node.name().atom()).map_or("a signature", |name| name.as_str());
        let before = self.writer.enter(signature.generics());
        let text = self.attempt(|generator| {
            let head = generator.writer.head(signature);
            let head = generator.written(name, head)?;
            let result = generator.project(checker.return_type(signature)).map(|code| code.text);
            let still_takes = generator.depends_on(inputs, ANY_MODIFIER).then(|| "unknown".to_owned());
            Some(format!("{head}{arrow}{}", result.or(still_takes).or_else(|| generator.unknown())?))
        });
        self.writer.scope.truncate(before);
        text
    }
}

//! The account of `bivar fix` in words: the edits that are made, and what is left.

use crate::cli::terminal;
use crate::fix::{Account, Done, Left};
use crate::report::Rule;
use crate::text::{count, number};

/// How many edits of a kind, how many causes that are left, and how many refused edits of a kind for each cause, the
/// account lists. `--json` has more.
const LISTED_EDITS: usize = 40;
const LISTED_CAUSES: usize = 5;
const LISTED_TRIES: usize = 2;

pub fn listing(account: &Account) -> Vec<String> {
    let mut lines = Vec::new();
    let width = number(account.before).len();
    let entry = |count: &str, text: &str| {
        let counts = std::iter::once(count).chain(std::iter::repeat(""));
        let line = |(text, count)| format!("  {count:>width$}  {text}");
        terminal::wrap(text, width + "    ".len()).into_iter().zip(counts).map(line).collect::<Vec<_>>()
    };
    for edits in account.edits.chunk_by(|one, other| one.kind == other.kind) {
        let cleared = count(edits.iter().map(|edit| edit.clears).sum(), "finding");
        lines.push(format!("{} for {cleared}:", count(edits.len(), edits[0].kind.policy().noun)));
        for edit in edits.iter().take(LISTED_EDITS) {
            lines.extend(entry(&number(edit.clears), &made(edit)));
            let hazard = edit.hazard.iter().map(|it| format!("May hide a bug: {}:{} {}", it.file, it.line, it.message));
            lines.extend(hazard.flat_map(|text| entry("", &text)));
        }
        lines.extend(more(edits.len(), LISTED_EDITS));
        lines.push(String::new());
    }
    if account.after > 0 {
        let (findings, causes) = (count(account.after, "finding"), count(account.left.len(), "cause"));
        lines.push(format!("Left for you, {findings} from {causes}:"));
        for left @ Left { cause, findings, file, line, message, .. } in account.left.iter().take(LISTED_CAUSES) {
            lines.extend(entry(&number(*findings), &format!("{file}:{line}  {message} (cause {cause})")));
            lines.extend(tries(left).iter().chain([&left.next_step]).flat_map(|text| entry("", text)));
        }
        lines.extend(more(account.left.len(), LISTED_CAUSES));
        lines.push(String::new());
    }
    lines
}

/// The last line of a run that found no finding of its rule.
pub fn nothing_to_fix(account: &Account) -> String {
    match account.method_findings {
        methods @ 1.. if account.rule == Rule::FunctionBivariance => format!(
            "There is no function-bivariance finding. For the {}, run `bivar fix --rule method-bivariance`.",
            count(methods, "method-bivariance finding")
        ),
        _ => format!("Nothing to fix: there is no {} finding.", account.rule),
    }
}

fn made(edit: &Done) -> String {
    let uses = edit.uses.filter(|&uses| uses > 0).map(|uses| format!("reaches {}", count(uses, "use")));
    let notes = [uses, edit.exported.then(|| "changes an exported type".to_owned()), Some(format!("edit {}", edit.id))];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    format!("{}:{}  {} ({})", edit.file, edit.line, edit.title, notes.join("; "))
}

fn tries(left: &Left) -> Vec<String> {
    let kinds = left.tried.chunk_by(|one, other| one.kind == other.kind);
    let listed = kinds.flat_map(|same| same.iter().take(LISTED_TRIES));
    listed.flat_map(|it| [format!("Tried: {}", it.title), format!("Refused at {}", it.refused)]).collect()
}

fn more(all: usize, listed: usize) -> Option<String> {
    (all > listed).then(|| format!("  and {} more, which --json lists", number(all - listed)))
}

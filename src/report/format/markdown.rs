//! `summary.md`: short enough for a pull request comment, whatever the size of the audit.
//!
//! Whatever comes from the repository stands in a code span, where it can be no markup, link or mention.

use crate::report::history::Run;
use crate::report::risk::{Need, WorkList};
use crate::report::{Document, Risk, Rule};
use crate::text::{self, Piece, clip, count, number, printable};

/// With these limits the text stays far below the 65,536 characters of a GitHub comment.
const ROWS: usize = 10;
const PACKAGE_ROWS: usize = 20;
const CELL_CHARS: usize = 320;

pub fn render(report: &Document, trend: &[Run]) -> String {
    let mut blocks = vec![headline(report), totals(report, trend), trust(report)];
    let mut new: Vec<_> = report.findings.iter().filter(|finding| finding.new == Some(true)).collect();
    new.sort_by_key(|finding| (finding.rule, finding.rank()));
    blocks.extend(table("New findings", &["Where", "Rule", "What", "Risk"], ROWS, new, |finding| {
        let place = code(&format!("{}:{}", finding.file, finding.line));
        vec![place, finding.rule.to_string(), prose(&finding.message), risk(finding.risk, finding.needs.first())]
    }));
    let work = WorkList::of(report);
    let header = ["Findings", "Rule", "Cause", "Next step", "Owners", "Risk"];
    blocks.extend(table("Largest causes, hazards first", &header, ROWS, work.causes, |cause| {
        let title = format!("{}<br>{}", prose(&cause.title), code(&format!("{}:{}", cause.file, cause.line)));
        vec![
            number(cause.findings),
            cause.rule.to_string(),
            title,
            prose(&cause.next_step),
            code(&cause.owners.join(" ")),
            risk(cause.risk, cause.needs.first()),
        ]
    }));
    let header = ["Sites", "Declaration", "Risk", "Owners"];
    blocks.extend(table("Methods at fault, hazards first", &header, ROWS, work.culprits.iter().collect(), |culprit| {
        let at = culprit.declaration;
        let title = format!("{}<br>{}", prose(&at.headline()), code(&format!("{}:{}", at.file, at.line)));
        vec![number(culprit.findings.len()), title, risk(Some(at.risk), at.need.as_ref()), code(&at.owners.join(" "))]
    }));
    let header = ["Package", "Readiness", "Function", "Method", "Undecided", "Next step"];
    blocks.extend(table("Packages", &header, PACKAGE_ROWS, report.packages.iter().collect(), |package| {
        vec![
            code(&package.name),
            package.readiness.to_string(),
            number(package.findings.function),
            number(package.findings.method),
            number(package.undecided),
            prose(&package.next_step),
        ]
    }));
    blocks.join("\n\n") + "\n"
}

fn risk(risk: Option<Risk>, need: Option<&Need>) -> String {
    let place = |need: &Need| format!("<br>{} {}", code(&format!("{}:{}", need.file, need.line)), prose(&need.message));
    risk.map_or("", Risk::as_str).to_owned() + &need.map(place).unwrap_or_default()
}

fn headline(report: &Document) -> String {
    let found =
        format!("## bivar: {} from {}", count(report.findings.len(), "finding"), count(report.causes.len(), "cause"));
    match &report.baseline {
        Some(baseline) => format!("{found} ({} new, {} fixed)", number(baseline.new), number(baseline.fixed.len())),
        None => found,
    }
}

fn totals(report: &Document, trend: &[Run]) -> String {
    let previous = trend.iter().rev().nth(1);
    let mut lines = vec![match previous {
        Some(run) => format!("| Rule | Findings | Since {} |\n| --- | --: | --: |", prose(&run.date)),
        None => "| Rule | Findings |\n| --- | --: |".to_owned(),
    }];
    for rule in Rule::ALL {
        let now = report.summary.findings.of(rule);
        let change = previous.map(|run| format!(" {:+} |", now as i128 - run.summary.findings.of(rule) as i128));
        lines.push(format!("| {rule} | {} |{}", number(now), change.unwrap_or_default()));
    }
    lines.join("\n")
}

fn trust(report: &Document) -> String {
    let summary = &report.summary;
    format!(
        "Audited {} in {}: {} of {} undecided, {}, {}, {}.{}",
        count(summary.coverage.files, "file"),
        count(report.packages.len(), "package"),
        number(summary.undecided),
        count(summary.coverage.sites, "site"),
        count(summary.problems, "problem"),
        count(summary.silenced, "silenced finding"),
        count(report.unused_ignores.len(), "unused ignore comment"),
        summary.coverage.debt().map(|debt| format!(" The code has {debt}.")).unwrap_or_default(),
    )
}

fn table<T>(title: &str, header: &[&str], limit: usize, rows: Vec<&T>, cells: fn(&T) -> Vec<String>) -> Option<String> {
    let mut text = format!("### {title}\n\n| {} |\n|{}", header.join(" | "), " --- |".repeat(header.len()));
    for row in rows.iter().take(limit) {
        text += &format!("\n| {} |", cells(row).join(" | "));
    }
    if rows.len() > limit {
        text += &format!("\n\n{} more are in the full report.", number(rows.len() - limit));
    }
    (!rows.is_empty()).then_some(text)
}

/// A code span that is fit for a table cell.
fn code(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    // Renderers disagree on whether `\\|` ends a cell, so a backslash never touches a pipe.
    text::code(&printable(&clip(text, CELL_CHARS)).replace("\\|", "\\ |").replace('|', "\\|"))
}

/// A sentence of ours, with code between backticks. Any other word that could be markup becomes code too.
fn prose(text: &str) -> String {
    let word = |word: &str| {
        let bare = word.trim_end_matches(['.', ',', ':', ';']);
        let is_plain = bare.chars().all(|c| c.is_alphanumeric() || "-',()…".contains(c));
        if is_plain { word.to_owned() } else { code(bare) + &word[bare.len()..] }
    };
    let mut result = String::new();
    let mut room = CELL_CHARS;
    for piece in text::pieces(text) {
        let (Piece::Words(whole) | Piece::Code(whole)) = piece;
        let part = match piece {
            Piece::Code(_) => code(&clip(whole, room)),
            Piece::Words(_) => clip(whole, room).split(' ').map(word).collect::<Vec<_>>().join(" "),
        };
        // Two spans that touch would make one longer fence.
        if result.ends_with('`') && part.starts_with('`') {
            result.push(' ');
        }
        result += &part;
        let Some(left) = room.checked_sub(whole.chars().count()) else { break };
        room = left;
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_ends_up_inside_code_spans() {
        assert_eq!(prose("Widen `a` to `A | B`."), "Widen `a` to `A \\| B`.");
        assert_eq!(prose("Ask @team, see <img> or www.example.com."), "Ask `@team`, see `<img>` or `www.example.com`.");
        assert_eq!(prose("Type `` `<b>${T}` `` or `x`"), "Type `` `<b>${T}` `` or `x`");
        assert_eq!(prose("A stray ` <b>"), "A stray `` ` `` `<b>`");
        assert_eq!(code("a`b\n"), "`` a`b\\n ``");
    }
}

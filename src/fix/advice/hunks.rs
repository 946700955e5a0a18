//! An edit as whole lines, before and after.

use crate::fix::edit::Splice;
use crate::fix::text;
use crate::program::{Lines, Program};
use crate::report::Hunk;

/// `splices` are in order and apart. Those that share a line make one hunk.
pub fn of(program: &Program, lines: &Lines<'_>, splices: &[Splice]) -> Vec<Hunk> {
    let stop = |splice: &Splice| text::line_stop(&program.file(splice.region.file).text, splice.region.end as usize);
    let share_line =
        |one: &Splice, next: &Splice| one.region.file == next.region.file && next.region.start as usize <= stop(one);
    let hunk = |group: &[Splice]| {
        let file = program.file(group[0].region.file);
        let (start, end) =
            (text::line_start(&file.text, group[0].region.start as usize), stop(&group[group.len() - 1]));
        let (mut new, mut copied) = (String::new(), start);
        for splice in group {
            new += &file.text[copied..splice.region.start as usize];
            new += &splice.text;
            copied = splice.region.end as usize;
        }
        new += &file.text[copied..end];
        let line = lines.of(file.id).line(start as u32);
        Hunk { file: file.name.clone(), line, old: file.text[start..end].to_owned(), new }
    };
    splices.chunk_by(share_line).map(hunk).collect()
}

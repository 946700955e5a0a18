//! Turns byte offsets into lines and columns, as the compiler counts them.

/// The line starts of a text. Lines end at LF, CRLF, CR, U+2028 and U+2029.
#[derive(Debug)]
pub struct LineIndex<'t> {
    text: &'t str,
    starts: Vec<u32>,
}

impl<'t> LineIndex<'t> {
    /// Scans the whole text: keep the index for as long as there are offsets to look up.
    pub fn new(text: &'t str) -> LineIndex<'t> {
        let bytes = text.as_bytes();
        let ends = memchr::memchr3_iter(b'\n', b'\r', 0xE2, bytes).filter_map(|at| match bytes[at..] {
            [b'\r', b'\n', ..] => None,
            [b'\r' | b'\n', ..] => Some(at + 1),
            [0xE2, 0x80, 0xA8 | 0xA9, ..] => Some(at + 3),
            _ => None,
        });
        LineIndex { text, starts: std::iter::once(0).chain(ends.map(|end| end as u32)).collect() }
    }

    /// Starts at 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// The line and the column, both from 1. Columns count UTF-16 units.
    pub fn position(&self, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let before =
            &self.text[self.starts[line as usize - 1] as usize..self.text.floor_char_boundary(offset as usize)];
        let units = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        (line, units as u32 + 1)
    }

    /// The reverse of `position`. A column past the end of its line stands for that end.
    pub fn offset(&self, line: u32, column: u32) -> Option<u32> {
        let (text, mut units) = (self.text(line), 1);
        let before = (column as usize).saturating_sub(1).min(text.len());
        if text.as_bytes()[..before].is_ascii() {
            return Some(self.start(line)? + before as u32);
        }
        let found = text.char_indices().find(|(_, char)| {
            units += char.len_utf16() as u32;
            units > column
        });
        Some(self.start(line)? + found.map_or(text.len(), |(at, _)| at) as u32)
    }

    /// The offset at which `line` starts.
    pub fn start(&self, line: u32) -> Option<u32> {
        self.starts.get((line as usize).checked_sub(1)?).copied()
    }

    /// The text of `line` without its line end; empty past the last one.
    pub fn text(&self, line: u32) -> &'t str {
        let Some(start) = self.start(line) else { return "" };
        let end = self.starts.get(line as usize).map_or(self.text.len(), |&end| end as usize);
        self.text[start as usize..end].trim_end_matches(['\n', '\r', '\u{2028}', '\u{2029}'])
    }

    /// The number of lines. A final line end starts no new one.
    pub fn count(&self) -> u32 {
        self.starts.len() as u32 - u32::from(self.starts.last() == Some(&(self.text.len() as u32)))
    }
}

#[cfg(test)]
mod tests {
    use super::LineIndex;

    #[test]
    fn counts_as_the_compiler_does() {
        let text = "a\r\nb\rc\u{2028}d\n😀€e\n";
        let lines = LineIndex::new(text);
        let positions = ['a', 'b', 'c', 'd', 'e'].map(|letter| lines.position(text.find(letter).unwrap() as u32));
        assert_eq!(positions, [(1, 1), (2, 1), (3, 1), (4, 1), (5, 4)]);
        assert_eq!((lines.count(), lines.text(1), lines.text(3), lines.text(9)), (5, "a", "c", ""));
    }
}

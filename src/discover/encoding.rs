//! The one decoder for sources and configuration. It loses nothing that is needed to write a file back.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Ten times the size of the compiler's own checker, which is among the largest sources that anyone writes.
pub const MAX_FILE_BYTES: u64 = 32 << 20;

/// Text has no NUL this early, though a string literal further down may.
const BINARY_PROBE_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8Bom,
    Utf16Le,
    Utf16Be,
    /// Not valid UTF-8. Each stray byte is read as Windows-1252.
    Legacy,
}

#[derive(Debug)]
pub struct Decoded {
    /// Without the byte order mark. Line ends are as in the file.
    pub text: String,
    pub encoding: Encoding,
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("is not a regular file")]
    Irregular,
    #[error("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("is a binary file, not text")]
    Binary,
}

pub fn read_text(path: &Path) -> Result<Decoded, ReadError> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(ReadError::Irregular);
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    file.take(metadata.len()).read_to_end(&mut bytes)?;
    decode(bytes)
}

pub fn decode(mut bytes: Vec<u8>) -> Result<Decoded, ReadError> {
    let (encoding, mark) = sniff(&bytes);
    let decoded = if let Some(codec) = utf16_codec(encoding) {
        Decoded { text: codec.decode_without_bom_handling(&bytes[mark..]).0.into_owned(), encoding }
    } else {
        bytes.drain(..mark);
        match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, encoding },
            Err(error) => Decoded {
                text: mixed_chars(error.as_bytes()).map(|(char, _)| char).collect(),
                encoding: Encoding::Legacy,
            },
        }
    };
    if looks_binary(&decoded) { Err(ReadError::Binary) } else { Ok(decoded) }
}

/// Applies `edits` to the file `bytes` and leaves every other byte as it is. An edit replaces a range of the decoded
/// text; the ranges are in order and do not overlap.
pub fn splice(bytes: &[u8], edits: &[(std::ops::Range<usize>, &str)]) -> Vec<u8> {
    let (encoding, mark) = sniff(bytes);
    let body = &bytes[mark..];
    let wide_text = utf16_codec(encoding).map(|codec| codec.decode_without_bom_handling(body).0);
    let mut chars: Box<dyn Iterator<Item = (char, usize)>> = match &wide_text {
        Some(text) => Box::new(text.chars().map(|char| (char, char.len_utf16() * 2))),
        None => Box::new(mixed_chars(body)),
    };
    let (mut in_text, mut in_bytes) = (0, mark);
    let mut advance_to = |offset: usize| {
        while in_text < offset
            && let Some((char, width)) = chars.next()
        {
            in_text += char.len_utf8();
            in_bytes += width;
        }
        in_bytes.min(bytes.len())
    };
    let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for (range, text) in edits {
        result.extend(&bytes[copied..advance_to(range.start)]);
        match encoding {
            Encoding::Utf16Le => result.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16Be => result.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            _ => result.extend(text.as_bytes()),
        }
        copied = advance_to(range.end);
    }
    result.extend(&bytes[copied..]);
    result
}

/// The encoding that the first bytes show, and the length of its byte order mark.
fn sniff(bytes: &[u8]) -> (Encoding, usize) {
    match bytes {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8Bom, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Le, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Be, 2),
        // With no mark, UTF-16 shows by starting with two ASCII characters.
        [9..=126, 0, 9..=126, 0, ..] => (Encoding::Utf16Le, 0),
        [0, 9..=126, 0, 9..=126, ..] => (Encoding::Utf16Be, 0),
        _ => (Encoding::Utf8, 0),
    }
}

fn utf16_codec(encoding: Encoding) -> Option<&'static encoding_rs::Encoding> {
    match encoding {
        Encoding::Utf16Le => Some(encoding_rs::UTF_16LE),
        Encoding::Utf16Be => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

/// The characters of UTF-8 with stray bytes in it, each with its width in the file.
fn mixed_chars(bytes: &[u8]) -> impl Iterator<Item = (char, usize)> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let stray = chunk.invalid().iter().map(|&byte| {
            let char = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&[byte]).0.chars().next();
            (char.unwrap_or(char::REPLACEMENT_CHARACTER), 1)
        });
        chunk.valid().chars().map(|char| (char, char.len_utf8())).chain(stray)
    })
}

/// A lone NUL in valid UTF-8 is a string literal's. Binary data has several, or is not UTF-8 at all.
fn looks_binary(decoded: &Decoded) -> bool {
    let bytes = decoded.text.as_bytes();
    let start = &bytes[..bytes.len().min(BINARY_PROBE_BYTES)];
    let nuls = memchr::memchr_iter(0, start).count();
    nuls > 0 && (decoded.encoding == Encoding::Legacy || nuls * 32 > start.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splicing_changes_only_the_edited_bytes() {
        type Encode = fn(&str) -> Vec<u8>;
        let encoders: [(Encoding, Encode); 5] = [
            (Encoding::Utf8, |text| text.into()),
            (Encoding::Utf8Bom, |text| format!("\u{feff}{text}").into()),
            (Encoding::Utf16Le, |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
            (Encoding::Utf16Be, |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            (Encoding::Legacy, |text| text.split('é').map(str::as_bytes).collect::<Vec<_>>().join(&0xE9)),
        ];
        let before = "// é 😀\r\ntype A<T, in U> = 0; // é";
        for (encoding, encode) in encoders {
            let decoded = decode(encode(before)).unwrap();
            assert_eq!((&*decoded.text, decoded.encoding), (before, encoding));
            let at = before.find('T').unwrap();
            let edited = splice(&encode(before), &[(at..at, "out "), (at + 3..at + 6, "")]);
            assert_eq!(edited, encode("// é 😀\r\ntype A<out T, U> = 0; // é"));
        }
    }
}

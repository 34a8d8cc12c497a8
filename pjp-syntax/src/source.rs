//! Texts as editors save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::FILE_SIZE;

use crate::comment;

/// Line ends of other systems, and the spaces that reports would take for line ends.
const REPLACEMENTS: [(&str, &str); 8] = [
    ("\r\r\n", "\n"),
    ("\r\n", "\n"),
    ("\r", "\n"),
    ("\u{85}", "\n"),
    ("\u{2028}", "\n"),
    ("\u{2029}", "\n"),
    ("\u{b}", " "),
    ("\u{c}", " "),
];

/// A decoded text in which every line ends in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    /// What to call it in messages.
    pub name: String,
    text: String,
    line_starts: Vec<usize>,
}

impl Source {
    /// A text that is already decoded.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let mut text = text.trim_start_matches('\u{feff}').to_owned();
        for (other, plain) in REPLACEMENTS {
            if text.contains(other) {
                text = text.replace(other, plain);
            }
        }
        let breaks = text.match_indices('\n').map(|(offset, _)| offset + 1);
        Self { name: name.into(), line_starts: [0].into_iter().chain(breaks).collect(), text }
    }

    /// Reads the file at `path`.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is too large.
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::read(path.display().to_string(), File::open(path)?)
    }

    /// Reads `input` to its end.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is too large.
    pub fn read(name: impl Into<String>, input: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        input.take(FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > FILE_SIZE {
            let message = format!("it is over the file size limit of {} MiB", FILE_SIZE >> 20);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "it is UTF-32; save it as UTF-8",
            ));
        }
        Ok(Self::new(name, &decode(&bytes)))
    }

    /// The text.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and the column, in characters, of a byte offset. Both count from 1.
    #[must_use]
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        let before = self.text.get(self.line_starts[line - 1]..offset).unwrap_or_default();
        (line, before.chars().count() + 1)
    }

    /// The line of a byte offset, from 1.
    #[must_use]
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// A line, from 1, without its end.
    #[must_use]
    pub fn line(&self, line: usize) -> &str {
        let end = self.line_starts.get(line).map_or(self.text.len(), |next| next - 1);
        &self.text[self.line_starts[line - 1]..end]
    }
}

/// Follows a byte-order mark. Without one, the language's ASCII punctuation gives UTF-16 away,
/// and a text that is mostly UTF-8 has its other bytes taken for Windows-1252.
fn decode(bytes: &[u8]) -> String {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&b| b == 0).count();
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match (zeros(0), zeros(1)) {
        (even, odd) if even.max(odd) * 8 <= bytes.len() => {
            (if is_windows_1252(bytes) { WINDOWS_1252 } else { UTF_8 }, 0)
        }
        (even, odd) if even > odd => (UTF_16BE, 0),
        _ => (UTF_16LE, 0),
    });
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes[mark..].utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Whether, outside comments, at least half of what is not ASCII is not UTF-8 either.
fn is_windows_1252(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return false;
    }
    let lines = bytes.split(|byte| b"\n\r".contains(byte));
    let code = lines.map(|line| &line[..comment::start(line)]);
    let (mut valid, mut invalid) = (0, 0);
    for chunk in code.flat_map(<[u8]>::utf8_chunks) {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    invalid >= valid.max(1)
}

//! The one reader: turns a file, however it was saved, into plain text.

use crate::error::{At, Error, Result, refuse};
use crate::memory;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Instances and codes may be large.
pub(crate) const MAX_BYTES: u64 = 1 << 30;
/// Tables and profiles are held cell by cell, which takes many times their size.
pub(crate) const MAX_TABLE_BYTES: u64 = 1 << 27;
pub(crate) const MAX_NESTING: usize = 32;

/// A file's text, with `\n` line ends.
pub(crate) struct Source {
    /// What errors call it.
    pub name: String,
    pub text: String,
}

impl Source {
    /// Reads a file, or standard input for `-`.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::read_up_to(path, MAX_BYTES)
    }

    pub(crate) fn read_up_to(path: &Path, limit: u64) -> Result<Self> {
        if path == Path::new("-") {
            return Self::from_reader("standard input", std::io::stdin().lock(), limit);
        }
        let name = path.display().to_string();
        Self::from_file(&name, &File::open(path).map_err(unreadable).at(&name)?, limit)
    }

    pub(crate) fn from_file(name: &str, file: &File, limit: u64) -> Result<Self> {
        let size = file.metadata().map_err(unreadable).at(name)?.len();
        check_size(size, limit).and_then(|()| memory::ensure_fits("reading it", 8 * size)).at(name)?;
        Self::from_reader(name, file, limit)
    }

    fn from_reader(name: &str, reader: impl Read, limit: u64) -> Result<Self> {
        // A look at the start refuses an endless binary stream at once.
        let (mut reader, mut bytes) = (reader.take(limit + 1), Vec::new());
        reader.by_ref().take(4096).read_to_end(&mut bytes).map_err(unreadable).at(name)?;
        Self::decode(name, &bytes)?;
        reader.read_to_end(&mut bytes).map_err(unreadable).at(name)?;
        check_size(bytes.len() as u64, limit).at(name)?;
        Self::decode(name, &bytes)
    }

    /// Only titles and labels can hold more than ASCII, so an unknown code page does no harm.
    pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
        };
        let mut text = match bytes {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse!("{name}: this is a workbook or an archive; save it as CSV or plain text")
            }
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
            _ => String::from_utf8_lossy(bytes).into_owned(),
        };
        if text.contains('\0') {
            refuse!(
                "{name}: line {}: a zero byte; this is not text in UTF-8 or UTF-16",
                line_at(&text, text.find('\0').unwrap_or(0))
            );
        }
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        if !text.is_ascii() {
            text = text.replace(['\u{feff}', '\u{200b}'], "").replace(['\u{a0}', '\u{202f}'], " ");
        }
        text.truncate(text.trim_end_matches('\u{1a}').len());
        Ok(Self { name: name.into(), text })
    }

    /// Refuses brackets nested past the limit, before a parser recurses into them.
    pub(crate) fn check_nesting(&self, comment: Option<u8>) -> Result<()> {
        let (mut depth, mut closer, mut escaped) = (0usize, None, false);
        for (offset, byte) in self.text.bytes().enumerate() {
            match (closer, byte) {
                (Some(_), b'\n') => (closer, escaped) = (None, false),
                (Some(_), _) if escaped => escaped = false,
                (Some(b'"'), b'\\') => escaped = true,
                (Some(end), _) => closer = (byte != end).then_some(end),
                (None, b'"' | b'\'') => closer = Some(byte),
                (None, b'[' | b'{') => depth += 1,
                (None, b']' | b'}') => depth = depth.saturating_sub(1),
                (None, _) => closer = (Some(byte) == comment).then_some(b'\n'),
            }
            if depth > MAX_NESTING {
                refuse!("{}: nesting is past the limit of {MAX_NESTING} levels", self.place(offset));
            }
        }
        Ok(())
    }

    /// The file and line of a byte offset.
    pub(crate) fn place(&self, offset: usize) -> String {
        self.line(line_at(&self.text, offset))
    }

    pub(crate) fn line(&self, line: usize) -> String {
        format!("{}: line {line}", self.name)
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

pub(crate) fn check_size(size: u64, limit: u64) -> Result<()> {
    if size > limit {
        refuse!("the file's size is past the limit of {} MiB", limit >> 20);
    }
    Ok(())
}

fn unreadable(error: std::io::Error) -> Error {
    Error::input(format!("cannot be read: {error}"))
}

//! A program's command, and the digest that tells one version of it from another.

use crate::error::{Error, Result, quoted, refuse};
use std::fmt;
use std::fs::File;
use std::hash::Hasher;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use twox_hash::XxHash3_64;

/// `python -m mine` and `matlab -batch mine` name their file without these.
const IMPLIED_ENDINGS: [&str; 4] = ["", ".py", ".m", "/__main__.py"];

pub(super) struct CommandLine {
    words: Vec<String>,
    digest: u64,
}

impl CommandLine {
    /// Splits the text as a shell would, and reads the files that it names.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let words =
            shell_words::split(text).map_err(|error| Error::input(format!("the command has a {error}")))?;
        let Some(first) = words.first() else { refuse!("the command is empty") };
        let Some(executable) = executable(first) else {
            let hint =
                if Path::new(first).is_file() { "; put its interpreter, or ./, before it" } else { "" };
            refuse!("there is no program {}{hint}", quoted(first));
        };
        let mut hasher = XxHash3_64::new();
        words.iter().for_each(|word| hasher.write(format!("{word}\0").as_bytes()));
        for path in [executable].into_iter().chain(named_files(&words[1..])) {
            let digest = digest_of(&path)
                .map_err(|error| Error::input(format!("{} cannot be read: {error}", path.display())))?;
            hasher.write(&digest.to_le_bytes());
        }
        Ok(Self { words, digest: hasher.finish() })
    }

    /// What results know the program by.
    pub(super) fn identity(&self) -> String {
        format!("digest={:016x} command={self}", self.digest)
    }

    pub(super) fn to_command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }
}

/// On one line, and short enough for any spreadsheet's cell. The digest covers all of it.
impl fmt::Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = shell_words::join(&self.words).replace(char::is_control, " ");
        write!(f, "{text:.1000}{}", if text.chars().count() > 1000 { "..." } else { "" })
    }
}

/// The file that runs for this first word.
fn executable(word: &str) -> Option<PathBuf> {
    let folders = match word.contains(std::path::is_separator) {
        true => vec![PathBuf::new()],
        false => std::env::split_paths(&std::env::var_os("PATH")?).collect(),
    };
    let names = [word.to_owned(), format!("{word}{}", std::env::consts::EXE_SUFFIX)];
    folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name))).find(|path| path.is_file())
}

/// The files that the arguments name: as a whole, or within one, as in `--model=a.bin`, `run('mine.m')` and
/// `-m package.mine`. They are also sought in each folder that is named, as in `--path folder`.
fn named_files(arguments: &[String]) -> Vec<PathBuf> {
    let mut names = Vec::new();
    for word in arguments {
        let parts = word.split(|c: char| c.is_whitespace() || "=,;()'\"<>|&".contains(c));
        let value = word.split_once('=').map(|(_, value)| value);
        names.extend([word.as_str()].into_iter().chain(value).chain(parts).filter(|name| !name.is_empty()));
    }
    let folders = [""].into_iter().chain(names.iter().copied().filter(|name| Path::new(name).is_dir()));
    let mut paths = Vec::new();
    for (folder, name) in folders.flat_map(|folder| names.iter().map(move |name| (Path::new(folder), name))) {
        let as_module = format!("{}.py", name.replace('.', "/"));
        let spellings =
            IMPLIED_ENDINGS.map(|ending| format!("{name}{ending}")).into_iter().chain([as_module]);
        for path in spellings.map(|spelling| folder.join(spelling)) {
            // What /proc and /dev hold changes by itself.
            if path.is_file()
                && !paths.contains(&path)
                && !path.starts_with("/proc")
                && !path.starts_with("/dev")
            {
                paths.push(path);
            }
        }
    }
    paths
}

fn digest_of(path: &Path) -> io::Result<u64> {
    let (mut reader, mut hasher) = (BufReader::with_capacity(1 << 16, File::open(path)?), XxHash3_64::new());
    while let bytes @ [_, ..] = reader.fill_buf()? {
        hasher.write(bytes);
        let length = bytes.len();
        reader.consume(length);
    }
    Ok(hasher.finish())
}

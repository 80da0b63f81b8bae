//! An instance in any of the notations that `deliver` and `verify` read.

use super::array::Array;
use super::grid::Grid;
use super::notation::{self, Content, Notation, Reading};
use super::{json, receivers};
use crate::error::with_remarks;
use crate::error::{At, Error, Result, counted, refuse};
use crate::formats::{Settings, Source};
use crate::model::{Code, Instance, Size, verify};
use crate::numbers::parse_whole;
use crate::workload::{Demands, Stars};
use std::path::Path;

/// What a problem's own notation speaks of.
pub(crate) enum Terms {
    Packets,
    /// With the array's own code.
    Array(Code),
    Messages {
        /// For each user, the receiver that it stands for, from 0.
        receivers: Vec<usize>,
        /// The number that the first message and the first receiver have.
        first: usize,
    },
}

pub(crate) struct Problem {
    pub instance: Instance,
    pub terms: Terms,
    /// Says what was read.
    pub note: String,
}

impl Problem {
    /// Tells the notation from the text, unless the flags have one. An array takes `demands` from them, and N from
    /// `files` or else `library`.
    pub(crate) fn read(source: &Source, flags: &Settings) -> Result<Self> {
        let chosen = flags.get("notation", str::parse)?;
        let (instance, terms, notation, rows, remarks) =
            if chosen.map_or(json::is_json(&source.text), |it| it == Notation::Json) {
                let instance = json::read_instance(source)?;
                let rows = counted(instance.size().packets, "packet") + " in each";
                (instance, Terms::Packets, Notation::Json, rows, Vec::new())
            } else {
                let grid = grid(source, chosen)?;
                let Reading { notation, content, mut remarks } =
                    notation::read(source, grid.as_ref(), chosen).at(&source.name)?;
                let (instance, terms, rows) = match content {
                    Content::Array(array) => {
                        let (instance, code) = serve(&array, flags)?;
                        (instance, Terms::Array(code), array.rows())
                    }
                    Content::Messages(problem) => {
                        let (instance, receivers) = problem.instance().at(&source.name)?;
                        remarks.extend(problem.remarks);
                        let rows = if notation == Notation::Edges {
                            problem.receivers.iter().map(|each| each.held.len()).sum()
                        } else {
                            problem.receivers.len()
                        };
                        (instance, Terms::Messages { receivers, first: problem.first }, rows)
                    }
                };
                (instance, terms, notation, counted(rows, "row"), remarks)
            };
        for key in ["demands", "files"].into_iter().filter(|_| notation != Notation::Array) {
            flags.get::<()>(key, |_| {
                refuse!("this is only for a placement delivery array, and {} has its own", source.name)
            })?;
        }
        let Size { files, users, .. } = instance.size();
        let files = counted(files, if matches!(terms, Terms::Messages { .. }) { "message" } else { "file" });
        let note = format!(
            "{}: read as {}: {}, {files}, {rows}",
            source.name,
            notation.describe(),
            counted(users, "user")
        );
        Ok(Self { instance, terms, note: with_remarks(note, &remarks) })
    }

    /// The valid code in a file or, with no file, an array's own.
    pub(crate) fn given_or_own_code(&self, path: Option<&Path>) -> Result<Code> {
        match (path, &self.terms) {
            (Some(path), _) => self.read_valid_code(path),
            (None, Terms::Array(own)) => self.ensure_valid(own, "the array's own code").map(|()| own.clone()),
            (None, _) => refuse!("CODE is needed: only a placement delivery array has a code of its own"),
        }
    }

    pub(crate) fn read_valid_code(&self, path: &Path) -> Result<Code> {
        let source = Source::read(path)?;
        let code = json::read_code(&source, self.instance.size())?;
        self.ensure_valid(&code, &source.name).map(|()| code)
    }

    /// Names a failure in the problem's own terms.
    pub(crate) fn ensure_valid(&self, code: &Code, name: &str) -> Result<()> {
        let Some(failure) = verify(&self.instance, code)? else { return Ok(()) };
        let own_terms = match &self.terms {
            Terms::Messages { receivers, first } => {
                let (receiver, message) = (receivers[failure.user] + first, failure.file + first);
                format!("receiver {receiver} cannot decode message {message}; counting from 0, ")
            }
            _ => String::new(),
        };
        Err(Error::failed(format!("{name} is invalid: {own_terms}{failure}")))
    }
}

/// The placement of an array, and a note of what was read.
pub(crate) fn read_stars(source: &Source) -> Result<(Stars, String)> {
    let grid = Grid::read(source, false)?;
    let reading = notation::read(source, Some(&grid), Some(Notation::Array)).at(&source.name)?;
    let Content::Array(array) = reading.content else { refuse!("{} is not an array", source.name) };
    let (columns, rows) = (counted(array.users(), "column"), counted(array.rows(), "row"));
    let note = format!("{}: read as a placement delivery array: {columns}, {rows}", source.name);
    Ok((array.stars(), with_remarks(note, &reading.remarks)))
}

/// None for a list of receivers, which is no grid.
fn grid(source: &Source, chosen: Option<Notation>) -> Result<Option<Grid>> {
    let may_be_receivers = chosen.is_none_or(|notation| notation == Notation::Receivers);
    if may_be_receivers && receivers::has_bar(&source.text) {
        return Ok(None);
    }
    let has_names = matches!(chosen, Some(Notation::Edges | Notation::Adjacency));
    let grid = Grid::read(source, has_names);
    let is_no_grid = !grid.as_ref().is_ok_and(|grid| grid.frame().entries().all(|entry| !entry.is_text()));
    let opens_as_receivers = source.text.trim_start().starts_with('(') && !source.text.contains(['*', '\'']);
    if may_be_receivers && opens_as_receivers && is_no_grid { Ok(None) } else { grid.map(Some) }
}

fn serve(array: &Array, flags: &Settings) -> Result<(Instance, Code)> {
    let demands = flags.get("demands", str::parse)?.unwrap_or(Demands::Distinct);
    let needed = match &demands {
        Demands::Fixed(files) => files.iter().max().map_or(1, |last| last.saturating_add(1)),
        _ => array.users(),
    };
    let files = flags.get("files", parse_whole)?.or(flags.get("library", parse_whole)?);
    let size = Size { files: files.unwrap_or(needed), users: array.users(), packets: 1 };
    size.check()?;
    demands.check(size).at("--demands")?;
    let Some(demands) = demands.determined(size) else {
        refuse!("--demands: an array needs `distinct`, or a file for each user such as 0,1,1");
    };
    array.serve(size.files, &demands)
}

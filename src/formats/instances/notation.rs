//! Finds the notation of a matrix or of lists: each that its form allows is tried, and just one must fit.

use super::array::Array;
use super::frame::Frame;
use super::grid::{Entry, Grid};
use super::side_information::SideInformation;
use super::{graphs, receivers};
use crate::error::{Error, Result, choose, counted, refuse};
use crate::formats::text::{Form, Source};
use std::str::FromStr;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Json,
    Receivers,
    Array,
    Adjacency,
    Fitting,
    Edges,
}

/// The value of `--notation`, and what messages call it.
const NAMES: [(&str, &str, Notation); 6] = [
    ("json", "a JSON instance", Notation::Json),
    ("receivers", "a list of receivers", Notation::Receivers),
    ("array", "a placement delivery array", Notation::Array),
    ("adjacency", "an adjacency matrix or list", Notation::Adjacency),
    ("fitting", "a fitting matrix", Notation::Fitting),
    ("edges", "a list of edges", Notation::Edges),
];

impl FromStr for Notation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose("notation", text, &NAMES.map(|(flag, _, notation)| (flag, notation)))
    }
}

impl Notation {
    /// Such as "a list of edges (--notation edges)".
    pub(super) fn describe(self) -> String {
        let (flag, name, _) = NAMES[self as usize];
        format!("{name} (--notation {flag})")
    }
}

pub(super) enum Content {
    Array(Array),
    Messages(SideInformation),
}

pub(super) struct Reading {
    pub notation: Notation,
    pub content: Content,
    pub remarks: Vec<String>,
}

/// Reads anything but JSON. Its errors name the line, but not the file.
pub(super) fn read(source: &Source, grid: Option<&Grid>, chosen: Option<Notation>) -> Result<Reading> {
    let Some(grid) = grid else {
        let content = Content::Messages(receivers::read(source)?);
        return Ok(Reading { notation: Notation::Receivers, content, remarks: Vec::new() });
    };
    let whole = grid.frame();
    if whole.height() == 0 {
        refuse!("there is no JSON instance, placement delivery array or index coding problem in it");
    }
    if grid.is_barred && chosen.is_none() && whole.width() == 2 && !whole.has_stars() {
        refuse!(
            "line {}: these may be receivers (put each in brackets, as in (1|2)), or {}",
            whole.first_line(),
            Notation::Edges.describe()
        );
    }
    let mut first_error = None;
    for frame in grid.frames() {
        let mut readings = Vec::<Reading>::new();
        for notation in chosen.map_or_else(|| plausible(frame), |notation| vec![notation]) {
            match read_as(source, frame, notation) {
                Ok(content) if readings.iter().any(|other| content.is_same(&other.content)) => {}
                Ok(content) => {
                    let remarks = frame.remarks().into_iter().chain(content.remark()).collect();
                    readings.push(Reading { notation, content, remarks });
                }
                Err(error) => drop(first_error.get_or_insert((notation, error))),
            }
        }
        // Zeros and ones alone always fit as wants with nothing held, which is no sign that they are meant so.
        let is_vacuous = |reading: &Reading| reading.notation == Notation::Fitting && !frame.has_stars();
        if !readings.iter().all(|reading| chosen.is_none() && is_vacuous(reading)) {
            return the_only(readings, frame);
        }
    }
    match first_error {
        Some((_, error)) if chosen.is_some() => Err(error),
        Some((notation, error)) => refuse!("{error}. It was read as {}", notation.describe()),
        None => refuse!("its notation is unclear; choose one with --notation"),
    }
}

fn the_only(mut readings: Vec<Reading>, frame: Frame) -> Result<Reading> {
    // Stars are first of all an array's, and NaN serves both.
    if readings.len() > 1 && readings[0].notation == Notation::Array && frame.has(Entry::Star) {
        let other = readings[1].notation.describe();
        readings[0].remarks.push(format!("it could also be {other}"));
        readings.truncate(1);
    }
    if readings.len() > 1 {
        let all: Vec<_> = readings
            .iter()
            .map(|reading| format!("{}, with {}", reading.notation.describe(), reading.content.size()))
            .collect();
        refuse!("line {}: this may be {}", frame.first_line(), all.join("; or "));
    }
    Ok(readings.swap_remove(0))
}

/// The notations that a text of this form and these entries could be meant in, the likeliest first.
fn plausible(frame: Frame) -> Vec<Notation> {
    use Notation::{Adjacency, Array, Edges, Fitting, Receivers};
    let has_stars = frame.has_stars();
    let is_binary = frame.entries().all(|entry| !matches!(entry, Entry::Number(2..) | Entry::Text(_)));
    let is_rectangular = frame.check_rectangular().is_ok();
    let is_square = is_rectangular && frame.width() == frame.height();
    let diagonal_is = |number| {
        is_square && frame.rows().enumerate().all(|(index, (_, row))| row[index] == Entry::Number(number))
    };
    let each_wants_one =
        frame.rows().all(|(_, row)| row.iter().filter(|&&entry| entry == Entry::Number(1)).count() == 1);
    let has_pairs = frame.width() == 2
        || frame.rows().all(|(_, row)| {
            row.get(2).is_some_and(|entry| entry.is_text())
                || !is_binary && matches!(row, [_, _, Entry::Number(1)])
        });
    let has_pairs = has_pairs && !frame.is_numbered_from_one();
    let has_zero = frame.has(Entry::Number(0));

    match frame.grid.form {
        Form::Dictionary => vec![Adjacency],
        // Stars and ones alone are more likely an array with a mistake.
        _ if has_stars
            && is_binary
            && each_wants_one
            && (has_zero || diagonal_is(1) || !frame.has(Entry::Star)) =>
        {
            vec![Array, Fitting]
        }
        _ if has_stars => vec![Array],
        Form::CellArray if !(is_binary && is_square && has_zero) => vec![Adjacency],
        Form::BarePairs if !has_zero || frame.width() == 1 => vec![Receivers, Edges],
        _ if is_binary && diagonal_is(0) && frame.height() > 1 => vec![Adjacency],
        _ if is_binary && frame.height() > 1 && has_zero && (each_wants_one || !has_pairs) => {
            vec![Adjacency, Fitting, Array]
        }
        Form::BarePairs | Form::Tuples if has_pairs => vec![Edges, Array],
        Form::Lists if !is_rectangular => vec![Adjacency],
        Form::Lists if has_pairs => vec![Edges, Adjacency, Array],
        Form::Lists => vec![Array, Adjacency],
        _ if has_pairs && is_rectangular => vec![Edges, Array],
        // networkx puts comments above its lists.
        Form::Plain if !is_rectangular || !frame.grid.comments.is_empty() => vec![Array, Adjacency, Edges],
        _ => vec![Array],
    }
}

fn read_as(source: &Source, frame: Frame, notation: Notation) -> Result<Content> {
    let is_binary = frame.entries().all(|entry| matches!(entry, Entry::Number(0 | 1)));
    let is_matrix = is_binary && frame.rows().all(|(_, row)| row.len() == frame.height());
    let problem = match (notation, frame.grid.form) {
        (Notation::Array, _) => return Array::read(frame).map(Content::Array),
        (Notation::Fitting, _) => graphs::fitting(frame),
        (Notation::Edges, _) => graphs::edges(frame),
        (Notation::Adjacency | Notation::Receivers, Form::Dictionary) => graphs::lists_by_user(frame),
        (Notation::Adjacency, _) if is_matrix => graphs::adjacency_matrix(frame),
        (Notation::Adjacency | Notation::Receivers, Form::CellArray | Form::Lists) => {
            graphs::lists_in_order(frame)
        }
        (Notation::Adjacency, Form::Plain) if !is_binary => graphs::lists_by_user(frame),
        (Notation::Adjacency, _) => graphs::adjacency_matrix(frame),
        (Notation::Receivers | Notation::Json, _) => receivers::read(source),
    };
    problem.map(Content::Messages)
}

impl Content {
    fn remark(&self) -> Option<String> {
        let Self::Array(array) = self else { return None };
        array.stand_in.map(|stand_in| format!("{stand_in} are taken as stars"))
    }

    fn is_same(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Messages(a), Self::Messages(b)) if a.receivers == b.receivers)
    }

    fn size(&self) -> String {
        match self {
            Self::Array(array) => {
                format!("{} and {}", counted(array.users(), "user"), counted(array.rows(), "row"))
            }
            Self::Messages(problem) => {
                let held: usize = problem.receivers.iter().map(|receiver| receiver.held.len()).sum();
                let wanted: usize = problem.receivers.iter().map(|receiver| receiver.wanted.len()).sum();
                format!(
                    "{} who want {wanted} and hold {held} in all",
                    counted(problem.receivers.len(), "receiver")
                )
            }
        }
    }
}

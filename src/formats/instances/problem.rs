//! An instance in any of the notations that `deliver` and `verify` read.

use super::array::Array;
use super::{json, receivers};
use crate::error::{At, Result, refuse};
use crate::formats::Settings;
use crate::formats::text::Source;
use crate::model::{Code, Instance, Size};
use crate::workload::{Demands, parse_whole};

pub(crate) enum Notation {
    Json,
    /// With the array's own code.
    Array(Code),
    /// With the receiver, from 0, that each user stands for.
    IndexCoding(Vec<usize>),
}

pub(crate) struct Problem {
    pub instance: Instance,
    pub notation: Notation,
}

impl Problem {
    /// Tells the notation from the text. An array takes `demands` and `files` from the flags.
    pub(crate) fn read(source: &Source, flags: &Settings) -> Result<Self> {
        let start = source.text.trim_start();
        let (instance, notation) = if start.starts_with('{') || start.contains("\"users\":") {
            (json::read_instance(source)?, Notation::Json)
        } else if receivers::is_problem(&source.text) {
            let (instance, receivers) = receivers::read(source)?;
            (instance, Notation::IndexCoding(receivers))
        } else {
            return Self::of_array(&Array::read(source)?, flags);
        };
        for key in ["demands", "files"] {
            flags.get::<()>(key, |_| {
                refuse!("this is only for a placement delivery array, and {} has its own", source.name)
            })?;
        }
        Ok(Self { instance, notation })
    }

    fn of_array(array: &Array, flags: &Settings) -> Result<Self> {
        let demands = flags.get("demands", str::parse)?.unwrap_or(Demands::Distinct);
        let needed = match &demands {
            Demands::Fixed(files) => files.iter().max().map_or(1, |last| last.saturating_add(1)),
            _ => array.users(),
        };
        let size = Size {
            files: flags.get("files", parse_whole)?.unwrap_or(needed),
            users: array.users(),
            packets: 1,
        };
        size.check()?;
        demands.check(size).at("--demands")?;
        let Some(demands) = demands.determined(size) else {
            refuse!("--demands: an array needs `distinct`, or a file for each user such as 0,1,1");
        };
        let (instance, code) = array.serve(size.files, &demands)?;
        Ok(Self { instance, notation: Notation::Array(code) })
    }
}

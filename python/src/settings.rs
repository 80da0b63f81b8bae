//! Keywords in, and messages out.

use crate::errors::Raise;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::collections::HashMap;
use xorcast::frontend::{Messages, Settings, Wording};

/// For each keyword, its values as the text that a flag would take.
pub type Keywords = HashMap<String, Vec<String>>;

const KEYS: &[&str] = &[
    "files",
    "users",
    "packets",
    "memory",
    "cache_sizes",
    "placement",
    "access",
    "demands",
    "instances",
    "column",
    "delimiter",
    "skip",
    "notation",
    "undirected",
    "seed",
    "trial",
    "scheme",
    "schemes",
    "against",
    "trials",
    "precision",
    "engine",
    "effort",
    "threads",
    "shard",
    "verify",
    "scheme_version",
    "claim",
    "budget",
    "max_operations",
];

pub fn settings(keywords: Keywords) -> PyResult<Settings> {
    keywords.into_iter().try_fold(Settings::default(), |settings, (name, items)| {
        let key = KEYS.iter().copied().find(|key| *key == name);
        Ok(settings
            .list(key.ok_or_else(|| PyValueError::new_err(format!("unknown setting `{name}`")))?, items))
    })
}

/// Runs `work` without the GIL, and passes on what it has to say, even if it then fails.
pub fn telling<T: Send>(
    py: Python,
    work: impl FnOnce(&mut Messages) -> xorcast::Result<T> + Send,
) -> PyResult<T> {
    let mut messages = Messages::default();
    let result = py.detach(|| work(&mut messages));
    tell(py, messages)?;
    result.raise()
}

pub fn tell(py: Python, messages: Messages) -> PyResult<()> {
    if !messages.notes.is_empty() || !messages.warnings.is_empty() {
        let worded =
            |texts: Vec<String>| texts.iter().map(|text| Wording::Keywords.apply(text)).collect::<Vec<_>>();
        py.import("xorcast._errors")?
            .call_method1("tell", (worded(messages.notes), worded(messages.warnings)))?;
    }
    Ok(())
}

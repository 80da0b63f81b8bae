//! The schemes that settings name: the built-in ones, and those that the user brings.

use super::Settings;
use crate::error::{Result, quoted, refuse, unknown_name};
use crate::experiment::{Measure, measure_names};
use crate::names::without_argument;
use crate::schemes::{DEFAULT_EFFORT, Engine, Scheme, parse_effort};
use std::path::Path;
use std::sync::Arc;

pub(super) const ALL: &str = "all";
const MAX_NAME: usize = 64;

/// The user's own schemes. Settings can name them, but only a front end can add one.
#[derive(Clone, Default)]
pub struct OwnSchemes(Vec<Arc<dyn Scheme>>);

impl OwnSchemes {
    /// Adds a scheme, and refuses a name that is taken or could not stand in a list.
    pub fn add(&mut self, scheme: Arc<dyn Scheme>) -> Result<()> {
        let name = scheme.name();
        let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_alphanumeric() || "_-+.".contains(c));
        if !is_word || name.chars().count() > MAX_NAME {
            refuse!(
                "{} cannot name a scheme: use a letter, then letters, digits and _-+. up to {MAX_NAME} in all",
                quoted(&name)
            );
        }
        if measure_names().chain([ALL]).any(|known| known.eq_ignore_ascii_case(&name)) {
            refuse!("the name {} is built in; choose another", quoted(&name));
        }
        if self.find(&name).is_some() {
            refuse!("two schemes are named {}", quoted(&name));
        }
        self.0.push(scheme);
        Ok(())
    }

    /// Their names in lower case, as lists of schemes have them.
    pub(crate) fn names(&self) -> Vec<String> {
        self.0.iter().map(|scheme| scheme.name().to_lowercase()).collect()
    }

    fn find(&self, name: &str) -> Option<&Arc<dyn Scheme>> {
        self.0.iter().find(|scheme| scheme.name().to_lowercase() == name.trim().to_lowercase())
    }

    /// Refuses a name that is neither the user's nor built in, whatever its argument.
    pub(super) fn check_name(&self, name: &str) -> Result<()> {
        if self.find(name).is_some() || Measure::base_name(name).is_ok() {
            return Ok(());
        }
        let own = self.names();
        let mut known: Vec<&str> = measure_names().collect();
        known.extend(own.iter().map(String::as_str));
        Err(unknown_name("scheme", without_argument(name), &known))
    }

    /// The user's scheme of this name, or else the built-in one.
    pub(crate) fn measure(&self, name: &str, effort: u32, engine: Engine) -> Result<Measure> {
        self.check_name(name)?;
        self.find(name)
            .map_or_else(|| Measure::named(name, effort, engine), |own| Ok(Measure::Scheme(own.clone())))
    }

    /// A valid name, in lower case.
    pub(super) fn valid_name(&self, name: &str) -> Result<String> {
        self.measure(name, DEFAULT_EFFORT, Engine::Fast).map(|_| name.to_lowercase())
    }

    /// The valid names under `schemes`, of which `all` may be one.
    pub(super) fn listed(&self, settings: &Settings, default: &str) -> Result<Vec<String>> {
        let valid = |name: &str, _: &Path| match name.eq_ignore_ascii_case(ALL) {
            true => Ok(vec![ALL.into()]),
            false => Ok(vec![self.valid_name(name)?]),
        };
        Ok(settings
            .names("schemes", valid)?
            .unwrap_or_else(|| default.split(',').map(String::from).collect()))
    }

    /// The list, with every scheme and bound in place of `all`.
    pub(super) fn spelt_out(&self, listed: &[String]) -> Vec<String> {
        let spelt_out = |name: &String| match name.as_str() {
            ALL => self.names().into_iter().chain(measure_names().map(String::from)).collect(),
            _ => vec![name.clone()],
        };
        listed.iter().flat_map(spelt_out).collect()
    }

    /// A warning for each of the user's schemes that is not among those that run.
    pub(super) fn unused(&self, is_used: impl Fn(&str) -> bool) -> impl Iterator<Item = String> {
        let unused = self.0.iter().map(|scheme| scheme.name()).filter(move |name| !is_used(name));
        unused.map(|name| format!("`{name}` is not among --schemes, and so does not run"))
    }
}

pub(crate) fn effort(settings: &Settings) -> Result<u32> {
    Ok(settings.get("effort", parse_effort)?.unwrap_or(DEFAULT_EFFORT))
}

pub(super) fn engines(settings: &Settings) -> Result<Vec<Engine>> {
    Ok(settings.names("engine", |name, _| Ok(vec![name.parse()?]))?.unwrap_or(vec![Engine::Fast]))
}

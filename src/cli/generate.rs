//! `xorcast generate`.

use super::flags::PointFlags;
use super::output::{print, reading, say};
use crate::error::{Result, refuse};
use crate::formats::{points, write_instance};
use crate::workload::parse_whole;
use clap::Args;

#[derive(Args)]
pub(super) struct Arguments {
    /// Give the instance that `xorcast run` uses in this trial
    #[arg(long, default_value_t = 0)]
    trial: u64,
    #[command(flatten)]
    point: PointFlags,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let settings = arguments.point.settings();
    let [point] = &reading(|inputs| points(&settings, None, inputs))?[..] else {
        refuse!(
            "-N, -K, -F, -M, --placement and --demands each take one value here, as one instance is drawn"
        );
    };
    let instance = point.draw(settings.get("seed", parse_whole)?.unwrap_or(0), arguments.trial)?;
    if let Some(note) = point.rounding_note() {
        say(format_args!("note: {note}"));
    }
    print(|out| write_instance(out, &instance))
}

//! Finds the edits of a user's scheme that its digest cannot see, by comparing its codes with the saved ones.
//!
//! Such an edit adds `edit=1`, `edit=2` and so on to the scheme's options. Its trials then go to new rows, just as
//! they do when the digest changes.

use super::fingerprint::FINGERPRINT_TRIALS;
use super::replay::{Probe, Replayer};
use super::task::{edit_in, with_edit};
use super::threads::threads_for;
use super::{Experiment, Request, Row, Schedule, Shard, Task};
use crate::error::Result;
use crate::schemes::{Scheme, with_options};
use crate::sorting;
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

/// A run at new points replays this many of the saved rows.
const OTHER_ROWS: usize = 3;

/// What the replays showed of one scheme, if the user should be told.
pub(crate) enum Finding {
    /// It gives other codes than any saved version did, as in this trial of this task.
    Edited(Box<Task>, u64),
    /// It gives different codes for one trial, so its codes cannot show an edit.
    IgnoresItsSeed(String),
    /// It has saved trials with no fingerprint, which had to be trusted.
    Unchecked(String),
    /// It runs at a new point, and none of its saved trials that can run again would show an edit.
    NothingToCompare(String),
}

/// Lets the experiment's new `schedule` continue the `saved` rows, once each of the user's schemes has been matched with
/// its version there. `watch` is called often while trials are replayed, and its error stops them.
pub(crate) fn resume(
    experiment: &mut Experiment,
    schedule: &mut Schedule,
    saved: &[Row],
    watch: &mut dyn FnMut() -> Result<()>,
) -> Result<Vec<Finding>> {
    let mut replayer = Replayer { threads: schedule.threads, watch };
    let mut findings = Vec::new();
    for scheme in own_schemes(&schedule.requests) {
        let is_its = |request: &&Request| request.own_scheme().is_some_and(|own| own.name() == scheme.name());
        let requests: Vec<_> = schedule.requests.iter().filter(is_its).collect();
        let (edit, finding) = identify(&*scheme, &requests, saved, &mut replayer)?;
        findings.extend(finding);
        if edit > 0 {
            let options = with_edit(&scheme.options(), edit);
            experiment.replace_scheme(&with_options(scheme, options));
            *schedule = Schedule::new(experiment)?;
        }
    }
    schedule.threads = threads_for(&schedule.requests, schedule.verifies, experiment.threads, saved.len())?;
    schedule.resume(saved);
    complete_fingerprints(schedule, experiment.shard, &mut replayer, &mut findings)?;
    Ok(findings)
}

fn own_schemes(requests: &[Request]) -> Vec<Arc<dyn Scheme>> {
    let mut schemes: Vec<Arc<dyn Scheme>> = Vec::new();
    for scheme in requests.iter().filter_map(Request::own_scheme) {
        if schemes.iter().all(|known| known.name() != scheme.name()) {
            schemes.push(scheme.clone());
        }
    }
    schemes
}

/// The code that one saved version of a scheme gave for one of the probes.
struct SavedCode {
    edit: u32,
    probe: usize,
    digest: u64,
    can_show_an_edit: bool,
}

/// The number of the edit that the scheme now is: that of a saved version which gave the same codes, or a new one.
fn identify(
    scheme: &dyn Scheme,
    requests: &[&Request],
    saved: &[Row],
    replayer: &mut Replayer,
) -> Result<(u32, Option<Finding>)> {
    let (name, options) = (scheme.name(), scheme.options());
    let of_scheme = saved.iter().filter(|row| row.task.scheme == name);
    let versions: Vec<_> =
        of_scheme.filter_map(|row| Some((edit_in(&row.task.options, &options)?, row))).collect();
    let newest = versions.iter().map(|&(edit, _)| edit).max().unwrap_or(0);
    let (probes, codes) = probes_for(requests, &versions);
    let doubt =
        |edit| is_unseen(edit, requests, &versions, &codes).then(|| Finding::NothingToCompare(name.clone()));
    if codes.iter().all(|code| code.edit != newest) {
        return Ok((newest, doubt(newest)));
    }

    let first = replayer.digests(&probes)?;
    let differs = |code: &&SavedCode| first[code.probe] != code.digest;
    let edits = sorting::distinct(codes.iter().map(|code| code.edit));
    let agrees = |edit: &u32| !codes.iter().filter(differs).any(|code| code.edit == *edit);
    if let Some(edit) = edits.into_iter().rfind(agrees) {
        return Ok((edit, doubt(edit)));
    }
    if replayer.digests_backwards(&probes)? != first {
        return Ok((newest, Some(Finding::IgnoresItsSeed(name))));
    }
    let example =
        codes.iter().filter(differs).find(|code| code.edit == newest).map(|code| &probes[code.probe]);
    Ok((
        newest.saturating_add(1),
        example.map(|(request, trial)| Finding::Edited(request.task().into(), *trial)),
    ))
}

/// Whether the requests add a point to the curve of a saved version, although no replayed code could show an edit.
fn is_unseen(edit: u32, requests: &[&Request], versions: &[(u32, &Row)], codes: &[SavedCode]) -> bool {
    if codes.iter().any(|code| code.edit == edit && code.can_show_an_edit) {
        return false;
    }
    let rows = versions.iter().filter(|&&(own, row)| own == edit && row.trials() > 0);
    let saved: HashSet<_> = rows.map(|(_, row)| unedited(row, requests)).collect();
    !saved.is_empty() && requests.iter().any(|request| !saved.contains(&request.task()))
}

/// With one user, with empty caches or with nothing to send, every scheme is likely to give the same code.
fn can_show_an_edit(row: &Row) -> bool {
    row.size().users > 1 && row.memory() > 0.0 && row.tally.total > 0
}

/// The task that a saved row has without the number of its edit.
fn unedited(row: &Row, requests: &[&Request]) -> Task {
    Task { options: requests[0].task().options, ..row.task.clone() }
}

/// The trials to replay, each once, and the codes that the saved `versions` gave for them.
fn probes_for(requests: &[&Request], versions: &[(u32, &Row)]) -> (Vec<Probe>, Vec<SavedCode>) {
    let unedited = |row: &Row| unedited(row, requests);
    let request_of: HashMap<_, _> = requests.iter().map(|&request| (request.task(), request)).collect();
    let (mut probes, mut codes, mut place_of) = (Vec::new(), Vec::new(), HashMap::new());
    for edit in sorting::distinct(versions.iter().map(|&(edit, _)| edit)) {
        let has_codes = |&&(own, row): &&(u32, &Row)| own == edit && !row.fingerprint.codes.is_empty();
        let rows: Vec<_> = versions.iter().filter(has_codes).map(|&(_, row)| row).collect();
        let requested =
            rows.iter().filter_map(|&row| Some((row, (*request_of.get(&unedited(row))?).clone())));
        let mut chosen: Vec<_> = requested.collect();
        // A run at new points must not add an edited scheme to the old one's curve.
        if !chosen.iter().any(|(row, _)| can_show_an_edit(row)) {
            let (telling, plain) = rows.into_iter().partition(|row| can_show_an_edit(row));
            chosen.extend(spread_over(telling, requests));
            if chosen.is_empty() {
                chosen = spread_over(plain, requests);
            }
        }
        for (row, request) in chosen {
            for (&trial, &digest) in &row.fingerprint.codes {
                let probe = *place_of.entry((unedited(row), trial)).or_insert(probes.len());
                if probe == probes.len() {
                    probes.push((request.clone(), trial));
                }
                codes.push(SavedCode { edit, probe, digest, can_show_an_edit: can_show_an_edit(row) });
            }
        }
    }
    (probes, codes)
}

/// A few of `rows`, each with a request that repeats it. An edit may affect only some sizes, so they are spread over
/// the sizes.
fn spread_over<'a>(mut rows: Vec<&'a Row>, requests: &[&Request]) -> Vec<(&'a Row, Request)> {
    sorting::sort_by_key(&mut rows, |&row| (row.size().wanted(), &row.task));
    // A placement or demands that came from a file can only be had from a request that has read it.
    let mut seen = HashSet::new();
    let mut kinds = requests.to_vec();
    kinds.retain(|Request { point, .. }| {
        seen.insert((point.placement.to_string(), point.demands_name.clone()))
    });
    let fits = |request: &Request| threads_for(std::slice::from_ref(request), true, Some(1), 0).is_ok();
    let with_request = |&row: &&'a Row| {
        let task = unedited(row, requests);
        Some((row, kinds.iter().find_map(|request| request.moved_to(&task).filter(fits))?))
    };
    let part = |index: usize| &rows[index * rows.len() / OTHER_ROWS..(index + 1) * rows.len() / OTHER_ROWS];
    (0..OTHER_ROWS).filter_map(|index| part(index).iter().find_map(with_request)).collect()
}

/// Adds the codes that a row's own new trials will not give it:
/// - Every shard takes trial 0, so that any two shards have a trial to compare.
/// - A row that was saved without a fingerprint takes its first trials.
///
/// Each runs twice, because `merge` must know whether the codes can be compared at all.
fn complete_fingerprints(
    schedule: &Schedule,
    shard: Shard,
    replayer: &mut Replayer,
    findings: &mut Vec<Finding>,
) -> Result<()> {
    let own = (0..schedule.bases.len()).filter(|&index| schedule.requests[index].own_scheme().is_some());
    let mut rows: Vec<_> = schedule.with_rows(|rows| own.map(|index| (index, rows[index].clone())).collect());
    let (mut probes, mut row_of_probe, mut unchecked) = (Vec::new(), Vec::new(), Vec::new());
    for (place, &(index, ref row)) in rows.iter().enumerate() {
        let request = &schedule.requests[index];
        let trials = if row.trials() > 0 && row.fingerprint.is_empty() {
            unchecked.push(row.task.scheme.clone());
            row.trials().min(FINGERPRINT_TRIALS as u64)
        } else {
            u64::from(
                shard != Shard::WHOLE && schedule.has_work(index) && !row.fingerprint.codes.contains_key(&0),
            )
        };
        probes.extend((0..trials).map(|trial| (request.clone(), trial)));
        row_of_probe.resize(probes.len(), place);
    }
    findings.extend(sorting::distinct(unchecked.into_iter()).into_iter().map(Finding::Unchecked));

    let (first, second) = (replayer.digests(&probes)?, replayer.digests_backwards(&probes)?);
    for (probe, &place) in row_of_probe.iter().enumerate() {
        let (_, row) = &mut rows[place];
        row.fingerprint.add(probes[probe].1, first[probe]);
        if first[probe] != second[probe] && !ignores_its_seed(findings, row.scheme()) {
            findings.push(Finding::IgnoresItsSeed(row.task.scheme.clone()));
        }
    }
    for (index, mut row) in rows {
        row.fingerprint.varies |= ignores_its_seed(findings, row.scheme());
        schedule.set_fingerprint(index, row.fingerprint);
    }
    Ok(())
}

fn ignores_its_seed(findings: &[Finding], scheme: &str) -> bool {
    findings.iter().any(|finding| matches!(finding, Finding::IgnoresItsSeed(name) if name == scheme))
}

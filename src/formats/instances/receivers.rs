//! Index coding problems such as `(1|2,3),(2|3),(3|1)`: each receiver wants the messages before its
//! bar, and holds those after it. Messages count from 1, and become files of one packet.

use crate::error::{At, Error, Result, quoted, refuse};
use crate::formats::text::Source;
use crate::model::{Instance, Size};
use crate::workload::parse_whole;

const SEPARATORS: [char; 6] = [',', ';', ' ', '\t', '\n', '"'];

/// Whether the text is in this notation, and not an array under a title with brackets.
pub(super) fn is_problem(text: &str) -> bool {
    text.split('(').skip(1).any(|group| group.split(')').next().is_some_and(|inside| inside.contains('|')))
        || text.trim_start().starts_with('(') && !text.contains('*')
}

/// Where the first receiver starts, after any title or label. No bar is ever skipped.
fn start(text: &str) -> usize {
    let Some(first_bar) = text.find('|') else { return 0 };
    let opens_receiver = |&offset: &usize| {
        let (inside, after) = text[offset + 1..].split_once(')').unwrap_or((&text[offset + 1..], ""));
        // A bracket that ends a title, as in `Example (3)`, wants nothing.
        let is_in_list = after.trim_start_matches([',', ';', ' ']).starts_with('(')
            || text[..offset].rsplit('\n').next().is_some_and(|before| before.trim().is_empty());
        inside.contains('|') || is_in_list && !inside.contains(char::is_alphabetic)
    };
    let line_start = text[..first_bar].rfind('\n').map_or(0, |end| end + 1);
    text[..first_bar]
        .match_indices('(')
        .map(|(offset, _)| offset)
        .take(2 * Size::MAX_USERS)
        .find(opens_receiver)
        .unwrap_or(line_start)
}

/// The instance, and for each of its users the receiver that it stands for: one that wants several
/// messages becomes a user for each.
pub(super) fn read(source: &Source) -> Result<(Instance, Vec<usize>)> {
    let mut rest = &source.text[start(&source.text)..];
    let (mut demands, mut receivers, mut cached) = (Vec::new(), Vec::new(), Vec::new());
    for receiver in 0.. {
        rest = rest.trim_start_matches(SEPARATORS);
        if rest.trim_end_matches(SEPARATORS).trim_end_matches('.').is_empty() {
            break;
        }
        let locate = |error: Error| {
            error.at(format_args!(
                "{}: receiver {}",
                source.place(source.text.len() - rest.len()),
                receiver + 1
            ))
        };
        let (wanted, held, after) = next_receiver(rest).map_err(locate)?;
        for message in wanted {
            if demands.len() == Size::MAX_USERS {
                return Err(locate(Error::input(format!(
                    "the users are past the limit of {}",
                    Size::MAX_USERS
                ))));
            }
            cached.push(held.clone());
            demands.push(message);
            receivers.push(receiver);
        }
        rest = after;
    }
    let messages =
        demands.iter().chain(cached.iter().flat_map(|held| held.iter())).max().map_or(0, |last| last + 1);
    let cached =
        cached.iter().enumerate().flat_map(|(user, held)| held.iter().map(move |&message| (user, message)));
    Ok((Instance::new(messages, 1, &demands, cached).at(&source.name)?, receivers))
}

type Held = std::rc::Rc<[usize]>;

fn next_receiver(text: &str) -> Result<(Vec<usize>, Held, &str)> {
    let Some((inside, rest)) = text.strip_prefix('(').and_then(|text| text.split_once(')')) else {
        refuse!("expected something like (1|2,3), not {}", quoted(text.lines().next().unwrap_or(text)));
    };
    let (wanted, held) = inside.split_once('|').unwrap_or((inside, ""));
    let (wanted, mut held) = (messages(wanted)?, messages(held)?);
    held.sort_unstable();
    if wanted.is_empty() {
        refuse!("it wants no message");
    }
    if let Some(message) = wanted.iter().find(|message| held.binary_search(message).is_ok()) {
        refuse!("it wants message {}, which it already holds", message + 1);
    }
    Ok((wanted, held.into(), rest))
}

fn messages(list: &str) -> Result<Vec<usize>> {
    let is_nothing = |word: &str| ["", "-", "–", "−", "∅", "{}", "\\emptyset"].contains(&word);
    let message = |word: &str| match parse_whole::<usize>(word)? {
        0 => refuse!("messages count from 1, so there is no message 0"),
        number if number > Size::MAX_FILES => {
            refuse!("message {number} is past the limit of {}", Size::MAX_FILES)
        }
        number => Ok(number - 1),
    };
    list.split(SEPARATORS).filter(|word| !is_nothing(word)).map(message).collect()
}

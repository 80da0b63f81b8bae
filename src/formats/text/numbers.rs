//! Numbers in any locale: either decimal mark, and digits that may be grouped in threes.

/// What may stand between the digits of a number. The last is a space that does not break, from a legacy code page.
pub(super) const MARKS: [char; 5] = ['.', ',', '\'', ' ', '\u{a0}'];

/// Whether a cell is a number in some locale: a sign, digits that may be grouped in threes, decimals
/// and an exponent. It may also be a fraction such as `2/3`.
pub(crate) fn looks_numeric(cell: &str) -> bool {
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c) || MARKS.contains(&c)) {
        return false;
    }
    if let Some((above, below)) = cell.split_once('/') {
        // `2024/12` and `01/02` are dates.
        let is_plain =
            |part: &str| part.parse::<u64>().is_ok_and(|number| number.to_string() == part) && !is_year(part);
        return is_plain(above) && is_plain(below);
    }
    let cell = cell.trim_end_matches(['%', ' ', '\u{a0}']).trim_start();
    let (mantissa, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let groups: smallvec::SmallVec<[_; 4]> =
        mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa).split(MARKS).collect();
    let last_is_fraction = mantissa.rfind(&MARKS[..2]) > mantissa.rfind(&MARKS[2..]);
    let grouped = &groups[1..groups.len() - usize::from(last_is_fraction)];
    exponent.parse::<i32>().is_ok()
        && groups.iter().any(|group| !group.is_empty())
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && grouped.iter().all(|group| group.len() == 3)
}

/// The decimal mark, if this number can be read in only one way.
pub(super) fn evident_mark(cell: &str) -> Option<char> {
    let last = cell.rfind(['.', ',']).filter(|_| looks_numeric(cell))?;
    let (whole, mark, rest) =
        (cell[..last].trim_start_matches(['+', '-']), char::from(cell.as_bytes()[last]), &cell[last + 1..]);
    let could_group = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
    if whole.contains(mark) && could_group {
        return Some(if mark == '.' { ',' } else { '.' });
    }
    (!could_group || !(1..=3).contains(&whole.len()) || whole.starts_with('0')).then_some(mark)
}

/// Whether the cells count up in steps of one from `first`.
pub(crate) fn count_from<'a>(first: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    cells.zip(first..).all(|(cell, number)| cell.replace(',', ".").parse() == Ok(number as f64))
}

/// Years are the numbers that titles and headings hold most often.
pub(crate) fn is_year(cell: &str) -> bool {
    cell.parse().is_ok_and(|year| (1900..2100).contains(&year))
}

/// Whether a cell is one of the ways to write that a value is missing.
pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["", "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "np.nan"];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

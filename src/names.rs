//! Names with an argument, such as `cover:8` and `zipf:0.8`.

pub(crate) fn name_and_argument(text: &str) -> (&str, Option<&str>) {
    match text.split_once(':') {
        Some((name, argument)) => (name, Some(argument)),
        None => (text, None),
    }
}

pub(crate) fn without_argument(text: &str) -> &str {
    name_and_argument(text).0
}

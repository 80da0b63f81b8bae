//! Codes in the notation of the problem that they solve.

use crate::formats::{Problem, Terms};
use crate::model::Code;
use std::io::{self, Write};

/// A numbered line for each XOR, under a line that explains the names.
pub(crate) fn write_transmissions(out: &mut dyn Write, problem: &Problem, code: &Code) -> io::Result<()> {
    let size = problem.instance.size();
    let (key, name): (_, fn(usize, usize) -> String) = match problem.terms {
        Terms::Messages { first: 0, .. } => ("x0 is message 0", |file, _| format!("x{file}")),
        Terms::Messages { .. } => ("x1 is message 1", |file, _| format!("x{}", file + 1)),
        _ if size.files <= 26 => {
            ("A0 is packet 0 of file 0", |file, packet| format!("{}{packet}", char::from(b'A' + file as u8)))
        }
        _ => ("W0[1] is packet 1 of file 0", |file, packet| format!("W{file}[{packet}]")),
    };
    if !code.is_empty() {
        writeln!(out, "\n{key}, and + is XOR:")?;
    }
    let width = code.len().to_string().len();
    for (index, packets) in code.transmissions().enumerate() {
        let names: Vec<_> = packets
            .iter()
            .map(|&packet| name(packet as usize / size.packets, packet as usize % size.packets))
            .collect();
        writeln!(
            out,
            "  {:width$}: {}",
            index + 1,
            if names.is_empty() { "0".into() } else { names.join(" + ") }
        )?;
    }
    Ok(())
}

//! Files that say how popular each file of the library is.

pub(super) mod popularity;

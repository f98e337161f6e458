//! Edge lists.

/// The first word of KONECT's header, such as `% sym signed`.
pub(super) fn konect_kind(first_line: &str) -> Option<&str> {
    first_line.strip_prefix('%')?.split_whitespace().next().filter(|kind| matches!(*kind, "sym" | "asym" | "bip"))
}

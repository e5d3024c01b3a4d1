//! Lines and columns of a text, for messages.

/// The number of line ends in `text`, of any convention.
pub(crate) fn count_lines(text: &[u8]) -> usize {
    let lone_returns =
        memchr::memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
    memchr::memchr_iter(b'\n', text).count() + lone_returns.count()
}

/// The line and column of a byte offset.
pub(crate) fn place(text: &str, offset: usize) -> String {
    let before = &text[..text.floor_char_boundary(offset)];
    let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let column = before[line_start..].chars().count() + 1;
    format!(
        "line {}, column {column}",
        count_lines(before.as_bytes()) + 1
    )
}

/// Parts the cells of a sheet. It is the unit separator of ASCII.
pub(crate) const SHEET_DELIMITER: u8 = 0x1f;

//! From bytes, however an editor saved them, to UTF-8 with `\n` line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many leading bytes [`sniff`] needs.
pub(super) const SNIFFED_BYTES: usize = 4;

/// The encoding of a file that starts with `start`, and the length of its byte-order mark.
pub(super) fn sniff(start: &[u8]) -> (&'static Encoding, usize) {
    // Every format that dors reads opens with ASCII, so zero bytes give UTF-16 away.
    Encoding::for_bom(start).unwrap_or(match start {
        [1..=255, 0, _, 0, ..] | [1..=255, 0] => (UTF_16LE, 0),
        [0, 1..=255, 0, _, ..] | [0, 1..=255] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// A whole file as text with `\n` line ends and no byte-order mark. Clean input is not copied.
/// Lines keep their numbers, and a missing final line end stays missing.
pub fn decode(mut bytes: Vec<u8>) -> String {
    let (encoding, mark) = sniff(&bytes);
    let text = if encoding == UTF_8 {
        bytes.drain(..mark);
        String::from_utf8(bytes).unwrap_or_else(|error| decode_bytes(error.as_bytes()).into_owned())
    } else {
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        text.into_owned()
    };
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Reads UTF-8, and as Latin-1 (Windows-1252) each byte that is none: old files mix the two.
pub fn decode_bytes(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Cow::Owned(text)
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub const CLEAN: &str = "a. % café\n\nb.\n";

    /// `CLEAN` as different editors save it.
    pub fn saved_forms() -> Vec<Vec<u8>> {
        let marked = format!("\u{feff}{CLEAN}");
        let windows = marked.replace('\n', "\r\n");
        let mut forms = vec![
            CLEAN.into(),
            marked.clone().into(),
            windows.clone().into(),
            CLEAN.replace('\n', "\r").into(),
            CLEAN.chars().map(|letter| letter as u8).collect(),
        ];
        for text in [CLEAN, &marked, &windows] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        forms
    }

    #[test]
    fn every_saved_form_gives_the_clean_text() {
        for form in saved_forms() {
            assert_eq!(decode(form.clone()), CLEAN, "{form:?}");
        }
    }

    #[test]
    fn latin_1_may_stand_beside_utf_8() {
        assert_eq!(decode_bytes(b"\xc3\xa4 \xe4"), "ä ä");
    }
}

//! Names that a program does not use.

use crate::source::Source;

/// Whether a word starts with `start`.
pub fn occurs(source: &Source, start: &str) -> bool {
    source.files.iter().any(|file| {
        let mut places = memchr::memmem::find_iter(file.text.as_bytes(), start);
        places.any(|place| {
            !file.text[..place]
                .ends_with(|letter: char| letter.is_ascii_alphanumeric() || letter == '_')
        })
    })
}

pub fn unused_name(source: &Source, name: &str) -> String {
    let mut name = name.to_owned();
    while occurs(source, &name) {
        name.push('_');
    }
    name
}

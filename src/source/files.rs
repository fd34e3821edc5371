//! Reads UTF-8 files.

use std::path::Path;

pub type Error = std::io::Error;

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn display_name(path: &Path) -> String {
    path.display().to_string()
}

pub fn read_text(path: &Path) -> Result<String, Error> {
    if is_standard_stream(path) {
        std::io::read_to_string(std::io::stdin())
    } else {
        std::fs::read_to_string(path)
    }
}

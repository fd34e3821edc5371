//! Writing files whole or not at all: the new content takes the old file's place only once it is complete.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::Builder;

use super::error::{Error, is_standard_stream};

const BUFFER_BYTES: usize = 1 << 16;
const MOST_LINKS: usize = 40;
const DRAFT_PREFIX: &str = ".dors-";
/// What a new file gets, less the user's umask.
const NEW_FILE_MODE: u32 = 0o666;

/// Writes to `path`, or to standard output without one.
pub fn write_output(
    path: Option<&Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    write_whole(path.unwrap_or(Path::new("-")), fill)
}

/// Replaces the file at `path` with what `fill` writes, keeping its permissions and any symbolic link to it.
/// Standard output (`-`), devices and pipes cannot be replaced, and are written directly.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let result = destination(path).and_then(|destination| match destination {
        Destination::StandardOutput => buffered(io::stdout().lock(), fill),
        Destination::Stream => buffered(OpenOptions::new().append(true).open(path)?, fill),
        Destination::File(target) => replace(&target, fill),
    });
    result.map_err(|error| Error::writing(path, error))
}

/// Fails now, and not after long work, if `path` cannot be written.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    let result = destination(path).and_then(|destination| match destination {
        Destination::File(target) => tempfile::tempfile_in(folder_of(&target)).map(drop),
        Destination::StandardOutput | Destination::Stream => Ok(()),
    });
    result.map_err(|error| Error::writing(path, error))
}

/// Whether `path` is or will be a plain file, and no stream.
pub fn is_replaceable(path: &Path) -> bool {
    matches!(destination(path), Ok(Destination::File(_)))
}

enum Destination {
    StandardOutput,
    Stream,
    File(PathBuf),
}

fn destination(path: &Path) -> io::Result<Destination> {
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return Ok(Destination::StandardOutput);
    }
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => return Ok(Destination::Stream),
        _ => {}
    }
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        // These stand for a descriptor that the caller holds open, even when a file lies behind it.
        if target.starts_with("/dev/fd") || target.starts_with("/proc/self/fd") {
            return Ok(Destination::Stream);
        }
        match fs::read_link(&target) {
            Ok(link) => target = folder_of(&target).join(link),
            Err(_) => return Ok(Destination::File(target)),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

fn buffered(
    sink: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(BUFFER_BYTES, sink);
    fill(&mut writer)?;
    writer.flush()
}

fn replace(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let folder = folder_of(target);
    let mut drafts = Builder::new();
    drafts.prefix(DRAFT_PREFIX);
    let complete = |file: &File| {
        buffered(file, fill)?;
        fs::metadata(target).map_or(Ok(()), |old| file.set_permissions(old.permissions()))
    };
    #[cfg(target_os = "linux")]
    if let Some(file) = nameless::create(folder) {
        complete(&file)?;
        let draft = drafts.make_in(folder, |name| nameless::link(&file, name))?;
        return Ok(draft.persist(target)?);
    }
    drafts.permissions(Permissions::from_mode(NEW_FILE_MODE));
    let draft = drafts.tempfile_in(folder)?;
    complete(draft.as_file())?;
    draft.persist(target)?;
    Ok(())
}

/// Files that have no name until they are complete, so that even a killed process leaves nothing behind.
#[cfg(target_os = "linux")]
mod nameless {
    use std::ffi::CString;
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::Path;

    /// `None` where the file system has no such files.
    pub fn create(folder: &Path) -> Option<File> {
        let mut options = OpenOptions::new();
        options.write(true).custom_flags(libc::O_TMPFILE);
        let file = options.mode(super::NEW_FILE_MODE).open(folder).ok()?;
        Path::new(&descriptor_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let from = CString::new(descriptor_path(file))?;
        let to = CString::new(name.as_os_str().as_bytes())?;
        let (here, follow) = (libc::AT_FDCWD, libc::AT_SYMLINK_FOLLOW);
        // SAFETY: both paths are C strings that outlive the call.
        match unsafe { libc::linkat(here, from.as_ptr(), here, to.as_ptr(), follow) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let result = write_whole(&path, |out| {
            out.write_all(&[b'x'; 3 * BUFFER_BYTES])?;
            Err(io::Error::other("disk full"))
        });
        assert!(result.unwrap_err().to_string().ends_with("out: disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn links_and_permissions_survive() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
        std::os::unix::fs::symlink("file", &link).unwrap();
        write_whole(&link, |out| out.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        let mode = fs::metadata(&file).unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o640);
    }
}

//! Writing files without losing what is in them, or what they are.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::console::CommandError;

/// The longest chain of symbolic links that is followed.
const LINKS: usize = 40;

/// Fails if writing to `out`, which `option` names, would replace one of the `inputs`.
pub fn refuse_inputs<'a>(
    option: &str,
    out: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), CommandError> {
    let Some(target) = identity(out).filter(|_| out.is_file()) else { return Ok(()) };
    if inputs.into_iter().any(|input| identity(input).as_ref() == Some(&target)) {
        return Err(CommandError::Other(format!(
            "`{}` is an input; give {option} another file",
            out.display()
        )));
    }
    Ok(())
}

/// Replaces a regular file whole, and writes through anything else.
pub fn write(out: &Path, contents: &str) -> Result<(), CommandError> {
    write_to(out, contents.as_bytes())
        .map_err(|error| CommandError::Other(format!("cannot write `{}`: {error}", out.display())))
}

fn write_to(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    // Only the stream itself knows how far it has been written.
    if let Some(mut stream) = existing.as_ref().and_then(standard_stream) {
        return stream.write_all(contents);
    }
    match (follow(path)?, existing) {
        (Some(target), None) => replace(&target, contents, None),
        (Some(target), Some(existing)) if existing.is_file() => {
            // This fails for a file that may not be written.
            let mut file = OpenOptions::new().write(true).open(&target)?;
            match replace(&target, contents, Some(&existing)) {
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::PermissionDenied | ErrorKind::ResourceBusy
                    ) =>
                {
                    file.write_all(contents)?;
                    file.set_len(contents.len() as u64)
                }
                other => other,
            }
        }
        _ => OpenOptions::new().append(true).open(path)?.write_all(contents),
    }
}

/// Where the links at `path` lead, unless that is through an open descriptor.
fn follow(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..LINKS {
        let directory = path.parent().unwrap_or(&path).canonicalize()?;
        if directory == Path::new("/dev/fd") || directory.starts_with("/proc") {
            break;
        }
        match path.read_link() {
            Ok(next) => path = directory.join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Ok(None)
}

/// Puts a new file in the place of `existing`. If that fails, the old one is left as it was.
fn replace(path: &Path, contents: &[u8], existing: Option<&Metadata>) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if existing.is_some() {
        0o600
    } else {
        0o666
    }));
    let mut file =
        builder.tempfile_in(path.parent().unwrap_or(path)).map_err(|error| error.kind())?;
    file.as_file_mut().write_all(contents)?;
    if let Some(existing) = existing {
        take_over(file.as_file(), path, existing)?;
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

#[cfg(not(unix))]
use self::other::{identity, standard_stream, take_over};
#[cfg(unix)]
use self::unix::{identity, standard_stream, take_over};

#[cfg(unix)]
mod unix {
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    use super::{ErrorKind, File, Metadata, Path, io};

    /// What two names of one file have in common.
    pub fn identity(path: &Path) -> Option<(u64, u64)> {
        path.metadata().ok().as_ref().map(key)
    }

    fn key(file: &Metadata) -> (u64, u64) {
        (file.dev(), file.ino())
    }

    /// Standard output or standard error, if `file` is that.
    pub fn standard_stream(file: &Metadata) -> Option<File> {
        let streams =
            [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
        streams
            .into_iter()
            .flatten()
            .map(File::from)
            .find(|stream| stream.metadata().is_ok_and(|stream| key(&stream) == key(file)))
    }

    /// Gives `new` the owner and the extended attributes, such as the access control list, of the
    /// `old` file at `path`. It is denied if anything would be lost, as further names of it would.
    pub fn take_over(new: &File, path: &Path, old: &Metadata) -> io::Result<()> {
        if old.nlink() > 1 {
            return Err(ErrorKind::PermissionDenied.into());
        }
        fchown(new, Some(old.uid()), Some(old.gid()))?;
        // A new file inherits its folder's list, which the old one may not have had.
        let names =
            xattr::list(path).into_iter().flatten().chain(new.list_xattr().into_iter().flatten());
        let copy = |name| match (xattr::get(path, &name)?, new.get_xattr(&name)?) {
            (wanted, present) if wanted == present => Ok(()),
            (Some(value), _) => new.set_xattr(&name, &value),
            (None, _) => new.remove_xattr(&name),
        };
        names.into_iter().try_for_each(copy).or(Err(ErrorKind::PermissionDenied.into()))
    }
}

#[cfg(not(unix))]
mod other {
    use super::{File, Metadata, Path, PathBuf, io};

    pub fn identity(path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    pub fn standard_stream(_: &Metadata) -> Option<File> {
        None
    }

    pub fn take_over(_: &File, _: &Path, _: &Metadata) -> io::Result<()> {
        Ok(())
    }
}

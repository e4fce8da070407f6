//! Reading the user's files, and writing files that hold secrets.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use zeroize::Zeroizing;

use crate::{Failure, Result};

/// The largest file or stream that is read whole. Each reader has a lower limit of its own.
pub(crate) const MAX_INPUT_BYTES: u64 = 16 << 20;

pub(crate) fn read_file(path: &Path) -> Result<Zeroizing<Vec<u8>>> {
    let name = path.display().to_string();
    read_stream(&name, File::open(path).map_err(|error| unreadable(&name, &error))?)
}

pub(crate) fn read_stream(name: &str, stream: impl Read) -> Result<Zeroizing<Vec<u8>>> {
    let mut bytes = Zeroizing::new(Vec::new());
    stream.take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    if bytes.len() as u64 > MAX_INPUT_BYTES {
        let limit = MAX_INPUT_BYTES >> 20;
        let message = format!("{name} is larger than {limit} MiB, which no key, token or configuration is.");
        return Err(Failure::unavailable("file.too_large", message));
    }
    Ok(bytes)
}

/// A file's name on one line. A second one could pass for a line of our own output.
pub(crate) fn shown_name(name: &str) -> String {
    name.replace('\n', "\\n")
}

pub(crate) fn unreadable(name: &str, error: &io::Error) -> Failure {
    // A key or token given where its file's name belongs must not be echoed.
    if name.contains("-----BEGIN") || name.contains('\n') || name.starts_with('{') || name.len() > 400 {
        return Failure::unavailable("file.unreadable", "A file's name is needed here, not its content.");
    }
    let message = match error.kind() {
        ErrorKind::NotFound => format!("There is no file {name}. Check the path."),
        ErrorKind::IsADirectory => format!("{name} is a folder. Choose a file inside it."),
        _ => format!("Could not read {name}: {error}."),
    };
    Failure::unavailable("file.unreadable", message)
}

/// Writes a file that only its owner can read (mode 0600), whole or not at all.
pub fn write_private(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || {
        // A link is followed, so that the file that it names is what changes.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if path.exists() && !path.is_file() {
            return File::options().write(true).open(&path)?.write_all(contents);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let mut file = tempfile::NamedTempFile::new_in(folder.unwrap_or(Path::new(".")))?;
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(&path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error: io::Error| {
        let reason = match error.kind() {
            ErrorKind::NotFound => "its folder does not exist".to_owned(),
            kind => kind.to_string(),
        };
        Failure::unavailable("file.unwritable", format!("Could not write {}: {reason}.", path.display()))
    })
}

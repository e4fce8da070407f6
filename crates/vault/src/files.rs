//! Private folders, files that are replaced whole or not at all, and locks between processes.

use std::fs::{self, DirBuilder, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use crate::{Result, VaultError};

/// How long one process waits for another before it reports [`VaultError::Busy`].
pub(crate) const BUSY_WAIT: Duration = Duration::from_secs(15);

/// Creates the data folder for its owner alone.
pub(crate) fn create_private_folder(path: &Path) -> Result<()> {
    let create = || {
        DirBuilder::new().recursive(true).create(path)?;
        // A folder that already holds files may be shared on purpose; ours are each 0600 anyway.
        if fs::read_dir(path)?.next().is_none() {
            set_mode(path, 0o700)?;
        }
        Ok(())
    };
    create().map_err(VaultError::io("create the data folder", path))
}

/// Sets Unix permissions. Windows has none: there the user's profile folder is what keeps others out.
pub(crate) fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    #[cfg(unix)]
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode))?;
    #[cfg(not(unix))]
    let _ = (path, mode);
    Ok(())
}

/// Replaces a file so that a crash leaves either the old or the new contents, with mode 0600.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    let write = || {
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        // The rename is durable only once the folder is.
        #[cfg(unix)]
        File::open(folder)?.sync_all()?;
        Ok(())
    };
    write().map_err(VaultError::io("write", path))
}

/// An exclusive lock, released when it is dropped or the process dies.
pub(crate) struct FileLock {
    _file: File,
}

impl FileLock {
    pub(crate) fn acquire(path: &Path) -> Result<Self> {
        let mut options = OpenOptions::new();
        options.write(true).create(true).truncate(false);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = options.open(path).map_err(VaultError::io("open", path))?;

        let deadline = Instant::now() + BUSY_WAIT;
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Self { _file: file }),
                Err(TryLockError::WouldBlock) if Instant::now() < deadline => {
                    thread::sleep(Duration::from_millis(10));
                }
                Err(TryLockError::WouldBlock) => return Err(VaultError::Busy),
                Err(TryLockError::Error(cause)) => return Err(VaultError::io("lock", path)(cause)),
            }
        }
    }
}

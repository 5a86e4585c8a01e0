//! Files and folders that appear whole or not at all.

use super::{cannot_write, create_folder, list, metadata, open, remove};
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::{NamedTempFile, TempDir};

const DRAFT_PREFIX: &str = ".hfsweep-draft-";

/// A file being written beside its destination. Dropped, it leaves nothing behind.
pub struct Draft {
    file: NamedTempFile,
    destination: PathBuf,
}

impl Draft {
    pub fn new(destination: &Path) -> Result<Self> {
        let folder = folder_of(destination);
        create_folder(folder)?;
        let mut builder = tempfile::Builder::new();
        // The default, 0600, would lock colleagues out of a shared folder. The umask applies.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = builder.prefix(DRAFT_PREFIX).rand_bytes(12).tempfile_in(folder);
        Ok(Self {
            file: file.with_context(|| cannot_write(destination))?,
            destination: destination.to_owned(),
        })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    /// On NFS, this is when a full disk shows.
    pub fn sync(&self) -> Result<()> {
        sync_with(|| self.file().sync_all(), || lesser_sync(self.file()))
            .with_context(|| cannot_write(&self.destination))
    }

    pub fn publish(self) -> Result<()> {
        self.sync()?;
        let path = self.file.into_temp_path();
        patiently(cfg!(windows), || fs::rename(&path, &self.destination))
            .with_context(|| cannot_write(&self.destination))?;
        // The draft's name is free again, and not ours to remove.
        drop(path.keep());
        sync_folder_of(&self.destination);
        Ok(())
    }

    /// Several files cannot be replaced in one step. So the old ones go before the first new one
    /// comes: a kill may leave some of a set missing, but never a set that is part old and part new.
    pub fn publish_together(drafts: Vec<Self>) -> Result<()> {
        drafts.iter().try_for_each(Self::sync)?;
        drafts.iter().skip(1).try_for_each(|draft| remove(&draft.destination))?;
        drafts.into_iter().try_for_each(Self::publish)
    }
}

/// A folder being filled beside its destination. Dropped, it leaves nothing behind.
pub struct FolderDraft(TempDir);

impl FolderDraft {
    pub fn new(parent: &Path) -> Result<Self> {
        create_folder(parent)?;
        let folder =
            tempfile::Builder::new().prefix(DRAFT_PREFIX).rand_bytes(12).tempdir_in(parent);
        Ok(Self(folder.with_context(|| cannot_write(parent))?))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Gives it the file at `source`, if that is there. A second name for a file takes no room and no
    /// time, but not every file system has those.
    pub fn add(&self, source: &Path) -> Result<()> {
        let destination = self.path().join(source.file_name().unwrap_or_default());
        if !source.is_symlink() && fs::hard_link(source, &destination).is_ok() {
            return Ok(());
        }
        let Some(mut file) = open(source)? else { return Ok(()) };
        let draft = Draft::new(&destination)?;
        io::copy(&mut file, &mut draft.file()).with_context(|| cannot_write(&destination))?;
        draft.publish()
    }

    /// Returns false if there is something at `destination` already.
    pub fn publish_unless_taken(mut self, destination: &Path) -> Result<bool> {
        match fs::rename(self.path(), destination) {
            Err(_) if metadata(destination)?.is_some() => return Ok(false),
            renamed => renamed.with_context(|| cannot_write(destination))?,
        }
        self.0.disable_cleanup(true);
        sync_folder_of(destination);
        Ok(true)
    }
}

/// Makes a rename to `path` durable, where folders can be synced.
fn sync_folder_of(path: &Path) {
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

/// On macOS `sync_data` is the same call as `sync_all`, so this is a plain `fsync`.
fn lesser_sync(file: &File) -> io::Result<()> {
    #[cfg(target_os = "macos")]
    return Ok(rustix::fs::fsync(file)?);
    #[cfg(not(target_os = "macos"))]
    file.sync_data()
}

/// Windows denies the replacement of a file that another process has open, as shards have the
/// manifest for a moment. If `may_be_busy`, this tries again for two seconds.
fn patiently(may_be_busy: bool, mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_busy = |error: &io::Error| {
        error.kind() == ErrorKind::PermissionDenied
            || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    for _ in 0..100 {
        match attempt() {
            Err(error) if may_be_busy && is_busy(&error) => {
                std::thread::sleep(Duration::from_millis(20))
            }
            outcome => return outcome,
        }
    }
    attempt()
}

/// Some network and FUSE file systems refuse a full sync, or any. That is no failure to write.
fn sync_with(
    full: impl Fn() -> io::Result<()>,
    lesser: impl Fn() -> io::Result<()>,
) -> io::Result<()> {
    /// macOS answers `F_FULLFSYNC` on a share with `ENOTTY` or `ENOTSUP`.
    const REFUSALS: &[i32] = if cfg!(target_os = "macos") { &[25, 45] } else { &[25] };
    let is_refusal = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
            || error.raw_os_error().is_some_and(|code| REFUSALS.contains(&code))
    };
    match full().or_else(|error| if is_refusal(&error) { lesser() } else { Err(error) }) {
        Err(error) if is_refusal(&error) => Ok(()),
        outcome => outcome,
    }
}

pub fn write(destination: &Path, parts: &[&[u8]]) -> Result<()> {
    let draft = Draft::new(destination)?;
    parts
        .iter()
        .try_for_each(|part| draft.file().write_all(part))
        .with_context(|| cannot_write(destination))?;
    draft.publish()
}

/// Removes the drafts of killed runs. A day's silence shows that no one is still writing one.
/// One that cannot be judged or removed does no harm where it is.
pub fn remove_stale_drafts(folder: &Path) -> Result<()> {
    for path in list(folder)? {
        let age = || path.metadata().ok()?.modified().ok()?.elapsed().ok();
        if path.file_name().unwrap_or_default().to_string_lossy().starts_with(DRAFT_PREFIX)
            && age() > Some(Duration::from_secs(86_400))
        {
            let _ = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
        }
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_busy_file_is_tried_again() {
        for may_be_busy in [true, false] {
            let mut refusals = 0..2;
            let attempt =
                || refusals.next().map_or(Ok(()), |_| Err(ErrorKind::PermissionDenied.into()));
            assert_eq!(patiently(may_be_busy, attempt).is_ok(), may_be_busy);
        }
    }

    #[test]
    fn a_set_that_is_cut_short_has_no_old_file_beside_a_new_one() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
        paths.iter().for_each(|path| fs::write(path, "old").unwrap());
        let drafts: Vec<Draft> = paths.iter().map(|path| Draft::new(path).unwrap()).collect();
        // The second rename now fails, as if the process had been killed before it.
        fs::remove_file(drafts[1].path()).unwrap();
        assert!(Draft::publish_together(drafts).is_err());
        assert_eq!(paths.map(|path| fs::read(path).ok()), [Some(Vec::new()), None, None]);
    }

    #[test]
    fn a_refused_sync_falls_back_and_a_failed_one_is_an_error() {
        let fails = |kind: ErrorKind| move || Err(io::Error::from(kind));
        assert!(sync_with(fails(ErrorKind::Unsupported), fails(ErrorKind::InvalidInput)).is_ok());
        assert!(sync_with(fails(ErrorKind::Unsupported), fails(ErrorKind::StorageFull)).is_err());
        assert!(sync_with(fails(ErrorKind::StorageFull), || Ok(())).is_err());
    }
}

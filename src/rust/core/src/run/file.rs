//! Atomic writes: a file is written beside its target and then renamed, so that it appears whole or
//! not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

const DRAFT_ENDING: &str = ".part";
/// A draft that has not grown for this long has lost its writer.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);
/// As in R's own `file.rename()`.
const RENAME_TRIES: u32 = 10;
const RENAME_PAUSE: Duration = Duration::from_millis(500);

/// The next contents of a file. Dropping it leaves the file as it was.
pub struct Draft {
    // Declared first so that it closes first, as Windows needs.
    file: File,
    hidden: Hidden,
    target: PathBuf,
}

/// A hidden path named for its target and its process. Dropping it removes what is left there.
struct Hidden(PathBuf);

impl Drop for Hidden {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.0));
    }
}

impl Draft {
    pub fn create(path: &Path) -> io::Result<Self> {
        // A link stays a link, and the file behind it is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let earlier = fs::metadata(&target).ok();
        if earlier.as_ref().is_some_and(|it| !it.is_file() || it.permissions().readonly()) {
            return Err(io::Error::other("it is read-only, or not an ordinary file"));
        }
        let name = format!("{}{}{DRAFT_ENDING}", draft_stem(&target), std::process::id());
        let hidden = Hidden(target.with_file_name(name));
        // Any earlier process with our number is gone.
        drop(fs::remove_file(&hidden.0));
        let file = File::create_new(&hidden.0)?;
        if let Some(earlier) = earlier {
            // Some file systems have no permissions to keep.
            drop(file.set_permissions(earlier.permissions()));
        }
        Ok(Self { file, hidden, target })
    }

    pub fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Puts the draft in its target's place.
    pub fn commit(self) -> io::Result<()> {
        let Self { file, hidden, target } = self;
        drop(file);
        retry(|| fs::rename(&hidden.0, &target), is_held_open, RENAME_PAUSE)
    }

    /// Removes the drafts of the same target that killed processes left. It reads the whole folder.
    pub fn remove_abandoned(&self) {
        let stem = draft_stem(&self.target);
        let siblings = self.target.parent().and_then(|folder| fs::read_dir(folder).ok());
        for entry in siblings.into_iter().flatten().flatten() {
            let name = entry.file_name();
            let writer = name.to_str().and_then(|name| {
                name.strip_prefix(&stem)?.strip_suffix(DRAFT_ENDING)?.parse::<u32>().ok()
            });
            let Some(writer) = writer.filter(|&it| it != std::process::id()) else { continue };
            let gone =
                Path::new("/proc/self").exists() && !Path::new(&format!("/proc/{writer}")).exists();
            let idle =
                entry.metadata().and_then(|it| it.modified()).ok().and_then(|it| it.elapsed().ok());
            if gone || idle.is_some_and(|idle| idle > ABANDONED_AFTER) {
                drop(fs::remove_file(entry.path()));
            }
        }
    }
}

fn draft_stem(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    format!(".{}.", name.chars().take(50).collect::<String>())
}

/// On Windows, a virus scanner holds a new file open for a moment, and it can't be renamed then.
fn is_held_open(error: &io::Error) -> bool {
    const ERROR_ACCESS_DENIED: i32 = 5;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    cfg!(windows)
        && matches!(error.raw_os_error(), Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION))
}

fn retry(
    mut attempt: impl FnMut() -> io::Result<()>,
    is_transient: fn(&io::Error) -> bool,
    pause: Duration,
) -> io::Result<()> {
    for _ in 1..RENAME_TRIES {
        match attempt() {
            Err(error) if is_transient(&error) => std::thread::sleep(pause),
            outcome => return outcome,
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn only_a_committed_draft_replaces_its_target() {
        let folder = std::env::temp_dir().join(format!("gendet-draft-{}", std::process::id()));
        fs::create_dir_all(&folder).unwrap();
        let target = folder.join("target.txt");
        fs::write(&target, "old").unwrap();
        for (commit, expected) in [(false, "old"), (true, "new")] {
            let mut draft = Draft::create(&target).unwrap();
            draft.file().write_all(b"new").unwrap();
            if commit {
                draft.commit().unwrap();
            } else {
                drop(draft);
            }
            assert_eq!(fs::read_to_string(&target).unwrap(), expected);
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
        fs::remove_dir_all(&folder).unwrap();
    }

    #[test]
    fn only_a_transient_failure_is_tried_again() {
        let outcome = |kind: io::ErrorKind, failures: u32| {
            let mut tries = 0;
            let attempt = || {
                tries += 1;
                (tries > failures).then_some(()).ok_or_else(|| kind.into())
            };
            let is_busy = |error: &io::Error| error.kind() == io::ErrorKind::ResourceBusy;
            (retry(attempt, is_busy, Duration::ZERO).is_ok(), tries)
        };
        assert_eq!(outcome(io::ErrorKind::ResourceBusy, 9), (true, 10));
        assert_eq!(outcome(io::ErrorKind::ResourceBusy, 10), (false, 10));
        assert_eq!(outcome(io::ErrorKind::NotFound, 1), (false, 1));
    }
}

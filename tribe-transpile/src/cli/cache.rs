//! What `tribe run` has built, in a folder that only the user can write to.
//! Each entry is named by all that went into it, is built under a lock, and is used only while
//! its checksum holds.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

use tempfile::TempDir;

use super::{Failure, Outcome, console};

/// Entries that are kept however long ago they were used.
const KEPT: usize = 200;
/// An entry used more recently than this may be about to run, and is never removed.
const GRACE: Duration = Duration::from_secs(600);

#[derive(Hash)]
pub(super) struct Key(String);

impl Key {
    pub fn of(kind: &str, inputs: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        inputs.hash(&mut hasher);
        let first = hasher.finish();
        kind.hash(&mut hasher);
        Self(format!("{kind}-{first:016x}{:016x}", hasher.finish()))
    }
}

pub(super) struct Cache {
    folder: PathBuf,
    /// Stands in where the user has no usable cache, and goes away with this value.
    temporary: Option<TempDir>,
}

impl Cache {
    pub fn open() -> Outcome<Self> {
        let problem = match location() {
            Some(root) => match private_folder(&root) {
                Ok(folder) => return Ok(Self { folder, temporary: None }),
                Err(error) => {
                    format!("cannot use `{}`: {}", root.display(), console::cause(&error))
                }
            },
            None => "there is no home folder".into(),
        };
        console::warning(&format!("building without a cache: {problem}; set TRIBE_CACHE_DIR"));
        let temporary = TempDir::with_prefix("tribe-").and_then(|temporary| {
            Ok(Self { folder: private_folder(temporary.path())?, temporary: Some(temporary) })
        });
        temporary.map_err(|error| {
            Failure::Other(format!("cannot make a temporary folder: {}", console::cause(&error)))
        })
    }

    pub fn is_temporary(&self) -> bool {
        self.temporary.is_some()
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        let (folder, cause) = (self.folder.display(), console::cause(error));
        Failure::Other(format!("cannot build in `{folder}`: {cause}"))
    }

    /// The file `name` of an entry. If it is absent or damaged, `build` makes it at the given path.
    pub fn get<E: From<io::Error>>(
        &self,
        Key(key): &Key,
        name: &str,
        build: impl FnOnce(&Path) -> Result<(), E>,
    ) -> Result<PathBuf, E> {
        let entry = self.folder.join(key);
        let lock = entry.with_extension("lock");
        if lock.is_dir() {
            remove(&lock);
        }
        let lock = File::options().create(true).append(true).open(lock)?;
        lock.lock()?;
        lock.set_modified(SystemTime::now())?;
        let (file, sum) = (entry.join(name), entry.join("checksum"));
        if checksum(&file).is_ok_and(|found| fs::read_to_string(&sum).is_ok_and(|it| it == found)) {
            return Ok(file);
        }
        remove(&entry);
        fs::create_dir(&entry)?;
        build(&file)?;
        fs::write(sum, checksum(&file)?)?;
        // A cache that cannot be trimmed still works.
        let _ = self.trim();
        Ok(file)
    }

    fn trim(&self) -> io::Result<()> {
        let paths = fs::read_dir(&self.folder)?.flatten().map(|found| found.path());
        let locks = paths.filter(|path| path.extension().is_some_and(|it| it == "lock"));
        let age = |lock: &Path| fs::metadata(lock).ok()?.modified().ok()?.elapsed().ok();
        let mut locks: Vec<_> = locks.filter_map(|lock| Some((age(&lock)?, lock))).collect();
        locks.sort();
        for (_, lock) in locks.iter().skip(KEPT).filter(|(age, _)| *age > GRACE) {
            let file = File::open(lock)?;
            if file.try_lock().is_ok() {
                remove(&lock.with_extension(""));
                remove(lock);
            }
        }
        Ok(())
    }
}

fn location() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let standard = || {
        let named = variable(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" });
        named.filter(|it| it.is_absolute()).or_else(|| Some(env::home_dir()?.join(".cache")))
    };
    variable("TRIBE_CACHE_DIR").or_else(|| Some(standard()?.join("tribe")))
}

/// Makes the folder for entries inside `root`. Nobody else may be able to put a program there.
#[cfg(unix)]
fn private_folder(root: &Path) -> io::Result<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};

    let folder = std::path::absolute(root)?.join("builds");
    if folder.is_file() {
        remove(&folder);
    }
    fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    let user = tempfile::tempfile_in(&folder)?.metadata()?.uid();
    let (outer, inner) = (fs::metadata(root)?, fs::symlink_metadata(&folder)?);
    if inner.uid() != user || ![user, 0].contains(&outer.uid()) {
        return Err(io::Error::other("it belongs to another user"));
    }
    let is_sticky = outer.mode() & 0o1000 != 0;
    if inner.mode() & 0o022 != 0 || outer.mode() & 0o002 != 0 && !is_sticky {
        return Err(io::Error::other("other users can write to it"));
    }
    Ok(folder)
}

#[cfg(not(unix))]
fn private_folder(root: &Path) -> io::Result<PathBuf> {
    let folder = std::path::absolute(root)?.join("builds");
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

fn checksum(file: &Path) -> io::Result<String> {
    let mut hasher = DefaultHasher::new();
    hasher.write(&fs::read(file)?);
    #[cfg(unix)]
    hasher.write_u32(std::os::unix::fs::MetadataExt::mode(&fs::metadata(file)?) & 0o500);
    Ok(format!("{:016x}", hasher.finish()))
}

/// Removes a file or a folder. What stays in the way shows as an error of the next step.
fn remove(path: &Path) {
    let _ = fs::remove_dir_all(path).or_else(|_| fs::remove_file(path));
}

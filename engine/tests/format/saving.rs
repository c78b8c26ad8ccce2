//! Replacing files.

use std::fs;
use std::io::Write;

use tactus_engine::format::{self, Replacement};

#[test]
fn the_old_file_stays_whole_until_the_commit_and_nothing_else_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.mid");
    format::save(&path, b"old").unwrap();

    let mut abandoned = Replacement::create(&path).unwrap();
    abandoned.write_all(b"half").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"old");
    drop(abandoned);
    assert_eq!(fs::read(&path).unwrap(), b"old");

    format::save(&path, b"new").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive_and_a_read_only_file_is_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("song.mid"), folder.path().join("link.mid"));
    fs::write(&path, b"old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();

    format::save(&link, b"new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);

    fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(format::save(&path, b"newer").is_err());
    assert_eq!(fs::read(&path).unwrap(), b"new");
}

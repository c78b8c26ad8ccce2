//! Writes the songs in the repository's `examples` folder, and shows how to build a song in code.
//!
//! Run it with `cargo run -p tactus-engine --example songs`.

mod chime;
mod demo;
mod part;

use std::error::Error;
use std::path::{Path, PathBuf};

use tactus_engine::format;

/// A file's path and its contents.
type File = (PathBuf, Vec<u8>);

fn files() -> Result<[File; 2], Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("examples");
    Ok([
        (folder.join("demo.mid"), format::write_smf(&demo::song()?)),
        (folder.join("chime.jts"), chime::bytes()),
    ])
}

fn main() -> Result<(), Box<dyn Error>> {
    for (path, bytes) in files()? {
        format::save(&path, &bytes)?;
        println!("{}", path.display());
    }
    Ok(())
}

#[test]
fn the_committed_songs_are_what_this_program_writes_and_have_no_fault() {
    for (path, bytes) in files().unwrap() {
        assert!(std::fs::read(&path).unwrap() == bytes, "{} is out of date", path.display());
        assert_eq!(format::read(&bytes).unwrap().warnings, []);
    }
}

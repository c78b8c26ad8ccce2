//! Reading and writing song files.

mod containers;
mod files;
mod limits;
mod loops;
mod properties;
mod ringtones;
mod saving;
mod smf;
mod text;
mod tone_writing;
mod tones;

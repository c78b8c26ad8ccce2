//! The `tactus` command line.

fn main() {}

//! The `tactus` program, run as a user runs it.

mod batch;
mod convert;
mod corpus;
mod events;
mod info;
mod preset;
mod real_songs;
mod refusals;
mod render;
mod support;

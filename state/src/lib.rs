//! What the Tactus plugin saves in a project.

#[expect(dead_code)]
mod events;
pub mod parameter;

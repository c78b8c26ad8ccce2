//! Tactus as a plugin.

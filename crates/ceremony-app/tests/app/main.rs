//! The window, driven by its labels, and what the program is linked from.
#![allow(clippy::unwrap_used)]

mod arrows;
mod driver;
mod linking;
mod window;

//! The ceremony's window. It draws what `keyloupe-ceremony-core` decides, one step a screen.

mod window;

pub use window::{App, open};

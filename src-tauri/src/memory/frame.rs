//! A window's rectangle, and fitting it to the monitors that there are now.

use serde::{Deserialize, Serialize};

/// In logical pixels.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// Wholly on the monitor that has most of it, or on the first. It shrinks to fit, but not below `least`.
    pub fn kept_on(self, monitors: &[Self], least: (f64, f64)) -> Option<Self> {
        let monitor = monitors.iter().rev().max_by(|a, b| self.overlap(a).total_cmp(&self.overlap(b)))?;
        let width = self.width.min(monitor.width).max(least.0);
        let height = self.height.min(monitor.height).max(least.1);
        // The top left corner wins, since the title bar is what moves a window.
        let x = self.x.min(monitor.x + monitor.width - width).max(monitor.x);
        let y = self.y.min(monitor.y + monitor.height - height).max(monitor.y);
        Some(Self { x, y, width, height })
    }

    fn overlap(&self, other: &Self) -> f64 {
        let across = (self.x + self.width).min(other.x + other.width) - self.x.max(other.x);
        let down = (self.y + self.height).min(other.y + other.height) - self.y.max(other.y);
        across.max(0.0) * down.max(0.0)
    }
}

#[test]
fn a_window_comes_back_on_a_monitor_that_exists() {
    let frame = |[x, y, width, height]: [i32; 4]| Frame {
        x: x.into(),
        y: y.into(),
        width: width.into(),
        height: height.into(),
    };
    let monitors = [[0, 30, 1400, 870], [-1920, 0, 1920, 1080]].map(frame);
    for (saved, expected) in [
        ([-1500, 100, 1000, 700], [-1500, 100, 1000, 700]),
        ([-900, 100, 1000, 700], [-1000, 100, 1000, 700]),
        ([5000, -900, 1000, 700], [400, 30, 1000, 700]),
        ([100, 100, 3000, 2000], [0, 30, 1400, 870]),
        ([100, 100, -5, 0], [100, 100, 900, 600]),
    ] {
        assert_eq!(frame(saved).kept_on(&monitors, (900.0, 600.0)), Some(frame(expected)));
    }
}

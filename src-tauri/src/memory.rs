//! The window's size, place and last screen. It opens with them, so that nothing is drawn twice.
//!
//! They are a convenience: a file that cannot be read or written is passed over in silence.

mod frame;

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tauri::utils::config::WindowConfig;
use tauri::{AppHandle, Monitor, WebviewWindow, WebviewWindowBuilder, WindowEvent};

use frame::Frame;

const VERSION: u32 = 1;
/// A window that is being dragged is noted once it rests.
const REST: Duration = Duration::from_millis(300);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct State {
    version: u32,
    screen: String,
    /// As it last was when not maximized.
    frame: Option<Frame>,
    maximized: bool,
}

pub struct Memory {
    file: PathBuf,
    state: Mutex<State>,
}

impl Memory {
    pub fn read(file: PathBuf) -> Arc<Self> {
        let saved = std::fs::read(&file).ok().and_then(|json| serde_json::from_slice::<State>(&json).ok());
        let fresh = State { version: VERSION, screen: String::new(), frame: None, maximized: false };
        Arc::new(Self { file, state: saved.filter(|it| it.version == VERSION).unwrap_or(fresh).into() })
    }

    pub fn open_window(
        self: &Arc<Self>,
        app: &AppHandle,
        config: &WindowConfig,
    ) -> tauri::Result<WebviewWindow> {
        let State { screen, frame, maximized, .. } = self.state().clone();
        let mut builder = WebviewWindowBuilder::from_config(app, config)?
            .initialization_script(format!("window.lastScreen = {};", serde_json::json!(screen)))
            .maximized(maximized);
        let least = (config.min_width.unwrap_or_default(), config.min_height.unwrap_or_default());
        if let Some(frame) = frame.and_then(|frame| frame.kept_on(&work_areas(app), least)) {
            builder = builder.position(frame.x, frame.y).inner_size(frame.width, frame.height);
        }
        let window = builder.build()?;
        self.follow(window.clone());
        Ok(window)
    }

    pub fn note_screen(&self, screen: &str) {
        // The page's text is written to the disk, so it must be no more than a screen's name.
        if screen.len() <= 20 && screen.chars().all(|letter| letter.is_ascii_alphabetic()) {
            self.change(|state| screen.clone_into(&mut state.screen));
        }
    }

    fn follow(self: &Arc<Self>, window: WebviewWindow) {
        let (moved, moves) = mpsc::channel();
        let (memory, closing) = (Arc::clone(self), window.clone());
        window.on_window_event(move |event| match event {
            WindowEvent::Moved(_) | WindowEvent::Resized(_) => _ = moved.send(()),
            WindowEvent::CloseRequested { .. } => _ = memory.note_frame(&closing),
            _ => {}
        });
        let memory = Arc::clone(self);
        std::thread::spawn(move || memory.note_moves(&window, &moves));
    }

    fn note_moves(&self, window: &WebviewWindow, moves: &Receiver<()>) {
        while moves.recv().is_ok() {
            while moves.recv_timeout(REST).is_ok() {}
            let _ = self.note_frame(window);
        }
    }

    fn note_frame(&self, window: &WebviewWindow) -> tauri::Result<()> {
        if window.is_minimized()? || window.is_fullscreen()? {
            return Ok(());
        }
        let (scale, maximized) = (window.scale_factor()?, window.is_maximized()?);
        let (corner, size) =
            (window.outer_position()?.to_logical(scale), window.inner_size()?.to_logical(scale));
        let frame = Frame { x: corner.x, y: corner.y, width: size.width, height: size.height };
        self.change(|state| {
            state.maximized = maximized;
            state.frame = if maximized { state.frame } else { Some(frame) };
        });
        Ok(())
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        let before = state.clone();
        change(&mut state);
        if *state != before {
            let _ = self.file.parent().map(std::fs::create_dir_all);
            let _ = keyloupe_workbench::write_private(
                &self.file,
                serde_json::json!(*state).to_string().as_bytes(),
            );
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Each monitor without its panels, the primary one first.
fn work_areas(app: &AppHandle) -> Vec<Frame> {
    let area = |monitor: Monitor| {
        let (area, scale) = (monitor.work_area(), monitor.scale_factor());
        let (corner, size) = (area.position.to_logical(scale), area.size.to_logical(scale));
        Frame { x: corner.x, y: corner.y, width: size.width, height: size.height }
    };
    let primary = app.primary_monitor().ok().flatten();
    primary.into_iter().chain(app.available_monitors().unwrap_or_default()).map(area).collect()
}

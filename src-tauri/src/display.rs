//! What the window needs of the display, and how WebKit draws on it.

use tauri::webview::{PageLoadEvent, PageLoadPayload};
use tauri::{Webview, WebviewWindow};

/// Checks that there is a display, and works round the blank window that WebKit shows on NVIDIA drivers.
#[cfg(target_os = "linux")]
pub fn prepare() -> Result<(), String> {
    use std::env;
    use std::os::unix::process::CommandExt;

    const NO_DMABUF: &str = "WEBKIT_DISABLE_DMABUF_RENDERER";
    if ["DISPLAY", "WAYLAND_DISPLAY"]
        .iter()
        .all(|name| env::var_os(name).is_none_or(|value| value.is_empty()))
    {
        return Err(
            "There is no display to open the window on. `keyloupe tour` works in a terminal.".to_owned()
        );
    }
    if std::path::Path::new("/proc/driver/nvidia").exists()
        && env::var_os(NO_DMABUF).is_none()
        && let Ok(program) = env::current_exe()
    {
        // Setting a variable in place takes `unsafe`, so start again with it. If that fails, go on without.
        let _ = std::process::Command::new(program).args(env::args_os().skip(1)).env(NO_DMABUF, "1").exec();
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
pub fn prepare() -> Result<(), String> {
    Ok(())
}

/// With no GPU, WebKit would emulate one, which doubles the time of the launch and of every frame.
#[cfg(target_os = "linux")]
pub fn choose_renderer(window: &WebviewWindow) -> tauri::Result<()> {
    use webkit2gtk::{HardwareAccelerationPolicy, SettingsExt, WebViewExt};

    let mut devices = std::fs::read_dir("/dev/dri").into_iter().flatten().flatten();
    if devices.any(|device| device.file_name().as_encoded_bytes().starts_with(b"renderD")) {
        return Ok(());
    }
    window.with_webview(|webview| {
        if let Some(settings) = webview.inner().settings() {
            settings.set_hardware_acceleration_policy(HardwareAccelerationPolicy::Never);
        }
    })
}

#[cfg(not(target_os = "linux"))]
pub fn choose_renderer(_: &WebviewWindow) -> tauri::Result<()> {
    Ok(())
}

/// Without OpenGL, WebKit answers WebDriver's request for a screenshot only at its next paint, which on a still
/// page never comes. So a page that is driven has one clear pixel painted again and again.
pub fn keep_painting_if_driven(webview: &Webview, load: &PageLoadPayload<'_>) {
    const SCRIPT: &str = "{
        const { style } = document.documentElement.appendChild(document.createElement('div'));
        Object.assign(style, { position: 'fixed', left: 0, top: 0, width: '1px', height: '1px' });
        let red = 0;
        setInterval(() => (style.background = `rgb(${(red ^= 1)} 0 0 / 1%)`), 500);
    }";
    let is_driven = std::env::var_os("TAURI_WEBVIEW_AUTOMATION").is_some_and(|value| value == "true");
    if is_driven && load.event() == PageLoadEvent::Finished {
        let _ = webview.eval(SCRIPT);
    }
}

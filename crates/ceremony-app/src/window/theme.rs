//! The desktop app's colours (ui/src/styles/theme.css) and fonts, a size larger because a room reads along.

use eframe::egui::{
    Button, Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, RichText, Stroke,
    Style, TextStyle, Theme, Ui, style::ScrollStyle, vec2,
};

pub struct Palette {
    pub page: Color32,
    pub card: Color32,
    pub line: Color32,
    pub control_line: Color32,
    pub text: Color32,
    pub muted: Color32,
    pub accent: Color32,
    pub accent_soft: Color32,
    pub on_accent: Color32,
    pub good: Color32,
    good_soft: Color32,
    warning: Color32,
    warning_soft: Color32,
    pub bad: Color32,
    bad_soft: Color32,
}

const LIGHT: Palette = Palette {
    page: rgb(0xf5f6f8),
    card: rgb(0xffffff),
    line: rgb(0xe1e4ea),
    control_line: rgb(0xc3c8d4),
    text: rgb(0x171b26),
    muted: rgb(0x596175),
    accent: rgb(0x3550d4),
    accent_soft: rgb(0xe8ecfd),
    on_accent: rgb(0xffffff),
    good: rgb(0x14713a),
    good_soft: rgb(0xe1f4e8),
    warning: rgb(0x865400),
    warning_soft: rgb(0xfdf1d6),
    bad: rgb(0xb81f28),
    bad_soft: rgb(0xfdebec),
};

const DARK: Palette = Palette {
    page: rgb(0x12141b),
    card: rgb(0x1a1d27),
    line: rgb(0x2b3040),
    control_line: rgb(0x434a60),
    text: rgb(0xe7e9f0),
    muted: rgb(0x9ba3b8),
    accent: rgb(0x8ca0ff),
    accent_soft: rgb(0x232a4d),
    on_accent: rgb(0x11152b),
    good: rgb(0x6fd598),
    good_soft: rgb(0x19362a),
    warning: rgb(0xf1c062),
    warning_soft: rgb(0x3a2e14),
    bad: rgb(0xff9295),
    bad_soft: rgb(0x421f24),
};

#[derive(Debug, Clone, Copy)]
pub enum Tone {
    Good,
    Warning,
    Bad,
    Accent,
}

impl Tone {
    /// The strong colour, and the soft one behind it.
    pub fn colours(self, ui: &Ui) -> (Color32, Color32) {
        let palette = palette(ui);
        match self {
            Self::Good => (palette.good, palette.good_soft),
            Self::Warning => (palette.warning, palette.warning_soft),
            Self::Bad => (palette.bad, palette.bad_soft),
            Self::Accent => (palette.accent, palette.accent_soft),
        }
    }
}

pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

pub fn bold(text: impl Into<String>) -> RichText {
    RichText::new(text).family(bold_family())
}

/// X11 does not say which theme the desktop has, so there is a button as well.
pub fn switch(ui: &mut Ui) {
    let (label, other) =
        if ui.visuals().dark_mode { ("Light colours", Theme::Light) } else { ("Dark colours", Theme::Dark) };
    if ui.add(Button::new(RichText::new(label).color(palette(ui).muted)).frame_when_inactive(false)).clicked()
    {
        ui.ctx().set_theme(other);
    }
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    fonts.families.insert(bold_family(), fallbacks);
    for (family, name, bytes) in [
        (
            FontFamily::Proportional,
            "Inter",
            &include_bytes!("../../../../assets/fonts/Inter-Regular.ttf")[..],
        ),
        (bold_family(), "Inter Bold", include_bytes!("../../../../assets/fonts/Inter-Bold.ttf")),
        (
            FontFamily::Monospace,
            "JetBrains Mono",
            include_bytes!("../../../../assets/fonts/JetBrainsMono.ttf"),
        ),
    ] {
        fonts.font_data.insert(name.into(), FontData::from_static(bytes).into());
        fonts.families.entry(family).or_default().insert(0, name.into());
    }
    context.set_fonts(fonts);
    context.options_mut(|options| options.fallback_theme = Theme::Light);
    context.style_mut_of(Theme::Light, |style| apply(style, &LIGHT));
    context.style_mut_of(Theme::Dark, |style| apply(style, &DARK));
}

fn apply(style: &mut Style, palette: &Palette) {
    style.text_styles.extend([
        (TextStyle::Body, FontId::proportional(14.0)),
        (TextStyle::Button, FontId::proportional(14.0)),
        (TextStyle::Small, FontId::proportional(12.0)),
        (TextStyle::Monospace, FontId::monospace(14.0)),
    ]);
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(8.0, 8.0);
    style.spacing.button_padding = vec2(11.0, 5.0);
    style.spacing.interact_size.y = 28.0;
    style.spacing.icon_width = 18.0;
    style.spacing.icon_width_inner = 10.0;
    style.spacing.scroll = ScrollStyle {
        dormant_handle_opacity: 0.3,
        active_handle_opacity: 0.3,
        interact_handle_opacity: 0.5,
        floating_width: 6.0,
        ..ScrollStyle::thin()
    };

    let visuals = &mut style.visuals;
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
        (palette.page, palette.card, palette.card);
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.disabled_alpha = 0.7;
    visuals.weak_text_color = Some(palette.muted);
    visuals.selection.bg_fill = palette.accent_soft;
    visuals.selection.stroke = Stroke::new(1.5, palette.accent);
    visuals.text_cursor.stroke = Stroke::new(2.0, palette.accent);
    let widgets = &mut visuals.widgets;
    for (widget, line, width) in [
        (&mut widgets.noninteractive, palette.line, 1.0),
        (&mut widgets.inactive, palette.control_line, 1.0),
        (&mut widgets.hovered, palette.accent, 1.0),
        (&mut widgets.open, palette.accent, 1.0),
        (&mut widgets.active, palette.accent, 2.0),
    ] {
        (widget.bg_fill, widget.weak_bg_fill) = (palette.card, palette.card);
        (widget.bg_stroke, widget.fg_stroke) = (Stroke::new(width, line), Stroke::new(1.5, palette.text));
        (widget.corner_radius, widget.expansion) = (CornerRadius::same(5), 0.0);
    }
}

fn bold_family() -> FontFamily {
    FontFamily::Name("bold".into())
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

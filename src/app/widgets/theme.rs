//! Fonts and colours.

use std::sync::Arc;

use airsplit_report::{Colour, REGULAR_FONT};
use eframe::egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Stroke, TextStyle, Theme, Ui, Visuals, vec2,
};

pub const ACCENT: Color32 = solid(Colour::BLUE);
pub const AMBER: Color32 = Color32::from_rgb(240, 180, 40);

pub const fn solid(Colour(red, green, blue): Colour) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// Lightened or darkened until it reads as text.
pub fn text_colour(ui: &Ui, colour: Colour) -> Color32 {
    let (toward, share) = if ui.visuals().dark_mode { (Color32::WHITE, 0.4) } else { (Color32::BLACK, 0.15) };
    solid(colour).lerp_to_gamma(toward, share)
}

/// Of the drawing.
pub struct Palette {
    pub paper: Color32,
    pub grid: Color32,
    pub duct: Color32,
    pub wall: Color32,
    pub ink: Color32,
    pub faint: Color32,
}

impl Palette {
    pub fn of(ui: &Ui) -> Self {
        let visuals = ui.visuals();
        let (paper, ink) = (visuals.extreme_bg_color, visuals.text_color());
        let tint = |share: f32| -> Color32 { paper.lerp_to_gamma(Color32::from_rgb(120, 134, 154), share) };
        Self { paper, grid: tint(0.1), duct: tint(0.26), wall: tint(1.0), ink, faint: visuals.weak_text_color() }
    }
}

fn visuals(theme: Theme) -> Visuals {
    let mut visuals = theme.default_visuals();
    let grey = |red: u8, green: u8, blue: u8| Color32::from_rgb(red, green, blue);
    let [text, weak, panel, paper, button, line, selected] = match theme {
        Theme::Light => [
            solid(Colour::INK),
            solid(Colour::MUTED),
            grey(244, 246, 249),
            Color32::WHITE,
            grey(226, 230, 236),
            solid(Colour::RULE),
            grey(198, 224, 244),
        ],
        Theme::Dark => [
            grey(226, 230, 236),
            grey(156, 164, 176),
            grey(34, 38, 44),
            grey(22, 25, 29),
            grey(56, 62, 71),
            grey(66, 72, 82),
            grey(24, 82, 122),
        ],
    };
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (panel, panel, paper);
    visuals.weak_text_color = Some(weak);
    visuals.warn_fg_color = if theme == Theme::Light { grey(176, 76, 0) } else { grey(240, 160, 96) };
    visuals.hyperlink_color = if theme == Theme::Light { grey(0, 97, 151) } else { grey(102, 170, 209) };
    visuals.faint_bg_color = panel.lerp_to_gamma(button, 0.4);
    (visuals.selection.bg_fill, visuals.selection.stroke) = (selected, Stroke::new(1.0, text));
    (visuals.widgets.noninteractive.fg_stroke.color, visuals.widgets.noninteractive.bg_stroke.color) = (text, line);
    (
        visuals.widgets.inactive.fg_stroke.color,
        visuals.widgets.inactive.weak_bg_fill,
        visuals.widgets.inactive.bg_fill,
    ) = (text, button, button);
    visuals.widgets.inactive.bg_stroke = Stroke::new(1.0, line);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    fonts.font_data.insert("DejaVu Sans".to_owned(), Arc::new(FontData::from_static(REGULAR_FONT)));
    fonts.families.entry(FontFamily::Proportional).or_default().insert(0, "DejaVu Sans".to_owned());
    let icons = egui_material_icons::font_insert();
    fonts.font_data.insert(icons.name.clone(), Arc::new(icons.data));
    // Before egui's own emoji, which have other signs at the same private code points.
    fonts.families.entry(FontFamily::Proportional).or_default().insert(1, icons.name);
    context.set_fonts(fonts);
    context.options_mut(|options| options.fallback_theme = Theme::Light);
    for theme in [Theme::Light, Theme::Dark] {
        context.style_mut_of(theme, |style| {
            style.visuals = visuals(theme);
            for (kind, size) in [
                (TextStyle::Body, 12.5),
                (TextStyle::Button, 12.5),
                (TextStyle::Small, 10.5),
                (TextStyle::Heading, 16.0),
            ] {
                style.text_styles.insert(kind, FontId::proportional(size));
            }
            style.spacing.button_padding = vec2(7.0, 3.0);
            style.spacing.item_spacing = vec2(6.0, 4.0);
            style.spacing.interact_size.y = 21.0;
            style.spacing.scroll = eframe::egui::style::ScrollStyle::thin();
            style.interaction.selectable_labels = false;
        });
    }
}

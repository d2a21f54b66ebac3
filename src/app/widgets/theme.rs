//! The window's fonts and colours, in a light and a dark theme.

use std::sync::Arc;

use airsplit_report::{Colour, REGULAR_FONT};
use eframe::egui::style::ScrollStyle;
use eframe::egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Stroke, Style, TextStyle, Theme, Ui, Visuals, vec2,
};

pub const ACCENT: Color32 = solid(Colour::BLUE);
pub const AMBER: Color32 = Color32::from_rgb(240, 180, 40);
const WALL_GREY: Color32 = Color32::from_rgb(120, 134, 154);

/// A colour of the reports, as egui takes it.
pub const fn solid(Colour(red, green, blue): Colour) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The colour, made lighter or darker so that text in it can be read in the present theme.
pub fn text_colour(ui: &Ui, colour: Colour) -> Color32 {
    if ui.visuals().dark_mode {
        solid(colour).lerp_to_gamma(Color32::WHITE, 0.4)
    } else {
        solid(colour).lerp_to_gamma(Color32::BLACK, 0.15)
    }
}

/// The colours of the drawing.
pub struct Palette {
    pub paper: Color32,
    pub grid: Color32,
    /// The inside of a duct that has no colour from the results.
    pub duct: Color32,
    pub wall: Color32,
    pub ink: Color32,
    /// Text that matters less, such as sizes.
    pub faint: Color32,
}

impl Palette {
    pub fn of(ui: &Ui) -> Self {
        let visuals = ui.visuals();
        let paper = visuals.extreme_bg_color;
        Self {
            paper,
            grid: paper.lerp_to_gamma(WALL_GREY, 0.1),
            duct: paper.lerp_to_gamma(WALL_GREY, 0.26),
            wall: WALL_GREY,
            ink: visuals.text_color(),
            faint: visuals.weak_text_color(),
        }
    }
}

/// The colours of the panels and their widgets.
struct ThemeColours {
    text: Color32,
    weak_text: Color32,
    warning: Color32,
    link: Color32,
    panel: Color32,
    paper: Color32,
    button: Color32,
    line: Color32,
    selection: Color32,
}

const LIGHT: ThemeColours = ThemeColours {
    text: solid(Colour::INK),
    weak_text: solid(Colour::MUTED),
    warning: Color32::from_rgb(176, 76, 0),
    link: Color32::from_rgb(0, 97, 151),
    panel: Color32::from_rgb(244, 246, 249),
    paper: Color32::WHITE,
    button: Color32::from_rgb(226, 230, 236),
    line: solid(Colour::RULE),
    selection: Color32::from_rgb(198, 224, 244),
};

const DARK: ThemeColours = ThemeColours {
    text: Color32::from_rgb(226, 230, 236),
    weak_text: Color32::from_rgb(156, 164, 176),
    warning: Color32::from_rgb(240, 160, 96),
    link: Color32::from_rgb(102, 170, 209),
    panel: Color32::from_rgb(34, 38, 44),
    paper: Color32::from_rgb(22, 25, 29),
    button: Color32::from_rgb(56, 62, 71),
    line: Color32::from_rgb(66, 72, 82),
    selection: Color32::from_rgb(24, 82, 122),
};

fn visuals(theme: Theme) -> Visuals {
    let colours = match theme {
        Theme::Light => LIGHT,
        Theme::Dark => DARK,
    };

    let mut visuals = theme.default_visuals();
    visuals.panel_fill = colours.panel;
    visuals.window_fill = colours.panel;
    visuals.extreme_bg_color = colours.paper;
    visuals.faint_bg_color = colours.panel.lerp_to_gamma(colours.button, 0.4);
    visuals.weak_text_color = Some(colours.weak_text);
    visuals.warn_fg_color = colours.warning;
    visuals.hyperlink_color = colours.link;
    visuals.selection.bg_fill = colours.selection;
    visuals.selection.stroke = Stroke::new(1.0, colours.text);

    let labels = &mut visuals.widgets.noninteractive;
    labels.fg_stroke.color = colours.text;
    labels.bg_stroke.color = colours.line;

    let buttons = &mut visuals.widgets.inactive;
    buttons.fg_stroke.color = colours.text;
    buttons.weak_bg_fill = colours.button;
    buttons.bg_fill = colours.button;
    buttons.bg_stroke = Stroke::new(1.0, colours.line);

    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals
}

fn fonts() -> FontDefinitions {
    const TEXT_FONT: &str = "DejaVu Sans";
    let icons = egui_material_icons::font_insert();

    let mut fonts = FontDefinitions::default();
    fonts.font_data.insert(TEXT_FONT.to_owned(), Arc::new(FontData::from_static(REGULAR_FONT)));
    fonts.font_data.insert(icons.name.clone(), Arc::new(icons.data));

    // The icons come before egui's own emoji, which have other signs at the same private code points.
    let family = fonts.families.entry(FontFamily::Proportional).or_default();
    family.insert(0, TEXT_FONT.to_owned());
    family.insert(1, icons.name);
    fonts
}

fn set_style(style: &mut Style, theme: Theme) {
    style.visuals = visuals(theme);

    style.text_styles.insert(TextStyle::Body, FontId::proportional(12.5));
    style.text_styles.insert(TextStyle::Button, FontId::proportional(12.5));
    style.text_styles.insert(TextStyle::Small, FontId::proportional(10.5));
    style.text_styles.insert(TextStyle::Heading, FontId::proportional(16.0));

    style.spacing.button_padding = vec2(7.0, 3.0);
    style.spacing.item_spacing = vec2(6.0, 4.0);
    style.spacing.interact_size.y = 21.0;
    style.spacing.scroll = ScrollStyle::thin();
    style.interaction.selectable_labels = false;
}

pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.options_mut(|options| options.fallback_theme = Theme::Light);
    for theme in [Theme::Light, Theme::Dark] {
        context.style_mut_of(theme, |style| set_style(style, theme));
    }
}

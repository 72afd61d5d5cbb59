//! What every drawing shares: safe text, the palette, and the way to the notebook.
//!
//! Coordinates are whole pixels, so the same state gives the same bytes on every machine.

use crate::Display;
use crate::base::text::{is_common, text_width, visible};

/// The distance between lines of text.
pub const LINE_HEIGHT: i32 = 18;
/// How far a baseline lies below the middle of its line.
pub const BASELINE: i32 = 4;
pub const MONOSPACE: &str = "Menlo,Consolas,'DejaVu Sans Mono','Liberation Mono',monospace";

/// Dark inks and pale washes. Colour only repeats what a stroke or a word already says.
pub mod palette {
    pub const PAPER: &str = "#fffefb";
    pub const INK: &str = "#23272e";
    /// Captions, and things that are over.
    pub const GREY: &str = "#6b717b";
    /// Hairlines and the outlines of things that are over.
    pub const RULE: &str = "#b4b8bf";
    pub const GREY_WASH: &str = "#f3f2ee";
    pub const BLUE: &str = "#2a5a9c";
    pub const BLUE_WASH: &str = "#e8eff9";
    pub const RED: &str = "#b0412a";
    pub const RED_WASH: &str = "#fbe9e3";
    pub const GREEN: &str = "#2b7150";
    pub const GREEN_WASH: &str = "#e6f3ea";
    pub const PURPLE: &str = "#70489c";
    pub const PURPLE_WASH: &str = "#f1ebf8";
    /// The highlighter: what is happening now.
    pub const YELLOW_WASH: &str = "#fdf0c2";
}

/// Makes any text safe as the content or a quoted attribute of SVG or HTML. Newlines are kept.
///
/// A dollar sign is escaped too, for those that look for TeX in the markup before it is parsed.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '$' => escaped.push_str("&#36;"),
            '\n' => escaped.push('\n'),
            _ => escaped.push(visible(character)),
        }
    }
    escaped
}

/// One line of text that starts at `x` and is centred on `middle`. `attributes` is trusted markup.
///
/// Characters that may come from a fallback font are fitted to [`text_width`], so they stay in their box.
pub fn text(x: i32, middle: i32, line: &str, attributes: &str) -> String {
    // Renderers drop leading spaces, so an indent is made by moving the text.
    let words = line.trim_start_matches(' ');
    let x = x + text_width(&line[..line.len() - words.len()]);
    let line: String = words.chars().map(visible).collect();
    let space = if attributes.is_empty() { "" } else { " " };
    let fit = if line.chars().all(is_common) {
        String::new()
    } else {
        format!(r#" textLength="{}" lengthAdjust="spacingAndGlyphs""#, text_width(&line))
    };
    // No-break spaces keep a run of spaces from collapsing.
    let content = escape(&line);
    let content = if line.contains("  ") { content.replace(' ', "\u{a0}") } else { content };
    format!(r#"<text x="{x}" y="{}"{space}{attributes}{fit}>{content}</text>"#, middle + BASELINE)
}

/// A whole SVG around `body`, on its own paper: an image does not inherit the notebook's theme.
pub fn document(width: i32, height: i32, body: &str) -> String {
    format!("{}\n{body}</svg>\n", opening(width, height))
}

/// An SVG document that is shown at some multiple of its size.
pub fn scaled(width: i32, height: i32, scale: f64, body: &str) -> String {
    let size =
        |by: f64| format!(r#"width="{:.0}" height="{:.0}""#, f64::from(width) * by, f64::from(height) * by);
    document(width, height, body).replacen(&size(1.0), &size(scale), 1)
}

/// What [`document`] puts before the body.
pub fn opening(width: i32, height: i32) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{MONOSPACE}" font-size="13" fill="{}"><rect width="{width}" height="{height}" rx="6" fill="{}"/>"#,
        palette::INK,
        palette::PAPER,
    )
}

/// The SVG as an `<img>`, the one form that an untrusted notebook keeps.
pub fn image(svg: &str, description: &str) -> String {
    image_styled(svg, description, "max-width:100%;height:auto")
}

fn image_styled(svg: &str, description: &str, style: &str) -> String {
    format!(
        r#"<img src="data:image/svg+xml;base64,{}" alt="{}" style="{style}">"#,
        data_encoding::BASE64.encode(svg.as_bytes()),
        escape(description),
    )
}

/// A drawing in all three forms. `text` tells the same story, and is also what a screen reader gets.
///
/// A drawing that is wider than the page scrolls. If it shrank to fit, the browser's zoom could not enlarge it.
pub fn display(svg: String, text: String) -> Display {
    let html =
        format!(r#"<div style="overflow-x:auto">{}</div>"#, image_styled(&svg, &text, "max-width:none"));
    Display { html: Some(html), svg: Some(svg), text, track: None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_characters_stay_text() {
        assert_eq!(escape("<a b='\"'>&\0\x1b\u{ffff}\n"), "&lt;a b=&#39;&quot;&#39;&gt;&amp;␀␛\u{fffd}\n");
    }

    #[test]
    fn only_uncommon_characters_are_fitted() {
        assert_eq!(text(1, 2, "λ x", ""), r#"<text x="1" y="6">λ x</text>"#);
        assert!(text(1, 2, "変数", "").contains(r#"textLength="28""#));
    }
}

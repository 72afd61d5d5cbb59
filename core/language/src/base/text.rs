//! A line of the user's text made fit to show: measured, clipped, and with nothing invisible in it.

use unicode_width::UnicodeWidthChar;

/// The advance of one character. Monospace fonts are at most 0.61 em wide, and ours is set at 13 px.
pub const CHAR_WIDTH: i32 = 8;

/// A visible stand-in for a character that XML forbids, or that would break or reorder a line.
pub fn visible(character: char) -> char {
    match character {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}

/// Lines of text with [`visible`] stand-ins. Their layout is kept, and so is each one's length in UTF-16.
pub fn visible_lines(text: &str) -> String {
    let shown =
        |character| if matches!(character, '\n' | '\r' | '\t') { character } else { visible(character) };
    text.chars().map(shown).collect()
}

/// Whether every monospace font can be trusted to have this character, one cell wide.
pub fn is_common(character: char) -> bool {
    matches!(character, ' '..='~' | '\u{a1}'..='\u{17f}' | 'Α'..='ω' | 'А'..='я' | '…' | '→' | '–' | '—')
}

fn advance(character: char) -> i32 {
    match visible(character).width() {
        _ if is_common(character) => CHAR_WIDTH,
        Some(0) => 0,
        Some(1) => CHAR_WIDTH + 2,
        _ => 2 * CHAR_WIDTH - 2,
    }
}

/// The pixels that one line takes in a drawing.
pub fn text_width(line: &str) -> i32 {
    line.chars().map(advance).fold(0, i32::saturating_add)
}

/// The line, cut with an ellipsis if it is wider than `columns` ordinary characters.
pub fn clip(line: &str, columns: i32) -> String {
    let mut room = columns * CHAR_WIDTH;
    // Combining marks take no room, so their number needs a bound of its own.
    let most = 3 * columns.unsigned_abs() as usize;
    if line.chars().nth(most).is_none() && text_width(line) <= room {
        return line.chars().map(visible).collect();
    }
    let fits = |character: &char| {
        room -= advance(*character);
        room >= CHAR_WIDTH
    };
    line.chars().take(most).take_while(fits).map(visible).chain(['…']).collect()
}

/// Breaks words into lines. `fits` says whether a word may follow a line and a space.
pub fn wrap<W: AsRef<str>>(words: impl Iterator<Item = W>, fits: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match (lines.last_mut(), word.as_ref()) {
            (Some(line), word) if fits(line, word) => line.extend([" ", word]),
            (_, word) => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Prose as lines of at most so many columns.
pub fn wrapped(prose: &str, columns: usize) -> Vec<String> {
    wrap(prose.split_whitespace(), |line, word| line.chars().count() + word.chars().count() < columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipped_text_fits_its_columns() {
        assert_eq!(clip("abcde", 5), "abcde");
        assert_eq!(clip("abcdef", 5), "abcd…");
        assert_eq!(clip("変数の名前", 5), "変数…");
        assert_eq!(clip(&"\u{301}".repeat(1000), 5).chars().count(), 16);
    }
}

//! A file's bytes as text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8, UTF-16 with or without a byte-order mark, and Windows-1252. The error is a sentence.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') {
        return Err(
            "This is not text in UTF-8, UTF-16 or Windows-1252. Save it as plain text, in UTF-8.".into()
        );
    }
    if damaged {
        let line = 1 + text.chars().take_while(|&c| c != '\u{FFFD}').filter(|&c| c == '\n').count();
        let name = encoding.name();
        return Err(format!(
            "This text is in {name}, but line {line} has bytes that are not. Save it again, in UTF-8."
        ));
    }
    Ok(text.into_owned())
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    // Parentheses and spaces are ASCII, and in UTF-16 one byte of each is zero.
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 16 > bytes.len() {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    // Text that is mostly UTF-8 has been damaged, and would be misread as a code page.
    let (mut sound, mut unsound) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        unsound += usize::from(!chunk.invalid().is_empty());
    }
    if unsound > sound { WINDOWS_1252 } else { UTF_8 }
}

use super::{assert_readings, datum, reading};
use crate::syntax::{DatumKind, Notation, decode};

const CLEAN: &str = "; café\n(define (first-fit x)\n  (list 'café \"a fine\nday\" (- x -1)))\n%need on\n";

fn outside_string(from: &str, to: &str) -> String {
    let parts = CLEAN.split('"').enumerate();
    parts
        .map(|(at, part)| if at == 1 { part.into() } else { part.replace(from, to) })
        .collect::<Vec<_>>()
        .join("\"")
}

#[test]
fn typography_does_no_harm() {
    for pasted in [
        format!("\u{FEFF}{CLEAN}\u{1A}"),
        CLEAN.replace('\n', "\r\n"),
        outside_string("\n", "\r"),
        CLEAN.replace("  ", "\t\u{C}\u{2003}\u{3000}"),
        outside_string(" ", "\u{A0}"),
        outside_string("fi", "ﬁ"),
        outside_string("e", "e\u{200B}").replace("st", "s\u{AD}t"),
        CLEAN
            .replace('\'', "’")
            .replace("\"a", "“a")
            .replace("y\"", "y”")
            .replace("fi", "ﬁ")
            .replace(' ', "\u{A0}"),
        CLEAN.replace('\'', "‘"),
        CLEAN.replace('-', "−"),
        CLEAN.replace('-', "–"),
        CLEAN.replace('é', "e\u{301}"),
        CLEAN.replace('(', "（").replace(')', "）"),
    ] {
        for notation in [Notation::Modern, Notation::Wise] {
            assert_eq!(reading(&pasted, notation), reading(CLEAN, notation), "{pasted:?}");
        }
    }
}

#[test]
fn a_string_keeps_its_own_punctuation() {
    assert_readings(Notation::Modern, &[("\"“it’s” – so…\"", "\"“it’s” – so…\"")]);
}

#[test]
fn a_string_between_straight_quotes_keeps_every_character() {
    let text = "a\u{A0}ﬁ\r\u{AD}\u{200B}\u{202F}b";
    assert_eq!(datum(&format!("\"{text}\"")).kind, DatumKind::String(text.into()));
}

#[test]
fn files_decode_however_they_were_saved() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    for text in [CLEAN.to_owned(), format!("\u{FEFF}{CLEAN}")] {
        for bytes in
            [text.clone().into_bytes(), utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]
        {
            assert_eq!(decode(&bytes).as_deref(), Ok(CLEAN));
        }
    }
    assert_eq!(decode(b"\x91caf\xE9\xA0\x93x\x94").as_deref(), Ok("‘café\u{A0}“x”"));
    assert_eq!(decode(b"").as_deref(), Ok(""));
}

#[test]
fn damaged_files_are_refused() {
    assert!(decode(b"'caf\xC3\xA9\n'caf\xE9").unwrap_err().contains("UTF-8, but line 2"));
    assert!(decode(b"\xFF\xFE(\0\0\0)\0\0\0").unwrap_err().contains("not text"));
}

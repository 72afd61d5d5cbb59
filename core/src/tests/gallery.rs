//! The programs in `tests/gallery` are of the kinds that teachers draw. `--nocapture` prints their measures.

use std::path::Path;

use super::diagrams::drawing;
use crate::views::diagram::draw::tests::{inspect, slide};

const LEAST_TEXT: i32 = 12;
const MOST_CROSSINGS: usize = 1;
const LONGEST_WIRE: i32 = 650;

/// The name and the text of each program.
pub fn programs() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/gallery");
    let mut paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    paths.iter().map(|path| (name(path), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn four_frames_stand_two_by_two_and_not_in_a_long_column() {
    let (_, stream) = programs().into_iter().find(|(name, _)| name == "stream").unwrap();
    assert!(inspect::longest_wire(&drawing("lithp", &stream).svg.unwrap()) < 300);
}

#[test]
fn each_program_is_drawn_on_one_slide_with_all_its_code_and_live_frames() {
    assert_eq!(programs().len(), 20);
    println!("{:14} {:>11}  crossings  longest wire", "", "size");
    for (name, program) in programs() {
        // `drawing` has looked for overlaps.
        let drawing = drawing("lithp", &program);
        let (svg, text) = (drawing.svg.unwrap(), drawing.text);
        let (size, crossings, wire) =
            (inspect::size(&svg), inspect::crossings(&svg), inspect::longest_wire(&svg));
        println!("{name:14} {:4} by {:3}  {crossings:9}  {wire:12}", size.x, size.y);
        assert!(inspect::fits(&svg, slide()), "{name}");
        assert_eq!(inspect::least_text(&svg), Some(LEAST_TEXT), "{name}");
        assert!(crossings <= MOST_CROSSINGS && wire <= LONGEST_WIRE, "{name}");
        assert!(!text.contains("code=full") && !text.contains("those left out"), "{name}\n{text}");
    }
}

//! Says what a drawing has left out, and which option brings it back.

use super::abridge::Scene;
use super::detail::Detail;
use super::texts::listed;
use crate::base::wording::{self, counted};
use crate::views::diagram::model::Options;

/// The snapshot's own notes come first. Nothing is said of what the user chose.
pub fn notes(scene: &Scene, detail: Detail, has_cut_code: bool, options: &Options) -> Vec<String> {
    let losses = &scene.losses;
    let is_listed = !listed(&scene.snapshot, detail.code.place).is_empty();
    let left_out = [
        (losses.finished.frames > 0, losses.finished.counted("finished")),
        (losses.counted.frames > 0, losses.counted.counted("other")),
        (losses.procedures > 0, counted(losses.procedures, "procedure")),
        (is_listed, "the circles of some closures".to_owned()),
        (losses.has_cut_stories, "callers and results".to_owned()),
        (losses.has_cut_rows, "some rows".to_owned()),
    ];
    let left_out: Vec<_> =
        left_out.into_iter().filter_map(|(applies, what)| applies.then_some(what)).collect();
    let crowded =
        scene.snapshot.is_crowded.then(|| "For lack of room, some values are written as text.".to_owned());
    let mut sentences = Vec::from_iter(crowded);
    if options.frames.is_none() && (losses.stacked > 0 || !left_out.is_empty() || scene.snapshot.is_crowded) {
        let when = if losses.has_earlier_data { ", with data as it was given" } else { "" };
        sentences.extend((losses.stacked > 0).then(|| format!("Finished frames are stacked{when}.")));
        sentences.extend((!left_out.is_empty()).then(|| wording::left_out(&left_out.join(", "), None)));
        sentences.push("frames=all shows more.".to_owned());
    }
    if options.code.is_none() && has_cut_code {
        sentences.push("Code is cut short: code=full shows it.".to_owned());
    }
    let own = (!sentences.is_empty()).then(|| sentences.join(" "));
    scene.snapshot.notes.iter().cloned().chain(own).collect()
}

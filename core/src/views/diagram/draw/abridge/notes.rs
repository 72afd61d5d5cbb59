//! Says what a drawing has left out, and which option brings it back.

use super::Abridgement;
use crate::base::wording::{self, counted};
use crate::views::diagram::model::{FrameKind, LeftOut, Object, Options};

/// What has been taken out of a snapshot and cannot be told from what is left.
#[derive(Default)]
pub struct Losses {
    /// The finished frames that nothing in the drawing stands for.
    pub finished: LeftOut,
    pub procedures: usize,
    /// Whether some closures are drawn as their text alone.
    pub has_cut_circles: bool,
    /// Whether some data that is still needed is written as text.
    pub has_cut_data: bool,
    pub has_cut_stories: bool,
    /// Whether a table shows some data as it was given, and it has been changed since.
    pub has_earlier_data: bool,
}

impl Abridgement<'_> {
    /// The sentences for the foot of the drawing. Nothing is said of what the options chose to leave out.
    pub fn notes(&self, has_cut_code: bool, options: &Options) -> Vec<String> {
        let left_out = self.left_out(options).join(", ");
        if options.is_exam() {
            // Any count, or any remark on the dialect, could answer an exam's question.
            return Vec::from_iter((!left_out.is_empty()).then(|| "Some things are left out.".to_owned()));
        }
        let mut sentences = Vec::new();
        if self.objects().any(|(_, object)| matches!(object, Object::Stack(_))) {
            let when = if self.losses.has_earlier_data { ", with data as it was given" } else { "" };
            sentences.push(format!("Finished frames are stacked{when}."));
        }
        if !left_out.is_empty() {
            sentences.push(wording::left_out(&left_out, None));
        }
        if options.frames.is_none() && !sentences.is_empty() {
            sentences.push("frames=all shows more.".to_owned());
        }
        if options.code.is_none() && has_cut_code {
            sentences.push("Code is cut short: code=full shows it.".to_owned());
        }
        let own = (!sentences.is_empty()).then(|| sentences.join(" "));
        self.state.snapshot().notes.iter().cloned().chain(own).collect()
    }

    fn left_out(&self, options: &Options) -> Vec<String> {
        let mut others = LeftOut::default();
        let mut has_cut_rows = false;
        for (_, object) in self.objects() {
            match object {
                Object::Frame(frame) if frame.kind == FrameKind::Elided => others += frame.left_out,
                Object::Frame(frame) => has_cut_rows |= frame.omitted > 0,
                Object::Stack(table) => table.frames.iter().for_each(|(row, _)| others += row.left_out),
                Object::Continuation(work) | Object::Process { work, .. } => has_cut_rows |= work.omitted > 0,
                _ => {}
            }
        }
        let (losses, is_ours) = (&self.losses, options.frames.is_none());
        let parts = [
            (is_ours && losses.finished.frames > 0, losses.finished.counted("finished")),
            (others.frames > 0, others.counted("other")),
            (is_ours && losses.procedures > 0, counted(losses.procedures, "procedure")),
            (losses.has_cut_circles, "the circles of some closures".to_owned()),
            (losses.has_cut_data || self.state.snapshot().is_crowded, "the boxes of some values".to_owned()),
            (losses.has_cut_stories, "callers and results".to_owned()),
            (has_cut_rows, "some rows".to_owned()),
        ];
        parts.into_iter().filter_map(|(applies, what)| applies.then_some(what)).collect()
    }
}

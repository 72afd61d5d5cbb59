//! The ladder: what a drawing gives up to fit its viewport, in order. docs/diagrams.md has a summary.

use crate::views::diagram::model::{Frames, Listing, Options};

/// A limit that leaves nothing out.
pub const ALL: usize = usize::MAX;

/// One thing that a drawing can give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rung {
    /// The text of procedures moves to boxes of its own. A film stands beside its source, so it keeps one line.
    Text,
    /// Finished frames become the rows of tables. A film has shown each in its time, so it keeps the last two.
    Tables,
    /// Very many values, or very many live frames, are thinned out.
    Crowds,
    /// All the finished frames of one kind become one table, whatever they extend.
    MergedTables,
    /// Procedures that their own frame names lose their circles. A film keeps the circles, and drops the text.
    Circles,
    /// Finished frames go altogether.
    FinishedFrames,
    /// Frames stop saying who called them and what they returned.
    Stories,
    /// Code is cut to one line. A film has no code left, and now writes as `λ(x)` the procedures that `Circles` spared.
    Code,
    /// Only this many values keep their boxes. Those furthest from the focus are written as text.
    Values(usize),
    /// Only this many live frames are drawn, unless more are in the focus or on the way to it.
    OtherFrames(usize),
    /// Only this many of the frames on the way to the focus are drawn.
    Way(usize),
}

/// The rungs from top to bottom. The last three are taken a little at a time.
#[rustfmt::skip]
const LADDER: &[Rung] = {
    use Rung::*;
    &[
        Text, Tables, Crowds, MergedTables, Circles, FinishedFrames, Stories, Code,
        Values(36), Values(18), Values(9), Values(0),
        OtherFrames(8), OtherFrames(4), OtherFrames(0),
        Way(2), Way(0),
    ]
};

/// The rungs that the options allow. To choose `frames` is to keep them, and `code=full` keeps the procedures.
pub fn ladder(options: &Options) -> &'static [Rung] {
    match (options.frames, options.code) {
        (Some(_), _) => down_to(LADDER, Rung::Text),
        (_, Some(Listing::Full)) => down_to(LADDER, Rung::FinishedFrames),
        _ => LADDER,
    }
}

/// The rungs as far as `last`, or all of them if it is not among them.
pub fn down_to(rungs: &[Rung], last: Rung) -> &[Rung] {
    rungs.split_inclusive(|&rung| rung == last).next().unwrap_or(rungs)
}

/// How much a drawing shows: the limits that some rungs add up to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detail {
    pub code: CodeFormat,
    pub finished: Finished,
    /// Whether frames say who called them and how they ended.
    pub has_stories: bool,
    /// The most pairs, vectors and suspensions that have boxes.
    pub values: usize,
    /// The most live frames.
    pub frames: usize,
    /// The most frames on the way to the focus that are kept in spite of `frames`.
    pub way: usize,
}

/// How the text of procedures is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeFormat {
    pub columns: i32,
    /// The most lines of one procedure's body.
    pub lines: usize,
    pub place: TextPlace,
}

/// Where the text of a procedure is drawn, from the roomiest choice to the most compact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextPlace {
    /// Under the circles of a LAMBDA's first closure.
    Attached,
    /// In a box of its own, which no arrow needs to reach.
    Apart,
    /// In a box of its own, and a procedure that its own frame names is *listed*: it has a label and no circles.
    Listed,
}

/// What becomes of the frames that are no longer needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finished {
    /// Only this many are drawn: the last to finish.
    Latest(usize),
    /// Frames of one kind that extend one frame become a table, unless a drawn value holds them.
    Stacked,
    /// All the frames of one kind become a table, and the values that hold them are left out.
    Merged,
}

impl Detail {
    /// What is left when these rungs have been given up. Whatever the options choose is held to.
    pub fn after(rungs: &[Rung], options: &Options, is_film: bool) -> Detail {
        let code = CodeFormat { columns: 40, lines: 10, place: TextPlace::Attached };
        let finished = Finished::Latest(if options.frames == Some(Frames::Live) { 0 } else { ALL });
        let mut detail = Detail { code, finished, has_stories: true, values: ALL, frames: ALL, way: ALL };
        rungs.iter().for_each(|&rung| detail.give_up(rung, is_film));
        match options.code {
            Some(Listing::Full) => detail.code.lines = ALL,
            Some(Listing::Short) => detail.code.lines = 1,
            Some(Listing::None) => detail.code.lines = 0,
            None => {}
        }
        if detail.code.lines <= 1 {
            detail.code.columns = 28;
        }
        detail
    }

    fn give_up(&mut self, rung: Rung, is_film: bool) {
        match rung {
            Rung::Text if is_film => self.code.lines = 1,
            Rung::Text => self.code.place = TextPlace::Apart,
            Rung::Tables if is_film => self.finished = Finished::Latest(2),
            Rung::Tables => self.finished = Finished::Stacked,
            Rung::Crowds => {
                self.values = 72;
                self.frames = 16;
            }
            Rung::MergedTables if is_film => {}
            Rung::MergedTables => self.finished = Finished::Merged,
            Rung::Circles if is_film => self.code.lines = 0,
            Rung::Circles => self.code.place = TextPlace::Listed,
            Rung::FinishedFrames => self.finished = Finished::Latest(0),
            Rung::Stories => self.has_stories = false,
            Rung::Code if is_film => {
                self.code = CodeFormat { lines: 0, place: TextPlace::Listed, ..self.code }
            }
            Rung::Code => self.code.lines = 1,
            Rung::Values(most) => self.values = most,
            Rung::OtherFrames(most) => self.frames = most,
            Rung::Way(most) => self.way = most,
        }
    }

    /// The most procedures, continuations and processes that have boxes. Each is as big as a few pairs.
    pub fn named_values(&self) -> usize {
        self.values / 3
    }

    /// The most bindings in one frame, apart from those in the focus.
    pub fn rows(&self) -> usize {
        (self.values / 3).max(4)
    }
}

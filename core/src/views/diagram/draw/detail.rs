//! The ways to show less, in the order that they are tried.

use crate::views::diagram::model::{Frames, Listing, Options};

pub const ALL: usize = usize::MAX;

/// How much a drawing shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detail {
    pub code: Print,
    pub finished: Finished,
    /// Frames say who called them and how they ended.
    pub has_stories: bool,
    /// The most pairs, vectors and suspensions. Those furthest from the frames are written as text.
    pub data: usize,
    /// The most procedures and continuations, likewise.
    pub boxes: usize,
    /// The most frames that are still needed, and the most rows in a frame or a continuation.
    pub live: usize,
    pub rows: usize,
}

/// How the text of procedures is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Print {
    pub columns: i32,
    pub lines: usize,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Under the circles of a LAMBDA's first closure.
    Attached,
    /// In boxes of their own, which no arrow needs to reach.
    Apart,
    /// The same, and the top level's procedures have nothing but those boxes.
    TopListed,
    /// Nor have the inner procedures that only their own frame names.
    Listed,
}

/// What becomes of the frames that are no longer needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finished {
    /// The last so many to finish are drawn.
    Latest(usize),
    /// Those of one kind that extend one frame are a table of so many rows, unless a drawn value holds them.
    Stacked(usize),
    /// All of one kind are, with words for its link, and the values that hold them are left out.
    Merged(usize),
}

/// Each detail, with what its losses are as bad as in the units of a layout's cost.
pub type Ladder = Vec<(i32, Detail)>;

const fn print(columns: i32, lines: usize, place: Place) -> Print {
    Print { columns, lines, place }
}

const WIDE: Print = print(40, 9, Place::Attached);
const NARROW: Print = print(30, 9, Place::Attached);
const APART: Print = print(42, 10, Place::Apart);
const TOP_LISTED: Print = print(40, 10, Place::TopListed);
const LISTED: Print = print(40, 10, Place::Listed);
const CUT: Print = print(38, 4, Place::Listed);
const ONE_LINE: Print = print(30, 1, Place::Listed);
const NO_CODE: Print = print(24, 0, Place::Listed);

const fn whole(code: Print, finished: Finished) -> Detail {
    Detail { code, finished, has_stories: true, data: ALL, boxes: ALL, live: ALL, rows: ALL }
}

const fn terse(code: Print, finished: Finished) -> Detail {
    Detail { has_stories: false, ..whole(code, finished) }
}

/// For one picture, where the code is what tells a reader why things happened.
#[rustfmt::skip]
const PICTURE: &[(i32, Detail)] = {
    use Finished::*;
    &[
        (0, whole(WIDE, Latest(ALL))), (25, whole(NARROW, Latest(ALL))), (60, whole(APART, Latest(ALL))),
        (90, whole(WIDE, Stacked(12))), (110, whole(NARROW, Stacked(12))), (130, whole(APART, Stacked(12))),
        (200, whole(TOP_LISTED, Latest(ALL))), (230, whole(TOP_LISTED, Stacked(12))),
        (250, whole(WIDE, Merged(10))), (270, whole(APART, Merged(10))), (340, whole(TOP_LISTED, Merged(10))),
        (380, whole(LISTED, Stacked(8))), (420, whole(LISTED, Merged(5))), (500, whole(CUT, Merged(3))),
        (600, whole(WIDE, Latest(0))), (620, whole(APART, Latest(0))), (660, whole(TOP_LISTED, Latest(0))),
        (680, whole(LISTED, Latest(0))), (740, terse(CUT, Latest(0))), (800, terse(ONE_LINE, Latest(0))),
    ]
};

/// For a film, which stands beside its source and shows each frame in its time. The first that fits is taken.
#[rustfmt::skip]
const FILM: &[(i32, Detail)] = {
    use {Finished::*, Place::*};
    const LINE: Print = print(26, 1, Attached);
    const CIRCLES: Print = print(24, 0, Apart);
    &[
        (0, whole(print(34, 6, Attached), Latest(ALL))), (0, whole(LINE, Latest(ALL))), (0, whole(LINE, Latest(2))),
        (0, whole(CIRCLES, Latest(2))), (0, terse(CIRCLES, Latest(2))), (0, terse(CIRCLES, Latest(0))),
        (0, terse(print(24, 0, TopListed), Latest(0))), (0, whole(NO_CODE, Latest(0))), (0, terse(NO_CODE, Latest(0))),
    ]
};

/// Then the values go, and last the live frames: data, boxes, live frames and rows.
#[rustfmt::skip]
const SCARCE: &[(usize, usize, usize, usize)] = &[
    (60, 16, ALL, ALL), (36, 12, ALL, ALL), (20, 9, ALL, ALL), (12, 6, ALL, 12), (6, 3, ALL, 8), (0, 0, ALL, 6),
    (20, 9, 12, 12), (12, 6, 8, 8), (8, 4, 6, 6), (0, 0, 6, 6), (4, 3, 4, 4), (0, 0, 3, 4), (0, 0, 1, 2),
];

/// What the options choose is held to, and the rest gives way.
pub fn ladder(options: &Options, is_film: bool) -> Ladder {
    let mut rungs = if is_film { FILM } else { PICTURE }.to_vec();
    // Where it was the values that took the room, the code and the finished frames may now come back.
    let styles: &[_] = match is_film {
        true => &[terse(NO_CODE, Finished::Latest(0))],
        false => {
            &[whole(print(40, 6, Place::Apart), Finished::Merged(4)), terse(ONE_LINE, Finished::Latest(0))]
        }
    };
    let is_allowed = |live| options.frames.is_none() && (live == ALL || options.code != Some(Listing::Full));
    for &(data, boxes, live, rows) in SCARCE.iter().filter(|rung| is_allowed(rung.2)) {
        for &style in styles {
            rungs.push((1000 * rungs.len() as i32, Detail { data, boxes, live, rows, ..style }));
        }
    }
    let mut ladder = Ladder::new();
    for (loss, detail) in rungs {
        let detail = detail.obeying(options);
        if ladder.iter().all(|&(_, earlier)| earlier != detail) {
            ladder.push((loss, detail));
        }
    }
    ladder
}

impl Print {
    /// With no circles and no text, nothing is left of a procedure that is listed.
    pub fn omits_listed(self) -> bool {
        self.place >= Place::TopListed && self.lines == 0
    }
}

impl Detail {
    fn obeying(mut self, options: &Options) -> Detail {
        match options.code {
            Some(Listing::Full) => (self.code.lines, self.code.columns) = (ALL, self.code.columns.max(40)),
            Some(Listing::Short) => (self.code.lines, self.code.columns) = (1, self.code.columns.min(30)),
            Some(Listing::None) => (self.code.lines, self.code.columns) = (0, NO_CODE.columns),
            None => {}
        }
        if let Some(frames) = options.frames {
            self.finished = Finished::Latest(if frames == Frames::All { ALL } else { 0 });
            (self.code.place, self.has_stories) = (self.code.place.min(Place::Apart), true);
        }
        self
    }
}

//! The ways to show less, in the order that they are tried.

use crate::views::diagram::model::{Frames, Listing, Options};

pub const ALL: usize = usize::MAX;

/// How much a drawing shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detail {
    pub code: Print,
    pub finished: Finished,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Under the circles of a LAMBDA's first closure.
    Attached,
    /// In boxes of their own, which no arrow needs to reach.
    Apart,
    /// The same, and the top level's procedures have nothing but those boxes.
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
const LISTED: Print = print(40, 10, Place::Listed);
const CUT: Print = print(38, 4, Place::Listed);
const ONE_LINE: Print = print(30, 1, Place::Listed);
const NO_CODE: Print = print(24, 0, Place::Listed);

const fn whole(code: Print, finished: Finished) -> Detail {
    Detail { code, finished, data: ALL, boxes: ALL, live: ALL, rows: ALL }
}

/// For one picture, where the code is what tells a reader why things happened.
#[rustfmt::skip]
const PICTURE: &[(i32, Print, Finished)] = {
    use Finished::*;
    &[
        (0, WIDE, Latest(ALL)), (25, NARROW, Latest(ALL)), (60, APART, Latest(ALL)),
        (90, WIDE, Stacked(12)), (110, NARROW, Stacked(12)), (130, APART, Stacked(12)),
        (210, LISTED, Latest(ALL)), (240, LISTED, Stacked(12)),
        (250, WIDE, Merged(10)), (270, APART, Merged(10)), (340, LISTED, Merged(10)),
        (380, LISTED, Merged(5)), (440, CUT, Merged(5)), (500, CUT, Merged(3)),
        (560, WIDE, Latest(0)), (580, APART, Latest(0)), (620, LISTED, Latest(0)),
        (640, print(64, 10, Place::Listed), Latest(0)), (680, CUT, Latest(0)), (740, ONE_LINE, Latest(0)),
    ]
};

/// For a film, which stands beside its source and shows each frame in its time.
#[rustfmt::skip]
const FILM: &[(i32, Print, Finished)] = {
    use {Finished::*, Place::*};
    &[
        (0, print(34, 6, Attached), Latest(ALL)), (0, print(26, 1, Attached), Latest(ALL)),
        (0, print(26, 1, Attached), Latest(2)), (0, print(26, 1, Apart), Latest(2)),
        (0, print(24, 0, Apart), Latest(2)), (0, print(24, 0, Apart), Latest(0)), (0, NO_CODE, Latest(0)),
    ]
};

/// Then the values go, and last the live frames: data, boxes, live frames and rows.
#[rustfmt::skip]
const SCARCE: &[(usize, usize, usize, usize)] = &[
    (60, 16, ALL, ALL), (36, 12, ALL, ALL), (20, 9, ALL, ALL), (12, 6, ALL, 12), (6, 4, ALL, 8),
    (20, 9, 12, 12), (12, 6, 8, 8), (8, 4, 6, 6), (4, 3, 4, 4), (0, 2, 2, 4), (0, 0, 1, 2),
];

/// What the options choose is held to, and the rest gives way.
pub fn ladder(options: &Options, is_film: bool) -> Ladder {
    let plenty = if is_film { FILM } else { PICTURE };
    let mut rungs: Ladder =
        plenty.iter().map(|&(loss, code, finished)| (loss, whole(code, finished))).collect();
    // Where it was the values that took the room, the code and the finished frames may now come back.
    let styles: &[_] = match is_film {
        true => &[(NO_CODE, Finished::Latest(0))],
        false => &[(print(40, 6, Place::Apart), Finished::Merged(4)), (ONE_LINE, Finished::Latest(0))],
    };
    let is_allowed = |live| options.frames.is_none() && (live == ALL || options.code != Some(Listing::Full));
    for &(data, boxes, live, rows) in SCARCE.iter().filter(|rung| is_allowed(rung.2)) {
        for &(code, finished) in styles {
            rungs.push((1000 * rungs.len() as i32, Detail { code, finished, data, boxes, live, rows }));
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
    /// With no circles and no text, nothing is left of the top level's procedures.
    pub fn omits_top_level(self) -> bool {
        self.place == Place::Listed && self.lines == 0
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
            if self.code.place == Place::Listed {
                self.code.place = Place::Apart;
            }
        }
        self
    }
}

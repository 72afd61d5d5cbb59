//! The phases as pictures, all on one grid, so that a cell keeps its place from each to the next.

use std::collections::BTreeMap;

use super::strip::{MARGIN, PITCH, Strip, WIDTH};
use crate::base::text::text_width;
use crate::render::svg::{self, LINE_HEIGHT, palette};
use crate::views::collect::model::{Address, Cell, Phase, Space};

/// The fewest and the most cells in a row, whatever the width of the page.
const PER_ROW: [i32; 2] = [3, 10];

/// The most that one row of one space needs in any phase: above the top of its cells, and below that.
#[derive(Clone, Copy, Default)]
struct Band {
    above: i32,
    below: i32,
}

pub struct Grid {
    pub width: i32,
    pub height: i32,
    per_row: usize,
    /// By space, and then by row.
    bands: BTreeMap<(usize, usize), Band>,
}

fn rows(space: &Space, per_row: usize) -> impl Iterator<Item = (&[Cell], Address)> {
    space.cells.chunks(per_row).zip(space.addresses().step_by(per_row))
}

impl Grid {
    pub fn of(phases: &[Phase], page_width: i32) -> Grid {
        let per_row = ((page_width * 9 / 10 - 2 * MARGIN + PITCH - WIDTH) / PITCH)
            .clamp(PER_ROW[0], PER_ROW[1]) as usize;
        let mut grid = Grid { width: 0, height: 0, per_row, bands: BTreeMap::new() };
        for phase in phases {
            for (number, space) in phase.spaces.iter().enumerate() {
                let cells = space.cells.len().min(per_row) as i32 * PITCH - (PITCH - WIDTH);
                let words =
                    [space.name.as_deref(), space.rest.as_deref()].into_iter().flatten().map(text_width);
                grid.width = grid.width.max(2 * MARGIN + words.fold(cells, i32::max));
                for (index, (cells, start)) in rows(space, per_row).enumerate() {
                    let (row, band) =
                        (Strip::new(phase, cells, start, 0), grid.bands.entry((number, index)).or_default());
                    band.above = band.above.max(row.headroom());
                    band.below = band.below.max(row.draw(&mut String::new()));
                }
            }
        }
        grid.height = phases.iter().map(|phase| grid.paint(phase, &mut String::new())).max().unwrap_or(0);
        grid
    }

    /// The SVG elements of one phase.
    pub fn draw(&self, phase: &Phase) -> String {
        let mut body = String::new();
        self.paint(phase, &mut body);
        body
    }

    /// Returns the height that it takes.
    fn paint(&self, phase: &Phase, body: &mut String) -> i32 {
        let mut y = MARGIN;
        let caption = |body: &mut String, y: &mut i32, text: Option<&str>| {
            if let Some(text) = text {
                let style = format!(r#"fill="{}" font-style="italic""#, palette::GREY);
                *body += &svg::text(MARGIN, *y + 6, text, &style);
                *y += LINE_HEIGHT + 2;
            }
        };
        for (number, space) in phase.spaces.iter().enumerate() {
            caption(body, &mut y, space.name.as_deref());
            let mut rows = rows(space, self.per_row);
            for (_, band) in self.bands.range((number, 0)..(number + 1, 0)) {
                if let Some((cells, start)) = rows.next() {
                    Strip::new(phase, cells, start, y + band.above).draw(body);
                }
                y += band.above + band.below + MARGIN;
            }
            caption(body, &mut y, space.rest.as_deref());
        }
        y
    }
}

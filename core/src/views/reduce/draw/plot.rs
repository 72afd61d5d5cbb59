//! Size against time: a hill for a recursion, and a level saw for an iteration.

use crate::render::svg::{self, palette};

const WIDTH: i32 = 440;
const HEIGHT: i32 = 124;
const LEFT: i32 = 52;
const TOP: i32 = 14;
const RIGHT: i32 = WIDTH - 16;
const BOTTOM: i32 = HEIGHT - 26;

/// At most `most` sizes, each the largest of the run of steps that it stands for.
fn thinned(sizes: &[usize], most: usize) -> Vec<usize> {
    let run = sizes.len().div_ceil(most).max(1);
    sizes.chunks(run).filter_map(|run| run.iter().copied().max()).collect()
}

pub fn peak(sizes: &[usize]) -> usize {
    sizes.iter().copied().fold(1, usize::max)
}

pub fn sparkline(sizes: &[usize]) -> String {
    const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let peak = peak(sizes);
    thinned(sizes, 60).iter().map(|size| BARS[size * (BARS.len() - 1) / peak]).collect()
}

pub fn picture(sizes: &[usize]) -> String {
    let (peak, bars) = (peak(sizes), thinned(sizes, (RIGHT - LEFT) as usize / 3));
    let pitch = ((RIGHT - LEFT) / bars.len().max(1) as i32).min(16);
    let bar = |(size, index): (&usize, i32)| {
        let height = (size * (BOTTOM - TOP) as usize).div_ceil(peak);
        format!("M{} {BOTTOM}v-{height}h{}v{height}z", LEFT + 1 + index * pitch, pitch - 1 - pitch / 8)
    };
    let path: String = bars.iter().zip(0..).map(bar).collect();
    let end = LEFT + 1 + bars.len() as i32 * pitch;
    let label = |x, y, text: &str, anchor: &str| {
        svg::text(x, y, text, &format!(r#"font-size="12" text-anchor="{anchor}" fill="{}""#, palette::GREY))
    };
    let body = [
        format!(r#"<path d="M{LEFT} {TOP}H{end}" stroke="{}" stroke-dasharray="2 3"/>"#, palette::RULE),
        format!(r#"<path d="{path}" fill="{}"/>"#, palette::BLUE),
        format!(r#"<path d="M{LEFT} {TOP}V{BOTTOM}H{end}" fill="none" stroke="{}"/>"#, palette::GREY),
        label(LEFT - 6, TOP, &peak.to_string(), "end"),
        label(LEFT - 6, (TOP + BOTTOM) / 2, "size", "end"),
        label(LEFT - 6, BOTTOM - 2, "0", "end"),
        label(end.max(LEFT + 64), BOTTOM + 13, &format!("step {}", sizes.len() - 1), "end"),
    ];
    svg::document(end.max(LEFT + 64) + 16, HEIGHT, &body.concat())
}

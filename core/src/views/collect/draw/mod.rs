//! A collection as a page, and as text.

pub mod picture;
mod text;

use super::model::{Collector, Heap, Poll, Tally};
use crate::Display;
use crate::fault::Fault;
use crate::render::svg;

impl Collector {
    pub fn show(&self, mut heap: Heap, poll: Poll) -> Result<Display, Fault> {
        let (phases, Tally { live, freed, leaked }) = self.collect(&mut heap, poll)?;
        let heading = match live + freed + leaked {
            0 => format!("{}: the program made no pairs. CONS and LIST make them.", self.title),
            1 => format!("{}, on the one pair that the program made", self.title),
            pairs => format!("{}, on the {pairs} pairs that the program made", self.title),
        };
        let verdict = format!("{live} live, {freed} freed, {leaked} leaked");

        let width = picture::width(&phases);
        let mut text = format!("{heading}\n\n");
        let mut html = format!(r#"<div class="lithp-collect"><div style="font-weight:bold">{heading}</div>"#);
        for (phase, number) in phases.iter().zip(1..) {
            let told = text::phase(number, phase);
            html += &format!(
                r#"<div style="margin:0.9em 0 0.3em"><b>{number}. {}.</b> {}</div><div>{}</div>"#,
                phase.title,
                svg::escape(&phase.caption),
                svg::image(&picture::phase(phase, width), &told),
            );
            text += &(told + "\n");
        }
        html += &format!(r#"<div style="margin-top:0.6em;font-weight:bold">{verdict}</div></div>"#);
        Ok(Display { text: text + &verdict, html: Some(html), svg: None })
    }
}

//! Finds the most that can be shown in the viewport.
//!
//! The search goes down the ladder until the boxes fit. It then goes back up, and restores each rung that fits
//! after all, so that nothing is left out while there is room for it. Arrows are routed only after that.

use super::Viewport;
use super::abridge::{Abridgement, RankedState};
use super::ladder::{Detail, Rung, down_to, ladder};
use super::layout::{Draft, FilmLayout};
use super::names::ObjectNames;
use super::sketch::Sketcher;
use crate::views::diagram::model::Options;

/// What a drawing is to be made from, and for.
pub struct Fitter<'s> {
    pub states: &'s [RankedState<'s>],
    pub names: &'s ObjectNames,
    pub options: &'s Options,
    pub viewport: Viewport,
    pub is_film: bool,
}

impl<'s> Fitter<'s> {
    /// `None` if the user interrupts.
    pub fn fit(&self, interrupted: &mut dyn FnMut() -> bool) -> Option<(Draft<'s>, FilmLayout)> {
        let ladder = ladder(self.options);
        let mut tried = Vec::new();
        for depth in 0..=ladder.len() {
            let Some(draft) = self.fitting_draft(&ladder[..depth], &mut tried) else { continue };
            let mut rungs = ladder[..depth].to_vec();
            let mut drafts = vec![(draft, rungs.clone())];
            for index in (0..depth).rev() {
                if interrupted() {
                    return None;
                }
                let fewer = [&rungs[..index], &rungs[index + 1..]].concat();
                if let Some(draft) = self.fitting_draft(&fewer, &mut tried) {
                    drafts.push((draft, fewer.clone()));
                    rungs = fewer;
                }
            }
            // The fullest draft comes first, but its labels and arrows may need more room than it has to spare.
            while let Some((draft, rungs)) = drafts.pop() {
                let layout = draft.route(interrupted)?;
                // The first two rungs lose next to nothing, so they are also taken to make a drawing tidy.
                let can_be_tidied = down_to(ladder, Rung::Tables).iter().any(|rung| !rungs.contains(rung));
                if self.viewport.holds(layout.footer.size)
                    && (!can_be_tidied || layout.is_tidy(self.viewport))
                {
                    return Some((draft, layout));
                }
            }
        }
        // Nothing fits, so the drawing will scroll. It may as well keep the way, and all that the options ask for.
        let last = if ladder.contains(&Rung::Way(0)) { Rung::OtherFrames(0) } else { Rung::Crowds };
        let detail = Detail::after(down_to(ladder, last), self.options, self.is_film);
        let draft = self.draft(self.states, &detail, false)?;
        let layout = draft.route(interrupted)?;
        Some((draft, layout))
    }

    /// The draft that gives up these rungs, if its boxes fit and it is not the same as one that has been `tried`.
    fn fitting_draft(&self, rungs: &[Rung], tried: &mut Vec<Detail>) -> Option<Draft<'s>> {
        let detail = Detail::after(rungs, self.options, self.is_film);
        if tried.contains(&detail) {
            return None;
        }
        tried.push(detail);
        // A film cannot fit if its fullest state does not fit alone, and that is far quicker to find out.
        let fullest = self.states.iter().max_by_key(|state| state.needed.len()).filter(|_| self.is_film);
        if fullest.is_some_and(|state| self.draft(std::slice::from_ref(state), &detail, true).is_none()) {
            return None;
        }
        self.draft(self.states, &detail, true)
    }

    fn draft(&self, states: &'s [RankedState<'s>], detail: &Detail, must_fit: bool) -> Option<Draft<'s>> {
        let scenes = states.iter().map(|state| Abridgement::of(state, detail)).collect();
        let sketcher = Sketcher::new(scenes, detail.code, self.names, self.options.hidden);
        Draft::new(sketcher, self.options, self.viewport, must_fit)
    }
}

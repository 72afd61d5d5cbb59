//! Finds the most that can be shown in the room, and the best way to set it out.

use super::Room;
use super::abridge::{Run, Scene};
use super::detail::{ALL, Detail, Finished, Ladder, Place, ladder};
use super::footer::Footer;
use super::graph::Graph;
use super::layout::{Layout, Search};
use super::names::Names;
use super::notes::notes;
use super::shape::Shape;
use super::sketch::{Far, Sketcher};
use crate::views::diagram::model::{Id, Object, Options, Snapshot};

/// Each finished frame past this many makes a table the easier thing to read, by this much.
const FEW_FINISHED: usize = 9;
const CLUTTER: i32 = 22;
/// What it is as bad as to have cut some code.
const CUT_CODE: i32 = 50;
/// No tidy layout of a picture that needs a second look costs less than this.
const LEAST_COST: i32 = 40;
/// Boxes and the lanes round them never fill more than this percentage of a drawing.
const DENSEST: i64 = 88;

pub struct Fit {
    pub scenes: Vec<Scene>,
    pub layout: Layout,
    pub footer: Footer,
    pub detail: Detail,
    cost: i32,
}

/// The drawing has been interrupted.
pub struct Interrupted;

pub struct Fitter<'f> {
    pub steps: &'f [Snapshot],
    pub names: &'f Names,
    pub options: &'f Options,
    pub interrupted: &'f mut dyn FnMut() -> bool,
}

impl Fitter<'_> {
    pub fn fit(&mut self, room: Room) -> Result<Fit, Interrupted> {
        let (run, is_film) = (Run::of(self.steps), self.steps.len() > 1);
        let ladder = ladder(self.options, is_film);
        let (mut best, mut tried) = (None::<Fit>, Vec::new());
        for &(loss, detail) in &ladder {
            if best.as_ref().is_some_and(|best| is_film || best.cost <= loss + LEAST_COST) {
                break;
            }
            let scenes = run.abridged(&detail);
            // A detail that takes nothing more away would fare no better.
            if tried.iter().any(|(print, earlier)| *print == detail.code && *earlier == scenes) {
                continue;
            }
            tried.retain(|_| !is_film);
            tried.push((detail.code, scenes.clone()));
            let to_beat = best.as_ref().map_or(i32::MAX, |best| best.cost - loss);
            if let Some(fit) = self.attempt(scenes, detail, room, Some(to_beat))? {
                best = Some(Fit { cost: fit.cost + loss, ..fit });
            }
        }
        if let Some(best) = best {
            return Ok(best);
        }
        let detail = self.last_resort(&ladder);
        self.attempt(run.abridged(&detail), detail, room, None)?.ok_or(Interrupted)
    }

    /// If the options ask for more than will fit, there is no point in holding back the rest.
    fn last_resort(&self, ladder: &Ladder) -> Detail {
        let mut details = ladder.iter().map(|&(_, detail)| detail);
        let is_asked =
            self.options.frames.is_some() || details.clone().all(|detail| detail.code.lines == ALL);
        let roomy = details.clone().find(|detail| is_asked && detail.code.place != Place::Attached);
        roomy.or(details.next_back()).expect("a ladder has rungs")
    }

    /// With a cost `to_beat`, it must also keep to the room. With none, there is always a layout.
    fn attempt(
        &mut self,
        mut scenes: Vec<Scene>,
        detail: Detail,
        room: Room,
        to_beat: Option<i32>,
    ) -> Result<Option<Fit>, Interrupted> {
        let sketcher = Sketcher::new(&scenes, detail.code, self.names);
        let graph = Graph::of(&sketcher, &Far::default());
        let is_cut = sketcher.has_cut_code();
        let handicap = clutter(&scenes, detail) + if is_cut { CUT_CODE } else { 0 };
        if to_beat.is_some_and(|cost| cost <= handicap || is_too_dense(&graph, room)) {
            return Ok(None);
        }
        let notes: Vec<_> = scenes.iter().map(|scene| notes(scene, detail, is_cut, self.options)).collect();
        let to_beat = to_beat.map(|cost| cost - handicap);
        let mut search =
            Search { sketcher: &sketcher, notes: &notes, room, to_beat, interrupted: self.interrupted };
        let Some((cost, layout)) = search.best(&graph)? else { return Ok(None) };
        let footer = Footer::of(&notes, &layout.graph, layout.size, room);
        scenes.iter_mut().zip(notes).for_each(|(scene, notes)| scene.snapshot.notes = notes);
        Ok(Some(Fit { scenes, layout, footer, detail, cost: cost + handicap }))
    }
}

fn clutter(scenes: &[Scene], detail: Detail) -> i32 {
    let [scene] = scenes else { return 0 };
    let finished = scene.snapshot.frames().filter(|(id, _)| !scene.needed.contains(id)).count();
    let is_counted_apart = detail.finished == Finished::Latest(ALL) && scene.losses.counted.frames > 0;
    // A table of one row is a poor sort of frame.
    let is_single =
        |(_, object): &&(Id, Object)| matches!(object, Object::Stack(stack) if stack.frames.len() == 1);
    let singles = scene.snapshot.objects.iter().filter(is_single).count().min(4);
    CLUTTER * (singles + finished.saturating_sub(FEW_FINISHED) + if is_counted_apart { 6 } else { 0 }) as i32
}

/// Whether there is no need to try, since the boxes of some step alone would nearly fill the room.
fn is_too_dense(graph: &Graph, room: Room) -> bool {
    let areas: Vec<i64> = graph.shapes.iter().map(Shape::area).collect();
    let fullest =
        graph.scenes.iter().map(|scene| scene.iter().map(|shown| areas[shown.node]).sum::<i64>()).max();
    100 * fullest.unwrap_or(0) > DENSEST * i64::from(room.width) * i64::from(room.height)
}

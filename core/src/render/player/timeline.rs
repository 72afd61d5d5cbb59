//! Several runs in step, and where they part.

use crate::base::text::visible_lines;
use crate::base::track::{Landmark, Track};
use crate::render::table::aligned;

pub struct Timeline {
    /// For each position of the controls, the step that each run is at.
    pub moments: Vec<Vec<usize>>,
    /// The first moment at which they do different things.
    pub parting: Option<usize>,
}

impl Timeline {
    /// Until they part, the runs wait for one that takes a step aside. Afterwards each goes a step at a time.
    pub fn of(tracks: &[&Track]) -> Timeline {
        let mut timeline = Timeline { moments: Vec::new(), parting: None };
        let mut taken = vec![0; tracks.len()];
        loop {
            let next: Vec<Option<&Landmark>> =
                tracks.iter().zip(&taken).map(|(track, &taken)| track.landmarks.get(taken)).collect();
            if next.iter().all(Option::is_none) {
                return timeline;
            }
            let all_have = |test: &dyn Fn(&Landmark) -> bool| next.iter().all(|step| step.is_some_and(test));
            let is_alone = |own: &Landmark| own.is_aside && !all_have(&|other| other.topic == own.topic);
            let mut moves: Vec<bool> = next.iter().map(|step| step.is_some_and(is_alone)).collect();
            if timeline.parting.is_some() || !moves.contains(&true) {
                let agree = next[0].is_some_and(|first| all_have(&|other| other.gist == first.gist));
                timeline.parting = timeline.parting.or((!agree).then_some(timeline.moments.len()));
                moves = next.iter().map(Option::is_some).collect();
            }
            taken.iter_mut().zip(moves).for_each(|(taken, moves)| *taken += usize::from(moves));
            timeline.moments.push(taken.iter().map(|taken| taken.saturating_sub(1)).collect());
        }
    }

    /// Where they part, and what each does there.
    pub fn account(&self, runs: &[(&str, &Track)]) -> String {
        let Some(parting) = self.parting else {
            let are_level = runs.iter().all(|(_, track)| track.landmarks.len() == runs[0].1.landmarks.len());
            let but = if are_level { "" } else { ", but for some steps aside that not all of them take" };
            return format!("The runs take the same steps, as far as they are recorded{but}.");
        };
        let row = |((name, track), &step): (&(&str, &Track), &usize)| {
            vec![format!("  {name}"), format!("step {}: {}", step + 1, track.landmarks[step].caption)]
        };
        let rows: Vec<_> = runs.iter().zip(&self.moments[parting]).map(row).collect();
        visible_lines(&format!("The runs part here:\n{}", aligned(&rows)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is a step, whose topic is its first letter. A capital is an aside.
    fn timeline(runs: [&str; 2]) -> (Vec<Vec<usize>>, Option<usize>) {
        let landmark = |word: &str| Landmark {
            topic: word[..1].to_owned(),
            gist: word.to_owned(),
            is_aside: word.starts_with(char::is_uppercase),
            caption: String::new(),
        };
        let [a, b] =
            runs.map(|run| Track { landmarks: run.split(' ').map(landmark).collect(), ..Track::default() });
        let Timeline { moments, parting } = Timeline::of(&[&a, &b]);
        (moments, parting)
    }

    #[test]
    fn a_run_waits_while_another_steps_aside() {
        assert_eq!(timeline(["a X b", "a b"]), (vec![vec![0, 0], vec![1, 0], vec![2, 1]], None));
    }

    #[test]
    fn an_aside_that_both_take_can_part_them() {
        assert_eq!(timeline(["a X1 b", "a X2 b"]).1, Some(1));
    }

    #[test]
    fn a_run_that_has_ended_stays_at_its_last_step() {
        assert_eq!(timeline(["a", "a b c"]), (vec![vec![0, 0], vec![0, 1], vec![0, 2]], Some(1)));
    }
}

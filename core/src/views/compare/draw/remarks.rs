//! The sentences under the table: whether the columns agree, and what the table cannot show.

use crate::base::text::visible_lines;
use crate::base::wording::in_prose;
use crate::views::compare::model::{Column, Likeness, Place};

/// How many hidden differences are spelled out.
const MOST_PLACES: usize = 4;

/// A difference in a text this short can be seen at a glance.
const GLANCE: usize = 200;

/// `groups` gives each column a number, which it shares with those that it stands for or beside.
pub fn remarks(columns: &[Column], groups: &[usize]) -> Vec<String> {
    let (mut places, mut doubt, mut all_agree) = (Vec::new(), None, true);
    for (index, column) in columns.iter().enumerate() {
        let mut is_placed = groups[..index].contains(&groups[index]);
        for (earlier, group) in columns[..index].iter().zip(groups) {
            if is_placed && *group != groups[index] {
                continue;
            }
            let printed = [earlier, column].map(|column| column.printed.text.clone());
            let results = [earlier, column].map(|column| column.result().0);
            for (likeness, shown) in
                [(earlier.compare_printed(column), printed), (earlier.compare_results(column), results)]
            {
                match likeness {
                    Likeness::Same => {}
                    // In a table that shows differences, that two errors are alike is no news.
                    Likeness::AlikeSoFar(_) if column.has_failed() && groups.iter().any(|&of| of > 0) => {}
                    Likeness::AlikeSoFar(why) => doubt = doubt.or((*group == groups[index]).then_some(why)),
                    Likeness::Different(place) => {
                        (all_agree, is_placed) = (false, true);
                        let hidden = place.filter(|_| is_hard_to_see(&shown));
                        places.extend(hidden.map(|place| difference([earlier, column], place)));
                    }
                }
            }
        }
    }
    places.truncate(MOST_PLACES);
    let verdict = match doubt {
        None if all_agree && columns.len() > 1 => Some("They agree.".to_owned()),
        None => None,
        Some(why) if all_agree => Some(format!("They agree as far as was looked: {why}.")),
        Some(why) => Some(format!("Those that are alike are so as far as was looked: {why}.")),
    };
    switches(columns).into_iter().chain(places).chain(verdict).collect()
}

fn is_hard_to_see(shown: &[String; 2]) -> bool {
    let is_long = |text: &String| text.len() > GLANCE || text.lines().count() > super::MOST_LINES / 2;
    let [a, b] = shown.each_ref().map(|text| text.to_lowercase().split_whitespace().collect::<String>());
    a == b || shown.iter().any(|text| is_long(text) || text.contains("..."))
}

fn difference([a, b]: [&Column; 2], Place { phrase, sides }: Place) -> String {
    let [ours, theirs] =
        sides.map(
            |side| if side.is_empty() { "nothing".to_owned() } else { format!("`{}`", visible_lines(&side)) },
        );
    format!("They differ at {phrase}: `{}` has {ours}, and `{}` has {theirs}.", a.dialect, b.dialect)
}

fn switches(columns: &[Column]) -> Option<String> {
    let mut dialects: Vec<_> = columns.iter().filter_map(|column| column.switches.last()).collect();
    dialects.sort();
    dialects.dedup();
    (!dialects.is_empty()).then(|| {
        format!(
            "A magic in the cell overrides the columns' dialects, and switches to {}.",
            in_prose(dialects)
        )
    })
}

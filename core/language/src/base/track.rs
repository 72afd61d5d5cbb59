//! A recording as a [`Display`](crate::Display) carries it, so that several can be given one player.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Track {
    /// JSON for the player's script, and markup for where no script runs.
    pub data: String,
    pub still: String,
    /// One for each step.
    pub landmarks: Vec<Landmark>,
    /// What the steps come to, if that is all that the cell gives and it is known. It does not depend on a way of printing.
    pub result: Option<String>,
}

/// What is needed to keep a step beside those of other runs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Landmark {
    /// What the step is about, and all that it says. Neither depends on a dialect's way of printing.
    pub topic: String,
    pub gist: String,
    /// Another run may do the same work without this step.
    pub is_aside: bool,
    pub caption: String,
}

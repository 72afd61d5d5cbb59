// The data that pack.rs gives to player.js.

interface Show {
  runs: Run[];
  /** One for each run. A run that is alone has an empty one. */
  names: string[];
  /** For each position of the controls, the step that each run is at. */
  moments: number[][];
  /** The first moment at which the runs do different things. */
  parting: number | null;
}

interface Run {
  noun: string;
  title: string;
  note: string;
  /** The opening tag of every step's drawing, and the pixels that it is to be shown across. Drawings in HTML have neither. */
  paper: string;
  width: number;
  excerpts: Excerpt[];
  /** The text of the interpreter that ran them, if it is the user's. */
  interpreter: Excerpt[];
  columns: number;
  panels: string[];
  steps: Step[];
  strings: string[];
}

type Excerpt = { origin: string; text: string };
type Place = [excerpt: number, start: number, end: number] | null;

/** Its lists of numbers stand for the run's strings. */
interface Step {
  event: string;
  subject: string;
  tone: string;
  /** What to mark in the excerpts, and in the interpreter. */
  place: Place;
  clause: Place;
  panels: number[][];
  drawing: number[];
  story: number[];
  leaps: [over: number | null, out: number | null, assignment: number | null];
}

/** Brings a part of the page to a step. */
type Update = (step: Step) => void;

/** A button, its keys, and the moment that it would go to now. */
interface Control {
  text: string;
  label: string;
  keys: string[];
  target: () => number | null;
}

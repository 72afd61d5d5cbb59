// The requests that kernel/protocol/src/editor.rs answers. Each is sent on shell as `lithp_NAME_request`.
// Positions count code points, as Jupyter's do.

export interface Requests {
  /** `cells` is the whole notebook. Once the kernel has that, `changed` gives only the cells that differ, by their places. */
  survey: [{ width?: number; cells?: Cell[]; changed?: [number, Cell][]; withdraws?: boolean }, Survey];
  rehearse: [{ cells: Cell[] }, { results: Result[] }];
  vocabulary: [{ dialect: string }, Vocabulary];
  definition: [{ cell: Cell; cursor: number }, { origin?: string; text?: string; isLocal?: boolean }];
}

/** The field `lithp` of the reply to a cell that ran well. The kernel has given the cell at this place its new count. */
export interface Vouching {
  place: number;
  /** A survey would now get the answer that the last one got. */
  hasSameMarks: boolean;
}

export interface Cell {
  id: string;
  /** It is empty unless this is a code cell. */
  code: string;
  /** The number of the run whose output it shows. */
  count?: number | null;
  /** The first line of its live output, if it has one. */
  live?: string;
}

export interface Survey {
  /** The dialect in force as the user names it, and the built-in dialect that this stands for. */
  dialect: string;
  row: string;
  isFirst: boolean;
  ownDialects: string[];
  /** Only those with something to mark. */
  cells: Standing[];
}

export interface Standing {
  id: string;
  isEdited: boolean;
  /** Why the output is out of date, and which ghosts it relies on. Names are in backquotes. */
  cause: string | null;
  ghost: string | null;
  /** Those two go only by the names that the cell mentions. */
  isUnsure: boolean;
  /** Why the kernel can say nothing of the output. */
  unknown: string | null;
  dialects: string[];
  error: [number, number] | null;
  isLive: boolean;
  /** Its live output, if the page has an older one. */
  output: Record<string, string> | null;
}

export interface Result {
  /** It has a new piece after each drawing. */
  printed: string[];
  displays: string[];
  value: string | null;
  error: { kind: string; message: string } | null;
  /** Why the rest cannot be compared with anything. */
  doubt?: string | null;
}

export interface Vocabulary {
  /** Each magic, with the names and the values of its options. */
  magics: [string, string[]][];
  dialects: string[];
  modifiers: string[];
  /** Every dialect's keywords in capitals, each with its layout, and whether this dialect has it. */
  keywords: [string, string, boolean][];
  notation: string;
}

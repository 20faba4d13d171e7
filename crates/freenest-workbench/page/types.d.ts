// Generated from the server's types: FREENEST_UPDATE=1 cargo test --test cli page_types

export interface CauseView {
  isSerious: boolean;
  text: string;
}

/** One sheet of a layout that is being worked on. It may be empty, or have faults. */
export interface DraftSheet {
  placements: Array<Placement>;
  repeat: number;
  stock: number;
}

/** A job's parts, stock, layers and warnings. */
export interface DraftView {
  /** The same warnings, grouped and worst first. */
  causes: Array<CauseView>;
  layers: Array<LayerView>;
  machine: string | null;
  name: string;
  parts: Array<PartView>;
  stocks: Array<StockView>;
  warnings: Array<WarningView>;
}

/** A fault that keeps a layout from being written, and the placements that cause it. */
export interface Flaw {
  at: [number, number] | null;
  message: string;
  placements: Array<number>;
  sheet: number;
}

export interface LayerView {
  colour: string;
  name: string;
  reason: string;
  /** What is made of it. */
  words: string;
}

export interface MarkView {
  colour: string;
  isDashed: boolean;
  isFilled: boolean;
  path: string;
}

export interface PartView {
  area: number;
  bbox: [number, number, number, number];
  colour: string;
  /** Which `[[part]]` it came from. */
  entry: number;
  faceDown: boolean;
  /** Its size, material, assembly and banding, in words. */
  facts: string;
  file: string | null;
  /** Where its name goes. The middle of its box may be in a neighbour. */
  labelAt: [number, number];
  marks: Array<MarkView>;
  name: string;
  path: string;
  required: number;
  /** The stocks that it may be cut from. */
  stocks: Array<number>;
}

/** Takes a point of the drawing, negates its Y if `mirror`, turns it about the origin, then adds `x`, `y`. */
export interface Placement {
  /** Whether it lies face down. */
  mirror: boolean;
  /** The part's name. */
  part: string;
  /** Whether a search that starts from this nest may not move it. */
  pinned?: boolean;
  /** Degrees anticlockwise. */
  rotation: number;
  /** The shift in X. */
  x: number;
  /** The shift in Y. */
  y: number;
}

/** A search that is running. */
export interface SearchView {
  elapsed: number;
  seconds: number;
  /** The best so far. */
  sheets: Array<DraftSheet> | null;
}

/** All that the page shows. */
export interface SessionView {
  draft: DraftView | null;
  file: string;
  flaws: Array<Flaw>;
  isSaved: boolean;
  isSearching: boolean;
  /** Why the job cannot be read. */
  jobError: string | null;
  /** The job's keys as they are typed. An output folder has none. */
  keys: Record<string, unknown> | null;
  machines: Array<string>;
  /** From the last step. */
  messages: Array<string>;
  sheets: Array<DraftSheet>;
  written: WrittenView | null;
}

export interface StockView {
  area: number;
  bbox: [number, number, number, number];
  /** Null if no part can use it. */
  description: string | null;
  isRoll: boolean;
  keepOut: Array<[number, number, number, number]>;
  path: string;
}

/** One fact about a nest. */
export interface SummaryLine {
  heading: string;
  text: string;
}

/** The moves of both faces, as seen from the top. */
export interface Toolpath {
  /** When the back face is finished. */
  backSeconds: number;
  /** X, Y, the seconds by which the point is reached, and 1 if the move to it cuts. There may be a million. */
  points: Array<[number, number, number, number]>;
  seconds: number;
}

export interface WarningView {
  at: [number, number] | null;
  file: string | null;
  part: string | null;
  text: string;
}

/** The output folder, while it holds this layout. */
export interface WrittenView {
  folder: string;
  hasRack: boolean;
  lines: Array<SummaryLine>;
  /** Each kind of feature that the programs do not make in full, with the reason. */
  notMade: Array<string>;
  programs: Array<string>;
}

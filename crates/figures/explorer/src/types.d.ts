// The shapes that the modules pass to each other.

/** A case. Its source alone knows what is in it. */
type Point = Record<string, string>;
/** The text of each key, with its unit. */
type Texts = Record<string, string>;
/** Values by their column. One that is null is left out, or is NaN. */
type Row = Record<string, number>;
type Pair = [number, number];

interface Extent {
  from: number;
  to: number;
  isLog: boolean;
  /** On a logarithmic extent that has to show zero, the value below which it is linear. */
  linearBelow?: number;
}
interface KeyRange extends Extent {
  unit: string;
}
interface MapAxis extends KeyRange {
  key: string;
}

/** What is being looked at. All of it is in the address. */
interface View {
  point: Point;
  isPhysical: boolean;
  /** In seconds if `isPhysical`, and otherwise in t_cm. */
  time: number;
  isLinearTime: boolean;
  /** The ids of the map's quantity and of the history's. */
  quantity: string;
  curve: string;
  x: string;
  y: string;
  /** Of the axes before any zoom, and of the sliders. */
  ranges: Record<string, KeyRange>;
  zooms: { factor: number; about: Pair }[];
  kept: { point: Point; colour: number }[];
  showsPressure: boolean;
}

interface Key {
  name: string;
  words: string;
  symbol: string;
  help: string;
  group: string;
  kind: "number" | "count" | "time" | "choice" | "rows";
  choices?: { text: string; words: string }[];
  example: string;
  /** What holds if it is left out. With none, it cannot be left out. */
  fallback: string;
  /** The keys that it takes the place of; and one that it cannot do without. */
  rivals?: string[];
  needs?: string | null;
  limits?: Pair | null;
  /** Whether it is offered to a case that does not have it. */
  isUsual: boolean;
  /** Whether it only follows from other keys. It can still be an axis. */
  isDerived?: boolean;
}

interface Quantity {
  id: string;
  column: string;
  isTimed: boolean;
  words: string;
  unit: string;
  neutral: number | null;
  group: string;
  description: string;
}

interface Palette {
  sequential: string[];
  diverging: string[];
  stages: string[];
  series: string[];
}

/** A colour bar. Its ends are at the two places `span` of its ramp, and `size` is that of its unit. */
interface Colours extends Extent {
  ramp: "sequential" | "diverging" | "stages";
  span: Pair;
  exceeds: [boolean, boolean];
  size: number;
  unit: string;
}

/** A map's contents. Its places are shares of its `ranges`. */
interface Sheet {
  ranges: KeyRange[];
  picture: string | null;
  tiles: { from: Pair; to: Pair; value: number; point: Point }[];
  colours: Colours | null;
  lines: { kind: "level" | "jump" | "edge"; level?: number; ink?: string; points: Pair[] }[];
  /** The levels that cases have not yet confirmed. */
  drafts?: Pair[][];
  absent: Pair[][];
  failed: Pair[][];
  /** Where the keys make no case. */
  invalid: Pair[][];
  /** Across, up and value, for each case in turn. NaN is null, and infinity a failure. */
  solved: ArrayLike<number>;
  absence: string;
  isComplete: boolean;
}
type PackedSheet = Omit<Sheet, "ranges" | "tiles" | "solved"> & { solved: string };

interface MapQuestion {
  slice: Texts;
  axes: MapAxis[];
  quantity: Quantity;
  time: number | null;
  isPhysical: boolean;
}
interface MapAnswer {
  /** Null until there is something to draw. */
  sheet: Sheet | null;
  isDone: boolean;
  count: number;
  /** That of the sheet, which may be the nearest one to the question's. */
  time: number | null;
  note: string;
  /** A case is on the map if it has this identity, but for the keys that are `free`. */
  identity: Texts;
  free: string[];
  /** For each axis, the summary's column and the size of the axis's unit in that. */
  columns: { column: string; size: number }[];
}

interface Placed {
  identity?: Texts;
  summary?: Row;
}
interface SceneCase extends Placed {
  times?: ArrayLike<number> | null;
  values?: ArrayLike<number | null> | null;
  failure?: string | null;
  /** Whether that is because its keys make no case. */
  isInvalid?: boolean;
  ending?: string | null;
  cautions?: string[];
}
/** From the inlet to the tip. */
interface Shape {
  distances: number[];
  widths: number[];
  pressures: number[];
}
interface Frame extends Shape {
  positions: number[];
  time: number;
  length: number;
  lag: number;
  zone: number | null;
  /** Whether those two are known only from the last point that is in each. */
  hasRoughSizes?: boolean;
}
interface Cause {
  features: string[];
  change: number;
}
interface Moment {
  state: Row;
  frame: Frame | null;
  tip: (Shape & { toughness: number | null; caution: string | null }) | null;
  causes: Cause[];
}
interface SceneQuestion {
  points: Point[];
  colours: string[];
  time: number;
  curve: Quantity;
  isPhysical: boolean;
}
interface Scene {
  cases: SceneCase[];
  moment: Moment | null;
  /** The only times at which the first case has a frame, if it does not have one at all times. */
  frameTimes?: number[];
  /** The first case in dimensionless form. */
  groups?: { point: Point; time: number } | null;
}
interface CaseReport {
  history: Record<string, ArrayLike<number | null>>;
  story: string | null;
}

/** Whatever is drawn from an answer is named by its own question, and never by the view. */
interface Answer<Question, Value> {
  question: Question;
  value?: Value;
  error?: string;
  /** Whether the error is not the question's own fault. */
  mayPass?: boolean;
}

/** Where cases come from: the solver, or a stored sweep. */
interface Source {
  about: string;
  palette: Palette;
  opening: Partial<View>;
  /** What goes before a view's code when it is copied. */
  linkStart: string;
  /** Labelled cases to go to; and tests to start one's own from, of which there are none if it cannot solve. */
  examples: Point[];
  tests: Point[];
  landmarks: (Placed & { label: string })[];
  keys(isPhysical: boolean): Key[];
  quantities: Quantity[];
  texts(point: Point): Texts;
  withText(point: Point, name: string, text: string): Point;
  /** The case at these shares of the axes. */
  picked(point: Point, axes: MapAxis[], shares: Pair): Point;
  /** The next case from the one at `from`. */
  stepped(point: Point, axes: MapAxis[], from: Pair, direction: Pair): Point;
  slice(point: Point, axes: string[]): Texts;
  /** Why it has no such case, if it has none. */
  objection(point: Point): string | undefined;
  openingOf(point: Point): Promise<Partial<View>>;
  scene(question: SceneQuestion): Promise<Scene>;
  map(question: MapQuestion, more?: AbortSignal): Promise<MapAnswer>;
  report(point: Point): Promise<CaseReport>;
  sweep(question: MapQuestion): Promise<object | null>;
}

interface Size {
  width: number;
  height: number;
}

type Dialog =
  | { kind: "help" | "save" }
  | { kind: "quantities"; search: string }
  | { kind: "test"; problem: string }
  | { kind: "copy"; isCopied: boolean; problem: string }
  | { kind: "report"; name: string; text: string };

/** Everything that the page is drawn from. */
interface State {
  view: View;
  scene: Answer<SceneQuestion, Scene> | null;
  map: Answer<MapQuestion, MapAnswer> | null;
  sizes: Record<string, Size>;
  /** The pointer's place on the map, in shares. */
  hover: Pair | null;
  isDragging: boolean;
  isPlaying: boolean;
  dialog: Dialog | null;
  /** The form of the user's test, which outlasts its dialog. */
  draft: Texts;
  problem: string;
}

type Actions = ReturnType<typeof import("./actions.js").makeActions>;
/** What each part of the page is drawn with. */
interface Context {
  state: State;
  source: Source;
  actions: Actions;
}

type Scale = ReturnType<typeof import("./scale.js").makeScale>;
interface Tick {
  value: number;
  label: string;
}
interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

type Child = PageNode | string | false | null | undefined;
interface PageNode {
  tag: string;
  attributes: Record<string, unknown>;
  children: (PageNode | string)[];
}
/** What a chart is made of. Its `caption` names its cases, for when it is saved. */
interface Chart {
  marks: Child[];
  caption: { text: string; colour?: string }[];
}

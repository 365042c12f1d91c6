/** The Python parameters that the page reads, under their Python names. `page.py` supplies the values. */
type Point = Record<
  | Adjustable
  | "edge_width"
  | `${"basal" | "feedback" | "unbinding"}_rate`
  | "saturation"
  | "hill_exponent"
  | `${"membrane" | "cytosol"}_diffusion`
  | "total_concentration"
  | "initial_membrane"
  | "length"
  | `cue_${"strength" | "half_width" | "edge_width" | "centre" | "start" | "end"}`
  | "contact_start"
  | `${"reference" | "averaging"}_window`
  | "settling_time"
  | "sample_interval"
  | `peak_${"smoothing" | "threshold"}`
  | "dt"
  | "deterministic_dt"
  | "n_bins",
  number
>;

type Adjustable = "copy_number" | "asymmetry" | "half_width" | "strength" | "duration";

interface Settings {
  point: Point;
  /** The values in `point` that differ from the paper's. */
  changes: Record<string, number>;
  sliders: { name: Adjustable; symbol: string; unit: string; values: number[] }[];
  /** The copy numbers that "Run many cells" always compares, and the cells that it adds to each. */
  compared: number[];
  batch: number;
  colours: { contact: string; cue: string; membrane: number[][] };
  /** The concentration that has the last of the membrane's colours. */
  brightest: number;
}

/** By how much a cue or a contact raises a rate at each of an engine's sites, and at most. */
interface Stimulus {
  values: Float64Array;
  strongest: number;
}

/** ρ_m / α_N in each bin, and the polarity vector over N. */
interface Sample {
  concentration: Float64Array;
  polarity: Float64Array;
}

interface Engine {
  timeStep: number;
  sites: number;
  step(cue: Stimulus, contact: Stimulus): void;
  observe(): Sample;
}

/** One cell for a worker. Without a seed it is the deterministic one. */
interface Job {
  point: Point;
  seed?: string;
}

/** Δθ-bar, and the number of peaks at contact. */
interface Outcome {
  turn: number;
  peaks: number;
}

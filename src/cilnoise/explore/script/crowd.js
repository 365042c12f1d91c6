/** Many cells at several copy numbers, run by workers, and their statistics. */

import { TAU } from "./engines.js";
import { wrapped } from "./experiment.js";

const HISTOGRAM_BINS = 36;
const FEWEST_FOR_SNR = 5;

/** How far the directions scatter, whatever laps led to them. @param {number[]} turns */
function circularSd(turns) {
  const [x, y] = [Math.cos, Math.sin].map((part) => turns.reduce((sum, turn) => sum + part(turn), 0) / turns.length);
  return Math.sqrt(-2 * Math.log(Math.min(1, Math.hypot(x, y))));
}

/** The SD divides by n, as the paper's does. @param {number[]} turns */
function moments(turns) {
  const mean = turns.reduce((sum, turn) => sum + turn, 0) / turns.length;
  const variance = turns.reduce((sum, turn) => sum + (turn - mean) ** 2, 0) / turns.length;
  const histogram = new Array(HISTOGRAM_BINS).fill(0);
  for (const turn of turns) histogram[Math.floor((wrapped(turn, TAU) / TAU + 0.5) * HISTOGRAM_BINS) % HISTOGRAM_BINS]++;
  return { turns, n: turns.length, mean, sd: Math.sqrt(variance), scatter: circularSd(turns), histogram };
}

/** @typedef {{touched: Outcome[], free: Outcome[]}} Group cells by their number, with gaps for those still to come */

/** @param {Group} group @param {boolean} allCells or only those with a single peak at contact */
export function summarise(group, allCells) {
  const [touched, free] = [group.touched, group.free].map((cells) =>
    moments(cells.filter(({ peaks }) => allCells || peaks === 1).map(({ turn }) => turn)),
  );
  const enough = Math.min(touched.n, free.n) >= FEWEST_FOR_SNR;
  const snr = enough ? (touched.mean - free.mean) ** 2 / (touched.sd ** 2 + free.sd ** 2) : Number.NaN;
  return { touched, free, snr, simulated: group.touched.filter(Boolean).length };
}

/** The cells that have met one contact under one seed. A cell's number alone sets its outcome. */
export class Crowd {
  /** @param {Point} point @param {number} seed @param {string} workerUrl @param {() => void} onChange */
  constructor(point, seed, workerUrl, onChange) {
    this.point = point;
    this.seed = seed;
    this.workerUrl = workerUrl;
    this.onChange = onChange;
    /** By copy number. @type {Map<number, Group>} */
    this.groups = new Map();
    this.size = 0;
    this.deterministicTurn = Number.NaN;
    this.failure = "";
    /** @type {Set<Worker>} */
    this.workers = new Set();
  }

  /** @param {Point} point @param {number} seed */
  isFor(point, seed) {
    const key = (/** @type {Point} */ values) => JSON.stringify({ ...values, copy_number: 0 });
    return seed === this.seed && key(point) === key(this.point);
  }

  /** The cells still to run, in an order that gives every histogram the same computing time. */
  missing() {
    /** @type {{job: Job, due: number, keep: (outcome: Outcome) => void}[]} */
    const tasks = [];
    if (Number.isNaN(this.deterministicTurn)) {
      tasks.push({ job: { point: this.point }, due: 0, keep: ({ turn }) => (this.deterministicTurn = turn) });
    }
    for (let k = 0; k < this.size; k++) {
      for (const [n, group] of this.groups) {
        for (const [role, cells] of Object.entries(group)) {
          const point = { ...this.point, copy_number: n, strength: role === "free" ? 0 : this.point.strength };
          const job = { point, seed: `${this.seed}/${n}/${role}/${k}` };
          if (!cells[k]) tasks.push({ job, due: k * n, keep: (outcome) => (cells[k] = outcome) });
        }
      }
    }
    return tasks.sort((a, b) => a.due - b.due);
  }

  /** The share of the work that is done. A cell's cost grows with its molecules. */
  get progress() {
    let [done, all] = [0, 0];
    for (const [n, { touched, free }] of this.groups) {
      done += n * [...touched, ...free].filter(Boolean).length;
      all += n * 2 * this.size;
    }
    return all && done / all;
  }

  /** @param {number[]} copyNumbers */
  include(copyNumbers) {
    for (const n of copyNumbers) if (!this.groups.has(n)) this.groups.set(n, { touched: [], free: [] });
  }

  /** Fill every group up, or add `batch` cells to each if all are full. @param {number} batch */
  start(batch) {
    if (!this.size || !this.missing().length) this.size += batch;
    const tasks = this.missing();
    this.failure = "";
    try {
      for (let k = Math.min(navigator.hardwareConcurrency || 2, 8); k > 0; k--) this.employ(tasks);
    } catch (error) {
      this.stop(String(error));
    }
    this.onChange();
  }

  /** Start a worker that takes tasks until none is left. @param {ReturnType<Crowd["missing"]>} tasks */
  employ(tasks) {
    const worker = new Worker(this.workerUrl);
    this.workers.add(worker);
    worker.onerror = (event) => this.stop(event.message || "the browser refused a worker");
    const next = () => {
      const task = tasks.shift();
      if (!task) {
        worker.terminate();
        this.workers.delete(worker);
        return;
      }
      worker.onmessage = (event) => {
        task.keep(event.data);
        next();
        this.onChange();
      };
      worker.postMessage(task.job);
    };
    next();
  }

  stop(failure = "") {
    for (const worker of this.workers) worker.terminate();
    this.workers.clear();
    this.failure = failure;
    this.onChange();
  }
}

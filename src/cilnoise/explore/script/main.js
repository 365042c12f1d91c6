/** Wires the page: the live cell runs on this thread, and a crowd in workers. */

import { Controls, find, show, write } from "./controls.js";
import { Crowd } from "./crowd.js";
import { clickedPosition, drawRing, Kymograph, MOST_DRAWN } from "./drawing.js";
import { Particles, TAU } from "./engines.js";
import { Experiment, wrapped } from "./experiment.js";
import { showCrowd } from "./histograms.js";

/** Milliseconds of a frame that the cell may take. On a slow device it falls behind, and the page stays responsive. */
const FRAME_BUDGET = 25;

/** @type {Settings} */
const settings = JSON.parse(find("#settings", HTMLScriptElement).text);
const workerUrl = URL.createObjectURL(new Blob([find("#worker", HTMLScriptElement).text], { type: "text/javascript" }));
const ring = find("#ring", HTMLCanvasElement);
const allCells = find("#all-cells", HTMLInputElement);
const controls = new Controls(settings, (name) => {
  if (name === "copy_number" || name === "seed") live = newCell();
  live.cell.adjust(controls.point);
  refresh();
});
let live = newCell();
let crowd = newCrowd();
let paused = matchMedia("(prefers-reduced-motion: reduce)").matches;
let lastFrame = 0;

function newCell() {
  const molecules = new Particles(controls.point, `${controls.seed}/live`);
  return { molecules, cell: new Experiment(controls.point, molecules), kymograph: new Kymograph(settings), due: 0 };
}

function newCrowd() {
  return new Crowd(controls.point, controls.seed, workerUrl, refreshCrowd);
}

function runCrowd() {
  if (!crowd.isFor(controls.point, controls.seed)) crowd = newCrowd();
  crowd.include([...settings.compared, controls.point.copy_number]);
  crowd.start(settings.batch);
}

/** @param {Experiment} cell */
function story({ contact, touching, cued, point, time }) {
  if (touching) return "The contact knocks molecules off the membrane where it touches.";
  if (contact?.turn !== undefined) {
    const degrees = `${show((Math.abs(contact.turn) / TAU) * 360, 0)}° ${contact.turn < 0 ? "anti" : ""}clockwise`;
    return `This cell turned ${degrees} (${show(contact.turn, 2)} rad). Would the next do the same? Run many to see.`;
  }
  if (contact) return "The contact is over. Once the cell has settled, its turn is measured.";
  if (cued) return "A weak cue helps a peak to form. That peak is the cell's front.";
  if (time < point.cue_end) return "Molecules bind and unbind at random. Bound ones attract more.";
  return `The cue is off. A contact comes at ${show(point.contact_start)} s.`;
}

function drawCell() {
  const { cell, molecules, kymograph } = live;
  drawRing(ring, cell, molecules, settings);
  kymograph.draw(find("#kymograph", HTMLCanvasElement), cell);
  write("#time", `t = ${show(cell.time, 1)} s`);
  write("#dtheta", cell.contact ? `Δθ = ${show(cell.contact.dtheta, 2)} rad` : "");
  write("#story", story(cell));
}

function refreshCrowd() {
  const current = crowd.isFor(controls.point, controls.seed);
  const full = current && crowd.size && crowd.groups.has(controls.point.copy_number) && !crowd.missing().length;
  write("#run", crowd.workers.size ? "Stop" : full ? `Run ${settings.batch} more` : "Run many cells");
  write("#stale", current ? "" : "These results are for earlier settings:");
  showCrowd(crowd, settings, allCells.checked);
}

function refresh() {
  if (!crowd.size) {
    crowd = newCrowd();
    crowd.include([...settings.compared, controls.point.copy_number]);
  }
  write("#pause", paused ? "Play" : "Pause");
  drawCell();
  refreshCrowd();
}

/** @param {number} now */
function frame(now) {
  requestAnimationFrame(frame);
  const elapsed = Math.min((now - lastFrame) / 1000, 0.25); // a hidden tab gets no frames, and must not catch up
  lastFrame = now;
  if (paused) return;
  const { cell, molecules, kymograph } = live;
  const deadline = performance.now() + FRAME_BUDGET;
  const before = cell.samples;
  live.due += elapsed * Number(find("#speed", HTMLSelectElement).value);
  while (cell.time < live.due && performance.now() < deadline) {
    cell.advance();
    // At every sample, not every frame, so that a seed gives the same cell at any speed.
    for (let k = 0; k < molecules.free * Math.min(1, MOST_DRAWN / cell.point.copy_number); k++) molecules.catchUp(k);
    kymograph.record(cell);
  }
  live.due = Math.min(live.due, cell.time);
  if (cell.samples > before) drawCell();
}

/** @param {string} selector @param {(event: MouseEvent) => void} action */
function onClick(selector, action) {
  find(selector, HTMLElement).onclick = (event) => {
    action(event);
    refresh();
  };
}

onClick("#pause", () => (paused = !paused));
onClick("#reset", () => (live = newCell()));
onClick("#touch", () => live.cell.touch());
onClick("#ring", (click) => {
  const position = clickedPosition(click, controls.point);
  if (position === undefined) return;
  controls.set("asymmetry", wrapped(position - live.cell.heading, controls.point.length));
  live.cell.touch(controls.point);
});
onClick("#run", () => (crowd.workers.size ? crowd.stop() : runCrowd()));
onClick("#invitation", () => crowd.workers.size || runCrowd());
onClick("#export", () => {
  const study = controls.study(allCells.checked);
  find("#yaml", HTMLTextAreaElement).value = study;
  find("#download", HTMLAnchorElement).href = `data:application/yaml,${encodeURIComponent(study)}`;
  find("#study", HTMLDialogElement).showModal();
});
allCells.onchange = refreshCrowd;
addEventListener("resize", drawCell);
refresh();
requestAnimationFrame(frame);

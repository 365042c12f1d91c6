/** A crowd's results on the page. The SVG of a histogram runs from −π to π, and from 0 to 1 downward. */

import { find, show, write } from "./controls.js";
import { summarise } from "./crowd.js";
import { TAU } from "./engines.js";
import { wrapped } from "./experiment.js";

/** @import { Crowd } from "./crowd.js" */
/** @typedef {ReturnType<typeof summarise> & {n: number}} Row */

/** @param {number[]} counts @param {number} tallest */
function outlineOf(counts, tallest) {
  const steps = counts.map((count, bin) => `V${1 - count / tallest}H${TAU * ((bin + 1) / counts.length - 0.5)}`);
  return `M${-TAU / 2} 1${steps.join("")}V1`;
}

/** A place on the compass's rim, clockwise from the top. @param {number} angle */
function onRim(angle) {
  return `${Math.sin(angle)} ${-Math.cos(angle)}`;
}

/** @param {Row} row @param {number} tallest @param {Crowd} crowd */
function figureOf({ n, touched, free, snr, simulated }, tallest, { point, deterministicTurn }) {
  const figure = document.importNode(find("#histogram", HTMLTemplateElement).content, true);
  /** @type {(name: string, path: string) => void} */
  const trace = (name, path) => find(name, SVGElement, figure).setAttribute("d", path);
  const [from, width] = [point.asymmetry - point.half_width, 2 * point.half_width].map((x) => (x / point.length) * TAU);
  const quarters = [1, 2, 3, 4].map((quarter) => `A1 1 0 0 1 ${onRim(from + (quarter * width) / 4)}`);
  trace(".compass .contact", `M${onRim(from)}${quarters.join("")}`);
  trace(".compass .touched", touched.turns.map((turn) => `M0 0L${onRim(turn)}`).join(""));
  trace(".bars .contact", [-TAU, 0, TAU].map((lap) => `M${from + lap} 0h${width}v1h${-width}z`).join(""));
  trace(".bars .touched", outlineOf(touched.histogram, tallest));
  trace(".free", outlineOf(free.histogram, tallest));
  if (Number.isFinite(deterministicTurn)) trace(".deterministic", `M${wrapped(deterministicTurn, TAU)} 0v1`);
  write(".n", show(n), figure);
  write(".mean", show(touched.mean, 2), figure);
  write(".sd", show(touched.n > 1 ? touched.sd : Number.NaN, 2), figure);
  write(".snr", show(snr, snr < 10 ? 1 : 0), figure);
  const all = `${simulated} ${simulated === 1 ? "cell" : "cells"}`;
  write(".cells", touched.n === simulated ? all : `${touched.n} of ${simulated} with one peak`, figure);
  return figure;
}

/** What the two ends of the comparison show, and no more. @param {Row[]} rows @param {Crowd} crowd */
function finding(rows, crowd) {
  if (crowd.failure) return `The cells could not be run: ${crowd.failure}`;
  if (!crowd.size) return "Do cells with few molecules agree on where to go? Run them and see.";
  const ready = rows.filter(({ snr }) => Number.isFinite(snr));
  if (ready.length < 2) return crowd.workers.size ? "Waiting for enough cells…" : "Too few cells to compare. Run more.";
  const [few, many] = [ready[0], ready[ready.length - 1]];
  const [wide, narrow] = [few, many].map(({ touched }) => `±${show((touched.scatter / TAU) * 360, 0)}°`);
  const scatter = `Directions scatter by ${wide} with ${show(few.n)} molecules, and by ${narrow} with ${show(many.n)}.`;
  if (Math.max(few.snr, many.snr) < 1) return `${scatter} The mean response to this contact is lost in the noise.`;
  return many.snr > 2 * few.snr ? `Few molecules give an unreliable turn. ${scatter}` : scatter;
}

/** @param {Crowd} crowd @param {Settings} settings @param {boolean} allCells */
export function showCrowd(crowd, { sliders }, allCells) {
  const rows = [...crowd.groups].map(([n, group]) => ({ n, ...summarise(group, allCells) })).sort((a, b) => a.n - b.n);
  const tallest = 1.05 * Math.max(8, ...rows.flatMap(({ touched, free }) => [...touched.histogram, ...free.histogram]));
  find("#histograms", HTMLElement).replaceChildren(...rows.map((row) => figureOf(row, tallest, crowd)));

  const contact = sliders.filter(({ name }) => name !== "copy_number");
  const values = contact.map(({ name, symbol, unit }) => `${symbol} = ${show(crowd.point[name])} ${unit}`.trim());
  write("#crowd-settings", `${values.join(", ")}, seed ${crowd.seed}`);
  find("#progress", HTMLProgressElement).value = crowd.progress;
  find("#finding", HTMLElement).ariaBusy = String(crowd.workers.size > 0);
  write("#finding", finding(rows, crowd));
}

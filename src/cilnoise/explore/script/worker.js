/** Runs whole cells off the page's thread. */

import { runCell } from "./experiment.js";

self.onmessage = (/** @type {MessageEvent<Job>} */ event) => self.postMessage(runCell(event.data));

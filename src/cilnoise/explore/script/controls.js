/** The sliders and the seed, and their values as a study. */

/** @template {Element} T @param {string} selector @param {new () => T} kind @param {ParentNode} within */
export function find(selector, kind, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page lacks ${selector}`);
  return element;
}

/** Screen readers speak every write to a live region, so only changes are written. @param {string} selector @param {string} text @param {ParentNode} within */
export function write(selector, text, within = document) {
  const element = find(selector, HTMLElement, within);
  if (element.textContent !== text) element.textContent = text;
}

/** @param {number} value @param {number} [decimals] */
export function show(value, decimals) {
  const format = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return Number.isFinite(value) ? value.toLocaleString("en", format).replace("-", "−") : "–";
}

export class Controls {
  /** @param {Settings} settings @param {(name: Adjustable | "seed") => void} onChange */
  constructor(settings, onChange) {
    this.settings = settings;
    this.point = settings.point;
    for (const { name, values } of settings.sliders) {
      const slider = find(`#${name}`, HTMLInputElement);
      slider.oninput = () => {
        this.set(name, values[slider.valueAsNumber]);
        onChange(name);
      };
      this.set(name, this.point[name]);
    }
    const box = find("#seed", HTMLInputElement);
    this.seed = box.valueAsNumber;
    box.onchange = () => {
      write("#seed-problem", box.validity.valid ? "" : `Use a whole number from 0 to ${show(Number(box.max))}.`);
      if (!box.validity.valid) return;
      this.seed = box.valueAsNumber;
      onChange("seed");
    };
  }

  /** Move a slider to the value that is nearest. @param {Adjustable} name @param {number} wanted */
  set(name, wanted) {
    const { values, unit } = this.settings.sliders.filter((slider) => slider.name === name)[0];
    const value = values.reduce((best, other) => (Math.abs(other - wanted) < Math.abs(best - wanted) ? other : best));
    const slider = find(`#${name}`, HTMLInputElement);
    slider.valueAsNumber = values.indexOf(value);
    slider.setAttribute("aria-valuetext", `${show(value)} ${unit}`.trim());
    write(`#${name}-value`, `${show(value)} ${unit}`.trim());
    this.point = { ...this.point, [name]: value };
  }

  /** @param {boolean} allCells */
  study(allCells) {
    const chosen = Object.fromEntries(this.settings.sliders.map(({ name }) => [name, this.point[name]]));
    const { copy_number: n, ...fixed } = { ...this.settings.changes, ...chosen };
    return [
      "# cilnoise run --cores 2 --configfile explored.yaml -- study",
      `master_seed: ${this.seed}`,
      `cohort: ${allCells ? "all" : "single_peak"}`,
      "sweeps:",
      "  explored:",
      "    vary:",
      `      copy_number: [${n}]  # list more to compare`,
      "    fixed:",
      ...Object.entries(fixed).map(([name, value]) => `      ${name}: ${value}`),
      "",
    ].join("\n");
  }
}

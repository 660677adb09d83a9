/** @file Draws points over time with uPlot, whatever the size of their values. */
import uPlot from "./uPlot.esm.js";

export const SLOTS = [0, 1, 2, 3, 4, 5];

const HEIGHT = 170;
const SHORTEST_SECONDS = 5;
const FONT = "11px ui-monospace, monospace";
const CHARACTER_WIDTH = 7;
const TIME_STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400, 604800];

export class Chart {
  #place;
  #uplot;
  /** uPlot finds ticks only for ranges of a usual size, so it gets the values in this power of ten. */
  #unit = 1;

  /**
   * @param {HTMLElement} place
   * @param {(slot: number) => Element | null} labelOf gives a line its colour, which follows the browser's theme
   */
  constructor(place, labelOf) {
    this.#place = place;
    const axis = {
      font: FONT,
      stroke: () => getComputedStyle(place).color,
      grid: { width: 1, stroke: () => getComputedStyle(place.parentElement).borderTopColor },
      ticks: { show: false },
    };
    const lines = SLOTS.map((slot) => {
      const stroke = () => getComputedStyle(labelOf(slot) ?? place).color;
      return { stroke, width: 1.5, points: { show: true, size: 3.5, width: 0, fill: stroke } };
    });
    const options = {
      width: 300,
      height: HEIGHT,
      pxAlign: false,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: (chart) => [Math.min(chart.data[0][0] ?? 0, -SHORTEST_SECONDS), 0] },
        y: { range: (_, low, high) => [low - margin(low, high), high + margin(low, high)] },
      },
      axes: [
        { ...axis, size: 22, space: 64, incrs: TIME_STEPS, values: (_, ticks) => ticks.map(ago) },
        {
          ...axis,
          space: 24,
          values: (_, ticks) => ticks.map((tick) => String(Number((tick * this.#unit).toPrecision(15)))),
          size: (_, texts) => 10 + CHARACTER_WIDTH * Math.max(2, ...(texts ?? []).map((text) => text.length)),
        },
      ],
      series: [{}, ...lines],
    };
    this.#uplot = new uPlot(options, [[], ...SLOTS.map(() => [])], place);
  }

  /** @param {{time: number, values: number[]}[]} points a line breaks where its slot has no value */
  draw(points) {
    const now = Math.max(Date.now(), points.at(-1)?.time ?? 0);
    this.#unit = unitOf(points.flatMap(({ values }) => values));
    const lines = SLOTS.map((slot) => points.map(({ values }) => (slot in values ? values[slot] / this.#unit : null)));
    const width = this.#place.clientWidth;
    if (width !== this.#uplot.width) this.#uplot.setSize({ width, height: HEIGHT });
    this.#uplot.setData([points.map(({ time }) => (time - now) / 1000), ...lines]);
  }

  close() {
    this.#uplot.destroy();
  }
}

/** In the largest unit that is exact, so that no two ticks read the same. */
function ago(seconds) {
  const [unit, name] = seconds % 60 ? [1, "s"] : seconds % 3600 ? [60, "min"] : [3600, "h"];
  return seconds ? `−${-seconds / unit} ${name}` : "now";
}

const margin = (low, high) => (high - low < 0.5 ? 1 : (high - low) / 10);

/** Of the size of the values' spread, but no finer than a double can tell ticks apart. */
function unitOf(values) {
  if (values.length === 0) return 1;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const magnitude = Math.max(-low, high);
  const spread = high - low || magnitude / 1e6 || 1;
  return 10 ** Math.floor(Math.log10(Math.min(Math.max(spread, magnitude / 1e12, 1e-300), Number.MAX_VALUE)));
}

// The findings of an experiment: a fan chart, and a statistic against the parameter.
import { RocCard } from "./board_roc.js";
import { ownBuffer, unpack } from "./connection.js";
import { choice, h, short } from "./dom.js";
import { DASHES, lineKey } from "./patterns.js";
import { rangeOf, svg, SvgPlot } from "./svg_plot.js";

function fanCard({ series, points, periods, parameter }, saving) {
  let shown = series[0][0];
  const plot = new SvgPlot("Fan chart", () => {
    const yRange = rangeOf(points.flatMap(({ fans }) => [...fans[shown][0], ...fans[shown][4]]));
    if (!yRange) return plot.message("Every run stopped at once.");
    plot.axes({ xRange: [0, periods.at(-1)], yRange, xTitle: "Period", yTitle: new Map(series).get(shown) });
    const band = (low, high, colour) =>
      svg("path", { class: `cn-band ${colour}`, d: plot.path([...periods, ...periods.toReversed()], [...low, ...high.toReversed()]) });
    const fans = points.map(({ fans }, at) => [fans[shown], `cn-colour-${at}`]);
    return [
      fans.flatMap(([fan, colour]) => [band(fan[0], fan[4], colour), band(fan[1], fan[3], colour)]),
      fans.map(([fan, colour], at) => svg("path", { class: `cn-curve ${colour}`, "stroke-dasharray": DASHES[at].join(" "), d: plot.path(periods, fan[2]) })),
    ];
  });
  const keys = points.map(({ value }, at) => h("span.cn-key", {}, h(`span.cn-colour-${at}`, {}, lineKey("currentColor", { dashes: DASHES[at] })), value));
  const pick = choice("Series", series, shown, (name) => ((shown = name), plot.redraw()));
  const note = h("span.cn-note", {}, "median, with the middle 50% and 80% of runs");
  const element = h(
    "section.cn-card",
    {},
    h("header", {}, h("h3", {}, "Over time"), note, h(".cn-spacer"), pick, saving("fan", "the fan chart", () => shown)),
    h(".cn-legend", {}, h("span.cn-key", {}, h("b", {}, parameter)), keys),
    plot.element,
  );
  return { element, plot };
}

function statisticCard({ statistics, points, seeds, parameter, counted, notices }, open, saving) {
  let shown = statistics[0][0];
  const dot = (point, at) => (value, run) => {
    if (!Number.isFinite(value)) return [];
    const [x, note] = [at - 0.3 + (0.36 * (run + 0.5)) / seeds.length, point.notes[run]];
    const text = `Seed ${seeds[run]}: ${short(value)}. ${note}`.trim();
    const onclick = () => open(at * seeds.length + run);
    const attributes = {
      class: `cn-dot cn-colour-${at}${note ? " cn-flagged" : ""}`, cx: plot.x(x), cy: plot.y(value), r: 4,
      role: "link", tabindex: 0, "aria-label": text, onclick, onkeydown: (event) => event.key === "Enter" && onclick(),
    };
    return svg("circle", attributes, svg("title", {}, text));
  };
  const mean = ({ mean, low, high }, x) => {
    if (mean === null) return [];
    return [
      svg("path", { class: "cn-interval", d: plot.path([x, x], [low ?? mean, high ?? mean]) }),
      svg("rect", { class: "cn-mean", x: plot.x(x) - 4, y: plot.y(mean) - 4, width: 8, height: 8 }),
      svg("text", { class: "cn-strong", x: plot.x(x) + 8, y: plot.y(mean) + 4 }, short(mean)),
    ];
  };
  const plot = new SvgPlot("The statistic against the parameter", () => {
    const spreads = points.map((point) => point.statistics[shown]);
    const yRange = rangeOf(spreads.flatMap(({ runs, low, high }) => [...runs, low, high]));
    if (!yRange) return plot.message("Undefined in these runs.");
    const xTicks = points.map(({ value }, at) => [at, value]);
    plot.axes({ xRange: [-0.5, points.length - 0.5], yRange, xTicks, xTitle: parameter, yTitle: new Map(statistics).get(shown) });
    return points.map((point, at) => [...[...spreads[at].runs].flatMap(dot(point, at)), ...mean(spreads[at], at + 0.16)]);
  });
  const pick = choice("Statistic", statistics, shown, (name) => ((shown = name), plot.redraw()));
  const note = h("span.cn-note", {}, "mean and 95% interval; click a run to open it");
  const flagged = points.flatMap(({ notes }) => notes).filter(Boolean);
  const warning = `${flagged.length} of the runs were flagged, stopped or failed (hollow dots). ${flagged[0]}`;
  const element = h(
    "section.cn-card",
    {},
    h("header", {}, h("h3", {}, "Run by run"), note, h(".cn-spacer"), pick, saving("runs", "the runs", () => shown)),
    h("p.cn-note", {}, counted),
    ...notices.map((notice) => h("p.cn-notice", {}, notice)),
    flagged.length > 0 && h("p.cn-error", {}, warning),
    plot.element,
  );
  return { element, plot };
}

const INVITATION =
  "One run shows a story; a result is a statistic over many. Pick a parameter and press Run experiment. " +
  "It runs in the background, and the live view stays yours.";

export default {
  render({ model, el }) {
    const board = h(".cn-board");
    let cards = [];
    const clear = () => cards.splice(0).forEach(({ plot }) => plot.destroy());
    const open = (run) => {
      model.set("opened", { run, at: Date.now() }); // the time makes a second click a change too
      model.save_changes();
    };
    const saving = (chart, name, showing) => {
      const button = (format) => {
        const onclick = () => {
          model.set("wanted", { chart, showing: showing(), suffix: `.${format.toLowerCase()}`, at: Date.now() });
          model.save_changes();
        };
        const label = `Download ${name} as ${format}`;
        return h("button.cn-quiet", { "aria-label": label, title: label, onclick }, format);
      };
      return h(".cn-segments", {}, button("PNG"), button("SVG"));
    };
    const show = () => {
      clear();
      if (!model.get("content").points) return board.replaceChildren(h("p.cn-invitation", {}, INVITATION));
      const findings = unpack(model.get("content"), ownBuffer(model.get("numbers")));
      cards = [fanCard(findings, saving), statisticCard(findings, open, saving), ...(findings.alarm ? [new RocCard(findings, saving)] : [])];
      board.replaceChildren(...cards.map(({ element }) => element));
    };
    model.on("change:content", show);
    model.on("change:numbers", show);
    show();
    el.append(board);
    return clear;
  },
};

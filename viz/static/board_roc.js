// The early-warning view: the alarm's ROC curve beside its rival's, and what one level would do.
import { choice, h, short } from "./dom.js";
import { DASHES, lineKey } from "./patterns.js";
import { svg, SvgPlot } from "./svg_plot.js";

export class RocCard {
  constructor(findings, saving) {
    Object.assign(this, { alarm: findings.alarm, points: findings.points, chosen: 0 });
    this.plot = new SvgPlot("ROC curves", (plot) => this.draw(plot));
    this.slider = h("input", {
      type: "range", min: 0, max: 1, step: 0.01, value: this.alarm.level,
      "aria-label": "Alarm level in the experiment", oninput: () => this.update(),
    });
    [this.level, this.keys, this.counts] = [h("b"), h(".cn-legend"), h(".cn-counts")];
    const values = this.points.map(({ value }, at) => [at, `${findings.parameter} = ${value}`]);
    const pick = choice("Value shown", values, 0, (at) => ((this.chosen = at), this.update()));
    this.element = h(
      "section.cn-card.cn-roc",
      { "aria-label": "Early warning" },
      h("header", {}, h("h3", {}, `Does ${this.alarm.name} warn?`), h(".cn-spacer"), pick, saving("roc", "the ROC curves", () => this.chosen)),
      this.keys,
      this.plot.element,
      h("label.cn-pair", {}, "Alarm level", this.slider, this.level),
      this.counts,
    );
    const { image } = this.plot;
    image.addEventListener("pointerdown", (event) => (image.setPointerCapture(event.pointerId), this.drag(event)));
    image.addEventListener("pointermove", (event) => image.hasPointerCapture(event.pointerId) && this.drag(event));
    this.update();
  }

  get roc() {
    return this.points[this.chosen].roc;
  }

  get at() {
    return Math.round(this.slider.valueAsNumber * 100);
  }

  ratios() {
    const { hits, misses, false_alarms: falseAlarms, quiet } = this.roc;
    const share = (some, rest) => Array.from(some, (count, at) => count / (count + rest[at]));
    return [share(falseAlarms, quiet), share(hits, misses)];
  }

  draw(plot) {
    if (!this.roc) return plot.message("These runs need years both with and without a crisis.");
    plot.axes({ xRange: [0, 1], yRange: [0, 1], xTitle: "False alarms, share of calm years", yTitle: "Hits, share of years before a crisis" });
    const [xs, ys] = this.ratios();
    return [
      svg("path", { class: "cn-chance", d: plot.path([0, 1], [0, 1]) }),
      svg("path", { class: "cn-curve cn-colour-1", "stroke-dasharray": DASHES[1].join(" "), d: plot.path(this.roc.rivalX, this.roc.rivalY) }),
      svg("path", { class: "cn-curve cn-colour-0", d: plot.path([...xs, 0], [...ys, 0]) }),
      svg("circle", { class: "cn-knob", cx: plot.x(xs[this.at]), cy: plot.y(ys[this.at]), r: 7 }),
    ];
  }

  drag(event) {
    if (!this.roc) return;
    const box = this.plot.image.getBoundingClientRect();
    const [xs, ys] = this.ratios();
    const gaps = xs.map((x, at) =>
      Math.hypot(box.left + this.plot.x(x) - event.clientX, box.top + this.plot.y(ys[at]) - event.clientY),
    );
    this.slider.value = gaps.indexOf(Math.min(...gaps)) / 100;
    this.update();
  }

  update() {
    const { roc, at, alarm } = this;
    this.level.textContent = (at / 100).toFixed(2);
    this.plot.redraw();
    if (!roc) return this.keys.replaceChildren(), this.counts.replaceChildren();
    const key = (name, colour) =>
      h("span.cn-key", {}, h(`span.cn-colour-${colour}`, {}, lineKey("currentColor", { dashes: DASHES[colour] })), `${name}: AUROC`, h("b", {}, roc.auroc[colour].toFixed(2)));
    this.keys.replaceChildren(key(alarm.name, 0), key(alarm.rival, 1), h("span.cn-key", {}, lineKey("currentColor", { dashes: [2, 4] }), "chance: 0.50"));
    const cell = (name, count) => h("div", { "data-count": name }, h("h4", {}, name), h("b", {}, String(count)));
    const [hits, falseAlarms] = [roc.hits[at], roc.false_alarms[at]];
    const percent = (share) => `${short(Math.round(share * 100))}%`;
    const [xs, ys] = this.ratios();
    const rival = roc.rivalY[roc.rivalX.findLastIndex((x) => x <= xs[at])];
    const verdict = hits + falseAlarms
      ? `A crisis follows ${percent(hits / (hits + falseAlarms))} of the alarms. They catch ${percent(ys[at])} of ` +
        `the years before one; with no more false alarms, ${alarm.rival.toLowerCase()} catches ${percent(rival)}.`
      : "The alarm never sounds at this level.";
    this.counts.replaceChildren(
      cell("Hits", hits), cell("Misses", roc.misses[at]), cell("False alarms", falseAlarms), cell("Rightly quiet", roc.quiet[at]),
      h("p.cn-note", {}, verdict),
    );
  }
}

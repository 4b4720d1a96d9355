// The panel under the network: the selected agent, or else the distributions.
import { h, setText, short } from "./dom.js";
import { lineKey, markerOf } from "./patterns.js";
import { drawBars, drawHistory, drawTails, FILLINGS, SmallPlot } from "./small_plots.js";

export class Distributions {
  constructor(setup, theme, ask) {
    this.plots = [0, 1, 2].map(() => new SmallPlot(theme));
    const keys = setup.kinds.map(({ name }, at) => {
      const [colour, filling] = [theme.series[at % theme.series.length], FILLINGS[at % FILLINGS.length]];
      const style = `border: 1px solid ${colour}; background: color-mix(in srgb, ${colour} ${filling * 100}%, transparent)`;
      const points = lineKey(colour, { marker: markerOf(at), dashes: at ? [0, 99] : [] });
      return h("span.cn-key", {}, setup.tails ? points : h("i.cn-symbol", { style }), name);
    });
    const toggle = { "aria-pressed": String(setup.tails), onclick: () => ask("tails", !setup.tails) };
    const title = setup.tails ? "Share at or above" : "Share of agents";
    this.element = h(
      "section.cn-card.cn-details",
      { "aria-label": "Distributions" },
      h("header", {}, h("h3", {}, title), keys, h(".cn-spacer"), h("button.cn-quiet", toggle, "Log-log")),
      h(".cn-row", {}, this.plots.map((plot) => plot.element)),
    );
  }

  show({ distributions }) {
    this.element.hidden = !distributions.length;
    this.plots.forEach((plot, at) => {
      const panel = distributions[at];
      plot.element.hidden = !panel;
      if (panel) plot.show(panel.title, panel.tails ? drawTails : drawBars, panel);
    });
  }

  destroy() {
    for (const plot of this.plots) plot.destroy();
  }
}

export class Inspector {
  constructor(theme, ask) {
    [this.title, this.note, this.sheet] = [h("h3"), h("p"), h(".cn-sheet")];
    [this.scores, this.history] = [new SmallPlot(theme), new SmallPlot(theme)];
    this.fail = h("button.cn-quiet.cn-risky", { onclick: () => ask("fail") });
    this.whatIf = h("button.cn-quiet", { onclick: () => ask("spread", this.method) }, "What if it failed now?");
    const close = h("button.cn-close", { "aria-label": "Close", onclick: () => ask("select") }, "✕");
    this.facts = h(".cn-facts");
    this.element = h(
      "section.cn-card.cn-details.cn-inspector",
      { "aria-label": "Selected agent", hidden: "" },
      h("header", {}, this.title, h(".cn-spacer"), this.whatIf, this.fail, close),
      h(".cn-row", {}, this.sheet, this.scores.element, this.history.element),
      this.facts,
    );
  }

  show({ inspector: agent, spread }) {
    this.element.hidden = !agent || Boolean(spread);
    if (this.element.hidden) return;
    this.method = agent.spreadMethod;
    [this.whatIf.hidden, this.fail.hidden] = [!this.method, !agent.canFail];
    setText(this.title, (this.title.title = agent.title));
    setText(this.note, agent.note);
    setText(this.fail, `Fail this ${agent.kind}`);
    const pairs = (lines) => lines.map(([label, value]) => h("p", {}, label, h("b", {}, short(value))));
    const side = (title, lines) => (lines.length ? h("div", {}, h("h4", {}, title), pairs(lines)) : "");
    this.sheet.replaceChildren(side(agent.inModelUnits ? "Assets, model units" : "Assets", agent.assets), side("Funded by", agent.liabilities));
    this.facts.replaceChildren(...pairs(agent.facts), this.note);
    this.history.show("Equity", drawHistory, { periods: agent.periods, values: agent.equity });
    this.scores.element.hidden = !agent.scores;
    if (!agent.scores) return;
    const played = agent.strategies[agent.played];
    const bars = { groups: [agent.scores], labels: agent.strategies, highlight: agent.played };
    this.scores.show(played ? `Scores · target ${played}` : "Strategy scores", drawBars, bars);
  }

  destroy() {
    this.scores.destroy();
    this.history.destroy();
  }
}

// Everything below the status line, built anew whenever the setup or the theme changes.
import { TimeChart } from "./chart.js";
import { Distributions, Inspector } from "./details.js";
import { choice, h, setText } from "./dom.js";
import { networkLegend } from "./legend.js";
import { NetworkView } from "./network.js";
import { LivePicture } from "./picture.js";
import { measureMenu, Ranking } from "./ranking.js";
import { Rewind } from "./rewind.js";
import { SpreadPanel } from "./spread.js";
import { Difference } from "./status.js";
import { LiveTable } from "./table.js";

const OWN_PANELS = { picture: LivePicture, table: LiveTable };
let cursorGroups = 0;

export class Panels {
  constructor(setup, theme, ask, wake) {
    const forked = setup.branches.length > 1;
    const group = `creditnet-${cursorGroups++}`;
    this.networks = setup.branches.map((name) => new NetworkView(forked && name, setup, theme, (node) => ask("select", node), wake));
    const measure = setup.measures.find(({ chosen }) => chosen);
    this.rankings = (measure ? setup.branches : []).map((name, at) => {
      const ranking = new Ranking(measure, setup.labels, forked && name, theme, (node) => ask("select", node));
      this.networks[at].element.append(ranking.element);
      return ranking;
    });
    this.charts = setup.charts.map((chart) => new TimeChart(chart, setup, theme, group, ask));
    this.own = setup.panels.map((panel, at) => new OWN_PANELS[panel.type](panel, at, setup, theme, ask));
    const spread = new SpreadPanel(this.networks.at(-1), theme, ask);
    this.details = [new Distributions(setup, theme, ask), new Inspector(theme, ask), spread];
    this.difference = new Difference();
    this.rewind = new Rewind(theme, ask);
    this.hiddenLinks = h("span.cn-note");
    const under = this.own.filter((_, at) => setup.panels[at].underNetwork);
    this.underNetwork = under;
    if (under.length) this.details.shift().destroy();
    const beside = this.own.filter((part) => !under.includes(part));
    const elements = (parts) => parts.map((part) => part.element);
    const network = h(
      "section.cn-card.cn-networks",
      {},
      h("header", {}, h("h3", {}, "Credit network"), this.hiddenLinks, h(".cn-spacer"), measureMenu(setup, ask), layoutButtons(setup, ask)),
      elements(this.networks),
      networkLegend(setup, theme),
      spread.legend,
    );
    this.list = h(".cn-chart-list", {}, elements(this.charts));
    const charts = h("section.cn-card.cn-charts", {}, this.list, chartChoices(setup, ask));
    this.element = h(
      ".cn-panels",
      {},
      h(".cn-left", {}, network, elements(under), elements(this.details)),
      h(".cn-right", {}, this.difference.element, elements(beside), charts, this.rewind.element),
    );
    this.endsWithAdded = setup.charts.at(-1)?.added;
  }

  // Nodes glide on from where they were. The constructor's callbacks would keep `before` alive.
  takeOver(before) {
    this.networks.forEach((view, at) => {
      const { network, place } = before.networks[at] ?? {};
      Object.assign(view, { network, place });
    });
    const grown = this.charts.length > before.charts.length && this.endsWithAdded;
    if (grown) requestAnimationFrame(() => (this.list.scrollTop = this.list.scrollHeight));
  }

  show(frame, settled) {
    const eased = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    frame.branches.forEach(({ network, marks, ranking, moneyUnit }, at) => {
      const afterShock = marks.some(({ period, shock }) => shock && period === frame.period + 1);
      this.networks[at].show(network, frame.selected, afterShock, eased, moneyUnit);
      this.rankings[at]?.show(ranking, frame.selected);
      if (this.networks[at].caption) setText(this.networks[at].caption, frame.captions[at]);
    });
    for (const { element } of this.underNetwork) element.hidden = Boolean(frame.inspector || frame.difference);
    const { hiddenLinks } = frame.branches.at(-1).network;
    this.hiddenLinks.textContent = hiddenLinks ? `${hiddenLinks} smallest links not drawn` : "";
    for (const part of [...this.own, ...this.charts, ...this.details, this.difference]) part.show(frame);
    this.rewind.show(frame, settled);
  }

  // Says whether anything is still moving.
  paint(now) {
    for (const network of this.networks) network.paint(now);
    return this.networks.some((network) => network.stale);
  }

  destroy() {
    for (const part of [...this.networks, ...this.own, ...this.charts, ...this.details, this.rewind]) part.destroy();
    this.element.remove();
  }
}

function layoutButtons({ layouts, layout }, ask) {
  const buttons = layouts.map((name) =>
    h("button", { "aria-pressed": String(name === layout), onclick: () => ask("layout", name) }, name),
  );
  return layouts.length > 1 && h(".cn-segments", { role: "group", "aria-label": "Layout" }, buttons);
}

function chartChoices({ series, charts, windows, window }, ask) {
  const alone = new Set(charts.filter((chart) => chart.series.length === 1).map((chart) => chart.series[0]));
  const addable = Object.entries(series).filter(([name]) => !alone.has(name));
  const options = [[null, "Add a chart…"], ...addable.map(([name, { label }]) => [name, label])];
  const spans = windows.map((periods) => [periods, `Last ${periods} periods`]);
  return h(
    "footer",
    {},
    choice("Add a chart", options, null, (name) => name && ask("series", name)),
    choice("Periods shown", spans, window, (periods) => ask("window", periods)),
  );
}

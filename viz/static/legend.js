// The key to the network.
import { h, short } from "./dom.js";
import { linkColour } from "./network_paint.js";
import { DASHES, lineKey } from "./patterns.js";

export function networkLegend(setup, theme) {
  const entry = (symbol, text) => h("span.cn-key", {}, symbol, text);
  const { kinds } = setup;
  const scales = new Map();
  for (const kind of kinds) {
    const key = `${kind.colour} ${kind.range}`;
    scales.set(key, [...(scales.get(key) ?? []), kind]);
  }
  const ramps = [...scales.values()].map((users) => {
    const { colour, range } = users[0];
    const whose = scales.size > 1 ? `${users.map((kind) => kind.name).join(", ")} ` : "";
    const ramp = h("i.cn-ramp", { style: `background: linear-gradient(to right, ${theme.scale})` });
    return h("span.cn-key", {}, h("b", {}, whose + colour), short(range[0]), ramp, `${short(range[1])}+`);
  });
  return h(
    ".cn-legend",
    {},
    ramps,
    kinds.map((kind) => entry(h(`i.cn-symbol.cn-${kind.shape}`), kind.name)),
    h("span.cn-key", { title: "Area follows equity, against the mean of the same kind" }, "size: equity"),
    setup.ledgers.map((kind, at) => entry(lineKey(linkColour(theme, at), { dashes: DASHES[at % DASHES.length] }), kind)),
    entry(lineKey(setup.cascades ? `color-mix(in srgb, ${theme.danger} 35%, transparent)` : theme.danger, { struck: true }), "written off"),
    setup.cascades ? entry(h("i.cn-cross", {}, "⟶"), "path of a cascade") : [],
    entry(h("i.cn-cross", {}, "✕"), "just failed"),
    setup.marks.map(({ label, style }) => entry(h(`i.cn-symbol.cn-mark-${style}`), label)),
  );
}

// One live time-series chart. With a fork, the original is dashed and the what-if solid.
import { clamp, h, setText, short, standsAlone } from "./dom.js";
import { lineKey, markerOf, paintMarker } from "./patterns.js";
import { uPlot } from "./uplot.js";

export class TimeChart {
  // `group` names the charts that share a cursor; `ask` sends a command.
  constructor(chart, setup, theme, group, ask) {
    Object.assign(this, { chart, setup, theme, ask });
    this.lines = setup.branches.flatMap((_, branch) =>
      chart.series.map((name, at) => ({
        name,
        branch,
        colour: theme.series[at % theme.series.length],
        marker: markerOf(at),
        faded: branch < setup.branches.length - 1,
        readout: h("b"),
      })),
    );
    this.holder = h(".cn-plot", { role: "img", "aria-label": `${chart.title} over time` });
    this.when = h("span.cn-when");
    this.element = h("section.cn-chart", { "data-chart": chart.title, role: "group", "aria-label": `${chart.title} chart` }, this.header(), this.holder);
    this.element.classList.toggle("cn-half", chart.half);
    this.plot = new uPlot(this.options(group), [[], ...this.lines.map(() => [])], this.holder);
    if (chart.alarm) this.plot.over.append(this.alarmHandle());
    this.observer = new ResizeObserver(([{ contentRect: { width, height } }]) => {
      if (width && height) this.plot.setSize({ width, height });
    });
    this.observer.observe(this.holder);
  }

  header() {
    const { chart, setup } = this;
    const crowded = setup.branches.length > 1 && (chart.half || chart.series.length > 2);
    const smoothed = chart.smoothing > 1 ? `mean of ${chart.smoothing}` : "";
    const keys = chart.series.map((name, at) => {
      const own = this.lines.filter((line) => line.name === name);
      if (crowded && chart.series.length > 1) own.shift(); // the what-if's value alone
      const values = own.flatMap((line, at) => (at ? ["→", line.readout] : [line.readout]));
      const { label, meaning } = setup.series[name];
      const swatch = lineKey(own[0].colour, own[0]);
      const key = chart.series.length > 1 ? [swatch, chart.labels[at] ?? label] : [];
      return h("span.cn-key", { title: meaning }, key, values);
    });
    const shading = (wanted, style, text) =>
      wanted ? h("span.cn-key.cn-shading", {}, h(`i.cn-symbol.cn-${style}`), text) : null;
    const remove = { "aria-label": `Remove ${chart.title}`, onclick: () => this.ask("series", chart.series[0]) };
    return h(
      "header",
      {},
      h("h3", { title: smoothed }, chart.title),
      shading(chart === setup.charts.find((each) => each.crises), "crisis", setup.shaded),
      smoothed && !(crowded && chart.half) ? h("span.cn-key", {}, smoothed) : null,
      shading(chart.crises && setup.active, "active", "policy active"),
      shading(chart.alarm, "level", "alarm level: drag it"),
      this.when,
      keys,
      chart.added && h("button.cn-close", remove, "✕"),
    );
  }

  options(group) {
    const { theme } = this;
    const axis = { stroke: theme.muted, font: theme.font(theme.textSize), ticks: { show: false }, gap: 3 };
    const { charts } = this.setup;
    const dated = this.chart === charts[charts[1]?.half ? 0 : 1] || this.chart === charts.at(-1); // twice is enough
    return {
      width: 300,
      height: 80,
      padding: [Math.round(theme.textSize * 0.45), 14, dated ? 0 : 7, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, sync: { key: group }, bind: { dblclick: () => null } },
      scales: {
        x: { time: false, range: () => [this.frame?.first ?? 1, (this.frame?.first ?? 1) + this.setup.window] },
        y: { range: (_, low, high) => this.range(low, high) },
      },
      axes: [
        { ...axis, size: dated ? theme.textSize + 6 : 0, space: theme.textSize * 6, grid: { stroke: theme.grid, width: 1 }, values: (_, ticks) => ticks.map((tick) => (dated ? String(tick) : "")) },
        { ...axis, size: theme.textSize * 4, space: theme.textSize * 1.5, grid: { stroke: theme.grid, width: 1 }, values: (_, ticks) => ticks.map(short) },
      ],
      series: [
        {},
        ...this.lines.map(({ colour, faded }) => ({
          stroke: this.colourOf({ colour, faded }),
          width: (faded ? 1.2 : 1.6) * theme.boldness,
          dash: faded ? [4 * devicePixelRatio, 3 * devicePixelRatio] : undefined,
          alpha: faded ? 0.8 : 1,
          points: { show: false },
        })),
      ],
      hooks: {
        drawClear: [() => this.frame && this.clipped(this.paintShading)],
        draw: [this.paintLonePoints, this.paintMarkers, this.paintMarks].map((paint) => () => this.frame && this.clipped(paint)),
        setCursor: [() => this.read()],
      },
    };
  }

  // From zero, unless that would flatten the line.
  range(low, high) {
    if (this.chart.alarm) return [0, 1];
    if (low === null || !Number.isFinite(high - low)) return [0, 1];
    if (low === high) return [Math.min(0, low), Math.max(1, high * 1.1)];
    const spare = (high - low) * 0.08;
    return [low >= 0 && low < high * 0.35 ? 0 : low - spare, high + spare];
  }

  show(frame) {
    this.frame = frame;
    const periods = Array.from({ length: frame.period - frame.first + 1 }, (_, at) => frame.first + at);
    const columns = this.lines.map(({ name, branch }) => {
      const values = trailingMeans(frame.branches[branch].series[name], this.chart.smoothing);
      return periods.map((_, at) => (Number.isFinite(values[at]) ? values[at] : null)); // null is a gap
    });
    this.plot.setData([periods, ...columns]);
    if (!frame.playing) this.holder.setAttribute("aria-label", this.inWords(periods, columns));
    this.read();
  }

  inWords(periods, columns) {
    const { chart, setup } = this;
    const lines = this.lines.map(({ name, branch }, at) => {
      const values = columns[at].filter(Number.isFinite);
      const whose = setup.branches.length > 1 ? `${setup.branches[branch]}, ` : "";
      const [low, high] = [Math.min(...values), Math.max(...values)].map(short);
      const last = Number.isFinite(columns[at].at(-1)) ? short(values.at(-1)) : "undefined";
      const course = values.length ? `between ${low} and ${high}, now ${last}` : "undefined";
      return ` ${whose}${setup.series[name].label}: ${course}.`;
    });
    return `${chart.title} over time${periods.length ? `, periods ${periods[0]} to ${periods.at(-1)}.${lines.join("")}` : ""}`;
  }

  // The header shows the values under the cursor, or the latest.
  read() {
    if (!this.plot) return;
    const { data, cursor } = this.plot;
    const pointed = cursor.left >= 0 && cursor.idx !== null && cursor.idx < data[0].length;
    const at = pointed ? cursor.idx : data[0].length - 1;
    this.lines.forEach((line, column) => setText(line.readout, short(data[column + 1][at])));
    setText(this.when, pointed ? `period ${data[0][at]}` : "");
  }

  clipped(paint) {
    const { ctx, bbox } = this.plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    paint.call(this, ctx, bbox, (period) => this.plot.valToPos(period, "x", true));
    ctx.restore();
  }

  paintShading(context, box, x) {
    const { branches, first } = this.frame;
    const fill = (from, to, top, height) =>
      context.fillRect(Math.round(x(from - 0.5)), top, Math.round(x(to + 0.5)) - Math.round(x(from - 0.5)), height);
    const active = branches.at(-1).series[this.setup.active] ?? [];
    context.fillStyle = this.theme.policy;
    active.forEach((share, at) => {
      if (!(share > 0)) return;
      context.globalAlpha = 0.05 + 0.08 * Math.min(share, 1);
      fill(first + at, first + at, box.top, box.height);
      context.globalAlpha = 0.85;
      fill(first + at, first + at, box.top + box.height - 3 * devicePixelRatio, 3 * devicePixelRatio);
    });
    context.globalAlpha = 1;
    if (!this.chart.crises) return;
    context.fillStyle = this.theme.crisis;
    for (const [from, to] of branches.at(-1).crises) fill(from, to, box.top, box.height);
    if (branches.length === 1) return;
    context.fillStyle = this.theme.muted; // the original's crises, as bars along the top
    for (const [from, to] of branches[0].crises) fill(from, to, box.top, 3 * devicePixelRatio);
  }

  // A value between two gaps has no line to show it.
  paintLonePoints(context, _, x) {
    const [periods, ...columns] = this.plot.data;
    this.lines.forEach((line, column) => {
      const values = columns[column];
      context.fillStyle = context.strokeStyle = this.colourOf(line);
      context.lineWidth = devicePixelRatio;
      context.setLineDash([]);
      values.forEach((value, at) => {
        if (!standsAlone(values, at)) return;
        context.beginPath();
        context.arc(x(periods[at]), this.plot.valToPos(value, "y", true), 1.7 * this.theme.boldness * devicePixelRatio, 0, 2 * Math.PI);
        line.faded ? context.stroke() : context.fill();
      });
    });
  }

  colourOf({ colour, faded }) {
    return faded && this.chart.series.length === 1 ? this.theme.muted : colour;
  }

  // At fixed periods, so that they travel with their line.
  paintMarkers(context, _, x) {
    const [periods, ...columns] = this.plot.data;
    const every = Math.ceil(this.setup.window / (this.chart.half ? 5 : 10));
    [context.strokeStyle, context.lineWidth] = [this.theme.panel, 2 * devicePixelRatio];
    context.setLineDash([]);
    this.lines.forEach(({ marker, colour }, line) => {
      if (!marker) return;
      context.fillStyle = colour;
      for (let at = (every - (periods[0] % every) + Math.floor((line * every) / this.lines.length)) % every; at < periods.length; at += every) {
        if (columns[line][at] === null) continue;
        const y = this.plot.valToPos(columns[line][at], "y", true);
        paintMarker(context, marker, x(periods[at]), y, this.theme.textSize * 0.25 * devicePixelRatio);
      }
    });
  }

  paintMarks(context, box, x) {
    const { theme, frame } = this;
    const ratio = devicePixelRatio;
    context.lineWidth = ratio;
    context.font = theme.font(theme.textSize * ratio, 500);
    [context.textAlign, context.textBaseline] = ["right", "top"];
    let free = box.left + box.width; // labels are written right to left while there is room
    for (const { period, label, shock } of frame.branches.at(-1).marks.toReversed()) {
      const at = Math.min(Math.round(x(period - 0.5)), box.left + box.width - ratio) + 0.5;
      context.strokeStyle = context.fillStyle = shock ? theme.danger : theme.ink;
      this.rule(context, [3, 3], at, box.top, at, box.top + box.height);
      if (this.chart !== this.setup.charts[0] || at > free) continue;
      const width = context.measureText(label).width;
      const right = Math.max(at - 4 * ratio, box.left + width);
      Object.assign(context, { strokeStyle: theme.panel, lineWidth: 3 * ratio, lineJoin: "round" });
      context.strokeText(label, right, box.top + 4 * ratio);
      context.fillText(label, right, box.top + 4 * ratio);
      [context.lineWidth, free] = [ratio, right - width];
    }
    if (this.handle) this.paintAlarm(context, box);
  }

  paintAlarm(context, box) {
    const level = this.dragged ?? this.frame.alarmLevel;
    const y = Math.round(this.plot.valToPos(level, "y", true)) + 0.5;
    context.strokeStyle = this.theme.mark;
    context.lineWidth = 1.5 * devicePixelRatio;
    this.rule(context, [6, 4], box.left, y, box.left + box.width, y);
    this.handle.style.top = `${(1 - level) * 100}%`;
    this.handle.setAttribute("aria-valuenow", level);
    setText(this.handle.firstChild, `↕ ${level.toFixed(2)}`);
  }

  rule(context, dashes, ...ends) {
    context.setLineDash(dashes.map((length) => length * devicePixelRatio));
    context.beginPath();
    context.moveTo(ends[0], ends[1]);
    context.lineTo(ends[2], ends[3]);
    context.stroke();
    context.setLineDash([]);
  }

  alarmHandle() {
    const move = (level) => {
      const rounded = Math.round(clamp(level, 0, 1) * 100) / 100;
      this.frame.alarmLevel = rounded;
      this.ask("alarm", rounded);
      return rounded;
    };
    const drag = (event) => {
      if (!this.handle.hasPointerCapture(event.pointerId)) return;
      const box = this.plot.over.getBoundingClientRect();
      this.dragged = move(1 - (event.clientY - box.top) / box.height);
      this.plot.redraw(false);
    };
    const nudge = (event) => {
      const step = { ArrowUp: 0.01, ArrowRight: 0.01, ArrowDown: -0.01, ArrowLeft: -0.01 }[event.key];
      if (step) move(this.frame.alarmLevel + step), event.preventDefault();
    };
    const properties = {
      role: "slider", tabindex: 0, "aria-label": "Alarm level", "aria-valuemin": 0, "aria-valuemax": 1,
      onpointerdown: (event) => this.handle.setPointerCapture(event.pointerId),
      onpointermove: drag,
      onlostpointercapture: () => (this.dragged = null),
      onkeydown: nudge,
    };
    return (this.handle = h(".cn-alarm-handle", properties, h("span")));
  }

  destroy() {
    this.observer.disconnect();
    this.plot.destroy();
  }
}

// Each is the mean of the periods in which the series is defined, as in a downloaded figure.
function trailingMeans(values, periods) {
  if (periods === 1) return values;
  let [sum, count] = [0, 0];
  return Array.from(values, (value, at) => {
    const leaving = values[at - periods];
    if (Number.isFinite(value)) [sum, count] = [sum + value, count + 1];
    if (Number.isFinite(leaving)) [sum, count] = [sum - leaving, count - 1];
    return at + 1 < periods || !count ? null : Number((sum / count).toFixed(10)); // no rounding dust
  });
}

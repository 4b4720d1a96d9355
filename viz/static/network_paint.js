// Drawing one picture of the network. `scene` holds screen positions; see network.js.
import { paintCascade } from "./cascade.js";
import { clamp } from "./dom.js";
import { DASHES } from "./patterns.js";
import { SHADES } from "./theme.js";

// Thin lines are far cheaper to draw, so only the largest loans get wide ones.
const LINK_CLASSES = [
  { from: 0, width: 0.6, alpha: 0.16 },
  { from: 0.7, width: 1, alpha: 0.3 },
  { from: 2.5, width: 1.6, alpha: 0.45 },
  { from: 8, width: 2.8, alpha: 0.6 },
];
export const MARK_DASHES = { ring: [], bar: [], dashed: [2.5, 2] };

export function traceShape(path, shape, x, y, radius) {
  if (shape === "square") {
    path.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  } else if (shape === "triangle") {
    path.moveTo(x, y - 1.3 * radius);
    path.lineTo(x + 1.25 * radius, y + 0.9 * radius);
    path.lineTo(x - 1.25 * radius, y + 0.9 * radius);
    path.closePath();
  } else {
    path.moveTo(x + radius, y);
    path.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

export function paintNetwork(context, scene, theme) {
  const focus = scene.selected === null ? null : neighbours(scene);
  const fade = focus ? 0.22 : 1;
  const ringed = new Set(scene.marks.flatMap(({ style }, at) => (style === "ring" ? [...scene.network.marks[at]] : [])));
  const fromRinged = (at) => ringed.has(scene.network.links.creditor[at]);
  paintZones(context, scene, theme);
  paintLinks(context, scene, theme, fade, (at) => !fromRinged(at));
  paintLinks(context, scene, { ...theme, link: theme.mark }, fade * 2.2, fromRinged);
  paintLosses(context, scene, theme, scene.network.cascade ? fade / 3 : fade);
  context.globalAlpha = fade;
  paintNodes(context, scene, theme, scene.x.keys());
  paintMarks(context, scene, theme);
  paintCascade(context, scene, theme, fade);
  context.globalAlpha = fade;
  paintFailures(context, scene, theme);
  nameZones(context, scene, theme);
  if (focus) paintFocus(context, scene, theme, focus);
  context.globalAlpha = 1;
  if (scene.hovered !== null) outline(context, scene, [scene.hovered], 3, theme.ink, 1.5);
}

export function paintZones(context, { zones }, theme) {
  [context.fillStyle, context.globalAlpha] = [theme.muted, 0.11];
  for (const { centre, radii } of zones) {
    context.beginPath();
    context.ellipse(...centre, ...radii, 0, 0, 2 * Math.PI);
    context.fill();
  }
}

export function nameZones(context, { zones }, theme) {
  if (!zones.length) return; // setting a font restyles the page
  [context.font, context.textAlign, context.textBaseline] = [theme.font(theme.textSize, 500), "center", "bottom"];
  [context.fillStyle, context.strokeStyle, context.lineWidth] = [theme.ink, theme.panel, 3];
  for (const { name, centre: [x, y], radii } of zones) {
    context.strokeText(name, x, y + radii[1] + 2);
    context.fillText(name, x, y + radii[1] + 2);
  }
}

function neighbours({ network: { links }, selected }) {
  const found = new Set([selected]);
  for (let at = 0; at < links.amount.length; at++) {
    if (links.creditor[at] === selected) found.add(links.debtor[at]);
    if (links.debtor[at] === selected) found.add(links.creditor[at]);
  }
  return found;
}

function paintFocus(context, scene, theme, focus) {
  const { creditor, debtor } = scene.network.links;
  const own = (at) => creditor[at] === scene.selected || debtor[at] === scene.selected;
  paintLinks(context, scene, { ...theme, link: theme.accent }, 3.2, own, 1.5);
  context.globalAlpha = 1;
  paintNodes(context, scene, theme, focus);
  outline(context, scene, [scene.selected], 4, theme.accent, 2.5);
}

function paintLinks(context, scene, theme, strength, wanted, widen = 1) {
  const { links } = scene.network;
  const mean = meanOf(links.amount);
  const crowding = widen > 1 ? 1 : clamp(Math.sqrt(450 / links.amount.length), 0.3, 1.3);
  const kinds = Math.max(1, scene.ledgerCount);
  const groups = Array.from({ length: kinds * LINK_CLASSES.length }, () => []);
  for (let at = 0; at < links.amount.length; at++) {
    if (!wanted(at)) continue;
    let size = LINK_CLASSES.length - 1;
    while (size && links.amount[at] < LINK_CLASSES[size].from * mean) size--;
    groups[links.kind[at] * LINK_CLASSES.length + size].push(at);
  }
  const counts = new Array(kinds).fill(0);
  for (const kind of links.kind) counts[kind]++;
  groups.forEach((group, index) => {
    // A rare kind of credit would be lost among the rest.
    const rare = counts[Math.floor(index / LINK_CLASSES.length)] < links.amount.length / 5;
    const { width, alpha } = LINK_CLASSES[index % LINK_CLASSES.length];
    context.strokeStyle = linkColour(theme, Math.floor(index / LINK_CLASSES.length));
    context.globalAlpha = Math.min(1, alpha * strength * (rare ? 3 : crowding));
    context.lineWidth = (crowding < 0.6 ? Math.min(width, 1) : width) * widen + (rare ? 0.5 : 0);
    context.setLineDash(DASHES[Math.floor(index / LINK_CLASSES.length) % DASHES.length]);
    strokeLinks(context, scene, links, group);
  });
  context.setLineDash([]);
}

// The second series' orange is skipped: it would pass for a loss or a mark.
export function linkColour(theme, kind) {
  return kind ? theme.series[[0, 2, 3][(kind - 1) % 3]] : theme.link;
}

function paintLosses(context, scene, theme, fade) {
  const { writeOffs, severed, links } = scene.network;
  const mean = meanOf(links.amount) || meanOf(writeOffs.amount);
  const crowding = clamp(Math.sqrt(40 / writeOffs.amount.length), 0.35, 1);
  context.strokeStyle = theme.danger;
  for (let at = 0; at < writeOffs.amount.length; at++) {
    const size = Math.sqrt(writeOffs.amount[at] / mean);
    context.globalAlpha = clamp(0.3 + 0.3 * size, 0, 0.9) * fade * crowding;
    context.lineWidth = clamp(size * crowding, 0.8, 4);
    strokeLinks(context, scene, writeOffs, [at]);
    strikeOut(context, scene, writeOffs.creditor[at], writeOffs.debtor[at]);
  }
  if (!scene.afterShock) return;
  context.globalAlpha = 0.7 * fade;
  context.lineWidth = 1;
  context.setLineDash([4, 4]);
  strokeLinks(context, scene, severed, severed.amount.keys());
  context.setLineDash([]);
}

// Two bars across the middle of a link; one would pass for a failure's cross.
function strikeOut(context, { x, y }, from, to) {
  const [dx, dy] = [x[to] - x[from], y[to] - y[from]];
  const reach = (2.5 + context.lineWidth) / (Math.hypot(dx, dy) || 1);
  context.beginPath();
  for (const along of [0.5 - reach / 2, 0.5 + reach / 2]) {
    context.moveTo(x[from] + dx * along - dy * reach, y[from] + dy * along + dx * reach);
    context.lineTo(x[from] + dx * along + dy * reach, y[from] + dy * along - dx * reach);
  }
  context.stroke();
}

// One stroke each: a single path of many crossing lines takes the rasteriser far longer.
export function strokeLinks(context, { x, y }, links, chosen) {
  for (const at of chosen) {
    context.beginPath();
    context.moveTo(x[links.creditor[at]], y[links.creditor[at]]);
    context.lineTo(x[links.debtor[at]], y[links.debtor[at]]);
    context.stroke();
  }
}

function paintNodes(context, scene, theme, nodes) {
  const { x, y, radius, kindOf, kinds, network } = scene;
  context.strokeStyle = theme.panel;
  context.lineWidth = 1;
  for (const node of nodes) {
    const { shape, range } = kinds[kindOf[node]];
    const share = (network.colour[node] - range[0]) / (range[1] - range[0]);
    context.fillStyle = theme.scale[clamp(Math.round(share * (SHADES - 1)), 0, SHADES - 1)];
    context.beginPath();
    traceShape(context, shape, x[node], y[node], radius[node]);
    if (radius[node] > 4) context.stroke();
    context.fill();
  }
}

function paintMarks(context, scene, theme) {
  scene.marks.forEach(({ style }, at) => {
    const nodes = scene.network.marks[at];
    context.setLineDash(MARK_DASHES[style]);
    if (style === "ring") outline(context, scene, nodes, 3.5, theme.mark, 2.5);
    if (style === "dashed") outline(context, scene, nodes, 2.2, theme.policy, 1.3);
    if (style === "bar") {
      context.fillStyle = theme.policy;
      for (const node of nodes) {
        const half = scene.radius[node] + 1.5;
        context.fillRect(scene.x[node] - half, scene.y[node] - half - 3.5, 2 * half, 3);
      }
    }
  });
  context.setLineDash([]);
}

export function paintFailures(context, scene, theme) {
  const { failed } = scene.network;
  context.lineCap = "round";
  for (const [colour, extra] of [[theme.panel, 2.2], [theme.danger, 0]]) {
    context.strokeStyle = colour;
    failed.forEach((node, at) => {
      const [x, y, arm] = [scene.x[node], scene.y[node], scene.failedRadius[at] * 0.9 + 1.2];
      context.lineWidth = clamp(arm / 2.4, 1.3, 3.5) + extra;
      context.beginPath();
      context.moveTo(x - arm, y - arm);
      context.lineTo(x + arm, y + arm);
      context.moveTo(x + arm, y - arm);
      context.lineTo(x - arm, y + arm);
      context.stroke();
    });
  }
  context.lineCap = "butt";
}

export function outline(context, scene, nodes, gap, colour, width) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  for (const node of nodes) {
    const { shape } = scene.kinds[scene.kindOf[node]];
    context.beginPath();
    traceShape(context, shape, scene.x[node], scene.y[node], scene.radius[node] + gap);
    context.stroke();
  }
}

export function meanOf(values) {
  return values.length ? values.reduce((sum, value) => sum + value, 0) / values.length : 0;
}

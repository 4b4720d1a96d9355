// The network as it would be some rounds after a failure: grey, but for those who lose by it.
import { paintCascade } from "./cascade.js";
import { clamp } from "./dom.js";
import { nameZones, outline, paintFailures, paintZones, strokeLinks, traceShape } from "./network_paint.js";

const LOSS_DECADES = 3;
// From ColorBrewer's yellow-orange-red (Cynthia Brewer, Apache 2.0).
const LOSS_COLOURS = [[254, 217, 118], [254, 178, 76], [253, 141, 60], [240, 59, 32], [189, 0, 38]];

export function lossRamp() {
  return LOSS_COLOURS.map((colour) => `rgb(${colour})`);
}

// `rounds` may lie between two: the arrows are then on their way, and the losses with them.
export function paintSpread(context, scene, theme, spread, rounds) {
  const [before, after] = [spread.lost[Math.floor(rounds)], spread.lost[Math.ceil(rounds)]];
  const arrived = (rounds % 1) ** 6;
  const lost = before.map((share, node) => share + (after[node] - share) * arrived);
  paintZones(context, scene, theme);
  paintLostLender(context, scene, theme, spread);
  paintCascade(context, { ...scene, network: { cascade: spread.arrows }, rounds }, theme, 0.85);
  paintShares(context, scene, theme, lost);
  context.globalAlpha = 1;
  context.setLineDash([2.5, 2]);
  outline(context, scene, spread.borrowers, 2.2, theme.policy, 1.3);
  context.setLineDash([]);
  const failed = [...lost.keys()].filter((node) => lost[node] >= 1 && spread.fallible[node]);
  const failedRadius = failed.map((node) => scene.radius[node] + 2);
  paintFailures(context, { ...scene, network: { failed }, failedRadius }, theme);
  nameZones(context, scene, theme);
  outline(context, scene, [spread.node], 6, theme.accent, 2.5);
  if (scene.hovered !== null) outline(context, scene, [scene.hovered], 3, theme.ink, 1.5);
}

function paintLostLender(context, scene, theme, { node, borrowers }) {
  const links = { creditor: borrowers.map(() => node), debtor: borrowers };
  [context.strokeStyle, context.lineWidth] = [theme.policy, 1];
  context.globalAlpha = clamp(3 / Math.sqrt(borrowers.length), 0.25, 0.7);
  context.setLineDash([4, 4]);
  strokeLinks(context, scene, links, borrowers.keys());
  context.setLineDash([]);
}

// A loss below the scale's low end fades towards the grey of those who lose nothing.
function paintShares(context, { x, y, radius, kinds, kindOf }, theme, lost) {
  lost.forEach((share, node) => {
    const level = 1 + Math.log10(share) / LOSS_DECADES;
    const strength = clamp(1 + level * LOSS_DECADES, 0, 1);
    context.beginPath();
    traceShape(context, kinds[kindOf[node]].shape, x[node], y[node], radius[node] + strength);
    [context.fillStyle, context.globalAlpha] = [theme.muted, 0.25];
    context.fill();
    if (!strength) return;
    [context.fillStyle, context.globalAlpha] = [lossColour(level), strength];
    context.fill();
  });
}

function lossColour(level) {
  const place = clamp(level, 0, 1) * (LOSS_COLOURS.length - 1);
  const at = Math.min(Math.floor(place), LOSS_COLOURS.length - 2);
  return `rgb(${LOSS_COLOURS[at].map((low, part) => low + (LOSS_COLOURS[at + 1][part] - low) * (place - at))})`;
}

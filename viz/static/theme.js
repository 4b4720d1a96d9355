// Canvases cannot read CSS variables, so the theme's colours are fetched for them.

const THEME_NAMES = [
  "ink", "muted", "grid", "panel", "link", "accent", "danger", "crisis", "policy", "mark",
];

// Nine stops of matplotlib's viridis (van der Walt and Smith, CC0), safe for colour-blind eyes.
const VIRIDIS = [
  [68, 1, 84], [71, 45, 123], [59, 82, 139], [44, 114, 142], [33, 145, 140],
  [40, 174, 128], [94, 201, 98], [173, 220, 48], [253, 231, 37],
];
export const SHADES = 24;

export function readTheme(element) {
  const style = getComputedStyle(element);
  const read = (name) => style.getPropertyValue(`--cn-${name}`).trim();
  const theme = Object.fromEntries(THEME_NAMES.map((name) => [name, read(name)]));
  theme.series = [1, 2, 3, 4].map((at) => read(`series-${at}`));
  const [from, to] = [Number(read("scale-from")), Number(read("scale-to"))];
  theme.scale = Array.from({ length: SHADES }, (_, at) =>
    viridis(from + ((to - from) * at) / (SHADES - 1)),
  );
  const { fontFamily } = style; // reading it later would restyle the page mid-frame
  theme.font = (size, weight = 400) => `${weight} ${size}px ${fontFamily}`;
  theme.textSize = parseFloat(style.fontSize) * 0.85;
  theme.boldness = document.documentElement.hasAttribute("data-cn-presenting") ? 1.6 : 1;
  return theme;
}

export function watchTheme(changed) {
  const observer = new MutationObserver(changed);
  observer.observe(document.documentElement, { attributeFilter: ["data-cn-theme", "data-cn-presenting"] });
  return () => observer.disconnect();
}

function viridis(share) {
  const place = Math.max(share, 0) * (VIRIDIS.length - 1); // rounding can leave it just below 0
  const at = Math.min(Math.floor(place), VIRIDIS.length - 2);
  const mixed = VIRIDIS[at].map((low, part) => low + (VIRIDIS[at + 1][part] - low) * (place - at));
  return `rgb(${mixed.map(Math.round)})`;
}

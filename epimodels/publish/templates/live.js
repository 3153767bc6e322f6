// The drawing and the controls of a live figure. Names reach the page only as text nodes.

const digits = (value, count = 6) => String(Number(value.toPrecision(count))).replace("-", "−");
const circle = (r) => `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0z`;
const SHAPES = {
  dot: circle(4.2), population: circle(7.8), line: "m-10,0h20", band: "m-10,-7h20v14h-20z",
  transcritical: "m0,-5l5,5l-5,5l-5,-5z", fold: "m-4,-4h8v8h-8z", hopf: "m0,-6l5.5,10h-11z",
  cross: "m-9,0h18m-9,-9v18",
};
const MAX_TRAJECTORIES = 8;

function add(parent, tag, attributes = {}, text = "") {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

/** A map from values to [0, 1] and back, with ticks. With a `knee` it is logarithmic above that. */
function scale([low, high], knee = 0) {
  const bend = knee ? (v) => Math.asinh(v / knee) : (v) => v, unbend = knee ? (t) => knee * Math.sinh(t) : bend;
  const from = bend(low), span = bend(high) - from, power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 6.01);
  const ticks = knee && high > 100 * low
    ? [0, ...Array.from({ length: 7 }, (_, k) => 10 ** (Math.ceil(Math.log10(3 * knee)) + k))]
    : Array.from({ length: 7 }, (_, k) => (Math.ceil(low / step - 1e-9) + k) * step);
  return {
    to: (value) => (bend(value) - from) / span,
    back: (t) => unbend(from + t * span),
    ticks: ticks.filter((value) => value >= low - 1e-9 * step && value <= high + 1e-9 * step),
  };
}

function tickLabel(value) {
  const plain = value === 0 || (Math.abs(value) > 9e-4 && Math.abs(value) < 1e5);
  return plain ? digits(value) : Number(value.toPrecision(6)).toExponential().replace("+", "").replaceAll("-", "−");
}

/** A pair of axes, drawn afresh in an SVG element at its present width. */
class Panel {
  constructor(svg, scales, names) {
    const width = Math.max(200, svg.parentNode.clientWidth), stacked = 2 * width > svg.closest(".live").clientWidth + 40;
    const height = Math.round(stacked ? clamp(0.68 * width, 200, 280) : Math.min(0.85 * width, 340));
    const labels = scales[1].ticks.map(tickLabel);
    const left = 34 + 6 * Math.max(3, ...labels.map((label) => label.length)), bottom = height - 42;
    Object.assign(this, { svg, scales, left, bottom, wide: width - left - 14, tall: bottom - 10 });
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    const box = [left - 5, 5, this.wide + 10, this.tall + 10];
    this.clipped = add(svg, "svg", { x: box[0], y: box[1], width: box[2], height: box[3], viewBox: box.join(" ") });
    let d = `M${left - 5},5V${bottom + 5}h${box[2]}`;
    for (const tick of scales[0].ticks) {
      const [x] = this.pixel([tick, 0]);
      d += `M${x},${bottom + 5}v4`;
      add(svg, "text", { x, y: bottom + 21, "text-anchor": "middle" }, tickLabel(tick));
    }
    scales[1].ticks.forEach((tick, k) => {
      const [, y] = this.pixel([0, tick]);
      d += `M${left - 5},${y}h-4`;
      add(svg, "text", { x: left - 12, y: y + 4, "text-anchor": "end" }, labels[k]);
    });
    add(svg, "path", { d, class: "axis" });
    const turn = names[1].flat().join("").length > 2 ? "rotate(-90)" : "";
    const places = [`translate(${left + this.wide / 2},${height - 7})`, `translate(13,${bottom - this.tall / 2}) ${turn}`];
    places.forEach((transform, i) => {
      const text = add(svg, "text", { transform, class: "name", "text-anchor": "middle" });
      names[i].forEach(([letter, index], k) => {
        add(text, "tspan", {}, (k ? " + " : "") + letter);
        if (index) add(text, "tspan", { "baseline-shift": "-3", "font-size": "10", "font-style": "normal" }, index);
      });
    });
  }

  pixel([a, b]) {
    return [this.left + this.wide * this.scales[0].to(a), this.bottom - this.tall * this.scales[1].to(b)];
  }

  value([x, y]) {
    return [this.scales[0].back((x - this.left) / this.wide), this.scales[1].back((this.bottom - y) / this.tall)];
  }

  shows([x, y]) {
    return x >= this.left - 1 && x <= this.left + this.wide + 1 && y >= this.bottom - this.tall - 1 && y <= this.bottom + 1;
  }

  /** Draw lists of pixels as lines. */
  lines(lists, style) {
    const point = (pixel) => pixel.map((v) => clamp(v, -1e5, 1e5).toFixed(1));
    const d = lists.map((list) => list.filter((pixel) => !Number.isNaN(sum(pixel))))
      .filter((list) => list.length > 1).map((list) => `M${list.map(point).join("L")}`).join("");
    if (d) add(this.clipped, "path", { d, class: style });
  }

  line(values, style) {
    this.lines([values.map((value) => this.pixel(value))], style);
  }

  mark(value, shape, style) {
    const pixel = this.pixel(value);
    if (this.shows(pixel)) add(this.svg, "path", { d: `M${pixel}${SHAPES[shape]}`, class: style });
  }

  /** An arrowhead some way along the visible part of a path. */
  arrow(values, style) {
    const pixels = values.map((value) => this.pixel(value)).filter((pixel) => this.shows(pixel));
    const k = pixels.findIndex((pixel) => Math.hypot(...minus(pixel, pixels[0])) > 28);
    if (k > 0) this.lines([chevron(pixels[k], minus(pixels[k], pixels[k - 1]), 8)], `head ${style}`);
  }
}

function chevron(tip, direction, size) {
  const [u, v] = direction.map((part) => (size * part) / Math.hypot(...direction));
  return [along(tip, [-u - 0.45 * v, -v + 0.45 * u], 1), tip, along(tip, [-u + 0.45 * v, -v - 0.45 * u], 1)];
}

/** Draw the direction of the flow, and the nullclines by marching squares. */
function drawField(panel, plane) {
  const { equations, p } = plane, origin = plane.onAxes([0, 0]);
  const state = (pixel) => equations.fromAxes(panel.value(pixel), p);
  const flow = (pixel) => minus(plane.onAxes(equations.rates(state(pixel), p)), origin);
  // Just inside the axes, so that an axis which is invariant is not drawn as a nullcline.
  const grid = (i, j, n) => [panel.left + 1e-3 + (panel.wide * i) / n, panel.bottom - 1e-3 - (panel.tall * j) / n];
  const arrows = [], N = 56;
  for (let k = 0; k < 13 * 13; k++) {
    const pixel = grid((k % 13) + 0.5, Math.floor(k / 13) + 0.5, 13), value = panel.value(pixel);
    if (!plane.feasible(state(pixel))) continue;
    const nearby = panel.value(along(pixel, [1, 1], 0.01));
    const direction = flow(pixel).map((rate, i) => rate / (nearby[i] - value[i]));
    const half = 5.5 / Math.hypot(...direction), tip = along(pixel, direction, half);
    arrows.push([along(pixel, direction, -half), tip], chevron(tip, direction, 3.5));
  }
  panel.lines(arrows, "stream");
  const rates = Array.from({ length: N + 1 }, (_, i) => Array.from({ length: N + 1 }, (_, j) => flow(grid(i, j, N))));
  for (const axis of [0, 1]) {
    const pieces = [];
    for (let i = 0; i < N; i++) {
      for (let j = 0; j < N; j++) {
        const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]], cuts = [];
        corners.forEach((from, k) => {
          const to = corners[(k + 1) % 4], a = rates[from[0]][from[1]][axis], b = rates[to[0]][to[1]][axis];
          if (a * b <= 0 && a < 0 !== b < 0) cuts.push(grid(...along(from, minus(to, from), a / (a - b)), N));
        });
        if (cuts.length && cuts.every((cut) => plane.feasible(state(cut)))) pieces.push(cuts.slice(0, 2), cuts.slice(2));
      }
    }
    panel.lines(pieces, `line nullcline-${axis}`);
  }
}

function drawDiagram(panel, diagram) {
  const { low, high } = diagram.plane.axis, value = (place) => low + place * (high - low);
  const cuts = [0, 1, ...diagram.points.map(({ z }) => z[2])].sort((a, b) => a - b);
  cuts.slice(1).forEach((cut, k) => {
    if (diagram.crossings((cuts[k] + cut) / 2).filter(({ stable }) => stable).length < 2) return;
    const [a, b] = [cuts[k], cut].map((place) => panel.pixel([value(place), 0])[0]);
    panel.lines([[[a, 0], [b, 0], [b, panel.bottom + 5], [a, panel.bottom + 5]]], "band bistable");
  });
  const pixel = (node) => panel.pixel([value(node.z[2]), node.height]), runs = [];
  for (const [a, b] of diagram.stretches.filter((pair) => pair.every((node) => node.allowed))) {
    const style = `line ${b.kind} ${Diagram.stable(a, b) ? "stable" : "unstable"}`, run = runs.at(-1);
    if (run?.style === style && run.nodes.at(-1) === a) run.nodes.push(b);
    else runs.push({ style, nodes: [a, b] });
  }
  for (const { style, nodes } of runs) panel.lines([nodes.map(pixel)], style);
  const points = [...diagram.points].sort((a, b) => a.z[2] - b.z[2]);
  for (const { name, z, height } of points) panel.mark([value(z[2]), height], name, `mark ${name}`);
  const words = points.map(({ name, z }) => `${name} point at ${digits(value(z[2]))}`);
  panel.svg.setAttribute("aria-label", `Bifurcation diagram: ${words.join(", ") || "no bifurcation"}.`);
}

/** One figure: its state, and how the page follows it. */
class Figure {
  constructor(root, equations) {
    Object.assign(this, { root, equations, settings: JSON.parse(root.dataset.settings), cursor: [0.25, 0.25] });
    this.rows = [...root.querySelectorAll(".live-slider")].map((row) => row.querySelectorAll("input"));
    this.log = root.querySelector("[type=checkbox]");
    this.reset();
  }

  part(name) {
    return this.root.querySelector(`.live-${name}`);
  }

  reset() {
    const { values, sliders, starts, log } = this.settings;
    Object.assign(this, { p: [...values], starts: [...starts], trail: [], diagram: null, population: null, least: null });
    this.log.checked = log;
    sliders.forEach(({ index }, k) => this.show(k, values[index]));
    this.solve();
  }

  show(k, value) {
    const [slider, box] = this.rows[k], { low, high } = this.settings.sliders[k];
    slider.value = Math.round((slider.max * (value - low)) / (high - low));
    slider.setAttribute("aria-valuetext", digits(value));
    Object.assign(box, { min: low, max: high, value: Number(value.toPrecision(6)) });
  }

  /** Take a slider's new value. Several that arrive within one frame are solved for once. */
  move(k, value) {
    const { index, low, high } = this.settings.sliders[k];
    if (Number.isFinite(value)) this.p[index] = clamp(value, low, high);
    this.show(k, this.p[index]);
    if (k > 0) Object.assign(this, { diagram: null, trail: [] });
    this.root.setAttribute("aria-busy", "true");
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.solve());
  }

  solve() {
    const plane = (this.plane = new Plane(this.equations, this.settings, [...this.p]));
    this.diagram ??= new Diagram(plane);
    this.found = plane.equilibria(this.diagram.crossings(plane.place));
    this.diagram.visit(this.found);
    this.r0 = plane.r0(this.found);
    const inner = this.found.filter((e) => e.type === "saddle" && Math.min(...e.state) > 0);
    this.separatrices = inner.map((saddle) => plane.separatrix(saddle));
    const starts = this.starts.map((start) => this.equations.fromAxes(start, plane.p));
    this.runs = starts.filter((x) => plane.feasible(x)).map((x) => plane.trajectory(x, this.found));
    const before = this.population?.x ?? this.found.findLast((e) => e.stability === "stable")?.x;
    this.settle(plane.trajectory(this.seeded(before ?? plane.scale.map((s) => s / 3)), this.found));
    this.root.removeAttribute("aria-busy");
  }

  /** The state x with at least a trace of infection, and inside a region that may have shrunk. */
  seeded(x) {
    const { kept, infected, scale } = this.settings;
    let y = x.map((v, i) => Math.max(v, infected[kept[i]] ? 1e-9 * scale[i] : 0));
    for (let n = 0; n < 80 && !this.plane.feasible(y); n++) y = y.map((v) => v * (1 - Math.min(1e-9 * 2 ** n, 0.2)));
    return y;
  }

  /** Move the population to the end of a trajectory. */
  settle({ path, end }) {
    const { plane } = this, value = plane.p[plane.axis.index], last = end?.x ?? path.at(-1);
    const lost = !end && plane.escaped(last);
    this.population = { x: lost ? null : last, end, path };
    if (!lost) this.trail.push(...[this.trail.at(-1)?.[1] ?? [], plane.infected(last)].flat().map((h) => [value, h]));
    this.trail = this.trail.slice(-2000);
    this.draw();
    this.describe();
  }

  /** Start a trajectory at a pixel of the portrait, or on the nearest edge if that is just outside. */
  launch([x, y]) {
    const { portrait: panel, plane } = this;
    const pixel = [clamp(x, panel.left, panel.left + panel.wide), clamp(y, panel.bottom - panel.tall, panel.bottom - 0.5)];
    const start = panel.value(pixel), state = this.equations.fromAxes(start, plane.p);
    if (Math.hypot(x - pixel[0], y - pixel[1]) > 12 || !plane.feasible(state)) {
      this.part("status").textContent = "That point is outside the feasible region. Choose one inside it.";
      return;
    }
    this.starts = [...this.starts, start].slice(-MAX_TRAJECTORIES);
    this.runs = [...this.runs, plane.trajectory(state, this.found)].slice(-MAX_TRAJECTORIES);
    this.trail = [];
    this.settle(this.runs.at(-1));
  }

  /** The top of each axis. It stays as it began unless more room is needed, so that change shows. */
  tops() {
    const { plane, diagram, settings } = this, nodes = diagram.branches.flat().filter((node) => node.allowed);
    const reach = (size) => {
      // A branch may run off to infinity at the end of a slider.
      const typical = Math.max(0, ...diagram.samples.map(size));
      return Math.max(Math.min(nodes.reduce((a, node) => Math.max(a, size(node)), 0), 3 * typical), ...this.found.map(size));
    };
    const needed = settings.axes.map((axis, i) => {
      const widest = Math.max(1.25 * reach((node) => node.state[axis]), ...settings.starts.map((start) => 1.05 * start[i]));
      return plane.limit > 0 && plane.limit < Infinity ? plane.limit : widest;
    });
    needed.push(1.08 * reach((node) => node.height));
    this.least ??= needed.map((top) => top || Math.max(...needed) || 1);
    return needed.map((top, i) => Math.max(top || 0, this.least[i]));
  }

  draw() {
    if (!this.diagram) return;
    const { plane, settings, population } = this, { names, axes, window, knee } = settings, tops = this.tops();
    const upright = (range) => scale(range, this.log.checked ? knee * range[1] : 0);
    const ranges = [0, 1].map((i) => window[i] ?? [0, tops[i]]), onAxes = (x) => plane.onAxes(x);
    const left = new Panel(this.part("portrait"), [scale(ranges[0]), upright(ranges[1])], axes.map((i) => [names[i]]));
    this.portrait = left;
    if (plane.limit > 0 && plane.limit < Infinity) {
      const edge = Array.from({ length: 101 }, (_, k) => plane.limit * (k / 100) ** 4).map((y) => [plane.limit - y, y]);
      left.line([[0, 0], ...edge, [0, 0]], "region");
    }
    drawField(left, plane);
    for (const path of this.separatrices) left.line(path.map(onAxes), "line separatrix");
    // A population that cycles, or is still on its way, shows where it has been.
    const unsettled = population.end || this.runs.some(({ path }) => path === population.path) ? [] : [population];
    for (const { path, end } of [...this.runs, ...unsettled]) {
      left.line(path.map(onAxes), `orbit ${end?.kind ?? ""}`);
      left.arrow(path.map(onAxes), end?.kind ?? "");
    }
    const { low, high, index, name } = plane.axis, now = plane.p[index];
    const infected = names.filter((_, i) => settings.infected[i]);
    const right = new Panel(this.part("diagram"), [scale([low, high]), upright([0, tops[2]])], [[name], infected]);
    right.line(this.trail, "line trail");
    right.line([[now, 0], [now, 2 * tops[2]]], "now");
    drawDiagram(right, this.diagram);
    for (const e of this.found) {
      left.mark(onAxes(e.x), "dot", `dot ${e.kind} ${e.stability}`);
      right.mark([now, e.height], "dot", `dot ${e.kind} ${e.stability}`);
    }
    if (population.x) {
      left.mark(onAxes(population.x), "population", "dot population");
      right.mark([now, plane.infected(population.x)], "population", "dot population");
    }
    left.mark(left.value(this.crossPixel()), "cross", "cross");
    for (const entry of this.part("key").children) {
      entry.hidden = !this.part("panels").querySelector(`.${entry.dataset.style}`);
    }
  }

  crossPixel() {
    const { left, bottom, wide, tall } = this.portrait;
    return [left + wide * this.cursor[0], bottom - tall * this.cursor[1]];
  }

  /** Put R0, the equilibria and the population's fate into words. */
  describe() {
    const { r0, found, plane, population: { x, end } } = this, body = this.part("table tbody");
    this.part("r0").textContent = r0 === null ? "is not defined" : `= ${digits(r0)}`;
    body.replaceChildren();
    for (const { kind, state, stability, type } of plane.line < 0 ? found : found.filter((e) => e.x[1 - plane.line])) {
      const row = add(body, "tr");
      for (const text of [`${kind}, ${stability} ${type}`, ...state.map((v) => digits(v))]) add(row, "td", {}, text);
    }
    const note = plane.line >= 0 ? `Every state with ${this.settings.names[this.settings.kept[1 - plane.line]].join("")} = 0 is an equilibrium.`
      : found.length ? "" : "The search found no equilibrium.";
    if (note) add(add(body, "tr"), "td", { colspan: this.settings.names.length + 1 }, note);
    const below = r0 !== null && r0 < 1 - 1e-9, stable = found.filter((e) => e.stability === "stable").length;
    let fate = "The population has not settled: it cycles, or moves very slowly.";
    if (!x) fate = "The solution leaves the feasible region, or grows without bound.";
    else if (end?.height) fate = `The infection persists at ${digits(end.height, 3)}${below ? ", although R₀ < 1" : ""}.`;
    else if (end) fate = "The infection dies out.";
    const choice = stable > 1 ? ` There are ${stable} stable states, so the outcome depends on the start.` : "";
    const never = found.length && found.every((e) => e.height) ? " There is no disease-free state." : "";
    const defined = this.equations.rates(plane.scale.map((s) => s / 3), plane.p).every(Number.isFinite);
    this.part("status").textContent = defined ? fate + choice + never : "The rates are undefined at these values.";
  }
}

/** Bring one figure to life. Its static stand-in stays if anything fails before then. */
function start(root, equations) {
  root.dataset.started = "";
  const figure = new Figure(root, equations), portrait = figure.part("portrait");
  figure.settings.sliders.forEach(({ low, high }, k) => {
    const [slider, box] = figure.rows[k], grain = 10 ** Math.floor(Math.log10((high - low) / 300));
    const rounded = (v) => Number((Math.round(v / grain) * grain).toPrecision(14));
    const value = (t) => (t === 0 ? low : t === 1 ? high : rounded(low + t * (high - low)));
    slider.addEventListener("input", () => figure.move(k, value(slider.value / slider.max)));
    box.addEventListener("change", () => figure.move(k, box.valueAsNumber));
  });
  figure.log.addEventListener("change", () => figure.draw());
  figure.part("reset").addEventListener("click", () => figure.reset());
  figure.part("clear").addEventListener("click", () => Object.assign(figure, { starts: [], runs: [], trail: [] }).draw());
  portrait.addEventListener("click", (event) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(portrait.getScreenCTM().inverse());
    figure.launch([x, y]);
  });
  portrait.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey || !(step || event.key === "Enter" || event.key === " ")) return;
    event.preventDefault();
    event.stopPropagation();
    if (!step) return figure.launch(figure.crossPixel());
    figure.cursor = along(figure.cursor, step, event.shiftKey ? 0.005 : 0.05).map((t) => clamp(t, 0, 1));
    figure.draw();
  });
  for (const entry of figure.part("key").children) {
    const { shape, style } = entry.dataset;
    add(entry.firstElementChild, "path", { d: `M0,0${SHAPES[style] ?? SHAPES[shape]}`, class: `${shape} ${style}` });
  }
  figure.part("static").hidden = true;
  figure.part("body").hidden = false;
  figure.draw();
  let width = root.clientWidth;
  new ResizeObserver(() => {
    if (width !== (width = root.clientWidth)) requestAnimationFrame(() => figure.draw());
  }).observe(root);
}

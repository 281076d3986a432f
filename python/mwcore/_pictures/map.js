// Hands Bokeh the chosen view, and of the points in sight as many as it can draw smoothly.
(async () => {
  const PAUSE = 150; // milliseconds after the last move of the map
  const LEAST_CROSS = 6; // pixels; a smaller one looks like a dot
  const INFINITE = 65535; // as a distance's code
  const KINDS = {
    int8: Int8Array, int16: Int16Array, int32: Int32Array,
    uint8: Uint8Array, uint16: Uint16Array, float32: Float32Array,
  };
  const element = (id) => document.getElementById(id);
  const data = JSON.parse(element("data").textContent);
  const { points, today, globe } = data;
  const views = today ? [...data.plans, today] : data.plans;

  function unpack({ kind, bytes }) {
    const characters = atob(bytes);
    const array = new Uint8Array(characters.length);
    for (let i = 0; i < array.length; i++) array[i] = characters.charCodeAt(i);
    return new KINDS[kind](array.buffer);
  }
  const numbers = (packed, origin = 0) =>
    new Float64Array(unpack(packed)).map((value) => origin + value * packed.scale);
  const places = ({ x, y }) => [numbers(x, data.origin[0]), numbers(y, data.origin[1])];
  const [short, whole, long] = [
    { maximumSignificantDigits: 3 },
    { maximumFractionDigits: 0 },
    { maximumSignificantDigits: 3, notation: "compact", compactDisplay: "long" },
  ].map((style) => new Intl.NumberFormat("en", style));
  const inWords = (value) => (value < 1e3 ? short : value < 1e6 ? whole : long).format(value);

  const [x, heights] = places(points);
  const [siteX, siteY] = places(data.sites);
  const weights = points.weights && numbers(points.weights);
  const rows = points.rows && unpack(points.rows);
  for (const view of views) {
    view.labels = unpack(view.labels);
    view.codes = unpack(view.distances);
    view.moved &&= unpack(view.moved);
    view.names = view.cells[0];
  }

  await Bokeh.embed.embed_item(data.figure, "map");
  const named = (name) => Bokeh.documents[0].get_model_by_name(name);
  const fill = (name, columns) => (named(name).data_source.data = columns);
  const figure = named("map");
  const { x_range, y_range } = figure;
  const sides = [figure.properties.inner_width, figure.properties.inner_height];
  let view, y, marks;

  // Today's view shows what changes too, if there is just one plan to change to.
  const change = () => (view === today && data.plans.length === 1 ? data.plans[0] : view);
  const servers = (of, i) => of.shares[i] ?? [[of.labels[i], 1]];
  const serverNames = (of, i) =>
    of.labels[i] < 0
      ? "none: left out"
      : servers(of, i)
          .map(([center, share]) => of.names[center] + (share < 1 ? ` (${inWords(100 * share)}%)` : ""))
          .join(", ");

  function distance(i) {
    const code = view.codes[i];
    if (code === INFINITE) return "no route";
    const value = (code % 1000) * 10 ** (view.distances.least + Math.floor(code / 1000));
    return `${inWords(value)} ${data.unit}`.trim();
  }

  function inSight() {
    const found = [];
    let count = 0;
    const [west, east, south, north] = [x_range.start, x_range.end, y_range.start, y_range.end];
    const all = x.length <= data.mostDrawn || !(west < east);
    for (let i = 0; i < x.length; i++) {
      if (!all && !(x[i] >= west && x[i] <= east && y[i] >= south && y[i] <= north)) continue;
      if (count++ < data.mostDrawn) found.push(i);
    }
    return [found, count];
  }

  function drawPoints() {
    const [shown, count] = inSight();
    const [least, usual, most] = points.sizes;
    const size = Math.max(least, Math.min(usual, 300 / Math.sqrt(shown.length)));
    const dots = (some, smallest) => ({
      x: some.map((i) => x[i]),
      y: some.map((i) => y[i]),
      size: some.map((i) => {
        const area = weights ? weights[i] / points.meanWeight : 1;
        return Math.max(smallest, Math.min(most, size * Math.sqrt(0.2 + 0.8 * area)));
      }),
    });
    const columns = (some, smallest) => ({
      ...dots(some, smallest),
      colour: some.map((i) => view.colours[view.labels[i]] ?? ""),
      name: some.map((i) => (points.names ? points.names[i] : `row ${rows[i]}`)),
      center: some.map((i) => serverNames(view, i)),
      today: some.map((i) => (today ? serverNames(today, i) : "")),
      distance: some.map(distance),
      weight: some.map((i) => (weights ? inWords(weights[i]) : "")),
    });
    const served = shown.filter((i) => view.labels[i] >= 0);
    const { moved } = change();
    fill("points", columns(served, 0));
    fill("left", columns(shown.filter((i) => view.labels[i] < 0), LEAST_CROSS));
    fill("moved", dots(moved ? served.filter((i) => moved[i >> 3] & (128 >> i % 8)) : [], 0));
    drawLines(served, Math.max(0.04, Math.min(0.5, 8 / Math.sqrt(shown.length))));

    const notes = [];
    if (shown.length < count)
      notes.push(`Showing ${whole.format(shown.length)} of the ${whole.format(count)} points in view; zoom in for more.`);
    if (x.length < points.count)
      notes.push(`This page holds ${whole.format(x.length)} of all ${whole.format(points.count)}.`);
    element("drawn").textContent = notes.join(" ");
  }

  function drawLines(served, alpha) {
    const lines = { x0: [], y0: [], x1: [], y1: [], colour: [], alpha: [] };
    const turn = globe ? 2 * Math.PI * globe.radius : 0;
    for (const i of served.filter((i) => view.codes[i] !== INFINITE)) {
      for (const [center] of servers(view, i)) {
        const [far, height] = view.centers[center];
        lines.x0.push(x[i]);
        lines.y0.push(y[i]);
        lines.x1.push(far + (turn && turn * Math.round((x[i] - far) / turn))); // the short way round
        lines.y1.push(height);
        lines.colour.push(view.colours[center]);
        lines.alpha.push(alpha);
      }
    }
    fill("lines", lines);
  }

  function drawCenters() {
    const { kept } = change();
    const size = Math.max(8, Math.min(20, 150 / Math.sqrt(view.centers.length)));
    const stays = new Set(view.kept);
    const exists = (j) => (today ? view === today || stays.has(j) : j < view.fixed);
    const mark = (of, j, note) => ({
      x: of.centers[j][0],
      y: of.centers[j][1],
      size,
      load: of.loads[j],
      name: of.names[j],
      text: of.names[j] + note,
    });
    const note = (j) => (today && !exists(j) ? " (opens)" : view === today && kept?.[j] < 0 ? " (closes)" : "");
    const open = view.centers.map((_, j) => mark(view, j, note(j)));
    const closed = (view.kept ?? []).flatMap((at, j) => (at < 0 ? [mark(today, j, " (closes)")] : []));
    const columns = (some, ...keys) => Object.fromEntries(keys.map((key) => [key, some.map((m) => m[key])]));
    fill("centers", {
      ...columns(open, "x", "y"),
      size: open.map((_, j) => (exists(j) ? 0.7 * size : size)), // a square looks the larger
      marker: open.map((_, j) => (exists(j) ? "square" : "star")),
      ...Object.fromEntries(view.cells.map((cells, c) => [`c${c}`, cells])),
    });
    fill("closed", columns(closed, "x", "y", "name"));
    marks = [open, closed].flatMap((some) => some.sort((a, b) => b.load - a.load));

    const used = new Set(view.used);
    const unused = (values) => Array.from(values).filter((_, s) => !used.has(s));
    fill("unused", { x: unused(siteX), y: unused(siteY), name: unused(data.sites.names) });
    const [reachX, reachY] = places(view.reach);
    const corners = reachX.length / view.centers.length;
    const rings = (all) => (corners ? view.centers.map((_, j) => all.slice(j * corners, (j + 1) * corners)) : []);
    fill("reach", { x: rings(reachX), y: rings(reachY) });

    const present = {
      star: open.some((_, j) => !exists(j)) && (today || view.fixed),
      square: open.some((_, j) => exists(j)),
      closed: closed.length,
      moved: change().moved,
      left: view.labels.includes(-1),
      unused: used.size < siteX.length,
      reach: corners,
    };
    for (const [id, some] of Object.entries(present)) element(id).closest("label").hidden = !some;
  }

  function drawOverlays() {
    // The first layout calls again. To wait until Bokeh is idle would be to wait for the tiles.
    if (sides.some((side) => side.is_unset) || !Number.isFinite(x_range.start)) return;
    const [width, height] = [figure.inner_width, figure.inner_height];
    const toScreen = (mark) => ({
      x: (width * (mark.x - x_range.start)) / (x_range.end - x_range.start),
      y: (height * (y_range.end - mark.y)) / (y_range.end - y_range.start),
    });
    fill("names", placedNames(marks, toScreen, width, height));
    if (globe) fitScaleBar(named("scale"), x_range, y_range, globe);
    document.body.dataset.ready = "yes";
  }

  // Once the map was moved, Bokeh would stretch it with the window.
  function keepShapes() {
    const half = ((x_range.end - x_range.start) * figure.inner_height) / figure.inner_width / 2;
    const middle = (y_range.start + y_range.end) / 2;
    if (globe && x_range.have_updated_interactively && half > 0)
      y_range.setv({ start: middle - half, end: middle + half });
  }

  function show(number) {
    view = views[number];
    y = data.onALine ? view.labels : heights;
    document.querySelectorAll("aside section").forEach((panel, i) => (panel.hidden = views[i] !== view));
    drawCenters();
    drawPoints();
    drawOverlays();
  }

  let timer, frame;
  function moved() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(drawOverlays);
    clearTimeout(timer);
    if (x.length > data.mostDrawn) timer = setTimeout(drawPoints, PAUSE);
  }
  for (const range of [x_range, y_range]) range.change.connect(moved);
  for (const side of sides) {
    side.change.connect(() => requestAnimationFrame(() => (keepShapes(), moved())));
  }
  for (const box of document.querySelectorAll("#layers input")) {
    box.addEventListener("change", () => (named(box.id).visible = box.checked));
  }
  for (const button of document.getElementsByName("view")) {
    button.checked = button.value === "0";
    button.addEventListener("change", () => show(button.value));
  }
  show(0);
})();

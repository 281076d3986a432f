// What depends on the zoom: where the centers' names go, and the scale bar.

// Each name takes the first spot beside its mark that is free, or waits for a closer look.
// `marks` have x, y, size and text, the most important first. `toScreen` gives their pixels.
function placedNames(marks, toScreen, width, height) {
  const FONT = "bold 12px sans-serif"; // as in canvas.py
  const [HEIGHT, PADDING] = [18, 3];
  const MOST = 300; // with more marks in sight, names would hide the map
  const CLEARANCE = 8; // pixels to any other mark, lest the name be taken for its
  const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = FONT;
  const within = (box) =>
    box.x >= box.w / 2 && box.x <= width - box.w / 2 && box.y >= box.h / 2 && box.y <= height - box.h / 2;
  const overlap = (a, b) => 2 * Math.abs(a.x - b.x) < a.w + b.w && 2 * Math.abs(a.y - b.y) < a.h + b.h;

  const seen = marks
    .map((mark) => ({ mark, ...toScreen(mark), w: mark.size + 2 * CLEARANCE, h: mark.size + 2 * CLEARANCE }))
    .filter((box) => within({ ...box, w: 0, h: 0 }));
  const taken = [...seen];
  const names = { x: [], y: [], text: [], right: [], down: [] };
  for (const { mark, x, y } of seen.length <= MOST ? seen : []) {
    const w = pen.measureText(mark.text).width + 2 * PADDING;
    const spots = SIDES.map(([right, down]) => ({
      x: x + (right * (down ? w - mark.size : w + mark.size)) / 2,
      y: y + (down * (HEIGHT + mark.size)) / 2,
      w,
      h: HEIGHT,
    }));
    // Marks that lie on each other, as when a center moves next door, must not block both names.
    const others = taken.filter((other) => !other.mark || Math.hypot(other.x - x, other.y - y) > mark.size / 2);
    const spot = spots.find((box) => within(box) && !others.some((other) => overlap(box, other)));
    if (!spot) continue;
    taken.push(spot);
    names.x.push(mark.x);
    names.y.push(mark.y);
    names.text.push(mark.text);
    names.right.push(spot.x - x);
    names.down.push(spot.y - y);
  }
  return names;
}

// Mercator's scale grows toward the poles, so the bar shows only while it is true all over the view.
function fitScaleBar(bar, x_range, y_range, globe) {
  const MOST_ERROR = 0.05;
  const scale = (y) => globe.metres / globe.radius / Math.cosh(y / globe.radius);
  const middle = scale((y_range.start + y_range.end) / 2);
  const isTrue = [y_range.start, y_range.end].every((y) => Math.abs(scale(y) / middle - 1) <= MOST_ERROR);
  if (isTrue) bar.range.end = (x_range.end - x_range.start) * middle;
  bar.visible = isTrue;
}

// The units of the editable map, on one canvas of which a move redraws only the part that changed.
// `look` has the `labels`, and the `strays` to outline; they are read at each drawing.
function unitCanvas(map, data, look, { unpack, regionOf, firm, opacity }) {
  const MARGIN = 5; // pixels, by which a stroke may pass a shape
  const pane = map.createPane("units");
  pane.style.zIndex = 350;
  const canvas = L.DomUtil.create("canvas", "contigua-units leaflet-zoom-animated", pane);
  const context = canvas.getContext("2d");
  canvas.style.opacity = opacity;
  const radius = Math.max(2.5, Math.min(7, 250 / Math.sqrt(data.count)));

  // Shapes are kept in the pixels of a zoom at which the map is about 1,000 wide.
  const [west, south, east, north] = data.view;
  const extent = map.project([north, east], 0).subtract(map.project([south, west], 0));
  const zoom = Math.log2(1000 / Math.max(Math.abs(extent.x), Math.abs(extent.y)));
  const origin = map.project([north, west], zoom);
  const flat = (place) => map.project(place, zoom).subtract(origin);
  const shapes = data.units.flatMap(([dimension, ...rings], unit) => {
    if (!rings.length) return [];
    const path = new Path2D(), box = L.bounds([]);
    for (const ring of rings) {
      const points = unpack(ring).map(flat);
      path.moveTo(points[0].x, points[0].y);
      for (const point of points) { path.lineTo(point.x + (dimension ? 0 : 1e-3), point.y); box.extend(point); }
      if (dimension === 2) path.closePath();
    }
    // Points and lines are strokes, of a width in pixels.
    return [{ unit, path, box, centre: box.getCenter(), width: [2 * radius, 4, 0][dimension] }];
  });
  const shapeOf = new Map(shapes.map((shape) => [shape.unit, shape]));
  const grown = ({ min, max }, by) => L.bounds(min.subtract([by, by]), max.add([by, by]));
  const within = ({ min, max }) => shapes.filter(({ box }) => box.max.x >= min.x && box.min.x <= max.x && box.max.y >= min.y && box.min.y <= max.y);
  let scale, corner, ratio; // of the last full drawing
  const placeOf = (point) => map.unproject(point.add(origin), zoom);
  const pointAt = (pixel) => corner.add(pixel.divideBy(scale));

  function stroke(some, colour, width) {
    context.strokeStyle = colour;
    for (const shape of some) {
      context.lineWidth = (shape.width + width) / scale;
      context.stroke(shape.path);
    }
  }

  // A region's units are outlined and then filled, which leaves a line only around the region.
  function draw(box) {
    const reach = (MARGIN + radius) / scale, zone = grown(box, reach);
    const [from, to] = [zone.min, zone.max].map((point) => point.subtract(corner).multiplyBy(scale * ratio).round());
    context.save();
    context.beginPath();
    context.rect(from.x, from.y, to.x - from.x, to.y - from.y);
    context.clip();
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.scale(scale * ratio, scale * ratio);
    context.translate(-corner.x, -corner.y);
    context.lineJoin = context.lineCap = "round";
    const seen = within(grown(zone, reach)), regions = new Map();
    for (const shape of seen) {
      const label = look.labels[shape.unit];
      if (!regions.has(label)) regions.set(label, []);
      regions.get(label).push(shape);
    }
    for (const [label, own] of [...regions].sort(([a], [b]) => a - b)) {
      const colour = (context.fillStyle = regionOf(label).colour), areas = own.filter(({ width }) => !width);
      stroke(own, data.border, 1 + 2 * Math.max(firm, 0.8));
      for (const { path } of areas) context.fill(path, "evenodd");
      stroke(own, colour, 1);
      stroke(areas, "rgba(255, 255, 255, 0.35)", firm / 2);
    }
    const strays = seen.filter(({ unit }) => look.strays[unit]);
    stroke(strays, data.fault, 3);
    for (const shape of strays) if (shape.width) stroke([shape], regionOf(look.labels[shape.unit]).colour, -1);
    context.restore();
  }

  function follow() {
    const now = 2 ** (map.getZoom() - zoom);
    const offset = corner.add(origin).multiplyBy(now).subtract(map.getPixelOrigin());
    L.DomUtil.setTransform(canvas, offset, now / scale);
  }

  function drawAll() {
    const size = map.getSize();
    ratio = window.devicePixelRatio;
    scale = 2 ** (map.getZoom() - zoom);
    corner = map.getPixelBounds().min.divideBy(scale).subtract(origin);
    Object.assign(canvas, { width: size.x * ratio, height: size.y * ratio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    follow();
    draw(L.bounds(corner, pointAt(size)));
  }
  drawAll();
  map.on("moveend", drawAll).on("zoom", follow);

  // The unit with the least cost, if any is finite.
  function cheapest(cost) {
    let best, least = Infinity;
    for (const shape of shapes) {
      const one = cost(shape);
      if (one < least) [best, least] = [shape.unit, one];
    }
    return best;
  }

  return {
    cheapest,
    centreOf: (unit) => shapeOf.get(unit).centre,
    placeOf: (unit) => placeOf(shapeOf.get(unit).centre),
    redraw(units) {
      const boxes = units.flatMap((unit) => shapeOf.get(unit)?.box ?? []);
      if (boxes.length) draw(L.bounds(boxes.flatMap(({ min, max }) => [min, max])));
    },
    // The units under the line between two pixels of the map's container.
    along(from, to) {
      const [start, end] = [from, to].map(pointAt), steps = Math.ceil(from.distanceTo(to) / 2);
      const near = within(grown(L.bounds(start, end), (radius + MARGIN) / scale)).reverse(), found = new Set();
      for (let step = 0; step <= steps; step++) {
        const point = start.add(end.subtract(start).multiplyBy(step / (steps || 1)));
        const hit = near.find(({ path, box, width }) => {
          if (!width) return box.contains(point) && context.isPointInPath(path, point.x, point.y, "evenodd");
          context.lineCap = "round";
          context.lineWidth = (width + 3) / scale;
          return context.isPointInStroke(path, point.x, point.y);
        });
        if (hit) found.add(hit.unit);
      }
      return [...found];
    },
  };
}

// Draws the data that web_map.py prepares. Users' text enters the page only as text nodes.

// folium builds the popups that users add with jQuery; this is all that it asks of it.
window.$ = window.$ || function (source) {
  if (typeof source !== "string") return { ready: (run) => run() };
  const holder = document.createElement("template");
  holder.innerHTML = source;
  return holder.content.children;
};

function drawContigua(map, data, tiles) {
  const STABILITY = [
    [0.9, "#f7fbff", "90% or more"],
    [0.75, "#c6dbef", "75 to 90%"],
    [0.5, "#6baed6", "50 to 75%"],
    [0, "#08519c", "under 50%"],
  ];
  const narrow = () => map.getSize().x < 640;
  const firm = Math.max(0.3, Math.min(1.4, 45 / Math.sqrt(data.count))) * (narrow() ? 0.7 : 1);
  // A page that was not served has no address to send, so it may not ask for such tiles.
  const barred = data.needsReferer && !/^https?:/.test(document.baseURI);
  const basemap = tiles && !barred;
  const opacity = basemap ? 0.7 : 1;
  const sites = data.sites || [];
  const regionOf = (label) => data.regions[label] || data.dropped;

  function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
  }

  function swatch(colour) {
    const made = element("i", "contigua-swatch");
    made.style.background = colour;
    return made;
  }

  function unpack(steps) {
    const points = [];
    for (let at = 0, x = 0, y = 0; at < steps.length; at += 2) {
      x += steps[at];
      y += steps[at + 1];
      points.push([data.origin[1] + y * data.step, data.origin[0] + x * data.step]);
    }
    return points;
  }

  // smoothFactor 0: Leaflet would thin each side of a border differently.
  function layerOf([dimension, ...paths], style) {
    const lines = paths.map(unpack);
    const options = { smoothFactor: 0, interactive: false, ...style };
    if (dimension === 2) return L.polygon(lines, options);
    if (dimension === 1) {
      return L.polyline(lines, { ...options, color: style.fillColor, weight: 3, opacity: style.fillOpacity, fill: false });
    }
    const radius = Math.max(1.5, Math.min(7, 250 / Math.sqrt(data.count))) * (narrow() ? 0.5 : 1);
    // A pale dot that stands alone needs a rim.
    const rim = { stroke: data.count <= 1000, color: data.border, weight: 0.7, opacity: 1 };
    return L.featureGroup(lines.map(([point]) => L.circleMarker(point, { ...options, ...rim, radius })));
  }

  // A line has no fill, so its stroke takes the colour.
  function tint(layer, style) {
    const line = layer instanceof L.Polyline && !(layer instanceof L.Polygon);
    layer.setStyle(line ? { color: style.fillColor, opacity: style.fillOpacity } : style);
  }

  // A bare number needs its noun.
  function nameOf(label) {
    const name = regionOf(label).name || String(label);
    return /^\d+$/.test(name) ? `${data.noun} ${name}` : name;
  }

  function regionHeading(label) {
    const text = label < 0 ? data.dropped.title.replace(/^./, (first) => first.toUpperCase()) : nameOf(label);
    return [swatch(regionOf(label).colour), text];
  }

  function profileOf(label, unitName) {
    const region = regionOf(label);
    const rows = (region.profile || []).map(([name, value, score]) => {
      const bar = element("i", score < 0 ? "contigua-low" : "contigua-high");
      bar.style.width = `${Math.min(Math.abs(score || 0), 2.5) * 20}%`;
      const format = { signDisplay: "exceptZero", minimumFractionDigits: 1, maximumFractionDigits: 1 };
      const signed = score === null ? "" : score.toLocaleString("en", format);
      const cells = [name, value].map((text) => element("td", "", text));
      return element("tr", "", ...cells, element("td", "contigua-bar", bar), element("td", "", signed));
    });
    const size = `${region.size.toLocaleString("en")} unit${region.size === 1 ? "" : "s"}`;
    return element(
      "div", "contigua-card",
      element("b", "", ...regionHeading(label)),
      unitName === undefined ? "" : element("small", "", ` at ${unitName}`),
      element("p", "", region.line ? `${size}. ${region.line}.` : size),
      element("table", "", ...rows),
      (region.profile || []).some((row) => row[2] !== null) ? element("small", "", "Means, and standard deviations from the map's mean") : "",
    );
  }

  function cardOf(unit) {
    const values = data.values[unit].split("|");
    const rows = data.columns.map((name, at) => [name, values[at] || "–"]);
    if (data.old) rows.push(["Old region", data.old.names[data.old.codes[unit]] ?? "–"]);
    if (data.stability && data.stability[unit] !== null) {
      rows.push(["Stability", `${Math.round(100 * data.stability[unit])}%`]);
    }
    return element(
      "div", "contigua-card",
      element("b", "", data.names[unit]),
      element("p", "", ...regionHeading(data.labels[unit])),
      element("table", "", ...rows.map((row) => element("tr", "", ...row.map((text) => element("td", "", text))))),
    );
  }

  function openProfile(label, place, unitName) {
    L.popup({ maxWidth: narrow() ? 270 : 340, maxHeight: 320, autoPanPaddingTopLeft: [10, narrow() ? 10 : 80] })
      .setLatLng(place).setContent(profileOf(label, unitName)).openOn(map);
  }

  function drawAreas() {
    const all = [...data.regions.entries(), [-1, data.dropped]].filter(([, region]) => region.shape.length > 1);
    const ground = [...(data.areas || []).entries()].filter(([, shape]) => shape.length > 1);
    for (const [label, shape] of ground) {
      const style = { stroke: false, fillColor: regionOf(label).colour, fillOpacity: data.areaOpacity };
      layerOf(shape, { ...style, interactive: true, className: "contigua-area" })
        .on("click", (event) => openProfile(label, event.latlng)).addTo(map);
    }
    for (const [label, region] of all) {
      const layer = layerOf(region.shape, {
        stroke: region.shape[0] === 1, fillColor: region.colour, fillOpacity: opacity,
        interactive: !data.units, className: "contigua-region",
      }).addTo(map);
      if (!data.units) {
        layer.bindTooltip(() => element("b", "", ...regionHeading(label)), { sticky: true });
        layer.on("click", (event) => openProfile(label, event.latlng));
      }
    }
    const faint = { color: "#fff", opacity: 0.5, weight: firm / 2, fillColor: "#fff", fillOpacity: 0 };
    const units = (data.units || []).map((shape, unit) => {
      const layer = layerOf(shape, { ...faint, interactive: true, className: "contigua-unit" });
      layer.unit = unit;
      layer.rest = { fillColor: "#fff", fillOpacity: 0 };
      layer.bindTooltip(() => cardOf(unit), { sticky: true, opacity: 1 });
      layer.on("mouseover", () => tint(layer, { fillColor: "#fff", fillOpacity: 0.4 }));
      layer.on("mouseout", () => tint(layer, layer.rest));
      layer.on("click", (event) => {
        layer.closeTooltip();
        openProfile(data.labels[unit], event.latlng, data.names[unit]);
      });
      return shape.length > 1 ? layer.addTo(map) : layer;
    });
    // A region's border must still show on a marked one that it follows.
    if (marks.length) Object.assign(map.createPane("borders").style, { zIndex: 460, pointerEvents: "none" });
    for (const [, region] of all.filter(([, one]) => one.shape[0] === 2)) {
      layerOf(region.shape, { color: data.border, weight: firm, fill: false, pane: marks.length ? "borders" : "overlayPane" }).addTo(map);
    }
    for (const [, shape] of ground) {
      layerOf(shape, { color: data.border, weight: Math.max(firm, 0.7), fill: false }).addTo(map);
    }
    return units;
  }

  // Labels come largest region first. A name that does not fit its region gives way to the number,
  // and a label that would cover another waits for a closer zoom. A region too small to see gets
  // a dot, with its label beside it, as a site does.
  function drawLabels() {
    const DOT = 3; // pixels of radius
    const labels = L.layerGroup().addTo(map);
    const small = data.regions.length > 20 || narrow();
    const [size, line] = small ? [11, 13] : [14, 16];
    const ruler = document.createElement("canvas").getContext("2d");
    ruler.font = `700 ${size}px system-ui, sans-serif`;
    const widthOf = (text) => ruler.measureText(text).width + 4;
    function wrapped(name) {
      const lines = [];
      for (const word of name.split(/\s+/)) {
        const last = lines.length - 1;
        if (last >= 0 && lines[last].length + word.length < 14) lines[last] += ` ${word}`;
        else lines.push(word);
      }
      return lines;
    }
    function place() {
      labels.clearLayers();
      const taken = [];
      [...data.regions, ...sites].forEach((region, label) => {
        if (!region.anchor) return;
        const isSite = label >= data.regions.length, dot = isSite && !small ? 5 : DOT;
        const anchor = [region.anchor[1], region.anchor[0]];
        const spot = map.project(anchor);
        const room = isSite ? 0 : region.room === null ? Infinity : map.project([anchor[0], anchor[1] + region.room]).x - spot.x;
        const speck = room < DOT;
        const inward = isSite && anchor[1] > (data.view[0] + data.view[2]) / 2 ? -1 : 1;
        const sides = speck ? [[inward, 0], [-inward, 0], [0, -1], [0, 1]] : [[0, 0]];
        const wordings = [...(region.name ? [wrapped(region.name)] : []), null];
        if (speck) {
          const style = { radius: dot, color: data.border, weight: isSite ? 2 : 1, fillColor: region.colour, fillOpacity: 1 };
          labels.addLayer(L.circleMarker(anchor, { ...style, interactive: false, className: isSite ? "contigua-site" : "contigua-dot" }));
        }
        for (const [lines, side] of wordings.flatMap((one) => sides.map((way) => [one, L.point(way)]))) {
          const texts = lines || wrapped(region.tag ?? String(label));
          const extent = L.point(Math.max(...texts.map(widthOf)), line * texts.length);
          const half = extent.divideBy(2);
          const corner = half.add([dot, dot]).scaleBy(side).subtract(half);
          const box = L.bounds(spot.add(corner), spot.add(corner).add(extent));
          if ((lines && Math.max(extent.x, extent.y) > 2.6 * room) || taken.some((other) => other.overlaps(box))) continue;
          taken.push(box);
          const className = `contigua-label${small ? " contigua-small" : ""}`;
          const icon = L.divIcon({ html: element("span", "", texts.join("\n")), className, iconSize: extent, iconAnchor: corner.multiplyBy(-1) });
          labels.addLayer(L.marker(anchor, { icon, interactive: false, keyboard: false }));
          break;
        }
      });
    }
    map.on("zoomend relabel", place);
    place();
    return labels;
  }

  // Hatching takes a canvas. Its pane lets the pointer through to the units.
  function drawMarks(marks) {
    Object.assign(map.createPane("marks").style, { zIndex: 450, pointerEvents: "none" });
    const renderer = L.canvas({ pane: "marks" }), layers = {};
    function pattern(hatch) {
      const tile = Object.assign(element("canvas"), { width: 8, height: 8 }).getContext("2d");
      if (hatch === "///") for (let at = 0; at < 8; at++) tile.fillRect(at, 7 - at, 1, 1);
      else for (const at of [1, 5]) tile.fillRect(at, at, 2, 2);
      return tile.createPattern(tile.canvas, "repeat");
    }
    for (const { shape: [dimension, ...paths], layer, colour, width, hatch, dashed } of marks) {
      const look = hatch ? { stroke: false, fillColor: pattern(hatch), fillOpacity: 0.6 }
        : { color: colour, weight: 1.6 * width, fill: false, dashArray: dashed ? "4 4" : null, lineCap: "butt" };
      const drawn = (dimension === 2 ? L.polygon : L.polyline)(paths.map(unpack), { renderer, smoothFactor: 0, interactive: false, ...look });
      // Leaflet takes a layer's name as HTML.
      (layers[element("i", "", layer).innerHTML] ??= L.layerGroup().addTo(map)).addLayer(drawn);
    }
    return layers;
  }

  function swatchOf({ shape, colour, hatch, dashed }) {
    if (hatch === "///") return "repeating-linear-gradient(135deg, #444 0 1px, #fff 1px 4px)";
    if (hatch) return "radial-gradient(#444 1px, #fff 1.4px) 0 0 / 4px 4px";
    if (shape[0] === 2) return `linear-gradient(#fff, #fff) center / 6px 6px no-repeat ${colour}`;
    return `repeating-linear-gradient(90deg, ${colour} 0 3px, ${dashed ? "#bbb" : colour} 3px 5px) center / 100% 3px no-repeat #bbb`;
  }

  function panel(position, content) {
    const control = L.control({ position });
    control.onAdd = () => content;
    L.DomEvent.disableClickPropagation(content);
    L.DomEvent.disableScrollPropagation(content);
    return control;
  }

  function legendOf(heading, entries) {
    const rows = entries.map(([colour, name, size, line]) =>
      element("li", "", swatch(colour), name, element("span", "", size === undefined ? "" : `(${size.toLocaleString("en")})`),
        line ? element("small", "", line) : ""));
    const list = element("ul", entries.length > 14 ? "contigua-many" : "", ...rows);
    const legend = element("details", "contigua-panel contigua-legend", element("summary", "", heading), list);
    legend.open = true;
    return legend;
  }

  function linksLayer() {
    const centres = data.centres.map((centre) => centre[1] && unpack(centre[1])[0]);
    const lines = (pairs) => pairs.filter(([a, b]) => centres[a] && centres[b]).flatMap(([a, b]) => {
      const [from, to] = [centres[a], centres[b]];
      if (!data.onGlobe || Math.abs(to[1] - from[1]) <= 180) return [[from, to]];
      // A link across the antimeridian leaves by one edge and returns by the other.
      const [left, right] = from[1] < to[1] ? [from, to] : [to, from];
      const edge = Math.min(data.origin[0], left[1]);
      const latitude = left[0] + ((right[0] - left[0]) * (left[1] - edge)) / (left[1] + 360 - right[1] || 1);
      return [[left, [latitude, edge]], [[latitude, edge + 360], right]];
    });
    return L.layerGroup([
      L.polyline(lines(data.links), { color: "#123", weight: firm * 0.7, opacity: 0.7, interactive: false }),
      L.polyline(lines(data.added), { color: "#d11", weight: 2.5, interactive: false }),
    ]);
  }

  function stabilityLayer(units) {
    const key = panel("bottomright", legendOf("Stays with its region", STABILITY.map((step) => step.slice(1))));
    const paint = (shown) => units.forEach((layer) => {
      const share = shown ? data.stability[layer.unit] : null;
      const colour = share === null ? "#fff" : STABILITY.find(([least]) => share >= least)[1];
      layer.rest = { fillColor: colour, fillOpacity: share === null ? 0 : 1 };
      tint(layer, layer.rest);
    });
    return L.layerGroup()
      .on("add", () => { paint(true); key.addTo(map); })
      .on("remove", () => { paint(false); key.remove(); });
  }

  const heading = element("div", "contigua-panel contigua-title", data.title && element("h1", "", data.title), element("p", "", data.subtitle));
  const roomToDescribe = !narrow() && data.regions.length * 36 < map.getSize().y - 150;
  const entries = data.regions.slice(0, 500).map((region, label) => [
    region.colour,
    region.title ?? String(label),
    region.size,
    roomToDescribe && region.line,
  ]);
  if (data.dropped.size) entries.push([data.dropped.colour, data.dropped.title, data.dropped.size]);
  // Areas would be out of date after the first move.
  const marks = (data.marks || []).filter(({ shape }) => !data.editor || shape[0] === 1);
  for (const mark of marks) entries.push([swatchOf(mark), mark.title]);
  if (sites.length) entries.push([`radial-gradient(${sites[0].colour} 2px, ${data.border} 2.5px 4px, #fff 4.5px)`, "site"]);
  const legend = legendOf(`${data.noun} (units)`, entries);
  if (barred) {
    heading.append(element("p", "contigua-no-tiles", "No basemap: OpenStreetMap serves tiles only to pages on a web server. Serve this folder (python -m http.server), or save the map with other tiles."));
  }
  map.getContainer().classList.toggle("contigua-narrow", narrow());
  const editor = data.editor && contiguaEditor(map, data, { element, swatch, regionOf, cardOf, unpack, firm, opacity, padding });
  if (editor) editor.panel.append(...heading.querySelectorAll(".contigua-no-tiles"));
  else if (heading.textContent) panel("topleft", heading).addTo(map);
  const oneScale = data.onGlobe && data.view[2] - data.view[0] < 120 && data.view[3] - data.view[1] < 60;
  if (oneScale) L.control.scale({ position: "bottomright", imperial: false }).addTo(map);
  if (!editor) panel("bottomleft", legend).addTo(map);
  map.attributionControl.setPrefix(basemap ? "Leaflet" : false);

  // Keep the map clear of the legend, which is beside it or, on a phone, below it.
  const [west, south, east, north] = data.view;
  const limit = data.onGlobe ? (latitude) => Math.max(-75, Math.min(latitude, 84)) : (y) => y;
  const beyond = data.onGlobe && (north < -60 || south > 75);
  const corners = beyond ? [[south, west], [north, east]] : [[limit(south), west], [limit(north), east]];
  function padding(more) {
    const key = editor ? editor.panel : legend;
    return {
      paddingTopLeft: [more + (narrow() ? 6 : key.offsetWidth + 20), more + heading.offsetHeight + 16],
      paddingBottomRight: [more + 6, more + (narrow() ? key.offsetHeight + 16 : 16)],
    };
  }
  function frame() {
    map.fitBounds(corners, { ...padding(0), animate: false });
    editor?.begin();
  }
  map.setView(L.latLngBounds(corners).getCenter(), 0, { animate: false });
  if (map.getSize().x) frame(); else map.once("resize", frame);

  // Leaflet takes the focus on a press. In a frame that scrolls the page, and the click is lost.
  map.getContainer().focus = function () {
    HTMLElement.prototype.focus.call(this, { preventScroll: true });
  };

  if (basemap) tiles.addTo(map);
  const units = editor ? [] : drawAreas();
  const overlays = { Labels: drawLabels(), ...drawMarks(marks) };
  if (data.links) overlays["Neighbour links"] = linksLayer().addTo(map);
  if (data.start) {
    const dashed = { color: "#000", weight: firm + 0.8, dashArray: "2 4", fill: false };
    overlays["Before refinement"] = L.layerGroup(data.start.filter(([kind]) => kind === 2).map((shape) => layerOf(shape, dashed))).addTo(map);
  }
  if (data.stability && !editor) overlays.Stability = stabilityLayer(units);
  if (Object.keys(overlays).length > 1) L.control.layers(null, overlays, { collapsed: narrow() }).addTo(map);
}

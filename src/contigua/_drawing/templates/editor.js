// The editable map: its panel, and moving units by mouse, touch and keyboard.
// `page` holds the helpers of map.js. Users' text enters the page only as text nodes.
function contiguaEditor(map, data, page) {
  const { element, swatch, regionOf } = page;
  const plan = data.editor, k = data.regions.length, labels = data.labels, container = map.getContainer();
  const movable = new Set(plan.units), start = planFigures(plan, k, labels);
  const look = { labels, strays: start.strays };
  const done = [], undone = []; // of strokes
  let figures = start, saved = labels.join(), chosen = null, canvas;
  const titleOf = (label) => (label < 0 ? "No region" : regionOf(label).title);
  const phrase = (label) => (label < 0 ? "no region" : `region ${titleOf(label)}`);

  // The panel

  const button = (text, onclick) => Object.assign(element("button", "", text), { type: "button", onclick });

  const radios = new Map();
  function choice(label, ...content) {
    const radio = Object.assign(element("input"), { type: "radio", name: `${container.id}-region`, checked: label === chosen });
    radio.onchange = () => choose(label);
    radios.set(label, radio);
    return element("label", "", radio, ...content);
  }

  function choose(label) {
    chosen = label;
    radios.get(label).checked = true;
    radios.get(label).scrollIntoView({ block: "nearest" });
    container.classList.toggle("contigua-painting", label !== null);
    if (label === null) map.dragging.enable(); else map.dragging.disable();
    status.textContent = label === null ? "Choose a region, here or on the map." : `Click or drag over units to put them in ${phrase(label)}.`;
  }

  const headings = (names) => element("thead", "", element("tr", "", ...names.map((name) => element("th", "", name))));
  const planRows = start.plan.map(({ name, value, format }) =>
    element("tr", "", element("th", "", name), element("td"), element("td", "", format(value))));
  const regionRows = [...data.regions.keys(), -1].map((label) => {
    const name = element("th", "", choice(label, swatch(regionOf(label).colour), titleOf(label)));
    const row = element("tbody", "", element("tr", "", name, ...start.regions.map(() => element("td"))), element("tr", "contigua-faults", element("td")));
    row.onclick = () => choose(label);
    return row;
  });
  const undoButton = button("Undo", () => step(done, undone)), redoButton = button("Redo", () => step(undone, done));
  const status = element("p", "contigua-status");
  status.setAttribute("role", "status");
  const help = element("details", "", element("summary", "", "Keys and touch"), element("p", "",
    "On the map, the arrow keys go from unit to unit. Enter moves the unit, and Shift with an arrow moves each that is reached. " +
    "P or a right click chooses the unit's region, and Esc none. Ctrl+Z undoes, and Ctrl+Y redoes. Two fingers pan and zoom. " +
    "Units outlined in red are cut off from their region, or have none."));
  const panel = element(
    "div", "contigua-editor",
    element("h1", "", data.title),
    element("div", "contigua-buttons", undoButton, redoButton, button("Save the plan", save)),
    status,
    element("div", "contigua-tables",
      element("table", "contigua-plan", headings(["", "Now", "At the start"]), element("tbody", "", ...planRows)),
      choice(null, "Pan the map, and move no unit"),
      element("table", "contigua-regions", headings(["Region", ...start.regions.map(({ name }) => name)]), ...regionRows),
      help),
  );
  L.DomEvent.disableClickPropagation(panel).disableScrollPropagation(panel);
  panel.style.setProperty("--columns", start.regions.length);
  container.prepend(panel);

  function show() {
    figures.plan.forEach(({ value, format }, at) => { planRows[at].cells[1].textContent = format(value); });
    planRows[0].cells[1].className = figures.plan[0].value ? "contigua-flag" : "";
    figures.faults.forEach((faults, label) => {
      const row = regionRows[label], state = [figures.regions.map(({ value }) => value[label]), faults].join();
      if (row.state === state) return;
      row.state = state;
      figures.regions.forEach(({ value, format, flag }, at) => {
        const [now, before] = [value[label], start.regions[at].value[label]].map(format), cell = row.rows[0].cells[at + 1];
        cell.replaceChildren(element("span", flag?.[label] ? "contigua-flag" : "", now), now === before ? "" : element("small", "", `was ${before}`));
      });
      row.rows[1].cells[0].textContent = faults.join("; ");
    });
    regionRows[k].rows[0].cells[1].replaceChildren(element("span", figures.unassigned ? "contigua-flag" : "", figures.unassigned.toLocaleString("en")));
    undoButton.disabled = !done.length;
    redoButton.disabled = !undone.length;
  }

  // Moves

  function refresh(units) {
    const before = look.strays;
    figures = planFigures(plan, k, labels);
    look.strays = figures.strays;
    canvas.redraw([...units, ...plan.units.filter((unit) => before[unit] !== look.strays[unit])]);
    show();
  }

  // A stroke maps each unit that it moved to the region that the unit was in.
  function move(units, stroke) {
    const sizes = figures.sizes.slice(), moved = [];
    for (const unit of units) {
      const from = labels[unit];
      if (from === chosen) continue;
      if (!movable.has(unit)) status.textContent = `${data.names[unit]} was left out, and cannot have a region.`;
      else if (sizes[from] === 1) status.textContent = `${data.names[unit]} is the last unit of ${phrase(from)}, and stays there.`;
      else {
        if (from >= 0) sizes[from]--;
        stroke.set(unit, from);
        labels[unit] = chosen;
        moved.push(unit);
        status.textContent = `Moved ${stroke.size > 1 ? `${stroke.size} units` : data.names[unit]} to ${phrase(chosen)}.`;
      }
    }
    if (moved.length) refresh(moved);
    return stroke;
  }

  function keep(stroke) {
    if (!stroke.size) return;
    done.push(stroke);
    undone.length = 0;
    show();
    relabel();
  }

  // Take a stroke back. It becomes the stroke that takes that back.
  function reverse(stroke) {
    for (const [unit, label] of stroke) {
      stroke.set(unit, labels[unit]);
      labels[unit] = label;
    }
    refresh([...stroke.keys()]);
  }

  function step(from, to) {
    if (!from.length || drag) return;
    to.push(from.pop());
    reverse(to.at(-1));
    relabel();
    status.textContent = from === done ? "Undid the last move." : "Made the move again.";
  }

  // A region's label goes to its most central unit, once the unit under it has left.
  let labelled;
  function relabel() {
    labelled.forEach((unit, label) => {
      if (unit === undefined || labels[unit] === label) return;
      const own = plan.units.filter((one) => labels[one] === label && data.units[one].length > 1);
      const middle = own.reduce((sum, one) => sum.add(canvas.centreOf(one)), L.point(0, 0)).divideBy(own.length);
      const central = canvas.cheapest((shape) => (labels[shape.unit] === label ? shape.centre.distanceTo(middle) : Infinity));
      const place = (labelled[label] = central) !== undefined && canvas.placeOf(central);
      data.regions[label].anchor = place && [place.lng, place.lat];
      map.fire("relabel");
    });
  }

  function save() {
    const quoted = (cell) => (/[",;|\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
    const rows = [plan.header, ...plan.ids.map((id, unit) => [id, plan.regions[labels[unit]] ?? ""])];
    const text = rows.map((row) => `${row.map(quoted).join(",")}\r\n`).join("");
    // Excel takes UTF-8 for a code page unless it is marked.
    const file = new Blob([/[^\x00-\x7f]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" });
    Object.assign(element("a"), { href: URL.createObjectURL(file), download: "plan.csv" }).click();
    saved = labels.join();
    status.textContent = "Saved the plan among your downloads, as plan.csv.";
  }

  window.addEventListener("beforeunload", (event) => { if (labels.join() !== saved) event.preventDefault(); });

  // Mouse, touch and keyboard

  let drag = null, cursor;
  const card = L.tooltip({ opacity: 1, offset: [12, 0], direction: "right" });
  const ring = L.marker([0, 0], { icon: L.divIcon({ className: "contigua-cursor", iconSize: [16, 16] }), interactive: false, keyboard: false });
  const onMap = (event) => !event.target.closest(".contigua-editor, .leaflet-control");
  const pixelOf = (event) => map.mouseEventToContainerPoint(event);
  const unitAt = (pixel) => canvas.along(pixel, pixel)[0];
  const pick = (unit) => movable.has(unit) && choose(labels[unit]);
  const describe = (unit, place) => (unit === undefined ? card.remove() : card.setLatLng(place).setContent(page.cardOf(unit)).addTo(map));

  function press(event) {
    if (drag) { // A second finger means panning and zooming, so the first has moved nothing.
      reverse(drag.stroke);
      drag = null;
      choose(chosen);
    } else if (onMap(event) && chosen !== null && event.isPrimary && event.button === 0) {
      card.remove();
      drag = { pixel: pixelOf(event), stroke: new Map() };
      glide(event);
    }
  }

  function glide(event) {
    const pixel = pixelOf(event);
    if (drag) {
      move(canvas.along(drag.pixel, pixel).filter(() => onMap(event)), drag.stroke);
      drag.pixel = pixel;
    } else if (event.pointerType === "mouse") {
      const free = container.contains(event.target) && onMap(event) && !event.buttons;
      describe(free ? unitAt(pixel) : undefined, map.containerPointToLatLng(pixel));
    }
  }

  function release() {
    if (drag) keep(drag.stroke);
    drag = null;
  }

  // The cursor goes to the nearest unit ahead; being off the line counts against one.
  function walk([right, down]) {
    const here = cursor !== undefined && canvas.centreOf(cursor), middle = map.getCenter();
    cursor = canvas.cheapest(({ unit, centre }) => {
      if (!here) return map.distance(canvas.placeOf(unit), middle);
      const { x, y } = centre.subtract(here), ahead = x * right + y * down;
      return ahead > 1e-2 ? ahead + 2 * Math.abs(x * down + y * right) : Infinity;
    }) ?? cursor;
    const place = canvas.placeOf(cursor);
    map.panInside(place, { ...page.padding(40), animate: false });
    ring.setLatLng(place).addTo(map);
    status.textContent = `${data.names[cursor]}, in ${phrase(labels[cursor])}.`;
  }

  function type(event) {
    const key = event.key.toLowerCase(), command = event.ctrlKey || event.metaKey;
    const way = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] }[key];
    const moveHere = () => chosen !== null && cursor !== undefined && keep(move([cursor], new Map()));
    if (command && (key === "y" || (key === "z" && event.shiftKey))) step(undone, done);
    else if (command && key === "z") step(done, undone);
    else if (command && key === "s") save();
    else if (key === "escape") choose(null);
    else if (event.target !== container || command || event.altKey) return;
    else if (way) { walk(way); if (event.shiftKey) moveHere(); }
    else if (key === "enter" || key === " ") moveHere();
    else if (key === "p") pick(cursor);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  show();
  choose(null);
  return {
    panel,
    // To be called once the map has its view.
    begin() {
      canvas = unitCanvas(map, data, look, page);
      labelled = data.regions.map(({ anchor }, label) => {
        if (!anchor) return undefined;
        const under = unitAt(map.latLngToContainerPoint([anchor[1], anchor[0]]));
        return labels[under] === label ? under : undefined;
      });
      map.doubleClickZoom.disable();
      map.boxZoom.disable();
      map.on("click", (event) => chosen === null && pick(unitAt(event.containerPoint)));
      map.on("contextmenu", (event) => drag || pick(unitAt(event.containerPoint)));
      container.addEventListener("pointerdown", press);
      document.addEventListener("pointermove", glide);
      document.addEventListener("pointerup", release);
      document.addEventListener("pointercancel", release);
      document.addEventListener("keydown", type, true);
    },
  };
}

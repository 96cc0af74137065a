// The figures of a plan, from the data of editor.py. All are worked out afresh after each move.
//
// A figure is { name, value, format }. One of the regions has a `value` for each, and may `flag` some.
// To add one, yield it from `ofRegions` or `ofPlan`.
function planFigures(data, k, labels) {
  const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;
  const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 }).format;
  const amount = (value) => (Math.abs(value) >= 1000 ? whole : digits)(value);
  const percent = (share) => `${(100 * share).toFixed(2)}%`;
  const signed = (share) => (share >= 5e-5 ? "+" : share <= -5e-5 ? "−" : "") + percent(Math.abs(share));
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const units = data.units.filter((unit) => labels[unit] >= 0);
  const links = data.links || [];

  function totalsOf(load) {
    const totals = new Float64Array(k);
    for (const unit of units) totals[labels[unit]] += load(unit);
    return totals;
  }

  // For each key, the set of values that its units have. Units whose code is -1 are free.
  function held(codes, byRegion) {
    const found = new Map();
    for (const unit of units) {
      if (codes[unit] < 0) continue;
      const key = byRegion ? labels[unit] : codes[unit];
      if (!found.has(key)) found.set(key, new Set());
      found.get(key).add(byRegion ? codes[unit] : labels[unit]);
    }
    return found;
  }

  // Each region's number of pieces, and flags for the units outside its largest or in no region.
  function connections() {
    const parent = new Int32Array(labels.length).map((_, unit) => unit);
    function root(unit) {
      while (parent[unit] !== unit) unit = parent[unit] = parent[parent[unit]];
      return unit;
    }
    let cut = 0;
    for (let at = 0; at < links.length; at += 2) {
      const a = links[at], b = links[at + 1];
      if (labels[a] === labels[b]) parent[root(a)] = root(b);
      else if (labels[a] >= 0 && labels[b] >= 0) cut++;
    }
    const size = new Int32Array(labels.length), largest = new Int32Array(k).fill(-1);
    for (const unit of units) size[root(unit)]++;
    for (const unit of units) {
      const region = labels[unit];
      if (largest[region] < 0 || size[root(unit)] > size[largest[region]]) largest[region] = root(unit);
    }
    const strays = new Uint8Array(labels.length);
    for (const unit of data.units) strays[unit] = labels[unit] < 0 || (data.links && root(unit) !== largest[labels[unit]]);
    return { cut, strays, pieces: totalsOf((unit) => parent[unit] === unit) };
  }

  function r2({ mass, columns }) {
    const masses = totalsOf((unit) => mass[unit]);
    let total = 0, between = 0;
    for (const column of columns) {
      const sums = totalsOf((unit) => mass[unit] * column[unit]);
      const offset = sum(sums) ** 2 / sum(masses);
      total += sum(totalsOf((unit) => mass[unit] * column[unit] ** 2)) - offset;
      between += sum(sums.map((one, region) => (masses[region] ? one ** 2 / masses[region] : 0))) - offset;
    }
    return total > 0 ? between / total : 0;
  }

  const { cut, strays, pieces } = connections();
  const sizes = totalsOf(() => 1);
  const bands = data.bands.map(({ name, load, floors, ceilings, targets }) => {
    const totals = totalsOf((unit) => load[unit]);
    const flag = Array.from(totals, (total, at) =>
      (total < floors[at] ? `${name ?? "size"} ${amount(floors[at] - total)} below its floor`
        : total > (ceilings[at] ?? Infinity) ? `${name ?? "size"} ${amount(total - ceilings[at])} above its ceiling` : ""));
    return { name, totals, flag, deviations: targets && totals.map((total, at) => (targets[at] ? total / targets[at] - 1 : 0)) };
  });
  const rules = data.rules.map(({ name, codes, parts }) => {
    const broken = [...held(codes, parts)].filter(([, values]) => values.size > 1);
    const regions = broken.flatMap(([key, values]) => (parts ? [key] : [...values]));
    return { count: broken.length, regions: new Set(regions), text: parts ? `holds more than one ${name}` : `splits a ${name}` };
  });

  const { counties, previous, sites } = data;
  const splits = counties && sum([...held(counties.codes, false).values()].map(({ size }) => size - 1));
  const hasMoved = (unit) => previous.codes[unit] >= 0 && previous.codes[unit] !== previous.continued[labels[unit]];
  const moved = previous && sum(totalsOf((unit) => hasMoved(unit) * previous.weights[unit])) / (sum(previous.weights) || 1);
  const siteFaults = Array.from(sizes, (_, at) => {
    if (!sites) return [];
    const count = sites.units.filter((unit) => labels[unit] === at).length;
    return [sites.own[at] >= 0 && labels[sites.units[sites.own[at]]] !== at && "lacks its site", count > 1 && `holds ${count} sites`].filter(Boolean);
  });
  // A unit's cost to its region's site is undefined where there is no way, or no site.
  function trip(unit) {
    const site = sites.own[labels[unit]];
    if (site < 0) return undefined;
    if (sites.costs) return sites.costs[unit][sites.reached[unit].indexOf(site)];
    return Math.hypot(...sites.homes[unit].map((value, axis) => value - sites.places[site][axis]));
  }
  const trips = sites ? labels.map((label, unit) => (label < 0 ? undefined : trip(unit))) : [];
  const stranded = totalsOf((unit) => (sites ? sites.own[labels[unit]] >= 0 && trips[unit] === undefined : 0));

  function* ofRegions() {
    yield { name: "Units", value: sizes, format: whole, flag: bands.find(({ name }) => name === null)?.flag };
    for (const { name, totals, deviations, flag } of bands.filter((band) => band.name !== null)) {
      yield { name, value: totals, format: amount, flag };
      if (deviations) yield { name: "Deviation", value: deviations, format: signed, flag };
    }
  }

  const faults = Array.from(sizes, (_, at) => [
    data.links && pieces[at] > 1 && `in ${whole(pieces[at])} pieces`,
    ...bands.map(({ flag }) => flag[at]),
    ...rules.map(({ regions, text }) => regions.has(at) && text),
    ...siteFaults[at],
    stranded[at] && `no way to its site from ${whole(stranded[at])} of its units`,
  ].filter(Boolean));
  const unassigned = data.units.length - units.length;

  function* ofPlan() {
    const broken = data.links ? sum(pieces.map((count) => count > 1)) : 0;
    const missed = sum(bands.map(({ flag }) => flag.filter(Boolean).length));
    const once = [unassigned, data.miscounted, sum(stranded), splits > (counties?.most ?? Infinity), moved > (previous?.most ?? Infinity)];
    yield { name: "Problems", value: once.filter(Boolean).length + broken + missed + siteFaults.flat().length + sum(rules.map(({ count }) => count)), format: whole };
    for (const { name, deviations } of bands.filter((band) => band.deviations)) {
      yield { name: `Largest deviation of ${name}`, value: Math.max(...deviations.map(Math.abs)), format: percent };
    }
    if (data.values) yield { name: "R²", value: r2(data.values), format: (value) => value.toFixed(4) };
    if (data.links) yield { name: "Cut links", value: cut, format: whole };
    if (counties) yield { name: "Splits", value: splits, format: whole };
    if (previous) yield { name: "Share moved", value: moved, format: percent };
    if (sites) {
      const travellers = (unit) => (trips[unit] === undefined ? 0 : sites.mass[unit]);
      const mean = sum(totalsOf((unit) => travellers(unit) * (trips[unit] ?? 0))) / sum(totalsOf(travellers));
      yield { name: sites.unit ? `Mean trip (${sites.unit})` : "Mean trip", value: mean, format: (value) => (Number.isNaN(value) ? "–" : amount(value)) };
    }
  }

  return { regions: [...ofRegions()], plan: [...ofPlan()], faults, strays, sizes, unassigned };
}

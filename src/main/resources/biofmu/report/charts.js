// Draws each figure.chart with uPlot. Drag to zoom, double-click to go back, click a legend entry to hide it.
(() => {
  "use strict";
  // Okabe and Ito's colour-blind-safe palette, with wine and grey for its yellow, which is faint on white.
  const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255", "#888888"];
  const FONT = "12px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
  const SYMBOLS = ["\u25bc", "\u25cb", "\u25a0", "\u25b3", "\u25c6", "\u00d7"];
  const MARK_ROW = 10;
  const MOST_MARK_LINES = 30;

  function format(value, digits) {
    const rounded = Number(value.toPrecision(digits));
    const size = Math.abs(rounded);
    return size === 0 || (size >= 1e-4 && size < 1e7) ? String(rounded) : rounded.toExponential().replace("+", "");
  }

  function multiples(low, high, step) {
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({length: Math.min(count, 400)}, (_, i) => (first + i) * step);
  }

  function linearTicks(low, high, most) {
    const least = (high - low) / most;
    const decade = 10 ** Math.floor(Math.log10(least));
    return multiples(low, high, decade * [1, 2, 5, 10].find(factor => factor * decade >= least * 0.999));
  }

  function logTicks(low, high, most) {
    const [from, to] = [Math.log10(low), Math.log10(high)];
    if (to - from < 1) {
      return linearTicks(low, high, most);
    }
    const factors = 3 * (to - from) <= most ? [1, 2, 5] : [1];
    return multiples(Math.floor(from), to, Math.ceil((to - from) / most))
      .flatMap(power => factors.map(factor => Number(`${factor}e${power}`)))
      .filter(tick => tick >= low * 0.999999 && tick <= high * 1.000001);
  }

  // uPlot sees every axis as linear from 0 to 1, because its own ticks give out on very small and very large values.
  function scale(values, log, margin) {
    const forward = log ? Math.log10 : value => value;
    const shown = values.filter(value => value !== null).map(forward);
    let low = shown.reduce((a, b) => Math.min(a, b), shown[0] ?? 0);
    let high = shown.reduce((a, b) => Math.max(a, b), low);
    const constant = high - low <= 1e-11 * Math.abs(high);
    const room = !constant ? margin * (high - low) : log ? 1 : 0.1 * Math.abs(high) || 1;
    low -= room;
    high += room;
    const place = value => value === null || value === undefined ? value : (forward(value) - low) / (high - low);
    const valueAt = at => log ? 10 ** (low + at * (high - low)) : low + at * (high - low);
    return {place, ticks: (from, to, most) => (log ? logTicks : linearTicks)(valueAt(from), valueAt(to), most)};
  }

  function axis(label, along, mostTicks) {
    let ticks = [];
    return {
      label, font: FONT, labelFont: FONT, labelSize: 20, stroke: "#3d4854", space: 1,
      grid: {stroke: "#e8ecf0", width: 1}, ticks: {stroke: "#aab4bf", width: 1, size: 4},
      splits: (plot, _, from, to) => (ticks = along.ticks(from, to, mostTicks(plot))).map(along.place),
      values: () => ticks.map(tick => format(tick, 14)),
    };
  }

  // One x column for all curves. A curve is undefined where it has no sample, and null in a gap. An x may repeat.
  function align(curves) {
    const x = [];
    const columns = curves.map(() => []);
    const next = curves.map(() => 0);
    for (;;) {
      const least = Math.min(...curves.map((curve, i) => curve.x[next[i]] ?? Infinity));
      if (least === Infinity) {
        return [x, columns];
      }
      x.push(least);
      curves.forEach((curve, i) => columns[i].push(curve.x[next[i]] === least ? curve.y[next[i]++] : undefined));
    }
  }

  function readCurves(figure) {
    const colours = new Map();
    let colour = COLOURS[0];
    return [...figure.querySelectorAll("data:not([data-style=marks])")].flatMap(({value: name, dataset: {style, x, y}}) => {
      if (style === "faint") {
        colour = "#8b96a3";
      } else if (style !== "band") {
        colour = colours.get(name) ?? COLOURS[colours.size % COLOURS.length];
        colours.set(name, colour);
      }
      return JSON.parse(y).map((values, i) => ({name, style, colour, x: JSON.parse(x), y: values, lower: i > 0}));
    });
  }

  // Samples with a gap on both sides, which a line alone would not show.
  function isolated(column) {
    const own = [...column.keys()].filter(i => column[i] !== undefined);
    const gap = k => (column[own[k]] ?? null) === null;
    return own.filter((_, k) => !gap(k) && gap(k - 1) && gap(k + 1));
  }

  const readout = column => (plot, value, series, i) => (column[i] ?? null) === null ? "" : format(column[i], 12);

  function series({name, style, colour, x}, column) {
    const alone = style === "points" || style === "band" ? [] : isolated(column);
    const size = style !== "points" || x.length > 300 ? 3.5 : 7;
    return {
      label: name, stroke: colour, width: {band: 0, faint: 1}[style] ?? 1.75,
      dash: {dashed: [7, 5], faint: [4, 4]}[style] ?? [],
      pxAlign: 0, value: readout(column),
      paths: style === "points" ? () => null : style === "steps" ? uPlot.paths.stepped({align: 1}) : undefined,
      points: {show: style === "points", size, width: 0, fill: colour, filter: () => alone.length ? alone : null},
    };
  }

  function nearestSample(column, i) {
    for (let distance = 0; distance < column.length; distance++) {
      const found = [i - distance, i + distance].find(k => column[k] !== undefined);
      if (found !== undefined) {
        return found;
      }
    }
    return i;
  }

  function readMarks(figure) {
    return [...figure.querySelectorAll("data[data-style=marks]")]
      .map(({value: name, dataset}, row) => ({name, x: JSON.parse(dataset.x), symbol: SYMBOLS[row % SYMBOLS.length]}));
  }

  // A row of symbols for each kind, and a line down from each while few are in view.
  function drawMarks(plot, marks, across) {
    const {ctx, bbox: {left, top, width, height}} = plot;
    const rows = marks.map(({x}) => x.map(at => plot.valToPos(across.place(at), "x", true))
      .filter(at => at >= left - 1 && at <= left + width + 1));
    ctx.save();
    Object.assign(ctx, {font: `${9 * uPlot.pxRatio}px sans-serif`, textAlign: "center", textBaseline: "bottom",
      fillStyle: "#3d4854", strokeStyle: "#3d485450", lineWidth: uPlot.pxRatio});
    rows.forEach((row, i) => row.forEach(at =>
      ctx.fillText(marks[i].symbol, at, top - (rows.length - 1 - i) * MARK_ROW * uPlot.pxRatio)));
    if (rows.flat().length <= MOST_MARK_LINES) {
      ctx.setLineDash([2 * uPlot.pxRatio, 3 * uPlot.pxRatio]);
      ctx.beginPath();
      rows.flat().forEach(at => {
        ctx.moveTo(at, top);
        ctx.lineTo(at, top + height);
      });
      ctx.stroke();
    }
    ctx.restore();
  }

  function draw(figure) {
    const {xLabel, yLabel, logX, logY} = figure.dataset;
    const curves = readCurves(figure);
    if (curves.every(curve => curve.y.every(value => value === null))) {
      figure.append("No values to show.");
      return;
    }
    const marks = readMarks(figure);
    const [x, columns] = align(curves);
    const across = scale(x, logX === "true", curves.some(curve => curve.style === "points") ? 0.02 : 0);
    const up = scale(curves.flatMap(curve => curve.y), logY === "true", 0.05);
    const size = () => ({width: figure.clientWidth,
      height: (figure.classList.contains("wide") ? 320 : 270) + MARK_ROW * marks.length});
    const whole = (from, to) => from === across.place(x[0]) && to === across.place(x.at(-1)) || !(to - from > 1e-9);
    const widest = labels => Math.max(2, ...(labels ?? []).map(label => label.length));
    const xTicks = plot => plot.width / Math.max(60, 12 * widest(across.ticks(0, 1, 8).map(tick => format(tick, 14))));
    const plot = new uPlot({
      ...size(),
      padding: [10 + MARK_ROW * marks.length, 26, 0, 0],
      hooks: {draw: [drawn => drawMarks(drawn, marks, across)]},
      scales: {x: {time: false, range: (_, from, to) => x.length < 2 || whole(from, to) ? [0, 1] : [from, to]},
        y: {range: [0, 1]}},
      axes: [{...axis(xLabel, across, xTicks), size: 28},
        {...axis(yLabel, up, () => 8), size: (_, labels) => Math.max(52, 14 + 7.5 * widest(labels))}],
      series: [{label: xLabel, value: readout(x)}, ...curves.map((curve, i) => series(curve, columns[i]))],
      bands: curves.flatMap((curve, i) => curve.lower ? [{series: [i, i + 1], fill: curve.colour + "30"}] : []),
      legend: {markers: {width: 0}},
      cursor: {y: false, dataIdx: (_, s, i) => s === 0 ? i : nearestSample(columns[s - 1], i)},
    }, [x.map(across.place), ...columns.map(column => column.map(up.place))], figure);

    const [first, ...entries] = figure.querySelectorAll(".u-series");
    first.style.display = "none";
    entries.forEach((entry, i) => {
      const marker = entry.querySelector(".u-marker");
      marker.classList.add(curves[i].style);
      marker.style.color = curves[i].colour;
      const leader = curves.findIndex(({name, style}) => name === curves[i].name && style === curves[i].style);
      if (leader < i) {
        entry.querySelector("th").remove();
        entries[leader].querySelector("th").addEventListener("click",
          () => setTimeout(() => plot.setSeries(i + 1, {show: plot.series[leader + 1].show})));
      }
    });
    if (marks.length > 0) {
      const key = figure.appendChild(Object.assign(document.createElement("div"), {className: "marks"}));
      key.append(...marks.map(({name, symbol}) =>
        Object.assign(document.createElement("span"), {textContent: `${symbol} ${name}`})));
    }
    new ResizeObserver(() => plot.setSize(size())).observe(figure);
  }

  document.querySelectorAll("figure.chart").forEach(draw);
})();

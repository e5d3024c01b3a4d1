// Pan, zoom, search, details on hover and a choice of commodity. The page reads without it.
(() => {
  "use strict";
  const ZOOM_STEP = 1.6;
  const MOST_ZOOM = 200;
  const ARROW_AT = 0.58;
  const FEW_VISIBLE = 40;
  const MOST_WITH_AMOUNTS = 24;
  const MOST_LABELS = 150;
  const LINE_HEIGHT = 16;

  const byId = (id) => document.getElementById(id);
  const scene = JSON.parse(byId("scene").textContent);
  const svg = byId("graph");
  const nodes = [...byId("nodes").children];
  const edges = [...byId("edges").children];
  const asPrinted = byId("labels").cloneNode(true);
  const ruler = document.createElement("canvas").getContext("2d");

  let view = scene.views[0];
  let zoom = 1;
  let centre = [scene.width / 2, scene.height / 2];
  let found = -1;
  let isWaiting = false;

  // The picture's units are the screen's pixels, so that marks and words keep their size.
  const size = () => [svg.clientWidth, svg.clientHeight];
  // For each axis. Columns keep their height on a narrow screen; any other shape keeps its proportions.
  function scale() {
    const [across, down] = [size()[0] / scene.width, size()[1] / scene.height];
    const both = Math.min(across, down);
    return [zoom * both, zoom * (scene.isColumns ? Math.min(down, 1) : both)];
  }
  const endsOf = (at) => (view.edges[at].form < 0 ? scene.ends[at].toReversed() : scene.ends[at]);

  function arrow([x0, y0], [x1, y1], head) {
    const length = Math.hypot(x1 - x0, y1 - y0) || 1;
    const [dx, dy] = [x1 - x0, y1 - y0].map((part) => (part / length) * Math.min(head, length / 5));
    const [x, y] = [x0 + ARROW_AT * (x1 - x0), y0 + ARROW_AT * (y1 - y0)];
    const tip = `M${x - dx - dy / 2} ${y - dy + dx / 2}L${x} ${y}L${x - dx + dy / 2} ${y - dy - dx / 2}`;
    return `M${x0} ${y0}L${x1} ${y1}${head ? tip : ""}`;
  }

  function crosses([x, y, across, down], [[x0, y0], [x1, y1]]) {
    const [ax, ay, dx, dy] = [(x1 - x0) / 2, (y1 - y0) / 2, (x0 + x1) / 2 - x, (y0 + y1) / 2 - y];
    const [w, h] = [across + 3, down + 3];
    const isNear = Math.abs(dx) <= w + Math.abs(ax) && Math.abs(dy) <= h + Math.abs(ay);
    return isNear && Math.abs(dx * ay - dy * ax) <= w * Math.abs(ay) + h * Math.abs(ax);
  }

  function drawLabels(points, radius) {
    const [width, height] = size();
    const frame = [width / 2, height / 2, width / 2, height / 2];
    const meets = (a, b) => Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];
    const visible = scene.order.filter((node) => meets([...points[node], 0, 0], frame));
    const segments = scene.ends.map((ends) => ends.map((end) => points[end]));
    const seen = segments.filter((segment) => crosses(frame, segment));
    const taken = visible.map((node) => [...points[node], radius, radius]);
    const isInside = ([x, y, w, h]) => x > w && y > h && x + w < width && y + h < height;
    const isClear = (box) =>
      isInside(box) && !taken.some((other) => meets(box, other)) && !seen.some((line) => crosses(box, line));

    // Each line is its text and its class. `centres` gives the places to try for a half size.
    function write(lines, centres) {
      const widths = lines.map(([text, kind]) => {
        ruler.font = `${kind === "name" ? "600 13px" : "11px"} sans-serif`;
        return ruler.measureText(text).width;
      });
      const half = [Math.max(...widths) / 2 + 1, (lines.length * LINE_HEIGHT) / 2];
      const box = centres(half)
        .map((place) => [...place, ...half])
        .find(isClear);
      if (!box) return false;

      taken.push(box);
      lines.forEach(([text, kind], at) => {
        const label = document.createElementNS(svg.namespaceURI, "text");
        label.textContent = text;
        label.setAttribute("class", kind);
        label.setAttribute("x", box[0]);
        label.setAttribute("y", box[1] - half[1] + (at + 0.75) * LINE_HEIGHT);
        byId("labels").append(label);
      });
      return true;
    }

    const isFew = visible.length <= FEW_VISIBLE;
    for (const node of new Set([found, ...visible.slice(0, MOST_LABELS)].filter((node) => node >= 0))) {
      const [x, y] = points[node];
      const around = ([w, h]) =>
        (isFew || node === found ? [4, 14] : [3]).flatMap((gap) =>
          [0, 6, 3, 9, 1, 5, 7, 11, 2, 4, 8, 10].map((hour) => {
            const [cosine, sine] = [Math.cos((hour * Math.PI) / 6), Math.sin((hour * Math.PI) / 6)];
            const reach = Math.min((w + radius + gap) / Math.abs(cosine), (h + radius + gap) / Math.abs(sine));
            return [x + reach * cosine, y + reach * sine];
          }),
        );
      const name = [scene.names[node], "name"];
      const amounts = (scene.isColumns || visible.length <= MOST_WITH_AMOUNTS) && view.nodes[node].label;
      if (!(amounts && write([name, [amounts, "amount"]], around))) write([name], around);
    }

    segments.forEach(([[x0, y0], [x1, y1]], at) => {
      if (!isFew || !view.edges[at].label || !seen.includes(segments[at])) return;
      const [nx, ny] = [y0 - y1, x1 - x0].map((part) => part / Math.hypot(x1 - x0, y1 - y0));
      const beside = ([w, h]) =>
        [0.42, 0.3, 0.7, 0.2, 0.8].flatMap((share) =>
          [1, -1].map((side) => {
            const offset = side * ((w + 4) * Math.abs(nx) + (h + 4) * Math.abs(ny));
            return [x0 + share * (x1 - x0) + offset * nx, y0 + share * (y1 - y0) + offset * ny];
          }),
        );
      write([[view.edges[at].label, "amount"]], beside);
    });
  }

  function draw() {
    isWaiting = false;
    const [factors, frame] = [scale(), size()];
    const growth = Math.min(Math.sqrt(factors[0]), Math.max(1, 8 / scene.radius));
    const onScreen = (point) => point.map((at, axis) => frame[axis] / 2 + (at - centre[axis]) * factors[axis]);
    const points = scene.points.map(onScreen);
    svg.setAttribute("viewBox", `0 0 ${frame.join(" ")}`);

    nodes.forEach((node, at) => {
      node.setAttribute("transform", `translate(${points[at].join(" ")}) scale(${growth})`);
      node.setAttribute("class", view.nodes[at].class + (at === found ? " found" : ""));
      node.setAttribute("d", view.nodes[at].form);
    });
    edges.forEach((edge, at) => {
      const { class: kind, form } = view.edges[at];
      const head = kind.endsWith("open") ? 0 : Math.min(scene.radius * growth, 8);
      edge.setAttribute("d", arrow(...endsOf(at).map((end) => points[end]), head));
      edge.setAttribute("stroke-width", Math.abs(form) * Math.min(growth, 1.6));
      edge.setAttribute("class", kind);
    });

    const isInPlace = points.every(([x, y], at) => Math.hypot(x - scene.points[at][0], y - scene.points[at][1]) < 1);
    const isAsPrinted = isInPlace && view === scene.views[0] && found < 0;
    byId("labels").replaceChildren(...(isAsPrinted ? asPrinted.cloneNode(true).children : []));
    if (!isAsPrinted) drawLabels(points, scene.radius * growth + 1);
  }

  function redraw() {
    if (!isWaiting) requestAnimationFrame(draw);
    isWaiting = true;
  }

  // The point under `fixed`, in pixels from the middle, stays where it is.
  function zoomBy(change, fixed = [0, 0]) {
    const before = scale();
    zoom = Math.min(MOST_ZOOM, Math.max(1, zoom * change));
    centre = centre.map((at, axis) => at + fixed[axis] * (1 / before[axis] - 1 / scale()[axis]));
    redraw();
  }

  const describeNode = (node) => `${scene.names[node]}: ${view.nodes[node].details}`;
  const describeEdge = (at) => `${endsOf(at).map((end) => scene.names[end]).join(" to ")}: ${view.edges[at].details}`;
  const say = (text) => (byId("details").textContent = text);

  function offsetOf(event) {
    const frame = svg.getBoundingClientRect();
    return [event.clientX - frame.left - frame.width / 2, event.clientY - frame.top - frame.height / 2];
  }

  let held = null;
  svg.addEventListener("pointerdown", (event) => (held = offsetOf(event)));
  for (const ending of ["pointerup", "pointercancel"]) addEventListener(ending, () => (held = null));
  svg.addEventListener("pointermove", (event) => {
    if (!held) return;
    const now = offsetOf(event);
    centre = centre.map((at, axis) => at - (now[axis] - held[axis]) / scale()[axis]);
    held = now;
    redraw();
  });
  svg.addEventListener("pointerover", ({ target }) => {
    const [node, edge] = [nodes.indexOf(target), edges.indexOf(target)];
    if (node < 0 && edge < 0) return;
    target.firstChild.textContent = say(node >= 0 ? describeNode(node) : describeEdge(edge));
  });
  svg.addEventListener("dblclick", (event) => zoomBy(ZOOM_STEP, offsetOf(event)));
  svg.addEventListener(
    "wheel",
    (event) => {
      // At the whole view, a wheel turned down scrolls the page.
      if (zoom === 1 && event.deltaY > 0) return;
      event.preventDefault();
      zoomBy(ZOOM_STEP ** (-Math.sign(event.deltaY) / 2), offsetOf(event));
    },
    { passive: false },
  );

  byId("in").addEventListener("click", () => zoomBy(ZOOM_STEP));
  byId("out").addEventListener("click", () => zoomBy(1 / ZOOM_STEP));
  byId("whole").addEventListener("click", () => {
    [zoom, centre, found] = [1, [scene.width / 2, scene.height / 2], -1];
    redraw();
  });
  byId("search").addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    const names = scene.names.map((name) => name.toLowerCase());
    const exact = names.indexOf(wanted);
    found = !wanted || exact >= 0 ? exact : names.findIndex((name) => name.includes(wanted));
    say(found >= 0 ? describeNode(found) : wanted && "No entity that is drawn has that name.");
    if (found >= 0) {
      centre = [...scene.points[found]];
      zoom = Math.max(zoom, Math.sqrt(nodes.length) / 4);
    }
    redraw();
  });
  byId("commodity")?.addEventListener("change", ({ target }) => {
    view = scene.views[target.selectedIndex];
    say("");
    redraw();
  });

  byId("commodity")?.removeAttribute("disabled");
  byId("controls").hidden = false;
  svg.style.aspectRatio = `${scene.width} / ${Math.round(scene.height)}`;
  if (scene.isColumns) svg.style.minHeight = `${Math.round(scene.height)}px`;
  svg.classList.add("live");
  say("Drag to pan, scroll to zoom, and point at an entity or a link for its figures.");
  new ResizeObserver(redraw).observe(svg);
})();

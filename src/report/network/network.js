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
  const MOST_LISTED = 50;
  const MOST_WITHOUT_SCROLLING = 8;
  const SHORTER_NAMES = [24, 16, 10];
  // In pixels: how far a key pans, how far a finger may miss a mark, and how far a tap may slip.
  const PAN_STEP = 60;
  const REACH = 22;
  const SLIP = 6;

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
  let points = scene.points;
  const fullName = (node) => scene.longNames[node] ?? scene.names[node];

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

  // Long names often differ only at their ends, so the middle goes.
  function abridged(name, length) {
    const [characters, end] = [[...name], Math.floor(length / 2)];
    return `${characters.slice(0, length - end - 1).join("")}…${characters.slice(-end).join("")}`;
  }

  function drawLabels(radius) {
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

    // Each line is its text and its class. `centres` gives the places to try for a half size. What `must` be
    // written may lie over links, and has a halo to be read by.
    function write(lines, centres, must = false) {
      const widths = lines.map(([text, kind]) => {
        ruler.font = `${kind === "name" ? "600 13px" : "11px"} sans-serif`;
        return ruler.measureText(text).width;
      });
      const half = [Math.max(...widths) / 2 + 1, (lines.length * LINE_HEIGHT) / 2];
      const boxes = centres(half).map((place) => [...place, ...half]);
      const isFree = (box) => isInside(box) && !taken.some((other) => meets(box, other));
      const box = boxes.find(isClear) ?? (must && (boxes.find(isFree) ?? boxes.find(isInside)));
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
    const isBinding = (at) => view.edges[at].class === "binding";
    function labelLink(at) {
      if (!isFew || !view.edges[at].label || !seen.includes(segments[at])) return;
      const [[x0, y0], [x1, y1]] = segments[at];
      const [nx, ny] = [y0 - y1, x1 - x0].map((part) => part / Math.hypot(x1 - x0, y1 - y0));
      const beside = ([w, h]) =>
        [0.42, 0.3, 0.7, 0.2, 0.8].flatMap((share) =>
          [1, -1].map((side) => {
            const offset = side * ((w + 4) * Math.abs(nx) + (h + 4) * Math.abs(ny));
            return [x0 + share * (x1 - x0) + offset * nx, y0 + share * (y1 - y0) + offset * ny];
          }),
        );
      const lines = view.edges[at].label.split("\n").map((line) => [line, "amount"]);
      write(lines, beside, isBinding(at) || lines.length > 1);
    }

    // The links that are always full get the first choice of room.
    segments.forEach((_, at) => isBinding(at) && labelLink(at));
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
      if (amounts && write([name, [amounts, "amount"]], around)) continue;
      if (write([name], around, node === found) || !isFew) continue;

      // A long name gets shorter until it fits. Its shortest form may lie over links.
      const shorter = SHORTER_NAMES.filter((length) => length < [...name[0]].length);
      shorter.some((length) => write([[abridged(name[0], length), "name"]], around, length === SHORTER_NAMES.at(-1)));
    }

    segments.forEach((_, at) => isBinding(at) || labelLink(at));
  }

  function draw() {
    isWaiting = false;
    const [factors, frame] = [scale(), size()];
    const growth = Math.min(Math.sqrt(factors[0]), Math.max(1, 8 / scene.radius));
    const onScreen = (point) => point.map((at, axis) => frame[axis] / 2 + (at - centre[axis]) * factors[axis]);
    points = scene.points.map(onScreen);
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
    if (!isAsPrinted) drawLabels(scene.radius * growth + 1);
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

  const describeNode = (node) => `${fullName(node)}: ${view.nodes[node].details}`;
  const describeEdge = (at) => `${endsOf(at).map(fullName).join(" to ")}: ${view.edges[at].details}`;
  const say = (text) => (byId("details").textContent = text);

  function offsetOf(event) {
    const frame = svg.getBoundingClientRect();
    return [event.clientX - frame.left - frame.width / 2, event.clientY - frame.top - frame.height / 2];
  }

  function panBy(shift) {
    centre = centre.map((at, axis) => at + shift[axis] / scale()[axis]);
    redraw();
  }

  // Each of an entity's links is a button that leads to its other end.
  function listLinks() {
    const own = [...edges.keys()].filter((at) => scene.ends[at].includes(found)).reverse();
    const items = own.slice(0, MOST_LISTED).map((at) => {
      const button = document.createElement("button");
      button.textContent = describeEdge(at);
      button.addEventListener("click", () => {
        show(scene.ends[at].find((end) => end !== found));
        byId("links").querySelector("button").focus({ preventScroll: true });
      });
      return button;
    });
    if (own.length > MOST_LISTED) items.push(`and ${own.length - MOST_LISTED} that carry less`);
    byId("links").classList.toggle("long", own.length > MOST_WITHOUT_SCROLLING);
    if (own.length > MOST_WITHOUT_SCROLLING) items.unshift(`${own.length} links; scroll for more`);
    byId("links").replaceChildren(...items.map(() => document.createElement("li")));
    items.forEach((item, at) => byId("links").children[at].append(item));
  }

  function show(node) {
    found = node;
    say(found >= 0 ? describeNode(found) : "");
    listLinks();
    if (found >= 0) {
      centre = [...scene.points[found]];
      zoom = Math.max(zoom, Math.sqrt(nodes.length) / 4);
      byId("map").scrollIntoView({ block: "start" });
    }
    redraw();
  }

  function distanceToLink([x, y], ends) {
    const [[x0, y0], [x1, y1]] = ends.map((end) => points[end]);
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1);
    const share = Math.min(1, Math.max(0, along));
    return Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
  }

  // A finger is wider than a mark, so a tap takes the nearest entity or else the nearest link.
  function tap(offset) {
    const place = offset.map((at, axis) => at + size()[axis] / 2);
    const nearest = (distances, reach) => distances.indexOf(distances.reduce((a, b) => Math.min(a, b), reach));
    const node = nearest(points.map(([x, y]) => Math.hypot(x - place[0], y - place[1])), REACH * 0.7);
    const edge = nearest(scene.ends.map((ends) => distanceToLink(place, ends)), REACH);
    if (node < 0) return edge >= 0 && say(describeEdge(edge));
    found = node;
    say(describeNode(node));
    listLinks();
    redraw();
  }

  const held = new Map();
  let travelled = 0;
  svg.addEventListener("pointerdown", (event) => {
    travelled = held.size ? Infinity : 0;
    held.set(event.pointerId, offsetOf(event));
  });
  svg.addEventListener("pointerup", (event) => held.size === 1 && travelled < SLIP && tap(offsetOf(event)));
  for (const ending of ["pointerup", "pointercancel"]) addEventListener(ending, (event) => held.delete(event.pointerId));
  svg.addEventListener("pointermove", (event) => {
    const [before, now] = [held.get(event.pointerId), offsetOf(event)];
    if (!before) return;
    held.set(event.pointerId, now);
    travelled += Math.hypot(now[0] - before[0], now[1] - before[1]);

    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    if (other) zoomBy(apart(now) / apart(before), other);
    else panBy(before.map((at, axis) => at - now[axis]));
  });
  svg.addEventListener("keydown", (event) => {
    const shift = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const change = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(shift || change)) return;
    event.preventDefault();
    if (shift) panBy(shift.map((part) => part * PAN_STEP));
    else zoomBy(change);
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
      // A plain wheel scrolls the page. A pinch on a touchpad comes as a wheel with Ctrl.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoomBy(ZOOM_STEP ** (-Math.sign(event.deltaY) / 2), offsetOf(event));
    },
    { passive: false },
  );

  byId("in").addEventListener("click", () => zoomBy(ZOOM_STEP));
  byId("out").addEventListener("click", () => zoomBy(1 / ZOOM_STEP));
  byId("whole").addEventListener("click", () => {
    [zoom, centre] = [1, [scene.width / 2, scene.height / 2]];
    show(-1);
  });

  function search() {
    const wanted = byId("search").value.trim().toLowerCase();
    const names = nodes.map((_, node) => fullName(node).toLowerCase());
    const exact = names.indexOf(wanted);
    show(!wanted || exact >= 0 ? exact : names.findIndex((name) => name.includes(wanted)));
    if (wanted && found < 0) say("No entity that is drawn has that name.");
  }
  byId("search").addEventListener("input", search);
  byId("search").addEventListener("keydown", ({ key }) => key === "Enter" && search());

  // After Back, a browser may put the menu as it was and tell nobody.
  function followMenu() {
    const chosen = scene.views[byId("commodity")?.selectedIndex ?? 0];
    if (chosen === view) return;
    view = chosen;
    say(found >= 0 ? describeNode(found) : "");
    listLinks();
    redraw();
  }
  byId("commodity")?.addEventListener("change", followMenu);
  addEventListener("pageshow", () => setTimeout(followMenu));

  byId("commodity")?.removeAttribute("disabled");
  byId("controls").hidden = false;
  svg.style.aspectRatio = `${scene.width} / ${Math.round(scene.height)}`;
  if (scene.isColumns) svg.style.minHeight = `${Math.round(scene.height)}px`;
  svg.classList.add("live");
  svg.tabIndex = 0;
  say("Drag or use the arrow keys to pan; pinch, press + or Ctrl-scroll to zoom. Point at a mark for its figures.");
  new ResizeObserver(redraw).observe(svg);
})();

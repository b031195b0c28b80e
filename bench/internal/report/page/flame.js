
function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const packagesSeen = [];

// frameColour gives a package one tint throughout.
function frameColour(frame, depth) {
  if (depth === 0 || frame.phase) return "#d5d9e0";
  const tints = ["#a9d6f2", "#f6cd7d", "#9cdac5", "#ebbfd7", "#f5eda0", "#f3b68d"];
  const name = frame.name.split(".")[0];
  if (!packagesSeen.includes(name)) packagesSeen.push(name);
  return tints[packagesSeen.indexOf(name) % tints.length];
}

function flameGraph({title, root}) {
  const rowHeight = 20, node = element("div", {className: "flame"});
  const reset = element("button", {className: "reset", hidden: true, onclick: () => zoom([root])}, "Reset zoom");
  let path = [root];

  function zoom(to) {
    path = to;
    reset.hidden = path.length === 1;
    draw();
  }

  function draw() {
    const width = node.clientWidth, boxes = [];
    let rows = 0;
    function place(trail, x, span) {
      const frame = trail.at(-1), depth = trail.length - 1, y = depth * rowHeight, room = Math.floor((span - 6) / 7);
      const share = `${(100 * frame.value / root.value).toFixed(1)}%`, label = frame.phase ? `${frame.name} ${share}` : frame.name;
      const box = shape("g", {opacity: depth < path.length - 1 ? 0.55 : 1},
        shape("title", {}, `${frame.name}\n${frame.amount}, ${share}`),
        shape("rect", {x, y, width: Math.max(span - 1, 0.5), height: rowHeight - 1, rx: 2, fill: frameColour(frame, depth)}),
        shape("text", {x: x + 4, y: y + 14}, label.length <= room ? label : room < 4 ? "" : label.slice(0, room - 1) + "…"));
      box.onclick = () => zoom(trail);
      boxes.push(box);
      rows = Math.max(rows, depth + 1);
      if (depth < path.length - 1) return place([...trail, path[depth + 1]], 0, width);
      for (const child of frame.children ?? []) {
        const part = span * child.value / frame.value;
        if (part >= 1) place([...trail, child], x, part);
        x += part;
      }
    }
    place([root], 0, width);
    node.replaceChildren(shape("svg", {width, height: rows * rowHeight, "font-family": "sans-serif", "font-size": 12}, ...boxes));
  }

  redrawOnResize(node, draw);
  return figure(title, node, reset);
}

"use strict";

// Strings become text nodes, so no name is ever read as HTML.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(child => child != null));
  return node;
}

// redrawOnResize calls draw once the node is in the page, and whenever its width changes.
function redrawOnResize(node, draw) {
  let width = 0;
  const update = () => { if (node.clientWidth > 0 && node.clientWidth !== width) draw(width = node.clientWidth); };
  queueMicrotask(update);
  // Drawing may change the node's height, which an observer must not do itself.
  new ResizeObserver(() => setTimeout(update)).observe(node);
}

// figure frames a drawing, with a button that saves its SVG.
function figure(title, drawing, ...controls) {
  const heading = element("h3", {}, title);
  const save = element("button", {className: "save", onclick: () => {
    const svg = new XMLSerializer().serializeToString(drawing.querySelector("svg"));
    const link = element("a", {
      href: URL.createObjectURL(new Blob([svg], {type: "image/svg+xml"})),
      download: heading.textContent.replace(/[^\w=.]+/g, "-") + ".svg",
    });
    link.click();
  }}, "Save SVG");
  return element("figure", {}, element("div", {className: "bar"}, heading, ...controls, save), drawing);
}

// matcher accepts the texts that contain every word of a query.
function matcher(query) {
  const words = query.toLowerCase().split(/\s+/);
  return text => words.every(word => text.includes(word));
}

function filterBox(label, oninput) {
  return element("input", {type: "search", placeholder: label, ariaLabel: label, oninput});
}

"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const finder = document.getElementById("find");
const names = all("#parts .name").map((cell) => cell.textContent);
const numbers = all("#parts td:first-child").map((cell) => `#${cell.textContent}`);

// A whole name or #number finds that part alone; anything else finds every name that holds it.
function matches(query) {
  if (/^#\d+$/.test(query)) return [numbers.indexOf(query)];
  const where = (test) => names.flatMap((name, index) => (test(name.toLowerCase()) ? [index] : []));
  const exact = where((name) => name === query);
  return exact.length ? exact : where((name) => name.includes(query));
}

function find() {
  const query = finder.value.trim().toLowerCase();
  const wanted = new Set(query ? matches(query) : []);
  document.body.classList.toggle("finding", query !== "");
  for (const element of all("[data-part]")) element.classList.toggle("hit", wanted.has(Number(element.dataset.part)));
  const sheets = all(".sheet").filter((sheet) => sheet.querySelector("use.hit"));
  const links = sheets.flatMap((sheet, index) => {
    const link = document.createElement("a");
    link.href = `#${sheet.id}`;
    link.textContent = `${all("use.hit", sheet).length} on ${sheet.id.replace("-", " ")}`;
    return index ? [", ", link] : [link];
  });
  document.getElementById("found").replaceChildren(...(query && !links.length ? ["On no sheet"] : links));
  return sheets;
}

function makeZoomable(figure) {
  const svg = figure.querySelector("svg");
  const whole = svg.getAttribute("viewBox").split(" ").map(Number);
  let view = whole;
  const show = (next) => svg.setAttribute("viewBox", (view = next).join(" "));
  const pointOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  const zoom = (factor, about = { x: view[0] + view[2] / 2, y: view[1] + view[3] / 2 }) => {
    const [x, y, width, height] = view;
    if (width * factor >= whole[2]) return show(whole);
    show([about.x + (x - about.x) * factor, about.y + (y - about.y) * factor, width * factor, height * factor]);
  };
  for (const button of all("[data-zoom]", figure)) button.onclick = () => zoom(Number(button.dataset.zoom));
  svg.ondblclick = (event) => zoom(0.5, pointOf(event));
  // The plain wheel is left to scroll the page.
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 0.8 : 1.25, pointOf(event));
  }, { passive: false });
  let grip = null;
  svg.onpointerdown = (event) => (grip = pointOf(event));
  svg.onpointermove = (event) => {
    if (!grip || !event.buttons || view === whole) return;
    const at = pointOf(event);
    show([view[0] + grip.x - at.x, view[1] + grip.y - at.y, view[2], view[3]]);
  };
  window.addEventListener("beforeprint", () => show(whole));
}

for (const figure of all("figure")) makeZoomable(figure);
finder.oninput = find;
finder.onkeydown = (event) => event.key === "Enter" && find()[0]?.scrollIntoView();
for (const row of all("tr[data-part], li[data-part]")) {
  row.onclick = () => {
    finder.value = row.classList.contains("hit") ? "" : numbers[row.dataset.part];
    find();
  };
}
document.getElementById("print").onclick = () => window.print();
document.getElementById("toolpaths")?.addEventListener("change", (event) => {
  document.body.classList.toggle("no-toolpaths", !event.target.checked);
});

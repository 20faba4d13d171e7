// The large picture of one sheet.

import { byId } from './dom.js';
import { ACCENT, drawCaptions, drawRing, drawSheet, fitted, pathOf, contextOf } from './draw.js';
import { drawToolpath } from './player.js';
import { matrixOf } from './pose.js';
import { selectedPlacement, currentSheet, state } from './store.js';

/** @import { Point } from './store.js' */

export const canvas = byId('canvas', HTMLCanvasElement);
const context = contextOf(canvas);
/** What the user has zoomed and panned, in pixels. */
let zoomAndPan = new DOMMatrix();
let isRedrawQueued = false;

/** From the sheet's millimetres to the canvas's pixels. @returns {DOMMatrix} */
export function view() {
  const stock = state.session.draft?.stocks[currentSheet()?.stock ?? 0];
  return zoomAndPan.multiply(fitted(canvas, stock?.bbox ?? [0, 0, 1, 1], 24 * devicePixelRatio));
}

/** @param {MouseEvent} event @returns {DOMPoint} */
function pixelOf({ clientX, clientY }) {
  const { left, top } = canvas.getBoundingClientRect();
  return new DOMPoint((clientX - left) * devicePixelRatio, (clientY - top) * devicePixelRatio);
}

/** @param {MouseEvent} event @returns {Point} */
export function pointOf(event) {
  const { x, y } = view().inverse().transformPoint(pixelOf(event));
  return [x, y];
}

/** The index of the placement under a point, or -1. @param {Point} at @returns {number} */
export function placementAt(at) {
  context.resetTransform();
  const holds = (/** @type {import('./types.js').Placement} */ placed) => {
    const part = state.parts.get(placed.part);
    const { x, y } = matrixOf(placed).inverse().transformPoint(new DOMPoint(...at));
    return part !== undefined && context.isPointInPath(pathOf(part), x, y, 'evenodd');
  };
  const selected = selectedPlacement();
  return selected && holds(selected) ? state.selected : (currentSheet()?.placements.findLastIndex(holds) ?? -1);
}

/** @param {WheelEvent} event */
export function zoom(event) {
  const { x, y } = pixelOf(event);
  const factor = Math.min(Math.exp(-event.deltaY / 400), 200 / zoomAndPan.a);
  zoomAndPan = zoomAndPan.a * factor <= 1 ? new DOMMatrix() : new DOMMatrix().scale(factor, factor, 1, x, y).multiply(zoomAndPan);
  redraw();
}

/** @param {PointerEvent} event */
export function pan({ movementX, movementY }) {
  if (zoomAndPan.a > 1) zoomAndPan = new DOMMatrix().translate(movementX * devicePixelRatio, movementY * devicePixelRatio).multiply(zoomAndPan);
  redraw();
}

export function redraw() {
  if (!isRedrawQueued) requestAnimationFrame(draw);
  isRedrawQueued = true;
}

/** @param {number} sheet @returns {Set<number>} */
export function faultyOn(sheet) {
  return new Set(state.session.flaws.filter((flaw) => flaw.sheet === sheet).flatMap((flaw) => flaw.placements));
}

function draw() {
  isRedrawQueued = false;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const sheet = currentSheet();
  if (!sheet) return;
  const transform = view();
  drawSheet(context, sheet, transform, faultyOn(state.sheet));
  drawCaptions(context, sheet, transform);

  const selected = selectedPlacement();
  const part = selected && state.parts.get(selected.part);
  if (selected && part) {
    context.setTransform(transform.multiply(matrixOf(selected)));
    Object.assign(context, { strokeStyle: ACCENT, lineWidth: (2.5 * devicePixelRatio) / transform.a });
    context.stroke(pathOf(part));
  }
  for (const { sheet: index, at } of state.session.flaws) {
    if (index === state.sheet && at) drawRing(context, transform, at);
  }
  drawToolpath(context, transform);
}

new ResizeObserver(redraw).observe(canvas);

// Parts and sheets on a canvas.

import { matrixOf } from './pose.js';
import { state } from './store.js';

/** @import { Box, Point } from './store.js' */
/** @import { PartView, DraftSheet } from './types.js' */

const INK = '#24303c';
export const FAULT = '#c5221f';
export const ACCENT = '#1a56db';

/** @type {WeakMap<object, Path2D>} */
const paths = new WeakMap();

/** @param {{path: string}} owner @returns {Path2D} */
export function pathOf(owner) {
  const path = paths.get(owner) ?? new Path2D(owner.path);
  paths.set(owner, path);
  return path;
}

/** From millimetres to pixels, so that a box fills the canvas but for a border.
 * @param {HTMLCanvasElement} canvas @param {Box} box @param {number} border @returns {DOMMatrix} */
export function fitted({ width, height }, [left, bottom, right, top], border) {
  const scale = Math.max(1e-6, Math.min((width - 2 * border) / (right - left), (height - 2 * border) / (top - bottom)));
  return new DOMMatrix([scale, 0, 0, -scale, (width - scale * (left + right)) / 2, (height + scale * (bottom + top)) / 2]);
}

/** @param {HTMLCanvasElement} canvas @returns {CanvasRenderingContext2D} */
export function contextOf(canvas) {
  const context = canvas.getContext('2d');
  if (!context) throw new Error('this browser cannot draw on a canvas');
  return context;
}

/** In the context's current transform. `pixel` is a pixel in millimetres.
 * @param {CanvasRenderingContext2D} context @param {PartView} part @param {number} pixel @param {string} fill */
export function drawPart(context, part, pixel, fill = part.colour) {
  context.lineWidth = pixel;
  context.fillStyle = fill;
  context.strokeStyle = INK;
  context.fill(pathOf(part), 'evenodd');
  context.stroke(pathOf(part));
  for (const mark of part.marks) {
    context.strokeStyle = mark.colour;
    context.fillStyle = mark.colour;
    context.setLineDash(mark.isDashed ? [4 * pixel] : []);
    if (mark.isFilled) context.fill(pathOf(mark), 'evenodd');
    context.stroke(pathOf(mark));
    context.setLineDash([]);
  }
}

/** @param {CanvasRenderingContext2D} context @param {DraftSheet} sheet @param {DOMMatrix} view @param {Set<number>} faulty */
export function drawSheet(context, sheet, view, faulty) {
  const stock = state.session.draft?.stocks[sheet.stock];
  if (!stock) return;
  const pixel = devicePixelRatio / view.a;
  context.setTransform(view);
  context.lineWidth = pixel;
  context.fillStyle = '#fbf9f4';
  context.strokeStyle = '#7b8794';
  context.fill(pathOf(stock), 'evenodd');
  context.stroke(pathOf(stock));
  context.fillStyle = '#f3b9b4';
  for (const [left, bottom, right, top] of stock.keepOut) context.fillRect(left, bottom, right - left, top - bottom);
  for (const [index, placed] of sheet.placements.entries()) {
    const part = state.parts.get(placed.part);
    context.setTransform(view.multiply(matrixOf(placed)));
    if (part) drawPart(context, part, 0.8 * pixel, faulty.has(index) ? '#ea433599' : part.colour);
  }
  context.resetTransform();
}

/** Names where they fit, and a dot on each pinned part. @param {CanvasRenderingContext2D} context @param {DraftSheet} sheet @param {DOMMatrix} view */
export function drawCaptions(context, sheet, view) {
  const size = 11 * devicePixelRatio;
  Object.assign(context, { font: `${size}px system-ui`, textAlign: 'center', textBaseline: 'middle' });
  for (const placed of sheet.placements) {
    const part = state.parts.get(placed.part);
    if (!part) continue;
    const [left, bottom, right, top] = part.bbox;
    const hasRoom = view.a * Math.min(right - left, top - bottom) > 0.5 * size * part.name.length + size;
    if (!hasRoom && !placed.pinned) continue;
    const { x, y } = view.multiply(matrixOf(placed)).transformPoint(new DOMPoint(...part.labelAt));
    context.fillStyle = INK;
    if (hasRoom) context.fillText(part.name, x, y + (placed.pinned ? size : 0));
    if (placed.pinned) drawDot(context, x, y, ACCENT);
  }
}

/** @param {CanvasRenderingContext2D} context @param {number} x @param {number} y @param {string} colour */
export function drawDot(context, x, y, colour) {
  Object.assign(context, { fillStyle: colour, strokeStyle: 'white', lineWidth: 1.5 * devicePixelRatio });
  context.beginPath();
  context.arc(x, y, 4.5 * devicePixelRatio, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}

/** A ring round a place, with its number if it has one. @param {CanvasRenderingContext2D} context @param {DOMMatrix} view @param {Point} at */
export function drawRing(context, view, at, label = '') {
  const { x, y } = view.transformPoint(new DOMPoint(...at));
  context.resetTransform();
  Object.assign(context, { strokeStyle: FAULT, fillStyle: FAULT, lineWidth: 2.5, font: '22px system-ui' });
  context.beginPath();
  context.arc(x, y, 11, 0, 2 * Math.PI);
  context.stroke();
  context.fillText(label, x + 14, y - 10);
}

/** @param {PartView} part @returns {HTMLCanvasElement} */
export function thumbnail(part) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 88, height: 64 });
  const view = fitted(canvas, part.bbox, 2);
  contextOf(canvas).setTransform(view);
  drawPart(contextOf(canvas), part, 1.5 / view.a);
  return canvas;
}

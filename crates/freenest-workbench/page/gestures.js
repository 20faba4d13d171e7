// The pointer and the keyboard.

import { addFiles, nest, settle, stop } from './actions.js';
import * as layout from './layout.js';
import { canvas, pan, placementAt, pointOf, zoom } from './stage.js';
import { canEdit, changed, selectedPlacement, currentSheet, state } from './store.js';

/** @import { Point } from './store.js' */

/** Pixels that a press must travel to be a drag. */
const DRAG_THRESHOLD = 3;

/** @type {?{grip: Point, pressed: Point, hasMoved: boolean}} */
let drag = null;

canvas.addEventListener('pointerdown', (event) => {
  canvas.setPointerCapture(event.pointerId);
  const [x, y] = pointOf(event);
  state.selected = canEdit() && event.button === 0 ? placementAt([x, y]) : -1;
  const placed = selectedPlacement();
  drag = placed ? { grip: [x - placed.x, y - placed.y], pressed: [event.clientX, event.clientY], hasMoved: false } : null;
  changed('layout');
});

canvas.addEventListener('pointermove', (event) => {
  const placed = selectedPlacement();
  if (!drag || !placed) {
    if (event.buttons !== 0) pan(event);
    return;
  }
  if (!drag.hasMoved) {
    if (Math.hypot(event.clientX - drag.pressed[0], event.clientY - drag.pressed[1]) < DRAG_THRESHOLD) return;
    drag.hasMoved = true;
    layout.pushUndo();
    layout.splitRepeat(state.sheet);
  }
  const [x, y] = pointOf(event);
  placed.x = x - drag.grip[0];
  placed.y = y - drag.grip[1];
  changed('picture');
  layout.check();
});

/** @param {PointerEvent} event */
function drop(event) {
  const hasMoved = drag?.hasMoved;
  drag = null;
  if (!hasMoved) return;
  const target = document.elementFromPoint(event.clientX, event.clientY)?.closest('[data-sheet], #side');
  if (target instanceof HTMLElement) {
    layout.moveSelected(target.dataset.sheet === undefined ? null : Number(target.dataset.sheet));
    layout.centreSelected();
  }
  layout.commit();
}

canvas.addEventListener('pointerup', drop);
canvas.addEventListener('pointercancel', drop);
canvas.addEventListener('wheel', (event) => {
  event.preventDefault();
  zoom(event);
}, { passive: false });

/** @param {number} step */
function selectNext(step) {
  const count = currentSheet()?.placements.length ?? 0;
  state.selected = count > 0 ? (Math.max(state.selected, step < 0 ? 0 : -1) + step + count) % count : -1;
  changed('layout');
}

/** @param {KeyboardEvent} event @returns {(() => unknown) | undefined} */
function shortcutFor({ key, shiftKey, altKey, ctrlKey, metaKey }) {
  if (ctrlKey || metaKey) {
    return { z: () => layout.undoOrRedo(shiftKey ? 'redo' : 'undo'), y: () => layout.undoOrRedo('redo') }[key.toLowerCase()];
  }
  const distance = altKey ? 0.1 : shiftKey ? 10 : 1;
  /** @type {Record<string, () => unknown>} */
  const shortcuts = {
    ArrowLeft: () => layout.nudge(-distance, 0), ArrowRight: () => layout.nudge(distance, 0),
    ArrowUp: () => layout.nudge(0, distance), ArrowDown: () => layout.nudge(0, -distance),
    r: () => layout.turnSelected(90), R: () => layout.turnSelected(15),
    ',': () => layout.turnSelected(1), '.': () => layout.turnSelected(-1),
    f: layout.flipSelected, p: layout.pinSelected, Delete: layout.selectedToTray, Backspace: layout.selectedToTray,
    PageUp: () => layout.selectedToSheet(-1), PageDown: () => layout.selectedToSheet(1),
    ']': () => selectNext(1), '[': () => selectNext(-1),
    n: () => nest(false), s: settle, Escape: stop,
  };
  return shortcuts[key];
}

addEventListener('keydown', (event) => {
  const isTyping = event.target instanceof Element && event.target.closest('input, select, dialog');
  const act = isTyping || drag ? undefined : shortcutFor(event);
  if (!act) return;
  event.preventDefault();
  act();
});

addEventListener('dragover', (event) => {
  event.preventDefault();
  document.body.classList.add('dropping');
});
addEventListener('dragleave', () => document.body.classList.remove('dropping'));
addEventListener('drop', (event) => {
  event.preventDefault();
  document.body.classList.remove('dropping');
  addFiles([...(event.dataTransfer?.files ?? [])]);
});

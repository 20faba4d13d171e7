// Plays a sheet's programs.

import { request } from './api.js';
import { button, byId, element, showMessage } from './dom.js';
import { ACCENT, FAULT, drawDot } from './draw.js';
import { changed, currentSheet } from './store.js';

/** @import { Toolpath } from './types.js' */

/** How long a whole program takes to play, in seconds. */
const PLAYING_TIME = 20;
const slider = byId('time', HTMLInputElement);

/** @type {?Toolpath} */
let toolpath = null;
/** The sheet that it is for, as JSON. */
let plannedSheet = '';
let now = 0;
let isPlaying = false;

/** @param {number} seconds @returns {string} */
function clock(seconds) {
  const whole = Math.round(seconds);
  const [hours, minutes, rest] = [whole / 3600, (whole / 60) % 60, whole % 60].map(Math.floor);
  return `${hours}:${String(minutes).padStart(2, '0')}:${String(rest).padStart(2, '0')}`;
}

function show() {
  slider.hidden = !toolpath;
  slider.valueAsNumber = toolpath ? (1000 * now) / toolpath.seconds : 0;
  const face = toolpath && now < toolpath.backSeconds ? 'back face, ' : '';
  element('clock').textContent = toolpath ? `${face}${clock(now)} of ${clock(toolpath.seconds)}` : '';
  button('play').textContent = isPlaying ? 'Pause' : 'Play toolpath';
}

/** @param {number} before The time of the last frame, in milliseconds. */
function advance(before) {
  requestAnimationFrame((time) => {
    if (!toolpath || !isPlaying) return;
    now = Math.min(toolpath.seconds, now + (Math.max(0, time - before) / 1000) * (toolpath.seconds / PLAYING_TIME));
    isPlaying = now < toolpath.seconds;
    show();
    changed('picture');
    advance(time);
  });
}

export async function playOrPause() {
  if (!toolpath) {
    element('clock').textContent = 'Planning and verifying';
    plannedSheet = JSON.stringify(currentSheet());
    toolpath = await request('POST', 'toolpath', currentSheet()).catch((/** @type {Error} */ error) => showMessage(error.message) ?? null);
    dropIfStale();
  }
  isPlaying = toolpath !== null && !isPlaying;
  now = toolpath && now < toolpath.seconds ? now : 0;
  show();
  advance(performance.now());
}

/** Drops the toolpath if its sheet has changed, or in any case if the job has. @param {boolean} isNewJob */
export function dropIfStale(isNewJob = false) {
  if (!toolpath || (!isNewJob && plannedSheet === JSON.stringify(currentSheet()))) return;
  toolpath = null;
  isPlaying = false;
  now = 0;
  show();
}

/** @param {CanvasRenderingContext2D} context @param {DOMMatrix} view */
export function drawToolpath(context, view) {
  if (!toolpath?.points.length) return;
  const [rapids, cuts] = [new Path2D(), new Path2D()];
  let [x, y, time] = toolpath.points[0];
  for (const [nextX, nextY, nextTime, isCut] of toolpath.points) {
    const share = nextTime > now ? Math.max(0, now - time) / (nextTime - time || 1) : 1;
    const path = isCut ? cuts : rapids;
    path.moveTo(x, y);
    [x, y, time] = [x + (nextX - x) * share, y + (nextY - y) * share, nextTime];
    path.lineTo(x, y);
    if (share < 1) break;
  }
  context.setTransform(view);
  Object.assign(context, { strokeStyle: '#e08a00', lineWidth: devicePixelRatio / view.a }).stroke(rapids);
  Object.assign(context, { strokeStyle: ACCENT, lineWidth: (2 * devicePixelRatio) / view.a }).stroke(cuts);
  context.resetTransform();
  const tool = view.transformPoint({ x, y });
  drawDot(context, tool.x, tool.y, FAULT);
}

slider.addEventListener('input', () => {
  now = ((toolpath?.seconds ?? 0) * slider.valueAsNumber) / 1000;
  isPlaying = false;
  show();
  changed('picture');
});

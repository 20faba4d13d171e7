// Joins the page's buttons to what they do, and its pictures to the state.

import './gestures.js';
import * as actions from './actions.js';
import { button, byId, showMessage } from './dom.js';
import { showJob } from './job.js';
import * as layout from './layout.js';
import { showPanels } from './panels.js';
import { dropIfStale, playOrPause } from './player.js';
import { redraw } from './stage.js';
import { listen } from './store.js';

const files = byId('files', HTMLInputElement);

/** @type {Record<string, () => unknown>} */
const clicks = {
  nest: () => actions.nest(false),
  rest: () => actions.nest(true),
  stop: actions.stop,
  settle: actions.settle,
  save: actions.save,
  write: actions.write,
  undo: () => layout.undoOrRedo('undo'),
  redo: () => layout.undoOrRedo('redo'),
  turn: () => layout.turnSelected(90),
  flip: layout.flipSelected,
  pin: layout.pinSelected,
  'to-tray': layout.selectedToTray,
  play: playOrPause,
  add: () => files.click(),
  dismiss: () => showMessage(''),
};
for (const [id, act] of Object.entries(clicks)) button(id).addEventListener('click', () => act());

files.addEventListener('change', () => {
  actions.addFiles([...(files.files ?? [])]);
  files.value = '';
});

listen((change) => {
  if (change === 'job') showJob();
  if (change !== 'picture') showPanels();
  dropIfStale(change === 'job');
  redraw();
});

actions.load();

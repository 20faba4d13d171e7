// The actions that the server carries out for the page.

import { request, enqueue } from './api.js';
import { byId, showMessage } from './dom.js';
import { pushUndo } from './layout.js';
import { canEdit, changed, state, setSession, tray } from './store.js';

/** @import { SearchView, SessionView } from './types.js' */

/** Milliseconds between two polls of a search. */
const POLL_INTERVAL = 100;
const MAX_BYTES = 64 * 2 ** 20;

/** @param {SessionView} session */
function apply(session) {
  setSession(session);
  showMessage([session.jobError, ...session.messages].filter(Boolean).join('\n'));
}

/** @param {string} path @param {unknown} [body] @param {() => void} [then] @returns {Promise<unknown>} */
function step(path, body, then) {
  return enqueue(async () => {
    state.isBusy = true;
    changed('layout');
    try {
      apply(await request('POST', path, body));
      then?.();
    } finally {
      state.isBusy = false;
      changed('layout');
    }
  });
}

export const load = () => enqueue(async () => {
  apply(await request('GET', 'state'));
  if (state.session.isSearching) pollSearch();
});

export const save = () => step('save');
export const write = () => step('write');
export const book = () => step('done');
export const stop = () => enqueue(() => request('DELETE', 'search'));

/** A refused edit leaves the forms as the job is. @param {object[]} edits */
export const edit = (...edits) => enqueue(() => request('POST', 'job', edits).then(apply, (error) => {
  changed('job');
  throw error;
}));

/** @param {File[]} files */
export function addFiles(files) {
  return enqueue(async () => {
    const refusals = [];
    for (const file of files) {
      try {
        if (file.size > MAX_BYTES) throw new Error(`${file.name} is over the limit of 64 MiB; name it in the job file instead`);
        apply(await request('PUT', `files/${encodeURIComponent(file.name)}`, file));
      } catch (error) {
        refusals.push(error instanceof Error ? error.message : String(error));
      }
    }
    if (refusals.length > 0) showMessage(refusals.join('\n'));
  });
}

export function settle() {
  if (!canEdit()) return;
  pushUndo();
  const inTray = () => tray().reduce((sum, { count }) => sum + count, 0);
  const before = inTray();
  step('settle', undefined, () => {
    if (inTray() > before) showMessage('There was no room for every part. The rest are in the tray: "Nest the rest" places them.');
    else if (state.session.flaws.length > 0) showMessage('Settle does not move pinned parts, so it cannot clear these faults. Unpin or move those parts.');
  });
}

/** @param {boolean} keep Whether only what is in the tray is placed. */
export function nest(keep) {
  if (!canEdit() || !state.session.draft) return;
  pushUndo();
  state.selected = -1;
  step('search', { seconds: Number(byId('seconds', HTMLSelectElement).value), keep }, pollSearch);
}

async function pollSearch() {
  const progress = byId('progress', HTMLProgressElement);
  /** @type {?SearchView} */
  const search = await request('GET', 'search').catch(() => null);
  if (!search) {
    load();
    return;
  }
  progress.value = search.elapsed / search.seconds;
  if (search.sheets && JSON.stringify(search.sheets) !== JSON.stringify(state.session.sheets)) {
    Object.assign(state.session, { sheets: search.sheets, flaws: [], written: null });
    changed('layout');
  }
  setTimeout(pollSearch, POLL_INTERVAL);
}

// Requests to freenest.

import { showMessage } from './dom.js';

const NOT_RUNNING = 'freenest is no longer running. Your work is kept: start `freenest open` again, and use its new address.';

/**
 * @template T
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body] A file, or what is sent as JSON.
 * @returns {Promise<T>}
 */
export async function request(method, path, body) {
  const sent = body === undefined || body instanceof Blob ? body : JSON.stringify(body);
  const options = { method, body: sent, headers: { 'Content-Type': 'application/json' } };
  const response = await fetch(`api/${path}`, options).catch(() => Promise.reject(new Error(NOT_RUNNING)));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @type {Promise<unknown>} */
let last = Promise.resolve();

/** Runs tasks that change something one after another, and shows what goes wrong.
 * @param {() => Promise<void>} task @returns {Promise<unknown>} */
export function enqueue(task) {
  last = last.then(task).catch((/** @type {Error} */ error) => showMessage(error.message));
  return last;
}

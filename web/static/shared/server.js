// Requests to the desk's server, and addresses of screens.

export class Refusal extends Error {
  constructor(message, status, kind) {
    super(message);
    Object.assign(this, { status, kind });
  }
}

export function withQuery(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value || value === 0);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export async function ask(path, options) {
  const response = await fetch(`/api/${path}`, options).catch(() => {
    throw new Refusal("The desk is not running. Start it again with its launcher, or with shadbook serve.", 0);
  });
  if (response.ok) return response;
  const { error, kind } = await response.json().catch(() => ({ error: response.statusText }));
  throw new Refusal(error, response.status, kind);
}

export const get = async (path, query) => (await ask(withQuery(path, query))).json();

export async function post(path, body = {}) {
  const headers = { "Content-Type": "application/json" };
  return (await ask(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

export const upload = async (path, query, body) => (await ask(withQuery(path, query), { method: "POST", body })).json();

export const address = (screen, params) => withQuery(`#/${screen}`, params);

export function go(screen, params) {
  if (location.hash === address(screen, params)) showAgain();
  else location.hash = address(screen, params);
}

export const showAgain = () => dispatchEvent(new Event("hashchange"));

/** Wraps `work` so that an answer is dropped, as undefined, if a later call has been made since. */
export function latest(work) {
  let calls = 0;
  return async (...given) => {
    const own = ++calls;
    const result = await work(...given);
    return own === calls ? result : undefined;
  };
}

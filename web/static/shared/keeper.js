// Keeps drafts. Each change goes at once into the browser's storage, and from there to the server when it can.

import { notify, trouble } from "./notices.js";
import { get, post } from "./server.js";

const DELAY = 250;
const RETRY = 2000;
const unsent = new Set();
let prefix = "";

/** Send what a closed tab, or a stopped server, left behind. */
export async function recoverUnsent(folder) {
  prefix = `unsent ${folder} `;
  for (const key of Object.keys(localStorage).filter((name) => name.startsWith(prefix))) {
    const { path, tab, seen, content } = JSON.parse(localStorage.getItem(key));
    // Under another name, in case that tab is still open and has typed more.
    const keeper = new Keeper(path, seen, `${tab} recovered`);
    keeper.save(content);
    localStorage.removeItem(key);
    await keeper.send();
  }
}

/** The draft at `path`, once this tab's own changes to it have arrived. */
export async function openDraft(path) {
  for (const keeper of unsent) if (keeper.path === path) await keeper.send();
  return get(path);
}

export class Keeper {
  #waiting = null;
  #sending = Promise.resolve();
  #timer = 0;
  #drop = [];
  /** Told "Saving…", "Saved" or "Not saved yet"; and what other tabs had, when that is known. */
  onState = () => {};
  onRefusal = (error) => notify(error.message, true);

  constructor(path, seen, tab = crypto.randomUUID()) {
    Object.assign(this, { path, seen, tab });
  }

  save(content, drop = []) {
    this.#waiting = structuredClone(content);
    this.#drop.push(...drop);
    unsent.add(this);
    this.#store();
    this.onState("Saving…");
    this.#timer ||= setTimeout(() => this.send(), DELAY);
  }

  send() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#sending = this.#sending.then(() => this.#waiting && this.#post(this.#waiting));
    return this.#sending;
  }

  #store() {
    const { path, tab, seen } = this;
    if (this.#waiting) localStorage.setItem(prefix + tab, JSON.stringify({ path, tab, seen, content: this.#waiting }));
    else localStorage.removeItem(prefix + tab);
  }

  async #post(content) {
    try {
      const saved = await post(this.path, { content, tab: this.tab, seen: this.seen, drop: this.#drop });
      this.seen = saved.revision;
      if (this.#waiting === content) {
        [this.#waiting, this.#drop] = [null, []];
        unsent.delete(this);
      }
      this.#store();
      this.onState(this.#waiting ? "Saving…" : "Saved", saved.set_aside);
      if (!unsent.size) trouble("unsent", "");
    } catch (error) {
      if (error.status === 422 && content.finished) {
        if (this.#waiting === content) this.save({ ...content, finished: false });
        this.onRefusal(error);
        return;
      }
      this.onState("Not saved yet");
      trouble("unsent", `${error.message} What you type is kept in this browser, and is sent when the desk answers.`);
      this.#timer ||= setTimeout(() => this.send(), RETRY);
    }
  }
}

addEventListener("beforeunload", (event) => {
  if (unsent.size) event.preventDefault();
});

// Says when finished frames cannot be loaded, as while a refresh holds the lock, or have stale corrections.

import { counted } from "./dom.js";
import { notify, trouble } from "./notices.js";
import { get } from "./server.js";

let notesSeen;

export async function watchActivity() {
  const { frames_waiting: frames, load_fault: fault, notes } = await get("activity").catch(() => ({}));
  trouble("loading", fault && `Saved, and waiting to be loaded: ${counted(frames, "finished frame")}. ${fault}`);
  if (notes) {
    for (const note of notes.slice(notesSeen ?? notes.length)) notify(note, true);
    notesSeen = notes.length;
  }
  setTimeout(watchActivity, 4000);
}

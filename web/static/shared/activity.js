// Says when finished frames cannot be loaded, as while a refresh holds the lock.

import { counted } from "./dom.js";
import { trouble } from "./notices.js";
import { get } from "./server.js";

export async function watchActivity() {
  const { frames_waiting: frames, load_fault: fault } = await get("activity").catch(() => ({}));
  trouble("loading", fault && `Saved, and waiting to be loaded: ${counted(frames, "finished frame")}. ${fault}`);
  setTimeout(watchActivity, 4000);
}

// Key: choosing a reel.

import { arrowThrough, counted, empty, fill, h, refusal } from "../shared/dom.js";
import { person } from "../shared/person.js";
import { address, get } from "../shared/server.js";
import { askedName } from "../shared/who.js";
import { keyReel } from "./reel.js";

export async function keyScreen(view) {
  const why = "Your name goes on each line that you key. You will not see anyone else's keying.";
  if (askedName(view.root, "Who is keying?", why)) return;
  const { reels, fields } = await get("reels", { keyer: person() });
  const scanned = reels.filter((reel) => reel.fault || reel.frames.some((frame) => frame.scanned));
  if (view.params.reel) {
    const reel = scanned.find(({ name }) => name === view.params.reel);
    if (!reel || reel.fault) throw new Error(reel?.fault ?? `There are no scans of reel ${view.params.reel}.`);
    return keyReel(view, reel, fields);
  }
  const none = empty(
    "There are no scans yet",
    "Drop a reel on ",
    h("a", { href: "#/add" }, "Add a file"),
    ", or put it in the project's scans folder. A reel is one TIFF or PDF, or a folder of numbered frames.",
  );
  const page = h(
    "div.page",
    h("h1", `Key as ${person()}`),
    scanned.length ? h("div.cards", scanned.filter((reel) => !reel.fault).map(reelLink)) : none,
    scanned.map((reel) => reel.fault && refusal(reel.fault)),
  );
  fill(view.root, page);
  page.querySelector("a")?.setAttribute("data-first", "");
  view.onKey((event) => arrowThrough(event, page.querySelectorAll("a")));
}

function reelLink({ name, frames }) {
  const wanted = frames.filter((frame) => frame.wanted).length;
  const left = wanted
    ? `${wanted} of ${counted(frames.length, "frame")} for you to key`
    : "Nothing left for you to key";
  return h("a", { href: address("key", { reel: name }) }, `Reel ${name}`, h("small", left));
}

// Home: what is loaded, held and out of date, and each reel's frames.

import { button, counted, empty, figure, fill, h, refusal, table, words } from "../shared/dom.js";
import { address, get, post, showAgain } from "../shared/server.js";
import { jobsSection } from "./jobs.js";

// Each state has a mark as well as a colour, and a screen that its frames open on.
const STATES = {
  "not keyed": ["·", "key", "not keyed"],
  once: ["1", "key", "keyed once"],
  twice: ["2", "trace", "keyed twice, agreed"],
  "to decide": ["!", "decide", "to decide"],
  done: ["✓", "trace", "decided"],
  "no lines": ["–", "key", "no lines"],
};

export function newProjectScreen(view, folder) {
  const fault = h("div");
  const make = () => post("project").then(showAgain, (error) => fill(fault, refusal(error)));
  const text =
    "Shadbook will add its own folders and a settings file. Files that are already there are left as they are.";
  const page = [h("h1", "This folder is not a project yet"), h("p.lead", h("code", folder)), h("p", text)];
  fill(
    view.root,
    h("div.page", page, button("Make a project here", make, { class: "main", "data-first": true }), fault),
  );
}

export async function homeScreen(view) {
  const [records, reels] = [h("section"), h("section")];
  const update = async () => {
    // A refresh mends a warehouse that cannot be read, so it must be on offer then too.
    const home = await get("home").catch((error) => fill(records, refusal(error)));
    if (!home) return { to_do: [], releases: [], types: [] };
    fill(records, h("h2", "Records"), home.types.length ? typeTable(home.types) : noRecords());
    fill(reels, h("h2", "Reels"), home.reels.length ? home.reels.map(reelSection) : noReels());
    return home;
  };
  const jobs = await jobsSection(view, await update(), update);
  fill(view.root, h("div.page.broad.home", h("h1.unseen", "Home"), h("div", reels, records), jobs));
}

const addLink = (text) => h("a", { href: "#/add" }, text);
const noRecords = () => empty("Nothing is loaded yet", addLink("Add a file"), " of records, or key a reel.");
const noReels = () => empty("There are no scans yet", addLink("Add a reel"), " as one TIFF or PDF, or as its frames.");

function typeTable(types) {
  const row = (type) => [
    words(type.type),
    figure(type.sources),
    figure(type.loaded),
    type.quarantined ? h("a", { href: "#/decide" }, figure(type.quarantined)) : "0",
    figure(type.skipped),
  ];
  return table(["Kind", "#Files", "#Rows loaded", "#In quarantine", "#Skipped"], types.map(row));
}

function reelSection({ name, frames, fault }) {
  const mark = (state) => ({ "data-state": state });
  const link = ({ frame, state, scanned }) =>
    address(STATES[state][1] === "key" && !scanned ? "trace" : STATES[state][1], { reel: name, frame });
  // The counts above lead to the same places, so Tab need not pass through a thousand frames.
  const tile = (frame) => {
    const title = `Frame ${frame.frame}: ${STATES[frame.state][2]}${frame.keyers.length ? ` (${frame.keyers.join(", ")})` : ""}`;
    return h(
      "a.tile",
      { href: link(frame), title, "aria-label": title, tabindex: -1, ...mark(frame.state) },
      STATES[frame.state][0],
    );
  };
  const count = ([state, [sign, , text]]) => {
    const own = frames.filter((frame) => frame.state === state);
    return (
      own.length > 0 &&
      h("a", { href: link(own[0]) }, h("span.tile", mark(state), sign), ` ${text}: ${figure(own.length)}`)
    );
  };
  return h(
    "div.reel",
    h(
      "div.row",
      h("h3", `Reel ${name}`),
      h("span.quiet", counted(frames.length, "frame")),
      Object.entries(STATES).map(count),
    ),
    fault && refusal(fault),
    h("div.tiles", frames.map(tile)),
  );
}

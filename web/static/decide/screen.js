// Decide: the list of what waits.

import { arrowThrough, counted, empty, figure, fill, h, table, words } from "../shared/dom.js";
import { address, get } from "../shared/server.js";
import { askedName } from "../shared/who.js";
import { causeScreen } from "./cause.js";
import { frameScreen } from "./frame.js";
import { undoButton } from "./recording.js";

export async function decideScreen(view) {
  if (askedName(view.root, "Who is deciding?", "Your name is recorded with each decision.")) return;
  if (view.params.frame) return frameScreen(view);
  if (view.params.cause) return causeScreen(view);
  const { frames, causes, stale } = await get("decide");
  const [held, flagged] = ["error", "warning"].map((kind) => causes.filter((cause) => cause.severity === kind));
  const isClear = !frames.length && !held.length && !stale;
  const page = h(
    "div.page",
    h("div.title", h("h1", "Decide"), undoButton(view)),
    isClear &&
      empty(
        "Nothing waits for a decision",
        "Frames come here when their keyings differ, and other rows when they cannot be read.",
      ),
    frames.length > 0 && [h("h2", `${counted(frames.length, "frame")} to decide`), frameLinks(frames)],
    held.length > 0 && [h("h2", "Other rows in quarantine, by cause"), causeTable(held)],
    stale > 0 && [
      h("h2", "Corrections that no longer fit their file"),
      h("p", h("a", { href: address("decide", { cause: "stale" }) }, counted(stale, "stale correction"))),
    ],
    flagged.length > 0 && [h("h2", "Loaded, with a warning"), causeTable(flagged)],
  );
  fill(view.root, page);
  page.querySelector("a")?.setAttribute("data-first", "");
  view.onKey((event) => arrowThrough(event, page.querySelectorAll("a")));
}

function frameLinks(frames) {
  const link = ({ reel, frame, keyers }) =>
    h(
      "a",
      { href: address("decide", { reel, frame }) },
      `Reel ${reel}, frame ${frame}`,
      h("small", keyers.join(" and ")),
    );
  return h("div.cards", frames.map(link));
}

function causeTable(causes) {
  const row = (cause) => [
    h("a", { href: address("decide", { cause: cause.cause }) }, `${cause.label ?? "Whole row"}: ${words(cause.rule)}`),
    words(cause.type),
    figure(cause.rows),
    cause.example,
  ];
  const listed = table(["Cause", "Records", "#Rows", "For example"], causes.map(row));
  listed.classList.add("causes");
  return listed;
}

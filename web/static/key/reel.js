// Key: going through a reel. The next frame is fetched in advance, so finishing one never waits for the server.

import { button, counted, fill, form, h, isCommand, isPlain, kbd } from "../shared/dom.js";
import { helpButton } from "../shared/help.js";
import { Keeper, openDraft } from "../shared/keeper.js";
import { notify } from "../shared/notices.js";
import { person } from "../shared/person.js";
import { address, go, withQuery } from "../shared/server.js";
import { loadPicture, Viewer } from "../shared/viewer.js";
import { chooseColumns } from "./columns.js";
import { Grid } from "./grid.js";
import { isFilled } from "./lines.js";

const KEYS = [
  ["Enter", "Next cell. On an empty line: the page's total, and then Finish"],
  ["*", "Ditto. In the page's heading: as on your last frame"],
  ["+", "In a date: the next day. A date is 4/15, or just 16 below that"],
  ["/", "In a catch: did not fish"],
  ["12? or ?", "Doubtful, or illegible"],
  ["Insert or Alt + N", "Insert a line above this one"],
  ["Alt + X", "Remove this line"],
  ["Ctrl + Z", "Undo; with Shift, redo"],
  ["Ctrl + V", "Paste cells from a spreadsheet"],
  ["Ctrl + Enter", "Finish the frame. One with no lines is marked as having none"],
  ["Page Up or Down", "The frame before or after, leaving this one as a draft"],
];
const OWN = {
  finished: "You have finished this frame. If you change it, finish it again.",
  empty: "You marked this frame as having no lines.",
  elsewhere: "You have keyed this frame already, in a file of your own.",
};

export async function keyReel(view, reel, fields) {
  const keyer = person();
  const frames = reel.frames.filter((frame) => frame.scanned);
  const pathOf = ({ frame }) => withQuery("keying", { reel: reel.name, frame, keyer });
  const wantedAfter = (one) => [...frames.slice(frames.indexOf(one) + 1), ...frames].find((f) => f.wanted && f !== one);
  let [current, keeper, ahead, last] = [null, null, null, null];

  const viewer = new Viewer(view);
  const [saved, remark, others] = [h("span.quiet.saved"), h("p.quiet"), h("div")];
  const number = h("input", { size: 4, inputmode: "numeric", "aria-label": "Go to frame" });
  const finishButton = button(["Finish frame ", kbd("Ctrl+Enter")], finish, { class: "main" });
  const grid = new Grid(view, fields, finishButton, {
    onLine: (line) => viewer.pointAt(line),
    onChange: () => keep(false),
  });

  function keep(finished, drop) {
    Object.assign(grid.content, { finished, ruler: viewer.ruler });
    const isEmpty = ![...grid.content.lines, grid.content.total].some(isFilled);
    Object.assign(current, { own: !finished ? "begun" : isEmpty ? "empty" : "finished", wanted: !finished });
    keeper.save(grid.content, drop);
  }

  function useKeeper(seen) {
    const [own, { frame }] = [new Keeper(pathOf(current), seen), current];
    const link = h("a", { href: address("key", { reel: reel.name, frame }) }, `Frame ${frame}`);
    own.onRefusal = (error) => notify([link, ` is kept as a draft, but is not finished. ${error.message}`], true);
    own.onState = (state, setAside) => {
      if (own !== keeper) return;
      saved.textContent = state;
      if (setAside) offer(setAside);
    };
    keeper = own;
  }

  /** What another tab typed on this frame is never overwritten unseen. */
  function offer(setAside) {
    const choice = ([tab, content]) => {
      const swap = () => {
        useKeeper(-1);
        grid.replace(content);
        keep(false, [tab]);
      };
      const text = `Another tab had this frame differently, with ${counted(content.lines.filter(isFilled).length, "line")}.`;
      return h(
        "p.caution",
        text,
        button("Swap to that", swap),
        button("Discard that", () => keep(false, [tab])),
      );
    };
    fill(others, Object.entries(setAside).map(choice));
  }

  async function open(frame) {
    const draft = ahead?.frame === frame && ahead.draft ? ahead.draft : await openDraft(pathOf(frame));
    if (view.signal.aborted) return;
    const { content } = draft;
    if (last && !draft.revision) {
      Object.assign(content, { page_columns: last.page_columns, line_columns: last.line_columns, ruler: last.ruler });
    }
    current = Object.assign(frame, { again: draft.again });
    useKeeper(draft.revision);
    history.replaceState(null, "", address("key", { reel: reel.name, frame: frame.frame }));
    number.value = frame.frame;
    saved.textContent = draft.revision ? "Saved" : "";
    const left = frames.filter((each) => each.wanted).length;
    remark.textContent =
      OWN[frame.own] ??
      (frame.wanted ? `${counted(left, "frame")} left for you to key.` : "Others have keyed this frame.");
    offer(draft.set_aside);
    viewer.show({ reel: reel.name, frame: frame.frame, scanned: true, ruler: content.ruler });
    grid.open(content, last?.page ?? draft.previous);
    fetchAhead(wantedAfter(frame));
  }

  async function fetchAhead(frame) {
    const own = { frame };
    ahead = own;
    if (!frame) return;
    loadPicture({ reel: reel.name, frame: frame.frame });
    own.draft = await openDraft(pathOf(frame)).catch(() => null);
  }

  /** If the next frame is not at hand, keys meant for it must not fall into this one. */
  async function visit(frame) {
    if (!frame) return;
    grid.element.inert = true;
    await open(frame).catch((error) => notify(error.message));
    grid.element.inert = false;
    grid.resume();
  }

  function finish() {
    if (grid.element.inert) return;
    keep(true);
    keeper.send();
    const lines = grid.content.lines.filter(isFilled).length;
    if (lines && !current.again) last = structuredClone(grid.content);
    const warnings = grid.warnings ? `, with ${counted(grid.warnings, "warning")}` : "";
    notify(`Frame ${current.frame} finished: ${counted(lines, "line")}${warnings}.`);
    if (wantedAfter(current)) visit(wantedAfter(current));
    else keeper.send().then(() => view.signal.aborted || go("key"));
  }

  function goToNumber() {
    const frame = frames.find((each) => String(each.frame) === number.value.trim());
    if (frame) visit(frame);
    else notify(`Reel ${reel.name} has no frame ${number.value}.`);
  }

  view.onKey((event) => {
    const step = isPlain(event) && { PageDown: 1, PageUp: -1 }[event.key];
    if (step) visit(frames[frames.indexOf(current) + step]);
    else if (isCommand(event, "enter")) event.repeat || finish();
    else return false;
    return true;
  });
  // A key held down must not run on through Finish into the next frame.
  finishButton.addEventListener("keydown", (event) => event.key === "Enter" && event.repeat && event.preventDefault());
  const columns = button("Columns", () => chooseColumns(fields, grid.content, (content) => grid.replace(content)));
  const place = form(
    goToNumber,
    h("h1", `Reel ${reel.name}, frame`),
    number,
    h("span.quiet", `of ${frames.at(-1).frame}`),
  );
  const panel = h(
    "section.panel",
    h("div.title", place, columns, helpButton(view, KEYS)),
    remark,
    others,
    grid.element,
    h(
      "div.title",
      h("span.legend", kbd("*"), " ditto ", kbd("+"), " next day ", kbd("/"), " not fished"),
      saved,
      finishButton,
    ),
  );
  const asked = frames.find(({ frame }) => String(frame) === view.params.frame);
  const first = asked ?? frames.find(({ own }) => own === "begun") ?? frames.find(({ wanted }) => wanted) ?? frames[0];
  const split = h("div.split", { hidden: true }, viewer.element, panel);
  view.root.append(split);
  await open(first);
  split.hidden = false;
  split.previousSibling.remove();
  grid.resume();
}

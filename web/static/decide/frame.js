// Decide: one frame beside its keyings. The answers are recorded together, since line numbers depend on them all.

import { button, counted, fill, h, isPlain, isTyping, kbd } from "../shared/dom.js";
import { helpButton } from "../shared/help.js";
import { Keeper, openDraft } from "../shared/keeper.js";
import { person } from "../shared/person.js";
import { address, get, go, withQuery } from "../shared/server.js";
import { Viewer } from "../shared/viewer.js";
import { asSent, Chooser } from "./chooser.js";
import { BOTH_REAL, keyingsTable, lineNumber, sumsAgainstTotals } from "./keyings.js";
import { record, undoButton } from "./recording.js";

const KEYS = [
  ["1 or 2", "That keyer is right"],
  ["Shift + 1 or 2", "That keyer is right in the rest of this column"],
  ["V", "Neither is right: type the value"],
  ["↑ or ↓", "The question before or after"],
  ["R", "Give a reason of your own"],
  ["Enter", "Record the frame's answers, and go to the next frame"],
  ["Page Down", "Leave this frame for later"],
  ["Ctrl + Z", "Undo your last recorded decision"],
];

export async function frameScreen(view) {
  const { reel, frame } = view.params;
  const about = `reel ${reel} frame ${frame}`;
  const draftPath = withQuery("decide/draft", { about: `${about} ${person()}` });
  const [page, draft] = await Promise.all([get("decide/frame", view.params), openDraft(draftPath)]);
  const { questions } = page;
  const [keeper, answers] = [new Keeper(draftPath, draft.revision), draft.content ?? {}];
  // An id ends in the ledger's length. The rest of it lasts for as long as the problem is the same.
  const nameOf = (question) => question.ids[0].split("-")[0];
  const answerTo = (question) => answers[nameOf(question)];
  const open = () => questions.filter((question) => !answerTo(question));
  let current = open()[0] ?? questions[0];

  const viewer = new Viewer(view);
  const lines = h("div.scroll", { tabindex: 0, "data-first": true, role: "group", "aria-label": "The keyings" });
  const [sums, asking, outcome] = [h("div.sums"), h("div", { "aria-live": "polite" }), h("div.outcome")];
  const saveButton = button("", save, { class: "main" });
  const chooser = new Chooser(view, lines, choose, (ownReason) => {
    Object.assign(answerTo(current) ?? {}, { ownReason });
    keeper.save(answers);
  });

  function show(question) {
    current = question;
    fill(lines, keyingsTable(page, current, answerTo, show));
    fill(sums, sumsAgainstTotals(page, answerTo));
    fill(saveButton, open().length ? `${open().length} to answer` : [current ? "Record " : "Next ", kbd("Enter")]);
    saveButton.setAttribute("aria-disabled", open().length > 0);
    chooser.element.hidden = !current;
    if (!current) return fill(asking, h("p", "Nothing on this frame waits for a decision."));
    const place = `Question ${questions.indexOf(current) + 1} of ${questions.length}: ${whereIs(page, current)}`;
    fill(asking, h("h2", place), h("p", current.text));
    chooser.show(current, answerTo(current));
    lines.querySelector("[aria-current=true]")?.scrollIntoView({ block: "center" });
    viewer.pointAt(current.places.length ? lineNumber(page, current.places[0], answerTo) : null);
  }

  function choose(answer, event) {
    const onLine = questions.filter((other) => other.field && other.places[0] === current.places[0]);
    const inColumn = open().filter((other) => event.shiftKey && other.field && other.field === current.field);
    for (const other of onLine) if (answerTo(other)?.decision === BOTH_REAL) delete answers[nameOf(other)];
    for (const other of answer.decision === BOTH_REAL ? onLine : answer.value ? [] : inColumn) {
      const same = other.choices.find((choice) => choice.key === answer.key);
      if (same) answers[nameOf(other)] = { ...answer, decision: same.decision };
    }
    answers[nameOf(current)] = answer;
    keeper.save(answers);
    fill(outcome);
    show(open().find((other) => questions.indexOf(other) > questions.indexOf(current)) ?? open()[0] ?? current);
  }

  async function save() {
    if (open().length) return show(open()[0]);
    const sent = questions.flatMap((each) => each.ids.map((id) => asSent(answerTo(each), id, whereIs(page, each))));
    if (sent.length && !(await record(sent, about, outcome))) {
      const refused = questions.find((each) => outcome.textContent.includes(`${whereIs(page, each)}:`));
      return refused && show(refused);
    }
    keeper.save({});
    await goOn(sent.length > 0);
  }

  /** A frame that still has questions, such as a total that now differs, comes up again. */
  async function goOn(mayStay) {
    const { frames } = await get("decide");
    const later = frames.filter((other) => other.reel === reel && other.frame >= Number(frame) + (mayStay ? 0 : 1));
    const next = later[0] ?? frames.find((other) => other.reel > reel);
    if (!view.signal.aborted) go("decide", next && { reel: next.reel, frame: next.frame });
  }

  view.onKey((event) => {
    if (isTyping(event) || !isPlain(event)) return false;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) show(questions[questions.indexOf(current) + step] ?? current);
    else if (event.key === "Enter" && !event.target.matches("button, a")) save();
    else if (event.key === "PageDown") goOn(false);
    else return false;
    return true;
  });
  const heading = Object.entries(page.heading).map(([label, text]) => `${label} ${text}`);
  const panel = h(
    "section.panel",
    h("div.title", h("h1", `Reel ${reel}, frame ${frame}`), undoButton(view), helpButton(view, KEYS)),
    h("p.quiet", heading.join(" · "), " ", h("a", { href: address("trace", view.params) }, "Correct another cell")),
    lines,
    sums,
    h("div.question", asking, chooser.element, saveButton, outcome),
  );
  fill(view.root, h("div.split.wide", viewer.element, panel));
  viewer.show(page.picture);
  show(current);
}

function whereIs(page, { places, column }) {
  if (!places.length) return `page total, ${column ?? "whole row"}`;
  const numbers = new Set(page.lines[places[0]].filter(Boolean).map((side) => side.number));
  const line = places.length > 1 ? counted(places.length, "line") : `line ${[...numbers].join(" or ")}`;
  return column ? `${line}, ${column}` : line;
}

// Decide: the problems that have one cause, together or one by one.

import { button, counted, fill, h, isPlain, isTyping, kbd, table, words } from "../shared/dom.js";
import { address, get, go, showAgain } from "../shared/server.js";
import { Viewer } from "../shared/viewer.js";
import { asSent, Chooser } from "./chooser.js";
import { record, undoButton } from "./recording.js";

export async function causeScreen(view) {
  const { questions, unlisted } = await get("decide/cause", view.params);
  if (!questions.length) return view.signal.aborted || go("decide");
  let [at, answer] = [0, null];
  const items = questions.map((question, place) =>
    h(
      "div",
      { role: "option", id: `problem-${place}`, onclick: () => show(place) },
      h("strong", question.record ? "" : "Together: ", question.where.replace(/\bincoming\/\S*\//, "")),
      h("small", question.first === "(any)" ? "Whatever is written" : question.first),
    ),
  );
  const list = h("div.problems", { role: "listbox", tabindex: 0, "aria-label": "Problems", "data-first": true }, items);
  const [about, confirm, outcome] = [h("div"), h("div.row", { "aria-live": "polite" }), h("div")];
  const viewer = new Viewer(view);
  const chooser = new Chooser(view, list, choose, (ownReason) => Object.assign(answer ?? {}, { ownReason }));

  function show(place) {
    [at, answer] = [Math.max(0, Math.min(questions.length - 1, place)), null];
    const question = questions[at];
    for (const item of items) item.setAttribute("aria-selected", item === items[at]);
    list.setAttribute("aria-activedescendant", items[at].id);
    items[at].scrollIntoView({ block: "nearest" });
    fill(about, h("h2", question.problem), asWritten(question));
    fill(confirm);
    fill(outcome);
    chooser.show(question);
    viewer.element.hidden = !question.picture;
    if (question.picture) viewer.show(question.picture);
    viewer.pointAt(question.line);
  }

  function choose(chosen) {
    answer = chosen;
    chooser.show(questions[at], answer);
    const rows = questions[at].rows ? `Apply to ${counted(questions[at].rows, "row")} ` : "Apply ";
    fill(confirm, button([rows, kbd("Enter")], apply, { class: "main" }));
  }

  async function apply() {
    const { id, where } = questions[at];
    if ((await record([asSent(answer, id, where)], where, outcome)) && !view.signal.aborted) showAgain();
  }

  view.onKey((event) => {
    if (isTyping(event) || !isPlain(event)) return false;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) show(at + step);
    else if (event.key === "Enter" && answer && event.target === list) apply();
    else return false;
    return true;
  });
  const [{ type, column, rule }] = questions;
  const title = rule ? `${words(type)}, ${column ?? "whole row"}: ${words(rule)}` : "Stale corrections";
  const more =
    unlisted > 0 && h("p.quiet", `${counted(unlisted, "more problem")} will be listed as these are settled.`);
  const detail = h("section", about, chooser.element, confirm, outcome, viewer.element);
  const heading = h("div.title", h("h1", title), h("a", { href: "#/decide" }, "All that waits"), undoButton(view));
  fill(view.root, h("div.page", heading, h("div.cause", h("div", list, more), detail)));
  show(0);
}

function asWritten(question) {
  const { reel, frame } = question.picture ?? {};
  const sides = ["first", "second"].filter((side) => question[side] && question[`${side} from`]);
  const rows = sides.map((side) => [sides.length > 1 ? side : "", question[side], question[`${side} from`]]);
  return [
    question.record && rows.length > 0 && table(["", "As written", "In"], rows),
    question.was && h("p.quiet", `When it was made, the row read: ${question.was}.`),
    question.picture &&
      question.was &&
      h(
        "p",
        "If it is still needed, ",
        h("a", { href: address("trace", { reel, frame }) }, "correct the line again"),
        ", and then drop this one.",
      ),
    question["whole row"] &&
      h("p.quiet", `${question.record ? "The whole row" : "One of the rows"}: ${question["whole row"]}`),
  ];
}

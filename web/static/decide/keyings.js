// A frame's keyings side by side, and what its lines add up to under the answers so far.

import { figure, h, shortDate } from "../shared/dom.js";

export const BOTH_REAL = "both lines are real";

const questionAt = (page, place, field) =>
  page.questions.find((question) => question.places.includes(place) && question.field === field);

/** Every keyer's copy of a line. One that they have in different places counts at the first. */
function copies(page, place) {
  const moved = page.moves[place];
  if (moved < place) return [];
  return page.lines[place].map((side, keyer) => side ?? page.lines[moved]?.[keyer]);
}

/** The line's catch, or NaN while that waits for an answer. */
function figureAt(page, place, field, answerTo) {
  const sides = copies(page, place);
  const figures = sides.filter(Boolean).map((side) => side.figures[field] ?? 0);
  const [ofLine, ofCell] = [null, field].map((name) => questionAt(page, place, name));
  const given = page.questions.filter((question) => question.places.includes(place)).map(answerTo);
  if (!figures.length || given.some((answer) => answer?.decision === "exclude")) return 0;
  if (given.some((answer) => answer?.decision === BOTH_REAL)) return figures.reduce((sum, each) => sum + each);
  if (ofLine && !answerTo(ofLine) && sides.some((side) => !side)) return Number.NaN;
  if (!ofCell) return figures[0];
  const answer = answerTo(ofCell);
  if (!answer) return Number.NaN;
  if (Number.isInteger(answer.keyer)) return sides[answer.keyer].figures[field] ?? 0;
  if (answer.decision === "multiply") return figures[0] * Number(answer.value);
  if (answer.decision === "accept") return figures[0];
  const typed = String(answer.value ?? (answer.decision === "blank" ? 0 : ofCell.suggestion));
  return /\d/.test(typed) ? Number(typed.replace(/[,?]/g, "")) : 0;
}

function runningSums(page, field, answerTo) {
  let sum = 0;
  return page.lines.map((_, place) => {
    sum += figureAt(page, place, field, answerTo);
    return sum;
  });
}

/** Where the line probably is on the page: the keyers' own numbers leave out the lines that they skipped. */
export function lineNumber(page, place, answerTo) {
  const isReal = (at) => {
    const question = questionAt(page, at, null);
    return !(page.moves[at] < at) && !(question && answerTo(question)?.decision === "exclude");
  };
  const counted = 1 + page.lines.slice(0, place).filter((_, at) => isReal(at)).length;
  return Math.max(counted, Math.min(...page.lines[place].filter(Boolean).map((side) => side.number)));
}

const asValue = ({ decision, value }) => (decision === "multiply" ? `× ${value}` : value);

export function keyingsTable(page, current, answerTo, onPick) {
  const { columns, keyers } = page;
  const summed =
    columns.find((column) => column.catch && column.field === current?.field) ?? columns.find((c) => c.catch);
  const sums = summed && runningSums(page, summed.field, answerTo);
  const marked = (question, keyer, attributes, text) => {
    if (!question) return h("td", attributes, text);
    const answer = answerTo(question);
    const isKept = answer && (answer.keyer === keyer || ["accept", BOTH_REAL].includes(answer.decision));
    const otherwise = answer?.value && !answer.column ? "replaced" : "dropped";
    const [state, mark] = !answer ? ["open", "!"] : isKept ? ["kept", "✓"] : [otherwise, ""];
    const shown = state === "replaced" ? [h("s", text), h("ins", ` ${asValue(answer)}`)] : text;
    return h("td", { ...attributes, "data-state": state, onclick: () => onPick(question) }, mark && `${mark} `, shown);
  };
  const sideCells = (side, keyer, place) => {
    const ofLine = questionAt(page, Math.min(place, page.moves[place] ?? place), null);
    const gap = page.moves[place] === undefined ? "no such line" : "has it elsewhere";
    if (!side) return marked(ofLine, keyer, { colspan: columns.length + 1, class: "gap" }, gap);
    const cell = ({ field, catch: isCatch }) => {
      const [text, question] = [side.texts[field], questionAt(page, place, field)];
      const isShort = /^\d{4}-\d\d-\d\d$/.test(text) && !question;
      const typed = side.corrected[field];
      const title = typed === undefined ? null : `Corrected. ${keyers[keyer]} typed: ${typed || "nothing"}`;
      const sign = title ? "✎ " : side.dittos.includes(field) ? '" ' : "";
      const attributes = { class: isCatch && "figure", title };
      return marked(question, keyer, attributes, sign + (isShort ? shortDate(text) : (text ?? "–")));
    };
    return [marked(ofLine, keyer, { class: "number" }, side.number), columns.map(cell)];
  };
  const rows = page.lines.map((sides, place) =>
    h(
      "tr",
      { "aria-current": String(Boolean(current?.places.includes(place))) },
      sides.map((side, keyer) => sideCells(side, keyer, place)),
      summed && h("td.sum", Number.isNaN(sums[place]) ? "…" : figure(sums[place])),
    ),
  );
  const names = keyers.map((name, at) => h("th.keyer", { colspan: columns.length + 1 }, h("kbd", at + 1), ` ${name}`));
  const labels = () => [h("th.number", "Line"), columns.map((c) => h("th", { class: c.catch && "figure" }, c.label))];
  const head = [
    h("tr", names, summed && h("th.sum", "Sum of")),
    h("tr", keyers.map(labels), summed && h("th.sum", summed.label)),
  ];
  return h("table.keyings", h("thead", head), h("tbody", rows));
}

export function sumsAgainstTotals(page, answerTo) {
  return page.columns
    .filter((column) => column.catch)
    .map(({ field, label }) => {
      const sum = runningSums(page, field, answerTo).at(-1);
      const totals = [...new Set(page.totals.filter((total) => total.field === field).map(({ total }) => total))];
      const agrees = totals.some((total) => Math.abs(total - sum) < 0.001);
      const verdict = Number.isNaN(sum) || !totals.length ? "" : agrees ? "✓ agrees" : "✗ differs";
      const written = totals.length ? `page total ${totals.map(figure).join(" or ")}` : "no page total";
      const lines = Number.isNaN(sum) ? "" : `lines ${figure(sum)}, `;
      return h("span", h("b", label), ` ${lines}${written} `, h("b", { class: agrees ? "good" : "bad" }, verdict));
    });
}

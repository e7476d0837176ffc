// Add a file: how it is read, with the counts that loading it would give.

import { button, fill, h, labelled, refusal, select, words } from "../shared/dom.js";
import { get, latest, post, showAgain } from "../shared/server.js";
import { columnsTable, fixedValues } from "./columns.js";
import { checkResult, loadResult } from "./counts.js";
import { describe, merged, withColumn } from "./options.js";

export async function mappingScreen(view, types) {
  const { upload, name } = view.params;
  const path = `uploads/${encodeURIComponent(upload)}`;
  const kept = `layout ${upload}`;
  let layout = JSON.parse(sessionStorage.getItem(kept)) ?? (await get(`${path}/layout`));
  const [reading, counts, outcome] = [h("div"), h("div.counts", { "aria-live": "polite" }), h("div")];
  const fileName = h("input", { value: name, size: 28, autocomplete: "off" });
  const loadButton = button("Load", () => load(false), { class: "main" });
  const preview = latest(() => post(`${path}/preview`, layout).catch((error) => ({ refusals: [error.message] })));

  async function update(changes) {
    layout = { ...layout, ...changes };
    sessionStorage.setItem(kept, JSON.stringify(layout));
    counts.setAttribute("aria-busy", "true");
    const found = await preview();
    if (!found) return;
    const { id, value } = document.activeElement;
    counts.removeAttribute("aria-busy");
    fill(counts, checkResult(found));
    fill(outcome);
    fill(reading, layout.like && !found.refusals.length ? knownLayout(found) : mapping(found));
    loadButton.textContent = layout.like || !describe(layout.options) ? "Load" : "Save the layout and load";
    loadButton.disabled = found.refusals.length > 0;
    // The person may have gone on to another box while the check ran.
    const focused = id && document.getElementById(id);
    if (focused) Object.assign(focused, { value }).focus();
  }

  const setOptions = (options) => update({ options, like: null });
  const setOption = (option) => (event) => setOptions({ ...layout.options, [option]: numberOrText(event.target) });

  async function retype({ target: { value: type } }) {
    fill(reading, h("p.waiting", `Reading it as ${words(type)}…`));
    loadButton.disabled = true;
    await update(await get(`${path}/layout`, { type }).catch(() => ({ type, options: {} })));
    reading.querySelector("select, button").focus();
  }

  function knownLayout({ columns = [], lines }) {
    const text = `✓ This is a known layout. It is read as ${words(layout.type)}, like ${layout.like}.`;
    const change = button("Read it another way", () => update({ like: null }));
    const { set = {}, ...others } = layout.options;
    const { fields } = types[layout.type];
    const map = (column, field) => setOptions(withColumn(layout.options, fields, column, field, columns));
    return [
      h("div.done", h("p", text), h("p.quiet", describe(others)), change),
      describe({ set }) && h("p.caution", `Check that this holds for this file too: ${describe({ set })}.`),
      columns.length > 0 && columnsTable(columns, lines, fields, map),
    ];
  }

  function mapping({ sheets = [], sheet, header_line: line, columns = [], lines, missing = [], rivals }) {
    const { options, type, reasons, questions } = layout;
    const { fields, grain } = types[type];
    const kinds = Object.keys(types).map((kind) => [kind, words(kind)]);
    const sheetNames = [...new Set([options.sheet ?? sheet, ...sheets])].filter(Boolean).map((each) => [each, each]);
    const header = h("input", { id: "header", type: "number", min: 1, value: line, onchange: setOption("header_row") });
    const map = (column, field) => setOptions(withColumn(layout.options, fields, column, field, columns));
    const choice = (more) => button(describe(more), () => setOptions(merged(layout.options, more)));
    const rivalry = rivals && {
      text: `Which column is ${rivals.field}?`,
      choices: rivals.headers.map((text) => ({ map: { [rivals.field]: text } })),
    };
    // A choice with capitals to fill in is answered by the choosers below.
    const isReady = (more) => !/\b[A-Z]{4,}\b/.test(JSON.stringify(more));
    const isTaken = (more) => JSON.stringify(merged(options, more)) === JSON.stringify(options);
    const asked = [rivalry, ...questions].filter((q) => q?.choices.some(isReady) && !q.choices.some(isTaken));
    return [
      h(
        "div.row",
        labelled("Kind of record", select(kinds, type, { id: "type", onchange: retype })),
        sheets.length > 1 && labelled("Sheet", select(sheetNames, null, { id: "sheet", onchange: setOption("sheet") })),
        labelled("Header in row", header),
        h("p.quiet", `Each row: ${grain[0].toLowerCase()}${grain.slice(1)}.`),
      ),
      columns.length > 0 && columnsTable(columns, lines, fields, map),
      columns.length > 0 && fixedValues(options, fields, missing, (change) => setOptions(change(layout.options))),
      (reasons.length > 0 || asked.length > 0) &&
        h(
          "details",
          { open: asked.some((question) => question.needed || question === rivalry) },
          h("summary", "What was guessed, and other ways to read it"),
          reasons.map((reason) => h("p.quiet", reason)),
          asked.map(({ text, choices }) =>
            h("p.row", text.replace("Keep one line.", ""), choices.filter(isReady).map(choice)),
          ),
          describe(options) &&
            h(
              "p.row",
              h("code", describe(options)),
              button("Forget all guesses", () => setOptions({})),
            ),
        ),
    ];
  }

  async function load(replacing) {
    loadButton.disabled = true;
    fill(outcome, h("p.quiet", "Loading…"));
    try {
      const added = await post(`${path}/load`, { ...layout, name: fileName.value.trim(), replacing });
      history.replaceState(null, "", "#/add");
      fill(view.root, loadResult(added, showAgain));
      view.root.querySelector("button").focus();
    } catch (error) {
      const replace =
        error.kind === "NameTaken" &&
        h(
          "p",
          button("It replaces the old one", () => load(true)),
        );
      fill(outcome, refusal(error), replace);
      loadButton.disabled = false;
      outcome.scrollIntoView({ block: "nearest" });
    }
  }

  await update({});
  const title = h("div.title", h("h1", name), h("a", { href: "#/add" }, "Choose another file"));
  const foot = h("div.row", labelled("Keep it as", fileName), loadButton);
  fill(view.root, h("div.page.broad", title, h("div.adding", reading, h("aside", counts, foot, outcome))));
  ((!layout.like && reading.querySelector("select")) || loadButton).setAttribute("data-first", "");
}

const numberOrText = (input) => (input.type === "number" ? input.valueAsNumber || null : input.value);

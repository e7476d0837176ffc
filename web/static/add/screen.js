// Add a file: taking what is dropped. Scans become a reel; anything else is read as records.

import { button, counted, fill, form, h, labelled, refusal } from "../shared/dom.js";
import { address, get, go, upload } from "../shared/server.js";
import { mappingScreen } from "./mapping.js";

export async function addScreen(view) {
  const { types, limits, endings } = await get("uploads");
  if (view.params.upload) return mappingScreen(view, types);
  const outcome = h("div", { "aria-live": "polite" });
  const endsIn = (file, kind) => endings[kind].some((ending) => file.name.toLowerCase().endsWith(ending));
  const attempt = (work) => work.catch((error) => fill(outcome, refusal(error)));

  function send(path, file, limit, query) {
    if (file.size > limit) {
      const folder = path === "scans" ? "scans" : "incoming";
      throw new Error(
        `${file.name} is over the limit of ${limit / 1e6} MB. Copy it into the project's ${folder} folder.`,
      );
    }
    fill(outcome, h("p.quiet", `Copying ${file.name}…`));
    return upload(path, { name: file.name, ...query }, file);
  }

  async function addScans(files, name) {
    let reel = name;
    for (const file of files) ({ reel } = await send("scans", file, limits.scan, { reel: name }));
    const link = h("a", { href: address("key", { reel }) }, "Key it");
    fill(outcome, h("p.done", `✓ Reel ${reel} is in the scans folder. `, link));
    link.focus();
  }

  async function take(files) {
    if (!files.length) return;
    if (files.length === 1 && endsIn(files[0], "reel")) return addScans(files);
    if (files.every((file) => endsIn(file, "frame"))) {
      const name = h("input", { required: true, autocomplete: "off" });
      const label = labelled(`Name of the reel that has ${counted(files.length, "frame")} here`, name);
      fill(
        outcome,
        form(() => attempt(addScans(files, name.value.trim())), label, h("button.main", "Add the frames")),
      );
      return name.focus();
    }
    if (files.length > 1) throw new Error("Add one file of records at a time, or the frames of one reel together.");
    go("add", { ...(await send("uploads", files[0], limits.table)), name: files[0].name });
  }

  const picker = h("input", { type: "file", multiple: true, hidden: true, "aria-label": "File" });
  picker.addEventListener("change", () => {
    attempt(take([...picker.files]));
    picker.value = "";
  });
  const zone = h(
    "div.drop",
    h("h2", "Drop a file here"),
    h("p", "Records: a workbook, CSV or other table. You will see how it is read before anything is loaded."),
    h("p", "Scans: a reel as one TIFF or PDF, or all of its frames together."),
    button("Choose a file", () => picker.click(), { class: "main", "data-first": true }),
    picker,
  );
  view.root.addEventListener("dragover", () => zone.classList.add("over"));
  view.root.addEventListener("dragleave", () => zone.classList.remove("over"));
  view.root.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    attempt(take([...event.dataTransfer.files]));
  });
  fill(view.root, h("div.page", h("h1", "Add a file"), zone, outcome));
}

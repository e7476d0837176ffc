// Shows the screen that the address names. A screen is given its element, its parameters and a way to take keys.

import { addScreen } from "./add/screen.js";
import { decideScreen } from "./decide/screen.js";
import { homeScreen, newProjectScreen } from "./home/screen.js";
import { keyScreen } from "./key/start.js";
import { watchActivity } from "./shared/activity.js";
import { button, h, refusal } from "./shared/dom.js";
import { recoverUnsent } from "./shared/keeper.js";
import { watchPerson } from "./shared/person.js";
import { get } from "./shared/server.js";
import { traceScreen } from "./trace/screen.js";

const SCREENS = { home: homeScreen, add: addScreen, key: keyScreen, decide: decideScreen, trace: traceScreen };
let shown = new AbortController();
let opened = null;

async function openProject() {
  const { folder, project } = await get("project");
  if (project) {
    document.querySelector("#project").textContent = project.name;
    document.querySelector("#synthetic").hidden = !project.synthetic;
    await recoverUnsent(folder);
    watchActivity();
  }
  return { folder, project };
}

async function show() {
  const [path, query] = location.hash.slice(2).split("?");
  const name = Object.hasOwn(SCREENS, path) ? path : "home";
  shown.abort();
  shown = new AbortController();
  const { signal } = shown;
  const root = h("main", { "aria-busy": "true" }, h("p.waiting", "Opening…"));
  document.querySelector("main").replaceWith(root);
  for (const link of document.querySelectorAll("nav a")) {
    link.setAttribute("aria-current", link.hash === `#/${name}` ? "page" : "false");
    if (link.hash === `#/${name}`) document.title = `${link.textContent} · Shadbook`;
  }
  const onKey = (handle) =>
    document.addEventListener(
      "keydown",
      (event) => {
        if (event.defaultPrevented || event.isComposing || event.target.closest("header, dialog")) return;
        if (handle(event)) event.preventDefault();
      },
      { signal },
    );
  const view = { root, signal, onKey, params: Object.fromEntries(new URLSearchParams(query)) };
  try {
    if (!opened?.project) opened = await openProject();
    await (opened.project ? SCREENS[name](view) : newProjectScreen(view, opened.folder));
  } catch (error) {
    const back = query && h("a", { href: `#/${name}` }, "Go back");
    root.replaceChildren(
      h("div.page", h("h1", "This cannot be shown"), refusal(error), h("p.row", button("Try again", show), back)),
    );
  }
  root.removeAttribute("aria-busy");
  if (!signal.aborted) root.querySelector("[data-first]")?.focus();
}

addEventListener("hashchange", show);
addEventListener("keydown", (event) => {
  const isFree = !event.defaultPrevented && !event.target.closest("dialog");
  if (event.key === "Escape" && isFree) document.querySelector("nav [aria-current=page]").focus();
});
// A file dropped beside its target would replace the desk.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());
watchPerson(() => location.hash.startsWith("#/key") && show());
show();

// Messages that belong to no one screen.

import { button, fill, h } from "./dom.js";

const troubles = new Map();

/** Passing news. A `lasting` one stays until it is closed, or there is more news on its `topic`. */
export function notify(content, lasting = false, topic = null) {
  const area = document.querySelector("#notices");
  for (const old of area.querySelectorAll(`.passing, [data-topic="${topic}"]`)) old.remove();
  const notice = h("p", { class: !lasting && "passing", "data-topic": topic }, h("span", content));
  if (lasting) notice.append(button("Close", () => notice.remove()));
  else setTimeout(() => notice.remove(), 5000);
  area.append(notice);
}

/** A fault that lasts until it is called again, under the same name, with no message. */
export function trouble(name, message) {
  if ((troubles.get(name) ?? "") === (message ?? "")) return;
  troubles.set(name, message);
  fill(
    document.querySelector("#trouble"),
    [...troubles.values()].map((text) => text && h("p", text)),
  );
}

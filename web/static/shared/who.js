// Asks for the person's name before work that records it.

import { fill, form, h, labelled } from "./dom.js";
import { person, setPerson } from "./person.js";
import { showAgain } from "./server.js";

/** Says whether it had to ask. The screen is shown again once there is a name. */
export function askedName(root, question, why) {
  if (person()) return false;
  const name = h("input", { required: true, maxlength: 60, autocomplete: "off", "data-first": true });
  const start = () => {
    setPerson(name.value);
    showAgain();
  };
  const asking = form(start, labelled("Name", name), h("button.main", "Start"));
  fill(root, h("div.page", h("h1", question), h("p.lead", why), asking));
  return true;
}

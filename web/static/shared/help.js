// The list of a screen's keys.

import { button, dialog, h, kbd, table } from "./dom.js";
import { VIEWER_KEYS } from "./viewer.js";

/** A button that shows the keys, as F1 does. */
export function helpButton(view, keys) {
  const rows = [...keys, ...VIEWER_KEYS, ["Esc", "Go to the list of screens"]];
  const open = () => {
    const listed = table(
      ["Key", "Does"],
      rows.map(([key, does]) => [kbd(key), does]),
    );
    const box = dialog(
      "Keys",
      listed,
      h(
        "p",
        button("Close", () => box.close()),
      ),
    );
    box.scrollTop = 0;
    return true;
  };
  view.onKey((event) => event.key === "F1" && open());
  return button(["Keys ", kbd("F1")], open);
}

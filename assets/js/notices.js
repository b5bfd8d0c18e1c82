// Messages at the foot of the page.
import { element, one } from "./dom.js";

const standing = new Map();

/**
 * `kind` is info or error. A notice with a `key` replaces its namesake. One that `stays` does so until it is closed or
 * dismissed. The time of one that `waits` starts at the next click, since the user may have been away.
 */
export function notify(text, { kind = "info", key = null, buttons = [], waits = false, stays = Boolean(key) || kind !== "info" } = {}) {
  const close = element("button", { type: "button", className: "button quiet", ariaLabel: "Close" }, element("span", { className: "icon icon-x" }));
  const notice = element("div", { className: `notice ${kind}` }, element("p", {}, text), ...buttons, close);
  close.onclick = () => notice.remove();
  const name = key ?? "passing";
  dismiss(name);
  standing.set(name, notice);
  one("#notices").append(notice);
  if (stays) return;
  const startItsTime = () => setTimeout(() => notice.remove(), 5000 + 40 * text.length);
  if (waits) addEventListener("click", startItsTime, { once: true });
  else startItsTime();
}

export function dismiss(key) {
  standing.get(key)?.remove();
  standing.delete(key);
}

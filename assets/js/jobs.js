// Searches, which run outside the request: see components/page/search_routes.py. They outlast a change of view and a reload.
import { actions, applyOutcome } from "./actions.js";
import { all, button, element, one, pause } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { post, Refusal, studyBody } from "./server.js";
import { hasPresenter, isFollowing } from "./sharing/following.js";
import { derive, scenario, state, subscribe } from "./store.js";

const KEPT = "pinchboard.searches"; // in sessionStorage
const POLL = 400; // ms
const running = new Map(); // by name: {name, job, sent, draft, wish, takes_best, wanted, derived}
const givenUp = new Map(); // by name: what a live search was for when the user cancelled it, or it failed

function keep() {
  try {
    sessionStorage.setItem(KEPT, JSON.stringify([...running.values()].filter((search) => search.job)));
  } catch {
    sessionStorage.removeItem(KEPT); // too large to keep: only a reload would lose it
  }
}

function show(name, report) {
  for (const starter of all("[data-action=search]")) starter.disabled = running.has(JSON.parse(starter.dataset.argument)[0]);
  const place = one(`[data-job="${name}"]`);
  if (!report) return place?.replaceChildren();
  if (!place) return;
  if (!place.firstChild) {
    place.append(
      element("progress", { ariaLabel: "Progress of the search" }),
      element("span", { className: "doing" }),
      button("stop-search", [name, true], "button keep", "Stop and keep the best"),
      button("stop-search", [name, false], "button", "Cancel"),
      element("div", { className: "best" }),
    );
  }
  if (report.fraction) one("progress", place).value = report.fraction;
  one(".doing", place).textContent = report.message || (report.fraction ? "Searching…" : "Starting…");
  one(".keep", place).hidden = !report.can_keep || report.is_live; // a live one's best is kept anyway
  const best = one(".best", place);
  if (report.best && best.shown !== report.best) best.innerHTML = best.shown = report.best; // escaped on the server
}

/** Where the scenario that asked is now, and whether it is still as it was, but for what the search has put in. */
function asker({ sent, draft, derived }) {
  const asked = sent.scenarios[sent.active];
  const { scenarios } = state.document;
  const position = scenarios[sent.active]?.name === asked.name ? sent.active : scenarios.findIndex(({ name }) => name === asked.name);
  const { tables, settings } = scenarios[position] ?? scenario();
  const isSame = draft === state.draft && position >= 0 && JSON.stringify(tables) === asked.tables &&
    JSON.stringify(settings) === JSON.stringify({ ...asked.settings, ...derived }) && state.document.log?.digest === sent.log?.digest;
  return { draft, position, isSame };
}

function deliver(outcome, search) {
  const { isSame, ...place } = asker(search);
  const warning = isSame ? "" : " The inputs changed during the search: its result is for those that it started with.";
  applyOutcome({ ...outcome, notice: (outcome.notice + warning).trim() }, place);
}

/** A live search's result enters only the inputs that it is for, and not while it would wipe a box that is being typed in. */
async function takeIn({ settings }, search) {
  while (one("[data-slot] [data-typing]:focus")) await pause(POLL);
  const { isSame, position } = asker(search);
  if (!isSame || JSON.stringify(settings) === JSON.stringify(search.derived)) return;
  search.derived = settings;
  derive({ settings }, position);
}

async function see(search) {
  search.job ??= (await post("_job/start", search)).job;
  for (;;) {
    keep();
    const { wish } = search;
    const report = await post(`_job/${wish}`, search).catch((error) => {
      if (error instanceof Refusal) throw error;
      return { state: "running", message: "The server does not answer. Trying again…" };
    });
    const isOver = !["waiting", "running"].includes(report.state);
    if (report.state === "failed" && wish === "watch") throw new Refusal(report.message);
    if (report.is_live) {
      const result = report.outcome ?? report.so_far;
      if (result) await takeIn(result, search);
      if (isOver) return;
      if (!asker(search).isSame) search.wish = "stop"; // the view asks again, for the inputs as they are now
    } else if (report.outcome && (search.wish === "watch" || search.takes_best)) {
      return deliver(report.outcome, search);
    } else if (isOver) {
      return notify("The search was cancelled. Nothing was changed.");
    }
    show(search.name, report);
    if (wish === search.wish) await pause(POLL);
  }
}

async function run(search) {
  running.set(search.name, search);
  show(search.name, {});
  try {
    await see(search);
  } catch (error) {
    givenUp.set(search.name, search.wanted);
    notify(error instanceof Refusal ? error.message : "The server cannot be reached. Nothing was changed.", { kind: "error" });
  }
  running.delete(search.name);
  keep();
  show(search.name, null);
  startWhatIsWanted();
}

function start(name, argument, wanted) {
  const sent = { ...studyBody({ everyScenario: false, argument }), dragging: false };
  run({ name, sent, draft: state.draft, wish: "watch", wanted });
}

/** A view may ask for a live search: see components/kit/searches.py. A follower gets the presenter's result instead. */
export function startWhatIsWanted() {
  const { wantsSearch: name, for: wanted } = one("[data-wants-search]")?.dataset ?? {};
  const isSettled = document.documentElement.classList.contains("settled");
  if (!name || !isSettled || running.has(name) || givenUp.get(name) === wanted || (isFollowing() && hasPresenter())) return;
  start(name, null, wanted);
}

actions.search = ([name, argument]) => {
  if (running.has(name)) return;
  dismiss("passing");
  start(name, argument, one(`[data-wants-search="${name}"]`)?.dataset.for);
};

actions["stop-search"] = ([name, takesBest], source) => {
  source.disabled = true;
  givenUp.set(name, running.get(name)?.wanted);
  Object.assign(running.get(name) ?? {}, { wish: "stop", takes_best: takesBest });
};

let interrupted = JSON.parse(sessionStorage.getItem(KEPT) ?? "[]");
subscribe(() => {
  if (!state.document) return;
  interrupted.forEach(run);
  interrupted = [];
});

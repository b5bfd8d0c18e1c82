// Attaching a historian's export to the open study, and taking it off again.
import { actions } from "./actions.js";
import { element } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { keep } from "./readings.js";
import { postBytes, Refusal } from "./replies.js";
import { editDocument, state, subscribe } from "./store.js";

const MOST_BYTES = 300_000_000; // as in engine/files/logs/columns.py
const picker = element("input", { type: "file", id: "log-picker", hidden: true });
document.body.append(picker);

const offer = (label, onclick) => element("button", { type: "button", className: "button", onclick }, label);
const refuse = (file, why) => notify(`${file.name}: ${why} The open study is unchanged.`, { kind: "error", key: "log" });

/** `answers` settle what the server had to ask. */
export async function attachLog(file, answers = {}) {
  if (file.size > MOST_BYTES) {
    const advice = "Export it again as 15-minute or hourly averages, or with only the tags that the streams use.";
    return refuse(file, `This has ${Math.ceil(file.size / 1e6)} MB, and the limit for a log is ${MOST_BYTES / 1e6} MB. ${advice}`);
  }
  const { draft } = state;
  const request = new AbortController();
  notify(`Reading ${file.name}…`, { key: "log", kind: "working", buttons: [offer("Cancel", () => request.abort())] });
  let reply;
  try {
    const headers = { "X-Pinchboard-File": encodeURIComponent(file.name) };
    reply = await postBytes(`_log/read?${new URLSearchParams(answers)}`, file, { signal: request.signal, headers });
  } catch (error) {
    if (request.signal.aborted) return dismiss("log");
    return refuse(file, error instanceof Refusal ? error.message : "The server cannot be reached.");
  }
  if (reply.question) {
    const buttons = reply.answers.map(([value, label]) => offer(label, () => attachLog(file, { ...answers, [reply.key]: value })));
    return notify(`${file.name}: ${reply.question}`, { key: "log", buttons });
  }
  const { readings, ...log } = reply.log;
  await keep(log.digest, readings);
  if (draft !== state.draft) return refuse(file, "It was read for a study that is no longer open.");
  const replaced = state.document.log && state.document.log.digest !== log.digest ? ` in place of ${state.document.log.name}` : "";
  editDocument({ log });
  notify(`Attached ${log.name}${replaced}. ${reply.notes.join(" ")}`, { key: "log", stays: false, waits: reply.warns });
}

let shownDraft = null;
subscribe(() => {
  if (state.draft !== shownDraft) dismiss("log"); // what it said was of another study
  shownDraft = state.draft;
});

picker.onchange = () => {
  if (picker.files.length) attachLog(picker.files[0]);
  picker.value = "";
};

actions["choose-log"] = () => picker.click();

actions["remove-log"] = () => {
  const { log } = state.document;
  if (!log) return;
  editDocument({ log: undefined });
  dismiss("log");
  notify(`Removed ${log.name}. Undo brings it back.`);
};

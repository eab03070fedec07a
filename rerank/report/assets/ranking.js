const STORE = `rerank judge ${data.id}`;
const SKIPPED = "skipped";
const { items } = data;
const say = (text) => { byId("message").textContent = text; };

// Each judge who uses this browser has a place, and ranks for each item.
let state = { judge: "", work: {} };
try {
  state = JSON.parse(localStorage.getItem(STORE)) ?? state;
} catch {
  // Saving says so.
}
let current = 0;

const work = () => (state.work[`judge ${state.judge}`] ??= { at: 0, ranks: {} });
const isRanked = (at) => items[at].outputs.every((_, output) => Number.isInteger(work().ranks[at]?.[output]));
const finished = () => [...items.keys()].filter((at) => work().ranks[at] === SKIPPED || isRanked(at));

function remember() {
  try {
    localStorage.setItem(STORE, JSON.stringify(state));
  } catch {
    say("This browser keeps no progress, so save before you leave.");
  }
}

function outputNode(pieces, output, all) {
  const choices = all.map((_, below) => {
    const button = html("input", { type: "radio", name: `output ${output}`, tabindex: -1 });
    button.checked = work().ranks[work().at]?.[output] === below + 1;
    button.addEventListener("change", () => rank(output, below + 1));
    return html("label", {}, button, ` ${below + 1}`);
  });
  return html("div", { class: output === current ? "output current" : "output" },
    html("p", { dir: "auto" }, pieces.flatMap(([tag, text]) => [html(tag, {}, text), " "])),
    html("div", { role: "radiogroup", class: "note" }, "best", choices, "worst"));
}

function show() {
  const { context: [before, source, after], outputs } = items[work().at];
  byId("context").replaceChildren(before, " ", html("b", {}, source), " ", after);
  byId("outputs").replaceChildren(...outputs.map(outputNode));
  byId("progress").textContent = `Sentence ${work().at + 1} of ${items.length}; ${finished().length} done`;
  byId("previous").disabled = work().at === 0;
  say(finished().length === items.length ? "All done. Please save your judgments." : "");
  (current ? document.querySelector(".current") : byId("context")).scrollIntoView({ block: "nearest" });
  remember();
}

function rank(output, value) {
  const { at, ranks } = work();
  if (!Array.isArray(ranks[at])) ranks[at] = [];
  ranks[at][output] = value;
  current = Math.min(output + 1, items[at].outputs.length - 1);
  show();
}

function move(by) {
  if (by > 0 && !finished().includes(work().at)) return say("Rank every correction first, or skip.");
  work().at = Math.max(0, Math.min(items.length - 1, work().at + by));
  current = 0;
  return show();
}

function skip() {
  work().ranks[work().at] = SKIPPED;
  move(1);
}

function save() {
  if (!state.judge) return say("Give your name first.");
  if (!finished().length) return say("There is nothing to save yet.");
  const { names } = JSON.parse(new TextDecoder().decode(Uint8Array.from(atob(data.key), (c) => c.charCodeAt(0))));
  const lines = finished().map((at) => {
    const ranks = isRanked(at) ? names[at].map((systems, output) => ({ systems, rank: work().ranks[at][output] })) : [];
    return `${JSON.stringify({ judge: state.judge, page: data.id, item: at, sentence: items[at].sentence, ranks })}\n`;
  });
  const href = URL.createObjectURL(new Blob(lines, { type: "application/jsonl" }));
  return html("a", { href, download: `judgments-${state.judge}.jsonl` }).click();
}

// Work that was done before the name was given is that judge's.
function rename() {
  const name = byId("judge").value.trim();
  if (!state.judge && name && !state.work[`judge ${name}`]) {
    state.work[`judge ${name}`] = work();
    delete state.work["judge "];
  }
  const [before, done] = [state.judge, finished().length];
  state.judge = name;
  show();
  if (before && done && !finished().length) say(`The work so far is kept under the name "${before}".`);
}

document.addEventListener("keydown", (event) => {
  if (event.target === byId("judge")) return void (event.key === "Enter" && event.target.blur());
  if (event.ctrlKey || event.metaKey || event.altKey || (event.key === "Enter" && event.target.matches("button"))) return;
  const size = items[work().at].outputs.length;
  const choose = (by) => () => { current = (current + by + size) % size; show(); };
  const actions = { Enter: () => move(1), ArrowLeft: () => move(-1), s: skip, S: skip, ArrowUp: choose(-1), ArrowDown: choose(1) };
  for (let value = 1; value <= size; value += 1) actions[value] = () => rank(current, value);
  if (!Object.hasOwn(actions, event.key)) return;
  event.preventDefault();
  actions[event.key]();
});
byId("judge").value = state.judge;
byId("judge").addEventListener("change", rename);
for (const [id, action] of Object.entries({ previous: () => move(-1), next: () => move(1), skip, save })) {
  byId(id).addEventListener("click", (event) => { event.target.blur(); action(); });
}
show();

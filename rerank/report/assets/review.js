const STORE = `rerank review ${data.id}`;
const VERDICTS = ["yes", "no", "skip"];
const { questions } = data;
const say = (text) => { byId("message").textContent = text; };

const earlier = questions.map(({ right }) => (right === null ? null : VERDICTS[right ? 0 : 1]));
let state = { at: Math.max(earlier.indexOf(null), 0), answers: earlier };
try {
  state = JSON.parse(localStorage.getItem(STORE)) ?? state;
} catch {
  // Storing says so.
}

function show() {
  const { at, answers } = state;
  for (const [id, other] of [["before", "ins"], ["after", "del"]]) {
    const pieces = questions[at].pieces.filter(([tag]) => tag !== other);
    byId(id).replaceChildren(...pieces.map(([tag, text]) => html(tag, {}, text)));
    byId(id).querySelector("ins, del")?.scrollIntoView({ block: "nearest" });
  }
  for (const verdict of VERDICTS) byId(verdict).setAttribute("aria-pressed", answers[at] === verdict);
  const done = answers.filter(Boolean).length;
  byId("progress").textContent = `Question ${at + 1} of ${questions.length}; ${done} done.`;
  byId("back").disabled = at === 0;
  say(done === questions.length ? "Save the answers, and give them to rerank combine --answers." : "");
  try {
    localStorage.setItem(STORE, JSON.stringify(state));
  } catch {
    say("This browser keeps no progress, so save before you leave.");
  }
}

function move(by) {
  state.at = Math.max(0, Math.min(questions.length - 1, state.at + by));
  show();
}

function answer(verdict) {
  state.answers[state.at] = verdict;
  move(1);
}

// An apostrophe keeps a spreadsheet from running a sentence as a formula.
const cell = (text) => `"${text.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;

function save() {
  const hasModels = questions.some(({ model }) => model);
  const rows = questions.map(({ line, before, after, model }, at) => {
    const verdict = state.answers[at] === "skip" ? "" : state.answers[at] ?? "";
    const by = hasModels ? [cell(state.answers[at] === earlier[at] ? model : "")] : [];
    return [line, cell(before), cell(after), verdict, ...by];
  });
  const header = ["line", "before", "after", "right", ...(hasModels ? ["model-labelled by"] : [])];
  const lines = [header, ...rows].map((row) => `${row.join(",")}\r\n`);
  const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  html("a", { href, download: "answers.csv" }).click();
}

const actions = { back: () => move(-1), save };
for (const verdict of VERDICTS) actions[verdict] = () => answer(verdict);
for (const [id, action] of Object.entries(actions)) {
  byId(id).addEventListener("click", (event) => { event.target.blur(); action(); });
}
const keys = { y: "yes", n: "no", s: "skip", arrowleft: "back" };
document.addEventListener("keydown", (event) => {
  // With a keyboard of another script, the key's place counts.
  const key = /^[ -~]+$/.test(event.key) ? event.key : event.code.replace("Key", "");
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || !Object.hasOwn(keys, key.toLowerCase())) return;
  event.preventDefault();
  actions[keys[key.toLowerCase()]]();
});
show();

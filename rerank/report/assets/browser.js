// Only one page of sentences is ever in the document, which keeps thousands of them quick.
const PAGE = 25;
const VERDICTS = ["right", "wrong", "missed"];

const sentences = data.sentences.map(([source, views, chosen], at) => ({
  number: at + 1,
  source,
  chosen,
  views: views.map((marks) => marks.map(([start, end, replacement, verdict, kind, annotated, confidence, reasons]) =>
    ({ start, end, replacement, verdict, kind, annotated, confidence, reasons }))),
}));
let shown = [];
let first = 0;

function describe(mark) {
  const facts = [mark.verdict, mark.kind];
  if (mark.annotated && mark.annotated !== mark.kind) facts.push(`annotated as ${mark.annotated}`);
  if (mark.confidence != null) facts.push(`confidence ${mark.confidence}`);
  const reasons = mark.reasons.map(([name, effect]) => `${name} ${effect > 0 ? "+" : "−"}${Math.abs(effect).toFixed(2)}`);
  return facts.join(", ") + (reasons.length ? `. What weighed most: ${reasons.join(", ")}` : "");
}

function markNode(mark, original) {
  return html("span", { class: `mark ${mark.verdict}`, tabindex: 0, role: "button", title: describe(mark) },
    original ? html("del", {}, original) : [], mark.replacement ? html("ins", {}, mark.replacement) : []);
}

// A missed edit may cover the same words as a wrong one, and then follows it.
function markedText(source, marks) {
  const tokens = source.split(" ");
  const nodes = [];
  let done = 0;
  for (const mark of marks) {
    if (mark.start > done) nodes.push(tokens.slice(done, mark.start).join(" "), " ");
    nodes.push(markNode(mark, tokens.slice(mark.start, mark.end).join(" ")), " ");
    done = Math.max(done, mark.end);
  }
  return html("div", { dir: "auto" }, nodes, tokens.slice(done).join(" "));
}

const row = (who, content) => html("div", { class: "row" }, html("div", { class: "who" }, who), content);

function wantedSystems() {
  return byId("system").value === "" ? [...systems.keys()] : [Number(byId("system").value)];
}

function sentenceNode({ number, source, views, chosen }) {
  const rows = views.flatMap((marks, view) => {
    const names = wantedSystems().filter((at) => chosen[at] === view).map((at) => systems[at].name);
    const who = names.length > 2 && names.length === systems.length ? "all" : names.join(", ");
    return names.length ? [row(who, markedText(source, marks))] : [];
  });
  return html("article", {}, row(html("b", {}, String(number)), html("div", { class: "source", dir: "auto" }, source)), rows);
}

function showPage(from) {
  first = from;
  const last = Math.min(first + PAGE, shown.length);
  byId("list").replaceChildren(...shown.slice(first, last).map(sentenceNode));
  byId("count").textContent = shown.length ? `${first + 1} to ${last} of ${shown.length}` : "No sentence matches";
  byId("previous").disabled = first === 0;
  byId("next").disabled = last === shown.length;
}

function corrected(source, marks) {
  const tokens = source.split(" ");
  for (const { start, end, replacement, verdict } of marks.toReversed()) {
    if (verdict !== "missed") tokens.splice(start, end - start, ...(replacement ? [replacement] : []));
  }
  return tokens.join(" ");
}

function filter() {
  const query = byId("search").value.trim().toLowerCase();
  const [verdict, type, wanted] = [byId("verdict").value, byId("type").value, wantedSystems()];
  const fits = (mark) => (!verdict || mark.verdict === verdict) && (!type || mark.kind === type || mark.annotated === type);
  const edits = (marks) => JSON.stringify(marks.filter((m) => m.verdict !== "missed").map((m) => [m.start, m.end, m.replacement]));
  shown = sentences.filter(({ number, source, views, chosen }) => {
    const marks = [...new Set(wanted.map((at) => chosen[at]))].flatMap((view) => views[view]);
    if ((verdict || type) && !marks.some(fits)) return false;
    if (byId("differ").checked && new Set(views.map(edits)).size < 2) return false;
    const found = (text) => text.toLowerCase().includes(query);
    if (query === String(number) || found(source) || marks.some((mark) => found(mark.replacement))) return true;
    return wanted.some((at) => found(corrected(source, views[chosen[at]])));
  });
  showPage(0);
}

function explain(event) {
  const mark = event.target.closest(".mark");
  if (!mark || (event.type === "keydown" && !["Enter", " "].includes(event.key))) return;
  event.preventDefault();
  const parent = mark.closest(".row");
  const open = parent.querySelector(".detail");
  open?.remove();
  if (open?.textContent !== mark.title) parent.append(html("p", { class: "detail" }, mark.title));
}

function offer(id, options) {
  byId(id).append(html("option", { value: "" }, "all"), ...options.map(([value, text]) => html("option", { value }, text)));
}

offer("system", systems.map((system, at) => [at, system.name]));
offer("verdict", VERDICTS.map((verdict) => [verdict, verdict]));
offer("type", [...new Set([...kinds, ...annotatedTypes].map(([type]) => type))].sort().map((type) => [type, type]));
fill(byId("legend"), {}, VERDICTS.flatMap((verdict) => [html("span", { class: `mark ${verdict}` }, verdict), " "]));
byId("legend").append("Select an edit for its details.");
byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("previous").addEventListener("click", () => showPage(first - PAGE));
byId("next").addEventListener("click", () => showPage(first + PAGE));
for (const type of ["click", "keydown"]) byId("list").addEventListener(type, explain);
filter();

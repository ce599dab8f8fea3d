// The form, and the address that mirrors it.

import { EVERYONE, evaluate, productGroups, readEntry, scenarioFile, unpack } from "./model.js";
import { addPicker } from "./picker.js";
import { copyOf, one, showResult, showSentences } from "./results.js";
import { largeDollars, points, signed } from "./words.js";

const FIELDS = ["rate", "from", "on"];
const blankPage = document.documentElement.cloneNode(true);
const data = await unpack(one("#data").textContent);
const groups = productGroups(data);

const rows = () => [...one("#tariffs").children];
const field = (row, name) => one(`[name=${name}]`, row);
const entryOf = (row) => Object.fromEntries(FIELDS.map((name) => [name, field(row, name).value]));

function addRow(entry) {
  const row = copyOf("#tariff");
  field(row, "from").append(...data.origins.map(({ name, key }) => new Option(name, key)));
  for (const name of FIELDS) field(row, name).value = entry[name] ?? "";
  addPicker(field(row, "on"), one("ul", row), groups);
  one("button", row).addEventListener("click", () => {
    row.remove();
    one("#add").focus();
    update();
  });
  one("#tariffs").append(row);
  return row;
}

function address() {
  const entries = rows().flatMap((row) => Object.entries(entryOf(row)));
  return String(new URLSearchParams([["start", one("#start").value], ...entries]));
}

function openAddress() {
  const state = new URLSearchParams(location.hash.slice(1) || one("#calculator").dataset.opens);
  const name = state.get("start") ?? "";
  const isKnown = data.starts.some((each) => each.name === name);
  one("#start").value = isKnown ? name : "";
  one("#tariffs").replaceChildren();
  const [rates, froms, ons] = FIELDS.map((each) => state.getAll(each));
  rates.forEach((rate, at) => addRow({ rate, from: froms[at], on: ons[at] }));
  update(isKnown ? [] : [`This page does not hold “${name}”, so it starts from no tariffs.`]);
}

function showRow(row, at, entry, effect) {
  one("legend", row).textContent = `Added tariff ${at + 1}`;
  one("button", row).setAttribute("aria-label", `Remove added tariff ${at + 1}`);
  for (const name of FIELDS) field(row, name).setAttribute("aria-invalid", name === entry.field);
  const named = (entry.codes ?? []).map((code) => `${code} ${data.productNames[code] ?? ""}`);
  one(".products", row).textContent = named.join("\n");
  one("output", row).textContent = entry.problem
    ? `Not counted. ${entry.problem}`
    : `${signed(effect.headline, points, ["Adds", "Takes off", "Adds"])} points. ` +
      `It covers ${largeDollars(effect.importsUsd)} of imports.${doubtsOf(effect)}`;
}

function doubtsOf({ hasGap, isDiluted, dutyUsd, modelledUsd }) {
  const gap =
    ` Caution: its duty is ${largeDollars(dutyUsd)}, but ${largeDollars(modelledUsd)} reaches the ` +
    "model, because Census and BEA count these goods differently.";
  const dilution =
    " Caution: these goods are a small part of a wider commodity, whose buyers the model gives them.";
  return (hasGap ? gap : "") + (isDiluted ? dilution : "");
}

function subjectOf(start, tariffs) {
  if (start.name) return `The scenario ${start.name}${tariffs.length ? ", with the additions," : ""}`;
  if (tariffs.length !== 1) return "This scenario";
  const [{ percent, origin, codes }] = tariffs;
  const from = origin.key === EVERYONE ? "" : ` from ${origin.name}`;
  const tariff = `A tariff ${percent < 0 ? "cut " : ""}of ${Math.abs(percent)}%`;
  return `${tariff} on ${codes.length ? "the chosen" : "all"} goods${from}`;
}

function showStart(start, warnings) {
  one("#date").textContent = start.date ? ` · rates of ${start.date}` : "";
  showSentences("#cautions", [...warnings, ...start.cautions]);
  showSentences("#description", [start.description].filter(Boolean));
  showSentences("#notes", start.notes);
  one("#about-start").hidden = !start.name;
}

// On a phone the answer is out of sight while the form is in use.
function totalOf(start, { headline, atStart }) {
  const before = start.name ? `, against ${points(atStart)} before` : "";
  return rows().length ? `In all: ${points(headline)} points${before}.` : "";
}

function update(warnings = []) {
  const start = data.starts.find((each) => each.name === one("#start").value);
  const entries = rows().map((row) => readEntry(data, entryOf(row)));
  const tariffs = entries.filter((each) => !each.problem);
  const uncounted = entries.flatMap((each, at) => (each.problem ? [at + 1] : []));
  const result = evaluate(data, start, tariffs);
  showResult(data, subjectOf(start, tariffs), result);
  showStart(start, warnings);
  rows().forEach((row, at) => {
    showRow(row, at, entries[at], result.added[tariffs.indexOf(entries[at])]);
  });
  one("#total").textContent = totalOf(start, result);
  one("#uncounted").textContent = uncounted.length ? `Added tariff ${uncounted.join(", ")}` : "";
  one("#cut").hidden = !tariffs.some((each) => each.percent < 0);
  one("#file").value = scenarioFile(start, tariffs);
  one("#save-file").disabled = !one("#file").value;
  history.replaceState(null, "", `#${address()}`);
}

function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

one("#add").addEventListener("click", () => {
  field(addRow({ rate: "10", from: EVERYONE }), "rate").select();
  update();
});
one("#save-file").addEventListener("click", () => {
  save("my-tariffs.toml", "application/toml", one("#file").value);
});
// An attachment does not carry the address, so a copy of the page keeps the state within it.
one("#save-page").addEventListener("click", () => {
  one("#calculator", blankPage).dataset.opens = address();
  save("my-tariffs.html", "text/html", `<!doctype html>\n${blankPage.outerHTML}`);
});
one("main").addEventListener("input", () => update());
addEventListener("hashchange", openAddress);

one("#start").append(...data.starts.map(({ name }) => new Option(name || "No tariffs", name)));
one("#waiting").remove();
one("#calculator").hidden = false;
openAddress();

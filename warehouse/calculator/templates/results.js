// Shows a result. All text goes in as text, never as HTML.

import {
  decimalsFor, dollars, isNothing, largeDollars, percent, points, signed, size,
} from "./words.js";

const MOST_BARS = 10;

export const one = (selector, within = document) => within.querySelector(selector);
export const copyOf = (template) => one(template).content.firstElementChild.cloneNode(true);

export function showSentences(selector, sentences) {
  const paragraphs = sentences.map((textContent) =>
    Object.assign(document.createElement("p"), { textContent }),
  );
  one(selector).replaceChildren(...paragraphs);
  one(selector).hidden = !sentences.length;
}

// The figures before rounding stay in the page, where they can be checked.
function showFigure(element, values, text) {
  element.textContent = text;
  element.dataset.exact = JSON.stringify(values);
}

export function showResult(data, subject, result) {
  const { headline, household, incomes, core, dutyUsd } = result;
  const verbs = ["raises", "lowers", "changes"].map((verb) => `${verb} consumer prices by`);
  const effect = isNothing(headline)
    ? "leaves consumer prices unchanged"
    : `${signed(headline, points, verbs)} percentage points`;
  showFigure(one("h1"), headline, `${subject} ${effect}`);
  if (household) {
    const costs = ["costs", "saves", "costs"].map((verb) => `That ${verb} the average household`);
    const cost = `${signed(household, dollars, costs)} a year, in ${data.households.year} dollars.`;
    showFigure(one("#household"), household, cost);
    const decimals = size(incomes.flatMap((row) => row.values)) < 100 ? 2 : 0;
    const show = (values) => dollars(values, decimals);
    showBars("#incomes", incomes, show, (share) => `${percent(share)} of income`);
  }
  const averageRate = [(100 * dutyUsd) / data.importsUsd];
  showFigure(one("#core"), core, `${points(core)} points`);
  showFigure(one("#rate"), averageRate, `${points(averageRate)} points`);
  showFigure(one("#duty"), [dutyUsd], largeDollars(dutyUsd));
  showLargest("#categories", result.categories, (own) => `its own price: ${percent(own)}`);
  showLargest("#countries", result.countries);
}

function showLargest(section, parts, aside) {
  const rows = parts
    .filter((row) => size(row.values) > 1e-12)
    .toSorted((first, second) => size(second.values) - size(first.values));
  const decimals = Math.max(3, decimalsFor(rows[0]?.values ?? [0]));
  const isLong = rows.length > MOST_BARS + 1;
  one(`${section} label`).hidden = !isLong;
  if (isLong && !one(`${section} input`).checked) {
    const rest = rows.splice(MOST_BARS);
    const values = [0, 1].map((markup) => rest.reduce((sum, row) => sum + row.values[markup], 0));
    rows.push({ name: `The other ${rest.length}`, values, isRest: true });
  }
  showBars(section, rows, (values) => points(values, decimals), aside);
}

// The rest gets no bar, as it would often dwarf those that it is to be read beside.
function showBars(section, rows, show, aside) {
  const ends = [0, ...rows.flatMap((row) => (row.isRest ? [] : row.values))];
  const low = Math.min(...ends);
  const share = (amount) => `${(100 * amount) / (Math.max(...ends) - low || 1)}%`;
  const lines = rows.map(({ name, values, percents, isRest }) => {
    const line = copyOf("#bar");
    one("th span", line).textContent = name;
    one("th small", line).textContent = percents ? aside(percents) : "";
    showFigure(one(".value", line), values, show(values));
    line.querySelectorAll("i").forEach((bar, markup) => {
      bar.style.marginLeft = isRest ? 0 : share(Math.min(values[markup], 0) - low);
      bar.style.width = isRest ? 0 : share(Math.abs(values[markup]));
    });
    return line;
  });
  one(`${section} tbody`).replaceChildren(...lines);
  one(section).hidden = !rows.length;
}

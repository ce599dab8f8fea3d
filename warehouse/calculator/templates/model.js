// The arithmetic, and the scenario file that gives the same numbers. Nothing here touches the page.
// A pair holds a figure under constant-dollar and under constant-percent markups.

const MARKUPS = [0, 1];
const CODE_DIGITS = 6;
export const EVERYONE = "all";

const sumOf = (values) => values.reduce((sum, each) => sum + each, 0);
const dot = (left, right) => left.reduce((sum, each, at) => sum + each * right[at], 0);
const pair = (response, shock) => response.map((row) => dot(row, shock));
const isUnder = (lot, prefix) => lot.codes.some((code) => code.startsWith(prefix));

export const bareCode = (text) => text.replaceAll(".", "").trim();

export async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (each) => each.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// An entry is what the reader typed. It becomes a tariff, or else says what is wrong with it.
export function readEntry(data, { rate, from, on }) {
  const percent = Number(rate.trim() || NaN);
  if (!(percent > -100 && percent <= 10000)) {
    return { field: "rate", problem: "Give a rate above −100% and up to 10,000%." };
  }
  const origin = data.origins.find((each) => each.key === from);
  if (!origin) return { field: "from", problem: "Choose a country." };
  const terms = on.split(/[,;]/).filter((term) => term.trim());
  for (const term of terms) {
    const problem = problemOfCode(data, bareCode(term));
    if (problem) return { field: "on", problem: `“${term.trim()}” ${problem}` };
  }
  return { percent, origin, codes: [...new Set(terms.map(bareCode))] };
}

function problemOfCode(data, code) {
  if (!/^\d+$/.test(code)) return "is not a code. Choose a product from the list.";
  if (code.length % 2 || code.length > CODE_DIGITS) return "is not a code of 2, 4 or 6 digits.";
  return data.lots.some((lot) => isUnder(lot, code)) ? "" : `has no imports in ${data.tradeYear}.`;
}

// Equation 12 for one tariff: its duties, their effect on import prices, and each partner's part.
function effectOf(data, start, { percent, origin, codes }) {
  const members = origin.key === EVERYONE ? data.partners.keys() : start.groups[origin.key];
  const taxed = new Set(members ?? [origin.partner]);
  const rate = percent / 100;
  const shock = start.shock.map(() => 0);
  const taxedShares = start.shock.map(() => 0);
  const byPartner = data.partners.map(() => [0, 0]);
  let importsUsd = 0;
  for (const lot of data.lots) {
    if (codes.length && !codes.some((code) => isUnder(lot, code))) continue;
    const perUsd = data.headline.map((row) => dot(lot.commodities.map((at) => row[at]), lot.shares));
    let usd = 0;
    lot.partners.forEach((partner, at) => {
      if (!taxed.has(partner)) return;
      usd += lot.usd[at];
      for (const markup of MARKUPS) byPartner[partner][markup] += rate * lot.usd[at] * perUsd[markup];
    });
    const lotUsd = usd && sumOf(lot.usd);
    lot.commodities.forEach((commodity, at) => {
      shock[commodity] += rate * usd * lot.shares[at];
      taxedShares[commodity] += lotUsd * lot.shares[at];
    });
    importsUsd += usd;
  }
  const dutyUsd = rate * importsUsd;
  return { shock, byPartner, importsUsd, dutyUsd, ...reachOf(data.reach, shock, taxedShares, dutyUsd) };
}

// The two ways in which a narrow tariff may mislead, by the engine's own limits.
function reachOf({ beaImportsUsd, shares, largestGap, smallPart }, shock, taxedShares, dutyUsd) {
  const modelled = shock.map((each, at) => each * beaImportsUsd[at]);
  const diluted = modelled.filter((_, at) => taxedShares[at] < smallPart * shares[at]);
  const modelledUsd = sumOf(modelled);
  return {
    modelledUsd,
    hasGap: Math.abs(modelledUsd - dutyUsd) > largestGap * Math.abs(dutyUsd),
    isDiluted: Math.abs(sumOf(diluted)) > Math.abs(modelledUsd) / 2,
  };
}

// The model is linear, so the added tariffs' effects are summed with those of the starting point.
export function evaluate(data, start, tariffs) {
  const added = tariffs.map((tariff) => effectOf(data, start, tariff));
  const total = (part) => [start, ...added].reduce((sum, each) => sum + part(each), 0);
  const shock = start.shock.map((_, at) => total((each) => each.shock[at]));
  const respond = ({ name, response, percentPerUnit }) => {
    const values = pair(response, shock);
    return { name, values, percents: values.map((each) => each * percentPerUnit) };
  };
  return {
    headline: pair(data.headline, shock),
    core: pair(data.core, shock),
    household: data.households && pair(data.households.average, shock),
    dutyUsd: total((each) => each.dutyUsd),
    atStart: pair(data.headline, start.shock),
    added: added.map((each) => ({ ...each, headline: pair(data.headline, each.shock) })),
    categories: data.categories.map(respond),
    incomes: data.households?.groups.map(respond),
    countries: data.partners.map((name, at) => ({
      name,
      values: MARKUPS.map((markup) => total((each) => each.byPartner[at][markup])),
    })),
  };
}

// The named product groups with imports, the largest first.
export function productGroups(data) {
  const imports = new Map();
  for (const lot of data.lots) {
    const usd = sumOf(lot.usd);
    const prefixes = lot.codes.flatMap((code) => [code.slice(0, 2), code.slice(0, 4), code]);
    for (const code of new Set(prefixes)) imports.set(code, (imports.get(code) ?? 0) + usd);
  }
  return [...imports]
    .map(([code, usd]) => ({ code, usd, name: data.productNames[code] ?? "" }))
    .toSorted((first, second) => second.usd - first.usd);
}

// Whole words, singular or plural, come before parts of words: "cars" before "carbon".
export function search(groups, term) {
  const code = bareCode(term);
  if (/^\d+$/.test(code)) return groups.filter((group) => group.code.startsWith(code));
  const stems = (term.match(/[\p{L}\d]+/gu) ?? []).map((word) => word.replace(/\B(ies|s|y)$/i, ""));
  const matching = (before, after) => {
    const patterns = stems.map((stem) => new RegExp(before + stem + after, "i"));
    return groups.filter(({ name }) => patterns.every((each) => each.test(name)));
  };
  return stems.length ? [...new Set([...matching("\\b", "(s|es|ies|y)?\\b"), ...matching("", "")])] : [];
}

export function scenarioFile(start, tariffs) {
  const measures = tariffs.map(({ percent, origin, codes }, at) => {
    const digits = percent.toLocaleString("en-US", { useGrouping: false, maximumFractionDigits: 20 });
    const products = codes.length > 3 ? `${codes.length} codes` : codes.join(", ") || "all goods";
    // Numbered after the included measures, whose names must differ from these.
    const name = `Measure ${start.nMeasures + at + 1}: ${digits}% on ${products} from ${origin.name}`;
    return [
      "\n[[measure]]\n",
      `name = ${JSON.stringify(name)}\n`,
      `rate = "${digits}%"\n`,
      origin.key === EVERYONE ? "" : `countries = ${JSON.stringify(origin.key)}\n`,
      codes.length ? `products = ["${codes.join('", "')}"]\n` : "",
      start.measureKeys,
    ].join("");
  });
  return start.name || tariffs.length ? start.topKeys + measures.join("") : "";
}

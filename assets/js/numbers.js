// Between stored values, in engine units, and what is shown and typed. A `unit` is {kind, scale, offset, isSum}.

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const DECIMAL_COMMA = /^[-+]?\d*,\d+$/;
const GROUPED = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2},\d{3}$/; // 1,250: left as text, for the server to ask about
const THOUSANDS = /^[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/; // in a sum of money, which never has three decimals
const SHORT_SUM = /^(\d+(?:[.,]\d\d?)?) ?([km])$/i; // 300k or 1.5M, but not 1,250k
const POWERS = { k: 3, m: 6 };

const rounded = (value, digits) => Number(value.toPrecision(digits));
export const isNumeric = (unit) => unit.kind === "number" || unit.kind === "time";
export const isTag = (value) => typeof value === "string" && /^\{[^{}]+\}$/.test(value);
export const toShown = (value, unit) => rounded(value * unit.scale + unit.offset, 12);
export const toStored = (value, unit) => (unit.scale === 1 && !unit.offset ? value : rounded((value - unit.offset) / unit.scale, 14));

/** What to store for typed text: a number where it is one beyond doubt, null for a blank, and else the text. */
export function parse(text, unit) {
  const typed = String(text ?? "").trim();
  if (!typed || !isNumeric(unit)) return typed || null;
  let digits = typed.replace(/[\u2212\u2013]/g, "-").replace(/(?<=\d)\s(?=\d{3}(\D|$))/g, "");
  if (unit.isSum) digits = digits.replace(/(?<=\d)\s(?=\d)/g, ""); // what an edit leaves of `grouped`
  const short = unit.isSum && SHORT_SUM.exec(digits);
  if (short) digits = `${short[1].replace(",", ".")}e${POWERS[short[2].toLowerCase()]}`;
  if (unit.isSum && THOUSANDS.test(digits)) digits = digits.replace(/[.,]/g, "");
  if (AMBIGUOUS.test(digits)) return typed;
  if (GROUPED.test(digits)) digits = digits.replaceAll(",", "");
  else if (DECIMAL_COMMA.test(digits)) digits = digits.replace(",", ".");
  const value = PLAIN.test(digits) ? toStored(Number(digits), unit) : NaN;
  return Number.isFinite(value) ? value : typed;
}

/** For an editor and the clipboard with all its digits; for display with few. Whole digits are never dropped. */
export function format(value, unit, digits = 12) {
  if (typeof value !== "number" || !isNumeric(unit)) return String(value ?? "");
  const shown = toShown(value, unit);
  const minutes = Math.round(shown * 60);
  if (unit.kind === "time" && shown >= 0 && Math.abs(minutes - shown * 60) < 1e-6) {
    return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
  }
  const text = String(Math.abs(shown) >= 10 ** digits ? Math.round(shown) : rounded(shown, digits));
  return unit.isSum && THOUSANDS.test(text) ? `${text}0` : text; // or it would be read back a thousand times as large
}

/** Thousands are marked by spaces: with a comma, 300,000 less its last zero would be read as 300. */
export const grouped = (text) => text.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, " "));

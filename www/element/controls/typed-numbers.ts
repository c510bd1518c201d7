// Reads numbers as people type or paste them: with a decimal point or comma, and perhaps with thousands set apart.

export type DecimalMark = "." | ",";

/** One mark before three digits may be either a decimal mark or a thousands separator. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const SHAPES = {
  ".": /^[-+]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}(,\d{3})+(\.\d*)?)(e[-+]?\d+)?$/i,
  ",": /^[-+]?(\d+,?\d*|,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d*)?)(e[-+]?\d+)?$/i,
};

function tidied(text: string): string {
  return text
    .trim()
    .replaceAll("−", "-")
    .replace(/\s*%$/, "")
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "");
}

function marksThatFit(text: string): DecimalMark[] {
  return ([".", ","] as const).filter((mark) => SHAPES[mark].test(text));
}

/** The decimal mark that these texts show, if they show exactly one. */
export function decimalMarkOf(texts: string[]): DecimalMark | undefined {
  const fitting = texts.map((text) => marksThatFit(tidied(text)));
  const marks = new Set(fitting.filter((own) => own.length === 1).flat());
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** The number, or else a complaint. `usual` is the decimal mark of the numbers around it. */
export function readNumber(typed: string, usual?: DecimalMark): number | string {
  const text = tidied(typed);
  const [first] = marksThatFit(text);
  if (first === undefined) return `"${typed.trim()}" is not a number`;
  let mark = first;
  if (AMBIGUOUS.test(text)) {
    const isInDoubt = text.includes(",") ? usual === undefined : usual === ",";
    if (isInDoubt) return `"${text}" is ambiguous. Write ${text.replace(/[.,]/, "")} or ${text}0`;
    mark = usual ?? ".";
  }
  const value = Number(text.replaceAll(mark === "." ? "," : ".", "").replace(",", "."));
  return Number.isFinite(value) ? value : `"${text}" is too large`;
}

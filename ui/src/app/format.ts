// Short forms for lists and axes. Sentences, and every date that a verdict rests on, come from Rust.

const UNITS: [seconds: number, name: string, from: number][] = [
  [365 * 86400, 'years', 2],
  [86400, 'days', 4],
  [3600, 'h', 1],
  [60, 'min', 1],
];

export function duration(seconds: number): string {
  const length = Math.abs(seconds);
  const [unit, name] = UNITS.find(([unit, , from]) => length >= unit * from) ?? [1, 's'];
  return `${Math.floor(length / unit)} ${name}`;
}

export function distance(moment: number, now: number): string {
  if (Math.abs(moment - now) < 5) return 'just now';
  return moment > now ? `in ${duration(moment - now)}` : `${duration(now - moment)} ago`;
}

export function localDate(moment: number): string {
  return new Date(moment * 1000).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
}

export function shortFingerprint(hex: string): string {
  return `${hex.slice(0, 4)} ${hex.slice(4, 8)} … ${hex.slice(-4)}`;
}

export function groupedFingerprint(hex: string): string {
  return hex.replace(/.{4}(?!$)/g, '$& ');
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Nothing, for a field that was left blank. */
export function filled(text: string): string | null {
  return text.trim() === '' ? null : text;
}

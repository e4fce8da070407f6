// How the log's stored words are shown.

import { app } from '../app/app.svelte';
import type { ActivityKind, ActivityOutcome, Tone } from '../backend';

export const KINDS: Record<ActivityKind, string> = {
  key: 'Keys',
  export: 'Exports',
  signature: 'Signatures',
  pod: 'Pods',
  store: 'Backups and store',
};

const OUTCOMES: Record<ActivityOutcome, { name: string; tone: Tone }> = {
  done: { name: 'Done', tone: 'good' },
  refused: { name: 'Refused', tone: 'warning' },
  failed: { name: 'Failed', tone: 'bad' },
  unknown: { name: 'Unknown', tone: 'bad' },
};

export const outcomes = Object.entries(OUTCOMES);

/** An entry from a newer Keyloupe may have an outcome that this one does not know. */
export function outcomeOf(stored: string): { name: string; tone: Tone } {
  return outcomes.find(([id]) => id === stored)?.[1] ?? { name: stored, tone: 'neutral' };
}

/** `2027-01-15 08:00:00` in the chosen zone, which the filter reads back. */
export function moment(at: number): string {
  const offset = app.zone === 'utc' ? 0 : new Date(at * 1000).getTimezoneOffset() * 60;
  const date = new Date((at - offset) * 1000);
  return Number.isNaN(date.getTime()) ? String(at) : date.toISOString().slice(0, 19).replace('T', ' ');
}

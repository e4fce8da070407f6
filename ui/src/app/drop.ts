// Takes a dropped or opened file to the place where it is of use.

import { call } from '../backend';
import type { Content } from '../backend';
import { inspector } from '../inspect/inspector.svelte';
import { keyring } from '../keys/keyring.svelte';
import { scanner } from '../logs/scanner.svelte';
import { pods } from '../pods/pods.svelte';
import { signer } from '../sign/signer.svelte';
import { care } from '../store/care.svelte';
import { app } from './app.svelte';

/** A field in an open dialog, which takes any file before the screens do. */
let claimant: ((content: Whole) => void) | undefined;

/** A file that was read whole, which a log is not. */
type Whole = Exclude<Content, { kind: 'log' }>;

export function claimDrops(take: (content: Whole) => void): () => void {
  const earlier = claimant;
  claimant = take;
  return () => (claimant = earlier);
}

export function isClaimed(): boolean {
  return claimant !== undefined;
}

export function isDialogOpen(): boolean {
  return document.querySelector('dialog[open]') !== null;
}

export async function openFile(): Promise<void> {
  const content = await call('open_file');
  if (content) receive(content);
}

export function receive(content: Content): void {
  if (content.kind === 'log') return scanner.add(content.log);
  if (claimant) return claimant(content);
  if (content.kind === 'backup') return care.startRestoring(content.file);
  if (content.kind === 'key' && app.screen === 'Logs') return scanner.useKeyFile(content.file);
  if (content.kind === 'text' && app.screen === 'Logs') return scanner.addFile(content.file);
  if (content.kind === 'configuration') return pods.startAdding(content.file);
  if (content.kind === 'key' && app.screen === 'Inspect') return inspector.useKeyFile(content.file);
  if (content.kind === 'key' && app.screen === 'Sign') return signer.useKeyFile(content.file);
  if (content.kind === 'key' || app.screen === 'Keys') return keyring.startImport(content.file);
  inspector.open(content.text);
}

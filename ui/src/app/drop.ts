// Takes a dropped or opened file to the place where it is of use.

import type { Content } from '../backend';
import { inspector } from '../inspect/inspector.svelte';
import { keyring } from '../keys/keyring.svelte';
import { pods } from '../pods/pods.svelte';
import { signer } from '../sign/signer.svelte';
import { app } from './app.svelte';

/** A field in an open dialog, which takes any file before the screens do. */
let claimant: ((content: Content) => void) | undefined;

export function claimDrops(take: (content: Content) => void): () => void {
  const earlier = claimant;
  claimant = take;
  return () => (claimant = earlier);
}

export function receive(content: Content): void {
  if (claimant) return claimant(content);
  if (content.kind === 'configuration') return pods.startAdding(content.file);
  if (content.kind === 'key' && app.screen === 'Inspect') return inspector.useKeyFile(content.file);
  if (content.kind === 'key' && app.screen === 'Sign') return signer.useKeyFile(content.file);
  if (content.kind === 'key' || app.screen === 'Keys') return keyring.startImport(content.file);
  inspector.open(content.text);
}

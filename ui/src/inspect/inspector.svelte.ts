// What Inspect is looking at. It outlives the screen, so that a visit to Keys loses nothing.

import { app } from '../app/app.svelte';
import { filled } from '../app/format';
import { Live, Task } from '../app/work.svelte';
import { call } from '../backend';
import type { FileHandle, Input, InspectRequest, Inspection, KeySource, SecretEncoding } from '../backend';

export type SourceKind = 'pasted' | 'stored' | 'url' | 'pod';

class Inspector {
  text = $state('');
  token = $state(0);
  kind = $state<SourceKind>('pasted');
  pasted = $state.raw<Input | null>(null);
  encoding = $state<SecretEncoding>('text');
  storedKey = $state('');
  url = $state('');
  truststore = $state.raw<Input | null>(null);
  via = $state('');
  pod = $state('');
  account = $state('');
  profile = $state('');
  issuer = $state('');
  audience = $state('');
  leeway = $state<number | null>(null);
  /** The moment of checking as it was typed; empty for the present. */
  at = $state('');

  readonly result = new Live<Inspection>();
  readonly fetching = new Task();

  get source(): KeySource {
    if (this.kind === 'stored') return { kind: 'stored', key: filled(this.storedKey) };
    if (this.kind === 'url' && filled(this.url))
      return { kind: 'url', url: this.url, route: { truststore: this.truststore, via: filled(this.via) } };
    if (this.kind === 'pod' && this.pod) return { kind: 'pod', pod: this.pod, account: filled(this.account) };
    if (this.kind !== 'pasted' || !this.pasted) return { kind: 'none' };
    const key = { input: this.pasted, password: null, key_password: null, entry: null };
    return { kind: 'pasted', key, encoding: this.encoding };
  }

  get request(): InspectRequest {
    return {
      text: this.text,
      token: this.token,
      source: this.source,
      fetch: false,
      profile: filled(this.profile),
      issuer: filled(this.issuer),
      audience: filled(this.audience),
      at: filled(this.at),
      leeway: Math.min(Math.max(0, Math.floor(this.leeway ?? 0)), 1e9),
      zone: app.zone,
      payload: null,
    };
  }

  update(): void {
    const request = this.request;
    if (filled(request.text)) this.result.update(() => call('inspect', { request }));
    else this.result.clear();
  }

  /** Gets the keys from the network. Nothing else on this screen goes there. */
  async fetch(): Promise<void> {
    const request = { ...this.request, fetch: true };
    await this.fetching.run(async () => {
      const { problem } = (await call('inspect', { request })).source;
      if (problem) throw problem;
    });
    this.update();
  }

  /** Shows another token, at the present moment. */
  open(text: string): void {
    [this.text, this.token, this.at] = [text, 0, ''];
    app.screen = 'Inspect';
  }

  useKeyFile(file: FileHandle): void {
    [this.kind, this.pasted] = ['pasted', { file }];
  }

  useUrl(url: string): Promise<void> {
    [this.kind, this.url] = ['url', url];
    return this.fetch();
  }
}

export const inspector = new Inspector();

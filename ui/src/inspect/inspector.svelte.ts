// What Inspect is looking at. It outlives the screen, so that a visit to Keys loses nothing.

import { app } from '../app/app.svelte';
import { filled } from '../app/format';
import { Live, Task } from '../app/work.svelte';
import { call } from '../backend';
import type { FileHandle, Input, InspectRequest, Inspection, KeySource, Sample } from '../backend';
import { keyInput, KeyPick } from '../components/keyPick.svelte';
import { CheckSettings } from './checkSettings.svelte';

class Inspector extends CheckSettings {
  text = $state('');
  token = $state(0);
  payload = $state.raw<Input | null>(null);
  readonly opener = new KeyPick('key');
  /** The service's own error text. */
  reply = $state('');
  /** The HMAC of an identity, whose data is then `text`. */
  signature = $state('');
  /** A token that works, to compare with. */
  working = $state('');
  /** The text that came from a saved case. Opening a case is not asking the network for its keys. */
  reopened = '';

  readonly result = new Live<Inspection>();
  readonly fetching = new Task();

  get decryptWith(): KeySource {
    const choice = this.opener.choice;
    if (choice && 'given' in choice) return choice.given;
    return this.opener.kind === 'stored'
      ? { kind: 'stored', key: filled(this.opener.stored) }
      : { kind: 'none' };
  }

  get isIdentity(): boolean {
    return app.profile(this.profile)?.identity === true;
  }

  get request(): InspectRequest {
    return {
      text: this.text,
      token: this.token,
      ...this.check,
      fetch: false,
      payload: this.payload,
      decrypt_with: this.decryptWith,
      reply: filled(this.reply),
      identity_signature: this.isIdentity ? this.signature : null,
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
    [this.text, this.token, this.at, this.reply, this.payload] = [text, 0, '', '', null];
    app.screen = 'Inspect';
  }

  openSample({ token, key, secret, profile }: Sample): void {
    const text = key ?? secret;
    [this.kind, this.pasted, this.encoding] = ['pasted', text === null ? null : keyInput({ text }), 'text'];
    [this.profile, this.issuer, this.audience, this.leeway] = [profile ?? '', '', '', null];
    this.open(token);
  }

  checkAgainst(pick: KeyPick): void {
    if (pick.kind === 'stored') return void ([this.kind, this.storedKey] = ['stored', pick.stored]);
    const pasted = pick.kind === 'key' ? pick.key : pick.secret && keyInput(pick.secret);
    [this.kind, this.pasted, this.encoding] = ['pasted', pasted, pick.encoding];
  }

  /** A dropped key opens an encrypted token first, and checks the signature after that. */
  useKeyFile(file: FileHandle): void {
    const isShut = this.result.value?.report.layers.some(
      ({ outcome }) => outcome === 'closed' || outcome === 'failed',
    );
    if (isShut) [this.opener.kind, this.opener.key] = ['key', keyInput({ file })];
    else [this.kind, this.pasted] = ['pasted', keyInput({ file })];
  }

  useUrl(url: string): Promise<void> {
    [this.kind, this.url] = ['url', url];
    return this.fetch();
  }
}

export const inspector = new Inspector();

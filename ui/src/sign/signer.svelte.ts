// The draft on the Sign screen.

import { app } from '../app/app.svelte';
import { filled } from '../app/format';
import { Live, Task } from '../app/work.svelte';
import { call } from '../backend';
import type { Input, Preview, SecretEncoding, SignRequest, Signed, SigningKey } from '../backend';
import { inspector } from '../inspect/inspector.svelte';

class Signer {
  kind = $state<'stored' | 'key' | 'secret'>('stored');
  storedKey = $state('');
  given = $state.raw<Input | null>(null);
  encoding = $state<SecretEncoding>('text');
  profile = $state('');
  algorithm = $state('');
  header = $state('');
  claims = $state('');
  force = $state(false);
  signed = $state.raw<Signed>();

  readonly preview = new Live<Preview>();
  readonly signing = new Task();
  /** The template that the claims last were, to tell whether the user has written anything. */
  #template = '';

  get key(): SigningKey | null {
    if (this.kind === 'stored') return this.storedKey ? { stored: this.storedKey } : null;
    if (!this.given) return null;
    if (this.kind === 'secret')
      return { given: { kind: 'secret', input: this.given, encoding: this.encoding } };
    return {
      given: { kind: 'key', key: { input: this.given, password: null, key_password: null, entry: null } },
    };
  }

  get request(): SignRequest | null {
    const { key, header, claims, force } = this;
    const [profile, algorithm] = [filled(this.profile), filled(this.algorithm)];
    return key && { key, profile, algorithm, header, claims, force, zone: app.zone };
  }

  update(): void {
    const request = this.request;
    if (request) this.preview.update(() => call('preview', { request }));
    else this.preview.clear();
  }

  /** Starts the claims from the profile. What the user has written is replaced only if they ask. */
  async useTemplate(replace: boolean): Promise<void> {
    const template = await call('claims_template', { profile: filled(this.profile) });
    if (replace || this.claims === this.#template) this.claims = this.#template = template;
  }

  open(key: string): void {
    [this.kind, this.storedKey, this.algorithm] = ['stored', key, ''];
    app.screen = 'Sign';
  }

  /** Signs afresh each time, so that `+4m` counts from the moment at which the token is taken. */
  async signAnd(use: 'copy' | 'inspect'): Promise<void> {
    const request = this.request;
    if (!request) return;
    await this.signing.run(async () => {
      this.signed = await call('sign', { request });
      if (use === 'copy') await app.copy('Token', this.signed.token);
      else this.#inspect(this.signed.token);
    });
  }

  #inspect(token: string): void {
    if (this.kind === 'stored') [inspector.kind, inspector.storedKey] = ['stored', this.storedKey];
    else [inspector.kind, inspector.pasted, inspector.encoding] = ['pasted', this.given, this.encoding];
    inspector.profile = this.profile;
    inspector.open(token);
  }
}

export const signer = new Signer();

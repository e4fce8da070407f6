<script lang="ts">
  import { app } from '../app/app.svelte';
  import { Task } from '../app/work.svelte';
  import { call } from '../backend';
  import type { ExportFormat, KeyView } from '../backend';
  import Dialog from '../components/Dialog.svelte';

  const { key, onclose }: { key: KeyView; onclose: () => void } = $props();

  const task = new Task();
  const isPair = $derived(key.spki_sha256 !== null);
  const formats = $derived.by(() => {
    const all: [id: ExportFormat, name: string, use: string, offered: boolean][] = [
      ['public-pem', 'Public key, PEM', 'What a Symphony pod and most services take', isPair],
      ['jwk', 'Public key, JWK', 'With its thumbprint as kid', isPair],
      ['jwks', 'Public key set, JWKS', 'The current and previous key of its rotation', isPair],
      ['certificate', 'Certificate', 'The one that it came with', key.certificate !== null],
      ['pkcs8', 'Private key, PKCS#8', 'For the bot: both BDKs read it', isPair && key.private],
      [
        'pkcs1',
        'Private key, PKCS#1',
        'The older form, BEGIN RSA PRIVATE KEY',
        key.private && key.type.startsWith('rsa'),
      ],
      ['secret', 'The secret itself', 'Its exact bytes, with no line end', !isPair],
    ];
    return all.filter(([, , , offered]) => offered);
  });
  let picked = $state<ExportFormat>();
  const format = $derived(picked ?? (isPair ? 'public-pem' : 'secret'));

  async function save(): Promise<void> {
    const path = await call('export_key_as', { request: { key: key.id, format } });
    if (path === null) return;
    app.say(`Wrote ${path}`);
    onclose();
  }
</script>

<Dialog
  title="Export “{key.name}”"
  action="Save as…"
  progress="Saving"
  {task}
  onaction={() => task.run(save)}
  {onclose}
>
  {#each formats as [id, name, use] (id)}
    <label class="row">
      <input type="radio" name="format" checked={format === id} onchange={() => (picked = id)} />
      <span>{name} <span class="muted">· {use}</span></span>
    </label>
  {/each}
  {#if ['pkcs8', 'pkcs1', 'secret'].includes(format)}
    <p class="notice warning">
      The file is not encrypted. Only your account can read it; delete it once the bot has it.
    </p>
  {/if}
</Dialog>

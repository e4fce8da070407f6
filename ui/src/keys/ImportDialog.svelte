<script lang="ts">
  import { claimDrops } from '../app/drop';
  import { shortFingerprint } from '../app/format';
  import { Live, Task } from '../app/work.svelte';
  import { call } from '../backend';
  import type { Input, KeyFileView, KeyMaterial, SecretEncoding } from '../backend';
  import Dialog from '../components/Dialog.svelte';
  import EncodingSelect from '../components/EncodingSelect.svelte';
  import Field from '../components/Field.svelte';
  import Notes from '../components/Notes.svelte';
  import Problem from '../components/Problem.svelte';
  import Tabs from '../components/Tabs.svelte';
  import TextOrFile from '../components/TextOrFile.svelte';
  import { keyring } from './keyring.svelte';

  const { onclose }: { onclose: () => void } = $props();

  const task = new Task();
  const found = new Live<KeyFileView>();
  let kind = $state<'key' | 'secret'>('key');
  let input = $state.raw<Input | null>(keyring.dropped ? { file: keyring.dropped } : null);
  let encoding = $state<SecretEncoding>('text');

  const entries = $derived(found.value?.entries ?? []);
  let chosen = $derived(
    Math.max(
      0,
      entries.findIndex((entry) => entry.private),
    ),
  );
  const entry = $derived(entries[chosen]);
  let typedName = $state<string>();
  const fileName = $derived(input && 'file' in input ? input.file.name.replace(/\.[^.]*$/, '') : '');
  const name = $derived(typedName ?? entry?.stored_as ?? entry?.label ?? fileName);
  const isNew = $derived(
    kind === 'secret' ? input !== null : entry !== undefined && (!entry.stored_as || entry.completes),
  );

  $effect(() => claimDrops(({ file }) => (input = { file })));

  $effect(() => {
    const key = input && kind === 'key' ? { input, password: null, key_password: null, entry: null } : null;
    if (key) found.update(() => call('describe_key_file', { key }));
    else found.clear();
  });

  async function store(): Promise<void> {
    if (!input) return;
    const key = { input, password: null, key_password: null, entry: chosen };
    const material: KeyMaterial = kind === 'key' ? { kind, key } : { kind, input, encoding };
    const imported = await call('import_key', { request: { name, material } });
    await keyring.finish([`Imported “${imported.key.name}”.`, ...imported.notes].join(' '), imported.key);
  }
</script>

<Dialog
  title="Import a key"
  action="Import"
  progress="Storing"
  wide
  disabled={!isNew || name.trim() === ''}
  {task}
  onaction={() => task.run(store)}
  {onclose}
>
  <Tabs
    label="What to import"
    options={{ key: 'Key or certificate', secret: 'Shared secret' }}
    bind:value={kind}
  />
  <TextOrFile
    label="Key to import"
    hint="Paste it here, or drop its file on the window"
    rows={6}
    bind:value={input}
  />
  {#if kind === 'secret'}<EncodingSelect bind:value={encoding} />{/if}
  <Problem failure={found.failure} />
  {#each entries as listed, index (index)}
    <label class="row">
      {#if entries.length > 1}<input type="radio" value={index} bind:group={chosen} />{/if}
      <span>
        <strong>{listed.type_name}</strong> · {listed.format}
        {#if listed.spki_sha256}· <span class="mono">{shortFingerprint(listed.spki_sha256)}</span>{/if}
        <span class="muted">{listed.label ?? listed.certificate ?? ''}</span>
      </span>
    </label>
  {/each}
  <Notes notes={found.value?.notes ?? []} />
  {#if entry?.completes}
    <p class="notice good">
      This is the private half of “{entry.stored_as}”, which will then be able to sign.
    </p>
  {:else if entry?.stored_as}
    <p class="notice warning">You have this key already, as “{entry.stored_as}”.</p>
  {:else}
    <Field label="Name"><input bind:value={() => name, (text) => (typedName = text)} /></Field>
  {/if}
</Dialog>

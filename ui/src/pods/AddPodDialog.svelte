<script lang="ts">
  import { app } from '../app/app.svelte';
  import { claimDrops } from '../app/drop';
  import { Task } from '../app/work.svelte';
  import { call } from '../backend';
  import type { Input, NewPod } from '../backend';
  import Dialog from '../components/Dialog.svelte';
  import Field from '../components/Field.svelte';
  import Tabs from '../components/Tabs.svelte';
  import TextOrFile from '../components/TextOrFile.svelte';
  import LoginFields from './LoginFields.svelte';
  import { pods } from './pods.svelte';

  const { onclose }: { onclose: () => void } = $props();

  const KINDS = { configuration: "A bot's config.yaml", key: 'Address and key', session: 'Session token' };

  const task = new Task();
  let kind = $state<NewPod['kind']>('configuration');
  let name = $state('');
  let url = $state('');
  let login = $state({ username: '', key: '', token: '' });
  let input = $state.raw<Input | null>(pods.dropped ? { file: pods.dropped } : null);
  let truststore = $state.raw<Input | null>(null);

  const pod = $derived.by((): NewPod | null => {
    const { username, key, token } = login;
    if (kind === 'configuration') return input && { kind, input, truststore };
    if (url.trim() === '') return null;
    if (kind === 'key') return username && key ? { kind, url, username, key, truststore } : null;
    return token ? { kind, url, token, truststore } : null;
  });

  $effect(() =>
    claimDrops((content) => {
      if (content.kind === 'key') truststore = { file: content.file };
      else [kind, input] = ['configuration', { file: content.file }];
    }),
  );

  async function add(): Promise<void> {
    if (!pod) return;
    const added = await call('add_pod', { name, pod });
    await app.refresh();
    app.say([`Added “${added.pod.name}”.`, ...added.notes].join(' '));
    void pods.select(added.pod.id).connect();
    onclose();
  }
</script>

<Dialog
  title="Add a pod"
  action="Add and log in"
  disabled={!pod || name.trim() === ''}
  {task}
  onaction={() => task.run(add)}
  {onclose}
>
  <Tabs label="How to connect" options={KINDS} bind:value={kind} />
  <Field label="Name"><input placeholder="Production" bind:value={name} /></Field>
  {#if kind === 'configuration'}
    <TextOrFile
      label="BDK configuration"
      hint="Drop the admin bot's config.yaml on the window, or paste it"
      bind:value={input}
    />
    <p class="muted small">The private key and truststore that it names are imported with it.</p>
  {:else}
    <Field label="Address">
      <input placeholder="https://acme.symphony.com" spellcheck="false" bind:value={url} />
    </Field>
    <LoginFields {kind} bind:login />
  {/if}
  <details open={truststore !== null}>
    <summary class="muted">Truststore, if the pod has a private certificate authority</summary>
    <TextOrFile label="Truststore" hint="PEM certificates" rows={3} bind:value={truststore} />
  </details>
</Dialog>

<script lang="ts">
  import { app } from '../app/app.svelte';
  import { receive } from '../app/drop';
  import { call } from '../backend';
  import Card from '../components/Card.svelte';
  import Editor from '../components/Editor.svelte';
  import EndpointButtons from '../endpoints/EndpointButtons.svelte';
  import { inspector } from './inspector.svelte';

  const inspection = $derived(inspector.result.value);
  const located = $derived(inspection?.tokens[inspection.token]);

  async function openFile(): Promise<void> {
    const file = await call('choose_file', { title: 'Open a token' });
    if (file) receive(await call('identify', { file }));
  }
</script>

<Card title="Token" fills>
  {#snippet aside()}
    <button class="quiet" onclick={() => app.attempt(openFile)}>Open</button>
    <button class="quiet" onclick={() => app.attempt(async () => inspector.open(await call('paste_text')))}>
      Paste
    </button>
    {#if inspector.text !== ''}<button class="quiet" onclick={() => inspector.open('')}>Clear</button>{/if}
  {/snippet}
  <Editor
    label="Token"
    kind="token"
    hint="Paste a token, or anything with one in it: a header line, a curl command, a log line."
    spans={located?.spans}
    focused
    bind:value={inspector.text}
  />
  {#if inspection && inspection.tokens.length > 1}
    <select
      aria-label="Which token"
      bind:value={() => inspection.token, (index) => (inspector.token = index)}
    >
      {#each inspection.tokens as { token }, index (index)}
        <option value={index}>
          Token {index + 1} of {inspection.tokens.length}, ending in {token.slice(-8)}
        </option>
      {/each}
    </select>
  {/if}
  {#if located?.stripped.length}<p class="muted small">Set aside: {located.stripped.join('; ')}.</p>{/if}
  <EndpointButtons />
</Card>

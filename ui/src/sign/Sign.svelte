<script lang="ts">
  import { app } from '../app/app.svelte';
  import Card from '../components/Card.svelte';
  import Editor from '../components/Editor.svelte';
  import Draft from './Draft.svelte';
  import { signer } from './signer.svelte';
  import SignWith from './SignWith.svelte';

  $effect(() => {
    void signer.request;
    signer.signed = signer.signing.failure = undefined;
  });

  $effect(() => {
    void app.now;
    signer.update();
  });

  $effect(() => void app.attempt(() => signer.useTemplate(false)));
</script>

<div class="columns">
  <div class="column">
    <SignWith />
    <Card title="Claims" fills>
      {#snippet aside()}
        <button class="quiet" onclick={() => app.attempt(() => signer.useTemplate(true))}>Start again</button>
      {/snippet}
      <Editor label="Claims" kind="json" bind:value={signer.claims} />
      <p class="muted small">A time can be <code>"now"</code>, or a distance such as <code>"+4m"</code>.</p>
      <details open={signer.header !== ''}>
        <summary class="muted">More headers</summary>
        <Editor label="Headers" kind="json" hint={'{"kid": "2027-01"}'} bind:value={signer.header} />
      </details>
    </Card>
  </div>
  <div class="column"><Draft /></div>
</div>

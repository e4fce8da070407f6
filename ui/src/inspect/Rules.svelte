<script lang="ts">
  import { app } from '../app/app.svelte';
  import Field from '../components/Field.svelte';
  import ProfileSelect from '../components/ProfileSelect.svelte';
  import { inspector } from './inspector.svelte';

  const suggestedId = $derived(inspector.result.value?.suggested_profile);
  const suggested = $derived(
    app.profiles.profiles.find(({ id }) => id === suggestedId && id !== inspector.profile),
  );
  const extras = $derived([inspector.issuer, inspector.audience, inspector.leeway].filter(Boolean).length);
</script>

<ProfileSelect bind:value={inspector.profile} />
{#if suggested}
  <p class="row small notice accent">
    <span class="grow">This looks like a token for <strong>{suggested.name}</strong>.</span>
    <button onclick={() => (inspector.profile = suggested.id)}>Apply</button>
  </p>
{/if}
<details hidden={inspector.isIdentity}>
  <summary class="muted">Issuer, audience and leeway{extras ? ` (${extras} set)` : ''}</summary>
  <div class="stack">
    <Field label="Expected iss"><input spellcheck="false" bind:value={inspector.issuer} /></Field>
    <Field label="Expected aud"><input spellcheck="false" bind:value={inspector.audience} /></Field>
    <Field label="Leeway in seconds">
      <input type="number" min="0" placeholder="0" bind:value={inspector.leeway} />
    </Field>
  </div>
</details>

<script lang="ts">
  import Field from './Field.svelte';

  interface Props {
    issuer: string;
    audience: string;
    leeway: number | null;
    hidden?: boolean;
  }

  let { issuer = $bindable(), audience = $bindable(), leeway = $bindable(), hidden }: Props = $props();

  const set = $derived([issuer, audience, leeway].filter(Boolean).length);
</script>

<details {hidden}>
  <summary class="muted">Issuer, audience and leeway{set ? ` (${set} set)` : ''}</summary>
  <div class="stack">
    <Field label="Expected iss"><input spellcheck="false" bind:value={issuer} /></Field>
    <Field label="Expected aud"><input spellcheck="false" bind:value={audience} /></Field>
    <Field label="Leeway in seconds">
      <input type="number" min="0" placeholder="0" bind:value={leeway} />
    </Field>
  </div>
</details>

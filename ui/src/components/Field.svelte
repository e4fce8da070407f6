<script lang="ts">
  import type { Snippet } from 'svelte';

  const { label, hint, children }: { label: string; hint?: string; children: Snippet } = $props();
</script>

<div class="grow">
  <label><span>{label}</span>{@render children()}</label>
  {#if hint}<p class="muted small">{hint}</p>{/if}
</div>

<style>
  div.grow {
    flex: 1 1 auto;
  }
  span {
    display: block;
    margin-bottom: 3px;
    font-weight: 550;
  }
  p {
    margin-top: 3px;
  }
</style>

<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, children }: { title: string; children: Snippet } = $props();
</script>

<div class="stack">
  <h1>{title}</h1>
  {@render children()}
</div>

<style>
  div {
    max-width: 440px;
    align-items: center;
    margin: auto;
    padding: 24px 12px;
    text-align: center;
  }
  div > :global(.row) {
    justify-content: center;
  }
</style>

<script lang="ts">
  import { onUnrecorded } from '../backend';
  import { history } from './history.svelte';

  // Not a toast: the action's own "done" would take its place at once.
  onUnrecorded((warning) => {
    if (!history.unrecorded.includes(warning)) history.unrecorded = [...history.unrecorded, warning];
  });
</script>

{#if history.unrecorded.length > 0}
  <div class="notice floating warning row" role="alert">
    <p class="grow">
      {history.unrecorded.at(-1)}
      {#if history.unrecorded.length > 1}Other actions are missing from it too.{/if}
    </p>
    <button onclick={() => (history.unrecorded = [])}>Dismiss</button>
  </div>
{/if}

<style>
  div {
    position: fixed;
    bottom: 24px;
    left: 24px;
    max-width: min(520px, 45vw);
  }
</style>

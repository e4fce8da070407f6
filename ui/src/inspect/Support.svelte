<script lang="ts">
  import { app } from '../app/app.svelte';
  import { call } from '../backend';
  import CompareDialog from './CompareDialog.svelte';
  import { inspector } from './inspector.svelte';

  let personal = $state(false);
  let comparing = $state(false);
</script>

<div class="row wrap">
  <button
    title="Markdown for a ticket, with no signature or secret"
    onclick={() => app.copy('Report', call('ticket', { request: inspector.request, personal }))}
  >
    Copy report
  </button>
  <label class="row muted grow"><input type="checkbox" bind:checked={personal} />with personal claims</label>
  {#if !inspector.isIdentity}<button onclick={() => (comparing = true)}>Compare…</button>{/if}
</div>

{#if comparing}<CompareDialog onclose={() => (comparing = false)} />{/if}

<style>
  label.row {
    gap: 5px;
  }
</style>

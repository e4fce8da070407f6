<script lang="ts">
  import { cases } from './cases.svelte';
  import CasesDialog from './CasesDialog.svelte';
  import { inspector } from './inspector.svelte';
  import SaveCaseDialog from './SaveCaseDialog.svelte';

  $effect(() => {
    // The list is read when it is asked for, since reading it opens the secret store.
    if (cases.dialog === 'list') cases.refresh();
  });
</script>

<div class="row">
  <button class="grow" disabled={!inspector.result.value} onclick={() => (cases.dialog = 'save')}>
    Keep case…
  </button>
  <button class="grow" onclick={() => (cases.dialog = 'list')}>Saved cases…</button>
</div>

{#if cases.dialog === 'save'}
  <SaveCaseDialog onclose={() => (cases.dialog = undefined)} />
{:else if cases.dialog === 'list'}
  <CasesDialog onclose={() => (cases.dialog = undefined)} />
{/if}

<style>
  button.grow {
    flex: 1;
  }
</style>

<script lang="ts">
  import { cases } from './cases.svelte';
  import CasesDialog from './CasesDialog.svelte';
  import { inspector } from './inspector.svelte';
  import SaveCaseDialog from './SaveCaseDialog.svelte';

  let dialog = $state<'save' | 'list'>();

  $effect(() => {
    // The list is read when it is asked for, since reading it opens the secret store.
    if (dialog === 'list') cases.refresh();
  });
</script>

<div class="row">
  <button class="grow" disabled={!inspector.result.value} onclick={() => (dialog = 'save')}>
    Keep case…
  </button>
  <button class="grow" onclick={() => (dialog = 'list')}>Saved cases…</button>
</div>

{#if dialog === 'save'}
  <SaveCaseDialog onclose={() => (dialog = undefined)} />
{:else if dialog === 'list'}
  <CasesDialog onclose={() => (dialog = undefined)} />
{/if}

<style>
  button.grow {
    flex: 1;
  }
</style>

<script lang="ts">
  import { inspector } from '../inspect/inspector.svelte';
  import FetchDialog from './FetchDialog.svelte';
  import SendDialog from './SendDialog.svelte';

  let shown = $state<'fetch' | 'send'>();
</script>

<div class="row wrap">
  <button onclick={() => (shown = 'fetch')}>Fetch a token…</button>
  {#if inspector.text.trim() !== ''}<button onclick={() => (shown = 'send')}>Send it…</button>{/if}
</div>
{#if shown === 'fetch'}<FetchDialog onclose={() => (shown = undefined)} />{/if}
{#if shown === 'send'}<SendDialog onclose={() => (shown = undefined)} />{/if}

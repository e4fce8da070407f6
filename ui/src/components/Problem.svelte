<script lang="ts">
  import type { Snippet } from 'svelte';

  import type { Failure } from '../backend';

  const { failure, children }: { failure: Failure | null | undefined; children?: Snippet } = $props();
</script>

{#if failure}
  <div class="notice bad stack" role="alert">
    {#if failure.detail?.kind === 'login'}
      <strong class="toned">The pod rejected the login</strong>
      {#each failure.detail.causes as cause (cause)}
        <p><strong>{cause.message}</strong><br />{cause.fix}</p>
      {/each}
    {:else}
      <p>{failure.message}</p>
    {/if}
    {@render children?.()}
  </div>
{/if}

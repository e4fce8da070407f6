<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title?: string;
    /** Whether it takes the height that its column has left. */
    fills?: boolean;
    aside?: Snippet;
    children: Snippet;
  }

  const { title, fills = false, aside, children }: Props = $props();
</script>

<section class="stack" class:fills aria-label={title}>
  {#if title}
    <header class="row wrap">
      <h2>{title}</h2>
      <div class="row wrap muted">{@render aside?.()}</div>
    </header>
  {/if}
  {@render children()}
</section>

<style>
  section {
    gap: 8px;
    padding: 12px 14px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--card);
  }
  section.fills {
    min-height: min-content;
    flex: 1 1 0;
  }
  header.row {
    justify-content: space-between;
  }
  header div.row {
    gap: 2px;
  }
</style>

<script lang="ts" generics="Item extends { id: string }">
  import { untrack } from 'svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    items: Item[];
    /** Of every row, in pixels. */
    height: number;
    /** The id of a row to bring into view whenever this changes. */
    reveal?: string;
    row: Snippet<[Item]>;
  }

  const { label, items, height, reveal, row }: Props = $props();

  /** Rows drawn beyond each edge, so that Tab and a fast wheel always find one. */
  const SPARE = 10;

  let top = $state(0);
  let room = $state(0);
  const count = $derived(Math.ceil(room / height) + 2 * SPARE);
  const first = $derived(Math.max(0, Math.min(Math.floor(top / height) - SPARE, items.length - count)));

  function bringIntoView(list: HTMLElement): void {
    const wanted = reveal;
    const at = untrack(() => items.findIndex((item) => item.id === wanted) * height);
    if (at >= 0) list.scrollTop = Math.min(at, Math.max(list.scrollTop, at + height - list.clientHeight));
  }
</script>

<div
  class="scroll"
  {@attach bringIntoView}
  bind:clientHeight={room}
  onscroll={(event) => (top = event.currentTarget.scrollTop)}
>
  <ul class="plain" aria-label={label} style:height="{items.length * height}px">
    {#each items.slice(first, first + count) as item, index (item.id)}
      <li
        class="row"
        aria-setsize={items.length}
        aria-posinset={first + index + 1}
        style:top="{(first + index) * height}px"
        style:height="{height}px"
      >
        {@render row(item)}
      </li>
    {/each}
  </ul>
</div>

<style>
  ul {
    position: relative;
  }
  li.row {
    position: absolute;
    right: 0;
    left: 0;
    gap: 2px;
  }
</style>

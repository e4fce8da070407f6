<script lang="ts">
  const { notes }: { notes: string[] } = $props();
</script>

{#each notes as note, index (index)}
  <p class="notice neutral small">{note}</p>
{/each}

<script lang="ts" generics="Value extends string">
  interface Props {
    label: string;
    options: Record<Value, string>;
    value: Value;
    quiet?: boolean;
  }

  let { label, options, value = $bindable(), quiet = false }: Props = $props();
</script>

<div class="row wrap" class:quiet role="group" aria-label={label}>
  {#each Object.keys(options) as Value[] as option (option)}
    <button
      type="button"
      class:quiet
      class:primary={!quiet && option === value}
      aria-pressed={option === value}
      onclick={() => (value = option)}
    >
      {options[option]}
    </button>
  {/each}
</div>

<style>
  div.row {
    gap: 4px;
  }
  button:not(.quiet) {
    padding-inline: 9px;
  }
  div.quiet {
    gap: 0;
  }
  button.primary {
    font-weight: inherit;
  }
  button.quiet[aria-pressed='true'] {
    background: var(--neutral-soft);
    color: var(--text);
  }
</style>

<script lang="ts">
  import Field from './Field.svelte';

  interface Props {
    label: string;
    /** Empty until both fields agree. */
    value: string;
  }

  let { label, value = $bindable() }: Props = $props();

  let first = $state('');
  let second = $state('');

  $effect(() => {
    value = first === second ? first : '';
  });
</script>

<Field {label}><input type="password" autocomplete="new-password" bind:value={first} /></Field>
<Field label="{label} again" hint={second !== '' && second !== first ? 'The two are not the same yet.' : ''}>
  <input type="password" autocomplete="new-password" bind:value={second} />
</Field>

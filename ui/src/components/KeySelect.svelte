<script lang="ts">
  import { app } from '../app/app.svelte';
  import type { KeyView } from '../backend';

  interface Props {
    /** A key's id, or empty. */
    value: string;
    /** What the empty choice is called. */
    none: string;
    fits?: (key: KeyView) => boolean;
    samples?: boolean;
    label?: string;
  }

  let { value = $bindable(), none, fits = () => true, samples = true, label }: Props = $props();

  const groups = $derived([
    { name: 'My keys', keys: app.keys.filter(fits) },
    { name: 'Practice pod samples', keys: samples ? app.sampleKeys.filter(fits) : [] },
  ]);

  $effect(() => {
    if (value !== '' && !app.key(value)) value = '';
  });
</script>

<select bind:value aria-label={label}>
  <option value="">{none}</option>
  {#each groups.filter((group) => group.keys.length > 0) as group (group.name)}
    <optgroup label={group.name}>
      {#each group.keys as key (key.id)}
        <option value={key.id}>
          {key.name} · {key.type_name}{key.state === 'active' ? '' : ` · ${key.state}`}{key.practice
            ? ' · practice'
            : ''}
        </option>
      {/each}
    </optgroup>
  {/each}
</select>

<script lang="ts">
  import { app } from '../app/app.svelte';

  /** A profile's id, or empty for the general rules. */
  let { value = $bindable() }: { value: string } = $props();
</script>

<select bind:value aria-label="Rules">
  <option value="">General JWT</option>
  {#each app.profiles.profiles as profile (profile.id)}
    <option value={profile.id}>{profile.name}</option>
  {/each}
</select>
{#each app.profiles.problems as problem (problem)}
  <p class="notice warning small">A profile was not read. {problem}</p>
{/each}

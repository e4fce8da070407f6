<script lang="ts">
  import { app } from '../app/app.svelte';
  import { count, duration } from '../app/format';
  import type { KeyView } from '../backend';
  import Card from '../components/Card.svelte';
  import { keyring } from './keyring.svelte';
  import StateBadge from './StateBadge.svelte';

  const shown = $derived.by(() => {
    const words = keyring.search
      .toLowerCase()
      .replaceAll(':', '')
      .split(/[\s…]+/);
    return app.keys.filter((key) => words.every((word) => searchable(key).includes(word)));
  });

  function searchable(key: KeyView): string {
    const uses = key.uses.map((use) => `${use.username} ${use.pod_name}`);
    return [key.name, key.type, key.type_name, key.state, key.spki_sha256, ...uses]
      .join(' ')
      .toLowerCase()
      .replaceAll(':', '');
  }
</script>

<Card title={count(app.keys.length, 'key')} fills>
  {#snippet aside()}
    <button class="quiet" onclick={() => keyring.startGenerating()}>Generate…</button>
    <button class="quiet" onclick={() => keyring.startImport()}>Import…</button>
    <button class="quiet" onclick={() => (keyring.dialog = 'ceremony')}>Ceremony…</button>
  {/snippet}
  <input
    aria-label="Search keys"
    placeholder="Name, fingerprint or account"
    spellcheck="false"
    bind:value={keyring.search}
  />
  <ul class="plain scroll">
    {#each shown as key (key.id)}
      <li>
        <button
          class="choice"
          aria-current={key.id === keyring.selected?.id}
          onclick={() => (keyring.selectedId = key.id)}
        >
          <span class="grow">
            <span class="clip line">{key.name}</span>
            <span class="clip line muted small">
              {key.type_name}{key.private ? '' : ', public'} · {duration(
                Math.max(0, app.now - (key.created_at ?? app.now)),
              )} old
            </span>
          </span>
          <StateBadge {key} />
        </button>
      </li>
    {:else}
      {#if app.keys.length > 0}<li class="muted">No key matches.</li>{/if}
    {/each}
  </ul>
  <button onclick={() => (keyring.dialog = 'match')}>Do two keys belong together?</button>
</Card>

<style>
  .line {
    display: block;
  }
</style>

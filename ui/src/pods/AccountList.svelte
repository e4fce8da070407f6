<script lang="ts">
  import { app } from '../app/app.svelte';
  import { count } from '../app/format';
  import type { PodView } from '../backend';
  import Busy from '../components/Busy.svelte';
  import Card from '../components/Card.svelte';
  import { pods } from './pods.svelte';
  import type { Visit } from './pods.svelte';

  const { pod, visit }: { pod: PodView; visit: Visit } = $props();

  let filter = $state('');
  const query = $derived(filter.trim());
  const shown = $derived(
    visit.accounts?.filter(
      (row) => row.username.toLowerCase().includes(query.toLowerCase()) || row.id === query,
    ) ?? [],
  );

  function lookUp(event: SubmitEvent): void {
    event.preventDefault();
    if (query !== '') void visit.show(query);
  }
</script>

<Card title="Pod" fills>
  {#snippet aside()}
    {#if !app.pods.some((it) => it.practice)}
      <button class="quiet" onclick={() => pods.startPractice()}>Practice</button>
    {/if}
    <button class="quiet" onclick={() => (visit.account = undefined)}>Connection</button>
    <button class="quiet" onclick={() => pods.startAdding()}>Add…</button>
  {/snippet}
  <select aria-label="Pod" bind:value={() => pod.id, (id) => pods.select(id)}>
    {#each app.pods as { id, name } (id)}<option value={id}>{name}</option>{/each}
  </select>
  {#if visit.connecting.busy}
    <Busy label={visit.login ? 'Listing the accounts' : 'Logging in'} />
  {:else}
    <p class="muted small">{visit.login ? `Signed in as ${visit.login.username}` : 'Not signed in'}</p>
  {/if}
  {#if visit.login}
    <form class="row" onsubmit={lookUp}>
      <input
        aria-label="Username or id"
        placeholder="Username or id"
        spellcheck="false"
        bind:value={filter}
      />
      <button disabled={query === ''}>Look up</button>
    </form>
    <ul class="plain scroll" aria-label={count(shown.length, 'service account')}>
      {#each shown as row (row.id)}
        <li>
          <button
            class="choice"
            aria-current={row.id === visit.account?.id}
            onclick={() => visit.show(row.id)}
          >
            <span class="grow clip">{row.username}</span>
            {#if row.disabled}<span class="badge neutral">Disabled</span>{/if}
          </button>
        </li>
      {/each}
    </ul>
  {/if}
</Card>

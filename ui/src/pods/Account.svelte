<script lang="ts">
  import { distance } from '../app/format';
  import { Task } from '../app/work.svelte';
  import { call } from '../backend';
  import type { AccountView, Change, LoginReport, PodView, SlotView } from '../backend';
  import Busy from '../components/Busy.svelte';
  import Card from '../components/Card.svelte';
  import Problem from '../components/Problem.svelte';
  import Timeline from '../timeline/Timeline.svelte';
  import ChangeDialog from './ChangeDialog.svelte';
  import type { Visit } from './pods.svelte';
  import SaveDialog from './SaveDialog.svelte';
  import SlotFacts from './SlotFacts.svelte';
  import Steps from './Steps.svelte';
  import TryKeyDialog from './TryKeyDialog.svelte';

  const { pod, visit, account }: { pod: PodView; visit: Visit; account: AccountView } = $props();

  const testing = new Task();
  let tested = $state.raw<LoginReport>();
  let dialog = $state<'save' | 'try'>();
  let change = $state.raw<Change>();

  const { slots, obstacles } = $derived(account);
  const lastLogin = $derived(
    account.last_login === null
      ? 'no login known'
      : `last login ${distance(account.last_login, account.timeline.now)}`,
  );

  function testLogin(key: string): void {
    [dialog, tested] = [undefined, undefined];
    void testing.run(
      async () => (tested = await call('test_login', { pod: pod.id, username: account.username, key })),
    );
  }

  function propose(proposed: Change): void {
    [dialog, tested, testing.failure, change] = [undefined, undefined, undefined, proposed];
  }
</script>

{#snippet test(slot: SlotView | null)}
  {#if slot?.held?.private}
    {@const { id } = slot.held}
    <button disabled={testing.busy} onclick={() => testLogin(id)}>Test login</button>
  {/if}
{/snippet}

<Card>
  <div class="row">
    <h1 class="grow">{account.username}</h1>
    <button class="quiet" disabled={visit.reading.busy} onclick={() => visit.reread()}>Read again</button>
  </div>
  <p class="muted">
    {account.id} · {account.disabled ? 'disabled' : 'enabled'} · {account.person
      ? 'a person · '
      : ''}{lastLogin}
  </p>
  <Timeline timeline={account.timeline} zone="local" />
</Card>

{#if visit.outcome}
  <div class="notice good" role="status">
    <strong class="toned">✓ {visit.outcome.summary}</strong>
    {#each visit.outcome.notes as note (note)}<p>{note}</p>{/each}
  </div>
{/if}

<Card title="Keys on the pod">
  {#snippet aside()}<button class="quiet" onclick={() => (dialog = 'try')}>Try another key…</button>{/snippet}
  <div class="ruled">
    <div class="slot" role="group" aria-label="Current key">
      <span>Current</span>
      <div><SlotFacts view={slots.current} /></div>
      <div class="row wrap">
        {@render test(slots.current)}
        {#if slots.current}<button onclick={() => propose({ kind: 'revoke_current' })}>Revoke…</button>{/if}
      </div>
    </div>
    <div class="slot" role="group" aria-label="Previous key">
      <span>Previous</span>
      <div>
        <SlotFacts view={slots.previous} />
        {#if slots.previous && obstacles.extend}<p class="muted small">{obstacles.extend}</p>{/if}
      </div>
      <div class="row wrap">
        {#if slots.previous}
          {@render test(slots.previous)}
          <button disabled={obstacles.extend !== null} onclick={() => propose({ kind: 'extend' })}>
            Extend 72 h…
          </button>
          <button onclick={() => propose({ kind: 'revoke_previous' })}>Revoke…</button>
        {/if}
      </div>
    </div>
    <div class="row">
      <button
        class:primary={!obstacles.save}
        disabled={obstacles.save !== null}
        onclick={() => (dialog = 'save')}
      >
        Save a new key…
      </button>
      <p class="grow muted">{obstacles.save ?? ''}</p>
    </div>
  </div>
</Card>

{#if testing.busy}<Busy label="Logging in as {account.username}" />{/if}
<Problem failure={testing.failure} />
{#if tested}<Card title="Login as {tested.username}"><Steps steps={tested.steps} /></Card>{/if}

{#if dialog === 'save'}
  <SaveDialog {pod} {account} onchosen={propose} onclose={() => (dialog = undefined)} />
{:else if dialog === 'try'}
  <TryKeyDialog {account} onchosen={testLogin} onclose={() => (dialog = undefined)} />
{:else if change}
  <ChangeDialog {visit} account={account.id} {change} onclose={() => (change = undefined)} />
{/if}

<style>
  .slot {
    display: grid;
    align-items: center;
    grid-template-columns: 56px minmax(190px, 1fr) auto;
    gap: 8px;
  }
  .slot .row {
    justify-content: end;
  }
</style>

<script lang="ts">
  import { app } from '../app/app.svelte';
  import { Task } from '../app/work.svelte';
  import { call } from '../backend';
  import type { PodView } from '../backend';
  import Card from '../components/Card.svelte';
  import Dialog from '../components/Dialog.svelte';
  import Problem from '../components/Problem.svelte';
  import LoginDialog from './LoginDialog.svelte';
  import { pods } from './pods.svelte';
  import type { Visit } from './pods.svelte';
  import Steps from './Steps.svelte';

  const { pod, visit }: { pod: PodView; visit: Visit } = $props();

  const removing = new Task();
  let dialog = $state<'login' | 'remove'>();
  const failure = $derived(visit.connecting.failure);

  async function trust(sha256: string): Promise<void> {
    await call('trust_authority', { pod: pod.id, sha256 });
    await visit.connect();
  }

  async function remove(): Promise<void> {
    await call('remove_pod', { pod: pod.id });
    await app.refresh();
    pods.visit = undefined;
  }
</script>

<Card>
  <h1>{pod.name}</h1>
  <dl class="facts">
    <dt>Address</dt>
    <dd>{pod.practice ? 'On this computer' : pod.url}</dd>
    <dt>Logs in</dt>
    <dd>{pod.key ? `as ${pod.username} with “${app.key(pod.key)?.name}”` : 'with a pasted session token'}</dd>
  </dl>
  <Problem {failure}>
    {#if failure?.detail?.kind === 'unknown_ca'}
      {@const { subject, sha256 } = failure.detail}
      <p><strong>{subject}</strong><br /><span class="mono">{sha256.replace(/.{4}(?!$)/g, '$& ')}</span></p>
      <div>
        <button onclick={() => app.attempt(() => trust(sha256))}>Trust it for this connection</button>
      </div>
    {/if}
  </Problem>
  <div class="row wrap">
    <button class:primary={!visit.login} disabled={visit.connecting.busy} onclick={() => visit.connect()}>
      {visit.login ? 'Log in again' : 'Log in'}
    </button>
    {#if !pod.practice}
      <button onclick={() => (dialog = 'login')}>
        {pod.key ? 'Change the login…' : 'Paste a session token…'}
      </button>
      <button class="bad toned" onclick={() => (dialog = 'remove')}>Remove…</button>
    {/if}
  </div>
</Card>

{#if visit.login}
  <Card title="Login"><Steps steps={visit.login.steps} /></Card>
  {#if visit.accounts}<p class="muted">
      Choose an account on the left to see its keys, and to save, extend or revoke one.
    </p>{/if}
{/if}

{#if dialog === 'login'}
  <LoginDialog {pod} {visit} onclose={() => (dialog = undefined)} />
{:else if dialog === 'remove'}
  <Dialog
    title="Remove “{pod.name}”?"
    action="Remove"
    destructive
    task={removing}
    onaction={() => removing.run(remove)}
    onclose={() => (dialog = undefined)}
  >
    <p>Keyloupe forgets this connection. Its key stays stored, and nothing changes on the pod.</p>
  </Dialog>
{/if}

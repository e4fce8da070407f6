<script lang="ts">
  import { app } from '../app/app.svelte';
  import { asFailure, call } from '../backend';
  import type { Failure, StoreStatus } from '../backend';
  import Dialog from '../components/Dialog.svelte';
  import Field from '../components/Field.svelte';
  import { storePrompt } from './prompt.svelte';

  let passphrase = $state('');
  let repeated = $state('');
  const work = $state<{ busy: boolean; failure?: Failure }>({ busy: false });

  const store = $derived(app.store);
  const unlocking = $derived(store?.kind === 'passphrase' && store.state === 'locked');
  const creating = $derived(store?.can_use_passphrase === true && store.state !== 'ready');
  const title = $derived.by(() => {
    if (unlocking) return 'Unlock the passphrase store';
    if (store?.state === 'locked') return 'The keychain is locked';
    return store?.state === 'unavailable' && store.kind === 'keychain'
      ? 'There is no keychain'
      : 'Where your keys are kept';
  });

  void app.refresh();

  // Not a Task, which would answer a failure here by opening this dialog again.
  async function change(action: Promise<StoreStatus>): Promise<void> {
    [work.busy, work.failure] = [true, undefined];
    try {
      app.store = await action;
      if (app.store.state === 'ready') storePrompt.close(true);
    } catch (thrown) {
      work.failure = asFailure(thrown);
    }
    work.busy = false;
  }
</script>

<Dialog
  {title}
  task={work}
  action={unlocking ? 'Unlock' : creating ? 'Use a passphrase' : undefined}
  disabled={passphrase === '' || (creating && passphrase !== repeated)}
  onaction={() => change(call('use_passphrase', { passphrase }))}
  onclose={() => storePrompt.close(false)}
>
  {#if store?.state === 'ready' && store.kind === 'keychain'}
    <p>
      Private keys and shared secrets are in your operating system's keychain. The data folder holds only what
      is public.
    </p>
  {:else if store?.state === 'ready'}
    <p>Private keys and shared secrets are in a file in the data folder, encrypted with your passphrase.</p>
    <div><button type="button" onclick={() => change(call('lock_store'))}>Lock now</button></div>
  {:else if store && !unlocking}
    <p>{store.reason}</p>
    <div><button type="button" onclick={() => change(call('store_status'))}>Try again</button></div>
  {/if}
  {#if creating}
    <h3>Or keep keys under a passphrase</h3>
    <p class="muted">
      They go into an encrypted file in the data folder. If you forget the passphrase, nobody can open it.
    </p>
  {/if}
  {#if creating || unlocking}
    <Field label="Passphrase"><input type="password" bind:value={passphrase} /></Field>
  {/if}
  {#if creating}
    <Field
      label="Passphrase again"
      hint={repeated !== '' && repeated !== passphrase ? 'The two are not the same yet.' : ''}
    >
      <input type="password" bind:value={repeated} />
    </Field>
  {/if}
</Dialog>

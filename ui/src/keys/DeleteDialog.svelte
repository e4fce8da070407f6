<script lang="ts">
  import { Task } from '../app/work.svelte';
  import { call } from '../backend';
  import type { KeyView } from '../backend';
  import Dialog from '../components/Dialog.svelte';
  import { keyring } from './keyring.svelte';

  const { key, onclose }: { key: KeyView; onclose: () => void } = $props();

  const task = new Task();

  async function remove(): Promise<void> {
    const { id, name } = key;
    await call('delete_key', { id });
    onclose();
    await keyring.finish(`Deleted “${name}”`);
  }
</script>

<Dialog
  title="Delete “{key.name}”?"
  action="Delete for good"
  destructive
  {task}
  onaction={() => task.run(remove)}
  {onclose}
>
  <p>
    {key.private
      ? 'Its secret is erased from the store. Unless you have exported it, it cannot be brought back.'
      : 'Only the public key is stored here. You can import it again.'}
  </p>
  {#each key.delete_warnings as warning (warning)}<p class="notice warning">{warning}</p>{/each}
</Dialog>

<script lang="ts">
  import { app } from '../app/app.svelte';
  import Card from '../components/Card.svelte';
  import EncodingSelect from '../components/EncodingSelect.svelte';
  import KeySelect from '../components/KeySelect.svelte';
  import ProfileSelect from '../components/ProfileSelect.svelte';
  import Tabs from '../components/Tabs.svelte';
  import TextOrFile from '../components/TextOrFile.svelte';
  import { signer } from './signer.svelte';

  const KINDS = { stored: 'My keys', key: 'Pasted key', secret: 'Secret' };

  const algorithms = $derived(
    signer.preview.value?.algorithms ?? app.key(signer.storedKey)?.algorithms ?? [],
  );
  const automatic = $derived(signer.algorithm === '' ? signer.preview.value?.algorithm : undefined);
</script>

<Card title="Sign with">
  <Tabs label="Key source" options={KINDS} bind:value={signer.kind} />
  {#if signer.kind === 'stored'}
    <KeySelect
      label="Signing key"
      none="Choose a key"
      fits={(key) => key.private}
      bind:value={signer.storedKey}
    />
  {:else if signer.kind === 'key'}
    <TextOrFile
      label="Private key"
      hint="A private key. It is not stored."
      rows={3}
      bind:value={signer.given}
    />
  {:else}
    <TextOrFile
      label="Shared secret"
      hint="A shared secret. It is not stored."
      rows={2}
      bind:value={signer.given}
    />
    <EncodingSelect bind:value={signer.encoding} />
  {/if}
  <h3>Rules</h3>
  <ProfileSelect bind:value={signer.profile} />
  <select aria-label="Algorithm" bind:value={signer.algorithm}>
    <option value="">The algorithm that fits{automatic ? `: ${automatic}` : ''}</option>
    {#each new Set([...algorithms, signer.algorithm].filter(Boolean)) as algorithm (algorithm)}
      <option>{algorithm}</option>
    {/each}
  </select>
</Card>

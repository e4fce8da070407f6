<script lang="ts">
  import Busy from '../components/Busy.svelte';
  import Card from '../components/Card.svelte';
  import EncodingSelect from '../components/EncodingSelect.svelte';
  import KeyFileInput from '../components/KeyFileInput.svelte';
  import KeySelect from '../components/KeySelect.svelte';
  import Tabs from '../components/Tabs.svelte';
  import UrlSource from '../endpoints/UrlSource.svelte';
  import { SOURCES } from './checkSettings.svelte';
  import { inspector, whoNames } from './inspector.svelte';
  import PodSource from './PodSource.svelte';
  import Rules from './Rules.svelte';
  import SourceStatus from './SourceStatus.svelte';

  const status = $derived(inspector.result.value?.source);
  const offers = $derived(
    inspector.result.value?.key_urls.filter(
      (offer) => offer.member !== 'source' && offer !== inspector.leadingOffer,
    ) ?? [],
  );

  $effect(() => {
    void inspector.source;
    inspector.fetching.failure = undefined;
  });
</script>

<Card title="Check against">
  <Tabs label="Key source" options={SOURCES} bind:value={inspector.kind} />
  {#if inspector.kind === 'pasted'}
    <KeyFileInput
      label="Key or secret"
      hint="A public key, certificate, JWK, JWKS or shared secret"
      bind:value={inspector.pasted}
    />
    {#if status?.is_secret || inspector.encoding !== 'text'}<EncodingSelect
        bind:value={inspector.encoding}
      />{/if}
  {:else if inspector.kind === 'stored'}
    <KeySelect label="Stored key" none="Whichever of my keys signed it" bind:value={inspector.storedKey} />
  {:else if inspector.kind === 'url'}
    <UrlSource />
  {:else}
    <PodSource />
  {/if}

  {#if inspector.fetching.busy}
    <Busy label="Getting the keys" />
  {:else}
    <SourceStatus {status} failure={inspector.fetching.failure} />
  {/if}
  {#each offers as offer (offer.url)}
    <p class="small muted">
      {whoNames(offer)}
      <button class="quiet offer" onclick={() => inspector.takeOffer(offer)} title={offer.url}>
        Fetch from {offer.host}
      </button>
    </p>
  {/each}
  <Rules />
</Card>

<style>
  button.offer {
    text-align: left;
    white-space: normal;
  }
</style>

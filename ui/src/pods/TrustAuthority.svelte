<script lang="ts">
  import { app } from '../app/app.svelte';
  import { groupedFingerprint } from '../app/format';
  import { call } from '../backend';
  import type { Failure } from '../backend';

  interface Props {
    pod: string;
    failure: Failure | null | undefined;
    ontrusted: () => Promise<unknown>;
  }

  const { pod, failure, ontrusted }: Props = $props();

  async function trust(sha256: string): Promise<void> {
    await call('trust_authority', { pod, sha256 });
    await ontrusted();
  }
</script>

{#if failure?.detail?.kind === 'unknown_ca'}
  {@const { subject, sha256 } = failure.detail}
  <p><strong>{subject}</strong><br /><span class="mono">{groupedFingerprint(sha256)}</span></p>
  <div><button onclick={() => app.attempt(() => trust(sha256))}>Trust it for this connection</button></div>
{/if}

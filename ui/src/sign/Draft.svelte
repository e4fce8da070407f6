<script lang="ts">
  import { app } from '../app/app.svelte';
  import Busy from '../components/Busy.svelte';
  import Card from '../components/Card.svelte';
  import Claims from '../components/Claims.svelte';
  import Empty from '../components/Empty.svelte';
  import Findings from '../components/Findings.svelte';
  import Notes from '../components/Notes.svelte';
  import Problem from '../components/Problem.svelte';
  import Verdict from '../components/Verdict.svelte';
  import { keyring } from '../keys/keyring.svelte';
  import Timeline from '../timeline/Timeline.svelte';
  import { signer } from './signer.svelte';

  const preview = $derived(signer.preview.value);
  const rules = $derived(app.profiles.profiles.find(({ id }) => id === signer.profile)?.name);
  const findings = $derived(signer.signed?.findings ?? preview?.report.findings ?? []);
  const blocked = $derived(signer.signing.busy || (preview?.refused === true && !signer.force));
</script>

{#if preview}
  {#if preview.refused}
    <Verdict
      tone="bad"
      headline="Not ready: it would be rejected"
      summary="It breaks the rules of {rules}. The findings say what to change."
    />
  {:else if findings.some((finding) => finding.severity === 'error')}
    <Verdict
      tone="warning"
      headline="It can be signed, but would be rejected now"
      summary="The findings say why."
    />
  {:else}
    <Verdict
      tone="good"
      headline="Ready to sign"
      summary="It will be signed with {preview.algorithm}{rules ? `, and meets the rules of ${rules}` : ''}."
    />
  {/if}
  <Card>
    <div class="row wrap">
      <button class="primary" disabled={blocked} onclick={() => signer.signAnd('copy')}>Sign and copy</button>
      <button disabled={blocked} onclick={() => signer.signAnd('inspect')}>Sign and open in Inspect</button>
      {#if preview.refused}
        <label class="row">
          <input type="checkbox" bind:checked={signer.force} />Sign it anyway, to test a refusal
        </label>
      {/if}
      {#if signer.signing.busy}<Busy label="Signing" />{/if}
    </div>
    <Problem failure={signer.signing.failure} />
    {#if signer.signed}
      <textarea class="mono" rows="5" readonly aria-label="Signed token" value={signer.signed.token}
      ></textarea>
      <Notes notes={signer.signed.notes} />
    {/if}
  </Card>
  {#if findings.length > 0}<Card title="Findings"><Findings {findings} /></Card>{/if}
  <Card title="Timeline"><Timeline timeline={preview.report.timeline} zone={app.zone} /></Card>
  <Claims title="What will be signed" report={preview.report} />
{:else if signer.preview.failure}
  <Problem failure={signer.preview.failure} />
{:else}
  <Empty title="Choose a key to sign with">
    <p class="muted">The claims are checked as you type, and nothing is signed until you say so.</p>
    {#if !app.keys.some((key) => key.private)}
      <button class="primary" onclick={() => keyring.startGenerating()}>Generate a key</button>
    {/if}
  </Empty>
{/if}

<script lang="ts">
  import { groupedFingerprint, localDate } from '../app/format';
  import type { CertificateView } from '../backend';

  const { certificate }: { certificate: CertificateView } = $props();
</script>

<div class="grow">
  <p title={certificate.subject}>
    <strong>{certificate.name}</strong>
    {#if certificate.time_warning}<span class="badge warning">{certificate.time_warning}</span>{/if}
  </p>
  <p class="muted small">
    Until {localDate(certificate.expires_at)}{certificate.alias ? ` · alias ${certificate.alias}` : ''}
  </p>
  <p class="mono muted" title="SHA-256">{groupedFingerprint(certificate.sha256)}</p>
</div>

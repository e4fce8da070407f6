<script lang="ts">
  import type { SecretEncoding } from '../backend';

  let { value = $bindable() }: { value: SecretEncoding } = $props();
</script>

<select bind:value aria-label="How the secret is written">
  <option value="text">The text itself is the secret</option>
  <option value="base64">The secret is written in base64</option>
  <option value="hex">The secret is written in hex</option>
</select>

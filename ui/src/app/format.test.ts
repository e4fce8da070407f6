import { expect, it } from 'vitest';

import { exactDuration, typedForm } from './format';

it('rounds no grace period', () => {
  const written = [90 * 60, 100 * 3600, 72 * 3600, 7 * 86400, 61, 0].map(exactDuration);
  expect(written).toEqual(['90 min', '100 h', '72 h', '7 days', '61 s', '0 s']);
});

it('writes a moment as it can be typed, and one beyond the calendar as its number', () => {
  expect(typedForm(1_800_000_000, 'utc')).toBe('2027-01-15 08:00:00');
  expect(typedForm(1e16, 'utc')).toBe('10000000000000000');
});

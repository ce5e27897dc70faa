import { describe } from '@jest/globals';
import { describeInBrowser } from './browser.js';
import { deletingCases } from './cases/deleting.js';
import { exactEditCases } from './cases/exact-edits.js';
import { formCases } from './cases/forms.js';
import { readingCases } from './cases/reading.js';
import { useShop } from './shop.js';

describeInBrowser('the explorer', () => {
  const shop = useShop();
  describe('records and summaries', () => readingCases(shop));
  describe('forms', () => formCases(shop));
  describe('exact edits', () => exactEditCases(shop));
  describe('deleting and bulk changes', () => deletingCases(shop));
});

import type { DataProvider as RefineDataProvider, HttpError } from '@refinedev/core';
import type { DataProvider } from 'react-admin';
import { reactAdminProvider, refineProvider } from '../../../src/client/providers/index.js';
import type { ProviderError } from '../../../src/client/providers/index.js';

const url = '/graphql';
declare const token: string | null;

export const forReactAdmin: DataProvider = reactAdminProvider({ url, headers: async () => ({ authorization: token }) });
export const forRefine: Required<RefineDataProvider> = refineProvider({ url, headers: new Headers() });
export const asHttpError = (error: ProviderError): HttpError => error;

// @ts-expect-error one framework's provider is not the other's
export const mixed: DataProvider = refineProvider({ url });
// @ts-expect-error the url is needed
reactAdminProvider({});

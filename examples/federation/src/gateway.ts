import { ApolloGateway, IntrospectAndCompose } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';

// Each subgraph would be a service of its own. Here they start in turn, in this process.
const subgraphs = [
  { name: 'catalog', url: (await import('./catalog.js')).url },
  { name: 'reviews', url: (await import('./reviews.js')).url },
];
// Otherwise the gateway reports its use to Apollo.
process.env.APOLLO_TELEMETRY_DISABLED = 'true';
const gateway = new ApolloGateway({ supergraphSdl: new IntrospectAndCompose({ subgraphs }) });
const { url } = await startStandaloneServer(new ApolloServer({ gateway }), {
  listen: { host: '127.0.0.1', port: Number(process.env.PORT ?? 4000) },
});
console.log(`Ready at ${url}`);

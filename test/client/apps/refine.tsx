import { Refine, useDelete, useForm, useTable } from '@refinedev/core';
import { refineProvider } from 'querygate-client/providers';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';

function Books({ resource = 'bookPage' }) {
  const [[id, setId], { mutate: remove }] = [useState<string | number>(), useDelete()];
  const { result, setFilters, setSorters } = useTable({ resource });
  const { onFinish, query, mutation } = useForm({ resource, id, action: id ? 'edit' : 'create' });
  const input = (name: string) => <input key={name} name={name} defaultValue={id && query?.data?.data[name]} />;
  const search = (value: string) => setFilters([{ field: 'title', operator: 'contains', value }]);
  return (
    <form action={(form) => void onFinish(Object.fromEntries(form)).then(() => setId(undefined), console.warn)}>
      <input aria-label="Search" onChange={(event) => search(event.target.value)} />
      <input type="button" value="Dearest first" onClick={() => setSorters([{ field: 'price', order: 'desc' }])} />
      {result.data.map((book) => (
        <li key={book.id}>
          <input type="button" value={book.title} onClick={() => setId(book.id)} />
          <input type="button" value="Delete" onClick={() => remove({ resource, id: book.id! })} />
        </li>
      ))}
      {['title', 'price', 'authorId'].map(input)} <button>Save</button> {String(mutation.error?.errors?.price ?? '')}
    </form>
  );
}

const dataProvider = refineProvider({ url: 'http://127.0.0.1:4000/graphql' });
const app = <Refine dataProvider={dataProvider} options={{ disableTelemetry: true }} children={<Books />} />;
createRoot(document.getElementById('root')!).render(app);

import { reactAdminProvider } from 'querygate-client/providers';
import { Admin, Create, DataTable, Edit, List, ReferenceInput, Resource, SimpleForm, TextInput } from 'react-admin';
import { createRoot } from 'react-dom/client';

const dataProvider = reactAdminProvider({ url: 'http://127.0.0.1:4000/graphql' });

const list = (
  <List filters={[<TextInput key="q" source="q" label="Search" alwaysOn />]}>
    <DataTable>
      <DataTable.Col source="title" />
      <DataTable.Col source="price" />
      <DataTable.Col source="author.name" label="Author" />
    </DataTable>
  </List>
);
const form = (
  <SimpleForm>
    <TextInput source="title" />
    <TextInput source="price" />
    <ReferenceInput source="authorId" reference="authorPage" />
  </SimpleForm>
);
const edit = <Edit mutationMode="pessimistic">{form}</Edit>;

createRoot(document.getElementById('root')!).render(
  <Admin dataProvider={dataProvider} disableTelemetry>
    <Resource name="bookPage" options={{ label: 'Books' }} list={list} edit={edit} create={<Create>{form}</Create>} />
  </Admin>,
);

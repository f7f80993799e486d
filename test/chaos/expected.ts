// The routes of a chaos run, and what they must make of each event. It is written from the manual, and uses none of
// the processor's code.

export const signingKey = { secretKeyRef: { name: 'subscriber', key: 'signing-key' } };

const familyFields = ['client_id', 'first_name', 'address', 'email'];

export const routesOf = (prefix: string, webhookUrl: string) =>
  [
    { name: 'business', categories: ['Business'], mask: ['phone'] },
    {
      name: 'families',
      when: 'event.type == "ClientUpdated" && client.related.exists(r, r.is_active && r.relation_type == "Spouse")',
      related: true,
      fields: familyFields,
      mask: ['email'],
      webhook: { url: webhookUrl, secret: signingKey },
    },
    { name: 'other', related: true },
  ].map((route) => ({ ...route, topic: `${prefix}.${route.name}` }));

const categories = [undefined, 'Personal', 'VIP', 'Employee', 'Business'];
const relations = [undefined, 'Spouse', 'Child', 'Partner', 'Cousin', 'Parent'];

const contactFields = ['first_name', 'last_name', 'address', 'phone', 'mobile', 'email'];
const contact = (person) => Object.fromEntries(contactFields.map((field) => [field, person[field]]));
const forFamilies = ({ first_name, address }) => ({ first_name, address, email: '***' });

const relation = ({ client_relation_type_id, is_active }) => ({
  client_relation_type_id,
  relation_type: relations[client_relation_type_id],
  is_active,
});

/** The route of a valid event, the type of its CloudEvent, and its data. */
export function outputOf(body: string): { route: string; type: string; data: object } {
  const event = JSON.parse(body);
  const { id, code, client_category_id, insuredPerson, related = [] } = event.payload;
  const type = event.type === 'ClientCreated' ? 'dev.lifeline.client.created' : 'dev.lifeline.client.updated';
  const client = {
    client_id: id,
    client_code: code,
    client_category_id,
    client_category_name: categories[client_category_id],
    ...contact(insuredPerson),
  };
  if (client.client_category_name === 'Business') return { route: 'business', type, data: { ...client, phone: '***' } };

  const married = related.map(relation).some((one) => one.is_active && one.relation_type === 'Spouse');
  if (married && event.type === 'ClientUpdated') {
    const family = related.map((one) => ({ ...relation(one), ...forFamilies(one.person) }));
    return { route: 'families', type, data: { client_id: id, ...forFamilies(insuredPerson), related: family } };
  }
  const relatives = related.map((one) => ({
    ...relation(one),
    details: one.details,
    person_id: String(one.person.id),
    person_code: one.person.code,
    ...contact(one.person),
  }));
  return { route: 'other', type, data: { ...client, related: relatives } };
}
